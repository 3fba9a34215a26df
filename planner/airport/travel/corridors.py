"""A drawing as one graph per area, with its places joined on."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import scipy  # its modules load on first use, which keeps them out of the window's start
from numpy.typing import NDArray

from planner.airport.travel.area import Pace
from planner.airport.travel.joints import Joint
from planner.model.airport import Corridor, Drawing, Mode, Point
from planner.model.rules import Rules

VEHICLE_SPEED = 6.0  # m/s, about 22 km/h
# Places that meet a corridor this close together share a node.
_SAME_CUT_METRES = 0.05
# Sparse graphs read a weight of zero as no edge.
_INSTANT = 1e-10


def corridor_minutes(corridor: Corridor, metres: float, rules: Rules, pace: Pace, backward: bool = False) -> float:
    """The time to pass a whole corridor; infinite where this pace cannot."""
    if corridor.closed or (pace is Pace.STEP_FREE and not corridor.step_free):
        return math.inf
    added = _added_minutes(corridor, pace, backward)
    if corridor.fixed_minutes is not None:
        return corridor.fixed_minutes + added
    walking = corridor.mode == "walk"
    speed = corridor.speed or (rules.walking_speed if walking else VEHICLE_SPEED)
    factor = rules.loaded_factor if walking and pace is not Pace.ALONE else 1.0
    return metres / speed / 60 * factor + added


def _added_minutes(corridor: Corridor, pace: Pace, backward: bool) -> float:
    is_checked = pace is not Pace.ALONE and not (backward and corridor.checks_one_way)
    return corridor.minutes + (corridor.passenger_minutes if is_checked else 0.0)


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
        """The pairs of nodes, from and to, between which it may be passed. Forward comes first."""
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
                for turn, way in enumerate(stretch.directions()):
                    whole = corridor_minutes(stretch.corridor, stretch.corridor_metres, self.rules, pace, turn > 0)
                    if whole < math.inf:
                        quickest[way] = min(quickest.get(way, math.inf), whole * stretch.share + _INSTANT)
            ends = np.array(list(quickest), dtype=np.int32).reshape(-1, 2)
            shape = (len(self.nodes), len(self.nodes))
            self._weights[pace] = scipy.sparse.csr_array(
                (list(quickest.values()), (ends[:, 0], ends[:, 1])), shape=shape
            )
        return self._weights[pace]

    def minutes_from(self, nodes: list[int], pace: Pace) -> NDArray[np.float64]:
        """The shortest times from each of some nodes to every node; infinite with no way."""
        return scipy.sparse.csgraph.dijkstra(self.weights(pace), indices=nodes)

    def place_minutes(self, pace: Pace) -> NDArray[np.float64]:
        """The shortest times between all places, in the order of `place_nodes`; infinite with no way."""
        nodes = list(self.place_nodes.values())
        return self.minutes_from(nodes, pace)[:, nodes] if nodes else np.zeros((0, 0))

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


def corridor_graphs(drawing: Drawing, all_joints: list[Joint], rules: Rules) -> dict[str, CorridorGraph]:
    """The graph of each area by its name, for a drawing whose corridors all name their areas."""
    points = {point.id: point for point in drawing.points}
    joints: dict[int, list[Joint]] = defaultdict(list)
    for joint in all_joints:
        joints[joint.corridor.id].append(joint)
    graphs: dict[str, CorridorGraph] = {}
    point_nodes: dict[tuple[str, int], int] = {}
    for corridor in drawing.corridors:
        area = corridor.area
        graph = graphs.get(area) or graphs.setdefault(area, CorridorGraph(rules))
        for end in (corridor.start, corridor.end):
            if (area, end) not in point_nodes:
                point_nodes[area, end] = graph.add_node(points[end])
        cuts = {0.0: point_nodes[area, corridor.start], 1.0: point_nodes[area, corridor.end]}
        first, last = points[corridor.start], points[corridor.end]
        metres = math.hypot(last.x - first.x, last.y - first.y) * drawing.scale
        for joint in joints.get(corridor.id, ()):
            _join_place(graph, joint, cuts, metres)
        for before, after in pairwise(sorted(cuts)):
            graph.stretches.append(Stretch(cuts[before], cuts[after], corridor, metres, after - before))
    return graphs


def _join_place(graph: CorridorGraph, joint: Joint, cuts: dict[float, int], metres: float) -> None:
    """Cut the corridor at the joint, unless a cut is already there, and link the place to the cut."""
    share = min(cuts, key=lambda cut: abs(cut - joint.share))
    if abs(share - joint.share) * metres > _SAME_CUT_METRES:
        share = joint.share
        cuts[share] = graph.add_node(joint.foot)
    place = joint.place
    node = graph.add_node(Point(place.id, place.x, place.y, place.level))
    graph.place_nodes.setdefault(place.name, node)
    link = Corridor(-1, -1, -1, mode=joint.corridor.mode)
    graph.stretches.append(Stretch(node, cuts[share], link, joint.metres))
