"""The sheet as it is, with a box under each header that says what the column is read as."""

from collections.abc import Callable, Collection

from PySide6.QtCore import QSize, Qt, Signal, Slot
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableView

from planner.importers.tables.columns import Table
from planner.importers.tables.roster_headers import DAY_COLUMNS
from ui.common import widgets as w
from ui.common.picking import PickList
from ui.loading.preview import Preview

_NARROWEST_LETTERS, _WIDEST_LETTERS = 13, 26
_MOST_DAYS_SHOWN = 10


class _Header(QHeaderView):
    """Twice as tall, so that the boxes stay in view as the rows scroll."""

    def sizeHint(self) -> QSize:
        size = super().sizeHint()
        return QSize(size.width(), size.height() + self.fontMetrics().height() + 14)


class SheetView(QTableView):
    # The planner has chosen what some column is.
    mapped = Signal()

    def __init__(self, model: Preview, choices: Callable[[int], list[str]]) -> None:
        super().__init__()
        self._model = model
        self.boxes: list[QComboBox] = []
        self.setHorizontalHeader(_Header(Qt.Orientation.Horizontal, self))
        w.as_grid(self, "Rows of the file", model)
        self.setItemDelegate(PickList(self, choices))
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.horizontalHeader().sectionResized.connect(self._place_boxes)
        self.horizontalScrollBar().valueChanged.connect(self._place_boxes)

    def offer_columns(self, table: Table) -> None:
        """Make the boxes anew, for the sheet now shown."""
        choices = [("Not used", ""), *((one.title + (" *" if one.required else ""), one.name) for one in table.columns)]
        for box in self.boxes:
            box.hide()
            box.deleteLater()
        self.boxes = []
        letter, part = self.fontMetrics().horizontalAdvance("0"), self._model.part
        for position, title in enumerate(self._model.titles):
            box = w.combo(f"Read {title or 'this column'} as", choices)
            box.setParent(self.horizontalHeader())
            box.setMaxVisibleItems(20)
            w.set_quietly(box, "".join(part.layout.columns[position : position + 1]))
            box.activated.connect(self.mapped)
            self.boxes.append(box)
            self.setColumnHidden(position, False)
            texts = [title, *(part.text(self._model.sheet_row(row), position) for row in range(20))]
            letters = max(len(box.currentText()) + 5, *(len(text) + 3 for text in texts), _NARROWEST_LETTERS)
            self.setColumnWidth(position, letter * min(letters, _WIDEST_LETTERS))
        self._place_boxes()

    def show_days(self, kept: Collection[int]) -> None:
        """In a grid of a month, fold away the dates far from the day, so that it stands beside the names."""
        daily = [at for at, name in enumerate(self._model.part.layout.columns) if name in DAY_COLUMNS]
        own = [at for at in daily if at in kept]
        spare = max(2, len(own))
        for position in range(min(daily, default=0), max(daily, default=-1) + 1):
            is_far = bool(own) and len(daily) > _MOST_DAYS_SHOWN and not own[0] - spare <= position <= own[-1] + spare
            self.setColumnHidden(position, is_far)
        self._place_boxes()

    def columns(self) -> tuple[str, ...]:
        """What each box says."""
        return tuple(box.currentData() for box in self.boxes)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_boxes()

    @Slot()
    def _place_boxes(self) -> None:
        header, height = self.horizontalHeader(), self.fontMetrics().height() + 10
        top = header.sizeHint().height() - height - 4
        for position, box in enumerate(self.boxes):
            box.setGeometry(header.sectionViewportPosition(position) + 3, top, header.sectionSize(position) - 7, height)
            box.setVisible(not self.isColumnHidden(position))
