"""Every method, hand edits, re-plans and runs where passengers board together, and targets have costs."""

from collections import Counter

import pytest
from msgspec.structs import replace

from planner.dispatch import events
from planner.dispatch.editing.grabs import Grab, grab_at
from planner.dispatch.editing.moves import Mover
from planner.model.lists import Flight, Passenger
from planner.model.rules import Rules, Target
from planner.playback.timeline import Timeline
from planner.reports.report_tables import unserved_tables
from planner.simulation.disturbances import CALM
from planner.simulation.run import initial_plan, simulate
from planner.solvers.methods import UnsuitableMethod, choose
from planner.studies.runners import Runner
from planner.studies.setting import Setting
from planner.studies.staffing.patterns import Patterns
from planner.studies.staffing.roster import propose
from planner.verdict.alone import ever_alone_too_long, overlong_stays
from planner.verdict.check import check
from planner.verdict.figures import figures
from planner.verdict.remedies import remedies
from planner.work.work import Work
from tests.days import (
    CAMPUS,
    ONE_AT_A_TIME,
    arrival,
    at,
    day_of,
    departure,
    plan_of,
    shared_day,
    shift,
    solved,
    task,
    thesis,
    transfer,
)
from tests.dispatch.desk import answered
from tests.simulation.scripted import scripted_run, update

FLIGHT = Flight("QD1", "departure", at("12:00"), gate="G1")


def heavy(passengers=12, escorts=4, **rules):
    rows = [Passenger(f"P{n}", outbound="QD1", ready=at("09:00") + 4 * n) for n in range(passengers)]
    day = day_of(FLIGHT, *rows, *(shift(f"W{n}", end="16:00") for n in range(escorts)))
    return replace(day, rules=replace(Rules(), **rules))


@pytest.mark.parametrize("method", ["search", "insertion", "nearest"])
def test_a_heavy_flight_is_served_whole(method):
    assert solved(heavy(), method).undone == {}
    assert len(solved(replace(heavy(), rules=Rules(**ONE_AT_A_TIME)), method).undone) == 8


@pytest.mark.parametrize("method", ["search", "insertion", "nearest"])
def test_the_shared_heavy_flight_is_served_whole(method):
    verdict = solved(replace(shared_day("heavy-flight"), rules=Rules()), method)
    assert verdict.undone == {} and verdict.totals.late == 0


@pytest.mark.parametrize(("method", "missed"), [("search", 0), ("nearest", 2)])
def test_a_calm_run_of_a_heavy_flight_is_valid_and_a_disturbed_one_boards_nearly_all(method, missed):
    work = Work(heavy(escorts=5))
    for settings, most_missed in ((CALM, 0), (thesis(), missed)):
        run = simulate(work, method, settings, 1, initial_plan(work, method, settings))
        verdict = check(Work(run.day), run.plan)
        assert verdict.totals.unserved <= most_missed and (verdict.valid or settings is not CALM)


@pytest.mark.parametrize("now", ["11:00", "11:20", "11:28", "11:40"])
@pytest.mark.parametrize(
    ("event", "how"), [(events.delay_flight, 10), (events.delay_flight, 120), (events.change_gate, "G2")]
)
def test_news_of_a_heavy_flight_drops_nobody_who_sits_at_the_gate(now, event, how):
    planned = solved(heavy(escorts=6))
    plan = replace(planned.plan, past=at(now))
    verdict = answered(planned.work, plan, event(planned.work, plan, FLIGHT, how))
    assert verdict.violations == ()
    # Twelve chairs cannot all be moved to another gate in the last minutes.
    assert verdict.undone == {} or (how == "G2" and now > "11:20")


def test_by_hand_a_boarding_moves_alone_and_a_passenger_from_the_tray_joins_one():
    verdict = solved(heavy(5, 3))
    board = next(leg for leg in verdict.jobs["P0"].legs if leg.kind == "board")
    for offer in Mover(verdict, grab_at(verdict, board, alone=True)).takers():
        assert check(verdict.work, offer.plan).valid
    left_out = check(verdict.work, Mover(verdict, grab_at(verdict, board)).to_tray().plan)
    best = check(verdict.work, Mover(left_out, Grab("P0")).takers()[0].plan)
    assert best.valid and best.undone == {}


def test_with_every_escort_boarding_a_passenger_from_the_tray_takes_the_last_seat():
    verdict = solved(heavy(6, 2))
    left_out = check(verdict.work, Mover(verdict, grab_at(verdict, verdict.jobs["P3"].legs[0])).to_tray().plan)
    best = check(verdict.work, Mover(left_out, Grab("P3")).takers()[0].plan)
    assert best.valid and best.undone == {}


def test_playback_shows_those_who_sit_at_the_gate():
    verdict = solved(heavy(6, 2))
    waiting = Timeline(verdict).waiting(at("11:29"))
    assert {(wait.place, wait.for_pickup) for wait in waiting} == {("G1", False)} and len(waiting) >= 4


def test_a_plan_aims_at_a_target_that_has_a_cost():
    rows = arrival("A", "09:00"), arrival("B", "09:02", prebooked=False), shift("Ana")
    targets = (Target("arriving_not_prebooked", 5, cost=100),)
    waits = [solved(day_of(*rows, targets=one)).outcomes["B"].wait for one in ((), targets)]
    assert waits[0] > 5 >= waits[1]


def test_a_method_that_cannot_keep_a_rule_says_so_and_auto_picks_another():
    stay = day_of(transfer("T", "09:00", "11:00"), shift("Ana"), care="stay")
    child = day_of(departure("K", "09:00", "11:00", codes=("UMNR",)), shift("Ana"), care="drop")
    for day, method, words in ((stay, "flow", "targets have costs"), (child, "dispatch", "never to be left alone")):
        with pytest.raises(UnsuitableMethod, match=f"{words}. Use search"):
            choose(method, Work(day))
        assert solved(day, "auto").undone == {}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("job", "rules", "method"),
    [
        (lambda name, hour: arrival(name, f"{hour}:00"), {}, "search"),
        (lambda name, hour: transfer(name, f"{hour}:00", f"{hour}:30"), {"care": "stay", "targets": ()}, "flow"),
        (lambda name, hour: task(name, f"{hour}:00", 20), {}, "exact"),
    ],
)
def test_among_equally_good_plans_the_work_is_shared_evenly(job, rules, method, seed):
    rows = [job(f"J{hour}", hour) for hour in range(7, 19)] + [shift(name, end="20:00") for name in "ABCD"]
    verdict = solved(day_of(*rows, **rules), method, seed=seed)
    assert list(Counter(legs.legs[0].worker for legs in verdict.jobs.values()).values()) == [3] * 4


@pytest.mark.parametrize("time", ["08:00", "10:58", "11:20"])
def test_in_a_run_a_delay_leaves_nobody_at_the_gate_too_long(time):
    plan = "P0 move Door Rest 09:00 09:06 W0 \n P0 move Rest G1 10:57 11:00 W0 \n P0 board G1 G1 11:30 11:50 W0"
    run = scripted_run(heavy(1, 1), plan, update(time, FLIGHT, "P0", 8))
    assert run.plan.legs[-1].end == at("11:58") and ever_alone_too_long(Work(run.day), run.legs) == set()


def test_sharing_the_work_hands_nobody_over_for_its_own_sake():
    rows = [arrival(f"P{n}", "09:00") for n in range(3)] + [shift(f"W{n}") for n in range(6)]
    assert all(len({leg.worker for leg in job.legs}) == 1 for job in solved(day_of(*rows)).jobs.values())


def test_a_proposed_roster_has_an_ambulift_where_one_is_needed():
    flight = Flight("QA9", "arrival", at("09:00"), gate="N2", stand="R9")
    staff = shift("Ana", area="North"), shift("Bus", area="Apron")
    day = day_of(flight, Passenger("P", codes=("WCHS",), inbound="QA9"), *staff, airport=CAMPUS)
    *_, finding = propose(replace(day, rules=Rules()), "adequate", Patterns((4,), 60), Setting(runs=1), Runner(1))
    assert [one.skills for one in finding.roster if one.area == "Apron"] == [(("lift", 1),)]


def with_a_child(day):
    child = Passenger("K", codes=("UMNR",), outbound="QD1", ready=at("10:30"))
    return replace(day, passengers=(*day.passengers, child))


@pytest.mark.parametrize("minutes", [10, 30, 120])
def test_after_a_delay_nobody_sits_too_long_or_goes_to_the_lounge_only_to_return(minutes):
    planned = solved(with_a_child(heavy(12, 6)))
    plan = replace(planned.plan, past=at("11:20"))
    verdict = answered(planned.work, plan, events.delay_flight(planned.work, plan, FLIGHT, minutes))
    assert verdict.valid and verdict.undone == {} and overlong_stays(verdict) == {}
    goes_back = any((leg.origin, leg.destination) == ("G1", "Rest") for leg in verdict.plan.legs)
    assert goes_back == (minutes == 120)


def test_a_stay_that_nobody_can_end_in_time_is_counted():
    plan = plan_of("P0 move Door G1 10:50 10:59 W0\nP0 board G1 G1 11:30 11:50 W0", past=at("11:10"))
    verdict = check(Work(heavy(1, 1)), plan)
    assert verdict.valid and overlong_stays(verdict)["P0"].minutes == 31
    assert ("Alone for too long", "1", ["P0"]) in [one[:3] for one in figures(verdict)]


def test_after_a_cancellation_a_child_is_fetched_first_and_playback_keeps_the_morning():
    planned = solved(with_a_child(heavy(6, 3)))
    plan = replace(planned.plan, past=at("11:20"))
    verdict = answered(planned.work, plan, events.cancel_flight(planned.work, plan, FLIGHT))
    assert verdict.valid and "K" not in overlong_stays(verdict)
    assert len(Timeline(verdict).waiting(at("10:00"))) == 6
    assert [(table.title, len(table.rows)) for table in unserved_tables(verdict)] == [
        ("Unserved", 0),
        ("Not travelling", 7),
    ]


@pytest.mark.parametrize("seed", range(6))
def test_in_a_run_a_child_on_a_heavy_flight_costs_nobody_their_boarding(seed):
    work, settings = Work(with_a_child(heavy(12, 5))), thesis()
    run = simulate(work, "search", settings, seed, initial_plan(work, "search", settings))
    verdict = check(Work(run.day), run.plan)
    assert verdict.undone == {} and not any(one.rule == "left_alone" and "K" in one.jobs for one in verdict.violations)


def test_when_every_escort_boards_as_many_as_allowed_the_offer_is_to_allow_more():
    (remedy,) = remedies(solved(with_a_child(heavy(7, 2))))
    assert remedy.words == "Let an escort board 4 at once"
    assert solved(replace(with_a_child(heavy(7, 2)), rules=remedy.rules)).undone == {}


def test_when_the_apron_bus_is_full_the_reason_says_so_and_blames_no_escort():
    flight = Flight("QD9", "departure", at("12:00"), gate="N2", stand="R9")
    rows = [Passenger(f"P{n}", outbound="QD9") for n in range(4)]
    staff = shift("Ana", area="North"), shift("Bus", area="Apron", capacity=4.5)
    verdict = solved(replace(day_of(flight, *rows, *staff, airport=CAMPUS), rules=Rules()))
    (reason,) = verdict.undone.values()
    assert reason.sentence.startswith("Bus is full for the ride to R9 at 11:43") and remedies(verdict) == []
