"""What the mouse and the keys do on the Gantt chart."""

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, Qt, QTimer, Slot
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QToolTip, QWidget

from planner.dispatch.editing.grabs import Grab, grab_at
from planner.model.lists import flights_text
from planner.model.plan import Leg
from planner.playback.stories import leg_words
from planner.verdict.risks import is_at_risk
from planner.verdict.trips import Trip
from ui.common.widgets import tip_text
from ui.gantt.chart import AXIS_HEIGHT, GanttChart
from ui.gantt.rows import Bar, GanttRow

_DRAG_PIXELS = 5
_EDGE_PIXELS, _EDGE_SCROLL_PIXELS = 14, 12
_ONE_LEG = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.AltModifier | Qt.KeyboardModifier.ControlModifier
_UP_DOWN = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}
_LEFT_RIGHT = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}


class Gestures(QObject):
    """Filters the chart's events into selecting, dragging and moving the clock."""

    def __init__(self, chart: GanttChart, tray: QWidget) -> None:
        super().__init__(chart)
        self._chart, self._tray, self._drag, self._selection = chart, tray, chart.drag, chart.session.selection
        self._pressed: tuple[QPointF, float, Bar] | None = None
        self._scrubbing = False
        self._pointer = QPointF()
        self._edge_scroll = QTimer(self, interval=40)
        self._edge_scroll.timeout.connect(self._scroll_at_edge)
        chart.viewport().installEventFilter(self)
        chart.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if isinstance(event, QMouseEvent) and watched is not self._chart:
            self._mouse(event)
            return True
        if isinstance(event, QKeyEvent) and kind == QEvent.Type.KeyPress:
            return self._key(event)
        if isinstance(event, QHelpEvent) and watched is not self._chart:
            bar = self._chart.bar_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), tip_text(self.describe(bar)) if bar else "", self._chart)
            return True
        if kind == QEvent.Type.ShortcutOverride and self._drag.mover:
            event.accept()  # nothing else happens in the middle of a move
        return False

    def describe(self, bar: Bar) -> str:
        """A bar's tooltip: its job and times, any risk or violations, and whether it is pinned."""
        work, leg = self._chart.scene.work, bar.leg
        lines = [work.label(leg.job), flights_text(work.rows.get(leg.job))]
        lines += [f"{work.clock.span(leg.start, leg.end)} {leg_words(leg)}, {leg.worker}"]
        if (trip := self._trip_of(leg)) and is_at_risk(self._chart.scene.verdict, trip):
            lines.append(f"At risk: only {trip.slack} min to spare after the job before")
        lines += [one.sentence for one in self._chart.scene.verdict.violations if leg.job in one.jobs]
        if leg.pinned:
            lines.append("Pinned")
        return "\n".join(filter(None, lines))

    def _trip_of(self, leg: Leg) -> Trip | None:
        verdict = self._chart.scene.verdict
        trips = (
            trip for duty in verdict.work.duties_by_worker.get(leg.worker, ()) for trip in verdict.trips[duty.index]
        )
        return next((trip for trip in trips if leg in trip.legs), None)

    def begin(self, grab: Grab) -> None:
        """Start a drag, lighting the rows in view first."""
        chart = self._chart
        in_view = [row.name for row, _ in chart.visible_rows() if row.duties]
        self._drag.begin(chart.scene.verdict, grab, list(dict.fromkeys([*in_view, *chart.scene.work.duties_by_worker])))
        chart.setFocus()

    def _mouse(self, event: QMouseEvent) -> None:
        kind, pixel, chart = event.type(), event.position(), self._chart
        if kind in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick):
            self._press(pixel, event.button() == Qt.MouseButton.LeftButton)
        elif kind == QEvent.Type.MouseMove and self._scrubbing:
            chart.session.playback.seek(chart.axes.time(min(max(pixel.x(), chart.axes.left), chart.axes.right - 21)))
        elif kind == QEvent.Type.MouseMove and self._pressed:
            if not self._drag.mover and (pixel - self._pressed[0]).manhattanLength() >= _DRAG_PIXELS:
                self.begin(grab_at(chart.scene.verdict, self._pressed[2].leg, alone=bool(event.modifiers() & _ONE_LEG)))
                if not self._drag.mover:
                    self._pressed = None
            self.point_at(chart.viewport().mapToGlobal(pixel.toPoint()))
        elif kind == QEvent.Type.MouseButtonRelease:
            self.release(chart.viewport().mapToGlobal(pixel.toPoint()))

    def _press(self, pixel: QPointF, left: bool) -> None:
        chart = self._chart
        self._drag.cancel()
        chart.setFocus()
        bar, row = chart.bar_at(pixel), chart.row_at(pixel.y())
        self._pressed = (pixel, chart.axes.time(pixel.x()), bar) if bar and left else None
        self._scrubbing = left and pixel.y() < AXIS_HEIGHT and pixel.x() >= chart.axes.left
        if self._scrubbing:
            chart.session.playback.seek(chart.axes.time(pixel.x()))
        else:
            self._selection.select(leg=bar.leg if bar else None, worker=row.name if row else "")

    def point_at(self, on_screen: QPoint) -> None:
        """Aim the drag at what lies under a point of the screen: a row, the tray or nothing."""
        chart, mover = self._chart, self._drag.mover
        if mover is None:
            return
        self._pointer = pixel = QPointF(chart.viewport().mapFromGlobal(on_screen))
        row = chart.row_at(pixel.y()) if 0 <= pixel.x() < chart.viewport().width() else None
        if self._tray.rect().contains(self._tray.mapFromGlobal(on_screen)):
            self._drag.aim_at_tray()
        elif row is None:
            self._drag.aim_nowhere()
        else:
            delay = round(chart.axes.time(pixel.x()) - self._pressed[1]) if self._pressed else 0
            self._drag.aim(row.name, mover.grab.legs[0].start + delay if mover.grab.legs else 0)
        if not self._edge_scroll.isActive():
            self._edge_scroll.start()

    def release(self, on_screen: QPoint) -> None:
        """Let go at a point of the screen, which drops any drag there."""
        self.point_at(on_screen)
        self._pressed, self._scrubbing = None, False
        self._edge_scroll.stop()
        if self._drag.mover:
            self._drag.drop()

    @Slot()
    def _scroll_at_edge(self) -> None:
        chart, pixel = self._chart, self._pointer
        if self._drag.mover is None or not 0 <= pixel.x() < chart.viewport().width():
            return
        rows, times = chart.verticalScrollBar(), chart.horizontalScrollBar()
        if pixel.y() < AXIS_HEIGHT:
            rows.setValue(rows.value() - _EDGE_SCROLL_PIXELS)
        elif pixel.y() > chart.viewport().height() - _EDGE_PIXELS / 2:
            rows.setValue(rows.value() + _EDGE_SCROLL_PIXELS)
        if pixel.x() > chart.viewport().width() - _EDGE_PIXELS:
            times.setValue(times.value() + _EDGE_SCROLL_PIXELS)
        self.point_at(chart.viewport().mapToGlobal(pixel.toPoint()))

    def _key(self, event: QKeyEvent) -> bool:
        """Whether the key was one of the chart's."""
        key = Qt.Key(event.key())
        if key == Qt.Key.Key_Escape:
            self._escape()
        elif self._drag.mover and key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._drag.drop()
        elif key in _UP_DOWN or key in _LEFT_RIGHT:
            down, right = _UP_DOWN.get(key, 0), _LEFT_RIGHT.get(key, 0)
            if self._drag.mover:
                self._steer(down, right * (5 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1))
            else:
                self._move_selection(down, right)
        else:
            return False
        return True

    def _escape(self) -> None:
        self._pressed = None
        if self._drag.mover:
            self._drag.cancel()
        else:
            self._selection.select()

    def _worker_beside(self, worker: str, way: int) -> str:
        workers = [row.name for row in self._chart.rows if row.duties]
        if worker not in workers:
            return next((row.name for row, _ in self._chart.visible_rows() if row.duties), "")
        return workers[min(max(workers.index(worker) + way, 0), len(workers) - 1)]

    def _steer(self, down: int, minutes: int) -> None:
        drag = self._drag
        drag.aim(self._worker_beside(drag.worker, down), drag.start + minutes)
        own = [leg.start for leg in drag.proposal.new_legs if leg.worker == drag.worker] if drag.proposal else []
        self._chart.reveal(drag.worker, min(own, default=None))
        if drag.proposal:
            self._chart.setAccessibleDescription(f"{drag.worker}: {drag.proposal.sentence}")

    def _move_selection(self, down: int, right: int) -> None:
        chart, leg = self._chart, self._selection.leg
        worker = self._worker_beside(leg.worker if leg else self._selection.worker, down)
        if (index := chart.row_index(worker)) is None:
            return
        if bar := self._next_bar(chart.rows[index], right):
            self._selection.select(leg=bar.leg, worker=worker)
            chart.reveal(worker, bar.leg.start)
            chart.setAccessibleDescription(self.describe(bar))
        elif down:
            self._selection.select(worker=worker)
            chart.reveal(worker)
            chart.setAccessibleDescription(worker)

    def _next_bar(self, row: GanttRow, right: int) -> Bar | None:
        """Sideways, the bar beside the selected one or the clock; up or down, the block nearest the selected bar."""
        leg = self._selection.leg
        if right:
            return row.bar_beside(leg, leg.start if leg else self._chart.session.playback.time, right)
        return row.block_near(leg.start) if leg else None
