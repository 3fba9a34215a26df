"""A picture of an airport that has only travel times. It is for looking at: the table keeps the times."""

import math

import networkx as nx
import numpy as np
from msgspec.structs import replace

from planner.model.airport import XY, Corridor, Drawing, Place, PlaceKind, Point, TimeTable, TravelTime
from planner.travel.listed import times_by_area

_UNITS_PER_MINUTE = 78.0
# Beyond this many places the better layout takes too long.
_MOST_FOR_STRESS_LAYOUT = 500


def schematic(table: TimeTable) -> Drawing:
    kinds = {place.name: place.kind for place in table.places}
    skeletons = {area: _skeleton(times, kinds) for area, times in times_by_area(table).items()}
    whole = nx.compose_all([nx.empty_graph(list(kinds)), *skeletons.values()])
    spots = _lay_out(whole)
    places: list[Place] = [replace(one, x=spots[one.name][0], y=spots[one.name][1]) for one in table.places]
    first_point = max((place.id for place in places), default=0) + 1
    points = {place.name: Point(first_point + n, place.x, place.y) for n, place in enumerate(places)}
    modes = dict(table.modes)
    corridors: list[Corridor] = []
    for area, skeleton in skeletons.items():
        for one, other in skeleton.edges:
            number = first_point + len(points) + len(corridors)
            corridors.append(Corridor(number, points[one].id, points[other].id, area, modes.get(area, "walk")))
    return Drawing(
        name=table.name,
        points=tuple(points.values()),
        corridors=tuple(corridors),
        places=tuple(places),
        metres_per_unit=1.0,
        schematic=True,
    )


def _skeleton(times: list[TravelTime], kinds: dict[str, PlaceKind]) -> nx.Graph:
    """The listed pairs, or a spanning tree of them where drawing all would be a tangle."""
    graph = nx.Graph()
    for time in times:
        if time.origin != time.destination:
            # Among equal times, hang places off lounges and stops, as terminals do.
            hubs = sum(kinds[place] in ("lounge", "stop") for place in (time.origin, time.destination))
            minutes = max(time.minutes, 0.5)
            graph.add_edge(time.origin, time.destination, minutes=minutes, rank=minutes - 0.1 * hubs)
    return graph if graph.size() <= 2 * len(graph) else nx.minimum_spanning_tree(graph, weight="rank")


def _lay_out(graph: nx.Graph) -> dict[str, XY]:
    """Each joined part is laid out by itself, to scale, and the parts stand side by side."""
    order = {name: position for position, name in enumerate(graph)}
    spots: dict[str, XY] = {}
    left = 0.0
    for names in sorted(nx.connected_components(graph), key=len, reverse=True):
        part = nx.empty_graph(sorted(names, key=order.__getitem__))
        part.add_edges_from(graph.edges(list(part), data=True))
        xy = _lay_out_part(part)
        xy -= (xy[:, 0].min() - left, xy[:, 1].mean())
        spots |= {name: (x, y) for name, (x, y) in zip(part, xy.tolist(), strict=True)}
        left = xy[:, 0].max() + 2 * _UNITS_PER_MINUTE
    return spots


def _lay_out_part(part: nx.Graph) -> np.ndarray:
    if len(part) == 1:
        return np.zeros((1, 2))
    layout = _radial(part)
    if len(part) <= _MOST_FOR_STRESS_LAYOUT:
        layout = nx.kamada_kawai_layout(part, pos=layout, weight="minutes")
    drawn = sum(math.dist(layout[one], layout[other]) for one, other in part.edges)
    xy = np.array([layout[name] for name in part]) * part.size("minutes") * _UNITS_PER_MINUTE / drawn
    # Screens are wide, so the long side goes across.
    xy -= xy.mean(axis=0)
    return xy @ np.linalg.svd(xy, full_matrices=False)[2].T


def _radial(part: nx.Graph) -> dict[str, XY]:
    """Branches fan out from the busiest place without crossing: a start that untangles well."""
    root = max(part, key=part.degree)
    minutes, paths = nx.single_source_dijkstra(part, root, weight="minutes")
    turn = 2 * math.pi / len(part)
    return {
        name: (minutes[name] * math.cos(step * turn), minutes[name] * math.sin(step * turn))
        for step, name in enumerate(sorted(part, key=paths.__getitem__))
    }
