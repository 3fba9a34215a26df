"""The plain ways to mend each kind of flaw, all its spots at once."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from msgspec.structs import replace

from planner.airport.drawing import connections, edits
from planner.airport.drawing.checks import Flaw, flaws, gap_reach
from planner.airport.drawing.first_guess import with_guessed
from planner.airport.drawing.geometry import LevelGeometry
from planner.airport.drawing.levels import LevelFinder, with_levels_in_use
from planner.airport.travel.network import Network
from planner.model.airport import Drawing, Place
from planner.model.names import free_name
from planner.model.rules import Rules

_MOST_ROUNDS = 20


class Mend(NamedTuple):
    """A button's words, what it does in a sentence, and the mended drawing. Some are made only `if_asked`."""

    title: str
    tip: str
    make: Callable[[], Drawing]
    if_asked: bool = False


def mends_for(flaw: Flaw, network: Network) -> list[Mend]:
    """The likeliest first. None where only the planner can know."""
    return [
        *_of_gaps(flaw, network),
        *_of_places(flaw, network),
        *_of_blocks(flaw, network.drawing),
        *_of_missing(flaw, network),
    ]


def _of_gaps(flaw: Flaw, network: Network) -> list[Mend]:
    drawing, several = network.drawing, len(flaw.marks) > 1

    def on_foot(title: str, tip: str) -> Mend:
        return Mend(title, tip, lambda: connections.by_walkways(drawing, flaw.gaps))

    walkway = on_foot("Join by walkway", "Draw a straight walkway across each gap")
    tip = "For a bus or a train: draw a shuttle road with a stop at each end, and make each side a team area"
    bus = Mend("Join by bus road", tip, lambda: connections.by_bus(network, flaw.gaps))
    remove = Mend("Remove", "Delete these corridors", lambda: _without_strays(drawing, flaw), True)
    tip = "Draw a walkway to the first that is named, and then ask about the others"
    first = [Mend("Walkway to the first", tip, lambda: connections.by_walkways(drawing, flaw.gaps[:1]))] * several
    return {
        "gap": [Mend("Join", "Move each end onto the corridor beside it", lambda: _closed_up(drawing, flaw))],
        "stop": [on_foot("Add stops" if several else "Add a stop", "Put a stop where they meet")],
        "lift": [on_foot("Add lifts" if several else "Add a lift", "Put a lift where the levels come closest")],
        "apart": [walkway, bus, *first],
        "distant": [bus, walkway, *first],
        "stray": [remove, walkway],
    }.get(flaw.kind, [])


def _of_places(flaw: Flaw, network: Network) -> list[Mend]:
    drawing = network.drawing
    places = [place for place in drawing.places if place.id in flaw.ids]

    def mend(title: str, tip: str, edit: Callable[[Drawing, list[Place]], Drawing]) -> Mend:
        return Mend(title, tip, lambda: edit(drawing, places))

    remove = Mend("Remove", "Delete these places", lambda: edits.delete(drawing, flaw.ids), True)
    road = mend("Draw an apron road", "Draw roads to them from a stop at the nearest gate", connections.with_apron_road)
    return {
        "far": [mend("Draw corridors", "Draw a straight corridor to each", connections.with_corridors_to), remove],
        "unjoined": [mend("Move to nearest level", "Put each on the nearest corridor's level", _relevelled), remove],
        "no_road": [road, remove] if network.named("gate") else [remove],
        "name": [
            mend("Number the repeats", "Add (2), (3) and so on to their names", _numbered),
            remove._replace(title="Remove the repeats"),
        ],
    }.get(flaw.kind, [])


def _of_blocks(flaw: Flaw, drawing: Drawing) -> Iterator[Mend]:
    def mend(title: str, tip: str, **values: bool) -> Mend:
        return Mend(title, tip, lambda: edits.change(drawing, flaw.blocks, **values), True)

    if flaw.blocks:
        yield {
            "closed": mend("Open them", "Open the corridors that are in the way", closed=False),
            "one_way": mend("Make two-way", "There is a way back beside it, as by a moving walkway", oneway=False),
            "steps": mend("Wheelchairs can pass", "There is a ramp or a wide gate beside it", step_free=True),
        }[flaw.kind]


def _of_missing(flaw: Flaw, network: Network) -> Iterator[Mend]:
    if flaw.missing and "gate" not in flaw.missing and any(one.mode == "walk" for one in network.areas.values()):
        tip = "Put them in the widest hall and amid the gates, for you to drag to where they really are"
        yield Mend("Guess for me", tip, lambda: with_guessed(network, flaw.missing))


def _without_strays(drawing: Drawing, flaw: Flaw) -> Drawing:
    """A level that held nothing else goes too."""
    left = edits.delete(drawing, flaw.ids)
    emptied = set(with_levels_in_use(drawing).levels) - set(with_levels_in_use(left).levels)
    return replace(left, levels=tuple(one for one in left.levels if one not in emptied) or left.levels[:1])


def _closed_up(drawing: Drawing, flaw: Flaw) -> Drawing:
    for point in [one for one in drawing.points if one.id in flaw.ids]:
        geometry, reach = LevelGeometry(drawing, point.level), gap_reach(drawing)
        if point.id in geometry.all_points:
            x, y = geometry.snap((point.x, point.y), reach, geometry.joined_near(point.id, reach)).spot
            drawing = edits.move(drawing, {point.id}, x - point.x, y - point.y)
    return drawing


def _relevelled(drawing: Drawing, places: list[Place]) -> Drawing:
    finder = LevelFinder(drawing)
    levels = {place.id: finder.level_at((place.x, place.y)) for place in places}
    for level in set(levels.values()):
        drawing = edits.change(drawing, {place for place, on in levels.items() if on == level}, level=level)
    return drawing


def _numbered(drawing: Drawing, places: list[Place]) -> Drawing:
    for place in places:
        drawing = edits.change(drawing, {place.id}, name=free_name(place.name, {one.name for one in drawing.places}))
    return drawing


def mended(drawing: Drawing) -> tuple[Drawing, list[tuple[Flaw, Mend]]]:
    """The drawing after each flaw's likeliest mend that needs no asking, and what was done."""
    done: list[tuple[Flaw, Mend]] = []
    for _ in range(_MOST_ROUNDS):
        network = Network(drawing, Rules())
        choices = ((flaw, mend) for flaw in flaws(network) for mend in mends_for(flaw, network) if not mend.if_asked)
        tried = ((flaw, mend, mend.make()) for flaw, mend in choices)
        step = next((one for one in tried if one[2] != drawing), None)
        if step is None:
            break
        drawing = step[2]
        done.append(step[:2])
    return drawing, done
