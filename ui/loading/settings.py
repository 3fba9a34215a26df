"""The choices at the top of the load dialog. Each is shown only where it can matter."""

from collections.abc import Collection, Sequence
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFrame, QHBoxLayout, QWidget

from planner.airport.travel.network import Network
from planner.importers.lists.list_load import Loading
from planner.importers.lists.parts import Part
from planner.importers.tables.columns import FLIGHTS, LISTS, PASSENGERS, SHIFTS
from planner.model.flights import ANY_AIRLINE
from planner.model.names import natural_order
from planner.model.rules import DefaultGates
from planner.storage import limits
from ui.common import widgets as w
from ui.common.date_box import DateBox
from ui.common.picking import zone_box

ORDERS = {None: "Tell from the file", "dmy": "Day first", "mdy": "Month first"}
_SHAPES = {
    FLIGHTS: {"rows": "A flight in each row", "turnarounds": "Two flights in each row"},
    PASSENGERS: {"rows": "One list", "turnarounds": "Two lists side by side"},
    SHIFTS: {"rows": "A shift in each row", "dates_across": "Dates across", "dates_down": "Dates down"},
}
_ENCODINGS = {
    None: "Tell from the file",
    "utf-8": "Unicode (UTF-8)",
    "windows-1252": "Western European",
    "cp850": "Western European (DOS)",
    "mac-roman": "Western European (Mac)",
    "windows-1250": "Central European",
    "windows-1257": "Baltic",
    "windows-1251": "Cyrillic",
    "windows-1253": "Greek",
    "windows-1254": "Turkish",
    "windows-1255": "Hebrew",
    "windows-1256": "Arabic",
    "cp874": "Thai",
    "windows-1258": "Vietnamese",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp932": "Japanese",
    "cp949": "Korean",
}
_DIRECTIONS = {None: "As the file says", "arrival": "All arrivals", "departure": "All departures"}
_HOURS = {None: "Tell from the file", "clock": "07:25", "decimal": "07:15, decimal hours"}


def _combo(name: str, titles: dict[Any, str]) -> Any:
    return w.combo(name, [(title, key) for key, title in titles.items()])


def _tick(words: str, tip: str = "") -> QCheckBox:
    return w.named(QCheckBox(words), words, tip)


def _sheet_titles(parts: Sequence[Part]) -> list[str]:
    has_many_files = len({part.sheet.file for part in parts}) > 1
    names = (part.sheet.source if has_many_files else part.sheet.name for part in parts)
    return [name if part.used else f"{name} (not read)" for name, part in zip(names, parts, strict=True)]


class Settings(QFrame):
    # One of a sheet's answers, by its name in `Answers`, and its new value.
    answered = Signal(str, object)

    def __init__(self, network: Network) -> None:
        super().__init__()
        self.kind = w.combo("List of", [(name.capitalize(), name) for name in LISTS])
        self.date, self.origin = DateBox(), w.status_label()
        self.sheet, self.used = w.combo("Sheet"), _tick("Read this sheet")
        self.shape = w.combo("Shape")
        self.header = w.spin("Header in row", 0, limits.SPARE_ROWS, 1)
        self.header.setSpecialValueText("None")
        self.header_rows = _combo("Rows of header", {1: "1 row", 2: "2 rows", 3: "3 rows"})
        self.order, self.zone = _combo("Dates", ORDERS), zone_box()
        self.encoding, self.direction = _combo("Encoding", _ENCODINGS), _combo("Flights", _DIRECTIONS)
        self.hours = _combo("7.25 means", _HOURS)
        gates = sorted(network.named("gate"), key=natural_order)
        tip = "Flights with no gate yet are planned here. Rules can give each airline its own."
        self.default_gate = w.combo("Default gate", [("None", ""), *((gate, gate) for gate in gates)], tip)
        self.join = _tick("Join codeshares", "Rows with one direction, time, gate and route are one flight")
        self.local = _tick("Times are local", "Take times marked Z or +01:00 as they are on the airport's clocks")
        self.hidden = _tick("Leave out hidden and struck-out rows")
        self._answers: dict[str, Any] = {
            "date_order": self.order,
            "encoding": self.encoding,
            "direction": self.direction,
            "hours": self.hours,
            "join_codeshares": self.join,
            "local_times": self.local,
            "leave_out_hidden": self.hidden,
        }
        self._labels: dict[QWidget, QWidget] = {}
        self._build()

    def _line(self, *fields: QWidget) -> QHBoxLayout:
        line = w.row(spacing=8)
        for field in fields:
            if not isinstance(field, QCheckBox) and field not in (self.header_rows, self.origin):
                label = self._labels[field] = w.label(field.accessibleName())
                line.addWidget(label)
            line.addWidget(field, 1 if field is self.origin else 0)
        return line

    def _build(self) -> None:
        for box, letters in ((self.sheet, 22), (self.encoding, 13), (self.shape, 18), (self.order, 16)):
            w.narrow(box, letters)
        lines = (
            self._line(self.kind, self.date, self.origin, self.sheet, self.used),
            self._line(self.shape, self.header, self.header_rows, self.order, self.zone, self.encoding),
            self._line(self.direction, self.default_gate, self.hours, self.join, self.local, self.hidden),
        )
        for line in lines[1:]:
            line.addStretch(1)
        self.setLayout(w.column(*lines))
        for name, field in self._answers.items():
            if isinstance(field, QCheckBox):
                field.toggled.connect(lambda ticked, name=name: self.answered.emit(name, ticked))
            else:
                field.activated.connect(lambda _, name=name, box=field: self.answered.emit(name, box.currentData()))

    def _offer(self, field: QWidget, shown: object) -> None:
        for one in (field, self._labels.get(field)):
            if one:
                one.setVisible(bool(shown))

    def show_loading(self, loading: Loading, at: int, default_gates: DefaultGates, asked: Collection[str]) -> None:
        """Show the choices for the sheet in view. `asked` are the questions that reading has raised."""
        part, table = loading.parts[at], loading.table
        titles = _sheet_titles(loading.parts)
        w.fill(self.sheet, [(title, number) for number, title in enumerate(titles)], at)
        w.fill(self.shape, [(title, key) for key, title in _SHAPES.get(table, {}).items()], part.layout.shape)
        gate = default_gates.get(ANY_AIRLINE, "") if loading.default_gate is None else loading.default_gate
        values = {self.kind: table.name, self.used: part.used, self.zone: loading.timezone, self.default_gate: gate}
        values |= {self.header: part.layout.header + 1, self.header_rows: part.layout.depth}
        values |= {field: getattr(part.answers, name) for name, field in self._answers.items()}
        for field, value in values.items():
            w.set_quietly(field, value)
        self._offer_what_matters(loading, part, asked)
        if not isinstance(gate, str):  # several gates, which only the rules can show
            self._offer(self.default_gate, False)

    def _offer_what_matters(self, loading: Loading, part: Part, asked: Collection[str]) -> None:
        is_flights, marks = loading.table is FLIGHTS, part.sheet.marks
        offers = {
            self.sheet: len(loading.parts) > 1,
            self.used: len(loading.parts) > 1,
            self.shape: loading.table in _SHAPES,
            self.encoding: part.sheet.is_text,
            self.direction: is_flights and "direction" not in part.layout.columns and part.layout.shape == "rows",
            self.default_gate: is_flights and self.default_gate.count() > 1,
            self.join: is_flights,
            self.hours: "hours" in asked or part.answers.hours,
            self.local: "local_times" in asked or part.answers.local_times,
            self.hidden: marks.hidden_rows or marks.struck,
        }
        for field, shown in offers.items():
            self._offer(field, shown)
