"""Ejection chains: a block takes its best time from whoever has least in the way, and what was there does likewise."""

from planner.solvers.compiling.decorators import as_int64, inline, kernel
from planner.solvers.search.kernel.arrays import (
    FROM_WARM_START,
    MOST_REMOVED,
    NEVER,
    NO_FIT,
    NONE,
    ProblemData,
    Record,
    Schedule,
    StepRange,
    Workspace,
)
from planner.solvers.search.kernel.blocks import (
    NO_HAND_OVERS,
    block_count,
    block_of,
    remove_block,
    start_range,
    steps_around,
)
from planner.solvers.search.kernel.centre import Centre
from planner.solvers.search.kernel.change_penalty import hand_over_price
from planner.solvers.search.kernel.idle import Sieve, sift
from planner.solvers.search.kernel.jobs import remove_job, set_itinerary
from planner.solvers.search.kernel.parameters import (
    EJECTION_BLOCK_PRICE,
    EJECTION_DELAY_MINUTES,
    EJECTION_REACH_MINUTES,
    EJECTION_WALK_PRICE,
    ENOUGH_WORKERS,
    NEW_ITINERARY_RATE,
    SPARE_BREAK_RATE,
)
from planner.solvers.search.kernel.prices import block_wait_price, safe_start, step_end, step_start
from planner.solvers.search.kernel.rng import coin_flip, randint, randrange, uniform
from planner.solvers.search.kernel.routes import first_from
from planner.solvers.search.kernel.ruin import note_removed


@kernel
def begin_chain(problem: ProblemData, schedule: Schedule, workspace: Workspace, centre: Centre) -> None:
    """Remove the centre's block; or give its job an itinerary afresh, with every block still to be placed."""
    rng, job, state = workspace.rng[0], problem.jobs[centre.job], schedule.jobs[centre.job]
    is_placed = state.itinerary not in (NONE, FROM_WARM_START)
    if is_placed and (job.itineraries == 1 or uniform(rng) >= NEW_ITINERARY_RATE):
        take_out(problem, schedule, workspace, centre.job, centre.block_number)
        return
    if state.itinerary != NONE:
        remove_job(problem, schedule, centre.job)
    set_itinerary(problem, schedule, centre.job, job.first_itinerary + randrange(rng, job.itineraries))
    for block_number in range(block_count(problem, state)):
        note_removed(workspace, centre.job, block_number)


@kernel
def take_out(problem: ProblemData, schedule: Schedule, workspace: Workspace, job: int, block_number: int) -> None:
    """Remove a block and list it for recreating. A job that follows no itinerary comes out whole."""
    if schedule.jobs[job].itinerary == FROM_WARM_START:
        remove_job(problem, schedule, job)
        note_removed(workspace, job, NONE)
    else:
        remove_block(problem, schedule, job, block_number)
        note_removed(workspace, job, block_number)


@kernel
def clear_way(problem: ProblemData, schedule: Schedule, workspace: Workspace, job: int, block_number: int) -> None:
    """Free one worker for some steps of a block that is not placed, at about the time that suits its passenger."""
    rng, record = workspace.rng[0], problem.jobs[job]
    block_index = problem.itineraries[schedule.jobs[job].itinerary].first_block + block_number
    step = problem.blocks[block_index].first_step + randrange(rng, problem.blocks[block_index].steps)
    steps = steps_around(problem, job, block_number, block_index, step, NO_HAND_OVERS)
    start, latest = _wanted_starts(problem, schedule, workspace, steps)
    first, last = problem.steps[steps.first], problem.steps[steps.last]
    begins, ends = step_start(first, record, start), step_end(last, record, latest)
    # Only those who have an idle minute at about that time.
    sieve = Sieve(begins - EJECTION_REACH_MINUTES, ends + EJECTION_REACH_MINUTES - 1, 1, 0)
    count = sift(schedule, problem.areas[first.area], sieve, workspace.sifted)
    best, best_worker, best_first, best_end = NO_FIT, NONE, 0, 0
    offset = randrange(rng, count)
    for _ in range(min(count, ENOUGH_WORKERS)):
        offset = offset + 1 if offset + 1 < count else 0
        worker = as_int64(workspace.sifted[offset])
        if problem.workers[worker].locked or not problem.can_take[record.needs, worker]:
            continue
        price, in_way, end = _in_the_way(problem, schedule, workspace, steps, worker, start, latest, best)
        if record.old_legs and price < best:
            price += workspace.weights[0].cost * hand_over_price(problem, steps, worker, start)
        price *= 1 + uniform(rng)
        if price < best:
            best, best_worker, best_first, best_end = price, worker, in_way, end
    if best_worker != NONE:
        _eject(problem, schedule, workspace, best_worker, best_first, best_end)


@inline
def _wanted_starts(problem: ProblemData, schedule: Schedule, workspace: Workspace, steps: StepRange) -> tuple[int, int]:
    """The start to aim at, and the latest that will do if a worker comes free by then."""
    rng, job, block = workspace.rng[0], problem.jobs[steps.job], problem.blocks[steps.block_index]
    earliest, latest = start_range(problem, schedule, steps.job, steps.block_number)
    on_time = max(min(latest, job.latest_on_time - block.to_reach), earliest)
    if block_wait_price(job, steps.block_number):
        return earliest, min(earliest + int(EJECTION_DELAY_MINUTES * uniform(rng) ** 2), latest)
    if block.margin == NONE:
        start = randint(rng, earliest, on_time)
        return start, start
    if workspace.weights[0].cost * problem.prices[0].late < workspace.scratch[0].most_price and coin_flip(rng):
        # The move can afford a late passenger, whose boarding is shorter.
        return randint(rng, on_time, max(latest, on_time)), latest
    return max(min(safe_start(problem, job, block), on_time), earliest), on_time


@inline
def _in_the_way(
    problem: ProblemData,
    schedule: Schedule,
    workspace: Workspace,
    steps: StepRange,
    worker: int,
    start: int,
    latest: int,
    best: float,
) -> tuple[float, int, int]:
    """How hard it is to free a worker for steps, or NO_FIT if the `best` is easier; and the entries in the way."""
    entries, route, walk = schedule.entries[worker], schedule.routes[worker], problem.walk
    job, head, tail = problem.jobs[steps.job], problem.steps[steps.first], problem.steps[steps.last]
    begins = step_start(head, job, start)
    first = end = first_from(entries, route.count, begins)
    while _arrival(problem, entries[first - 1], head) - begins > latest - start:
        first -= 1
        if first == 0:
            return NO_FIT, 0, 0
    delay = max(_arrival(problem, entries[first - 1], head) - begins, 0)
    ends = step_end(tail, job, start + delay)
    while entries[end].job != NONE and ends + walk[tail.destination, entries[end].origin] > entries[end].start:
        end += 1
    holds_only_break = route.second_break_cost == NEVER and first <= route.break_gap <= end
    if first == end or ends > problem.workers[worker].end:
        return NO_FIT, 0, 0
    if holds_only_break and uniform(workspace.rng[0]) < SPARE_BREAK_RATE:
        return NO_FIT, 0, 0
    walks = walk[entries[first - 1].destination, head.origin] + walk[tail.destination, entries[end].origin]
    price = delay + EJECTION_WALK_PRICE * walks
    for position in range(first, end):
        entry = entries[position]
        if price >= best:
            return NO_FIT, 0, 0
        if position == first or entry.job != entries[position - 1].job:
            price += _ejection_price(problem, schedule, workspace, entry)
    return price, first, end


@inline
def _arrival(problem: ProblemData, before: Record, step: Record) -> int:
    return as_int64(before.end + problem.walk[before.destination, step.origin])


@inline
def _ejection_price(problem: ProblemData, schedule: Schedule, workspace: Workspace, entry: Record) -> float:
    """Short blocks are the easiest to find another place for. One that this move has placed stays."""
    job, state = problem.jobs[entry.job], schedule.jobs[entry.job]
    if job.fixed:
        return NO_FIT
    for index in range(workspace.scratch[0].removed_count):
        if workspace.removed[index].job == entry.job:
            return NO_FIT
    told = workspace.weights[0].cost * job.take_price if entry.block_number < job.told_blocks else 0.0
    minutes = entry.end - entry.start
    if state.itinerary != FROM_WARM_START:
        minutes = block_of(problem, state, entry.block_number).effort
    return EJECTION_BLOCK_PRICE + minutes + told


@inline
def _eject(problem: ProblemData, schedule: Schedule, workspace: Workspace, worker: int, first: int, end: int) -> None:
    """Take out the blocks of a route's entries from position `first` to before `end`."""
    entries = schedule.entries[worker]
    since, until = entries[first].start, entries[end - 1].start
    while workspace.scratch[0].removed_count < MOST_REMOVED:
        entry = entries[first_from(entries, schedule.routes[worker].count, since)]
        if entry.job == NONE or entry.start > until or problem.jobs[entry.job].fixed:
            return
        take_out(problem, schedule, workspace, as_int64(entry.job), as_int64(entry.block_number))
