"""One of the four lists as a table model, sorted and filtered, whose edits are undo steps."""

from collections.abc import Mapping
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal, Slot
from PySide6.QtGui import QColor

from planner.importers.lists.cell_edits import new_row, with_cells
from planner.importers.lists.cell_texts import cell_of, cells_of
from planner.importers.tables.columns import SHIFTS, Table
from planner.model.lists import Shift
from planner.model.names import natural_order
from planner.model.wording import count
from planner.storage.problems import InputError
from planner.work.jobs import lands
from planner.work.work import Work
from ui.common import advice, theme
from ui.common.document import Document
from ui.common.widgets import tip_text

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_MOST_SAID = 3


class ListModel(QAbstractTableModel):
    """The last column is not the list's own: it says why a row cannot be planned. The last row is blank, to type in."""

    # Why typed text was refused, with its cells; warnings about text that was taken, with its cells.
    refused_cells = Signal(str, object)
    took_cells = Signal(str, object)
    judged = Signal()

    def __init__(self, document: Document, table: Table) -> None:
        super().__init__(document)
        self._document, self.table = document, table
        self.columns = table.written
        self.rows: tuple[Any, ...] = ()
        # The positions in the list of the rows shown, in the order shown.
        self.shown: list[int] = []
        # The text of the last edit of one cell, if it was refused.
        self.refused: str | None = None
        self._sort: tuple[int, bool] = (-1, False)
        self._filter = ""
        self._faults: dict[object, str] = {}
        # How many rows cannot be planned.
        self.faulty = 0
        # Times on the day's own date are shown without it.
        self._date = document.project.date
        document.changed.connect(self._follow)
        document.shown.connect(self._find_faults)

    def rowCount(self, parent: Index | None = None) -> int:
        """With the blank row."""
        return len(self.shown) + 1

    def columnCount(self, parent: Index | None = None) -> int:
        """With the Problem column."""
        return len(self.columns) + 1

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        """Rows keep their numbers in the list, however they are sorted."""
        if role != Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return self.shown[section] + 1 if section < len(self.shown) else "+"
        return self.columns[section].title if section < len(self.columns) else f"Problem ({self.faulty:,})"

    def flags(self, index: Index) -> Qt.ItemFlag:
        """All but the Problem column can be typed in."""
        usual = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return usual | Qt.ItemFlag.ItemIsEditable if index.column() < len(self.columns) else usual

    def text(self, row: Any, column: int) -> str:
        """A cell of one of the list's rows."""
        if column == len(self.columns):
            return self._faults.get(row if isinstance(row, Shift) else getattr(row, "id", None), "")
        return cell_of(row, self.columns[column], self._document.day.clock)

    def text_at(self, shown_row: int, column: int) -> str:
        """A cell by where it is shown."""
        return self.text(self.rows[self.shown[shown_row]], column) if 0 <= shown_row < len(self.shown) else ""

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        """Text, colour and tooltip. An editor gets the full text."""
        if role == Role.EditRole:
            return self.text_at(index.row(), index.column())
        if role not in (Role.DisplayRole, Role.ToolTipRole, Role.ForegroundRole) or index.row() >= len(self.shown):
            return None
        text, tint, tip = self._looks(self.rows[self.shown[index.row()]], index.column())
        if role == Role.ForegroundRole:
            return QColor(getattr(theme.current(), tint)) if tint else None
        return text if role == Role.DisplayRole else tip_text(tip or (text if len(text) > 20 else ""))

    def _looks(self, row: Any, column: int) -> tuple[str, str, str]:
        """A cell's text as shown, the name of its colour, and its tooltip."""
        text = self.text(row, column)
        if column == len(self.columns):
            return text, "muted" if text.startswith("Not travelling") else "bad", ""
        if text and self.columns[column].name in dict(getattr(row, "unread", ())):
            return f"⚠ {text}", "bad", "This could not be read"
        if self.columns[column].name == "worker" and (fault := self._document.day.rules.overwork(row)):
            return f"⚠ {text}", "warn", f"This shift is {fault}"
        if self.columns[column].holds == "place":
            return self._looks_of_place(row, self.columns[column].name, text)
        if self.columns[column].holds == "time":
            return text.removeprefix(f"{self._date} "), "", text
        return text, "", ""

    def _looks_of_place(self, row: Any, name: str, text: str) -> tuple[str, str, str]:
        if name == "gate" and (gate := self._document.own_scene.work.assumed_gate(row)):
            return f"{gate} (assumed)", "muted", "No gate yet, so the default gate in the rules is used"
        places = self._document.own_scene.work.network.places
        if not text or not places or text in places:
            return text, "", ""
        if name == "stand" and row.gate:
            return text, "muted", "Not on the map, so the flight is met at its gate"
        return f"⚠ {text}", "bad", "Not a place in this airport"

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        """Text that cannot be read is kept in `refused`."""
        is_taken = value == self.data(index, Role.EditRole) or self.type_in({(index.row(), index.column()): value})
        self.refused = None if is_taken else value
        return is_taken

    def type_in(self, cells: Mapping[tuple[int, int], str]) -> bool:
        """By shown row and column. Rows below the last are added to the list."""
        beyond = len(self.rows) - len(self.shown)
        placed = {
            (self.shown[row] if row < len(self.shown) else row + beyond, column): text
            for (row, column), text in cells.items()
            if column < len(self.columns)
        }
        project = self._document.project
        if len(placed) == 1 and min(placed)[0] == len(self.rows):
            # One cell does not make a row, so the rest is filled in.
            started = (*self.rows, new_row(project.day, self.table, project.date))
            project = replace(project, day=replace(project.day, **{self.table.name: started}))
        try:
            rows, warnings = with_cells(project, self._document.network, self.table, placed)
        except InputError as error:
            self.refused_cells.emit(f"Nothing was changed. {advice.told(error.problems[:_MOST_SAID])}", set(placed))
            return False
        self._commit(f"Edit {self.table.name}", rows)
        self.took_cells.emit(advice.told(warnings[:_MOST_SAID]), set(placed))
        return True

    def add_row(self) -> None:
        """A row that is filled in just enough, at the end."""
        row = new_row(self._document.day, self.table, self._document.project.date)
        self._commit(f"Add to {self.table.name}", (*self.rows, row))

    def delete_rows(self, shown_rows: set[int]) -> None:
        """By where they are shown."""
        gone = {self.shown[row] for row in shown_rows if row < len(self.shown)}
        kept = tuple(row for at, row in enumerate(self.rows) if at not in gone)
        self._commit(f"Delete {count(len(gone), 'row')}", kept)

    def _commit(self, text: str, rows: tuple[Any, ...]) -> None:
        changes: dict[str, Any] = {self.table.name: rows}
        self._document.edit_day(text, **changes)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """As people would: A2 before A10."""
        self._sort = (column, order == Qt.SortOrder.DescendingOrder)
        self._arrange(self.rows)

    def set_filter(self, text: str) -> None:
        """Show only the rows that hold some text."""
        if text.casefold().strip() != self._filter:
            self._filter = text.casefold().strip()
            self._arrange(self.rows)

    def _arrange(self, rows: tuple[Any, ...]) -> None:
        clock, (column, descending) = self._document.day.clock, self._sort
        shown = list(range(len(rows)))
        if self._filter:
            shown = [at for at in shown if self._filter in "\t".join(cells_of(rows[at], self.table, clock)).casefold()]
        if column >= 0:
            shown.sort(key=lambda at: natural_order(self.text(rows[at], column)), reverse=descending)
        self.beginResetModel()
        self.rows, self.shown = rows, shown
        self.endResetModel()

    @Slot()
    def _follow(self) -> None:
        """An edited or added row stays where it is, as in a spreadsheet, until the next sort."""
        rows, before = getattr(self._document.day, self.table.name), len(self.rows)
        self._date = self._document.project.date
        if len(rows) > before > 0 and rows[:before] == self.rows:
            # The blank row becomes the first new one, so an edit in it carries on.
            self.beginInsertRows(QModelIndex(), len(self.shown) + 1, len(self.shown) + len(rows) - before)
            self.rows, self.shown = rows, [*self.shown, *range(before, len(rows))]
            self.endInsertRows()
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(self.shown))
        elif len(rows) != before:
            self._arrange(rows)
        self.rows = rows
        self._repaint()

    @Slot()
    def _find_faults(self) -> None:
        work = self._document.own_scene.work
        if not work.network.places:
            self._faults = {}
        elif self.table is SHIFTS:
            self._faults = {shift: f"Not used: {fault}" for shift, fault in work.unusable_shifts}
        else:
            self._faults = _job_faults(work)
        self.faulty = sum(bool(self.text(row, len(self.columns))) for row in self.rows) if self._faults else 0
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, len(self.columns), len(self.columns))
        self._repaint()
        self.judged.emit()

    def _repaint(self) -> None:
        self.dataChanged.emit(self.index(0, 0), self.index(len(self.shown), len(self.columns)))


def _job_faults(work: Work) -> dict[object, str]:
    faults: dict[object, str] = {job: reason.sentence for job, reason in work.blocked.items()}
    faults |= {job.id: job.stranded.sentence for job in filter(lands, work.jobs.values()) if job.stranded}
    return faults | {job: f"Not travelling. {reason.sentence}" for job, reason in work.not_travelling.items()}
