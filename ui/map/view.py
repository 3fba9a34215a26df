"""A map that pans and zooms. What stands still is painted once and kept; subclasses paint over it."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from planner.airport.drawing.geometry import LevelGeometry
from planner.airport.travel.joints import Joint
from planner.model.airport import XY, Drawing
from ui.common import theme
from ui.map.camera import Camera
from ui.map.painting import AirportPainter, extent

ZOOM_STEP = 1.25
_MARGIN = 18
_PICK_PIXELS = 10


class MapView(QWidget):
    """Shows a drawing through a camera. Items whose ids are `hidden` are left for a tool to paint."""

    bold = False
    # Pixels at the top that fitting leaves free.
    headroom = 0

    fits_floor_plans = False

    def __init__(self) -> None:
        super().__init__()
        self.drawing = Drawing()
        # None shows all levels together.
        self.level: str | None = None
        self.camera = Camera()
        self.hidden: frozenset[int] = frozenset()
        self.joints: list[Joint] = []
        self._geometry: dict[str, LevelGeometry] = {}
        self._still: tuple[tuple[object, ...], QPixmap] | None = None
        self._fitted = True
        self._pan_from: QPointF | None = None
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMouseTracking(True)
        self.setMinimumSize(240, 120)

    def show_drawing(self, drawing: Drawing, joints: list[Joint] | None = None) -> None:
        """Show another drawing, without moving the camera. Its `joints` may follow when they are known."""
        if drawing is not self.drawing:
            self.drawing, self._geometry, self._still = drawing, {}, None
            places = set(drawing.places)
            self.joints = [one for one in self.joints if one.place in places]
        if joints is not None and joints != self.joints:
            self.joints, self._still = joints, None
        self.update()

    def show_level(self, level: str | None) -> None:
        """Show one level with the others faint, or with None all alike."""
        self.level = level
        self.update()

    def geometry_of(self, level: str) -> LevelGeometry:
        """A level's geometry, which is kept until the drawing changes."""
        if level not in self._geometry:
            self._geometry[level] = LevelGeometry(self.drawing, level)
        return self._geometry[level]

    def corridor_at(self, pixel: QPointF) -> int | None:
        """The id of a corridor or a lift within a few pixels, on the level shown or on any."""
        spot, reach = self.camera.to_drawing(pixel), _PICK_PIXELS / self.camera.zoom
        levels = [level.name for level in self.drawing.levels if self.level in (None, level.name)]
        hits = (self.geometry_of(level).corridor_at(spot, reach) for level in levels)
        return next((hit for hit in hits if hit is not None), None)

    def fit(self) -> None:
        """Show the whole drawing, and go on doing so through resizes until the camera is moved."""
        window = QRectF(self.rect()).adjusted(_MARGIN, _MARGIN + self.headroom, -_MARGIN, -_MARGIN)
        self.look(self.fitting(window))
        self._fitted = True

    def fitting(self, window: QRectF) -> Camera:
        """The camera that shows the whole drawing in a box of pixels."""
        return Camera.fitting(extent(self.drawing, with_plans=self.fits_floor_plans), window)

    def ground(self) -> str:
        """The colour of what is not drawn on."""
        return theme.current().ground

    def look(self, camera: Camera) -> None:
        """Show the drawing through another camera."""
        self.camera, self._fitted = camera, False
        self.update()

    def zoom(self, factor: float) -> None:
        """Zoom by a factor about the middle of the view."""
        self.look(self.camera.zoomed(factor, QRectF(self.rect()).center()))

    def centre_on(self, spot: XY) -> None:
        """Pan until a spot of the drawing is in the middle."""
        self.look(self.camera.centred(spot, QRectF(self.rect()).center()))

    def airport_painter(self, painter: QPainter) -> AirportPainter:
        """An airport painter with this view's camera and theme."""
        return AirportPainter(painter, self.camera, QRectF(self.rect()), theme.current(), bold=self.bold)

    def still_key(self) -> tuple[object, ...]:
        """The kept picture is painted again when any of these changes."""
        return self.camera, self.size(), self.devicePixelRatioF(), self.level, self.hidden, theme.current()

    def paint_still(self, painter: QPainter) -> None:
        """Paint what stands still, into the kept picture."""
        levels = [self.geometry_of(level.name) for level in self.drawing.levels]
        shown = [level for level in levels if self.level in (None, level.level)]
        self.airport_painter(painter).paint(
            shown, [level for level in levels if level not in shown], self.hidden, self.joints
        )
        self.airport_painter(painter).scale_bar(self.drawing)

    def paint_over(self, painter: QPainter) -> None:
        """Paint what moves, over the kept picture, on each frame."""

    def paintEvent(self, event: QPaintEvent) -> None:
        key = self.still_key()
        if self._still is None or self._still[0] != key:
            still = QPixmap(self.size() * self.devicePixelRatioF())
            still.setDevicePixelRatio(self.devicePixelRatioF())
            still.fill(QColor(self.ground()))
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
        """Let the mouse drag the map until its button comes up."""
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
