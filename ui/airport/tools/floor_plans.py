"""Tools that fit a floor plan: its scale, and how it lies under the other levels."""

import math

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QComboBox

from planner.airport.drawing.floor_plans import Placing, placed, scales_alone
from planner.airport.drawing.geometry import Snap
from planner.model.airport import XY
from ui.airport.state import EditorState
from ui.airport.tools.tool import ChainTool, Pointer, Tool
from ui.common import theme
from ui.common.dialogs import Form
from ui.common.widgets import combo, fill, label, spin
from ui.map import symbols
from ui.map.pictures import usable_picture
from ui.map.view import MapView

_METRES_PER_FOOT = 0.3048
# How far a floor plan may be stretched or shrunk in all.
_LEAST_SIZE, _MOST_SIZE = 1e-3, 1e3


def _place_plan(state: EditorState, text: str, level: str, placing: Placing, *, with_drawn: bool = True) -> None:
    """Raises `ValueError`, with words for the user, if the plan would get an absurd size."""
    plan = next(one.backdrop for one in state.drawing.levels if one.name == level)
    if plan is None or (picture := usable_picture(plan)) is None:
        raise ValueError("This level's floor plan cannot be shown")
    if not _LEAST_SIZE < plan.size * abs(placing.factor) < _MOST_SIZE:
        raise ValueError("That would make the floor plan far too large or too small")
    middle = (picture.size.width() / 2, picture.size.height() / 2)
    state.commit(text, placed(state.drawing, level, placing, middle, with_drawn=with_drawn))


class ScaleTool(ChainTool):
    """Sets the scale from a line of known length."""

    title, icon, key = "Scale", "ruler", "S"
    hint = "Draw a line over something whose length you know."
    most = 2

    def complete(self, spots: list[XY]) -> None:
        """Ask for the line's true length. Once the airport has a scale, a further floor plan is made to fit that."""
        state, units, level = self.state, math.dist(*spots), self.state.level
        length = spin("Length of the line", 0.1, 100_000, units * state.drawing.scale, decimals=1)
        unit = combo("Unit", [("metres", 1.0), ("feet", _METRES_PER_FOOT)])
        choices = [(f"Level {level}'s floor plan alone", True)] if scales_alone(state.drawing, level) else []
        alone = combo("What to scale", [*choices, ("The whole airport", False)])

        def set_scale() -> None:
            scale = length.value() * unit.currentData() / units
            if alone.currentData():
                _place_plan(state, "Scale floor plan", level, Placing.stretching(scale / state.drawing.scale, spots[0]))
            else:
                state.commit("Set scale", replace(state.drawing, metres_per_unit=min(max(scale, 1e-5), 1e5)))

        Form(self.view, "Set the scale", [length, unit, *([alone] if choices else [])], set_scale, "Set scale")


class LineUpTool(Tool):
    """Moves, turns and scales this level's floor plan so that two of its points lie on their matches."""

    title, icon, key = "Line up", "levels", "U"
    hint = "Click a point on this floor plan, then the same point on the other level. Do so again, far from it."

    def __init__(self, view: MapView, state: EditorState) -> None:
        super().__init__(view, state)
        self.other = combo("What to line it up with")
        self.other.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.other.setMinimumContentsLength(14)
        self.options = [label("with"), self.other]
        # On the plan, its match, on the plan, its match.
        self.spots: list[XY] = []
        self._hover: Snap | None = None
        self._choices: list[tuple[str, str]] = []
        state.changed.connect(self._list_levels)

    def _list_levels(self) -> None:
        drawing, level = self.state.drawing, self.state.level
        used = {one.name for one in drawing.levels if one.backdrop} | {one.level for one in drawing.points}
        others = [(f"Level {one.name}", one.name) for one in drawing.levels if one.name != level and one.name in used]
        own = [("What is drawn here", "")]
        choices = own + others if drawing.origin else others + own
        if choices != self._choices:
            self._choices = choices
            fill(self.other, choices, choices[0][1])

    @property
    def under_way(self) -> bool:
        return bool(self.spots)

    @property
    def _wants_match(self) -> bool:
        return len(self.spots) % 2 == 1

    def _show_level(self) -> None:
        """The view goes to the other level for each match, and comes back."""
        self.view.show_level((self._wants_match and self.other.currentData()) or self.state.level)

    def move(self, pointer: Pointer) -> None:
        """A match snaps to what is drawn."""
        geometry = self.view.geometry_of(self.view.level or self.state.level)
        snap = geometry.snap(pointer.spot, self.reach)
        self._hover = snap if self._wants_match and snap.point is not None and not pointer.alt else Snap(pointer.spot)

    def press(self, pointer: Pointer) -> None:
        """Take the next of the four points, and with the last place the plan."""
        if self.state.current_level.backdrop is None:
            self.state.noticed.emit("This level has no floor plan to line up. Add one with Floor plan….")
            return
        self.move(pointer)
        assert self._hover is not None
        if len(self.spots) >= 2 and math.dist(self._hover.spot, self.spots[-2]) < 2 * self.reach:
            self.state.noticed.emit("The second point must be well away from the first.")
            return
        self.spots.append(self._hover.spot)
        if len(self.spots) == 4:
            placing = Placing.matching(self.spots[::2], self.spots[1::2])
            self.cancel()
            try:
                with_drawn = bool(self.other.currentData())
                _place_plan(self.state, "Line up floor plan", self.state.level, placing, with_drawn=with_drawn)
            except ValueError as error:
                self.state.noticed.emit(f"{error}.")
        self._show_level()

    def take_back(self) -> None:
        del self.spots[-1:]
        self._show_level()

    def cancel(self) -> None:
        self.spots, self._hover = [], None
        self._show_level()

    def paint(self, painter: QPainter) -> None:
        """The points so far that belong to what is in view, and at the pointer what to click next."""
        for index, spot in enumerate(self.spots):
            if index % 2 == self._wants_match or not self.other.currentData():
                painter.setPen(symbols.pen(theme.current().good, 2))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawEllipse(self.view.camera.to_screen(*spot), 7, 7)
                self.paint_words(painter, spot, str(index // 2 + 1))
        if self._hover and self.state.current_level.backdrop:
            number = len(self.spots) // 2 + 1
            match = f"level {self.other.currentData()}" if self.other.currentData() else "the drawing"
            words = f"The same point on {match}" if self._wants_match else f"Point {number} on this floor plan"
            self.paint_snap(painter, self._hover)
            self.paint_words(painter, self._hover.spot, words)
