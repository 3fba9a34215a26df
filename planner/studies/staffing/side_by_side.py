"""The runs of several rosters or days, as rows or columns of one table, and in a headline."""

import math
from collections.abc import Callable, Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

from planner.model.day import Day
from planner.model.wording import amount
from planner.studies.costs import bill_of, paid_hours
from planner.studies.estimates import Estimate, estimate
from planner.studies.findings import Bill, Cell, StudyTable
from planner.studies.measures import NO_WAY, TargetKey, pooled_targets, target_title, targets_words, unserved_words
from planner.studies.staffing.levels import LEVEL_WORDS, Goal, Level
from planner.studies.trials import Trial
from planner.verdict.service import Threshold

UNSERVED, LATE, MEAN_WAIT = "Not served a day", "Late at the gate", "Mean wait, min"
TASKS_UNDONE, OVERTIME = "Tasks left undone", "Overtime, min in all"
# How a sentence names these figures, after the number.
SERVICE_WORDS = {
    UNSERVED: "not served",
    LATE: "late at the gate",
    MEAN_WAIT: "minutes of mean wait",
    TASKS_UNDONE: "tasks left undone",
}
_FIGURES: dict[str, Callable[[Trial], float]] = {
    UNSERVED: lambda run: run.unserved,
    LATE: lambda run: run.figures["late"],
    MEAN_WAIT: lambda run: run.figures["mean_wait"],
    OVERTIME: lambda run: run.figures["overtime_minutes"],
    "Breaks missed": lambda run: run.figures["breaks_missed"],
    TASKS_UNDONE: lambda run: len(run.measures.tasks_undone),
}


class Column(NamedTuple):
    """A day with its roster, and its runs."""

    title: str
    day: Day
    runs: Sequence[Trial]

    @property
    def hours(self) -> float:
        return paid_hours(self.day.shifts)

    @property
    def bill(self) -> Bill:
        return bill_of(self.title, self.day.shifts, (run.usage for run in self.runs))

    def values(self, title: str) -> list[float]:
        """In each run, the figure with this title."""
        return list(map(_FIGURES[title], self.runs))

    def figure(self, title: str) -> Estimate:
        passengers = max(run.figures["passengers"] + run.left_out for run in self.runs)
        most = {UNSERVED: passengers, LATE: passengers, TASKS_UNDONE: len(self.day.tasks)}.get(title, math.inf)
        return estimate(self.values(title), most)

    def of_cause(self, cause: str) -> list[int]:
        return [run.by_cause[cause] for run in self.runs]

    @property
    def targets(self) -> dict[TargetKey, Threshold]:
        return pooled_targets([run.measures for run in self.runs])

    @property
    def targets_met(self) -> int:
        return sum(one.met for one in self.targets.values())


def mean_by_cause(runs: Sequence[Trial]) -> dict[str, float]:
    return {cause: fmean(run.by_cause[cause] for run in runs) for cause in runs[0].by_cause}


def service_words(runs: Sequence[Trial]) -> str:
    """For a headline, with a space before: who is not served and why, and how the targets fare."""
    if not runs[0].has_passengers and not runs[0].left_out:
        return ""
    return f" {unserved_words(mean_by_cause(runs))}{targets_words([run.measures for run in runs])}"


def figure_titles(day: Day) -> list[str]:
    """Those of the figures that say something about a day."""
    return [title for title in _FIGURES if (day.tasks if title == TASKS_UNDONE else day.passengers)]


def service_titles(day: Day) -> list[str]:
    """Those of a day's figures that a sentence names."""
    return [title for title in SERVICE_WORDS if title in figure_titles(day)]


def in_short(columns: Sequence[Column], *, of_rosters: bool) -> StudyTable:
    """A row for each roster or case, with what a board asks first."""
    titles = [one for one in service_titles(columns[0].day) if one != LATE][: 1 if of_rosters else 2]
    targets = [f"Targets met, of {most}"] if (most := max(len(one.targets) for one in columns)) else []
    rows: list[Sequence[Cell]] = []
    for one in columns:
        figures: list[Cell] = [
            *(round(one.figure(title).mean, 1) for title in titles),
            *[one.targets_met] * len(targets),
        ]
        if any(one.of_cause(NO_WAY)):  # the waits of those who are left would look like a gain
            figures[1:] = "–" * len(figures[1:])
        rows.append((one.title, *[len(one.day.shifts)] * of_rosters, round(one.hours, 1), *figures))
    first = ("Roster", "Shifts") if of_rosters else ("Case",)
    return StudyTable("In short", (*first, "Paid hours", *titles, *targets), rows)


def side_by_side(title: str, columns: Sequence[Column], goal: Callable[[Level], Goal]) -> StudyTable:
    """Hours, those not served by cause, lateness, tasks, overtime, levels and targets. Means have 95% intervals."""
    day = columns[0].day
    rows: list[tuple[str, ...]] = [
        ("Shifts", *(f"{len(one.day.shifts):,}" for one in columns)),
        ("Paid hours", *(hours_text(one.hours) for one in columns)),
        *((name, *map(str, figures)) for name, figures in _figures(columns)),
    ]
    if day.passengers:
        for level, words in LEVEL_WORDS.items():
            rows.append((f"Gives {words}", *(_outcome(goal(level), one) for one in columns)))
        rows += _target_rows(columns)
    rows.append(("Simulated days", *(str(len(one.runs)) for one in columns)))
    return StudyTable(title, ("Figure", *(one.title for one in columns)), rows)


def as_numbers(columns: Sequence[Column]) -> StudyTable:
    """The same means with no intervals, for working on in a spreadsheet."""
    rows: list[Sequence[Cell]] = [
        ("Shifts", *(len(one.day.shifts) for one in columns)),
        ("Paid hours", *(one.hours for one in columns)),
    ]
    for name, figures in _figures(columns):
        means: list[Cell] = [round(one.mean, 2) for one in figures]
        rows.append((name, *means))
    return StudyTable("As numbers", ("Figure", *(one.title for one in columns)), rows)


def _figures(columns: Sequence[Column]) -> Iterator[tuple[str, list[Estimate]]]:
    for title in figure_titles(columns[0].day):
        yield title, [one.figure(title) for one in columns]
        for number, cause in enumerate(columns[0].runs[0].by_cause if title == UNSERVED else ()):
            if not number or any(any(one.of_cause(cause)) for one in columns):
                yield f"Of those, {cause}", [estimate(one.of_cause(cause), one.figure(title).high) for one in columns]


def hours_text(hours: float) -> str:
    """Hours with a decimal only if they have one."""
    return f"{hours:,.1f}".removesuffix(".0")


def _outcome(goal: Goal, column: Column) -> str:
    """No level is given by a layout that cuts passengers off."""
    if cut_off := fmean(column.of_cause(NO_WAY)):
        return f"No: {amount(round(cut_off, 1))} {NO_WAY}"
    return goal.outcome(column.runs)


def _target_rows(columns: Sequence[Column]) -> Iterator[tuple[str, ...]]:
    pooled = [one.targets for one in columns]

    def cells(key: TargetKey) -> Iterator[str]:
        for column, targets in zip(columns, pooled, strict=True):
            met = sum(key not in run.measures.targets_missed for run in column.runs)
            yield f"{targets[key].achieved:g}%, met on {met} of {len(column.runs)} days" if key in targets else ""

    for key, aim in {key: one.percent for targets in pooled for key, one in targets.items()}.items():
        yield target_title(key, aim), *cells(key)
