"""A picture of an airport that has only travel times. It is for looking at: the table keeps the times."""

import math

import networkx as nx
import numpy as np
from msgspec.structs import replace

from planner.airport.travel.listed import times_by_area
from planner.model.airport import XY, Corridor, Drawing, Place, PlaceKind, Point, TimeTable, TravelTime

_UNITS_PER_MINUTE = 78.0
# Places are drawn at least this far apart.
_SHORTEST_MINUTES = 0.5
_HUB_BONUS_MINUTES = 0.1
# Beyond this many places the better layout takes too long.
_MOST_FOR_STRESS_LAYOUT = 500


def schematic(table: TimeTable) -> Drawing:
    """A drawing of a table's places, with corridors about as long as the times between them."""
    kinds = {place.name: place.kind for place in table.places}
    skeletons = {area: _skeleton(times, kinds) for area, times in times_by_area(table).items()}
    whole = nx.compose_all([nx.empty_graph(list(kinds)), *skeletons.values()])
    positions = _lay_out(whole)
    places: list[Place] = [replace(one, x=positions[one.name][0], y=positions[one.name][1]) for one in table.places]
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
            minutes = max(time.minutes, _SHORTEST_MINUTES)
            graph.add_edge(time.origin, time.destination, minutes=minutes, rank=minutes - _HUB_BONUS_MINUTES * hubs)
    return graph if graph.size() <= 2 * len(graph) else nx.minimum_spanning_tree(graph, weight="rank")


def _lay_out(graph: nx.Graph) -> dict[str, XY]:
    """Each connected component is laid out by itself, to scale, and the components stand side by side."""
    order = {name: position for position, name in enumerate(graph)}
    positions: dict[str, XY] = {}
    left = 0.0
    for names in sorted(nx.connected_components(graph), key=len, reverse=True):
        component = nx.empty_graph(sorted(names, key=order.__getitem__))
        component.add_edges_from(graph.edges(list(component), data=True))
        xy = _lay_out_component(component)
        xy -= (xy[:, 0].min() - left, xy[:, 1].mean())
        positions |= {name: (x, y) for name, (x, y) in zip(component, xy.tolist(), strict=True)}
        left = xy[:, 0].max() + 2 * _UNITS_PER_MINUTE
    return positions


def _lay_out_component(component: nx.Graph) -> np.ndarray:
    if len(component) == 1:
        return np.zeros((1, 2))
    layout = _radial(component)
    if len(component) <= _MOST_FOR_STRESS_LAYOUT:
        layout = nx.kamada_kawai_layout(component, pos=layout, weight="minutes")
    drawn = sum(math.dist(layout[one], layout[other]) for one, other in component.edges)
    xy = np.array([layout[name] for name in component]) * component.size("minutes") * _UNITS_PER_MINUTE / drawn
    # Screens are wide, so the long side goes across.
    xy -= xy.mean(axis=0)
    return xy @ np.linalg.svd(xy, full_matrices=False)[2].T


def _radial(component: nx.Graph) -> dict[str, XY]:
    """Branches fan out from the busiest place without crossing: a start that untangles well."""
    root = max(component, key=component.degree)
    minutes, paths = nx.single_source_dijkstra(component, root, weight="minutes")
    turn = 2 * math.pi / len(component)
    return {
        name: (minutes[name] * math.cos(rank * turn), minutes[name] * math.sin(rank * turn))
        for rank, name in enumerate(sorted(component, key=paths.__getitem__))
    }
