"""Wires the Lists workspace together, and takes files and pasted cells to the load dialog."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QWidget

from planner.files.lists.layout import NO_HEADER, Layout, is_named
from planner.files.lists.loading import Loading
from planner.files.lists.tables import AREAS, LISTS, PLACES, TRAVEL_TIMES
from planner.files.problems import InputError, refuse
from planner.files.sheets import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, Sheet, read_sheets
from ui.common import dialogs
from ui.common import widgets as w
from ui.common.background import Background
from ui.common.session import Session
from ui.common.workspace import Workspace
from ui.lists.load_dialog import LoadDialog
from ui.lists.page import ListPage
from ui.lists.rules_form import RulesForm

LIST_SUFFIXES = (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES)


class ListsWorkspace(Workspace):
    title, icon, purpose = "Lists", "table", "Load and edit flights, passengers, shifts, tasks and rules"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.notice = w.Notice()
        self.pages = {name: ListPage(session, table, self.notice) for name, table in LISTS.items()}
        self.rules = RulesForm(self.document)
        self.tabs = w.tab_widget("Lists")
        self.filter = w.line_edit("Filter rows", hint="Filter rows")
        self.reader = Background(self, (InputError,))
        self._waiting: list[Loading] = []
        self._build()
        self.reader.finished.connect(self._queue)
        self.reader.failed.connect(self._failed)
        self.tabs.currentChanged.connect(self._switched)
        self.filter.textChanged.connect(lambda text: self._on_page(lambda page: page.model.set_filter(text)))
        self.document.changed.connect(self._count)
        self.document.opened.connect(self.reader.abandon)
        self._count()

    def _build(self) -> None:
        for page in self.pages.values():
            self.tabs.addTab(page, "")
            page.pasted.connect(self._load_pasted)
            page.file_wanted.connect(self.load_files)
        self.tabs.addTab(w.scrolling(self.rules), "Rules")
        load = w.action(
            self, "Load a list…", self.load_files, "Ctrl+L", "file-upload-outline", "Load a CSV file or a workbook"
        )
        self.editing = [
            w.action(self, "Add row", self._add_row, "Ctrl+Shift+N Ins", "plus"),
            w.action(self, "Delete rows", lambda: self._on_page(ListPage.delete_rows), "Ctrl+-", "minus"),
            w.action(
                self,
                "Paste",
                lambda: self._on_page(ListPage.paste),
                "Ctrl+V",
                "content-paste",
                "Paste cells from a spreadsheet",
            ),
            w.action(self, "Copy", lambda: self._on_page(ListPage.copy), "Ctrl+C"),
            w.action(self, "Clear cells", lambda: self._on_page(ListPage.clear_cells), "Del"),
            w.action(self, "Filter…", self.filter.setFocus, "Ctrl+F"),
        ]
        self.menu = w.menu_of(self, "&Lists", [load, None, *self.editing])
        self.filter.setClearButtonEnabled(True)
        self.filter.setFixedWidth(200)
        buttons = [w.tool_button(one, text=True) for one in (load, *self.editing[:3])]
        self.tabs.setCornerWidget(w.panel(w.row(*buttons, self.filter, margin=2)))
        self.setLayout(w.column(w.panel(w.column(self.tabs, self.notice, spacing=0, grow=self.tabs))))
        self.setFocusProxy(self.tabs)

    def panels(self) -> list[QWidget]:
        return [self.tabs.tabBar(), *(page.view for page in self.pages.values())]

    def _on_page(self, does: Callable[[ListPage], None]) -> None:
        if isinstance(page := self.tabs.currentWidget(), ListPage):
            does(page)

    def _add_row(self) -> None:
        self.filter.clear()
        self._on_page(ListPage.add_row)

    @Slot()
    def _switched(self) -> None:
        self.filter.clear()
        self._on_page(lambda page: page.model.set_filter(""))
        self.filter.setEnabled(isinstance(self.tabs.currentWidget(), ListPage))
        for one in self.editing:
            one.setEnabled(self.filter.isEnabled())

    @Slot()
    def _count(self) -> None:
        self.notice.hide()
        for index, name in enumerate(LISTS):
            rows = len(getattr(self.document.day, name))
            self.tabs.setTabText(index, name.capitalize() + f"  {rows:,}" * bool(rows))

    @Slot()
    def load_files(self, paths: list[Path] | None = None) -> None:
        kinds = f"Lists ({' '.join('*' + suffix for suffix in LIST_SUFFIXES)})"
        chosen = paths or list(filter(None, [dialogs.ask_file(self, "Load a list", kinds)]))
        zone = self.document.day.rules.timezone
        if chosen:
            self.reader.start(lambda _: _guess_all(chosen, zone))

    @Slot(object)
    def _load_pasted(self, sheet: Sheet) -> None:
        guess = Loading.guessed(sheet, self.document.day.rules.timezone)
        page = self.tabs.currentWidget()
        if isinstance(page, ListPage) and len(set(guess.layout.columns) - {""}) < 2:
            guess = Loading.guessed(sheet, guess.timezone, page.table)
            if len(set(guess.layout.columns) - {""}) < 2:
                names = [column.name for column in page.table.written] + [""] * max(map(len, sheet.rows))
                guess = replace(guess, layout=Layout(NO_HEADER, tuple(names[: max(map(len, sheet.rows))])))
        self._queue([guess])

    @Slot(object)
    def _failed(self, error: Exception) -> None:
        dialogs.tell(self, "That file cannot be loaded", str(error))

    @Slot(object)
    def _queue(self, loadings: list[Loading]) -> None:
        self._waiting = loadings
        self._next()

    @Slot()
    def _next(self) -> None:
        if self._waiting:
            loading = self._waiting.pop(0)
            self.session.wanted.emit(self.title)
            self.tabs.setCurrentWidget(self.pages[loading.table.name])
            dialog = LoadDialog(
                self, self.session, replace(loading, timezone=self.document.day.rules.timezone or loading.timezone)
            )
            dialog.finished.connect(self._next, Qt.ConnectionType.QueuedConnection)


def _guess_all(paths: list[Path], zone: str | None) -> list[Loading]:
    """Flights come first, since passengers are read against them."""
    sheets = [sheet for path in paths for sheet in read_sheets(path) if any(map(any, sheet.rows))]
    lists = [
        sheet for sheet in sheets if not any(is_named(sheet.name, table) for table in (PLACES, TRAVEL_TIMES, AREAS))
    ]
    if not lists:
        raise refuse(paths[0].name, "holds no flights, passengers, shifts or tasks")
    return sorted((Loading.guessed(sheet, zone) for sheet in lists), key=lambda one: list(LISTS).index(one.table.name))
