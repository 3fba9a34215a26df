"""Pick-lists for cells."""

from collections.abc import Callable

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QComboBox, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from planner.files.lists import values
from planner.files.lists.tables import Column
from planner.model.day import Day
from planner.model.names import natural_order
from planner.travel.network import Network

Index = QModelIndex | QPersistentModelIndex
_FLIGHT_COLUMNS = {"inbound": "arrival", "outbound": "departure"}
_FIXED = {"prebooked": ["yes", "no"], "status": ["cancelled"]}


def choices_for(column: Column, day: Day, network: Network) -> list[str]:
    if isinstance(column.parse, values.Choice):
        return list(column.parse.words)
    if column.holds == "place":
        names = network.named(column.name) if column.name in ("gate", "stand") else list(network.places)
    elif column.name in _FLIGHT_COLUMNS:
        names = [flight.flight for flight in day.flights if flight.direction == _FLIGHT_COLUMNS[column.name]]
    else:
        names = {"area": list(network.areas), "codes": list(day.rules.codes), **_FIXED}.get(column.name, [])
    return sorted(names, key=natural_order)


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
        if isinstance(editor, QComboBox) and (line := editor.lineEdit()):
            if not line.isModified():
                editor.setCurrentText(index.data(Qt.ItemDataRole.EditRole))
                line.selectAll()
        elif not getattr(editor, "isModified", bool)():
            super().setEditorData(editor, index)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QComboBox):
            model.setData(index, editor.currentText())
        else:
            super().setModelData(editor, model, index)
