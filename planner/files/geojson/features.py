"""A GeoJSON file as a flat list of simple shapes."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from planner.files import limits
from planner.files.problems import InputError, Problem, refuse
from planner.files.text import decode
from planner.model.airport import XY

Shape = Literal["Point", "LineString", "Polygon"]
_FEWEST_VERTICES = {"Point": 1, "LineString": 2, "Polygon": 3}


@dataclass(frozen=True)
class Feature:
    """`rings` holds a polygon's rings, or the one list of vertices of a line or a point."""

    number: int
    shape: Shape
    rings: tuple[tuple[XY, ...], ...]
    properties: dict[str, Any]


@dataclass(frozen=True)
class Features:
    """The shapes of the file named `source`, and warnings about those that were skipped."""

    source: str
    features: tuple[Feature, ...]
    warnings: tuple[Problem, ...]

    def property_names(self) -> list[str]:
        """Every property that any feature has, in order."""
        return sorted({name for feature in self.features for name in feature.properties})


def read_features(path: Path) -> Features:
    """A file's points, lines and polygons, with multi-shapes taken apart. Raises `InputError` for a bad file."""
    text, warnings = decode(path.name, limits.read_bytes(path))
    features: list[Feature] = []
    for number, feature in enumerate(_listed_features(path.name, text), 1):
        where = f"{path.name}, feature {number}"
        try:
            if feature.get("geometry") is None:
                warnings.append(Problem(where, "skipped, as it has no shape", fatal=False))
                continue
            properties = dict(feature.get("properties") or {})
            if isinstance(properties.get("tags"), dict):
                properties |= properties.pop("tags")
            features += (Feature(number, *shape, properties) for shape in _shapes(where, feature["geometry"]))
        except InputError:
            raise
        except (AttributeError, IndexError, KeyError, TypeError, ValueError, OverflowError) as error:
            raise refuse(where, "its type or coordinates are not those of a GeoJSON shape") from error
    return Features(path.name, tuple(features), tuple(warnings))


def _listed_features(source: str, text: str) -> list[Any]:
    """The features of a collection, or the one that is the whole file, as JSON gives them."""
    limits.check_nesting(source, text.encode())
    try:
        root = json.loads(text)
    except ValueError as error:
        raise refuse(source, f"is not valid JSON: {error}") from error
    if isinstance(root, dict):
        if root.get("type") == "Feature":
            return [root]
        if isinstance(root.get("features"), list):
            return root["features"]
    raise refuse(source, "is not GeoJSON: it has no list of features")


def _shapes(where: str, geometry: dict[str, Any]) -> Iterator[tuple[Shape, tuple[tuple[XY, ...], ...]]]:
    if geometry["type"] == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from _shapes(where, member)
        return
    shape = geometry["type"].removeprefix("Multi")
    members = [geometry["coordinates"]] if shape == geometry["type"] else geometry["coordinates"]
    for member in members:
        nested = {"Point": [[member]], "LineString": [member], "Polygon": member}[shape]
        rings = tuple(tuple(_vertex(where, vertex) for vertex in ring) for ring in nested)
        if min(map(len, rings)) < _FEWEST_VERTICES[shape]:
            raise refuse(where, f"has too few points for a {shape}")
        yield shape, rings


def _vertex(where: str, vertex: list[Any]) -> XY:
    if not isinstance(vertex, list):
        raise TypeError
    longitude, latitude = float(vertex[0]), float(vertex[1])
    if not (math.isfinite(longitude + latitude) and abs(longitude) <= 180 and abs(latitude) <= 89):
        message = "is not a longitude and a latitude, in that order; export the file as WGS 84"
        raise InputError(Problem(where, message, value=f"{vertex[0]}, {vertex[1]}"))
    return longitude, latitude
