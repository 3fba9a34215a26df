"""Annealing over who is served, by which lounge, when and by whom, after van Twist (2015)."""

from concurrent.futures import ThreadPoolExecutor
from enum import Enum, auto

import numpy as np

from planner.model.plan import Plan
from planner.solvers.search.chain import Chain, Climate
from planner.solvers.search.encoding import score_of
from planner.solvers.search.insertion import FIRST_PLAN, FirstPlan
from planner.solvers.search.kernel.arrays import NONE, THOUSANDTHS, Problem, Schedule
from planner.solvers.solver import Solution, Stop, Stopwatch, Watcher
from planner.work.work import Work

CHAINS = 2
_ROUNDS = 40
_ITERATIONS_PER_CALL = 200
# Left to itself, the search ends after this many iterations for each job: by then it has stopped improving.
_ITERATIONS_PER_JOB = 4000
# The share of the run that goes to cost, while cost can still fall. The rest goes to tightness.
_COST_SHARE = 0.88
_SERVING_SHARE = 0.7
_SERVING_PATIENCE = 0.08
# Time kept back for turning the schedule into a plan.
_SECONDS_PER_JOB_TO_FINISH = 2e-5


def search(work: Work, stop: Stop, seed: int, start: Plan, watcher: Watcher) -> Solution:
    first = FirstPlan(work, Stopwatch(stop), seed, start)
    watcher(first.progress(first.chain.best, first.watch.fraction))
    annealing = _Annealing(first)
    with ThreadPoolExecutor(CHAINS, thread_name_prefix="search") as pool:
        for number in range(1, _ROUNDS + 1):
            if annealing.finished():
                break
            annealing.run_round(pool, number / _ROUNDS)
            watcher(first.progress(annealing.best(), number / _ROUNDS))
    return first.solution(annealing.polished(), "search")


class _Aim(Enum):
    SERVING = auto()
    COST = auto()
    TIGHTNESS = auto()


class _Annealing:
    """Two chains that cool together. After each round the one behind takes up the other's schedule."""

    def __init__(self, first: FirstPlan) -> None:
        self._first = first
        problem, watch = first.encoding.problem, first.watch
        self._chains = [first.chain]
        self._chains += [Chain(problem, first.chain.best, seed) for seed in first.seeds.spawn(CHAINS - 1)]
        for chain in self._chains:
            chain.advance(FIRST_PLAN)
        self._done = [0] * CHAINS
        self._counted = watch.stop.iterations is not None
        movable = int(np.count_nonzero(problem.jobs["options"]))
        self._iterations = watch.stop.iterations if watch.stop.iterations is not None else _ITERATIONS_PER_JOB * movable
        self._began = watch.seconds
        self._seconds = watch.left - _SECONDS_PER_JOB_TO_FINISH * len(problem.jobs)
        self._cost_scale = _cost_scale(problem)
        self._minute_price = max(int(problem.jobs["wait_price"].max(initial=0)) / THOUSANDTHS, 1.0)
        self._aim, self._aim_began = _Aim.SERVING, 0.0
        self._fewest_unserved, self._last_served = score_of(self.best()).unserved, 0.0

    def best(self) -> Schedule:
        return min((chain.best for chain in self._chains), key=score_of)

    def finished(self) -> bool:
        proved = score_of(self.best()) <= self._first.bound.score
        return proved or self._first.watch.over or self._seconds <= 0 or not self._iterations

    def run_round(self, pool: ThreadPoolExecutor, until: float) -> None:
        self._choose_aim(until - 1 / _ROUNDS)
        for running in [pool.submit(self._run_chain, index, until) for index in range(CHAINS)]:
            running.result()
        climate = self._climate(until)
        leader = min(self._chains, key=lambda chain: chain.weight(climate))
        for chain in self._chains:
            if chain is not leader:
                chain.carry_on_from(leader.kept)

    def polished(self) -> Schedule:
        """The best schedule, with one more try at each job that it leaves undone."""
        chain = self._chains[0]
        chain.carry_on_from(self.best())
        chain.advance(FIRST_PLAN, insert=self._first.order[self.best().jobs["option"][self._first.order] == NONE])
        return chain.best

    def _run_chain(self, index: int, until: float) -> None:
        chain = self._chains[index]
        while (fraction := self._fraction(index)) < until and not self._first.watch.over:
            chain.advance(self._climate(fraction), _ITERATIONS_PER_CALL)
            self._done[index] += _ITERATIONS_PER_CALL
            # A counted run ignores the other chain's luck until the round ends, so that it can be repeated.
            best = chain.best if self._counted else self.best()
            if score_of(best) <= self._first.bound.score:
                return

    def _fraction(self, index: int) -> float:
        return max(self._done[index] / self._iterations, (self._first.watch.seconds - self._began) / self._seconds)

    def _choose_aim(self, now: float) -> None:
        """Work on the first part of the score that can still fall, until it stalls or its time is up."""
        best, bound = score_of(self.best()), self._first.bound.score
        if best.unserved < self._fewest_unserved:
            self._fewest_unserved, self._last_served = best.unserved, now
        aim = self._aim
        stalled = now - self._last_served > _SERVING_PATIENCE or now > _SERVING_SHARE
        if aim is _Aim.SERVING and (best.unserved <= bound.unserved or stalled):
            aim = _Aim.COST
        if aim is _Aim.COST and (best.cost <= bound.cost or now > _COST_SHARE - 1e-9):
            aim = _Aim.TIGHTNESS
        if aim is not self._aim:
            self._aim, self._aim_began = aim, now
            for chain in self._chains:
                chain.carry_on_from(self.best())

    def _climate(self, fraction: float) -> Climate:
        ends = {_Aim.SERVING: _SERVING_SHARE, _Aim.COST: _COST_SHARE, _Aim.TIGHTNESS: 1.0}[self._aim]
        done, scale = (fraction - self._aim_began) / (ends - self._aim_began), self._cost_scale
        if self._aim is _Aim.SERVING:
            temperature = _cooling(6, 2, done)
            return Climate(0.1 / scale, 0.0, 1.0, temperature)
        if self._aim is _Aim.COST:
            # Where tasks set the scale, staff time must stay small beside the benefit of a minute's work.
            minute = min(scale, self._minute_price)
            effort, temperature = _cooling(0.2, 0.05, done), _cooling(3, 0.15, done)
            return Climate(1.0, minute * 0.0001, minute * effort, scale * temperature)
        effort, temperature = _cooling(1, 0.05, done), _cooling(30, 1, done)
        return Climate(1e9, 1.0, effort, temperature, on_cost=False)


def _cooling(first: float, last: float, done: float) -> float:
    return first * (last / first) ** min(max(done, 0.0), 1.0)


def _cost_scale(problem: Problem) -> float:
    """The cost of a small step for the worse: a minute's wait, or a little of a task's benefit."""
    jobs = problem.jobs[problem.jobs["options"] > 0]
    waiting = np.maximum(jobs["wait_price"], problem.prices["late"][0] / 30)
    steps = np.where(jobs["weight"] > 0, waiting, jobs["benefit"] / 30) / THOUSANDTHS
    return max(float(steps.mean()), 0.01) if len(steps) else 1.0
