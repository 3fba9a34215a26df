"""One line of search: its three schedules, its dice, and the call into compiled code."""

from typing import NamedTuple

import numpy as np

from planner.solvers.search.kernel import arrays
from planner.solvers.search.kernel.anneal import advance
from planner.solvers.search.kernel.arrays import NEVER, NONE, THOUSANDTHS, Bench, Numbers, Problem, Schedule
from planner.solvers.search.kernel.changes import UNCHANGED

_NO_JOBS = np.zeros(0, np.int32)
_UNSERVED_WEIGHT = 1e18
# How often each move is made, and how large it is; `docs/benchmarks.md` says what each is worth.
ODDS = {
    "rematch": 0.15,
    "make_room": 0.05,
    "shuffle": 0.1,
    "hand_over": 0.1,
    "split": 0.03,
    "blink": 0.05,
    "whole_job": 0.15,
    "workers": 5,
    "string": 3,
    "spread": 12,
    "cuts": 12,
    "undone": 0.3,
    "offers": 8,
}


class Climate(NamedTuple):
    """What a unit of cost, of tightness and of effort weighs, and how much worse a move may make things."""

    cost: float
    tightness: float
    effort: float
    temperature: float = 0.0
    on_cost: bool = True


class Chain:
    def __init__(self, problem: Problem, start: Schedule, seed: np.random.SeedSequence) -> None:
        self.problem = problem
        self.trial, self.kept, self.best = (_blank_like(start) for _ in range(3))
        for schedule in (self.trial, self.kept, self.best):
            _copy(start, schedule)
        _note_everything(self.trial)
        self.best.totals["broken"] = NEVER
        self._bench = Bench(
            habits=np.zeros(1, arrays.HABITS),
            weights=np.zeros(1, arrays.WEIGHTS),
            odds=np.array([tuple(ODDS[name] for name in arrays.ODDS.names or ())], arrays.ODDS),
            # The last one is for swapping.
            lifted=np.zeros(arrays.MOST_LIFTED + 1, arrays.LIFTED),
            cuts=np.zeros(arrays.MOST_CUTS, arrays.CUT),
            undone=np.zeros(len(problem.jobs), np.int32),
            spare_entries=np.zeros((arrays.MOST_CUTS, start.entries.shape[1]), arrays.ENTRY),
        )
        self._bench.habits["dice"] = seed.generate_state(1, np.uint64).view(np.int64)

    def advance(self, climate: Climate, iterations: int = 0, insert: Numbers = _NO_JOBS) -> None:
        self._bench.weights[0] = (_UNSERVED_WEIGHT, climate.cost / THOUSANDTHS, climate.tightness, climate.effort)
        schedules = (self.trial, self.kept, self.best)
        advance(self.problem, *schedules, self._bench, insert, iterations, climate.temperature, climate.on_cost)

    def carry_on_from(self, schedule: Schedule) -> None:
        _copy(schedule, self.trial)
        _note_everything(self.trial)

    def weight(self, climate: Climate) -> tuple[int, float]:
        _, unserved, cost, tightness, effort = self.kept.totals[0].tolist()
        return unserved, climate.cost * cost / THOUSANDTHS + climate.tightness * tightness + climate.effort * effort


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
