"""Adding, moving, changing and removing the things on a drawing."""

from collections.abc import Collection, Sequence
from itertools import count, pairwise
from typing import Any

from msgspec.structs import replace

from planner.drawing.geometry import LevelGeometry
from planner.drawing.sketch import TOUCHING, Sketch
from planner.model.airport import (
    LIFT_MINUTES,
    STAIRS_MINUTES,
    XY,
    Corridor,
    Drawing,
    Item,
    Level,
    Outline,
    Place,
    PlaceKind,
    Point,
    Zone,
)  # fmt: skip
from planner.model.names import level_order

WALKWAY = Corridor(-1, -1, -1)
ROAD = Corridor(-1, -1, -1, mode="vehicle")
LIFT = Corridor(-1, -1, -1, minutes=LIFT_MINUTES)
STAIRS = Corridor(-1, -1, -1, minutes=STAIRS_MINUTES, step_free=False)
# A larger move is of a whole wing, whose corridors are joined already; looking for crossings would take long.
_MOST_CORRIDORS_REJOINED = 40


def add_corridors(drawing: Drawing, spots: Sequence[XY], level: str, like: Corridor = WALKWAY) -> Drawing:
    sketch = Sketch(drawing)
    for start, end in pairwise([sketch.point_at(spot, level) for spot in spots]):
        sketch.connect(start, end, like)
    return sketch.drawing()


def add_link(drawing: Drawing, spot: XY, level: str, other: str, like: Corridor, reach: float) -> Drawing:
    """A lift or stairs to another level, where it joins a corridor that lies within reach."""
    sketch = Sketch(drawing)
    landing = LevelGeometry(drawing, other).snap(spot, reach).spot
    sketch.connect(sketch.point_at(spot, level), sketch.point_at(landing, other), like)
    return sketch.drawing()


def split(drawing: Drawing, spot: XY, level: str) -> Drawing:
    sketch = Sketch(drawing)
    sketch.point_at(spot, level)
    return sketch.drawing()


def add_places(drawing: Drawing, named: Sequence[tuple[str, XY]], kind: PlaceKind, level: str) -> Drawing:
    sketch = Sketch(drawing)
    for name, spot in named:
        sketch.put(Place(sketch.new_id(), name, kind, *spot, level))
    return sketch.drawing()


def add_zone(drawing: Drawing, name: str, ring: Sequence[XY], level: str) -> Drawing:
    return replace(drawing, zones=(*drawing.zones, Zone(Sketch(drawing).new_id(), name, tuple(ring), level)))


def change(drawing: Drawing, ids: Collection[int], **values: Any) -> Drawing:
    """Set properties on those of the items that have them."""
    sketch = Sketch(drawing)
    for item in drawing.items():
        if item.id in ids and all(hasattr(item, name) for name in values):
            sketch.put(replace(item, **values))
    return sketch.drawing()


def reverse(drawing: Drawing, ids: Collection[int]) -> Drawing:
    turned = (replace(one, start=one.end, end=one.start) if one.id in ids else one for one in drawing.corridors)
    return replace(drawing, corridors=tuple(turned))


def delete(drawing: Drawing, ids: Collection[int]) -> Drawing:
    """A point takes its corridors with it."""
    sketch = Sketch(drawing)
    sketch.others = {key: item for key, item in sketch.others.items() if key not in ids}
    sketch.corridors = {
        key: one for key, one in sketch.corridors.items() if not (key in ids or one.start in ids or one.end in ids)
    }
    return sketch.drawing()


def carried_along(drawing: Drawing, ids: Collection[int]) -> frozenset[int]:
    """What moves with a selection: corridors' ends, a lift's other floors, and places that sit on a moved point."""
    points = {point.id: point for point in drawing.points}
    moving = {end for one in drawing.corridors if one.id in ids for end in (one.start, one.end)} | set(ids)
    shafts = [{one.start, one.end} for one in drawing.corridors if points[one.start].level != points[one.end].level]
    for _ in drawing.levels:
        moving.update(*(shaft for shaft in shafts if shaft & moving))
    spots = {(point.x, point.y, point.level) for point in drawing.points if point.id in moving}
    return frozenset(moving | {place.id for place in drawing.places if (place.x, place.y, place.level) in spots})


def shifted(item: Item, dx: float, dy: float) -> Item:
    def ring(spots: tuple[XY, ...]) -> tuple[XY, ...]:
        return tuple((x + dx, y + dy) for x, y in spots)

    if isinstance(item, Point | Place):
        return replace(item, x=item.x + dx, y=item.y + dy)
    if isinstance(item, Zone):
        return replace(item, ring=ring(item.ring))
    return replace(item, rings=tuple(map(ring, item.rings))) if isinstance(item, Outline) else item


def move(drawing: Drawing, ids: Collection[int], dx: float, dy: float) -> Drawing:
    moving = carried_along(drawing, ids)
    sketch = Sketch(drawing)
    for item in drawing.items():
        if item.id in moving:
            sketch.put(shifted(item, dx, dy))
    _rejoin(sketch, moving)
    return sketch.drawing()


def _rejoin(sketch: Sketch, moved: Collection[int]) -> None:
    """Merge moved points with those they have landed on, and make junctions where corridors now cross."""

    def key(point: Point) -> tuple[int, int, str]:
        return round(point.x / TOUCHING), round(point.y / TOUCHING), point.level

    staying = {key(point): point.id for point in sketch.points.values() if point.id not in moved}
    merged = {one.id: staying.get(key(one), one.id) for one in sketch.points.values() if one.id in moved}
    touched = [one for one in sketch.corridors.values() if one.start in merged or one.end in merged]
    for corridor in touched:
        del sketch.corridors[corridor.id]
    for old, new in merged.items():
        if old != new:
            del sketch.points[old]
    for corridor in touched:
        start, end = merged.get(corridor.start, corridor.start), merged.get(corridor.end, corridor.end)
        if len(touched) <= _MOST_CORRIDORS_REJOINED:
            sketch.connect(start, end, corridor)
        elif start != end:
            sketch.put(replace(corridor, start=start, end=end))


def copy(drawing: Drawing, ids: Collection[int]) -> Drawing:
    """The selection as a drawing of its own. Lifts stay behind, as they need two levels."""
    levels = {point.id: point.level for point in drawing.points}
    flat = {one.id for one in drawing.corridors if levels[one.start] == levels[one.end]}
    points, links = levels.keys(), {one.id for one in drawing.corridors} - flat
    return delete(drawing, {item.id for item in drawing.items() if item.id not in ids} - points | links)


def paste(drawing: Drawing, clip: Drawing, dx: float, dy: float, level: str | None) -> tuple[Drawing, frozenset[int]]:
    """Onto one level, or with None each on its own. Names that are taken get a number. Also gives the new ids."""
    sketch = Sketch(drawing)
    ids = {item.id: sketch.new_id() for item in clip.items()}
    names = {place.name for place in drawing.places}
    for item in clip.items():
        new = replace(shifted(item, dx, dy), id=ids[item.id])
        if isinstance(new, Corridor):
            new = replace(new, start=ids[new.start], end=ids[new.end])
        elif level is not None and new.level is not None:
            new = replace(new, level=level)
        if isinstance(new, Place):
            new = replace(new, name=free_name(new.name, names))
            names.add(new.name)
        sketch.put(new)
    _rejoin(sketch, set(ids.values()))
    pasted = sketch.drawing()
    for missing in clip.levels if level is None else ():
        pasted = add_level(pasted, missing.name)
    return pasted, frozenset(ids.values()) & {item.id for item in pasted.items()}


def free_name(name: str, taken: Collection[str]) -> str:
    return name if name not in taken else next(new for n in count(2) if (new := f"{name} ({n})") not in taken)


def add_level(drawing: Drawing, name: str) -> Drawing:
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
    emptied = delete(drawing, {item.id for item in drawing.items() if getattr(item, "level", None) == level})
    return replace(emptied, levels=tuple(one for one in drawing.levels if one.name != level))
