"""Which of a file's features are of use, and as what. The rest are counted by kind."""

import re
from collections import Counter
from dataclasses import dataclass, field

import shapely

from planner.importers.maps.features import Features
from planner.importers.maps.tags import CORRIDOR_PROPERTIES, PropertyNames, Tags
from planner.model.airport import PLACE_KINDS
from planner.model.wording import listing
from planner.storage.problems import Problem

ROAD, STAND, LOUNGE, BUS_STOP = "road", "aircraft stand", "airline lounge", "bus stop"
# OpenStreetMap's keys that make a shape something other than a way or a floor, and what to call it.
_OTHER_THINGS = {
    "route": "route",
    "railway": "railway",
    "barrier": "wall or fence",
    "building": "other building",
    "building:part": "other building",
    "indoor": "room or wall",
    "shop": "shop or service",
    "amenity": "shop or service",
    **dict.fromkeys(("aeroway", "aerialway", "waterway", "power", "boundary", "natural"), "other feature"),
    **dict.fromkeys(("landuse", "leisure", "man_made", "public_transport", "tourism", "highway"), "other feature"),
}
_AIRFIELD = {
    **dict.fromkeys(("taxiway", "taxilane"), "taxiway"),
    **dict.fromkeys(("runway", "stopway"), "runway"),
    "apron": "apron",
    "jet_bridge": "jet bridge",
}
# Words in a drawing office's names for layers that are no ground to walk on.
_OUTDOOR_LAYERS = re.compile(
    r"\b(runway|taxiway|apron|parking|car ?park|road|rail(way)?|grass|water|fence|boundary|hangar)s?\b", re.IGNORECASE
)
_PLURALS = {
    "wall or fence": "walls or fences",
    "room or wall": "rooms or walls",
    "shop or service": "shops or services",
    "other amenity": "other amenities",
    "way with no access": "ways with no access",
    "place with no name": "places with no name",
    "door of another building": "doors of other buildings",
    "lift or stairs": "lifts or stairs",
}
_OUR_KEYS = (*CORRIDOR_PROPERTIES, "area", "to_level")
_NEUTRAL_KEYS = {"name", "level", "id", "fid"}
_NO_ROADS = ("construction", "proposed", "abandoned", "cycleway", "bridleway", "platform", "raceway")
# In degrees, about 30 m.
_AT_THE_BUILDING = 3e-4


@dataclass(frozen=True)
class Choices:
    """How to read a file. `also` names the kinds that are taken only if asked for: `ROAD`, `STAND` and `LOUNGE`."""

    names: PropertyNames
    also: frozenset[str] = frozenset()


@dataclass
class Sorted:
    """A file's features by what they become. `offered` counts those of the kinds that could be asked for."""

    outlines: list[Tags] = field(default_factory=list)
    zones: list[Tags] = field(default_factory=list)
    ways: list[Tags] = field(default_factory=list)
    shafts: list[Tags] = field(default_factory=list)
    barriers: list[Tags] = field(default_factory=list)
    places: list[Tags] = field(default_factory=list)
    left: Counter[str] = field(default_factory=Counter)
    offered: Counter[str] = field(default_factory=Counter)
    problems: list[Problem] = field(default_factory=list)

    def taken(self) -> list[Tags]:
        return [*self.outlines, *self.zones, *self.ways, *self.shafts, *self.places]


def plural(noun: str) -> str:
    """The plural of one of the kinds that are counted."""
    return _PLURALS.get(noun, noun + "s")


def sort_features(features: Features, choices: Choices) -> Sorted:
    """Each feature's use, or its kind among those left out."""
    return _Sorter(features, choices).sorted


def _other_thing(tags: Tags) -> str:
    """What OpenStreetMap's tags, or its layer's name, say a shape is; blank if they do not say."""
    if tags.has("aeroway"):
        return _AIRFIELD.get(tags.text("aeroway"), "airfield feature")
    keys = (key for key in _OTHER_THINGS if tags.has(key) and (key, tags.text(key)) != ("indoor", "yes"))
    return _OTHER_THINGS.get(next(keys, ""), "") or _outdoor_layer(tags)


def _outdoor_layer(tags: Tags) -> str:
    found = _OUTDOOR_LAYERS.search(f"{tags.written_kind} {tags.text('layer')}".replace("_", " "))
    if found is None or tags.has(*_OUR_KEYS) or tags.feature.shape == "Point":
        return ""
    return _AIRFIELD.get(found[1].lower(), "other feature")


def _is_terminal(tags: Tags) -> bool:
    return tags.text("aeroway") == "terminal" or tags.text("building") in ("terminal", "airport_terminal")


def _is_floor(tags: Tags) -> bool:
    is_indoors = tags.text("indoor") == "yes" or tags.text("highway") == "corridor"
    return tags.text("indoor") in ("corridor", "area", "level") or (tags.is_footway and is_indoors)


def _needs_no_name(tags: Tags) -> bool:
    """A door marked only as an exit is mostly a fire exit."""
    is_marked = bool(tags.tagged_kind or tags.written_kind) and tags.text("entrance") != "exit"
    return is_marked and tags.kind in ("entrance", "exit")


def _shape(tags: Tags) -> shapely.Geometry:
    ring = tags.feature.rings[0]
    return shapely.Polygon([*ring, ring[0]]) if tags.feature.shape == "Polygon" else shapely.Point(ring[-1])


class _Sorter:
    def __init__(self, features: Features, choices: Choices) -> None:
        self.sorted = Sorted(left=Counter(features.left), problems=list(features.warnings))
        self._is_osm, self._also = features.dialect == "osm", choices.also
        self._buildings: list[Tags] = []
        everything = [Tags(features.source, one, choices.names, self.sorted.problems) for one in features.features]
        self._has_highways = any(one.has("highway") and one.feature.shape == "LineString" for one in everything)
        self._parked = {one.name for one in everything if one.tagged_kind == "gate"}
        sorters = {"Point": self._point, "LineString": self._line, "Polygon": self._polygon}
        for tags in everything:
            if noun := sorters[tags.feature.shape](tags):
                self.sorted.left[noun] += 1
        self._take_buildings()
        if self._is_osm:
            self._leave_other_doors()

    # Each of these takes a feature, or gives the kind under which it is left out.

    def _if_asked(self, noun: str, tags: Tags, among: list[Tags]) -> str:
        self.sorted.offered[noun] += 1
        if noun not in self._also:
            return noun
        among.append(tags)
        return ""

    def _polygon(self, tags: Tags) -> str:
        if tags.written_kind == "area" and tags.name:
            self.sorted.zones.append(tags)
        elif tags.is_shaft:
            self.sorted.shafts.append(tags)
        elif self._is_outline(tags):
            self.sorted.outlines.append(tags)
        elif tags.tagged_kind:
            return self._place(tags)
        elif tags.has("building"):
            self._buildings.append(tags)
        else:
            return _other_thing(tags) or "other feature"
        return ""

    def _is_outline(self, tags: Tags) -> bool:
        return _is_terminal(tags) or _is_floor(tags) or not (self._is_osm or _other_thing(tags))

    def _line(self, tags: Tags) -> str:
        if self._is_osm and tags.tagged_kind == "stand":
            return self._place(tags)
        if noun := self._why_no_way(tags):
            return noun
        if tags.has("highway") and not tags.is_footway and not tags.has("mode"):
            return self._if_asked(ROAD, tags, self.sorted.ways)
        self.sorted.ways.append(tags)
        return ""

    def _why_no_way(self, tags: Tags) -> str:
        if tags.is_footway:
            if tags.text("aeroway") == "jet_bridge":
                return "jet bridge"
            if "platform" in (tags.text("railway"), tags.text("public_transport")):
                return "railway"
            return "way with no access" if tags.is_barred and not tags.is_lift else ""
        if tags.has("highway"):
            return "other feature" if tags.text("highway") in _NO_ROADS else ""
        return _other_thing(tags) or ("other feature" if self._is_foreign(tags) else "")

    def _is_foreign(self, tags: Tags) -> bool:
        """Among ways that are tagged as such, a line with other tags and none of ours is something else."""
        has_other_tags = not tags.has(*_OUR_KEYS) and not _NEUTRAL_KEYS.issuperset(tags.feature.properties)
        return self._is_osm or (self._has_highways and has_other_tags)

    def _point(self, tags: Tags) -> str:
        if tags.is_shaft:
            self.sorted.shafts.append(tags)
        elif tags.has("barrier", "door", "entrance") and (tags.is_barred or not tags.step_free):
            self.sorted.barriers.append(tags)
        elif tags.kind:
            return self._place(tags)
        else:
            if tags.name and not self._is_osm and not _other_thing(tags):
                message = f"skipped, as its kind is “{tags.written_kind}” and not {listing(PLACE_KINDS, 'or')}"
                self.sorted.problems.append(Problem(tags.where, message, value=tags.name, fatal=False))
            return _other_thing(tags) or "other point"
        return ""

    def _place(self, tags: Tags) -> str:
        kind = tags.tagged_kind
        if not tags.name and not _needs_no_name(tags):
            return "place with no name"
        if kind == "stand":
            # One at a gate has the gate's number, and many are mapped both as a point and as a line.
            if tags.name in self._parked:
                return "repeated stand"
            self._parked.add(tags.name)
            return self._if_asked(STAND, tags, self.sorted.places)
        if kind == "stop" and ROAD not in self._also:
            return BUS_STOP
        if kind == "lounge":
            return self._if_asked(LOUNGE, tags, self.sorted.places)
        self.sorted.places.append(tags)
        return ""

    def _take_buildings(self) -> None:
        """Buildings that are not marked as terminals: those that hold a gate, or all if there is no better."""
        gates = [_shape(one) for one in self.sorted.places if one.kind == "gate"]
        housed = self._near(gates, self.sorted.outlines)
        homeless = shapely.STRtree([gate for index, gate in enumerate(gates) if index not in housed])
        taken = [one for one in self._buildings if len(homeless.query(_shape(one), "dwithin", _AT_THE_BUILDING / 6))]
        has_terminals = any(map(_is_terminal, self.sorted.outlines))
        if not has_terminals and not (self._is_osm and taken):
            taken = self._buildings
        self.sorted.outlines += taken
        self.sorted.left["other building"] += len(self._buildings) - len(taken)

    def _leave_other_doors(self) -> None:
        places = self.sorted.places
        if self.sorted.outlines:
            housed = self._near([_shape(one) for one in places], self.sorted.outlines)
            self.sorted.places = [one for at, one in enumerate(places) if at in housed or not one.has("entrance")]
            self.sorted.left["door of another building"] += len(places) - len(self.sorted.places)

    @staticmethod
    def _near(spots: list[shapely.Geometry], outlines: list[Tags]) -> set[int]:
        """The positions of the spots that are in or beside any of the outlines."""
        if not spots:
            return set()
        tree = shapely.STRtree([_shape(one) for one in outlines])
        return set(tree.query(spots, "dwithin", _AT_THE_BUILDING)[0].tolist())
