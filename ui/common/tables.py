"""A small read-only table of text."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from planner.model.tables import ReportTable
from planner.verdict.attention import MET, MISSED
from ui.common import theme
from ui.common.widgets import tip_text


class TextTable(QTableWidget):
    """One column takes the spare width. Cells that begin with a cross are red, and in a long table ticks are green."""

    def __init__(self, name: str, *, wide: int = 0, whole: bool = False) -> None:
        """With `whole`, it is as tall as its rows and never scrolls."""
        super().__init__()
        self._wide, self._whole = wide, whole
        self._widths: list[int] = []
        self.setAccessibleName(name)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        if whole:
            self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def show_table(self, table: ReportTable) -> None:
        """Show a report table. No column is cut short, and that with the longest text is set to the left."""
        texts = table.texts()
        self._wide = max(range(len(table.header)), key=lambda at: max((len(row[at]) for row in texts), default=0))
        self.show_rows(table.header, texts)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.resizeColumnsToContents()
        padding = self.fontMetrics().horizontalAdvance("00")
        self._widths = [self.columnWidth(column) + padding for column in range(self.columnCount())]
        self._share_out()

    def _share_out(self) -> None:
        """Spare room goes to all columns alike, so that a table fills its panel."""
        spare = max(self.viewport().width() - sum(self._widths), 0)
        for column, width in enumerate(self._widths):
            self.setColumnWidth(column, width + spare // len(self._widths))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_out()

    def show_rows(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        """Replace all cells. An empty header is hidden."""
        self._widths = []
        self.clearContents()
        self.setRowCount(len(rows))
        self.setColumnCount(len(header) or max(map(len, rows), default=0))
        self.setHorizontalHeaderLabels(list(header))
        self.horizontalHeader().setVisible(bool(header))
        tints = {MET: theme.current().good, MISSED: theme.current().bad}
        usual, each = self.verticalHeader().defaultSectionSize(), self.fontMetrics().lineSpacing()
        for row, cells in enumerate(rows):
            self.setRowHeight(row, usual + each * self._whole * max(text.count("\n") for text in cells))
            for column, text in enumerate(cells):
                item = QTableWidgetItem(text)
                item.setToolTip(tip_text(text))
                item.setTextAlignment(self._alignment(column))
                if text[:1] in tints and not (text[0] == MET and self._whole):
                    item.setForeground(QColor(tints[text[0]]))
                self.setItem(row, column, item)
        self._fit_columns()
        if self._whole:
            top = self.horizontalHeader().sizeHint().height() if header else 0
            self.setFixedHeight(top + self.verticalHeader().length() + 2)

    def _fit_columns(self) -> None:
        for column in range(self.columnCount()):
            mode = QHeaderView.ResizeMode.Stretch if column == self._wide else QHeaderView.ResizeMode.Fixed
            self.horizontalHeader().setSectionResizeMode(column, mode)
            if column != self._wide:
                self.resizeColumnToContents(column)
            if title := self.horizontalHeaderItem(column):
                title.setTextAlignment(self._alignment(column))

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignLeft if column in (0, self._wide) else Qt.AlignmentFlag.AlignRight
        return side | Qt.AlignmentFlag.AlignVCenter
