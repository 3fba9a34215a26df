"""The Gantt chart's view: scrolling, zooming and painting. `gestures` gives it its mouse and keys."""

from collections import defaultdict

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Slot
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPixmap, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from planner.dispatch.editing.grabs import Grab
from planner.dispatch.editing.proposal import Proposal
from planner.model.plan import Leg
from ui.common import theme
from ui.common.session import Session
from ui.gantt.drag import Drag
from ui.gantt.painting import Axes, GanttPainter, paint_boxes
from ui.gantt.rows import Bar, GanttRow, on_duty, rows_of
from ui.map import symbols
from ui.map.symbols import pen

AXIS_HEIGHT = 24
_USUAL_ZOOM, _LEAST_ZOOM, _MOST_ZOOM = 3.4, 0.05, 24.0


class GanttChart(QAbstractScrollArea):
    """A row of bars for each worker, under a time axis. Positions are in pixels of the viewport."""

    def __init__(self, session: Session, drag: Drag) -> None:
        super().__init__()
        self.session, self.drag = session, drag
        self.scene = session.document.scene
        self.rows: list[GanttRow] = []
        self.order, self.search = "start", ""
        self.only_on_duty = False
        self._all_rows: list[GanttRow] = []
        self.zoom = _USUAL_ZOOM
        self.row_height = self.fontMetrics().height() + 8
        self._names_width = 120
        self._first = 0
        self._intended: dict[str, list[Leg]] = {}
        self._still: tuple[tuple[object, ...], QPixmap] | None = None
        self._follow_clock_on_show = True
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Gantt chart")
        self.setMinimumHeight(110)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        session.document.shown.connect(self._show_scene)
        session.document.opened.connect(self._opened)
        session.playback.moved.connect(self._clock_moved)
        session.selection.changed.connect(self._reveal_selection)
        drag.changed.connect(self._show_scene)

    @property
    def axes(self) -> Axes:
        """The mapping of time to pixels, at the present scroll and zoom."""
        first = self._first + self.horizontalScrollBar().value() / self.zoom
        return Axes(first, self.zoom, self._names_width, self.viewport().width(), self.row_height)

    def row_top(self, index: int) -> float:
        """The y of a row's top edge."""
        return AXIS_HEIGHT + index * self.row_height - self.verticalScrollBar().value()

    def row_index(self, worker: str) -> int | None:
        """The position of a worker's row; None if the filter hides it."""
        return next((index for index, row in enumerate(self.rows) if row.name == worker and row.duties), None)

    def row_at(self, y: float) -> GanttRow | None:
        """The worker's row at a height; None on a heading or outside the rows."""
        index = int((y - self.row_top(0)) // self.row_height)
        inside = AXIS_HEIGHT <= y < self.viewport().height() and index < len(self.rows)
        return self.rows[index] if inside and self.rows[index].duties else None

    def bar_at(self, pixel: QPointF) -> Bar | None:
        """The bar at a pixel, or within a few of it."""
        row = self.row_at(pixel.y())
        if row is None or pixel.x() < self._names_width:
            return None
        depth = (pixel.y() - self.row_top(0)) % self.row_height / self.row_height
        return row.bar_at(self.axes.time(pixel.x()), 3 / self.zoom, depth)

    def box_of(self, leg: Leg) -> QRectF | None:
        """Where a leg's bar would lie; None if its worker has no row."""
        index = self.row_index(leg.worker)
        return None if index is None else self.axes.box(leg, self.row_top(index))

    def visible_rows(self) -> list[tuple[GanttRow, float]]:
        """The rows in view, each with the y of its top."""
        first = self.verticalScrollBar().value() // self.row_height
        last = min(first + self.viewport().height() // self.row_height + 2, len(self.rows))
        return [(self.rows[index], self.row_top(index)) for index in range(first, last)]

    def arrange(self, order: str, search: str, only_on_duty: bool = False) -> None:
        """Sort the rows by one of `ORDERS`, and keep those that match the search."""
        self.order, self.search, self.only_on_duty = order, search, only_on_duty
        self._lay_out(None)

    @Slot()
    def _show_scene(self) -> None:
        """Under a drag the chart holds still, whatever a solver finds."""
        scene = self.session.document.scene
        if scene is not self.scene and self.drag.mover is None:
            same_work, self.scene = scene.work is self.scene.work and self.scene.planned, scene
            self._intended = defaultdict(list)
            if scene.intended:
                for leg in scene.intended.plan.legs:
                    self._intended[leg.worker].append(leg)
            self._lay_out(self._all_rows if same_work else None)
        self.viewport().update()

    def _lay_out(self, held: list[GanttRow] | None) -> None:
        left_time = self.axes.first
        self._all_rows = rows_of(self.scene.verdict, self.order, self.search, held)
        self.rows = self._wanted_rows()
        longest = max((row.name for row in self._all_rows if row.duties), key=len, default="")
        self._names_width = min(max(self.fontMetrics().horizontalAdvance(longest) + 80, 124), 230)
        self._first = self.scene.timeline.need.first
        self._set_ranges()
        self._scroll_to_time(left_time, self._names_width)

    def _wanted_rows(self) -> list[GanttRow]:
        """On a day under way, those on duty are so at now, wherever the clock is."""
        if not self.only_on_duty:
            return self._all_rows
        now = self.session.document.project.now
        time = self.session.playback.time if now is None else now
        return on_duty(self._all_rows, time, time)

    def _set_ranges(self) -> None:
        size, minutes = self.viewport().size(), self.scene.timeline.need.last - self._first
        for bar, whole, shown, step in (
            (self.horizontalScrollBar(), minutes * self.zoom, size.width() - self._names_width, 40),
            (self.verticalScrollBar(), len(self.rows) * self.row_height, size.height() - AXIS_HEIGHT, self.row_height),
        ):
            bar.setRange(0, max(int(whole - shown), 0))
            bar.setPageStep(shown)
            bar.setSingleStep(step)
        self.viewport().update()

    def _scroll_to_time(self, time: float, x: float) -> None:
        wanted = (time - self._first) * self.zoom - (x - self._names_width)
        self.horizontalScrollBar().setValue(round(min(max(wanted, 0), 1e9)))

    def zoom_by(self, factor: float, x: float | None = None) -> None:
        """Stretch time by a factor, about `x` or else the middle."""
        x = (self._names_width + self.viewport().width()) / 2 if x is None else x
        time, self.zoom = self.axes.time(x), min(max(self.zoom * factor, _LEAST_ZOOM), _MOST_ZOOM)
        self._set_ranges()
        self._scroll_to_time(time, x)

    def fit(self) -> None:
        """Zoom until the whole day fills the width."""
        minutes = self.scene.timeline.need.last - self._first
        self.zoom_by(max(self.viewport().width() - self._names_width, 1) / minutes / self.zoom)

    def reveal(self, worker: str = "", time: float | None = None) -> None:
        """Scroll a worker's row and a time into view, if they are not."""
        axes, index = self.axes, self.row_index(worker)
        if time is not None and not axes.left <= axes.x(time) <= axes.right - 20:
            self._scroll_to_time(time, axes.left + (axes.right - axes.left) / 4)
        if index is not None and not AXIS_HEIGHT <= self.row_top(index) <= self.viewport().height() - self.row_height:
            self.verticalScrollBar().setValue(index * self.row_height - self.viewport().height() // 3)

    def _reveal_working_rows(self) -> None:
        """Where nobody in view is on shift at the clock's time, scroll to those who are."""
        time = self.session.playback.time

        def working(row: GanttRow) -> bool:
            return row.is_on_duty(time, time)

        first = next((index for index, row in enumerate(self.rows) if working(row)), None)
        if first is not None and sum(working(row) for row, _ in self.visible_rows()) * 3 < len(self.visible_rows()):
            self.verticalScrollBar().setValue((first - 1) * self.row_height)

    @Slot()
    def _opened(self) -> None:
        self.zoom, self._follow_clock_on_show = _USUAL_ZOOM, True
        self.verticalScrollBar().setValue(0)
        self._set_ranges()

    @Slot()
    def _clock_moved(self) -> None:
        axes, time = self.axes, self.session.playback.time
        if self.only_on_duty and self.drag.mover is None and (rows := self._wanted_rows()) != self.rows:
            self.rows = rows
            self._set_ranges()
        if self.drag.mover is None and not axes.left <= axes.x(time) <= axes.right - 20:
            self.reveal(time=time)
            if self.order == "start" and not (self.session.selection.job or self.session.selection.worker):
                self._reveal_working_rows()
        self.viewport().update()

    @Slot()
    def _reveal_selection(self) -> None:
        selection, jobs = self.session.selection, self.scene.verdict.jobs
        legs = [jobs[job].legs[0] for job in selection.jobs(self.scene.work) if job in jobs]
        if selection.leg is None:
            self.reveal(legs[0].worker if legs else selection.worker, legs[0].start if legs else None)
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._set_ranges()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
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
            self._scroll_to_time(self.session.playback.time, self._names_width + 160)
            self._reveal_working_rows()
        selection, viewport = self.session.selection, self.viewport()
        picked = (selection.job, selection.worker, selection.flight, selection.leg)
        place = (self.axes, self.verticalScrollBar().value(), viewport.size(), viewport.devicePixelRatioF())
        key = (self.scene, self.rows, place, picked, len(self.drag.lit), theme.current())
        if self._still is None or self._still[0] != key:
            self._still = (key, self._paint_still())
        with QPainter(viewport) as painter:
            painter.drawPixmap(0, 0, self._still[1])
            symbols.use_small_font(painter)
            self._paint_cursor(painter)
            if self.drag.mover:
                self._paint_drag(painter, self.drag.mover.grab, self.drag.proposal)

    def _paint_still(self) -> QPixmap:
        colours, selection, ratio = theme.current(), self.session.selection, self.viewport().devicePixelRatioF()
        still = QPixmap(self.viewport().size() * ratio)
        still.setDevicePixelRatio(ratio)
        still.fill(QColor(colours.panel))
        tints, marks = self._lit_rows()
        # A new plan may have moved the leg by which a job was picked.
        leg = selection.leg if selection.leg and selection.leg in self.scene.verdict.plan.legs else None
        tints[leg.worker if leg else selection.worker] = theme.colour(colours.accent, 0.14)
        with QPainter(still) as painter:
            painter.setFont(self.font())
            symbols.use_small_font(painter)
            gantt, rows = GanttPainter(painter, self.axes, self.scene.verdict, colours), self.visible_rows()
            gantt.ground(rows, tints)
            gantt.bars(rows, set(selection.jobs(self.scene.work)))
            gantt.intended(rows, self._intended)
            now = None if self.scene.intended else self.scene.verdict.plan.past
            if now is not None:
                gantt.past(now, still.height() / ratio)
            if leg and (box := self.box_of(leg)):
                gantt.frames([box.adjusted(-1, -1, 1, 1)], pen(colours.text, 3))
            gantt.names(rows, marks, tints, self.scene.planned)
            gantt.axis(0, AXIS_HEIGHT - 1)
            if now is not None:
                gantt.now_tag(now, AXIS_HEIGHT / 2)
            if not self.rows:
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, self._why_empty())
        return still

    def _why_empty(self) -> str:
        if self._all_rows:
            return "Nobody is on duty now"
        return "No worker matches the filter" if self.search else "No shifts yet. Load them under Lists."

    def _lit_rows(self) -> tuple[dict[str, QColor], dict[str, str]]:
        """A tint and a mark for each worker who could take the dragged bar. Those who add no waiting stand out."""
        tints, marks, colours = {}, {}, theme.current()
        for worker, fit in self.drag.lit.items():
            tints[worker] = theme.colour(colours.good, 0.3 if fit.change.cost <= 0 else 0.12)
            waiting = f" +{fit.added_wait} min" if fit.added_wait > 0 else ""
            marks[worker] = f"{'⚠' if fit.harms else '✓'}{waiting}"
            if fit.harms:
                tints[worker] = theme.colour(colours.warn, 0.18)
        return tints, marks

    def _paint_cursor(self, painter: QPainter) -> None:
        axes, colours, time = self.axes, theme.current(), self.session.playback.time
        is_at_now = int(time) == self.scene.verdict.plan.past
        if axes.left <= (x := axes.x(time)) <= axes.right and not is_at_now:
            painter.setPen(pen(colours.bad, 1.5))
            painter.drawLine(QLineF(x, AXIS_HEIGHT - 4, x, self.viewport().height()))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            words = self.scene.work.clock.hhmm(int(time))
            symbols.paint_tag(painter, QPointF(x - 20, AXIS_HEIGHT / 2), words, colours.bad, colours.panel)

    def _paint_drag(self, painter: QPainter, grab: Grab, proposal: Proposal | None) -> None:
        """Fade the legs that would leave, and show where they would land and the verdict on that."""
        colours = theme.current()
        painter.setClipRect(QRectF(self.viewport().rect()).adjusted(self._names_width, AXIS_HEIGHT, 0, 0))
        for box in filter(None, map(self.box_of, _leaving(grab, proposal))):
            painter.fillRect(box, theme.colour(colours.panel, 0.7))
        if proposal is None:
            return
        ink = colours.good if proposal.accepted else colours.bad
        if proposal.harms:
            ink = colours.warn
        landing = self._paint_ghosts(painter, grab, proposal, ink)
        painter.setClipping(False)
        painter.setFont(self.font())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        words, inside = self._verdict_words(proposal, landing), QRectF(self.viewport().rect())
        symbols.paint_tag(painter, self._verdict_position(landing), words, ink, colours.panel, inside)

    def _paint_ghosts(self, painter: QPainter, grab: Grab, proposal: Proposal, ink: str) -> Leg | None:
        """Paint a proposal's new legs. Gives the first of the dragged job's on the row aimed at, if there is one."""
        landing = None
        for leg in proposal.new_legs:
            if box := self.box_of(leg):
                paint_boxes(painter, leg.kind, [box], theme.current())
                painter.setPen(pen(ink, 2, Qt.PenStyle.SolidLine if leg.job == grab.job else Qt.PenStyle.DotLine))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(box)
                if landing is None and leg.worker == self.drag.worker and leg.job == grab.job:
                    landing = leg
        return landing

    def _verdict_words(self, proposal: Proposal, landing: Leg | None) -> str:
        if not proposal.accepted:
            return f"✗ {proposal.sentence}"
        where = f"{landing.worker} at {self.scene.work.clock.hhmm(landing.start)}: " if landing else ""
        first = f"{'⚠' if proposal.harms else '✓'} {where}{proposal.sentence}"
        return "\n".join(filter(None, [first, *proposal.harms, proposal.side_effects]))

    def _verdict_position(self, landing: Leg | None) -> QPointF:
        """Two rows below the row aimed at, or above it near the foot. With no row, at the right, by the tray."""
        inside, index = QRectF(self.viewport().rect()), self.row_index(self.drag.worker)
        if index is None:
            x, y = inside.right(), inside.center().y()
        else:
            x = max(self.axes.x(landing.start), self._names_width) if landing else inside.center().x()
            y = self.row_top(index) + self.row_height / 2
        rows_down = 1.9 if y < inside.height() - 3 * self.row_height else -1.9
        return QPointF(x, y + rows_down * self.row_height)


def _leaving(grab: Grab, proposal: Proposal | None) -> set[Leg]:
    """The legs that are held, and any others that the proposal would change."""
    legs = set(grab.legs)
    if proposal:
        for job, new_legs in proposal.draft.jobs.items():
            legs.update(leg for leg in proposal.draft.old_legs(job) if leg not in new_legs)
    return legs
