"""The window's icons, drawn from outlines. They use no font, as Windows may refuse to load one."""

import tomllib
from functools import cache

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QIcon, QIconEngine, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from planner.storage.shipped import ICONS
from ui.common import theme

_SVG = """<svg viewBox="0 0 24 24">
<g stroke="{colour}" stroke-width="1.9" stroke-linecap="round" stroke-linejoin="round">{paths}</g></svg>"""


@cache
def outlines() -> dict[str, list[str]]:
    """By name: the path that is stroked, and then any that is filled."""
    return tomllib.loads(ICONS.read_text("utf-8"))


@cache
def _renderer(name: str, colour: str) -> QSvgRenderer:
    filled = zip(outlines()[name], ("none", colour), strict=False)
    paths = "".join(f'<path fill="{fill}" d="{path}"/>' for path, fill in filled if path)
    return QSvgRenderer(_SVG.format(colour=colour, paths=paths).encode())


def paint(painter: QPainter, name: str, colour: str, box: QRectF) -> None:
    _renderer(name, colour).render(painter, box)


class _Engine(QIconEngine):
    """Draws at the size that is asked for, so that an icon is sharp at any scale of the screen."""

    def __init__(self, name: str, colour: str, disabled_colour: str) -> None:
        super().__init__()
        self._name, self._colour, self._disabled_colour = name, colour, disabled_colour

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        side = min(rect.width(), rect.height())
        square = QRectF(0, 0, side, side)
        square.moveCenter(QRectF(rect).center())
        colour = self._disabled_colour if mode == QIcon.Mode.Disabled else self._colour
        paint(painter, self._name, colour, square)

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        made = QPixmap(size)
        made.fill(Qt.GlobalColor.transparent)
        with QPainter(made) as painter:
            self.paint(painter, made.rect(), mode, state)
        return made

    def clone(self) -> QIconEngine:
        return _Engine(self._name, self._colour, self._disabled_colour)


def icon(name: str, tint: str = "text") -> QIcon:
    """In the present theme's colour for the role `tint`."""
    if name not in outlines():
        raise KeyError(name)
    colours = theme.current()
    return QIcon(_Engine(name, getattr(colours, tint), colours.rest))
