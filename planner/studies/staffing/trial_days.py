"""The simulated days by which every roster is judged, and the runs made on them so far."""

from collections.abc import Callable, Sequence
from dataclasses import replace as dataclass_replace
from enum import IntEnum
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.lists import Shift
from planner.studies.runners import Runner, without_pictures
from planner.studies.trials import Setting, Trial, trial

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
    """Run `n` takes the days in turn, with the same seed whatever the roster. No run is made twice."""

    def __init__(self, days: Sequence[Day], setting: Setting, runner: Runner) -> None:
        self.days, self.setting, self._runner = [without_pictures(day) for day in days], setting, runner
        # Without disturbances, one run of each day says all that there is to know.
        self.is_exact = not setting.varies(days[0])
        # A large day's runs are slow, so its searches get this share of the runs that a small day's do.
        self.thrift = min(_JOBS_OF_A_SMALL_DAY / max(len(days[0].passengers) + len(days[0].tasks), 1), 1.0)
        self._made: dict[tuple[Roster, int, int, str], Trial] = {}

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
            (replace(self.days[day], shifts=roster), dataclass_replace(self.setting, method=method), seed)
            for roster, day, seed, method in lacking
        ]
        self._made.update(zip(lacking, self._runner.map(trial, calls), strict=True))
        return [self._made[key] for key in keys]

    def _keys(self, ask: Ask) -> list[tuple[Roster, int, int, str]]:
        rosters = [ask.roster(day) if callable(ask.roster) else ask.roster for day in self.days]
        first = (self.setting.seed * _USES + ask.use) * _SEEDS_PER_USE
        method, days = ask.method or self.setting.method, len(self.days)
        return [(rosters[n % days], n % days, 0 if self.is_exact else first + n, method) for n in ask.numbers]
