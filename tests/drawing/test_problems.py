import random

import pytest
import shapely
from msgspec.structs import replace

from planner.airport.drawing import edits
from planner.airport.drawing.checkpoints import add_checkpoint, with_way_drawn
from planner.airport.drawing.checks import flaws
from planner.airport.drawing.geometry import LevelGeometry
from planner.airport.drawing.levels import add_level
from planner.airport.drawing.mends import mended, mends_for
from planner.airport.tracing.trace import trace
from planner.airport.travel.area import Pace
from planner.airport.travel.network import Network
from planner.model.airport import Drawing
from planner.model.rules import Rules
from tests.days import two_floors
from tests.depth import cases
from tests.maps import minutes, problems, with_outlines, with_places

BARE = edits.add_corridors(Drawing(metres_per_unit=1.0), [(0, 0), (400, 0)], "0")
SOUND = with_places(BARE, In=(0, 5), Out=(10, 5), A1=(200, 10), A2=(400, 10))
WEST, EAST = [(-20, -50), (150, -50), (150, 50), (-20, 50)], [(156, -50), (450, -50), (450, 50), (156, 50)]
TWO_TEAMS = edits.add_zone(edits.add_zone(SOUND, "West", WEST, "0"), "East", EAST, "0")


def pier(drawing, x, gate, level="0"):
    return with_places(edits.add_corridors(drawing, [(x, 100), (x + 100, 100)], level), level, **{gate: (x + 90, 105)})


def road(drawing, *spots, area="Apron"):
    return edits.add_corridors(drawing, spots, "0", replace(edits.ROAD, area=area))


def first_flaw(drawing):
    network = Network(drawing, Rules())
    flaw = flaws(network)[0]
    return flaw, {mend.title: mend.make for mend in mends_for(flaw, network)}


def areas_of(drawing, place):
    return {area.name for area in Network(drawing, Rules()).areas_of(place)}


@pytest.mark.parametrize(
    ("drawing", "kind", "words", "mend"),
    [
        (with_places(BARE, A1=(9, 9)), "missing", "no entrance, exit or lounge", "Guess for me"),
        (with_places(SOUND, R1=(200, 300), R2=(260, 300)), "no_road", "stands R1 and R2", "Draw an apron road"),
        (with_places(SOUND, R1=(200, 20)), "no_road", "stand R1", "Remove"),
        (with_places(SOUND, B1=(200, 900), B2=(260, 900)), "far", "B1 and B2 are up to 900 m", "Draw corridors"),
        (with_places(add_level(SOUND, "1"), "1", B1=(9, 9)), "unjoined", "B1 is on a level", "Move to nearest level"),
        (with_places(SOUND, A1=(9, 9), A2=(19, 9)), "name", "named A1 and A2", "Number the repeats"),
        (with_places(SOUND, A1=(9, 9)), "name", "named A1", "Remove the repeats"),
        (pier(pier(SOUND, 0, "B1"), 300, "C1"), "apart", "B1, 100 m away", "Join by walkway"),
        (pier(pier(SOUND, 2000, "B1"), 4000, "C1"), "distant", "Separate from the rest: B1", "Join by bus road"),
        (pier(add_level(SOUND, "1"), 2000, "B1", "1"), "distant", "B1", "Join by bus road"),
        (pier(add_level(SOUND, "1"), 0, "B1", "1"), "apart", "B1", "Join by walkway"),
        (edits.add_corridors(SOUND, [(0, 90), (9, 90)], "0"), "stray", "1 piece", "Remove"),
        (edits.add_corridors(SOUND, [(401, 0), (450, 0)], "0"), "gap", "just short", "Join"),
        (TWO_TEAMS, "stop", "none between East and West", "Add a stop"),
        (
            road(with_places(SOUND, R1=(90, 300)), (90, 50), (90, 290)),
            "stop",
            "the Apron road and the corridors",
            "Add a stop",
        ),
    ],
)
def test_like_problems_are_one_and_are_mended_together(drawing, kind, words, mend):
    flaw, mends = first_flaw(drawing)
    assert flaw.kind == kind and words in flaw.sentence and problems(drawing).count(kind) == 1
    assert problems(mends[mend]()) == []


def test_levels_that_nothing_joins_get_a_lift():
    floors = two_floors()
    apart = edits.delete(floors, {one.id for one in floors.corridors if one.minutes})
    flaw, mends = first_flaw(apart)
    assert "No lift joins levels 0 and 1" in flaw.sentence and minutes(mends["Add a lift"](), "Door", "G2")


def test_what_only_the_planner_can_mend_is_named():
    floors = two_floors()
    lifts = {one.id for one in floors.corridors if one.minutes == 1}
    assert problems(floors) == [] and problems(replace(floors, metres_per_unit=None))[0] == "scale"
    assert problems(edits.delete(floors, lifts)) == problems(edits.change(floors, lifts, closed=True)) == ["steps"]
    assert problems(edits.change(SOUND, {SOUND.corridors[0].id}, oneway=True)) == ["one_way"]
    assert problems(edits.change(SOUND, {SOUND.corridors[0].id}, closed=True)) == ["closed"]
    assert problems(with_places(with_outlines(shapely.box(0, 0, 99, 9)), A1=(5, 5))) == ["no_corridors"]


def test_a_missing_lounge_is_only_advice():
    flaw, mends = first_flaw(SOUND)
    assert flaw.is_advice and flaws(Network(mends["Guess for me"](), Rules())) == []


def test_the_border_problem_is_marked_on_the_border_and_names_no_area_that_was_not_drawn():
    flaw, _ = first_flaw(TWO_TEAMS)
    assert flaw.marks[0].spot == pytest.approx((153, 0)) and set(Network(TWO_TEAMS, Rules()).areas) == {"East", "West"}
    outside = edits.add_zone(edits.split(SOUND, (150, 0), "0"), "West", WEST, "0")
    assert "Terminal" not in first_flaw(outside)[0].sentence


@pytest.mark.parametrize("spot", [(153, 0), (150, 12), (170, -8)])
def test_a_stop_near_a_border_joins_both_teams(spot):
    drawing = with_places(TWO_TEAMS, Stop=spot)
    assert areas_of(drawing, "Stop") == {"West", "East"} and problems(drawing) == []
    assert (areas_of(drawing, "In"), areas_of(drawing, "A1")) == ({"West"}, {"East"})


def test_a_stop_joins_a_road_and_a_corridor_that_are_only_near():
    drawing = road(pier(SOUND, 2000, "B1"), (410, 20), (1990, 80), area="Shuttle")
    drawing = with_places(drawing, Stop1=(402, 12), Stop2=(1985, 104))
    assert problems(drawing) == [] and minutes(drawing, "In", "B1") < 20


def test_an_apron_road_serves_the_gates_beside_it_and_another_road_does_not():
    apron = road(with_places(SOUND, R1=(420, 310)), (190, 25), (400, 25), (400, 300))
    assert problems(apron) == [] and areas_of(apron, "A1") == {"Terminal", "Apron"} and minutes(apron, "A1", "R1")
    assert areas_of(road(SOUND, (190, 12), (260, 12), area="Shuttle"), "A1") == {"Terminal"}


def test_an_apron_is_no_way_between_buildings():
    drawing = road(with_places(pier(SOUND, 2000, "B1"), R1=(900, 70)), (400, 20), (2090, 115))
    assert minutes(drawing, "In", "B1") is None and problems(drawing) == ["distant"]


def test_a_building_with_no_places_yet_is_pointed_out_as_one():
    drawing = trace(
        with_places(with_outlines(shapely.box(0, 0, 300, 30), shapely.box(0, 90, 300, 120)), A1=(5, 0))
    ).drawing
    assert "Separate from the rest: a building" in first_flaw(drawing)[0].sentence


def random_airport(rng):
    drawing = add_level(Drawing(metres_per_unit=1.0), "1")

    def spot():
        return float(rng.randrange(0, 500, 100)), float(rng.randrange(0, 300, 100))

    for _ in range(rng.randint(2, 7)):
        like = rng.choice([edits.WALKWAY] * 4 + [replace(edits.WALKWAY, oneway=True), replace(edits.ROAD, area="Bus")])
        drawing = edits.add_corridors(drawing, [spot(), spot(), spot()], rng.choice("0001"), like)
    for _ in range(rng.randint(0, 2)):
        drawing = edits.add_link(drawing, spot(), "0", "1", rng.choice([edits.LIFT, edits.STAIRS]), 1)
    if rng.random() < 0.4:
        drawing = edits.add_zone(drawing, "West", [(-9, -9), (240, -9), (240, 400), (-9, 400)], "0")
    for name in ("In", "Out", "A1", "A2", *rng.sample(["R1", "Stop1", "Stop2", "A3"], 2)):
        x, y = spot()
        drawing = with_places(drawing, rng.choice("00001"), **{name: (x + rng.choice([0, 12]), y + rng.choice([0, 9]))})
    return drawing


def test_no_problems_means_that_journeys_find_a_way_to_and_from_every_gate_and_stand():
    sound = 0
    for seed in range(cases(25, 600)):
        drawing = random_airport(random.Random(seed))
        for one in (drawing, mended(drawing)[0]):
            if problems(one) == []:
                sound += 1
                gates = [place.name for place in one.places if place.kind == "gate"]
                ends = [(door, gate) for door in ("In", "Out") for gate in gates]
                assert all(
                    minutes(one, *pair) is not None and minutes(one, *pair[::-1]) is not None for pair in ends
                ), seed
                for stand in (place.name for place in one.places if place.kind == "stand"):
                    assert any(minutes(one, gate, stand) and minutes(one, stand, gate) for gate in gates), seed
    assert sound >= 8


def test_escorts_alone_are_never_said_to_cross_where_they_cannot():
    bus = first_flaw(pier(SOUND, 2000, "B1"))[1]["Join by bus road"]()
    assert areas_of(bus, "In").isdisjoint(areas_of(bus, "B1")) and minutes(bus, "In", "B1", Pace.ESCORTING)


@pytest.mark.parametrize(
    ("fault", "kind", "mend"),
    [
        ({"oneway": True}, "one_way", "Make two-way"),
        ({"step_free": False}, "steps", "Wheelchairs can pass"),
        ({"closed": True}, "closed", "Open them"),
    ],
)
def test_what_stands_in_the_way_is_shown_first_and_mended_only_if_asked(fault, kind, mend):
    drawing = edits.split(edits.split(SOUND, (300, 0), "0"), (310, 0), "0")
    spots = {one.id: one.x for one in drawing.points}
    block = next(one.id for one in drawing.corridors if {spots[one.start], spots[one.end]} == {300, 310})
    drawing = edits.change(drawing, {block}, **fault)
    flaw, mends = first_flaw(drawing)
    assert (flaw.kind, flaw.blocks, flaw.marks[0].spot) == (kind, {block}, (305, 0))
    assert problems(mends[mend]()) == [] and problems(mended(drawing)[0]) == [kind]


def test_a_stop_goes_where_the_border_was_drawn_and_not_at_the_next_corner():
    drawing = edits.add_zone(edits.split(SOUND, (60, 0), "0"), "East", EAST, "0")
    mended_drawing = first_flaw(drawing)[1]["Add a stop"]()
    assert mended_drawing.places[-1].x == pytest.approx(156) and problems(mended_drawing) == []


@pytest.mark.parametrize("names", [("Main terminal", "Concourse A"), ("", "")])
def test_a_guess_puts_no_doors_in_a_satellite_however_wide(names):
    drawing = with_outlines(shapely.box(0, 0, 200, 60), shapely.box(0, 900, 400, 1100))
    outlines = tuple(replace(one, name=name) for one, name in zip(drawing.outlines, names, strict=True))
    drawing = edits.add_corridors(replace(drawing, outlines=outlines), [(20, 30), (180, 30)], "0")
    drawing = with_places(edits.add_corridors(drawing, [(100, 1000), (300, 1000)], "0"), A1=(300, 1010))
    doors = [one for one in mended(drawing)[0].places if one.kind in ("entrance", "exit")]
    assert len(doors) == 2 and all(one.y < 60 for one in doors)


def test_the_first_gap_can_be_walked_and_the_next_ridden():
    walked = first_flaw(pier(pier(SOUND, 2000, "B1"), 4000, "C1"))[1]["Walkway to the first"]()
    ridden = first_flaw(walked)[1]["Join by bus road"]()
    assert problems(ridden) == [] and areas_of(ridden, "A1") == areas_of(ridden, "B1") != areas_of(ridden, "C1")


def test_a_level_goes_with_the_stray_corridors_that_were_all_it_held():
    drawing = edits.add_corridors(add_level(add_level(SOUND, "1"), "2"), [(0, 900), (9, 900)], "1")
    assert [one.name for one in first_flaw(drawing)[1]["Remove"]().levels] == ["0", "2"]


def test_gates_before_security_are_named_and_a_checkpoint_by_the_door_covers_them_all():
    def advice(drawing, spot):
        drawing = with_way_drawn(drawing, "0", spot, 5)
        corridor = LevelGeometry(drawing, "0").snap_to_corridor(spot, 5).corridor
        checked = add_checkpoint(drawing, corridor, spot, "security", 8, "to gates")[0]
        return [one.sentence for one in flaws(Network(checked, Rules())) if one.kind == "security"]

    drawing = with_places(BARE, In=(200, -40), Out=(10, 5), A1=(100, 10), A2=(400, 10))
    assert advice(drawing, (300, 0)) == ["A1 is reached from an entrance without passing security."]
    assert advice(drawing, (200, -20)) == []
