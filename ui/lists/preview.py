"""The rows of a list being loaded, with each problem shown on its cell."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from planner.files.lists.layout import headers
from planner.files.lists.loading import Loading
from planner.files.problems import Problem
from ui.common import theme
from ui.common.widgets import tip_text

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROLES = {Role.DisplayRole, Role.EditRole, Role.ForegroundRole, Role.BackgroundRole, Role.ToolTipRole}


class Preview(QAbstractTableModel):
    """Its first row is for the boxes that say what each column is. The sheet's rows below the header follow."""

    typed = Signal(int, int, str)

    def __init__(self, parent: QObject, loading: Loading) -> None:
        super().__init__(parent)
        self.loading = loading
        self.titles = headers(loading.sheet, loading.layout.header)
        self._problems: dict[tuple[int, int | None], Problem] = {}

    def sheet_row(self, row: int) -> int:
        return row + self.loading.layout.header

    def show(self, loading: Loading) -> None:
        if loading.layout.header != self.loading.layout.header:
            self.beginResetModel()
            self.loading, self.titles = loading, headers(loading.sheet, loading.layout.header)
            self.endResetModel()
        self.loading = loading
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))

    def mark(self, problems: tuple[Problem, ...]) -> None:
        self._problems = {(problem.row - 1, problem.cell): problem for problem in problems if problem.row}
        self.show(self.loading)

    def rowCount(self, parent: Index | None = None) -> int:
        return max(len(self.loading.sheet.rows) - self.loading.layout.header, 1)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return self.titles[section] or f"Column {section + 1}" if section < len(self.titles) else None
        return self.sheet_row(section) + 1 if section else "Read as"

    def flags(self, index: Index) -> Qt.ItemFlag:
        usual = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return usual | Qt.ItemFlag.ItemIsEditable if index.row() else usual

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _ROLES or not index.row():
            return None
        row, column, colours = self.sheet_row(index.row()), index.column(), theme.current()
        problem = self._problems.get((row, column))
        if role in (Role.DisplayRole, Role.EditRole):
            return "⚠ " * (problem is not None and role == Role.DisplayRole) + self.loading.text(row, column)
        if role == Role.ForegroundRole and (
            row in self.loading.left_out or not "".join(self.loading.layout.columns[column : column + 1])
        ):
            return QColor(colours.rest)
        problem = problem or self._problems.get((row, None))
        if problem and role == Role.BackgroundRole:
            return theme.colour(colours.bad if problem.fatal else colours.task, 0.25)
        return tip_text(problem.message) if problem and role == Role.ToolTipRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value != self.data(index, Role.EditRole):
            self.typed.emit(self.sheet_row(index.row()), index.column(), value)
        return True
