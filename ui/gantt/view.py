"""Which rows and hours the chart shows, and where each lies."""

from PySide6.QtCore import QPointF, QRectF, Qt, Slot
from PySide6.QtGui import QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QFrame

from planner.model.clock import MINUTES_PER_HOUR
from planner.model.plan import Leg
from ui.common.session import Session
from ui.gantt.drag import Drag
from ui.gantt.labels import ESCORT, usual_label
from ui.gantt.painting import Axes, Placed
from ui.gantt.rows import FLIGHTS, WORKERS, Row, flight_rows, passenger_rows, touching, worker_rows

AXIS_HEIGHT = 24
IN_VIEW, ON_DUTY_NOW, EVERYONE = SHOWN = ("Those in the hours shown", "Those on duty now", "Everyone")
_LEAST_ZOOM, _MOST_ZOOM = 0.05, 24.0
# The usual zoom shows as many whole hours as get this many pixels each, but three at least.
_HOUR_PIXELS, _FEWEST_HOURS = 320, 3
# Narrower than this, the chart is the small one beside the map.
SMALL_PIXELS = 560
# The shares of the width at which the clock's line is put, and at which the chart turns the page while it plays.
_CURSOR_AT, _TURNS_AT = 0.15, 0.6
_MINUTES_JUST_PAST = 20


class ChartView(QAbstractScrollArea):
    """Scrolls and zooms rows under a time axis. Positions are in pixels of the viewport."""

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
            self._all_rows = list(passenger_rows(scene.timeline, self.search))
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
        time, before, self._last_time = self.session.playback.time, self._last_time, self.session.playback.time
        if self.shown == ON_DUTY_NOW and int(time) != int(before):
            self._choose_rows()
        if time != before and self.drag.mover is None and self.band is None:
            self._keep_ahead(before, time) if self.session.playback.playing else self._follow_jump(time)
        self.viewport().update()

    def _keep_ahead(self, before: float, time: float) -> None:
        first, last = self.axes.first, self.axes.last
        if first <= before <= last and not first <= time <= first + (last - first) * _TURNS_AT:
            self._turn_page(time)

    def _follow_jump(self, time: float) -> None:
        """A click on a line of Details goes to the start of a leg, whose row then comes into view too."""
        if not self.axes.left <= self.axes.x(time) <= self.axes.right - 20:
            self._turn_page(time)
        for leg in [leg for leg in self.scene.verdict.legs_of(self.session.selection.job) if leg.start == time][:1]:
            self.reveal(leg.worker, job=leg.job)

    def _turn_page(self, time: float) -> None:
        axes = self.axes
        self._turn_to(time)
        if self.order == "start" and self.axes != axes and not any(self.session.selection.subject):
            self._reveal_working_rows()

    @Slot()
    def _reveal_selection(self, *, always: bool = False) -> None:
        selection = self.session.selection
        # What was picked here is in view already.
        if always or not (selection.leg or self._is_being_clicked()):
            leg = selection.leg or self._leg_to_show()
            self.reveal(*((leg.worker, leg.start, leg.job) if leg else (selection.worker, None, selection.job)))
        self.viewport().update()

    def _is_being_clicked(self) -> bool:
        return self.viewport().underMouse() and QApplication.mouseButtons() != Qt.MouseButton.NoButton

    def _leg_to_show(self) -> Leg | None:
        """The selection's first that is not over at the clock's time."""
        legs = [leg for job in self.session.selection.jobs(self.scene.work) for leg in self.scene.verdict.legs_of(job)]
        return next((leg for leg in legs if leg.end > self.session.playback.time), legs[0] if legs else None)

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

    def settle(self) -> None:
        """Go to the clock's time if a day has been opened or the chart has changed places. It takes the final size."""
        if self._follow_clock_on_show:
            self._follow_clock_on_show = False
            self._turn_to(self.session.playback.time)
            self._reveal_working_rows()
            if not self.is_small:
                self._reveal_selection(always=True)
