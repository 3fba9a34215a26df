"""Builds corridors from a file's ways, lifts and barriers."""

import math
from collections import defaultdict
from collections.abc import Container
from itertools import count, pairwise

import shapely
from msgspec.structs import replace

from planner.importers.maps.levels import Way
from planner.importers.maps.projection import Projection
from planner.importers.maps.tags import Tags
from planner.model.airport import XY, Corridor, Drawing, Point, pieces_of, with_cuts
from planner.model.names import level_order
from planner.storage import limits

# In metres: how far from a lift a corridor may end, and how much of a corridor a barrier takes up.
_LIFT_REACH, _BARRIER_DEPTH = 6.0, 0.5


class Ways:
    """Corridors join where they share a vertex on one level."""

    def __init__(self, source: str, projection: Projection) -> None:
        self._source, self._projection, self._scale = source, projection, projection.metres_per_unit
        self._ids = count()
        self._points: dict[tuple[float, float, str], Point] = {}
        self._corridors: list[Corridor] = []

    def drawing(self) -> Drawing:
        """The corridors so far, and their points."""
        used = {end for corridor in self._corridors for end in (corridor.start, corridor.end)}
        points = tuple(point for point in self._points.values() if point.id in used)
        return Drawing(points=points, corridors=tuple(self._corridors), metres_per_unit=self._scale)

    def _point(self, spot: XY, level: str) -> Point:
        if (*spot, level) not in self._points:
            self._points[*spot, level] = Point(next(self._ids), *spot, level)
        return self._points[*spot, level]

    def _add(self, like: Corridor, start: Point, end: Point) -> None:
        self._corridors.append(replace(like, id=next(self._ids), start=start.id, end=end.id))
        limits.check_count(self._source, len(self._corridors), limits.MOST_CORRIDORS, "corridors")

    def add_way(self, way: Way) -> None:
        """A corridor for each piece of a line."""
        spots = self._projection.ring(way.tags.feature.rings[0])
        points = [self._point(spot, level) for spot, level in zip(spots, way.levels, strict=True)]
        if way.tags.runs_backward:
            points.reverse()
        pieces = [(start, end) for start, end in pairwise(points) if start is not end]
        lengths = [math.dist((start.x, start.y), (end.x, end.y)) for start, end in pieces]
        for piece, ends in zip(
            _with_lift_minutes(pieces_of(way.tags.corridor(), lengths), pieces), pieces, strict=True
        ):
            self._add(piece, *ends)

    def add_shafts(self, shafts: list[Tags]) -> list[Tags]:
        """Lifts and stairs, each joined to the corridors that end near it. Gives those that join no two levels."""
        points = list(self._points.values())
        tree = shapely.STRtree([shapely.Point(point.x, point.y) for point in points])
        unused = []
        for tags in shafts:
            shape = shapely.MultiPoint(self._projection.ring(tags.feature.rings[0])).convex_hull
            near = [points[index] for index in sorted(tree.query(shape, "dwithin", _LIFT_REACH / self._scale))]
            if not self._add_shaft(tags, shape, near):
                unused.append(tags)
        return unused

    def _add_shaft(self, tags: Tags, shape: shapely.Geometry, near: list[Point]) -> bool:
        gaps = {point: shape.distance(shapely.Point(point.x, point.y)) * self._scale for point in near}
        levels = {*tags.levels, *tags.repeats}
        if len(levels) < 2:
            levels.update(point.level for point in near if gaps[point] < _BARRIER_DEPTH)
        if len(levels) < 2:
            return False
        middle = (round(shape.centroid.x, 3), round(shape.centroid.y, 3))
        landings = [self._point(middle, level) for level in sorted(levels, key=level_order)]
        for lower, upper in pairwise(landings):
            self._add(tags.corridor(), lower, upper)
        for landing in landings:
            self._add_doors(landing, gaps)
        return True

    def _add_doors(self, landing: Point, gaps: dict[Point, float]) -> None:
        """Joins a lift to the corridors that touch it on a level, or else to the nearest."""
        on_level = sorted((point for point in gaps if point.level == landing.level), key=gaps.__getitem__)
        for door in [point for point in on_level if gaps[point] < _BARRIER_DEPTH] or on_level[:1]:
            if door is not landing:
                self._add(Corridor(-1, -1, -1), door, landing)


def _with_lift_minutes(pieces: list[Corridor], ends: list[tuple[Point, Point]]) -> list[Corridor]:
    """The added minutes of a line that changes level are those of the lift, so they go where it does."""
    climb = next((index for index, (start, end) in enumerate(ends) if start.level != end.level), None)
    if climb is None:
        return pieces
    minutes = sum(piece.minutes for piece in pieces)
    return [replace(piece, minutes=minutes if index == climb else 0.0) for index, piece in enumerate(pieces)]


def with_barriers(drawing: Drawing, barriers: list[Tags], projection: Projection) -> tuple[Drawing, int]:
    """The drawing with the corridors closed, or not step-free, where a barrier stands; and how many do stand on one."""
    standing = {projection.to_page(*tags.feature.rings[0][0]): tags for tags in barriers}
    barred = {
        point.id: tags
        for point in drawing.points
        if (tags := standing.get((point.x, point.y))) and point.level in (tags.levels or [point.level])
    }
    drawing = with_cuts(drawing, _cuts_beside(drawing, barred))[0]

    def passed(corridor: Corridor) -> Corridor:
        for tags in (barred[end] for end in (corridor.start, corridor.end) if end in barred):
            corridor = replace(corridor, closed=True) if tags.is_barred else replace(corridor, step_free=False)
        return corridor

    return replace(drawing, corridors=tuple(map(passed, drawing.corridors))), len(set(barred.values()))


def _cuts_beside(drawing: Drawing, barred: Container[int]) -> dict[int, list[float]]:
    """A barrier takes only a short piece, so that places along the rest of its corridors can still be reached."""
    points = {point.id: point for point in drawing.points}
    cuts: dict[int, list[float]] = defaultdict(list)
    for corridor in drawing.corridors:
        start, end = points[corridor.start], points[corridor.end]
        metres = math.dist((start.x, start.y), (end.x, end.y)) * drawing.scale
        if metres > 3 * _BARRIER_DEPTH:
            shares = ((start.id, _BARRIER_DEPTH / metres), (end.id, 1 - _BARRIER_DEPTH / metres))
            for share in (share for point, share in shares if point in barred):
                cuts[corridor.id].append(share)
    return cuts
