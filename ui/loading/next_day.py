"""Asks where the next day's lists come from."""

from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from pathlib import Path

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from planner.importers.lists.list_load import LOADING_ORDER, Loading
from planner.importers.lists.next_day import Supply, emptied, supplies_for
from planner.importers.tables.columns import LISTS, SHIFTS, TASKS, Table
from planner.storage.paths import in_full
from planner.storage.project import Project
from ui.common import dialogs
from ui.common import widgets as w
from ui.common.background import Background
from ui.common.date_box import DateBox
from ui.common.document import Document
from ui.loading.queue import LIST_FILES

_DAYS_OFFERED = 7


class NextDayDialog(dialogs.Dialog):
    def __init__(self, parent: QWidget, document: Document, start: Callable[[Project, list[Loading]], bool]) -> None:
        """`start` opens the new day and loads its lists, and says whether it did."""
        super().__init__(parent, "Next day")
        self._document, self._start = document, start
        self._day: date | None = None
        self._chosen: dict[Table, list[Path]] = {}
        self.supplies: list[Supply] = []
        self.date, self.error = DateBox(), w.label(role="bad", wrap=True)
        self.lines = {table: w.label(wrap=True) for table in LISTS.values()}
        self.choosers = {table: w.button("Choose a file…", partial(self._choose, table)) for table in LISTS.values()}
        self.repeats = {
            table: w.named(QCheckBox("Same as this day"), f"Repeat the {table.name}") for table in (SHIFTS, TASKS)
        }
        self.go = w.button("Start this day", self._go, "primary")
        self._reader = Background(self)
        self._build()
        self.date.picked.connect(self._look)
        self.date.refused.connect(self.error.setText)
        self._reader.finished.connect(self._found)
        self.finished.connect(self._reader.abandon)
        own = document.project.date
        following = [own + timedelta(days) for days in range(1, _DAYS_OFFERED + 1)] if own else []
        self.date.offer(dict.fromkeys(following, 0), following[0] if following else None, offers_all=False)
        self._look(following[0] if following else None)
        self.open()

    def _build(self) -> None:
        grid = QGridLayout()
        grid.setColumnStretch(1, 1)
        grid.setHorizontalSpacing(12)
        grid.addWidget(w.label("Date", "heading"), 0, 0)
        grid.addLayout(w.row(self.date, w.STRETCH), 0, 1)
        for row, table in enumerate(LISTS.values(), 1):
            self.choosers[table].setAccessibleName(f"Choose a file of {table.name}")
            grid.addWidget(w.label(table.name.capitalize(), "heading"), row, 0)
            grid.addWidget(self.lines[table], row, 1)
            grid.addWidget(self.choosers[table], row, 3)
            if table in self.repeats:
                self.repeats[table].hide()
                grid.addWidget(self.repeats[table], row, 2)
        intro = "The airport, the rules and the way your files are read stay. The new day is a project of its own."
        buttons = w.row(w.STRETCH, w.button("Cancel", self.reject), self.go)
        self.setLayout(
            w.column(w.label(intro, "muted", wrap=True), grid, self.error, w.STRETCH, buttons, margin=16, spacing=12)
        )
        self.go.setDefault(True)
        self.fit(780, 320)

    def _choose(self, table: Table) -> None:
        if paths := dialogs.ask_files(self, f"Choose the {table.name}", LIST_FILES):
            self._chosen[table] = list(map(in_full, paths))
            self._look(self._day)

    @Slot(object)
    def _look(self, day: date | None) -> None:
        self._day = day
        self.go.setEnabled(False)
        self.error.setText("" if day else "Choose the date.")
        if day:
            for line in self.lines.values():
                line.setText("Looking…")
            project, network, chosen = self._document.project, self._document.network, dict(self._chosen)
            self._reader.start(lambda _: supplies_for(project, network, day, chosen))

    @Slot(object)
    def _found(self, supplies: list[Supply]) -> None:
        self.supplies = supplies
        for supply in supplies:
            line, had_rows = self.lines[supply.table], bool(getattr(self._document.day, supply.table.name))
            line.setText(f"✓ From {supply.words}" if supply.loading else f"{'✗ ' if had_rows else ''}{supply.words}")
            w.set_role(line, "good" if supply.loading else "bad" if had_rows else "muted")
            if supply.table in self.repeats:
                self.repeats[supply.table].setVisible(had_rows and not supply.loading)
        self.go.setEnabled(True)

    def _go(self) -> None:
        assert self._day
        loadings = {supply.table: supply.loading for supply in self.supplies if supply.loading}
        repeated = [table for table, box in self.repeats.items() if box.isChecked() and table not in loadings]
        project = emptied(self._document.project, self._day, repeated)
        if self._start(project, [loadings[table] for table in LOADING_ORDER if table in loadings]):
            self.accept()
