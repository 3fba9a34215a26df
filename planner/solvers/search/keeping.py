"""The search with a price on every change to the plan in force."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from planner.model.plan import Leg
from planner.solvers.search.chain import Chain
from planner.solvers.search.encoding import Encoding, score_of
from planner.solvers.search.insertion import insertion_order
from planner.solvers.search.kernel import parameters
from planner.solvers.search.kernel.arrays import NEVER, NONE, Schedule
from planner.solvers.search.kernel.parameters import CHAINS, KEEPING_WEIGHTS, Cooling, Parameters
from planner.solvers.solver import Stopwatch
from planner.solvers.warm_start import WarmStart
from planner.work.jobs import Journey
from planner.work.obstacles import Obstacles
from planner.work.work import Work


class KeepingSearch:
    """Two chains that begin from a warm start, with the jobs that it lacks inserted."""

    def __init__(self, work: Work, warm_start: WarmStart, seed: int) -> None:
        obstacles = Obstacles(work)
        impossible = {job for job in work.jobs if job not in warm_start.jobs and obstacles.obstacle(job)}
        self._encoding = Encoding(work, warm_start, obstacles.itineraries, warm_start.skipped | impossible)
        problem, first = self._encoding.problem, self._encoding.first_schedule()
        order = insertion_order(problem)
        self._missing = order[(first.jobs["itinerary"][order] == NONE) & (problem.jobs["itineraries"][order] > 0)]
        self._chains = [Chain(problem, first, one) for one in np.random.SeedSequence(seed % 2**64).spawn(CHAINS)]
        for chain in self._chains:
            chain.set_rates(dict.fromkeys(parameters.WHOLESALE_MOVES, 0.0))
            chain.advance(Parameters(KEEPING_WEIGHTS), insert=self._missing)

    @property
    def missing(self) -> int:
        """How many jobs the warm start lacked that some plan could do."""
        return len(self._missing)

    def fails_a_passenger(self, longest_wait: int) -> bool:
        """Whether the best so far drops a passenger of the plan in force, or newly keeps one waiting longer."""
        states, jobs = self._best.jobs, self._encoding.problem.jobs
        is_passenger = (jobs["itineraries"] > 0) & (jobs["weight"] > 0)
        dropped = (states["itinerary"] == NONE) & (jobs["old_legs"] > 0)
        # Only the wait for a first pickup counts.
        ready = [job.ready if isinstance(job, Journey) and not job.in_care else NEVER for job in self._encoding.jobs]
        waits = states["starts"][:, 0] - np.array(ready, np.int64)
        kept_waiting = (waits > longest_wait) & (states["wait_cost"] > states["first_cost"])
        return bool(np.any(is_passenger & (dropped | kept_waiting)))

    @property
    def _best(self) -> Schedule:
        return min((chain.best for chain in self._chains), key=score_of)

    def anneal(
        self, cooling: Cooling, least_trouble: float, iterations: int, watch: Stopwatch, report: Callable[[float], None]
    ) -> None:
        """Cool once from the best so far, over so many iterations or what is left of the time. See `Parameters`."""
        began, seconds, best = watch.seconds, max(watch.left, 1e-9), self._best

        def run(chain: Chain) -> None:
            done, reported = 0, 0.0
            while not watch.over and (share := max(done / max(iterations, 1), (watch.seconds - began) / seconds)) < 1:
                settings = Parameters(KEEPING_WEIGHTS, cooling.at(share), least_trouble=least_trouble)
                chain.advance(settings, parameters.ITERATIONS_PER_CALL)
                done += parameters.ITERATIONS_PER_CALL
                if chain is self._chains[0] and share >= reported + 1 / parameters.ROUNDS:
                    report(reported := share)

        for chain in self._chains:
            chain.restart_from(best)
        with ThreadPoolExecutor(CHAINS, thread_name_prefix="search") as pool:
            list(pool.map(run, self._chains))

    def legs(self) -> list[Leg]:
        """The best legs so far of the jobs that are not fixed."""
        return self._encoding.legs(self._encoding.snapshot(self._best))
