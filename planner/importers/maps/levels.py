"""Which level each vertex of a file's ways lies on, where the file leaves it to be worked out."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy

from planner.importers.maps.tags import Tags
from planner.model.airport import GROUND, XY
from planner.model.names import level_order

# In metres: the least between two floors, and the most that one floor slopes.
_STOREY, _SLOPE = 2.4, 1.5
_MOST_FLOORS = 12


class Way(NamedTuple):
    """A line with the level of each of its vertices."""

    tags: Tags
    levels: tuple[str, ...]


class Floors:
    """Levels made from heights, for a file that names none but has lines at a few distinct heights."""

    def __init__(self, ways: list[Tags]) -> None:
        heights = _unnamed_heights(ways)
        ordered = np.unique(heights)
        floors = np.split(ordered, np.flatnonzero(np.diff(ordered) >= _STOREY) + 1)
        is_stepped = 1 < len(floors) <= _MOST_FLOORS and all(np.ptp(floor) <= _SLOPE for floor in floors)
        self.heights = [float(floor[0]) for floor in floors] if is_stepped else []
        # Whether lines pass over each other at heights that make no floors.
        self.is_in_doubt = bool(heights) and not is_stepped and _are_stacked(ways)

    def levels_of(self, tags: Tags) -> tuple[str, ...]:
        """The level of each vertex; none unless the heights say."""
        heights = tags.feature.heights if self.heights else ()
        return tuple(str(np.abs(np.subtract(self.heights, height)).argmin()) for height in heights)


def _unnamed_heights(ways: list[Tags]) -> list[float]:
    return [] if any(one.levels for one in ways) else [at for one in ways for at in one.feature.heights]


def _are_stacked(ways: list[Tags]) -> bool:
    first: dict[XY, float] = {}
    spots = (pair for one in ways for pair in zip(one.feature.rings[0], one.feature.heights, strict=False))
    return any(abs(first.setdefault(spot, height) - height) >= _STOREY for spot, height in spots)


def levelled(lines: list[Tags], floors: Floors) -> list[Way]:
    """Flat ways first. Ramps and stairs then take their direction from the ways that their ends touch."""
    ways: list[Way] = []
    sloping, unlevelled = [], []
    for tags in lines:
        if stated := _as_stated(tags, floors):
            ways += stated
        elif len(tags.levels) > 1:
            sloping.append(tags)
        else:
            unlevelled.append(tags)
    touched: dict[XY, set[str]] = defaultdict(set)
    for way in ways:
        _touch(touched, way)
    for tags in sorted(sloping, key=lambda one: -sum(spot in touched for spot in _ends(one))):
        ways.append(_rising(tags, *_end_levels(tags, touched)))
        _touch(touched, ways[-1])
    return [*ways, *_like_their_neighbours(unlevelled, touched)]


def _as_stated(tags: Tags, floors: Floors) -> list[Way]:
    """The line on each level that it is on; none if that depends on the lines around it."""
    if by_height := floors.levels_of(tags):
        return [Way(tags, by_height)]
    if tags.has("to_level") and tags.levels:
        return [_rising(tags, tags.levels[0], tags.levels[-1])]
    if len(tags.levels) > 1 or (tags.has("highway") and (not tags.levels or tags.is_stairs)):
        return []
    return [_rising(tags, level, level) for level in (tags.level or GROUND, *tags.repeats)]


def _ends(tags: Tags) -> tuple[XY, XY]:
    return tags.feature.rings[0][0], tags.feature.rings[0][-1]


def _rising(tags: Tags, first: str, last: str) -> Way:
    """Only its last vertex lies on the `last` level."""
    return Way(tags, (first,) * (len(tags.feature.rings[0]) - 1) + (last,))


def _touch(touched: dict[XY, set[str]], way: Way) -> None:
    for spot, level in zip(way.tags.feature.rings[0], way.levels, strict=True):
        touched[spot].add(level)


def _end_levels(tags: Tags, touched: dict[XY, set[str]]) -> tuple[str, str]:
    first, last = tags.levels[0], tags.levels[-1]
    if tags.climbs is not None:
        first, last = sorted((first, last), key=level_order, reverse=not tags.climbs)
    start, end = (touched.get(spot, set()) for spot in _ends(tags))
    # The last two are for the second flight of a ramp whose first has already been taken up.
    choices = [(first, last), (last, first), (first, first), (last, last)]
    return max(choices, key=lambda ends: (ends[0] in start) + (ends[1] in end))


def _like_their_neighbours(lines: list[Tags], touched: dict[XY, set[str]]) -> Iterator[Way]:
    """Ways with no level are on the ground, unless they lead only to one other level, or meet one."""
    joined = scipy.cluster.hierarchy.DisjointSet(spot for tags in lines for spot in tags.feature.rings[0])
    for tags in lines:
        for pair in () if tags.is_stairs else pairwise(tags.feature.rings[0]):
            joined.merge(*pair)
    reached: dict[XY, set[str]] = defaultdict(set)
    for spot in joined:
        reached[joined[spot]] |= touched.get(spot, set())

    def level_at(spot: XY, usual: str) -> str:
        levels = touched.get(spot) or reached[joined[spot]]
        return min(levels) if len(levels) == 1 else usual

    for tags in lines:
        yield Way(tags, tuple(level_at(spot, tags.level or GROUND) for spot in tags.feature.rings[0]))
