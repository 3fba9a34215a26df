"""The map on which the day plays out."""

import math
from collections import Counter

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Slot
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QMouseEvent, QPainter, QPolygonF, QTransform
from PySide6.QtWidgets import QToolTip

from planner.playback.timeline import Figure, Timeline
from planner.playback.tracks import Position
from ui.common import theme
from ui.common.selection import Subject
from ui.common.session import Session
from ui.common.widgets import menu_of, tip_text
from ui.day import figures
from ui.day.overlays import paint_overlay
from ui.map import symbols
from ui.map.painting import mark_size
from ui.map.view import MapView

_PICK_PIXELS = 12
# Workers who stand in one spot spiral outwards by the golden angle, which keeps them apart.
_GOLDEN_ANGLE, _SPIRAL_PIXELS = 2.39996, 5.5


def _paths_of(timeline: Timeline, worker: str, jobs: set[str]) -> list[list[Position]]:
    """Each path that a worker or any of these jobs travels in the day, once."""
    paths = {
        id(stint.path): stint.path
        for track in timeline.tracks
        for stint in track.stints
        if stint.path and (track.duty.worker == worker or (stint.trip and jobs.intersection(stint.trip.jobs)))
    }
    return [[Position(one.x, one.y, one.level) for one in path.points] for path in paths.values()]


class LiveMap(MapView):
    """Workers and waiting passengers at the clock's time. A click selects one."""

    reserved = 190

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.overlay = ""
        self.following = False
        # What was painted last, for picking: a pixel, a worker, and jobs.
        self.marks: list[tuple[QPointF, str, tuple[str, ...]]] = []
        self._pressed_at = QPointF()
        self._routes: tuple[object, list[list[Position]]] = (None, [])
        self.setAccessibleName("Live map")
        session.document.shown.connect(self._show_scene)
        session.document.opened.connect(self.fit)
        session.playback.moved.connect(self.refresh)
        session.selection.changed.connect(self.refresh)

    @Slot()
    def _show_scene(self) -> None:
        network, now = self._session.document.scene.work.network, self._session.document.project.now
        self.show_drawing((network if now is None else network.at(now)).drawing, network.joints)
        if self._fitted:
            self.fit()

    @Slot()
    def refresh(self) -> None:
        """Paint again, first bringing the selection into view if it is being followed."""
        if self.following and self.isVisible() and (position := self._selected_position()):
            self.level = self.level and position.level
            middle = QRectF(self.rect()).adjusted(
                *(side * share for share in (0.3, -0.3) for side in (self.width(), self.height()))
            )
            if not middle.contains(self.camera.to_screen(position.x, position.y)):
                self.centre_on(position[:2])
        self.update()

    def _selected_position(self) -> Position | None:
        timeline, selection, time = (
            self._session.document.scene.timeline,
            self._session.selection,
            self._session.playback.time,
        )
        if selection.worker:
            return next(
                (one.position for one in timeline.figures(time) if one.track.duty.worker == selection.worker), None
            )
        return next(
            filter(None, (timeline.job_position(job, time) for job in selection.jobs(timeline.verdict.work))), None
        )

    def still_key(self) -> tuple[object, ...]:
        """An overlay also depends on the scene."""
        return *super().still_key(), self.overlay, self.overlay and self._session.document.scene

    def paint_still(self, painter: QPainter) -> None:
        """The airport, the overlay and the key."""
        super().paint_still(painter)
        colours, timeline = theme.current(), self._session.document.scene.timeline
        symbols.use_small_font(painter)
        if caption := paint_overlay(painter, self.overlay, timeline, self.camera, self.level, colours):
            symbols.paint_tag(painter, QPointF(10, 18), caption, colours.panel, colours.text, QRectF(self.rect()))
        if self.width() > 520 and self.height() > 150:
            figures.paint_key(painter, QPointF(self.width() - 8, 8), colours)

    def paint_over(self, painter: QPainter) -> None:
        """The selection's paths, the workers, those who wait, and rings round the selection."""
        symbols.use_small_font(painter, 0.8)
        self.marks = []
        self._paint_routes(painter)
        self._paint_workers(painter)
        self._paint_waiting(painter)
        self._paint_selected(painter)

    def _paint_workers(self, painter: QPainter) -> None:
        timeline, time = self._session.document.scene.timeline, self._session.playback.time
        size = mark_size(self.camera, self.drawing)
        standing: Counter[Position] = Counter()
        shown = [one for one in timeline.figures(time) if self.level in (None, one.position.level)]
        for figure in sorted(shown, key=lambda one: one.stint.doing == "escorting"):
            at = self.camera.to_screen(figure.position.x, figure.position.y)
            if figure.stint.path is None:
                standing[figure.position] += 1
                turn = standing[figure.position]
                direction = QPointF(math.cos(turn * _GOLDEN_ANGLE), math.sin(turn * _GOLDEN_ANGLE))
                at += direction * _SPIRAL_PIXELS * size * math.sqrt(turn)
            self._paint_figure(painter, figure, at, size)

    def _paint_waiting(self, painter: QPainter) -> None:
        scene, time, colours = self._session.document.scene, self._session.playback.time, theme.current()
        for (name, for_pickup), waits in figures.waits_by_place(scene.timeline.waiting(time)).items():
            place = scene.work.network.drawn_places[name]
            if self.level in (None, place.level):
                at = self.camera.to_screen(place.x, place.y)
                figures.paint_waits(painter, at, waits, time, colours)
                self.marks.append((at + QPointF(16 if for_pickup else -16, -14), "", tuple(one.job for one in waits)))

    def _paint_figure(self, painter: QPainter, figure: Figure, at: QPointF, size: float) -> None:
        duty, jobs = figure.track.duty, figure.stint.trip.jobs if figure.stint.trip else ()
        painter.setTransform(QTransform(size, 0, 0, size, at.x(), at.y()))
        figures.paint_worker(painter, QPointF(), figure.stint.doing, duty.drives, len(jobs), theme.current())
        painter.resetTransform()
        self.marks.append((at, duty.worker, jobs))

    def _paint_selected(self, painter: QPainter) -> None:
        selection, work, colours = self._session.selection, self._session.document.scene.work, theme.current()
        picked = set(selection.jobs(work))
        for at, worker, jobs in self.marks:
            if (worker and worker == selection.worker) or picked.intersection(jobs):
                painter.setPen(symbols.pen(colours.text, 2))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawEllipse(at, 11, 11)
                words = " with ".join(
                    filter(
                        None, [", ".join(work.label(job) for job in jobs if job in picked or selection.worker), worker]
                    )
                )
                symbols.paint_tag(
                    painter, at + QPointF(14, 12), words, colours.text, colours.panel, QRectF(self.rect())
                )

    def _paint_routes(self, painter: QPainter) -> None:
        scene, selection = self._session.document.scene, self._session.selection
        key = (scene, selection.job, selection.worker, selection.flight)
        if self._routes[0] != key:
            jobs = set(selection.jobs(scene.work))
            self._routes = (key, _paths_of(scene.timeline, selection.worker, jobs) if jobs or selection.worker else [])
        painter.setPen(symbols.pen(theme.current().accent, 3 if len(self._routes[1]) < 8 else 1))
        for route in self._routes[1]:
            painter.drawPolyline(QPolygonF([self.camera.to_screen(x, y) for x, y, _ in route]))

    def _mark_at(self, pixel: QPointF) -> tuple[str, tuple[str, ...]]:
        nearest = min(self.marks, key=lambda mark: (mark[0] - pixel).manhattanLength(), default=None)
        return nearest[1:] if nearest and (nearest[0] - pixel).manhattanLength() <= _PICK_PIXELS else ("", ())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position()
        self.start_panning(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if (event.position() - self._pressed_at).manhattanLength() < 4 and event.button() == Qt.MouseButton.LeftButton:
            selection, (worker, jobs) = self._session.selection, self._mark_at(event.position())
            # Clicking again goes on to the next of those who are in that spot.
            choices = [(job, "") for job in jobs]
            if worker or not jobs:
                choices.insert(0, ("", worker))
            now = (selection.job, selection.worker)
            job, worker = choices[(choices.index(now) + 1) % len(choices) if now in choices else 0]
            selection.select(job=job, worker=worker)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = menu_of(self, "", [])
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        self._session.menu_opening.emit(
            menu, self._subject_at(QPointF(event.pos())) if by_mouse else self._session.selection.subject
        )
        if not menu.isEmpty():
            self._pan_from = None
            menu.popup(event.globalPos())

    def _subject_at(self, pixel: QPointF) -> Subject:
        """Whoever is at a pixel, and the place and the corridor there."""
        worker, jobs = self._mark_at(pixel)
        places = [one for one in self.drawing.places if self.level in (None, one.level)]
        distances = {one.name: (self.camera.to_screen(one.x, one.y) - pixel).manhattanLength() for one in places}
        place = min(distances, key=distances.__getitem__, default="")
        return Subject(
            next(iter(jobs), ""),
            worker,
            corridor=self.corridor_at(pixel),
            place=place if distances.get(place, math.inf) <= _PICK_PIXELS else "",
        )

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            worker, jobs = self._mark_at(QPointF(event.pos()))
            lines = [worker, *map(self._session.document.scene.work.label, jobs[:12])]
            QToolTip.showText(event.globalPos(), tip_text("\n".join(filter(None, lines))), self)
            return True
        return super().event(event)
