"""What the editor's parts share: the drawing, the level in view and what is selected on it."""

from collections.abc import Iterable

from PySide6.QtCore import QObject, Signal, Slot

from planner.model.airport import GROUND, Drawing, Item, Level
from ui.common.document import Document


class EditorState(QObject):
    # The drawing, the level or the selection.
    changed = Signal()
    # Why a gesture did nothing.
    refused = Signal(str)
    said = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.level = GROUND
        self.selected: frozenset[int] = frozenset()
        self.drawing = Drawing()
        document.changed.connect(self._follow)
        document.shown.connect(self._follow)

    @property
    def editable(self) -> bool:
        """An airport given as a table is only shown, as a schematic."""
        return isinstance(self.document.day.airport, Drawing)

    @property
    def current_level(self) -> Level:
        return next(level for level in self.drawing.levels if level.name == self.level)

    def selected_items(self) -> list[Item]:
        return [item for item in self.drawing.items() if item.id in self.selected] if self.selected else []

    def select(self, ids: Iterable[int]) -> None:
        self.selected = frozenset(ids)
        self.changed.emit()

    def show_level(self, level: str) -> None:
        self.level = level
        self.select(())

    def commit(self, text: str, drawing: Drawing) -> None:
        self.document.edit_day(text, airport=drawing)

    @Slot()
    def _follow(self) -> None:
        airport = self.document.day.airport
        drawing = airport if isinstance(airport, Drawing) else self.document.own_scene.work.network.drawing
        if drawing is not self.drawing:
            self.drawing = drawing
            if self.level not in {level.name for level in drawing.levels}:
                self.level = drawing.levels[0].name
            self.select(item.id for item in self.selected_items())
