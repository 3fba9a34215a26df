"""Pick-lists: what a cell may hold, and the time zones."""

from collections.abc import Callable
from zoneinfo import available_timezones

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QComboBox, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from planner.airport.travel.network import Network
from planner.importers.tables.columns import FLIGHTS, PASSENGERS, Column, Table
from planner.importers.values.words import Choice
from planner.model.day import Day
from planner.model.names import natural_order
from ui.common import widgets as w

Index = QModelIndex | QPersistentModelIndex
_FLIGHT_COLUMNS = {"inbound": ("arrival",), "outbound": ("departure",), "flight": ("arrival", "departure")}
_STATUSES = {FLIGHTS: ["cancelled", "diverted"], PASSENGERS: ["cancelled", "no-show"]}


def zone_box() -> QComboBox:
    """A box of every time zone, and none."""
    zones = ((zone, zone) for zone in sorted(available_timezones()))
    return w.narrow(w.combo("Time zone", [("None: times as written", None), *zones]), 18)


def choices_for(table: Table, column: Column, day: Day, network: Network) -> list[str]:
    """The values that a column of a list is likely to take. Empty for free text."""
    if isinstance(column.parse, Choice):
        return list(column.parse.words)
    if column.holds == "place":
        names = network.named(column.name) if column.name in ("gate", "stand") else list(network.places)
    elif column.name in _FLIGHT_COLUMNS and table is PASSENGERS:
        names = [flight.flight for flight in day.flights if flight.direction in _FLIGHT_COLUMNS[column.name]]
    else:
        fixed = {"area": list(network.areas), "codes": list(day.rules.codes), "prebooked": ["yes", "no"]}
        names = _STATUSES.get(table, []) if column.name == "status" else fixed.get(column.name, [])
    return sorted(set(names), key=natural_order)


class PickList(QStyledItemDelegate):
    """Offers a cell's choices, where it has any, and takes typed text too."""

    def __init__(self, parent: QObject, choices: Callable[[int], list[str]]) -> None:
        super().__init__(parent)
        self._choices = choices

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        if not (choices := self._choices(index.column())):
            return super().createEditor(parent, option, index)
        box = QComboBox(parent, editable=True)
        box.setCompleter(None)  # type: ignore[arg-type]
        box.addItems(["", *choices])
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Only once: the list is judged again while the planner types, and that must not undo the typing."""
        if editor.property("filled"):
            return
        editor.setProperty("filled", True)
        if isinstance(editor, QComboBox) and (line := editor.lineEdit()):
            editor.setCurrentText(index.data(Qt.ItemDataRole.EditRole))
            line.selectAll()
        else:
            super().setEditorData(editor, index)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QComboBox):
            model.setData(index, editor.currentText())
        else:
            super().setModelData(editor, model, index)
