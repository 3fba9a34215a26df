"""Need against staff on duty, by half hour."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from planner.model.wording import count
from planner.studies.cover import SLOT_MINUTES, by_slot
from planner.studies.faults import fault_words, faults_of
from planner.studies.findings import Cell, Chart, Finding, Series, StudyTable, exactly
from planner.work.need import Need
from planner.work.work import Work

_MOST_TICKS = 6


def on_duty_at(need: Need, area: str, times: Sequence[int]) -> NDArray[np.float64]:
    """How many of an area's workers are on duty at each time; none outside the span of `need`."""
    return np.interp(times, np.arange(need.first, need.last), need.on_duty[area], 0, 0)


def need_charts(work: Work, need: Need, proposed: Need | None = None) -> tuple[list[Chart], StudyTable]:
    """A chart for each area that has work or staff, and one table of them all. A `proposed` roster adds a line."""
    starts = range(need.first, need.last, SLOT_MINUTES)
    hours_per_tick = len(starts) // (2 * _MOST_TICKS) + 1
    ticks = [((time - need.first) / 60, work.clock.hhmm(time)) for time in starts[:: 2 * hours_per_tick]]
    charts = []
    columns: dict[str, list[float]] = {}
    for area in need.needed:
        if need.needed[area].any() or need.on_duty[area].any():
            series = _series(area, starts, need, proposed)
            charts.append(Chart(f"Workers in {area}", "", series, ticks=ticks))
            columns |= {f"{area}: {one.name.lower()}": [round(value.mean, 1) for value in one.values] for one in series}
    rows: list[tuple[Cell, ...]] = [
        (work.clock.hhmm(start), *values) for start, *values in zip(starts, *columns.values(), strict=True)
    ]
    return charts, StudyTable("Need by half hour", ("From", *columns), rows)


def _series(area: str, starts: range, need: Need, proposed: Need | None) -> list[Series]:
    hours = [(start + SLOT_MINUTES / 2 - need.first) / 60 for start in starts]
    series = [
        Series("Needed", hours, exactly(by_slot(need.needed[area]).tolist()), as_bars=True),
        Series("On duty", hours, exactly(by_slot(need.on_duty[area]).tolist())),
    ]
    if proposed:
        series.append(Series("Proposed", hours, exactly(on_duty_at(proposed, area, starts).tolist())))
    return series


def need_finding(work: Work, need: Need) -> Finding:
    """The charts of need, with a sentence on where and when staff is shortest."""
    charts, table = need_charts(work, need)
    short = {area: by_slot(need.needed[area] - need.on_duty[area]) for area in need.needed}
    area = max(short, key=lambda name: short[name].max(), default=None)
    sentence = "The roster covers the need in every half hour, if each job is done at its best time."
    if area is not None and short[area].max() >= 0.5:
        start = need.first + int(short[area].argmax()) * SLOT_MINUTES
        sentence = f"Staff is shortest in {area}, {work.clock.span(start, start + SLOT_MINUTES)}: "
        sentence += f"{count(round(short[area].max() + 1e-9), 'more worker')} would be busy."
    notes = ["This is the listed work alone, with no delays or walk-ups."]
    if faults := faults_of(work):
        notes.append(fault_words(work, faults))
    return Finding("Need against staff", sentence, [table], charts, notes=notes)
