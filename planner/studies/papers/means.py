"""Means over a set of days."""

from collections.abc import Sequence
from typing import NamedTuple

from planner.model.day import Day
from planner.studies.costs import bill_of, money
from planner.studies.estimates import Estimate, estimate
from planner.studies.runners import Runner, without_pictures
from planner.studies.setting import Setting
from planner.studies.trials import trial


class SampleResult(NamedTuple):
    """A day's missed passengers, mean wait, cost and task benefit, each over several days."""

    missed: Estimate
    wait: Estimate
    money: Estimate
    benefit: Estimate


def sample(days: Sequence[Day], setting: Setting, runner: Runner) -> SampleResult:
    """Try each day once, with its position as the seed, and take the means."""
    runs = list(runner.map(trial, [(without_pictures(day), setting, seed) for seed, day in enumerate(days)]))
    missed, wait, benefit = (
        estimate([run.figures[name] for run in runs]) for name in ("unserved", "mean_wait", "benefit")
    )
    costs = [money(bill_of("", day.shifts, [run.usage]), day.rules.prices) for day, run in zip(days, runs, strict=True)]
    return SampleResult(missed, wait, estimate(costs), benefit)
