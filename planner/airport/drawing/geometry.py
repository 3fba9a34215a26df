"""One level of a drawing as arrays, for finding what lies near a spot."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray

from planner.model.airport import XY, Corridor, Drawing, Outline, Place, Point, Zone
from planner.model.names import free_name, natural_order

# Closer than this, in drawing units, is the same spot.
TOUCHING = 1e-4
_OUT_OF_THE_WAY = 1500.0  # metres
_BESIDE = 5.0
_BEARINGS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
_Placed = TypeVar("_Placed", Point, Place, Zone)


@dataclass(frozen=True)
class Snap:
    """A spot, and the point or the corridor that it lies on."""

    spot: XY
    point: int | None = None
    corridor: int | None = None

    @property
    def caught(self) -> bool:
        """Whether the spot lies on a point or a corridor."""
        return self.point is not None or self.corridor is not None


def feet(segments: NDArray[np.float64], spot: XY) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The nearest spot on each segment (rows of x, y, x, y), and how far away it is."""
    starts, spans = segments[:, :2], segments[:, 2:] - segments[:, :2]
    shares = np.einsum("ij,ij->i", np.subtract(spot, starts), spans) / np.maximum((spans**2).sum(axis=1), 1e-18)
    nearest = starts + np.clip(shares, 0, 1)[:, None] * spans
    return nearest, np.hypot(*(nearest - spot).T)


class LevelGeometry:
    """The items of one level, and searches among them. A `reach` is in drawing units."""

    def __init__(self, drawing: Drawing, level: str) -> None:
        self.drawing, self.level = drawing, level
        self.backdrop = next((one.backdrop for one in drawing.levels if one.name == level), None)
        self.all_points = {point.id: point for point in drawing.points}
        self.points = _on_level(drawing.points, level)
        self.places = _on_level(drawing.places, level)
        self.zones = _on_level(drawing.zones, level)
        self.outlines = [outline for outline in drawing.outlines if outline.level in (None, level)]
        self.corridors: list[Corridor] = []
        # Lifts and stairs, each with its end on this level.
        self.links: list[tuple[Corridor, Point]] = []
        segments = []
        for corridor in drawing.corridors:
            start, end = self.all_points[corridor.start], self.all_points[corridor.end]
            if start.level == end.level == level:
                self.corridors.append(corridor)
                segments.append((start.x, start.y, end.x, end.y))
            elif level in (start.level, end.level):
                self.links.append((corridor, start if start.level == level else end))
        self.segments = np.array(segments, float).reshape(-1, 4)
        self.point_spots = _spots(self.points)
        self.place_spots = _spots(self.places)

    def snap(self, spot: XY, reach: float, ignored: frozenset[int] = frozenset()) -> Snap:
        """To a point if one is within reach, else to a corridor. `ignored` points and their corridors catch nothing."""
        for index in _within(self.point_spots, spot, reach):
            if (point := self.points[index]).id not in ignored:
                return Snap((point.x, point.y), point=point.id)
        return self.snap_to_corridor(spot, reach, ignored)

    def snap_to_corridor(self, spot: XY, reach: float, ignored: frozenset[int] = frozenset()) -> Snap:
        """To the nearest corridor within reach that has no end among the `ignored`."""
        nearest, distances = feet(self.segments, spot)
        for index in _nearest_first(distances, reach):
            corridor = self.corridors[index]
            if corridor.start not in ignored and corridor.end not in ignored:
                return Snap((float(nearest[index, 0]), float(nearest[index, 1])), corridor=corridor.id)
        return Snap(spot)

    def foot(self, spot: XY) -> XY | None:
        """The nearest spot on a corridor for walking; None if the level has none."""
        nearest, distances = feet(self.walkways, spot)
        return (float(nearest[distances.argmin(), 0]), float(nearest[distances.argmin(), 1])) if len(nearest) else None

    @property
    def walkways(self) -> NDArray[np.float64]:
        """The segments that are not roads."""
        return self.segments[self._is_walked]

    def is_on_road(self, spot: XY) -> bool:
        """Whether a spot lies on a bus road."""
        return bool((feet(self.segments[~self._is_walked], spot)[1] <= TOUCHING).any())

    @cached_property
    def _is_walked(self) -> NDArray[np.bool_]:
        return np.array([corridor.mode == "walk" for corridor in self.corridors], bool)

    @cached_property
    def _neighbours(self) -> dict[int, list[int]]:
        neighbours: dict[int, list[int]] = {}
        for corridor in self.corridors:
            neighbours.setdefault(corridor.start, []).append(corridor.end)
            neighbours.setdefault(corridor.end, []).append(corridor.start)
        return neighbours

    def joined_near(self, point: int, reach: float) -> frozenset[int]:
        """A point, and those that corridors join it to close by."""
        at, found, fringe = self.all_points[point], {point}, [point]
        while fringe:
            for other in (self.all_points[one] for one in self._neighbours.get(fringe.pop(), ()) if one not in found):
                if math.dist((at.x, at.y), (other.x, other.y)) <= 8 * reach:
                    found.add(other.id)
                    fringe.append(other.id)
        return frozenset(found)

    def corridor_at(self, spot: XY, reach: float) -> int | None:
        """The id of the nearest lift or stairs within reach, or else of the nearest corridor."""
        links = [self.links[index][0] for index in _within(_spots([point for _, point in self.links]), spot, reach)]
        near = [self.corridors[index] for index in _nearest_first(feet(self.segments, spot)[1], reach)]
        return next((corridor.id for corridor in (*links, *near)), None)

    def place_at(self, spot: XY, reach: float) -> Place | None:
        """The nearest place within reach."""
        return next((self.places[index] for index in _within(self.place_spots, spot, reach)), None)

    def item_at(self, spot: XY, reach: float) -> int | None:
        """What a click picks: small things before large ones, and areas and outlines only by their edge."""
        if place := self.place_at(spot, reach):
            return place.id
        if (marked := self._mark_at(spot, reach)) is not None:
            return marked
        if (snap := self.snap(spot, reach)).caught:
            return snap.corridor if snap.point is None else snap.point
        shapes: list[Zone | Outline] = [*self.zones, *self.outlines]
        edges = (shape.id for shape in shapes if _edge(shape).distance(shapely.Point(spot)) <= reach)
        return next(edges, None)

    def _mark_at(self, spot: XY, reach: float) -> int | None:
        """A lift, stairs or a checkpoint. They are so short that their own ends would catch a click."""
        marks = [(corridor.id, (point.x, point.y)) for corridor, point in self.links]
        middles = self.segments.reshape(-1, 2, 2).mean(axis=1)
        marks += [(one.id, middles[index]) for index, one in enumerate(self.corridors) if one.checkpoint]
        near = _within(np.reshape([at for _, at in marks], (-1, 2)), spot, reach)
        return marks[near[0]][0] if near else None

    def items_in(self, one: XY, other: XY) -> set[int]:
        """Everything that lies wholly inside a box."""
        low, high = np.minimum(one, other), np.maximum(one, other)

        def inside(spots: NDArray[np.float64]) -> NDArray[np.bool_]:
            return np.asarray(((spots >= low) & (spots <= high)).all(axis=1))

        points = {self.points[index].id for index in np.flatnonzero(inside(self.point_spots))}
        found = points | {self.places[index].id for index in np.flatnonzero(inside(self.place_spots))}
        found |= {corridor.id for corridor in self.corridors if corridor.start in points and corridor.end in points}
        found |= {corridor.id for corridor, point in self.links if point.id in points}
        shapes: list[Zone | Outline] = [*self.zones, *self.outlines]
        return found | {shape.id for shape in shapes if inside(np.array(outer_ring(shape))).all()}


def outer_ring(shape: Zone | Outline) -> tuple[XY, ...]:
    """The corners of a shape's outside edge."""
    return shape.ring if isinstance(shape, Zone) else shape.rings[0]


def ground_of(outline: Outline, scale: float = 1.0) -> shapely.Geometry:
    """An outline as a sound shape even if its edges cross, stretched by `scale`."""
    rings = [np.array([*ring, ring[0]]) * scale for ring in outline.rings]
    return shapely.make_valid(shapely.Polygon(rings[0], rings[1:]), method="structure", keep_collapsed=False)


def outermost(drawing: Drawing) -> list[XY]:
    """The convex hull of all that is drawn, but for floor plans and buildings far from all places and corridors."""
    shapes: list[Zone | Outline] = [*drawing.zones, *drawing.outlines]
    spots = [*_spots(drawing.points).tolist(), *_spots(drawing.places).tolist()]
    if spots:
        used = shapely.multipoints(spots).envelope
        shapes = [one for one in shapes if used.dwithin(_edge(one), _OUT_OF_THE_WAY / drawing.scale)]
    spots += [spot for shape in shapes for spot in outer_ring(shape)]
    return (
        [(x, y) for x, y in shapely.get_coordinates(shapely.multipoints(spots).convex_hull).tolist()] if spots else []
    )


def bounds(drawing: Drawing) -> tuple[XY, XY] | None:
    """The corners of the box round the `outermost` spots."""
    if not (spots := outermost(drawing)):
        return None
    (left, top), (right, bottom) = np.min(spots, axis=0).tolist(), np.max(spots, axis=0).tolist()
    return (left, top), (right, bottom)


def corridor_titles(drawing: Drawing) -> dict[int, str]:
    """Each corridor in words of its own, by the places nearest to it. Lifts and stairs come first."""
    points, spots = {point.id: point for point in drawing.points}, _spots(drawing.places)
    titles, taken = {}, set[str]()
    for corridor in drawing.corridors:
        start, end = points[corridor.start], points[corridor.end]
        near = [
            drawing.places[int(np.hypot(*(spots - (one.x, one.y)).T).argmin())] for one in (start, end) if len(spots)
        ]
        title = f"{_kind_of(corridor, start, end)} {_whereabouts(start, end, near, drawing.scale)}".strip()
        titles[corridor.id] = title = free_name(title, taken)
        taken.add(title)
    return dict(
        sorted(titles.items(), key=lambda item: (item[1].startswith(("Corridor", "Road")), natural_order(item[1])))
    )


def _kind_of(corridor: Corridor, start: Point, end: Point) -> str:
    if corridor.checkpoint:
        return corridor.checkpoint.capitalize()
    if start.level != end.level:
        return "Lift" if corridor.step_free else "Stairs"
    return "Road" if corridor.mode == "vehicle" else "Corridor"


def _whereabouts(start: Point, end: Point, near: list[Place], scale: float) -> str:
    """Between the places nearest its ends; or if those are one, how far from that and which way."""
    if not near:
        return ""
    if near[0] is not near[1]:
        return f"from {near[0].name} to {near[1].name}"
    east, south = (start.x + end.x) / 2 - near[0].x, (start.y + end.y) / 2 - near[0].y
    if (metres := math.hypot(east, south) * scale) < _BESIDE:
        return f"at {near[0].name}"
    return f"{metres:,.0f} m {_BEARINGS[round(math.atan2(east, -south) / math.tau * 8) % 8]} of {near[0].name}"


def _on_level(items: tuple[_Placed, ...], level: str) -> list[_Placed]:
    return [item for item in items if item.level == level]


def _edge(shape: Zone | Outline) -> shapely.LineString:
    return shapely.LineString((*outer_ring(shape), outer_ring(shape)[0]))


def _spots(things: list[Point] | list[Place] | tuple[Point, ...] | tuple[Place, ...]) -> NDArray[np.float64]:
    return np.array([(thing.x, thing.y) for thing in things], float).reshape(-1, 2)


def _within(spots: NDArray[np.float64], spot: XY, reach: float) -> list[int]:
    return _nearest_first(np.hypot(*(spots - spot).T), reach)


def _nearest_first(distances: NDArray[np.float64], reach: float) -> list[int]:
    near = np.flatnonzero(distances <= reach)
    return near[np.argsort(distances[near], kind="stable")].tolist()
