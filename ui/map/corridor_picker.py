"""A small map on which to pick corridors, with a list for the keyboard."""

from collections.abc import Container

from PySide6.QtCore import QLineF, Qt, Slot
from PySide6.QtGui import QMouseEvent, QPainter

from planner.airport.drawing.geometry import corridor_titles
from planner.model.airport import Drawing
from ui.common import theme
from ui.common.theme import Theme
from ui.common.widgets import combo
from ui.map.camera import Camera
from ui.map.symbols import paint_cross, pen
from ui.map.view import MapView


def paint_closures(painter: QPainter, camera: Camera, drawing: Drawing, ids: Container[int], colours: Theme) -> None:
    """Cross out these corridors, boldly enough to be found on a whole airport."""
    points = {point.id: point for point in drawing.points}
    painter.setPen(pen(colours.bad, 4))
    for corridor in (corridor for corridor in drawing.corridors if corridor.id in ids):
        line = QLineF(*(camera.to_screen(points[end].x, points[end].y) for end in (corridor.start, corridor.end)))
        painter.drawLine(line)
        paint_cross(painter, line.center(), 7)


class CorridorPicker(MapView):
    """`picked` holds the corridors' ids. `list` is for the dialog to place."""

    bold = True

    def __init__(self, drawing: Drawing) -> None:
        super().__init__()
        self.picked: set[int] = set()
        self.list = combo(
            "Or choose one", [("", None), *((title, key) for key, title in corridor_titles(drawing).items())]
        )
        self.list.activated.connect(self._chosen)
        self.setAccessibleName("Click to close")
        self.setMinimumSize(620, 380)
        self.show_drawing(drawing)

    @Slot(int)
    def _chosen(self, _: int) -> None:
        self.picked = {self.list.currentData()} - {None}
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        hit = self.corridor_at(event.position())
        if hit is None or event.button() != Qt.MouseButton.LeftButton:
            self.start_panning(event)
        else:
            self.picked ^= {hit}
            self.update()

    def paint_over(self, painter: QPainter) -> None:
        paint_closures(painter, self.camera, self.drawing, self.picked, theme.current())

    def required(self) -> set[int]:
        """The picked ids. Raises `ValueError`, with words for the user, if there are none."""
        if not self.picked:
            raise ValueError("Click a corridor or a lift on the map, or choose one from the list")
        return self.picked
