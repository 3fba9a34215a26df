"""Adds an imported map to a drawing."""

from msgspec.structs import replace

from planner.airport.drawing.levels import add_level
from planner.airport.drawing.sketch import Sketch
from planner.model.airport import Corridor, Drawing, Place
from planner.model.names import free_name


def merged(drawing: Drawing, new: Drawing) -> Drawing:
    """Corridors join where they share a point, as they do within one file. What is there already is not added again."""
    if not drawing.items() and not any(level.backdrop for level in drawing.levels):
        return replace(new, name=drawing.name or new.name)
    both = _with_items_of(drawing, new)
    for level in new.levels:
        both = add_level(both, level.name)
    credit = "; ".join(dict.fromkeys(filter(None, (*drawing.credit.split("; "), *new.credit.split("; ")))))
    return replace(both, name=both.name or new.name, credit=credit, origin=new.origin, metres_per_unit=new.scale)


def _with_items_of(drawing: Drawing, new: Drawing) -> Drawing:
    sketch, names = Sketch(drawing), {place.name for place in drawing.places}
    there = {replace(item, id=0): item.id for item in drawing.items()}
    ids: dict[int, int] = {}
    for item in new.items():
        bare = replace(item, id=0)
        if isinstance(bare, Corridor):
            bare = replace(bare, start=ids[bare.start], end=ids[bare.end])
        ids[item.id] = there[bare] if bare in there else sketch.new_id()
        if bare not in there:
            # The lists go on meaning the places that were there first.
            named = replace(bare, name=free_name(bare.name, names)) if isinstance(bare, Place) else bare
            sketch.put(replace(named, id=ids[item.id]))
    return sketch.drawing()
