"""What the mouse and the keys do on the chart."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, QRectF, Qt, QTimer, Signal, Slot
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QToolTip, QWidget

from planner.dispatch.editing.grabs import Grab, grabs_at
from planner.model.lists import flights_text
from planner.model.plan import Leg
from planner.playback.stories import leg_words
from planner.verdict.risks import is_at_risk
from planner.verdict.trips import Trip
from ui.common.widgets import tip_text
from ui.gantt.chart import GanttChart
from ui.gantt.drag import DRAG_PIXELS, UP_DOWN
from ui.gantt.rows import WORKERS, Row
from ui.gantt.view import AXIS_HEIGHT

_EDGE_PIXELS, _EDGE_SCROLL_PIXELS = 14, 12
_SHIFT, _CONTROL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier
_ONE_LEG = _SHIFT | Qt.KeyboardModifier.AltModifier
_LEFT_RIGHT = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}


class Gestures(QObject):
    """Filters the chart's events into selecting, dragging and moving the clock."""

    # A job is to be given to someone, which takes the workers' rows.
    workers_wanted = Signal()

    def __init__(self, chart: GanttChart, tray: QWidget) -> None:
        super().__init__(chart)
        self._chart, self._tray, self._drag, self._selection = chart, tray, chart.drag, chart.session.selection
        # Where the left button went down, at what time, and on which leg if any.
        self._pressed: tuple[QPointF, float, Leg | None] | None = None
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
            QToolTip.showText(event.globalPos(), tip_text(self._tip(QPointF(event.pos()))), self._chart)
            return True
        if kind == QEvent.Type.ShortcutOverride and self._drag.mover:
            event.accept()  # nothing else happens in the middle of a move
        return False

    def _tip(self, pixel: QPointF) -> str:
        chart = self._chart
        if leg := chart.leg_at(pixel):
            return self.describe(leg)
        row = chart.row_at(pixel.y())
        return row.name if row and pixel.x() < chart.axes.left else ""

    def describe(self, leg: Leg) -> str:
        """A leg's job and times, who shares it, any risk or violations, and whether it is pinned."""
        verdict, work, trip = self._chart.scene.verdict, self._chart.scene.work, self._trip_of(leg)
        lines = [work.label(leg.job), flights_text(work.rows.get(leg.job))]
        lines += [f"{work.clock.span(leg.start, leg.end)} {leg_words(leg)}, {leg.worker}"]
        lines += [f"With {work.label(job)}" for job in (trip.jobs if trip else ()) if job != leg.job]
        if trip and is_at_risk(verdict, trip):
            lines.append(f"At risk: only {trip.slack} min to spare after the job before")
        lines += [one.sentence for one in verdict.violations if leg.job in one.jobs]
        return "\n".join(filter(None, [*lines, "Pinned" * leg.pinned]))

    def _trip_of(self, leg: Leg) -> Trip | None:
        verdict = self._chart.scene.verdict
        trips = (
            trip for duty in verdict.work.duties_by_worker.get(leg.worker, ()) for trip in verdict.trips[duty.index]
        )
        return next((trip for trip in trips if leg in trip.legs), None)

    def begin(self, grabs: Sequence[Grab]) -> None:
        """Start a move from the tray or the keyboard."""
        self.workers_wanted.emit()
        self._begin(grabs)
        self._chart.setFocus()

    def _begin(self, grabs: Sequence[Grab]) -> None:
        """The rows in view are lit first."""
        chart = self._chart
        rows = (*(row for row, _ in chart.visible_rows()), *chart.rows)
        self._drag.begin(chart.scene.verdict, grabs, list(dict.fromkeys(row.worker for row in rows if row.worker)))

    def _mouse(self, event: QMouseEvent) -> None:
        kind, pixel, chart = event.type(), event.position(), self._chart
        if kind in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick):
            self._press(pixel, event.button() == Qt.MouseButton.LeftButton, bool(event.modifiers() & _CONTROL))
        elif kind == QEvent.Type.MouseMove and self._scrubbing:
            chart.session.playback.seek(chart.axes.time(min(max(pixel.x(), chart.axes.left), chart.axes.right - 21)))
        elif kind == QEvent.Type.MouseMove and self._pressed:
            self._pull(self._pressed[0], pixel, self._pressed[2], alone=bool(event.modifiers() & _ONE_LEG))
        elif kind == QEvent.Type.MouseButtonRelease:
            if self._pressed and self._pressed[2] and not self._drag.mover:
                self._selection.select(leg=self._pressed[2])
            self.release(chart.viewport().mapToGlobal(pixel.toPoint()))

    def _press(self, pixel: QPointF, is_left: bool, adds: bool) -> None:
        chart, selection = self._chart, self._selection
        self._drag.cancel()
        chart.setFocus()
        leg, row, time = chart.leg_at(pixel), chart.row_at(pixel.y()) or Row(""), chart.axes.time(pixel.x())
        self._scrubbing = is_left and pixel.y() < AXIS_HEIGHT and pixel.x() >= chart.axes.left
        self._pressed = (pixel, time, leg) if is_left and not adds and not self._scrubbing else None
        if self._scrubbing:
            chart.session.playback.seek(time)
        elif leg:
            self._pick(leg, adds=adds)
        elif not adds:
            selection.select(worker=row.worker, job=row.job, flight=row.flight)

    def _pick(self, leg: Leg, *, adds: bool) -> None:
        """A press on one of several keeps them all, so that they can be dragged."""
        selection = self._selection
        others = [one for one in selection.legs if one.job != leg.job]
        is_picked = len(others) < len(selection.legs)
        if adds and is_picked:
            selection.select_legs(others)
        elif adds or (is_picked and others):
            selection.select_legs([leg, *others])
        else:
            selection.select(leg=leg)

    def _pull(self, start: QPointF, pixel: QPointF, leg: Leg | None, *, alone: bool) -> None:
        """From a bar it is a drag. From anywhere else it draws a box, which selects the jobs that it touches."""
        chart = self._chart
        if not (self._drag.mover or chart.band) and (pixel - start).manhattanLength() < DRAG_PIXELS:
            return
        if leg is None:
            self._draw_box(QRectF(start, pixel).normalized().adjusted(0, 0, 0.1, 0.1))
            return
        if not self._drag.mover:
            self._begin(grabs_at(chart.scene.verdict, [leg] if alone else self._selection.legs or [leg], alone=alone))
        if not self._drag.mover:
            self._pressed = None
        self.point_at(chart.viewport().mapToGlobal(pixel.toPoint()))

    def _draw_box(self, band: QRectF) -> None:
        chart = self._chart
        chart.band = band
        bars = ((bar, chart.axes.box(bar, top)) for row, top in chart.visible_rows() for bar in row.bars)
        inside = (bar for bar, box in bars if box.intersects(band) and box.right() > chart.axes.left)
        self._selection.select_legs([leg for bar in inside for leg in bar.legs])
        chart.viewport().update()

    def point_at(self, on_screen: QPoint) -> None:
        """Aim the drag at what lies under a point of the screen: a row, the tray or nothing."""
        chart, mover = self._chart, self._drag.mover
        if mover is None:
            return
        self._pointer = pixel = QPointF(chart.viewport().mapFromGlobal(on_screen))
        row = chart.row_at(pixel.y()) if 0 <= pixel.x() < chart.viewport().width() else None
        if self._tray.isVisible() and self._tray.rect().contains(self._tray.mapFromGlobal(on_screen)):
            self._drag.aim_at_tray()
        elif row is None or row.is_heading:
            self._drag.aim_nowhere()
        else:
            delay = round(chart.axes.time(pixel.x()) - self._pressed[1]) if self._pressed else 0
            self._drag.aim(row.worker or mover.grab.worker, mover.grab.start + delay)
        if not self._edge_scroll.isActive():
            self._edge_scroll.start()

    def release(self, on_screen: QPoint) -> None:
        """Let go at a point of the screen, which drops any drag there."""
        self.point_at(on_screen)
        self._pressed, self._scrubbing, self._chart.band = None, False, None
        self._edge_scroll.stop()
        self._chart.viewport().update()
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
        key, is_shifted = Qt.Key(event.key()), bool(event.modifiers() & _SHIFT)
        if key == Qt.Key.Key_Escape:
            self._pressed = None
            self._drag.cancel() if self._drag.mover else self._selection.select()
        elif self._drag.mover and key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._drag.drop()
        elif key in UP_DOWN or key in _LEFT_RIGHT:
            down, right = UP_DOWN.get(key, 0), _LEFT_RIGHT.get(key, 0)
            if self._drag.mover:
                self._steer(down, right * (5 if is_shifted else 1))
            else:
                self._move_selection(down, right, adds=is_shifted)
        else:
            return False
        return True

    def _row_beside(self, index: int | None, way: int) -> Row | None:
        """With no row to start from, the first in view."""
        chart = self._chart
        if index is None:
            return next((row for row, top in chart.visible_rows() if not row.is_heading and top >= AXIS_HEIGHT), None)
        others = chart.rows[index + 1 :] if way > 0 else chart.rows[:index][::-1] if way else []
        return next((row for row in others if not row.is_heading), chart.rows[index])

    def _steer(self, down: int, minutes: int) -> None:
        drag, chart = self._drag, self._chart
        row = self._row_beside(chart.row_index(drag.worker), down) if chart.view == WORKERS else None
        drag.aim(row.worker if row else drag.worker, drag.start + minutes)
        chart.reveal(drag.worker, drag.landing.start if drag.landing else None)
        if drag.proposal:
            chart.setAccessibleDescription(f"{drag.worker}: {drag.proposal.sentence}")

    def _move_selection(self, down: int, right: int, *, adds: bool) -> None:
        """Sideways, to the leg beside the selected one or the clock; up or down, to the nearest bar."""
        chart, selection, leg = self._chart, self._selection, self._selection.leg
        row = self._row_beside(chart.row_index(selection.subject.worker, selection.job), down)
        if row is None:
            return
        found = self._next_leg(row, right, skips_picked=adds) if right else leg and row.leg_near(leg.start)
        if found:
            sharing = trip.legs if (trip := self._trip_of(found)) else ()
            selection.select_legs([found, *sharing, *selection.legs]) if adds else selection.select(leg=found)
        elif down and not adds:
            selection.select(worker=row.worker, job=row.job)
        chart.reveal(row.worker, found.start if found else None, row.job)
        chart.setAccessibleDescription(self.describe(found) if found else row.name)

    def _next_leg(self, row: Row, way: int, *, skips_picked: bool) -> Leg | None:
        selection = self._selection
        leg, skipped = selection.leg, {"", *(one.job for one in selection.legs)} if skips_picked else ()
        leg = row.leg_beside(leg, leg.start if leg else self._chart.session.playback.time, way)
        while leg and leg.job in skipped:
            leg = row.leg_beside(leg, leg.start, way)
        return leg
