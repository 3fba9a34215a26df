"""A drawing as GeoJSON that reads back with the same travel times."""

import json
import re
from collections.abc import Iterator
from typing import Any

import msgspec

from planner.airport.travel.team_areas import with_areas
from planner.importers.maps.projection import Projection
from planner.importers.maps.tags import CORRIDOR_PROPERTIES
from planner.model.airport import XY, Corridor, Drawing


def geojson_bytes(drawing: Drawing) -> bytes:
    """The file's content. A drawing that came from no map is laid at longitude and latitude 0, at its true size."""
    projection = Projection(drawing.origin or (0.0, 0.0), drawing.scale)
    features = [*_polygons(drawing, projection), *_lines(drawing, projection)]
    for place in drawing.places:
        spot = projection.to_globe(place.x, place.y)
        features.append(_feature("Point", spot, name=place.name, kind=place.kind, level=_level(place.level)))
    about = {"type": "FeatureCollection", "airport": drawing.name, "attribution": drawing.credit}
    head = json.dumps({key: value for key, value in about.items() if value}, ensure_ascii=False).removesuffix("}")
    return (head + ', "features": [\n' + ",\n".join(features) + "\n]}\n").encode()


def _polygons(drawing: Drawing, projection: Projection) -> Iterator[str]:
    """Outlines, then team areas."""

    def ring(spots: tuple[XY, ...]) -> list[XY]:
        closed = spots if spots[0] == spots[-1] else (*spots, spots[0])
        return [projection.to_globe(*spot) for spot in closed]

    for outline in drawing.outlines:
        yield _feature("Polygon", [ring(one) for one in outline.rings], name=outline.name, level=_level(outline.level))
    for zone in drawing.zones:
        yield _feature("Polygon", [ring(zone.ring)], name=zone.name, kind="area", level=_level(zone.level))


def _lines(drawing: Drawing, projection: Projection) -> Iterator[str]:
    """Corridors, each with only the properties that are not the usual ones."""
    drawing = with_areas(drawing) if drawing.zones else drawing
    points = {point.id: point for point in drawing.points}
    usual = msgspec.structs.asdict(Corridor(0, 0, 0))
    for corridor in (way for one in drawing.corridors for way in _each_way(one)):
        start, end = points[corridor.start], points[corridor.end]
        given = {name: getattr(corridor, name) for name in CORRIDOR_PROPERTIES}
        properties = {name: value for name, value in given.items() if value != usual[name]}
        properties |= {"area": corridor.area, "level": _level(start.level)}
        properties["to_level"] = _level(end.level) if end.level != start.level else None
        line = [projection.to_globe(start.x, start.y), projection.to_globe(end.x, end.y)]
        yield _feature("LineString", line, **properties)


def _each_way(corridor: Corridor) -> list[Corridor]:
    """A checkpoint that holds up only one direction is two one-way lines, which any reader times rightly."""
    if corridor.oneway or not corridor.checks_one_way:
        return [corridor]
    forward = msgspec.structs.replace(corridor, oneway=True)
    back = {"start": corridor.end, "end": corridor.start, "passenger_minutes": 0.0, "checkpoint": None}
    return [forward, msgspec.structs.replace(forward, **back)]


def _level(name: str | None) -> int | str | None:
    return int(name) if name and re.fullmatch(r"-?\d+", name) else name


def _feature(shape: str, coordinates: Any, **properties: Any) -> str:
    given = {name: value for name, value in properties.items() if value is not None and value != ""}
    geometry = {"type": shape, "coordinates": coordinates}
    return json.dumps({"type": "Feature", "properties": given, "geometry": geometry}, ensure_ascii=False)
