"""The chart's view: which rows and hours it shows, and its painting. `gestures` gives it its mouse and keys."""

from functools import partial

from PySide6.QtCore import QPointF, QRectF, Qt, Slot
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPixmap, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from planner.dispatch.editing.proposal import Proposal
from planner.model.clock import MINUTES_PER_HOUR
from planner.model.plan import Leg
from ui.common import theme
from ui.common.session import Session
from ui.common.stamps import Stamps
from ui.gantt.drag import Drag
from ui.gantt.labels import ESCORT, usual_label
from ui.gantt.links import links_of, paint_links
from ui.gantt.painting import Axes, GanttPainter, Placed
from ui.gantt.rows import FLIGHTS, WORKERS, Bar, Row, flight_rows, passenger_rows, touching, worker_rows
from ui.map import symbols
from ui.map.symbols import pen

AXIS_HEIGHT = 24
IN_VIEW, ON_DUTY_NOW, EVERYONE = SHOWN = ("Those in the hours shown", "Those on duty now", "Everyone")
_LEAST_ZOOM, _MOST_ZOOM = 0.05, 24.0
# The usual zoom shows as many whole hours as get this many pixels each, but three at least.
_HOUR_PIXELS, _FEWEST_HOURS = 320, 3
# Narrower than this, the chart is the small one beside the map.
SMALL_PIXELS = 560
# The shares of the width at which the clock's line is put, and at which the chart turns the page while it plays.
_CURSOR_AT, _TURNS_AT = 0.15, 0.6
_MOST_LINKED, _MINUTES_JUST_PAST = 3, 20


class GanttChart(QAbstractScrollArea):
    """Rows of bars under a time axis. Positions are in pixels of the viewport."""

    def __init__(self, session: Session, drag: Drag) -> None:
        super().__init__()
        self.session, self.drag = session, drag
        self.scene = session.document.scene
        self.rows: list[Row] = []
        self.view, self.order, self.search, self.shown = WORKERS, "start", "", IN_VIEW
        # The kind of label that the planner has chosen, if any; and a box that is being drawn round some bars.
        self.chosen_label = ""
        self.band: QRectF | None = None
        self.zoom, self._stretch = 1.0, 1.0
        self.row_height = self._names_width = 1
        self._all_rows: list[Row] = []
        self._first, self._last_time = 0, 0.0
        self._still: tuple[tuple[object, ...], QPixmap] | None = None
        self._stamps = Stamps()
        self._follow_clock_on_show, self._was_small = True, False
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Chart")
        self.setMinimumHeight(110)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        session.document.shown.connect(self._show_scene)
        session.document.opened.connect(self._opened)
        session.playback.moved.connect(self._clock_moved)
        session.selection.changed.connect(self._reveal_selection)
        drag.changed.connect(self._show_scene)
        self._lay_out()

    @property
    def is_small(self) -> bool:
        return self.width() < SMALL_PIXELS

    @property
    def label(self) -> str:
        return self.chosen_label or (usual_label(self.scene.work) if self.view == WORKERS else ESCORT)

    @property
    def axes(self) -> Axes:
        """The mapping of time to pixels, at the present scroll and zoom."""
        first = self._first + self.horizontalScrollBar().value() / self.zoom
        return Axes(first, self.zoom, self._names_width, self.viewport().width(), self.row_height)

    def row_top(self, index: int) -> float:
        """The y of a row's top edge."""
        return AXIS_HEIGHT + index * self.row_height - self.verticalScrollBar().value()

    def row_index(self, worker: str = "", job: str = "") -> int | None:
        """The position of the row of a worker or a job, as the view has it; None if it is not shown."""
        found = [
            at for at, row in enumerate(self.rows) if (worker and row.worker == worker) or (job and row.job == job)
        ]
        # By flight, a transfer has two rows.
        return min(found, key=lambda at: abs(self.row_top(at) - self.height() / 2), default=None)

    def row_at(self, y: float) -> Row | None:
        index = int((y - self.row_top(0)) // self.row_height)
        return self.rows[index] if AXIS_HEIGHT <= y < self.viewport().height() and index < len(self.rows) else None

    def leg_at(self, pixel: QPointF) -> Leg | None:
        """The leg at a pixel, or within a few of it."""
        row = self.row_at(pixel.y())
        if row is None or pixel.x() < self._names_width:
            return None
        depth = (pixel.y() - self.row_top(0)) % self.row_height / self.row_height
        return row.leg_at(self.axes.time(pixel.x()), 3 / self.zoom, depth)

    def box_of(self, leg: Leg) -> QRectF | None:
        """Where a leg would lie; None if it has no row."""
        index = self.row_index(leg.worker, leg.job)
        return None if index is None else self.axes.box(leg, self.row_top(index))

    def visible_rows(self) -> Placed:
        """The rows in view, each with the y of its top."""
        first = self.verticalScrollBar().value() // self.row_height
        last = min(first + self.viewport().height() // self.row_height + 2, len(self.rows))
        return [(self.rows[index], self.row_top(index)) for index in range(first, last)]

    def arrange(self, view: str, order: str, search: str, shown: str) -> None:
        """Show one of `VIEWS`, in one of `ORDERS`, with one of `SHOWN` among the rows that match the search."""
        is_another = view != self.view
        self.view, self.order, self.search, self.shown, self._all_rows = view, order, search, shown, []
        self._lay_out()
        if is_another:
            self._reveal_working_rows()
            self._reveal_selection(always=True)

    @Slot()
    def _show_scene(self) -> None:
        """Under a drag the chart holds still, whatever a solver finds."""
        scene = self.session.document.scene
        if scene is not self.scene and self.drag.mover is None:
            if not (scene.work.duties is self.scene.work.duties and self.scene.planned):
                self._all_rows = []
            self.scene = scene
            self._lay_out()
        self.viewport().update()

    def _lay_out(self) -> None:
        scene, left_time = self.scene, self.axes.first
        if self.view == WORKERS:
            self._all_rows = worker_rows(scene.verdict, self.order, self.search, self._all_rows)
        elif self.view == FLIGHTS:
            self._all_rows = flight_rows(scene.timeline, scene.board, self.search)
        else:
            self._all_rows = passenger_rows(scene.timeline, self.search)
        self._first = scene.timeline.need.first
        self._measure()
        self._scroll_to_time(left_time, self._names_width)

    def _measure(self) -> None:
        """Size the names, the rows and the hours for the room that there is."""
        metrics, is_small = self.fontMetrics(), self.is_small
        names = (row.name for row in self._all_rows if row.flight or not row.is_heading)
        longest = metrics.horizontalAdvance(max(names, key=len, default=""))
        self._names_width = min(longest + 10, 80) if is_small else min(max(longest + 62, 124), 210)
        self.row_height = metrics.height() + (4 if is_small else 10)
        room = max(self.viewport().width() - self._names_width, 1)
        hours = 1 if is_small else max(room // _HOUR_PIXELS, _FEWEST_HOURS)
        zoom = room / (hours * MINUTES_PER_HOUR) * (1 if is_small else self._stretch)
        self.zoom = min(max(zoom, _LEAST_ZOOM), _MOST_ZOOM)
        bar = self.horizontalScrollBar()
        bar.setRange(0, max(int((self.scene.timeline.need.last - self._first) * self.zoom - room), 0))
        bar.setPageStep(room)
        bar.setSingleStep(40)

    def _choose_rows(self) -> None:
        """Keep to the rows that are wanted. Those in view stay where they are, as far as they can."""
        if self.drag.mover:
            return
        axes, now, bar = self.axes, self.session.document.project.now, self.verticalScrollBar()
        time = self.session.playback.time if now is None else now
        span = {IN_VIEW: (axes.first + 1, axes.last - 1), ON_DUTY_NOW: (time, time), EVERYONE: (0, 1e12)}[self.shown]
        seen, rows = self.visible_rows(), touching(self._all_rows, *span)
        if rows != self.rows:
            self.rows = rows
        positions = {row.key: at for at, row in reversed(list(enumerate(rows)))}
        kept = [(row, top) for row, top in seen if row.key in positions and (row.flight or not row.is_heading)]
        room = self.viewport().height() - AXIS_HEIGHT
        is_at_top = not bar.value()
        bar.setRange(0, max(len(rows) * self.row_height - room, 0))
        bar.setPageStep(room)
        bar.setSingleStep(self.row_height)
        if kept and not is_at_top:
            bar.setValue(round(positions[kept[0][0].key] * self.row_height + AXIS_HEIGHT - kept[0][1]))
        self.viewport().update()

    def _scroll_to_time(self, time: float, x: float) -> None:
        wanted = (time - self._first) * self.zoom - (x - self._names_width)
        self.horizontalScrollBar().setValue(round(min(max(wanted, 0), 1e9)))
        self._choose_rows()

    def _turn_to(self, time: float) -> None:
        self._scroll_to_time(time, self._names_width + (self.viewport().width() - self._names_width) * _CURSOR_AT)

    def zoom_by(self, factor: float, x: float | None = None) -> None:
        """Stretch time by a factor, about `x` or else the middle."""
        x = (self._names_width + self.viewport().width()) / 2 if x is None else x
        time = self.axes.time(x)
        if not self.is_small:
            self._stretch *= min(max(self.zoom * factor, _LEAST_ZOOM), _MOST_ZOOM) / self.zoom
        self._measure()
        self._scroll_to_time(time, x)

    def fit(self) -> None:
        """Zoom until the whole day fills the width, or from there back to the usual hours."""
        if self.horizontalScrollBar().maximum():
            minutes = self.scene.timeline.need.last - self._first
            self.zoom_by(max(self.viewport().width() - self._names_width, 1) / minutes / self.zoom)
        else:
            self.zoom_by(1 / self._stretch)
            self._turn_to(self.session.playback.time)

    def reveal(self, worker: str = "", time: float | None = None, job: str = "") -> None:
        """Scroll a time, and the row of a worker or a job, into view if they are not."""
        axes = self.axes
        if time is not None and not axes.left <= axes.x(time) <= axes.right - 20:
            self._turn_to(time)
        index = self.row_index(worker, job)
        if index is not None and not AXIS_HEIGHT <= self.row_top(index) <= self.viewport().height() - self.row_height:
            self.verticalScrollBar().setValue(index * self.row_height - self.viewport().height() // 3)

    def _reveal_working_rows(self) -> None:
        """Scroll to the flights or passengers due about now; or, where few workers in view are on duty, to those."""
        time, seen, rows = self.session.playback.time, self.visible_rows(), list(enumerate(self.rows))
        if self.view != WORKERS:
            first = next((at for at, row in rows if row.due(self.view) >= time - _MINUTES_JUST_PAST), 0)
            self.verticalScrollBar().setValue(first * self.row_height)
        elif sum(row.touches(time, time) for row, _ in seen) * 3 <= len(seen) * 2:
            first = next((at for at, row in rows if row.touches(time, time)), 0)
            self.verticalScrollBar().setValue((first - (first and self.rows[first - 1].is_heading)) * self.row_height)

    @Slot()
    def _opened(self) -> None:
        self._stretch, self._follow_clock_on_show = 1.0, True
        self.verticalScrollBar().setValue(0)
        self._measure()

    @Slot()
    def _clock_moved(self) -> None:
        """While it plays, the chart keeps ahead of the clock, unless the planner has scrolled elsewhere."""
        axes, playback = self.axes, self.session.playback
        time, before, self._last_time = playback.time, self._last_time, playback.time
        if self.shown == ON_DUTY_NOW and int(time) != int(before):
            self._choose_rows()
        if playback.playing and axes.first <= before <= axes.last:
            is_due = not axes.first <= time <= axes.first + (axes.last - axes.first) * _TURNS_AT
        else:
            is_due = not playback.playing and time != before and not axes.left <= axes.x(time) <= axes.right - 20
        if is_due and self.drag.mover is None and self.band is None:
            self._turn_to(time)
            if self.order == "start" and self.axes != axes and not any(self.session.selection.subject):
                self._reveal_working_rows()
        if not playback.playing and (judged := self.scene.verdict.jobs.get(self.session.selection.job)):
            # As when a line of Details is clicked.
            for leg in [leg for leg in judged.legs if leg.start == time != before][:1]:
                self.reveal(leg.worker, job=leg.job)
        self.viewport().update()

    @Slot()
    def _reveal_selection(self, *, always: bool = False) -> None:
        selection, jobs = self.session.selection, self.scene.verdict.jobs
        legs = [leg for job in selection.jobs(self.scene.work) if job in jobs for leg in jobs[job].legs]
        # A bar that was picked here is in view already.
        if always or not (selection.leg or self.viewport().underMouse()):
            coming = (leg for leg in legs if leg.end > self.session.playback.time)
            leg = selection.leg or next(coming, legs[0] if legs else None)
            self.reveal(*((leg.worker, leg.start, leg.job) if leg else (selection.worker, None, selection.job)))
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        left_time, was_small, self._was_small = self.axes.first, self._was_small, self.is_small
        self._follow_clock_on_show |= was_small != self.is_small
        self._measure()
        self._scroll_to_time(left_time, self._names_width)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        if dx:
            self._choose_rows()
        self.viewport().update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_by(1.2 ** (event.angleDelta().y() / 120), event.position().x())
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() - event.angleDelta().y())
        else:
            super().wheelEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._follow_clock_on_show:
            self._follow_clock_on_show = False
            self._turn_to(self.session.playback.time)
            self._reveal_working_rows()
            if not self.is_small:
                self._reveal_selection(always=True)
        selection, viewport, colours = self.session.selection, self.viewport(), theme.current()
        picked = (selection.subject, selection.legs, len(self.drag.lit), self.drag.mover is None)
        place = (self.axes, self.verticalScrollBar().value(), viewport.size(), viewport.devicePixelRatioF())
        key = (self.scene, self.rows, self.label, place, picked, colours)
        if self._still is None or self._still[0] != key:
            self._still = (key, self._paint_still())
        with QPainter(viewport) as painter:
            painter.drawPixmap(0, 0, self._still[1])
            gantt = self._painter(painter)
            self._paint_cursor(painter, gantt)
            if self.band:
                painter.fillRect(self.band, theme.colour(colours.accent, 0.12))
                gantt.frames([self.band], pen(colours.accent))
            if self.drag.mover:
                self._paint_drag(painter, gantt, self.drag.proposal)

    def _painter(self, painter: QPainter) -> GanttPainter:
        painter.setFont(self.font())
        symbols.use_small_font(painter, 0.8 if self.is_small else 0.87)
        return GanttPainter(painter, self._stamps, self.axes, self.scene.verdict, theme.current())

    def _paint_still(self) -> QPixmap:
        colours, selection, ratio = theme.current(), self.session.selection, self.viewport().devicePixelRatioF()
        still = QPixmap(self.viewport().size() * ratio)
        still.setDevicePixelRatio(ratio)
        still.fill(QColor(colours.panel))
        verdict, rows, (tints, notes) = self.scene.verdict, self.visible_rows(), self._lit_rows()
        picked = selection.jobs(self.scene.work)
        for one in filter(None, (selection.worker, selection.job, selection.flight)):
            tints[one] = theme.colour(colours.accent, 0.12)
        # While several are being picked, or one is moved, the others matter too.
        dims = self.drag.mover is None and len(selection.legs) < 2 and not verdict.jobs.keys().isdisjoint(picked)
        with QPainter(still) as painter:
            gantt = self._painter(painter)
            gantt.ground(rows, tints)
            if verdict.plan.past is not None:
                gantt.past(verdict.plan.past, self.viewport().height())
            gantt.bars(rows, self.label, set(picked), partial(self._link, painter, gantt, picked) if dims else None)
            self._mark_picked_leg(gantt)
            gantt.names(rows, notes, self.scene.planned)
            gantt.axis(0, AXIS_HEIGHT - 1)
            if (now := verdict.plan.past) is not None:
                gantt.time_tag(now, AXIS_HEIGHT / 2, f"Now {verdict.work.clock.hhmm(now)}", colours.accent)
            if not self.rows:
                painter.setPen(QColor(colours.muted))
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, self._why_empty())
        return still

    def _mark_picked_leg(self, gantt: GanttPainter) -> None:
        """A new plan may have moved the leg by which a job was picked."""
        leg, axes = self.session.selection.leg, self.axes
        if leg and leg in self.scene.verdict.plan.legs and (box := self.box_of(leg)) and box.right() > axes.left:
            box.setLeft(max(box.left(), axes.left))
            gantt.frames([box], pen(theme.current().text, 2.6))

    def _link(self, painter: QPainter, gantt: GanttPainter, jobs: list[str]) -> None:
        def middle_of(worker: str) -> float | None:
            index = self.row_index(worker)
            return None if index is None else self.row_top(index) + self.row_height / 2

        verdict, window = self.scene.verdict, QRectF(self.viewport().rect())
        jobs = [job for job in jobs if job in verdict.jobs and self.view == WORKERS and len(jobs) <= _MOST_LINKED]
        for job in jobs:
            middle = middle_of(verdict.jobs[job].legs[0].worker)
            for wait in self.scene.timeline.waits_of(job):
                if wait.for_pickup and middle is not None:
                    gantt.wait(wait, middle - self.row_height / 2)
        links = [link for job in jobs for link in links_of(verdict.jobs[job].legs)]
        window.setTopLeft(QPointF(self._names_width, AXIS_HEIGHT))
        paint_links(painter, links, self.axes, middle_of, window, verdict.work.clock, theme.current())

    def _why_empty(self) -> str:
        if not touching(self._all_rows, 0, 1e12):
            return (
                "Nothing matches the filter" if self.search else f"No {self.view.lower()} yet. Load them under Lists."
            )
        nobody = "Nobody is on duty" if self.view == WORKERS else "Nobody needs help"
        return f"{nobody} {'now' if self.shown == ON_DUTY_NOW else 'in these hours'}"

    def _lit_rows(self) -> tuple[dict[object, QColor], dict[str, str]]:
        """A tint and a note for each worker who could take the dragged bar. Those who add no waiting stand out."""
        tints, notes, colours = dict[object, QColor](), {}, theme.current()
        for worker, fit in self.drag.lit.items():
            tints[worker] = theme.colour(colours.good, 0.24 if fit.change.cost <= 0 else 0.1)
            waiting = f" +{fit.added_wait} min" if fit.added_wait > 0 and not self.is_small else ""
            notes[worker] = f"{'⚠' if fit.harms else '✓'}{waiting}"
            if fit.harms:
                tints[worker] = theme.colour(colours.warn, 0.16)
        return tints, notes

    def _paint_cursor(self, painter: QPainter, gantt: GanttPainter) -> None:
        axes, colours, time = self.axes, theme.current(), self.session.playback.time
        if axes.left <= (x := axes.x(time)) <= axes.right and not self.session.document.is_at_now(time):
            painter.fillRect(QRectF(x - 1, AXIS_HEIGHT - 4, 2, self.viewport().height()), QColor(colours.bad))
            gantt.time_tag(time, AXIS_HEIGHT / 2, self.scene.work.clock.hhmm(int(time)), colours.bad)

    def _paint_drag(self, painter: QPainter, gantt: GanttPainter, proposal: Proposal | None) -> None:
        """Fade the legs that would leave, and show where they would land and the verdict on that."""
        colours, inside = theme.current(), QRectF(self.viewport().rect())
        painter.setClipRect(inside.adjusted(self._names_width, AXIS_HEIGHT, 0, 0))
        for box in filter(None, map(self.box_of, self.drag.leaving())):
            painter.fillRect(box.adjusted(-1, -2, 1, 2), theme.colour(colours.panel, 0.7))
        if proposal is None:
            return
        words, ink = self.drag.verdict(colours)
        for leg in proposal.new_legs:
            if ghost := self.box_of(leg):
                gantt.bar(Bar(leg.start, leg.end, ((leg,),)), ghost)
                style = Qt.PenStyle.SolidLine if leg.job in (*proposal.jobs, "") else Qt.PenStyle.DotLine
                gantt.frames([ghost], pen(ink, 2, style))
        painter.setClipping(False)
        if not self.is_small or self.hasFocus():
            painter.setFont(self.font())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            symbols.paint_tag(painter, self._verdict_position(), words, ink, colours.panel, inside)

    def _verdict_position(self) -> QPointF:
        """Two rows below the row aimed at, or above it near the foot. With no row, at the right, by the tray."""
        inside, landing = QRectF(self.viewport().rect()), self.drag.landing
        index = self.row_index(self.drag.worker, self.drag.mover.grab.job if self.drag.mover else "")
        if index is None or not self.drag.worker:
            x, y = inside.right(), inside.bottom()
        else:
            x = max(self.axes.x(landing.start), self._names_width) if landing else inside.center().x()
            y = self.row_top(index) + self.row_height / 2
        rows_down = 2.1 if y < inside.height() - 4 * self.row_height else -2.1
        return QPointF(x, y + rows_down * self.row_height)
