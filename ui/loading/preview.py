"""A sheet being loaded, with each problem shown on its cell; and the rows that it comes to."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont

from planner.importers.lists.cell_texts import cell_of
from planner.importers.lists.parts import Part
from planner.importers.tables.columns import Column, Table
from planner.importers.tables.layout import headers
from planner.model.clock import Clock
from planner.storage.problems import Problem
from ui.common import theme
from ui.common.widgets import tip_text

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROLES = {Role.DisplayRole, Role.EditRole, Role.ForegroundRole, Role.BackgroundRole, Role.ToolTipRole, Role.FontRole}
_ROWS_SAMPLED = 2000


class Preview(QAbstractTableModel):
    """The sheet's rows below its header. Rows and columns that are not read are grey."""

    typed = Signal(int, int, str)

    def __init__(self, parent: QObject, part: Part) -> None:
        super().__init__(parent)
        self.part = part
        self.titles = headers(part.sheet, part.layout)
        self._problems: dict[tuple[int, int | None], Problem] = {}
        self._kept: tuple[set[int], set[int]] | None = None

    def sheet_row(self, row: int) -> int:
        """The index in the sheet of a row shown."""
        return row + self.part.layout.first_row

    def index_of(self, sheet_row: int, column: int) -> QModelIndex:
        """Where a cell of the sheet is shown."""
        return self.index(sheet_row - self.part.layout.first_row, column)

    def show(self, part: Part) -> None:
        """Another sheet, or the same with other corrections."""
        titles = headers(part.sheet, part.layout)
        if (part.sheet, part.layout.first_row, titles) != (self.part.sheet, self.part.layout.first_row, self.titles):
            self.beginResetModel()
            self.part, self.titles, self._problems, self._kept = part, titles, {}, None
            self.endResetModel()
        self.part = part
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))

    def mark(self, problems: Sequence[Problem], kept: tuple[set[int], set[int]] | None) -> None:
        """Show the problems that can be mended, and which rows and columns are the day's."""
        own = [one for one in problems if one.row and one.source == self.part.sheet.source]
        shown = (one for one in own if one.fatal or one.field or one.asks == "hidden")
        self._problems = {((one.row or 0) - 1, one.cell): one for one in sorted(shown, key=lambda one: one.fatal)}
        self._kept = kept
        self.show(self.part)

    def rowCount(self, parent: Index | None = None) -> int:
        return max(len(self.part.sheet.rows) - self.part.layout.first_row, 0)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return self.sheet_row(section) + 1 if role == Role.DisplayRole else None
        title = self.titles[section] or f"Column {section + 1}" if section < len(self.titles) else ""
        return title if role == Role.DisplayRole else tip_text(title) if role == Role.ToolTipRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _ROLES:
            return None
        row, column = self.sheet_row(index.row()), index.column()
        problem = self._problems.get((row, column))
        if role in (Role.DisplayRole, Role.EditRole):
            text = self.part.text(row, column)
            return f"⚠ {text}" if problem and role == Role.DisplayRole else text
        if role == Role.ForegroundRole:
            return None if self._is_read(row, column) else QColor(theme.current().rest)
        if role == Role.FontRole:
            return self._font(row, column)
        return _shading(problem or self._problems.get((row, None)), role)

    def _is_read(self, row: int, column: int) -> bool:
        is_mapped = any(self.part.layout.columns[column : column + 1])
        is_kept = row not in self.part.left_out and (
            self._kept is None or (row in self._kept[0] and column in self._kept[1])
        )
        return self.part.used and is_mapped and is_kept

    def _font(self, row: int, column: int) -> QFont:
        font, marks = QFont(), self.part.sheet.marks
        font.setStrikeOut((row, column) in marks.struck)
        font.setItalic(row in marks.hidden_rows)
        return font

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value != self.data(index, Role.EditRole):
            self.typed.emit(self.sheet_row(index.row()), index.column(), value)
        return True


def _shading(problem: Problem | None, role: int) -> Any:
    if problem is None:
        return None
    if role == Role.ToolTipRole:
        return tip_text(problem.message)
    return theme.colour(theme.current().bad if problem.fatal else theme.current().task, 0.25)


class ReadRows(QAbstractTableModel):
    """The rows that loading would give, in the columns that hold anything."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.rows: Sequence[Any] = ()
        self._columns: list[Column] = []
        self._clock = Clock()
        self._date = ""

    def show(self, table: Table, rows: Sequence[Any], clock: Clock, date: str) -> None:
        """Times on the `date`, written as files write it, are shown without it."""
        sample = rows[:_ROWS_SAMPLED]
        self.beginResetModel()
        self.rows, self._clock, self._date = rows, clock, date
        self._columns = [
            one for one in table.written if any(getattr(row, one.attribute) not in (None, "", ()) for row in sample)
        ]
        self._columns.sort(key=lambda one: one.name in ("codeshares", "status", "notes"))
        self.endResetModel()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self._columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        is_title = orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole
        return self._columns[section].title if is_title and section < len(self._columns) else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        column = self._columns[index.column()]
        text = cell_of(self.rows[index.row()], column, self._clock)
        return text.removeprefix(f"{self._date} ") if column.holds == "time" else text
