"""The marks that maps are made of. Shape tells things apart as much as colour does."""

import math
from collections.abc import Iterable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QPolygonF

from planner.model.airport import CheckpointKind, PlaceKind
from ui.common.theme import Theme, colour

PLACE_TITLES: dict[PlaceKind, str] = {
    "gate": "Gate",
    "stand": "Remote stand",
    "lounge": "Lounge",
    "entrance": "Entrance or check-in",
    "exit": "Exit or baggage",
    "stop": "Bus or team stop",
    "base": "Staff base",
}
CHECKPOINT_TITLES: dict[CheckpointKind, str] = {
    "security": "Security",
    "passports": "Passports",
    "check-in": "Check-in",
    "bags": "Bags",
}
_LETTERS = {"lounge": "L", "entrance": "↑", "exit": "↓", "stop": "B", "base": "H", "stand": "R"}


def pen(ink: str | QColor, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    """A pen with round ends and joins."""
    return QPen(QColor(ink), width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def square(centre: QPointF, half: float) -> QRectF:
    """The box that reaches `half` to each side of a centre."""
    return QRectF(centre.x() - half, centre.y() - half, 2 * half, 2 * half)


def polygon(centre: QPointF, corners: Iterable[tuple[float, float]]) -> QPolygonF:
    """The polygon whose corners are these offsets from a centre."""
    return QPolygonF([centre + QPointF(x, y) for x, y in corners])


def place_radius(kind: PlaceKind) -> float:
    """Half the width of a place's mark at full size, in pixels."""
    return 3.0 if kind == "gate" else 7.0


def paint_place(painter: QPainter, at: QPointF, kind: PlaceKind, theme: Theme, size: float) -> None:
    """A gate is a small dark square, and any other place a pale one with a letter."""
    half = place_radius(kind) * size
    painter.setPen(pen(theme.muted, 1.2))
    painter.setBrush(QColor(theme.muted if kind == "gate" else theme.panel))
    box = square(at, half - 0.8 if kind == "gate" else half)
    painter.drawRoundedRect(box, box.width() / 5, box.width() / 5)
    if kind != "gate":
        painter.setPen(QColor(theme.text))
        painter.drawText(box.adjusted(-4, -4, 4, 4), Qt.AlignmentFlag.AlignCenter, _LETTERS[kind])


def paint_link(painter: QPainter, at: QPointF, step_free: bool, ink: str, theme: Theme) -> None:
    """A lift is a box with two arrows, and stairs a box with steps."""
    painter.setPen(pen(ink, 1.3))
    painter.setBrush(QColor(theme.panel))
    painter.drawRoundedRect(square(at, 6.5), 2, 2)
    if step_free:
        for way in (1, -1):
            painter.drawPolyline(polygon(at, [(-2.5, 1.5 * way), (0, 4 * way), (2.5, 1.5 * way)]))
    else:
        painter.drawPolyline(
            polygon(at, [(-4, 4), (-4, 1.3), (-1.3, 1.3), (-1.3, -1.3), (1.3, -1.3), (1.3, -4), (4, -4)])
        )


def paint_checkpoint(painter: QPainter, at: QPointF, kind: CheckpointKind | None, theme: Theme, size: float) -> None:
    """A diamond with a checkpoint's initial, or with a plus for other added minutes."""
    half = 10 * size
    painter.setPen(pen(theme.warn, 1.6))
    painter.setBrush(QColor(theme.panel))
    painter.drawPolygon(polygon(at, [(-half, 0), (0, -half), (half, 0), (0, half)]))
    painter.setPen(QColor(theme.text))
    painter.drawText(square(at, half + 4), Qt.AlignmentFlag.AlignCenter, kind[0].upper() if kind else "+")


def paint_arrow(painter: QPainter, start: QPointF, end: QPointF) -> None:
    """A chevron halfway along, in the present pen."""
    angle = math.atan2(end.y() - start.y(), end.x() - start.x())
    wings = [(-7 * math.cos(angle + turn), -7 * math.sin(angle + turn)) for turn in (0.6, -0.6)]
    painter.drawPolyline(polygon((start + end) / 2, [wings[0], (0, 0), wings[1]]))


def paint_cross(painter: QPainter, at: QPointF, half: float = 4.5) -> None:
    """An X, in the present pen."""
    for way in (1, -1):
        painter.drawLine(at + QPointF(-half, -half * way), at + QPointF(half, half * way))


def paint_tag(painter: QPainter, at: QPointF, text: str, fill: str, ink: str, inside: QRectF | None = None) -> None:
    """Words on a rounded plate whose left middle is `at`, moved as needed to stay `inside`."""
    widest = min(420, inside.width() - 14) if inside else 420
    box = QFontMetricsF(painter.font()).boundingRect(QRectF(0, 0, widest, 400), int(Qt.TextFlag.TextWordWrap), text)
    box.adjust(-5, -2, 5, 2)
    box.moveTopLeft(at - QPointF(0, box.height() / 2))
    if inside:
        box.moveLeft(max(min(box.left(), inside.right() - box.width() - 2), inside.left() + 2))
        box.moveTop(max(min(box.top(), inside.bottom() - box.height() - 2), inside.top() + 2))
    painter.setPen(QPen(colour(ink, 0.35), 1))
    painter.setBrush(QColor(fill))
    painter.drawRoundedRect(box, 5, 5)
    painter.setPen(QColor(ink))
    painter.drawText(box.adjusted(5, 2, 0, 0), int(Qt.TextFlag.TextWordWrap), text)


def use_small_font(painter: QPainter, share: float = 0.85, *, bold: bool = False) -> None:
    """Shrink the painter's font to a share of its present size."""
    font = painter.font()
    font.setPointSizeF(font.pointSizeF() * share)
    font.setBold(bold)
    painter.setFont(font)
