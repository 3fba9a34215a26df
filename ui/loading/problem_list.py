"""The problems of a list being loaded, and the ways to mend them."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QObject, Qt, Signal, Slot
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame

from planner.model.wording import count
from planner.storage.problems import Problem
from ui.common import widgets as w
from ui.common.advice import IN_LOAD_DIALOG
from ui.loading.wording import problem_groups

_MOST_LINES = 500


def _sign(problem: Problem) -> str:
    if problem.fatal:
        return "✗"
    return "⚠" if problem.needs_a_look else "•"


class ProblemList(QFrame):
    # Problems that are alike: as they are chosen, to be mended with some text, or whose rows are to be left out.
    chosen = Signal(object)
    mended = Signal(object, str)
    left_out = Signal(object)

    def __init__(self, choices: Callable[[str], list[str]]) -> None:
        """`choices` gives the values that a column may take."""
        super().__init__()
        self._choices = choices
        self.groups: list[list[Problem]] = []
        self.lines = w.sentence_list("Problems")
        self.mend_with = w.combo("Mend with")
        self.mend_with.setEditable(True)
        self.mend_with.setCompleter(None)  # type: ignore[arg-type]
        self.mend_with.installEventFilter(self)
        w.narrow(self.mend_with, 14)
        self.mend = w.button("Mend", self._mend, tip="Read this in place of every cell that has the chosen problem")
        self.leave_out = w.button("Leave out these rows", lambda: self.left_out.emit(self._group()))
        mending = w.row(w.label("Mend with"), self.mend_with, self.mend, self.leave_out, w.STRETCH)
        self.setProperty("role", "panel")
        self.setLayout(w.column(self.lines, mending, margin=6))
        self.lines.currentRowChanged.connect(self._show_chosen)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Enter in the box mends, and does not load the list."""
        is_key = event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent)
        if is_key and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # type: ignore[attr-defined]
            self._mend()
            return True
        return False

    def show_problems(self, problems: Sequence[Problem], *, name_sheets: bool) -> None:
        """A line for each group of like problems."""
        self.groups = problem_groups(problems)[:_MOST_LINES]
        self.lines.clear()
        for first, *others in self.groups:
            words = first.words(IN_LOAD_DIALOG)
            words = words if name_sheets else words.removeprefix(first.source).lstrip(",: ")
            more = f" (and {len(others):,} more)" if others else ""
            self.lines.addItem(f"{_sign(first)} {words[:1].upper()}{words[1:]}{more}")
        self.lines.setCurrentRow(0)
        self._show_chosen()

    def _group(self) -> list[Problem]:
        """The chosen line's problems, if they are about rows of data."""
        row = self.lines.currentRow()
        group = self.groups[row] if 0 <= row < len(self.groups) else []
        return [
            one
            for one in group
            if one.row and (one.cell is not None or one.fatal or one.asks == "hidden") and one.asks != "columns"
        ]

    @Slot()
    def _show_chosen(self) -> None:
        group = self._group()
        self.leave_out.setEnabled(bool(group))
        self.leave_out.setText(f"Leave out {count(len({one.row for one in group}), 'row')}" if group else "Leave out")
        self._offer_mends(group if group and group[0].field and group[0].cell is not None else [])
        if group and self.lines.hasFocus():
            self.chosen.emit(group)

    def _offer_mends(self, group: list[Problem]) -> None:
        for one in (self.mend, self.mend_with):
            one.setEnabled(bool(group))
        self.mend.setText(f"Mend all {len(group):,}" if len(group) > 1 else "Mend")
        offers = [*group[0].offers, *self._choices(group[0].field)] if group else []
        w.fill(self.mend_with, [(offer, offer) for offer in dict.fromkeys(offers)], "")
        # A cancellation or a day off is never put in the planner's mouth.
        if not group or not group[0].offers or group[0].field in ("status", "hours", "absence"):
            self.mend_with.setEditText("")

    def _mend(self) -> None:
        if self.mend.isEnabled():
            self.mended.emit(self._group(), self.mend_with.currentText().strip())
