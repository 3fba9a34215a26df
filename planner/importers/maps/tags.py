"""What a feature's properties mean, whether they are ours, OpenStreetMap's or a file's own."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from planner.importers.maps.features import Feature, Features, plain_text
from planner.importers.sheets.sheet import cell_text
from planner.importers.values import parsers
from planner.importers.values.words import Choice
from planner.model.airport import CHECKPOINT_KINDS, LIFT_MINUTES, STAIRS_MINUTES, Corridor, Mode, PlaceKind
from planner.storage.problems import Problem

Value = TypeVar("Value")

# The fields of a corridor that a map has as properties of the same name.
CORRIDOR_PROPERTIES = (
    "mode", "oneway", "step_free", "speed", "minutes", "passenger_minutes", "checkpoint", "fixed_minutes", "closed",
)  # fmt: skip
_USUAL_NAMES = {
    "name": ("name", "ref", "gate", "gate_code", "label", "title"),
    "kind": ("kind", "placetype", "place_type", "type", "category", "class", "layer"),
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
    ("amenity", "baggage_claim"): "exit",
    ("amenity", "lounge"): "lounge",
    ("aeroway", "lounge"): "lounge",
    ("highway", "bus_stop"): "stop",
}
_OSM_FOOTWAYS = ("footway", "corridor", "pedestrian", "path", "steps", "elevator")
_STEPPED_BARRIERS = ("turnstile", "full-height_turnstile", "stile", "kissing_gate")
_LEVEL_RANGE = re.compile(r"(-?\d{1,2})\s*-\s*(-?\d{1,2})")
_checkpoint = Choice({kind: "" for kind in CHECKPOINT_KINDS if kind != "check-in"} | {"check-in": "checkin"})


@dataclass(frozen=True)
class PropertyNames:
    """Which property holds each thing; blank for none. `other_points` is the kind of a point with no kind."""

    name: str = "name"
    kind: str = "kind"
    level: str = "level"
    other_points: PlaceKind | None = None


def guess_property_names(features: Features) -> PropertyNames:
    """The properties that most likely hold names, kinds and levels: the usual ones most filled in."""
    if features.dialect != "own":
        return PropertyNames(kind="kind" if features.dialect == "imdf" else "")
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
    """A layer is often named in the plural."""
    for word in (str(value), str(value).removesuffix("s").removesuffix("S")):
        with suppress(ValueError):
            return parsers.place_kind(word)
    return None


def level_name(text: str) -> str:
    """A level's name with a number written one way, so that `1.0` and `1` are the same level."""
    return f"{float(text):g}" if re.fullmatch(r"-?\d+(\.\d+)?", text) else text


class Tags:
    """Reads one feature's properties. A value that cannot be read is added to `problems`."""

    def __init__(self, source: str, feature: Feature, names: PropertyNames, problems: list[Problem]) -> None:
        self.where = f"{source}, {feature.label}"
        self.feature = feature
        self._properties = {key.lower(): value for key, value in feature.properties.items()} | feature.properties
        self._names = names
        self._problems = problems

    def has(self, *keys: str) -> bool:
        """Whether any of these properties is filled in."""
        return any(self._properties.get(key) not in (None, "") for key in keys)

    def text(self, key: str) -> str:
        """A property as text; blank if the feature has none."""
        value = self._properties.get(key)
        if value is None:
            return ""
        return cell_text(value if isinstance(value, float | int) else plain_text(value))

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
    def tagged_kind(self) -> PlaceKind | None:
        """The kind of place that OpenStreetMap's tags make it, unless the file writes a kind of ours."""
        tagged = (kind for (key, value), kind in _OSM_KINDS.items() if self.text(key) == value)
        is_in_a_fence = self.text("aeroway") == "gate" and self.has("barrier")
        return None if _as_kind(self.written_kind) or is_in_a_fence else next(tagged, None)

    @property
    def kind(self) -> PlaceKind | None:
        """The kind of place: as written, else by OpenStreetMap's tags, else that of other points."""
        return _as_kind(self.written_kind) or self.tagged_kind or self._names.other_points

    def _levels_in(self, key: str) -> list[str]:
        names: list[str] = []
        for written in filter(None, map(str.strip, self.text(key).split(";"))):
            # Outside OpenStreetMap, a level may well be called "1-2".
            if (found := _LEVEL_RANGE.fullmatch(written)) and self.has("highway", "indoor", "aeroway", "building"):
                first, last = int(found[1]), int(found[2])
                names += map(str, range(first, last + 1) if first <= last else range(first, last - 1, -1))
            else:
                names.append(level_name(written))
        return names

    @property
    def levels(self) -> list[str]:
        """None, one, or all that it joins, as in `0;1` or `0-2`."""
        return list(dict.fromkeys([*self._levels_in(self._names.level), *self._levels_in("to_level")]))

    @property
    def level(self) -> str | None:
        """The first of its levels, if it names any."""
        return next(iter(self.levels), None)

    @property
    def repeats(self) -> list[str]:
        """The other levels that have the same thing in the same spot."""
        return [level for level in dict.fromkeys(self._levels_in("repeat_on")) if level not in self.levels]

    @property
    def climbs(self) -> bool | None:
        """Whether a line's incline says that it rises from its first vertex; None if it does not say."""
        incline = self.text("incline")
        if incline == "down" or re.match(r"-[\d.]", incline):
            return False
        return True if incline == "up" or re.match(r"\+?[\d.]*[1-9]", incline) else None

    @property
    def is_lift(self) -> bool:
        return "elevator" in (self.text("highway"), self.text("room"))

    @property
    def is_stairs(self) -> bool:
        return self.text("highway") == "steps" or self.text("room") == "stairs" or self.text("stairs") == "yes"

    @property
    def is_shaft(self) -> bool:
        return self.is_lift or self.is_stairs

    @property
    def is_footway(self) -> bool:
        return self.text("highway") in _OSM_FOOTWAYS or (self.text("indoor") == "corridor" and not self.has("highway"))

    @property
    def is_barred(self) -> bool:
        """Whether nobody may pass on foot. Escorts have passes for what is merely private."""
        return (self.text("foot") or self.text("access")) == "no" or self.text("locked") == "yes"

    @property
    def _way_of_travel(self) -> str:
        on_foot = self.text("oneway:foot") if self.is_footway else ""
        return on_foot or {"forward": "yes", "backward": "-1"}.get(self.text("conveying")) or self.text("oneway")

    @property
    def runs_backward(self) -> bool:
        """Whether it is one-way against the order of its vertices."""
        return self._way_of_travel == "-1"

    def _mode(self) -> Mode:
        written: Any = self._value("mode", parsers.mode)
        return written or ("vehicle" if self.has("highway") and not self.is_footway else "walk")

    def _oneway(self) -> bool:
        if self._way_of_travel in ("yes", "-1"):
            return True
        return self._way_of_travel not in ("no", "reversible", "alternating") and bool(
            self._value("oneway", parsers.flag)
        )

    @property
    def step_free(self) -> bool:
        if (written := self._value("step_free", parsers.flag)) is not None:
            return written
        if self.text("barrier") in _STEPPED_BARRIERS:
            return self.text("wheelchair") == "yes"
        return not self.is_stairs and self.text("wheelchair") != "no"

    def corridor(self) -> Corridor:
        """The properties of a whole line, for its pieces to copy."""
        minutes = parsers.duration(parsers.number(0, parsers.MOST_MINUTES))
        usual_minutes = STAIRS_MINUTES if self.is_stairs and self.feature.shape != "LineString" else 0.0
        checkpoint: Any = self._value("checkpoint", _checkpoint)
        return Corridor(
            id=-1,
            start=-1,
            end=-1,
            area="" if self.has("highway") and self.text("area") in ("yes", "no") else self.text("area"),
            mode=self._mode(),
            oneway=self._oneway(),
            step_free=self.step_free,
            speed=self._value("speed", parsers.number(0.05, 100)),
            minutes=self._value("minutes", minutes) or (LIFT_MINUTES if self.is_lift else usual_minutes),
            fixed_minutes=self._value("fixed_minutes", minutes),
            passenger_minutes=self._value("passenger_minutes", minutes) or 0.0,
            checkpoint=checkpoint,
            closed=bool(self._value("closed", parsers.flag)) or (self.is_lift and self.is_barred),
        )
