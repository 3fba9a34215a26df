"""Choosing the centre of a move: mostly an undone job, a costly one or a tight link."""

from typing import NamedTuple

from planner.solvers.compiling.decorators import as_int64, inline, kernel
from planner.solvers.search.kernel.arrays import FROM_WARM_START, NEVER, NONE, ProblemData, Record, Schedule, Workspace
from planner.solvers.search.kernel.blocks import block_of
from planner.solvers.search.kernel.change_penalty import leg_change_cost
from planner.solvers.search.kernel.parameters import (
    COSTLY_JOB_RATE,
    MOST_JOBS_SCANNED,
    PICKUP_RATE,
    TIGHT_LINK_RATE,
    TROUBLE_RATE,
    UNDONE_BASE_SHARE,
    UNDONE_RATE,
    UNDONE_SHARE_PER_JOB,
)
from planner.solvers.search.kernel.prices import step_end, step_start
from planner.solvers.search.kernel.rng import coin_flip, randint, randrange, uniform
from planner.solvers.search.kernel.routes import keeps_passenger, same_trip
from planner.solvers.units import THOUSANDTHS


class Centre(NamedTuple):
    """The job, place and time that a move works around. `worker` is NONE while the job is undone."""

    job: int
    worker: int
    area: int
    node: int
    time: int
    block_number: int


@kernel
def choose_centre(problem: ProblemData, schedule: Schedule, workspace: Workspace, aims_at_cost: bool) -> Centre:
    """Draw the centre of the next move. Its `area` is NONE if there is none."""
    rng, undone, count = workspace.rng[0], workspace.scratch[0].undone_count, workspace.scratch[0].open_count
    draw = uniform(rng)
    if undone and draw < UNDONE_RATE * min(UNDONE_BASE_SHARE + UNDONE_SHARE_PER_JOB * undone, 1.0):
        return _on_undone_job(problem, rng, as_int64(workspace.undone[randrange(rng, undone)]))
    if workspace.scratch[0].least_trouble and uniform(rng) < workspace.rates[0].near_news:
        return _near_news(problem, schedule, workspace)
    if not aims_at_cost and draw < TIGHT_LINK_RATE and schedule.totals[0].tightness:
        return _on_tight_link(problem, schedule, rng)
    index = randrange(rng, count)
    if aims_at_cost and draw < COSTLY_JOB_RATE:
        index = _next_costly_job(schedule, workspace, index)
    job = as_int64(workspace.open_jobs[index])
    if schedule.jobs[job].itinerary == NONE:
        return _on_undone_job(problem, rng, job)
    return _on_served_job(problem, schedule, rng, job)


@inline
def _near_news(problem: ProblemData, schedule: Schedule, workspace: Workspace) -> Centre:
    """A leg that is not as the plan in force has it, or a job that costs at least `least_trouble`.

    So the search spreads out from the news, one change leading to the next. The centre's area is NONE with neither.
    """
    rng = workspace.rng[0]
    job = _job_in_trouble(problem, schedule, workspace) if uniform(rng) < TROUBLE_RATE else NONE
    if job != NONE:
        return _on_served_job(problem, schedule, rng, job)
    worker, seen = NONE, 0
    for index in range(len(problem.workers)):
        seen += schedule.routes[index].change_cost
        if schedule.routes[index].change_cost and randrange(rng, seen) < schedule.routes[index].change_cost:
            worker = index
    if worker == NONE:
        return Centre(NONE, NONE, NONE, 0, 0, 0)
    chosen, seen = 1, 0
    for position in range(1, schedule.routes[worker].count - 1):
        cost = leg_change_cost(problem, worker, schedule.entries[worker, position])
        seen += cost
        if cost and randrange(rng, seen) < cost:
            chosen = position
    return _on_entry(problem, worker, schedule.entries[worker, chosen], 0)


@inline
def _on_entry(problem: ProblemData, worker: int, entry: Record, sooner: int) -> Centre:
    """So many minutes before the start of a leg."""
    job, node, block_number = as_int64(entry.job), as_int64(entry.origin), as_int64(entry.block_number)
    return Centre(job, worker, problem.workers[worker].area, node, entry.start - sooner, block_number)


@inline
def _job_in_trouble(problem: ProblemData, schedule: Schedule, workspace: Workspace) -> int:
    """A job whose wait and lateness cost at least `least_trouble`, or more than they did to begin with; or NONE."""
    rng, least_trouble = workspace.rng[0], workspace.scratch[0].least_trouble
    chosen, seen = NONE, 0
    for position in range(workspace.scratch[0].open_count):
        index = as_int64(workspace.open_jobs[position])
        state = schedule.jobs[index]
        cost = state.wait_cost + state.late_cost + state.hold * problem.prices[0].hold
        if problem.prices[0].horizon:
            cost += int(THOUSANDTHS * workspace.weights[0].risk * state.risk)
        if cost > state.first_cost or cost >= least_trouble:
            seen += cost
            if randrange(rng, seen) < cost:
                chosen = index
    return chosen


@inline
def _next_costly_job(schedule: Schedule, workspace: Workspace, index: int) -> int:
    """Of the open jobs from this one on, the first that waits, is late or at risk; or the one where the look ends."""
    count = workspace.scratch[0].open_count
    for _ in range(min(count, MOST_JOBS_SCANNED)):
        state = schedule.jobs[workspace.open_jobs[index]]
        if state.wait_cost or state.late_cost or state.hold or state.risk:
            break
        index = index + 1 if index + 1 < count else 0
    return index


@inline
def _on_undone_job(problem: ProblemData, rng: Record, index: int) -> Centre:
    """A step of the job, at about the time it would be done."""
    job = problem.jobs[index]
    itinerary = problem.itineraries[job.first_itinerary + randrange(rng, job.itineraries)]
    block_number = randrange(rng, itinerary.blocks)
    block = problem.blocks[itinerary.first_block + block_number]
    step = problem.steps[block.first_step + randrange(rng, block.steps)]
    latest = max(min(job.latest_reach - block.to_reach, job.last_pickup if block_number == 0 else NEVER), job.ready)
    start = randint(rng, min(max(job.ready, problem.prices[0].now), latest), latest)
    if 0 < block_number == itinerary.blocks - 1:
        start = min(latest, job.latest_on_time - block.to_reach)
    time = randint(rng, step_start(step, job, start), step_end(step, job, start))
    return Centre(index, NONE, step.area, step.origin, time, block_number)


@inline
def _on_served_job(problem: ProblemData, schedule: Schedule, rng: Record, index: int) -> Centre:
    """The start of one of the job's legs, or a moment of its wait for pickup."""
    job, state = problem.jobs[index], schedule.jobs[index]
    offset = randrange(rng, job.legs)
    if (state.late_cost or state.risk) and uniform(rng) < PICKUP_RATE:
        offset = _first_leg_to_gate(problem, state)
    if state.wait_cost and uniform(rng) < PICKUP_RATE and not (state.late_cost and coin_flip(rng)):
        offset = 0
    while schedule.leg_workers[job.first_leg + offset] == NONE:
        offset = (offset + 1) % job.legs
    worker, position = as_int64(schedule.leg_workers[job.first_leg + offset]), 1
    while schedule.entries[worker, position].leg != job.first_leg + offset:
        position += 1
    entry = schedule.entries[worker, position]
    waited = max(entry.start - max(job.ready, problem.prices[0].now), 0) if state.wait_cost and offset == 0 else 0
    return _on_entry(problem, worker, entry, randrange(rng, waited + 1))


@inline
def _first_leg_to_gate(problem: ProblemData, state: Record) -> int:
    """Where the block that ends at the gate begins among a job's legs."""
    if state.itinerary != FROM_WARM_START:
        for block_number in range(problem.itineraries[state.itinerary].blocks):
            if block_of(problem, state, block_number).margin != NONE:
                return block_of(problem, state, block_number).first_leg
    return 0


@inline
def _on_tight_link(problem: ProblemData, schedule: Schedule, rng: Record) -> Centre:
    """One side of a link that is tight, or that its break makes tight."""
    worker = randrange(rng, len(problem.workers))
    while schedule.routes[worker].tightness == 0:
        worker = (worker + 1) % len(problem.workers)
    entries, route = schedule.entries[worker], schedule.routes[worker]
    # Reservoir sampling over the links between two legs, the first of which is at position 2.
    chosen, seen = 2, 0
    for position in range(2, route.count - 1):
        before, after = entries[position - 1], entries[position]
        slack = after.start - before.end - problem.walk[before.destination, after.origin]
        tight = slack < problem.prices[0].slack and not same_trip(before, after)
        if (tight and not keeps_passenger(entries, position)) or (position == route.break_gap and route.break_cost):
            seen += 1
            if randrange(rng, seen) == 0:
                chosen = position
    return _on_entry(problem, worker, entries[chosen - 1] if coin_flip(rng) else entries[chosen], 0)
