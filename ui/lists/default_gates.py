"""The part of the rules that says where flights with no gate yet are planned."""

import re
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QComboBox, QGridLayout, QListWidgetItem, QWidget

from planner.model import rules
from planner.model.flights import ANY_AIRLINE, gates_in, gates_used
from planner.model.names import natural_order
from ui.common import widgets as w
from ui.common.dialogs import Form
from ui.common.document import Document

_SEVERAL = "Several gates…"


class DefaultGates(QWidget):
    def __init__(self, document: Document, change: Callable[[rules.DefaultGates], None]) -> None:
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

    def _gates(self) -> list[str]:
        return sorted(self._document.network.named("gate"), key=natural_order)

    def _choices(self) -> list[tuple[str, str | None]]:
        return [(_SEVERAL, None), *((gate, gate) for gate in self._gates())]

    def _set(self, airline: str, entry: str | tuple[str, ...] | None) -> None:
        if entry is None:
            self._fill()
            self._ask_for_several(airline)
            return
        gates = self._document.day.rules.default_gates | {airline: entry}
        self._change({key: value for key, value in gates.items() if value})

    def _ask_for_several(self, airline: str) -> None:
        day, ticks = self._document.day, w.sentence_list("Gates")
        entry = day.rules.default_gates.get(airline)
        ticked = entry if isinstance(entry, tuple) else gates_used(day.flights, airline)
        items = [QListWidgetItem(gate, ticks) for gate in self._gates()]
        for item in items:
            item.setCheckState(Qt.CheckState.Checked if item.text() in ticked else Qt.CheckState.Unchecked)

        def keep() -> None:
            if not (gates := tuple(one.text() for one in items if one.checkState() == Qt.CheckState.Checked)):
                raise ValueError("Tick the gates to spread these flights over")
            self._set(airline, gates)

        Form(self, "Spread flights over gates", [ticks], keep)

    def _add(self) -> None:
        airline, gate = w.line_edit("Airline code"), w.combo("Gate", self._choices())

        def add() -> None:
            code = airline.text().strip().upper()
            if not re.fullmatch(r"[A-Z0-9]{2,3}", code):
                raise ValueError("Give an airline's code, such as BA")
            self._set(code, gate.currentData())

        Form(self, "Add a default gate", [airline, gate], add, "Add")

    @Slot()
    def _fill(self) -> None:
        day = self._document.day
        gates = {ANY_AIRLINE: "", **day.rules.default_gates}
        if self._laid_out_for != (list(gates), day.airport.places):
            self._laid_out_for = (list(gates), day.airport.places)
            self._lay_out(list(gates))
        for airline, box in self.boxes.items():
            choices, text = [("No default", ""), *self._choices()], ", ".join(gates_in(gates[airline]))
            w.fill(box, [(text, text)] * all(text != value for _, value in choices) + choices, text)

    def _lay_out(self, airlines: list[str]) -> None:
        w.clear(self._grid)
        self.boxes = {}
        for line, airline in enumerate(airlines):
            title = "Any airline" if airline == ANY_AIRLINE else airline
            box = self.boxes[airline] = w.narrow(w.combo(f"Default gate: {title}"), 14)
            box.activated.connect(partial(self._chosen, airline))
            self._grid.addWidget(w.label(title), line, 0)
            self._grid.addWidget(box, line, 1)
            if airline != ANY_AIRLINE:
                self._grid.addWidget(
                    w.button("Remove", partial(self._set, airline, ""), "link", f"Remove {airline}"), line, 2
                )

    def _chosen(self, airline: str, index: int) -> None:
        entry = self.boxes[airline].itemData(index)
        if entry != ", ".join(gates_in(self._document.day.rules.default_gates.get(airline, ""))):
            self._set(airline, entry)
