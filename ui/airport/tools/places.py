"""Tools that put things down: places, rows of gates, checkpoints, lifts and stairs."""

from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QComboBox

from planner.airport.drawing import edits
from planner.airport.drawing.checkpoints import USUAL, add_checkpoint, is_bypassed, with_way_drawn
from planner.airport.drawing.first_guess import USUAL_NAMES
from planner.airport.drawing.gates import row_of
from planner.airport.drawing.geometry import LevelGeometry, Snap
from planner.model.airport import XY, Place, PlaceKind
from planner.model.gate_names import names_from
from planner.model.names import next_name
from planner.model.wording import count, listing
from ui.airport.state import EditorState
from ui.airport.tools.tool import ChainTool, Pointer, Tool
from ui.common.widgets import combo, fill, label, line_edit, spin
from ui.map.symbols import CHECKPOINT_TITLES, PLACE_TITLES
from ui.map.view import MapView

_FIRST_NAMES = {"gate": "A1", "stand": "R1", **USUAL_NAMES}


class _DropTool(Tool):
    def __init__(self, view: MapView, state: EditorState) -> None:
        super().__init__(view, state)
        self.hover: Snap | None = None

    def move(self, pointer: Pointer) -> None:
        self.hover = self.snapped(pointer)

    def paint(self, painter: QPainter) -> None:
        self.paint_snap(painter, self.hover)


class PlaceTool(_DropTool):
    """Puts down one named place with each click."""

    title, icon, key = "Place", "marker", "P"
    hint = "Choose the kind, type its name, and click to put it down. A thin line shows where it joins a corridor."

    def __init__(self, view: MapView, state: EditorState) -> None:
        super().__init__(view, state)
        self.kind = combo("Kind of place", [(title, kind) for kind, title in PLACE_TITLES.items()])
        self.name = line_edit("Name of the place", _FIRST_NAMES["gate"])
        self.name.setFixedWidth(130)
        self.kind.currentIndexChanged.connect(lambda _: self._offer_name())
        state.document.opened.connect(self._offer_name)
        self.options = [self.kind, label("Name"), self.name]
        self.typed = self.name

    def choose(self, kind: PlaceKind) -> None:
        """Make ready to put down a place of this kind."""
        self.kind.setCurrentIndex(self.kind.findData(kind))
        self._offer_name()

    def _offer_name(self) -> None:
        self.name.setText(self._free(self._usual_name()))

    def _usual_name(self) -> str:
        return _FIRST_NAMES.get(self.kind.currentData(), self.kind.currentData().capitalize())

    def _free(self, name: str) -> str:
        return next_name(name, {place.name for place in self.state.drawing.places})

    def press(self, pointer: Pointer) -> None:
        """Add a place at the pointer, and offer the next free name."""
        state, name = self.state, self._free(self.name.text().strip() or self._usual_name())
        drawing = edits.add_places(
            state.drawing, [(name, self.snapped(pointer).spot)], self.kind.currentData(), state.level
        )
        state.commit(f"Add {name}", drawing)
        state.select({drawing.places[-1].id})
        self.name.setText(self._free(name))


class GateRowTool(ChainTool):
    """Lays a numbered row of gates along a line."""

    title, icon, key = "Gate row", "row", "G"
    hint = "Type the gates' names, such as B1-B24. Then drag along a corridor, from the first gate to the last."
    most = 2

    def __init__(self, view: MapView, state: EditorState) -> None:
        super().__init__(view, state)
        self.pattern = line_edit("Names of the gates", "A1–A12", "B1–B24")
        self.pattern.setToolTip("Such as B1–B24, C1-C9 odd, or A1, A2, A5")
        self.pattern.setFixedWidth(130)
        self.sides = combo("Sides", [("Both sides", "both"), ("Left side", "left"), ("Right side", "right")])
        self.offset = spin("Distance from the corridor", 0, 200, 10, " m out")
        self.options = [label("Names"), self.pattern, self.sides, self.offset]
        self.typed = self.pattern

    def _row(self, spots: list[XY]) -> list[tuple[str, XY]]:
        names = names_from(self.pattern.text())
        if taken := [place.name for place in self.state.drawing.places if place.name in names]:
            raise ValueError(
                f"{listing(taken[:3])} already {'exists' if len(taken) == 1 else 'exist'}. Change the names."
            )
        return row_of(
            names, spots[0], spots[-1], self.offset.value() / self.state.drawing.scale, self.sides.currentData()
        )

    def complete(self, spots: list[XY]) -> None:
        """Add the gates, or say what is wrong with their names."""
        try:
            row = self._row(spots)
        except ValueError as error:
            self.state.noticed.emit(str(error))
            return
        self.state.commit(
            f"Add {count(len(row), 'gate')}", edits.add_places(self.state.drawing, row, "gate", self.state.level)
        )

    def paint(self, painter: QPainter) -> None:
        """The line, with the gates that it would add."""
        super().paint(painter)
        if len(self.chain) > 1:
            try:
                places = [Place(-1, name, "gate", *spot) for name, spot in self._row(self.chain)]
                self.view.airport_painter(painter).places(places)
            except ValueError as error:
                self.paint_words(painter, self.chain[-1], str(error))


class CheckpointTool(_DropTool):
    """Marks where passengers are held up."""

    title, icon, key = "Checkpoint", "shield", "K"
    hint = "Click on a corridor. The minutes count only for an escort who has a passenger."

    def __init__(self, view: MapView, state: EditorState) -> None:
        super().__init__(view, state)
        self.kind = combo("Kind of checkpoint", [(title, kind) for kind, title in CHECKPOINT_TITLES.items()])
        self.minutes = spin("Minutes with a passenger", 1, 240, 1, " min")
        headings = [("Towards the gates", "to gates"), ("Coming from the gates", "from gates"), ("Both ways", "both")]
        self.heading = combo("Who is held up", headings)
        self.options = [self.kind, self.minutes, self.heading]
        self.kind.currentIndexChanged.connect(lambda _: self._offer_usual())
        self._offer_usual()

    def _offer_usual(self) -> None:
        minutes, heading = USUAL[self.kind.currentData()]
        self.minutes.setValue(minutes)
        self.heading.setCurrentIndex(self.heading.findData(heading))

    def press(self, pointer: Pointer) -> None:
        """Add a checkpoint on the corridor at the pointer, and say if passengers would go round it."""
        state = self.state
        drawing = with_way_drawn(state.drawing, state.level, pointer.spot, 2 * self.reach)
        snap = LevelGeometry(drawing, state.level).snap_to_corridor(pointer.spot, 2 * self.reach)
        if snap.corridor is None:
            state.noticed.emit("Click on a corridor: a checkpoint holds up those who pass along it.")
            return
        self.minutes.interpretText()
        kind, minutes, heading = self.kind.currentData(), float(self.minutes.value()), self.heading.currentData()
        drawing, piece = add_checkpoint(drawing, snap.corridor, snap.spot, kind, minutes, heading)
        state.commit(f"Add {kind} checkpoint", drawing)
        state.select({piece})
        if is_bypassed(drawing, piece, state.document.day.rules):
            state.noticed.emit(
                "Passengers would go round this checkpoint. Put one on the other way too, or delete that way."
            )


class LinkTool(_DropTool):
    """Joins two levels by a lift or stairs."""

    title, icon, key = "Lift, stairs", "lift", "L"
    hint = "Click on a corridor. The other level is shown faintly; draw its corridor to the same spot."

    def __init__(self, view: MapView, state: EditorState) -> None:
        super().__init__(view, state)
        self.kind = combo("Lift or stairs", [("Lift", True), ("Stairs or escalator", False)])
        self.other = combo("The level it leads to")
        self.other.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.options = [self.kind, label("to level"), self.other]
        state.changed.connect(self._list_levels)

    def _list_levels(self) -> None:
        fill(self.other, [(one.name, one.name) for one in self.state.drawing.levels if one.name != self.state.level])

    def press(self, pointer: Pointer) -> None:
        """Add a lift or stairs from the pointer to the chosen level."""
        state, like = self.state, edits.LIFT if self.kind.currentData() else edits.STAIRS
        if self.other.currentData() is None:
            state.noticed.emit("There is only one level. Add another first, with + beside the level's name.")
            return
        linked = edits.add_link(
            state.drawing, self.snapped(pointer).spot, state.level, self.other.currentData(), like, self.reach
        )
        state.commit("Add lift" if like.step_free else "Add stairs", linked)
