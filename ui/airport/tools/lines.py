"""Tools that draw lines: corridors, roads, outlines and team areas."""

import math
from itertools import pairwise

from msgspec.structs import replace
from PySide6.QtGui import QPainter

from planner.airport.drawing import edits
from planner.airport.drawing.connections import with_stops_at
from planner.airport.drawing.geometry import Snap
from planner.airport.travel.area import Pace
from planner.airport.travel.corridors import corridor_minutes
from planner.model.airport import XY, Corridor
from planner.model.names import next_name
from ui.airport.state import EditorState
from ui.airport.tools.tool import ChainTool, Pointer
from ui.common.dialogs import Form
from ui.common.widgets import combo, label, line_edit
from ui.map.view import MapView


class CorridorTool(ChainTool):
    """Draws corridors for people on foot."""

    title, icon, key = "Corridor", "line", "C"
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
    hint = "Click along the road, then Enter. An end near a corridor gets a stop. Stands near it join by themselves."

    def __init__(self, view: MapView, state: EditorState) -> None:
        super().__init__(view, state)
        self.line = combo("Bus line", [("Shuttle", 0), ("Apron", 1)], "Drivers' shifts name this as their area")
        self.line.setEditable(True)
        self.options = [label("Line"), self.line]

    @property
    def like(self) -> Corridor:
        """A road of the chosen line."""
        return replace(edits.ROAD, area=self.line.currentText().strip())

    def snapped(self, pointer: Pointer, ignored: frozenset[int] = frozenset()) -> Snap:
        """A road also catches on the places that it serves."""
        place = None if pointer.alt else self.geometry.place_at(pointer.spot, self.reach)
        return Snap((place.x, place.y), point=place.id) if place else super().snapped(pointer, ignored)

    def complete(self, spots: list[XY]) -> None:
        """Lay the road, with a stop wherever an end of it comes to the terminal."""
        state = self.state
        ends = [spot for spot in dict.fromkeys((spots[0], spots[-1])) if not self.geometry.is_on_road(spot)]
        drawing = edits.add_corridors(state.drawing, spots, state.level, self.like)
        state.commit("Draw bus road", with_stops_at(drawing, ends, state.level))


class _RingTool(ChainTool):
    fewest = 3

    def snapped(self, pointer: Pointer, ignored: frozenset[int] = frozenset()) -> Snap:
        """The pointer's own spot: a shape's corners snap to nothing."""
        return Snap(pointer.spot)

    def press(self, pointer: Pointer) -> None:
        """Add a corner, or close the shape with a click on its first."""
        if len(self.spots) >= self.fewest and self.aim(pointer).spot == self.spots[0]:
            self.finish()
        else:
            super().press(pointer)

    @property
    def chain(self) -> list[XY]:
        """Closed, as it will be."""
        return [*super().chain, *self.spots[:1]]


class OutlineTool(_RingTool):
    """Draws a building, for Trace to draw its corridors."""

    title, icon, key = "Outline", "outline", "O"
    hint = "Click roughly round the terminal, then Enter. Trace then draws its corridors."

    def complete(self, spots: list[XY]) -> None:
        """Add the outline."""
        self.state.commit("Draw outline", edits.add_outline(self.state.drawing, spots, self.state.level))


class AreaTool(_RingTool):
    """Draws the ground on which one team works."""

    title, icon, key = "Team area", "area", "A"
    hint = "Click the corners of a team's ground, then Enter. Passengers change teams at a stop on the border."

    def complete(self, spots: list[XY]) -> None:
        """Ask for the area's name, then add it."""
        state, level = self.state, self.state.level
        name = line_edit("Name", next_name("Terminal 1", {zone.name for zone in state.drawing.zones}))

        def add() -> None:
            if not name.text().strip():
                raise ValueError("Give the area a name")
            state.commit("Draw team area", edits.add_zone(state.drawing, name.text().strip(), spots, level))

        Form(
            self.view, "Team area", [name], add, "Add", "Shifts name this area. Use one name on every level it covers."
        )
