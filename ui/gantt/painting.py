"""Paints Gantt rows, on screen or paper. Bars of one kind go in one batch."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter, QPen

from planner.model.plan import Leg
from planner.playback.stories import KIND_TITLES
from planner.verdict.check import Verdict
from planner.verdict.risks import is_at_risk
from ui.common.theme import Theme, colour, ink_on
from ui.gantt.captions import captions
from ui.gantt.rows import Bar, GanttRow
from ui.map import symbols
from ui.map.symbols import pen

# Each kind has its own height and hatching, as well as its colour.
_INSETS = {"wait": 0.3, "break": 0.22}
_HATCHES = {
    "deplane": Qt.BrushStyle.FDiagPattern,
    "board": Qt.BrushStyle.BDiagPattern,
    "break": Qt.BrushStyle.DiagCrossPattern,
    "task": Qt.BrushStyle.Dense6Pattern,
}
_TICK_MINUTES = (5, 10, 15, 30, 60, 120, 240, 480, 1440)
_CENTRED = Qt.AlignmentFlag.AlignVCenter
_LEAST_TICK_PIXELS, _LEAST_CAPTION_PIXELS = 62, 14
# The last few of a bar's captions are one word each.
_BARE_CAPTIONS = 3


@dataclass(frozen=True)
class Axes:
    """Time `first` lies at `left`; the rows fill the space from there to `right`."""

    first: float
    pixels_per_minute: float
    left: float
    right: float
    row_height: float

    def x(self, time: float) -> float:
        """The pixel at a time."""
        return self.left + (time - self.first) * self.pixels_per_minute

    def time(self, x: float) -> float:
        """The time at a pixel."""
        return self.first + (x - self.left) / self.pixels_per_minute

    def box(self, leg: Leg, top: float, lane: int = 0, lanes: int = 1) -> QRectF:
        """A leg's bar in the row whose top is `top`, in one of the trip's lanes."""
        inset = self.row_height * (_INSETS.get(leg.kind, 0.15) if lanes == 1 else 0.15)
        height = (self.row_height - 2 * inset) / lanes
        width = max((leg.end - leg.start) * self.pixels_per_minute, 3)
        gap = 1 if lanes > 1 and height > 3 else 0
        return QRectF(self.x(leg.start), top + inset + lane * height, width, height - gap)


def paint_boxes(painter: QPainter, kind: str, boxes: list[QRectF], theme: Theme) -> None:
    """Fill boxes with the colour and hatching of a kind of leg."""
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(theme.activity(kind)))
    painter.drawRects(boxes)
    if kind in _HATCHES:
        painter.setBrush(QBrush(colour(theme.panel, 0.22), _HATCHES[kind]))
        painter.drawRects(boxes)


def paint_assumed(painter: QPainter, kind: str, boxes: list[QRectF], theme: Theme) -> None:
    """Hollow out the boxes of legs that no fact bears out."""
    painter.setPen(QPen(QColor(theme.activity(kind)), 1.2))
    painter.setBrush(QColor(theme.panel))
    painter.drawRects([box.adjusted(0.5, 0.5, -0.5, -0.5) for box in boxes])


def paint_tight_mark(painter: QPainter, foot: QPointF) -> None:
    """The small triangle under a job that a small delay would harm, in the present brush."""
    painter.drawPolygon(symbols.polygon(foot, [(-5, 0), (5, 0), (0, -7)]))


class GanttPainter:
    """Paints a chart layer by layer. Each of the `rows` comes with the y of its top."""

    def __init__(self, painter: QPainter, axes: Axes, verdict: Verdict, theme: Theme) -> None:
        self._painter, self._axes, self._verdict, self._theme = painter, axes, verdict, theme
        self._first, self._last = axes.first, axes.time(axes.right)
        self._metrics = QFontMetricsF(painter.font())

    def ticks(self) -> range:
        """The round times to label, far enough apart to read."""
        wide_enough = (step for step in _TICK_MINUTES if step * self._axes.pixels_per_minute >= _LEAST_TICK_PIXELS)
        step = next(wide_enough, _TICK_MINUTES[-1])
        local = self._verdict.work.clock.local(int(self._first))
        return range(int(self._first) - (local.hour * 60 + local.minute) % step, int(self._last) + 1, step)

    def ground(self, rows: list[tuple[GanttRow, float]], tints: dict[str, QColor]) -> None:
        """The rows' background and grid. Time off shift is shaded, and `tints` are by worker."""
        painter, axes, theme = self._painter, self._axes, self._theme
        for row, top in rows:
            painter.fillRect(QRectF(axes.left, top, axes.right - axes.left, axes.row_height), QColor(theme.ground))
            for duty in row.duties:
                left, right = max(axes.x(duty.shift.start), axes.left), min(axes.x(duty.shift.end), axes.right)
                if left < right:
                    painter.fillRect(QRectF(left, top, right - left, axes.row_height), QColor(theme.panel))
            if row.name in tints and row.duties:
                painter.fillRect(QRectF(axes.left, top, axes.right - axes.left, axes.row_height), tints[row.name])
        if rows:
            painter.setPen(QPen(colour(theme.border, 0.6), 0))
            top, bottom = rows[0][1], rows[-1][1] + axes.row_height
            painter.drawLines(
                [QLineF(axes.x(time), top, axes.x(time), bottom) for time in self.ticks() if time >= self._first]
            )
            painter.drawLines(
                [QLineF(axes.left, y + axes.row_height, axes.right, y + axes.row_height) for _, y in rows]
            )

    def _seen(self, rows: list[tuple[GanttRow, float]]) -> list[tuple[Bar, float]]:
        first, last = self._first, self._last
        return [(bar, top) for row, top in rows for bar in row.bars if bar.leg.end >= first and bar.leg.start <= last]

    def bars(self, rows: list[tuple[GanttRow, float]], picked: Collection[str] = ()) -> None:
        """The walks, bars, captions and marks in view. Jobs that break a rule or are `picked` get a frame."""
        self._walks(rows)
        boxes = [(bar, self._axes.box(bar.leg, top, bar.lane, bar.lanes)) for bar, top in self._seen(rows)]
        self._fill(boxes)
        firsts = [(bar, box) for bar, box in boxes if bar.starts_block]
        self._edges(firsts)
        faulty = {job for violation in self._verdict.violations for job in violation.jobs}
        self._frame_jobs(boxes, faulty, pen(self._theme.bad, 2, Qt.PenStyle.DotLine))
        self._frame_jobs(boxes, picked, pen(self._theme.text, 2))
        self._captions(rows)
        self._marks(rows, [box.topLeft() for bar, box in firsts if bar.leg.pinned])

    def _walks(self, rows: list[tuple[GanttRow, float]]) -> None:
        axes, middle = self._axes, self._axes.row_height / 2
        self._painter.setPen(QPen(QColor(self._theme.muted), 1.5))
        self._painter.drawLines(
            [
                QLineF(axes.x(start), top + middle, axes.x(end), top + middle)
                for row, top in rows
                for start, end in row.walks
                if end > self._first and start < self._last
            ]
        )

    def _fill(self, boxes: list[tuple[Bar, QRectF]]) -> None:
        kinds: dict[str, list[QRectF]] = defaultdict(list)
        for bar, box in boxes:
            kinds[bar.leg.kind].append(box)
        for kind, batch in kinds.items():
            paint_boxes(self._painter, kind, batch, self._theme)
        for kind in kinds if self._verdict.plan.past else ():
            assumed = [box for bar, box in boxes if bar.leg.kind == kind and self._verdict.is_assumed(bar.leg)]
            paint_assumed(self._painter, kind, assumed, self._theme)

    def _edges(self, firsts: list[tuple[Bar, QRectF]]) -> None:
        """A pale edge on the first bar of each block."""
        self._painter.setPen(QPen(QColor(self._theme.panel), 1))
        self._painter.drawLines([QLineF(box.topLeft(), box.bottomLeft()) for _, box in firsts])

    def _frame_jobs(self, boxes: list[tuple[Bar, QRectF]], jobs: Collection[str], outline: QPen) -> None:
        self.frames([box for bar, box in boxes if bar.leg.job in jobs], outline)

    def frames(self, boxes: list[QRectF], outline: QPen) -> None:
        """Outline boxes, without filling them."""
        self._painter.setPen(outline)
        self._painter.setBrush(Qt.BrushStyle.NoBrush)
        self._painter.drawRects(boxes)

    def _captions(self, rows: list[tuple[GanttRow, float]]) -> None:
        for row, top in rows:
            for bar in row.bars:
                if bar.caption_end is not None and bar.caption_end > self._first and bar.leg.start < self._last:
                    self._caption(bar, bar.caption_end, row, top)

    def _caption(self, bar: Bar, end: int, row: GanttRow, top: float) -> None:
        """On the bar; or after it, where much more fits there. One that is partly out of view keeps its label."""
        axes, theme, kind = self._axes, self._theme, bar.leg.kind
        left, right = max(axes.x(bar.leg.start), axes.left) + 2, min(axes.x(end), axes.right)
        choices = captions(self._verdict.work, bar)
        inside = self._fullest(choices, right - left - 1)
        after = self._fullest(choices, min(axes.x(min(row.free_until(end), self._last)), axes.right) - right - 6)
        baseline = top + (axes.row_height + self._metrics.capHeight()) / 2
        if after < inside and inside >= len(choices) - _BARE_CAPTIONS and kind != "break":
            self._painter.setPen(QColor(theme.text))
            self._painter.drawText(QPointF(right + 3, baseline), choices[after])
        elif inside < len(choices):
            fill = (
                theme.panel
                if self._verdict.is_assumed(bar.leg)
                else theme.activity("move" if kind == "deplane" else kind)
            )
            if bar.lanes > 1 or kind in _INSETS:
                # The lines between lanes, or the edges of a thin bar, would run through the letters.
                width = self._metrics.horizontalAdvance(choices[inside]) + 2
                self._painter.fillRect(
                    QRectF(left - 1, top + axes.row_height * 0.2, width, axes.row_height * 0.6), QColor(fill)
                )
            self._painter.setPen(QColor(ink_on(fill)))
            self._painter.drawText(QPointF(left, baseline), choices[inside])

    def _fullest(self, choices: list[str], room: float) -> int:
        """The position of the first that fits into the pixels; past the end if none does."""
        if room < _LEAST_CAPTION_PIXELS:
            return len(choices)
        return next(
            (at for at, text in enumerate(choices) if self._metrics.horizontalAdvance(text) <= room), len(choices)
        )

    def _marks(self, rows: list[tuple[GanttRow, float]], pins: list[QPointF]) -> None:
        painter = self._painter
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._tight_marks(rows)
        painter.setPen(pen(self._theme.panel, 1.2))
        painter.setBrush(QColor(self._theme.text))
        for corner in pins:
            painter.drawEllipse(corner + QPointF(1, 1), 4, 4)
        painter.restore()

    def _tight_marks(self, rows: list[tuple[GanttRow, float]]) -> None:
        painter, axes = self._painter, self._axes
        painter.setPen(pen(self._theme.panel, 1))
        painter.setBrush(QColor(self._theme.bad))
        for row, top in rows:
            for trip in row.trips:
                if self._first <= trip.start <= self._last and is_at_risk(self._verdict, trip):
                    paint_tight_mark(painter, QPointF(axes.x(trip.start), top + axes.row_height))

    def intended(self, rows: list[tuple[GanttRow, float]], legs_of: dict[str, list[Leg]]) -> None:
        """A thin line along the top of each row shows what had been planned."""
        axes = self._axes
        self._painter.setPen(QPen(QColor(self._theme.text), 2, c=Qt.PenCapStyle.FlatCap))
        spans = ((leg, top) for row, top in rows for leg in legs_of.get(row.name, ()) if leg.job)
        self._painter.drawLines([QLineF(axes.x(leg.start), top + 2, axes.x(leg.end), top + 2) for leg, top in spans])

    def past(self, now: int, height: float) -> None:
        """A veil over all that lies before now, and a line at now."""
        axes, x = self._axes, self._axes.x(now)
        if x > axes.left:
            veil = QRectF(axes.left, 0, min(x, axes.right) - axes.left, height)
            self._painter.fillRect(veil, colour(self._theme.corridor, 0.38))
            self._painter.setPen(pen(self._theme.accent, 2.5))
            self._painter.drawLine(QLineF(x, 0, x, height))

    def now_tag(self, now: int, middle: float) -> None:
        """The mark of now on the axis."""
        if self._axes.left <= (x := self._axes.x(now)) <= self._axes.right:
            self._painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            words = f"Now {self._verdict.work.clock.hhmm(now)}"
            at = QPointF(x - self._metrics.horizontalAdvance(words) / 2 - 5, middle)
            symbols.paint_tag(self._painter, at, words, self._theme.accent, self._theme.on_accent)

    def names(
        self,
        rows: Iterable[tuple[GanttRow, float]],
        marks: dict[str, str],
        tints: dict[str, QColor],
        planned: bool = True,
    ) -> None:
        """The areas' headings, and the column of workers, each with a mark or else their load."""
        painter, axes, theme = self._painter, self._axes, self._theme
        # Before there is a plan, nobody is at fault for having no break.
        faulty = {violation.worker for violation in self._verdict.violations if planned}
        for row, top in rows:
            cell = QRectF(0, top, axes.left if row.duties else axes.right, axes.row_height)
            if row.duties:
                painter.fillRect(cell, QColor(theme.panel))
                if row.name in tints:
                    painter.fillRect(cell, tints[row.name])
                self._worker_name(cell, row, marks.get(row.name), row.name in faulty)
            else:
                painter.fillRect(cell, QColor(theme.border))
                self._name(cell, row.name, theme.text, cell.width())
            painter.setPen(QPen(QColor(theme.border), 0))
            painter.drawLine(cell.topRight(), cell.bottomRight())

    def _worker_name(self, cell: QRectF, row: GanttRow, mark: str | None, faulty: bool) -> None:
        theme, note = self._theme, mark or f"{row.load:.0%}"
        name = f"● {row.name}" if row.name in self._verdict.plan.locked else row.name
        width = cell.width() - self._metrics.horizontalAdvance(note)
        if faulty:
            self._name(cell, f"⚠ {name}", theme.bad, width)
        else:
            self._name(cell, name, theme.text, width)
        self._painter.setPen(QColor(theme.muted if not mark else theme.warn if mark.startswith("⚠") else theme.good))
        self._painter.drawText(cell.adjusted(0, 0, -5, 0), _CENTRED | Qt.AlignmentFlag.AlignRight, note)

    def _name(self, cell: QRectF, name: str, ink: str, width: float) -> None:
        shortened = self._metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, width - 16)
        self._painter.setPen(QColor(ink))
        self._painter.drawText(cell.adjusted(8, 0, 0, 0), _CENTRED, shortened)

    def axis(self, top: float, height: float) -> None:
        """The strip with the date and the times of day."""
        painter, axes, clock = self._painter, self._axes, self._verdict.work.clock
        painter.fillRect(QRectF(0, top, axes.right, height), QColor(self._theme.panel))
        painter.setPen(QPen(QColor(self._theme.border), 0))
        painter.drawLine(QLineF(0, top + height, axes.right, top + height))
        painter.setPen(QColor(self._theme.muted))
        painter.drawText(
            QRectF(8, top, axes.left, height), _CENTRED, f"{clock.local(int((self._first + self._last) / 2)):%a %d %b}"
        )
        for time in self.ticks():
            if axes.left + 14 <= axes.x(time) <= axes.right - 14:
                painter.drawText(
                    QRectF(axes.x(time) - 30, top, 60, height), Qt.AlignmentFlag.AlignCenter, clock.hhmm(time)
                )


def _paint_key(painter: QPainter, kind: str, x: float, middle: float, theme: Theme) -> None:
    painter.setPen(QPen(QColor(theme.muted), 1.5) if kind == "walk" else Qt.PenStyle.NoPen)
    painter.setBrush(QColor(theme.bad if kind == "tight" else theme.text))
    if kind == "walk":
        painter.drawLine(QLineF(x, middle, x + 15, middle))
    elif kind == "tight":
        paint_tight_mark(painter, QPointF(x + 11, middle + 3))
    elif kind == "assumed":
        paint_assumed(painter, "move", [QRectF(x, middle - 7, 16, 14)], theme)
    elif kind == "pin":
        painter.drawEllipse(QPointF(x + 11, middle), 3.5, 3.5)
    else:
        half = 14 * (0.65 - _INSETS.get(kind, 0.15))
        paint_boxes(painter, kind, [QRectF(x, middle - half, 16, 2 * half)], theme)


def paint_legend(painter: QPainter, box: QRectF, theme: Theme, *, is_under_way: bool) -> None:
    """The key to the bars and marks, in one line, as far as it fits into the box."""
    x, middle, metrics = box.left(), box.center().y(), QFontMetricsF(painter.font())
    titles = {"assumed": "Assumed"} if is_under_way else {}
    titles |= {"walk": "Walking", **KIND_TITLES, "tight": "At risk", "pin": "Pinned"}
    spare = box.width() - sum(20 + metrics.horizontalAdvance(title) for title in titles.values())
    gap = min(max(spare / len(titles), 4), 12)
    for kind, title in titles.items():
        if x + 20 + metrics.horizontalAdvance(title) > box.right():
            return
        _paint_key(painter, kind, x, middle, theme)
        painter.setPen(QColor(theme.muted))
        painter.drawText(QPointF(x + 20, middle + metrics.capHeight() / 2), title)
        x += 20 + gap + metrics.horizontalAdvance(title)
