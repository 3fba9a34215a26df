"""Pick two places and see the way between them."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPolygonF

from planner.airport.travel.area import Pace
from planner.airport.travel.network import Network
from planner.airport.travel.routes import Route, Router, route_minutes
from ui.airport.state import EditorState
from ui.airport.tools.tool import Pointer, Tool
from ui.common import theme
from ui.map.symbols import pen
from ui.map.view import MapView

_PACES = {Pace.STEP_FREE: "With a wheelchair", Pace.ALONE: "Alone (dashed)"}


class RouteTool(Tool):
    """Its route stays on the map under other tools, so that closing a corridor shows the times change."""

    title, icon, key = "Route", "route", "R"
    hint = "Click two places to see the way and its minutes. Escape clears it."

    def __init__(self, view: MapView, state: EditorState) -> None:
        super().__init__(view, state)
        self.ends: list[str] = []
        self._router: Router | None = None

    @property
    def usable(self) -> bool:
        """Always, since it changes nothing."""
        return True

    def press(self, pointer: Pointer) -> None:
        """Take the place at the pointer as the start, or as the end if there is a start."""
        if place := self.geometry.place_at(pointer.spot, 2 * self.reach):
            self.ends = [*self.ends, place.name] if len(self.ends) == 1 else [place.name]

    def escape(self) -> None:
        """Clear the route."""
        self.ends = []

    def _network(self) -> Network:
        return self.state.document.own_scene.work.network

    def routes(self) -> dict[Pace, Route | None]:
        """The route at each pace, or None where there is no way. Empty until both ends are picked."""
        if len(self.ends) < 2:
            return {}
        network = self._network()
        if self._router is None or self._router.network is not network:
            self._router = Router(network, network.areas)
        return {pace: self._router.route(self.ends[0], self.ends[1], pace) for pace in _PACES}

    def words(self) -> str:
        """The ends and their minutes, or a prompt for the second end."""
        if len(self.ends) < 2:
            return f"From {self.ends[0]}. Now click where to."
        times = (
            f"{_PACES[pace]}: {f'{route_minutes(way)} min' if way else 'no way'}" for pace, way in self.routes().items()
        )
        return "\n".join([" → ".join(self.ends), *times])

    def paint_route(self, painter: QPainter) -> None:
        """Paint the ways between the ends, with their minutes."""
        network, colours = self._network(), theme.current()
        if not self.ends or not set(self.ends) <= network.places.keys():
            return
        pens = {
            Pace.STEP_FREE: pen(theme.colour(colours.good, 0.7), 8),
            Pace.ALONE: pen(colours.text, 2, Qt.PenStyle.DashLine),
        }
        for pace, route in self.routes().items():
            painter.setPen(pens[pace])
            for stage in route or ():
                if path := network.path(stage.area, stage.origin, stage.destination, pace):
                    painter.drawPolyline(QPolygonF([self.view.camera.to_screen(one.x, one.y) for one in path.points]))
        end = network.drawn_places[self.ends[-1]]
        self.paint_words(painter, (end.x, end.y), self.words())
