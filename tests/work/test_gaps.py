import pytest

from planner.airport.travel.area import NO_WAY
from planner.work.gaps import Gap, fits, gaps_in, usable_time, walk_minutes
from planner.work.work import Work
from tests.days import at, day_of, plan_of, shift

WORK = Work(day_of(shift("Ana", base="Door")))
(DUTY,) = WORK.duties
AREA = WORK.network.areas[DUTY.area]
GAP = Gap(at("08:00"), "Rest", at("09:00"), "G3")


def test_a_routes_gaps_run_from_the_base_to_the_end_of_the_shift():
    route = plan_of("A move G1 Belt 08:00 08:09 Ana\nB move Door G2 09:00 09:12 Ana").legs
    assert list(gaps_in(DUTY, route)) == [
        Gap(at("06:00"), "Door", at("08:00"), "G1"),
        Gap(at("08:09"), "Belt", at("09:00"), "Door"),
        Gap(at("09:12"), "G2", at("14:00"), ""),
    ]
    assert list(gaps_in(DUTY, [])) == [Gap(at("06:00"), "Door", at("14:00"), "")]


@pytest.mark.parametrize(
    ("origin", "destination", "minutes"), [("Door", "G1", 6), ("", "G1", 0), ("G1", "", 0), ("G1", "Moon", NO_WAY)]
)
def test_a_walk_from_or_to_anywhere_takes_no_time(origin, destination, minutes):
    assert walk_minutes(AREA, origin, destination) == minutes


def test_the_usable_time_leaves_room_for_both_walks():
    assert usable_time(AREA, GAP, "G1", "G2") == (at("08:02"), at("08:50"))


@pytest.mark.parametrize(
    ("start", "end", "origin", "fit"),
    [
        ("08:02", "08:50", "G1", True),
        ("08:01", "08:50", "G1", False),
        ("08:02", "08:51", "G1", False),
        ("08:10", "08:40", "Moon", False),
    ],
)
def test_legs_fit_to_the_minute(start, end, origin, fit):
    first, last = plan_of(f"A move {origin} Rest {start} 08:20 Ana\nA move Rest G2 08:20 {end} Ana").legs
    assert fits(AREA, GAP, first, last) is fit
