"""The quick first plan, after Reinhardt, Clausen and Pisinger (2013)."""

from functools import partial

import numpy as np

from planner.model.plan import Plan
from planner.solvers.bound import lower_bound
from planner.solvers.search.chain import Chain
from planner.solvers.search.encoding import Encoding, score_of
from planner.solvers.search.kernel.arrays import Numbers, ProblemData, Schedule
from planner.solvers.search.kernel.parameters import FIRST_PLAN, INSERTIONS_PER_CALL
from planner.solvers.solver import Progress, Solution, Stop, Stopwatch, Watcher
from planner.solvers.warm_start import warm_start_from
from planner.work.obstacles import Obstacles
from planner.work.work import Work


class FirstPlan:
    """The day encoded, with every job inserted once. A time limit does not cut this short; Stop does."""

    def __init__(self, work: Work, watch: Stopwatch, seed: int, start: Plan) -> None:
        self.watch = watch
        self.warm_start = warm_start_from(work, start)
        obstacles = Obstacles(work)
        self.bound = lower_bound(work, self.warm_start, obstacles)
        excluded = self.warm_start.skipped | self.bound.impossible.keys()
        self.encoding = Encoding(work, self.warm_start, obstacles.itineraries, excluded)
        self.seeds = np.random.SeedSequence(seed % 2**64)
        self.chain = Chain(self.encoding.problem, self.encoding.first_schedule(), self.seeds.spawn(1)[0])
        self.order = insertion_order(self.encoding.problem)
        self.chain.advance(FIRST_PLAN)
        for first in range(0, len(self.order), INSERTIONS_PER_CALL):
            if not watch.stop.requested.is_set():
                self.chain.advance(FIRST_PLAN, insert=self.order[first : first + INSERTIONS_PER_CALL])

    def progress(self, schedule: Schedule, fraction: float) -> Progress:
        """A report of a schedule for the watcher, with `fraction` of the solve done."""
        plan = partial(self.encoding.plan, self.encoding.snapshot(schedule))
        return Progress(min(fraction, 1.0), self.watch.seconds, score_of(schedule), plan, self.bound.score)

    def solution(self, schedule: Schedule, method: str) -> Solution:
        """A schedule as a method's result."""
        plan = self.encoding.plan(self.encoding.snapshot(schedule))
        return Solution(plan, method, score_of(schedule), self.bound.score, self.watch.seconds, self.warm_start.notes)


def insertion_order(problem: ProblemData) -> Numbers:
    """Prebooked passengers, then the others, each by ready time; then tasks, the most valuable first."""
    jobs = problem.jobs
    return np.lexsort((jobs["ready"], -jobs["benefit"], -jobs["weight"])).astype(np.int32)


def insertion(work: Work, stop: Stop, seed: int, start: Plan, watcher: Watcher) -> Solution:
    """The method `insertion`: each job is inserted once, where it adds least."""
    first = FirstPlan(work, Stopwatch(stop), seed, start)
    watcher(first.progress(first.chain.best, 1.0))
    return first.solution(first.chain.best, "insertion")
