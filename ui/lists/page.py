"""One list's table, with adding, deleting, copying, pasting and filtering."""

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtWidgets import QApplication, QFrame, QStackedWidget

from planner.files.lists.layout import guess_layout
from planner.files.lists.tables import Table
from planner.files.problems import InputError
from planner.files.sheets import cell_text, delimited, pasted_sheet
from ui.common import widgets as w
from ui.common.session import Session
from ui.lists.model import ListModel
from ui.lists.picking import PickList, choices_for

_ADVICE = {
    "flights": "Flights give passengers their gates and times.",
    "passengers": "Each passenger names a flight, or a journey with places and times.",
    "shifts": "Each shift is one worker's hours, with their skills and break.",
    "tasks": "Tasks are other work at fixed times, such as collecting wheelchairs. They are optional.",
}
_WIDTH_IN_LETTERS = {
    "time": 17,
    "flight": 10,
    "place": 14,
    "places": 10,
    "area": 11,
    "name": 18,
    "worker": 16,
    "skills": 20,
}


class ListPage(QFrame):
    # Pasted cells that have a header, and so are a list to load; the wish to choose a file.
    pasted = Signal(object)
    file_wanted = Signal()

    def __init__(self, session: Session, table: Table, notice: w.Notice) -> None:
        super().__init__()
        self.table, self._notice, document = table, notice, session.document
        self.model = ListModel(document, table)
        self.view = w.grid_view(table.name.capitalize(), self.model)
        self.view.setItemDelegate(
            PickList(self, lambda at: choices_for(table.written[at], document.day, document.network))
        )
        self.view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.view.horizontalHeader().setSortIndicatorClearable(True)
        self.view.horizontalHeader().setStretchLastSection(True)
        self.view.setSortingEnabled(True)
        advice = f"{_ADVICE[table.name]}\nDrop a file on this window, paste cells from a spreadsheet, or type them in."
        buttons = [
            w.button("Load a file…", self.file_wanted.emit, "primary"),
            w.button("Paste", self.paste),
            w.button("Add a row", self.add_row),
        ]
        self._pages = QStackedWidget()
        self._pages.addWidget(w.empty_state(f"No {table.name} yet", advice, *buttons))
        self._pages.addWidget(self.view)
        self.setLayout(w.column(self._pages))
        self.model.said.connect(notice.say)
        self.model.modelReset.connect(self._show)
        self._show()

    @Slot()
    def _show(self) -> None:
        self._pages.setCurrentIndex(bool(self.model.rows))
        letter, sample = self.fontMetrics().horizontalAdvance("0"), self.model.rows[:200]
        for at, column in enumerate(self.model.columns):
            filled = any(self.model.text(row, at) for row in sample) or len(sample) < 5
            letters = _WIDTH_IN_LETTERS.get(column.name, _WIDTH_IN_LETTERS.get(column.holds, 9)) * filled
            self.view.setColumnWidth(at, letter * max(letters, len(column.name) + 3, 7))
        self.view.setColumnWidth(len(self.model.columns), letter * 30)

    def add_row(self) -> None:
        self.model.set_filter("")
        self.model.add_row()
        self.view.setCurrentIndex(self.model.index(self.model.shown.index(len(self.model.rows) - 1), 0))
        self.view.setFocus()

    def _selected(self) -> list[tuple[int, int]]:
        selection = self.view.selectionModel().selection()
        ranges = [selection.at(index) for index in range(selection.count())]
        return sorted(
            {
                (row, at)
                for one in ranges
                for row in range(one.top(), one.bottom() + 1)
                for at in range(one.left(), one.right() + 1)
            }
        )

    def delete_rows(self) -> None:
        self.model.delete_rows({row for row, _ in self._selected()})

    def clear_cells(self) -> None:
        if self.view.selectionModel().selectedRows():
            self.delete_rows()
        elif cells := self._selected():
            self.model.type_in(dict.fromkeys(cells, ""))

    def copy(self) -> None:
        lines: dict[int, list[str]] = {}
        for row, column in self._selected():
            lines.setdefault(row, []).append(self.model.text(self.model.rows[self.model.shown[row]], column))
        QApplication.clipboard().setText(delimited(lines.values(), "\t"))

    def paste(self) -> None:
        """Cells with a header are a list to load. Others go in at the selection, or as new rows if there is none."""
        try:
            sheet = pasted_sheet(QApplication.clipboard().text())
        except InputError as error:
            self._notice.say(str(error))
            return
        rows = [row for row in sheet.rows if any(row)]
        if not rows:
            self._notice.say("The clipboard holds no cells. Copy some in your spreadsheet first.")
        elif len(set(guess_layout(sheet, self.table).columns) - {""}) > 1 or not self.model.rows:
            self.pasted.emit(sheet)
        elif len(rows) == len(rows[0]) == 1 and self._selected():
            self.model.type_in(dict.fromkeys(self._selected(), cell_text(rows[0][0])))
        else:
            top, left = next(iter(self._selected()), (len(self.model.shown), 0))
            if left + max(map(len, rows)) > len(self.model.columns) + 1:
                self._notice.say(
                    "Nothing was changed: the pasted cells are wider than the table. Paste them with their header."
                )
                return
            self.model.type_in(
                {
                    (top + down, left + across): cell_text(cell)
                    for down, row in enumerate(rows)
                    for across, cell in enumerate(row)
                }
            )
