"""The quick first plan, after Reinhardt, Clausen and Pisinger (2013)."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from planner.model.plan import Leg, Plan
from planner.solvers.bound import lower_bound
from planner.solvers.search.chain import Chain
from planner.solvers.search.encoding import Encoding, score_of
from planner.solvers.search.kernel.arrays import Numbers, ProblemData, Schedule
from planner.solvers.search.kernel.parameters import (
    CHAINS,
    FIRST_PLAN,
    INSERTIONS_PER_CALL,
    ITERATIONS_PER_CALL,
    KEEPING,
    KEEPING_COOLING,
    KEEPING_WEIGHTS,
    LATER_BLOCK_LEAD_MINUTES,
    PACKED_PLAN,
    WHOLESALE_MOVES,
    Parameters,
)
from planner.solvers.solver import Progress, Solution, Stop, Stopwatch, Watcher
from planner.solvers.units import UNSERVED_UNIT
from planner.solvers.warm_start import WarmStart, warm_start_from
from planner.work.itineraries import Itineraries
from planner.work.obstacles import Obstacles
from planner.work.work import Work


class FirstPlan:
    """The day encoded, with every job inserted once. A time limit does not cut this short; Stop does.

    Of two plans it takes the better: a roomy one that puts prebooked passengers first, and one packed hour by hour.
    """

    def __init__(self, work: Work, watch: Stopwatch, seed: int, start: Plan) -> None:
        self.watch = watch
        self.warm_start = warm_start_from(work, start)
        obstacles = Obstacles(work)
        self.bound = lower_bound(work, self.warm_start, obstacles)
        excluded = self.warm_start.skipped | self.bound.impossible.keys()
        self.encoding = Encoding(work, self.warm_start, obstacles.itineraries, excluded)
        self.seeds = np.random.SeedSequence(seed % 2**64)
        problem, first = self.encoding.problem, self.encoding.first_schedule()
        self.chains = [Chain(problem, first, seed) for seed in self.seeds.spawn(CHAINS)]
        self.order = insertion_order(problem)
        with ThreadPoolExecutor(CHAINS, thread_name_prefix="search") as pool:
            list(pool.map(self._build, self.chains, (FIRST_PLAN, PACKED_PLAN), (self.order, _by_time(problem))))
        self.best = min((chain.best for chain in self.chains), key=score_of)

    def _build(self, chain: Chain, settings: Parameters, order: Numbers) -> None:
        chain.advance(settings)
        for first in range(0, len(order), INSERTIONS_PER_CALL):
            if not self.watch.stop.requested.is_set():
                chain.advance(settings, insert=order[first : first + INSERTIONS_PER_CALL])

    def progress(self, schedule: Schedule, fraction: float) -> Progress:
        """A report of a schedule for the watcher, with `fraction` of the solve done."""
        plan = partial(self.encoding.plan, self.encoding.snapshot(schedule))
        return Progress(min(fraction, 1.0), self.watch.seconds, score_of(schedule), plan, self.bound.score)

    def solution(self, schedule: Schedule, method: str) -> Solution:
        """A schedule as a method's result."""
        plan = self.encoding.plan(self.encoding.snapshot(schedule))
        return Solution(plan, method, score_of(schedule), self.bound.score, self.watch.seconds, self.warm_start.notes)


def insertion_order(problem: ProblemData) -> Numbers:
    """Prebooked passengers, then the others, then meetings, each by ready time; then tasks, the most valuable first."""
    jobs = problem.jobs
    return np.lexsort(
        (jobs["ready"], -jobs["benefit"], jobs["weight"] == 0, -(jobs["weight"] // UNSERVED_UNIT))
    ).astype(np.int32)


def _by_time(problem: ProblemData) -> Numbers:
    """Passengers by when their longest work comes: boarding for one who may use a lounge, or else the pickup."""
    jobs = problem.jobs
    time = np.where(
        jobs["itineraries"] > 1,
        np.maximum(jobs["latest_on_time"] - LATER_BLOCK_LEAD_MINUTES, jobs["ready"]),
        jobs["ready"],
    )
    return np.lexsort((time, -jobs["benefit"], jobs["weight"] == 0, jobs["weight"] < UNSERVED_UNIT)).astype(np.int32)


def fitted_in(work: Work, warm_start: WarmStart, iterations: int, seed: int) -> list[Leg]:
    """The legs of a warm start with the jobs that it lacks inserted, after so many tries at making room for them."""
    encoding = Encoding(work, warm_start, Itineraries(work), warm_start.skipped)
    chain = Chain(encoding.problem, encoding.first_schedule(), np.random.SeedSequence(seed % 2**64))
    chain.set_rates(dict.fromkeys(WHOLESALE_MOVES, 0.0))
    chain.advance(Parameters(KEEPING_WEIGHTS), insert=insertion_order(encoding.problem))
    for done in range(0, iterations, ITERATIONS_PER_CALL):
        chain.advance(KEEPING._replace(temperature=KEEPING_COOLING.at(done / iterations)), ITERATIONS_PER_CALL)
    return encoding.legs(encoding.snapshot(chain.best))


def insertion(work: Work, stop: Stop, seed: int, start: Plan, watcher: Watcher) -> Solution:
    """The method `insertion`: each job is inserted once, where it adds least."""
    first = FirstPlan(work, Stopwatch(stop), seed, start)
    watcher(first.progress(first.best, 1.0))
    return first.solution(first.best, "insertion")
