"""The three PDFs of a plan: duty sheets, the Gantt chart and the day report."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QBuffer, QPointF, QRectF
from PySide6.QtGui import QColor, QImage

from planner.drawing.geometry import LevelGeometry
from planner.files import report_tables as tables
from planner.files.report_tables import day_title, job_details
from planner.model.lists import skills_text
from planner.model.plan import AT_GATE, Leg
from planner.model.tables import ReportTable
from planner.model.wording import count, listing
from planner.playback.stories import leg_words
from planner.playback.timeline import Timeline
from planner.travel.area import NO_WAY
from planner.verdict.check import Verdict
from planner.verdict.figures import headline
from planner.work.jobs import Duty
from ui.common.theme import LIGHT
from ui.day.overlays import paint_overlay
from ui.gantt.painting import Axes, GanttPainter, paint_legend
from ui.gantt.rows import rows_of
from ui.map.camera import Camera
from ui.map.painting import AirportPainter, extent
from ui.reports.pages import Pages, pdf_pages

_GANTT_ROW, _GANTT_AXIS, _GANTT_NAMES = 19.0, 20.0, 120.0
_MOST_COLUMNS = 9


def _bytes(content: QBuffer) -> bytes:
    return bytes(content.data().data())


def duty_sheets(verdict: Verdict) -> bytes:
    """A PDF with a page for each shift: where to be, when, and with whom."""
    work, content = verdict.work, QBuffer()
    with pdf_pages(content, f"Duty sheets · {day_title(work)}") as pages:
        for duty in work.duties:
            shift, trips = duty.shift, verdict.trips[duty.index]
            pages.new_page()
            pages.words(duty.worker, 18, bold=True)
            facts = [f"{work.clock.local(shift.start):%a %d %b}, {work.clock.span(shift.start, shift.end)}", duty.area]
            facts += [shift.base and f"starts at {shift.base}", skills_text(shift.skills)]
            facts.append(count(len({job for trip in trips for job in trip.jobs}), "job"))
            pages.words(" · ".join(filter(None, facts)), 10, ink=LIGHT.muted)
            for violation in verdict.duties[duty.index].violations:
                pages.words(f"Check: {violation.sentence}", ink=LIGHT.bad)
            pages.table(
                ReportTable("", ("Time", "What", "Who", "Assistance", "Flights", "Note"), _duty_rows(verdict, duty))
            )
        if not work.duties:
            pages.words(headline(verdict))
    return _bytes(content)


def _duty_rows(verdict: Verdict, duty: Duty) -> list[tuple[str, ...]]:
    work, verb = verdict.work, "Drive" if duty.drives else "Walk"
    rows: list[tuple[str, ...]] = []
    for trip in verdict.trips[duty.index]:
        if 0 < trip.walk < NO_WAY:
            set_off = f"by {work.clock.hhmm(trip.start - trip.walk)}"
            rows.append((set_off, f"{verb} to {trip.origin}, {trip.walk} min", "", "", "", ""))
        for leg in trip.legs:
            notes = [_colleagues(leg, verdict.jobs[leg.job].legs), _care(verdict, leg)] if leg.job else []
            note = "; ".join(filter(None, notes))
            span, details = work.clock.span(leg.start, leg.end), job_details(work, leg.job)[1:]
            rows.append((span, leg_words(leg), work.label(leg.job), *details, note))
    return rows


def _care(verdict: Verdict, leg: Leg) -> str:
    """In words, that a passenger is never to be left; or that they are left at the gate, and who comes for them."""
    work, later = verdict.work, [one for one in verdict.jobs[leg.job].legs if one.start >= leg.end]
    if work.is_never_alone(leg.job):
        is_relieved = later[0].start == leg.end if later else verdict.jobs[leg.job].whole
        return "never leave alone" if is_relieved else "never leave alone; nobody takes over: ask the dispatcher"
    if later and later[0].start > leg.end and later[0].kind in AT_GATE:
        who = "come back" if later[0].worker == leg.worker else f"{later[0].worker} comes"
        return f"leave at the gate; {who} at {work.clock.hhmm(later[0].start)}"
    return ""


def _colleagues(leg: Leg, job_legs: Sequence[Leg]) -> str:
    """In words, who does a leg alongside its worker; or else who hands the job over, and who takes it on."""
    others = [one for one in job_legs if one.worker != leg.worker]
    if crew := [one.worker for one in others if one.start == leg.start]:
        return f"with {listing(crew)}"
    own = [one for one in job_legs if one.worker == leg.worker and one != leg]
    return "; ".join(_handovers(leg, own, others))


def _handovers(leg: Leg, own: list[Leg], others: list[Leg]) -> Iterator[str]:
    """There is a hand-over only at an end of the leg where no other of its worker's `own` legs adjoins."""
    adjoining = {time for one in own for time in (one.start, one.end)}
    givers = [one.worker for one in others if one.end == leg.start]
    takers = [one.worker for one in others if one.start == leg.end]
    for words, workers, time in (("from", givers, leg.start), ("hand to", takers, leg.end)):
        if workers and time not in adjoining:
            yield f"{words} {listing(workers)}"


def gantt_chart(verdict: Verdict) -> bytes:
    """The chart as a landscape PDF. Each page spans only the hours of the workers on it."""
    content, rows = QBuffer(), rows_of(verdict)
    with pdf_pages(content, f"Gantt chart · {day_title(verdict.work)}", landscape=True) as pages:
        per_page = int((pages.height - _GANTT_AXIS - 24) // _GANTT_ROW)
        for first_row in range(0, len(rows), per_page):
            page = rows[first_row : first_row + per_page]
            times = [time for row in page for duty in row.duties for time in (duty.shift.start, duty.shift.end)]
            if not times:
                continue
            pages.new_page()
            pages.use_font(7)
            paint_legend(pages.painter, pages.take(24), LIGHT)
            scale = (pages.width - _GANTT_NAMES) / (max(times) - min(times) + 20)
            gantt = GanttPainter(
                pages.painter, Axes(min(times) - 10, scale, _GANTT_NAMES, pages.width, _GANTT_ROW), verdict, LIGHT
            )
            gantt.axis(pages.take(_GANTT_AXIS).top(), _GANTT_AXIS)
            placed = [(row, pages.take(_GANTT_ROW).top()) for row in page]
            gantt.ground(placed, {})
            gantt.bars(placed)
            gantt.names(placed, {}, {})
        if not rows:
            pages.words(headline(verdict))
    return _bytes(content)


def day_report(
    verdict: Verdict, charts: Sequence[QImage], studies: Sequence[tuple[ReportTable, Sequence[QImage]]] = ()
) -> bytes:
    """A PDF of the day's map, charts, figures and service, then any studies, then each worker's hours."""
    content = QBuffer()
    with pdf_pages(content, f"Day report · {day_title(verdict.work)}") as pages:
        pages.words(headline(verdict), 18, bold=True)
        pages.words(day_title(verdict.work), 10, ink=LIGHT.muted)
        _maps(pages, verdict)
        pages.pictures(charts)
        summary = tables.summary_table(verdict)
        pages.table(summary._replace(header=("Figure", "Value"), rows=summary.rows[1:]))
        for table in (tables.service_table(verdict), *tables.unserved_tables(verdict)):
            if table.rows:
                pages.table(table)
        _studies(pages, studies)
        pages.table(tables.hours_table(verdict), 7)
    return _bytes(content)


def study_report(title: str, studies: Sequence[tuple[ReportTable, Sequence[QImage]]]) -> bytes:
    """A PDF of tables, each followed by its charts."""
    content = QBuffer()
    with pdf_pages(content, title) as pages:
        pages.words(title, 16, bold=True)
        _studies(pages, studies)
    return _bytes(content)


def _studies(pages: Pages, studies: Sequence[tuple[ReportTable, Sequence[QImage]]]) -> None:
    for table, charts in studies:
        # A table with many columns comes in parts, each with the first column.
        for first in range(1, max(len(table.header), 2), _MOST_COLUMNS):
            header, *rows = ([row[0], *row[first : first + _MOST_COLUMNS]] for row in (table.header, *table.rows))
            pages.table(ReportTable(table.title, list(map(str, header)), rows))
        pages.pictures(charts)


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
    camera = Camera.fitting(whole, frame.adjusted(40, 20, -50, -30))
    pages.use_font(8)
    painter.save()
    painter.setClipRect(frame)
    painter.fillRect(frame, QColor(LIGHT.ground))
    airport = AirportPainter(painter, camera, QRectF(frame.topLeft() + QPointF(1, 1), frame.size()), LIGHT)
    airport.paint(levels, [], joints=verdict.work.network.joints)
    painter.setOpacity(0.6)
    caption = paint_overlay(painter, "traffic", timeline, camera, name, LIGHT)
    painter.setOpacity(1.0)
    airport.scale_bar(drawing)
    painter.restore()
    pages.words(f"Corridor traffic{f' on level {name}' if name else ''}. {caption}.", 8, ink=LIGHT.muted)
