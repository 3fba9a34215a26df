"""Records facts, has the dispatcher answer them, shows its answer, and makes the accepted one the project's."""

import threading
from collections.abc import Sequence

from PySide6.QtCore import QObject, QTimer, Slot
from PySide6.QtWidgets import QApplication, QWidget

from planner.dispatch.messages import jobs_changing_hands, log_entry
from planner.dispatch.news import news_between
from planner.dispatch.replan import Desk, Replanned, replan
from planner.dispatch.settings import CHANGE_MORE
from planner.model.facts import CorridorsOpen, Fact, WorkerOn
from planner.model.log import LogEntry
from planner.model.wording import listing
from planner.solvers.solver import Stop
from planner.verdict.check import Verdict
from planner.work.work import Work
from ui.common.background import Background, Reporter
from ui.common.scene import Scene, scene_from
from ui.common.session import Session
from ui.day.replan_dialog import Choice, ReplanDialog

_MILLISECONDS_BETWEEN_LOOKS = 200
_SECONDS_TO_CHANGE_MORE = 3


class Replanner(QObject):
    """The plan that changes least is shown at once. One that changes more follows while the planner reads it."""

    def __init__(self, scope: QWidget, session: Session) -> None:
        super().__init__(scope)
        self._scope, self._session, self._document = scope, session, session.document
        self._dialog: ReplanDialog | None = None
        # One for each project. An answer that has been abandoned may still be using it.
        self._desk: Desk | None = None
        self._using_desk = threading.Lock()
        self.runner = Background(self)
        self.runner.progressed.connect(self._progressed)
        self.runner.finished.connect(self._show_more)
        self._document.changed.connect(self._outdated)
        self._document.opened.connect(self._forget_desk)
        # The cause of the answer that is being worked out.
        self._pending = ""
        # The answer that is shown, and the scene of each. A scene comes later, as the words need not wait for it.
        self._choice: Choice | None = None
        self._scenes: dict[Verdict, Scene] = {}
        self._after_loading = QTimer(self, interval=_MILLISECONDS_BETWEEN_LOOKS)
        self._after_loading.timeout.connect(self._follow_lists)
        session.lists_loaded.connect(self._after_loading.start)

    @Slot(object)
    def record(self, facts: Sequence[Fact]) -> None:
        """Record facts, and re-plan for them. They stay recorded whatever becomes of the re-plan."""
        document = self._document
        before = document.agreed_scene
        causes = [listing([fact.words for fact in facts if fact.words]), news_between(before.work.day, document.day)]
        self._pending = ""
        self._session.planning.runner.abandon()
        work = document.record(facts)
        is_good = any(isinstance(fact, WorkerOn | CorridorsOpen) for fact in facts)
        self._answer(work, before, ". ".join(filter(None, causes)), is_good)

    def start(self) -> None:
        """Re-plan for whatever has changed in the day since the plan was made."""
        document = self._document
        if document.project.plan is not None:
            before = document.agreed_scene
            self._session.planning.runner.abandon()
            self._answer(None, before, news_between(before.work.day, document.day), is_good_news=False)

    def _answer(self, ready: Work | None, before: Scene, cause: str, is_good_news: bool) -> None:
        day, plan, like = self._document.day, self._document.project.plan, self._document.own_scene.work
        assert plan is not None
        self._pending = cause = cause or "Re-plan from now"

        def choice(found: Replanned) -> Choice:
            entry = log_entry(cause, before.verdict, found.verdict)
            moved = len(jobs_changing_hands(before.verdict.plan, found.verdict.plan))
            return Choice(found.verdict, entry, moved, before.verdict, found.solution.notes, is_good_news)

        def answer(reporter: Reporter) -> Choice | None:
            work = ready or like.updated(day)
            with self._using_desk:
                desk = self._desk = self._desk or Desk()
                least = choice(desk.replan(work, plan, Stop(requested=reporter.stop), earlier=before.verdict))
            reporter.report(least)
            reporter.report(scene_from(least.verdict, before))
            if reporter.stop.is_set() or not least.is_news:
                return None
            more = choice(replan(work, plan, CHANGE_MORE, Stop(_SECONDS_TO_CHANGE_MORE, requested=reporter.stop)))
            scores = [(one.verdict.score.left_out, one.verdict.score.cost) for one in (more, least)]
            if scores[0] >= scores[1]:
                return None
            reporter.report(scene_from(more.verdict, before))
            return more

        self._choice, self._scenes = None, {}
        self._session.said.emit("Re-planning from now…")
        self.runner.start(answer)

    @Slot()
    def _forget_desk(self) -> None:
        self._desk = None

    @Slot()
    def _outdated(self) -> None:
        """An answer that is not ready when the project changes is for another project."""
        self.runner.abandon()
        if self._pending:
            self._session.said.emit(f"Not re-planned, as the day was changed meanwhile: {self._pending}")
        self._pending = ""

    @Slot()
    def _follow_lists(self) -> None:
        """A list that is loaded during the day is news, once the last file is in."""
        project = self._document.project
        if project.now is None or not project.out_of_date:
            self._after_loading.stop()
        elif self._document.settled and not QApplication.activeModalWidget():
            self._after_loading.stop()
            self._session.wanted.emit("Day")
            self.start()

    @Slot(object)
    def _progressed(self, found: Choice | Scene) -> None:
        if isinstance(found, Choice):
            self._show_least(found)
            return
        self._scenes[found.verdict] = found
        assert self._choice
        (self._preview if self._dialog else self._accept)(self._choice)

    def _show_least(self, least: Choice) -> None:
        self._choice = least
        if not least.is_news:
            self._session.said.emit(f"{least.entry.cause}. {least.heading}")
            return
        self._pending = ""
        self._session.said.emit("")
        dialog = self._dialog = ReplanDialog(self._scope, least)
        dialog.chosen.connect(self._preview)
        dialog.accepted.connect(lambda: self._accept(dialog.choice))
        dialog.rejected.connect(lambda: self._discard(least.entry))
        dialog.finished.connect(self._closed)
        dialog.open()

    @Slot(object)
    def _show_more(self, more: Choice | None) -> None:
        if self._dialog:
            self._dialog.offer(more)

    @Slot(object)
    def _preview(self, choice: Choice) -> None:
        self._choice = choice
        self._document.preview(self._scenes.get(choice.verdict))

    @Slot()
    def _closed(self) -> None:
        self._dialog = None
        self.runner.abandon()
        self._document.preview(None)

    def _discard(self, entry: LogEntry) -> None:
        project = self._document.project
        kept = LogEntry(entry.time, f"{entry.cause}. The plan was kept as it was")
        self._document.set_log(project.with_entry(kept).log)
        self._session.said.emit(f"The plan is as it was. {entry.cause}")

    def _accept(self, choice: Choice) -> None:
        document, entry, self._pending = self._document, choice.entry, ""
        project = document.project.with_day(document.day, choice.verdict.plan)
        if project != document.project:
            document.edit("Re-plan", project.with_entry(entry), self._scenes.get(choice.verdict))
        self._session.said.emit(f"{entry.cause}. {choice.heading}")
