"""Turns a wavering middle line into the few straight corridors that a person would draw."""

import math
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import shapely

from planner.airport.drawing.geometry import feet
from planner.airport.tracing.floor import Floor
from planner.airport.tracing.skeleton import chains, link
from planner.model.airport import XY

# A corridor may stray from the middle by this share of the way to the wall, or by this many metres.
_STRAY_SHARE, _STRAY = 0.7, 1.5
# A way across a hall is drawn if it saves this share of the walk, and this many metres.
_SAVED_SHARE, _SAVED = 0.15, 25.0
# A corridor is a double if going round by others is no more than this much longer.
_DOUBLE = 1.08
_MOST_CORNERS_COMPARED = 400


def straightened(spots: list[XY], floor: Floor) -> list[XY]:
    """As few of the spots as keep a line near them all and inside the floor, after Douglas and Peucker (1973)."""
    line, leeway = np.array(spots), np.maximum(np.array(floor.rooms(spots)) * _STRAY_SHARE, _STRAY)
    kept, open_spans = {0, len(spots) - 1}, [(0, len(spots) - 1)]
    while open_spans:
        first, last = open_spans.pop()
        if last - first > 1:
            gaps = _gaps(line[first + 1 : last], line[first], line[last])
            if (gaps > leeway[first + 1 : last]).any() or first == last or not floor.holds(spots[first], spots[last]):
                kept.add(bend := first + 1 + int(gaps.argmax()))
                open_spans += [(first, bend), (bend, last)]
    return [spots[index] for index in sorted(kept)]


def _gaps(spots: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """How far each spot is from a line."""
    return feet(np.hstack([start - spots, end - spots]), (0.0, 0.0))[1]


def corridors_along(spine: nx.Graph, floor: Floor) -> nx.Graph:
    """Straight corridors, with forks that lie close together made one, and ways across the halls."""
    graph = nx.Graph()
    for chain in chains(spine):
        for pair in pairwise(straightened(chain, floor)):
            link(graph, *pair)
    while _merge_close_corners(graph, floor) | drop_slight_bends(graph, floor):
        pass
    _straighten_forks(graph, floor)
    _mark_mouths(graph, floor)
    _cross_halls(graph, floor)
    _drop_doubles(graph)
    drop_slight_bends(graph, floor)
    return graph


def _move(graph: nx.Graph, nodes: list[XY], to: XY, floor: Floor) -> bool:
    """Puts nodes together at a spot, if their corridors then stay inside."""
    neighbours = [other for node in nodes for other in graph[node] if other not in nodes]
    if not neighbours or not all(floor.holds(to, other) for other in neighbours):
        return False
    graph.remove_nodes_from(nodes)
    for other in neighbours:
        link(graph, to, other)
    return True


def _merge_close_corners(graph: nx.Graph, floor: Floor) -> bool:
    count = len(graph)
    for one, other in sorted(graph.edges, key=lambda edge: math.dist(*edge)):
        if graph.has_edge(one, other) and min(graph.degree[one], graph.degree[other]) > 1:
            middle = ((one[0] + other[0]) / 2, (one[1] + other[1]) / 2)
            if math.dist(one, other) < max(floor.room(middle), 2 * _STRAY):
                _move(graph, [one, other], middle, floor)
    return len(graph) < count


def drop_slight_bends(graph: nx.Graph, floor: Floor) -> bool:
    """Takes out corners that hardly turn, and says whether there were any."""
    count = len(graph)
    for node in list(graph):
        if graph.degree[node] == 2 and not any(edge.get("drawn") for edge in graph[node].values()):
            one, other = graph[node]
            gap = _gaps(np.array([node]), np.array(one), np.array(other))[0]
            if gap < max(floor.room(node) * _STRAY_SHARE / 2, _STRAY) and floor.holds(one, other):
                graph.remove_node(node)
                link(graph, one, other)
    return len(graph) < count


def _straighten_forks(graph: nx.Graph, floor: Floor) -> None:
    """A middle line dips towards each side pier, where a person would draw straight past."""
    for node in [node for node, degree in graph.degree if degree == 3]:
        if node in graph:
            spans = np.array([(*one, *other) for one, other in combinations(graph[node], 2)])
            nearest, gaps = feet(spans, node)
            x, y = nearest[gaps.argmin()].tolist()
            if gaps.min() < floor.room(node) * _STRAY_SHARE and (x, y) not in graph:
                _move(graph, [node], (x, y), floor)


def _mark_mouths(graph: nx.Graph, floor: Floor) -> None:
    """A corner where each corridor leaves a hall, for a way across to start from."""
    for fork in [node for node, degree in graph.degree if degree > 2]:
        room = floor.room(fork)
        for other in list(graph[fork]):
            if room > _SAVED and (share := room / math.dist(fork, other)) < 0.6:
                mouth = (fork[0] + share * (other[0] - fork[0]), fork[1] + share * (other[1] - fork[1]))
                graph.remove_edge(fork, other)
                link(graph, fork, mouth)
                link(graph, mouth, other)


def _cross_halls(graph: nx.Graph, floor: Floor) -> None:
    """Adds, one at a time, the straight ways between corners that save much of a walk, the shortest first."""
    corners = [node for node, degree in graph.degree if degree > 1]
    if not 2 < len(corners) <= _MOST_CORNERS_COMPARED:
        return
    order = [*corners, *(node for node, degree in graph.degree if degree <= 1)]
    walks = nx.floyd_warshall_numpy(graph, order, "length")[: len(corners), : len(corners)]
    spots = np.array(corners)
    straight = np.linalg.norm(spots[:, None] - spots, axis=2)
    pairs = np.argwhere(np.triu(walks - straight > _SAVED, 1))
    pairs = pairs[shapely.covers(floor.shape.buffer(-_STRAY), shapely.linestrings(spots[pairs]))]
    for one, other in sorted(pairs.tolist(), key=lambda pair: straight[pair[0], pair[1]]):
        saved = walks[one, other] - straight[one, other]
        is_worth_it = saved > _SAVED and saved >= _SAVED_SHARE * walks[one, other]
        if (
            is_worth_it
            and not shapely.crosses(
                shapely.linestrings(list(graph.edges)), shapely.LineString(spots[[one, other]])
            ).any()
        ):
            link(graph, corners[one], corners[other])
            across = walks[:, [one]] + straight[one, other] + walks[[other], :]
            walks = np.minimum(walks, np.minimum(across, across.T))


def _drop_doubles(graph: nx.Graph) -> None:
    for one, other in sorted(graph.edges, key=lambda edge: -math.dist(*edge)):
        graph.remove_edge(one, other)
        if other not in nx.single_source_dijkstra_path_length(graph, one, _DOUBLE * math.dist(one, other), "length"):
            link(graph, one, other)
