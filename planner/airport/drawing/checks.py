"""What is wrong with a drawing, and where to look. Like problems are one flaw."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Literal, NamedTuple

import numpy as np
import shapely

from planner.airport.drawing.geometry import LevelGeometry, ground_of
from planner.airport.drawing.parts import Gap, Part, Parts, building_name
from planner.airport.drawing.reach import Reach
from planner.airport.travel.area import Pace
from planner.airport.travel.joints import FAR, NEAR, Joint
from planner.airport.travel.network import Network
from planner.model.airport import UNNAMED_AREAS, XY, Drawing, Place, PlaceKind, Point
from planner.model.names import natural_order
from planner.model.wording import count, listing, some_of

FlawKind = Literal[
    "scale", "no_corridors", "name", "gap", "unjoined", "far", "no_road", "stop", "lift", "apart", "distant", "stray",
    "closed", "one_way", "steps", "missing", "security",
]  # fmt: skip
_NEAR_METRES = 1.5
# On a floor plan, where a unit is a pixel, a gap of a few is hard to see whatever the scale.
_NEAR_PIXELS = 4.0
# Buildings farther apart than this, in metres, are more likely joined by a bus than on foot.
_WALKABLE = 250.0
_NEEDED: tuple[PlaceKind, ...] = ("gate", "entrance", "exit", "lounge")


class Mark(NamedTuple):
    """A spot to look at."""

    spot: XY
    level: str


@dataclass(frozen=True, eq=False)
class Flaw:
    """One kind of problem in words, with all the spots that have it, and what a mend needs to know."""

    kind: FlawKind
    sentence: str
    marks: tuple[Mark, ...] = ()
    ids: frozenset[int] = frozenset()
    gaps: tuple[Gap, ...] = ()
    missing: tuple[PlaceKind, ...] = ()
    # Whether there are outlines in which tracing would draw the corridors that are lacking.
    needs_tracing: bool = False
    # The corridors that stand in the way, each on one level.
    blocks: frozenset[int] = frozenset()

    @property
    def is_advice(self) -> bool:
        """Whether the airport works as it is. Only a lounge and a checkpoint can be done without."""
        return self.missing == ("lounge",) or self.kind == "security"


def flaws(network: Network) -> list[Flaw]:
    """With none but advice, a wheelchair can go between any two places, both ways. A table of times has none."""
    drawing = network.airport
    if not isinstance(drawing, Drawing):
        return []
    found = []
    if drawing.metres_per_unit is None and (drawing.items() or any(level.backdrop for level in drawing.levels)):
        found.append(Flaw("scale", "No scale is set, so times are a guess. Draw a line of known length with Scale."))
    found += [*badly_joined(network), *_repeated_names(drawing)]
    if drawing.corridors:
        reach = Reach(network)
        found += [*_near_misses(drawing), *_separate_parts(reach), *_cut_off(reach), *_roadless(network)]
        found += [*_missing(drawing), *_past_security(reach)]
    return found


def _about(kind: FlawKind, sentence: str, things: Iterable[Point | Place]) -> Flaw:
    # In the order in which they are named, as only the first are ringed on the map.
    things = sorted(things, key=lambda one: natural_order(getattr(one, "name", "")))
    marks = tuple(Mark((one.x, one.y), one.level) for one in things)
    return Flaw(kind, sentence, marks, frozenset(one.id for one in things))


def _names(places: Iterable[Place]) -> str:
    return some_of(sorted({place.name for place in places}, key=natural_order))


def _are(places: list[Place]) -> str:
    return f"{_names(places)} {'is' if len(places) == 1 else 'are'}"


def badly_joined(network: Network) -> list[Flaw]:
    """Places that join no corridor, or a far one. Even a day planned without the window must hear of these."""
    drawing = network.drawing
    if drawing.corridors:
        return list(_ill_served(drawing, network.joints))
    sentence = "There are no corridors yet, so nobody can be taken anywhere."
    return [Flaw("no_corridors", sentence, needs_tracing=bool(drawing.outlines))] if drawing.items() else []


def _ill_served(drawing: Drawing, joints: list[Joint]) -> Iterator[Flaw]:
    metres = _metres_to_a_way(drawing, joints)
    unjoined, far = [], []
    for place in (place for place in drawing.places if place.kind != "stand"):
        if place.id not in metres:
            unjoined.append(place)
        elif metres[place.id] > FAR:
            far.append(place)
    if unjoined:
        flaw = _about("unjoined", f"{_are(unjoined)} on a level that has no corridor.", unjoined)
        yield replace(flaw, needs_tracing=_any_indoors(unjoined, drawing))
    if far:
        farthest = f"{'up to ' * bool(far[1:])}{max(metres[place.id] for place in far):,.0f} m"
        flaw = _about("far", f"{_are(far)} {farthest} from any corridor, so the way there is a guess.", far)
        yield replace(flaw, needs_tracing=_any_indoors(far, drawing))


def _metres_to_a_way(drawing: Drawing, joints: list[Joint]) -> dict[int, float]:
    """By the id of each place that has one. An apron road leads only to stands, so it does not count."""
    aprons = {one.corridor.area for one in joints if (one.place.kind, one.corridor.mode) == ("stand", "vehicle")}
    metres, geometry = {}, cache(partial(LevelGeometry, drawing))
    for joint in sorted(joints, key=lambda joint: (joint.corridor.area not in aprons, -joint.metres)):
        place = joint.place
        if joint.corridor.area not in aprons or place.kind in ("stop", "base"):
            metres[place.id] = joint.metres
        elif foot := geometry(place.level).foot((place.x, place.y)):
            metres[place.id] = math.dist(foot, (place.x, place.y)) * drawing.scale
    return metres


def _any_indoors(places: list[Place], drawing: Drawing) -> bool:
    spots = shapely.multipoints([(place.x, place.y) for place in places])
    return any(ground_of(outline).dwithin(spots, NEAR / drawing.scale) for outline in drawing.outlines)


def _roadless(network: Network) -> Iterator[Flaw]:
    served = {one.place.id for one in network.joints if one.corridor.mode == "vehicle" and one.metres <= FAR}
    if stands := [one for one in network.drawing.places if one.kind == "stand" and one.id not in served]:
        yield _about("no_road", f"No bus road leads to {'stands' if stands[1:] else 'stand'} {_names(stands)}.", stands)


def _repeated_names(drawing: Drawing) -> Iterator[Flaw]:
    first = {place.name: place.id for place in reversed(drawing.places)}
    if repeats := [place for place in drawing.places if first[place.name] != place.id]:
        yield _about("name", f"More than one place is named {_names(repeats)}. Journeys use the first.", repeats)


def _missing(drawing: Drawing) -> Iterator[Flaw]:
    there = {place.kind for place in drawing.places}
    missing = tuple(kind for kind in _NEEDED if kind not in there)
    if missing == ("lounge",):
        yield Flaw("missing", "With no lounge, an escort stays with each early passenger.", missing=missing)
    elif missing:
        yield Flaw("missing", f"There is no {listing(missing, 'or')} yet.", missing=missing)


def gap_reach(drawing: Drawing) -> float:
    """How near another corridor an end must be, in drawing units, to have been meant to join it."""
    is_in_pixels = drawing.origin is None and any(level.backdrop for level in drawing.levels)
    return max(_NEAR_METRES / drawing.scale, _NEAR_PIXELS if is_in_pixels else 0)


def _near_misses(drawing: Drawing) -> Iterator[Flaw]:
    corridors_at = Counter(end for corridor in drawing.corridors for end in (corridor.start, corridor.end))
    ends: list[Point] = []
    for level in drawing.levels:
        geometry = LevelGeometry(drawing, level.name)
        dead_ends = [point for point in geometry.points if corridors_at[point.id] == 1]
        if dead_ends and geometry.corridors:
            ends += _just_short(dead_ends, geometry, gap_reach(drawing))
    if ends:
        subject = "A corridor ends" if len(ends) == 1 else f"{len(ends):,} corridors end"
        yield _about("gap", f"{subject} just short of another.", ends)


def _just_short(dead_ends: list[Point], geometry: LevelGeometry, near: float) -> Iterator[Point]:
    """The dead ends that lie near a corridor of their mode that they do not join, one for each gap."""
    tree = shapely.STRtree(shapely.linestrings(geometry.segments.reshape(-1, 2, 2)))
    modes = {end: one.mode for one in geometry.corridors for end in (one.start, one.end)}
    reported: set[int] = set()
    for end, hit in tree.query(shapely.points([(one.x, one.y) for one in dead_ends]), "dwithin", near).T.tolist():
        point, corridor = dead_ends[end], geometry.corridors[hit]
        joined = geometry.joined_near(point.id, near) & {corridor.start, corridor.end}
        if not joined and point.id not in reported and modes.get(point.id) == corridor.mode:
            reported |= {point.id, corridor.start, corridor.end}
            yield point


def _separate_parts(reach: Reach) -> Iterator[Flaw]:
    parts, drawing = Parts(reach), reach.network.drawing
    groups: dict[FlawKind, list[Gap]] = {}
    for gap in parts.gaps:
        kind: FlawKind = gap.needs if gap.needs != "way" else "apart" if gap.metres <= _WALKABLE else "distant"
        groups.setdefault(kind, []).append(gap)
    for kind, gaps in groups.items():
        marks = tuple(Mark(gap.end, gap.outer.level) for gap in gaps)
        yield Flaw(kind, _gap_sentence(kind, gaps, drawing), marks, gaps=tuple(gaps))
    if parts.strays:
        marks = tuple(Mark(one.layers[0].lines.geoms[0].coords[0], one.layers[0].level) for one in parts.strays)
        ids = frozenset(corridor for part in parts.strays for corridor in part.corridors)
        pieces = count(len(parts.strays), "piece of corridor or road is", "pieces of corridor or road are")
        yield Flaw("stray", f"{pieces} not joined to the rest.", marks, ids, tuple(parts.stray_gaps))


def _gap_sentence(kind: FlawKind, gaps: list[Gap], drawing: Drawing) -> str:
    if kind == "stop":
        pairs = dict.fromkeys(" and ".join(sorted(_area_titles(gap, drawing))) for gap in gaps)
        return f"Passengers change only at a stop, and there is none between {'; or '.join(list(pairs)[:3])}."
    if kind == "lift":
        levels = dict.fromkeys(" and ".join(sorted((gap.inner.level, gap.outer.level))) for gap in gaps)
        cut_off = [place for gap in gaps for place in gap.outer.part.places]
        return f"No lift joins levels {'; or '.join(levels)}" + (f" near {_names(cut_off)}." if cut_off else ".")
    titles = [f"{_title(gap.outer.part, drawing)}, {gap.metres:,.0f} m away" for gap in gaps]
    more = f"; and {len(titles) - 3:,} more" if len(titles) > 3 else ""
    return f"Separate from the rest: {'; '.join(titles[:3])}{more}."


def _area_titles(gap: Gap, drawing: Drawing) -> Iterator[str]:
    """Only by names that the user gave."""
    for layer in (gap.inner, gap.outer):
        if layer.mode == "vehicle":
            yield "the bus road" if layer.area == UNNAMED_AREAS["vehicle"] else f"the {layer.area} road"
        elif layer.area != UNNAMED_AREAS["walk"] or any(zone.name == layer.area for zone in drawing.zones):
            yield layer.area
        else:
            yield "the corridors outside any team area" if drawing.zones else "the corridors"


def _title(part: Part, drawing: Drawing) -> str:
    building = building_name(part, drawing)
    if not part.places:
        return building or ("a corridor" if building is None else "a building")
    return f"{building} ({_names(part.places)})" if building else _names(part.places)


def _cut_off(reach: Reach) -> Iterator[Flaw]:
    """Each test looks only at the nodes that passed the one before, so that a fault is told once."""
    passed = reach.with_the_rest(reach.components(None, "weak"), np.ones(len(reach.nodes), bool))
    tests: tuple[tuple[FlawKind, Pace, str, str], ...] = (
        ("closed", Pace.ALONE, "weak", "Closed corridors cut off {}."),
        ("one_way", Pace.ALONE, "strong", "One-way corridors leave no way both to and from {}."),
        ("steps", Pace.STEP_FREE, "strong", "No step-free way leads both to and from {}."),
    )
    for kind, pace, connection, sentence in tests:
        labels = reach.components(pace, connection)
        before, passed = passed, reach.with_the_rest(labels, passed)
        if places := [place for place, nodes in reach.homes() if before[nodes].any() and not passed[nodes].any()]:
            flaw = _about(kind, sentence.format(_names(places)), places)
            yield _with_blocks(flaw, reach, labels, before & ~passed)


def _with_blocks(flaw: Flaw, reach: Reach, labels: np.ndarray, is_cut_off: np.ndarray) -> Flaw:
    """The flaw with the corridors that are to blame, to be shown before the places."""
    marks, blocks = [], set()
    for start, end, corridor in reach.stretches:
        is_such = {"closed": corridor.closed, "one_way": corridor.oneway, "steps": not corridor.step_free}[flaw.kind]
        one, other = reach.nodes[start], reach.nodes[end]
        if is_such and labels[start] != labels[end] and is_cut_off[[start, end]].any() and one.level == other.level:
            marks.append(Mark(((one.x + other.x) / 2, (one.y + other.y) / 2), one.level))
            blocks.add(corridor.id)
    why = " Steps or a turnstile are in the way." if blocks and flaw.kind == "steps" else ""
    return replace(flaw, sentence=flaw.sentence + why, marks=(*marks, *flaw.marks), blocks=frozenset(blocks))


def _past_security(reach: Reach) -> Iterator[Flaw]:
    """Once a drawing has a security checkpoint, a way to a gate that passes none is likely an oversight."""
    if checkpoints := {one.id for one in reach.network.drawing.corridors if one.checkpoint == "security"}:
        labels, homes = reach.components(Pace.STEP_FREE, "weak", checkpoints), list(reach.homes())
        landside = labels[[node for place, nodes in homes if place.kind == "entrance" for node in nodes]]
        if gates := [one for one, nodes in homes if one.kind == "gate" and np.isin(labels[nodes], landside).any()]:
            yield _about("security", f"{_are(gates)} reached from an entrance without passing security.", gates)
