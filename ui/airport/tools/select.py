"""Selecting and moving."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from planner.airport.drawing import edits
from planner.airport.drawing.geometry import Snap
from planner.model.airport import XY, Corridor, Item, Outline, Place, Point, Zone
from ui.airport.state import EditorState
from ui.airport.tools.tool import Pointer, Tool
from ui.common import theme
from ui.map.symbols import pen
from ui.map.view import MapView

_DRAG_PIXELS = 4


class SelectTool(Tool):
    """Selects by click or by box, and moves the selection."""

    title, icon, key = "Select", "pointer", "V"
    hint = "Click or drag a box to select; Shift adds. Drag to move. Double-click a corridor to split it."
    cursor = Qt.CursorShape.ArrowCursor

    def __init__(self, view: MapView, state: EditorState) -> None:
        super().__init__(view, state)
        self._pressed: Pointer | None = None
        self._now: Pointer | None = None
        self._grabbed: int | None = None
        self._anchor: XY | None = None
        self._snap: Snap | None = None
        self._shift: XY = (0.0, 0.0)
        self._moving: list[Item] = []
        self._stretching: list[Corridor] = []

    def press(self, pointer: Pointer) -> None:
        """Select what is at the pointer; with Shift, add it or take it out."""
        self._pressed, self._now = pointer, None
        self._grabbed = hit = self.geometry.item_at(pointer.spot, self.reach)
        if hit is not None and pointer.shift:
            self.state.select(self.state.selected ^ {hit})
        elif hit not in self.state.selected and not pointer.shift:
            self.state.select(() if hit is None else {hit})

    def move(self, pointer: Pointer) -> None:
        """Drag the selection, or stretch the box."""
        pressed = self._pressed
        if pressed is None or (self._now is None and (pointer.pixel - pressed.pixel).manhattanLength() < _DRAG_PIXELS):
            return
        self._now = pointer
        if self._grabbed in self.state.selected:
            if not self.view.hidden:
                self._begin_move()
            self._shift = (pointer.spot[0] - pressed.spot[0], pointer.spot[1] - pressed.spot[1])
            if anchor := self._anchor:
                target = pointer._replace(spot=(anchor[0] + self._shift[0], anchor[1] + self._shift[1]))
                self._snap = self.snapped(target, self.view.hidden)
                self._shift = (self._snap.spot[0] - anchor[0], self._snap.spot[1] - anchor[1])

    def _begin_move(self) -> None:
        """What moves leaves the kept picture, so that each frame paints only that."""
        moving = self.view.hidden = edits.carried_along(self.state.drawing, self.state.selected)
        geometry = self.geometry
        shapes: list[Item] = [*geometry.places, *geometry.zones, *geometry.outlines]
        self._moving = [item for item in shapes if item.id in moving]
        self._stretching = [one for one in geometry.corridors if one.start in moving or one.end in moving]
        handles: list[Point | Place] = [*geometry.points, *geometry.places]
        self._anchor = next(((item.x, item.y) for item in handles if item.id == self._grabbed), None)

    def release(self, pointer: Pointer) -> None:
        """End the move, the box or the click."""
        self.move(pointer)
        pressed, dragged, moved = self._pressed, self._now is not None, bool(self.view.hidden)
        self.cancel()
        if moved:
            self.state.commit("Move", edits.move(self.state.drawing, self.state.selected, *self._shift))
        elif pressed and dragged:
            self.state.select(self.state.selected | self.geometry.items_in(pressed.spot, pointer.spot))
        elif pressed and self._grabbed is not None and not pointer.shift:
            self.state.select({self._grabbed})

    def double_click(self, pointer: Pointer) -> None:
        """Split the corridor at the pointer, and select the new point."""
        snap = self.geometry.snap(pointer.spot, self.reach)
        if snap.corridor is not None:
            self.state.commit("Split corridor", edits.split(self.state.drawing, snap.spot, self.state.level))
            self.state.select({self.geometry.snap(snap.spot, self.reach).point or 0})

    def nudge(self, by: QPointF) -> None:
        """Move the selection, as one undo step."""
        if self.state.selected and self.usable:
            self.state.commit("Move", edits.move(self.state.drawing, self.state.selected, by.x(), by.y()))

    def cancel(self) -> None:
        """Drop the drag, leaving everything where it was."""
        self._pressed = self._now = self._snap = None
        self.view.hidden = frozenset()

    def escape(self) -> None:
        """Drop the drag, or with none the selection."""
        if self._pressed is None:
            self.state.select(())
        self.cancel()

    def paint(self, painter: QPainter) -> None:
        """What is being moved, or the box."""
        if self.view.hidden:
            self._paint_moving(painter)
        elif self._pressed and self._now:
            painter.setPen(pen(theme.current().accent, 1, Qt.PenStyle.DashLine))
            painter.setBrush(theme.colour(theme.current().accent, 0.1))
            painter.drawRect(QRectF(self._pressed.pixel, self._now.pixel))

    def _paint_moving(self, painter: QPainter) -> None:
        airport, points, camera = self.view.airport_painter(painter), self.geometry.all_points, self.view.camera

        def end(number: int) -> QPointF:
            dx, dy = self._shift if number in self.view.hidden else (0, 0)
            return camera.to_screen(points[number].x + dx, points[number].y + dy)

        moved = [edits.shifted(item, *self._shift) for item in self._moving]
        airport.outlines(item for item in moved if isinstance(item, Outline))
        airport.zones(item for item in moved if isinstance(item, Zone))
        airport.lines([(one, QLineF(end(one.start), end(one.end))) for one in self._stretching])
        airport.places([item for item in moved if isinstance(item, Place)])
        self.paint_snap(painter, self._snap)
