"""Tools that draw lines: corridors, roads, team areas and the scale."""

import math
from itertools import pairwise

from msgspec.structs import replace
from PySide6.QtGui import QPainter

from planner.drawing import edits
from planner.drawing.geometry import Snap
from planner.model.airport import XY, Corridor
from planner.model.names import next_name
from planner.travel.area import Pace
from planner.travel.corridors import corridor_minutes
from ui.airport.state import EditorState
from ui.airport.tools.tool import ChainTool, Pointer
from ui.common.dialogs import Form
from ui.common.widgets import combo, label, line_edit, spin
from ui.map.view import MapView

_METRES_PER_FOOT = 0.3048


class CorridorTool(ChainTool):
    """Draws corridors for people on foot."""

    title, icon, key = "Corridor", "vector-polyline", "C"
    hint = "Click along the way. Enter ends, Backspace steps back, Shift locks the angle, Alt stops snapping."

    @property
    def like(self) -> Corridor:
        """The corridor whose properties the new ones copy."""
        return edits.WALKWAY

    def complete(self, spots: list[XY]) -> None:
        """Lay corridors through the spots."""
        drawing = edits.add_corridors(self.state.drawing, spots, self.state.level, self.like)
        self.state.commit(f"Draw {self.title.lower()}", drawing)

    def measure(self) -> str:
        """The chain's length and minutes, in words."""
        metres = sum(math.dist(*pair) for pair in pairwise(self.chain)) * self.state.drawing.scale
        minutes = corridor_minutes(self.like, metres, self.state.document.day.rules, Pace.ALONE)
        return f"{metres:,.0f} m · {minutes:.1f} min"

    def paint(self, painter: QPainter) -> None:
        """The chain, with its length and minutes at the pointer."""
        super().paint(painter)
        if len(self.chain) > 1:
            self.paint_words(painter, self.chain[-1], self.measure())


class RoadTool(CorridorTool):
    """Draws the roads of a bus line."""

    title, icon, key = "Bus road", "bus", "B"
    hint = "Click along the road. A stop joins it to a terminal; a gate joins it to remote stands."

    def __init__(self, view: MapView, state: EditorState) -> None:
        super().__init__(view, state)
        self.line = combo("Bus line", [("Shuttle", 0), ("Apron", 1)], "Drivers' shifts name this as their area")
        self.line.setEditable(True)
        self.options = [label("Line"), self.line]

    @property
    def like(self) -> Corridor:
        """A road of the chosen line."""
        return replace(edits.ROAD, area=self.line.currentText().strip())


class AreaTool(ChainTool):
    """Draws the ground on which one team works."""

    title, icon, key = "Team area", "vector-polygon", "A"
    hint = "Click the corners of a team's ground, then Enter. Passengers change teams at a stop."
    fewest = 3

    def snapped(self, pointer: Pointer, ignored: frozenset[int] = frozenset()) -> Snap:
        """The pointer's own spot: an area's corners snap to nothing."""
        return Snap(pointer.spot)

    def press(self, pointer: Pointer) -> None:
        """Add a corner, or close the area with a click on its first."""
        if len(self.spots) >= self.fewest and self.aim(pointer).spot == self.spots[0]:
            self.finish()
        else:
            super().press(pointer)

    def complete(self, spots: list[XY]) -> None:
        """Ask for the area's name, then add it."""
        state = self.state
        name = line_edit("Name", next_name("Terminal 1", {zone.name for zone in state.drawing.zones}))

        def add() -> None:
            if not name.text().strip():
                raise ValueError("Give the area a name")
            state.commit("Draw team area", edits.add_zone(state.drawing, name.text().strip(), spots, state.level))

        Form(
            self.view, "Team area", [name], add, "Add", "Shifts name this area. Use one name on every level it covers."
        )


class ScaleTool(ChainTool):
    """Sets the scale from a line of known length."""

    title, icon, key = "Scale", "ruler", "S"
    hint = "Draw a line over something whose length you know."
    most = 2

    def complete(self, spots: list[XY]) -> None:
        """Ask for the line's true length, then set the scale."""
        state, units = self.state, math.dist(*spots)
        length = spin("Length of the line", 0.1, 100_000, units * state.drawing.scale, decimals=1)
        unit = combo("Unit", [("metres", 1.0), ("feet", _METRES_PER_FOOT)])

        def set_scale() -> None:
            length.interpretText()
            scale = min(max(length.value() * unit.currentData() / units, 1e-5), 1e5)
            state.commit("Set scale", replace(state.drawing, metres_per_unit=scale))

        Form(self.view, "Set the scale", [length, unit], set_scale, "Set scale")
