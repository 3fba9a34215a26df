"""The flight board: each flight that has requests, with trouble first."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, QPoint, Qt, Slot
from PySide6.QtGui import QColor, QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QTableView

from planner.model.clock import Clock
from planner.model.wording import count
from planner.playback.flight_board import BoardLine, trouble_first
from ui.common import theme
from ui.common import widgets as w
from ui.common.scene import Scene
from ui.common.selection import Subject
from ui.common.session import Session

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_COLUMNS = ("Time", "Flight", "Gate", "State", "Passengers", "Escorts")
_STATE = _COLUMNS.index("State")
# The columns from State on share the spare width like this, and their text wraps.
_SHARES = (0.36, 0.28, 0.36)
_PADDING = 16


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
        return _COLUMNS[section] if is_title else None

    def cells(self, line: BoardLine) -> tuple[str, ...]:
        flight = line.flight
        way = "↘" if flight.direction == "arrival" else "↗"
        state = "\n".join(
            [f"{'⚠ ' * bool(line.troubles)}{line.state(self.time)}", *(f"Rebook {one}" for one in line.to_rebook)]
        )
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
            return w.tip_text(
                f"{line.flight.direction.capitalize()}, scheduled {self.clock.hhmm(line.flight.scheduled)}"
            )
        return self._ink(line, index.column()) if role == Role.ForegroundRole else None

    def _ink(self, line: BoardLine, column: int) -> QColor | None:
        colours = theme.current()
        if line.troubles and column == _STATE:
            return QColor(colours.bad if line.gravity < 5 else colours.warn)
        return QColor(colours.muted) if line.end <= self.time or not line.flight.operates else None


class FlightBoard(QFrame):
    """A click selects a flight everywhere, and a right-click offers its events."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._scene: Scene | None = None
        self._lines: list[BoardLine] = []
        self._heights: dict[tuple[str, ...], int] = {}
        self.model = _Lines(self)
        self.view: QTableView = w.grid_view("Flight board", self.model)
        self.filter = w.line_edit("Filter flights by number, gate, passenger or escort", hint="Filter flights")
        self.title, self._empty = w.status_label("heading"), w.label(role="muted", wrap=True)
        self._build()
        for signal in (session.document.shown, session.playback.moved):
            signal.connect(self._follow)
        session.selection.changed.connect(self._mark)
        self.filter.textChanged.connect(self._arrange)
        self.view.selectionModel().selectionChanged.connect(self._chosen)
        self.view.activated.connect(lambda index: session.playback.seek(self.model.lines[index.row()].start))
        self.view.customContextMenuRequested.connect(self._show_menu)

    def _build(self) -> None:
        view = self.view
        view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        view.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        view.setWordWrap(True)
        view.setShowGrid(False)
        font = view.font()
        font.setPointSizeF(font.pointSizeF() * 0.92)
        view.setFont(font)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 7)
        view.horizontalHeader().setHighlightSections(False)
        view.horizontalHeader().setMinimumSectionSize(30)
        view.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.filter.setFixedWidth(124)
        w.as_filter(self.filter, view)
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
        self._fit_columns()
        self._fit_rows()

    def _fit_columns(self) -> None:
        """No cell is cut short."""
        view, metrics, cells = self.view, self.view.fontMetrics(), list(map(self.model.cells, self._lines))
        widths = [
            metrics.horizontalAdvance(max((title, *(one[at] for one in cells)), key=len)) + _PADDING + 6
            for at, title in enumerate(_COLUMNS[:_STATE])
        ]
        spare = max(self.width() - view.verticalScrollBar().sizeHint().width() - sum(widths), 330)
        widths += (int(spare * share) for share in _SHARES)
        if widths != [view.columnWidth(at) for at in range(len(_COLUMNS))]:
            self._heights = {}
            for at, width in enumerate(widths):
                view.setColumnWidth(at, width)

    def _fit_rows(self) -> None:
        for row, line in enumerate(self.model.lines):
            cells = self.model.cells(line)[_STATE:]
            if cells not in self._heights:
                self._heights[cells] = max(map(self._height, cells, range(_STATE, len(_COLUMNS)))) + 7
            self.view.setRowHeight(row, self._heights[cells])

    def _height(self, text: str, column: int) -> int:
        room = self.view.columnWidth(column) - _PADDING
        return self.view.fontMetrics().boundingRect(0, 0, room, 0, Qt.TextFlag.TextWordWrap, text or " ").height()

    @Slot()
    def _follow(self) -> None:
        """It is worked out only while it is seen, and arranged only when the minute changes."""
        scene, time = self._session.document.scene, int(self._session.playback.time)
        if not self.isVisible() or (scene is self._scene and time == self.model.time):
            return
        self.model.clock, self.model.time = scene.work.clock, time
        if scene is not self._scene:
            self._scene, self._lines = scene, scene.board
            self._fit_columns()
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
        self._fit_rows()
        troubled = sum(bool(line.troubles) for line in self._lines)
        self.title.setText(f"{count(len(self._lines), 'flight')} with requests, {troubled or 'none'} in trouble")
        self._empty.setText("No flight matches the filter." if self._lines else "No passenger is on a listed flight.")
        self._empty.setVisible(not lines)
        self._mark(scroll=False)

    @Slot()
    def _mark(self, scroll: bool = True) -> None:
        flight = self._session.selection.flight
        row = next((row for row, line in enumerate(self.model.lines) if line.flight == flight), -1) if flight else -1
        if row != self.view.currentIndex().row():
            self.view.setAutoScroll(scroll)
            self.view.setCurrentIndex(self.model.index(row, 0))
            self.view.setAutoScroll(True)

    @Slot()
    def _chosen(self) -> None:
        for index in self.view.selectedIndexes()[:1] if self.view.hasFocus() else ():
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
