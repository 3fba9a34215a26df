"""Reads OpenStreetMap's nodes, ways and relations, as Overpass gives them."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import Any

import shapely

from planner.importers.maps.features import (
    MALFORMED,
    OSM_CREDIT,
    Feature,
    Features,
    Rings,
    Shape,
    plain_text,
    polygons_in,
    vertex,
)
from planner.model.airport import XY
from planner.model.wording import count
from planner.storage import limits
from planner.storage.problems import InputError, Problem, refuse

Element = dict[str, Any]


def osm_features(source: str, document: dict[str, Any]) -> Features:
    """The shapes of the elements that have tags. Raises `InputError` for a bad document."""
    remark = plain_text(document.get("remark"))
    if not document["elements"]:
        raise refuse(source, f"holds nothing; the server said: {remark}" if remark else "holds nothing")
    reader = _Reader(source, document["elements"])
    features = tuple(reader.features())
    messages = [f"may not be whole; the server said: {remark}"] if remark else []
    if reader.cut_short:
        shapes = count(len(reader.cut_short), "shape")
        messages.append(f"lacks some points of {shapes}, such as {min(reader.cut_short)}; export a larger area")
    warnings = tuple(Problem(source, message, fatal=False) for message in messages)
    return Features(source, features, warnings, reader.left, _airport_name(features), OSM_CREDIT, "osm")


def _airport_name(features: tuple[Feature, ...]) -> str:
    aerodromes = [one.properties for one in features if one.properties.get("aeroway") == "aerodrome"]
    names = {plain_text(tags.get("name:en") or tags.get("name")) for tags in aerodromes}
    return names.pop() if len(names) == 1 else ""


def _shape_of(line: tuple[XY, ...], tags: dict[str, Any]) -> Shape:
    return "Polygon" if len(line) > 3 and line[0] == line[-1] and _is_area(tags) else "LineString"


def _is_area(tags: dict[str, Any]) -> bool:
    """Whether a closed way is the ground inside it, rather than a path round it."""
    if tags.get("area") == "yes" or tags.get("highway") == "elevator" or tags.get("indoor") in ("room", "area"):
        return True
    return "highway" not in tags and "barrier" not in tags and tags.get("indoor") != "wall"


class _Reader:
    def __init__(self, source: str, elements: list[Any]) -> None:
        self._source = source
        self.left: Counter[str] = Counter()
        self.cut_short: set[str] = set()
        self._vertices = 0
        # A query may give an element twice: once with its tags, and once with its points.
        self._elements: dict[tuple[str, str], Element] = {}
        for number, element in enumerate(elements, 1):
            if not isinstance(element, dict) or not isinstance(element.get("type"), str):
                raise refuse(f"{source}, element {number}", "is not a node, a way or a relation")
            key = (element["type"], str(element.get("id", f"at {number}")))
            given = {name: value for name, value in element.items() if value or value == 0}
            self._elements[key] = self._elements.get(key, {}) | given

    def features(self) -> Iterator[Feature]:
        for key, element in self._elements.items():
            label = plain_text(" ".join(key))
            try:
                if tags := dict(element.get("tags", {})):
                    yield from (Feature(label, *shape, tags) for shape in self._shapes(label, element, tags))
            except InputError:
                raise
            except MALFORMED as error:
                raise refuse(f"{self._source}, {label}", "is damaged: its points or tags cannot be read") from error

    def _shapes(self, label: str, element: Element, tags: dict[str, Any]) -> list[tuple[Shape, Rings]]:
        shapes: list[tuple[Shape, Rings]] = []
        if element["type"] == "node":
            return [("Point", ((self._spot(label, element),),))]
        if element["type"] == "way":
            shapes += ((_shape_of(line, tags), (line,)) for line in self._lines(label, element))
        elif tags.get("type") == "multipolygon":
            shapes += (("Polygon", rings) for rings in self._polygons(label, element))
        else:
            self.left["route" if "route" in tags else "other feature"] += 1
            return []
        if not shapes and "center" in element:
            return [("Point", ((self._spot(label, element["center"]),),))]
        return shapes

    def _spot(self, label: str, node: Element) -> XY:
        return vertex(f"{self._source}, {label}", node["lon"], node["lat"])

    def _lines(self, label: str, way: Element) -> list[tuple[XY, ...]]:
        """A way's points, in several runs if the file lacks some."""
        nodes = way.get("geometry") or [self._elements.get(("node", str(node))) for node in way.get("nodes", ())]
        self._vertices += len(nodes)
        limits.check_count(self._source, self._vertices, limits.MOST_VERTICES, "vertices")
        if not all(nodes or [way.get("center")]):
            self.cut_short.add(label)
        runs = (tuple(self._spot(label, node) for node in run) for known, run in groupby(nodes, bool) if known)
        return [run for run in runs if len(run) > 1]

    def _polygons(self, label: str, relation: Element) -> list[Rings]:
        """The ground that a relation's ways enclose. A ring may be made of several; one in another is a hole."""
        lines: set[tuple[XY, ...]] = set()
        for member in relation.get("members", ()):
            if member["type"] == "way":
                way = member if member.get("geometry") else self._elements.get(("way", str(member["ref"])), {})
                lines.update(self._lines(label, way))
        return polygons_in(shapely.build_area(shapely.MultiLineString(sorted(lines))))
