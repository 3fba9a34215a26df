"""The public functions, which `planner` exports."""

import datetime
import warnings
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from planner.dispatch.replan import replan
from planner.importers import plan_file
from planner.importers.day_folder import ReadOptions, open_day
from planner.importers.typed_times import at_now
from planner.model.day import Day
from planner.model.plan import Leg, Plan
from planner.reports.summary import summary
from planner.solvers.methods import solve
from planner.solvers.solver import DEFAULT_SECONDS, Solution, Stop
from planner.storage.problems import InputError, sentences
from planner.storage.shipped import SAMPLE_DAY
from planner.verdict.check import Verdict, check
from planner.work.work import Work

__all__ = ["SAMPLE_DAY", "Day", "InputError", "Leg", "Plan", "Result"]
__all__ += ["check_plan", "load_day", "plan_day", "read_plan", "write_plan"]


@dataclass(frozen=True)
class Result:
    """A plan as the checker judges it. `summary` is what `summary.json` holds."""

    plan: Plan
    # Pairs of a rule's name and a sentence.
    violations: tuple[tuple[str, str], ...]
    # The reason for each job left undone, by its id.
    undone: dict[str, str]
    summary: dict[str, Any]

    @property
    def valid(self) -> bool:
        """Whether the plan breaks no rule."""
        return not self.violations


def _result(verdict: Verdict, solution: Solution | None = None) -> Result:
    violations = tuple((violation.rule, violation.sentence) for violation in verdict.violations)
    undone = {job: reason.sentence for job, reason in verdict.undone.items()}
    return Result(verdict.plan, violations, undone, summary(verdict, solution))


def load_day(path: str | PathLike[str], *, date: datetime.date | str | None = None) -> Day:
    """Open a day folder, a workbook or a project; `date` picks one day from lists of many.

    Raises `InputError`. Lesser problems are warnings.
    """
    picked = datetime.date.fromisoformat(str(date)[:10]) if date else None
    opened = open_day(Path(path), ReadOptions(day=picked))
    for sentence in sentences(opened.warnings):
        warnings.warn(sentence, stacklevel=2)
    return opened.project.day


def plan_day(
    day: Day,
    *,
    method: str = "auto",
    seconds: float = DEFAULT_SECONDS,
    seed: int = 0,
    start: Plan | None = None,
    now: datetime.datetime | datetime.time | str | int | None = None,
) -> Result:
    """Plan a day, keeping the pins of `start`. With a `now`, given or in `start`, re-plan the rest, changing little.

    Raises `ValueError` if the method cannot keep the day's rules, or `now` is not a time of the day still to come.
    """
    work, start = Work(day), start or Plan()
    if now is not None:
        start = at_now(start, day, now)
    if start.past is not None:
        found = replan(work, start, stop=Stop(seconds), seed=seed, method=method)
        return _result(found.verdict, found.solution)
    solution = solve(method, work, Stop(seconds), seed, start)
    return _result(check(work, solution.plan), solution)


def check_plan(day: Day, plan: Plan) -> Result:
    """Judge any plan by the day's rules."""
    return _result(check(Work(day), plan))


def read_plan(path: str | PathLike[str], day: Day) -> Plan:
    """Read a `plan.csv` that was made for this day. Raises `InputError`."""
    return plan_file.read_plan(Path(path), day)[0]


def write_plan(path: str | PathLike[str], day: Day, plan: Plan) -> None:
    """Write a plan as `plan.csv`, with times on the day's clock."""
    plan_file.write_plan(Path(path), plan, day)
