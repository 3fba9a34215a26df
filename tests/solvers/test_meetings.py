"""Whoever lands is met, by every method; and no child is alone."""

import dataclasses
from itertools import pairwise

import pytest
from msgspec.structs import replace

from planner.dispatch.editing.grabs import Grab, grab_at
from planner.dispatch.editing.moves import Mover
from planner.model.lists import Flight, Passenger
from planner.model.plan import Plan, in_order
from planner.playback.flight_board import flight_board, trouble_first
from planner.playback.timeline import Timeline
from planner.reports.briefs import duty_table, flight_table
from planner.reports.report_tables import plan_tables
from planner.reports.summary import summary
from planner.simulation.disturbances import CALM, Update, draw_scenario
from planner.solvers.methods import fitting
from planner.studies.measures import measure
from planner.verdict.attention import concerns
from planner.verdict.check import check
from planner.verdict.rebooking import to_rebook
from planner.work.work import Work
from tests.days import at, connecting_day, day_of, departure, plan_of, shift, solved, table, task, thesis
from tests.depth import cases
from tests.simulation.test_runs import run_of

LANDS = Flight("QA1", "arrival", at("09:00"), gate="G1")
LEAVES = Flight("QD1", "departure", at("12:00"), gate="G2")
CANCELLED, TOO_SOON = replace(LEAVES, status="cancelled"), replace(LEAVES, scheduled=at("09:15"))
P = Passenger("P", "Pat", ("WCHR",), "QA1", "QD1")
CHILD = replace(P, codes=("UMNR",))
MET = "P deplane G1 G1 09:00 09:05 Ana\nP move G1 Rest 09:05 09:08 Ana"
# Each method, and rules that it can keep.
METHODS = {
    "search": {},
    "insertion": {},
    "nearest": {},
    "dispatch": {"care": "drop"},
    "flow": {"care": "stay", "targets": ()},
}
every_method = pytest.mark.parametrize("method", METHODS)


def planned(method, *rows, **rules):
    return solved(day_of(*rows, **METHODS[method] | rules), method)


@every_method
@pytest.mark.parametrize(("onward", "unserved"), [(CANCELLED, 0), (TOO_SOON, 1), (replace(LEAVES, gate=""), 1)])
def test_whoever_lands_is_taken_to_the_lounge_and_is_unserved_only_if_the_flight_goes(method, onward, unserved):
    verdict = planned(method, LANDS, onward, P, shift("Ana"))
    figures = summary(verdict)
    assert verdict.plan == plan_of(MET)
    assert [figures[key] for key in ("passengers", "unserved", "met", "not_travelling")] == [1, unserved, unserved, 0]
    assert [one["met"] for one in figures["undone"]] == [True] * unserved
    assert [one["place"] for one in figures["to_rebook"]] == ["Rest"] * bool(onward.gate)
    assert [wait.place for wait in Timeline(verdict).waiting(at("13:00"))] == ["Rest"]


@pytest.mark.parametrize("method", ["search", "insertion", "nearest", "flow"])
def test_someone_whom_the_staff_are_too_busy_to_connect_is_still_met(method):
    other = departure("D", "11:00", "11:50", destination="G3")
    verdict = planned(method, LANDS, LEAVES, replace(P, prebooked=False), other, shift("Ana"))
    assert verdict.totals.unserved == 1 and "P" in verdict.pickups
    if method in ("search", "insertion", "flow"):
        assert verdict.jobs["P"].legs[-1].destination == "Rest" and "Met, and at Rest" in verdict.undone["P"].sentence


def test_with_no_lounge_they_are_taken_to_an_exit():
    airport = table({"Belt": "exit", "G1": "gate", "G2": "gate"}, [("Belt", "G1", 4), ("G1", "G2", 2)])
    assert solved(day_of(LANDS, CANCELLED, P, shift("Ana"), airport=airport)).plan.legs[-1].destination == "Belt"


@pytest.mark.parametrize("onward", [CANCELLED, TOO_SOON])
def test_their_real_wait_counts_in_the_arrival_targets_and_the_cost(onward):
    verdict = solved(day_of(LANDS, onward, P, shift("Ana", "09:07")))
    assert [one.within for one in verdict.service[0].thresholds] == [0, 1, 1]
    assert (verdict.totals.wait_minutes, verdict.score.cost) == (7, 7 + 5)


@pytest.mark.parametrize("method", ["search", "insertion", "nearest", "dispatch"])
@pytest.mark.parametrize("onward", [CANCELLED, TOO_SOON])
def test_meeting_comes_before_tasks_and_never_costs_another_passenger_a_flight(method, onward):
    ana = shift("Ana", "09:00", "09:30")
    beside_task = planned(method, LANDS, onward, P, task("T", "09:00", 30, priority=1000), ana)
    assert beside_task.jobs.keys() == {"P"}
    walk_up = departure("D", "09:03", "09:30", destination="G3", prebooked=False)
    beside_flight = planned(method, LANDS, onward, P, walk_up, ana, max_wait_arriving=5, max_wait_departing=5)
    assert beside_flight.jobs.keys() == {"D"} and beside_flight.score.unmet == beside_flight.totals.unserved == 1
    assert "Nobody meets them off QA1" in to_rebook(beside_flight)["P"].sentence


def test_nobody_is_met_who_does_not_land_or_has_cancelled():
    for rows in ((replace(LANDS, status="diverted"), P), (LANDS, replace(P, status="cancelled"))):
        verdict = solved(day_of(*rows, CANCELLED, shift("Ana")))
        assert verdict.plan.legs == () and list(verdict.not_travelling) == ["P"] and not to_rebook(verdict)


def test_the_checker_refuses_a_plan_that_still_boards_them_or_stops_short_of_a_lounge():
    whole = solved(day_of(LANDS, LEAVES, P, shift("Ana"))).plan
    (fault,) = check(Work(day_of(LANDS, CANCELLED, P, shift("Ana"))), whole).violations
    assert fault.sentence == "Pat (P) is still planned to fly on, but cannot. Flight QD1 is cancelled"
    for onward in (CANCELLED, LEAVES):
        at_gate = check(Work(day_of(LANDS, onward, P, shift("Ana"))), plan_of(MET.splitlines()[0]))
        assert "whole_journey" in {one.rule for one in at_gate.violations}


@pytest.mark.parametrize("onward", [CANCELLED, TOO_SOON])
def test_an_escort_stays_with_a_child_until_the_airline_takes_over(onward):
    verdict = solved(day_of(LANDS, onward, CHILD, shift("Ana"), rebooking_minutes=45))
    assert verdict.plan == plan_of(MET + "\nP wait Rest Rest 09:08 09:53 Ana") and summary(verdict)["left_alone"] == 0
    assert "with Ana until 09:53, when the airline must take over" in to_rebook(verdict)["P"].sentence
    assert "stay until the airline takes over" in duty_table(verdict, verdict.work.duties[0]).rows[0][-1]
    assert summary(check(verdict.work, plan_of(MET)))["left_alone"] == 1
    assert [len(Timeline(verdict).waiting(at(time))) for time in ("09:30", "10:00")] == [0, 1]


@pytest.mark.parametrize("method", ["search", "insertion"])
@pytest.mark.parametrize("onward", [CANCELLED, TOO_SOON])
@pytest.mark.parametrize(("next_starts", "stay"), [("09:30", "Ana Ben"), ("11:00", "Ana"), (None, "Ana")])
def test_a_child_is_met_at_once_by_an_escort_who_soon_goes_home(method, onward, next_starts, stay):
    staff = shift("Ana", end="09:30"), *([shift("Ben", next_starts)] if next_starts else [])
    day = day_of(LANDS, onward, CHILD, *staff)
    verdict = solved(day, method)
    legs = verdict.plan.legs
    assert legs[0].start == at("09:00") and [leg.worker for leg in legs if leg.kind == "wait"] == stay.split()
    assert legs[-1].end == at("10:08" if "Ben" in stay else "09:30") and summary(verdict)["left_alone"] == 0
    run, work = run_of(day, method, CALM)
    assert (
        run.plan.legs[0].start == at("09:00") and not measure(check(work, run.plan), run).figures["other_rules_broken"]
    )


@pytest.mark.parametrize("method", ["search", "insertion"])
@pytest.mark.parametrize("first_ends", ["10:00", "10:30"])
def test_a_childs_long_wait_is_handed_from_one_shift_to_the_next(method, first_ends):
    staff = shift("Ana", end=first_ends), shift("Ben", "10:00", "11:00"), shift("Cy", "10:45")
    verdict = solved(day_of(LANDS, LEAVES, CHILD, *staff), method)
    assert verdict.undone == {} and [leg.worker for leg in verdict.plan.legs if leg.kind == "wait"] == [
        "Ana",
        "Ben",
        "Cy",
    ]
    later = Mover(verdict, grab_at(verdict, verdict.plan.legs[0])).to_time(at("09:04"))
    assert later.accepted and check(verdict.work, later.plan).valid


@pytest.mark.parametrize("method", ["search", "insertion"])
@pytest.mark.parametrize(("base", "overlap"), [("Rest", "0"), ("Door", "0"), ("Door", "4"), ("G3", "0")])
def test_where_shifts_hardly_overlap_a_child_is_met_at_once_and_handed_over(method, base, overlap):
    hours = ("06:00", f"10:0{overlap}"), ("10:00", f"11:0{overlap}"), ("11:00", "14:00")
    day = day_of(LANDS, LEAVES, CHILD, *(shift(f"W{start}", start, end, base=base) for start, end in hours))
    legs = solved(day, method).plan.legs
    assert legs[0].start == at("09:00") and legs[-1].kind == "board"
    assert all(before.end == after.start for before, after in pairwise(legs))
    for settings in (CALM, thesis()):
        run, work = run_of(day, method, settings)
        figures = measure(check(work, run.plan), run).figures
        assert figures["unserved"] == figures["other_rules_broken"] == figures["left_alone"] == 0
        assert figures["wait_minutes"] < 15


@pytest.mark.parametrize("bases", [("Door", "G3"), ("Rest", "Belt")])
def test_more_children_than_one_escort_can_take_are_brought_to_reliefs_at_different_bases(bases):
    staff = [shift(name, end="10:00", base="Rest") for name in ("Ana", "Ben")]
    staff += [shift(f"From {base}", "10:00", base=base) for base in bases]
    verdict = solved(day_of(LANDS, LEAVES, *(replace(CHILD, id=job) for job in "PQR"), *staff))
    assert verdict.undone == {} and {one.wait for one in verdict.outcomes.values()} == {0}


@pytest.mark.parametrize("onward", [CANCELLED, TOO_SOON])
def test_results_board_and_papers_say_who_needs_rebooking_and_where_they_are(onward):
    verdict = solved(day_of(LANDS, onward, P, shift("Ana")))
    (card,) = (one for one in concerns(verdict) if "rebook" in one.title)
    assert card.jobs == ["P"] and card.about("P").endswith("Met, and at Rest from 09:08")
    for line in flight_board(verdict):
        assert "1 to rebook" in line.state(None) and "Needs rebooking" in flight_table(verdict, line).rows[0][-1]
        assert line.to_rebook == (() if line.flight == LANDS else ("Pat: at Rest from 09:08",))
        assert line.escorts == (("Ana",) if line.flight == LANDS else ())
    assert trouble_first(flight_board(verdict), at("14:00"), at("14:00"))[0].flight == onward
    assert "Needs rebooking" in duty_table(verdict, verdict.work.duties[0]).rows[0][-1]
    assert [one.rows[0][4] for one in plan_tables(verdict) if one.title == "To be rebooked"] == ["Rest"]
    assert [wait.place for wait in Timeline(verdict).waiting(at("13:00"))] == ["Rest"]


@pytest.mark.parametrize("row", [P, CHILD])
@pytest.mark.parametrize("onward", [CANCELLED, TOO_SOON])
def test_a_meeting_is_dragged_like_any_job_and_its_pin_is_kept(row, onward):
    day = day_of(LANDS, onward, row, shift("Ana"), shift("Ben"))
    from_tray = Mover(check(Work(day), Plan()), Grab("P")).to_worker("Ben")
    assert from_tray.sentence.startswith("Pat (P) is met") and from_tray.change.unmet == -1
    verdict = check(Work(day), from_tray.plan)
    moved = Mover(verdict, grab_at(verdict, verdict.plan.legs[0])).to_time(at("09:03"))
    assert moved.accepted and moved.change.cost == 3
    for method in ("search", "nearest"):
        assert solved(day, method, moved.plan).plan == moved.plan


def test_with_a_new_flight_on_paper_they_are_planned_all_the_way():
    met = solved(day_of(LANDS, CANCELLED, P, shift("Ana"))).plan
    verdict = solved(day_of(LANDS, LEAVES, P, shift("Ana")), start=met)
    assert verdict.plan.legs[-1].kind == "board" and not to_rebook(verdict)


@every_method
@pytest.mark.parametrize("settings", [CALM, thesis()])
@pytest.mark.parametrize(("onward", "unserved"), [(CANCELLED, 0), (replace(LEAVES, scheduled=at("08:00")), 1)])
def test_in_a_run_they_are_met_too(method, settings, onward, unserved):
    run, work = run_of(day_of(LANDS, onward, P, shift("Ana"), **METHODS[method]), method, settings)
    figures = measure(check(work, run.plan), run).figures
    assert run.plan.legs[-1].destination == "Rest" and figures["unserved"] == figures["met"] == unserved
    assert figures["other_rules_broken"] == figures["missed_avoidable"] == 0


@pytest.mark.parametrize("method", ["search", "insertion", "nearest"])
@pytest.mark.parametrize("settings", [CALM, thesis()])
@pytest.mark.parametrize("passenger", [P, CHILD])
@pytest.mark.parametrize("follows_a_plan", [False, True])
def test_in_a_run_someone_whom_nobody_is_on_shift_to_board_is_met(method, settings, passenger, follows_a_plan):
    rows = LANDS, replace(LEAVES, scheduled=at("15:00")), passenger, shift("Ana", end="12:00")
    start = solved(day_of(*rows, shift("Ben", "11:00", "18:00"))).plan if follows_a_plan else None
    run, work = run_of(day_of(*rows), method, settings, start=start)
    figures = measure(check(work, run.plan), run).figures
    assert figures["unserved"] == figures["met"] == 1 and figures["wait_minutes"] < 15
    assert figures["other_rules_broken"] == figures["left_alone"] == 0


@pytest.mark.parametrize("method", ["search", "insertion", "nearest"])
@pytest.mark.parametrize("announced", ["08:55", "09:02", "09:30"])
def test_in_a_run_a_delay_that_comes_late_still_saves_the_connection(method, announced, monkeypatch):
    def late_news(*arguments):
        news = Update(at(announced), "departure", TOO_SOON, "QD1", ("P",), minutes=90)
        return dataclasses.replace(draw_scenario(*arguments), updates=(news,))

    monkeypatch.setattr("planner.simulation.run.draw_scenario", late_news)
    run, work = run_of(day_of(LANDS, TOO_SOON, P, shift("Ana")), method, thesis())
    figures = measure(check(work, run.plan), run).figures
    assert run.plan.legs[-1].kind == "board" and figures["unserved"] == figures["other_rules_broken"] == 0


@pytest.mark.parametrize("announced", ["09:30", "10:40", "11:10"])
@pytest.mark.parametrize("leaves", ["11:42", "14:30"])
def test_in_a_run_a_delay_neither_moves_a_childs_hand_over_nor_loses_their_boarding(announced, leaves, monkeypatch):
    onward = replace(LEAVES, scheduled=at(leaves))

    def late_news(*arguments):
        news = Update(at(announced), "departure", onward, "QD1", ("P",), minutes=45)
        return dataclasses.replace(draw_scenario(*arguments), updates=(news,), paces={})

    monkeypatch.setattr("planner.simulation.run.draw_scenario", late_news)
    staff = shift("Ana", end="11:00"), shift("Ben", "11:00", "18:00", base="Belt")
    run, work = run_of(day_of(LANDS, onward, CHILD, *staff), "search", thesis())
    figures = measure(check(work, run.plan), run).figures
    assert figures["unserved"] == figures["left_alone"] == figures["overtime_minutes"] == figures["wait_minutes"] == 0


@pytest.mark.parametrize("care", ["lounge", "stay", "drop"])
@pytest.mark.parametrize("seed", range(cases(8, 40)))
def test_with_enough_staff_everyone_who_lands_is_met_and_no_child_is_ever_alone(care, seed):
    day = connecting_day(seed, care=care)
    for method in fitting(Work(day)):
        verdict = solved(day, method.name, seed=seed, iterations=300)
        by_job = verdict.plan.by_job()
        for passenger in day.passengers:
            legs = in_order(by_job[passenger.id])
            assert legs[0].kind == "deplane"
            if "UMNR" in passenger.codes:
                assert all(after.start <= before.end for before, after in pairwise(legs))
                assert legs[-1].kind in ("board", "wait") or legs[-1].destination in ("Belt", "R9")
        assert summary(verdict)["left_alone"] == 0


@pytest.mark.parametrize("seed", range(cases(10, 40)))
def test_with_few_staff_meetings_cost_no_method_a_passenger(seed):
    day = connecting_day(seed, staff=2)
    stranded = to_rebook(solved(connecting_day(seed)))
    others = replace(day, passengers=tuple(one for one in day.passengers if one.id not in stranded))
    for method in ("nearest", "insertion"):
        with_them, without = (solved(one, method).outcomes.keys() - stranded.keys() for one in (day, others))
        assert len(with_them) >= len(without)
