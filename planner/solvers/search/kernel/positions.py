"""Finding a worker by insertion: the best gap, or trip to share, for steps that one worker does in a row."""

from typing import NamedTuple

from planner.solvers.compiling.decorators import as_int64, inline, kernel
from planner.solvers.search.kernel.arrays import (
    NEVER,
    NO_FIT,
    NONE,
    ProblemData,
    Record,
    Records,
    Schedule,
    StepRange,
    Workspace,
)
from planner.solvers.search.kernel.change_penalty import hand_over_price, overtime_cost, was_told
from planner.solvers.search.kernel.idle import Sieve, sift
from planner.solvers.search.kernel.parameters import EARLY_IN_GAP_RATE, ENOUGH_WORKERS, MOST_WORKERS, WORKER_STRIDE
from planner.solvers.search.kernel.prices import (
    block_wait_price,
    flight_hold,
    safe_start,
    start_cost,
    start_risk,
    step_end,
    step_start,
)
from planner.solvers.search.kernel.rng import coin_flip, randrange, uniform
from planner.solvers.search.kernel.routes import (
    boarding_flight,
    break_cost,
    first_from,
    is_too_full,
    keeps_passenger,
    on_trip,
    same_trip,
    tightness,
    unevenness_of,
)
from planner.work.blocks import NO_BOUND


class Insertion(NamedTuple):
    """Steps to insert, with what pricing a position needs to know of them."""

    steps: StepRange
    job: Record
    block: Record
    first: Record
    last: Record
    # When the block may start, and so when the steps themselves may begin and end.
    earliest: int
    latest: int
    soonest_begin: int
    latest_begin: int
    soonest_end: int
    wait_price: int
    # The minutes for which the flight is held already.
    hold_minutes: int
    # The last start that carries no risk, where risk has a price.
    safe: int
    may_share: bool
    open_ended: bool


@kernel
def best_position(
    problem: ProblemData,
    schedule: Schedule,
    workspace: Workspace,
    steps: StepRange,
    earliest: int,
    latest: int,
    open_ended: bool,
) -> tuple[float, int, int]:
    """The least price of inserting the steps, the worker or NONE, and the block's start from `earliest` to `latest`.

    `open_ended` ignores what each worker does afterwards.
    """
    rng, blink_rate = workspace.rng[0], workspace.scratch[0].blink_rate
    job, first, last = problem.jobs[steps.job], problem.steps[steps.first], problem.steps[steps.last]
    area, block = problem.areas[first.area], problem.blocks[steps.block_index]
    insertion = Insertion(
        steps, job, block, first, last,
        earliest, latest,
        step_start(first, job, earliest), step_start(first, job, latest), step_end(last, job, earliest),
        block_wait_price(job, steps.block_number), flight_hold(problem, schedule, job),
        safe_start(problem, job, block) if workspace.weights[0].risk else NEVER,
        _may_share(area, job, first) and workspace.scratch[0].may_share != 0 and not open_ended, open_ended,
    )  # fmt: skip
    # Matching tails again may gain what the steps cost, but seldom where changes have a price.
    is_bounded = not open_ended or problem.prices[0].horizon
    best, best_worker, best_start = workspace.scratch[0].most_price if is_bounded else NO_FIT, NONE, 0
    count = sift(schedule, area, _sieve(problem, workspace.weights[0], insertion, best), workspace.sifted)
    looked_at, likely_start = 0, _latest_at_same_cost(insertion, earliest, latest)
    offset = randrange(rng, count)
    stride = max(WORKER_STRIDE % max(count, 1), 1)
    for _ in range(count):
        # Wraps round without a division, which would be slow here.
        offset += stride
        if offset >= count:
            offset -= count
        worker = as_int64(workspace.sifted[offset])
        if not _may_take(problem, schedule, insertion, worker):
            continue
        looked_at += 1
        if looked_at > (MOST_WORKERS if best_worker == NONE else ENOUGH_WORKERS):
            break
        if best_worker != NONE and uniform(rng) < blink_rate:
            continue
        price, start = _best_on_route(problem, schedule, workspace, insertion, worker, best)
        if price < best and job.old_legs:
            price += workspace.weights[0].cost * hand_over_price(problem, steps, worker, likely_start)
        if price < best and workspace.weights[0].unevenness:
            price += workspace.weights[0].unevenness * _added_unevenness(problem, schedule, insertion, worker)
        if price < best:
            best, best_worker, best_start = price, worker, start
    return NO_FIT if best_worker == NONE else best, best_worker, best_start


@inline
def _sieve(problem: ProblemData, weights: Record, insertion: Insertion, most_price: float) -> Sieve:
    """What a worker must have idle to do the steps for less than a price. It has no minutes if there is no telling."""
    job, first, last, latest = insertion.job, insertion.first, insertion.last, insertion.latest
    may_walk_with_others = insertion.may_share and job.size <= problem.areas[first.area].room
    if may_walk_with_others or (insertion.open_ended and not problem.prices[0].horizon):
        return Sieve(0, 0, 0, 0)
    if insertion.wait_price:
        longest = most_price / (weights.cost * max(job.wait_price, 1e-9))
        latest = min(latest, job.ready + int(min(longest, NEVER)))
    if weights.cost * problem.prices[0].late >= most_price:
        latest = min(latest, job.latest_on_time - insertion.block.to_reach)
    latest_begin, flight = step_start(first, job, latest), boarding_flight(job, first) if insertion.may_share else 0
    if insertion.open_ended:
        return Sieve(insertion.soonest_begin - 1, latest_begin, 1, 0)
    if last.end_floor != NO_BOUND:
        return Sieve(latest_begin, latest_begin, max(insertion.soonest_end - latest_begin, 0), flight)
    return Sieve(insertion.soonest_begin, latest_begin, insertion.soonest_end - insertion.soonest_begin, flight)


@inline
def _added_unevenness(problem: ProblemData, schedule: Schedule, insertion: Insertion, worker: int) -> int:
    route = schedule.routes[worker]
    effort = route.effort + insertion.soonest_end - insertion.soonest_begin
    return unevenness_of(problem.workers[worker], effort) - route.unevenness


@inline
def _may_share(area: Record, job: Record, first: Record) -> bool:
    return area.shares != 0 and (job.size <= area.room or boarding_flight(job, first) != 0)


@inline
def _may_take(problem: ProblemData, schedule: Schedule, insertion: Insertion, index: int) -> bool:
    """Whether a worker is on shift, skilled and not locked, and has room for more entries."""
    worker = problem.workers[index]
    if worker.start > insertion.latest_begin or worker.end < insertion.soonest_end:
        return False
    has_room = schedule.routes[index].count + insertion.block.steps <= schedule.entries.shape[1]
    is_open = not worker.locked or was_told(problem, insertion.job, index)
    return problem.can_take[insertion.job.needs, index] and is_open and has_room


@inline
def _best_on_route(
    problem: ProblemData, schedule: Schedule, workspace: Workspace, insertion: Insertion, index: int, best: float
) -> tuple[float, int]:
    """The price and start of the best position on one worker's route. The price stays `best` if none beats that."""
    worker, entries, route = problem.workers[index], schedule.entries[index], schedule.routes[index]
    weights, first = workspace.weights[0], insertion.first
    best_start = 0
    # A gap that closes before the steps can end is of use only for the trip that follows it.
    soonest = insertion.soonest_begin if insertion.may_share or insertion.open_ended else insertion.soonest_end
    for position in range(first_from(entries, route.count, soonest), route.count):
        before, after = entries[position - 1], entries[position]
        if before.end > insertion.latest_begin:
            break
        if same_trip(before, after):
            continue
        # From here on the wait alone costs too much.
        if weights.cost * insertion.wait_price * (before.end - first.start_offset - insertion.job.ready) >= best:
            break
        price, start = NO_FIT, 0
        if _may_join(insertion, after):
            price, start = _join_trips(problem, weights, insertion, worker, entries, position)
        if price == NO_FIT and (after.start >= insertion.soonest_end or insertion.open_ended):
            price, start = _best_in_gap(problem, workspace, insertion, worker, route, entries, position)
            if worker.end > worker.shift_end:
                price += weights.cost * overtime_cost(problem, index, step_end(insertion.last, insertion.job, start))
        if price < best:
            best, best_start = price, start
    return best, best_start


@inline
def _may_join(insertion: Insertion, trip: Record) -> bool:
    first = insertion.first
    return insertion.may_share and trip.origin == first.origin and trip.destination == first.destination


@inline
def _passenger_price(problem: ProblemData, weights: Record, insertion: Insertion, start: int) -> float:
    job, block = insertion.job, insertion.block
    cost = start_cost(problem, job, block, insertion.wait_price, insertion.hold_minutes, start)
    return weights.cost * cost + weights.risk * start_risk(problem, job, block, start)


@inline
def _latest_at_same_cost(insertion: Insertion, earliest: int, latest: int) -> int:
    """The last start in a range that costs the passenger no more than the first."""
    if insertion.wait_price:
        return earliest
    on_time = insertion.job.latest_on_time - insertion.block.to_reach
    unheld = insertion.job.latest_without_hold + insertion.hold_minutes - insertion.block.to_reach
    return max(earliest, min(latest, unheld, insertion.safe, on_time if earliest <= on_time else NEVER))


@inline
def _best_in_gap(
    problem: ProblemData,
    workspace: Workspace,
    insertion: Insertion,
    worker: Record,
    route: Record,
    entries: Records,
    position: int,
) -> tuple[float, int]:
    """The price, or NO_FIT, and the best start in the gap before `position`."""
    before, after, weights = entries[position - 1], entries[position], workspace.weights[0]
    job, first, last = insertion.job, insertion.first, insertion.last
    free = before.end + problem.walk[before.destination, first.origin]
    until = worker.end if insertion.open_ended else after.start - problem.walk[last.destination, after.origin]
    earliest, latest = insertion.earliest, min(insertion.latest, until - last.end_offset)
    if job.close + first.start_floor < free:
        earliest = max(earliest, free - first.start_offset)
    if earliest > latest or job.close + last.end_floor > until or step_start(first, job, earliest) > after.start:
        return NO_FIT, 0
    start = _latest_at_same_cost(insertion, earliest, latest)
    if last.end_floor == NO_BOUND and earliest < start:
        roomiest = _start_with_most_slack(problem, workspace.rng[0], insertion, before, after, free, until)
        start = min(max(roomiest, earliest), start)
    if insertion.open_ended:
        if keeps_passenger(entries, position):
            return NO_FIT, 0
        start = max(earliest, min(start, after.start - first.start_offset))
        return _head_price(problem, weights, insertion, entries, position, start), start
    best, best_start = _gap_price(problem, weights, insertion, worker, route, entries, position, start), start
    if position == route.break_gap and route.second_break_cost > route.break_cost and earliest < latest:
        after_break, after_walk, before_break = _starts_beside_break(problem, insertion, worker, before, free, until)
        for other in (earliest, after_break, after_walk, before_break, latest):
            if earliest <= other <= latest and other != start:
                price = _gap_price(problem, weights, insertion, worker, route, entries, position, other)
                if price < best:
                    best, best_start = price, other
    return best, best_start


@inline
def _starts_beside_break(
    problem: ProblemData, insertion: Insertion, worker: Record, before: Record, free: int, until: int
) -> tuple[int, int, int]:
    """The starts just after a break taken on arrival, just after one taken before the walk, and just before one."""
    first = insertion.first
    place = before.destination if worker.break_place == NONE else worker.break_place
    after_break = max(free, worker.break_from) + worker.break_minutes
    after_walk = max(before.end, worker.break_from) + worker.break_minutes + problem.walk[place, first.origin]
    before_break = min(until - worker.break_minutes, worker.break_to)
    return after_break - first.start_offset, after_walk - first.start_offset, before_break - insertion.last.end_offset


@inline
def _start_with_most_slack(
    problem: ProblemData, rng: Record, insertion: Insertion, before: Record, after: Record, free: int, until: int
) -> int:
    """For steps of fixed length: just clear of one neighbour, or midway where the gap is too small for that."""
    target_slack = problem.prices[0].slack
    early = free - insertion.first.start_offset + (target_slack if before.job != NONE else 0)
    if after.job == NONE:
        return early
    late = until - insertion.last.end_offset - target_slack
    if before.job == NONE:
        return late
    if early > late:
        return (early + late + 1) // 2 if coin_flip(rng) else (early + late) // 2
    return early if uniform(rng) < EARLY_IN_GAP_RATE else late


@inline
def _head_price(
    problem: ProblemData, weights: Record, insertion: Insertion, entries: Records, position: int, start: int
) -> float:
    """The price of the steps themselves and of getting to them."""
    before = entries[position - 1]
    begins, ends = step_start(insertion.first, insertion.job, start), step_end(insertion.last, insertion.job, start)
    walk = problem.walk[before.destination, insertion.first.origin]
    price = _passenger_price(problem, weights, insertion, start) + weights.effort * (walk + ends - begins)
    if before.job != NONE and not (before.end == begins and on_trip(entries, position - 1, -1, insertion.steps.job)):
        price += weights.tightness * tightness(begins - before.end - walk, problem.prices[0].slack)
    return price


@inline
def _gap_price(
    problem: ProblemData,
    weights: Record,
    insertion: Insertion,
    worker: Record,
    route: Record,
    entries: Records,
    position: int,
    start: int,
) -> float:
    """What the steps add to the objective at one start in a gap; NO_FIT if they leave no room for the break."""
    before, after, walk = entries[position - 1], entries[position], problem.walk
    first, last = insertion.first, insertion.last
    begins, ends = step_start(first, insertion.job, start), step_end(last, insertion.job, start)
    wanted_in = problem.prices[0].slack if before.job != NONE else 0
    wanted_out = problem.prices[0].slack if after.job != NONE else 0
    onward, direct = walk[last.destination, after.origin], walk[before.destination, after.origin]
    tight = -tightness(max(after.start - before.end - direct, 0), min(wanted_in, wanted_out))
    if not (after.start == ends and on_trip(entries, position, 1, insertion.steps.job)):
        tight += tightness(after.start - ends - onward, wanted_out)
    if position == route.break_gap:
        cost = min(
            route.second_break_cost,
            break_cost(walk, worker, before.end, before.destination, begins, first.origin, wanted_in),
            break_cost(walk, worker, ends, last.destination, after.start, after.origin, wanted_out),
        )
        if cost == NEVER:
            return NO_FIT
        tight += cost - route.break_cost
    price = _head_price(problem, weights, insertion, entries, position, start)
    return price + weights.tightness * tight + weights.effort * (onward - direct)


@kernel
def _join_trips(
    problem: ProblemData, weights: Record, insertion: Insertion, worker: Record, entries: Records, position: int
) -> tuple[float, int]:
    """The price and start of joining the trips from `position` on; NO_FIT unless they match each step and have room."""
    job = insertion.job
    start = entries[position].start - insertion.first.start_offset
    if entries[position].start == job.close + insertion.first.start_floor:
        start = _latest_at_same_cost(insertion, insertion.earliest, min(start, insertion.latest))
    if not insertion.earliest <= start <= insertion.latest:
        return NO_FIT, 0
    for index in range(insertion.steps.first, insertion.steps.last + 1):
        step, trip = problem.steps[index], entries[position]
        begins, ends = step_start(step, job, start), step_end(step, job, start)
        if begins == ends:
            continue
        if (trip.start, trip.end, trip.origin, trip.destination) != (begins, ends, step.origin, step.destination):
            return NO_FIT, 0
        load, heads, flight = job.size, 1, boarding_flight(job, step)
        while entries[position].job != NONE and entries[position].start == begins:
            if entries[position].job == insertion.steps.job:
                return NO_FIT, 0  # one worker cannot be two of a crew
            load, heads = load + entries[position].size, heads + 1
            flight = flight if entries[position].flight == flight else 0
            position += 1
        if is_too_full(problem, worker.capacity, load, flight, heads):
            return NO_FIT, 0
    return _passenger_price(problem, weights, insertion, start), start
