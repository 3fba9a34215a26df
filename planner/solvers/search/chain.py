"""One Markov chain of the annealing: its three schedules, its workspace, and the call into compiled code."""

from collections.abc import Mapping

import numpy as np

from planner.solvers.search.kernel import arrays
from planner.solvers.search.kernel.anneal import advance
from planner.solvers.search.kernel.arrays import NEVER, NONE, Numbers, ProblemData, Schedule, Workspace
from planner.solvers.search.kernel.changes import UNCHANGED
from planner.solvers.search.kernel.parameters import (
    EVENING,
    EVENING_ITERATIONS_PER_JOB,
    ITERATIONS_PER_CALL,
    MOST_EVENING_ITERATIONS,
    MOVE_RATES,
    Parameters,
    Weights,
)
from planner.solvers.solver import Stopwatch
from planner.solvers.units import THOUSANDTHS, thousandths

_NO_JOBS = np.zeros(0, np.int32)


class Chain:
    """A search from one schedule with its own random numbers. `current` and `best` hold once it has advanced."""

    def __init__(self, problem: ProblemData, start: Schedule, seed: np.random.SeedSequence) -> None:
        self.problem = problem
        self._parameters: Parameters | None = None
        self.candidate, self.current, self.best = (_blank_like(start) for _ in range(3))
        for schedule in (self.candidate, self.current, self.best):
            _copy(start, schedule)
        self._note_everything()
        self.best.totals["violations"] = NEVER
        self._workspace = Workspace(
            rng=seed.generate_state(1, np.uint64).view(arrays.RNG),
            weights=np.zeros(1, arrays.WEIGHTS),
            rates=np.array([tuple(MOVE_RATES.values())], arrays.RATES),
            scratch=np.zeros(1, arrays.SCRATCH),
            assignment=np.zeros(1, arrays.ASSIGNMENT),
            # The last one is for swapping.
            removed=np.zeros(arrays.MOST_REMOVED + 1, arrays.REMOVED),
            cuts=np.zeros(arrays.MOST_CUTS, arrays.CUT),
            open_jobs=np.zeros(len(start.jobs), np.int32),
            undone=np.zeros(len(start.jobs), np.int32),
            spare_entries=np.zeros((arrays.MOST_CUTS, start.entries.shape[1]), arrays.ENTRY),
            sifted=np.zeros(len(start.routes), np.int32),
        )

    def set_rates(self, rates: Mapping[str, float]) -> None:
        """Change some of `MOVE_RATES`, for this chain alone."""
        for move, rate in rates.items():
            self._workspace.rates[move] = rate

    def forget_best(self) -> None:
        """Keep no best schedule, where the problem changes as the chain goes."""
        self.best.totals["violations"] = -NEVER

    def grow_legs(self, count: int) -> None:
        """Make room for so many legs in all."""
        more = np.full(count - len(self.candidate.leg_workers), NONE, np.int32)
        self.candidate, self.current = (
            one._replace(leg_workers=np.concatenate([one.leg_workers, more])) for one in (self.candidate, self.current)
        )

    def forget_changes(self) -> None:
        """Clear the current schedule's notes, which otherwise only a copy to the best does."""
        self.current.changed[:-1], self.current.changed[-1] = UNCHANGED, NONE

    def _note_everything(self) -> None:
        self.candidate.changed[:] = np.arange(-1, len(self.candidate.changed) - 1)

    def advance(self, parameters: Parameters, iterations: int = 0, insert: Numbers = _NO_JOBS) -> None:
        """Insert those of the given jobs that are undone, in order, and then try so many moves."""
        weights, temperature, aims_at_cost, least_trouble = parameters
        if parameters is not self._parameters:
            self._parameters = parameters
            self._workspace.scratch["least_trouble"] = thousandths(least_trouble)
            cost = weights.cost / THOUSANDTHS
            self._workspace.weights[0] = (
                weights.left_out,
                cost,
                weights.tightness,
                weights.effort,
                weights.unevenness,
                weights.risk,
            )
        schedules = (self.candidate, self.current, self.best)
        advance(self.problem, *schedules, self._workspace, insert, iterations, temperature, aims_at_cost)

    def share_evenly(self, watch: Stopwatch) -> None:
        """From the best schedule, move work from busy workers to idle ones wherever the score is no worse for it."""
        jobs = int(np.count_nonzero(self.problem.jobs["itineraries"]))
        self.problem = self.problem._replace(prices=self.problem.prices.copy())
        self.problem.prices["evens"] = self.problem.prices["margins"] = True
        # Splitting one passenger's journey between two escorts would even the work too, and help nobody.
        self.set_rates({"hand_over": 0.0})
        self.restart_from(self.best)
        for _ in range(0, min(EVENING_ITERATIONS_PER_JOB * jobs, MOST_EVENING_ITERATIONS), ITERATIONS_PER_CALL):
            if not watch.over:
                self.advance(EVENING, ITERATIONS_PER_CALL)

    def restart_from(self, schedule: Schedule) -> None:
        """Have the next `advance` begin from a copy of this schedule."""
        _copy(schedule, self.candidate)
        self._note_everything()

    def objective(self, weights: Weights) -> tuple[int, float]:
        """The current schedule's unserved weight, and its weighted cost, tightness and effort."""
        _, unserved, cost, tightness, effort, *_ = self.current.totals[0].tolist()
        return unserved, weights.cost * cost / THOUSANDTHS + weights.tightness * tightness + weights.effort * effort


def _blank_like(schedule: Schedule) -> Schedule:
    blank = Schedule._make(np.zeros(array.shape, array.dtype) for array in schedule)
    blank.changed[:-1], blank.changed[-1] = UNCHANGED, NONE
    return blank


def _copy(source: Schedule, target: Schedule) -> None:
    # Most of the room on routes is never used, and memory that is never touched costs nothing.
    longest = source.routes["count"].max(initial=0)
    target.entries[:, :longest] = source.entries[:, :longest]
    target.routes[:], target.jobs[:], target.totals[:] = source.routes, source.jobs, source.totals
    target.leg_workers[:] = source.leg_workers
