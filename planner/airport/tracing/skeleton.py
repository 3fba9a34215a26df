"""The middle line of a floor: its chordal axis (Prasad, 1997), and that axis without twigs and needless loops."""

import heapq
import math
from collections.abc import Iterator
from itertools import combinations, pairwise
from statistics import median

import networkx as nx
import numpy as np
import scipy
import shapely

from planner.airport.tracing.floor import Floor
from planner.model.airport import XY

_FINEST_STEP, _USUAL_SAMPLES = 2.0, 5000
# A branch counts if it reaches this far beyond the hall that it leaves, and by this share of the hall's half-width.
_BULGE, _CORNER_SHARE = 6.0, 0.5
_SHORTEST_PIER = 40.0
# Jet bridges and their like: this narrow from middle to wall, and no longer than this.
_NARROW, _LONGEST_BRIDGE = 3.5, 75.0
# A loop is kept if going the other way round would be this much longer: by a factor, and then by metres.
_DETOUR, _DETOUR_METRES = 1.3, 40.0
# A longer way is kept for the sake of what lies along it.
_LONGEST_DOUBLE = 130.0


def link(graph: nx.Graph, one: XY, other: XY, **more: object) -> None:
    """Add an edge that knows its length. Nodes are their own spots."""
    if one != other:
        graph.add_edge(one, other, length=math.dist(one, other), **more)


def length_of(spots: list[XY]) -> float:
    return sum(math.dist(*pair) for pair in pairwise(spots))


def middle_lines(floor: Floor) -> nx.Graph:
    """Every way through the floor, into each nook. Each node has its `room`: how far it is from a wall."""
    step = max(_FINEST_STEP, floor.shape.length / _USUAL_SAMPLES)
    graph = nx.Graph()
    ends = np.reshape(list(_links(floor, min(step, math.sqrt(floor.shape.area) / 4))), (-1, 2, 2))
    for one, other in ends[floor.hold_each(ends)].tolist():
        link(graph, tuple(one), tuple(other))
    if not graph:
        graph.add_node(floor.shape.representative_point().coords[0])
    nx.set_node_attributes(graph, dict(zip(graph, floor.rooms(graph), strict=True)), "room")
    return graph


def _links(floor: Floor, step: float) -> Iterator[tuple[XY, XY]]:
    """The floor is cut into triangles, and the middles of the sides that they share are joined."""
    samples = np.unique(shapely.get_coordinates(floor.shape.segmentize(step)), axis=0)
    mesh = scipy.spatial.Delaunay(samples - samples.mean(axis=0))
    corners = samples[mesh.simplices]
    centres = corners.mean(axis=1)
    first, second = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    is_flat = np.abs(first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) < 1e-6
    inside = np.append(shapely.contains_xy(floor.shape, *centres.T) & ~is_flat, False)
    # Each side lies opposite the corner, and faces the neighbour, with its index.
    middles = (np.roll(corners, 1, axis=1) + np.roll(corners, 2, axis=1)) / 2
    for triangle in np.flatnonzero(inside):
        shared = [tuple(spot) for spot in middles[triangle][inside[mesh.neighbors[triangle]]].tolist()]
        if len(shared) == 2:
            yield shared[0], shared[1]
        elif len(shared) == 3:
            fork = _fork(shared)
            yield from ((fork, spot) for spot in shared)


def _fork(middles: list[XY]) -> XY:
    """Where three ways meet: in the centre, or in a slender triangle on the longest side."""
    one, other = max(combinations(middles, 2), key=lambda pair: math.dist(*pair))
    third = next(spot for spot in middles if spot not in (one, other))
    if math.dist(one, other) ** 2 >= math.dist(one, third) ** 2 + math.dist(other, third) ** 2:
        return third
    return sum(x for x, _ in middles) / 3, sum(y for _, y in middles) / 3


def chains(graph: nx.Graph) -> list[list[XY]]:
    """The runs of nodes from one fork or tip to the next. A ring with no fork begins and ends at one node."""
    found = []
    passed: set[tuple[XY, XY]] = set()
    for start in sorted(graph, key=lambda node: graph.degree[node] == 2):
        for following in graph[start]:
            if (start, following) not in passed:
                chain = [start, following]
                while graph.degree[chain[-1]] == 2 and chain[-1] != start:
                    chain.append(next(node for node in graph[chain[-1]] if node != chain[-2]))
                passed.update(pairwise(chain), pairwise(reversed(chain)))
                found.append(chain)
    return found


def spine(middle: nx.Graph) -> nx.Graph:
    """The middle lines of piers and halls alone."""
    graph = middle.copy()
    _wear_down_tips(graph)
    _open_needless_loops(graph)
    while _cut_twigs(graph):
        pass
    largest = max(map(len, pieces := list(nx.connected_components(graph))))
    graph.remove_nodes_from([node for piece in pieces if len(piece) < min(largest, 10) for node in piece])
    return graph


def _wear_down_tips(graph: nx.Graph) -> None:
    """Takes tips back for as long as they lead only into a corner or a bulge of the wall."""
    rooms = nx.get_node_attributes(graph, "room")
    # How far the floor reaches beyond each node, in the direction of what has been taken away.
    reach = dict(rooms)
    tips = [(reach[node], node) for node in graph if graph.degree[node] == 1]
    heapq.heapify(tips)
    while tips:
        tip = heapq.heappop(tips)[1]
        if graph.degree[tip] != 1:
            continue
        (inner,) = graph[tip]
        beyond = reach[tip] + math.dist(tip, inner)
        if beyond - rooms[inner] < max(_BULGE, _CORNER_SHARE * rooms[inner]):
            graph.remove_node(tip)
            reach[inner] = max(reach[inner], beyond)
            if graph.degree[inner] == 1:
                heapq.heappush(tips, (reach[inner], inner))


def _open_needless_loops(graph: nx.Graph) -> None:
    """Of the ways round a kiosk or a light well, the widest is enough."""
    forks = nx.Graph()
    # Each chain goes by way of its middle, so that two may join the same forks.
    for chain in sorted(chains(graph), key=lambda chain: -min(graph.nodes[node]["room"] for node in chain)):
        start, end, length = chain[0], chain[-1], length_of(chain)
        forks.add_nodes_from((start, end))
        longest = _DETOUR * length + _DETOUR_METRES
        if length < _LONGEST_DOUBLE and end in nx.single_source_dijkstra_path_length(forks, start, longest, "length"):
            graph.remove_edges_from(pairwise(chain))
            graph.remove_nodes_from(chain[1:-1])
        elif start != end and length < forks.get_edge_data(start, end, {}).get("length", math.inf):
            forks.add_edge(start, end, length=length)


def _cut_twigs(graph: nx.Graph) -> bool:
    """Cuts the dead ends that are no pier, and says whether there were any."""
    from_tips = (chain if graph.degree[chain[0]] == 1 else chain[::-1] for chain in chains(graph))
    twigs = [chain for chain in from_tips if _is_twig(chain, graph)]
    graph.remove_nodes_from(node for chain in twigs for node in chain[:-1])
    return bool(twigs)


def _is_twig(chain: list[XY], graph: nx.Graph) -> bool:
    if graph.degree[chain[0]] != 1 or graph.degree[chain[-1]] <= 2:
        return False
    rooms = [graph.nodes[node]["room"] for node in chain]
    beyond = length_of(chain) + rooms[0] - rooms[-1]
    return beyond < max(_SHORTEST_PIER, rooms[-1]) or (median(rooms) < _NARROW and beyond < _LONGEST_BRIDGE)
