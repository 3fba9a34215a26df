"""One of the four lists as a table model, sorted and filtered, whose edits are undo steps."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal, Slot
from PySide6.QtGui import QColor

from planner.files.lists.changes import new_row, with_cells
from planner.files.lists.tables import Table
from planner.files.lists.writing import cell_of, cells_of
from planner.files.problems import InputError, describe
from planner.model.lists import Shift
from planner.model.names import natural_order
from planner.model.wording import count
from ui.common import theme
from ui.common.document import Document
from ui.common.widgets import tip_text

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole


class ListModel(QAbstractTableModel):
    """The last column is not the list's own: it says why a row cannot be planned."""

    said = Signal(str)

    def __init__(self, document: Document, table: Table) -> None:
        super().__init__(document)
        self._document, self.table = document, table
        self.columns = table.written
        self.rows: tuple[Any, ...] = ()
        # The positions in the list of the rows shown, in the order shown.
        self.shown: list[int] = []
        self._sort: tuple[int, bool] = (-1, False)
        self._filter = ""
        self._faults: dict[object, str] = {}
        document.changed.connect(self._follow)
        document.shown.connect(self._find_faults)

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.shown)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.columns) + 1

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return self.shown[section] + 1 if section < len(self.shown) else None
        return self.columns[section].name.replace("_", " ").capitalize() if section < len(self.columns) else "Problem"

    def flags(self, index: Index) -> Qt.ItemFlag:
        usual = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return usual | Qt.ItemFlag.ItemIsEditable if index.column() < len(self.columns) else usual

    def text(self, row: Any, column: int) -> str:
        if column == len(self.columns):
            return self._faults.get(row if isinstance(row, Shift) else getattr(row, "id", None), "")
        return cell_of(row, self.columns[column], self._document.day.clock)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.DisplayRole, Role.EditRole, Role.ToolTipRole, Role.ForegroundRole):
            return None
        row, column = self.rows[self.shown[index.row()]], index.column()
        text = self.text(row, column)
        if role == Role.ForegroundRole:
            return (
                QColor(theme.current().bad) if column == len(self.columns) or self._doubt(row, column, text) else None
            )
        if role == Role.ToolTipRole:
            return tip_text(self._doubt(row, column, text) or text * (len(text) > 20))
        return f"⚠ {text}" if role == Role.DisplayRole and self._doubt(row, column, text) else text

    def _doubt(self, row: Any, column: int, text: str) -> str:
        if column == len(self.columns) or not text:
            return ""
        if self.columns[column].name in dict(getattr(row, "unread", ())):
            return "This could not be read"
        known = self._document.own_scene.work.network.places
        return "Not a place in this airport" if self.columns[column].holds == "place" and text not in known else ""

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        return value == self.data(index, Role.EditRole) or self.type_in({(index.row(), index.column()): value})

    def type_in(self, cells: Mapping[tuple[int, int], str]) -> bool:
        """By shown row and column. Rows below the last are added to the list."""
        beyond = len(self.rows) - len(self.shown)
        placed = {
            (self.shown[row] if row < len(self.shown) else row + beyond, column): text
            for (row, column), text in cells.items()
            if column < len(self.columns)
        }
        document = self._document
        try:
            rows, warnings = with_cells(document.day, document.network, self.table, placed)
        except InputError as error:
            self.said.emit(f"Nothing was changed.\n{describe(error.problems[:3])}")
            return False
        self._commit(f"Edit {self.table.name}", rows)
        if warnings:
            self.said.emit(describe(warnings[:3]))
        return True

    def add_row(self) -> None:
        self._commit(f"Add to {self.table.name}", (*self.rows, new_row(self._document.day, self.table)))

    def delete_rows(self, shown_rows: set[int]) -> None:
        gone = {self.shown[row] for row in shown_rows}
        self._commit(
            f"Delete {count(len(gone), 'row')}", tuple(row for at, row in enumerate(self.rows) if at not in gone)
        )

    def _commit(self, text: str, rows: tuple[Any, ...]) -> None:
        changes: dict[str, Any] = {self.table.name: rows}
        self._document.edit_day(text, **changes)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sort = (column, order == Qt.SortOrder.DescendingOrder)
        self._arrange(self.rows)

    def set_filter(self, text: str) -> None:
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
        """An edited row stays where it is, as in a spreadsheet, until the next sort."""
        rows = getattr(self._document.day, self.table.name)
        if len(rows) != len(self.rows):
            self._arrange(rows)
        elif rows is not self.rows:
            self.rows = rows
            self._repaint()

    @Slot()
    def _find_faults(self) -> None:
        work = self._document.own_scene.work
        self._faults = {job: reason.sentence for job, reason in work.blocked.items()}
        self._faults |= {shift: f"Not used: {fault}" for shift, fault in work.unusable_shifts}
        self._repaint()

    def _repaint(self) -> None:
        if self.shown:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.shown) - 1, len(self.columns)))
