"""A table that is typed in as a spreadsheet is."""

from PySide6.QtCore import QEvent, QModelIndex, Qt, Signal, Slot
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QComboBox, QLineEdit, QTableView, QWidget

from ui.common import widgets as w
from ui.lists.model import ListModel

Hint = QAbstractItemDelegate.EndEditHint
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_MOVES = (
    Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down,
    Qt.Key.Key_Home, Qt.Key.Key_End, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown,
)  # fmt: skip


def _is_fill_key(event: QKeyEvent) -> bool:
    return event.key() in _ENTER and bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)


class Grid(QTableView):
    """Typing replaces a cell. Tab goes right; Enter goes down, and back to where the tabbing began."""

    # Text that is meant for every selected cell.
    filled = Signal(str)

    def __init__(self, model: ListModel) -> None:
        super().__init__()
        self._model = model
        self._tabbed_from: int | None = None
        w.as_grid(self, model.table.name.capitalize(), model)
        self.setTabKeyNavigation(True)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setColumnHidden(len(model.columns), True)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setSortIndicatorClearable(True)
        self.setSortingEnabled(True)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._tabbed_from = None
        super().mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, is_editing = event.key(), self.state() == QTableView.State.EditingState
        if key in _ENTER and not is_editing and not _is_fill_key(event):
            self._enter(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        elif key in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab):
            self._tab(1 if key == Qt.Key.Key_Tab else -1)
        elif key not in _ENTER:
            if key in _MOVES:
                self._tabbed_from = None
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        """While a cell is being typed in, Ctrl+Enter fills the selection and does not plan."""
        is_shortcut = event.type() == QEvent.Type.ShortcutOverride
        if is_shortcut and isinstance(event, QKeyEvent) and _is_fill_key(event) and (line := self._editor()):
            text = line.text()
            self.closeEditor(self.indexWidget(self.currentIndex()), Hint.RevertModelCache)
            self.filled.emit(text)
            event.accept()
            return True
        return super().event(event)

    def _editor(self) -> QLineEdit | None:
        editor = self.indexWidget(self.currentIndex())
        line = editor.lineEdit() if isinstance(editor, QComboBox) else editor
        return line if isinstance(line, QLineEdit) else None

    def _go(self, row: int, column: int) -> None:
        self.setCurrentIndex(self._model.index(min(max(row, 0), self._model.rowCount() - 1), column))

    def _enter(self, rows: int) -> None:
        here = self.currentIndex()
        self._go(here.row() + rows, max(here.column(), 0) if self._tabbed_from is None else self._tabbed_from)
        self._tabbed_from = None

    def _tab(self, step: int) -> None:
        here = self.currentIndex()
        self._tabbed_from = max(here.column(), 0) if self._tabbed_from is None else self._tabbed_from
        rows, column = divmod(here.column() + step, len(self._model.columns))
        self._go(here.row() + rows, column)

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        """Text that was refused stays in its cell, to be put right or given up with Escape."""
        refused, self._model.refused = self._model.refused, None
        super().closeEditor(editor, Hint.NoHint)
        if refused is not None and hint not in (Hint.NoHint, Hint.RevertModelCache):
            self._retype(self.currentIndex(), refused)
        elif hint in (Hint.EditNextItem, Hint.EditPreviousItem):
            self._tab(1 if hint == Hint.EditNextItem else -1)
        elif hint == Hint.SubmitModelCache:
            self._enter(1)

    def _retype(self, index: QModelIndex, text: str) -> None:
        self.edit(index)
        if line := self._editor():
            line.setText(text)
            line.selectAll()


class ProblemColumn(QTableView):
    """The list's last column, kept in view beside it however wide the others are."""

    def __init__(self, grid: Grid, model: ListModel) -> None:
        super().__init__()
        self._grid, self._model = grid, model
        w.as_grid(self, "Why rows cannot be planned", model)
        self.setSelectionModel(grid.selectionModel())
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAutoScroll(False)
        self.verticalHeader().hide()
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setToolTip("Click to bring these rows to the top")
        self.horizontalHeader().sectionClicked.connect(
            lambda column: grid.sortByColumn(column, Qt.SortOrder.DescendingOrder)
        )
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        grid.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        grid.verticalScrollBar().valueChanged.connect(self.verticalScrollBar().setValue)
        self.verticalScrollBar().valueChanged.connect(grid.verticalScrollBar().setValue)
        self.verticalScrollBar().rangeChanged.connect(self._follow_scroll)
        model.judged.connect(self._show)
        model.modelReset.connect(self._show)
        self._show()

    @Slot()
    def _follow_scroll(self) -> None:
        self.verticalScrollBar().setValue(self._grid.verticalScrollBar().value())

    @Slot()
    def _show(self) -> None:
        for column in range(len(self._model.columns)):
            self.setColumnHidden(column, True)
        self._grid.setColumnHidden(len(self._model.columns), True)
        self.setVisible(self._model.faulty > 0)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (index := self.indexAt(event.position().toPoint())).isValid():
            self._grid.setCurrentIndex(self._model.index(index.row(), max(self._grid.currentIndex().column(), 0)))
            self._grid.setFocus()
