"""What every kind of map file is read into: a flat list of simple shapes."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import shapely

from planner.model.airport import XY
from planner.storage import limits
from planner.storage.problems import InputError, Problem, refuse
from planner.storage.text import decode

Shape = Literal["Point", "LineString", "Polygon"]
Rings = tuple[tuple[XY, ...], ...]
# What goes wrong when a file's values are not of the types that its format gives them.
MALFORMED = (AttributeError, IndexError, KeyError, TypeError, ValueError, OverflowError)
OSM_CREDIT = "© OpenStreetMap contributors, ODbL"
_LONGEST_TEXT = 200


@dataclass(frozen=True)
class Feature:
    """`rings` holds a polygon's rings, or the one list of vertices of a line or a point."""

    # What its file calls it, such as "feature 3" or "way 1207".
    label: str
    shape: Shape
    rings: Rings
    properties: dict[str, Any]
    # In metres, for each vertex of a line or a point; empty if the file gives none.
    heights: tuple[float, ...] = ()


@dataclass(frozen=True)
class Features:
    """The shapes of the file named `source`, with what it says of itself."""

    source: str
    features: tuple[Feature, ...]
    warnings: tuple[Problem, ...] = ()
    # How many of each kind of thing had no use even as a shape.
    left: Mapping[str, int] = field(default_factory=dict)
    airport: str = ""
    credit: str = ""
    # `osm` data maps the whole world, so only what its tags vouch for is taken. Only `own` has names to choose from.
    dialect: Literal["own", "osm", "imdf"] = "own"

    def property_names(self) -> list[str]:
        """Every property that any feature has, in order."""
        return sorted({name for feature in self.features for name in feature.properties})


def parsed_json(source: str, content: bytes) -> tuple[Any, list[Problem]]:
    """A JSON document and any warning about its encoding. Raises `InputError` if it is not one."""
    text, warnings = decode(source, content)
    limits.check_nesting(source, text.encode(errors="replace"))
    try:
        return json.loads(text), warnings
    except ValueError as error:
        raise refuse(source, f"is not valid JSON: {error}") from error


def vertex(where: str, longitude: Any, latitude: Any) -> XY:
    """Raises `InputError` for numbers that are no spot on the globe."""
    east, north = float(longitude), float(latitude)
    if not (math.isfinite(east + north) and abs(east) <= 180 and abs(north) <= 89):
        message = "is not a longitude and a latitude, in that order; export the file as WGS 84"
        raise InputError(Problem(where, message, value=f"{longitude}, {latitude}"))
    return east, north


def plain_text(value: Any) -> str:
    """A name on one line. Of its translations, as in `{"en": "G1"}`, the English one or else the first."""
    if isinstance(value, dict):
        english = [text for language, text in value.items() if language.partition("-")[0] == "en"]
        value = next(filter(None, [*english, *value.values()]), "")
    if value is None:
        return ""
    # JSON can spell half of a character, which no file could then be written with.
    return " ".join(str(value)[:_LONGEST_TEXT].encode(errors="replace").decode().replace("\0", "").split())


def polygons_in(shape: shapely.Geometry) -> list[Rings]:
    """The rings of each polygon that is part of a shape."""
    polygons = [part for part in shapely.get_parts(shape) if isinstance(part, shapely.Polygon) and not part.is_empty]
    return [tuple(tuple(ring.coords) for ring in (one.exterior, *one.interiors)) for one in polygons]
