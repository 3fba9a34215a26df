"""Putting one block of a job into the schedule, and lifting it out."""

from planner.solvers.compiling.decorators import inline, kernel, wide
from planner.solvers.search.kernel.arrays import (
    GIVEN,
    NEVER,
    NO_FIT,
    NONE,
    WHOLE_WORKER,
    Bench,
    Problem,
    Record,
    Schedule,
    StepRange,
)
from planner.solvers.search.kernel.changes import note_job
from planner.solvers.search.kernel.dice import below, between
from planner.solvers.search.kernel.prices import flight_hold, step_end, step_start, weight
from planner.solvers.search.kernel.rematch import price_room_for, swap_tails
from planner.solvers.search.kernel.routes import open_entry, refresh, remove_legs
from planner.solvers.search.kernel.spots import best_spot

# `JobState.starts` of a block that is not in the schedule.
LIFTED_OUT = -NEVER
_STARTS_COMPARED = 3
_STARTS_TRIED = 12


@kernel
def place_block(problem: Problem, schedule: Schedule, bench: Bench, job: int, position: int, splits: int) -> bool:
    """Place a block at a good start. Bit n of `splits` allows a hand-over before its step n."""
    habits = bench.habits[0]
    index = problem.options[schedule.jobs[job].option].first_block + position
    block = problem.blocks[index]
    first_start, last_start = start_range(problem, schedule, job, position)
    earliest, latest = first_start, last_start
    lead = _run_at(problem, job, position, index, block.first_step, splits)
    # A start that costs the passenger more for each minute is best at the first that fits.
    takes_first = lead.last - lead.first + 1 == block.steps or earliest == latest
    takes_first |= position == 0 and problem.jobs[job].wait_price > 0
    best, best_start, compared = NO_FIT, LIFTED_OUT, 0
    for attempt in range(_STARTS_TRIED + 1):
        final = attempt == _STARTS_TRIED or compared == _STARTS_COMPARED or earliest > latest
        if final:
            if best_start == LIFTED_OUT:
                return False
            earliest = latest = best_start
        start, failed = _place_runs(problem, schedule, bench, lead, earliest, latest, splits)
        if failed == NONE:
            charge(problem, schedule, job, position, start)
            if takes_first or final:
                return True
            price = weight(bench.weights[0], schedule.totals[0])
            if price < best:
                best, best_start = price, start
            compared += 1
            if compared == _STARTS_COMPARED and best_start == start:
                return True
        elif start == LIFTED_OUT and earliest == first_start and latest == last_start:
            return False
        lift_block(problem, schedule, job, position)
        if final:
            return False
        if failed != NONE and start != LIFTED_OUT and (start < latest or takes_first):
            # The run that did not fit says when it next can.
            lead, earliest = _run_at(problem, job, position, index, failed, splits), start + 1
        else:
            lead = _run_at(problem, job, position, index, block.first_step + below(habits, block.steps), splits)
            earliest = first_start if takes_first or below(habits, 2) else between(habits, first_start, last_start)
            latest = between(habits, earliest, last_start) if failed != NONE or below(habits, 2) else last_start
    return False


@inline
def start_range(problem: Problem, schedule: Schedule, index: int, position: int) -> tuple[int, int]:
    """When a block may start, given the job's times and its blocks that are in place."""
    job, state = problem.jobs[index], schedule.jobs[index]
    option = problem.options[state.option]
    to_reach = problem.blocks[option.first_block + position].to_reach
    earliest = job.ready + problem.blocks[option.first_block].to_reach - to_reach
    latest = min(job.last_reach - to_reach, job.last_pickup if position == 0 else NEVER)
    for other in range(option.blocks):
        if state.starts[other] != LIFTED_OUT:
            limit = state.starts[other] + problem.blocks[option.first_block + other].to_reach - to_reach
            earliest, latest = (max(earliest, limit), latest) if other < position else (earliest, min(latest, limit))
    return earliest, latest


@inline
def _run_at(problem: Problem, job: int, position: int, index: int, step: int, splits: int) -> StepRange:
    """The run of a block that holds a step."""
    block = problem.blocks[index]
    first = last = step
    while _joined(problem, block, first, splits):
        first -= 1
    while last + 1 < block.first_step + block.steps and _joined(problem, block, last + 1, splits):
        last += 1
    return StepRange(job, position, index, first, last)


@inline
def _joined(problem: Problem, block: Record, step: int, splits: int) -> bool:
    """Whether a step stays with the worker of the step before it."""
    may_split = problem.areas[problem.steps[step].area].shares
    return problem.steps[step].joins and not (may_split and (splits >> min(step - block.first_step, 62)) & 1)


@kernel
def _place_runs(
    problem: Problem, schedule: Schedule, bench: Bench, lead: StepRange, earliest: int, latest: int, splits: int
) -> tuple[int, int]:
    """The lead run chooses the start, and the others follow. Also returns a step that found no worker."""
    start = _place_run(problem, schedule, bench, lead, earliest, latest)
    if start == LIFTED_OUT:
        return start, lead.first
    block = problem.blocks[lead.block]
    step = block.first_step
    while step < block.first_step + block.steps:
        run = _run_at(problem, lead.job, lead.position, lead.block, step, splits)
        if run.first != lead.first and _place_run(problem, schedule, bench, run, start, start) == LIFTED_OUT:
            return start, step
        step = run.last + 1
    return start, NONE


@kernel
def _place_run(problem: Problem, schedule: Schedule, bench: Bench, run: StepRange, earliest: int, latest: int) -> int:
    job = problem.jobs[run.job]
    if step_start(problem.steps[run.first], job, earliest) == step_end(problem.steps[run.last], job, earliest):
        return earliest  # a wait or a boarding that has shrunk to nothing
    price, worker, start = best_spot(problem, schedule, bench, run, earliest, latest, False)
    if bench.habits[0].rematching:
        head_price, head, head_start = best_spot(problem, schedule, bench, run, earliest, latest, True)
        if head_price < price - 1e-6:
            room_price = price_room_for(problem, schedule, bench, run, head, head_start)
            if room_price < NO_FIT and head_price + room_price < price:
                swap_tails(problem, schedule, bench)
                worker, start = head, head_start
    if worker == NONE:
        return LIFTED_OUT
    add_entries(problem, schedule, run, worker, start)
    refresh(problem, schedule, worker)
    return start


@inline
def add_entries(problem: Problem, schedule: Schedule, run: StepRange, worker: int, start: int) -> None:
    job, block = problem.jobs[run.job], problem.blocks[run.block]
    for index in range(run.first, run.last + 1):
        step = problem.steps[index]
        begins, ends = step_start(step, job, start), step_end(step, job, start)
        if begins < ends:
            entry = open_entry(schedule, worker, begins)
            entry.start, entry.end, entry.origin, entry.destination = begins, ends, step.origin, step.destination
            entry.job, entry.block, entry.kind = run.job, run.position, step.kind
            entry.leg = job.first_leg + block.first_leg + index - block.first_step
            entry.size = job.size if problem.areas[step.area].shares else WHOLE_WORKER
            schedule.leg_workers[entry.leg] = worker
    note_job(schedule, run.job)


@kernel
def charge(problem: Problem, schedule: Schedule, index: int, position: int, start: int) -> None:
    """Record a block's start, or LIFTED_OUT, and bring the job's share of the cost up to date."""
    job, state, prices = problem.jobs[index], schedule.jobs[index], problem.prices[0]
    before = state.wait_cost + state.late_cost + prices.hold * flight_hold(problem, schedule, job)
    state.starts[position] = start
    if position == 0:
        state.wait_cost = job.wait_price * max(start - job.ready, 0)
    if position == block_count(problem, state) - 1:
        last = problem.options[state.option].first_block + position if start != LIFTED_OUT else 0
        reach = start + problem.blocks[last].to_reach
        state.late_cost = prices.late if reach > job.on_time_reach else 0
        state.hold = max(reach - job.unheld_reach, 0)
    after = state.wait_cost + state.late_cost + prices.hold * flight_hold(problem, schedule, job)
    schedule.totals[0].cost += after - before
    note_job(schedule, index)


@inline
def block_count(problem: Problem, state: Record) -> int:
    return 1 if state.option == GIVEN else problem.options[state.option].blocks


@kernel
def lift_block(problem: Problem, schedule: Schedule, index: int, position: int) -> None:
    job, state = problem.jobs[index], schedule.jobs[index]
    first, count = job.first_leg, job.legs
    if state.option != GIVEN:
        block = problem.blocks[problem.options[state.option].first_block + position]
        first, count = first + block.first_leg, block.steps
    for leg in range(first, first + count):
        if schedule.leg_workers[leg] != NONE:
            remove_legs(problem, schedule, wide(schedule.leg_workers[leg]), first, first + count - 1)
    charge(problem, schedule, index, position, LIFTED_OUT)
