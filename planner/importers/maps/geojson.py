"""Reads GeoJSON."""

import math
import re
from collections.abc import Iterator
from typing import Any

from planner.importers.maps.features import MALFORMED, OSM_CREDIT, Feature, Features, plain_text, vertex
from planner.model.airport import XY
from planner.storage import limits
from planner.storage.problems import InputError, Problem, refuse

_FEWEST_VERTICES = {"Point": 1, "LineString": 2, "Polygon": 3}
_CREDIT_KEYS = ("attribution", "copyright", "credit", "license", "licence")
_OSM_ID = re.compile(r"(node|way|relation)/\d+")


def geojson_features(source: str, root: Any) -> Features:
    """A document's points, lines and polygons, with multi-shapes taken apart. Raises `InputError` for a bad one."""
    listed = listed_features(source, root)
    features: list[Feature] = []
    warnings, is_osm = [], False
    for number, feature in enumerate(listed, 1):
        shapes = shapes_of(source, f"feature {number}", feature)
        if not shapes:
            warnings.append(Problem(f"{source}, feature {number}", "skipped, as it has no shape", fatal=False))
        is_osm = is_osm or any(_OSM_ID.fullmatch(str(one.properties.get("@id", feature.get("id")))) for one in shapes)
        features += shapes
    vertices = sum(len(ring) for feature in features for ring in feature.rings)
    limits.check_count(source, vertices, limits.MOST_VERTICES, "vertices")
    credit = next(filter(None, (plain_text(root.get(key)) for key in _CREDIT_KEYS)), "")
    if is_osm or "www.openstreetmap.org" in credit:
        return Features(source, tuple(features), tuple(warnings), credit=OSM_CREDIT, dialect="osm")
    return Features(source, tuple(features), tuple(warnings), airport=plain_text(root.get("airport")), credit=credit)


def listed_features(source: str, root: Any) -> list[Any]:
    """The features of a collection, or the one that is the whole file, as JSON gives them."""
    if isinstance(root, dict):
        if root.get("type") == "Feature":
            return [root]
        if isinstance(root.get("features"), list):
            return root["features"]
    raise refuse(source, "is not GeoJSON: it has no list of features")


def shapes_of(source: str, label: str, feature: Any) -> list[Feature]:
    """The simple shapes of one GeoJSON feature; none if its geometry is missing or empty."""
    where = f"{source}, {label}"
    try:
        properties = {str(key): value for key, value in (feature.get("properties") or {}).items()}
        if isinstance(properties.get("tags"), dict):
            properties |= properties.pop("tags")
        geometry = feature.get("geometry")
        return [] if geometry is None else list(_shapes(where, label, geometry, properties))
    except InputError:
        raise
    except MALFORMED as error:
        raise refuse(where, "its type or coordinates are not those of a GeoJSON shape") from error


def _shapes(where: str, label: str, geometry: dict[str, Any], properties: dict[str, Any]) -> Iterator[Feature]:
    if geometry["type"] == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from _shapes(where, label, member, properties)
        return
    shape = geometry["type"].removeprefix("Multi")
    members = [geometry["coordinates"]] if shape == geometry["type"] else geometry["coordinates"]
    for member in (one for one in members if one not in ([], [[]])):
        nested = {"Point": [[member]], "LineString": [member], "Polygon": member}[shape]
        rings = tuple(_ring(where, ring) for ring in nested)
        if min(map(len, rings)) < _FEWEST_VERTICES[shape]:
            raise refuse(where, f"has too few points for a {shape}")
        yield Feature(label, shape, rings, properties, () if shape == "Polygon" else _heights(nested[0]))


def _ring(where: str, spots: list[Any]) -> tuple[XY, ...]:
    if not all(isinstance(spot, list) for spot in spots):
        raise TypeError
    return tuple(vertex(where, spot[0], spot[1]) for spot in spots)


def _heights(spots: list[list[Any]]) -> tuple[float, ...]:
    heights = tuple(float(spot[2]) for spot in spots if len(spot) > 2 and isinstance(spot[2], int | float))
    return heights if len(heights) == len(spots) and all(map(math.isfinite, heights)) else ()
