"""The levels of service, and whether a roster's runs reach one."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from planner.studies.measures import TargetKey, pooled_targets
from planner.studies.staffing.load import Floats
from planner.studies.trials import Trial

Level = Literal["contract", "adequate", "good", "standard"]
LEVELS: dict[Level, str] = {
    "contract": "Contract",
    "adequate": "Adequate",
    "good": "Good",
    "standard": "Service standard",
}
LEVEL_WORDS: dict[Level, str] = {
    "contract": "Contract service",
    "adequate": "Adequate service",
    "good": "Good service",
    "standard": "the service standard",
}
GOOD_MEAN_WAIT = 15
MISSES_ON_A_BAD_DAY = 2
# No number of runs can show that nobody will ever wait longer, so a target of 100% is held to this.
NEARLY_ALL = 99.0
# A target is judged on many passengers, so it needs this much less of a margin than the misses do.
_SURER_THAN_MISSES = 2
# A 100% target that plenty of staff cannot bring that near may be missed by this many times what they leave.
_EASING = 1.5
_PLAIN_ERRORS = 3
_ROUNDING = 1e-9


# A run's figure that falls as rosters grow. Of several, that with the largest mean counts.
Figure = Callable[[Trial], float | Sequence[float]]


class Question(NamedTuple):
    """What is asked of rosters of growing size: a `figure`, and `bad`, its value on a bad day.

    The answer is the smallest size whose figure is at most `limit`; or, with a `price` for each size, the one for which
    price and figure together are least.
    """

    figure: Figure
    bad: float
    limit: float = 0.0
    price: Callable[[int], float] | None = None


def meaning(level: Level, share: float) -> str:
    """What a level asks, in words."""
    adequate, days = "under one passenger a day missed for want of staff", f"on at least {share:.0%} of days"
    return {
        "contract": f"the targets met over all days together, as in a monthly report, and {adequate}",
        "adequate": f"{adequate}, on average",
        "good": f"nobody missed for want of staff and a mean wait under {GOOD_MEAN_WAIT} minutes, {days}",
        "standard": f"every target met, {days}",
    }[level]


@dataclass(frozen=True)
class Goal:
    """A level as runs are judged by it. `share` is of the days on which Good or the standard must hold."""

    level: Level
    share: float = 0.9
    # The percent that a 100% target is held to, and lower ones for those that cannot be had.
    nearly_all: float = NEARLY_ALL
    eased: Mapping[TargetKey, float] = field(default_factory=dict)

    @property
    def goes_by_days(self) -> bool:
        return self.level in ("good", "standard")

    @property
    def limit(self) -> float:
        """The largest mean shortfall with which the level is reached."""
        return 1 - self.share + _ROUNDING if self.goes_by_days else 1 - _ROUNDING

    def aim(self, key: TargetKey, percent: float) -> float:
        """The percent of a target's passengers who must be picked up in time, over all days."""
        return self.eased.get(key, self.nearly_all) if percent == 100 else percent

    def shortfalls(self, run: Trial) -> list[float]:
        """A run's figures, the mean of each of which must keep to the limit.

        They are its misses, and for Contract one for each target; or 1 if the level does not hold that day, else 0.
        """
        if self.level == "contract":
            return [run.misses, *(self._of_target(key, *one) for key, one in run.measures.service.items())]
        if self.level == "adequate":
            return [run.misses]
        if self.level == "good" or not run.has_passengers:
            return [float(run.misses > 0 or run.figures["mean_wait"] >= GOOD_MEAN_WAIT)]
        return [float(bool(run.measures.targets_missed))]

    def _of_target(self, key: TargetKey, within: int, of: int, percent: float) -> float:
        """Just under the limit if as many wait too long as may, and over it with one more."""
        used = (of - within) / (of * (1 - self.aim(key, percent) / 100) + _ROUNDING**0.5 * 100)
        return 1 + _SURER_THAN_MISSES * (min(used, of + 2) - 1)

    def table(self, runs: Sequence[Trial]) -> Floats:
        return np.array(list(map(self.shortfalls, runs)), float)

    def shortfall(self, runs: Sequence[Trial]) -> float:
        """The largest of the means."""
        return float(self.table(runs).mean(axis=0).max())

    def is_reached_by(self, runs: Sequence[Trial]) -> bool:
        if self.level != "contract":
            return self.shortfall(runs) <= self.limit
        return Goal("adequate").is_reached_by(runs) and not self.targets_short(runs)

    def targets_short(self, runs: Sequence[Trial]) -> list[TargetKey]:
        """The targets that all the runs together fall short of."""
        targets = pooled_targets([run.measures for run in runs]).items()
        return [key for key, one in targets if one.within * 100 < self.aim(key, one.percent) * one.passengers]

    def is_surely_reached_by(self, runs: Sequence[Trial]) -> bool:
        """Where it goes by the mean of the misses, with a standard error to spare."""
        misses = np.array([run.misses for run in runs])
        if self.goes_by_days or len(runs) < 2:
            return self.is_reached_by(runs)
        return self.is_reached_by(runs) and misses.mean() + misses.std(ddof=1) / math.sqrt(len(runs)) < self.limit

    def is_plainly_reached_by(self, runs: Sequence[Trial]) -> bool:
        """Whether every mean is so far under the limit that more runs would hardly change that."""
        table = self.table(runs)
        highs = table.mean(axis=0) + _PLAIN_ERRORS * table.std(axis=0) / math.sqrt(len(runs))
        return not self.goes_by_days and highs.max() < self.limit and self.is_surely_reached_by(runs)

    def within_reach_of(self, plenty: Sequence[Trial]) -> "Goal":
        """The goal with less asked of each 100% target that even these runs, with staff to spare, are short of."""
        targets = pooled_targets([run.measures for run in plenty])
        short = [key for key in self.targets_short(plenty) if self.level == "contract" and targets[key].percent == 100]
        factor = 1 if self.nearly_all == 100 else _EASING
        eased = {key: max(100 - factor * (100 - targets[key].achieved), 0) for key in short}
        return replace(self, eased={**self.eased, **eased})

    def question(self) -> Question:
        """What to ask of a ladder, to find the size that gives the level."""
        return Question(self.shortfalls, 1 if self.goes_by_days else MISSES_ON_A_BAD_DAY, self.limit)

    def outcome(self, runs: Sequence[Trial]) -> str:
        """Whether the runs give the level, in words; "narrowly" where other days could well say otherwise."""
        table = self.table(runs)
        worst = table[:, table.mean(axis=0).argmax()]
        spread = math.sqrt(self.share * (1 - self.share)) if self.goes_by_days else worst.std()
        is_narrow = len(runs) > 1 and abs(worst.mean() - self.limit) < spread / math.sqrt(len(runs))
        words = ("Yes" if self.is_reached_by(runs) else "No") + (", narrowly" if is_narrow else "")
        if not self.goes_by_days or len(runs) == 1:
            return words
        return f"{words}: {len(runs) - round(worst.sum())} of {len(runs)} days"
