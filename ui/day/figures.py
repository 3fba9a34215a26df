"""Paints the people on the live map."""

from collections import defaultdict

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from planner.playback.timeline import Wait
from planner.playback.tracks import Doing
from planner.verdict.figures import LONG_WAIT_MINUTES
from ui.common.theme import Theme, ink_on
from ui.map import symbols
from ui.map.symbols import pen

DOING_TITLES: dict[Doing, str] = {
    "escorting": "Escorting",
    "walking": "Walking alone",
    "idle": "Idle",
    "task": "Task",
    "break": "Break",
}


def paint_worker(painter: QPainter, at: QPointF, doing: Doing, drives: bool, riders: int, theme: Theme) -> None:
    """Escorting is a full disc, walking alone a triangle, idle a ring, a task a diamond, a break a paused ring."""
    fill = {"escorting": theme.move, "walking": theme.board, "task": theme.task, "break": theme.rest}.get(doing)
    painter.setPen(pen(theme.panel if fill else theme.muted, 1.4))
    painter.setBrush(QColor(fill or theme.panel))
    if drives:
        painter.drawRoundedRect(QRectF(at.x() - 9, at.y() - 6, 18, 12), 3, 3)
    elif doing == "walking":
        painter.drawPolygon(symbols.polygon(at, [(0, -6.5), (6, 4.5), (-6, 4.5)]))
    elif doing == "task":
        painter.drawPolygon(symbols.polygon(at, [(0, -7), (7, 0), (0, 7), (-7, 0)]))
    else:
        radius = {"escorting": 6.5, "break": 6.0}.get(doing, 3.8)
        painter.drawEllipse(at, radius, radius)
    if doing == "break":
        painter.setPen(pen(ink_on(theme.rest), 1.3))
        for side in (-1.6, 1.6):
            painter.drawLine(at + QPointF(side, -2), at + QPointF(side, 2))
    elif riders > 1:
        painter.setPen(QColor(ink_on(theme.move)))
        painter.drawText(symbols.square(at, 10), Qt.AlignmentFlag.AlignCenter, str(riders))


def waits_by_place(waits: list[Wait]) -> dict[tuple[str, bool], list[Wait]]:
    """Waits grouped by their place, and by whether they are for pickup."""
    groups: dict[tuple[str, bool], list[Wait]] = defaultdict(list)
    for wait in waits:
        groups[wait.place, wait.for_pickup].append(wait)
    return groups


def paint_waits(painter: QPainter, at: QPointF, waits: list[Wait], time: float, theme: Theme) -> None:
    """A lounge shows a count. Those who wait for pickup show the longest wait so far."""
    if not waits[0].for_pickup:
        symbols.paint_tag(painter, at + QPointF(-24, -15), str(len(waits)), theme.deplane, ink_on(theme.deplane))
        return
    minutes = int(time - min(wait.start for wait in waits))
    fill = theme.bad if minutes > LONG_WAIT_MINUTES else theme.task
    words = f"{minutes} min"
    if len(waits) > 1:
        words = f"{len(waits)} wait, {words}"
    if minutes > LONG_WAIT_MINUTES:
        words = f"⚠ {words}"
    symbols.paint_tag(painter, at + QPointF(5, -14), words, fill, ink_on(fill))


def paint_key(painter: QPainter, corner: QPointF, theme: Theme) -> None:
    """The key to the map's marks, with its top right corner at `corner`."""
    step = painter.fontMetrics().height() + 3
    width = painter.fontMetrics().horizontalAdvance("In a lounge or at the gate") + 34
    box = QRectF(corner.x() - width, corner.y(), width, step * (len(DOING_TITLES) + 2) + 6)
    painter.setPen(pen(theme.border))
    painter.setBrush(QColor(theme.panel))
    painter.drawRoundedRect(box, 6, 6)
    for line, title in enumerate([*DOING_TITLES.values(), "Waiting for pickup", "In a lounge or at the gate"]):
        at = box.topLeft() + QPointF(14, 3 + step * (line + 0.5))
        if line < len(DOING_TITLES):
            paint_worker(painter, at, list(DOING_TITLES)[line], False, 1, theme)
        else:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(theme.task if line == len(DOING_TITLES) else theme.deplane))
            painter.drawRoundedRect(QRectF(at.x() - 8, at.y() - 5, 16, 10), 3, 3)
        painter.setPen(QColor(theme.muted))
        painter.drawText(at + QPointF(14, painter.fontMetrics().capHeight() / 2), title)
