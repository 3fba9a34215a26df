"""Keeps a simulated day in step with the clock and with what the planner does, off the window's thread."""

import dataclasses
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal, Slot

from planner.model.facts import Fact
from planner.model.plan import Plan
from planner.simulation.bulletin import News
from planner.simulation.rehearsal import Move, Rehearsal
from planner.simulation.run import RunSetup
from planner.solvers.methods import warm_up
from planner.storage.project import Project
from planner.studies.findings import Finding
from planner.studies.stress.rehearsed import comparison
from planner.verdict.check import check
from ui.common.background import Background, Reporter
from ui.common.document import Document
from ui.common.scene import Scene, scene_from, scene_of
from ui.common.session import Session

END = 10**9
# The clock may run ahead of the day for this long, while the next minute is worked out.
_SECONDS_AHEAD = 0.8
_MINUTES_BETWEEN_REPORTS = 30


class RehearsedDay(Document):
    """The day as the rehearsal has it. It is kept nowhere, and a change by hand is a move of the rehearsal."""

    is_real = False
    moved = Signal(str, object)
    undone = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        # Whether moves can be made: not while the day is wound to another minute, nor once it is over.
        self.is_live = self.is_over = False
        # The minute that the day is catching up with.
        self.heading_for = 0

    @property
    def is_editable(self) -> bool:
        return self.is_live and not self.previewing

    @property
    def takes_events(self) -> bool:
        return super().takes_events and not self.is_over

    def is_at_now(self, time: float) -> bool:
        now = self.project.now
        return now is not None and min(now, self.heading_for) <= int(time) <= max(now, self.heading_for)

    def show(self, scene: Scene) -> None:
        self._ready = (project := Project(scene.work.day, scene.verdict.plan), scene)
        self._become(project)

    def edit_plan(self, text: str, plan: Plan) -> None:
        if self.is_editable:
            self.show(scene_of(self.day, plan, self.scene))
            self.moved.emit(text, plan)

    def undo(self) -> None:
        self.undone.emit()


class Ending(NamedTuple):
    """How the planner's day compares with the dispatcher's own, and the scene of that one."""

    finding: Finding
    alone: Scene


class _Wish(NamedTuple):
    minute: int
    moves: tuple[Move, ...]
    # How many seeds on from the first the run is.
    runs_on: int = 0


class _Reached(NamedTuple):
    wish: _Wish
    minute: int
    scene: Scene
    news: list[News]
    ending: Ending | None


class Director(QObject):
    """The day follows the clock as it plays or steps on. A clock that is put elsewhere only looks."""

    # It has got to another minute, or begun or ceased to wind. The day is over.
    changed = Signal()
    ended = Signal()

    def __init__(self, session: Session, setup: Callable[[], RunSetup], minute: int) -> None:
        super().__init__(session)
        assert isinstance(session.document, RehearsedDay)
        self._session, self._playback, self.document = session, session.playback, session.document
        self._setup = cache(setup)
        self.rehearsal: Rehearsal | None = None
        self.began, self.minute, self.news = minute, minute, list[News]()
        self.ending: Ending | None = None
        self._wish: _Wish = _Wish(minute, ())
        self._reached: _Wish | None = None
        self.is_winding = True
        self._when_still: Callable[[], object] | None = None
        self.runner = Background(self)
        self.runner.finished.connect(self._arrived)
        self.document.moved.connect(lambda words, plan: self._make(Move(self.minute, words, plan=plan)))
        self.document.undone.connect(self.undo)
        self._playback.ran.connect(self._clock_ran)
        self._playback.state_changed.connect(self._hold_clock)
        self._playback.state_changed.connect(lambda: session.said.emit("") if self._playback.playing else None)
        self.ended.connect(lambda: session.said.emit(""))
        self._go()

    @property
    def moves(self) -> tuple[Move, ...]:
        return self._wish.moves

    def throw_in(self, facts: Sequence[Fact]) -> None:
        """Have the dispatcher answer facts, in the minute that is shown."""
        for fact in facts:
            self._make(Move(self.minute, fact.words, fact))
        self._session.said.emit(f"{facts[-1].words}. Press Space to go on.")

    def _make(self, move: Move) -> None:
        self._wish = self._wish._replace(minute=self.minute, moves=(*self.moves, move))
        # The day cannot take a move for a minute that it has left, and so is run again.
        self._wind() if self.runner.busy or move.fact else self._go()

    def undo(self) -> None:
        """Go back to just before the last move."""
        if self.moves:
            self._session.said.emit(f"Undone: {self.moves[-1].words}")
            self._wish = self._wish._replace(minute=self.moves[-1].minute, moves=self.moves[:-1])
            self._wind()

    def go_to(self, minute: int) -> None:
        """Back, without the moves from that minute on; or ahead, with the dispatcher alone in charge."""
        moves = tuple(move for move in self.moves if move.minute < minute)
        self._wish = self._wish._replace(minute=minute, moves=moves)
        self._wind()

    def another_day(self) -> None:
        """Begin again, with the news of the next seed."""
        self._wish = _Wish(self.began, (), self._wish.runs_on + 1)
        self._wind()

    def pause(self, then: Callable[[], object]) -> None:
        """Stop the clock, and go on once the day has caught up with it."""
        self._playback.set_playing(False)
        self._when_still = then
        self._go()

    def _wind(self) -> None:
        self._playback.set_playing(False)
        self.is_winding, self.document.is_live = True, False
        self.runner.stop()
        self.changed.emit()
        self._go()

    @Slot(float)
    def _clock_ran(self, before: float) -> None:
        time, is_live = self._playback.time, before <= max(self._playback.limit, self._wish.minute + 1)
        if is_live and not self.is_winding and not self.ending and time >= self._wish.minute + 1:
            self._wish = self._wish._replace(minute=END if time >= self._playback.last else int(time))
            self._go()

    @Slot()
    def _hold_clock(self) -> None:
        playback = self._playback
        playback.limit = END if self.ending else self.minute + 1 + playback.speed / 60 * _SECONDS_AHEAD
        if playback.playing and playback.time > max(playback.limit, self._wish.minute + 1):
            playback.seek(self.minute)

    def _go(self) -> None:
        self.document.heading_for = self.minute if self.is_winding else self._wish.minute
        if self.runner.busy:
            return
        if self._wish != self._reached or self.is_winding:
            wish, earlier = self._wish, self.document.own_scene
            self.runner.start(lambda reporter: self._reach(wish, earlier, reporter))
        elif then := self._when_still:
            self._when_still = None
            if self.document.takes_events:
                then()

    def _reach(self, wish: _Wish, earlier: Scene, reporter: Reporter) -> _Reached | None:
        """On the background thread, which alone touches the rehearsal."""

        def goes_on() -> bool:
            if (
                self.rehearsal
                and (day := self.rehearsal.day).minute % _MINUTES_BETWEEN_REPORTS == 0
                and not day.is_over
            ):
                reporter.report(f"Running the day: {day.state.work.clock.hhmm(day.minute)}")
            return not reporter.stop.is_set()

        first = self._setup()
        if self.rehearsal is None or self.rehearsal.setup.seed != first.seed + wish.runs_on:
            warm_up(first.method.partition(":")[0])
            self.rehearsal = Rehearsal(dataclasses.replace(first, seed=first.seed + wish.runs_on))
        rehearsal = self.rehearsal
        rehearsal.reach(wish.minute, wish.moves, goes_on)
        day, ending = rehearsal.day, None
        if day.is_over:
            own = day.finish()
            reporter.report("Running the day again, with the dispatcher alone…")
            if alone := rehearsal.alone(goes_on) if wish.moves else own:
                work = rehearsal.setup.listed.updated(alone.day)
                theirs = check(work, replace(alone.plan, legs=alone.legs, past=day.minute))
                ending = Ending(comparison(rehearsal.setup.listed, own, alone), scene_from(theirs, earlier))
        if not goes_on():
            return None
        scene = scene_from(check(day.state.work, day.state.plan(), earlier.verdict), earlier)
        return _Reached(wish, day.minute, scene, list(rehearsal.bulletin.news), ending)

    @Slot(object)
    def _arrived(self, reached: _Reached | None) -> None:
        is_wanted = reached and reached.wish.moves == self.moves and (reached.wish == self._wish or not self.is_winding)
        if reached and is_wanted:
            self._show(reached)
        self._go()

    def _show(self, reached: _Reached) -> None:
        document, was_winding = self.document, self.is_winding
        is_first = self._reached is None or self._reached.runs_on != reached.wish.runs_on
        if reached.ending or reached.minute > self._wish.minute:
            self._wish = self._wish._replace(minute=reached.minute)
        self._reached, self.is_winding = reached.wish._replace(minute=reached.minute), False
        self.minute, self.news, self.ending = reached.minute, reached.news, reached.ending
        document.is_live, document.is_over = self.ending is None, self.ending is not None
        document.heading_for = self._wish.minute
        document.show(reached.scene)
        self._hold_clock()
        if is_first:
            self.began = self.minute
            document.opened.emit()
        if was_winding and not self.ending and not document.is_at_now(self._playback.time):
            self._playback.seek(self.minute)
        if is_first or self.ending:
            self._playback.set_playing(not self.ending)
        self.changed.emit()
        if self.ending:
            self.ended.emit()
