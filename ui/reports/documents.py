"""The PDFs of a plan: duty sheets, flight sheets, the Gantt chart and the day report."""

from collections.abc import Sequence

from PySide6.QtCore import QBuffer, QPointF, QRectF

from planner.airport.drawing.geometry import LevelGeometry
from planner.model.lists import skills_words
from planner.model.tables import ReportTable
from planner.model.wording import count
from planner.playback.flight_board import flight_board
from planner.playback.timeline import Timeline
from planner.reports import report_tables as tables
from planner.reports.briefs import duty_table, flight_table, flight_text
from planner.verdict.attention import MET, MISSED, concerns, targets_sentence
from planner.verdict.check import Verdict
from planner.verdict.figures import achieved_text, aim_text, figures, headline, ranking, service_achieved
from ui.common.stamps import Stamps
from ui.common.theme import LIGHT
from ui.gantt.labels import usual_label
from ui.gantt.painting import Axes, GanttPainter, paint_legend
from ui.gantt.rows import Row, touching, worker_rows
from ui.map.overlays import paint_overlay
from ui.map.painting import extent
from ui.reports.material import Material
from ui.reports.pages import Pages, pdf_pages
from ui.reports.study_paper import add_study

_GANTT_ROW, _GANTT_AXIS, _GANTT_LEGEND, _GANTT_NAMES = 18.0, 20.0, 26.0, 120.0
_GANTT_MINUTES, _GANTT_MARGIN = 180, 4
_MOST_VIOLATIONS = 10


def _bytes(content: QBuffer) -> bytes:
    return bytes(content.data().data())


def _heading(pages: Pages, title: str, facts: Sequence[str]) -> None:
    pages.words(title, 18, bold=True)
    pages.words(" · ".join(filter(None, facts)), 10, ink=LIGHT.muted)


def duty_sheets(material: Material) -> bytes:
    """A PDF with a page for each shift: when to set off, where to be, and with whom."""
    verdict, work, content = material.verdict, material.verdict.work, QBuffer()
    with pdf_pages(content, f"Duty sheets · {material.title}", material.caution) as pages:
        for duty in work.duties:
            shift, trips = duty.shift, verdict.trips[duty.index]
            pages.new_page()
            facts = [f"{work.clock.local(shift.start):%a %d %b}, {work.clock.span(shift.start, shift.end)}", duty.area]
            facts += [shift.base and f"starts at {shift.base}", skills_words(shift.skills)]
            _heading(pages, duty.worker, [*facts, count(len({job for trip in trips for job in trip.jobs}), "job")])
            for violation in verdict.duties[duty.index].violations:
                pages.words(f"Check: {violation.sentence}", ink=LIGHT.bad)
            pages.table(duty_table(verdict, duty), 8.5, bold_columns=(0, 1, 2), goes_on=duty.worker)
        if not work.duties:
            pages.words(headline(verdict))
    return _bytes(content)


def flight_sheets(material: Material) -> bytes:
    """A PDF with a page for each flight that has requests, for its gate or its crew."""
    verdict, work, content = material.verdict, material.verdict.work, QBuffer()
    lines = flight_board(verdict)
    with pdf_pages(content, f"Flight sheets · {material.title}", material.caution) as pages:
        for line in lines:
            pages.new_page()
            title = flight_text(work, line.flight)
            _heading(pages, title, [f"{work.clock.local(line.flight.time):%a %d %b}", line.codes, line.state(None)])
            pages.table(flight_table(verdict, line), 9.5, bold_columns=(0,), goes_on=title)
        if not lines:
            pages.words("No flight has a request for assistance.")
    return _bytes(content)


def gantt_chart(material: Material) -> bytes:
    """The chart as a landscape PDF, a few hours at a time so that bars have room for labels."""
    verdict, content = material.verdict, QBuffer()
    rows = worker_rows(verdict)
    with pdf_pages(content, f"Gantt chart · {material.title}", material.caution, landscape=True) as pages:
        for first in _gantt_starts(verdict):
            _gantt_hours(pages, verdict, touching(rows, first, first + _GANTT_MINUTES - 1), first)
        if not verdict.plan.legs:
            pages.words(headline(verdict))
    return _bytes(content)


def _gantt_starts(verdict: Verdict) -> list[int]:
    """Where each span of hours begins, on the hour. Spans with no work are left out."""
    starts: list[int] = []
    for leg in sorted(verdict.plan.legs, key=lambda leg: leg.start):
        if not starts or leg.start >= starts[-1] + _GANTT_MINUTES:
            starts.append(leg.start - verdict.work.clock.local(leg.start).minute)
        while leg.end > starts[-1] + _GANTT_MINUTES:
            starts.append(starts[-1] + _GANTT_MINUTES)
    return starts


def _gantt_hours(pages: Pages, verdict: Verdict, rows: list[Row], first: int) -> None:
    """The rows follow on from the hours before, if they all fit on that page."""
    scale = (pages.width - _GANTT_NAMES) / (_GANTT_MINUTES + 2 * _GANTT_MARGIN)
    axes = Axes(first - _GANTT_MARGIN, scale, _GANTT_NAMES, pages.width, _GANTT_ROW)
    while rows:
        top = pages.take(_GANTT_LEGEND + _GANTT_AXIS, then=len(rows) * _GANTT_ROW).top()
        fitting = int((pages.height - pages.top) // _GANTT_ROW)
        placed, rows = [(row, pages.take(_GANTT_ROW).top()) for row in rows[:fitting]], rows[fitting:]
        pages.use_font(9, bold=True)
        span = verdict.work.clock.span(first, first + _GANTT_MINUTES)
        pages.painter.drawText(QPointF(8, top + _GANTT_LEGEND * 0.65), span)
        pages.use_font(7)
        paint_legend(
            pages.painter,
            QRectF(_GANTT_NAMES, top, pages.width - _GANTT_NAMES, _GANTT_LEGEND),
            LIGHT,
            is_under_way=verdict.plan.past is not None,
        )
        gantt = GanttPainter(pages.painter, Stamps(kept=False), axes, verdict, LIGHT)
        gantt.axis(top + _GANTT_LEGEND, _GANTT_AXIS)
        pages.painter.setClipRect(QRectF(0, 0, pages.width, pages.height))
        gantt.ground(placed, {})
        gantt.bars(placed, label := usual_label(verdict.work))
        gantt.labels_beside(placed, label)
        gantt.names(placed, {})
        pages.painter.setClipping(False)


def day_report(material: Material) -> bytes:
    """A PDF that leads with the targets and what needs attention; then charts, map, passengers, studies and hours."""
    verdict, content = material.verdict, QBuffer()
    with pdf_pages(content, f"Day report · {material.title}", material.caution) as pages:
        pages.words(material.title, 16, bold=True)
        pages.words(". ".join(filter(None, [headline(verdict), targets_sentence(verdict)])) + ".", 12)
        pages.take(8)
        for table in _leading_tables(verdict):
            if table.rows:
                pages.table(table, 8.5)
        pages.pictures(material.charts)
        _maps(pages, verdict)
        for table in (*tables.attention_tables(verdict), *tables.unserved_tables(verdict)[1:]):
            pages.table(table)
        for study in material.studies:
            pages.new_page()
            add_study(pages, study)
        pages.table(tables.hours_table(verdict), 7)
        ranks = [(one.title, one.value, one.meaning) for one in ranking(verdict)]
        pages.table(ReportTable("How plans are ranked", ("Figure", "Value", "Meaning"), ranks))
    return _bytes(content)


def _leading_tables(verdict: Verdict) -> list[ReportTable]:
    targets = [
        (
            level.title,
            str(level.passengers),
            aim_text(one),
            achieved_text(one),
            f"{MET} Met" if one.met else f"{MISSED} Missed",
        )
        for level in service_achieved(verdict)
        for one in level.thresholds
        if level.passengers
    ]
    # The missed targets stand just above.
    attention = [(f"{one.value} {one.title}",) for one in concerns(verdict, with_targets=False)]
    attention += [(f"{MISSED} {one.sentence}",) for one in verdict.violations[:_MOST_VIOLATIONS]]
    return [
        ReportTable(
            "Targets",
            ("Group", "Passengers" if verdict.plan.past is None else "Recorded", "Picked up", "Achieved", "Result"),
            targets,
        ),
        ReportTable("", ("Needs attention",), attention),
        ReportTable("", ("Figure", "Value"), [(one.title, one.value) for one in figures(verdict)]),
    ]


def _maps(pages: Pages, verdict: Verdict) -> None:
    """One map; or where several levels have a floor plan, one of each level that has corridors."""
    drawing, timeline = verdict.work.network.drawing, Timeline(verdict)
    levels = [LevelGeometry(drawing, level.name) for level in drawing.levels]
    if sum(level.backdrop is not None for level in levels) < 2:
        _map(pages, verdict, timeline, levels, None)
        return
    for level in (one for one in levels if one.corridors):
        _map(pages, verdict, timeline, [level], level.level)


def _map(pages: Pages, verdict: Verdict, timeline: Timeline, levels: list[LevelGeometry], name: str | None) -> None:
    drawing, painter = verdict.work.network.drawing, pages.painter
    whole = extent(drawing)
    frame = pages.take(min(max(pages.width * whole.height() / whole.width() + 50, 200), 400))
    with pages.map(frame, drawing, levels, verdict.work.network.joints) as camera:
        painter.setOpacity(0.6)
        caption = paint_overlay(painter, "traffic", timeline, camera, name, LIGHT)
    pages.words(f"Corridor traffic{f' on level {name}' if name else ''}. {caption}.", 8, ink=LIGHT.muted)
    if credit := tables.map_credit(verdict.work):
        pages.words(f"Map: {credit}", 8, ink=LIGHT.muted)
