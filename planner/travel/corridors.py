"""A drawing as one graph per area, with its places joined on."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import scipy  # its modules load on first use, which keeps them out of the window's start
import shapely
from numpy.typing import NDArray

from planner.model.airport import UNNAMED_AREAS, Corridor, Drawing, Mode, Place, Point
from planner.model.rules import Rules
from planner.travel.area import Pace

VEHICLE_SPEED = 6.0  # m/s, about 22 km/h
# A place is reached by every corridor that comes within this many metres of its nearest one.
_REACH = 0.25
# Places that meet a corridor this close together share a node.
_SAME_CUT_METRES = _REACH / 5
# Sparse graphs read a weight of zero as no edge.
_INSTANT = 1e-10


def corridor_minutes(corridor: Corridor, metres: float, rules: Rules, pace: Pace) -> float:
    """The time to pass a whole corridor; infinite where this pace cannot."""
    if corridor.closed or (pace is Pace.STEP_FREE and not corridor.step_free):
        return math.inf
    added = corridor.minutes + (0.0 if pace is Pace.ALONE else corridor.passenger_minutes)
    if corridor.fixed_minutes is not None:
        return corridor.fixed_minutes + added
    walking = corridor.mode == "walk"
    speed = corridor.speed or (rules.walking_speed if walking else VEHICLE_SPEED)
    factor = rules.loaded_factor if walking and pace is not Pace.ALONE else 1.0
    return metres / speed / 60 * factor + added


@dataclass(frozen=True, slots=True)
class Path:
    """A way through the drawing: its points, and the minutes after setting out at which each is passed."""

    points: tuple[Point, ...]
    minutes: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Stretch:
    """A share of a corridor, between two nodes of the graph."""

    start: int
    end: int
    corridor: Corridor
    corridor_metres: float
    share: float = 1.0

    def directions(self) -> list[tuple[int, int]]:
        """The pairs of nodes, from and to, between which it may be passed."""
        if self.corridor.oneway:
            return [(self.start, self.end)]
        return [(self.start, self.end), (self.end, self.start)]


@dataclass
class CorridorGraph:
    """One area's corridors and places as a graph, with its shortest paths for each pace."""

    rules: Rules
    nodes: list[Point] = field(default_factory=list)
    stretches: list[Stretch] = field(default_factory=list)
    place_nodes: dict[str, int] = field(default_factory=dict)
    _weights: dict[Pace, "scipy.sparse.csr_array"] = field(default_factory=dict)
    _trees: dict[tuple[Pace, int], tuple[NDArray[np.float64], NDArray[np.int32]]] = field(default_factory=dict)

    @property
    def mode(self) -> Mode:
        """`walk` if any of the corridors is walked, else `vehicle`."""
        return "walk" if any(stretch.corridor.mode == "walk" for stretch in self.stretches) else "vehicle"

    def add_node(self, point: Point) -> int:
        """Add a node at a point, and return its index."""
        self.nodes.append(point)
        return len(self.nodes) - 1

    def weights(self, pace: Pace) -> "scipy.sparse.csr_array":
        """The minutes of each edge that a pace can pass, as a sparse matrix of nodes."""
        if pace not in self._weights:
            quickest: dict[tuple[int, int], float] = {}
            for stretch in self.stretches:
                whole = corridor_minutes(stretch.corridor, stretch.corridor_metres, self.rules, pace)
                if whole < math.inf:
                    for way in stretch.directions():
                        quickest[way] = min(quickest.get(way, math.inf), whole * stretch.share + _INSTANT)
            ends = np.array(list(quickest), dtype=np.int32).reshape(-1, 2)
            shape = (len(self.nodes), len(self.nodes))
            self._weights[pace] = scipy.sparse.csr_array(
                (list(quickest.values()), (ends[:, 0], ends[:, 1])), shape=shape
            )
        return self._weights[pace]

    def place_minutes(self, pace: Pace) -> NDArray[np.float64]:
        """The shortest times between all places, in the order of `place_nodes`; infinite with no way."""
        nodes = list(self.place_nodes.values())
        return scipy.sparse.csgraph.dijkstra(self.weights(pace), indices=nodes)[:, nodes] if nodes else np.zeros((0, 0))

    def path(self, origin: str, destination: str, pace: Pace) -> Path | None:
        """The quickest way between two places, or None if there is none."""
        if origin not in self.place_nodes or destination not in self.place_nodes:
            return None
        source, node = self.place_nodes[origin], self.place_nodes[destination]
        if (pace, source) not in self._trees:
            self._trees[pace, source] = scipy.sparse.csgraph.dijkstra(
                self.weights(pace), indices=source, return_predecessors=True
            )
        minutes, before = self._trees[pace, source]
        if math.isinf(minutes[node]):
            return None
        way = [node]
        while way[-1] != source:
            way.append(int(before[way[-1]]))
        way.reverse()
        return Path(tuple(self.nodes[passed] for passed in way), tuple(minutes[way].tolist()))


def corridor_areas(drawing: Drawing) -> dict[int, str]:
    """Each corridor's area: its own, else that of the zone around its middle, else the unnamed one."""
    points = {point.id: point for point in drawing.points}
    zones = [(zone, shapely.Polygon(zone.ring)) for zone in reversed(drawing.zones)]

    def area(corridor: Corridor) -> str:
        start, end = points[corridor.start], points[corridor.end]
        middle = ((start.x + end.x) / 2, (start.y + end.y) / 2)
        if corridor.mode == "walk":
            for zone, shape in zones:
                if zone.level in (start.level, end.level) and shapely.intersects_xy(shape, *middle):
                    return zone.name
        return UNNAMED_AREAS[corridor.mode]

    return {corridor.id: corridor.area or area(corridor) for corridor in drawing.corridors}


@dataclass(frozen=True, slots=True)
class Joint:
    """Where a place meets a corridor: at `share` of the way along, at `foot`."""

    place: Place
    corridor: Corridor
    share: float
    foot: Point


def place_joints(drawing: Drawing, areas: dict[int, str]) -> list[Joint]:
    """One joint for each place and each area that reaches it."""
    points = {point.id: point for point in drawing.points}
    joints: list[Joint] = []
    for level in dict.fromkeys(place.level for place in drawing.places):
        corridors, spans = _spans_on(level, drawing, points)
        if not corridors:
            continue
        lines = shapely.linestrings([[(a.x, a.y), (b.x, b.y)] for a, b in spans])
        tree = shapely.STRtree(lines)
        for place in (place for place in drawing.places if place.level == level):
            point = shapely.Point(place.x, place.y)
            reach = point.distance(lines[tree.nearest(point)]) + _REACH / drawing.scale
            # Searching by box keeps lifts, which have no length on the page.
            boxed = tree.query(shapely.box(place.x - reach, place.y - reach, place.x + reach, place.y + reach))
            near = [_joint(place, corridors[hit], *spans[hit]) for hit in sorted(boxed)]
            joints += _nearest_in_each_area(near, reach, areas)
    return joints


def _nearest_in_each_area(joints: list[Joint], reach: float, areas: dict[int, str]) -> list[Joint]:
    """Of one place's possible joints, the nearest in each area, if it is within `reach`."""
    nearest: dict[str, Joint] = {}
    for joint in sorted(joints, key=lambda joint: _distance(joint.place, joint.foot)):
        if _distance(joint.place, joint.foot) <= reach:
            nearest.setdefault(areas[joint.corridor.id], joint)
    return list(nearest.values())


def _spans_on(
    level: str, drawing: Drawing, points: dict[int, Point]
) -> tuple[list[Corridor], list[tuple[Point, Point]]]:
    """The corridors that touch a level. Of one that leaves it, only the end on the level counts."""
    corridors, spans = [], []
    for corridor in drawing.corridors:
        ends = [point for point in (points[corridor.start], points[corridor.end]) if point.level == level]
        if ends:
            corridors.append(corridor)
            spans.append((ends[0], ends[-1]))
    return corridors, spans


def _joint(place: Place, corridor: Corridor, start: Point, end: Point) -> Joint:
    dx, dy = end.x - start.x, end.y - start.y
    if dx == dy == 0:
        return Joint(place, corridor, 0.0 if start.id == corridor.start else 1.0, start)
    share = min(max(((place.x - start.x) * dx + (place.y - start.y) * dy) / (dx * dx + dy * dy), 0.0), 1.0)
    return Joint(place, corridor, share, Point(-1, start.x + share * dx, start.y + share * dy, place.level))


def _distance(one: Point | Place, other: Point | Place) -> float:
    return math.hypot(one.x - other.x, one.y - other.y)


def corridor_graphs(drawing: Drawing, rules: Rules) -> dict[str, CorridorGraph]:
    """A drawing's graph for each area, by the area's name."""
    points = {point.id: point for point in drawing.points}
    areas = corridor_areas(drawing)
    joints: dict[int, list[Joint]] = defaultdict(list)
    for joint in place_joints(drawing, areas):
        joints[joint.corridor.id].append(joint)
    graphs: dict[str, CorridorGraph] = {}
    point_nodes: dict[tuple[str, int], int] = {}
    for corridor in drawing.corridors:
        area = areas[corridor.id]
        graph = graphs.get(area) or graphs.setdefault(area, CorridorGraph(rules))
        for end in (corridor.start, corridor.end):
            if (area, end) not in point_nodes:
                point_nodes[area, end] = graph.add_node(points[end])
        cuts = {0.0: point_nodes[area, corridor.start], 1.0: point_nodes[area, corridor.end]}
        metres = _distance(points[corridor.start], points[corridor.end]) * drawing.scale
        for joint in joints.get(corridor.id, ()):
            _join_place(graph, joint, cuts, metres, drawing.scale)
        for before, after in pairwise(sorted(cuts)):
            graph.stretches.append(Stretch(cuts[before], cuts[after], corridor, metres, after - before))
    return graphs


def _join_place(graph: CorridorGraph, joint: Joint, cuts: dict[float, int], metres: float, scale: float) -> None:
    """Cut the corridor at the joint, unless a cut is already there, and link the place to the cut."""
    share = min(cuts, key=lambda cut: abs(cut - joint.share))
    if abs(share - joint.share) * metres > _SAME_CUT_METRES:
        share = joint.share
        cuts[share] = graph.add_node(joint.foot)
    place = joint.place
    node = graph.add_node(Point(place.id, place.x, place.y, place.level))
    graph.place_nodes.setdefault(place.name, node)
    link = Corridor(-1, -1, -1, mode=joint.corridor.mode)
    graph.stretches.append(Stretch(node, cuts[share], link, _distance(place, joint.foot) * scale))
