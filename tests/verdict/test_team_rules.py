"""Boarding together, sitting at the gate, targets, lifts and children, on plans worked by hand."""

import pytest
from msgspec.structs import replace

from planner.importers.plan_file import read_plan
from planner.model.lists import Flight, Passenger
from planner.model.rules import Rules, Target
from planner.reports.summary import summary
from planner.verdict.check import check
from planner.verdict.figures import figures
from planner.verdict.remedies import remedies
from planner.work.work import Work
from tests.days import CAMPUS, ONE_AT_A_TIME, arrival, at, day_of, departure, plan_of, shared, shared_day, shift, solved

UNSAFE = {code: replace(asks, never_alone=False, lift=False) for code, asks in Rules().codes.items()}
STAFF = shift("Ana"), shift("Ben")
A, B, C = (departure(job, "09:00", "11:00", origin="Rest") for job in "ABC")
TOGETHER = """
A move Rest G1 10:10 10:13 Ana
B move Rest G1 10:20 10:23 Ana
C move Rest G1 10:30 10:33 Ana
A board G1 G1 10:40 11:00 Ana
B board G1 G1 10:40 11:00 Ana
C board G1 G1 10:40 11:00 Ana
"""


def verdict_on(text, *rows, **rules):
    return check(Work(day_of(*rows, **rules)), plan_of(text))


def faults(text, *rows, **rules):
    return [(one.rule, one.minutes) for one in verdict_on(text, *rows, **rules).violations]


@pytest.mark.parametrize(
    ("rules", "found"),
    [
        ({"boards_at_once": 3, "gate_wait_minutes": 27}, []),
        ({"boards_at_once": 2, "gate_wait_minutes": 27}, [("capacity", 0)]),
        ({"boards_at_once": 3, "gate_wait_minutes": 26}, [("left_alone", 1)]),
        ({"gate_wait_minutes": 0}, [("left_alone", 27), ("left_alone", 17), ("left_alone", 7)]),
        ({"boards_at_once": 1}, [("capacity", 0)]),
    ],
)
def test_an_escort_boards_so_many_who_have_sat_at_the_gate_for_so_long(rules, found):
    assert faults(TOGETHER, A, B, C, *STAFF, **rules) == found


def test_only_passengers_of_one_flight_board_together_and_only_under_lounge_care_is_anyone_left():
    rules = {"boards_at_once": 3, "gate_wait_minutes": 30}
    other = Flight("QD9", "departure", at("11:10"), gate="G1")
    assert faults(TOGETHER, A, B, replace(C, outbound="QD9"), other, *STAFF, **rules) == [("capacity", 0)]
    assert {rule for rule, _ in faults(TOGETHER, A, B, C, *STAFF, care="stay", **rules)} == {
        "left_alone",
        "one_passenger_each",
    }


def test_wheelchairs_that_board_together_still_cannot_be_pushed_together():
    text = TOGETHER.replace("10:20 10:23", "10:10 10:13")
    assert faults(text, A, B, C, *STAFF, boards_at_once=3, gate_wait_minutes=30) == [("capacity", 0)]


def test_a_passenger_sits_alone_at_the_gate_only_once():
    text = "A move Rest G1 09:40 09:43 Ana\nA wait G1 G1 10:00 10:20 Ana\nA board G1 G1 10:40 11:00 Ana"
    assert faults(text, A, *STAFF, gate_wait_minutes=30) == [("left_alone", 20)]
    assert faults(text.replace("10:00 10:20", "09:43 10:20"), A, *STAFF, gate_wait_minutes=30) == []


@pytest.mark.parametrize(
    ("rules", "valid"),
    [
        ({"boards_at_once": 3, "gate_wait_minutes": 30}, True),
        ({"gate_wait_minutes": 0}, False),
        ({"boards_at_once": 1}, False),
    ],
)
def test_the_heavy_flights_example_plan_needs_both_rules(rules, valid):
    day = replace(shared_day("heavy-flight"), rules=Rules(**rules))
    verdict = check(Work(day), read_plan(shared("benchmarks", "heavy-flight-example-plan.csv"), day)[0])
    assert verdict.valid is valid and (verdict.score.unserved, verdict.score.cost) == (0, 0)


def test_a_child_has_an_escort_even_in_a_lounge_and_is_not_dropped_at_the_gate():
    child = departure("K", "09:00", "11:00", codes=("UMNR",))
    text = "K move Door Rest 09:00 09:06 Ana\nK move Rest G1 10:37 10:40 Ana\nK board G1 G1 10:40 11:00 Ana"
    assert faults(text, child, *STAFF, codes=UNSAFE) == [] and faults(text, child, *STAFF) == [("left_alone", 91)]
    assert faults(text + "\nK wait Rest Rest 09:06 10:37 Ben", child, *STAFF) == []
    assert faults("K move Door G1 09:00 09:09 Ana", child, *STAFF, care="drop")[0][0] == "attended_to_the_end"


REMOTE = (
    Flight("QA1", "arrival", at("09:00"), gate="N2", stand="R9"),
    Passenger("P", codes=("WCHC",), inbound="QA1"),
    shift("Ana", area="North"),
    shift("Bus", area="Apron"),
)


def test_at_a_remote_stand_only_a_vehicle_with_a_lift_takes_someone_who_cannot_manage_stairs():
    text = "P deplane R9 R9 09:00 09:05 Bus\nP move R9 N2 09:05 09:12 Bus\nP move N2 Belt 09:12 09:24 Ana"
    lift = shift("Lift", area="Apron", skills=(("lift", 1),))
    assert faults(text, *REMOTE, airport=CAMPUS, codes=UNSAFE) == []
    assert faults(text, *REMOTE, airport=CAMPUS) == [("lift_at_stand", 0)]
    assert faults(text.replace("Bus", "Lift"), *REMOTE, lift, airport=CAMPUS) == []


ARRIVING = "A deplane G1 G1 09:12 09:17 Ana\nA move G1 Belt 09:17 09:26 Ana"


@pytest.mark.parametrize(("ready", "cost"), [("09:07", 5), ("09:06", 6 + 5), ("09:01", 11 + 15), ("08:51", 21 + 115)])
def test_each_target_that_a_wait_passes_adds_its_cost(ready, cost):
    assert verdict_on(ARRIVING, arrival("A", ready), *STAFF).score.cost == cost


def test_targets_have_any_steps():
    late = replace(arrival("A", "08:42"), notified=at("08:00"))
    own = verdict_on(ARRIVING, late, *STAFF, targets=(Target("arriving_not_prebooked", 29, 95, 7),))
    assert [len(level.thresholds) for level in own.service] == [0, 0, 1, 0] and own.score.cost == 37


@pytest.mark.parametrize(("hours", "more", "group"), [(36, {}, 0), (35, {}, 2), (3, {"prebooked_hours": 3}, 0)])
def test_a_request_made_long_enough_ahead_is_prebooked(hours, more, group):
    rows = (
        Flight("QA1", "arrival", at("09:00"), gate="G1"),
        Passenger("A", inbound="QA1", notified=at("09:00") - 60 * hours),
    )
    assert verdict_on(ARRIVING, *rows, *STAFF, **more).service[group].passengers == 1
    assert check(Work(day_of(*rows, **more)), plan_of("- break G1 G1 09:00 09:10 Ana")).score.unserved == (
        1 if group else 3
    )


def test_the_most_wheelchairs_and_the_most_in_each_lounge_come_with_their_times():
    rows = [
        departure(job, "09:00", "11:00", codes=(code,)) for job, code in (("A", "WCHR"), ("B", "DEAF"), ("C", "WCHS"))
    ]
    pickups = "A move Door Rest 09:00 09:06 Ana\nB move Door Rest 09:04 09:10 Ben\nC move Door Rest 10:15 10:21 Ben"
    verdict = verdict_on(pickups + TOGETHER, *rows, *STAFF, boards_at_once=3, gate_wait_minutes=30)
    assert [one[:2] for one in figures(verdict)[-2:]] == [
        ("Most wheelchairs in use", "2 at 10:15"),
        ("Most in Rest", "2 at 09:10"),
    ]
    assert summary(verdict)["lounges"] == {"Rest": {"most": 2, "time": "2026-05-18 09:10"}}


@pytest.mark.parametrize(
    ("day", "rule", "words"),
    [
        (day_of(A, B, C, shift("Ana"), **ONE_AT_A_TIME), "boards_at_once", "only one passenger at once"),
        (day_of(*REMOTE, airport=CAMPUS), "lift", "Needs a vehicle with the skill “lift”"),
        (
            day_of(arrival("A", "09:00"), arrival("B", "09:00"), shift("Ana"), max_wait_arriving=5),
            "max_wait_arriving",
            "only 5 min",
        ),
        (day_of(departure("A", "10:48", "11:00"), shift("Ana")), "min_boarding_minutes", "shortest boarding set to 5"),
        (
            day_of(
                departure("K", "09:00", "11:00", codes=("UMNR",)),
                shift("Ana", end="09:30"),
                shift("Ben", "10:30", base="Rest"),
                min_boarding_minutes=20,
            ),
            "never_alone",
            "keep an escort with them",
        ),
    ],
)
def test_a_rule_that_leaves_someone_unserved_is_named_and_changing_it_serves_more(day, rule, words):
    verdict = solved(day)
    assert verdict.undone and all(why.rule == rule and words in why.sentence for why in verdict.undone.values())
    (remedy,) = remedies(verdict)
    assert remedy.passengers == len(verdict.undone) > len(solved(replace(day, rules=remedy.rules)).undone)
