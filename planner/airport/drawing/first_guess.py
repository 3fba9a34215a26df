"""A first guess at where the entrance, the exit and the lounge are, for a map that does not say."""

import math
import re
from collections.abc import Collection, Iterator

import numpy as np
import shapely

from planner.airport.drawing import edits
from planner.airport.drawing.geometry import ground_of
from planner.airport.travel.area import Pace
from planner.airport.travel.corridors import CorridorGraph
from planner.airport.travel.network import Network
from planner.model.airport import Drawing, PlaceKind, Point
from planner.model.names import next_name

USUAL_NAMES: dict[PlaceKind, str] = {"entrance": "Check-in", "exit": "Baggage", "lounge": "Lounge"}
# In metres, between marks that would else be in one spot.
_APART = 18.0
# A terminal narrower than this share of its team's widest hall is an annexe, beside a main hall with no name.
_HALL_SHARE = 0.6
_A_TERMINAL = re.compile(r"terminal|main|landside|^t ?\d", re.IGNORECASE)
_AIRSIDE = re.compile(r"satellite|concourse|pier|boarding|gates", re.IGNORECASE)


def with_guessed(network: Network, kinds: Collection[PlaceKind]) -> Drawing:
    """Each team with gates gets a lounge amid them, and each terminal an entrance and an exit in its widest hall."""
    drawing = network.drawing
    for kind, corner, room in _guesses(network):
        if kind in kinds:
            angle = list(USUAL_NAMES).index(kind) * math.tau / 3
            out = min(_APART / drawing.scale, room / 2 or math.inf)
            spot = (corner.x + out * math.cos(angle), corner.y + out * math.sin(angle))
            name = next_name(USUAL_NAMES[kind], {place.name for place in drawing.places})
            drawing = edits.add_places(drawing, [(name, spot)], kind, corner.level)
    return drawing


def _guesses(network: Network) -> Iterator[tuple[PlaceKind, Point, float]]:
    """A corner for each place, and how far it is from a wall if that is known."""
    teams = [graph for graph in network.graphs.values() if graph.mode == "walk"]
    ground = shapely.union_all([ground_of(outline) for outline in network.drawing.outlines])
    for hall, room in _landside_halls(teams, ground, network):
        yield "entrance", hall, room
        yield "exit", hall, room
    for graph in teams:
        if walks := _walks_to_gates(graph, network):
            corner = min(walks, key=walks.__getitem__)
            yield "lounge", corner, float(_rooms([corner], ground)[0])


def _landside_halls(
    teams: list[CorridorGraph], ground: shapely.Geometry, network: Network
) -> list[tuple[Point, float]]:
    """A satellite has no doors, and one there would hide the ride to it. So in doubt, only one team gets any."""
    doors = {*network.named("entrance"), *network.named("exit")}
    if with_doors := [graph for graph in teams if not doors.isdisjoint(graph.place_nodes)]:
        return _terminal_halls(with_doors, ground, network) or [_hall(graph, ground, network) for graph in with_doors]
    if halls := _terminal_halls(teams, ground, network):
        return halls
    gateless = [graph for graph in teams if not _walks_to_gates(graph, network)]
    return [max((_hall(graph, ground, network) for graph in gateless or teams), key=lambda hall: hall[1])]


def _terminal_halls(
    teams: list[CorridorGraph], ground: shapely.Geometry, network: Network
) -> list[tuple[Point, float]]:
    """For each team that has a building named as a terminal, the widest hall of that."""
    named = [one for one in network.drawing.outlines if _A_TERMINAL.search(one.name) and not _AIRSIDE.search(one.name)]
    terminals = shapely.union_all([ground_of(outline) for outline in named])
    halls = [(_hall(graph, terminals, network), _hall(graph, ground, network)) for graph in teams]
    return [own if own[1] >= _HALL_SHARE * widest[1] else widest for own, widest in halls if own[1]]


def _rooms(corners: list[Point], ground: shapely.Geometry) -> np.ndarray:
    """How far each corner is from a wall; 0 out of doors."""
    spots = shapely.points([(one.x, one.y) for one in corners])
    indoors = shapely.intersects(ground, spots)
    return shapely.distance(shapely.boundary(ground), spots) * indoors if indoors.any() else np.zeros(len(corners))


def _corners(graph: CorridorGraph) -> list[int]:
    return sorted({end for one in graph.stretches if one.corridor.id >= 0 for end in (one.start, one.end)})


def _walks_to_gates(graph: CorridorGraph, network: Network) -> dict[Point, float]:
    """For each corner, the sum of its walks to the team's gates. Empty if there are no gates."""
    gates = [node for name, node in graph.place_nodes.items() if network.kind_of(name) == "gate"]
    if not gates:
        return {}
    totals = np.minimum(graph.minutes_from(gates, Pace.STEP_FREE), 1e4).sum(axis=0)
    return {graph.nodes[node]: float(totals[node]) for node in _corners(graph)}


def _hall(graph: CorridorGraph, ground: shapely.Geometry, network: Network) -> tuple[Point, float]:
    """The corner that is farthest from any wall, and how far. With no outlines, the one farthest from the gates."""
    corners = [graph.nodes[node] for node in _corners(graph)]
    if (rooms := _rooms(corners, ground)).any():
        return corners[rooms.argmax()], float(rooms.max())
    walks = _walks_to_gates(graph, network)
    return max(corners, key=lambda corner: walks.get(corner, 0)), 0.0
