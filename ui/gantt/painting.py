"""Paints the chart's rows, on screen or paper."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from operator import itemgetter

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from planner.model.plan import Leg
from planner.playback.timeline import Wait
from planner.verdict.check import Verdict
from planner.verdict.risks import is_at_risk
from ui.common.stamps import Stamps
from ui.common.theme import Theme, colour
from ui.gantt import marks
from ui.gantt.labels import labels
from ui.gantt.rows import Bar, JobRow, Row, WorkerRow
from ui.map import symbols
from ui.map.symbols import pen

_TICK_MINUTES = (5, 10, 15, 30, 60, 120, 240, 480, 1440)
_LEAST_TICK_PIXELS, _LEAST_BAR_PIXELS, _LEAST_ELIDED_LETTERS = 62, 4, 5
_INSET, _DIMMED = 0.12, 0.36
# A label that does not quite fit is drawn with narrower letters.
_NARROWED = 0.76
# Rows, each with the y of its top.
Placed = Sequence[tuple[Row, float]]


@dataclass(frozen=True)
class Axes:
    """Time `first` lies at `left`; the rows fill the space from there to `right`."""

    first: float
    pixels_per_minute: float
    left: float
    right: float
    row_height: float

    @property
    def last(self) -> float:
        return self.time(self.right)

    def x(self, time: float) -> float:
        """The pixel at a time."""
        return self.left + (time - self.first) * self.pixels_per_minute

    def time(self, x: float) -> float:
        """The time at a pixel."""
        return self.first + (x - self.left) / self.pixels_per_minute

    def box(self, span: Leg | Bar, top: float) -> QRectF:
        """Where a bar or a leg lies in the row whose top is `top`."""
        inset, width = round(self.row_height * _INSET), round((span.end - span.start) * self.pixels_per_minute)
        return QRectF(
            round(self.x(span.start)), top + inset, max(width, _LEAST_BAR_PIXELS), self.row_height - 2 * inset
        )


class GanttPainter:
    """Paints a chart layer by layer."""

    # In a rehearsal, all that has begun has happened.
    shows_assumed = True

    def __init__(self, painter: QPainter, stamps: Stamps, axes: Axes, verdict: Verdict, theme: Theme) -> None:
        self._painter, self._stamps, self._axes, self._verdict, self._theme = painter, stamps, axes, verdict, theme
        self._first, self._last = axes.first, axes.last
        self._metrics = QFontMetricsF(painter.font())
        stamps.begin(painter, theme)

    def ticks(self) -> range:
        """The round times to label, far enough apart to read."""
        wide_enough = (step for step in _TICK_MINUTES if step * self._axes.pixels_per_minute >= _LEAST_TICK_PIXELS)
        step = next(wide_enough, _TICK_MINUTES[-1])
        local = self._verdict.work.clock.local(int(self._first))
        return range(int(self._first) - (local.hour * 60 + local.minute) % step, int(self._last) + 1, step)

    def ground(self, rows: Placed, tints: dict[object, QColor]) -> None:
        """The rows' background and grid. Time off shift is shaded, and `tints` are by a row's worker or job."""
        painter, axes, theme = self._painter, self._axes, self._theme
        for row, top in rows:
            whole = QRectF(0, top, axes.right, axes.row_height)
            if isinstance(row, WorkerRow):
                self._shade_off_shift(row, top)
            elif row.is_heading:
                painter.fillRect(whole, QColor(theme.window))
            if (wash := tints.get(row.worker or row.job or row.flight)) is not None:
                painter.fillRect(whole, wash)
        if rows:
            self._grid([top + axes.row_height for _, top in rows])

    def _grid(self, feet: list[float]) -> None:
        painter, axes = self._painter, self._axes
        painter.setPen(QPen(colour(self._theme.border, 0.5), 1))
        upright = [axes.left, *(round(axes.x(time)) for time in self.ticks() if time >= self._first)]
        painter.drawLines([QLineF(x, feet[0] - axes.row_height, x, feet[-1]) for x in upright])
        painter.drawLines([QLineF(0, y, axes.right, y) for y in feet])

    def _shade_off_shift(self, row: WorkerRow, top: float) -> None:
        axes, left = self._axes, self._axes.left
        for start, end in (*sorted(row.spans), (self._last, self._last)):
            if (right := min(axes.x(start), axes.right)) > left:
                self._painter.fillRect(QRectF(left, top, right - left, axes.row_height), QColor(self._theme.ground))
            left = max(left, axes.x(end))

    def bars(
        self, rows: Placed, label: str, picked: Collection[str] = (), link: Callable[[], None] | None = None
    ) -> None:
        """All that is planned in view. Jobs that break a rule or are `picked` get a frame.

        With a way to `link` the picked ones, all others are dim, and the links run between the two.
        """
        painter, axes, seen = self._painter, self._axes, self._seen(rows)
        chosen, dim = _with_jobs(seen, picked), _DIMMED if link else 1.0
        painter.save()
        painter.setClipRect(QRectF(axes.left, -1e5, axes.right - axes.left, 2e5), Qt.ClipOperation.IntersectClip)
        painter.setOpacity(dim)
        self._walks(rows)
        for bar, box in seen:
            self.bar(bar, box, label)
        self._risks(rows)
        for row, top in rows:
            painter.setOpacity(1.0 if row.job in ("", *picked) else dim)
            self._of_flight_or_job(row, top)
        painter.setOpacity(1.0)
        if link:
            link()
            for bar, box in chosen:
                self.bar(bar, box, label)
        faulty = _with_jobs(seen, {job for violation in self._verdict.violations for job in violation.jobs})
        self.frames(map(itemgetter(1), faulty), pen(self._theme.bad, 2, Qt.PenStyle.DotLine))
        self.frames(map(itemgetter(1), chosen), pen(self._theme.text, 1.6))
        painter.restore()

    def _seen(self, rows: Placed) -> list[tuple[Bar, QRectF]]:
        first, last, box = self._first, self._last, self._axes.box
        return [(bar, box(bar, top)) for row, top in rows for bar in row.bars if bar.end >= first and bar.start <= last]

    def bar(self, bar: Bar, box: QRectF, label: str = "") -> None:
        """One bar. If it is partly out of view, its label is on the part that shows."""
        stamps, scale, verdict = self._stamps, self._axes.pixels_per_minute, self._verdict
        has_begun, left, top = self.shows_assumed and verdict.plan.has_begun(bar.parts[0][0]), box.left(), box.top()
        parts = tuple(
            (
                part[0].kind,
                round((part[0].start - bar.start) * scale),
                max(round((part[0].end - bar.start) * scale), _LEAST_BAR_PIXELS),
                len(part),
                has_begun and verdict.is_assumed(part[0]),
            )
            for part in bar.parts
        )
        stamps.put(left, top, marks.bar, box.height(), parts)
        start = max(left, self._axes.left) + 3
        room = min(box.right() - marks.LANE_TICK * (len(bar.parts[-1]) > 1), self._axes.right) - start - 2
        if label and (text := self._fitting(labels(verdict.work, bar, label), room / _NARROWED)):
            narrowed = 1.0 if self._metrics.horizontalAdvance(text) <= room else _NARROWED
            stamps.put(start, top + round(box.height() * 0.44), marks.words, text, self._theme.text, narrowed)
        if any(leg.pinned for leg in bar.parts[-1]):
            stamps.put(left + 1, top + 1, marks.pin)

    def labels_beside(self, rows: Placed, label: str) -> None:
        """Paper has no tooltips, so there a bar that is too short has its label just after it."""
        for row, top in rows:
            for bar, following in zip_longest(row.bars, row.bars[1:]):
                box, forms = self._axes.box(bar, top), labels(self._verdict.work, bar, label)
                free = min(self._axes.x(following.start if following else self._last), self._axes.right) - box.right()
                if box.left() >= self._axes.left and not self._fitting(forms, (box.width() - 5) / _NARROWED):
                    text = self._fitting(forms, free - 6)
                    self._stamps.put(box.right() + 2, top + box.height() * 0.38, marks.words, text, self._theme.text)

    def _fitting(self, forms: tuple[str, ...], room: float) -> str:
        """The first form that fits into the pixels. A number is never cut short, as it would read as another."""
        for text in forms:
            if self._metrics.horizontalAdvance(text) <= room:
                return text
        if any(map(str.isdigit, forms[-1])):
            return ""
        text = self._metrics.elidedText(forms[-1], Qt.TextElideMode.ElideRight, room)
        return text if len(text) >= _LEAST_ELIDED_LETTERS else ""

    def _walks(self, rows: Placed) -> None:
        axes, middle = self._axes, round(self._axes.row_height / 2)
        self._painter.setPen(QPen(QColor(self._theme.corridor), 1))
        self._painter.drawLines(
            [
                QLineF(axes.x(start), top + middle, axes.x(end), top + middle)
                for row, top in rows
                if isinstance(row, WorkerRow)
                for start, end in row.walks
                if end > self._first and start < self._last
            ]
        )

    def _risks(self, rows: Placed) -> None:
        for row, top in rows:
            for trip in row.trips if isinstance(row, WorkerRow) else ():
                if self._first <= trip.start <= self._last and is_at_risk(self._verdict, trip):
                    self._stamps.put(round(self._axes.x(trip.start)), top + self._axes.row_height, marks.at_risk)

    def _of_flight_or_job(self, row: Row, top: float) -> None:
        """A flight's time, or a passenger's waits and stays."""
        middle = top + round(self._axes.row_height / 2)
        if row.flight:
            x = round(self._axes.x(row.flight.time))
            self._painter.fillRect(QRectF(x - 1, top + 3, 2, self._axes.row_height - 6), QColor(self._theme.muted))
            room = self._axes.right - self._metrics.horizontalAdvance(row.note) - 6
            self._stamps.put(min(max(x, self._axes.left) + 6, room), middle, marks.words, row.note, self._theme.muted)
        for wait in row.waits if isinstance(row, JobRow) else ():
            self.wait(wait, top)

    def wait(self, wait: Wait, top: float) -> None:
        """A wait for pickup is a thick line, red once past its target. A stay is a thin one, with its place."""
        axes, theme, foot = self._axes, self._theme, top + round(self._axes.row_height * (1 - _INSET))
        left, right, minutes = max(axes.x(wait.start), axes.left), axes.x(wait.end), wait.end - wait.start
        if right <= left or left > axes.right:
            return
        ink = (theme.bad if minutes > wait.target else theme.warn) if wait.for_pickup else theme.muted
        thick = 4 if wait.for_pickup else 1
        self._painter.fillRect(QRectF(left, foot - 2 - thick // 2, right - left, thick), QColor(ink))
        forms = f"{'waits' if wait.for_pickup else wait.place + ','} {minutes} min", f"{minutes} min", f"{minutes}′"
        if text := self._fitting(forms if wait.for_pickup else forms[:2], min(right, axes.right) - left - 5):
            self._stamps.put(round(left) + 3, top + round(axes.row_height * 0.42), marks.words, text, ink)

    def frames(self, boxes: Iterable[QRectF], outline: QPen) -> None:
        """Outline boxes, without filling them."""
        self._painter.save()
        self._painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._painter.setPen(outline)
        self._painter.setBrush(Qt.BrushStyle.NoBrush)
        for box in boxes:
            self._painter.drawRoundedRect(box, 3.5, 3.5)
        self._painter.restore()

    def past(self, now: int, height: float) -> None:
        """A veil over all that lies before now, and a line at now."""
        axes, x = self._axes, round(self._axes.x(now))
        if x > axes.left:
            veil = QRectF(axes.left, 0, min(x, axes.right) - axes.left, height)
            self._painter.fillRect(veil, colour(self._theme.corridor, 0.17))
            self._painter.fillRect(QRectF(x - 1, 0, 2, height), QColor(self._theme.accent))

    def names(self, rows: Placed, notes: dict[str, str], planned: bool = True) -> None:
        """The column of names. Beside a worker stands one of the `notes`, or else their load."""
        axes = self._axes
        # Before there is a plan, nobody is at fault for having no break.
        faulty = {violation.worker for violation in self._verdict.violations if planned} - {""}
        for row, top in rows:
            middle, right = top + round(axes.row_height / 2), axes.left - 4
            note, ink = self._note(row, notes)
            if note and axes.left > 8 * self._metrics.height():
                right -= self._metrics.horizontalAdvance(note) + 3
                self._stamps.put(round(right), middle, marks.words, note, ink)
            self._name(
                row, middle, right - 10, is_faulty=row.worker in faulty or (isinstance(row, JobRow) and row.is_undone)
            )

    def _name(self, row: Row, middle: float, room: float, *, is_faulty: bool) -> None:
        name = "⚠ " * is_faulty + "● " * (row.worker in self._verdict.plan.locked) + row.name
        room = self._axes.right if row.is_heading and not row.flight else room
        ink = self._theme.bad if is_faulty else self._theme.accent if row.is_heading else self._theme.text
        self._stamps.put(
            8, middle, marks.words, self._metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, room), ink
        )

    def _note(self, row: Row, notes: dict[str, str]) -> tuple[str, str]:
        if note := notes.get(row.worker):
            return note, self._theme.warn if note.startswith("⚠") else self._theme.good
        return f"{row.load:.0%}" if isinstance(row, WorkerRow) else row.note if row.job else "", self._theme.muted

    def axis(self, top: float, height: float) -> None:
        """The strip with the date and the times of day."""
        painter, axes, clock, theme = self._painter, self._axes, self._verdict.work.clock, self._theme
        painter.fillRect(QRectF(0, top, axes.right, height), QColor(theme.panel))
        painter.setPen(QPen(QColor(theme.border), 0))
        painter.drawLine(QLineF(0, top + height, axes.right, top + height))
        middle, date = top + round(height / 2), clock.local(int((self._first + self._last) / 2))
        if text := self._fitting((f"{date:%a %d %b}", f"{date:%a}"), axes.left - 10):
            self._stamps.put(8, middle, marks.words, text, theme.muted)
        half = self._metrics.horizontalAdvance("00:00") / 2
        for time in self.ticks():
            if axes.left + half <= (x := axes.x(time)) <= axes.right - half:
                ink = theme.muted if clock.local(time).minute else theme.text
                self._stamps.put(round(x - half), middle, marks.words, clock.hhmm(time), ink)

    def time_tag(self, time: float, middle: float, words: str, fill: str) -> None:
        """Words on the axis, at a time."""
        if self._axes.left <= (x := self._axes.x(time)) <= self._axes.right:
            half, hour = (self._metrics.horizontalAdvance(one) / 2 + 5 for one in (words, "00:00"))
            for tick in map(self._axes.x, self.ticks()):
                if abs(tick - x) < half + hour - 5 and tick - hour >= self._axes.left - 5:
                    self._painter.fillRect(
                        QRectF(tick - hour + 4, middle - 8, 2 * hour - 8, 16), QColor(self._theme.panel)
                    )
            self._painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            at = QPointF(x - half, middle)
            symbols.paint_tag(self._painter, at, words, fill, self._theme.on_accent)


def _with_jobs(seen: list[tuple[Bar, QRectF]], jobs: Collection[str]) -> list[tuple[Bar, QRectF]]:
    return [(bar, box) for bar, box in seen if any(job in jobs for job in bar.jobs)] if jobs else []


def paint_legend(painter: QPainter, box: QRectF, theme: Theme, *, is_under_way: bool) -> None:
    """The key to the bars and marks, in one line."""
    x, middle, metrics = box.left(), box.center().y(), QFontMetricsF(painter.font())
    for name, title in marks.key_titles(is_under_way=is_under_way).items():
        painter.save()
        painter.translate(x + 9, middle)
        marks.key_sign(painter, theme, name)
        painter.restore()
        painter.setPen(QColor(theme.muted))
        painter.drawText(QPointF(x + 21, middle + metrics.capHeight() / 2), title)
        x += 29 + metrics.horizontalAdvance(title)
