"""New, open, save and recover."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal, Slot
from PySide6.QtWidgets import QWidget

from planner.dispatch.fold import with_record
from planner.importers.day_folder import Opened, ReadOptions, open_day, open_without_lists
from planner.importers.lists.list_load import Loading
from planner.importers.maps.map_file import is_map
from planner.importers.plan_file import read_plan
from planner.importers.sheets.sheet_file import WORKBOOK_SUFFIXES
from planner.model.airport import Drawing
from planner.model.sources import Answers
from planner.model.wording import count
from planner.storage.paths import in_full
from planner.storage.problems import InputError, Problem, sentences
from planner.storage.project import SUFFIX, Project, save_project
from planner.storage.ready_drawn import ready_drawn
from planner.storage.shipped import AIRPORTS, SAMPLE_DAY
from planner.studies.generated_day import MOST_PASSENGERS, USUAL_DATE, NoGates, generate_day
from ui.common import advice, dialogs
from ui.common.background import Background, Reporter
from ui.common.scene import Scene, scene_of
from ui.common.session import Session
from ui.common.widgets import spin
from ui.loading.next_day import NextDayDialog
from ui.map.pictures import usable_picture
from ui.shell.autosave import Autosave, abandoned_copies
from ui.shell.recent import Recent

_USUAL_PASSENGERS = 300
_KEPT = "What has been recorded today is kept. If it is wrong, take it back under Facts in the log."
_ASKING = ReadOptions(assumes_zone=False)
_ASKED_WHILE_LOADING = ("date", "day", "direction", "shift_code", "columns")


@dataclass(frozen=True)
class _Arrival:
    opened: Opened
    scene: Scene
    name: str
    source: Path | None
    stamp: tuple[int, int] | None
    then: Callable[[], object]


def _stamp(path: Path | None) -> tuple[int, int] | None:
    with suppress(OSError):
        return (path.stat().st_mtime_ns, path.stat().st_ino) if path else None
    return None


class Projects(QObject):
    # The project that was just opened still needs its lists: as paths, or as `Loading`s.
    files_waiting = Signal(object)
    lists_waiting = Signal(object)
    # A new project is to be made from these map files.
    map_waiting = Signal(object)

    def __init__(self, window: QWidget, session: Session) -> None:
        super().__init__(window)
        self._window, self._session, self._document = window, session, session.document
        self._stamp: tuple[int, int] | None = None
        self._opening: Path | None = None
        self._left: Project | None = None
        self.recent = Recent(self)
        self.autosave = Autosave(self._document)
        self.loader = Background(self, (InputError, NoGates))
        self.loader.finished.connect(self._arrived)
        self.loader.failed.connect(self._failed)
        self._document.overruled.connect(lambda: session.said.emit(_KEPT))
        self.autosave.failed.connect(lambda: session.said.emit("The safety copy could not be written. Save your work."))

    def may_leave(self) -> bool:
        """Whether the project may be closed. Asks first if it has unsaved changes."""
        if self._document.undo_stack.isClean():
            return True
        facts = " Without them, what has been recorded since is lost." if self._document.project.facts else ""
        answer = dialogs.ask(
            self._window,
            "Save your changes?",
            f"{self._document.name} has changes that are not saved." + facts,
            ["Save", "Don't save", "Cancel"],
        )
        return self.save() if answer == "Save" else answer == "Don't save"

    def new(self, workspace: str = "Airport") -> bool:
        """Whether a new project was started."""
        if not self.may_leave():
            return False
        self.loader.abandon()
        self._document.open(Project(), "Untitled")
        self._session.wanted.emit(workspace)
        return True

    def choose_file(self) -> None:
        kinds = f"Projects and workbooks ({' '.join('*' + suffix for suffix in (SUFFIX, *WORKBOOK_SUFFIXES))})"
        if path := dialogs.ask_file(self._window, "Open", kinds):
            self.open(path)

    def choose_folder(self) -> None:
        if path := dialogs.ask_folder(self._window, "Open a day folder"):
            self.open(path)

    def open(self, path: Path, options: ReadOptions | None = None) -> None:
        """Open a project, a day folder or a workbook in the background, or start a project from a map."""
        if is_map(path):
            if self.new():
                self.map_waiting.emit([path])
            return
        path = in_full(path)
        self._load(partial(open_day, path, options or _ASKING), path.stem, path, asks=options is None)

    def open_sample(self) -> None:
        self._load(partial(open_day, SAMPLE_DAY), "Sample day", then=self._session.plan)

    def open_ready_drawn(self, name: str) -> None:
        """Open a ready-drawn airport with a generated day, and plan it."""

        def make() -> Opened:
            return Opened(Project(generate_day(ready_drawn(name), _USUAL_PASSENGERS, 0)))

        self._load(make, name, then=self._session.plan)

    def _load(
        self,
        read: Callable[[], Opened],
        name: str,
        source: Path | None = None,
        then: Callable[[], object] = lambda: None,
        asks: bool = True,
    ) -> None:
        def work(_: Reporter) -> _Arrival:
            stamp, opened = _stamp(source), read()
            day = opened.project.day
            if isinstance(day.airport, Drawing):
                for level in day.airport.levels:
                    usable_picture(level.backdrop)
            return _Arrival(
                opened, scene_of(day, opened.project.plan, network=opened.network), name, source, stamp, then
            )

        if not asks or self.may_leave():
            self._opening, self._left = source, self._document.project
            self._session.said.emit(f"Opening {name}…")
            self.loader.start(work)

    @Slot(object)
    def _arrived(self, arrival: _Arrival) -> None:
        # Work done while the other project was loading needs its own answer.
        if self._document.project is not self._left and not self.may_leave():
            return
        source, day = arrival.source, arrival.opened.project.day
        is_project = source is not None and source.suffix.lower() == SUFFIX and source.parent != AIRPORTS
        self._stamp = arrival.stamp
        self._document.open(arrival.opened.project, arrival.name, source if is_project else None, arrival.scene)
        self._session.wanted.emit("Day" if day.passengers or day.tasks else "Airport")
        self._session.said.emit(f"Opened {arrival.name}")
        if source:
            self.recent.add(source)
        if warnings := arrival.opened.warnings:
            title = f"Opened, with {count(len(sentences(warnings)), 'thing')} to check"
            dialogs.tell(self._window, title, advice.told(warnings))
        arrival.then()

    @Slot(object)
    def _failed(self, error: Exception) -> None:
        self._session.said.emit("Nothing was opened")
        problems, path = getattr(error, "problems", ()), self._opening
        unsure = next((one for one in problems if one.asks == "date_order"), None)
        if path and unsure:
            self._ask_date_order(path, unsure)
        elif path and any(one.asks in _ASKED_WHILE_LOADING for one in problems):
            self._open_list_by_list(path)
        else:
            dialogs.tell(self._window, "That cannot be opened", advice.failure(error))

    def _ask_date_order(self, path: Path, unsure: Problem) -> None:
        words = f"{unsure.source} has the date “{unsure.value}”, which can be read two ways."
        answer = dialogs.ask(self._window, "Day or month first?", words, ["Day first", "Month first", "Cancel"])
        if answer != "Cancel":
            self.open(path, replace(_ASKING, answers=Answers(date_order="dmy" if answer == "Day first" else "mdy")))

    def _open_list_by_list(self, path: Path) -> None:
        """Where the lists leave a question open, each goes through the load dialog, which asks it."""
        files: list[Path] = []

        def read() -> Opened:
            opened, files[:] = open_without_lists(path)
            return opened

        self._load(read, path.stem, then=lambda: self.files_waiting.emit(files), asks=False)

    def next_day(self) -> None:
        """Ask for the next day's date and files."""
        NextDayDialog(self._window, self._document, self._start_day)

    def _start_day(self, project: Project, loadings: list[Loading]) -> bool:
        """A project of its own, so that saving never overwrites the day before."""
        if not self.may_leave():
            return False
        name = re.sub(r"[\s_-]*\d{4}-\d\d-\d\d$", "", self._document.name)
        self._document.open(project, f"{name} {project.date}".strip())
        self._document.undo_stack.resetClean()
        self._session.wanted.emit("Lists")
        QTimer.singleShot(0, self, lambda: self.lists_waiting.emit(loadings))
        return True

    def save(self) -> bool:
        """Whether the project was saved. One with no file yet asks for a path."""
        path = self._document.path
        if path is None:
            return self.save_as()
        if _stamp(path) not in (self._stamp, None):
            words = f"{path.name} has been saved from another window. Saving over it would lose that work."
            answer = dialogs.ask(self._window, "The file has changed", words, ["Save as…", "Cancel"])
            return answer != "Cancel" and self.save_as()
        return self._write(path)

    def save_as(self) -> bool:
        path = dialogs.ask_save(self._window, "Save project", f"{self._document.name}{SUFFIX}")
        return path is not None and self._write(in_full(path))

    def _write(self, path: Path) -> bool:
        try:
            save_project(path, self._document.project)
        except OSError as error:
            dialogs.tell_failure(
                self._window, "Not saved. Your work is still open, and Save as can put it elsewhere.", error
            )
            return False
        self._document.path, self._document.name, self._stamp = path, path.stem, _stamp(path)
        self._document.undo_stack.setClean()
        self.autosave.discard()
        self.recent.add(path)
        self._session.said.emit(f"Saved {path}")
        return True

    def offer_recovery(self) -> bool:
        """Whether some work is being recovered."""
        for saved, copy in abandoned_copies():
            words = f"Gateside closed with unsaved work from {datetime.fromtimestamp(saved):%d %B, %H:%M}."
            answer = dialogs.ask(
                self._window, "Recover unsaved work?", words, ["Recover", "Discard it", "Ask me next time"]
            )
            if answer == "Recover":
                self._load(partial(open_day, copy, _ASKING), "Recovered work", then=partial(self._recovered, copy))
                return True
            if answer == "Discard it":
                with suppress(OSError):  # it is then offered again
                    copy.unlink()
        return False

    def _recovered(self, copy: Path) -> None:
        self._document.undo_stack.resetClean()
        self.autosave.adopt(copy)

    def load_plan(self) -> None:
        if path := dialogs.ask_file(self._window, "Load a plan", "Plans (*.csv *.xlsx)"):
            try:
                project = self._document.project
                plan = read_plan(path, project.day)[0]
                if project.plan and project.now is not None and (plan.past or 0) < project.now:
                    plan = with_record(plan, project.plan)
                self._document.edit("Load plan", project.with_day(project.day, plan))
                self._session.wanted.emit("Day")
            except InputError as error:
                dialogs.tell(self._window, "That plan cannot be read", advice.failure(error))

    def generate(self) -> None:
        passengers, seed = spin("Passengers", 1, MOST_PASSENGERS, _USUAL_PASSENGERS), spin("Variation", 0, 999_999, 0)

        def make() -> None:
            day = self._document.day
            made = generate_day(day.airport, passengers.value(), seed.value(), day.date or USUAL_DATE, day.rules)
            self._document.edit("Generate a day", Project(made, assumptions=self._document.project.assumptions))
            self._session.wanted.emit("Day")

        intro = "Makes flights, passengers and shifts in place of the present lists. Undo brings those back."
        dialogs.Form(self._window, "Generate a day", [passengers, seed], make, "Generate", intro)
