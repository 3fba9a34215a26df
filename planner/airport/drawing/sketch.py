"""A drawing open for change. It keeps corridors joined wherever they touch or cross on a level."""

import math
from itertools import count, pairwise
from typing import TypeVar

import numpy as np
import shapely
from msgspec.structs import replace

from planner.airport.drawing.geometry import TOUCHING, feet
from planner.model.airport import XY, Corridor, Drawing, Item, Outline, Place, Point, Zone, pieces_of

_Other = TypeVar("_Other", Place, Outline, Zone)


class Sketch:
    """A drawing's items by id, to change in place; `drawing` freezes them again."""

    def __init__(self, drawing: Drawing) -> None:
        self._drawing = drawing
        self.points = {point.id: point for point in drawing.points}
        self.corridors = {corridor.id: corridor for corridor in drawing.corridors}
        self.others: dict[int, Place | Outline | Zone] = {place.id: place for place in drawing.places}
        self.others |= {outline.id: outline for outline in drawing.outlines}
        self.others |= {zone.id: zone for zone in drawing.zones}
        self._ids = count(drawing.next_id)

    def new_id(self) -> int:
        """An id that no item has."""
        return next(self._ids)

    def put(self, item: Item) -> None:
        """Add an item, or replace the one with its id."""
        if isinstance(item, Point):
            self.points[item.id] = item
        elif isinstance(item, Corridor):
            self.corridors[item.id] = item
        else:
            self.others[item.id] = item

    def drawing(self) -> Drawing:
        """The drawing as it now is, without the points that no corridor uses."""
        used = {end for corridor in self.corridors.values() for end in (corridor.start, corridor.end)}
        return replace(
            self._drawing,
            points=tuple(point for point in self.points.values() if point.id in used),
            corridors=tuple(self.corridors.values()),
            places=self._all(Place),
            outlines=self._all(Outline),
            zones=self._all(Zone),
        )

    def _all(self, kind: type[_Other]) -> tuple[_Other, ...]:
        return tuple(item for item in self.others.values() if isinstance(item, kind))

    def spot(self, point: int) -> XY:
        """Where the point with this id lies."""
        return self.points[point].x, self.points[point].y

    def point_at(self, spot: XY, level: str) -> int:
        """The point at a spot. If there is none it is made, splitting any corridor that passes there."""
        for point in self.points.values():
            if abs(point.x - spot[0]) <= TOUCHING and abs(point.y - spot[1]) <= TOUCHING and point.level == level:
                return point.id
        point = Point(self.new_id(), *spot, level)
        self.put(point)
        self.split_at(point)
        return point.id

    def split_at(self, point: Point) -> None:
        """Cut in two every corridor that passes through a point."""
        corridors, segments = self._on_level(point.level)
        for index in np.flatnonzero(feet(segments, (point.x, point.y))[1] <= TOUCHING):
            corridor = corridors[index]
            if point.id not in (corridor.start, corridor.end):
                del self.corridors[corridor.id]
                self._lay([corridor.start, point.id, corridor.end], corridor)

    def connect(self, start: int, end: int, like: Corridor) -> None:
        """Lay a corridor, with a junction at every point that it passes and every corridor that it crosses."""
        if start == end:
            return
        level = self.points[start].level
        stops = {start, end}
        if self.points[end].level == level:
            for crossing in self._crossings(self.spot(start), self.spot(end), level):
                stops.add(stop := self.point_at(crossing, level))
                self.split_at(self.points[stop])
        self._lay(sorted(stops, key=lambda stop: (stop != start, math.dist(self.spot(start), self.spot(stop)))), like)

    def _lay(self, stops: list[int], like: Corridor) -> None:
        """Pieces between the stops that take as long in all as `like`. The first free one keeps its id."""
        pieces = list(pairwise(stops))
        lengths = [math.dist(self.spot(start), self.spot(end)) for start, end in pieces]
        laid = self._ways_laid(stops, like)
        for (start, end), piece in zip(pieces, pieces_of(like, lengths), strict=True):
            if (start, end) not in laid:
                number = like.id if like.id >= 0 and like.id not in self.corridors else self.new_id()
                self.put(replace(piece, id=number, start=start, end=end))

    def _ways_laid(self, stops: list[int], like: Corridor) -> set[tuple[int, int]]:
        """The pairs of stops that such a corridor joins already. Two one-way ones may run against each other."""
        ways = set()
        for other in self.corridors.values():
            is_alike = (other.mode, other.area, other.step_free) == (like.mode, like.area, like.step_free)
            if other.start in stops and other.end in stops and is_alike:
                ways.add((other.start, other.end))
                if not (other.oneway and like.oneway):
                    ways.add((other.end, other.start))
        return ways

    def _on_level(self, level: str) -> tuple[list[Corridor], np.ndarray]:
        points = self.points
        corridors = [
            one for one in self.corridors.values() if points[one.start].level == level == points[one.end].level
        ]
        rows = [(points[one.start].x, points[one.start].y, points[one.end].x, points[one.end].y) for one in corridors]
        return corridors, np.array(rows, float).reshape(-1, 4)

    def _crossings(self, start: XY, end: XY, level: str) -> list[XY]:
        lines = shapely.linestrings(self._on_level(level)[1].reshape(-1, 2, 2))
        line = shapely.LineString([start, end])
        near = lines[shapely.dwithin(lines, line, TOUCHING)]
        ends = [spot for spot in shapely.points(shapely.get_coordinates(near)) if line.distance(spot) <= TOUCHING]
        return [(x, y) for x, y in shapely.get_coordinates([*ends, *shapely.intersection(near, line)]).tolist()]
