"""Builds a drawing from features."""

import math
from itertools import count, pairwise
from pathlib import Path

from msgspec.structs import replace

from planner.files import limits
from planner.files.geojson.features import Feature, Features, read_features
from planner.files.geojson.projection import Projection
from planner.files.geojson.tags import PropertyNames, Tags, guess_property_names
from planner.files.problems import Problem, raise_if_fatal, refuse
from planner.model.airport import (
    GROUND,
    PLACE_KINDS,
    XY,
    Corridor,
    Drawing,
    Level,
    Outline,
    Place,
    Point,
    Zone,
    piece_of,
)
from planner.model.names import level_order
from planner.model.wording import count as counted
from planner.model.wording import listing

_WIDEST_METRES = 100_000


def read_geojson(path: Path) -> tuple[Drawing, list[Problem]]:
    """A file's drawing and its warnings, with a guess at which properties hold names, kinds and levels."""
    features = read_features(path)
    return build_drawing(features, guess_property_names(features))


def build_drawing(
    features: Features, names: PropertyNames, projection: Projection | None = None, scale: float = 1.0
) -> tuple[Drawing, list[Problem]]:
    """The drawing and its warnings. It is centred on its own middle, unless a `projection` is given."""
    if not features.features:
        raise refuse(features.source, "has no points, lines or polygons")
    builder = _Builder(features, names, projection or Projection(_middle(features), scale))
    for feature in sorted(features.features, key=lambda feature: feature.shape == "Point"):
        builder.add(feature)
    raise_if_fatal(builder.problems)
    return builder.drawing(), builder.warnings()


def _middle(features: Features) -> XY:
    longitudes, latitudes = zip(*(feature.rings[0][0] for feature in features.features), strict=True)
    return sorted(longitudes)[len(longitudes) // 2], sorted(latitudes)[len(latitudes) // 2]


class _Builder:
    def __init__(self, features: Features, names: PropertyNames, projection: Projection) -> None:
        self.problems = list(features.warnings)
        self._source, self._names, self._projection = features.source, names, projection
        self._ids = count()
        self._points: dict[tuple[float, float, str], Point] = {}
        self._corridors: list[Corridor] = []
        self._places: list[Place] = []
        self._outlines: list[Outline] = []
        self._zones: list[Zone] = []
        self._place_names: set[str] = set()
        self._skipped: list[Tags] = []

    def add(self, feature: Feature) -> None:
        tags = Tags(self._source, feature, self._names, self.problems)
        rings = tuple(tuple(self._projection.to_page(*vertex) for vertex in ring) for ring in feature.rings)
        if math.dist(Projection(self._projection.origin).to_page(*feature.rings[0][0]), (0, 0)) > _WIDEST_METRES:
            raise refuse(tags.where, "lies over 100 km from the rest; are longitude and latitude swapped?")
        if feature.shape == "Polygon":
            self._add_polygon(rings, tags)
        elif feature.shape == "Point":
            self._add_point(rings[0][0], tags)
        elif tags.is_way:
            self._add_line(rings[0][::-1] if tags.runs_backward else rings[0], tags)
        else:
            self._skipped.append(tags)

    def _add_polygon(self, rings: tuple[tuple[XY, ...], ...], tags: Tags) -> None:
        """A team area or an outline."""
        if tags.written_kind == "area" and tags.name:
            self._zones.append(Zone(next(self._ids), tags.name, rings[0][:-1], tags.level or GROUND))
        else:
            self._outlines.append(Outline(next(self._ids), rings, tags.name, tags.level))

    def _add_point(self, spot: XY, tags: Tags) -> None:
        """A lift or a place."""
        if tags.is_lift and len(tags.levels) > 1:
            for lower, upper in pairwise(tags.levels):
                self._add_piece(tags.corridor(), self._point(spot, lower), self._point(spot, upper))
        elif tags.name and tags.kind:
            self._add_place(spot, tags.level, tags)
        else:
            self._skipped.append(tags)

    def _point(self, spot: XY, level: str) -> Point:
        if (*spot, level) not in self._points:
            self._points[*spot, level] = Point(next(self._ids), *spot, level)
        return self._points[*spot, level]

    def _add_line(self, spots: tuple[XY, ...], tags: Tags) -> None:
        levels = tags.levels or [GROUND]
        if len(levels) > 1 and (tags.text("incline") == "down") != tags.runs_backward:
            levels.reverse()
        pieces = self._pieces(spots, levels[0], levels[-1])
        lengths = [math.dist((start.x, start.y), (end.x, end.y)) for start, end in pieces]
        whole = tags.corridor()
        for index, (start, end) in enumerate(pieces):
            piece = piece_of(whole, lengths, index)
            if len(levels) > 1:  # the added minutes are those of the lift, where the level changes
                piece = replace(piece, minutes=whole.minutes if index == len(pieces) - 1 else 0.0)
            self._add_piece(piece, start, end)

    def _pieces(self, spots: tuple[XY, ...], level: str, last_level: str) -> list[tuple[Point, Point]]:
        """The ends of each piece of a line. Only its last point lies on `last_level`."""
        points = [*(self._point(spot, level) for spot in spots[:-1]), self._point(spots[-1], last_level)]
        return [(start, end) for start, end in pairwise(points) if start is not end]

    def _add_piece(self, like: Corridor, start: Point, end: Point) -> None:
        self._corridors.append(replace(like, id=next(self._ids), start=start.id, end=end.id))
        limits.check_count(self._source, len(self._corridors), limits.MOST_CORRIDORS, "corridors")

    def _add_place(self, spot: XY, level: str | None, tags: Tags) -> None:
        assert tags.kind is not None
        if tags.name in self._place_names:
            message = "is the name of an earlier place too; journeys use the earlier one"
            self.problems.append(Problem(tags.where, message, value=tags.name, fatal=False))
        self._place_names.add(tags.name)
        self._places.append(Place(next(self._ids), tags.name, tags.kind, *spot, level or self._level_at(spot)))
        limits.check_count(self._source, len(self._places), limits.MOST_PLACES, "places")

    def _level_at(self, spot: XY) -> str:
        """For a place that names no level: the ground if corridors run there, else the nearest one's."""
        if not self._points or any(level == GROUND for _, _, level in self._points):
            return GROUND
        return min(self._points.values(), key=lambda point: math.dist(spot, (point.x, point.y))).level

    def warnings(self) -> list[Problem]:
        kinds = listing(PLACE_KINDS, "or")
        named = [tags for tags in self._skipped if tags.name and tags.is_way]
        warnings = [
            Problem(tags.where, f"skipped, as its kind is “{tags.written_kind}” and not {kinds}", value=tags.name)
            for tags in named
        ]
        if others := len(self._skipped) - len(named):
            message = f"{counted(others, 'feature')} skipped: points with no name, or lines that are not ways"
            warnings.append(Problem(self._source, message))
        return self.problems + [replace(warning, fatal=False) for warning in warnings]

    def drawing(self) -> Drawing:
        used = {end for corridor in self._corridors for end in (corridor.start, corridor.end)}
        points = tuple(point for point in self._points.values() if point.id in used)
        shapes: tuple[Point | Place | Outline | Zone, ...] = (*points, *self._places, *self._outlines, *self._zones)
        levels = sorted({shape.level for shape in shapes if shape.level} or {GROUND}, key=level_order)
        return Drawing(
            levels=tuple(map(Level, levels)),
            points=points,
            corridors=tuple(self._corridors),
            places=tuple(self._places),
            outlines=tuple(self._outlines),
            zones=tuple(self._zones),
            metres_per_unit=self._projection.metres_per_unit,
            origin=self._projection.origin,
        )
