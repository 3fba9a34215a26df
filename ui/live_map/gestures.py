"""What the mouse and the keys do on the live map."""

import math
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QMenu, QToolTip

from planner.dispatch.editing.grabs import Grab, grab_at
from planner.model.lists import flights_text
from planner.model.names import natural_order
from planner.playback.stories import flight_story
from planner.playback.timeline import Wait
from ui.common import widgets as w
from ui.common.selection import Subject
from ui.gantt.drag import DRAG_PIXELS, UP_DOWN
from ui.live_map.people import Spot
from ui.live_map.view import LiveMap

_PICK_PIXELS, _PAN_PIXELS = 12, 80
_LINES_IN_A_TIP = 24
_PANS = {Qt.Key.Key_Left: (1, 0), Qt.Key.Key_Right: (-1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}


class MapGestures(QObject):
    """Filters the map's events into selecting, and giving a waiting passenger to an escort. The rest pans it."""

    def __init__(self, view: LiveMap) -> None:
        super().__init__(view)
        self._view, self._drag, self._session, self._selection = view, view.drag, view.session, view.session.selection
        # Where the left button went down, and the wait of the passenger who is there.
        self._pressed: tuple[QPointF, Wait | None] | None = None
        view.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if isinstance(event, QMouseEvent):
            return self._mouse(event)
        if isinstance(event, QKeyEvent) and kind == QEvent.Type.KeyPress:
            return self._key(event)
        if isinstance(event, QHelpEvent):
            spot = self._view.spot_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), w.tip_text(self.describe(spot)) if spot else "", self._view)
            return True
        if isinstance(event, QContextMenuEvent):
            self._show_menu(event)
            return True
        if kind == QEvent.Type.ShortcutOverride and self._drag.mover:
            event.accept()  # nothing else happens in the middle of a move
        return False

    def describe(self, spot: Spot) -> str:
        """Everyone whom a mark stands for. A long list has several names to a line."""
        scene, time = self._session.document.scene, self._session.playback.time
        if spot.flight:
            story = flight_story(scene.verdict, spot.flight)
            return "\n".join([f"{story.title}: {', '.join(story.facts)}", *(line.words for line in story.lines)])
        resting = {one.track.duty.worker for one in scene.timeline.figures(time) if one.stint.doing == "break"}
        workers = (f"{worker}, on a break" if worker in resting else worker for worker in spot.workers)
        lines = [*workers, *(self._words(job, spot) for job in spot.jobs)]
        each = math.ceil(len(lines) / _LINES_IN_A_TIP)
        return "\n".join(";   ".join(lines[at : at + each]) for at in range(0, len(lines), each))

    def _words(self, job: str, spot: Spot) -> str:
        work, time = self._session.document.scene.work, int(self._session.playback.time)
        words = [work.label(job), flights_text(work.rows.get(job))]
        for wait in (one for one in spot.waits if one.job == job):
            waited = f"has waited {time - wait.start} min; the target is {wait.target}"
            words.append(waited if wait.for_pickup else f"until {work.clock.hhmm(wait.end)}")
        return ", ".join(filter(None, words))

    def begin(self, grabs: Sequence[Grab]) -> None:
        """Start a move among those who are on the map, which holds still for it."""
        playback, scene = self._session.playback, self._session.document.scene
        playback.set_playing(False)
        workers = {one.track.duty.worker for one in scene.timeline.figures(playback.time)}
        self._drag.begin(scene.verdict, grabs, sorted(workers, key=natural_order))

    def _mouse(self, event: QMouseEvent) -> bool:
        kind, pixel, view = event.type(), event.position(), self._view
        if kind == QEvent.Type.MouseButtonPress and event.button() == Qt.MouseButton.LeftButton:
            self._drag.cancel()
            self._pressed = (pixel, wait := self._wait_at(pixel))
            if wait is None:
                view.start_panning(event)
        elif kind == QEvent.Type.MouseMove and self._pressed and self._pressed[1]:
            if not self._drag.mover and (pixel - self._pressed[0]).manhattanLength() >= DRAG_PIXELS:
                self._take_hold(self._pressed[1])
            self._point_at(pixel)
        elif kind == QEvent.Type.MouseButtonRelease and self._pressed:
            self._release(self._pressed[0], pixel)
        return False

    def _release(self, start: QPointF, pixel: QPointF) -> None:
        if self._drag.mover:
            self._point_at(pixel)
            self._drag.drop()
        elif (pixel - start).manhattanLength() < DRAG_PIXELS:
            self._click(self._view.spot_at(pixel))
        self._pressed = self._view.pointer = None

    def _wait_at(self, pixel: QPointF) -> Wait | None:
        """Of those who share a mark, one must be selected first, which gives them their own."""
        spot = self._view.spot_at(pixel)
        return spot.waits[0] if spot and spot.waits and (len(spot.waits) == 1 or spot.waits[0].for_pickup) else None

    def _take_hold(self, wait: Wait) -> None:
        verdict = self._session.document.scene.verdict
        leg = next((leg for leg in verdict.legs_of(wait.job) if leg.start >= wait.end), None)
        self._selection.select(job=wait.job)
        if leg or wait.job in verdict.undone:
            self.begin([grab_at(verdict, leg) if leg else Grab(wait.job)])
        if not self._drag.mover:
            self._pressed = None

    def _point_at(self, pixel: QPointF) -> None:
        """Of several who are idle together, it is whoever could best take the passenger."""
        drag, view = self._drag, self._view
        if drag.mover is None:
            return
        view.pointer, spot = pixel, view.spot_at(pixel, of_workers=True)
        if spot is None:
            drag.aim_nowhere()
            return
        others = [worker for worker in spot.workers if worker != drag.mover.grab.worker] or spot.workers
        fits = [fit for worker in others if len(others) > 1 and (fit := drag.mover.first_fit(worker))]
        self._aim(min(fits, key=lambda fit: fit.change).worker if fits else others[0])

    def _aim(self, worker: str) -> None:
        drag = self._drag
        drag.aim(worker, drag.mover.grab.start if drag.mover else 0)
        self._view.update()

    def _click(self, spot: Spot | None) -> None:
        """A count lists its people. A worker's mark goes from them to each of their passengers in turn."""
        selection = self._selection
        if spot is None or spot.flight:
            selection.select(flight=spot.flight if spot else None)
        elif len(spot.workers) > 1 or len(spot.waits) > 1:
            menu = self._menu()
            for worker in sorted(spot.workers, key=natural_order):
                menu.addAction(w.menu_text(worker), partial(selection.select, worker=worker))
            for job in spot.jobs:
                menu.addAction(w.menu_text(self._words(job, spot)), partial(selection.select, job=job))
            menu.popup(self._view.mapToGlobal(spot.at.toPoint()))
        else:
            self._select_next([spot], 1)

    def _select_next(self, spots: Sequence[Spot], way: int) -> None:
        choices = [
            (one, spot)
            for spot in spots
            for one in (*(("", worker) for worker in spot.workers), *((job, "") for job in spot.jobs))
        ]
        if len(spots) > 1:
            choices.sort(key=_turn_of)
        subjects, now = [one for one, _ in choices], (self._selection.job, self._selection.worker)
        if choices:
            (job, worker), spot = choices[(subjects.index(now) + way) % len(choices) if now in subjects else 0]
            self._selection.select(job=job, worker=worker)
            self._view.setAccessibleDescription(worker or self._words(job, spot))

    def _key(self, event: QKeyEvent) -> bool:
        """Whether the key was one of the map's."""
        key, drag, view = Qt.Key(event.key()), self._drag, self._view
        if key == Qt.Key.Key_Escape:
            self._pressed = view.pointer = None
            drag.cancel() if drag.mover else self._selection.select()
        elif key in _PANS and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            view.look(view.camera.panned(QPointF(*_PANS[key]) * _PAN_PIXELS))
        elif key in UP_DOWN:
            self._steer(UP_DOWN[key]) if drag.mover else self._select_next(view.spots, UP_DOWN[key])
        elif drag.mover and key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            drag.drop()
        else:
            return False
        return True

    def _steer(self, way: int) -> None:
        """Through those who could take it, the best first."""
        drag = self._drag
        if workers := sorted(drag.lit, key=lambda worker: drag.lit[worker].change):
            self._aim(workers[(workers.index(drag.worker) + way) % len(workers) if drag.worker in workers else 0])
            self._view.setAccessibleDescription(f"{drag.worker}: {drag.proposal.sentence if drag.proposal else ''}")

    def _menu(self) -> QMenu:
        menu = w.menu_of(self._view, "", [])
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        return menu

    def _show_menu(self, event: QContextMenuEvent) -> None:
        by_mouse, menu = event.reason() == QContextMenuEvent.Reason.Mouse, self._menu()
        subject = self._subject_at(QPointF(event.pos())) if by_mouse else self._selection.subject
        self._session.menu_opening.emit(menu, subject)
        menu.deleteLater() if menu.isEmpty() else menu.popup(event.globalPos())

    def _subject_at(self, pixel: QPointF) -> Subject:
        """Whoever is at a pixel, and the place and the corridor there. A count is nobody in particular."""
        view, spot = self._view, self._view.spot_at(pixel)
        places = [one for one in view.drawing.places if view.level in (None, one.level)]
        distances = {one.name: (view.camera.to_screen(one.x, one.y) - pixel).manhattanLength() for one in places}
        near = [name for name in sorted(distances, key=distances.__getitem__)[:1] if distances[name] <= _PICK_PIXELS]
        there = Subject(corridor=view.corridor_at(pixel), place="".join(near))
        if spot is None or len(spot.workers) > 1 or len(spot.waits) > 1:
            return there
        return there._replace(job="".join(spot.jobs[:1]), worker="".join(spot.workers), flight=spot.flight)


def _turn_of(choice: tuple[tuple[str, str], Spot]) -> tuple[object, ...]:
    """Those who wait for pickup come first, then workers, and then the other passengers."""
    (job, worker), spot = choice
    return not any(wait.for_pickup for wait in spot.waits), bool(job), natural_order(job or worker)
