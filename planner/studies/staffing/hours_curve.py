"""Paid hours against service, as curves with some rosters marked on them."""

from collections.abc import Callable, Sequence
from statistics import fmean

from planner.studies.costs import paid_hours
from planner.studies.estimates import estimate, most_of
from planner.studies.findings import TODAY, Chart, Point, Series, StudyTable, exactly
from planner.studies.staffing.levels import LEVEL_WORDS
from planner.studies.staffing.roster_search import RosterSearch
from planner.studies.staffing.side_by_side import TASKS_UNDONE, Column
from planner.studies.trials import Trial
from planner.verdict.service import GROUPS

NEAREST = f"{TODAY}, with no planning"
NOT_SERVED, EVERYONE, BY_STAFF = "Passengers not served a day", "Whatever the cause", "For want of staff"
# Today and the proposal have the colours of their lines in the charts of need.
_COLOURS, _PROPOSAL_COLOUR, STAFF_COLOUR = {TODAY: 1, NEAREST: 3}, 2, 5
# A figure that falls as rosters grow.
Fault = Callable[[Trial], float]


def hours_curves(search: RosterSearch, columns: Sequence[Column]) -> list[Chart]:
    """Those who are not served; and, unless that is all that the level asks, its own measure."""
    goal, has_passengers = search.goal, bool(columns[0].day.passengers)
    # These are the same for any roster, and the curve's sizes have too few days to tell.
    others = fmean(run.unserved - run.misses for run in columns[0].runs)
    lines: dict[str, Fault] = {EVERYONE: lambda run: run.misses + others}
    if others:
        lines[BY_STAFF] = lambda run: run.misses
    title = NOT_SERVED if has_passengers else TASKS_UNDONE
    charts = [_chart(title, search, columns, lines, float)._replace(is_log_scale=True)]
    if has_passengers and goal.goes_by_days:
        title = f"Days with {LEVEL_WORDS[goal.level]}, %"
        chart = _chart(title, search, columns, {"": lambda run: goal.shortfalls(run)[0]}, _percent_without)
        charts.append(chart._replace(aim=(100 * goal.share, "Aim")))
    elif goal.level == "contract" and (targets := columns[0].targets):
        aims = {key: goal.aim(key, one.percent) for key, one in targets.items()}
        key = max(targets, key=lambda key: (100 - targets[key].achieved) / (100.01 - aims[key]))

        def too_late(run: Trial) -> float:
            within, of, _ = run.measures.service[key]
            return (of - within) / max(of, 1)

        chart = _chart(f"{GROUPS[key[0]]}: within {key[1]} min, %", search, columns, {"": too_late}, _percent_without)
        # What the hours are bought for comes first.
        is_for_targets = goal.table(columns[0].runs).mean(axis=0).argmax() > 0
        charts.insert(0 if is_for_targets else 1, chart._replace(aim=(aims[key], "Aim")))
    return charts


def _percent_without(share: float) -> float:
    return 100 - 100 * share


def _chart(
    title: str,
    search: RosterSearch,
    columns: Sequence[Column],
    lines: dict[str, Fault],
    shown: Callable[[float], float],
) -> Chart:
    """The rosters are marked by the first line's figure."""
    first, series = next(iter(lines.values())), list[Series]()
    points = [_point(one, [shown(first(run)) for run in one.runs], most_of(title)) for one in columns]
    for name, fault in lines.items():
        if search.ladder and search.ladder.runs:
            fit = search.ladder.curve(fault)
            values = {paid_hours(search.roster_of(size)): shown(fit(size)) for size in sorted(search.ladder.runs)}
            hours, heights = zip(*sorted(values.items()), strict=True)
            name = name if len(lines) > 1 else "Best roster of each size"
            series.append(Series(name, hours, exactly(heights), colour=STAFF_COLOUR if series else 0))
    return Chart(title, "Paid hours", series, points=points, is_wide=True)


def _point(column: Column, values: list[float], most: float) -> Point:
    value = estimate(values, most)
    if column.title == NEAREST:
        # It may have few runs, and its long interval would be taken for today's.
        (value,) = exactly([value.mean])
    return Point(column.title, column.hours, value, _COLOURS.get(column.title, _PROPOSAL_COLOUR))


def curve_table(curve: Chart) -> StudyTable:
    """The first line's points and the marked rosters, by hours."""
    name = "Best roster of this size"
    rows = [(x, name, value.mean) for one in curve.series[:1] for x, value in zip(one.xs, one.values, strict=True)]
    rows += [(point.x, point.name, point.value.mean) for point in curve.points]
    cells = [(name, round(hours, 1), round(value, 2)) for hours, name, value in sorted(rows)]
    return StudyTable("Hours against service", ("Roster", curve.across, curve.title), cells)
