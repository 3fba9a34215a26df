"""Which part of a drawing is on screen."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QTransform

from planner.model.airport import XY

_LEAST_ZOOM, _MOST_ZOOM = 1e-3, 200.0


@dataclass(frozen=True)
class Camera:
    """`zoom` is pixels per drawing unit, and `x`, `y` the pixel at which the drawing's origin lies."""

    zoom: float = 1.0
    x: float = 0.0
    y: float = 0.0

    @staticmethod
    def fitting(shown: QRectF, window: QRectF) -> "Camera":
        """The camera that fits a box of the drawing into a box of pixels."""
        zoom = min(window.width() / max(shown.width(), 50), window.height() / max(shown.height(), 50))
        return Camera(max(zoom, _LEAST_ZOOM)).centred((shown.center().x(), shown.center().y()), window.center())

    def to_screen(self, x: float, y: float) -> QPointF:
        """The pixel at a spot of the drawing."""
        return QPointF(x * self.zoom + self.x, y * self.zoom + self.y)

    def to_drawing(self, pixel: QPointF) -> XY:
        """The spot of the drawing at a pixel."""
        return (pixel.x() - self.x) / self.zoom, (pixel.y() - self.y) / self.zoom

    def centred(self, spot: XY, pixel: QPointF) -> "Camera":
        """The same zoom, with `spot` at `pixel`."""
        return Camera(self.zoom, pixel.x() - spot[0] * self.zoom, pixel.y() - spot[1] * self.zoom)

    def panned(self, by: QPointF) -> "Camera":
        """The same zoom, with the drawing moved by these pixels."""
        return Camera(self.zoom, self.x + by.x(), self.y + by.y())

    def zoomed(self, factor: float, pixel: QPointF) -> "Camera":
        """Zoomed by a factor, within limits, about a pixel that stays put."""
        return Camera(min(max(self.zoom * factor, _LEAST_ZOOM), _MOST_ZOOM)).centred(self.to_drawing(pixel), pixel)

    @property
    def transform(self) -> QTransform:
        """From drawing units to pixels."""
        return QTransform(self.zoom, 0, 0, self.zoom, self.x, self.y)
