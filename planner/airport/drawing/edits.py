"""Adding, moving, changing and removing the things on a drawing."""

from collections.abc import Callable, Collection, Sequence
from itertools import pairwise
from typing import Any

from msgspec.structs import replace

from planner.airport.drawing.geometry import TOUCHING, LevelGeometry
from planner.airport.drawing.sketch import Sketch
from planner.model.airport import (
    LIFT_MINUTES,
    STAIRS_MINUTES,
    XY,
    Corridor,
    Drawing,
    Item,
    Outline,
    Place,
    PlaceKind,
    Point,
    Zone,
)  # fmt: skip
from planner.model.names import free_name

WALKWAY = Corridor(-1, -1, -1)
ROAD = Corridor(-1, -1, -1, mode="vehicle")
LIFT = Corridor(-1, -1, -1, minutes=LIFT_MINUTES)
STAIRS = Corridor(-1, -1, -1, minutes=STAIRS_MINUTES, step_free=False)
# A larger move is of a whole wing, whose corridors are joined already; looking for crossings would take long.
_MOST_CORRIDORS_REJOINED = 40


def add_corridors(drawing: Drawing, spots: Sequence[XY], level: str, like: Corridor = WALKWAY) -> Drawing:
    """The drawing with corridors through the spots in turn, each with the properties of `like`."""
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
    """The drawing with a junction at a spot on a corridor."""
    sketch = Sketch(drawing)
    sketch.point_at(spot, level)
    return sketch.drawing()


def add_places(drawing: Drawing, named: Sequence[tuple[str, XY]], kind: PlaceKind, level: str) -> Drawing:
    """The drawing with a place of this kind for each name and spot."""
    sketch = Sketch(drawing)
    for name, spot in named:
        sketch.put(Place(sketch.new_id(), name, kind, *spot, level))
    return sketch.drawing()


def add_outline(drawing: Drawing, ring: Sequence[XY], level: str) -> Drawing:
    """The drawing with a building whose corners are `ring`."""
    return replace(drawing, outlines=(*drawing.outlines, Outline(drawing.next_id, ((*ring, ring[0]),), level=level)))


def add_zone(drawing: Drawing, name: str, ring: Sequence[XY], level: str) -> Drawing:
    """The drawing with a team area whose corners are `ring`."""
    return replace(drawing, zones=(*drawing.zones, Zone(drawing.next_id, name, tuple(ring), level)))


def change(drawing: Drawing, ids: Collection[int], **values: Any) -> Drawing:
    """Set properties on those of the items that have them."""
    sketch = Sketch(drawing)
    for item in drawing.items():
        if item.id in ids and all(hasattr(item, name) for name in values):
            sketch.put(replace(item, **values))
    return sketch.drawing()


def reverse(drawing: Drawing, ids: Collection[int]) -> Drawing:
    """The drawing with these corridors turned round, which matters if they are one-way."""
    turned = (replace(one, start=one.end, end=one.start) if one.id in ids else one for one in drawing.corridors)
    return replace(drawing, corridors=tuple(turned))


def delete(drawing: Drawing, ids: Collection[int]) -> Drawing:
    """The drawing without these items. A point takes its corridors with it."""
    sketch = Sketch(drawing)
    sketch.others = {key: item for key, item in sketch.others.items() if key not in ids}
    sketch.corridors = {
        key: one for key, one in sketch.corridors.items() if not (key in ids or one.start in ids or one.end in ids)
    }
    return sketch.drawing()


def remove(drawing: Drawing, ids: Collection[int]) -> Drawing:
    """As `delete`, except that a checkpoint picked alone leaves its piece of corridor behind."""
    if ids and {one.id for one in drawing.corridors if one.checkpoint}.issuperset(ids):
        return change(drawing, ids, checkpoint=None, passenger_minutes=0.0, checks_one_way=False)
    return delete(drawing, ids)


def carried_along(drawing: Drawing, ids: Collection[int]) -> frozenset[int]:
    """What moves with a selection: corridors' ends, a lift's other floors, and places that sit on a moved point."""
    moving = {end for one in drawing.corridors if one.id in ids for end in (one.start, one.end)} | set(ids)
    moving = _with_other_floors(drawing, moving)
    spots = {(point.x, point.y, point.level) for point in drawing.points if point.id in moving}
    return frozenset(moving | {place.id for place in drawing.places if (place.x, place.y, place.level) in spots})


def links(drawing: Drawing) -> list[Corridor]:
    """The lifts and stairs."""
    levels = {point.id: point.level for point in drawing.points}
    return [one for one in drawing.corridors if levels[one.start] != levels[one.end]]


def _with_other_floors(drawing: Drawing, ids: set[int]) -> set[int]:
    """These ids, and every point that lifts or stairs join to one of them."""
    shafts = [{link.start, link.end} for link in links(drawing)]
    for _ in drawing.levels:
        ids = ids.union(*(shaft for shaft in shafts if shaft & ids))
    return ids


def mapped(item: Item, to: Callable[[XY], XY]) -> Item:
    """The item with each of its spots taken `to` another. A corridor is unchanged, since it follows its points."""
    if isinstance(item, Point | Place):
        x, y = to((item.x, item.y))
        return replace(item, x=x, y=y)
    if isinstance(item, Zone):
        return replace(item, ring=tuple(map(to, item.ring)))
    if isinstance(item, Outline):
        return replace(item, rings=tuple(tuple(map(to, ring)) for ring in item.rings))
    return item


def shifted(item: Item, dx: float, dy: float) -> Item:
    """The item moved by `dx` and `dy`."""
    return mapped(item, lambda spot: (spot[0] + dx, spot[1] + dy))


def move(drawing: Drawing, ids: Collection[int], dx: float, dy: float) -> Drawing:
    """The drawing with a selection moved, and joined to whatever it lands on."""
    moving = carried_along(drawing, ids)
    sketch = Sketch(drawing)
    for item in drawing.items():
        if item.id in moving:
            sketch.put(shifted(item, dx, dy))
    _rejoin(sketch, moving)
    return sketch.drawing()


def _landings(sketch: Sketch, moved: Collection[int]) -> dict[int, int]:
    """For each moved point, the id of the point that it has landed on, or else its own."""

    def key(point: Point) -> tuple[int, int, str]:
        return round(point.x / TOUCHING), round(point.y / TOUCHING), point.level

    staying = {key(point): point.id for point in sketch.points.values() if point.id not in moved}
    return {one.id: staying.get(key(one), one.id) for one in sketch.points.values() if one.id in moved}


def _rejoin(sketch: Sketch, moved: Collection[int]) -> None:
    """Merge moved points with those they have landed on, and make junctions where corridors now cross."""
    merged = _landings(sketch, moved)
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
    points, lifts = {point.id for point in drawing.points}, {link.id for link in links(drawing)}
    return delete(drawing, {item.id for item in drawing.items() if item.id not in ids} - points | lifts)


def paste(drawing: Drawing, clip: Drawing, dx: float, dy: float, level: str) -> tuple[Drawing, frozenset[int]]:
    """The drawing with `clip` added on a level, and the new ids."""
    sketch = Sketch(drawing)
    ids = {item.id: sketch.new_id() for item in clip.items()}
    names = {place.name for place in drawing.places}
    for item in clip.items():
        new = _renumbered(shifted(item, dx, dy), ids, level)
        if isinstance(new, Place):
            new = replace(new, name=free_name(new.name, names))
            names.add(new.name)
        sketch.put(new)
    _rejoin(sketch, set(ids.values()))
    pasted = sketch.drawing()
    return pasted, frozenset(ids.values()) & {item.id for item in pasted.items()}


def _renumbered(item: Item, ids: dict[int, int], level: str) -> Item:
    """The item under its new id, and on `level` unless it is on all."""
    if isinstance(item, Corridor):
        return replace(item, id=ids[item.id], start=ids[item.start], end=ids[item.end])
    if item.level is None:
        return replace(item, id=ids[item.id])
    return replace(item, id=ids[item.id], level=level)
