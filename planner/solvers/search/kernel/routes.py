"""One worker's route: finding a position on it, changing it, and what its gaps cost."""

from planner.solvers.compiling.decorators import inline, kernel
from planner.solvers.search.kernel.arrays import (
    BOARD,
    NEVER,
    NONE,
    WAIT,
    Numbers,
    ProblemData,
    Record,
    Records,
    Schedule,
)
from planner.solvers.search.kernel.change_penalty import route_change_cost
from planner.solvers.search.kernel.changes import note_worker
from planner.solvers.search.kernel.idle import mark_idle


@inline
def tightness(slack: int, target_slack: int) -> int:
    """The square of the minutes by which a link's slack falls short of what is wanted."""
    short = max(target_slack - slack, 0)
    return short * short


@inline
def first_from(entries: Records, count: int, time: int) -> int:
    """The position of the first entry that starts at `time` or later; at most the shift's end."""
    position, size = 1, count - 1
    while size > 1:
        half = size // 2
        position += half if entries[position + half - 1].start < time else 0
        size -= half
    return position


@inline
def same_trip(before: Record, after: Record) -> bool:
    """Whether two neighbouring entries are one shared trip, with no gap between them."""
    return after.job != NONE and after.start == before.start


@inline
def boarding_flight(job: Record, step: Record) -> int:
    """The `flight` of a step's entry."""
    return job.flight if step.kind in (WAIT, BOARD) else 0


@inline
def is_too_full(problem: ProblemData, capacity: int, load: int, flight: int, heads: int) -> bool:
    """Whether a shared trip is more than a worker may have. Those who board one `flight` count by heads."""
    return load > capacity and (flight == 0 or heads > problem.prices[0].boards_at_once)


@inline
def on_trip(entries: Records, position: int, direction: int, job: int) -> bool:
    """Whether a job is on the trip at `position`, looking through its entries in one direction."""
    start = entries[position].start
    while entries[position].job != NONE and entries[position].start == start:
        if entries[position].job == job:
            return True
        position += direction
    return False


@inline
def keeps_passenger(entries: Records, position: int) -> bool:
    """Whether the trip that starts at `position` follows the last one with the same passenger."""
    start = entries[position].start
    if entries[position - 1].end != start:
        return False
    member = position
    while entries[member].job != NONE and entries[member].start == start:
        if on_trip(entries, position - 1, -1, entries[member].job):
            return True
        member += 1
    return False


@inline
def break_cost(walk: Numbers, worker: Record, free: int, place: int, until: int, onward: int, target_slack: int) -> int:
    """The tightness that the break adds to a gap, or NEVER. `target_slack` is 0 where the gap does not count."""
    if until - free < worker.break_minutes or free > worker.break_to or until < worker.break_from:
        return NEVER
    direct = walk[place, onward]
    there, back = 0, direct
    if worker.break_place != NONE:
        there, back = walk[place, worker.break_place], walk[worker.break_place, onward]
    elif max(free, worker.break_from) + worker.break_minutes + direct > until:
        there, back = direct, 0
    start = max(free + there, worker.break_from)
    if start > worker.break_to or start + worker.break_minutes + back > until:
        return NEVER
    slack = until - free - there - back - worker.break_minutes
    return tightness(slack, target_slack) - tightness(max(until - free - direct, 0), target_slack)


@inline
def gap_break_cost(problem: ProblemData, worker: Record, before: Record, after: Record) -> int:
    """The tightness that the break adds between two entries, or NEVER if it does not fit there."""
    target_slack = problem.prices[0].slack if before.job != NONE and after.job != NONE else 0
    return break_cost(problem.walk, worker, before.end, before.destination, after.start, after.origin, target_slack)


@kernel
def update_route(problem: ProblemData, schedule: Schedule, worker: int) -> None:
    """Work out a changed route's violations, tightness, effort and break, and bring the totals up to date."""
    route, entries = schedule.routes[worker], schedule.entries[worker]
    violations, tight, effort = _measure_links(problem, entries, route.count)
    gap, cost, second_cost = NONE, 0, NEVER
    if problem.workers[worker].break_minutes:
        gap, cost, second_cost = _best_break_gap(problem, problem.workers[worker], entries, route.count)
        if gap == NONE:
            violations, cost = violations + 1, 0
    totals, change_cost = schedule.totals[0], route_change_cost(problem, worker, entries, 1, route.count)
    totals.cost += change_cost - route.change_cost
    route.change_cost = change_cost
    totals.violations += violations - route.violations
    totals.tightness += tight + cost - route.tightness
    totals.effort += effort - route.effort
    unevenness = unevenness_of(problem.workers[worker], effort)
    totals.unevenness += unevenness - route.unevenness
    route.unevenness = unevenness
    route.violations, route.tightness, route.effort = violations, tight + cost, effort
    route.break_gap, route.break_cost, route.second_break_cost = gap, cost, second_cost
    mark_idle(schedule, problem.workers[worker], worker)
    note_worker(schedule, worker)


@inline
def unevenness_of(worker: Record, effort: int) -> int:
    """In thousandths. Over a team it is least when each is busy for the same share of their shift."""
    return 1000 * effort * effort // max(worker.end - worker.start, 1)


@inline
def _measure_links(problem: ProblemData, entries: Records, count: int) -> tuple[int, int, int]:
    """A route's violations, tightness and effort, leaving its break aside."""
    target_slack = problem.prices[0].slack
    violations = tight = effort = 0
    for position in range(1, count):
        before, after = entries[position - 1], entries[position]
        if same_trip(before, after):
            if (after.end, after.origin, after.destination) != (before.end, before.origin, before.destination):
                violations += 1
            continue
        walk = problem.walk[before.destination, after.origin]
        slack = after.start - before.end - walk
        # A listed time can be longer than a way round, so even taking a leg out can break a link.
        if slack < 0:
            violations += 1
        if after.job != NONE:
            effort += walk + after.end - after.start
            if before.job != NONE and slack < target_slack and not keeps_passenger(entries, position):
                tight += tightness(max(slack, 0), target_slack)
    return violations, tight, effort


@inline
def _best_break_gap(problem: ProblemData, worker: Record, entries: Records, count: int) -> tuple[int, int, int]:
    """The gap where the break costs least, or NONE; that cost; and the cost in the second best gap."""
    best_gap, best, second = NONE, NEVER, NEVER
    for position in range(1, count):
        before, after = entries[position - 1], entries[position]
        if same_trip(before, after):
            continue
        cost = gap_break_cost(problem, worker, before, after)
        if cost < best:
            best_gap, best, second = position, cost, best
        elif cost < second:
            second = cost
    return best_gap, best, second


@inline
def open_entry(schedule: Schedule, worker: int, start: int) -> Record:
    """Make room for a leg that starts then, and return the entry to fill in."""
    route, entries = schedule.routes[worker], schedule.entries[worker]
    position = first_from(entries, route.count, start)
    for later in range(route.count, position, -1):
        entries[later] = entries[later - 1]
    route.count += 1
    return entries[position]


@kernel
def remove_legs(problem: ProblemData, schedule: Schedule, worker: int, first_leg: int, last_leg: int) -> None:
    """Take the legs numbered from `first_leg` to `last_leg` off a worker's route."""
    route, entries = schedule.routes[worker], schedule.entries[worker]
    count = 1
    for position in range(1, route.count):
        if first_leg <= entries[position].leg <= last_leg:
            schedule.leg_workers[entries[position].leg] = NONE
        else:
            entries[count] = entries[position]
            count += 1
    route.count = count
    update_route(problem, schedule, worker)
