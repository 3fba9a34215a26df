"""Paid hours against service, as one curve with some rosters marked on it."""

from collections.abc import Sequence

from planner.model.tables import ReportTable
from planner.studies.costs import paid_hours
from planner.studies.findings import Chart, Point, Series, exactly
from planner.studies.measures import estimate, most_of
from planner.studies.staffing.levels import LEVEL_WORDS, LEVELS, shortfall
from planner.studies.staffing.roster_search import RosterSearch
from planner.studies.staffing.side_by_side import TASKS_UNDONE, Column
from planner.studies.trials import Trial

TODAY, NEAREST = "Today", "Today, sending the nearest"
# Today and the proposal have the colours of their lines in the charts of need.
_COLOURS, _PROPOSAL_COLOUR = {TODAY: 1, NEAREST: 3}, 2


def hours_curve(search: RosterSearch, columns: Sequence[Column]) -> Chart:
    """Service is in the level's own measure: misses a day, or the share of days on which it holds."""
    level, has_passengers = search.level, bool(columns[0].day.passengers)
    is_share = has_passengers and level != "adequate"
    chart = Chart(TASKS_UNDONE, "Paid hours", (), is_log_scale=not is_share, is_wide=True)
    if is_share:
        aim = 100 * search.days.setting.share
        chart = chart._replace(title=f"Days with {LEVEL_WORDS[level]}, %", aim=(aim, "Aim"))
    elif has_passengers:
        chart = chart._replace(title="Avoidable misses a day", aim=(1.0, LEVELS["adequate"]))

    def fault(run: Trial) -> float:
        return shortfall(level, run) if is_share else run.misses

    def shown(value: float) -> float:
        return 100 - 100 * value if is_share else value

    points = [_point(one, [shown(fault(run)) for run in one.runs], most_of(chart.title)) for one in columns]
    if not search.ladder or not search.ladder.runs:
        return chart._replace(points=points)
    fit = search.ladder.curve(fault)
    values = {paid_hours(search.roster_of(size)): shown(fit(size)) for size in sorted(search.ladder.runs)}
    hours, heights = zip(*sorted(values.items()), strict=True)
    return chart._replace(series=[Series("Best roster of each size", hours, exactly(heights))], points=points)


def _point(column: Column, values: list[float], most: float) -> Point:
    value = estimate(values, most)
    if column.title == NEAREST:
        # It has few runs, and its long interval would be taken for today's.
        (value,) = exactly([value.mean])
    return Point(column.title, column.hours, value, _COLOURS.get(column.title, _PROPOSAL_COLOUR))


def curve_table(curve: Chart) -> ReportTable:
    """The curve's points and the marked rosters, by hours."""
    rows = [(x, one.name, value.mean) for one in curve.series for x, value in zip(one.xs, one.values, strict=True)]
    rows += [(point.x, point.name, point.value.mean) for point in curve.points]
    cells = [(name, round(hours, 1), round(value, 2)) for hours, name, value in sorted(rows)]
    return ReportTable("Hours against service", ("Roster", curve.across, curve.title), cells)
