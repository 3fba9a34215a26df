"""What is recorded and what is assumed, and facts that outlive the lists."""

from pathlib import Path

import pytest
from msgspec.structs import replace

from planner.dispatch import events, worker_events
from planner.importers.lists.moved_times import with_timezone
from planner.model import facts as kinds
from planner.model.lists import Passenger
from planner.reports.report_tables import assignments_table, service_table
from planner.reports.summary import summary
from planner.storage.project import Project, load_project
from planner.verdict.attention import concerns
from tests.days import CAMPUS, arrival, at, shift, two_floors
from tests.dispatch.desk import Desk
from tests.dispatch.test_events import ARRIVING, DEPARTING, LANDS, LEAVES, A, D

FIXTURES = Path(__file__).parents[1] / "fixtures"


def test_a_pickup_that_nobody_reported_is_assumed_and_achieves_nothing():
    desk = Desk("10:00", ARRIVING + DEPARTING.replace("Ana", "Ben"), LANDS, LEAVES, A, D, shift("Ana"), shift("Ben"))
    assert [summary(desk.verdict)[key] for key in ("recorded", "assumed")] == [0, 2]
    assert service_table(desk.verdict).rows == []
    verdict = desk.happen(events.picked_up, "D", at("09:10"), "Ben").verdict
    assert [summary(verdict)[key] for key in ("recorded", "assumed")] == [1, 1]
    assert {row[:2] for row in service_table(verdict).rows} == {("Departing, prebooked", 1)}
    assert [row[-1] for row in assignments_table(verdict).rows][:3] == ["assumed", "assumed", "recorded"]


@pytest.mark.parametrize(("finished", "unserved"), [(None, 1), (at("09:20"), 0)])
def test_a_pickup_alone_is_no_journey_but_its_wait_counts(finished, unserved):
    row = replace(A, picked_up=at("09:03"), finished=finished)
    desk = Desk("12:00", "", LANDS, A, shift("Ana", "12:30")).edit(passengers=(row,))
    assert desk.verdict.totals.unserved == unserved and desk.verdict.pickups["A"].wait == 3
    assert not any("target" in one.title for one in concerns(desk.verdict))
    assert not unserved or desk.verdict.undone["A"].sentence.startswith("Picked up at 09:03")


def test_someone_who_was_met_outside_the_plan_is_in_our_care_and_is_boarded():
    desk = Desk("09:30", "", LEAVES, D, shift("Ana", "11:30"))
    desk.edit(passengers=(replace(D, picked_up=at("09:12")),), shifts=(shift("Ana"),))
    assert desk.legs("D")[-1].startswith("board G1") and desk.verdict.outcomes["D"].wait == 2


def test_someone_who_sits_at_the_gate_and_whom_nobody_boards_is_not_served():
    desk = Desk("10:20", "D move Door G1 10:05 10:14 Ana\nD board G1 G1 10:40 11:00 Ana", LEAVES, D, shift("Ana"))
    assert "D" in desk.happen(worker_events.send_home, "Ana").move_on("12:00").verdict.undone


def test_a_listed_finish_ends_the_journey_then():
    desk = Desk("09:10", ARRIVING, LANDS, A, shift("Ana")).edit(passengers=(replace(A, finished=at("09:09")),))
    assert desk.legs("A")[-1] == "move Belt 09:05–09:09 Ana" and desk.verdict.undone == {}


def test_a_passenger_who_turns_up_late_waits_only_from_then():
    desk = Desk("09:12", DEPARTING, LEAVES, D, shift("Ana")).happen(events.not_here_yet, "D", 30)
    assert desk.legs("D")[0].startswith("move Rest 09:42")
    desk.move_on("09:25").happen(events.is_here, "D", at("09:25"))
    assert desk.verdict.outcomes["D"].wait <= 4 and summary(desk.verdict)["assumed"] == 0


@pytest.mark.parametrize("lounge", [True, False])
def test_while_the_only_lift_is_shut_those_who_land_wait_in_the_terminal(lounge):
    rows = [Passenger(f"P{number}", inbound="QA1") for number in range(4)]
    desk = Desk("08:40", "", LANDS, *rows, shift("Ana"), shift("Ben"), airport=two_floors(lounge=lounge))
    drawing = desk.verdict.work.day.airport
    levels = {point.id: point.level for point in drawing.points}
    lifts = {one.id for one in drawing.corridors if one.step_free and levels[one.start] != levels[one.end]}
    desk.happen(events.close_corridors, lifts, at("10:30"))
    for now in ("08:40", "09:03", "09:40", "10:31"):
        verdict = desk.move_on(now).edit().verdict
        assert verdict.undone == {} and max(one.wait for one in verdict.outcomes.values()) <= 15
        assert all(leg.start >= at("10:30") for leg in verdict.plan.legs if leg.destination == "Belt")


def test_a_worker_who_is_added_to_another_area_is_lent_and_comes_back():
    rows = arrival("S", "09:00", "S1", "S2"), arrival("N", "11:00", "N1"), shift("Ana", area="North")
    desk = Desk("08:00", "", *rows, airport=CAMPUS)
    desk.happen(worker_events.add_shift, shift("Ana", "08:30", "10:00", area="South"))
    assert desk.entry.cause == "Ana is lent to South, 08:30–10:00" and desk.verdict.undone == {}


def test_a_pickup_that_is_taken_back_is_to_come_again():
    desk = Desk("08:58", ARRIVING, LANDS, A, shift("Ana")).happen(events.picked_up, "A", at("08:57"), "Ana")
    desk.happen(events.take_back, desk.fact)
    assert desk.legs("A")[0] == "deplane G1 09:00–09:05 Ana" and desk.verdict.work.rows["A"] == A


def delayed_project():
    desk = Desk("08:00", ARRIVING, LANDS, A, shift("Ana"))
    work, plan = desk.verdict.work, desk.verdict.plan
    return Project(work.day, plan).with_facts([events.delay_flight(work, plan, LANDS, 30)], work)[0]


@pytest.mark.parametrize(("listed", "stands"), [(None, "09:30"), (at("09:50"), "09:50")])
def test_a_list_that_knows_less_loses_no_fact_and_one_that_knows_more_is_later_news(listed, stands):
    project = delayed_project()
    day = replace(project.day, flights=(replace(LANDS, estimated=listed, gate="G2"),))
    (flight,) = project.with_day(day, project.plan).after(project).day.flights
    assert (flight.time, flight.gate) == (at(stands), "G2")


def test_facts_keep_their_times_of_day_when_the_zone_is_set():
    moved = with_timezone(delayed_project(), "Asia/Tokyo")
    (fact,), hhmm = moved.facts, moved.day.clock.hhmm
    assert [hhmm(time) for time in (fact.known, fact.expected, fact.row.scheduled)] == ["08:00", "09:30", "09:00"]


@pytest.mark.parametrize("version", [3, 4])
def test_the_pickups_of_an_older_project_become_facts_and_its_log_stays(version):
    project = load_project(FIXTURES / f"format-{version}.gateside")
    listed = {one.id: one.picked_up for one in project.day.passengers if one.picked_up}
    assert listed and {one.row.id: one.time for one in project.facts if isinstance(one, kinds.Met)} == listed
    assert project.log and project.log[0].messages
