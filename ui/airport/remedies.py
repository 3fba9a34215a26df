"""What the editor offers to do about each flaw: the engine's mends, and the tools for the rest."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QPointF, QRectF

from planner.airport.drawing.checks import Flaw
from planner.airport.drawing.mends import Mend, mends_for
from planner.model.airport import Place, PlaceKind
from ui.airport.state import EditorState
from ui.airport.tools.floor_plans import ScaleTool
from ui.airport.tools.lines import CorridorTool, OutlineTool
from ui.airport.tools.places import GateRowTool, LinkTool, PlaceTool
from ui.airport.tools.select import SelectTool
from ui.airport.tools.trace import TraceTool
from ui.map.camera import Camera
from ui.map.view import MapView

# A button's text, its tooltip and what it does.
Offer = tuple[str, str, Callable[[], object]]
# Pixels to a metre when looking at a spot.
_CLOSE_UP, _USUAL_ZOOM = 6.0, 1.5


class Remedies:
    """`take_up` changes to the tool of a class, and gives it."""

    def __init__(self, state: EditorState, view: MapView, take_up: Callable[[Any], Any]) -> None:
        self._state, self._view, self._take_up = state, view, take_up
        # The places that were last put down by guess.
        self.guessed: tuple[Place, ...] = ()
        self._shown: tuple[str, int] = ("", -1)

    def offers(self, flaw: Flaw) -> list[Offer]:
        """The tools for a flaw, then its mends."""
        mends = mends_for(flaw, self._state.document.own_scene.work.network)
        if flaw.kind == "distant":
            # These buttons keep their places from one question to the next.
            mends[:2] = reversed(mends[:2])
        return [*self._tools(flaw), *((one.title, one.tip, partial(self._mend, flaw, one)) for one in mends)]

    def _tools(self, flaw: Flaw) -> list[Offer]:
        def tool(title: str, kind: Any) -> Offer:
            return title, kind.hint, partial(self._take_up, kind)

        if flaw.kind == "scale":
            return [tool("Set the scale", ScaleTool)]
        if flaw.kind == "steps" and not flaw.blocks and len(self._state.drawing.levels) > 1:
            return [tool("Add a lift", LinkTool)]
        if flaw.needs_tracing:
            return [("Trace corridors", "Draw corridors through the outlines, to look at first", self._trace)]
        if flaw.kind == "no_corridors":
            return [tool("Draw an outline", OutlineTool), tool("Draw corridors", CorridorTool)]
        return []

    def _trace(self) -> None:
        self._state.select(())
        self._take_up(TraceTool)

    def _mend(self, flaw: Flaw, mend: Mend) -> None:
        # The list is a moment behind the drawing after each edit.
        if self._state.document.settled and flaw in self._state.document.own_scene.flaws:
            drawing = mend.make()
            if flaw.missing:
                self.guessed = drawing.places[len(self._state.drawing.places) :]
            self._state.commit(mend.title, drawing)
            self._view.setFocus()

    def ask_for(self, kind: PlaceKind | None) -> None:
        """Take up the tool that puts down a place of this kind; with none, put it away."""
        if kind is None:
            self._take_up(SelectTool)
        elif kind == "gate":
            self._take_up(GateRowTool)
        else:
            self._take_up(PlaceTool).choose(kind)
            self._view.setFocus()

    def show(self, flaw: Flaw) -> None:
        """Look at a flaw's first spot, and each time again at its next."""
        index = (self._shown[1] + 1) % len(flaw.marks) if self._shown[0] == flaw.sentence else 0
        self._shown, mark, view = (flaw.sentence, index), flaw.marks[index], self._view
        if mark.level not in {level.name for level in self._state.drawing.levels}:
            return
        self._state.show_level(mark.level)
        if flaw.blocks:
            self._state.select(flaw.blocks)
        zoom = (_CLOSE_UP if flaw.kind in ("gap", "steps") else _USUAL_ZOOM) * self._state.drawing.scale
        if flaw.kind in ("apart", "distant"):
            box = QRectF(QPointF(*flaw.gaps[index].start), QPointF(*mark.spot)).normalized()
            both_sides = Camera.fitting(box, QRectF(view.rect()).adjusted(80, 110, -80, -80))
            view.look(both_sides.zoomed(min(zoom / both_sides.zoom, 1), QRectF(view.rect()).center()))
        else:
            view.zoom(max(zoom / view.camera.zoom, 1))
            view.centre_on(mark.spot)
