"""Pricing: each shift's best route is a longest path through the tasks it could do, in order of time."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.solvers.compiling.decorators import entry, inline, kernel

Records = NDArray[Any]
Reals = NDArray[np.float64]
Numbers = NDArray[np.int32]

# A pair's status: whether its shift must not, may or must do its task.
FORBIDDEN, FREE, FORCED = 0, 1, 2
NONE = -1
NO_ROUTE = -1e30
# The price that keeps every later route away from a task that has its crew.
_CREWED = -1e9
# A crew once begun is worth finishing.
_BEGUN_CREW_FACTOR = 2

# The volume method, after Barahona and Anbil. Its step grows after a better bound, and shrinks after some rounds
# with none. It aims at the best plan's value, but at least a small share below the bound.
_FIRST_STEP_FACTOR, _LARGEST_STEP_FACTOR = 0.2, 2.0
_STEP_GROWTH, _STEP_SHRINKAGE, _ROUNDS_TO_SHRINK = 1.1, 0.66, 8
_LEAST_GAP_SHARE = 0.002
# The newest subgradient's share in the direction.
_NEWEST_SHARE = 0.1
_LEAST_NORM = 1e-9

# A shift's pairs lie from `first` up to `last`.
SHIFT = np.dtype(
    [(name, np.int32) for name in ["first", "last", "base", "start", "end", "break_minutes", "break_from", "break_to"]],
    align=True,
)
# A task that a shift could do. The longest paths that end in it, before the break and after, are kept here,
# each with its link: 2 × the pair before it, plus 1 if the break had been taken by then.
PAIR = np.dtype(
    [(name, np.int32) for name in ("task", "node", "start", "end", "link_before_break", "link_after_break")]
    + [("before_break", np.float64), ("after_break", np.float64)],
    align=True,
)


class Tasks(NamedTuple):
    """A day of tasks as pricing reads it. `benefit` and `crew` are by task."""

    shifts: Records
    pairs: Records
    walk: Numbers
    benefit: Reals
    crew: Reals
    # Whether any task can be left out of a route. If so, one that earns nothing need not be looked at.
    droppable: bool
    # Scratch: the pairs of one shift that are worth looking at.
    candidates: Numbers


@inline
def _break_fits(shift: Any, free: int, until: int, walk: int) -> bool:
    before_walk, after_walk = max(free, shift.break_from), max(free + walk, shift.break_from)
    fits_before = before_walk <= shift.break_to and before_walk + shift.break_minutes + walk <= until
    return fits_before or (after_walk <= shift.break_to and after_walk + shift.break_minutes <= until)


@kernel
def best_route(tasks: Tasks, index: int, status: NDArray[np.int8], prices: Reals, route: Numbers) -> float:
    """Write the pairs of a shift's highest-priced route, last first and padded with NONE, and return its price."""
    shift = tasks.shifts[index]
    # No path may pass over a forced task, so links reach back only to the last of those.
    count, oldest, may_start = 0, 0, True
    for number in range(shift.first, shift.last):
        pair = tasks.pairs[number]
        if status[number] == FORBIDDEN or (status[number] == FREE and tasks.droppable and prices[pair.task] <= 0):
            continue
        before_break, after_break = _longest_paths_to(tasks, shift, pair, oldest, count, may_start)
        pair.before_break = before_break + prices[pair.task] if before_break > NO_ROUTE else NO_ROUTE
        pair.after_break = after_break + prices[pair.task] if after_break > NO_ROUTE else NO_ROUTE
        if status[number] == FORCED:
            oldest, may_start = count, False
        tasks.candidates[count] = number
        count += 1
    best, link = _best_ending(tasks, shift, oldest, count, may_start)
    _trace_back(tasks.pairs, link, route)
    return best


@inline
def _paths_from_base(tasks: Tasks, shift: Any, pair: Any, may_start: bool) -> tuple[float, float]:
    """For a pair as the shift's first, with the break still to take and with it taken: 0 if possible, else NO_ROUTE."""
    walk = tasks.walk[shift.base, pair.node]
    if not may_start or shift.start + walk > pair.start:
        return NO_ROUTE, NO_ROUTE
    if shift.break_minutes <= 0:
        return NO_ROUTE, 0.0
    return 0.0, 0.0 if _break_fits(shift, shift.start, pair.start, walk) else NO_ROUTE


@inline
def _longest_paths_to(
    tasks: Tasks, shift: Any, pair: Any, oldest: int, count: int, may_start: bool
) -> tuple[float, float]:
    """The dearest ways to reach a pair, with the break still to take and with it taken. The pair gets their links."""
    before_break, after_break = _paths_from_base(tasks, shift, pair, may_start)
    link_before_break = link_after_break = NONE
    for earlier in range(oldest, count):
        number = tasks.candidates[earlier]
        before = tasks.pairs[number]
        if before.after_break <= after_break and before.before_break <= min(before_break, after_break):
            continue
        walk = tasks.walk[before.node, pair.node]
        if before.end + walk > pair.start:
            continue
        if before.after_break > after_break:
            after_break, link_after_break = before.after_break, 2 * number + 1
        if before.before_break > before_break:
            before_break, link_before_break = before.before_break, 2 * number
        if before.before_break > after_break and _break_fits(shift, before.end, pair.start, walk):
            after_break, link_after_break = before.before_break, 2 * number
    pair.link_before_break, pair.link_after_break = link_before_break, link_after_break
    return before_break, after_break


@inline
def _best_ending(tasks: Tasks, shift: Any, oldest: int, count: int, may_be_empty: bool) -> tuple[float, int]:
    """The price of the dearest path that takes its break by the shift's end, and the link to its last pair."""
    best, link = 0.0 if may_be_empty else NO_ROUTE, NONE
    for last in range(oldest, count):
        number = tasks.candidates[last]
        pair = tasks.pairs[number]
        if pair.after_break > best:
            best, link = pair.after_break, 2 * number + 1
        if pair.before_break > best and _break_fits(shift, pair.end, shift.end, 0):
            best, link = pair.before_break, 2 * number
    return best, link


@inline
def _trace_back(pairs: Records, link: int, route: Numbers) -> None:
    route[:] = NONE
    length = 0
    while link != NONE:
        route[length] = link // 2
        link = pairs[link // 2].link_after_break if link % 2 else pairs[link // 2].link_before_break
        length += 1


@entry
def price_all(tasks: Tasks, status: NDArray[np.int8], prices: Reals, routes: Numbers, values: Reals) -> None:
    """Fill in each shift's dearest route and its price."""
    for index in range(len(tasks.shifts)):
        values[index] = best_route(tasks, index, status, prices, routes[index])


@entry
def volume_method(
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
    prices, subgradient, direction = scratch[0], scratch[1], scratch[2]
    bound, step_factor, stalled = np.inf, _FIRST_STEP_FACTOR, 0
    for turn in range(rounds):
        step, newest_share = 0.0, 1.0
        if turn:
            step = step_factor * max(bound - target, _LEAST_GAP_SHARE * bound) / _squared_norm(direction, best_prices)
            newest_share = _NEWEST_SHARE
        for task in range(len(prices)):
            prices[task] = min(max(best_prices[task] - step * direction[task], 0.0), tasks.benefit[task])
        value = _lagrangian_bound(tasks, status, prices, seen[turn % len(seen)], subgradient)
        _turn_towards(tasks, prices, subgradient, newest_share, direction)
        stalled += 1
        if value < bound:
            bound, stalled, step_factor = value, 0, min(step_factor * _STEP_GROWTH, _LARGEST_STEP_FACTOR)
            for task in range(len(prices)):
                best_prices[task] = prices[task]
        elif stalled % _ROUNDS_TO_SHRINK == 0:
            step_factor *= _STEP_SHRINKAGE
    return bound


@inline
def _squared_norm(direction: Reals, prices: Reals) -> float:
    """Of the direction, leaving out the tasks whose price it would only push below zero."""
    norm = _LEAST_NORM
    for task in range(len(prices)):
        if prices[task] > 0 or direction[task] < 0:
            norm += direction[task] ** 2
    return norm


@inline
def _lagrangian_bound(
    tasks: Tasks, status: NDArray[np.int8], prices: Reals, routes: Numbers, subgradient: Reals
) -> float:
    """The bound at some prices. Fills in each shift's best route, and each task's workers less its crew."""
    value = 0.0
    for task in range(len(prices)):
        worth = tasks.benefit[task] - tasks.crew[task] * prices[task]
        value += max(worth, 0.0)
        subgradient[task] = -tasks.crew[task] if worth >= 0 else 0.0
    for index in range(len(tasks.shifts)):
        value += best_route(tasks, index, status, prices, routes[index])
        for number in routes[index]:
            if number == NONE:
                break
            subgradient[tasks.pairs[number].task] += 1
    return value


@inline
def _turn_towards(tasks: Tasks, prices: Reals, subgradient: Reals, share: float, direction: Reals) -> None:
    """Blend a subgradient into the direction, but for the tasks whose price can rise no further."""
    for task in range(len(prices)):
        at_ceiling = subgradient[task] < 0 and prices[task] >= tasks.benefit[task]
        direction[task] += share * ((0.0 if at_ceiling else subgradient[task]) - direction[task])


@entry
def greedy_routes(
    tasks: Tasks, status: NDArray[np.int8], prices: Reals, open_seats: Reals, routes: Numbers, order: Numbers
) -> None:
    """Shift by shift, the highest-priced route through the tasks that still lack someone. It overwrites `prices`."""
    for index in order:
        best_route(tasks, index, status, prices, routes[index])
        for number in routes[index]:
            if number == NONE:
                break
            task = tasks.pairs[number].task
            open_seats[task] -= 1
            prices[task] = _BEGUN_CREW_FACTOR * prices[task] if open_seats[task] > 0 else _CREWED
