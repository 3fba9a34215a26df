"""Shows how a list will be read, takes corrections, and loads it."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QCheckBox, QWidget

from planner.files.lists.layout import Layout, headers, match_headers
from planner.files.lists.loading import Loading, Outcome
from planner.files.lists.tables import FLIGHTS, LISTS
from planner.files.problems import InputError, Problem
from planner.model.wording import count
from ui.common import widgets as w
from ui.common.background import Background
from ui.common.dialogs import Dialog
from ui.common.session import Session
from ui.lists.picking import PickList, choices_for
from ui.lists.preview import Preview
from ui.lists.rules_form import zone_box

_MOST_LINES = 500
_ORDERS = {None: "Tell from the file", "dmy": "Day first: 14/03/2026", "mdy": "Month first: 03/14/2026"}


class LoadDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, loading: Loading) -> None:
        super().__init__(parent, f"Load {loading.sheet.source}")
        self._session, self._document = session, session.document
        self.loading, self._guess = loading, loading
        self.outcome: Outcome | None = None
        self._groups: list[list[Problem]] = []
        self.reader = Background(self, (InputError,))
        self.kind = w.combo("This is a list of", [(name.capitalize(), name) for name in LISTS])
        self.header = w.spin("Header in row", 0, max(min(len(loading.sheet.rows), 50), 1), 1)
        self.header.setSpecialValueText("None")
        self.order = w.combo("Dates", [(title, key) for key, title in _ORDERS.items()])
        self.zone = zone_box()
        self.join = w.named(
            QCheckBox("Join codeshares"),
            "Join codeshares",
            "Rows with one direction, time, gate and route are one flight",
        )
        self.model = Preview(self, loading)
        self.view = w.grid_view("Rows of the file", self.model)
        self.problems, self.changes = w.sentence_list("Problems"), w.sentence_list("Changes")
        self.mend_with = w.combo("Mend with")
        self.mend = w.button("Mend", self._mend_all, tip="Put this in every cell that has the chosen problem")
        self.leave_out = w.button("Leave out these rows", self._leave_out)
        self.summary = w.label(wrap=True)
        self.merge = w.button(
            "Merge", partial(self._apply, True), tip="Add new rows and update known ones; keep the rest"
        )
        self.replace = w.button("Replace", partial(self._apply, False), "primary")
        self.mappings: list[Any] = []
        self._build()
        self._connect()
        self._change(new_columns=True)
        self.open()

    def _build(self) -> None:
        self.view.setItemDelegate(PickList(self, self._choices))
        self.view.horizontalHeader().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("0") * 19)
        self.mend_with.setEditable(True)
        self.mend_with.setMinimumWidth(170)
        self._tabs = w.tab_widget("Problems and changes")
        mending = w.row(w.label("Mend with"), self.mend_with, self.mend, self.leave_out, w.STRETCH)
        self._tabs.addTab(w.panel(w.column(self.problems, mending, margin=6)), "Problems")
        self._tabs.addTab(self.changes, "What changes")
        settings = [
            part
            for one in (self.kind, self.header, self.order, self.zone)
            for part in (w.label(one.accessibleName()), one)
        ]
        body = w.splitter(Qt.Orientation.Vertical, (self.view, 360, 2), (self._tabs, 190, 1))
        buttons = w.row(self.summary, w.button("Cancel", self.reject), self.merge, self.replace, grow=self.summary)
        self.setLayout(w.column(w.row(*settings, self.join, w.STRETCH), body, buttons, margin=12, spacing=8, grow=body))
        self.replace.setDefault(True)
        self.fit(1180, 700)

    def _connect(self) -> None:
        self.kind.activated.connect(lambda _: self._choose_list(self.kind.currentData()))
        self.header.valueChanged.connect(self._choose_header)
        self.order.activated.connect(lambda _: self._change(date_order=self.order.currentData()))
        self.zone.activated.connect(lambda _: self._change(timezone=self.zone.currentData()))
        self.join.toggled.connect(lambda ticked: self._change(join_codeshares=ticked))
        self.model.typed.connect(
            lambda row, column, text: self._change(mends=self.loading.mends | {(row, column): text})
        )
        self.problems.currentRowChanged.connect(self._show_problem)
        self.reader.finished.connect(self._read)
        self.reader.failed.connect(self._failed)
        self.finished.connect(self.reader.abandon)

    def _choices(self, position: int) -> list[str]:
        column = self.loading.table.by_name.get("".join(self.loading.layout.columns[position : position + 1]))
        return choices_for(column, self._document.day, self._document.network) if column else []

    def _choose_list(self, name: str) -> None:
        guess = Loading.guessed(self.loading.sheet, self.loading.timezone, LISTS[name])
        self._change(new_columns=True, table=guess.table, layout=guess.layout)

    @Slot(int)
    def _choose_header(self, row: int) -> None:
        columns = match_headers(headers(self.loading.sheet, row - 1), self.loading.table)
        self._change(new_columns=True, layout=Layout(row - 1, columns))

    def _map(self, _: int) -> None:
        self._change(layout=Layout(self.loading.layout.header, tuple(box.currentData() for box in self.mappings)))

    def _change(self, *, new_columns: bool = False, **changes: Any) -> None:
        loading = self.loading = replace(self.loading, **changes)
        self.model.show(loading)
        shown = (
            loading.table.name,
            loading.layout.header + 1,
            loading.date_order,
            loading.timezone,
            loading.join_codeshares,
        )
        for field, value in zip((self.kind, self.header, self.order, self.zone, self.join), shown, strict=True):
            w.set_quietly(field, value)
        self.join.setVisible(loading.table is FLIGHTS)
        if new_columns:
            self._offer_columns()
        self.outcome = None
        self.summary.setText("Reading…")
        for one in (self.merge, self.replace):
            one.setEnabled(False)
        project, network = self._document.project, self._document.network
        self.reader.start(lambda _: loading.outcome(project, network))

    def _offer_columns(self) -> None:
        choices = [
            ("Not used", ""),
            *(
                (one.name.replace("_", " ").capitalize() + " *" * one.required, one.name)
                for one in self.loading.table.columns
            ),
        ]
        self.mappings = [w.combo(f"Read {title or 'this column'} as", choices) for title in self.model.titles]
        for position, box in enumerate(self.mappings):
            w.set_quietly(box, "".join(self.loading.layout.columns[position : position + 1]))
            box.activated.connect(self._map)
            self.view.setIndexWidget(self.model.index(0, position), box)

    @Slot(object)
    def _failed(self, error: Exception) -> None:
        self.summary.setText(str(error))

    @Slot(object)
    def _read(self, outcome: Outcome) -> None:
        self.outcome, reading, changes = outcome, outcome.reading, outcome.difference
        self.model.mark(reading.problems)
        self._list_problems(reading.problems)
        told = None if self.loading.date_order else outcome.dating.order
        self.order.setItemText(0, f"Found: {_ORDERS[told].lower()}" if told else _ORDERS[None])
        self.changes.clear()
        for word, lines in {
            "Changed": changes.changed,
            "Not in this file": changes.missing,
            "New": changes.added,
        }.items():
            self.changes.addItems([f"{word}: {line}" for line in lines[:_MOST_LINES]])
        has_old = bool(changes.changed or changes.missing or changes.same)
        self.merge.setVisible(has_old)
        self.replace.setText("Replace" if has_old else "Load")
        for one in (self.merge, self.replace):
            one.setEnabled(reading.usable and bool(reading.rows))
        words = f"{count(len(reading.rows), self.loading.table.name[:-1])}."
        if has_old:
            words += f" {len(changes.added):,} new, {len(changes.changed):,} changed,"
            words += f" {len(changes.missing):,} not in this file."
        fatal = sum(problem.fatal for problem in reading.problems)
        self.summary.setText(f"✗ {count(fatal, 'problem')} to mend before this can be loaded." if fatal else words)
        self._tabs.setCurrentIndex(int(has_old and not reading.problems))

    def _list_problems(self, problems: tuple[Problem, ...]) -> None:
        """Rows with the same problem are one line, and are mended together."""
        groups: dict[object, list[Problem]] = {}
        for problem in sorted(problems, key=lambda one: (not one.fatal, one.cell is None)):
            groups.setdefault((problem.cell, problem.value, problem.message), []).append(problem)
        self._groups = list(groups.values())[:_MOST_LINES]
        self.problems.clear()
        for first, *others in self._groups:
            more = f" (and {count(len(others), 'more row')})" * bool(others)
            self.problems.addItem(
                f"{'✗' if first.fatal else '⚠'} {str(first).removeprefix(first.source).lstrip(',: ')}{more}"
            )
        self._tabs.setTabText(0, f"Problems ({len(problems):,})" if problems else "No problems")
        self.problems.setCurrentRow(0)
        self._show_problem(self.problems.currentRow())

    def _chosen(self) -> list[Problem]:
        group = self._groups[self.problems.currentRow()] if 0 <= self.problems.currentRow() < len(self._groups) else []
        return [problem for problem in group if (problem.row or 0) > self.loading.layout.header + 1]

    @Slot(int)
    def _show_problem(self, _: int) -> None:
        group = self._chosen()
        cell = group[0].cell if group else None
        self.leave_out.setEnabled(bool(group))
        for one in (self.mend, self.mend_with):
            one.setEnabled(cell is not None)
        self.mend.setText(f"Mend all {len(group):,}" if len(group) > 1 else "Mend")
        offers = [*group[0].offers, *self._choices(cell)] if cell is not None else []
        w.fill(self.mend_with, [(offer, offer) for offer in dict.fromkeys(offers)], "")
        if group and group[0].row and cell is not None and self.problems.hasFocus():
            self.view.setCurrentIndex(self.model.index(group[0].row - 1 - self.loading.layout.header, cell))

    def _mend_all(self) -> None:
        text, mends = self.mend_with.currentText(), {}
        for problem in self._chosen():
            if problem.row and problem.cell is not None:
                now = self.loading.text(problem.row - 1, problem.cell)
                # In a cell that lists several places, only the unknown one is replaced.
                mends[problem.row - 1, problem.cell] = now.replace(problem.value, text) if problem.value else text
        self._change(mends=self.loading.mends | mends)

    def _leave_out(self) -> None:
        self._change(left_out=self.loading.left_out | {problem.row - 1 for problem in self._chosen() if problem.row})

    def _apply(self, merge: bool) -> None:
        if self.outcome is None:
            return
        if replace(self.loading, mends={}, left_out=frozenset()) != self._guess:
            self.loading.remember()
        words = self.summary.text()
        self._document.edit(f"Load {self.loading.table.name}", self.outcome.applied(merge=merge))
        self._session.said.emit(f"Loaded {words}")
        self.accept()
