import pytest
from msgspec.structs import replace

from planner.simulation.disturbances import Disturbances
from planner.simulation.run import IGNORING_SLACK, initial_plan, policy_name, simulate
from planner.work.work import Work
from tests.days import CAMPUS, ONE_AT_A_TIME, arrival, at, day_of, plan_of, shift, solved, thesis
from tests.simulation.scripted import (
    ARRIVAL_PLAN,
    ARRIVING,
    DEPARTING,
    DEPARTURE_PLAN,
    INBOUND,
    OUTBOUND,
    legs_of,
    pickups,
    scripted_run,
    update,
)

ARRIVAL_DAY = day_of(INBOUND, ARRIVING, shift("Ana"))
DEPARTURE_DAY = day_of(OUTBOUND, DEPARTING, shift("Ana"))


def test_a_departure_that_is_drawn_late_boards_late():
    settings = thesis(departure_delay=60, pace_spread=0)
    run = simulate(Work(DEPARTURE_DAY), "search", settings, 1, plan_of(DEPARTURE_PLAN))
    (flight,) = run.day.flights
    assert flight.time > flight.scheduled and run.plan.legs[-1].end == flight.time - 10


@pytest.mark.parametrize(
    ("time", "minutes", "boards"),
    [
        ("09:00", 3, "09:43 10:03"),
        ("09:00", 40, "10:20 10:40"),
        ("09:50", 8, "09:40 10:08"),
        ("09:50", 30, "10:10 10:30"),
    ],
)
def test_a_boarding_follows_its_flight_and_one_that_has_begun_lasts_longer(time, minutes, boards):
    run = scripted_run(DEPARTURE_DAY, DEPARTURE_PLAN, update(time, OUTBOUND, "D", minutes))
    assert list(run.plan.legs[-1:]) == legs_of(f"D board G1 G1 {boards} Ana")


@pytest.mark.parametrize(
    ("minutes", "pickup", "events"),
    [
        (10, "08:10", []),
        (11, "08:11", ["QA1 is 11 min later"]),
        (-10, "07:50", []),
        (-11, "07:49", ["QA1 is 11 min earlier"]),
    ],
)
def test_a_pickup_follows_its_flight_and_a_large_change_is_logged(minutes, pickup, events):
    run = scripted_run(ARRIVAL_DAY, ARRIVAL_PLAN, update("07:00", INBOUND, "A", minutes))
    assert pickups(run) == {"A": ("Ana", at(pickup))}
    assert run.events == tuple((at("07:00"), event) for event in events)


@pytest.mark.parametrize(
    ("time", "last_legs"),
    [
        ("09:00", "D wait G2 G2 09:39 09:40 Ana \n D board G2 G2 09:40 10:00 Ana"),
        ("09:38", "D move G1 G2 09:40 09:43 Ana \n D board G2 G2 09:43 10:00 Ana"),
        ("09:50", "D move G1 G2 09:50 09:53 Ana \n D board G2 G2 09:53 10:00 Ana"),
    ],
)
def test_a_passenger_is_taken_to_the_new_gate_from_the_lounge_the_way_or_the_old_gate(time, last_legs):
    run = scripted_run(
        day_of(OUTBOUND, DEPARTING, shift("Ana"), **ONE_AT_A_TIME),
        DEPARTURE_PLAN,
        update(time, OUTBOUND, "D", gate="G2"),
    )
    assert list(run.plan.legs[-2:]) == legs_of(last_legs)
    assert run.events[0] == (at(time), "QD1 moves to G2")


def test_a_gate_that_moves_too_far_too_late_is_missed_and_the_passenger_is_taken_to_the_lounge():
    run = scripted_run(DEPARTURE_DAY, DEPARTURE_PLAN, update("09:50", OUTBOUND, "D", gate="G3"))
    assert run.events[-1] == (at("10:00"), "D is not served")
    assert run.plan.legs == () and run.record.legs[-1].destination == "Rest"


def test_an_escort_does_not_leave_one_passenger_at_the_gate_to_take_another_to_a_new_one():
    rows = replace(OUTBOUND, flight="QD2"), replace(DEPARTING, id="E", outbound="QD2"), shift("Ana", capacity=3)
    plan = DEPARTURE_PLAN + DEPARTURE_PLAN.replace("D ", "E ")
    run = scripted_run(day_of(OUTBOUND, DEPARTING, *rows), plan, update("09:45", OUTBOUND, "D", gate="G2"))
    assert run.plan.by_job().keys() == {"E"} and run.plan.legs[-1].end == at("10:00")


@pytest.mark.parametrize("time", ["08:05", "09:00"])
def test_a_passenger_who_is_dropped_at_a_gate_that_changes_is_fetched(time):
    day = day_of(OUTBOUND, DEPARTING, shift("Ana"), care="drop")
    run = scripted_run(day, "D move Door G1 08:00 08:09 Ana", update(time, OUTBOUND, "D", gate="G2"))
    assert run.plan.legs[-1].destination == Work(run.day).jobs["D"].destination == "G2"


def test_so_is_one_who_was_to_leave_from_the_gate_at_which_they_landed():
    day = day_of(INBOUND, OUTBOUND, replace(ARRIVING, outbound="QD1"), shift("Ana"), care="drop")
    run = scripted_run(day, "A deplane G1 G1 08:00 08:05 Ana", update("09:00", OUTBOUND, "A", gate="G2"))
    assert run.plan.legs[-1].destination == "G2"


def test_a_no_show_is_not_travelling_and_a_skipped_request_is_never_served():
    day = day_of(INBOUND, ARRIVING, arrival("B", "09:00"), arrival("C", "10:00", notified=at("09:00")), shift("Ana"))
    run = scripted_run(day, plan_of(ARRIVAL_PLAN, skipped=frozenset("BC")), no_shows="A")
    assert list(Work(run.day).not_travelling) == ["A"] and run.legs == ()
    assert [words for _, words in run.events] == ["A does not turn up", "New request: C"]


def test_legs_that_run_late_are_finished_after_the_last_shift_ends():
    run = scripted_run(day_of(INBOUND, ARRIVING, shift("Ana", end="08:14")), ARRIVAL_PLAN, paces={"A": 3})
    assert run.plan.legs[-1].end == at("08:32")


def test_the_initial_plan_has_only_the_requests_known_before_the_day():
    work = Work(day_of(INBOUND, ARRIVING, arrival("B", "09:00", notified=at("08:30")), shift("Ana")))
    assert initial_plan(work, "insertion", Disturbances()).by_job().keys() == {"A"}
    whole = initial_plan(work, "insertion", Disturbances(late_requests=False))
    assert whole.by_job().keys() == {"A", "B"}
    assert list(initial_plan(work, "search", Disturbances(), whole).legs) == whole.by_job()["A"]
    assert initial_plan(work, "nearest", Disturbances(), whole).legs == ()


def test_a_methods_name_is_settled_and_its_variant_checked():
    work = Work(DEPARTURE_DAY)
    assert [policy_name(work, name) for name in ("auto", IGNORING_SLACK)] == ["search", IGNORING_SLACK]
    with pytest.raises(ValueError):
        policy_name(work, "search:nonsense")


@pytest.mark.parametrize("time", ["08:30", "09:38", "09:50"])
def test_passengers_who_share_an_escort_and_a_bus_all_follow_a_delay(time):
    flight = replace(OUTBOUND, gate="N2", stand="R9")
    walkers = [replace(DEPARTING, id=name, codes=("DEAF",)) for name in "DE"]
    staff = shift("Ana", area="North"), shift("Bus", area="Apron", capacity=6)
    day = day_of(flight, *walkers, *staff, airport=CAMPUS)
    run = scripted_run(day, solved(day).plan, update(time, flight, "D", 25)._replace(jobs=("D", "E")))
    assert {job: legs[-1].end for job, legs in run.plan.by_job().items()} == dict.fromkeys("DE", at("10:25"))
