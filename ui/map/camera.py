"""Which part of a drawing is on screen."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QTransform

from planner.model.airport import XY

_LEAST_ZOOM, _MOST_ZOOM = 1e-3, 200.0
_SMALLEST_SHOWN = 50
# A drawing is turned only if that makes it so much larger: by a right angle, and by any other.
_GAIN_ON_ITS_SIDE, _GAIN_ASKEW = 1.1, 1.12


@dataclass(frozen=True)
class Camera:
    """`zoom` is pixels per drawing unit, `x`, `y` the pixel of the drawing's origin, and `turn` degrees clockwise."""

    zoom: float = 1.0
    x: float = 0.0
    y: float = 0.0
    turn: float = 0.0

    @staticmethod
    def fitting(shown: QRectF, window: QRectF) -> "Camera":
        """The camera that fits a box of the drawing into a box of pixels."""
        zoom = min(
            window.width() / max(shown.width(), _SMALLEST_SHOWN), window.height() / max(shown.height(), _SMALLEST_SHOWN)
        )
        return Camera(max(zoom, _LEAST_ZOOM)).centred((shown.center().x(), shown.center().y()), window.center())

    @staticmethod
    def turned(spots: NDArray[np.float64], window: QRectF, turn: float) -> "Camera":
        """The camera with a turn that fits these spots of the drawing into a box of pixels."""
        turned = Camera(turn=turn).pixels(spots)
        box = QRectF(QPointF(*turned.min(axis=0)), QPointF(*turned.max(axis=0)))
        return replace(Camera.fitting(box, window), turn=turn)

    @cached_property
    def _scaled(self) -> tuple[float, float]:
        return self.zoom * math.cos(math.radians(self.turn)), self.zoom * math.sin(math.radians(self.turn))

    def to_screen(self, x: float, y: float) -> QPointF:
        """The pixel at a spot of the drawing."""
        cos, sin = self._scaled
        return QPointF(x * cos - y * sin + self.x, x * sin + y * cos + self.y)

    def pixels(self, spots: NDArray[np.float64]) -> NDArray[np.float64]:
        """As `to_screen`, for rows of x and y."""
        cos, sin = self._scaled
        return spots @ np.array([[cos, sin], [-sin, cos]]) + (self.x, self.y)

    def to_drawing(self, pixel: QPointF) -> XY:
        """The spot of the drawing at a pixel."""
        x, y, turn = (pixel.x() - self.x) / self.zoom, (pixel.y() - self.y) / self.zoom, math.radians(self.turn)
        return x * math.cos(turn) + y * math.sin(turn), y * math.cos(turn) - x * math.sin(turn)

    def centred(self, spot: XY, pixel: QPointF) -> "Camera":
        """The same zoom, with `spot` at `pixel`."""
        return replace(self, x=0.0, y=0.0).panned(pixel - replace(self, x=0.0, y=0.0).to_screen(*spot))

    def panned(self, by: QPointF) -> "Camera":
        """The same zoom, with the drawing moved by these pixels."""
        return replace(self, x=self.x + by.x(), y=self.y + by.y())

    def zoomed(self, factor: float, pixel: QPointF) -> "Camera":
        """Zoomed by a factor, within limits, about a pixel that stays put."""
        zoom = min(max(self.zoom * factor, _LEAST_ZOOM), _MOST_ZOOM)
        return replace(self, zoom=zoom).centred(self.to_drawing(pixel), pixel)

    @property
    def transform(self) -> QTransform:
        """From drawing units to pixels."""
        cos, sin = self._scaled
        return QTransform(cos, sin, -sin, cos, self.x, self.y)


def best_turn(spots: NDArray[np.float64], window: QRectF) -> int:
    """The turn that shows these spots largest in a box of pixels. It is none unless it pays."""

    def worth(turn: int) -> tuple[float, int]:
        gain = {0: 1.0, 90: _GAIN_ON_ITS_SIDE}.get(turn, _GAIN_ASKEW)
        return round(math.log(Camera.turned(spots, window, turn).zoom / gain), 2), -abs(turn)

    return max(range(-85, 91, 5), key=worth)
