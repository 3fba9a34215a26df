"""The master problem in HiGHS: choose a route for each shift so that the most benefit is covered."""

from typing import NamedTuple

import highspy
import numpy as np

from planner.solvers.exact.instance import Instance
from planner.solvers.exact.pricing import FORBIDDEN, FORCED, NO_ROUTE, NONE, Numbers, Reals, price_all
from planner.solvers.solver import Stopwatch

TOLERANCE = 1e-6
_PRIMAL_SIMPLEX, _DUAL_SIMPLEX = 4, 1
# Dual smoothing: the share of the best prices so far in those used for pricing, as the master's own jump about.
_SMOOTHING = 0.6
# The limits on the time that HiGHS is given for one solve.
_LEAST_SECONDS, _MOST_SECONDS = 0.01, 1e6


class Node(NamedTuple):
    """What branching has settled: each pair's status, and the least and most of each task to do."""

    status: np.ndarray
    least: Reals
    most: Reals


class Relaxation(NamedTuple):
    """`bound` holds for the node. Unless it was cut off, `use` is the share of each pair in the optimum."""

    bound: float
    use: Reals | None = None
    done: Reals | None = None
    routes: Numbers | None = None


class Master:
    """Rows: each task's crew, then each shift. Columns: each task done, an artificial one for each row, then routes."""

    def __init__(self, instance: Instance, watch: Stopwatch, prices: Reals) -> None:
        self._instance, self._watch, self.prices = instance, watch, prices
        tasks = instance.tasks
        self._task_count, self._shift_count = len(tasks.crew), len(tasks.shifts)
        rows = self._task_count + self._shift_count
        self._first_route = self._task_count + rows
        self._routes = np.zeros((0, instance.longest_route), np.int32)
        self._shifts = np.zeros(0, np.int64)
        self._allowed = np.zeros(0, bool)
        self._known: set[bytes] = set()
        self._highs = highs = highspy.Highs()
        for option, value in {"output_flag": False, "presolve": "off", "simplex_scale_strategy": 0}.items():
            highs.setOptionValue(option, value)
        highs.HandleUserInterrupt = True
        highs.cbSimplexInterrupt += lambda event: event.interrupt(watch.stop.requested.is_set())
        upper = np.full(self._task_count, highspy.kHighsInf if tasks.droppable else 0.0)
        upper[-1] = highspy.kHighsInf
        nothing = np.zeros(0, np.int32)
        lower = np.r_[np.zeros(self._task_count), np.ones(self._shift_count)]
        highs.addRows(rows, lower, np.r_[upper, np.ones(self._shift_count)], 0, nothing, nothing, np.zeros(0))
        self._add_single_entries(-tasks.benefit, np.ones(self._task_count), -tasks.crew)
        # An artificial column keeps every node feasible, at a price that no real plan would pay.
        self._add_single_entries(
            np.full(rows, 2 * tasks.benefit.sum() + 1), np.full(rows, highspy.kHighsInf), np.ones(rows)
        )

    def _add_single_entries(self, costs: Reals, upper: Reals, values: Reals) -> None:
        places = np.arange(len(costs), dtype=np.int32)
        self._highs.addCols(len(costs), costs, np.zeros(len(costs)), upper, len(costs), places, places, values)

    def add_routes(self, routes: Numbers, shifts: np.ndarray) -> int:
        """Add a column for each route of the given shifts that has none yet. Returns how many were new."""
        new = []
        for position, (shift, route) in enumerate(zip(shifts.tolist(), routes, strict=True)):
            if (key := shift.to_bytes(4) + route.tobytes()) not in self._known:
                self._known.add(key)
                new.append(position)
        routes, shifts = routes[new], shifts[new]
        rows = np.c_[self._instance.task_of[routes], self._task_count + shifts]
        used = np.c_[routes != NONE, np.ones(len(new), bool)]
        starts = np.r_[0, used.sum(axis=1).cumsum()[:-1]].astype(np.int32)
        if new:
            zeros, entries = np.zeros(len(new)), int(used.sum())
            self._highs.addCols(
                len(new),
                zeros,
                zeros,
                zeros + highspy.kHighsInf,
                entries,
                starts,
                rows[used].astype(np.int32),
                np.ones(entries),
            )
            self._routes, self._shifts = np.r_[self._routes, routes], np.r_[self._shifts, shifts]
            self._allowed = np.r_[self._allowed, np.ones(len(new), bool)]
        return len(new)

    def _restrict(self, node: Node) -> None:
        """Bound the columns so that only what a node allows can be used."""
        status = node.status[self._routes]
        forced = np.bincount(self._instance.shift_of, node.status[:-1] == FORCED, self._shift_count)
        allowed = (status != FORBIDDEN).all(axis=1) & ((status == FORCED).sum(axis=1) == forced[self._shifts])
        changed, self._allowed = np.flatnonzero(allowed != self._allowed), allowed
        columns = np.r_[np.arange(self._task_count), self._first_route + changed].astype(np.int32)
        upper = np.r_[node.most, np.where(allowed[changed], highspy.kHighsInf, 0.0)]
        self._highs.changeColsBounds(len(columns), columns, np.r_[node.least, np.zeros(len(changed))], upper)

    def relax(self, node: Node, bound: float, incumbent: float) -> Relaxation | None:
        """Generate routes until the node's bound is settled, or is too low to matter. None if out of time."""
        self._restrict(node)
        granularity, strategy, centre = self._instance.granularity, _DUAL_SIMPLEX, (np.inf, self.prices)
        while True:
            self._highs.setOptionValue("simplex_strategy", strategy)
            seconds = max(min(self._watch.left, _MOST_SECONDS), _LEAST_SECONDS)
            self._highs.setOptionValue("time_limit", self._highs.getRunTime() + seconds)
            self._highs.run()
            if self._watch.over or self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return None
            solution, reached = self._highs.getSolution(), -self._highs.getObjectiveValue()
            duals, strategy, added = np.array(solution.row_dual), _PRIMAL_SIMPLEX, 0
            for smoothing in (_SMOOTHING, 0.0):
                prices = smoothing * centre[1] + (1 - smoothing) * duals[: self._task_count]
                value, routes = self._price(node, prices)
                centre = min(centre, (value, prices), key=lambda pair: pair[0])
                bound = min(bound, np.floor(value / granularity + TOLERANCE) * granularity)
                if bound < incumbent + granularity / 2:
                    return Relaxation(bound)
                gains = (
                    np.where(routes == NONE, 0, duals[self._instance.task_of[routes]]).sum(axis=1)
                    + duals[self._task_count :]
                )
                better = np.flatnonzero(gains > TOLERANCE)
                if reached < bound - TOLERANCE and (added := self.add_routes(routes[better], better)):
                    break
            if not added:
                self.prices = centre[1]
                return self._read(np.array(solution.col_value), bound)

    def _price(self, node: Node, prices: Reals) -> tuple[float, Numbers]:
        """The Lagrangian bound at some prices, and each shift's best route."""
        tasks = self._instance.tasks
        routes, values = self._instance.blank_routes(), np.zeros(self._shift_count)
        prices = np.maximum(prices, 0) if tasks.droppable else prices
        price_all(tasks, node.status, prices, routes, values)
        worth = tasks.benefit - tasks.crew * prices
        value = np.where(worth > 0, node.most, node.least) @ worth + values.sum()
        return -1.0 if values.min(initial=0) <= NO_ROUTE else float(value), routes

    def _read(self, values: Reals, bound: float) -> Relaxation:
        """The master's solution by pair and by task, with each shift's most used route."""
        shares = values[self._first_route :]
        chosen = np.flatnonzero(shares > TOLERANCE)
        chosen = chosen[np.argsort(shares[chosen], kind="stable")]
        use = np.zeros(len(self._instance.task_of))
        np.add.at(use, self._routes[chosen], shares[chosen, None])
        heaviest = self._instance.blank_routes()
        heaviest[self._shifts[chosen]] = self._routes[chosen]
        return Relaxation(bound, use[:-1], values[: self._task_count], heaviest)
