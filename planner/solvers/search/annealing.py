"""Annealing over who is served, by which lounge, when and by whom, after van Twist (2015)."""

from concurrent.futures import ThreadPoolExecutor
from enum import Enum, auto

import numpy as np

from planner.model.plan import Plan
from planner.solvers.search.encoding import score_of
from planner.solvers.search.insertion import FirstPlan
from planner.solvers.search.kernel import parameters
from planner.solvers.search.kernel.arrays import NONE, ProblemData, Schedule
from planner.solvers.search.kernel.parameters import CHAINS, FIRST_PLAN, ROUNDS, Parameters, Weights
from planner.solvers.solver import Solution, Stop, Stopwatch, Watcher
from planner.solvers.units import THOUSANDTHS
from planner.work.work import Work

_ROUNDING = 1e-9


def search(work: Work, stop: Stop, seed: int, start: Plan, watcher: Watcher) -> Solution:
    """The method `search`: the first plan, annealed by ruin and recreate and by ejection chains."""
    first = FirstPlan(work, Stopwatch(stop), seed, start)
    watcher(first.progress(first.best, first.watch.fraction))
    annealing = _Annealing(first)
    with ThreadPoolExecutor(CHAINS, thread_name_prefix="search") as pool:
        for number in range(1, ROUNDS + 1):
            if annealing.finished():
                break
            annealing.run_round(pool, number / ROUNDS)
            watcher(first.progress(annealing.best(), number / ROUNDS))
    return first.solution(annealing.polished(), "search")


class _Phase(Enum):
    """The term of the score that the search is working on."""

    SERVING = auto()
    COST = auto()
    TIGHTNESS = auto()


_PHASE_ENDS = {_Phase.SERVING: parameters.SERVING_ENDS, _Phase.COST: parameters.COST_ENDS, _Phase.TIGHTNESS: 1.0}


class _Annealing:
    """Two chains that cool together. After each round the one behind takes up the other's schedule."""

    def __init__(self, first: FirstPlan) -> None:
        self._first = first
        problem, watch = first.encoding.problem, first.watch
        self._chains = first.chains
        for chain in self._chains:
            chain.restart_from(first.best)
            chain.advance(FIRST_PLAN)
        self._iterations_done = [0] * CHAINS
        self._has_iteration_limit = watch.stop.iterations is not None
        movable = int(np.count_nonzero(problem.jobs["itineraries"]))
        self._iterations = parameters.ITERATIONS_PER_JOB * movable
        if watch.stop.iterations is not None:
            self._iterations = watch.stop.iterations
        self._began = watch.seconds
        to_finish = parameters.SECONDS_PER_JOB_TO_FINISH * len(problem.jobs)
        if score_of(first.best).unmet > first.bound.score.unmet:
            to_finish += parameters.SECONDS_PER_JOB_TO_MEET * len(problem.jobs)
        self._seconds = watch.left * (1 - parameters.EVENING_SHARE) - to_finish
        self._cost_scale = _cost_scale(problem)
        self._minute_price = max(
            int(problem.jobs["wait_price"].max(initial=0)) / THOUSANDTHS, parameters.LEAST_MINUTE_PRICE
        )
        self._phase, self._phase_began = _Phase.SERVING, 0.0
        self._fewest_unserved, self._last_served = score_of(self.best()).left_out, 0.0

    def best(self) -> Schedule:
        """The best schedule that either chain has met."""
        return min((chain.best for chain in self._chains), key=score_of)

    def finished(self) -> bool:
        """Whether the bound is reached, or no time or iterations are left."""
        proved = score_of(self.best()) <= self._first.bound.score
        return proved or self._first.watch.over or self._seconds <= 0 or not self._iterations

    def run_round(self, pool: ThreadPoolExecutor, until: float) -> None:
        """Run the chains side by side until a share of the search is done."""
        self._choose_phase(until - 1 / ROUNDS)
        for running in [pool.submit(self._run_chain, index, until) for index in range(CHAINS)]:
            running.result()
        weights = self._parameters(until).weights
        leader = min(self._chains, key=lambda chain: chain.objective(weights))
        for chain in self._chains:
            if chain is not leader:
                chain.restart_from(leader.current)

    def polished(self) -> Schedule:
        """The best schedule, with one more try at each job that it leaves undone, and its work shared evenly."""
        chain = self._chains[0]
        chain.restart_from(self.best())
        chain.advance(FIRST_PLAN, insert=self._first.order[self.best().jobs["itinerary"][self._first.order] == NONE])
        if self._first.watch.stop.evens:
            chain.share_evenly(self._first.watch)
        return chain.best

    def _run_chain(self, index: int, until: float) -> None:
        chain = self._chains[index]
        while (fraction := self._fraction(index)) < until and not self._first.watch.over:
            chain.advance(self._parameters(fraction), parameters.ITERATIONS_PER_CALL)
            self._iterations_done[index] += parameters.ITERATIONS_PER_CALL
            # With an iteration limit, the other chain is ignored until the round ends, so that results repeat.
            best = chain.best if self._has_iteration_limit else self.best()
            if score_of(best) <= self._first.bound.score:
                return

    def _fraction(self, index: int) -> float:
        """The share of the search that a chain has done, by iterations or by time, whichever is further on."""
        seconds = self._first.watch.seconds - self._began
        return max(self._iterations_done[index] / self._iterations, seconds / self._seconds)

    def _choose_phase(self, now: float) -> None:
        """Work on the first term of the score that can still fall. A new phase starts from the best schedule."""
        best, bound = score_of(self.best()), self._first.bound.score
        if best.left_out < self._fewest_unserved:
            self._fewest_unserved, self._last_served = best.left_out, now
        phase = self._phase
        if phase is _Phase.SERVING and (best.left_out <= bound.left_out or self._serving_is_over(now)):
            phase = _Phase.COST
        if phase is _Phase.COST and (best.cost <= bound.cost or now > parameters.COST_ENDS - _ROUNDING):
            phase = _Phase.TIGHTNESS
        if phase is not self._phase:
            self._phase, self._phase_began = phase, now
            for chain in self._chains:
                chain.restart_from(self.best())
                if phase is _Phase.TIGHTNESS:
                    chain.set_rates(
                        {
                            move: min(rate, parameters.MOVE_RATES[move])
                            for move, rate in parameters.TIGHTNESS_MOST_RATES.items()
                        }
                    )

    def _serving_is_over(self, now: float) -> bool:
        """Whether serving has stalled, or its time is up."""
        return now - self._last_served > parameters.SERVING_PATIENCE or now > parameters.SERVING_ENDS

    def _parameters(self, fraction: float) -> Parameters:
        """The weights and the temperature once a share of the search is done."""
        done = (fraction - self._phase_began) / (_PHASE_ENDS[self._phase] - self._phase_began)
        scale = self._cost_scale
        if self._phase is _Phase.SERVING:
            weights = Weights(cost=parameters.SERVING_COST_WEIGHT / scale, tightness=0.0, effort=1.0)
            if self._fewest_unserved[0] > self._first.bound.score.unserved:
                weights = weights._replace(left_out=parameters.SERVING_UNMET_WEIGHT)
            return Parameters(weights, parameters.SERVING_TEMPERATURE.at(done))
        if self._phase is _Phase.COST:
            # Where tasks set the scale, effort must stay small beside the benefit of a minute's work.
            minute = min(scale, self._minute_price)
            tightness = minute * parameters.COST_TIGHTNESS_WEIGHT
            effort = minute * parameters.COST_EFFORT_WEIGHT.at(done)
            risk = minute * parameters.COST_RISK_WEIGHT.at(done)
            return Parameters(Weights(1.0, tightness, effort, risk=risk), scale * parameters.COST_TEMPERATURE.at(done))
        effort = parameters.TIGHTNESS_EFFORT_WEIGHT.at(done)
        weights = Weights(cost=parameters.TIGHTNESS_COST_WEIGHT, tightness=1.0, effort=effort)
        return Parameters(weights, parameters.TIGHTNESS_TEMPERATURE.at(done), aims_at_cost=False)


def _cost_scale(problem: ProblemData) -> float:
    """The cost of a small step for the worse: a minute's wait, or a little of a task's benefit."""
    jobs = problem.jobs[problem.jobs["itineraries"] > 0]
    waiting = np.maximum(jobs["wait_price"], problem.prices["late"][0] / parameters.COST_SCALE_DIVISOR)
    steps = np.where(jobs["weight"] > 0, waiting, jobs["benefit"] / parameters.COST_SCALE_DIVISOR) / THOUSANDTHS
    return max(float(steps.mean()), parameters.LEAST_COST_SCALE) if len(steps) else parameters.DEFAULT_COST_SCALE
