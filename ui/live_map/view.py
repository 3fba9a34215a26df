"""The live map's view: what it shows, and its painting. `gestures` gives it its mouse and keys."""

from itertools import chain
from operator import attrgetter

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Slot
from PySide6.QtGui import QPainter

from planner.airport.drawing.geometry import outermost
from planner.playback.aircraft import standing
from planner.playback.timeline import Timeline
from planner.playback.tracks import Position, Stint
from ui.common import theme
from ui.common.session import Session
from ui.common.stamps import Stamps
from ui.gantt.drag import Drag
from ui.live_map import marks
from ui.live_map.apron import Apron
from ui.live_map.crowd import Crowd, uncovered
from ui.live_map.ground import GroundPainter, Terminals
from ui.live_map.people import People, Spot
from ui.map import symbols
from ui.map.camera import Camera, best_turn
from ui.map.overlays import paint_overlay
from ui.map.painting import Taken
from ui.map.view import MapView

# Smaller than this, it is the small map beside the chart.
SMALL_PIXELS = 480
_SMALL_FONT = 0.72
# The pixels to a metre from which people have their full size, and from which each worker has their whole name.
_FULL_SIZE_FROM, _NAMES_FROM = 0.62, 2.2
_SIZE_FROM_AFAR = 0.86
_MOST_TAGS, _TOOLS_PIXELS = 4, 44


def _stints_of(timeline: Timeline, worker: str, jobs: set[str]) -> list[Stint]:
    """One for each path that a worker or any of these jobs travels in the day."""
    found = {
        id(stint.path): stint
        for track in timeline.tracks
        for stint in track.stints
        if stint.path and (track.duty.worker == worker or (stint.trip and jobs.intersection(stint.trip.jobs)))
    }
    return sorted(found.values(), key=lambda stint: stint.start)


class LiveMap(MapView):
    """Workers, waiting passengers and aircraft at the clock's time."""

    def __init__(self, session: Session, drag: Drag) -> None:
        super().__init__()
        self.session, self.drag = session, drag
        self.overlay, self.following, self.turns = "", False, True
        # What was painted last, for picking; and where the pointer is while it drags a passenger.
        self.spots: list[Spot] = []
        self.pointer: QPointF | None = None
        self._people, self._crowd, self._stamps = People(), Crowd(), Stamps()
        self._taken, self._names, self._shown = Taken(), list[QRectF](), list[Spot]()
        self._numbers, self._gate_names = list[QRectF](), dict[str, QRectF]()
        self._terminals: dict[str | None, Terminals] = {}
        self._frame: tuple[tuple[object, ...], float] = ((), 0.0)
        self._parked: tuple[object, list[Spot]] = (None, [])
        self._ways: tuple[object, list[Stint]] = (None, [])
        self.setAccessibleName("Live map")
        session.document.shown.connect(self._show_scene)
        session.document.opened.connect(self.fit)
        for signal in (session.playback.moved, session.selection.changed, drag.changed):
            signal.connect(self.refresh)

    @property
    def is_small(self) -> bool:
        return self.width() < SMALL_PIXELS

    @property
    def _mark_size(self) -> float:
        """From afar people are a little smaller, or they would spill far out of the piers."""
        return _SIZE_FROM_AFAR if self.camera.zoom / self.drawing.scale < _FULL_SIZE_FROM else 1.0

    def ground(self) -> str:
        return theme.current().apron

    @Slot()
    def _show_scene(self) -> None:
        network, now = self.session.document.scene.work.network, self.session.document.project.now
        drawing = (network if now is None else network.at(now)).drawing
        if is_another := drawing is not self.drawing:
            self._terminals = {}
        self.show_drawing(drawing, network.joints)
        if self._fitted and is_another:
            self.fit()

    def fitting(self, window: QRectF) -> Camera:
        """With room round the terminals for aircraft. The turn suits the whole window, so that it stays as it is."""
        spots = np.array(outermost(self.drawing))
        if not len(spots):
            return super().fitting(window)
        turn = best_turn(spots, QRectF(self.window().rect())) if self.turns else 0
        camera = Camera.turned(spots, window.adjusted(-10, -10, 10, 10), turn)
        if self.is_small or not self.session.document.day.flights:
            return camera if self.is_small else Camera.turned(spots, window, turn)
        reach = Apron(self, camera, Taken(), _SMALL_FONT).reach / camera.zoom
        parked = self.terminals(None).parkings.values()
        tails = [QLineF.fromPolar(reach, -angle).translated(*nose).p2().toTuple() for nose, angle in parked]
        return Camera.turned(np.array([*spots, *tails]), window.adjusted(-8, -8, 8, 8), turn)

    def resizeEvent(self, event: object) -> None:
        """The small map always shows the whole airport."""
        if self._fitted or self.is_small:
            self.fit()

    @Slot()
    def refresh(self) -> None:
        """Paint again, first bringing the selection into view if it is being followed."""
        if self.following and self.isVisible() and (position := self._selected_position()):
            self.level = self.level and position.level
            middle = QRectF(self.rect()).adjusted(
                *(side * share for share in (0.3, -0.3) for side in (self.width(), self.height()))
            )
            if not middle.contains(self.camera.to_screen(position.x, position.y)) and not self.is_small:
                self.centre_on(position[:2])
        self.update()

    def _selected_position(self) -> Position | None:
        timeline, selection = self.session.document.scene.timeline, self.session.selection
        time = self.session.playback.time
        if selection.worker:
            own = (one.position for one in timeline.figures(time) if one.track.duty.worker == selection.worker)
            return next(own, None)
        jobs = selection.jobs(timeline.verdict.work)
        return next(filter(None, (timeline.job_position(job, time) for job in jobs)), None)

    def terminals(self, level: str | None) -> Terminals:
        """Those of a level, or of all."""
        if level not in self._terminals:
            names = [one.name for one in self.drawing.levels if level in (None, one.name)]
            self._terminals[level] = Terminals(list(map(self.geometry_of, names)))
        return self._terminals[level]

    def still_key(self) -> tuple[object, ...]:
        """An overlay also depends on the scene."""
        return *super().still_key(), self.overlay, self.overlay and self.session.document.scene

    def paint_still(self, painter: QPainter) -> None:
        """The airport, and any overlay."""
        colours, timeline, window = theme.current(), self.session.document.scene.timeline, QRectF(self.rect())
        ground = GroundPainter(painter, self.camera, window, colours)
        ground.paint_ground(self.terminals(self.level), self.terminals(None), self.joints, is_small=self.is_small)
        self._taken, self._names, self._gate_names = ground.taken, ground.names, ground.gate_names
        caption = paint_overlay(painter, self.overlay, timeline, self.camera, self.level, colours)
        if not self.is_small:
            ground.scale_bar(self.drawing)
            if not self.drawing.schematic:
                ground.north()
            symbols.use_small_font(painter)
            if caption:
                symbols.paint_tag(painter, QPointF(8, 56), caption, colours.panel, colours.text, window)

    def paint_over(self, painter: QPainter) -> None:
        """Aircraft, the selection's way, the people, and what is said of some of them."""
        colours, selection = theme.current(), self.session.selection
        picked = set(selection.jobs(self.session.document.scene.work))
        symbols.use_small_font(painter, _SMALL_FONT)
        self._stamps.begin(painter, colours)
        aircraft = [] if self.is_small else self._aircraft()
        for spot in aircraft:
            self._stamps.put(spot.at.x(), spot.at.y(), *spot.look)
        self._paint_way(painter, picked)
        people = self._people_now(picked)
        self.spots = [*aircraft, *people]
        for name in uncovered(self._gate_names, self.spots):
            middle = self._gate_names[name].center().toPoint()
            self._stamps.put(middle.x(), middle.y(), marks.gate_name, name)
        chosen = [spot for spot in self.spots if spot.stands_for(selection.worker, picked, selection.flight)]
        self._paint_halos(people, chosen)
        self._paint_dots(people) if self.is_small else self._paint_people(painter, people)
        painter.setFont(self.font())
        symbols.use_small_font(painter, 0.8 if self.is_small else 0.9)
        if self.drag.mover:
            self._paint_drag(painter, self.drag.mover.grab.job)
            return
        if len(picked) == 1:
            self._paint_stops(painter, *picked)
        if not self.is_small:
            self._paint_tags(painter, chosen, picked)

    def _people_now(self, picked: set[str]) -> list[Spot]:
        session, time = self.session, self.session.playback.time
        apart = {session.selection.worker, self.drag.worker if self.drag.mover and not self.pointer else "", *picked}
        view = (self.camera.zoom, self.level, self.is_small)
        if (frame := ((*view, self.camera, session.document.scene, apart), time)) != self._frame:
            self._shown = self._people.spots(session.document.scene.timeline, time, self.camera, self.level, apart)
            if not self.is_small:
                is_next_frame = self._frame[0][:3] == view and (session.playback.playing or time == self._frame[1])
                self._crowd.spread(
                    self._shown, self._names + self._numbers, self._mark_size, is_next_frame=is_next_frame
                )
            self._frame = frame
        return self._shown

    def _aircraft(self) -> list[Spot]:
        """They change by the minute at most."""
        scene, time = self.session.document.scene, int(self.session.playback.time)
        if (key := (scene, time, self._taken)) != self._parked[0]:
            places, parkings = scene.work.network.drawn_places, self.terminals(None).parkings
            there = standing(scene.aircraft, time)
            shown = [one for one in there if one.place in parkings and self.level in (None, places[one.place].level)]
            apron = Apron(self, self.camera, self._taken, _SMALL_FONT)
            self._parked = (
                key,
                [apron.park(one, parkings[one.place], names_gate=bool(self._gate_names)) for one in shown],
            )
            self._numbers = apron.numbers
        return self._parked[1]

    def _paint_way(self, painter: QPainter, picked: set[str]) -> None:
        """The ways that the selected worker or passengers go."""
        scene, selection, colours = self.session.document.scene, self.session.selection, theme.current()
        if self._ways[0] != (key := (scene, picked, selection.worker)):
            is_any = picked or selection.worker
            self._ways = (key, _stints_of(scene.timeline, selection.worker, picked) if is_any else [])
        paths, to_screen = [stint.path for stint in self._ways[1] if stint.path], self.camera.to_screen
        painter.setPen(symbols.pen(colours.accent, 3 if len(paths) < 8 else 0))
        for path in paths:
            painter.drawPolyline([to_screen(one.x, one.y) for one in path.points])

    def _paint_stops(self, painter: QPainter, job: str) -> None:
        """One passenger's stops, numbered, with their names along the foot of the map."""
        verdict, colours = self.session.document.scene.verdict, theme.current()
        places, ends = verdict.work.network.drawn_places, map(attrgetter("origin", "destination"), verdict.legs_of(job))
        names = list(filter(places.__contains__, dict.fromkeys(chain.from_iterable(ends))))
        for number, name in enumerate(names, 1):
            at = self.camera.to_screen(places[name].x, places[name].y) - QPointF(0, 0 if self.is_small else 15)
            self._stamps.put(at.x(), at.y(), marks.stop, number)
        if names:
            words = "  ".join(f"{chr(ord('①') + at % 20)}\N{NO-BREAK SPACE}{name}" for at, name in enumerate(names))
            is_low = (
                sum(self.camera.to_screen(places[name].x, places[name].y).y() for name in names)
                > len(names) * self.height() / 2
            )
            at = QPointF(
                self.width(), 0 if is_low and self.is_small else self.height() - 30 * bool(self.drawing.credit)
            )
            symbols.paint_tag(painter, at, words, colours.panel, colours.accent, QRectF(self.rect()))

    def _paint_halos(self, people: list[Spot], chosen: list[Spot]) -> None:
        """Round the selection, and round whoever could take what is being dragged."""
        colours, lit, radius = theme.current(), self.drag.lit, 6.0 if self.is_small else 15.0
        for spot in people if lit else ():
            if fits := [lit[worker] for worker in spot.workers if worker in lit]:
                ink = colours.warn if all(fit.harms for fit in fits) else colours.good
                self._stamps.put(spot.at.x(), spot.at.y(), marks.halo, ink, radius - 1)
        for spot in chosen:
            self._stamps.put(spot.at.x(), spot.at.y(), marks.halo, colours.text, radius)

    def _paint_dots(self, people: list[Spot]) -> None:
        colours = theme.current()
        for spot in people:
            if spot.look[0] is marks.waiting:
                ink, radius = colours.bad if spot.look[3] else colours.task, 3.6
            else:
                is_busy = spot.look[0] is marks.worker and spot.look[2] not in ("idle", "break")
                ink, radius = (colours.move, 3.0) if is_busy else (colours.corridor, 2.2)
            self._stamps.put(spot.at.x(), spot.at.y(), marks.dot, ink, radius)

    def _paint_people(self, painter: QPainter, people: list[Spot]) -> None:
        colours, window = theme.current(), QRectF(self.rect()).adjusted(-60, -60, 60, 60)
        seen = [spot for spot in people if window.contains(spot.at)]
        painter.setPen(symbols.pen(theme.colour(colours.move, 0.35), 3.5))
        for spot in seen:
            if spot.trail:
                painter.drawPolyline([*spot.trail[:-1], spot.at])
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        size, has_names = self._mark_size, self.camera.zoom / self.drawing.scale >= _NAMES_FROM
        for spot in seen:
            self._stamps.put(spot.at.x(), spot.at.y(), marks.shrunk, size, *spot.look)
        for spot in (one for one in seen if has_names and len(one.workers) == 1):
            self._stamps.put(spot.at.x(), spot.at.y() + marks.RADIUS + 8, marks.name, spot.workers[0])

    def _paint_tags(self, painter: QPainter, chosen: list[Spot], picked: set[str]) -> None:
        work, colours, is_worker = self.session.document.scene.work, theme.current(), self.session.selection.worker
        for spot in chosen if len(chosen) <= _MOST_TAGS else ():
            jobs = ", ".join(work.label(job) for job in spot.jobs if job in picked or is_worker)
            if words := " with ".join(filter(None, [jobs, *spot.workers])):
                at = spot.at + QPointF(16, -20)
                symbols.paint_tag(
                    painter,
                    at,
                    words,
                    colours.text,
                    colours.panel,
                    QRectF(self.rect()).adjusted(0, 0, -_TOOLS_PIXELS, 0),
                )

    def _paint_drag(self, painter: QPainter, job: str) -> None:
        """A line from the passenger to whoever is aimed at, with the verdict."""
        drag, colours = self.drag, theme.current()
        start, end = self._where("", job), (self._where(drag.worker, "") if drag.proposal else None) or self.pointer
        words, ink = drag.verdict(colours) if drag.proposal else ("Drop on an escort", colours.muted)
        if start and end:
            painter.setPen(symbols.pen(ink, 2, Qt.PenStyle.DashLine))
            painter.drawLine(start, end)
        if self.hasFocus():
            at = (end or start or QPointF(self.rect().center())) + QPointF(20, 34)
            symbols.paint_tag(painter, at, words, ink, colours.panel, QRectF(self.rect()))

    def _where(self, worker: str, job: str) -> QPointF | None:
        return next((spot.at for spot in self.spots if worker in spot.workers or job in spot.jobs), None)

    def spot_at(self, pixel: QPointF, *, of_workers: bool = False) -> Spot | None:
        """The mark at a pixel, or within a few of it. A person goes before an aircraft."""

        def distance(spot: Spot) -> float:
            return QLineF(spot.at, pixel).length()

        spots = (spot for spot in self.spots if spot.workers or not of_workers)
        near = [spot for spot in spots if distance(spot) <= (7 if self.is_small else spot.radius + 5)]
        return min(near, key=lambda spot: (spot.flight is not None, distance(spot)), default=None)
