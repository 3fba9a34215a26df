"""Security, passports, check-in and bags: short pieces of corridor that hold a passenger up."""

import math
from typing import Literal

import numpy as np
import shapely
from msgspec.structs import replace

from planner.airport.drawing import edits
from planner.airport.drawing.geometry import LevelGeometry
from planner.airport.travel.area import Pace
from planner.airport.travel.corridors import corridor_minutes
from planner.airport.travel.network import Network
from planner.model.airport import XY, CheckpointKind, Corridor, Drawing, with_cuts
from planner.model.rules import Rules

Heading = Literal["to gates", "from gates", "both"]
# What each usually takes with an escort, and whom it holds up. The planner changes both.
USUAL: dict[CheckpointKind, tuple[float, Heading]] = {
    "security": (8, "to gates"),
    "passports": (5, "both"),
    "check-in": (5, "to gates"),
    "bags": (10, "from gates"),
}
_METRES = 2.0


def with_way_drawn(drawing: Drawing, level: str, spot: XY, reach: float) -> Drawing:
    """If a spot is nearest the thin line from a door to its corridor, that line becomes a corridor to stand on."""
    geometry, clicked = LevelGeometry(drawing, level), shapely.Point(spot)
    doors = [(one.x, one.y) for one in geometry.places if one.kind in ("entrance", "exit")]
    ways = [[foot, door] for door in doors if (foot := geometry.foot(door)) and foot != door]
    way = min(ways, key=lambda one: shapely.LineString(one).distance(clicked), default=None)
    if way and shapely.LineString(way).distance(clicked) < min(reach, math.dist(spot, geometry.foot(spot) or spot)):
        return edits.add_corridors(drawing, way, level)
    return drawing


def add_checkpoint(
    drawing: Drawing, corridor: int, spot: XY, kind: CheckpointKind, minutes: float, heading: Heading
) -> tuple[Drawing, int]:
    """The drawing with a checkpoint at a spot on a corridor, and the id of the piece that it is."""
    whole = next(one for one in drawing.corridors if one.id == corridor)
    start, end = ((one.x, one.y) for at in (whole.start, whole.end) for one in drawing.points if one.id == at)
    piece, metres = whole, math.dist(start, end) * drawing.scale
    if metres > 2 * _METRES:
        first = min(max(math.dist(start, spot) * drawing.scale - _METRES / 2, _METRES / 4), metres - 1.25 * _METRES)
        drawing, pieces = with_cuts(drawing, {corridor: [first / metres, (first + _METRES) / metres]})
        piece = pieces[corridor][1]
    one_way = heading != "both" and not piece.oneway
    if one_way and _leads_to_gates(drawing, piece) != (heading == "to gates"):
        drawing = edits.reverse(drawing, {piece.id})
    return edits.change(
        drawing, {piece.id}, checkpoint=kind, passenger_minutes=minutes, checks_one_way=one_way
    ), piece.id


def _walks(network: Network, piece: Corridor, kinds: tuple[str, ...]) -> tuple[np.ndarray, np.ndarray]:
    """The minutes to the start and to the end of a piece from each place of these kinds that can reach it."""
    for graph in network.graphs.values():
        ends = [(one.start, one.end) for one in graph.stretches if one.corridor.id == piece.id]
        places = [node for name, node in graph.place_nodes.items() if network.kind_of(name) in kinds]
        if ends and places:
            minutes = graph.minutes_from(places, Pace.ALONE)[:, [ends[0][0], ends[-1][1]]]
            minutes = minutes[np.isfinite(minutes).all(axis=1)]
            return minutes[:, 0], minutes[:, 1]
    return np.zeros(0), np.zeros(0)


def _leads_to_gates(drawing: Drawing, piece: Corridor) -> bool:
    """Whether going from its start to its end leads away from the nearest door, or with none towards most gates."""
    network = Network(drawing, Rules())
    start, end = _walks(network, piece, ("entrance", "exit"))
    if len(start):
        return bool(start.min() <= end.min())
    start, end = _walks(network, piece, ("gate",))
    return bool(end.sum() <= start.sum())


def is_bypassed(drawing: Drawing, checkpoint: int, rules: Rules) -> bool:
    """Whether passengers would save time by going round a checkpoint, on a way that has none."""
    piece = next(one for one in drawing.corridors if one.id == checkpoint)
    shut = (replace(one, closed=True) if one.passenger_minutes else one for one in drawing.corridors)
    for graph in Network(replace(drawing, corridors=tuple(shut)), rules).graphs.values():
        if ends := [(one.start, one.end) for one in graph.stretches if one.corridor.id == checkpoint]:
            way_round = graph.minutes_from([ends[0][0]], Pace.STEP_FREE)[0, ends[-1][1]]
            return bool(way_round < corridor_minutes(piece, _METRES, rules, Pace.STEP_FREE))
    return False
