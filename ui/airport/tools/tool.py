"""What all tools share: snapping, and a chain of clicks."""

import math
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPolygonF
from PySide6.QtWidgets import QLineEdit, QWidget

from planner.airport.drawing.geometry import LevelGeometry, Snap
from planner.model.airport import XY
from ui.airport.state import EditorState
from ui.common import theme
from ui.map import symbols
from ui.map.view import MapView

SNAP_PIXELS = 9.0
_ANGLE_STEP = math.radians(15)


class Pointer(NamedTuple):
    """Where the pointer is, on the drawing and on the screen, and which keys are held."""

    spot: XY
    pixel: QPointF
    modifiers: Qt.KeyboardModifier

    @property
    def shift(self) -> bool:
        return bool(self.modifiers & Qt.KeyboardModifier.ShiftModifier)

    @property
    def alt(self) -> bool:
        return bool(self.modifiers & Qt.KeyboardModifier.AltModifier)


class Tool:
    """Receives the canvas's gestures. Each does nothing until a subclass says what."""

    title = ""
    icon = ""
    key = ""
    hint = ""
    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, view: MapView, state: EditorState) -> None:
        self.view, self.state = view, state
        # The tool's settings, shown above the map while it is in use.
        self.options: list[QWidget] = []
        # The one of them that gets the keyboard, so that typing a name does not set off shortcuts.
        self.typed: QLineEdit | None = None

    @property
    def usable(self) -> bool:
        """Whether the tool works on this airport."""
        return self.state.editable

    @property
    def under_way(self) -> bool:
        """Whether something is half drawn."""
        return False

    @property
    def geometry(self) -> LevelGeometry:
        """That of the level in view."""
        return self.view.geometry_of(self.state.level)

    @property
    def reach(self) -> float:
        """How near the pointer must be to catch something, in drawing units."""
        return SNAP_PIXELS / self.view.camera.zoom

    def snapped(self, pointer: Pointer, ignored: frozenset[int] = frozenset()) -> Snap:
        """The pointer's spot, moved onto a point or corridor within reach unless Alt is held."""
        return Snap(pointer.spot) if pointer.alt else self.geometry.snap(pointer.spot, self.reach, ignored)

    def press(self, pointer: Pointer) -> None:
        """The left button went down."""

    def move(self, pointer: Pointer) -> None:
        """The pointer moved, with or without the button held."""

    def release(self, pointer: Pointer) -> None:
        """The left button came up."""

    def double_click(self, pointer: Pointer) -> None:
        """The left button went down again, in place of a second `press`."""

    def finish(self) -> None:
        """Enter or the right button was pressed."""

    def take_back(self) -> None:
        """Backspace or Ctrl+Z was pressed."""

    def nudge(self, by: QPointF) -> None:
        """Ctrl and an arrow were pressed. `by` is in drawing units."""

    def cancel(self) -> None:
        """Drop whatever is under way."""

    def escape(self) -> None:
        """Escape was pressed."""
        self.cancel()

    def begin(self) -> None:
        """The tool was taken up."""

    def wind_up(self) -> None:
        """The user is going on to another tool or workspace."""
        self.cancel()

    def leave_level(self) -> None:
        """Another level is about to come into view."""
        self.wind_up()

    def paint(self, painter: QPainter) -> None:
        """Paint what is under way, over the map."""

    def paint_snap(self, painter: QPainter, snap: Snap | None) -> None:
        """Mark a snap: a ring on a point, a square on a corridor."""
        if snap and snap.caught:
            at = self.view.camera.to_screen(*snap.spot)
            painter.setPen(symbols.pen(theme.current().good, 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            if snap.point is not None:
                painter.drawEllipse(at, 7, 7)
            else:
                painter.drawRect(symbols.square(at, 5))

    def paint_words(self, painter: QPainter, spot: XY, words: str) -> None:
        """Paint a tag beside a spot of the drawing."""
        at, colours = self.view.camera.to_screen(*spot) + QPointF(16, -18), theme.current()
        below_notice = QRectF(self.view.rect()).adjusted(0, self.view.headroom, 0, 0)
        symbols.paint_tag(painter, at, words, colours.panel, colours.text, below_notice)


class ChainTool(Tool):
    """Clicks add spots; Enter ends, Backspace takes one back, Escape cancels, and Shift locks the angle."""

    fewest = 2
    most = 10_000

    def __init__(self, view: MapView, state: EditorState) -> None:
        super().__init__(view, state)
        self.spots: list[XY] = []
        self.hover: Snap | None = None

    @property
    def under_way(self) -> bool:
        return bool(self.spots)

    @property
    def chain(self) -> list[XY]:
        """The spots as they would be after a click at the pointer."""
        return [*self.spots, self.hover.spot] if self.hover and self.spots else self.spots

    def complete(self, spots: list[XY]) -> None:
        """Make the edit from a finished chain."""
        raise NotImplementedError

    def aim(self, pointer: Pointer) -> Snap:
        """Where a click would land: on a spot of the chain, on the drawing, or with Shift at a round angle."""
        if pointer.shift and self.spots:
            (x, y), length = self.spots[-1], math.dist(self.spots[-1], pointer.spot)
            angle = round(math.atan2(pointer.spot[1] - y, pointer.spot[0] - x) / _ANGLE_STEP) * _ANGLE_STEP
            pointer = pointer._replace(spot=(x + length * math.cos(angle), y + length * math.sin(angle)))
        own = [spot for spot in self.spots if math.dist(spot, pointer.spot) <= self.reach and not pointer.alt]
        return Snap(own[0], point=-1) if own else self.snapped(pointer)

    def move(self, pointer: Pointer) -> None:
        """Show where a click would land."""
        self.hover = self.aim(pointer)

    def press(self, pointer: Pointer) -> None:
        """Add a spot, and finish if that makes `most`."""
        spot = self.aim(pointer).spot
        if not self.spots or spot != self.spots[-1]:
            self.spots.append(spot)
        if len(self.spots) == self.most:
            self.finish()

    def release(self, pointer: Pointer) -> None:
        """Add the far end of a two-ended line that was dragged."""
        if self.most == 2 and self.spots and math.dist(self.spots[0], pointer.spot) > 3 * self.reach:
            self.press(pointer)

    def double_click(self, pointer: Pointer) -> None:
        """Add a last spot and finish."""
        self.press(pointer)
        self.finish()

    def finish(self) -> None:
        """Complete the chain if it has `fewest` different spots, and start afresh."""
        spots, self.spots = self.spots, []
        if len(set(spots)) >= self.fewest:
            self.complete(spots)
        self.view.update()

    def wind_up(self) -> None:
        """Keep what has been drawn."""
        self.finish()
        self.cancel()

    def take_back(self) -> None:
        """Remove the last spot."""
        del self.spots[-1:]

    def cancel(self) -> None:
        """Drop the chain."""
        self.spots, self.hover = [], None

    def paint(self, painter: QPainter) -> None:
        """The chain so far, on to the pointer."""
        painter.setPen(symbols.pen(theme.current().good, 2.5))
        painter.drawPolyline(QPolygonF([self.view.camera.to_screen(*spot) for spot in self.chain]))
        self.paint_snap(painter, self.hover)
