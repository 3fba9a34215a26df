"""One broken plan for each rule, and the sentence that a planner reads."""

import pytest

from planner.importers.plan_file import read_plan
from planner.verdict.check import check
from planner.verdict.duty_rules import DUTY_RULES
from planner.verdict.job_rules import JOURNEY_RULES
from planner.verdict.row_rules import ROW_RULES
from planner.work.work import Work
from tests.days import CAMPUS, arrival, at, day_of, departure, plan_of, shared, shared_day, shift, solved, table, task

A = "A deplane G1 G1 08:00 08:05 Ana\nA move G1 Belt 08:05 08:14 Ana\n"
D_IN = "D move Door Rest 09:00 09:06 Ana\n"
D_OUT = "D move Rest G1 10:37 10:40 Ana\nD board G1 G1 10:40 11:00 Ana\n"
ROWS = (
    arrival("A", "08:00"),
    arrival("A2", "08:00"),
    arrival("Lift", "08:00", codes=("WCHC",), needs=(("spanish", 3),)),
    arrival("Via", "08:00", via=("G2",)),
    departure("D", "09:00", "11:00"),
    task("T", "08:10", 10),
    shift("Ana", base="Rest"),
    shift("Ben", base="G3"),
)
BREAK = (shift("Cy", break_minutes=30),)
CASES = [
    ("known_job", A.replace("A ", "X "), {}, "“X” is not a passenger or a task"),
    ("known_worker", A.replace("Ana", "Eve"), {}, "“Eve” has no shift"),
    ("known_place", A.replace("Belt", "Moon"), {}, "“Moon” is not a place"),
    ("runs_forward", "T task Rest Rest 08:20 08:10 Ana", {}, "ends before it starts"),
    ("stays_in_place", "T task Rest G1 08:10 08:20 Ana", {}, "starts at Rest and ends at G1"),
    ("whole_journey", D_IN, {}, "D ends at Rest, not at G1"),
    ("leg_kinds", A + "A board Belt Belt 08:14 08:20 Ana", {}, "has a boarding at Belt"),
    ("legs_join", A.replace("move G1", "move G2"), {}, "left at G1 but taken on from G2"),
    ("via_places", A.replace("A ", "Via "), {}, "does not pass through G2"),
    ("pickup_before_ready", A.replace("08:00", "07:52"), {}, "picked up 8 minutes before ready"),
    ("longest_wait", D_IN.replace("09:0", "09:2") + D_OUT, {"max_wait_departing": 15}, "waits 20 min"),
    ("left_alone", A.replace("Belt 08:05 08:14", "Belt 08:07 08:16"), {}, "left alone at G1 for 2 min"),
    ("left_alone", D_IN + D_OUT, {"care": "stay"}, "left alone at Rest"),
    ("kept_waiting", D_IN + "D wait Rest Rest 09:06 10:37 Ana\n" + D_OUT, {}, "kept waiting on the way, at Rest"),
    ("travel_time", A.replace("08:14", "08:13"), {}, "given 8 min from G1 to Belt, which takes 9"),
    ("deplaning", "A move G1 Belt 08:00 08:09 Ana", {}, "given 0 min to get off the aircraft, not 5"),
    ("deadline", D_IN + D_OUT.replace("11:00", "11:04"), {"max_hold": 3}, "1 minute too late"),
    ("attended_to_the_end", D_IN + D_OUT.replace("11:00", "10:58"), {}, "left 2 minutes before the gate closes"),
    ("boarding", D_IN + "D move Rest G1 10:54 10:57 Ana\nD board G1 G1 10:57 11:00 Ana", {}, "has 3 min to board"),
    ("boarding", D_IN + D_OUT.replace("board", "wait"), {}, "given 0 min of boarding, not 20"),
    ("escort_stays", A.replace("08:14 Ana", "08:14 Ben"), {"care": "stay"}, "changes escort"),
    ("task_as_listed", "T task Rest Rest 08:11 08:21 Ana", {}, "must be done at Rest, 08:10–08:20"),
    ("full_crew", A.replace("A ", "Lift "), {}, "has 1 of 2 workers at G1"),
    ("skills", A.replace("A ", "Lift "), {}, "needs spanish at level 3, which Ana does not have"),
    ("within_shift", "- break Rest Rest 13:50 14:20 Ana", {}, "works 06:00–14:00"),
    ("one_trip_at_a_time", A + "T task Rest Rest 08:10 08:20 Ana", {}, "Ana has A and T at once"),
    ("time_to_walk", "- break G3 G3 07:30 07:58 Ana\n" + A, {}, "Ana reaches G1 at 08:06, 6 min late for A"),
    ("capacity", A + A.replace("A ", "A2 "), {}, "has room for 2, not the 3 of A and A2"),
    ("one_passenger_each", A + A.replace("A ", "A2 "), {"care": "stay"}, "each is to have their own escort"),
    ("takes_break", A, {"more": BREAK}, "Cy has no 30 min break"),
    ("break_as_agreed", "- break G1 G1 07:00 07:30 Cy", {"more": BREAK}, "outside 08:00–12:00"),
    ("break_as_agreed", "- break G1 G1 09:00 09:29 Cy", {"more": BREAK}, "Cy has a break of 29 min, not 30"),
    ("stays_in_place", "- break Rest G1 09:00 09:30 Ana", {}, "The break of Ana at 09:00 starts at Rest"),
    ("kept_waiting", D_IN + "D wait Rest Rest 09:06 09:30 Ana", {}, "kept waiting on the way, at Rest"),
    ("left_alone", A.replace("Belt 08:05 08:14", "Belt 08:07 08:16"), {"care": "drop"}, "left alone at G1"),
]


def verdict_on(text, more=(), **rules):
    return check(Work(day_of(*ROWS, *more, **rules)), plan_of(text))


@pytest.mark.parametrize(("rule", "text", "changes", "words"), CASES, ids=[case[0] for case in CASES])
def test_each_rule_names_what_is_wrong(rule, text, changes, words):
    assert any(one.rule == rule and words in one.sentence for one in verdict_on(text, **changes).violations)


def test_every_rule_has_a_case():
    covered = {case[0] for case in CASES} | {"own_area", "change_of_area", "lift_at_stand"}
    assert {rule.__name__ for rule in (*ROW_RULES, *JOURNEY_RULES, *DUTY_RULES)} <= covered


def test_workers_keep_to_their_area_and_hand_over_at_stops():
    kinds = {"G1": "gate", "Hall": "base", "Belt": "exit"}
    airport = table(kinds, [("A", "G1", "Hall", 2), ("A", "G1", "Belt", 8), ("B", "Hall", "Belt", 2)])
    work = Work(
        day_of(
            arrival("P", "08:00"), shift("Ana", area="A"), shift("Ben", area="B"), airport=airport, deplaning_minutes=0
        )
    )
    plans = "P move G1 Belt 08:00 08:12 Ben", "P move G1 Hall 08:00 08:03 Ana\nP move Hall Belt 08:03 08:06 Ben"
    assert [[one.rule for one in check(work, plan_of(text)).violations] for text in plans] == [
        ["own_area"],
        ["change_of_area"],
    ]


def test_only_one_lounge_of_an_area_may_be_rested_in():
    work = Work(day_of(departure("P", "08:00", "10:00", "S1", "S2"), shift("Ana", area="South"), airport=CAMPUS))
    text = (
        "P move S1 RestS 08:00 08:03 Ana\n"
        "P move RestS RestS2 08:30 08:36 Ana\n"
        "P move RestS2 S2 09:37 09:40 Ana\n"
        "P board S2 S2 09:40 10:00 Ana"
    )
    assert [one.rule for one in check(work, plan_of(text)).violations] == ["left_alone"]


def test_the_score_of_a_plan_worked_by_hand():
    late = "D move Door Rest 09:04 09:10 Ana\nD move Rest G1 10:47 10:50 Ana\nD board G1 G1 10:50 11:00 Ana\n"
    verdict = verdict_on(A + "- break Belt Belt 08:14 08:44 Ana\n" + late)
    assert verdict.valid
    # Three prebooked passengers are left; 4 min of waiting, one late, a task of 10; 50 − 30 − 8 = 12 min of slack.
    assert (verdict.score.unserved, verdict.score.cost, verdict.score.tightness) == (9, 4 + 30 + 10, (20 - 12) ** 2)


def test_an_unserved_passenger_misses_every_threshold():
    arriving, departing, *_ = verdict_on(A + D_IN + D_OUT).service
    assert [(one.within, one.met) for one in arriving.thresholds] == [(1, False)] * 3
    assert all(one.met for one in departing.thresholds)


def test_three_unserved_jobs_get_three_reasons():
    rows = arrival("Skill", "09:00", needs=(("hoist", 1),)), arrival("Night", "20:00"), arrival("First", "08:00")
    verdict = solved(day_of(*rows, arrival("Second", "08:00", notified=at("07:00")), shift("Ana"), max_wait_arriving=5))
    assert {job: why.cause for job, why in verdict.undone.items()} == {
        "Skill": "skill",
        "Night": "no_shift",
        "Second": "busy",
    }
    assert "hoist" in verdict.undone["Skill"].sentence and "Ana is busy" in verdict.undone["Second"].sentence


@pytest.mark.parametrize(
    ("day", "plan", "tightness", "faults"),
    [
        ("tiny", "tiny-example", 288, []),
        ("reinhardt-01", "reinhardt-01-published", 19, []),
        ("reinhardt-03", "reinhardt-03-published", 3779, []),
        ("reinhardt-05", "reinhardt-05-published", 915, ["PRM480 is picked up 8 minutes before ready"]),
    ],
)
def test_the_published_plans_get_their_known_verdicts(day, plan, tightness, faults):
    listed = shared_day(day)
    verdict = check(Work(listed), read_plan(shared("benchmarks", f"{plan}-plan.csv"), listed)[0])
    assert ([one.sentence for one in verdict.violations], verdict.score.tightness, verdict.score.cost) == (
        faults,
        tightness,
        0,
    )
    assert day != "reinhardt-01" or verdict.totals.wait_minutes == 6178
