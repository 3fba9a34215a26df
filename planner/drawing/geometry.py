"""One level of a drawing as arrays, for finding what lies near a spot."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray

from planner.model.airport import XY, Corridor, Drawing, Outline, Place, Point, Zone
from planner.model.names import natural_order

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
        nearest, distances = feet(self.segments, spot)
        for index in _nearest_first(distances, reach):
            corridor = self.corridors[index]
            if corridor.start not in ignored and corridor.end not in ignored:
                return Snap((float(nearest[index, 0]), float(nearest[index, 1])), corridor=corridor.id)
        return Snap(spot)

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
        link_spots = _spots([point for _, point in self.links])
        for index in _within(link_spots, spot, reach):
            return self.links[index][0].id
        if (snap := self.snap(spot, reach)).caught:
            return snap.corridor if snap.point is None else snap.point
        shapes: list[Zone | Outline] = [*self.zones, *self.outlines]
        edges = (shape.id for shape in shapes if _edge(shape).distance(shapely.Point(spot)) <= reach)
        return next(edges, None)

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


def bounds(drawing: Drawing) -> tuple[XY, XY] | None:
    """The corners of everything drawn, backdrops aside."""
    shapes: list[Zone | Outline] = [*drawing.zones, *drawing.outlines]
    spots = [*_spots(drawing.points).tolist(), *_spots(drawing.places).tolist()]
    spots += [spot for shape in shapes for spot in outer_ring(shape)]
    if not spots:
        return None
    (left, top), (right, bottom) = np.min(spots, axis=0).tolist(), np.max(spots, axis=0).tolist()
    return (left, top), (right, bottom)


def corridor_titles(drawing: Drawing) -> dict[int, str]:
    """Each corridor in words, by the places nearest its ends. Lifts and stairs come first."""
    points, places = {point.id: point for point in drawing.points}, _spots(drawing.places)

    def near(point: Point) -> str:
        return drawing.places[_within(places, (point.x, point.y), np.inf)[0]].name if drawing.places else "nothing"

    titles = {}
    for corridor in drawing.corridors:
        start, end = points[corridor.start], points[corridor.end]
        if start.level != end.level:
            kind = "Lift" if corridor.step_free else "Stairs"
        else:
            kind = "Road" if corridor.mode == "vehicle" else "Corridor"
        titles[corridor.id] = f"{kind} near {' and '.join(dict.fromkeys((near(start), near(end))))}"
    return dict(
        sorted(titles.items(), key=lambda item: (item[1].startswith(("Corridor", "Road")), natural_order(item[1])))
    )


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
