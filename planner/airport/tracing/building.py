"""The corridors of one building on one level: new ones, and those that were drawn before."""

import copy
import math
from functools import cached_property
from itertools import pairwise

import networkx as nx
import numpy as np
import shapely

from planner.airport.drawing.geometry import feet
from planner.airport.tracing.floor import Floor
from planner.airport.tracing.rows import rows_along_walls
from planner.airport.tracing.skeleton import link, middle_lines, spine
from planner.airport.tracing.straight_lines import corridors_along, drop_slight_bends, straightened
from planner.model.airport import XY

Line = tuple[XY, XY]
# A place joins a corridor this near by itself.
_BY_ITSELF = 35.0
# A branch leaves from a corner this near, rather than make another.
_SAME_CORNER = 5.0
# New corridors are compared with those drawn before in pieces this long, and are not needed within this distance.
_PIECE, _BESIDE = 25.0, 12.0
_FIRST_TRIES = 60
_BETWEEN_DOORS = 150.0


class Building:
    """`graph` holds the corridors. Those that are `drawn` were there before."""

    def __init__(self, floor: Floor, drawn: list[Line]) -> None:
        self.floor = floor
        self.graph = nx.Graph()
        for line in drawn:
            link(self.graph, *line, drawn=True)

    def new_lines(self) -> list[Line]:
        return [(one, other) for one, other, drawn in self.graph.edges(data="drawn") if not drawn]

    @cached_property
    def _middle(self) -> nx.Graph:
        return middle_lines(self.floor)

    @cached_property
    def _middle_spots(self) -> np.ndarray:
        return np.array(list(self._middle))

    def draw_spine(self) -> None:
        """Corridors down the middle, wherever there are none yet."""
        traced = corridors_along(spine(self._middle), self.floor)
        if traced.size("length") < max(room for _, room in self._middle.nodes(data="room")):
            traced = self._across()
        if self.graph:
            self._add_what_is_missing(traced)
        else:
            self.graph = traced

    def _across(self) -> nx.Graph:
        """A square or round hall has a point for its middle, so it gets a corridor through that."""
        widest = max(self._middle, key=lambda node: self._middle.nodes[node]["room"])
        middle = self.floor.shape.centroid.coords[0]
        is_roomy = self.floor.holds(middle) and self.floor.room(middle) > 0.9 * self.floor.room(widest)
        x, y = centre = middle if is_roomy else widest
        corners = np.array(self.floor.shape.minimum_rotated_rectangle.exterior.coords)
        side = max(np.diff(corners, axis=0), key=np.linalg.norm)
        dx, dy = (side / np.linalg.norm(side) * self.floor.room(centre) * 0.7).tolist()
        graph = nx.Graph()
        link(graph, (x - dx, y - dy), (x + dx, y + dy))
        return graph

    def _add_what_is_missing(self, traced: nx.Graph) -> None:
        drawn = self.graph.copy()
        missing, served = self._compare(traced, drawn)
        for nodes in nx.connected_components(missing):
            part, ends = missing.subgraph(nodes), sorted(nodes.intersection(served))
            corners = {served[end] for end in ends}
            is_joined = corners and corners <= nx.node_connected_component(drawn, min(corners))
            if part.size("length") > 2 * _PIECE or not is_joined:
                self.graph.add_edges_from(part.edges(data=True))
                for spot in ends:
                    self._branch([spot], drawn)
        drop_slight_bends(self.graph, self.floor)

    def _compare(self, traced: nx.Graph, drawn: nx.Graph) -> tuple[nx.Graph, dict[XY, XY]]:
        """The traced pieces that no drawn corridor stands in for; and for each end of the rest, a corner of one."""
        missing = nx.Graph()
        served: dict[XY, XY] = {}
        for edge in traced.edges:
            for one, other in pairwise(shapely.LineString(edge).segmentize(_PIECE).coords):
                first, second = self._beside(drawn, one), self._beside(drawn, other)
                if first and second and _are_close(drawn, first, second, 2 * _PIECE + 2 * self.floor.room(one)):
                    served |= {one: first[0], other: second[0]}
                else:
                    link(missing, one, other)
        return missing, served

    def _beside(self, drawn: nx.Graph, spot: XY) -> Line | None:
        """The drawn corridor that does the work of a new one at this spot."""
        edge, foot = _nearest(drawn, spot)
        is_near = math.dist(spot, foot) <= max(self.floor.room(spot), _BESIDE)
        return edge if is_near and self.floor.holds(spot, foot) else None

    def join_pieces(self, doors: list[XY]) -> None:
        """Joins lifts and stairs, and corridors that were drawn apart, to the rest."""
        self.graph.add_nodes_from(doors)
        pieces = sorted(nx.connected_components(self.graph), key=lambda nodes: -self._length_inside(nodes))
        main = self.graph.subgraph(pieces[0]).copy() if pieces else nx.Graph()
        for nodes in pieces[1:]:
            if nodes.isdisjoint(main):
                start = min(sorted(nodes), key=lambda node: (not self.floor.holds(node), _gap(main, node)))
                self._branch([start, *self._way_in(self.floor.nearest_inside(start), main)], main)
                main = self.graph.subgraph(nx.node_connected_component(self.graph, min(pieces[0]))).copy()

    def _length_inside(self, nodes: set[XY]) -> float:
        return sum(length for *ends, length in self.graph.edges(nodes, data="length") if self.floor.holds(*ends))

    def line_walls(self, places: list[XY]) -> None:
        """In a deep hall, a corridor along each row of places at the wall, with a way to it wherever that helps."""
        far = [spot for spot in places if _gap(self.graph, spot) > _BY_ITSELF]
        for row in rows_along_walls(far, self.floor):
            before, way = self.graph.copy(), straightened(row, self.floor)
            for pair in pairwise(way):
                link(self.graph, *pair)
            line = shapely.LineString(way)
            nearest = shapely.shortest_line(line, shapely.multilinestrings(list(before.edges))).coords[0]
            for door in (nearest, *line.segmentize(_BETWEEN_DOORS).coords):
                if not self._is_walk_direct(door, before):
                    self._branch([self._corner_near(door, door)], before)

    def _is_walk_direct(self, spot: XY, to: nx.Graph) -> bool:
        """Whether the corridors lead from a spot on them to the nearest of some, with little detour."""
        own, foot = _nearest(self.graph, spot)[0], _nearest(to, spot)[1]
        theirs = _nearest(self.graph, foot)[0]
        walks = nx.multi_source_dijkstra_path_length(
            self.graph, {min(own, key=lambda end: math.dist(end, spot))}, weight="length"
        )
        walk = min(walks.get(end, math.inf) + math.dist(end, foot) for end in theirs)
        return walk + min(math.dist(end, spot) for end in own) <= 2 * math.dist(spot, foot) + _PIECE

    def serve(self, places: list[XY], rivals: list[float]) -> None:
        """Branches to the places that would join badly, farthest first. `rivals` is how near other corridors are."""
        for spot, rival in sorted(zip(places, rivals, strict=True), key=lambda pair: -_gap(self.graph, pair[0])):
            door, foot = self.floor.nearest_inside(spot), _nearest(self.graph, spot)[1]
            is_near = math.dist(door, foot) <= _BY_ITSELF and math.dist(spot, foot) <= max(rival, math.dist(spot, door))
            if not is_near or not (self.floor.holds(door, foot) or self.floor.holds(self._clear_of_wall(door), foot)):
                self._branch(self._way_in(door, self.graph), self.graph)

    def branches_from(self, lift: XY, places: list[XY]) -> list[Line]:
        """The corridors on another level of the same shape, from a lift to the places that need one."""
        other = copy.copy(self)
        other.graph = nx.Graph()
        other.graph.add_node(lift)
        other.serve(places, [math.inf] * len(places))
        return other.new_lines()

    def _middle_in_sight(self, start: XY) -> XY | None:
        """The nearest spot of the middle lines that can be seen from another."""
        spots = self._middle_spots
        order = np.argsort(np.linalg.norm(spots - start, axis=1), kind="stable")
        for tried in (order[:_FIRST_TRIES], order[_FIRST_TRIES:]):
            seen = tried[
                self.floor.hold_each(np.stack([np.broadcast_to(start, (len(tried), 2)), spots[tried]], axis=1))
            ]
            if len(seen):
                return tuple(spots[seen[0]].tolist())
        return None

    def _clear_of_wall(self, spot: XY) -> XY:
        """A place in a niche or a doorway sees the floor as from a step inside."""
        nearest = self._middle_in_sight(spot)
        return nearest if nearest and math.dist(spot, nearest) < _SAME_CORNER / 2 else spot

    def _way_in(self, start: XY, to: nx.Graph) -> list[XY]:
        """From a spot along the middle of the floor, as far as to where a corridor is in plain sight."""
        if self.floor.holds(start, _nearest(to, start)[1]):
            return [start]
        first = self._middle_in_sight(start)
        if first is None:
            return []
        before: dict[XY, XY] = {}
        for spot, parent in nx.bfs_predecessors(self._middle, first):
            before[spot] = parent
            if self.floor.holds(spot, _nearest(to, spot)[1]):
                way = [spot]
                while way[-1] != first:
                    way.append(before[way[-1]])
                return [start, *reversed(way)]
        return []

    def _branch(self, way: list[XY], to: nx.Graph) -> None:
        """Corridors along a way, and on from its end to the nearest of the corridors `to`."""
        if not way:
            return
        foot = _nearest(to, way[-1])[1]
        if not self.floor.holds(way[-1], foot):
            return
        for pair in pairwise(straightened([*way, self._corner_near(foot, way[-1])], self.floor)):
            link(self.graph, *pair)

    def _corner_near(self, foot: XY, seen_from: XY) -> XY:
        """A corner at or close by a spot on a corridor, which is cut there if it has none."""
        edge = _nearest(self.graph, foot, but_at=seen_from if seen_from != foot else None)[0]
        corner = min(edge, key=lambda end: math.dist(end, foot))
        if corner == foot or (math.dist(corner, foot) < _SAME_CORNER and self.floor.holds(seen_from, corner)):
            return corner
        drawn = self.graph.edges[edge].get("drawn")
        self.graph.remove_edge(*edge)
        for end in edge:
            link(self.graph, end, foot, drawn=drawn)
        return foot

    def corner_for(self, places: list[XY]) -> XY:
        """A corner of the corridors amid some places."""
        x, y = np.mean(places, axis=0).tolist()
        foot = _nearest(self.graph, (x, y))[1]
        return self._corner_near(foot, foot)


def _nearest(graph: nx.Graph, spot: XY, but_at: XY | None = None) -> tuple[Line, XY]:
    """The nearest corridor, and the nearest spot on it. With no corridors, a lone node stands for one."""
    edges = [edge for edge in graph.edges if but_at not in edge] or list(graph.edges) or [(one, one) for one in graph]
    nearest, gaps = feet(np.reshape(edges, (-1, 4)), spot)
    edge, (x, y) = edges[gaps.argmin()], nearest[gaps.argmin()].tolist()
    return edge, next((end for end in edge if math.dist(end, (x, y)) < 1e-6), (x, y))


def _gap(graph: nx.Graph, spot: XY) -> float:
    return math.dist(spot, _nearest(graph, spot)[1])


def _are_close(graph: nx.Graph, one: Line, other: Line, longest: float) -> bool:
    """Whether a short walk leads from one corridor to another."""
    return not set(other).isdisjoint(nx.multi_source_dijkstra_path_length(graph, set(one), longest, "length"))
