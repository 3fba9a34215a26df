import pytest
from msgspec.structs import replace

from planner.airport.drawing import edits
from planner.airport.travel.area import NO_WAY, Pace
from planner.airport.travel.network import Network
from planner.airport.travel.routes import Router
from planner.model.airport import Drawing
from planner.model.rules import Rules
from tests.days import CAMPUS, PIER, table, two_floors

# At this speed a unit of 60 m takes a minute.
RULES = Rules(walking_speed=1.0, loaded_factor=2)


def straight(**properties):
    drawing = edits.add_corridors(
        Drawing(metres_per_unit=60), [(0, 0), (10, 0)], "0", replace(edits.WALKWAY, **properties)
    )
    return edits.add_places(drawing, [("A", (0, 0)), ("B", (10, 0)), ("Off", (4, 3))], "gate", "0")


def minutes(airport, origin, destination, pace=Pace.ALONE):
    return next(iter(Network(airport, RULES).areas.values())).minutes(origin, destination, pace)


@pytest.mark.parametrize(
    ("properties", "alone", "loaded"),
    [
        ({}, 10, 20),
        ({"minutes": 3}, 13, 23),
        ({"speed": 4.0}, 3, 5),
        ({"mode": "vehicle", "speed": 5.0}, 2, 2),
        ({"fixed_minutes": 1.2}, 2, 2),
        ({"closed": True}, NO_WAY, NO_WAY),
    ],
)
def test_a_corridors_time(properties, alone, loaded):
    airport = straight(**properties)
    assert (minutes(airport, "A", "B"), minutes(airport, "A", "B", Pace.ESCORTING)) == (alone, loaded)


def test_a_place_off_the_corridor_joins_it_by_a_straight_line():
    assert minutes(straight(), "A", "Off") == 4 + 3


def test_a_one_way_corridor_has_no_way_back():
    assert (minutes(straight(oneway=True), "A", "B"), minutes(straight(oneway=True), "B", "A")) == (10, NO_WAY)


def test_a_wheelchair_takes_the_lift_and_never_the_stairs():
    airport = two_floors()
    assert minutes(airport, "Door", "G1", Pace.ESCORTING) < minutes(airport, "Door", "G1", Pace.STEP_FREE) < NO_WAY
    lifts = {corridor.id for corridor in airport.corridors if corridor.minutes == 1}
    closed = edits.change(airport, lifts, closed=True)
    assert minutes(closed, "Door", "G1", Pace.ESCORTING) < minutes(closed, "Door", "G1", Pace.STEP_FREE) == NO_WAY


def test_a_path_runs_from_place_to_place_in_the_travel_time():
    path = Network(straight(), RULES).path("Terminal", "A", "Off", Pace.ALONE)
    assert [(point.x, point.y) for point in path.points][-2:] == [(4, 0), (4, 3)]
    assert path.minutes[-1] == pytest.approx(7)


def test_a_table_holds_both_ways_and_chains_only_what_is_not_listed():
    airport = table(
        dict.fromkeys("ABCD", "gate"), [("A", "B", 2), ("B", "C", 3), ("C", "B", 4), ("A", "C", 9), ("C", "D", 1)]
    )
    found = [minutes(airport, *pair) for pair in ("BA", "BC", "CB", "AC", "AD")]
    assert found == [2, 3, 4, 9, 6]


def test_a_route_changes_area_only_at_a_stop():
    router = Router(Network(CAMPUS, RULES))
    assert [stage.area for stage in router.route("S1", "N1", Pace.ESCORTING)] == ["South", "Shuttle", "North"]
    assert router.route("S1", "R9", Pace.ESCORTING) is None


def test_corridors_belong_to_the_team_area_drawn_around_them():
    drawing = edits.add_corridors(Drawing(metres_per_unit=1), [(0, 0), (50, 0), (100, 0)], "0")
    drawing = edits.add_zone(drawing, "West", [(-5, -5), (50, -5), (50, 5), (-5, 5)], "0")
    drawing = edits.add_places(drawing, [("A1", (100, 0))], "gate", "0")
    network = Network(edits.add_places(drawing, [("Stop", (50, 0))], "stop", "0"), RULES)
    assert {area.name for area in network.areas_of("Stop")} == {"West", "Terminal"}


@pytest.mark.parametrize("airport", [PIER, CAMPUS])
def test_a_table_gets_a_schematic_with_every_place_apart(airport):
    spots = {(round(place.x), round(place.y)) for place in Network(airport, RULES).drawing.places}
    assert len(spots) == len(airport.places)
