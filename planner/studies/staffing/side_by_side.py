"""The runs of several rosters or days, as columns of one table."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from planner.model.day import Day
from planner.model.tables import ReportTable
from planner.studies.costs import money, paid_hours
from planner.studies.measures import Estimate, estimate
from planner.studies.staffing.levels import shortfall, targets_missed
from planner.studies.trials import Trial
from planner.verdict.service import GROUPS

MISSED, LATE, MEAN_WAIT = "Missed passengers, avoidable", "Late at the gate", "Mean wait, min"
TASKS_UNDONE, OVERTIME = "Tasks left undone", "Overtime, min in all"
# How a sentence names these figures, after the number.
SERVICE_WORDS = {
    MISSED: "avoidable misses",
    LATE: "late at the gate",
    MEAN_WAIT: "minutes of mean wait",
    TASKS_UNDONE: "tasks left undone",
}
_OF_PASSENGERS: dict[str, Callable[[Trial], float]] = {
    MISSED: lambda run: run.misses,
    "Missed, whatever the roster": lambda run: len(run.beyond),
    LATE: lambda run: run.figures["late"],
    MEAN_WAIT: lambda run: run.figures["mean_wait"],
    OVERTIME: lambda run: run.figures["overtime_minutes"],
    "Breaks missed": lambda run: run.figures["breaks_missed"],
}


class Column(NamedTuple):
    """A day with its roster, and its runs."""

    title: str
    day: Day
    runs: Sequence[Trial]

    @property
    def hours(self) -> float:
        return paid_hours(self.day.shifts)

    def values(self, title: str) -> list[float]:
        """In each run, the figure of the table's row with this title."""
        return list(map(figures_for(self.day)[title], self.runs))

    def figure(self, title: str) -> Estimate:
        return estimate(self.values(title))


def money_title(day: Day) -> str:
    return f"Money a day, {day.rules.prices.currency}"


def figures_for(day: Day) -> dict[str, Callable[[Trial], float]]:
    """The figures that say something about a day, by title."""
    figures: dict[str, Callable[[Trial], float]] = {
        money_title(day): lambda run: money(day.shifts, run, day.rules.prices)
    }
    if day.passengers:
        figures |= _OF_PASSENGERS
    if day.tasks:
        figures[TASKS_UNDONE] = lambda run: len(run.measures.tasks_undone)
    return figures


def side_by_side(title: str, columns: Sequence[Column]) -> ReportTable:
    """Hours, money, misses, lateness, each target, tasks and overtime. Means have their 95% intervals."""
    rows: list[tuple[str, ...]] = [
        ("Shifts", *(f"{len(one.day.shifts):,}" for one in columns)),
        ("Paid hours", *(hours_text(one.hours) for one in columns)),
        *((name, *(str(one.figure(name)) for one in columns)) for name in figures_for(columns[0].day)),
    ]
    if columns[0].day.passengers:
        rows += _level_rows(columns)
    rows.append(("Simulated days", *(str(len(one.runs)) for one in columns)))
    return ReportTable(title, ("Figure", *(one.title for one in columns)), rows)


def hours_text(hours: float) -> str:
    """Hours with a decimal only if they have one."""
    return f"{hours:,.1f}".removesuffix(".0")


def days_held(runs: Sequence[Trial], fails: Callable[[Trial], object]) -> str:
    return f"{sum(not fails(run) for run in runs)} of {len(runs)}"


def _level_rows(columns: Sequence[Column]) -> Iterator[tuple[str, ...]]:
    yield "Days with Good service", *(days_held(one.runs, lambda run: shortfall("good", run)) for one in columns)
    yield "Days with every target met", *(days_held(one.runs, targets_missed) for one in columns)
    aims = {key: aim for one in columns for run in one.runs for key, (_, of, aim) in run.measures.service.items() if of}
    for (group, minutes), aim in aims.items():
        cells = (_target_cell(one.runs, (group, minutes)) for one in columns)
        yield f"{GROUPS.get(group, group)}: {aim:g}% within {minutes} min", *cells


def _target_cell(runs: Sequence[Trial], target: tuple[str, int]) -> str:
    counts = [run.measures.service.get(target, (0, 0, 0.0)) for run in runs]
    if not (passengers := sum(of for _, of, _ in counts)):
        return ""
    met = days_held(runs, lambda run: target in targets_missed(run))
    return f"{sum(within for within, _, _ in counts) / passengers:.1%}, met on {met} days"
