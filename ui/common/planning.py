"""The Plan button's work: solve in the background, show the plan as it improves, and keep the result."""

import time
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal, Slot

from planner.dispatch.messages import log_entry
from planner.dispatch.news import news_between
from planner.dispatch.replan import plan_afresh, replan
from planner.dispatch.settings import PLAN_AGAIN
from planner.model.day import Day
from planner.model.plan import Plan
from planner.solvers.methods import AUTO, UnsuitableMethod, choose, is_warm, warm_up
from planner.solvers.solver import DEFAULT_SECONDS, Progress, Solution, Stop, standing
from planner.storage.project import Project
from ui.common.background import Background, Reporter
from ui.common.document import Document
from ui.common.scene import Scene, scene_of

_SECONDS_BETWEEN_PREVIEWS = 1.5
_LEAST_SECONDS_AFTER_AN_EDIT = 1.0
GETTING_READY = "Getting the planner ready. The first time, this takes about a minute."


@dataclass(frozen=True)
class PlanProgress:
    """A solver's progress, with a scene when there is a better plan to show."""

    fraction: float
    words: str
    scene: Scene | None = None


class _Wish(NamedTuple):
    method: str
    seconds: float
    seed: int
    afresh: bool


class Planning(QObject):
    """Plans the document's day by `method`. An edit made meanwhile starts the solver again from it."""

    updated = Signal(object)
    said = Signal(str)
    # A method cannot plan this day, or some pins could not be kept.
    warned = Signal(str, str)
    # A plan has taken the place of another, with this `LogEntry` of what changed.
    replaced = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.method, self.seconds, self.seed = AUTO, DEFAULT_SECONDS, 0
        self._document = document
        self._solution: tuple[Day, Solution] | None = None
        self._ends = 0.0
        self._interrupted = self._afresh = False
        self.runner = Background(self, (UnsuitableMethod,))
        self.runner.progressed.connect(self._progressed)
        self.runner.finished.connect(self._finished)
        self.runner.failed.connect(self._failed)
        self._warming = Background(self)
        self._warming.finished.connect(self._warmed)
        document.changed.connect(self._interrupt)
        document.edited.connect(self._resume)

    @property
    def solution(self) -> Solution | None:
        """How the project's plan was found, until it or the day is changed."""
        project = self._document.project
        if self._solution and self._solution[0] is project.day and self._solution[1].plan is project.plan:
            return self._solution[1]
        return None

    def warm_up(self) -> None:
        """Load or compile the search in the background, so that the first plan starts at once."""
        self.said.emit(GETTING_READY)
        self._warming.start(lambda _: warm_up("search"))

    @Slot(object)
    def _warmed(self, _: object) -> None:
        self.said.emit("Ready")

    def start(self, seconds: float | None = None, *, afresh: bool = False) -> None:
        """Plan for these seconds or else the usual ones. Unless `afresh`, assignments stay but for a real gain."""
        seconds = self.seconds if seconds is None else seconds
        project, earlier = self._document.project, self._document.own_scene
        self._ends, self._afresh = time.monotonic() + seconds, afresh or project.plan is None
        wish = _Wish(self.method, seconds, self.seed, self._afresh)
        self.runner.start(lambda reporter: _plan(reporter, project, earlier, wish))

    def adopt(self, solution: Solution, scene: Scene | None = None, title: str = "Plan afresh") -> None:
        """Make a solution's plan the project's, as one undo step, and tell of what it changes."""
        document, day = self._document, self._document.day
        project, before, entry = document.project.with_day(day, solution.plan), document.agreed_scene, None
        scene = scene or scene_of(day, solution.plan, document.own_scene)
        if before.planned:
            news = news_between(before.work.day, day)
            entry = log_entry(f"{title}. {news}" if news else title, before.verdict, scene.verdict)
            project = project.with_entry(entry) if news or entry.messages else project
        self._solution = (day, solution)
        document.edit(title if entry else "Plan", project, scene)
        if entry:
            self.replaced.emit(entry)

    @Slot()
    def _interrupt(self) -> None:
        """Whatever the solver has is for another project now, and must never overwrite this one."""
        self._interrupted = self.runner.busy
        self.runner.abandon()

    @Slot()
    def _resume(self) -> None:
        if self._interrupted:
            self.start(max(self._ends - time.monotonic(), _LEAST_SECONDS_AFTER_AN_EDIT), afresh=self._afresh)

    @Slot(object)
    def _progressed(self, update: PlanProgress) -> None:
        if update.scene:
            self._document.preview(update.scene)
        self.updated.emit(update)

    @Slot(object)
    def _finished(self, result: tuple[Solution, Scene]) -> None:
        solution, scene = result
        before = self._document.project
        self.adopt(solution, scene, "Plan afresh" if self._afresh else "Plan again")
        if self._document.project is before and before.plan:
            self._solution = (before.day, replace(solution, plan=before.plan))
            self._document.preview(None)
            self._document.shown.emit()
        self.said.emit(f"Planned in {solution.seconds:.1f} s." + (f" {solution.standing}." if self._afresh else ""))
        if solution.notes:
            self.warned.emit("Some pins could not be kept", "\n".join(solution.notes))

    @Slot(object)
    def _failed(self, error: Exception) -> None:
        self.warned.emit("That method does not fit this day", str(error))


def _plan(reporter: Reporter, project: Project, earlier: Scene, wish: _Wish) -> tuple[Solution, Scene]:
    method, seconds, seed, afresh = wish
    scene = earlier if earlier.work.day is project.day else scene_of(project.day, None, earlier)
    reporter.report(
        PlanProgress(
            0.0, "Planning…" if is_warm(choose(method.partition(":")[0], scene.work)[0].name) else GETTING_READY
        )
    )
    shown_at, shown_score = -_SECONDS_BETWEEN_PREVIEWS, None

    def watch(progress: Progress) -> None:
        nonlocal scene, shown_at, shown_score
        due = progress.seconds - shown_at >= _SECONDS_BETWEEN_PREVIEWS and progress.score != shown_score
        due = due and not reporter.stop.is_set()
        if due:
            scene, shown_at, shown_score = (
                scene_of(project.day, progress.plan(), scene),
                progress.seconds,
                progress.score,
            )
        words = standing(progress.score, progress.bound) if progress.bound and progress.bound.cost else "Improving…"
        reporter.report(
            PlanProgress(progress.fraction, words if "within" in words else "Improving…", scene if due else None)
        )

    stop, start = Stop(seconds, requested=reporter.stop), project.plan or Plan()
    if afresh:
        solution = plan_afresh(method, scene.work, stop, seed, start, watch)
    else:
        solution = replan(scene.work, start, PLAN_AGAIN, stop, seed, method, partial(_watch_time, reporter)).solution
    return solution, scene_of(project.day, solution.plan, scene)


def _watch_time(reporter: Reporter, progress: Progress) -> None:
    """The plan in force stays on the screen until another takes its place."""
    reporter.report(PlanProgress(progress.fraction, "Looking for real gains…"))
