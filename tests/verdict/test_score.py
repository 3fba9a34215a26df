"""Scores, service levels and the figures read from them, on plans worked by hand."""

import pytest

from planner.model.lists import Flight, Passenger
from planner.verdict.check import check
from planner.verdict.figures import achieved_text, figures, headline, ranking
from planner.verdict.hours import DutyMinutes, hours_of
from planner.verdict.score import Outcome, Score
from planner.verdict.service import Threshold
from planner.work.work import Work
from tests.days import arrival, at, day_of, departure, plan_of, shift, task

ANA, BEN = shift("Ana"), shift("Ben")
ARRIVING = "A deplane G1 G1 08:00 08:05 Ana\nA move G1 Belt 08:05 08:14 Ana\n"


def verdict_on(text, *rows, **rules):
    verdict = check(Work(day_of(*rows, **rules)), plan_of(text))
    assert verdict.violations == ()
    return verdict


def departing(job, at_gate, boarded, worker="Ana"):
    return (
        f"{job} move Door Rest 09:00 09:06 {worker}\n"
        f"{job} move Rest G1 10:30 {at_gate} {worker}\n"
        f"{job} board G1 G1 {at_gate} {boarded} {worker}\n"
    )


def test_a_prebooked_passenger_counts_three_and_another_one():
    rows = (
        arrival("Booked", "08:00"),
        arrival("WalkUp", "08:00", notified=at("07:00")),
        arrival("Said", "08:00", notified=at("07:00"), prebooked=True),
        arrival("Gone", "08:00", status="cancelled"),
    )
    totals = verdict_on("", *rows, ANA).totals
    assert (totals.passengers, totals.unserved, totals.score) == (3, 3, Score(7, 0, 0))


def test_scores_compare_by_unserved_then_unmet_then_cost_then_tightness():
    assert Score() < Score(tightness=999) < Score(cost=0.001) < Score(0, 0, 999, 999) < Score(unmet=1)
    assert Score(0, 999, 999, 999) < Score(unserved=1)


@pytest.mark.parametrize(
    ("at_gate", "boarded", "outcome", "cost"),
    [
        ("10:40", "11:00", Outcome(3, False, 0), 1.5),
        ("10:41", "11:00", Outcome(3, True, 0), 1.5 + 30),
        ("10:57", "11:02", Outcome(3, True, 2), 1.5 + 30 + 2 * 17),
    ],
)
def test_waiting_lateness_and_holds_cost_their_prices(at_gate, boarded, outcome, cost):
    rows = departure("D", "08:57", "11:00"), ANA
    verdict = verdict_on(departing("D", at_gate, boarded), *rows, wait_cost_departing=0.5, max_hold=5)
    assert (verdict.outcomes, verdict.score.cost) == ({"D": outcome}, cost)


def test_an_arrival_is_never_late_and_holds_no_flight():
    verdict = verdict_on(ARRIVING, arrival("A", "07:56", deadline=at("08:14")), ANA, wait_cost_arriving=2)
    assert (verdict.outcomes, verdict.score.cost) == ({"A": Outcome(4, False, 0)}, 8)


@pytest.mark.parametrize(("second_flight", "held"), [("QA1", 4), ("QA2", 1 + 4)])
def test_a_flight_is_held_once_for_all_its_passengers(second_flight, held):
    flights = [Flight(number, "departure", at("11:10"), gate="G1") for number in ("QA1", "QA2")]
    passengers = [
        Passenger(job, outbound=flight, ready=at("09:00")) for job, flight in (("D", "QA1"), ("E", second_flight))
    ]
    text = departing("D", "10:56", "11:01") + departing("E", "10:59", "11:04", "Ben")
    totals = verdict_on(text, *flights, *passengers, ANA, BEN, max_hold=5, late_cost=0).totals
    assert (totals.held_minutes, totals.late, totals.score.cost) == (held, 2, held * 17)


def test_a_task_left_undone_costs_its_benefit():
    rows = task("T", "08:00", 10, priority=3), task("U", "09:00", 7), task("V", "09:00", 9, priority=0), ANA
    totals = verdict_on("T task Rest Rest 08:00 08:10 Ana", *rows).totals
    assert (totals.tasks, totals.tasks_done, totals.benefit, totals.score) == (3, 1, 30, Score(cost=7))


@pytest.mark.parametrize(
    ("start", "tightness"), [("08:39", 0), ("08:38", 0), ("08:37", 1), ("08:35", 9), ("08:18", 400)]
)
def test_tightness_is_the_square_of_the_slack_missing_after_the_walk(start, tightness):
    rows = arrival("A", "08:00"), task("T", start, at("09:00") - at(start)), ANA
    assert verdict_on(f"{ARRIVING}T task Rest Rest {start} 09:00 Ana", *rows).score.tightness == tightness


@pytest.mark.parametrize(("ready", "within"), [("07:55", [1, 1, 1]), ("07:54", [0, 1, 1]), ("07:39", [0, 0, 0])])
def test_a_wait_of_exactly_a_threshold_is_within_it(ready, within):
    arriving, *_ = verdict_on(ARRIVING, arrival("A", ready), ANA).service
    assert [threshold.within for threshold in arriving.thresholds] == within


@pytest.mark.parametrize(
    ("within", "passengers", "met", "achieved"),
    [(4, 5, True, 80), (7999, 10_000, False, 79.9), (2, 3, False, 66.6), (0, 0, True, 100)],
)
def test_a_missed_aim_is_never_rounded_up_to_it(within, passengers, met, achieved):
    threshold = Threshold(5, 80, within, passengers)
    assert (threshold.met, threshold.achieved) == (met, achieved)
    assert achieved_text(threshold) == (f"{achieved}%" if passengers else "–")


def test_a_shifts_minutes_add_up():
    text = ARRIVING + "T task Rest Rest 08:30 08:40 Ana\n- break Rest Rest 09:00 09:30 Ana"
    verdict = verdict_on(text, arrival("A", "08:00"), task("T", "08:30", 10), shift("Ana", base="Rest"))
    hours = hours_of(verdict.work.duties[0], verdict.trips[0])
    assert hours == DutyMinutes(jobs=2, shift=480, escorting=14, tasks=10, walking=2 + 4, resting=30)
    assert (hours.busy, hours.idle, hours.load) == (30, 420, 30 / 450)


@pytest.mark.parametrize(
    ("text", "rows", "sentence"),
    [
        ("", (ANA,), "There are no passengers or tasks to plan"),
        ("", (arrival("A", "08:00", status="no-show"), ANA), "None of the passengers is travelling"),
        ("", (arrival("A", "08:00"),), "There are no shifts, so nothing can be planned"),
        ("", (task("T", "08:00", 5), ANA), "0 of 1 task done"),
        (ARRIVING, (arrival("A", "08:00"), ANA), "The passenger is served"),
        (ARRIVING, (arrival("A", "08:00"), arrival("B", "08:00"), ANA), "1 of 2 passengers served"),
    ],
)
def test_the_headline_says_how_much_is_served_or_why_nothing_is(text, rows, sentence):
    assert headline(verdict_on(text, *rows)) == sentence


def test_the_figures_of_a_small_day():
    rows = arrival("A", "07:40"), departure("D", "08:39", "11:00"), task("T", "08:20", 10), ANA, BEN
    text = ARRIVING + "T task Rest Rest 08:20 08:30 Ana\n" + departing("D", "10:41", "11:00", "Ben")
    verdict = verdict_on(text, *rows)
    assert {one.title: one.value for one in (*figures(verdict), *ranking(verdict))} == {
        "Unserved passengers": "0",
        "Average wait for pickup": "20.5 min",
        "Longest wait": "21 min",
        "Waiting over 20 min": "1",
        "Waiting in all": "41 min",
        "Late at the gate": "1",
        "Tasks done": "1 of 1",
        "Worth of the tasks done (benefit)": "10",
        "At risk from a small delay": "0",
        "Penalty points (cost)": "101",
        "Tightness": "324",
        "Most wheelchairs in use": "1 at 08:00",
        "Most in Rest": "1 at 09:06",
    }
