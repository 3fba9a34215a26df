"""Reads an IMDF archive in memory, as features with the tags that the other formats use."""

import io
import zipfile
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import PurePosixPath
from typing import Any

import shapely

from planner.importers.maps.features import MALFORMED, Feature, Features, parsed_json, plain_text, polygons_in
from planner.importers.maps.geojson import listed_features, shapes_of
from planner.storage import limits
from planner.storage.problems import InputError, refuse

_READ = ("venue", "level", "unit", "amenity", "section", "opening")
_WALKED = {
    *("walkway", "walkway.island", "lobby", "waitingroom", "movingwalkway", "ramp", "footbridge", "platform"),
    *("unenclosedarea", "elevator", "escalator", "stairs", "steps"),
}
_SHAFTS = {"elevator": "elevator", "ramp": "elevator", "escalator": "steps", "stairs": "steps"}
_KINDS = {
    **dict.fromkeys(("boardinggate", "boardinggate.aircraft", "boardinggate.bus", "arrivalgate", "gatearea"), "gate"),
    **dict.fromkeys(("checkin", "checkin.desk", "entry", "pedestrian.principal"), "entrance"),
    **dict.fromkeys(("baggageclaim", "baggageclaim.intl", "baggagecarousel", "baggagecarousel.intl"), "exit"),
}
# In degrees: about 2 m, and about 60 m.
_SAME_SHAFT, _SAME_ROW_OF_DESKS = 2e-5, 6e-4


def imdf_features(source: str, content: bytes) -> Features:
    """Each level's walkways as outlines, with its lifts, stairs and places. Raises `InputError` for a bad archive."""
    tables = _tables(source, content)
    if not tables["level"]:
        raise refuse(source, "is a zip file, but not an IMDF archive: it has no levels in a level.geojson")
    try:
        return _Venue(source, tables).features()
    except InputError:
        raise
    except (*MALFORMED, shapely.errors.ShapelyError) as error:
        raise refuse(source, "is a damaged IMDF archive: its levels and units do not fit together") from error


def _tables(source: str, content: bytes) -> dict[str, list[Feature]]:
    tables: dict[str, list[Feature]] = {name: [] for name in _READ}
    vertices = 0
    for name, member in _members(source, content):
        where = f"{source}, {name}.geojson"
        for number, listed in enumerate(listed_features(where, parsed_json(where, member)[0]), 1):
            for shape in shapes_of(source, f"{name}.geojson, feature {number}", listed):
                tables[name].append(replace(shape, properties=shape.properties | {"id": str(listed.get("id"))}))
                vertices += sum(map(len, shape.rings))
        limits.check_count(source, vertices, limits.MOST_VERTICES, "vertices")
    return tables


def _members(source: str, content: bytes) -> Iterator[tuple[str, bytes]]:
    """The files that are of use, wherever in the archive they lie."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        limits.check_unpacked(source, archive)
        for member in archive.infolist():
            path = PurePosixPath(member.filename.replace("\\", "/").lower())
            if path.stem in _READ and path.suffix in (".geojson", ".json"):
                limits.check_size(f"{source}, {path.name}", member.file_size)
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise refuse(source, "is packed in an unusual way; unpack it and zip it again")
                with archive.open(member) as opened:
                    # Asking for a size keeps a member that lies about its own from filling the memory.
                    yield path.stem, opened.read(member.file_size + 1)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, *MALFORMED) as error:
        raise refuse(source, "is a zip file that is damaged or needs a password") from error


def _category(feature: Feature) -> str:
    return plain_text(feature.properties.get("category"))


def _name(feature: Feature) -> str:
    return plain_text(feature.properties.get("name")) or plain_text(feature.properties.get("alt_name"))


def _geometry(feature: Feature) -> shapely.Geometry:
    if feature.shape == "Polygon":
        return shapely.make_valid(shapely.Polygon(feature.rings[0], feature.rings[1:]))
    return shapely.MultiPoint(feature.rings[0])


def _point(feature: Feature, at: shapely.Geometry, **tags: Any) -> Feature:
    middle = at.centroid
    return Feature(feature.label, "Point", (((middle.x, middle.y),),), tags)


class _Venue:
    def __init__(self, source: str, tables: dict[str, list[Feature]]) -> None:
        self._source, self._tables = source, tables
        # Buildings have levels of their own, and those with one ordinal are one floor.
        self._ordinals = {one.properties["id"]: self._ordinal(one) for one in tables["level"]}
        self._unit_levels = {one.properties["id"]: self._level(one) for one in tables["unit"]}
        self._left: Counter[str] = Counter()

    def _ordinal(self, level: Feature) -> int:
        ordinal = level.properties.get("ordinal")
        if not isinstance(ordinal, int | float) or not abs(ordinal) < limits.MOST_LEVELS:
            raise refuse(f"{self._source}, {level.label}", "has no ordinal, which says how high a level lies")
        return int(ordinal)

    def _level(self, feature: Feature) -> int | None:
        return self._ordinals.get(str(feature.properties.get("level_id")))

    def _levels_of(self, feature: Feature) -> list[int]:
        """An amenity lies in units, and anything else on a level."""
        units = feature.properties.get("unit_ids") or ()
        levels = {self._level(feature), *(self._unit_levels.get(str(unit)) for unit in units)}
        return sorted(level for level in levels if level is not None)

    def features(self) -> Features:
        features = (*self._floors(), *self._shafts(), *self._places())
        name = next(map(_name, self._tables["venue"]), "")
        credit = f"Indoor map: {name}" if name else ""
        return Features(self._source, features, (), self._left, name, credit, "imdf")

    def _floors(self) -> Iterator[Feature]:
        """The units that can be walked, joined; or for a level that has no walkways, its whole shape."""
        units, done = self._walked_units(), set()
        for level in (one for one in self._tables["level"] if one.shape == "Polygon"):
            key = level.properties["id"]
            tags = {"name": _name(level), "level": self._ordinals[key]}
            if all(_category(unit) in (*_SHAFTS, "steps") for unit in units[key]):
                yield replace(level, properties=tags)
            elif key not in done:
                done.add(key)
                joined = shapely.union_all([_geometry(unit) for unit in units[key]])
                yield from (Feature(level.label, "Polygon", rings, tags) for rings in polygons_in(joined))

    def _walked_units(self) -> dict[str, list[Feature]]:
        """By the id of their level."""
        units: dict[str, list[Feature]] = defaultdict(list)
        for unit in self._tables["unit"]:
            if _category(unit) in _WALKED and unit.shape == "Polygon":
                units[str(unit.properties.get("level_id"))].append(unit)
            elif _category(unit) != "lounge":
                self._left["room"] += 1
        return units

    def _shafts(self) -> Iterator[Feature]:
        """A lift or stairs wherever a level has one right above another's."""
        for category, highway in _SHAFTS.items():
            marked = self._of_category("unit", category) or self._of_category("amenity", category)
            limits.check_count(self._source, len(marked), limits.MOST_PLACES, "lifts or stairs")
            shapes = [_geometry(one).buffer(_SAME_SHAFT / 2) for one in marked]
            tree = shapely.STRtree(shapes)
            for shaft in shapely.get_parts(shapely.union_all(shapes)):
                members = [marked[index] for index in sorted(tree.query(shaft, "intersects"))]
                for lower, upper in pairwise(sorted({level for one in members for level in self._levels_of(one)})):
                    yield _point(members[0], shaft, highway=highway, level=f"{lower};{upper}")

    def _of_category(self, table: str, category: str) -> list[Feature]:
        return [one for one in self._tables[table] if _category(one) == category]

    def _places(self) -> Iterator[Feature]:
        """Amenities; and of a kind that no amenity has, sections or main doors."""
        found: set[str] = set()
        desks: list[shapely.Point] = []
        for table, noun in (("amenity", "other amenity"), ("section", "section"), ("opening", "door")):
            wanted = set(_KINDS.values()) - found
            for feature in self._tables[table]:
                kind, middle = _KINDS.get(_category(feature)), _geometry(feature).centroid
                is_desk = _category(feature) == "checkin.desk"
                if kind not in wanted or (is_desk and shapely.dwithin(desks, middle, _SAME_ROW_OF_DESKS).any()):
                    self._left[noun] += 1
                    continue
                desks += [middle] if is_desk else []
                found.add(kind)
                yield self._place(feature, kind=kind)
        yield from (self._place(unit, amenity="lounge") for unit in self._of_category("unit", "lounge"))

    def _place(self, feature: Feature, **tags: str) -> Feature:
        level = next(iter(self._levels_of(feature)), None)
        return _point(feature, _geometry(feature), name=_name(feature), level=level, **tags)
