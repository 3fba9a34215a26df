"""What people and aircraft look like on the live map. Each is a `Mark`, about its middle."""

from collections.abc import Hashable
from typing import Any

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QTransform

from planner.playback.tracks import Doing
from ui.common import icons
from ui.common.stamps import Mark
from ui.common.theme import Theme, colour, ink_on
from ui.map import symbols
from ui.map.symbols import pen

RADIUS, RING_STEPS = 9.0, 24
_MIDDLE, _CENTRED = QPointF(), Qt.AlignmentFlag.AlignCenter
# Where a passenger is shown beside an escort who stands still, in degrees.
_AT_REST = -35
# Half an aircraft, from its nose at 0 to its tail at 1.
_AIRCRAFT = (
    (0, 0), (0.04, 0.04), (0.12, 0.06), (0.34, 0.06), (0.6, 0.46), (0.66, 0.46), (0.55, 0.06), (0.82, 0.045),
    (0.95, 0.18), (1, 0.18), (0.96, 0),
)  # fmt: skip


def _inks(doing: Doing, theme: Theme) -> tuple[str, str]:
    """A worker's fill and edge. Whoever has no job in hand is hollow."""
    if filled := {"escorting": theme.move, "task": theme.task}.get(doing):
        return filled, theme.panel
    return theme.panel, {"walking": theme.move, "break": theme.muted}.get(doing, theme.corridor)


def worker(
    painter: QPainter, theme: Theme, tag: str, doing: Doing, heading: int | None, riders: int, chair: bool, drives: bool
) -> QRectF:
    """A disc with a tag, or for a vehicle a box. Its passengers go ahead of it, and a point shows the `heading`."""
    (fill, edge), reach = _inks(doing, theme), RADIUS - (doing in ("idle", "break"))
    if heading is not None:
        _point(painter, heading, 25.5 if riders else reach + 5.5, theme.move)
    painter.setPen(pen(edge, 1.3, Qt.PenStyle.DotLine if doing == "break" else Qt.PenStyle.SolidLine))
    painter.setBrush(QColor(fill))
    if drives or doing == "task":
        painter.drawRoundedRect(symbols.square(_MIDDLE, reach).adjusted(-2 * drives, drives, 2 * drives, -drives), 3, 3)
    else:
        painter.drawEllipse(_MIDDLE, reach, reach)
    if riders:
        _passenger(painter, theme, ahead(heading), riders, chair)
    _text(painter, _MIDDLE, tag, theme.muted if doing in ("idle", "break") else ink_on(fill), 2 * reach - 2.5)
    return symbols.square(_MIDDLE, 26 if riders else 15)


def ahead(heading: int | None) -> QPointF:
    """Where a worker's passengers are drawn."""
    return QLineF.fromPolar(14, -(_AT_REST if heading is None else heading)).p2()


def _point(painter: QPainter, heading: int, reach: float, ink: str) -> None:
    painter.save()
    painter.rotate(heading)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(ink))
    painter.drawPolygon(symbols.polygon(_MIDDLE, [(reach, 0), (reach - 7.5, -5), (reach - 7.5, 5)]))
    painter.restore()


def _passenger(painter: QPainter, theme: Theme, at: QPointF, riders: int, chair: bool) -> None:
    painter.setPen(pen(theme.move, 1))
    painter.setBrush(QColor(theme.panel))
    painter.drawEllipse(at, 7, 7)
    if riders > 1:
        _text(painter, at, f"×{riders}", theme.text, 12)
    else:
        icons.paint(painter, "wheelchair" if chair else "walker", theme.text, symbols.square(at, 6))


def _text(painter: QPainter, at: QPointF, text: str, ink: str, room: float) -> None:
    painter.save()
    symbols.use_small_font(painter, 1, bold=True)
    symbols.use_small_font(
        painter, min(room / max(QFontMetricsF(painter.font()).horizontalAdvance(text), 1), 1), bold=True
    )
    painter.setPen(QColor(ink))
    painter.drawText(symbols.square(at, 20), _CENTRED, text)
    painter.restore()


def shrunk(painter: QPainter, theme: Theme, share: float, mark: Mark, *arguments: Hashable) -> QRectF:
    """Another mark, at a share of its size."""
    painter.scale(share, share)
    return QTransform.fromScale(share, share).mapRect(mark(painter, theme, *arguments))


def waiting(painter: QPainter, theme: Theme, steps: int, chair: bool, minutes_over: int) -> QRectF:
    """A ring that fills towards a passenger's target. Past it, the disc is solid and has the minutes waited."""
    ring = symbols.square(_MIDDLE, RADIUS - 0.5)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(theme.panel))
    painter.drawEllipse(_MIDDLE, RADIUS + 2, RADIUS + 2)
    painter.setPen(pen(theme.bad if minutes_over else colour(theme.task, 0.35), 3))
    painter.setBrush(QColor(theme.bad if minutes_over else theme.panel))
    painter.drawEllipse(ring)
    if minutes_over:
        _text(painter, _MIDDLE, f"{minutes_over}′", theme.on_accent, 17)
    else:
        painter.setPen(pen(theme.warn, 3))
        painter.drawArc(ring, 90 * 16, -360 * 16 * steps // RING_STEPS)
        icons.paint(painter, "wheelchair" if chair else "walker", theme.text, symbols.square(_MIDDLE, 6))
    return symbols.square(_MIDDLE, RADIUS + 2)


def count(painter: QPainter, theme: Theme, kind: str, number: int) -> QRectF:
    """So many at one place: workers who are `idle` or on a break, or passengers who are `seated`."""
    width = QFontMetricsF(painter.font()).horizontalAdvance(str(number)) + 2
    box, is_seated = QRectF(-width / 2 - 9, -7.5, width + 18, 15), kind == "seated"
    ink = ink_on(theme.deplane) if is_seated else theme.muted
    painter.setPen(pen(theme.panel if is_seated else theme.corridor, 1))
    painter.setBrush(QColor(theme.deplane if is_seated else theme.panel))
    painter.drawRoundedRect(box, 7.5, 7.5)
    icons.paint(painter, "seat" if is_seated else "people", ink, symbols.square(QPointF(box.left() + 8.5, 0), 5.5))
    _text(painter, QPointF(box.right() - 3.5 - width / 2, 0), str(number), ink, width + 1)
    return box


def name(painter: QPainter, theme: Theme, text: str) -> QRectF:
    metrics = QFontMetricsF(painter.font())
    box = QRectF(0, 0, metrics.horizontalAdvance(text) + 6, metrics.height())
    box.moveCenter(_MIDDLE)
    painter.fillRect(box, colour(theme.panel, 0.8))
    painter.setPen(QColor(theme.text))
    painter.drawText(box, _CENTRED, text)
    return box


def gate_name(painter: QPainter, theme: Theme, text: str) -> QRectF:
    painter.setPen(QColor(theme.muted))
    return painter.drawText(QRectF(-100, -20, 200, 40), _CENTRED, text)


def stop(painter: QPainter, theme: Theme, number: int) -> QRectF:
    """A place on a passenger's way."""
    painter.setPen(pen(theme.panel, 1))
    painter.setBrush(QColor(theme.text))
    painter.drawEllipse(_MIDDLE, 6.5, 6.5)
    _text(painter, _MIDDLE, str(number), theme.panel, 10)
    return symbols.square(_MIDDLE, 7)


def dot(painter: QPainter, theme: Theme, fill: str, radius: float) -> QRectF:
    """Anyone, on the small map."""
    painter.setPen(pen(theme.panel, 0.8))
    painter.setBrush(QColor(fill))
    painter.drawEllipse(_MIDDLE, radius, radius)
    return symbols.square(_MIDDLE, radius)


def halo(painter: QPainter, theme: Theme, ink: str, radius: float) -> QRectF:
    painter.setPen(pen(ink, 2))
    painter.setBrush(colour(ink, 0.18))
    painter.drawEllipse(_MIDDLE, radius, radius)
    return symbols.square(_MIDDLE, radius + 1)


def aircraft(painter: QPainter, theme: Theme, angle: int, length: int, has_requests: bool, number: str) -> QRectF:
    """Its tail points at an `angle`. Its number lies behind it, the right way up."""
    width = QFontMetricsF(painter.font()).horizontalAdvance(number)
    painter.rotate(angle)
    painter.translate(-length / 2, 0)
    corners = [*_AIRCRAFT, *((x, -y) for x, y in reversed(_AIRCRAFT))]
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(theme.muted if has_requests else theme.aircraft))
    painter.drawPolygon(symbols.polygon(_MIDDLE, ((x * length, y * length) for x, y in corners)))
    painter.translate(length + 2 + width / 2, 0)
    painter.rotate(180 * (90 <= angle % 360 < 270))
    painter.setPen(QColor(theme.text if has_requests else theme.muted))
    painter.drawText(QRectF(-width, -10, 2 * width, 20), _CENTRED, number)
    return QTransform().rotate(angle).mapRect(QRectF(-length / 2, -length / 2, length + width + 4, length))


KEY: dict[str, tuple[Any, ...]] = {
    "Pushes a chair": (worker, "AB", "escorting", 0, 1, True, False),
    "Guides on foot": (worker, "AB", "escorting", 0, 1, False, False),
    "Walks alone": (worker, "AB", "walking", 0, 0, False, False),
    "On a task": (worker, "AB", "task", None, 0, False, False),
    "Idle": (worker, "AB", "idle", None, 0, False, False),
    "Several idle": (count, "idle", 3),
    "On a break": (worker, "AB", "break", None, 0, False, False),
    "Waiting": (waiting, RING_STEPS * 5 // 8, True, 0),
    "Past target": (waiting, RING_STEPS, True, 12),
    "Seated": (count, "seated", 4),
}
