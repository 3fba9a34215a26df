"""Wires the Lists workspace together."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Slot
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from planner.importers.tables.columns import LISTS
from ui.common import dialogs
from ui.common import widgets as w
from ui.common.session import Session
from ui.common.workspace import Workspace
from ui.lists.page import ListPage
from ui.lists.rules_form import RulesForm
from ui.loading.queue import LoadQueue


class ListsWorkspace(Workspace):
    title, icon, purpose = "Lists", "table", "Load and edit flights, passengers, shifts, tasks and rules"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.notice = w.Notice()
        self.pages = {name: ListPage(session, table, self.notice) for name, table in LISTS.items()}
        self.rules = RulesForm(self.document)
        self.tabs = w.tab_widget("Lists")
        self.filter = w.line_edit("Filter rows", hint="Filter rows")
        self.queue = LoadQueue(self, session)
        self._build()
        self.queue.reached.connect(self._show_list)
        self.queue.noticed.connect(lambda words: dialogs.tell(self, "Loaded, with some things to check", words))
        self.tabs.currentChanged.connect(self._switched)
        self.filter.textChanged.connect(lambda text: self._on_page(lambda page: page.model.set_filter(text)))
        self.document.changed.connect(self._count)
        self.document.opened.connect(self.notice.hide)
        self._count()

    def _build(self) -> None:
        for page in self.pages.values():
            self.tabs.addTab(page, "")
            page.pasted.connect(lambda loading: self.queue.load([loading]))
            page.messages_pasted.connect(self.queue.read_messages)
            page.file_wanted.connect(self.queue.choose_files)
        self.tabs.addTab(w.scrolling(self.rules), "Rules")
        tip = "Load flights, passengers, shifts or tasks from CSV files or workbooks"
        self.load = w.action(self, "Load lists…", self._choose_files, "Ctrl+L", "load-file", tip)
        tip = "Take requests from PAL, CAL and PSM messages: paste them, or choose files or e-mails"
        self.messages = w.action(self, "Airline messages…", self._read_messages, "Ctrl+M", "envelope", tip)

        def on_page(text: str, does: Callable[[ListPage], None], *more: str) -> QAction:
            return w.action(self, text, partial(self._on_page, does), *more)

        self.editing = [
            w.action(self, "Add row", self._add_row, "Ctrl+Shift+N Ins", "plus"),
            on_page("Delete rows", ListPage.delete_rows, "Ctrl+-", "minus"),
            on_page("Paste", ListPage.paste, "Ctrl+V", "paste", "Paste cells from a spreadsheet"),
            on_page("Copy", ListPage.copy, "Ctrl+C"),
            on_page("Cut", ListPage.cut, "Ctrl+X"),
            on_page("Fill down", ListPage.fill_down, "Ctrl+D"),
            on_page("Clear cells", ListPage.clear_cells, "Del"),
            w.action(self, "Filter…", self.filter.setFocus, "Ctrl+F"),
        ]
        self.menu = w.menu_of(self, "&Lists", [self.load, self.messages, None, *self.editing])
        self.filter.setClearButtonEnabled(True)
        self.filter.setFixedWidth(200)
        buttons = [w.tool_button(one, text=True) for one in (self.load, self.messages, *self.editing[:3])]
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
        self.notice.hide()
        self.filter.clear()
        self._on_page(lambda page: page.model.set_filter(""))
        self.filter.setEnabled(isinstance(self.tabs.currentWidget(), ListPage))
        for one in self.editing:
            one.setEnabled(self.filter.isEnabled())

    @Slot()
    def _count(self) -> None:
        for index, name in enumerate(LISTS):
            rows = len(getattr(self.document.day, name))
            self.tabs.setTabText(index, f"{name.capitalize()}  {rows:,}" if rows else name.capitalize())

    def _read_messages(self) -> None:
        if not self.document.name:
            self.session.wanted.emit(self.title)
        self.queue.read_messages()

    def _choose_files(self) -> None:
        self.session.wanted.emit(self.title)
        self.queue.choose_files()

    @Slot(str)
    def _show_list(self, name: str) -> None:
        self.session.wanted.emit(self.title)
        self.tabs.setCurrentWidget(self.pages[name])
