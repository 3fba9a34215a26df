"""What the editor's map, tools and inspector share."""

from collections.abc import Iterable

from msgspec.structs import asdict, replace
from PySide6.QtCore import QObject, Signal, Slot

from planner.airport.drawing.levels import fullest_level
from planner.airport.drawing.place_names import respelled
from planner.model.airport import GROUND, Drawing, Item, Level
from ui.common.document import Document


class EditorState(QObject):
    """The drawing, the level in view and the ids that are selected on it."""

    # The drawing, the level or the selection.
    changed = Signal()
    # Another level is about to come into view.
    leaving = Signal()
    # Why a gesture did nothing, or what to know about what it did.
    noticed = Signal(str)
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
        """Whether the airport is a drawing. One given as a table is only shown, as a schematic."""
        return isinstance(self.document.day.airport, Drawing)

    @property
    def current_level(self) -> Level:
        return next(level for level in self.drawing.levels if level.name == self.level)

    def selected_items(self) -> list[Item]:
        """The items whose ids are selected, in the drawing's order."""
        return [item for item in self.drawing.items() if item.id in self.selected] if self.selected else []

    def select(self, ids: Iterable[int]) -> None:
        """Make these ids the whole selection."""
        self.selected = frozenset(ids)
        self.changed.emit()

    def show_level(self, level: str) -> None:
        """Go to a level, with nothing selected."""
        if level != self.level:
            self.leaving.emit()
        self.level = level
        self.select(())

    def show_fullest_level(self) -> None:
        """Go to the level that has the most places."""
        self.show_level(fullest_level(self.drawing))

    def commit(self, text: str, drawing: Drawing) -> None:
        """Make a drawing the project's airport, as one undo step named `text`."""
        day = replace(self.document.day, airport=drawing)
        if {place.name for place in drawing.places} - {place.name for place in self.drawing.places}:
            day = respelled(day)
        self.document.edit_day(text, **asdict(day))

    @Slot()
    def _follow(self) -> None:
        airport = self.document.day.airport
        drawing = airport if isinstance(airport, Drawing) else self.document.own_scene.work.network.drawing
        if drawing is not self.drawing:
            self.drawing = drawing
            if self.level not in {level.name for level in drawing.levels}:
                self.level = drawing.levels[0].name
            self.select(item.id for item in self.selected_items())
