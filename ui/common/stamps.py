"""Small pictures that are painted once and then copied, since a frame has hundreds of them."""

from collections.abc import Callable, Hashable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPixmap

from ui.common.theme import Theme

_MOST_KEPT = 6000
# Paints about the origin, given a painter, a theme and its own arguments. Returns the box that it covers.
Mark = Callable[..., QRectF]


class Stamps:
    """Puts marks on a painter. For paper they are not `kept`, and so stay sharp at any size."""

    def __init__(self, *, kept: bool = True) -> None:
        self._kept = kept
        self._look: tuple[object, ...] = ()
        self._made: dict[tuple[Hashable, ...], tuple[QPixmap, int, int, QRectF]] = {}

    def begin(self, painter: QPainter, theme: Theme) -> None:
        """Use this painter, with the font that it now has, until the next call."""
        self._painter, self._theme, self._font = painter, theme, painter.font()
        self._ratio = painter.device().devicePixelRatioF()
        look = (theme, self._font.key(), self._ratio)
        if look != self._look or len(self._made) > _MOST_KEPT:
            self._look, self._made = look, {}

    def box(self, mark: Mark, *arguments: Hashable) -> QRectF:
        """The box that a mark covers, about the origin."""
        return (self._made.get(key := (mark, *arguments)) or self._make(key, mark))[3]

    def put(self, x: float, y: float, mark: Mark, *arguments: Hashable) -> None:
        """Paint a mark with its origin at a pixel."""
        if self._kept:
            picture, left, top, _ = self._made.get(key := (mark, *arguments)) or self._make(key, mark)
            self._painter.drawPixmap(QPointF(x + left, y + top), picture)
        else:
            self._painter.save()
            self._painter.translate(x, y)
            mark(self._painter, self._theme, *arguments)
            self._painter.restore()

    def _make(self, key: tuple[Hashable, ...], mark: Mark) -> tuple[QPixmap, int, int, QRectF]:
        box = self._painted(QPixmap(1, 1), QPointF(), mark, key[1:])
        whole = box.toAlignedRect().adjusted(-2, -2, 2, 2)
        picture = QPixmap(whole.size() * self._ratio)
        picture.setDevicePixelRatio(self._ratio)
        picture.fill(Qt.GlobalColor.transparent)
        self._painted(picture, QPointF(-whole.topLeft()), mark, key[1:])
        self._made[key] = picture, whole.left(), whole.top(), box
        return self._made[key]

    def _painted(self, picture: QPixmap, origin: QPointF, mark: Mark, arguments: tuple[Hashable, ...]) -> QRectF:
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(self._font)
            painter.translate(origin)
            return mark(painter, self._theme, *arguments)
