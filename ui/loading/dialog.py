"""Shows how a list will be read, takes corrections, and loads it."""

from dataclasses import replace
from datetime import date
from functools import partial

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QAbstractItemView, QWidget

from planner.importers.lists import corrections
from planner.importers.lists.list_load import Loading, LoadOutcome, When, guessed_part
from planner.importers.lists.parts import Part
from planner.importers.tables.columns import LISTS
from planner.importers.tables.fit import Known
from planner.model.wording import count
from planner.storage.problems import InputError, Problem
from ui.common import advice
from ui.common import widgets as w
from ui.common.background import Background
from ui.common.dialogs import Dialog
from ui.common.picking import choices_for
from ui.common.session import Session
from ui.loading import wording
from ui.loading.preview import Preview, ReadRows
from ui.loading.problem_list import ProblemList
from ui.loading.settings import ORDERS, Settings
from ui.loading.sheet_view import SheetView

# These hold for every sheet of a list, as they come from one system.
_FOR_ALL_SHEETS = ("date_order", "hours", "join_codeshares", "local_times", "leave_out_hidden")


class LoadDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, loading: Loading) -> None:
        super().__init__(parent, wording.title(loading))
        self._session, self._document = session, session.document
        self.loading, self._guess = loading, loading
        self.outcome: LoadOutcome | None = None
        self._known = Known.of(self._document.network, self._document.day.rules)
        self._at = next((at for at, part in enumerate(loading.parts) if part.used), 0)
        self._asked: set[str] = set()
        self._shown_when: When | None = None
        self.reader = Background(self, (InputError,))
        self.settings = Settings(self._document.network)
        self.model, self.read_rows = Preview(self, self.part), ReadRows(self)
        self.view = SheetView(self.model, lambda at: self._choices("".join(self.part.layout.columns[at : at + 1])))
        self.problems, self.changes = ProblemList(self._choices), w.sentence_list("What changes")
        self.summary = w.label(wrap=True)
        tip = "Add new rows and update known ones; keep the rest, and any column that this file lacks"
        self.merge = w.button("Merge", partial(self._apply, merge=True), tip=tip)
        self.replace = w.button(
            "Replace", partial(self._apply, merge=False), tip="Make the list just what this file has"
        )
        self._build()
        self._connect()
        self._change(loading, new_columns=True)
        self.open()

    @property
    def part(self) -> Part:
        """The sheet in view."""
        return self.loading.parts[self._at]

    def _build(self) -> None:
        self._tabs, self._result = w.tab_widget("Problems and changes"), w.tab_widget("As read")
        self._tabs.addTab(self.problems, "Problems")
        self._tabs.addTab(self.changes, "What changes")
        self._read_view = w.grid_view("Rows as read", self.read_rows)
        self._read_view.verticalHeader().hide()
        self._read_view.horizontalHeader().setResizeContentsPrecision(30)
        self._result.addTab(self._read_view, "As read")
        below = w.splitter(Qt.Orientation.Horizontal, (self._tabs, 620, 1), (self._result, 560, 1))
        body = w.splitter(Qt.Orientation.Vertical, (self.view, 270, 1), (below, 250, 1))
        buttons = w.row(self.summary, w.button("Cancel", self.reject), self.replace, self.merge, grow=self.summary)
        self.setLayout(w.column(self.settings, body, buttons, margin=12, spacing=8, grow=body))
        self.merge.hide()
        self.fit(1240, 760)

    def _connect(self) -> None:
        settings = self.settings
        settings.kind.activated.connect(lambda _: self._choose_list(settings.kind.currentData()))
        settings.date.picked.connect(self._choose_date)
        settings.date.refused.connect(self.summary.setText)
        settings.sheet.activated.connect(self._show_sheet)
        settings.used.toggled.connect(lambda used: self._change_part(replace(self.part, used=used)))
        settings.shape.activated.connect(
            lambda _: self._reshape(corrections.with_shape(self.part, self._known, settings.shape.currentData()))
        )
        settings.header.valueChanged.connect(self._choose_header)
        settings.header_rows.activated.connect(self._choose_header)
        settings.zone.activated.connect(
            lambda _: self._change(replace(self.loading, timezone=settings.zone.currentData()))
        )
        settings.default_gate.activated.connect(
            lambda _: self._change(replace(self.loading, default_gate=settings.default_gate.currentData()))
        )
        settings.answered.connect(self._answer)
        self.view.mapped.connect(lambda: self._change_part(corrections.with_columns(self.part, self.view.columns())))
        self.model.typed.connect(
            lambda row, at, text: self._change_part(replace(self.part, mends=self.part.mends | {(row, at): text}))
        )
        self.problems.chosen.connect(self._go_to)
        self.problems.mended.connect(self._mend)
        self.problems.left_out.connect(self._leave_out)
        self.reader.finished.connect(self._read)
        self.reader.failed.connect(self._failed)
        self.finished.connect(self.reader.abandon)

    def _choices(self, name: str) -> list[str]:
        column = self.loading.table.by_name.get(name)
        return choices_for(self.loading.table, column, self._document.day, self._document.network) if column else []

    def _choose_list(self, name: str) -> None:
        guesses = (
            guessed_part(part.sheet, self._document.project, self._known, LISTS[name]) for part in self.loading.parts
        )
        parts = tuple(replace(guess, used=part.used) for guess, part in zip(guesses, self.loading.parts, strict=True))
        self._change(replace(self.loading, parts=parts), new_columns=True)

    @Slot(object)
    def _choose_date(self, day: date | None) -> None:
        shown = self._shown_when.date if self._shown_when else None
        self._change(replace(self.loading, when=When(day or shown, all_dates=day is None)))

    @Slot()
    def _choose_header(self) -> None:
        header, depth = self.settings.header.value() - 1, self.settings.header_rows.currentData()
        self._reshape(corrections.with_header(self.part, self._known, header, depth))

    def _reshape(self, part: Part) -> None:
        self._change(self.loading.with_part(self._at, part), new_columns=True)

    @Slot(str, object)
    def _answer(self, name: str, value: object) -> None:
        if name in _FOR_ALL_SHEETS:
            self._change(
                replace(self.loading, parts=tuple(part.answered(**{name: value}) for part in self.loading.parts))
            )
        elif name != "encoding":
            self._change_part(self.part.answered(**{name: value}))
        else:
            try:
                self._reshape(corrections.with_encoding(self.part, str(value) if value else None))
            except InputError as error:
                self._show_settings()
                self.summary.setText(advice.failure(error))

    @Slot(int)
    def _show_sheet(self, at: int) -> None:
        self._at = at
        self._show_part(new_columns=True)
        self._mark()

    def _part_of(self, problems: list[Problem]) -> int:
        return next(
            (at for at, part in enumerate(self.loading.parts) if part.sheet.source == problems[0].source), self._at
        )

    @Slot(object)
    def _go_to(self, problems: list[Problem]) -> None:
        if self._part_of(problems) != self._at:
            self._show_sheet(self._part_of(problems))
        self.view.setCurrentIndex(self.model.index_of((problems[0].row or 1) - 1, problems[0].cell or 0))

    @Slot(object, str)
    def _mend(self, problems: list[Problem], text: str) -> None:
        at = self._part_of(problems)
        part = corrections.mended(self.loading.parts[at], problems, text)
        parts = self.loading.with_part(at, part).parts
        self._change(
            replace(
                self.loading,
                parts=tuple(one.answered(meanings=one.answers.meanings | part.answers.meanings) for one in parts),
            )
        )

    @Slot(object)
    def _leave_out(self, problems: list[Problem]) -> None:
        part = self.loading.parts[at := self._part_of(problems)]
        rows = {problem.row - 1 for problem in problems if (problem.row or 0) > part.layout.first_row and problem.row}
        self._change(self.loading.with_part(at, replace(part, left_out=part.left_out | rows)))

    def _change_part(self, part: Part) -> None:
        self._change(self.loading.with_part(self._at, part))

    def _change(self, loading: Loading, *, new_columns: bool = False) -> None:
        self.loading, self.outcome = loading, None
        self._show_part(new_columns=new_columns)
        self.summary.setText("Reading…")
        for one in (self.merge, self.replace):
            one.setEnabled(False)
        project, network = self._document.project, self._document.network
        self.reader.start(lambda _: loading.outcome(project, network))

    def _show_part(self, *, new_columns: bool) -> None:
        self.model.show(self.part)
        if new_columns:
            self.view.offer_columns(self.loading.table)
        self._show_settings()

    def _show_settings(self) -> None:
        self.settings.show_loading(self.loading, self._at, self._document.day.rules.default_gates, self._asked)

    @Slot(object)
    def _failed(self, error: Exception) -> None:
        self.summary.setText(advice.failure(error))

    @Slot(object)
    def _read(self, outcome: LoadOutcome) -> None:
        self.outcome, when, problems = outcome, outcome.when, outcome.problems
        self._asked = {problem.asks for problem in problems}
        self._show_settings()
        self.settings.date.order = outcome.order
        self.settings.date.offer(outcome.dates, when.date, all_dates=when.is_all_by_choice)
        self.settings.origin.setText(wording.date_origin(outcome))
        told = None if self.part.answers.date_order else outcome.order
        self.settings.order.setItemText(0, f"{ORDERS[told]} (found)" if told else ORDERS[None])
        self.problems.show_problems(problems, name_sheets=len(self.loading.parts) > 1)
        self._tabs.setTabText(0, wording.problems_title(self.problems.groups))
        self._show_rows(outcome)
        self._offer_buttons(outcome)
        self._mark(scroll=when != self._shown_when)
        if outcome.needs_date and self._shown_when is None:
            self.settings.date.setFocus()
        self._shown_when = when

    def _show_rows(self, outcome: LoadOutcome) -> None:
        rows = outcome.rows if not outcome.needs_date else ()
        self.read_rows.show(self.loading.table, rows, outcome.before.day.clock, str(outcome.when.date))
        self._read_view.horizontalHeader().setMaximumSectionSize(self.fontMetrics().horizontalAdvance("0") * 19)
        self._read_view.resizeColumnsToContents()
        self._result.setTabText(0, f"As read: {count(len(rows), self.loading.table.name[:-1])}")
        self.changes.clear()
        self.changes.addItems(wording.change_lines(outcome))

    def _offer_buttons(self, outcome: LoadOutcome) -> None:
        """Enter never drops rows, unless the list is another day's."""
        has_old = bool(getattr(outcome.before.day, self.loading.table.name))
        usual = self.merge if has_old and not outcome.supersedes else self.replace
        self.merge.setVisible(has_old)
        self._tabs.setTabVisible(1, has_old)
        self.replace.setText("Replace" if has_old else "Load")
        for one in (self.merge, self.replace):
            one.setEnabled(outcome.can_load)
            one.setDefault(one is usual)
            w.set_role(one, "primary" if one is usual else "")
        self.summary.setText(wording.summary(outcome, self.loading.table))
        needs_a_look = not outcome.can_load or any(problem.needs_a_look for problem in outcome.problems)
        self._tabs.setCurrentWidget(self.changes if has_old and not needs_a_look else self.problems)

    def _mark(self, *, scroll: bool = True) -> None:
        if self.outcome is None:
            return
        kept = self.outcome.kept(self.part.sheet.source)
        self.model.mark(self.outcome.problems, kept)
        if scroll and kept and kept[0]:
            self.view.scrollTo(self.model.index_of(min(kept[0]), 0), QAbstractItemView.ScrollHint.PositionAtTop)
            if self.part.layout.shape == "dates_across":
                self.view.show_days(kept[1])

    def _apply(self, *, merge: bool) -> None:
        outcome = self.outcome
        if outcome is None or (project := outcome.merged if merge else outcome.replaced) is None:
            return
        self.loading.remember(self._guess)
        self._document.edit(f"Load {self.loading.table.name}", project)
        self._session.said.emit(wording.loaded(outcome, self.loading.table, merge=merge))
        self.accept()
        self._session.lists_loaded.emit()
