"""Paints Gantt rows, on screen or paper. Bars of one kind go in one batch."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter, QPen

from planner.model.plan import AT_GATE, Leg
from planner.verdict.check import Verdict
from ui.common.theme import Theme, colour, ink_on
from ui.gantt.rows import Bar, GanttRow
from ui.map import symbols
from ui.map.symbols import pen

KIND_TITLES = {
    "deplane": "Off aircraft",
    "move": "Escorting",
    "wait": "Waiting",
    "board": "Boarding",
    "task": "Task",
    "break": "Break",
}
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
# A block's caption may reach into view from a bar that ended this many minutes before.
_MINUTES_LEFT_OF_VIEW = 240
# Zoomed out to this many pixels a minute, the marks of tight links would hide the bars.
_ZOOM_WITHOUT_TIGHT_MARKS = 0.5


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


def paint_tight_mark(painter: QPainter, foot: QPointF) -> None:
    """The small triangle under a tight link, in the present brush."""
    painter.drawPolygon(symbols.polygon(foot, [(-3.5, 0), (3.5, 0), (0, -4.5)]))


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
        first, last = self._first - _MINUTES_LEFT_OF_VIEW, self._last
        return [(bar, top) for row, top in rows for bar in row.bars if bar.leg.end >= first and bar.leg.start <= last]

    def bars(self, rows: list[tuple[GanttRow, float]], picked: Collection[str] = (), names: bool = True) -> None:
        """The walks, bars, captions and marks in view. Jobs that break a rule or are `picked` get a frame."""
        self._walks(rows)
        boxes = [(bar, self._axes.box(bar.leg, top, bar.lane, bar.lanes)) for bar, top in self._seen(rows)]
        self._fill(boxes)
        firsts = [(bar, box) for bar, box in boxes if bar.starts_block]
        self._edges(firsts)
        faulty = {job for violation in self._verdict.violations for job in violation.jobs}
        self._frame_jobs(boxes, faulty, pen(self._theme.bad, 2, Qt.PenStyle.DotLine))
        self._frame_jobs(boxes, picked, pen(self._theme.text, 2))
        for bar, box in boxes:
            if bar.caption_end is not None:
                self._caption(bar, box, names)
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

    def _caption(self, bar: Bar, box: QRectF, names: bool) -> None:
        leg = bar.leg
        room = ((bar.caption_end or leg.end) - leg.start) * self._axes.pixels_per_minute - 5
        if room >= _LEAST_CAPTION_PIXELS and (text := self._caption_within(room, bar, names)):
            fill = self._theme.activity("move" if leg.kind == "deplane" else leg.kind)
            if bar.lanes > 1:
                # The lines between lanes would run through the letters.
                width = self._metrics.horizontalAdvance(text) + 4
                self._painter.fillRect(
                    QRectF(box.left() + 2, box.top() + 2, width, box.height() * bar.lanes - 4), QColor(fill)
                )
            self._painter.setPen(QColor(ink_on(fill)))
            middle = box.top() + box.height() * bar.lanes / 2
            self._painter.drawText(QPointF(box.left() + 3, middle + self._metrics.capHeight() / 2), text)

    def _caption_within(self, room: float, bar: Bar, names: bool) -> str:
        """The job's name if that fits into the pixels, else its id, else nothing. A shared boarding has its flight."""
        row = self._verdict.work.rows.get(bar.leg.job)
        if bar.lanes > 1 and bar.leg.kind in AT_GATE and (flight := getattr(row, "outbound", "")):
            return next((one for one in (f"{bar.lanes} on {flight}", f"×{bar.lanes}") if self._fits(one, room)), "")
        more = f" +{bar.lanes - 1}" if bar.lanes > 1 else ""
        if names and row and row.name and self._fits(row.name + more, room):
            return row.name + more
        short = (bar.leg.job or "Break") + more
        return short if self._fits(short, room) else ""

    def _fits(self, text: str, room: float) -> bool:
        return self._metrics.horizontalAdvance(text) <= room

    def _marks(self, rows: list[tuple[GanttRow, float]], pins: list[QPointF]) -> None:
        painter = self._painter
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self._axes.pixels_per_minute > _ZOOM_WITHOUT_TIGHT_MARKS:
            self._tight_marks(rows)
        painter.setPen(pen(self._theme.panel, 1.2))
        painter.setBrush(QColor(self._theme.text))
        for corner in pins:
            painter.drawEllipse(corner + QPointF(1, 1), 4, 4)
        painter.restore()

    def _tight_marks(self, rows: list[tuple[GanttRow, float]]) -> None:
        painter, axes, wanted = self._painter, self._axes, self._verdict.work.rules.slack_minutes
        painter.setPen(Qt.PenStyle.NoPen)
        for row, top in rows:
            for trip in row.trips:
                if trip.slack is not None and trip.slack < wanted and self._first <= trip.start <= self._last:
                    painter.setBrush(colour(self._theme.warn, 1 - 0.7 * trip.slack / wanted))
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


def paint_legend(painter: QPainter, box: QRectF, theme: Theme) -> None:
    """The key to the bars and marks, in one line, as far as it fits into the box."""
    x, middle, metrics = box.left(), box.center().y(), QFontMetricsF(painter.font())
    for kind, title in {"walk": "Walking alone", **KIND_TITLES, "tight": "Tight link", "pin": "Pinned"}.items():
        if x + 20 + metrics.horizontalAdvance(title) > box.right():
            return
        painter.setPen(QPen(QColor(theme.muted), 1.5) if kind == "walk" else Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme.warn if kind == "tight" else theme.text))
        if kind == "walk":
            painter.drawLine(QLineF(x, middle, x + 15, middle))
        elif kind == "tight":
            paint_tight_mark(painter, QPointF(x + 11, middle + 2))
        elif kind == "pin":
            painter.drawEllipse(QPointF(x + 11, middle), 3.5, 3.5)
        else:
            half = 14 * (0.65 - _INSETS.get(kind, 0.15))
            paint_boxes(painter, kind, [QRectF(x, middle - half, 16, 2 * half)], theme)
        painter.setPen(QColor(theme.muted))
        painter.drawText(QPointF(x + 20, middle + metrics.capHeight() / 2), title)
        x += 32 + metrics.horizontalAdvance(title)
