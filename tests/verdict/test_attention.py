"""What a plan's reader is told first, and the passengers behind each figure."""

import pytest

from planner.model.lists import Flight, Passenger
from planner.model.plan import Plan
from planner.model.rules import Rules
from planner.playback.flight_board import flight_board, trouble_first
from planner.reports.briefs import duty_table, flight_table
from planner.verdict.attention import concerns, targets_sentence
from planner.verdict.check import check
from planner.verdict.figures import figures
from planner.verdict.risks import is_at_risk, tight_connections
from planner.work.work import Work
from tests.days import arrival, at, day_of, plan_of, random_day, shift, solved, transfer
from tests.depth import cases

TARGETS = Rules().targets
ROWS = (
    Flight("QA1", "arrival", at("08:00"), gate="G1"),
    Flight("QA2", "arrival", at("09:00"), gate="G2"),
    Flight("QA3", "arrival", at("10:00"), gate="G3"),
    Flight("QA4", "arrival", at("11:00"), gate="G3"),
    Passenger("A", "Ann Lee", inbound="QA1", codes=("WCHS",), seat="12C", notes="Own chair"),
    Passenger("B", "Bo", inbound="QA2"),
    Passenger("C", "Cy", inbound="QA3"),
    shift("Ana"),
    shift("Ben"),
)
PLAN = """
A deplane G1 G1 08:00 08:05 Ana
A move G1 Belt 08:05 08:14 Ana
B deplane G2 G2 09:30 09:35 Ana
B move G2 Belt 09:35 09:47 Ana
"""


@pytest.fixture
def verdict():
    return check(Work(day_of(*ROWS, targets=TARGETS)), plan_of(PLAN))


def test_the_unserved_come_first_and_a_missed_target_names_who_misses_it(verdict):
    unserved, missed = concerns(verdict)
    assert (unserved.title, unserved.jobs) == ("1 passenger unserved", ["C"])
    assert missed.title == "3 targets missed (the worst is arriving, prebooked: 33.3% in 20 min, against 100%)"
    assert missed.jobs == ["C", "B"] and targets_sentence(verdict) == "0 of 3 targets met"
    assert missed.about("B") == "Waits 30 min at G2; Ana comes at 09:30"


@pytest.mark.parametrize("seed", range(cases(12, 60)))
def test_every_count_opens_to_that_many_passengers_and_each_has_its_sentence(seed):
    verdict = solved(random_day(seed), iterations=50)
    for topic in figures(verdict):
        assert not topic.value.isdigit() or int(topic.value) == len(topic.jobs)
    assert all(topic.about(job) for topic in concerns(verdict) for job in topic.jobs)
    for duty in verdict.work.duties:
        entries = [row[2].splitlines()[0] for row in duty_table(verdict, duty).rows if row[2] != "Break"]
        assert set(entries) == {verdict.work.label(leg.job) for leg in verdict.duties[duty.index].legs if leg.job}


def test_a_connection_s_spare_minutes_are_the_most_that_its_flight_can_be_late():
    def day(late):
        return day_of(transfer("T", f"08:{late:02}", "08:25"), shift("Ana"))

    spare = tight_connections(solved(day(0)))["T"]
    assert not solved(day(spare)).undone and solved(day(spare + 1)).undone


@pytest.mark.parametrize(("ready", "is_marked"), [("08:20", False), ("08:05", True)])
def test_no_time_between_jobs_is_a_risk_only_if_the_next_passenger_cannot_afford_a_delay(ready, is_marked):
    text = "\n".join([*PLAN.splitlines()[:3], "B deplane G1 G1 08:20 08:25 Ana", "B move G1 Belt 08:25 08:34 Ana"])
    day = day_of(arrival("A", "08:00"), arrival("B", ready), shift("Ana"), targets=TARGETS)
    verdict = check(Work(day), plan_of(text))
    assert verdict.valid and any(is_at_risk(verdict, trip) for trip in verdict.trips[0]) == is_marked


def test_the_board_has_the_flights_with_requests_and_trouble_first(verdict):
    lines = trouble_first(flight_board(verdict), at("07:00"), None)
    assert [(one.flight.flight, one.gate, one.escorts, one.state(at("07:00"))) for one in lines] == [
        ("QA3", "G3", (), "1 unserved"),
        ("QA2", "G2", ("Ana",), "1 long wait"),
        ("QA1", "G1", ("Ana",), "Covered"),
    ]
    assert [lines[2].codes, lines[2].state(at("08:02")), lines[2].state(at("09:00"))] == ["1 WCHS", "Under way", "Done"]
    assert not any(one.troubles for one in flight_board(check(verdict.work, Plan()), planned=False))


def test_a_duty_sheet_has_one_entry_for_a_job_with_all_that_its_escort_needs(verdict):
    first, second = duty_table(verdict, verdict.work.duties[0]).rows
    assert first[1:] == (
        "08:00\nto 08:14",
        "Ann Lee (A)\nWCHS · seat 12C\nOwn chair",
        "QA1 lands 08:00, gate G1",
        "Meet on the aircraft at G1\nTake to Belt, arriving 08:14",
    )
    assert second[0] == "09:22\n8 min walk"


def test_a_flight_sheet_says_who_meets_each_passenger_or_that_nobody_does(verdict):
    met, _, missed = (flight_table(verdict, line).rows[0] for line in flight_board(verdict))
    assert met[1:3] == ("Ana, 08:00", "Belt, 08:14") and missed[3].startswith("✗ Unserved")
