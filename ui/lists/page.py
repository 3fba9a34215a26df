"""One list's table, with adding, deleting, copying, pasting and filtering."""

from functools import partial

from PySide6.QtCore import QPoint, Qt, Signal, Slot
from PySide6.QtWidgets import QApplication, QFrame, QStackedWidget

from planner.importers.lists import pasted_cells
from planner.importers.sheets.delimited import delimited
from planner.importers.sheets.sheet import Address, Sheet
from planner.importers.sheets.sheet_file import pasted_sheet
from planner.importers.tables.columns import Table
from planner.importers.tables.fit import Known
from planner.model.lists import Flight
from planner.model.wording import count
from planner.storage.problems import InputError
from ui.common import widgets as w
from ui.common.picking import PickList, choices_for
from ui.common.selection import Subject
from ui.common.session import Session
from ui.lists.grid import Grid, ProblemColumn
from ui.lists.model import ListModel

_ADVICE = {
    "flights": "Flights give passengers their gates and times.",
    "passengers": "Each passenger names a flight, or a journey with places and times.",
    "shifts": "Each shift is one worker's hours, with their skills and break.",
    "tasks": "Tasks are other work at fixed times, such as collecting wheelchairs. They are optional.",
}
_ROWS_MEASURED = 300
_MOST_LETTERS = 28
_FEWEST_LETTERS = {"name": 16, "worker": 16, "time": 8, "place": 8, "skills": 14}


class ListPage(QFrame):
    # A `Loading` of pasted cells that need a look first; the wish to choose a file.
    pasted = Signal(object)
    file_wanted = Signal()
    # Pasted text that is airline messages, and no cells.
    messages_pasted = Signal(str)

    def __init__(self, session: Session, table: Table, notice: w.Notice) -> None:
        super().__init__()
        self.table, self._notice, self._document = table, notice, session.document
        # The cells that the notice is about, while it says why they were refused.
        self._refused: set[Address] = set()
        self._current = (0, 0)
        # The row last added, while nothing has been typed in it.
        self._fresh: object = None
        self.model = ListModel(self._document, table)
        self.view = Grid(self.model)
        self.view.setItemDelegate(PickList(self, self._choices))
        self.faults = ProblemColumn(self.view, self.model)
        advice = f"{_ADVICE[table.name]}\nDrop a file on this window, paste cells from a spreadsheet, or type them in."
        buttons = [
            w.button("Load a file…", self.file_wanted.emit, "primary"),
            w.button("Paste", self.paste),
            w.button("Add a row", self.add_row),
        ]
        self._pages = QStackedWidget()
        self._pages.addWidget(w.empty_state(f"No {table.name} yet", advice, *buttons))
        self._pages.addWidget(w.splitter(Qt.Orientation.Horizontal, (self.view, 980, 1), (self.faults, 380, 0)))
        self.setLayout(w.column(self._pages))
        self.view.filled.connect(self._fill)
        self.model.refused_cells.connect(self._say_refused)
        self.model.took_cells.connect(self._say_taken)
        self.model.modelAboutToBeReset.connect(self._note_place)
        self.model.modelReset.connect(self._show)
        self.model.rowsInserted.connect(self._widen)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(lambda at: self._show_events(session, at))
        self._show()

    def _show_events(self, session: Session, at: QPoint) -> None:
        """The right-click menu of a row: what can happen to it during the day."""
        shown = self.view.currentIndex().row()
        if not 0 <= shown < len(self.model.shown):
            return
        row = self.model.rows[self.model.shown[shown]]
        subject = Subject(getattr(row, "id", ""), getattr(row, "worker", ""), row if isinstance(row, Flight) else None)
        menu = w.menu_of(self, "", [])
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        session.menu_opening.emit(menu, subject)
        if not menu.isEmpty():
            menu.popup(self.view.viewport().mapToGlobal(at))

    def _choices(self, column: int) -> list[str]:
        return choices_for(self.table, self.table.written[column], self._document.day, self._document.network)

    @Slot(str, object)
    def _say_refused(self, words: str, cells: set[Address]) -> None:
        self._refused = cells
        self._notice.say(words)

    @Slot(str, object)
    def _say_taken(self, words: str, cells: set[Address]) -> None:
        """A refusal stays until its cell has been put right, or the notice is closed."""
        self._widen()
        if self._notice.isVisible() and self._refused and not self._refused & cells:
            return
        self._refused = set()
        if words:
            self._notice.say(words)
        else:
            self._notice.hide()

    @Slot()
    def _note_place(self) -> None:
        self._current = (self.view.currentIndex().row(), self.view.currentIndex().column())

    @Slot()
    def _show(self) -> None:
        self._pages.setCurrentIndex(bool(self.model.rows))
        self._widen()
        row, column = self._current
        if row >= 0 and self.view.hasFocus():
            self.view.setCurrentIndex(self.model.index(min(row, self.model.rowCount() - 1), column))

    @Slot()
    def _widen(self) -> None:
        """To fit the first and the last rows. A column that the planner has made wider stays so."""
        letter, shown = self.fontMetrics().horizontalAdvance("0"), range(len(self.model.shown))
        rows = {
            *shown[: _ROWS_MEASURED // 3],
            *shown[:: len(shown) // 50 + 1],
            *shown[-5:],
            self.view.currentIndex().row(),
        }
        for at, column in enumerate(self.model.columns):
            longest = max(len(self.model.index(row, at).data() or "") for row in rows)
            least = _FEWEST_LETTERS.get(column.name, _FEWEST_LETTERS.get(column.holds, 0)) if longest else 0
            width = letter * min(max(longest + 2, least, len(column.name) + 3, 6), _MOST_LETTERS)
            is_first = self.view.columnWidth(at) == self.view.horizontalHeader().defaultSectionSize()
            self.view.setColumnWidth(at, width + 1 if is_first else max(width + 1, self.view.columnWidth(at)))

    def add_row(self) -> None:
        """Add a row, and put the keyboard in the first cell that the planner would fill."""
        self.model.set_filter("")
        self.model.add_row()
        self._fresh = self.model.rows[-1]
        first = int(self.model.columns[0].name == "id")
        self.view.setCurrentIndex(self.model.index(self.model.shown.index(len(self.model.rows) - 1), first))
        self.view.setFocus()

    def _selected(self) -> list[Address]:
        selection = self.view.selectionModel().selection()
        ranges = [selection.at(index) for index in range(selection.count())]
        columns = len(self.model.columns)
        return sorted(
            {
                (row, at)
                for one in ranges
                for row in range(one.top(), one.bottom() + 1)
                for at in range(one.left(), min(one.right() + 1, columns))
            }
        )

    def _selected_in_list(self) -> list[Address]:
        """Without the blank row at the end."""
        return [(row, column) for row, column in self._selected() if row < len(self.model.shown)]

    def delete_rows(self) -> None:
        """Delete every row with a selected cell."""
        self.model.delete_rows({row for row, _ in self._selected()})

    def clear_cells(self) -> None:
        """Blank the selected cells, or delete their rows if they are whole."""
        cells = self._selected_in_list()
        if cells and len(cells) == len({row for row, _ in cells}) * len(self.model.columns):
            self.delete_rows()
        elif cells:
            self.model.type_in(dict.fromkeys(cells, ""))

    def copy(self) -> None:
        """Put the selected cells on the clipboard, as a spreadsheet takes them."""
        lines: dict[int, list[str]] = {}
        for row, column in self._selected_in_list():
            lines.setdefault(row, []).append(self.model.text_at(row, column))
        QApplication.clipboard().setText(delimited(lines.values(), "\t"))

    def cut(self) -> None:
        """Copy, then clear."""
        self.copy()
        self.clear_cells()

    def fill_down(self) -> None:
        """Copy the selection's first row into its others, or the row above into a selection of one."""
        cells = self._selected_in_list()
        rows = {row for row, _ in cells}
        source = min(rows) - 1 if len(rows) == 1 else min(rows, default=0)
        if cells and source >= 0:
            self.model.type_in({(row, at): self.model.text_at(source, at) for row, at in cells if row != source})

    @Slot(str)
    def _fill(self, text: str) -> bool:
        cells = self._selected_in_list() or self._selected()[:1]
        return bool(cells) and self.model.type_in(dict.fromkeys(cells, text))

    def paste(self) -> None:
        """Cells with a header are a list to load, and whole rows are added. Others go in at the selection."""
        from planner.importers.messages.mail import has_messages  # the e-mail package is slow to load

        if has_messages(text := QApplication.clipboard().text()):
            self.messages_pasted.emit(text)
            return
        try:
            sheet = pasted_sheet(text)
        except InputError as error:
            self._notice.say(str(error))
            return
        known = Known.of(self._document.network, self._document.day.rules)
        if sheet.is_empty:
            self._notice.say("The clipboard holds no cells. Copy some in your spreadsheet first.")
        elif pasted_cells.has_header(sheet, self.table, known) or not self.model.rows:
            self._load(sheet, known)
        elif not pasted_cells.are_whole_rows(sheet, self.table, known) or self._is_meant_to_cover(sheet):
            self._paste_at(sheet, self._selected())
        elif pasted_cells.in_own_order(sheet, self.table, known):
            self._paste_as_rows(sheet)
        else:
            self._load(sheet, known)

    def _load(self, sheet: Sheet, known: Known) -> None:
        self.pasted.emit(pasted_cells.pasted_loading(sheet, self._document.project, known, self.table))

    def _is_meant_to_cover(self, sheet: Sheet) -> bool:
        """Whether the selection has just the size of the pasted rows, or they are the same rows come back."""
        cells = self._selected_in_list()
        if not cells:
            return False
        top, left = cells[0]
        same_size = (
            len({row for row, _ in cells}) == len(sheet.rows) and len(cells) >= len(sheet.rows) * len(sheet.rows[0]) > 1
        )
        return same_size or all(
            sheet.text(row, 0) == self.model.text_at(top + row, left) for row in range(len(sheet.rows))
        )

    def _paste_as_rows(self, sheet: Sheet) -> None:
        selected, end = self._selected_in_list(), len(self.model.shown)
        if self.model.rows[-1] is self._fresh and self.model.shown[-1:] == [len(self.model.rows) - 1]:
            selected, end = [], end - 1
        rows = Sheet(sheet.source, sheet.name, [row for row in sheet.rows if any(row)])
        if self._paste_at(rows, [(end, 0)]):
            self.view.setCurrentIndex(self.model.index(end, 0))
            pasted = self._document.project
            offers = [("Paste over the selection instead", "", partial(self._paste_over, sheet, selected, pasted))]
            if selected and not self._notice.isVisible():
                self._notice.say(f"Added {count(len(rows.rows), 'row')} at the end of the list.", offers)

    def _paste_over(self, sheet: Sheet, selected: list[Address], pasted: object) -> None:
        self._notice.hide()
        if self._document.project is pasted:
            self._document.undo_stack.undo()
            self._paste_at(sheet, selected)

    def _paste_at(self, sheet: Sheet, selected: list[Address]) -> bool:
        width = max(map(len, sheet.rows))
        top, left = selected[0] if selected else (len(self.model.shown), 0)
        if len(sheet.rows) == width == 1 and selected:
            return self._fill(sheet.text(0, 0))
        if left + width > len(self.model.columns):
            self._notice.say(
                "Nothing was changed: the pasted cells are wider than the table. Paste them with their header."
            )
            return False
        rows = [row for row in range(len(sheet.rows)) if top + row < len(self.model.shown) or any(sheet.rows[row])]
        cells = {(top + down, left + at): sheet.text(row, at) for down, row in enumerate(rows) for at in range(width)}
        return self.model.type_in(cells)
