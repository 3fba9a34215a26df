"""The first assignment step: the best free spot, or trip to share, for a run of legs."""

from typing import NamedTuple

from planner.solvers.compiling.decorators import inline, kernel
from planner.solvers.search.kernel.arrays import (
    NEVER,
    NO_FIT,
    NONE,
    Bench,
    Problem,
    Record,
    Records,
    Schedule,
    StepRange,
)
from planner.solvers.search.kernel.dice import below, chance
from planner.solvers.search.kernel.prices import flight_hold, start_cost, step_end, step_start
from planner.solvers.search.kernel.routes import break_cost, carries_on, first_from, on_trip, tightness
from planner.work.itineraries import UNTIED

# The workers on shift to look at: once any spot is known, and in all. This keeps the work for each leg level
# as an airport grows. Each look begins somewhere else, so in time every worker is seen.
_ENOUGH_WORKERS, _MOST_WORKERS = 96, 256


class Ask(NamedTuple):
    """A run looking for a worker, with its block to start from `earliest` to `latest`."""

    run: StepRange
    job: Record
    block: Record
    first: Record
    last: Record
    earliest: int
    latest: int
    wait_price: int
    held: int


@kernel
def best_spot(
    problem: Problem, schedule: Schedule, bench: Bench, run: StepRange, earliest: int, latest: int, open_ended: bool
) -> tuple[float, int, int]:
    """The price, the worker and the block's start. `open_ended` ignores what each worker does afterwards."""
    job, habits, weights = problem.jobs[run.job], bench.habits[0], bench.weights[0]
    first, last = problem.steps[run.first], problem.steps[run.last]
    wait_price = job.wait_price if run.position == 0 else 0
    held = flight_hold(problem, schedule, job)
    ask = Ask(run, job, problem.blocks[run.block], first, last, earliest, latest, wait_price, held)
    area = problem.areas[first.area]
    shares = area.shares and habits.sharing and not open_ended
    soonest_start, last_start = step_start(first, job, earliest), step_start(first, job, latest)
    soonest_end = step_end(last, job, earliest)
    best, best_worker, best_start = NO_FIT, NONE, 0
    looked_at = 0
    # A stride that is prime visits everyone, and mixes the shifts, which lie side by side.
    turn, stride = below(habits, area.workers), 7919 % max(area.workers, 1) or 1
    for _ in range(area.workers):
        turn += stride if turn + stride < area.workers else stride - area.workers
        index = area.first_worker + turn
        worker = problem.workers[index]
        if worker.start > last_start or worker.end < soonest_end or not _may_take(problem, schedule, ask, index):
            continue
        looked_at += 1
        if looked_at > (_MOST_WORKERS if best_worker == NONE else _ENOUGH_WORKERS):
            break
        if best_worker != NONE and chance(habits) < habits.blink:
            continue
        entries, route = schedule.entries[index], schedule.routes[index]
        for position in range(first_from(entries, route.count, soonest_start), route.count):
            before, after = entries[position - 1], entries[position]
            if before.end > last_start:
                break
            if after.job != NONE and after.start == before.start:
                continue
            if weights.cost * wait_price * (before.end - first.start_offset - job.ready) >= best:
                break
            price, start = NO_FIT, 0
            if shares and after.origin == first.origin and after.destination == first.destination:
                price, start = _shared_spot(problem, weights, ask, worker, entries, position)
            if price == NO_FIT and (after.start >= soonest_end or open_ended):
                price, start = _free_spot(problem, bench, ask, worker, route, entries, position, open_ended)
            if price < best:
                best, best_worker, best_start = price, index, start
    return best, best_worker, best_start


@inline
def _may_take(problem: Problem, schedule: Schedule, ask: Ask, index: int) -> bool:
    worker = problem.workers[index]
    has_room = schedule.routes[index].count + ask.block.steps <= schedule.entries.shape[1]
    return problem.skilled[ask.job.needs, index] and not worker.locked and has_room


@inline
def _own_cost(problem: Problem, ask: Ask, start: int) -> int:
    return start_cost(problem.prices[0], ask.job, ask.block, ask.wait_price, ask.held, start)


@inline
def _last_as_cheap(ask: Ask, earliest: int, latest: int) -> int:
    """The last start in a range that costs the passenger no more than the first."""
    if ask.wait_price:
        return earliest
    on_time = ask.job.on_time_reach - ask.block.to_reach
    unheld = ask.job.unheld_reach + ask.held - ask.block.to_reach
    return max(earliest, min(latest, unheld, on_time if earliest <= on_time else NEVER))


@inline
def _free_spot(
    problem: Problem,
    bench: Bench,
    ask: Ask,
    worker: Record,
    route: Record,
    entries: Records,
    position: int,
    open_ended: bool,
) -> tuple[float, int]:
    before, after = entries[position - 1], entries[position]
    job, first, last = ask.job, ask.first, ask.last
    free = before.end + problem.walk[before.destination, first.origin]
    until = worker.end if open_ended else after.start - problem.walk[last.destination, after.origin]
    earliest = ask.earliest if job.close + first.start_floor >= free else max(ask.earliest, free - first.start_offset)
    latest = min(ask.latest, until - last.end_offset)
    if earliest > latest or job.close + last.end_floor > until or step_start(first, job, earliest) > after.start:
        return NO_FIT, 0
    start = _last_as_cheap(ask, earliest, latest)
    if last.end_floor == UNTIED and earliest < start:
        start = min(max(_roomiest_start(problem, bench, ask, before, after, free, until), earliest), start)
    if open_ended and carries_on(entries, position):
        return NO_FIT, 0
    if open_ended:
        start = max(earliest, min(start, after.start - first.start_offset))
        return _head_price(problem, bench.weights[0], ask, entries, position, start), start
    best, best_start = _spot_price(problem, bench.weights[0], ask, worker, route, entries, position, start), start
    if position == route.break_gap and route.spare_break_cost > route.break_cost and earliest < latest:
        # After a break taken here, after one taken back there, and before one.
        rested = max(free, worker.break_from) + worker.break_minutes - first.start_offset
        place = before.destination if worker.break_place == NONE else worker.break_place
        walked = max(before.end, worker.break_from) + worker.break_minutes - first.start_offset
        walked += problem.walk[place, first.origin]
        ahead = min(until - worker.break_minutes, worker.break_to) - last.end_offset
        for other in (earliest, rested, walked, ahead, latest):
            if earliest <= other <= latest and other != start:
                price = _spot_price(problem, bench.weights[0], ask, worker, route, entries, position, other)
                if price < best:
                    best, best_start = price, other
    return best, best_start


@inline
def _roomiest_start(
    problem: Problem, bench: Bench, ask: Ask, before: Record, after: Record, free: int, until: int
) -> int:
    """For a run of fixed length: just clear of one neighbour, or midway where the gap is too small for that."""
    wanted = problem.prices[0].slack
    early = free - ask.first.start_offset + (wanted if before.job != NONE else 0)
    late = until - ask.last.end_offset - (wanted if after.job != NONE else 0)
    if early > late and before.job != NONE and after.job != NONE:
        return (early + late + below(bench.habits[0], 2)) // 2
    return early if after.job == NONE or (before.job != NONE and chance(bench.habits[0]) < 0.5) else late


@inline
def _head_price(problem: Problem, weights: Record, ask: Ask, entries: Records, position: int, start: int) -> float:
    """The price of the run itself and of getting to it."""
    before = entries[position - 1]
    begins, ends = step_start(ask.first, ask.job, start), step_end(ask.last, ask.job, start)
    walk = problem.walk[before.destination, ask.first.origin]
    price = weights.cost * _own_cost(problem, ask, start) + weights.effort * (walk + ends - begins)
    if before.job != NONE and not (before.end == begins and on_trip(entries, position - 1, -1, ask.run.job)):
        price += weights.tightness * tightness(begins - before.end - walk, problem.prices[0].slack)
    return price


@inline
def _spot_price(
    problem: Problem,
    weights: Record,
    ask: Ask,
    worker: Record,
    route: Record,
    entries: Records,
    position: int,
    start: int,
) -> float:
    before, after, walk = entries[position - 1], entries[position], problem.walk
    begins, ends = step_start(ask.first, ask.job, start), step_end(ask.last, ask.job, start)
    wanted_in = problem.prices[0].slack if before.job != NONE else 0
    wanted_out = problem.prices[0].slack if after.job != NONE else 0
    onward, direct = walk[ask.last.destination, after.origin], walk[before.destination, after.origin]
    tight = -tightness(max(after.start - before.end - direct, 0), min(wanted_in, wanted_out))
    if not (after.start == ends and on_trip(entries, position, 1, ask.run.job)):
        tight += tightness(after.start - ends - onward, wanted_out)
    if position == route.break_gap:
        cost = min(
            route.spare_break_cost,
            break_cost(walk, worker, before.end, before.destination, begins, ask.first.origin, wanted_in),
            break_cost(walk, worker, ends, ask.last.destination, after.start, after.origin, wanted_out),
        )
        if cost == NEVER:
            return NO_FIT
        tight += cost - route.break_cost
    price = _head_price(problem, weights, ask, entries, position, start)
    return price + weights.tightness * tight + weights.effort * (onward - direct)


@kernel
def _shared_spot(
    problem: Problem, weights: Record, ask: Ask, worker: Record, entries: Records, position: int
) -> tuple[float, int]:
    """Joining the trips from `position` on, if they match the run leg for leg and have room."""
    job = ask.job
    start = entries[position].start - ask.first.start_offset
    if entries[position].start == job.close + ask.first.start_floor:
        start = _last_as_cheap(ask, ask.earliest, min(start, ask.latest))
    if not ask.earliest <= start <= ask.latest:
        return NO_FIT, 0
    for index in range(ask.run.first, ask.run.last + 1):
        step, trip = problem.steps[index], entries[position]
        begins, ends = step_start(step, job, start), step_end(step, job, start)
        if begins == ends:
            continue
        if (trip.start, trip.end, trip.origin, trip.destination) != (begins, ends, step.origin, step.destination):
            return NO_FIT, 0
        load = job.size
        while entries[position].job != NONE and entries[position].start == begins:
            load += entries[position].size if entries[position].job != ask.run.job else NEVER
            position += 1
        if load > worker.capacity:
            return NO_FIT, 0
    return weights.cost * _own_cost(problem, ask, start), start
