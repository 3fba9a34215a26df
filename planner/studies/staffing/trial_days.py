"""The simulated days by which every roster is judged, and the runs made on them so far."""

import copy
import dataclasses
from collections.abc import Callable, Sequence
from enum import IntEnum
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.lists import Shift
from planner.simulation.run import policy_name
from planner.studies.faults import FaultyLists, fault_words, faults_of
from planner.studies.runners import Runner, without_pictures
from planner.studies.setting import Setting
from planner.studies.staffing.levels import NEARLY_ALL, Goal, Level
from planner.studies.trials import Trial, trial, without_jobs
from planner.work.work import Work

Roster = tuple[Shift, ...]
# Each study seed has so many seeds of its own, so that two studies share no day.
_SEEDS_PER_USE, _USES = 10_000, 10
_JOBS_OF_A_SMALL_DAY = 600


class Use(IntEnum):
    """What runs are for. Each use has its own seeds, so a roster is never confirmed on days that it was made for."""

    CHOOSING = 0
    SHAPING = 1
    CONFIRMING = 2


class Ask(NamedTuple):
    """The runs of a roster with these numbers. A function gives each of several days its own roster."""

    roster: Roster | Callable[[Day], Roster]
    numbers: range
    use: Use = Use.CHOOSING
    method: str | None = None


class TrialDays:
    """Run `n` takes the days in turn, with the same seed whatever the roster. No run is made twice.

    Raises `FaultyLists`, unless the setting says to leave such passengers out. Every run then counts them.
    """

    def __init__(self, days: Sequence[Day], setting: Setting, runner: Runner) -> None:
        listed = Work(without_pictures(days[0]))
        faults = faults_of(listed)
        if faults and not setting.skips_faults:
            raise FaultyLists(fault_words(listed, faults))
        if faults:  # the day is as large as ever
            walk_ups = setting.disturbances.walk_ups_for(listed)
            setting = replace(setting, disturbances=replace(setting.disturbances, walk_ups=walk_ups))
        self.listed, self.left_out, self._runner = listed, faults, runner
        self.days = [without_jobs(listed.day, faults), *map(without_pictures, days[1:])]
        self.work, self.setting = listed.updated(self.days[0]), setting
        # Without disturbances, one run of each day says all that there is to know.
        self.is_exact = not setting.varies(self.days[0])
        # A large day's runs are slow, so its searches get this share of the runs that a small day's do.
        self.thrift = min(_JOBS_OF_A_SMALL_DAY / max(len(days[0].passengers) + len(days[0].tasks), 1), 1.0)
        self._made: dict[tuple[Roster, int, int, str], Trial] = {}

    def of_another(self, day: Day, method: str | None) -> "TrialDays":
        """The same seeds for a changed day. Whoever cannot be planned on it is not served."""
        other = copy.copy(self)
        other.days, other.work, other._made = [without_pictures(day)], Work(day, self.work.network), {}
        other.setting = replace(self.setting, method=policy_name(other.work, method or self.setting.method))
        return other

    def goal(self, level: Level) -> Goal:
        return Goal(level, self.setting.share, 100 if self.is_exact else NEARLY_ALL)

    @property
    def runs_made(self) -> int:
        return len(self._made)

    def batch(self, times: float = 1) -> int:
        """So many times the runs of a first try; without disturbances, a run of each day."""
        return len(self.days) if self.is_exact else max(round(self.setting.runs * times), len(self.days))

    def runs(self, ask: Ask) -> list[Trial]:
        """The runs asked for. Those still lacking are made side by side."""
        keys = self._keys(ask)
        lacking = [key for key in dict.fromkeys(keys) if key not in self._made]
        calls = [
            (replace(self.days[day], shifts=roster), replace(self.setting, method=method), seed)
            for roster, day, seed, method in lacking
        ]
        for key, run in zip(lacking, self._runner.map(trial, calls), strict=True):
            self._made[key] = dataclasses.replace(run, left_out=len(self.left_out))
        return [self._made[key] for key in keys]

    def _keys(self, ask: Ask) -> list[tuple[Roster, int, int, str]]:
        rosters = [ask.roster(day) if callable(ask.roster) else ask.roster for day in self.days]
        first = (self.setting.seed * _USES + ask.use) * _SEEDS_PER_USE
        method, days = ask.method or self.setting.method, len(self.days)
        return [(rosters[n % days], n % days, 0 if self.is_exact else first + n, method) for n in ask.numbers]
