"""Inserting one block of a job into the schedule, and removing it."""

from planner.solvers.compiling.decorators import as_int64, inline, kernel
from planner.solvers.search.kernel.arrays import (
    FROM_WARM_START,
    FULL_CAPACITY,
    NEVER,
    NO_FIT,
    NONE,
    UNPLACED,
    ProblemData,
    Record,
    Schedule,
    StepRange,
    Workspace,
)
from planner.solvers.search.kernel.changes import note_job
from planner.solvers.search.kernel.parameters import LEAST_GAIN, STARTS_COMPARED, STARTS_TRIED
from planner.solvers.search.kernel.positions import best_position
from planner.solvers.search.kernel.prices import (
    block_wait_price,
    flight_hold,
    objective,
    start_risk,
    step_end,
    step_start,
    wait_cost,
)
from planner.solvers.search.kernel.rematch import price_room_for, swap_tails
from planner.solvers.search.kernel.rng import coin_flip, randint, randrange
from planner.solvers.search.kernel.routes import boarding_flight, open_entry, remove_legs, update_route

NO_HAND_OVERS, ANY_HAND_OVERS = 0, -1
_LAST_BIT = 62


@kernel
def insert_block(
    problem: ProblemData, schedule: Schedule, workspace: Workspace, job: int, block_number: int, hand_overs: int
) -> bool:
    """Insert a block at the best of a few starts, and say whether any fitted.

    Bit n of `hand_overs` allows a hand-over before step n. In each attempt one worker's steps lead: they choose the
    start, from `earliest` to `latest`, and the others must fit it. The final attempt repeats the best.
    """
    rng = workspace.rng[0]
    block_index = problem.itineraries[schedule.jobs[job].itinerary].first_block + block_number
    block = problem.blocks[block_index]
    first_start, last_start = start_range(problem, schedule, job, block_number)
    earliest, latest = first_start, last_start
    lead = steps_around(problem, job, block_number, block_index, block.first_step, hand_overs)
    first_fit = _first_fit_is_best(problem, lead, earliest, latest)
    best, best_start, compared = NO_FIT, UNPLACED, 0
    for attempt in range(STARTS_TRIED + 1):
        final = attempt == STARTS_TRIED or compared == STARTS_COMPARED or earliest > latest
        if final:
            if best_start == UNPLACED:
                return False
            earliest = latest = best_start
        start, failed_step = _insert_led_by(problem, schedule, workspace, lead, earliest, latest, hand_overs)
        if failed_step == NONE:
            set_block_start(problem, schedule, job, block_number, start)
            if first_fit or final:
                return True
            price = objective(workspace.weights[0], schedule.totals[0])
            if price < best:
                best, best_start = price, start
            compared += 1
            if compared == STARTS_COMPARED and best_start == start:
                return True
        elif start == UNPLACED and earliest == first_start and latest == last_start:
            return False
        remove_block(problem, schedule, job, block_number)
        if final:
            return False
        step, earliest, latest = _next_attempt(
            rng, block, failed_step, start, latest, first_start, last_start, first_fit
        )
        lead = steps_around(problem, job, block_number, block_index, step, hand_overs)
    return False


@inline
def _first_fit_is_best(problem: ProblemData, lead: StepRange, earliest: int, latest: int) -> bool:
    """There are no starts to compare if one worker does it all, if there is one start, or if each minute costs."""
    one_worker = lead.last - lead.first + 1 == problem.blocks[lead.block_index].steps
    return one_worker or earliest == latest or block_wait_price(problem.jobs[lead.job], lead.block_number) > 0


@inline
def _next_attempt(
    rng: Record,
    block: Record,
    failed_step: int,
    start: int,
    latest: int,
    first_start: int,
    last_start: int,
    first_fit: bool,
) -> tuple[int, int, int]:
    """The step to lead next, and its earliest and latest start, after an attempt that came to `start`."""
    if failed_step != NONE and start != UNPLACED and (start < latest or first_fit):
        # The steps that did not fit say when they next can.
        return failed_step, start + 1, latest
    step = block.first_step + randrange(rng, block.steps)
    earliest = first_start if first_fit or coin_flip(rng) else randint(rng, first_start, last_start)
    latest = randint(rng, earliest, last_start) if failed_step != NONE or coin_flip(rng) else last_start
    return step, earliest, latest


@inline
def start_range(problem: ProblemData, schedule: Schedule, index: int, block_number: int) -> tuple[int, int]:
    """A block's earliest and latest start, given the job's times and its blocks that are in place."""
    job, state = problem.jobs[index], schedule.jobs[index]
    itinerary = problem.itineraries[state.itinerary]
    to_reach = problem.blocks[itinerary.first_block + block_number].to_reach
    earliest = job.ready + problem.blocks[itinerary.first_block].to_reach - to_reach
    block = problem.blocks[itinerary.first_block + block_number]
    earliest = max(earliest, block.not_before, job.close - block.most_lead, problem.prices[0].now)
    latest = min(
        job.latest_reach - to_reach, job.last_pickup if block_number == 0 else NEVER, job.close - block.least_lead
    )
    for other in range(itinerary.blocks):
        if state.starts[other] != UNPLACED:
            limit = state.starts[other] + problem.blocks[itinerary.first_block + other].to_reach - to_reach
            if other < block_number:
                earliest = max(earliest, limit)
            else:
                latest = min(latest, limit)
    return earliest, latest


@inline
def steps_around(
    problem: ProblemData, job: int, block_number: int, block_index: int, step: int, hand_overs: int
) -> StepRange:
    """A step, and those on either side of it that the same worker does."""
    block = problem.blocks[block_index]
    first = last = step
    while _keeps_worker(problem, block, first, hand_overs):
        first -= 1
    while last + 1 < block.first_step + block.steps and _keeps_worker(problem, block, last + 1, hand_overs):
        last += 1
    return StepRange(job, block_number, block_index, first, last)


@inline
def _keeps_worker(problem: ProblemData, block: Record, step: int, hand_overs: int) -> bool:
    """Whether a step stays with the worker of the step before it."""
    bit = (hand_overs >> min(step - block.first_step, _LAST_BIT)) & 1
    return problem.steps[step].joins and (problem.steps[step].stays or not bit)


@kernel
def _insert_led_by(
    problem: ProblemData,
    schedule: Schedule,
    workspace: Workspace,
    lead: StepRange,
    earliest: int,
    latest: int,
    hand_overs: int,
) -> tuple[int, int]:
    """Insert the lead steps, then the block's others. Returns the start, and a step that found no worker or NONE."""
    start = _insert_steps(problem, schedule, workspace, lead, earliest, latest)
    if start == UNPLACED:
        return start, lead.first
    block = problem.blocks[lead.block_index]
    step = block.first_step
    while step < block.first_step + block.steps:
        steps = steps_around(problem, lead.job, lead.block_number, lead.block_index, step, hand_overs)
        if steps.first != lead.first and _insert_steps(problem, schedule, workspace, steps, start, start) == UNPLACED:
            return start, step
        step = steps.last + 1
    return start, NONE


@kernel
def _insert_steps(
    problem: ProblemData, schedule: Schedule, workspace: Workspace, steps: StepRange, earliest: int, latest: int
) -> int:
    """Give steps to the worker for whom they add least. Returns the block's start, or UNPLACED."""
    job = problem.jobs[steps.job]
    if step_start(problem.steps[steps.first], job, earliest) == step_end(problem.steps[steps.last], job, earliest):
        return earliest  # a wait or a boarding that has shrunk to nothing
    price, worker, start = best_position(problem, schedule, workspace, steps, earliest, latest, False)
    if workspace.scratch[0].may_make_room:
        head_price, head, head_start = best_position(problem, schedule, workspace, steps, earliest, latest, True)
        # Where changes have a price, matching tails again seldom gains anything by itself.
        is_live = problem.prices[0].horizon
        price = min(price, workspace.scratch[0].most_price) if is_live else price
        if head_price < price - LEAST_GAIN:
            most = price - head_price if is_live else NO_FIT
            room_price = price_room_for(problem, schedule, workspace, steps, head, head_start, most)
            if room_price < NO_FIT and head_price + room_price < price:
                swap_tails(problem, schedule, workspace)
                worker, start = head, head_start
    if worker == NONE:
        return UNPLACED
    add_entries(problem, schedule, steps, worker, start)
    update_route(problem, schedule, worker)
    return start


@inline
def add_entries(problem: ProblemData, schedule: Schedule, steps: StepRange, worker: int, start: int) -> None:
    """Write steps on a worker's route as legs, given their block's start. `update_route` must follow."""
    job, block = problem.jobs[steps.job], problem.blocks[steps.block_index]
    for index in range(steps.first, steps.last + 1):
        step = problem.steps[index]
        begins, ends = step_start(step, job, start), step_end(step, job, start)
        if begins < ends:
            entry = open_entry(schedule, worker, begins)
            entry.start, entry.end, entry.origin, entry.destination = begins, ends, step.origin, step.destination
            entry.job, entry.block_number, entry.kind = steps.job, steps.block_number, step.kind
            entry.leg = job.first_leg + block.first_leg + index - block.first_step
            entry.size = job.size if problem.areas[step.area].shares else FULL_CAPACITY
            entry.flight = boarding_flight(job, step)
            schedule.leg_workers[entry.leg] = worker
    note_job(schedule, steps.job)


@kernel
def set_block_start(problem: ProblemData, schedule: Schedule, index: int, block_number: int, start: int) -> None:
    """Record a block's start, or UNPLACED, and bring the job's share of the cost up to date."""
    job, state, prices = problem.jobs[index], schedule.jobs[index], problem.prices[0]
    before = state.wait_cost + state.late_cost + prices.hold * flight_hold(problem, schedule, job)
    state.starts[block_number] = start
    if block_number == 0:
        state.wait_cost = wait_cost(problem, job, start)
    if block_number == block_count(problem, state) - 1:
        # UNPLACED is so far in the past that both costs come to 0, whichever block is read.
        last = problem.itineraries[state.itinerary].first_block + block_number if start != UNPLACED else 0
        reach = start + problem.blocks[last].to_reach
        state.late_cost = prices.late if reach > job.latest_on_time else 0
        state.hold = max(reach - job.latest_without_hold, 0)
    if state.itinerary != FROM_WARM_START:
        _set_risk(problem, schedule, index, block_number, start)
    after = state.wait_cost + state.late_cost + prices.hold * flight_hold(problem, schedule, job)
    schedule.totals[0].cost += after - before
    note_job(schedule, index)


@inline
def _set_risk(problem: ProblemData, schedule: Schedule, index: int, block_number: int, start: int) -> None:
    state = schedule.jobs[index]
    block = block_of(problem, state, block_number)
    if block.margin != NONE:
        risk = start_risk(problem, problem.jobs[index], block, start)
        schedule.totals[0].risk += risk - state.risk
        state.risk = risk


@inline
def block_of(problem: ProblemData, state: Record, block_number: int) -> Record:
    """A block of the itinerary that a job follows."""
    return problem.blocks[problem.itineraries[state.itinerary].first_block + block_number]


@inline
def block_count(problem: ProblemData, state: Record) -> int:
    """The blocks in a served job's itinerary. A job that was given counts as one."""
    return 1 if state.itinerary == FROM_WARM_START else problem.itineraries[state.itinerary].blocks


@kernel
def remove_block(problem: ProblemData, schedule: Schedule, index: int, block_number: int) -> None:
    """Take a block's legs off their routes, and its cost off the totals. The job still counts as served."""
    job, state = problem.jobs[index], schedule.jobs[index]
    first, count = job.first_leg, job.legs
    if state.itinerary != FROM_WARM_START:
        block = block_of(problem, state, block_number)
        first, count = first + block.first_leg, block.steps
    for leg in range(first, first + count):
        if schedule.leg_workers[leg] != NONE:
            remove_legs(problem, schedule, as_int64(schedule.leg_workers[leg]), first, first + count - 1)
    set_block_start(problem, schedule, index, block_number, UNPLACED)
