"""A drawing's levels: adding and removing them, and telling which one a spot most likely lies on."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import shapely
from msgspec.structs import replace

from planner.airport.drawing.edits import change, delete
from planner.model.airport import GROUND, XY, Drawing, Level
from planner.model.names import level_order

# Levels whose corridors are within this many metres of equally near lie one above the other.
_STACKED = 1.0


def fullest_level(drawing: Drawing) -> str:
    """The level with the most places, or among equals the most corridors."""
    places, points = Counter(one.level for one in drawing.places), Counter(one.level for one in drawing.points)
    return max((level.name for level in drawing.levels), key=lambda name: (places[name], points[name]))


def with_levels_in_use(drawing: Drawing) -> Drawing:
    """The drawing with just those levels that something is on, or that have a floor plan."""
    used = {level for item in drawing.items() if (level := getattr(item, "level", None))}
    levels = {name: Level(name) for name in used} | {one.name: one for one in drawing.levels if one.backdrop}
    return replace(drawing, levels=tuple(levels[name] for name in sorted(levels, key=level_order)) or (Level(GROUND),))


def _landmarks(drawing: Drawing) -> Iterator[tuple[str, str, shapely.Geometry]]:
    """The kind, level and shape of each thing that is on one level."""
    points = {point.id: point for point in drawing.points}
    for corridor in drawing.corridors:
        start, end = points[corridor.start], points[corridor.end]
        if start.level == end.level:
            yield corridor.mode, start.level, shapely.LineString([(start.x, start.y), (end.x, end.y)])
    for place in drawing.places:
        yield "place", place.level, shapely.Point(place.x, place.y)
    for outline in drawing.outlines:
        if outline.level:
            yield "outline", outline.level, shapely.MultiPoint(outline.rings[0]).convex_hull


class LevelFinder:
    """Goes by the drawings' walkways; with none, by their roads, their places or their outlines."""

    def __init__(self, *drawings: Drawing) -> None:
        kinds: dict[str, dict[str, list[shapely.Geometry]]] = defaultdict(lambda: defaultdict(list))
        for kind, level, shape in (one for drawing in drawings for one in _landmarks(drawing)):
            kinds[kind][level].append(shape)
        shapes = next((kinds[kind] for kind in ("walk", "vehicle", "place", "outline") if kind in kinds), {})
        self._trees = {level: shapely.STRtree(on_it) for level, on_it in shapes.items()}
        self._tie = _STACKED / drawings[-1].scale

    @property
    def has_choice(self) -> bool:
        """Whether there is more than one level to choose from."""
        return len(self._trees) > 1

    def level_at(self, spot: XY) -> str:
        """The nearest level. Of several above one another, the ground or else the lowest."""
        at = shapely.Point(spot)
        gaps = {level: at.distance(tree.geometries[tree.nearest(at)]) for level, tree in self._trees.items()}
        nearest = [level for level, gap in gaps.items() if gap <= min(gaps.values()) + self._tie]
        return min(nearest, key=lambda level: (level != GROUND, level_order(level)), default=GROUND)


def add_level(drawing: Drawing, name: str) -> Drawing:
    """The drawing with an empty level of this name, unless it has one."""
    levels = {name: Level(name)} | {level.name: level for level in drawing.levels}
    return replace(drawing, levels=tuple(levels[key] for key in sorted(levels, key=level_order)))


def change_level(drawing: Drawing, level: str, **values: Any) -> Drawing:
    """Set a level's `backdrop` or its `name`."""
    if "name" in values:
        on_it = [item.id for item in drawing.items() if getattr(item, "level", None) == level]
        drawing = change(drawing, set(on_it), level=values["name"])
    return replace(
        drawing, levels=tuple(replace(one, **values) if one.name == level else one for one in drawing.levels)
    )


def remove_level(drawing: Drawing, level: str) -> Drawing:
    """The drawing without a level and all that is on it."""
    emptied = delete(drawing, {item.id for item in drawing.items() if getattr(item, "level", None) == level})
    return replace(emptied, levels=tuple(one for one in drawing.levels if one.name != level))
