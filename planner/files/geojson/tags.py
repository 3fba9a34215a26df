"""What a feature's properties mean, whether they are ours, OpenStreetMap's or a file's own."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from planner.files.geojson.features import Feature, Features
from planner.files.problems import Problem
from planner.files.sheets.sheet import cell_text
from planner.files.values import parsers
from planner.model.airport import LIFT_MINUTES, Corridor, Mode, PlaceKind

Value = TypeVar("Value")

_USUAL_NAMES = {
    "name": ("name", "ref", "gate", "gate_code", "label", "title"),
    "kind": ("kind", "placetype", "place_type", "type", "category", "class"),
    "level": ("level", "floor", "storey"),
}
_OSM_KINDS: dict[tuple[str, str], PlaceKind] = {
    ("aeroway", "gate"): "gate",
    ("aeroway", "parking_position"): "stand",
    ("aeroway", "checkin"): "entrance",
    ("amenity", "check_in"): "entrance",
    ("entrance", "main"): "entrance",
    ("entrance", "exit"): "exit",
    ("aeroway", "baggage_claim"): "exit",
    ("amenity", "lounge"): "lounge",
    ("highway", "bus_stop"): "stop",
}
_OSM_FOOTWAYS = ("footway", "corridor", "pedestrian", "path", "steps", "elevator")
_OSM_NOT_WAYS = ("aeroway", "barrier", "building", "railway", "waterway", "power", "boundary")


@dataclass(frozen=True)
class PropertyNames:
    """Which property holds each thing; blank for none. `other_points` is the kind of a point with no kind."""

    name: str = "name"
    kind: str = "kind"
    level: str = "level"
    other_points: PlaceKind | None = None


def guess_property_names(features: Features) -> PropertyNames:
    """The properties that most likely hold names, kinds and levels: the usual ones most filled in."""
    points = [feature for feature in features.features if feature.shape == "Point"]

    def best(thing: str) -> str:
        usual = _USUAL_NAMES[thing]
        sample = points if points and thing != "level" else features.features
        filled: dict[str, int] = {}
        for feature in sample:
            for key, value in feature.properties.items():
                if _stem(key) in usual and value not in (None, "") and (thing != "kind" or _as_kind(value)):
                    filled[key] = filled.get(key, 0) + 1
        if thing in filled:
            return thing
        return min(filled, key=lambda key: (-filled[key], usual.index(_stem(key))), default=thing)

    return PropertyNames(best("name"), best("kind"), best("level"))


def _stem(key: str) -> str:
    return key.rpartition(":")[2].lower()


def _as_kind(value: Any) -> Any:
    try:
        return parsers.place_kind(str(value))
    except ValueError:
        return None


def level_name(text: str) -> str:
    """A level's name with a number written one way, so that `1.0` and `1` are the same level."""
    return f"{float(text):g}" if re.fullmatch(r"-?\d+(\.\d+)?", text) else text


class Tags:
    """Reads one feature's properties. A value that cannot be read is added to `problems`."""

    def __init__(self, source: str, feature: Feature, names: PropertyNames, problems: list[Problem]) -> None:
        self.where = f"{source}, feature {feature.number}"
        self._properties = {key.lower(): value for key, value in feature.properties.items()} | feature.properties
        self._names = names
        self._problems = problems

    def text(self, key: str) -> str:
        """A property as text; blank if the feature has none."""
        value = self._properties.get(key)
        if value is None:
            return ""
        return cell_text(value if isinstance(value, str | float | int) else str(value))

    def _value(self, key: str, parse: Callable[[str], Value]) -> Value | None:
        try:
            return parse(self.text(key)) if self.text(key) else None
        except ValueError as error:
            self._problems.append(Problem(self.where, str(error), value=f"{key} = {self.text(key)}"))
            return None

    @property
    def name(self) -> str:
        """The feature's name. An OpenStreetMap gate or stand goes by its `ref`."""
        is_gate = self.text("aeroway") in ("gate", "parking_position")
        return (is_gate and self.text("ref")) or self.text(self._names.name) or self.text("ref")

    @property
    def written_kind(self) -> str:
        """The kind as the file has it, which may be none that we know."""
        return self.text(self._names.kind)

    @property
    def kind(self) -> PlaceKind | None:
        """The kind of place: as written, else by OpenStreetMap's tags, else that of other points."""
        tagged = (kind for (key, value), kind in _OSM_KINDS.items() if self.text(key) == value)
        return _as_kind(self.written_kind) or next(tagged, None) or self._names.other_points

    @property
    def levels(self) -> list[str]:
        """None, one, or all that it joins, as in `0;1`."""
        written = [*self.text(self._names.level).split(";"), self.text("to_level")]
        return list(dict.fromkeys(level_name(name.strip()) for name in written if name.strip()))

    @property
    def level(self) -> str | None:
        """The first of its levels, if it names any."""
        return next(iter(self.levels), None)

    @property
    def is_lift(self) -> bool:
        return self.text("highway") == "elevator"

    @property
    def is_way(self) -> bool:
        """Whether a line is a corridor or a road, rather than a wall, a runway or the like."""
        return bool(self.text("highway")) or not any(self.text(key) for key in _OSM_NOT_WAYS)

    @property
    def runs_backward(self) -> bool:
        """Whether it is one-way against the order of its vertices."""
        return self.text("oneway") == "-1" or self.text("conveying") == "backward"

    def _mode(self) -> Mode:
        written: Any = self._value("mode", parsers.mode)
        highway = self.text("highway")
        return written or ("vehicle" if highway and highway not in _OSM_FOOTWAYS else "walk")

    def _oneway(self) -> bool:
        if self.runs_backward or self.text("conveying") == "forward":
            return True
        return self.text("oneway") not in ("reversible", "alternating") and bool(self._value("oneway", parsers.flag))

    def _step_free(self) -> bool:
        if (written := self._value("step_free", parsers.flag)) is not None:
            return written
        return self.text("highway") != "steps" and self.text("wheelchair") != "no"

    def corridor(self) -> Corridor:
        """The properties of a whole line, for its pieces to copy."""

        minutes = parsers.duration(parsers.number(0, parsers.MOST_MINUTES))
        return Corridor(
            id=-1,
            start=-1,
            end=-1,
            area="" if self.text("highway") and self.text("area") in ("yes", "no") else self.text("area"),
            mode=self._mode(),
            oneway=self._oneway(),
            step_free=self._step_free(),
            speed=self._value("speed", parsers.number(0.05, 100)),
            minutes=self._value("minutes", minutes) or (LIFT_MINUTES if self.is_lift else 0.0),
            fixed_minutes=self._value("fixed_minutes", minutes),
            passenger_minutes=self._value("passenger_minutes", minutes) or 0.0,
            closed=bool(self._value("closed", parsers.flag)),
        )
