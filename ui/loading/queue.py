"""Takes files to the load dialog, one list after another."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal, Slot
from PySide6.QtWidgets import QWidget

from planner.importers.lists.list_load import Loading, LoadOutcome, loadings_from
from planner.importers.sheets.sheet_file import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from planner.importers.tables.columns import PASSENGERS
from planner.importers.tables.row import AS_SAID
from planner.model.wording import count, listing
from planner.storage.paths import in_full, is_folder
from planner.storage.problems import InputError, Problem
from ui.common import advice, dialogs
from ui.common.background import Background
from ui.common.session import Session
from ui.loading.dialog import LoadDialog

LIST_FILES = f"Lists ({' '.join('*' + suffix for suffix in (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES, '.eml', '.msg'))})"


class LoadQueue(QObject):
    # The name of the list whose turn has come; and what to know about lists that were loaded with no dialog.
    reached = Signal(str)
    noticed = Signal(str)

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self._parent, self._session, self._document = parent, session, session.document
        self._waiting: list[Loading] = []
        self._loaded: list[str] = []
        self._problems: list[Problem] = []
        self._messages: list[Path] = []
        self._opener, self._reader = Background(self, (InputError,)), Background(self, (InputError,))
        self._opener.finished.connect(self.load)
        self._reader.finished.connect(self._read)
        for runner in (self._opener, self._reader):
            runner.failed.connect(self._failed)
        self._document.opened.connect(self._drop_all)

    def choose_files(self) -> None:
        """Ask for files, and load them."""
        self.load_files(dialogs.ask_files(self._parent, "Load lists", LIST_FILES))

    @Slot(object)
    def load_files(self, paths: Sequence[Path]) -> None:
        """Read the files in the background, and then offer each list that they hold. Airline messages come last."""
        from planner.importers.messages.mail import holds_messages  # the e-mail package is slow to load

        project, network = self._document.project, self._document.network
        self._messages = [path for path in paths if is_folder(path) or holds_messages(path)]
        paths = [path for path in paths if path not in self._messages]
        if not paths:
            self._sum_up()
        else:
            self._session.said.emit(f"Reading {listing([path.name for path in paths])}…")
            self._opener.start(lambda _: loadings_from(list(map(in_full, paths)), project, network))

    @Slot(object)
    def load(self, loadings: Sequence[Loading]) -> None:
        """Offer lists in turn. A routine one that needs no answer is loaded without a dialog."""
        self._session.said.emit("")
        self._waiting, self._loaded, self._problems = list(loadings), [], []
        self._next()

    @Slot()
    def _drop_all(self) -> None:
        self._waiting, self._messages = [], []
        for runner in (self._opener, self._reader):
            runner.abandon()

    @Slot(object)
    def _failed(self, error: Exception) -> None:
        self._messages = []
        self._session.said.emit("Nothing was loaded")
        dialogs.tell(self._parent, "That file cannot be loaded", advice.failure(error))

    @Slot()
    def _next(self) -> None:
        if not self._waiting:
            self._sum_up()
            return
        project, network = self._document.project, self._document.network
        loading = self._waiting.pop(0)
        loading = replace(loading, timezone=project.day.rules.timezone or loading.timezone)
        self.reached.emit(loading.table.name)
        if loading.is_routine:
            self._reader.start(lambda _: (loading, project, loading.outcome(project, network)))
        else:
            self._ask(loading)

    def _ask(self, loading: Loading) -> None:
        dialog = LoadDialog(self._parent, self._session, loading)
        dialog.finished.connect(self._next, Qt.ConnectionType.QueuedConnection)

    @Slot(object)
    def _read(self, result: tuple[Loading, object, LoadOutcome]) -> None:
        loading, project, outcome = result
        if not outcome.can_load or outcome.replaced is None or project is not self._document.project:
            self._ask(loading)
            return
        self._document.edit(f"Load {loading.table.name}", outcome.replaced)
        self._loaded.append(count(len(outcome.rows), loading.table.name[:-1]))
        self._problems += [one for one in outcome.problems if one.needs_a_look and not one.message.endswith(AS_SAID)]
        self._next()

    def _sum_up(self) -> None:
        if self._loaded:
            self._session.said.emit(f"Loaded {listing(self._loaded)}")
            self._session.lists_loaded.emit()
        if self._problems:
            self.noticed.emit(advice.told(self._problems))
        if self._messages:
            self.read_messages(paths=self._messages)
        self._loaded, self._problems, self._messages = [], [], []

    def read_messages(self, text: str = "", paths: Sequence[Path] = ()) -> None:
        """Offer what some airline messages would do, or ask for some."""
        from ui.loading.messages import MessagesDialog

        if self._document.project.now is None:
            self.reached.emit(PASSENGERS.name)
        MessagesDialog(self._parent.window(), self._session, text, paths)
