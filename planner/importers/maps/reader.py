"""Builds a drawing from a map file's features, and says what was taken and what was left."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import numpy as np
import shapely
from msgspec.structs import replace

from planner.airport.drawing.levels import LevelFinder, with_levels_in_use
from planner.importers.maps.feature_kinds import ROAD, STAND, Choices, Sorted, plural, sort_features
from planner.importers.maps.features import Features
from planner.importers.maps.levels import Floors, levelled
from planner.importers.maps.map_file import read_features
from planner.importers.maps.projection import Projection
from planner.importers.maps.tags import Tags, guess_property_names
from planner.importers.maps.ways import Ways, with_barriers
from planner.model import wording
from planner.model.airport import GROUND, XY, Drawing, Outline, Place, Zone
from planner.model.names import next_name
from planner.storage import limits
from planner.storage.problems import Problem, raise_if_fatal, refuse

_WIDEST_METRES = 100_000
_NAMES_OF_THE_UNNAMED = {"entrance": "Entrance", "exit": "Baggage"}


@dataclass(frozen=True)
class Imported:
    """A file's drawing. The counters are by kind; `offered` has the kinds that are taken only if asked for."""

    drawing: Drawing
    warnings: list[Problem]
    taken: Counter[str]
    left: Counter[str]
    offered: Counter[str]


def tally(kinds: Counter[str]) -> str:
    """Such as "131 gates and 20 outlines", the most first."""
    counts = [wording.count(number, noun, plural(noun)) for noun, number in (+kinds).most_common()]
    return wording.listing(counts) or "nothing"


def read_map(path: Path) -> tuple[Drawing, list[Problem]]:
    """A map that is a day's airport as it stands, and its warnings. Stands and roads are in it on purpose."""
    features = read_features(path)
    also = frozenset({ROAD, STAND} if features.dialect == "own" else ())
    imported = build_drawing(features, Choices(guess_property_names(features), also))
    left = [Problem(path.name, f"left out: {tally(imported.left)}", fatal=False)] if +imported.left else []
    return imported.drawing, imported.warnings + left


def build_drawing(features: Features, choices: Choices, onto: Drawing | None = None) -> Imported:
    """A drawing of the features alone, laid out to fit `onto`. Raises `InputError` if they cannot be used."""
    if not features.features:
        raise refuse(features.source, "has no points, lines or polygons")
    found, onto = sort_features(features, choices), onto or Drawing()
    projection = Projection(onto.origin or _middle(found), onto.metres_per_unit or 1.0)
    _check_extent(found, projection)
    builder = _Builder(features.source, found, projection)
    drawing = builder.drawing(onto)
    raise_if_fatal(found.problems)
    check_drawing(features.source, drawing)
    drawing = replace(drawing, name=features.airport, credit=features.credit, origin=projection.origin)
    return Imported(drawing, found.problems, +builder.taken, +found.left, found.offered)


def check_drawing(source: str, drawing: Drawing) -> None:
    """Raises `InputError` if a drawing is past the limits, and so could not be opened again."""
    limits.check_count(source, len(drawing.levels), limits.MOST_LEVELS, "levels")
    limits.check_count(source, len(drawing.places), limits.MOST_PLACES, "places")
    limits.check_count(source, len(drawing.corridors), limits.MOST_CORRIDORS, "corridors")


def _middle(found: Sorted) -> XY:
    spots = [tags.feature.rings[0][0] for tags in found.taken()] or [(0.0, 0.0)]
    longitudes, latitudes = zip(*spots, strict=True)
    return sorted(longitudes)[len(spots) // 2], sorted(latitudes)[len(spots) // 2]


def _check_extent(found: Sorted, projection: Projection) -> None:
    for tags in found.taken():
        spots = (spot for ring in tags.feature.rings for spot in projection.ring(ring))
        if max(math.hypot(*spot) for spot in spots) * projection.metres_per_unit > _WIDEST_METRES:
            message = "lies over 100 km from the rest; is it of another airport, or are longitude and latitude swapped?"
            raise refuse(tags.where, message)


class _Builder:
    def __init__(self, source: str, found: Sorted, projection: Projection) -> None:
        self._source, self._found, self._projection = source, found, projection
        self._floors = Floors(found.ways)
        self.taken = Counter({"outline": len(found.outlines), "team area": len(found.zones)})

    def _warn(self, message: str) -> None:
        self._found.problems.append(Problem(self._source, message, fatal=False))

    def drawing(self, onto: Drawing) -> Drawing:
        found, drawing = self._found, self._corridors()
        ids, ring = count(drawing.next_id), self._projection.ring
        outlines = [
            Outline(next(ids), tuple(map(ring, one.feature.rings)), one.name, _floor(one)) for one in found.outlines
        ]
        zones = [
            Zone(next(ids), one.name, _open(ring(one.feature.rings[0])), one.level or GROUND) for one in found.zones
        ]
        drawing = replace(drawing, outlines=tuple(outlines), zones=tuple(zones))
        places = self._levelled(self._places(drawing.next_id), drawing, onto)
        self.taken.update(place.kind for place in places)
        return with_levels_in_use(replace(drawing, places=tuple(places)))

    def _corridors(self) -> Drawing:
        found, ways = self._found, Ways(self._source, self._projection)
        for way in levelled(found.ways, self._floors):
            ways.add_way(way)
        self.taken.update("walkway" if tags.corridor().mode == "walk" else "road" for tags in found.ways)
        limits.check_count(self._source, len(found.shafts), limits.MOST_PLACES, "lifts and stairs")
        unused = ways.add_shafts(found.shafts)
        drawing, standing = with_barriers(ways.drawing(), found.barriers, self._projection)
        self.taken.update({"lift or stairs": len(found.shafts) - len(unused), "barrier": standing})
        found.left.update({"lift or stairs": len(unused), "other point": len(found.barriers) - standing})
        if heights := self._floors.heights:
            floors = wording.listing([f"level {level} at {wording.amount(at)} m" for level, at in enumerate(heights)])
            self._warn(f"names no levels, so its heights are taken as floors: {floors}")
        if self._floors.is_in_doubt:
            self._warn("has lines above one another but names no levels, so they are joined; give each line a level")
        return drawing

    def _places(self, first_id: int) -> list[Place]:
        """A place that names no level has a blank one."""
        limits.check_count(self._source, len(self._found.places), limits.MOST_PLACES, "places")
        given, places = {tags.name for tags in self._found.places}, []
        for number, tags in enumerate(self._found.places, first_id):
            assert tags.kind is not None
            name = tags.name or next_name(_NAMES_OF_THE_UNNAMED[tags.kind], given)
            given.add(name)
            level = tags.level or next(iter(self._floors.levels_of(tags)), "")
            places.append(Place(number, name, tags.kind, *self._spot(tags), level))
        if repeated := [name for name, times in Counter(place.name for place in places).items() if times > 1]:
            self._warn(f"has more than one place named {wording.some_of(repeated)}; journeys use the first")
        return places

    def _spot(self, tags: Tags) -> XY:
        """The middle of an area, and the end of the line that leads an aircraft to its stand."""
        ring = self._projection.ring(tags.feature.rings[0])
        if tags.feature.shape != "Polygon":
            return ring[-1]
        x, y = np.round(shapely.MultiPoint(ring).convex_hull.centroid.coords[0], 3).tolist()
        return x, y

    def _levelled(self, places: list[Place], drawing: Drawing, onto: Drawing) -> list[Place]:
        finder = LevelFinder(onto, replace(drawing, places=tuple(place for place in places if place.level)))
        if finder.has_choice and (names := [place.name for place in places if not place.level]):
            self._warn(f"gives no level for {wording.some_of(names)}, so the nearest corridor's or gate's is taken")
        return [place if place.level else replace(place, level=finder.level_at((place.x, place.y))) for place in places]


def _floor(outline: Tags) -> str | None:
    """A building of several levels is on all."""
    return outline.level if len(outline.levels) == 1 and not outline.repeats else None


def _open(ring: tuple[XY, ...]) -> tuple[XY, ...]:
    return ring[:-1] if ring[0] == ring[-1] and len(ring) > 3 else ring
