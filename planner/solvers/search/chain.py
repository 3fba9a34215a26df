"""One Markov chain of the annealing: its three schedules, its workspace, and the call into compiled code."""

from collections.abc import Iterable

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
    UNSERVED_WEIGHT,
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
        self.candidate, self.current, self.best = (_blank_like(start) for _ in range(3))
        for schedule in (self.candidate, self.current, self.best):
            _copy(start, schedule)
        _note_everything(self.candidate)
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
            undone=np.zeros(len(problem.jobs), np.int32),
            spare_entries=np.zeros((arrays.MOST_CUTS, start.entries.shape[1]), arrays.ENTRY),
        )

    def switch_off(self, moves: Iterable[str]) -> None:
        """Make no more moves of these kinds, named as in `MOVE_RATES`."""
        for move in moves:
            self._workspace.rates[move] = 0.0

    def advance(self, parameters: Parameters, iterations: int = 0, insert: Numbers = _NO_JOBS) -> None:
        """Insert those of the given jobs that are undone, in order, and then try so many moves."""
        weights, temperature, aims_at_cost, least_trouble = parameters
        self._workspace.scratch["least_trouble"] = thousandths(least_trouble)
        self._workspace.weights[0] = (
            UNSERVED_WEIGHT,
            weights.cost / THOUSANDTHS,
            weights.tightness,
            weights.effort,
            weights.unevenness,
        )
        schedules = (self.candidate, self.current, self.best)
        advance(self.problem, *schedules, self._workspace, insert, iterations, temperature, aims_at_cost)

    def share_evenly(self, watch: Stopwatch) -> None:
        """From the best schedule, move work from busy workers to idle ones wherever the score is no worse for it."""
        jobs = int(np.count_nonzero(self.problem.jobs["itineraries"]))
        self.problem = self.problem._replace(prices=self.problem.prices.copy())
        self.problem.prices["evens"] = True
        # Splitting one passenger's journey between two escorts would even the work too, and help nobody.
        self._workspace.rates["hand_over"] = 0.0
        self.restart_from(self.best)
        for _ in range(0, min(EVENING_ITERATIONS_PER_JOB * jobs, MOST_EVENING_ITERATIONS), ITERATIONS_PER_CALL):
            if not watch.over:
                self.advance(EVENING, ITERATIONS_PER_CALL)

    def restart_from(self, schedule: Schedule) -> None:
        """Have the next `advance` begin from a copy of this schedule."""
        _copy(schedule, self.candidate)
        _note_everything(self.candidate)

    def objective(self, weights: Weights) -> tuple[int, float]:
        """The current schedule's unserved weight, and its weighted cost, tightness and effort."""
        _, unserved, cost, tightness, effort, _ = self.current.totals[0].tolist()
        return unserved, weights.cost * cost / THOUSANDTHS + weights.tightness * tightness + weights.effort * effort


def _blank_like(schedule: Schedule) -> Schedule:
    blank = Schedule(*(np.zeros(array.shape, array.dtype) for array in schedule))
    blank.changed[:-1], blank.changed[-1] = UNCHANGED, NONE
    return blank


def _copy(source: Schedule, target: Schedule) -> None:
    # Most of the room on routes is never used, and memory that is never touched costs nothing.
    longest = source.routes["count"].max(initial=0)
    target.entries[:, :longest] = source.entries[:, :longest]
    target.routes[:], target.jobs[:], target.totals[:] = source.routes, source.jobs, source.totals
    target.leg_workers[:] = source.leg_workers


def _note_everything(schedule: Schedule) -> None:
    schedule.changed[:] = np.arange(-1, len(schedule.changed) - 1)
