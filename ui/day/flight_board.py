"""The flight board: each flight that has requests, with trouble first."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, QPoint, QRect, Qt, Slot
from PySide6.QtGui import QColor, QPainter, QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from planner.model.clock import Clock
from planner.playback.flight_board import BoardLine, trouble_first
from ui.common import theme
from ui.common import widgets as w
from ui.common.scene import Scene
from ui.common.selection import Subject
from ui.common.session import Session

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
# Each column's title, and text as wide as it is to be when there is little room, and when there is plenty.
_COLUMNS = {
    "Time": ("00:00", "00:00"),
    "Flight": ("↘ XX0000", "↘ XXX0000"),
    "Gate": ("Gate0", "B00/R00"),
    "State": ("⚠ 00 unserved,…", "⚠ 0 unserved, 0 short connection"),
    "Passengers": ("0 WCHR, 0…", "0 WCHR, 0 WCHS, 0 WCHC"),
    "Escorts": ("", ""),
}
_STATE = list(_COLUMNS).index("State")
_TIGHT_PIXELS, _ROOMY_PIXELS = 450, 850
_MOST_NOTES = 4


class _Lines(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.lines: list[BoardLine] = []
        self.clock, self.time = Clock(), 0

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.lines)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(_COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        is_title = orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole
        return list(_COLUMNS)[section] if is_title else None

    def cells(self, line: BoardLine) -> tuple[str, ...]:
        flight = line.flight
        way = "↘" if flight.direction == "arrival" else "↗"
        state = f"{'⚠ ' * bool(line.troubles)}{line.state(self.time)}"
        return (
            self.clock.hhmm(flight.time),
            f"{way} {flight.flight}",
            line.gate,
            state,
            line.codes,
            ", ".join(line.escorts),
        )

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        line = self.lines[index.row()]
        if role == Role.DisplayRole:
            return self.cells(line)[index.column()]
        if role == Role.ToolTipRole:
            facts = (f"{title}: {text}" for title, text in zip(_COLUMNS, self.cells(line), strict=True) if text)
            return w.tip_text(
                "\n".join(
                    [
                        f"{line.flight.direction.capitalize()}, scheduled {self.clock.hhmm(line.flight.scheduled)}",
                        *facts,
                        *(f"Rebook {one}" for one in line.to_rebook),
                    ]
                )
            )
        return self._ink(line, index.column()) if role == Role.ForegroundRole else None

    def _ink(self, line: BoardLine, column: int) -> QColor | None:
        colours = theme.current()
        if line.troubles and column == _STATE:
            return QColor(colours.bad if line.gravity < 4 else colours.warn)
        return QColor(colours.muted) if line.end <= self.time or not line.flight.operates else None


def _notes(line: BoardLine) -> list[str]:
    notes = [f"Rebook {one}" for one in line.to_rebook]
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES - 1 :] = [f"And {len(notes) - _MOST_NOTES + 1} more: click to see them all"]
    return notes


class _WithNotes(QStyledItemDelegate):
    """Writes who needs rebooking below a flight's cells, across the whole row."""

    def __init__(self, view: QTableView, model: _Lines) -> None:
        super().__init__(view)
        self._view, self._model = view, model

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        # Blank lines keep the cell's own text above the notes.
        option.text += "\N{LINE SEPARATOR} " * len(_notes(self._model.lines[index.row()]))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        if notes := _notes(self._model.lines[index.row()]):
            metrics, left = option.fontMetrics, self._view.columnViewportPosition(1) + 4
            across = QRect(left, option.rect.top(), self._view.viewport().width() - left, option.rect.height())
            lines = (metrics.elidedText(note, Qt.TextElideMode.ElideMiddle, across.width()) for note in notes)
            painter.save()
            painter.setClipRect(option.rect)
            painter.setPen(QColor(theme.current().bad))
            painter.drawText(across, Qt.AlignmentFlag.AlignVCenter, "\n".join(["", *lines]))
            painter.restore()


class FlightBoard(QFrame):
    """A click selects a flight everywhere, and a right-click offers its events."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._scene: Scene | None = None
        self._lines: list[BoardLine] = []
        self._tall_rows: set[int] = set()
        self.model = _Lines(self)
        self.view: QTableView = w.grid_view("Flight board", self.model)
        self.filter = w.line_edit("Filter flights by number, gate, passenger or escort", hint="Filter flights")
        self.title, self._empty = w.status_label("heading"), w.label(role="muted", wrap=True)
        self._build()
        for signal in (session.document.shown, session.playback.moved):
            signal.connect(self._follow)
        session.selection.changed.connect(self._mark)
        self.filter.textChanged.connect(self._arrange)
        self.view.selectionModel().currentRowChanged.connect(self._chosen)
        self.view.activated.connect(lambda index: session.playback.seek(self.model.lines[index.row()].start))
        self.view.customContextMenuRequested.connect(self._show_menu)

    def _build(self) -> None:
        view = self.view
        view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        view.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        view.setItemDelegate(_WithNotes(view, self.model))
        view.setShowGrid(False)
        font = view.font()
        font.setPointSizeF(font.pointSizeF() * 0.88)
        view.setFont(font)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 7)
        view.horizontalHeader().setStretchLastSection(True)
        view.horizontalHeader().setHighlightSections(False)
        view.horizontalHeader().setMinimumSectionSize(30)
        self.filter.setFixedWidth(124)
        self.filter.setClearButtonEnabled(True)
        self.title.setIndent(5)
        self._empty.setMargin(10)
        self.bar = w.panel(w.row(self.title, self.filter, margin=3, grow=self.title), "bar")
        self.setProperty("role", "panel")
        self.setLayout(w.column(self.bar, self._empty, view, spacing=0, grow=view))
        self.setMinimumWidth(250)
        self.setFocusProxy(view)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def resizeEvent(self, event: object) -> None:
        share = min(max((self.width() - _TIGHT_PIXELS) / (_ROOMY_PIXELS - _TIGHT_PIXELS), 0), 1)
        for column, samples in enumerate(_COLUMNS.values()):
            tight, roomy = map(self.view.fontMetrics().horizontalAdvance, samples)
            self.view.setColumnWidth(column, round(tight + share * (roomy - tight)) + 14)

    @Slot()
    def _follow(self) -> None:
        """It is worked out only while it is seen, and arranged only when the minute changes."""
        scene, time = self._session.document.scene, int(self._session.playback.time)
        if not self.isVisible() or (scene is self._scene and time == self.model.time):
            return
        if scene is not self._scene:
            self._scene, self._lines = scene, scene.board
        self.model.clock, self.model.time = scene.work.clock, time
        self._arrange()

    @Slot()
    def _arrange(self) -> None:
        search = self.filter.text().casefold().strip()
        lines = [line for line in self._lines if not search or search in _words(line)]
        lines = trouble_first(lines, self.model.time, self._session.document.project.now)
        if len(lines) == len(self.model.lines):
            self.model.lines = lines
            self.view.viewport().update()
        else:
            self.model.beginResetModel()
            self.model.lines = lines
            self.model.endResetModel()
        self._make_room_for_notes()
        troubled = sum(bool(line.troubles) for line in self._lines)
        self.title.setText(f"Flights: {troubled:,} in trouble" if troubled else "Flights")
        self._empty.setText("No flight matches the filter." if self._lines else "No passenger is on a listed flight.")
        self._empty.setVisible(not lines)
        self._mark(scroll=False)

    def _make_room_for_notes(self) -> None:
        usual, each = self.view.verticalHeader().defaultSectionSize(), self.view.fontMetrics().lineSpacing()
        heights = {row: usual + each * len(_notes(line)) for row, line in enumerate(self.model.lines) if line.to_rebook}
        for row in heights.keys() | self._tall_rows:
            self.view.setRowHeight(row, heights.get(row, usual))
        self._tall_rows = set(heights)

    @Slot()
    def _mark(self, scroll: bool = True) -> None:
        flight = self._session.selection.flight
        row = next((row for row, line in enumerate(self.model.lines) if line.flight == flight), -1) if flight else -1
        if row != self.view.currentIndex().row():
            self.view.setAutoScroll(scroll)
            self.view.setCurrentIndex(self.model.index(row, 0))
            self.view.setAutoScroll(True)

    @Slot(QModelIndex)
    def _chosen(self, index: QModelIndex) -> None:
        if index.isValid() and self.view.hasFocus():
            self._session.selection.select(flight=self.model.lines[index.row()].flight)

    @Slot(QPoint)
    def _show_menu(self, pixel: QPoint) -> None:
        if (index := self.view.currentIndex()).isValid():
            menu = w.menu_of(self, "", [])
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            self._session.menu_opening.emit(menu, Subject(flight=self.model.lines[index.row()].flight))
            if not menu.isEmpty():
                menu.popup(self.view.viewport().mapToGlobal(pixel))


def _words(line: BoardLine) -> str:
    names = (one.name or one.id for one in line.passengers)
    return "\n".join(
        [line.flight.flight, *line.flight.codeshares, line.gate, line.codes, *line.escorts, *names]
    ).casefold()
