"""The open project. Every edit is an undo step that swaps one immutable value for another. Facts lie outside undo."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QObject, QTimer, Signal, Slot
from PySide6.QtGui import QUndoCommand, QUndoStack

from planner.airport.travel.network import Network
from planner.dispatch.messages import log_entry, messages
from planner.model.day import Day
from planner.model.facts import Fact
from planner.model.log import Log, LogEntry
from planner.model.plan import Plan
from planner.storage.project import Project
from planner.studies.findings import SavedAnswer
from planner.work.work import Work
from ui.common.background import Background
from ui.common.scene import Scene, scene_of

_MOST_UNDO_STEPS = 500


class _Swap(QUndoCommand):
    def __init__(self, document: "Document", text: str, after: Project) -> None:
        super().__init__(text.replace("&", "&&"))
        self._document, self.before, self._after = document, document.project, after
        self._is_new, self._is_logged = True, len(after.log) > len(self.before.log)
        self._cause = text

    def redo(self) -> None:
        if self._is_new:
            self._is_new = False
            self._document._become(self._after)
        else:
            self._document._go_back_to(self._after, f"Redone: {self._cause}", self._is_logged)

    def undo(self) -> None:
        self._document._go_back_to(self.before, f"Undone: {self._cause}", self._is_logged)


class Document(QObject):
    """The project, its undo stack, and the scene that the views draw of it."""

    # Whether it is the planner's own day, and not a rehearsal of it.
    is_real = True

    # Another project was opened; the project changed in any way; a change was a new edit, not an undo.
    opened = Signal()
    changed = Signal()
    edited = Signal()
    # `scene` is another. It follows `changed` at once for a moved bar, and a moment later otherwise.
    shown = Signal()
    # A step was undone or redone, in these words.
    went_back = Signal(str)
    # This project has new facts, and is about to be shown: whoever keeps it must do so before returning.
    recording = Signal(object)
    # An edit would have lost something that is recorded, which has been kept.
    overruled = Signal()
    # The project has a study's new answer, and is otherwise as it was.
    answered = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.project = Project()
        self.path: Path | None = None
        self.name = ""
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(_MOST_UNDO_STEPS)
        self._own = scene_of(self.project.day, None)
        self._own_for: Project | None = self.project
        self._agreed: Scene | None = None
        self._preview: Scene | None = None
        self._ready: tuple[Project, Scene] | None = None
        self._network = self._own.work.network
        self._judge = Background(self)
        self._judge.finished.connect(self._judged)
        self.shown.connect(self._note_agreement)

    @property
    def day(self) -> Day:
        return self.project.day

    @property
    def scene(self) -> Scene:
        """What the views show: the project, or for a while a plan in the making."""
        return self._preview or self._own

    @property
    def own_scene(self) -> Scene:
        """The project's scene, whatever is being previewed."""
        return self._own

    @property
    def agreed_scene(self) -> Scene:
        """The plan under the day that it was made for, where that is still known; else the project's scene."""
        agreed, plan = self._agreed, self.project.plan
        is_known = agreed is not None and plan is not None and agreed.verdict.plan.legs == plan.legs
        return agreed if agreed and is_known and self.project.out_of_date else self._own

    @Slot()
    def _note_agreement(self) -> None:
        if self.settled and not self.project.out_of_date:
            self._agreed = self._own

    @property
    def settled(self) -> bool:
        """Whether `own_scene` has caught up with the last change."""
        return self._own_for is self.project

    @property
    def previewing(self) -> bool:
        """Whether the views show something other than the project."""
        return self._preview is not None

    @property
    def is_editable(self) -> bool:
        """Whether the plan on show may be changed by hand: it is for the project's day, at its now."""
        return self.scene.work.day is self.day and self.scene.verdict.plan.past == self.project.now

    @property
    def takes_events(self) -> bool:
        """Whether the planner can say that something has happened."""
        return self.project.plan is not None and not self.previewing

    def is_at_now(self, time: float) -> bool:
        """Whether a time of the playback clock is now."""
        return int(time) == self.project.now

    def undo(self) -> None:
        self.undo_stack.undo()

    @property
    def network(self) -> Network:
        """Of the project as it is now, even while `scene` is a moment behind."""
        if not self._network.serves(self.day.airport, self.day.rules):
            self._network = Network(self.day.airport, self.day.rules)
        return self._network

    @property
    def work(self) -> Work:
        """Likewise."""
        return self._own.work.updated(self.day)

    def open(self, project: Project, name: str, path: Path | None = None, scene: Scene | None = None) -> None:
        """Put another project in place, with no undo history. Give its `scene` if that is ready."""
        self._judge.abandon()
        self.name, self.path, self._agreed = name, path, None
        self.undo_stack.clear()
        self._ready = (project, scene or scene_of(project.day, project.plan))
        self._become(project)
        self.opened.emit()

    def edit(self, text: str, project: Project, scene: Scene | None = None) -> None:
        """Make a changed project one undo step named `text`. Give its `scene` if that is ready."""
        wanted, project = project, project.after(self.project).with_answers_of(self.project)
        is_overruled = project.day is not wanted.day
        if len(project.facts) > len(self.project.facts):
            self.recording.emit(project)
        if project.day == self.day and is_overruled:
            self.changed.emit()  # so that a view which shows the edit takes it back
        elif project != self.project:
            self._ready = (project, scene) if scene and not is_overruled else None
            self.undo_stack.push(_Swap(self, text, project))
            self.edited.emit()
        if is_overruled:
            self.overruled.emit()

    def record(self, facts: Sequence[Fact]) -> Work:
        """Add facts, and return the day's work with them. The scene follows with the next change."""
        steps = (self.undo_stack.command(index) for index in range(self.undo_stack.count()))
        if not self.project.facts and any(step.before.date != self.project.date for step in steps):  # type: ignore[attr-defined]
            self.undo_stack.clear()  # going back to another day would leave these facts behind
        project, work = self.project.with_facts(facts, self._own.work)
        self.undo_stack.resetClean()
        self.recording.emit(project)
        self._judge.abandon()
        self.project, self._preview, self._network = project, None, work.network
        self.changed.emit()
        return work

    def edit_day(self, text: str, plan: Plan | None = None, **changes: Any) -> None:
        """Change fields of the day as one undo step. The plan is kept, and marked out of date."""
        day, plan = replace(self.day, **changes), plan or self.project.plan
        if day != self.day:
            self.edit(text, self.project.with_day(day, plan, out_of_date=plan is not None))

    def edit_plan(self, text: str, plan: Plan) -> None:
        """Change the plan as one undo step, and show it at once. On a day under way, any change of work is logged."""
        scene, project = scene_of(self.day, plan, self.scene), replace(self.project, plan=plan)
        if project.now is not None and (entry := log_entry(text, self._own.verdict, scene.verdict)).messages:
            project = project.with_entry(entry)
        self.edit(text, project, scene)

    def set_log(self, log: Log) -> None:
        """Tick messages, or add to the log. Having told someone is no undo step."""
        project = replace(self.project, log=log)
        self._ready = (project, self._own) if self.settled else None
        self.undo_stack.resetClean()
        self._become(project)
        self.edited.emit()

    def keep_answer(self, study: str, answer: SavedAnswer) -> None:
        """Having found something out is no undo step."""
        was_settled = self.settled
        self.project = replace(self.project, answers=self.project.answers | {study: answer})
        if was_settled:
            self._own_for = self.project
        self.undo_stack.resetClean()
        self.answered.emit()

    def move_now(self, now: int | None) -> None:
        """Move now, or with None go back to before the day. Time is no undo step."""
        if self.project.plan is not None and now != self.project.now:
            self.undo_stack.resetClean()
            self._become(self.project.with_now(now))
            self.edited.emit()

    def preview(self, scene: Scene | None) -> None:
        """Show a scene that is not the project's until the next change; None goes back."""
        if scene is not self._preview:
            self._preview = scene
            self.shown.emit()

    def _go_back_to(self, earlier: Project, cause: str, was_logged: bool) -> None:
        """Undo and redo never turn back the clock, take back a fact or what has been done, or erase the log."""
        present, project = self.project, earlier.as_of(self.project).with_answers_of(self.project)
        is_under_way = project.now is not None and present.date == project.date
        if is_under_way and present.plan and project.plan and (was_logged or project.plan.legs != present.plan.legs):
            scene = scene_of(project.day, project.plan, self._own)
            entry = LogEntry(project.now or 0, cause, (), tuple(messages(present.plan, scene.verdict)))
            project = project.with_entry(entry) if was_logged or entry.messages else project
            self._ready = (project, scene)
        self._become(project)
        if project.facts or project.answers != earlier.answers:
            # The stack knows nothing of facts or answers, and may take this step for the one that was saved.
            QTimer.singleShot(0, self, self.undo_stack.resetClean)
        self.went_back.emit(cause)

    def _become(self, project: Project) -> None:
        self.project, self._preview = project, None
        ready, self._ready = self._ready, None
        if ready and ready[0] is project:
            self._own, self._own_for, self._network = ready[1], project, ready[1].work.network
        self.changed.emit()
        if self.settled:
            self.shown.emit()
        else:
            self._catch_up()

    def _catch_up(self) -> None:
        """One judgement at a time: edits made meanwhile are judged together afterwards."""
        if not self._judge.busy and not self.settled:
            project, earlier = self.project, self._own
            self._judge.start(lambda _: (project, scene_of(project.day, project.plan, earlier)))

    @Slot(object)
    def _judged(self, result: tuple[Project, Scene]) -> None:
        if self.settled:
            return
        self._own_for, self._own = result
        self._network = self._own.work.network
        if not self.settled:
            self._catch_up()
        self.shown.emit()
