"""What is wrong with a drawing, and where to look."""

from collections import Counter
from collections.abc import Iterator
from typing import Literal

import numpy as np
import scipy
import shapely
from msgspec import Struct

from planner.drawing.geometry import LevelGeometry
from planner.model.airport import XY, Drawing, Place, Point
from planner.model.names import natural_order
from planner.model.wording import listing
from planner.travel.area import Pace
from planner.travel.corridors import CorridorGraph
from planner.travel.network import Network

FlawKind = Literal["scale", "name", "gap", "apart", "one_way", "steps"]
_NEAR_METRES = 1.5
# On a floor plan, where a unit is a pixel, a gap of a few is hard to see whatever the scale.
_NEAR_PIXELS = 4.0
_NAMES_SHOWN = 3


class Flaw(Struct, frozen=True):
    """One problem in words, with the spot and level to look at if it has them."""

    kind: FlawKind
    sentence: str
    spot: XY | None = None
    level: str | None = None


def flaws(network: Network) -> list[Flaw]:
    """Everything that is wrong with the network's drawing. A table of travel times has no flaws."""
    drawing = network.airport
    if not isinstance(drawing, Drawing):
        return []
    found = []
    if drawing.metres_per_unit is None and (drawing.corridors or any(level.backdrop for level in drawing.levels)):
        found.append(Flaw("scale", "No scale is set, so times are a guess. Draw a line of known length with Scale."))
    found += _repeated_names(drawing)
    found += _near_misses(drawing)
    for place in network.places.values():
        if not network.areas_of(place.name):
            found.append(_at(place, "apart", f"{place.name} is not joined: its level has no corridor"))
    for area, graph in network.graphs.items():
        found += _cut_off(graph, f" in {area}" if len(network.graphs) > 1 else "")
    return [*found, *_isolated_areas(network)]


def _at(where: Point | Place, kind: FlawKind, sentence: str) -> Flaw:
    return Flaw(kind, sentence, (where.x, where.y), where.level)


def _repeated_names(drawing: Drawing) -> Iterator[Flaw]:
    seen: set[str] = set()
    for place in drawing.places:
        if place.name in seen:
            yield _at(place, "name", f"Two places are named {place.name}")
        seen.add(place.name)


def _near_misses(drawing: Drawing) -> Iterator[Flaw]:
    corridors_at = Counter(end for corridor in drawing.corridors for end in (corridor.start, corridor.end))
    near = max(_NEAR_METRES / drawing.scale, _NEAR_PIXELS if drawing.origin is None else 0)
    for level in drawing.levels:
        geometry = LevelGeometry(drawing, level.name)
        dead_ends = [point for point in geometry.points if corridors_at[point.id] == 1]
        if dead_ends and geometry.corridors:
            for point in _just_short(dead_ends, geometry, near):
                yield _at(point, "gap", "A corridor ends just short of another. Drag its end onto it.")


def _just_short(dead_ends: list[Point], geometry: LevelGeometry, near: float) -> Iterator[Point]:
    """The dead ends that lie near a corridor that they do not join, one for each gap."""
    neighbours: dict[int, set[int]] = {}
    for corridor in geometry.corridors:
        neighbours.setdefault(corridor.start, set()).add(corridor.end)
        neighbours.setdefault(corridor.end, set()).add(corridor.start)
    tree = shapely.STRtree(shapely.linestrings(geometry.segments.reshape(-1, 2, 2)))
    reported: set[int] = set()
    for end, hit in tree.query(shapely.points([(one.x, one.y) for one in dead_ends]), "dwithin", near).T.tolist():
        point, corridor = dead_ends[end], geometry.corridors[hit]
        joined = {point.id, *neighbours.get(point.id, ())} & {corridor.start, corridor.end}
        if not joined and point.id not in reported:
            reported |= {point.id, corridor.start, corridor.end}
            yield point


def _cut_off(graph: CorridorGraph, where: str) -> Iterator[Flaw]:
    """Each test looks only at the nodes that passed the one before, so that a fault is told once."""
    names = {node: name for name, node in graph.place_nodes.items()}
    passed = np.ones(len(graph.nodes), bool)
    # The main component is the one with the most places, and among equals the one with the most nodes.
    worth = np.ones(len(graph.nodes))
    worth[list(names)] += len(graph.nodes)
    tests: tuple[tuple[FlawKind, Pace, str, str], ...] = (
        ("apart", Pace.ALONE, "weak", "Not joined to the rest{where}: {what}"),
        ("one_way", Pace.ALONE, "strong", "One-way dead end{where}, with no way both in and out: {what}"),
        ("steps", Pace.STEP_FREE, "strong", "No step-free way{where}: {what}"),
    )
    for kind, pace, connection, sentence in tests:
        components = scipy.sparse.csgraph.connected_components(graph.weights(pace), connection=connection)[1]
        weights = np.where(passed, worth, 0.0)
        failed = passed & (components != np.bincount(components, weights).argmax())
        passed &= ~failed
        nodes = np.flatnonzero(failed)
        groups = scipy.sparse.csgraph.connected_components(
            graph.weights(Pace.ALONE)[nodes][:, nodes], connection="weak"
        )[1]
        for group in np.unique(groups):
            members = nodes[groups == group].tolist()
            places = sorted((names[node] for node in members if node in names), key=natural_order)
            if places or kind != "steps":
                node = graph.place_nodes[places[0]] if places else members[0]
                yield _at(graph.nodes[node], kind, sentence.format(where=where, what=_some_of(places)))


def _some_of(places: list[str]) -> str:
    if len(places) > _NAMES_SHOWN:
        return listing([*places[:_NAMES_SHOWN], f"{len(places) - _NAMES_SHOWN} more"])
    return listing(places) or "a corridor"


def _isolated_areas(network: Network) -> Iterator[Flaw]:
    if len(network.areas) < 2:
        return
    for name, area in network.areas.items():
        shared = (network.places[place].kind for place in area.places if len(network.areas_of(place)) > 1)
        if not {"stop", "gate"}.intersection(shared):
            sentence = f"{name} is not joined to another area. Put a stop where their corridors meet."
            yield _at(network.graphs[name].nodes[0], "apart", sentence)
