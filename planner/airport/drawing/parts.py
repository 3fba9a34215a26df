"""The separate parts of an airport, and the gaps that would best join them."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Literal

import numpy as np
import scipy
import shapely
from numpy.typing import NDArray

from planner.airport.drawing.geometry import TOUCHING, ground_of
from planner.airport.drawing.reach import Reach
from planner.airport.travel.joints import FAR, NEAR
from planner.model.airport import UNNAMED_AREAS, XY, Corridor, Drawing, Mode, Place, Point

_MOST_COMPARED = 120
_A_HAIR = TOUCHING / 10
# In metres. A part with no places is a building of its own if its corridors are this long.
_BUILDING = 100.0
_SAMPLE, _MOST_SAMPLES = 20.0, 200
# How much a change of level, and a road that is not near, count against a gap.
_LEVEL_COST, _LAST_RESORT = 30.0, 1e6
# Of spots about as near as each other, the more central is the likelier for a link.
_CENTRE_WEIGHT = 0.2


@dataclass(eq=False)
class Part:
    """Corridors that are joined to each other, with their places."""

    places: list[Place] = field(default_factory=list)
    corridors: set[int] = field(default_factory=set)
    layers: list["Layer"] = field(default_factory=list)

    @property
    def length(self) -> float:
        return sum(layer.lines.length for layer in self.layers)


@dataclass(frozen=True, eq=False)
class Layer:
    """A part's corridors of one area and mode on one level."""

    part: Part
    level: str
    area: str
    mode: Mode
    lines: shapely.MultiLineString


@dataclass(frozen=True, eq=False)
class Gap:
    """From `start` on a layer that is nearer the main part, to `end` on one that is farther."""

    inner: Layer
    outer: Layer
    start: XY
    end: XY
    metres: float

    @property
    def needs(self) -> Literal["stop", "lift", "way"]:
        """What would close it."""
        inner, outer = self.inner, self.outer
        if "vehicle" in (inner.mode, outer.mode) or (inner.area != outer.area and self.metres <= NEAR):
            return "stop"
        return "lift" if inner.level != outer.level and self.metres <= FAR else "way"


class Parts:
    """`gaps` join every part that matters to the main one. `strays` have no places, and lead to none."""

    def __init__(self, reach: Reach) -> None:
        drawing = reach.network.drawing
        parts = sorted(_parts(reach), key=lambda part: (-len(part.places), -part.length))
        self.main = parts[0]
        gaps = [_gap(inner, outer, drawing.scale) for inner, outer in _spanning(parts[:_MOST_COMPARED], drawing)]
        gaps = [_at_border(gap, drawing) for gap in gaps]
        needed = {self.main, *_needed(parts, gaps, drawing)}
        self.gaps = [gap for gap in gaps if gap.outer.part in needed]
        self.stray_gaps = [gap for gap in gaps if gap.outer.part not in needed]
        self.strays = [part for part in parts if part not in needed]


def _needed(parts: list[Part], gaps: list[Gap], drawing: Drawing) -> set[Part]:
    """Those with places, buildings, and whatever lies on the way to them."""
    needed = {part for part in parts if part.places or _is_building(part, drawing)}
    for gap in reversed(gaps):
        if gap.outer.part in needed:
            needed.add(gap.inner.part)
    return needed


def _parts(reach: Reach) -> list[Part]:
    labels = reach.components(None, "weak")
    parts: dict[int, Part] = defaultdict(Part)
    lines: dict[tuple[int, str, str, Mode], list[tuple[XY, XY]]] = defaultdict(list)
    for start, end, corridor in _stretches(reach, labels):
        parts[labels[start]].corridors.add(corridor.id)
        for level, line in _on_levels(reach.nodes[start], reach.nodes[end]):
            lines[labels[start], level, corridor.area, corridor.mode].append(line)
    for (label, level, area, mode), ends in lines.items():
        parts[label].layers.append(Layer(parts[label], level, area, mode, shapely.multilinestrings(ends)))
    for place, nodes in reach.homes():
        # A place on the border of two parts belongs with the larger.
        if homes := [parts[label] for label in labels[nodes] if label in parts]:
            max(homes, key=lambda part: len(part.corridors)).places.append(place)
    return list(parts.values())


def _stretches(reach: Reach, labels: NDArray[np.int32]) -> list[tuple[int, int, Corridor]]:
    """An apron that a gate is on needs nothing more, and is no way between buildings, so it is left out."""
    is_apron = reach.aprons(labels, np.ones(len(labels), bool))
    walked = {labels[start] for start, _, corridor in reach.stretches if corridor.mode == "walk"}
    return [one for one in reach.stretches if one[2].id >= 0 and (labels[one[0]] in walked or not is_apron[one[0]])]


def _on_levels(start: Point, end: Point) -> list[tuple[str, tuple[XY, XY]]]:
    """Of a lift, each level has only an end. Shapely is not safe with lines of no length."""
    if start.level == end.level and (start.x, start.y) != (end.x, end.y):
        return [(start.level, ((start.x, start.y), (end.x, end.y)))]
    return [(one.level, ((one.x, one.y), (one.x + _A_HAIR, one.y))) for one in (start, end)]


def _is_building(part: Part, drawing: Drawing) -> bool:
    walked = [layer.lines for layer in part.layers if layer.mode == "walk"]
    if sum(lines.length for lines in walked) * drawing.scale < _BUILDING:
        return False
    return bool(building_name(part, drawing) is not None)


def building_name(part: Part, drawing: Drawing) -> str | None:
    """The name of the outline that holds most of a part's corners; None if they are mostly outdoors."""
    spots = np.concatenate([shapely.get_coordinates(layer.lines) for layer in part.layers])
    held: Counter[str] = Counter()
    indoors = np.zeros(len(spots), bool)
    for outline in drawing.outlines:
        inside = shapely.intersects_xy(ground_of(outline), *spots.T)
        indoors |= inside
        held[outline.name] += int(inside.sum())
    if indoors.mean() < 0.5:
        return None
    return next((name for name, corners in held.most_common() if name and corners >= len(spots) / 2), "")


def _spanning(parts: list[Part], drawing: Drawing) -> list[tuple[Layer, Layer]]:
    """The cheapest links that join all parts, from the first outwards."""
    best: dict[tuple[int, int], tuple[float, Layer, Layer]] = {}
    for (row, one), (column, other) in combinations(enumerate(parts), 2):
        costs = [(_cost(near, far, drawing.scale), near, far) for near in one.layers for far in other.layers]
        best[row, column] = min(costs, key=lambda cost: cost[0])
    matrix = np.zeros((len(parts), len(parts)))
    for pair, (cost, _, _) in best.items():
        matrix[pair] = cost + 1
    tree = scipy.sparse.csgraph.minimum_spanning_tree(matrix)
    order, parents = scipy.sparse.csgraph.breadth_first_order(tree, 0, directed=False)
    pairs = [(int(parents[child]), int(child)) for child in order[1:]]
    return [best[pair][1:] if pair in best else (best[pair[::-1]][2], best[pair[::-1]][1]) for pair in pairs]


def _cost(one: Layer, other: Layer, scale: float) -> float:
    metres = one.lines.distance(other.lines) * scale
    cost = metres + (_LEVEL_COST if one.level != other.level else 0)
    roads = (one.mode, other.mode).count("vehicle")
    return cost + roads * _LAST_RESORT if roads == 2 or (roads and metres > FAR) else cost


def _gap(inner: Layer, outer: Layer, scale: float) -> Gap:
    sampled, other = (inner, outer) if inner.mode == "vehicle" else (outer, inner)
    nearest = shapely.shortest_line(sampled.lines, other.lines)
    spots = [nearest.coords[0]]
    if sampled.mode == "vehicle":
        # A bus stops where its road ends, rather than where it passes closest.
        spots = [
            end.coords[0] for end in shapely.get_parts(sampled.lines.boundary) if other.lines.dwithin(end, FAR / scale)
        ] or spots
    elif nearest.length > 0 or inner.level != outer.level:
        step = max(_SAMPLE / scale, sampled.lines.length / _MOST_SAMPLES)
        spots += shapely.get_coordinates(sampled.lines.segmentize(step)).tolist()
    lines = shapely.shortest_line(other.lines, shapely.points(spots))
    costs = shapely.length(lines) + _CENTRE_WEIGHT * shapely.distance(lines, sampled.lines.centroid)
    there, here = lines[costs.argmin()].coords
    start, end = (here, there) if sampled is inner else (there, here)
    return Gap(inner, outer, start, end, lines[costs.argmin()].length * scale)


def _at_border(gap: Gap, drawing: Drawing) -> Gap:
    """A team is to meet the corridors outside any area where its border was drawn, and not at the next corner."""
    team, rest = sorted((gap.inner, gap.outer), key=lambda one: one.area == UNNAMED_AREAS["walk"])
    if rest.area != UNNAMED_AREAS["walk"] or gap.needs != "stop" or gap.metres > TOUCHING:
        return gap
    rings = [shapely.LinearRing(one.ring) for one in drawing.zones if (one.name, one.level) == (team.area, team.level)]
    lines = shapely.union(team.lines, rest.lines) if rest.level == team.level else team.lines
    crossings = shapely.union_all(rings).intersection(lines)
    if crossings.is_empty:
        return gap
    spot = shapely.shortest_line(crossings, shapely.Point(gap.end)).coords[0]
    return Gap(replace(gap.inner, level=team.level), replace(gap.outer, level=team.level), spot, spot, 0.0)
