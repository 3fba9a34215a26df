"""Choosing the centre of a move: mostly an undone job, a costly one or a tight link."""

from typing import NamedTuple

from planner.solvers.compiling.decorators import inline, kernel, wide
from planner.solvers.search.kernel.arrays import NEVER, NONE, Problem, Record, Schedule, Workspace
from planner.solvers.search.kernel.parameters import (
    COSTLY_JOB_RATE,
    MOST_JOBS_SCANNED,
    PICKUP_RATE,
    TIGHT_LINK_RATE,
    UNDONE_BASE_SHARE,
    UNDONE_RATE,
    UNDONE_SHARE_PER_JOB,
)
from planner.solvers.search.kernel.prices import step_end, step_start
from planner.solvers.search.kernel.rng import below, between, uniform
from planner.solvers.search.kernel.routes import carries_on


class Centre(NamedTuple):
    """The job, place and time that a move works around. `worker` is NONE while the job is undone."""

    job: int
    worker: int
    area: int
    node: int
    time: int


@kernel
def choose_centre(problem: Problem, schedule: Schedule, workspace: Workspace, aims_at_cost: bool) -> Centre:
    """Draw the centre of the next move. Its `area` is NONE if the job drawn can never be done."""
    rng, undone = workspace.rng[0], workspace.scratch[0].undone_count
    draw = uniform(rng)
    if undone and draw < UNDONE_RATE * min(UNDONE_BASE_SHARE + UNDONE_SHARE_PER_JOB * undone, 1.0):
        return _on_undone_job(problem, rng, wide(workspace.undone[below(rng, undone)]))
    if not aims_at_cost and draw < TIGHT_LINK_RATE and schedule.totals[0].tightness:
        return _on_tight_link(problem, schedule, rng)
    job = below(rng, len(problem.jobs))
    if aims_at_cost and draw < COSTLY_JOB_RATE:
        job = _next_costly_job(schedule, job)
    if schedule.jobs[job].itinerary == NONE:
        return _on_undone_job(problem, rng, job)
    return _on_served_job(problem, schedule, rng, job)


@inline
def _next_costly_job(schedule: Schedule, job: int) -> int:
    """The first job from this one on that waits, is late or holds a flight; or the one where the look ends."""
    count = len(schedule.jobs)
    for _ in range(min(count, MOST_JOBS_SCANNED)):
        state = schedule.jobs[job]
        if state.wait_cost or state.late_cost or state.hold:
            break
        job = (job + 1) % count
    return job


@inline
def _on_undone_job(problem: Problem, rng: Record, index: int) -> Centre:
    """A step of the job, at about the time it would be done."""
    job = problem.jobs[index]
    if job.itineraries == 0:
        return Centre(index, NONE, NONE, 0, 0)
    itinerary = problem.itineraries[job.first_itinerary + below(rng, job.itineraries)]
    block_number = below(rng, itinerary.blocks)
    block = problem.blocks[itinerary.first_block + block_number]
    step = problem.steps[block.first_step + below(rng, block.steps)]
    latest = max(min(job.last_reach - block.to_reach, job.last_pickup if block_number == 0 else NEVER), job.ready)
    start = between(rng, job.ready, latest)
    if 0 < block_number == itinerary.blocks - 1:
        start = min(latest, job.on_time_reach - block.to_reach)
    time = between(rng, step_start(step, job, start), step_end(step, job, start))
    return Centre(index, NONE, step.area, step.origin, time)


@inline
def _on_served_job(problem: Problem, schedule: Schedule, rng: Record, index: int) -> Centre:
    """The start of one of the job's legs, or a moment of its wait for pickup."""
    job, state = problem.jobs[index], schedule.jobs[index]
    offset = 0 if state.wait_cost and uniform(rng) < PICKUP_RATE else below(rng, job.legs)
    while schedule.leg_workers[job.first_leg + offset] == NONE:
        offset = (offset + 1) % job.legs
    worker, position = wide(schedule.leg_workers[job.first_leg + offset]), 1
    while schedule.entries[worker, position].leg != job.first_leg + offset:
        position += 1
    entry = schedule.entries[worker, position]
    waited = (entry.start - job.ready) if state.wait_cost and offset == 0 else 0
    time = entry.start - below(rng, waited + 1)
    return Centre(index, worker, problem.workers[worker].area, wide(entry.origin), time)


@inline
def _on_tight_link(problem: Problem, schedule: Schedule, rng: Record) -> Centre:
    """One side of a link that is tight, or that its break makes tight."""
    worker = below(rng, len(problem.workers))
    while schedule.routes[worker].tightness == 0:
        worker = (worker + 1) % len(problem.workers)
    entries, route = schedule.entries[worker], schedule.routes[worker]
    # Reservoir sampling over the links between two legs, the first of which is at position 2.
    chosen, seen = 2, 0
    for position in range(2, route.count - 1):
        before, after = entries[position - 1], entries[position]
        slack = after.start - before.end - problem.walk[before.destination, after.origin]
        tight = slack < problem.prices[0].slack and after.start != before.start
        if (tight and not carries_on(entries, position)) or (position == route.break_gap and route.break_cost):
            seen += 1
            if below(rng, seen) == 0:
                chosen = position
    entry = entries[chosen - below(rng, 2)]
    return Centre(wide(entry.job), worker, problem.workers[worker].area, wide(entry.origin), wide(entry.start))
