"""Charts: a plan's waits and loads, and those of a study."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Slot
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame

from planner.studies.estimates import Estimate
from planner.studies.findings import Chart, Series
from planner.verdict.check import Verdict
from planner.verdict.hours import hours_of
from ui.common.session import Session
from ui.common.theme import Theme
from ui.common.widgets import row

if TYPE_CHECKING:
    from ui.results.plot import Plot

_MOST_BARS = 24
_MOST_NAMES = 6
_LOG_TICKS, _MOST_ON_AN_EVEN_SCALE = (0, 1, 3, 10, 30, 100, 300, 1000, 3000), 10
# The share by which an axis is made longer, so that the legend hides nothing.
_ROOM_FOR_LEGEND, _ROOM_IF_NARROW = 0.35, 0.9


def draw_waits(plot: "Plot", verdict: Verdict, colours: Theme | None = None) -> None:
    """A histogram of the waits for pickup, leaving out those who do not wait."""
    waits = np.array([outcome.wait for outcome in verdict.pickups.values()], int)
    waiting = waits[waits > 0]
    plot.begin(f"{len(waiting):,} of {len(waits):,} passengers wait", "Minutes waited for pickup", colours)
    step = max(-(-int(waits.max(initial=0)) // _MOST_BARS), 1)
    counts = np.bincount((waiting - 1) // step, minlength=5)
    plot.bars((np.arange(len(counts)) * step + (step + 1) / 2).tolist(), counts.tolist(), 0.85 * step)
    if not len(waiting):
        plot.setYRange(0, 1)


def draw_loads(plot: "Plot", verdict: Verdict, colours: Theme | None = None) -> None:
    """A bar for each shift's busy share, busiest first."""
    loads = sorted(
        ((hours_of(duty, verdict.trips[duty.index]).load, duty.worker) for duty in verdict.work.duties), reverse=True
    )
    plot.begin("Share of each shift that is busy, %", "Workers, busiest first", colours)
    plot.bars(range(1, len(loads) + 1), [100 * load for load, _ in loads], 0.85, series=2)
    plot.setYRange(0, 100)
    if len(loads) <= _MOST_NAMES:
        plot.ticks([(place, worker) for place, (_, worker) in enumerate(loads, 1)])


def draw_chart(plot: "Plot", chart: Chart, colours: Theme | None = None, *, is_narrow: bool = False) -> None:
    """A study's chart, in these colours or else the window's."""
    is_log = chart.is_log_scale and _highest(chart) > _MOST_ON_AN_EVEN_SCALE
    plot.begin(chart.title + " (uneven scale)" * is_log, chart.across, colours)
    if chart.is_sideways:
        lows, means, highs = _intervals(chart.series[0])
        plot.sideways_bars([name for _, name in chart.ticks], means, lows, highs)
        return
    if chart.is_log_scale:
        chart = _from_nought(plot, chart, is_log)
    _draw_series(plot, chart)
    _draw_points(plot, chart)
    if chart.points or len(chart.series) > 1:
        _make_room_for_legend(plot, chart, _ROOM_IF_NARROW if is_narrow and chart.points else _ROOM_FOR_LEGEND)
    _draw_marks(plot, chart)


def _draw_marks(plot: "Plot", chart: Chart) -> None:
    if chart.aim:
        plot.level(*chart.aim)
    for number, (x, words) in enumerate(chart.marks):
        plot.mark(x, words, 0.88 - 0.17 * number)
    if chart.ticks:
        plot.ticks(chart.ticks)


def _draw_series(plot: "Plot", chart: Chart) -> None:
    for place, series in enumerate(chart.series):
        number = place if series.colour is None else series.colour
        if series.as_bars:
            _draw_bars(plot, series, number)
        elif series.xs:
            _draw_line(plot, series, number)


def _draw_points(plot: "Plot", chart: Chart) -> None:
    for point in chart.points:
        plot.whiskers([point.x], [point.value.low], [point.value.high])
        plot.point(point.x, point.value.mean, point.colour, point.name)


def _make_room_for_legend(plot: "Plot", chart: Chart, room: float) -> None:
    xs = [*(point.x for point in chart.points), *(x for series in chart.series for x in series.xs)]
    if xs:
        width = max(max(xs) - min(xs), max(xs) / 10)
        left = (min(xs) + max(xs) - width) / 2
        plot.setXRange(left - width / 20, left + width * (1 + room), padding=0)


def _height(value: float) -> float:
    """A logarithm that has room for nought."""
    return math.log1p(2 * value)


def _highest(chart: Chart) -> float:
    values = [*(value for one in chart.series for value in one.values), *(point.value for point in chart.points)]
    return max([1.5, *(value.high for value in values)])


def _from_nought(plot: "Plot", chart: Chart, is_log: bool) -> Chart:
    """On a log scale, the chart has heights in place of its values, and the axis is labelled with the values."""
    if not is_log:
        plot.setYRange(0, _highest(chart))
        return chart

    def scaled(value: Estimate) -> Estimate:
        return Estimate(*map(_height, value))

    plot.ticks([(_height(tick), f"{tick:,}") for tick in _LOG_TICKS], "left")
    plot.setYRange(0, _height(_highest(chart)))
    return chart._replace(
        series=[one._replace(values=list(map(scaled, one.values))) for one in chart.series],
        points=[point._replace(value=scaled(point.value)) for point in chart.points],
        aim=chart.aim and (_height(chart.aim[0]), chart.aim[1]),
    )


def _intervals(series: Series) -> tuple[list[float], list[float], list[float]]:
    """The low ends, the means and the high ends."""
    values = series.values
    return [one.low for one in values], [one.mean for one in values], [one.high for one in values]


def _draw_bars(plot: "Plot", series: Series, number: int) -> None:
    lows, means, highs = _intervals(series)
    spacing = series.xs[1] - series.xs[0] if len(series.xs) > 1 else 1
    plot.bars(series.xs, means, (0.85 if len(series.xs) > 12 else 0.6) * spacing, number, series.name)
    plot.whiskers(series.xs, lows, highs)


def _draw_line(plot: "Plot", series: Series, number: int) -> None:
    lows, means, highs = _intervals(series)
    if lows != highs and len(series.xs) > 1:
        plot.band(series.xs, lows, highs, number)
    plot.line(series.xs, means, number, series.name, dots=len(series.xs) < 30)


PLAN_CHARTS: dict[str, Callable[["Plot", Verdict, Theme | None], None]] = {"Waits": draw_waits, "Loads": draw_loads}


class PlanCharts(QFrame):
    """The charts of the plan on show. They are made when first seen, and drawn only while seen."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._plots: list[Plot] = []
        self._layout = row(margin=4)
        self.setLayout(self._layout)
        for signal in (session.document.shown, session.restyled):
            signal.connect(self._draw)

    def showEvent(self, event: QShowEvent) -> None:
        if not self._plots:
            from ui.results.plot import Plot

            self._plots = [Plot(f"Chart of {name.lower()}") for name in PLAN_CHARTS]
            for plot in self._plots:
                self._layout.addWidget(plot)
        self._draw()

    @Slot()
    def _draw(self) -> None:
        if not self.isVisible():
            return
        for plot, draw in zip(self._plots, PLAN_CHARTS.values(), strict=False):
            draw(plot, self._session.document.scene.verdict, None)
