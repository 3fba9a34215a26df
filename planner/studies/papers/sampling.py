"""Means over a set of days."""

from collections.abc import Sequence
from typing import NamedTuple

from planner.model.day import Day
from planner.studies.measures import Estimate, estimate
from planner.studies.runners import Runner
from planner.studies.stress.runs import without_pictures
from planner.studies.trials import Setting, money, trial


class Sample(NamedTuple):
    missed: Estimate
    wait: Estimate
    money: Estimate
    benefit: Estimate


def sample(days: Sequence[Day], setting: Setting, runner: Runner) -> Sample:
    runs = list(
        runner.map(trial, [(without_pictures(day), day.shifts, setting, seed) for seed, day in enumerate(days)])
    )
    missed, wait, benefit = (
        estimate([run.figures[name] for run in runs]) for name in ("unserved", "mean_wait", "benefit")
    )
    return Sample(missed, wait, estimate([money(day, run) for day, run in zip(days, runs, strict=True)]), benefit)
