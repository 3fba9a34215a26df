"""Works out the re-plans for an event, shows them, and makes the accepted one the project's."""

from PySide6.QtCore import QObject, QTimer, Slot
from PySide6.QtWidgets import QApplication, QWidget

from planner.editing.events import Event
from planner.replanning.messages import jobs_changing_hands, log_entry
from planner.replanning.news import news_between
from planner.replanning.replan import CHANGE_LEAST, CHANGE_MORE, Appetite, replan
from planner.solvers.solver import Stop
from planner.work.work import Work
from ui.common.background import Background, Reporter
from ui.common.scene import Scene, scene_from
from ui.common.session import Session
from ui.day.replan_dialog import Choice, ReplanDialog

_MILLISECONDS_BETWEEN_LOOKS = 200


class Replanner(QObject):
    """The plan that changes least is shown at once. One that changes more follows while the planner reads it."""

    def __init__(self, scope: QWidget, session: Session) -> None:
        super().__init__(scope)
        self._scope, self._session, self._document = scope, session, session.document
        self._dialog: ReplanDialog | None = None
        self.runner = Background(self)
        self.runner.progressed.connect(self._show_least)
        self.runner.finished.connect(self._show_more)
        self._document.changed.connect(self._outdated)
        self._pending: Event | None = None
        self._after_loading = QTimer(self, interval=_MILLISECONDS_BETWEEN_LOOKS)
        self._after_loading.timeout.connect(self._follow_lists)
        session.lists_loaded.connect(self._after_loading.start)

    def start(self, event: Event | None = None) -> None:
        """Re-plan for an event, or else for whatever has changed in the day since the plan was made."""
        document = self._document
        if document.project.plan is None:
            return
        before, network = document.agreed_scene, document.network
        news = news_between(before.work.day, document.day)
        if event is None:
            event = Event(news or "Re-plan from now", document.day, document.project.plan)
        elif news:
            event = event._replace(cause=f"{event.cause}. {news}")

        def work(reporter: Reporter) -> Choice | None:
            prepared = Work(event.day, network)
            least = _choice(prepared, event, before, CHANGE_LEAST, reporter)
            reporter.report(least)
            if reporter.stop.is_set() or not least.is_news:
                return None
            more = _choice(prepared, event, before, CHANGE_MORE, reporter)
            scores = [(one.scene.verdict.score.left_out, one.scene.verdict.score.cost) for one in (more, least)]
            return more if scores[0] < scores[1] else None

        self._session.planning.runner.abandon()
        self._session.said.emit("Re-planning from now…")
        self._pending = event
        self.runner.start(work)

    @Slot()
    def _outdated(self) -> None:
        """An event is never lost in silence, if the project changes before its re-plan is ready."""
        self.runner.abandon()
        if self._pending:
            self._session.said.emit(f"Not recorded, as the day was changed meanwhile: {self._pending.cause}")
        self._pending = None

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
    def _show_least(self, least: Choice) -> None:
        self._pending = None
        if not least.is_news:
            self._accept(least)
            return
        self._session.said.emit("")
        dialog = self._dialog = ReplanDialog(self._scope, least)
        dialog.chosen.connect(self._preview)
        dialog.accepted.connect(lambda: self._accept(dialog.choice))
        dialog.finished.connect(self._closed)
        self._preview(least)
        dialog.open()

    @Slot(object)
    def _show_more(self, more: Choice | None) -> None:
        if self._dialog:
            self._dialog.offer(more)

    @Slot(object)
    def _preview(self, choice: Choice) -> None:
        self._document.preview(choice.scene)

    @Slot()
    def _closed(self) -> None:
        self._dialog = None
        self.runner.abandon()
        self._document.preview(None)

    def _accept(self, choice: Choice) -> None:
        document, scene, entry = self._document, choice.scene, choice.entry
        project = document.project.with_day(scene.work.day, scene.verdict.plan)
        if project != document.project:
            document.edit("Re-plan", project.with_entry(entry), scene)
        self._session.said.emit(f"{entry.cause}. {choice.heading}")


def _choice(work: Work, event: Event, before: Scene, appetite: Appetite, reporter: Reporter) -> Choice:
    found = replan(work, event.plan, appetite, Stop(requested=reporter.stop))
    entry = log_entry(event.cause, before.verdict, found.verdict)
    moved = len(jobs_changing_hands(before.verdict.plan, found.verdict.plan))
    return Choice(scene_from(found.verdict, before), entry, moved, before.verdict, found.solution.notes, event.is_good)
