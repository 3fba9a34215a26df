"""Which corridors each place joins, and where."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import shapely

from planner.model.airport import Corridor, Drawing, Mode, Place, Point

# A stop joins every area that comes this near, in metres, and a gate any apron road.
NEAR = 30.0
# Beyond this a straight line is a poor guess at the way to a place.
FAR = 75.0
# Corridors whose distances from a place differ by no more than this are equally near.
_TIE = 0.25


@dataclass(frozen=True, slots=True)
class Joint:
    """Where a place meets a corridor: at `share` of the way along, at `foot`, which is `metres` from the place."""

    place: Place
    corridor: Corridor
    share: float
    foot: Point
    metres: float


def place_joints(drawing: Drawing) -> list[Joint]:
    """One joint for each place and each area that reaches it. The corridors must name their areas."""
    choices = _nearest_in_each_area(drawing)
    stands = [joint for near in choices if near[0].place.kind == "stand" for joint in _chosen(near, set())]
    aprons = {joint.corridor.area for joint in stands if joint.corridor.mode == "vehicle"}
    return [joint for near in choices for joint in _chosen(near, aprons)]


def _chosen(near: list[Joint], aprons: set[str]) -> list[Joint]:
    """Of a place's possible joints, nearest first, those that someone who put it there would mean."""
    kind = near[0].place.kind
    if kind == "base":
        return _nearest(near)
    if kind == "stop":
        meant = [*_nearest(near), *_nearest_by(near, "walk"), *_nearest_by(near, "vehicle"), *_within(near, NEAR)]
    else:
        meant = _own_way(near, "vehicle" if kind == "stand" else "walk")
    if kind == "gate":
        meant += [joint for joint in _within(near, max(NEAR, near[0].metres)) if joint.corridor.area in aprons]
    return [joint for joint in near if joint in meant]


def _own_way(near: list[Joint], mode: Mode) -> list[Joint]:
    """A road that merely passes closer than the corridor is not the way to a gate, but one drawn to it is."""
    meant = _nearest_by(near, mode) or _nearest(near)
    return meant + [one for one in _nearest(near) if one.metres >= meant[0].metres - _TIE or one.metres <= _TIE]


def _within(near: list[Joint], metres: float) -> list[Joint]:
    return [joint for joint in near if joint.metres <= metres]


def _nearest(near: list[Joint]) -> list[Joint]:
    return [joint for joint in near if joint.metres <= near[0].metres + _TIE]


def _nearest_by(near: list[Joint], mode: Mode) -> list[Joint]:
    return _nearest([joint for joint in near if joint.corridor.mode == mode and joint.metres <= FAR])


def _nearest_in_each_area(drawing: Drawing) -> list[list[Joint]]:
    """For each place whose level has corridors: a possible joint in each area and of each mode, nearest first."""
    found: dict[int, list[Joint]] = {place.id: [] for place in drawing.places}
    for (level, _, _), spans in _spans(drawing).items():
        for joint in _nearest_on(spans, [place for place in drawing.places if place.level == level], drawing.scale):
            found[joint.place.id].append(joint)
    return [_one_to_an_area(joints) for joints in found.values() if joints]


def _spans(drawing: Drawing) -> dict[tuple[str, str, Mode], list[tuple[Corridor, Point, Point]]]:
    """The corridors with their ends, by level, area and mode."""
    points = {point.id: point for point in drawing.points}
    groups: dict[tuple[str, str, Mode], list[tuple[Corridor, Point, Point]]] = defaultdict(list)
    for corridor in drawing.corridors:
        start, end = points[corridor.start], points[corridor.end]
        # Of a corridor that leaves a level, only the end on the level counts.
        for one, other in [(start, end)] if start.level == end.level else [(start, start), (end, end)]:
            groups[one.level, corridor.area, corridor.mode].append((corridor, one, other))
    return groups


def _one_to_an_area(joints: list[Joint]) -> list[Joint]:
    nearest: dict[str, Joint] = {}
    for joint in sorted(joints, key=lambda joint: joint.metres):
        nearest.setdefault(joint.corridor.area, joint)
    return list(nearest.values())


def _nearest_on(spans: list[tuple[Corridor, Point, Point]], places: list[Place], scale: float) -> Iterator[Joint]:
    if not places:
        return
    tree = shapely.STRtree(shapely.linestrings([[(start.x, start.y), (end.x, end.y)] for _, start, end in spans]))
    # Of corridors equally near, the first drawn.
    hits: dict[int, int] = {}
    for place, span in tree.query_nearest(shapely.points([(one.x, one.y) for one in places])).T.tolist():
        hits[place] = min(span, hits.get(place, span))
    for place, span in hits.items():
        yield _joint(places[place], *spans[span], scale)


def _joint(place: Place, corridor: Corridor, start: Point, end: Point, scale: float) -> Joint:
    dx, dy = end.x - start.x, end.y - start.y
    if dx == dy == 0:
        share, foot = 0.0 if start.id == corridor.start else 1.0, start
    else:
        share = min(max(((place.x - start.x) * dx + (place.y - start.y) * dy) / (dx * dx + dy * dy), 0.0), 1.0)
        foot = Point(-1, start.x + share * dx, start.y + share * dy, place.level)
    return Joint(place, corridor, share, foot, math.hypot(place.x - foot.x, place.y - foot.y) * scale)
