"""The lines that follow a passenger from one worker's row to the next."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath

from planner.model.clock import Clock
from planner.model.plan import Leg
from ui.common.theme import Theme
from ui.gantt.painting import Axes
from ui.gantt.rows import crews_of
from ui.map import symbols
from ui.map.symbols import pen

_EDGE = 12


class Link(NamedTuple):
    """A passenger is with `before` until `end`, and with `after` from `start`. Between the two they are at `place`."""

    before: str
    end: int
    after: str
    start: int
    place: str


def links_of(legs: Sequence[Leg]) -> Iterator[Link]:
    """One for each hand-over and each stay, and for each worker who joins a crew. The legs are a job's, in order."""
    crews = crews_of(legs)
    for first, other in pairwise(crews[0] if crews else ()):
        yield Link(first.worker, first.start, other.worker, other.start, first.origin)
    for before, after in pairwise(crews):
        for leg in after:
            if leg.start > before[0].end or all(leg.worker != one.worker for one in before):
                yield Link(before[0].worker, before[0].end, leg.worker, leg.start, leg.origin)


def paint_links(
    painter: QPainter,
    links: Sequence[Link],
    axes: Axes,
    middle_of: Callable[[str], float | None],
    window: QRectF,
    clock: Clock,
    theme: Theme,
) -> None:
    """A line that leaves the `window` ends at its edge, with the name of the worker whom it leads to."""
    painter.save()
    painter.setClipRect(window)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    stays: list[tuple[QPointF, str]] = []
    beyond: dict[str, tuple[QPointF, str]] = {}
    for link in links:
        if not (ends := _ends(link, axes, middle_of)):
            continue
        start, end = (_nearest_in(window.adjusted(0, _EDGE, 0, -_EDGE), one) for one in ends)
        _paint_line(painter, start, end, link.start > link.end, theme)
        for worker, time, wanted, shown in (
            (link.before, link.end, ends[0], start),
            (link.after, link.start, ends[1], end),
        ):
            if not window.contains(wanted):
                beyond.setdefault(
                    worker, (shown + QPointF(6, 0), f"{_arrow(wanted - shown)} {worker}, {clock.hhmm(time)}")
                )
        if link.start > link.end:
            at = (start + end) / 2 - QPointF(40, 0)
            # It keeps clear of a worker's name that is level with it.
            if not window.contains(ends[0]) and abs(at.y() - start.y()) < 2 * _EDGE:
                at.setX(max(at.x(), start.x() + painter.fontMetrics().horizontalAdvance(beyond[link.before][1]) + 20))
            stays.append((at, f"{link.place}, {link.start - link.end} min"))
    for at, words in stays:
        symbols.paint_tag(painter, at, words, theme.panel, theme.accent, window)
    for at, words in beyond.values():
        symbols.paint_tag(painter, at, words, theme.accent, theme.on_accent, window)
    painter.restore()


def _ends(link: Link, axes: Axes, middle_of: Callable[[str], float | None]) -> list[QPointF]:
    """None if the link is out of the hours shown. A worker who has no row in them is taken to be level."""
    before, after = middle_of(link.before), middle_of(link.after)
    known = after if before is None else before
    if known is None or link.start < axes.first or link.end > axes.last:
        return []
    return [QPointF(axes.x(link.end), known), QPointF(axes.x(link.start), known if after is None else after)]


def _nearest_in(box: QRectF, point: QPointF) -> QPointF:
    return QPointF(min(max(point.x(), box.left()), box.right()), min(max(point.y(), box.top()), box.bottom()))


def _arrow(way: QPointF) -> str:
    if way.x():
        return "→" if way.x() > 0 else "←"
    return "↓" if way.y() > 0 else "↑"


def _paint_line(painter: QPainter, start: QPointF, end: QPointF, is_stay: bool, theme: Theme) -> None:
    path, bend = QPainterPath(start), QPointF(max((end.x() - start.x()) / 2, 10), 0)
    path.cubicTo(start + bend, end - bend, end)
    painter.strokePath(path, pen(theme.accent, 2, Qt.PenStyle.DashLine if is_stay else Qt.PenStyle.SolidLine))
    painter.setPen(pen(theme.panel))
    painter.setBrush(QColor(theme.accent))
    painter.drawEllipse(start, 3.5, 3.5)
    painter.drawPolygon(symbols.polygon(end, [(2, 0), (-7, -5), (-7, 5)]))
