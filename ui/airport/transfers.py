"""Bringing floor plans and maps into the drawing, and writing it out."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal, Slot
from PySide6.QtWidgets import QWidget

from planner.drawing import edits
from planner.files import atomic, limits
from planner.files.airport_tables import travel_time_cells
from planner.files.geojson.features import Features, read_features
from planner.files.geojson.projection import Projection
from planner.files.geojson.reader import build_drawing
from planner.files.geojson.tags import PropertyNames, guess_property_names
from planner.files.geojson.writer import geojson_bytes
from planner.files.problems import InputError, describe
from planner.files.ready_drawn import ready_drawn
from planner.files.sheets.delimited import csv_bytes
from planner.model.airport import Airport, Backdrop
from planner.model.wording import count
from ui.airport.state import EditorState
from ui.common import dialogs
from ui.common.background import Background
from ui.common.widgets import combo, spin
from ui.map.pictures import page_count, picture_of
from ui.map.symbols import PLACE_TITLES

PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".svg", ".pdf")
MAP_SUFFIXES = (".geojson", ".json")
_MOST_PICTURE_BYTES = 100 * limits.MEGABYTE


class Transfers(QObject):
    """The editor's imports and exports. Files are read and written in the background."""

    # Something came in that the view should fit; words about it.
    arrived = Signal(str)

    def __init__(self, parent: QWidget, state: EditorState) -> None:
        super().__init__(parent)
        self._parent, self._state = parent, state
        self.runner = Background(self, (InputError, OSError))
        self.runner.finished.connect(self._carry_on)
        self.runner.failed.connect(self._failed)
        state.document.opened.connect(self.runner.abandon)

    def _then(self, work: Callable[[], Any], carry_on: Callable[[Any], object]) -> None:
        self.runner.start(lambda _: (carry_on, work()))

    @Slot(object)
    def _carry_on(self, result: tuple[Callable[[Any], object], Any]) -> None:
        result[0](result[1])

    @Slot(object)
    def _failed(self, error: Exception) -> None:
        dialogs.tell_failure(self._parent, "That did not work", error)

    def add_floor_plan(self, path: Path | None = None) -> None:
        """Lay a picture or a PDF under the level in view. With no path, ask for one."""
        kinds = f"Floor plans ({' '.join('*' + suffix for suffix in PICTURE_SUFFIXES)})"
        if chosen := path or dialogs.ask_file(self._parent, "Choose a floor plan", kinds):
            self._then(lambda: Backdrop(chosen.name, limits.read_bytes(chosen, _MOST_PICTURE_BYTES)), self._choose_page)

    def _choose_page(self, backdrop: Backdrop) -> None:
        def load(page: int) -> None:
            chosen = replace(backdrop, page=page)
            self._then(lambda: picture_of(chosen.name, chosen.content, page), lambda _: self._lay(chosen))

        if (pages := page_count(backdrop.content)) > 1:
            page = spin("Page", 1, pages, 1, f" of {pages}")
            dialogs.Form(self._parent, "Which page shows this level?", [page], lambda: load(page.value() - 1))
        else:
            load(0)

    def _lay(self, backdrop: Backdrop) -> None:
        state = self._state
        state.commit("Add floor plan", edits.change_level(state.drawing, state.level, backdrop=backdrop))
        state.select(())
        self.arrived.emit("" if state.drawing.metres_per_unit else "Next, set the scale: draw a line of known length.")

    def import_map(self, path: Path | None = None) -> None:
        """Add a GeoJSON file's shapes to the drawing. With no path, ask for one."""
        if chosen := path or dialogs.ask_file(self._parent, "Import a map", "GeoJSON (*.geojson *.json)"):
            self._then(lambda: read_features(chosen), self._choose_properties)

    def _choose_properties(self, features: Features) -> None:
        guess, choices = guess_property_names(features), [("(none)", "")]
        choices += [(name, name) for name in features.property_names()]
        boxes = [combo(title, choices) for title in ("Names are in", "Kinds of place are in", "Levels are in")]
        for box, name in zip(boxes, (guess.name, guess.kind, guess.level), strict=True):
            box.setCurrentIndex(max(box.findData(name), 0))
        others = combo(
            "Other named points are", [("Left out", None), *((title, kind) for kind, title in PLACE_TITLES.items())]
        )

        def add() -> None:
            name, kind, level = (box.currentData() for box in boxes)
            self._add_features(features, PropertyNames(name, kind, level, others.currentData()))

        advice = f"{features.source} has {count(len(features.features), 'shape')}. Polygons become outlines, lines "
        advice += "corridors, and points places. OpenStreetMap's tags are understood."
        dialogs.Form(self._parent, "Import a map", [*boxes, others], add, "Import", advice)

    def _add_features(self, features: Features, names: PropertyNames) -> None:
        drawing = self._state.drawing
        page = Projection(drawing.origin, drawing.scale) if drawing.origin else None
        new, warnings = build_drawing(features, names, page, drawing.metres_per_unit or 1.0)
        if not new.items():
            raise ValueError("Nothing would be imported. Say where the names are, and what the points are.")
        merged = edits.paste(drawing, new, 0, 0, None)[0]
        if not drawing.items() and not any(level.backdrop for level in drawing.levels):
            merged = replace(merged, levels=new.levels)
        self._state.commit("Import map", replace(merged, origin=new.origin, metres_per_unit=new.metres_per_unit))
        self._state.show_fullest_level(new)
        self.arrived.emit(describe(warnings[:3]) + (f"\nand {len(warnings) - 3} more" if len(warnings) > 3 else ""))

    def use_ready_drawn(self, name: str) -> None:
        """Put one of the airports that come with Gateside in the place of this one. The lists stay."""

        def use(airport: Airport) -> None:
            self._state.document.edit_day("Use a ready-drawn airport", airport=airport)
            self._state.show_fullest_level(self._state.drawing)
            self.arrived.emit("")

        self._then(lambda: ready_drawn(name), use)

    def export_map(self) -> None:
        """Ask for a path, and write the drawing there as GeoJSON."""
        drawing = self._state.drawing
        self._export("Export the map", "airport.geojson", lambda: geojson_bytes(drawing))

    def export_times(self) -> None:
        """Ask for a path, and write the travel times there as CSV."""
        network = self._state.document.network
        self._export("Export travel times", "travel_times.csv", lambda: csv_bytes(travel_time_cells(network)))

    def _export(self, title: str, name: str, content: Callable[[], bytes]) -> None:
        if path := dialogs.ask_save(self._parent, title, name):
            self._then(lambda: atomic.write_bytes(path, content()), lambda _: self._state.said.emit(f"Wrote {path}"))
