"""What the chart is drawn with: a bar with its parts, words, and small signs. Each is a `Mark`."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter, QPainterPath, QPen

from planner.playback.stories import KIND_TITLES
from ui.common.theme import Theme, colour, tint
from ui.map import symbols
from ui.map.symbols import pen

# A part's kind, its left and right in pixels, how many share it, and whether it is only assumed.
PartLook = tuple[str, int, int, int, bool]
# Each kind has its own hatching or foot, as well as its colour.
_HATCHES = {
    "deplane": Qt.BrushStyle.FDiagPattern,
    "board": Qt.BrushStyle.BDiagPattern,
    "task": Qt.BrushStyle.Dense7Pattern,
}
_FOOTLESS = ("wait", "break")
LANE_TICK = 7


def bar(painter: QPainter, theme: Theme, height: float, parts: tuple[PartLook, ...]) -> QRectF:
    """One outline round pale parts, so that a label reads on all of them. Its origin is the top left."""
    box, shape = QRectF(0, 0, parts[-1][2], height), QPainterPath()
    corner = min(3.5, box.width() / 3)
    shape.addRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), corner, corner)
    painter.save()
    painter.setClipPath(
        shape, Qt.ClipOperation.IntersectClip if painter.hasClipping() else Qt.ClipOperation.ReplaceClip
    )
    for part in parts:
        _part(painter, theme, height, part)
    painter.restore()
    longest = max(parts, key=lambda part: part[2] - part[1])
    ink = theme.activity("move" if longest[0] == "wait" else longest[0])
    painter.strokePath(shape, QPen(tint(ink, theme.panel, 0.75), 1))
    return box


def _part(painter: QPainter, theme: Theme, height: float, part: PartLook) -> None:
    kind, left, right, lanes, is_assumed = part
    box, ink = QRectF(left, 0, right - left, height), theme.activity(kind)
    painter.fillRect(box, tint(ink, theme.panel, 0 if is_assumed else theme.wash))
    if kind in _HATCHES and not is_assumed:
        painter.fillRect(box, QBrush(colour(ink, 0.28), _HATCHES[kind]))
    if kind not in _FOOTLESS:
        painter.fillRect(box.adjusted(0, height * (0.9 if is_assumed else 0.81), 0, 0), QColor(ink))
    painter.setPen(QPen(QColor(ink), 1))
    for y in (round(height * 0.85 * lane / lanes) + 0.5 for lane in range(1, min(lanes, 5))):
        painter.drawLine(QLineF(max(right - LANE_TICK, left), y, right, y))


def words(painter: QPainter, theme: Theme, text: str, ink: str, narrowed: float = 1.0) -> QRectF:
    """Its origin is the left middle."""
    metrics = QFontMetricsF(painter.font())
    painter.scale(narrowed, 1)
    painter.setPen(QColor(ink))
    painter.drawText(QPointF(0, metrics.capHeight() / 2), text)
    return QRectF(0, -metrics.height() / 2 - 1, metrics.horizontalAdvance(text), metrics.height() + 3)


def at_risk(painter: QPainter, theme: Theme) -> QRectF:
    """The triangle under a job that a small delay would harm. Its origin is the middle of its foot."""
    painter.setPen(pen(theme.panel, 1))
    painter.setBrush(QColor(theme.bad))
    painter.drawPolygon(symbols.polygon(QPointF(), [(-4.5, 0), (4.5, 0), (0, -7)]))
    return QRectF(-5, -7, 10, 7)


def pin(painter: QPainter, theme: Theme) -> QRectF:
    painter.setPen(pen(theme.panel, 1.2))
    painter.setBrush(QColor(theme.text))
    painter.drawEllipse(QPointF(), 3.6, 3.6)
    return symbols.square(QPointF(), 4)


def key_titles(*, is_under_way: bool) -> dict[str, str]:
    """What the chart's key explains, by the name that `key_sign` takes."""
    titles = {"walk": "Walking", **KIND_TITLES, "risk": "At risk", "pin": "Pinned"}
    return titles | {"assumed": "Assumed"} if is_under_way else titles


def key_sign(painter: QPainter, theme: Theme, name: str) -> None:
    """A sample, 18 pixels wide, about the origin."""
    if name == "walk":
        painter.setPen(QPen(QColor(theme.corridor), 1.5))
        painter.drawLine(QLineF(-9, 0, 9, 0))
    elif name == "pin":
        pin(painter, theme)
    elif name == "risk":
        painter.translate(0, 3)
        at_risk(painter, theme)
    else:
        painter.translate(-9, -7)
        bar(painter, theme, 14, (("move" if name == "assumed" else name, 0, 18, 1, name == "assumed"),))
