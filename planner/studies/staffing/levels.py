"""The levels of service, and whether a roster's runs reach one."""

import math
from collections.abc import Sequence
from functools import partial
from statistics import fmean, pstdev
from typing import Literal

from planner.studies.staffing.ladder import Question
from planner.studies.trials import Trial

Level = Literal["adequate", "good", "standard"]
LEVELS: dict[Level, str] = {"adequate": "Adequate", "good": "Good", "standard": "Service standard"}
LEVEL_WORDS: dict[Level, str] = {
    "adequate": "Adequate service",
    "good": "Good service",
    "standard": "the service standard",
}
GOOD_MEAN_WAIT = 15
MISSES_ON_A_BAD_DAY = 2
_ROUNDING = 1e-9


def meaning(level: Level, share: float) -> str:
    """What a level asks, in words."""
    if level == "adequate":
        return "under one avoidable miss a day, on average"
    days = f"on at least {share:.0%} of days"
    if level == "good":
        return f"no avoidable miss and a mean wait under {GOOD_MEAN_WAIT} minutes, {days}"
    return f"every target of the service standard met, {days}"


def shortfall(level: Level, run: Trial) -> float:
    """For Adequate, a run's misses. For the others, 1 if the level does not hold that day, and 0 if it does."""
    if level == "adequate":
        return run.misses
    if not run.has_passengers:
        return float(run.misses > 0)
    if level == "good":
        return float(run.misses > 0 or run.figures["mean_wait"] >= GOOD_MEAN_WAIT)
    return float(bool(run.measures.targets_missed))


def allowed(level: Level, share: float) -> float:
    """The largest mean shortfall with which a level is reached."""
    return 1 - _ROUNDING if level == "adequate" else 1 - share + _ROUNDING


def question_for(level: Level, share: float) -> Question:
    """What to ask of a ladder, to find the size that gives a level."""
    return Question(partial(shortfall, level), MISSES_ON_A_BAD_DAY if level == "adequate" else 1, allowed(level, share))


def reaches(level: Level, runs: Sequence[Trial], share: float) -> bool:
    """Whether the runs, taken together, give a level of service."""
    return fmean(shortfall(level, run) for run in runs) <= allowed(level, share)


def outcome(level: Level, runs: Sequence[Trial], share: float) -> str:
    """Whether the runs give a level, in words; "narrowly" where other days could well say otherwise."""
    mean, limit = fmean(shortfall(level, run) for run in runs), allowed(level, share)
    spread = pstdev(run.misses for run in runs) if level == "adequate" else math.sqrt(share * (1 - share))
    is_narrow = len(runs) > 1 and abs(mean - limit) < spread / math.sqrt(len(runs))
    words = ("Yes" if mean <= limit else "No") + (", narrowly" if is_narrow else "")
    return (
        words
        if level == "adequate" or len(runs) == 1
        else f"{words}: {round((1 - mean) * len(runs))} of {len(runs)} days"
    )
