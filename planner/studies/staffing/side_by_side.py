"""The runs of several rosters or days, as columns of one table."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from planner.model.day import Day
from planner.model.tables import ReportTable, Value
from planner.studies.costs import money, paid_hours
from planner.studies.measures import Estimate, estimate
from planner.studies.staffing.levels import LEVEL_WORDS, outcome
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

    @property
    def wages(self) -> int:
        return round(self.hours * self.day.rules.prices.worker_hour)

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


def service_titles(day: Day) -> list[str]:
    """Those of a day's figures that a sentence names."""
    return [title for title in SERVICE_WORDS if title in figures_for(day)]


def side_by_side(title: str, columns: Sequence[Column], share: float) -> ReportTable:
    """Hours, money, misses, lateness, each target, tasks and overtime. Means have their 95% intervals."""
    day = columns[0].day
    rows: list[tuple[str, ...]] = [
        ("Shifts", *(f"{len(one.day.shifts):,}" for one in columns)),
        ("Paid hours", *(hours_text(one.hours) for one in columns)),
        (_wages_title(day), *(f"{one.wages:,}" for one in columns)),
        *((name, *(str(one.figure(name)) for one in columns)) for name in figures_for(day)),
    ]
    if day.passengers:
        rows += _level_rows(columns, share)
        rows += _target_rows(columns)
    rows.append(("Simulated days", *(str(len(one.runs)) for one in columns)))
    return ReportTable(title, ("Figure", *(one.title for one in columns)), rows)


def as_numbers(columns: Sequence[Column]) -> ReportTable:
    """The same means with no intervals, for working on in a spreadsheet."""
    day = columns[0].day
    rows: list[tuple[Value, ...]] = [
        ("Shifts", *(len(one.day.shifts) for one in columns)),
        ("Paid hours", *(one.hours for one in columns)),
        (_wages_title(day), *(one.wages for one in columns)),
    ]
    for name in figures_for(day):
        means: list[Value] = [round(one.figure(name).mean, 2) for one in columns]
        rows.append((name, *means))
    return ReportTable("As numbers", ("Figure", *(one.title for one in columns)), rows)


def _wages_title(day: Day) -> str:
    return f"Wages a day, {day.rules.prices.currency}"


def hours_text(hours: float) -> str:
    """Hours with a decimal only if they have one."""
    return f"{hours:,.1f}".removesuffix(".0")


def _level_rows(columns: Sequence[Column], share: float) -> Iterator[tuple[str, ...]]:
    for level, words in LEVEL_WORDS.items():
        yield f"Gives {words}", *(outcome(level, one.runs, share) for one in columns)


def _target_rows(columns: Sequence[Column]) -> Iterator[tuple[str, ...]]:
    aims = {key: aim for one in columns for run in one.runs for key, (_, of, aim) in run.measures.service.items() if of}
    for (group, minutes), aim in aims.items():
        cells = (_target_cell(one.runs, (group, minutes)) for one in columns)
        yield f"{GROUPS.get(group, group)}: {aim:g}% within {minutes} min", *cells


def _target_cell(runs: Sequence[Trial], target: tuple[str, int]) -> str:
    counts = [run.measures.service.get(target, (0, 0, 0.0)) for run in runs]
    if not (passengers := sum(of for _, of, _ in counts)):
        return ""
    met = sum(target not in run.measures.targets_missed for run in runs)
    return f"{sum(within for within, _, _ in counts) / passengers:.1%}, met on {met} of {len(runs)} days"
