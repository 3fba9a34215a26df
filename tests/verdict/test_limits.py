"""Each rule accepts a plan that is exactly at its limit, and refuses one that is a minute beyond."""

import pytest

from planner.airport.drawing import edits
from planner.model.lists import Flight, Passenger
from planner.verdict.check import check
from planner.work.work import Work
from tests.days import CAMPUS, arrival, at, day_of, departure, plan_of, shift, table, task, two_floors

ANA, BEN = shift("Ana"), shift("Ben")
ARRIVING = "A deplane G1 G1 08:00 08:05 Ana\nA move G1 Belt 08:05 08:14 Ana\n"
DEPARTING = "D move Door Rest 09:00 09:06 Ana\nD move Rest G1 10:37 10:40 Ana\nD board G1 G1 10:40 11:00 Ana\n"
A, D = arrival("A", "08:00"), departure("D", "09:00", "11:00")


def faults(text, *rows, **rules):
    """The rule and the minutes of each violation."""
    return [(one.rule, one.minutes) for one in check(Work(day_of(*rows, **rules)), plan_of(text)).violations]


@pytest.mark.parametrize(
    ("breaks", "found"),
    [
        (["09:00 09:30"], []),
        (["09:00 09:45"], []),
        (["09:00 09:29"], [("break_as_agreed", 1)]),
        (["09:00 09:05"], [("break_as_agreed", 25)]),
        (["09:00 09:15", "10:00 10:20"], [("break_as_agreed", 15)]),
        (["07:00 07:05", "09:00 09:30", "10:00 10:05"], []),
        (["08:00 08:30"], []),
        (["07:59 08:29"], [("break_as_agreed", 1)]),
        (["12:00 12:30"], []),
        (["12:01 12:31"], [("break_as_agreed", 1)]),
        ([], [("takes_break", 30)]),
    ],
)
def test_one_break_must_be_long_enough_and_start_in_its_window(breaks, found):
    text = "\n".join(f"- break Rest Rest {times} Ana" for times in breaks)
    assert faults(text, shift("Ana", break_minutes=30)) == found


def test_a_task_is_no_break():
    rows = task("T", "09:00", 30), shift("Ana", break_minutes=30)
    assert faults("T task Rest Rest 09:00 09:30 Ana", *rows) == [("takes_break", 30)]
    assert faults("T task Rest Rest 09:00 09:30 Ana\n- break Rest Rest 10:00 10:29 Ana", *rows) == [
        ("break_as_agreed", 1)
    ]


@pytest.mark.parametrize(
    ("rows", "rules", "found"),
    [
        ((A, shift("Ana", "08:00", "08:14")), {"max_wait_arriving": 0}, []),
        ((A, shift("Ana", "08:01")), {}, [("within_shift", 1)]),
        ((A, shift("Ana", end="08:13")), {}, [("within_shift", 1)]),
        ((A, shift("Ana", "07:58", base="Rest")), {}, []),
        ((A, shift("Ana", "07:59", base="Rest")), {}, [("time_to_walk", 1)]),
        ((A, shift("Ana", "08:00", base="Rest")), {}, [("time_to_walk", 2)]),
        ((A, shift("Ana", capacity=1.5)), {}, []),
        ((A, shift("Ana", capacity=1.4)), {}, [("capacity", 0)] * 2),
        ((arrival("A", "08:01"), ANA), {}, [("pickup_before_ready", 1)]),
        ((arrival("A", "07:45"), ANA), {"max_wait_arriving": 15}, []),
        ((arrival("A", "07:44"), ANA), {"max_wait_arriving": 15}, [("longest_wait", 1)]),
        ((A, ANA), {"deplaning_minutes": 6}, [("deplaning", 1)]),
        ((A, ANA), {"loaded_factor": 1.6}, [("travel_time", 1)]),
        ((arrival("A", "08:00", deadline=at("08:14")), ANA), {}, []),
        ((arrival("A", "08:00", deadline=at("08:13")), ANA), {"max_hold": 15}, [("deadline", 1)]),
        ((arrival("A", "08:00", "G2"), ANA), {}, [("whole_journey", 0)]),
        ((arrival("A", "08:00", needs=(("hoist", 3),)), shift("Ana", skills=(("hoist", 3),))), {}, []),
        ((arrival("A", "08:00", needs=(("hoist", 3),)), shift("Ana", skills=(("hoist", 2),))), {}, [("skills", 0)]),
    ],
)
def test_the_limits_of_an_arrival(rows, rules, found):
    assert faults(ARRIVING, *rows, **rules) == found


@pytest.mark.parametrize(
    ("times", "found"),
    [("08:05 08:14", []), ("08:04 08:13", [("legs_join", 1)]), ("08:06 08:15", [("left_alone", 1)])],
)
def test_a_hand_over_has_no_gap_and_no_overlap(times, found):
    assert faults(f"A deplane G1 G1 08:00 08:05 Ana\nA move G1 Belt {times} Ben", A, ANA, BEN) == found


@pytest.mark.parametrize(
    ("start", "place", "found"),
    [
        ("08:14", "Belt", []),
        ("08:13", "Belt", [("one_trip_at_a_time", 1)]),
        ("08:18", "Rest", []),
        ("08:17", "Rest", [("time_to_walk", 1)]),
    ],
)
def test_the_next_trip_starts_after_the_last_one_and_the_walk(start, place, found):
    next_job = task("T", start, at("08:30") - at(start), place)
    assert faults(f"{ARRIVING}T task {place} {place} {start} 08:30 Ana", A, next_job, ANA) == found


def test_a_long_trip_clashes_with_every_one_inside_it():
    rows = task("T", "08:00", 60), task("U", "08:10", 5), task("V", "08:50", 20), task("W", "09:05", 10), ANA
    times = {"T": "08:00 09:00", "U": "08:10 08:15", "V": "08:50 09:10", "W": "09:05 09:15"}
    text = "\n".join(f"{job} task Rest Rest {span} Ana" for job, span in times.items())
    assert faults(text, *rows) == [("one_trip_at_a_time", minutes) for minutes in (5, 10, 5)]


@pytest.mark.parametrize(
    ("deadline", "rules", "found"),
    [
        ("11:00", {}, []),
        ("11:01", {}, [("attended_to_the_end", 1)]),
        ("10:59", {}, [("deadline", 1)]),
        ("10:55", {"max_hold": 5}, []),
        ("10:54", {"max_hold": 5}, [("deadline", 1)]),
        ("11:00", {"min_boarding_minutes": 20}, []),
        ("11:00", {"min_boarding_minutes": 21}, [("boarding", 1)]),
        ("11:00", {"boarding_minutes": 30}, []),
    ],
)
def test_the_limits_of_a_departure(deadline, rules, found):
    assert faults(DEPARTING, departure("D", "09:00", deadline), ANA, **rules) == found


@pytest.mark.parametrize(("boards", "found"), [("10:40", []), ("10:41", [("boarding", 1)])])
def test_boarding_after_a_wait_at_the_gate_takes_its_full_time(boards, found):
    text = f"D move Door G1 09:00 09:09 Ana\nD wait G1 G1 09:09 {boards} Ana\nD board G1 G1 {boards} 11:00 Ana"
    assert faults(text, D, ANA) == found


def test_a_passenger_who_is_dropped_needs_no_boarding_and_may_have_none():
    text = "D move Door G1 09:00 09:09 Ana\n"
    assert faults(text, D, ANA, care="drop") == []
    assert faults(text + "D board G1 G1 09:09 11:00 Ana", D, ANA, care="drop") == [("leg_kinds", 0)]


def test_only_a_boarding_passenger_may_be_left_in_a_lounge():
    text = "A deplane G1 G1 08:00 08:05 Ana\nA move G1 Rest 08:05 08:08 Ana\nA move Rest Belt 08:09 08:15 Ana"
    assert faults(text, A, ANA) == [("left_alone", 1)]


def test_two_walkers_may_share_an_escort_unless_each_is_to_have_their_own():
    rows = arrival("A", "08:00", codes=("DEAF",)), arrival("B", "08:00", codes=("DEAF",)), ANA
    text = ARRIVING + ARRIVING.replace("A ", "B ")
    assert faults(text, *rows) == []
    assert faults(text, *rows, care="stay") == [("one_passenger_each", 0)] * 2


def test_a_crew_of_two_is_needed_at_the_aircraft_only():
    rows = arrival("A", "08:00", codes=("WCHC",)), ANA, BEN
    helper = "A deplane G1 G1 08:00 08:05 Ben"
    assert faults(ARRIVING + helper, *rows) == faults(ARRIVING + helper, *rows, care="stay") == []
    assert faults(ARRIVING + helper.replace("Ben", "Ana"), *rows) == [("full_crew", 0)]
    assert faults(ARRIVING.replace("08:14 Ana", "08:14 -") + helper, *rows) == [("full_crew", 0)]


@pytest.mark.parametrize(
    ("changes", "rules", "found"),
    [
        ({}, {}, []),
        ({"10:53 Ana": "10:53 Bus"}, {}, [("boarding", 0)]),
        ({"P board N2 N2 10:33 10:53 Ana": ""}, {"care": "drop"}, []),
        (
            {"P board N2 N2 10:33 10:53 Ana": "", "10:53 11:00": "10:52 10:59"},
            {"care": "drop"},
            [("attended_to_the_end", 1)],
        ),
    ],
)
def test_at_a_remote_stand_staff_board_at_the_gate_and_the_ride_ends_at_the_deadline(changes, rules, found):
    text = "P move Door N2 10:21 10:33 Ana\nP board N2 N2 10:33 10:53 Ana\nP move N2 R9 10:53 11:00 Bus"
    for old, new in changes.items():
        text = text.replace(old, new).replace("\n\n", "\n")
    flight = Flight("QA1", "departure", at("11:10"), gate="N2", stand="R9")
    rows = flight, Passenger("P", outbound="QA1"), shift("Ana", area="North"), shift("Bus", area="Apron")
    assert faults(text, *rows, airport=CAMPUS, **rules) == found


@pytest.mark.parametrize(("past", "valid"), [("08:00", False), ("08:05", True), ("09:00", True)])
def test_what_is_over_by_now_is_not_judged(past, valid):
    assert check(Work(day_of(arrival("A", "08:01"), ANA)), plan_of(ARRIVING, past=at(past))).valid is valid


def test_a_task_that_is_moved_is_out_by_that_many_minutes():
    assert faults("T task Rest Rest 07:57 08:07 Ana", task("T", "08:00", 10), ANA) == [("task_as_listed", 3)]


def test_a_leg_of_no_minutes_does_not_end_before_it_starts():
    assert faults("- break Rest Rest 09:00 09:00 Ana", ANA) == []


def test_via_places_must_be_passed_in_their_order():
    text = "A move G1 G2 08:00 08:03 Ana\nA move G2 Rest 08:03 08:09 Ana\nA move Rest Belt 08:09 08:15 Ana"
    for via, found in (("G2", "Rest"), []), (("Rest", "G2"), [("via_places", 0)]):
        assert faults(text, arrival("A", "08:00", via=via), ANA, deplaning_minutes=0) == found


def test_a_way_that_does_not_exist_is_named_and_not_timed():
    airport = table({"G1": "gate", "Belt": "exit", "Far": "gate"}, [("G1", "Belt", 6)])
    work = Work(day_of(A, shift("Ana", base="Far"), airport=airport))
    assert [one.sentence for one in check(work, plan_of(ARRIVING)).violations] == ["Ana has no way from Far to G1"]


def test_a_wheelchair_is_not_taken_by_the_stairs():
    airport = two_floors()
    airport = edits.change(airport, {one.id for one in airport.corridors if one.minutes == 1}, closed=True)
    work = Work(day_of(arrival("A", "08:00", "G1", "G2"), ANA, airport=airport, deplaning_minutes=0))
    verdict = check(work, plan_of("A move G1 Door 08:00 08:30 Ana\nA move Door G2 08:30 09:00 Ana"))
    assert verdict.violations[0].sentence == "A has no step-free way from G1 to Door"


def test_an_earlier_verdict_is_reused_only_where_the_legs_are_the_same():
    work = Work(day_of(A, D, ANA, shift("Ben", end="08:14")))
    earlier = check(work, plan_of(ARRIVING.replace("Ana", "Ben") + DEPARTING))
    changed = plan_of(ARRIVING.replace("Ana", "Ben").replace("08:05 08:14", "08:06 08:15") + DEPARTING)
    verdict = check(work, changed, earlier)
    assert [one.rule for one in verdict.violations] == ["left_alone", "within_shift"]
    assert verdict.jobs["D"] is earlier.jobs["D"] and verdict.duties[0] is earlier.duties[0]


def test_a_driver_may_do_the_boarding_at_a_gate_that_nobody_walks_to():
    airport = table({"Door": "entrance", "G1": "gate"}, [("Bus", "Door", "G1", 6)], [("Bus", "vehicle")])
    assert faults("D move Door G1 10:34 10:40 Ana\nD board G1 G1 10:40 11:00 Ana", D, ANA, airport=airport) == []


def test_a_faulty_row_points_at_its_job_and_worker():
    first, *_ = check(Work(day_of(A, ANA)), plan_of(ARRIVING.replace("Ana", "Eve"))).violations
    assert (first.rule, first.jobs, first.worker, first.time) == ("known_worker", ("A",), "Eve", at("08:00"))


def test_a_worker_with_no_base_has_no_walk_to_the_first_trip():
    assert [trip.walk for trip in check(Work(day_of(A, ANA)), plan_of(ARRIVING)).trips[0]] == [0, 0]
