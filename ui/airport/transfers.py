"""Bringing floor plans and maps into the drawing, and writing it out."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from msgspec.structs import asdict, replace
from PySide6.QtCore import QObject, Signal, Slot
from PySide6.QtWidgets import QWidget

from planner.airport.drawing.levels import change_level
from planner.airport.drawing.place_names import respelled
from planner.importers.airport_tables import travel_time_cells
from planner.importers.maps.features import Features
from planner.importers.maps.map_file import MAP_SUFFIXES, read_features
from planner.importers.maps.writer import geojson_bytes
from planner.importers.sheets.delimited import csv_bytes
from planner.model.airport import Airport, Backdrop, Drawing
from planner.storage import atomic, limits
from planner.storage.problems import InputError
from planner.storage.ready_drawn import ready_drawn
from ui.airport.import_dialog import ImportDialog
from ui.airport.state import EditorState
from ui.common import dialogs
from ui.common.background import Background
from ui.common.widgets import spin
from ui.map.pictures import first_placing, page_count, picture_of

PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".svg", ".pdf")
_MOST_PICTURE_BYTES = 100 * limits.MEGABYTE


class Transfers(QObject):
    """The editor's imports and exports. Files are read and written in the background."""

    # A map or a ready-drawn airport has come in; a floor plan has been laid under the level in view.
    arrived = Signal()
    plan_laid = Signal()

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
        self._state.said.emit("")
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
        state.commit(
            "Add floor plan",
            change_level(state.drawing, state.level, backdrop=first_placing(backdrop, state.drawing, state.level)),
        )
        state.select(())
        self.plan_laid.emit()

    def import_maps(self, paths: Sequence[Path] = ()) -> None:
        """Add map files to the drawing, one after another. With no paths, ask for them."""
        kinds = f"Maps: OpenStreetMap, GeoJSON, IMDF ({' '.join('*' + suffix for suffix in MAP_SUFFIXES)})"
        if chosen := paths or dialogs.ask_files(self._parent, "Import a map", kinds):
            self._state.said.emit(f"Reading {chosen[0].name}…")
            self._then(lambda: read_features(chosen[0]), lambda features: self._ask(features, chosen[1:]))

    def _ask(self, features: Features, waiting: Sequence[Path]) -> None:
        def add(drawing: Drawing) -> None:
            self._state.commit("Import map", drawing)
            self._state.show_fullest_level()
            self._state.said.emit(f"Imported {features.source}")
            self.arrived.emit()
            if waiting:
                self.import_maps(waiting)

        self._state.said.emit("")
        ImportDialog(self._parent, features, self._state.drawing, add)

    def use_ready_drawn(self, name: str) -> None:
        """Put one of the airports that come with Gateside in the place of this one. The lists stay."""

        def use(airport: Airport) -> None:
            day = respelled(replace(self._state.document.day, airport=airport))
            self._state.document.edit_day("Use a ready-drawn airport", **asdict(day))
            self._state.show_fullest_level()
            self.arrived.emit()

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
