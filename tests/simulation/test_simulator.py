"""What the simulator reports, and what becomes of the legs by it."""

import pytest
from msgspec.structs import replace

from planner.simulation.disturbances import Scenario
from planner.simulation.simulator import Simulator
from planner.verdict.check import check
from planner.work.work import Work
from tests.days import CAMPUS, arrival, at, day_of, departure, shift, task, transfer
from tests.simulation.scripted import (
    ARRIVAL_PLAN,
    ARRIVING,
    DEPARTING,
    DEPARTURE_PLAN,
    INBOUND,
    OUTBOUND,
    legs_of,
    scripted_run,
    update,
)

LAST_MINUTE_PLAN = "D move Door G1 09:46 09:55 Ana \n D board G1 G1 09:55 10:00 Ana"


def reaching_the_gate(minutes_after_close, care="lounge", **rules):
    """The walk that was planned to take 9 minutes takes 14 and so many more."""
    plan = LAST_MINUTE_PLAN.splitlines()[0] if care == "drop" else LAST_MINUTE_PLAN
    day = day_of(departure("D", "09:46", "10:00"), shift("Ana"), care=care, **rules)
    return scripted_run(day, plan, paces={"D": (14 + minutes_after_close) / 9})


def of(run, job):
    return [leg for leg in run.legs if leg.job == job]


@pytest.mark.parametrize(("care", "boarding"), [("lounge", 5), ("drop", 0)])
@pytest.mark.parametrize(("late", "max_hold", "served"), [(0, 0, True), (1, 0, False), (15, 15, True), (16, 15, False)])
def test_with_less_than_the_shortest_boarding_a_passenger_is_missed_and_looked_after(
    care, boarding, late, max_hold, served
):
    run = reaching_the_gate(late - boarding, care, max_hold=max_hold)
    assert bool(run.plan.legs) == served and run.legs[-1].destination == ("G1" if served else "Rest")
    assert check(Work(run.day), run.record).totals.unserved == (not served)


@pytest.mark.parametrize("max_hold", [3, 15])
def test_a_flight_is_held_for_the_shortest_boarding_and_no_longer(max_hold):
    assert of(reaching_the_gate(-2, max_hold=max_hold), "D")[-1:] == legs_of("D board G1 G1 09:58 10:03 Ana")


@pytest.mark.parametrize(("pace", "done"), [(1, True), (2, False)])
def test_a_task_is_done_at_its_time_or_not_at_all(pace, done):
    day = day_of(INBOUND, ARRIVING, task("T", "08:20", 10, "G1"), shift("Ana"))
    run = scripted_run(day, ARRIVAL_PLAN + "\n T task G1 G1 08:20 08:30 Ana", paces={"A": pace})
    assert of(run, "A")[-1].end == at("08:05") + 9 * pace
    assert of(run, "T") == legs_of("T task G1 G1 08:20 08:30 Ana") * done


def test_a_shared_trip_goes_at_the_slower_pace():
    day = day_of(arrival("A", "08:00"), arrival("B", "08:00"), shift("Ana", capacity=3))
    run = scripted_run(day, ARRIVAL_PLAN + ARRIVAL_PLAN.replace("A ", "B "), paces={"B": 2})
    assert [of(run, job)[-1].end for job in "AB"] == [at("08:23")] * 2


def test_a_crew_starts_when_its_last_member_comes():
    day = day_of(arrival("A", "08:00", codes=("WCHC",)), shift("Ana"), shift("Ben", "07:58", base="Door"))
    run = scripted_run(day, ARRIVAL_PLAN + "\n A deplane G1 G1 08:00 08:05 Ben")
    assert of(run, "A")[:2] == legs_of("A deplane G1 G1 08:04 08:09 Ana \n A deplane G1 G1 08:04 08:09 Ben")


def test_an_escort_waits_with_a_quick_passenger_for_the_bus_whose_speed_is_its_own():
    staff = shift("Ana", area="South"), shift("Bus", "08:06", area="Shuttle"), shift("Ben", area="North")
    day = day_of(arrival("A", "08:00", "S1"), *staff, airport=CAMPUS, deplaning_minutes=0)
    plan = "A move S1 StopS 08:00 08:06 Ana \n A move StopS StopN 08:06 08:11 Bus \n A move StopN Belt 08:11 08:20 Ben"
    run = scripted_run(day, plan, paces={"A": 2 / 3})
    assert of(run, "A") == legs_of("""
        A move S1 StopS 08:00 08:04 Ana
        A wait StopS StopS 08:04 08:06 Ana
        A move StopS StopN 08:06 08:11 Bus
        A move StopN Belt 08:11 08:17 Ben""")
    assert run.handover_minutes == 2


def test_every_pickup_and_finish_is_on_record():
    run = scripted_run(day_of(INBOUND, OUTBOUND, ARRIVING, DEPARTING, shift("Ana"), shift("Ben")), paces={"A": 2})
    assert [(one.picked_up, one.finished) for one in run.day.passengers] == [
        (of(run, job)[0].start, of(run, job)[-1].end) for job in "AD"
    ]


@pytest.mark.parametrize(("boarding", "kind"), [(20, "board"), (0, "wait")])
def test_a_passenger_planned_to_come_as_the_gate_closes_is_attended_if_it_closes_later(boarding, kind):
    day = day_of(
        OUTBOUND, replace(DEPARTING, ready=at("09:51")), shift("Ana"), boarding_minutes=boarding, min_boarding_minutes=0
    )
    run = scripted_run(day, "D move Door G1 09:51 10:00 Ana", update("09:55", OUTBOUND, "D", 15))
    assert of(run, "D")[1:] == legs_of(f"D {kind} G1 G1 10:00 10:15 Ana")


def test_the_bus_to_a_remote_stand_leaves_when_the_delayed_gate_closes():
    flight = replace(OUTBOUND, gate="N2", stand="R9")
    day = day_of(flight, DEPARTING, shift("Ana", area="North"), shift("Bus", area="Apron"), airport=CAMPUS, care="drop")
    plan = "D move Door N2 08:00 08:12 Ana \n D move N2 R9 09:53 10:00 Bus"
    run = scripted_run(day, plan, update("09:00", flight, "D", 15))
    assert list(run.plan.legs[-1:]) == legs_of("D move N2 R9 10:08 10:15 Bus")


@pytest.mark.parametrize(("pace", "pin", "taken"), [(1, "", "08:14"), (6, "", "08:59"), (1, " pinned", "08:40")])
def test_a_break_is_taken_once_at_the_first_chance_even_past_its_window_unless_pinned(pace, pin, taken):
    ana = shift("Ana", break_minutes=30, break_from=at("08:10"), break_to=at("08:45"))
    plan = f"{ARRIVAL_PLAN}\n - break Belt Belt 08:40 09:10 Ana{pin}"
    run = scripted_run(day_of(INBOUND, ARRIVING, ana), plan, paces={"A": pace})
    assert [(leg.start, leg.end - leg.start) for leg in of(run, "")] == [(at(taken), 30)]


def test_a_no_show_is_found_out_at_the_pickup():
    run = scripted_run(day_of(OUTBOUND, DEPARTING, shift("Ana")), DEPARTURE_PLAN, no_shows="D")
    assert run.events == ((at("08:01"), "D does not turn up"),) and run.legs == ()


def in_hindsight(passenger, *updates):
    work = Work(day_of(INBOUND, OUTBOUND, passenger, shift("Ana")))
    return Work(Simulator(work, Scenario(work.day, updates, {}, {}, frozenset()), 0).in_hindsight())


@pytest.mark.parametrize(
    ("passenger", "flight", "ready", "deadline"),
    [
        (arrival("P", "08:02", deadline=at("09:00"), inbound="QA1"), INBOUND, "08:22", "09:20"),
        (transfer("P", "08:02", "10:00", inbound="QA1"), INBOUND, "08:22", "10:00"),
        (transfer("P", "08:02", "10:00", outbound="QD1"), OUTBOUND, "08:02", "10:20"),
        (replace(departure("P", "08:10", "10:00"), ready=None), OUTBOUND, "08:10", "10:20"),
    ],
)
def test_a_passengers_own_times_follow_only_the_flight_that_sets_them(passenger, flight, ready, deadline):
    journey = in_hindsight(passenger, update("07:00", flight, "P", 20)).jobs["P"]
    assert (journey.ready, journey.deadline) == (at(ready), at(deadline))


def test_updates_add_up():
    news = (
        update("07:00", INBOUND, "A", 20),
        update("07:10", INBOUND, "A", gate="G2"),
        update("07:30", INBOUND, "A", -5),
    )
    day = in_hindsight(ARRIVING, *news).day
    assert day.flights == (replace(INBOUND, estimated=at("08:15"), gate="G2"), OUTBOUND)
    assert day.passengers == (ARRIVING,)


@pytest.mark.parametrize(("given", "after"), [("", "G2"), ("G1", "G2"), ("Rest", "Rest")])
def test_a_passengers_own_place_follows_a_gate_change_only_if_it_is_the_gate(given, after):
    arriving = in_hindsight(replace(ARRIVING, origin=given), update("07:00", INBOUND, "A", gate="G2"))
    departing = in_hindsight(replace(DEPARTING, destination=given), update("07:00", OUTBOUND, "D", gate="G2"))
    assert arriving.jobs["A"].origin == departing.jobs["D"].destination == after
