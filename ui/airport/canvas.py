"""The editor's map. It turns mouse and keys into the present tool's gestures."""

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, Slot
from PySide6.QtGui import QFocusEvent, QHideEvent, QKeyEvent, QKeySequence, QMouseEvent, QPainter

from planner.airport.drawing.geometry import outer_ring
from planner.model.airport import Corridor, Outline, Place, Point, Zone
from ui.airport.state import EditorState
from ui.airport.tools.route import RouteTool
from ui.airport.tools.tool import Pointer, Tool
from ui.common import theme
from ui.map import symbols
from ui.map.symbols import pen
from ui.map.view import MapView

_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}
_KEY_STEP_PIXELS = 12
_MOST_FLAWS_RINGED, _MOST_POINTS_RINGED = 40, 200
# Wide lines are slow to draw.
_MOST_WIDE_LINES = 1000


def _steps_back(event: QEvent) -> bool:
    return isinstance(event, QKeyEvent) and (
        event.key() == Qt.Key.Key_Backspace or event.matches(QKeySequence.StandardKey.Undo)
    )


class Canvas(MapView):
    """The map of one level, with the selection, the flaws and the tool's work painted over it."""

    bold = True
    headroom = 44
    fits_floor_plans = True

    def __init__(self, state: EditorState) -> None:
        super().__init__()
        self.state = state
        self.tool = Tool(self, state)
        self.route = RouteTool(self, state)
        self._space_held = False
        # The arrow keys move a pointer of their own, so that drawing needs no mouse.
        self._key_pointer: QPointF | None = None
        self._last_pixel: QPointF | None = None
        self.setAccessibleName("Airport drawing")
        self.setAccessibleDescription("Arrow keys move the pointer, and the full stop key clicks.")
        state.changed.connect(self._follow)
        state.leaving.connect(self._leave_level)
        state.document.shown.connect(self._show_joints)
        state.document.opened.connect(self._drop_work)
        self._follow()

    def use(self, tool: Tool) -> None:
        """Change tool, keeping whatever the last one had drawn."""
        self.tool.wind_up()
        self.tool = tool
        self.setCursor(tool.cursor)
        self.update()

    @Slot()
    def _leave_level(self) -> None:
        self.tool.leave_level()

    @Slot()
    def _drop_work(self) -> None:
        self.tool.cancel()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous() and self.window().isVisible() and self.tool.under_way:
            self.tool.wind_up()

    @Slot()
    def _show_joints(self) -> None:
        network = self.state.document.own_scene.work.network
        self.show_drawing(self.drawing, network.joints if network.drawing is self.drawing else None)

    @Slot()
    def _follow(self) -> None:
        if self.level != self.state.level and self.tool.under_way:
            self.tool.cancel()
        self.show_drawing(self.state.drawing)
        self.show_level(self.state.level)
        self._show_joints()

    def _pointer(self, pixel: QPointF, event: QMouseEvent | QKeyEvent) -> Pointer:
        self._last_pixel = pixel
        self.update()
        return Pointer(self.camera.to_drawing(pixel), pixel, event.modifiers())

    def pointer_spot(self) -> tuple[float, float]:
        """Where on the drawing the pointer last was, or else the middle of the view."""
        return self.camera.to_drawing(self._last_pixel or QRectF(self.rect()).center())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._key_pointer = None
        if event.button() == Qt.MouseButton.RightButton:
            self.tool.finish()
        elif event.button() != Qt.MouseButton.LeftButton or self._space_held or not self.tool.usable:
            self.start_panning(event)
        else:
            self.tool.press(self._pointer(event.position(), event))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if not self.panning and self.tool.usable:
            self.tool.move(self._pointer(event.position(), event))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not self.panning and event.button() == Qt.MouseButton.LeftButton and self.tool.usable:
            self.tool.release(self._pointer(event.position(), event))
        super().mouseReleaseEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.tool.usable:
            self.tool.double_click(self._pointer(event.position(), event))

    def event(self, event: QEvent) -> bool:
        # While a line is being drawn, Backspace and Ctrl+Z belong to it, and not to Delete and Undo.
        if event.type() == QEvent.Type.ShortcutOverride and _steps_back(event) and self.tool.under_way:
            event.accept()
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key == Qt.Key.Key_Space:
            self._space_held = True
            self.setCursor(Qt.CursorShape.OpenHandCursor)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.tool.finish()
        elif key == Qt.Key.Key_Escape:
            self.tool.escape()
        elif _steps_back(event):
            self.tool.take_back()
        elif key in _ARROWS:
            self._arrow(QPointF(*_ARROWS[key]), event)
        elif key == Qt.Key.Key_Period and self._key_pointer is not None and self.tool.usable:
            self.tool.press(self._pointer(self._key_pointer, event))
            self.tool.release(self._pointer(self._key_pointer, event))
        else:
            super().keyPressEvent(event)
        self.update()

    def _arrow(self, way: QPointF, event: QKeyEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.tool.nudge(way * (2 / self.camera.zoom))
            return
        step = way * _KEY_STEP_PIXELS * (5 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        pixel = self._key_pointer or QRectF(self.rect()).center()
        if QRectF(self.rect()).contains(pixel + step):
            pixel += step
        else:
            self.look(self.camera.panned(-step))
        self._key_pointer = pixel
        if self.tool.usable:
            self.tool.move(self._pointer(pixel, event))

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self._let_go_of_space()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._let_go_of_space()

    def _let_go_of_space(self) -> None:
        self._space_held = False
        self.setCursor(self.tool.cursor)

    def paint_over(self, painter: QPainter) -> None:
        """The selection, rings round the flaws, the route and the tool's own marks."""
        colours = theme.current()
        self._paint_selection(painter)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(pen(colours.bad, 2, Qt.PenStyle.DashLine))
        for flaw in self.state.document.own_scene.flaws:
            for mark in (one for one in flaw.marks[:_MOST_FLAWS_RINGED] if one.level == self.level):
                painter.drawEllipse(self.camera.to_screen(*mark.spot), 13, 13)
            painter.drawLines(
                [QLineF(self.camera.to_screen(*gap.start), self.camera.to_screen(*gap.end)) for gap in flaw.gaps]
            )
        if not self.drawing.items() and not self.state.current_level.backdrop and not self.tool.under_way:
            painter.setPen(theme.colour(colours.muted))
            advice = "Import a map, or draw round the terminal on a floor plan.\nGateside then traces the corridors."
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, advice)
        self.route.paint_route(painter)
        self.tool.paint(painter)
        if self._key_pointer is not None:
            painter.setPen(pen(colours.text, 1.5))
            symbols.paint_cross(painter, self._key_pointer, 7)

    def _paint_selection(self, painter: QPainter) -> None:
        if self.hidden:
            return
        points, to_screen = self.geometry_of(self.state.level).all_points, self.camera.to_screen
        glow = theme.colour(theme.current().task, 0.6)
        lines = []
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(pen(glow, 4))
        for item in self.state.selected_items():
            if isinstance(item, Corridor):
                start, end = points[item.start], points[item.end]
                lines.append(QLineF(to_screen(start.x, start.y), to_screen(end.x, end.y)))
                if start.level != end.level:
                    painter.drawEllipse(lines[-1].p1(), 11, 11)
            elif isinstance(item, Place):
                painter.drawEllipse(to_screen(item.x, item.y), 10, 10)
            elif isinstance(item, Point) and len(self.state.selected) < _MOST_POINTS_RINGED:
                painter.drawEllipse(to_screen(item.x, item.y), 5, 5)
            elif isinstance(item, Zone | Outline):
                painter.drawPolygon(self.airport_painter(painter).ring(outer_ring(item)))
        painter.setPen(pen(glow, 7 if len(lines) < _MOST_WIDE_LINES else 1))
        painter.drawLines(lines)
