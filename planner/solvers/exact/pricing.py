"""Pricing: each shift's best route is a longest path through the tasks it could do, in order of time."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.solvers.compiling.decorators import entry, inline, kernel

Records = NDArray[Any]
Reals = NDArray[np.float64]
Numbers = NDArray[np.int32]

FORBIDDEN, FREE, FORCED = 0, 1, 2
NONE = -1
NO_ROUTE = -1e30

SHIFT = np.dtype(
    [(name, np.int32) for name in ["first", "last", "base", "start", "end", "break_minutes", "break_from", "break_to"]],
    align=True,
)
# A task that a shift could do. The longest paths that end in it, before the break and after, are kept here.
PAIR = np.dtype(
    [(name, np.int32) for name in ("task", "node", "start", "end", "from_unrested", "from_rested")]
    + [("unrested", np.float64), ("rested", np.float64)],
    align=True,
)


class Tasks(NamedTuple):
    shifts: Records
    pairs: Records
    walk: Numbers
    benefit: Reals
    crew: Reals
    # Whether any task can be left out of a route. If so, one that earns nothing need not be looked at.
    droppable: bool
    # Scratch: the pairs of one shift that are worth looking at.
    live: Numbers


@inline
def _break_fits(shift: Any, free: int, until: int, walk: int) -> bool:
    before_walk, after_walk = max(free, shift.break_from), max(free + walk, shift.break_from)
    fits_before = before_walk <= shift.break_to and before_walk + shift.break_minutes + walk <= until
    return fits_before or (after_walk <= shift.break_to and after_walk + shift.break_minutes <= until)


@kernel
def best_route(tasks: Tasks, index: int, status: NDArray[np.int8], prices: Reals, route: Numbers) -> float:
    """Write the pairs of a shift's dearest route, ended by NONE, and return its price.

    A link is kept as 2 × the pair before it, plus 1 if the break had been taken by then.
    """
    shift, pairs, live = tasks.shifts[index], tasks.pairs, tasks.live
    rests = shift.break_minutes > 0
    # No path may pass over a forced task, so links reach back only to the last of those.
    count, oldest, may_start = 0, 0, True
    for number in range(shift.first, shift.last):
        pair = pairs[number]
        if status[number] == FORBIDDEN or (status[number] == FREE and tasks.droppable and prices[pair.task] <= 0):
            continue
        unrested, rested, from_unrested, from_rested = NO_ROUTE, NO_ROUTE, NONE, NONE
        walk = tasks.walk[shift.base, pair.node]
        if may_start and shift.start + walk <= pair.start:
            unrested = 0.0 if rests else NO_ROUTE
            rested = 0.0 if not rests or _break_fits(shift, shift.start, pair.start, walk) else NO_ROUTE
        for earlier in range(oldest, count):
            before = pairs[live[earlier]]
            if before.rested <= rested and before.unrested <= min(unrested, rested):
                continue
            walk = tasks.walk[before.node, pair.node]
            if before.end + walk > pair.start:
                continue
            if before.rested > rested:
                rested, from_rested = before.rested, 2 * live[earlier] + 1
            if before.unrested > unrested:
                unrested, from_unrested = before.unrested, 2 * live[earlier]
            if before.unrested > rested and _break_fits(shift, before.end, pair.start, walk):
                rested, from_rested = before.unrested, 2 * live[earlier]
        pair.unrested = unrested + prices[pair.task] if unrested > NO_ROUTE else NO_ROUTE
        pair.rested = rested + prices[pair.task] if rested > NO_ROUTE else NO_ROUTE
        pair.from_unrested, pair.from_rested = from_unrested, from_rested
        if status[number] == FORCED:
            oldest, may_start = count, False
        live[count] = number
        count += 1
    best, link = 0.0 if may_start else NO_ROUTE, NONE
    for last in range(oldest, count):
        pair = pairs[live[last]]
        if pair.rested > best:
            best, link = pair.rested, 2 * live[last] + 1
        if pair.unrested > best and _break_fits(shift, pair.end, shift.end, 0):
            best, link = pair.unrested, 2 * live[last]
    route[:] = NONE
    length = 0
    while link != NONE:
        route[length] = link // 2
        link = pairs[link // 2].from_rested if link % 2 else pairs[link // 2].from_unrested
        length += 1
    return best


@entry
def price_all(tasks: Tasks, status: NDArray[np.int8], prices: Reals, routes: Numbers, values: Reals) -> None:
    for index in range(len(tasks.shifts)):
        values[index] = best_route(tasks, index, status, prices, routes[index])


@entry
def warm_prices(
    tasks: Tasks,
    status: NDArray[np.int8],
    best_prices: Reals,
    scratch: Reals,
    seen: Numbers,
    target: float,
    rounds: int,
) -> float:
    """Move prices near the master's optimal ones by the volume method, and return the best bound met.

    `seen` gets the routes of the last rounds: they make a master that is nearly complete from the start.
    """
    prices, use, average = scratch[0], scratch[1], scratch[2]
    bound, boldness, stalled = np.inf, 0.2, 0
    prices[:] = 0.0
    for turn in range(rounds):
        norm = 1e-9
        for task in range(len(prices) if turn else 0):
            norm += average[task] ** 2 if best_prices[task] > 0 or average[task] < 0 else 0.0
        step = boldness * max(bound - target, 0.002 * bound) / norm if turn else 0.0
        value = 0.0
        for task in range(len(prices)):
            prices[task] = min(max(best_prices[task] - step * average[task], 0.0), tasks.benefit[task])
            worth = tasks.benefit[task] - tasks.crew[task] * prices[task]
            value += max(worth, 0.0)
            use[task] = -tasks.crew[task] if worth >= 0 else 0.0
        for index in range(len(tasks.shifts)):
            route = seen[turn % len(seen), index]
            value += best_route(tasks, index, status, prices, route)
            for number in route:
                if number == NONE:
                    break
                use[tasks.pairs[number].task] += 1
        for task in range(len(prices)):
            at_ceiling = use[task] < 0 and prices[task] >= tasks.benefit[task]
            average[task] += (0.1 if turn else 1.0) * ((0.0 if at_ceiling else use[task]) - average[task])
        stalled += 1
        if value < bound:
            bound, stalled, boldness = value, 0, min(boldness * 1.1, 2.0)
            for task in range(len(prices)):
                best_prices[task] = prices[task]
        elif stalled % 8 == 0:
            boldness *= 0.66
    return bound


@entry
def greedy_routes(
    tasks: Tasks, status: NDArray[np.int8], prices: Reals, open_seats: Reals, routes: Numbers, order: Numbers
) -> None:
    """Shift by shift, the dearest route through the tasks that still lack someone. It spends `prices`."""
    for index in order:
        best_route(tasks, index, status, prices, routes[index])
        for number in routes[index]:
            if number == NONE:
                break
            task = tasks.pairs[number].task
            open_seats[task] -= 1
            # A crew once begun is worth finishing.
            prices[task] = 2 * prices[task] if open_seats[task] > 0 else -1e9
