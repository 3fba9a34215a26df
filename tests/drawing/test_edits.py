import pytest

from planner.airport.drawing import edits
from planner.airport.drawing.checks import flaws
from planner.airport.drawing.gates import row_of
from planner.airport.drawing.geometry import corridor_titles
from planner.airport.drawing.levels import add_level
from planner.airport.travel.network import Network
from planner.model.airport import Drawing
from planner.model.gate_names import names_from
from planner.model.rules import Rules
from planner.storage.ready_drawn import ready_drawn
from planner.storage.shipped import AIRPORT_TITLES

LINE = edits.add_corridors(Drawing(metres_per_unit=1.0), [(0, 0), (100, 0)], "0")


def kinds(drawing):
    return [flaw.kind for flaw in flaws(Network(drawing, Rules())) if flaw.kind != "missing"]


def point_at(drawing, x, y):
    return next(point.id for point in drawing.points if (point.x, point.y) == (x, y))


def test_a_crossing_on_one_level_becomes_a_junction_and_on_two_does_not():
    crossed = edits.add_corridors(LINE, [(40, -50), (40, 50)], "0")
    assert (len(crossed.points), len(crossed.corridors), kinds(crossed)) == (5, 4, [])
    assert len(edits.add_corridors(add_level(LINE, "1"), [(40, -50), (40, 50)], "1").corridors) == 2


def test_drawing_along_a_corridor_does_not_double_it():
    assert len(edits.add_corridors(LINE, [(50, 0), (150, 0)], "0").corridors) == 3


def test_splitting_keeps_the_time():
    timed = edits.change(LINE, {LINE.corridors[0].id}, minutes=2.0, fixed_minutes=4.0)
    halves = edits.split(timed, (25, 0), "0").corridors
    assert [(one.minutes, one.fixed_minutes) for one in halves] == [(0, 1), (2, 3)]


def test_an_end_dropped_on_a_point_or_a_corridor_joins_it():
    two = edits.add_corridors(LINE, [(100, 30), (100, 80)], "0")
    end = {point_at(two, 100, 30)}
    assert kinds(two) == ["stray"]
    assert kinds(edits.move(two, end, 0, -30)) == kinds(edits.move(two, end, -40, -30)) == []


def test_pasted_places_get_free_names():
    drawing = edits.add_places(LINE, [("A1", (10, 5))], "gate", "0")
    pasted, new = edits.paste(drawing, edits.copy(drawing, {item.id for item in drawing.items()}), 100, 0, "0")
    assert [place.name for place in pasted.places] == ["A1", "A1 (2)"]
    assert (len(pasted.points), kinds(pasted), len(new)) == (3, [], 3)


@pytest.mark.parametrize(
    ("pattern", "names"),
    [("B1–B3", "B1 B2 B3"), ("B3-1", "B3 B2 B1"), ("A08..A10", "A08 A09 A10"), ("C1-C5 odd, C6A", "C1 C3 C5 C6A")],
)
def test_gate_patterns(pattern, names):
    assert names_from(pattern) == names.split()


def test_a_row_of_gates_alternates_sides():
    assert row_of(list("abcd"), (0, 0), (100, 0), 10, "both") == [
        ("a", (0, -10)),
        ("b", (0, 10)),
        ("c", (100, -10)),
        ("d", (100, 10)),
    ]


@pytest.mark.parametrize("name", AIRPORT_TITLES)
def test_ready_drawn_airports_are_sound_and_say_that_they_are_schematic(name):
    airport = ready_drawn(name)
    assert airport.schematic and all(flaw.is_advice for flaw in flaws(Network(airport, Rules())))
    if longest := {"line": 11, "logan-a": 12, "ohare-3": 18}.get(name):
        assert Network(airport, Rules()).areas["Terminal"].longest_walk == longest


def test_corridors_near_one_place_each_have_a_title_of_their_own():
    drawing = edits.add_places(Drawing(metres_per_unit=1.0), [("A4", (0, 0))], "gate", "0")
    for end in ((40, 0), (0, 40), (-40, 0), (0, -40)):
        drawing = edits.add_corridors(drawing, [(0, 0), end], "0")
    assert set(corridor_titles(drawing).values()) == {
        f"Corridor 20 m {way} of A4" for way in ("east", "south", "west", "north")
    }
