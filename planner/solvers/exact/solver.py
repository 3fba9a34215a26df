"""The tree: dive for good plans, and branch best-first for the proof."""

import heapq
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from planner.model.plan import Plan
from planner.solvers.exact.instance import Instance
from planner.solvers.exact.master import TOLERANCE, Master, Node, Relaxation
from planner.solvers.exact.pricing import (
    FORBIDDEN,
    FORCED,
    FREE,
    Numbers,
    Reals,
    greedy_routes,
    price_all,
    volume_method,
)
from planner.solvers.solver import Progress, Solution, Stop, Stopwatch, Watcher, ignore
from planner.solvers.warm_start import only_pins, warm_start_from
from planner.verdict.check import check
from planner.verdict.score import COST_DECIMALS, Score
from planner.work.jobs import benefit
from planner.work.work import Work

# The rounds of the volume method, and how many of the last give the master its first routes.
_WARMING_ROUNDS, _ROUNDS_KEPT = 400, 40
# Each price starts midway between nothing and a seat's whole benefit.
_FIRST_PRICE_SHARE = 0.5
# A greedy plan adds this share of each benefit to its price, so that a task priced at nothing is still done.
_GREEDY_BENEFIT_SHARE = 0.01
# A dive settles at once every pair that the relaxation uses at least this much.
_DIVE_THRESHOLD = 0.75
_NODES_BETWEEN_DIVES = 30
# A limit in the search's iterations is kept too, so that such a solve ends and can be repeated.
_ITERATIONS_PER_NODE = 500
_SEARCH_ITERATIONS_PER_TASK = 300
# The share of the time left that the search gets, once the first dives have not closed the gap.
_SEARCH_TIME_SHARE = 0.3


def exact(work: Work, stop: Stop, seed: int, start: Plan, watcher: Watcher) -> Solution:
    """The method `exact`: the most benefit by branch and price, then the least tightness that the search finds."""
    watch = Stopwatch(stop)
    warm_start = warm_start_from(work, only_pins(start))
    tree = _Tree(Instance(work, warm_start), watch, seed, watcher)
    tree.solve()
    plan = tree.instance.plan(tree.routes)
    score = check(work, plan).score
    if score.tightness and not watch.over:
        plan, score = tree.searched(plan, 1.0)
    return Solution(plan, "exact", score, tree.score_at(tree.bound), watch.seconds, warm_start.notes)


class _Tree:
    """Branch and price. `routes` is the best plan so far, `best` its benefit, and `bound` the most there can be."""

    def __init__(self, instance: Instance, watch: Stopwatch, seed: int, watcher: Watcher) -> None:
        self.instance, self._watch, self._seed, self._watcher = instance, watch, seed, watcher
        self._rng = np.random.default_rng(seed % 2**64)
        tasks = instance.tasks
        most = (np.bincount(instance.task_of[:-1], minlength=len(tasks.crew)) >= tasks.crew).astype(float)
        self._root = Node(instance.status, np.zeros(len(most)), most)
        self.bound = float(tasks.benefit @ most)
        # The pins alone are a plan.
        self.routes = instance.blank_routes()
        price_all(
            tasks,
            np.where(instance.status == FORCED, FORCED, FORBIDDEN).astype(np.int8),
            tasks.benefit,
            self.routes,
            np.zeros(len(tasks.shifts)),
        )
        self.best = instance.value(self.routes)

    def score_at(self, value: float) -> Score:
        """The score of a plan with this much benefit, leaving tightness aside."""
        work = self.instance.work
        return Score(work.blocked_score[0], 0, round(sum(map(benefit, work.day.tasks)) - value, COST_DECIMALS), 0)

    @property
    def _has_gap(self) -> bool:
        return self.bound > self.best + self.instance.granularity / 2

    def _consider(self, routes: Numbers) -> None:
        if (value := self.instance.value(routes)) > self.best:
            self.best, self.routes = value, routes

    def _report(self) -> None:
        routes, watch = self.routes, self._watch
        plan = partial(self.instance.plan, routes)
        self._watcher(
            Progress(min(watch.fraction, 1), watch.seconds, self.score_at(self.best), plan, self.score_at(self.bound))
        )

    def _greedy(self, prices: Reals) -> None:
        tasks, routes = self.instance.tasks, self.instance.blank_routes()
        order = self._rng.permutation(len(tasks.shifts)).astype(np.int32)
        greedy_routes(
            tasks,
            self._root.status,
            (prices + _GREEDY_BENEFIT_SHARE * tasks.benefit) * self._root.most,
            tasks.crew.copy(),
            routes,
            order,
        )
        self._consider(routes)

    def searched(self, plan: Plan, share: float) -> tuple[Plan, Score]:
        """A plan as the search improves it in a share of the time left, and its score."""
        from planner.solvers.search.annealing import search

        iterations = _SEARCH_ITERATIONS_PER_TASK * len(self.instance.jobs)
        stop = replace(self._watch.stop, seconds=max(self._watch.left, 0) * share, iterations=iterations)
        found = search(self.instance.work, stop, self._seed, plan, ignore)
        return found.plan, found.score

    def solve(self) -> None:
        """Find first prices, and then branch until the gap closes or time is up."""
        instance, tasks = self.instance, self.instance.tasks
        self._greedy(tasks.benefit)
        prices, seen = tasks.benefit / tasks.crew * _FIRST_PRICE_SHARE, instance.blank_routes(_ROUNDS_KEPT)
        rounds = _WARMING_ROUNDS if self._has_gap and not self._watch.over else 1
        value = volume_method(tasks, self._root.status, prices, np.zeros((3, len(prices))), seen, self.best, rounds)
        if tasks.droppable:
            self.bound = min(
                self.bound, float(np.floor(value / instance.granularity + TOLERANCE) * instance.granularity)
            )
        self._greedy(prices)
        self._report()
        if not self._has_gap or self._watch.over:
            return
        master = Master(instance, self._watch, prices)
        for routes in (self.routes, *seen):
            master.add_routes(routes, np.arange(len(routes)))
        self._branch(master)

    def _branch(self, master: Master) -> None:
        numbers = count()
        # Best bound first; among equals the deepest, which reaches whole plans soonest.
        queue: list[tuple[float, int, Node]] = [(-self.bound, next(numbers), self._root)]
        for visited in count():
            self.bound = max(-queue[0][0], self.best) if queue else self.best
            if not self._has_gap or self._is_past_limit(visited):
                return
            self._report()
            bound, _, node = heapq.heappop(queue)
            relaxation = master.relax(node, -bound, self.best)
            if relaxation is None:
                return
            if relaxation.routes is None:
                continue
            self.bound = max(relaxation.bound, -queue[0][0] if queue else 0)
            self._consider(relaxation.routes)
            self._look_for_plans(master, node, relaxation, visited)
            for child in self._children(node, relaxation):
                heapq.heappush(queue, (-relaxation.bound, -next(numbers), child))

    def _is_past_limit(self, visited: int) -> bool:
        iterations = self._watch.stop.iterations
        return iterations is not None and visited > iterations // _ITERATIONS_PER_NODE

    def _look_for_plans(self, master: Master, node: Node, relaxation: Relaxation, visited: int) -> None:
        """Dive every so many nodes. After the second dive, give the search one try as well."""
        if visited % _NODES_BETWEEN_DIVES == 0:
            self._dive(master, node, relaxation)
        if visited == _NODES_BETWEEN_DIVES and self._has_gap:
            plan, _ = self.searched(self.instance.plan(self.routes), _SEARCH_TIME_SHARE)
            self._consider(self.instance.routes_of(plan))

    def _children(self, node: Node, relaxation: Relaxation) -> list[Node]:
        """On a task that is half done, else on a task that a shift half does. The likelier child comes last."""
        assert relaxation.use is not None and relaxation.done is not None
        fractionality = np.where(self.instance.tasks.benefit > 0, np.minimum(relaxation.done, 1 - relaxation.done), 0.0)
        if fractionality.max() > TOLERANCE:
            task = (fractionality * self.instance.tasks.benefit).argmax()
            most, least = node.most.copy(), node.least.copy()
            most[task], least[task] = 0.0, 1.0
            return [node._replace(most=most), node._replace(least=least)]
        fractionality = np.minimum(relaxation.use, 1 - relaxation.use)
        if fractionality.max(initial=0) <= TOLERANCE:
            return []
        without = node.status.copy()
        without[fractionality.argmax()] = FORBIDDEN
        return [node._replace(status=without), self._forcing(node, np.array([fractionality.argmax()]))]

    def _forcing(self, node: Node, pairs: np.ndarray) -> Node:
        """The node with some pairs forced. Once a task has its crew, it is forbidden to all others."""
        status, task_of = node.status.copy(), self.instance.task_of
        status[pairs] = FORCED
        crewed = np.bincount(task_of, status == FORCED, len(node.most)) >= self.instance.tasks.crew
        crewed[-1] = False
        status[(status == FREE) & crewed[task_of]] = FORBIDDEN
        return node._replace(status=status)

    def _dive(self, master: Master, node: Node, relaxation: Relaxation | None) -> None:
        """Force the most used pairs and solve again, until the plan is whole or cannot beat the best."""
        while relaxation and relaxation.use is not None and relaxation.routes is not None and self._has_gap:
            self._consider(relaxation.routes)
            use = np.where(relaxation.use < 1 - TOLERANCE, relaxation.use, 0.0)
            if use.max(initial=0) <= TOLERANCE or not self._has_gap:
                break
            ranked = np.argsort(-use, kind="stable")[: max(int((use >= _DIVE_THRESHOLD).sum()), 1)]
            # One pair for each task, so that no crew grows too large.
            node = self._forcing(node, ranked[np.unique(self.instance.task_of[ranked], return_index=True)[1]])
            relaxation = master.relax(node, relaxation.bound, self.best)
            self._report()
