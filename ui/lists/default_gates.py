"""The part of the rules that says where flights with no gate yet are planned."""

import re
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from planner.model.flights import ANY_AIRLINE
from planner.model.names import natural_order
from ui.common import widgets as w
from ui.common.dialogs import Form
from ui.common.document import Document


class DefaultGates(QWidget):
    def __init__(self, document: Document, change: Callable[[dict[str, str]], None]) -> None:
        """`change` takes the new table of airlines and gates."""
        super().__init__()
        self._document, self._change = document, change
        self.boxes: dict[str, QComboBox] = {}
        self._grid, self._laid_out_for = QGridLayout(), object()
        self.add = w.button("Add an airline…", self._add)
        self.setLayout(
            w.column(
                w.label("Flights with no gate yet are planned at", "heading"), self._grid, w.row(self.add, w.STRETCH)
            )
        )
        document.changed.connect(self._fill)
        self._fill()

    def _gate_box(self, name: str, first: list[tuple[str, str]], *also: str) -> QComboBox:
        gates = sorted({*self._document.network.named("gate"), *filter(None, also)}, key=natural_order)
        return w.combo(name, [*first, *((gate, gate) for gate in gates)])

    def _set(self, airline: str, gate: str) -> None:
        gates = self._document.day.rules.default_gates | {airline: gate}
        self._change({key: value for key, value in gates.items() if value})

    def _add(self) -> None:
        airline, gate = w.line_edit("Airline code"), self._gate_box("Gate", [])

        def add() -> None:
            code = airline.text().strip().upper()
            if not re.fullmatch(r"[A-Z0-9]{2,3}", code) or not gate.currentData():
                raise ValueError("Give an airline's code, such as BA, and one of the airport's gates")
            self._set(code, gate.currentData())

        Form(self, "Add a default gate", [airline, gate], add, "Add")

    @Slot()
    def _fill(self) -> None:
        day = self._document.day
        gates = {ANY_AIRLINE: "", **day.rules.default_gates}
        if self._laid_out_for != (list(gates), day.airport.places):
            self._laid_out_for = (list(gates), day.airport.places)
            self._lay_out(gates)
        for airline, box in self.boxes.items():
            w.set_quietly(box, gates[airline])

    def _lay_out(self, gates: dict[str, str]) -> None:
        w.clear(self._grid)
        self.boxes = {}
        for line, (airline, gate) in enumerate(gates.items()):
            title = "Any airline" if airline == ANY_AIRLINE else airline
            box = self.boxes[airline] = self._gate_box(f"Default gate: {title}", [("No default", "")], gate)
            box.activated.connect(lambda _, airline=airline, box=box: self._set(airline, box.currentData()))
            self._grid.addWidget(w.label(title), line, 0)
            self._grid.addWidget(box, line, 1)
            if airline != ANY_AIRLINE:
                self._grid.addWidget(
                    w.button("Remove", partial(self._set, airline, ""), "link", f"Remove {airline}"), line, 2
                )
