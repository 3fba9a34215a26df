"""The chart: its view, painted with the selection, the clock and any drag. `gestures` gives it its mouse and keys."""

from functools import partial
from operator import attrgetter

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPixmap

from planner.dispatch.editing.proposal import Proposal
from ui.common import theme
from ui.common.session import Session
from ui.common.stamps import Stamps
from ui.gantt.drag import Drag
from ui.gantt.links import Link, links_of, paint_links
from ui.gantt.painting import GanttPainter
from ui.gantt.rows import WORKERS, bars_of, touching
from ui.gantt.view import AXIS_HEIGHT, ON_DUTY_NOW, ChartView
from ui.map import symbols
from ui.map.symbols import pen

_MOST_LINKED = 3


class GanttChart(ChartView):
    """What stands still is painted once and kept, and the clock and a drag are painted over it."""

    def __init__(self, session: Session, drag: Drag) -> None:
        super().__init__(session, drag)
        self._still: tuple[tuple[object, ...], QPixmap] | None = None
        self._stamps = Stamps()

    def paintEvent(self, event: QPaintEvent) -> None:
        self.settle()
        selection, viewport, colours = self.session.selection, self.viewport(), theme.current()
        picked = (selection.subject, selection.legs, len(self.drag.lit), self.drag.mover is None)
        place = (self.axes, self.verticalScrollBar().value(), viewport.size(), viewport.devicePixelRatioF())
        key = (self.scene, self.rows, self.label, place, picked, colours)
        if self._still is None or self._still[0] != key:
            self._still = (key, self._paint_still())
        with QPainter(viewport) as painter:
            painter.drawPixmap(0, 0, self._still[1])
            gantt = self._painter(painter)
            self._paint_cursor(painter, gantt)
            if self.band:
                painter.fillRect(self.band, theme.colour(colours.accent, 0.12))
                gantt.frames([self.band], pen(colours.accent))
            if self.drag.mover:
                self._paint_drag(painter, gantt, self.drag.proposal)

    def _painter(self, painter: QPainter) -> GanttPainter:
        painter.setFont(self.font())
        symbols.use_small_font(painter, 0.8 if self.is_small else 0.87)
        return GanttPainter(painter, self._stamps, self.axes, self.scene.verdict, theme.current())

    def _paint_still(self) -> QPixmap:
        colours, selection, ratio = theme.current(), self.session.selection, self.viewport().devicePixelRatioF()
        still = QPixmap(self.viewport().size() * ratio)
        still.setDevicePixelRatio(ratio)
        still.fill(QColor(colours.panel))
        verdict, rows, (tints, notes) = self.scene.verdict, self.visible_rows(), self._lit_rows()
        picked = selection.jobs(self.scene.work)
        for one in filter(None, (selection.worker, selection.job, selection.flight)):
            tints[one] = theme.colour(colours.accent, 0.12)
        # While several are being picked, or one is moved, the others matter too.
        dims = self.drag.mover is None and len(selection.legs) < 2 and not verdict.jobs.keys().isdisjoint(picked)
        with QPainter(still) as painter:
            gantt = self._painter(painter)
            gantt.ground(rows, tints)
            gantt.shows_assumed = self.session.document.is_real
            gantt.bars(rows, self.label, set(picked), partial(self._link, painter, gantt, picked) if dims else None)
            if verdict.plan.past is not None:
                gantt.past(verdict.plan.past, self.viewport().height())
            self._mark_picked_leg(gantt)
            gantt.names(rows, notes, self.scene.planned)
            gantt.axis(0, AXIS_HEIGHT - 1)
            if (now := verdict.plan.past) is not None:
                gantt.time_tag(now, AXIS_HEIGHT / 2, f"Now {verdict.work.clock.hhmm(now)}", colours.accent)
            if not self.rows:
                painter.setPen(QColor(colours.muted))
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, self._why_empty())
        return still

    def _mark_picked_leg(self, gantt: GanttPainter) -> None:
        """A new plan may have moved the leg by which a job was picked."""
        leg, axes = self.session.selection.leg, self.axes
        if leg and leg in self.scene.verdict.plan.legs and (box := self.box_of(leg)) and box.right() > axes.left:
            box.setLeft(max(box.left(), axes.left))
            gantt.frames([box], pen(theme.current().text, 2.6))

    def _link(self, painter: QPainter, gantt: GanttPainter, jobs: list[str]) -> None:
        def middle_of(worker: str) -> float | None:
            index = self.row_index(worker)
            return None if index is None else self.row_top(index) + self.row_height / 2

        verdict, window = self.scene.verdict, QRectF(self.viewport().rect())
        if self.view != WORKERS or len(jobs) > _MOST_LINKED:
            return
        links: list[Link] = []
        for job in filter(verdict.legs_of, jobs):
            links += links_of(verdict.jobs[job].legs)
            middle = middle_of(verdict.jobs[job].legs[0].worker)
            for wait in self.scene.timeline.waits_of(job):
                if wait.for_pickup and middle is not None:
                    gantt.wait(wait, middle - self.row_height / 2)
        window.setTopLeft(QPointF(self._names_width, AXIS_HEIGHT))
        paint_links(painter, links, self.axes, middle_of, window, verdict.work.clock, theme.current())

    def _why_empty(self) -> str:
        if not touching(self._all_rows, 0, 1e12):
            return (
                "Nothing matches the filter" if self.search else f"No {self.view.lower()} yet. Load them under Lists."
            )
        nobody = "Nobody is on duty" if self.view == WORKERS else "Nobody needs help"
        return f"{nobody} {'now' if self.shown == ON_DUTY_NOW else 'in these hours'}"

    def _lit_rows(self) -> tuple[dict[object, QColor], dict[str, str]]:
        """A tint and a note for each worker who could take the dragged bar. Those who add no waiting stand out."""
        tints, notes, colours = dict[object, QColor](), {}, theme.current()
        for worker, fit in self.drag.lit.items():
            tints[worker] = theme.colour(colours.good, 0.18 if fit.change.cost <= 0 else 0.08)
            waiting = f" +{fit.added_wait} min" if fit.added_wait > 0 else ""
            notes[worker] = f"{'⚠' if fit.harms else '✓'}{waiting}"
            if fit.harms:
                tints[worker] = theme.colour(colours.task, 0.13)
        return tints, notes

    def _paint_cursor(self, painter: QPainter, gantt: GanttPainter) -> None:
        axes, colours, time = self.axes, theme.current(), self.session.playback.time
        if axes.left <= (x := axes.x(time)) <= axes.right and not self.session.document.is_at_now(time):
            painter.fillRect(QRectF(x - 1, AXIS_HEIGHT - 4, 2, self.viewport().height()), QColor(colours.bad))
            gantt.time_tag(time, AXIS_HEIGHT / 2, self.scene.work.clock.hhmm(int(time)), colours.bad)

    def _paint_drag(self, painter: QPainter, gantt: GanttPainter, proposal: Proposal | None) -> None:
        """Fade the legs that would leave, and show where they would land and the verdict on that."""
        colours, inside = theme.current(), QRectF(self.viewport().rect())
        painter.setClipRect(inside.adjusted(self._names_width, AXIS_HEIGHT, 0, 0))
        for box in filter(None, map(self.box_of, self.drag.leaving())):
            painter.fillRect(box.adjusted(-1, -2, 1, 2), theme.colour(colours.panel, 0.7))
        if proposal is None:
            return
        words, ink = self.drag.verdict(colours)
        legs = sorted(proposal.new_legs, key=attrgetter("worker", "job", "start"))
        for bar in bars_of(([leg] for leg in legs), lambda leg: f"{leg.worker} {leg.job}"):
            first = bar.parts[0][0]
            if (index := self.row_index(first.worker, first.job)) is not None:
                gantt.bar(bar, ghost := self.axes.box(bar, self.row_top(index)), self.label)
                style = Qt.PenStyle.SolidLine if first.job in (*proposal.jobs, "") else Qt.PenStyle.DotLine
                gantt.frames([ghost], pen(ink, 2, style))
        painter.setClipping(False)
        if not self.is_small or self.hasFocus():
            painter.setFont(self.font())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            symbols.paint_tag(painter, self._verdict_position(), words, ink, colours.panel, inside)

    def _verdict_position(self) -> QPointF:
        """Two rows below the row aimed at, or above it near the foot. With no row, at the right, by the tray."""
        inside, landing = QRectF(self.viewport().rect()), self.drag.landing
        index = self.row_index(self.drag.worker, self.drag.mover.grab.job if self.drag.mover else "")
        if index is None or not self.drag.worker:
            x, y = inside.right(), inside.bottom()
        else:
            x = max(self.axes.x(landing.start), self._names_width) if landing else inside.center().x()
            y = self.row_top(index) + self.row_height / 2
        rows_down = 2.1 if y < inside.height() - 4 * self.row_height else -2.1
        return QPointF(x, y + rows_down * self.row_height)
