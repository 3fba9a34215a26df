"""A small map on which to pick corridors, with a list for the keyboard."""

from PySide6.QtCore import QLineF, Qt, Slot
from PySide6.QtGui import QMouseEvent, QPainter

from planner.airport.drawing.geometry import corridor_titles
from planner.model.airport import Drawing
from ui.common import theme
from ui.common.widgets import combo
from ui.map.symbols import paint_cross, pen
from ui.map.view import MapView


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
        """Cross out the picked corridors."""
        points = self.geometry_of(self.drawing.levels[0].name).all_points
        painter.setPen(pen(theme.current().bad, 4))
        for corridor in (corridor for corridor in self.drawing.corridors if corridor.id in self.picked):
            line = QLineF(
                *(self.camera.to_screen(points[end].x, points[end].y) for end in (corridor.start, corridor.end))
            )
            painter.drawLine(line)
            paint_cross(painter, line.center(), 7)

    def required(self) -> set[int]:
        """The picked ids. Raises `ValueError`, with words for the user, if there are none."""
        if not self.picked:
            raise ValueError("Click a corridor or a lift on the map, or choose one from the list")
        return self.picked
