"""A map that pans and zooms. What stands still is painted once and kept; subclasses paint over it."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from planner.drawing.geometry import LevelGeometry
from planner.model.airport import XY, Drawing
from ui.common import theme
from ui.map.camera import Camera
from ui.map.painting import AirportPainter, extent

ZOOM_STEP = 1.25
_MARGIN = 18


class MapView(QWidget):
    bold = False
    # Pixels on the right that fitting leaves free.
    reserved = 0

    def __init__(self) -> None:
        super().__init__()
        self.drawing = Drawing()
        # None shows all levels together.
        self.level: str | None = None
        self.camera = Camera()
        self.hidden: frozenset[int] = frozenset()
        self._geometry: dict[str, LevelGeometry] = {}
        self._still: tuple[tuple[object, ...], QPixmap] | None = None
        self._fitted = True
        self._pan_from: QPointF | None = None
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMouseTracking(True)
        self.setMinimumSize(240, 120)

    def show_drawing(self, drawing: Drawing) -> None:
        if drawing is not self.drawing:
            self.drawing, self._geometry, self._still = drawing, {}, None
        self.update()

    def show_level(self, level: str | None) -> None:
        self.level = level
        self.update()

    def geometry_of(self, level: str) -> LevelGeometry:
        if level not in self._geometry:
            self._geometry[level] = LevelGeometry(self.drawing, level)
        return self._geometry[level]

    def fit(self) -> None:
        window = QRectF(self.rect()).adjusted(_MARGIN, _MARGIN, -_MARGIN - self.reserved, -_MARGIN)
        self.look(Camera.fitting(extent(self.drawing), window))
        self._fitted = True

    def look(self, camera: Camera) -> None:
        self.camera, self._fitted = camera, False
        self.update()

    def zoom(self, factor: float) -> None:
        self.look(self.camera.zoomed(factor, QRectF(self.rect()).center()))

    def centre_on(self, spot: XY) -> None:
        self.look(self.camera.centred(spot, QRectF(self.rect()).center()))

    def airport_painter(self, painter: QPainter) -> AirportPainter:
        return AirportPainter(painter, self.camera, QRectF(self.rect()), theme.current(), bold=self.bold)

    def still_key(self) -> tuple[object, ...]:
        """The kept picture is painted again when any of these changes."""
        return self.camera, self.size(), self.devicePixelRatioF(), self.level, self.hidden, theme.current()

    def paint_still(self, painter: QPainter) -> None:
        levels = [self.geometry_of(level.name) for level in self.drawing.levels]
        shown = [level for level in levels if self.level in (None, level.level)]
        self.airport_painter(painter).paint(shown, [level for level in levels if level not in shown], self.hidden)
        self.airport_painter(painter).scale_bar(self.drawing)

    def paint_over(self, painter: QPainter) -> None:
        """What moves."""

    def paintEvent(self, event: QPaintEvent) -> None:
        key = self.still_key()
        if self._still is None or self._still[0] != key:
            still = QPixmap(self.size() * self.devicePixelRatioF())
            still.setDevicePixelRatio(self.devicePixelRatioF())
            still.fill(QColor(theme.current().ground))
            with QPainter(still) as painter:
                painter.setFont(self.font())
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self.paint_still(painter)
            self._still = (key, still)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._still[1])
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.paint_over(painter)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._fitted:
            self.fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.look(self.camera.zoomed(ZOOM_STEP ** (event.angleDelta().y() / 120), event.position()))

    @property
    def panning(self) -> bool:
        return self._pan_from is not None

    def start_panning(self, event: QMouseEvent) -> None:
        self._pan_from = event.position()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.MiddleButton:
            self.start_panning(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pan_from is not None:
            self.look(self.camera.panned(event.position() - self._pan_from))
            self._pan_from = event.position()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._pan_from = None
