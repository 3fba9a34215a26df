import pytest
from msgspec.structs import replace

from planner.simulation.forecast import forecast, remaining_duty, remaining_job, remaining_work
from planner.work.itineraries import time_window
from planner.work.work import Work
from tests.days import CAMPUS, ONE_AT_A_TIME, at, day_of, shift, task
from tests.simulation.scripted import (
    ARRIVAL_PLAN,
    ARRIVING,
    DEPARTING,
    DEPARTURE_PLAN,
    INBOUND,
    OUTBOUND,
    legs_of,
    simulator_at,
)

TASKS_PLAN = "\n T task G1 G1 08:20 08:30 Ana \n U task Rest Rest 09:00 09:10 Ana"
BUSY_DAY = day_of(INBOUND, ARRIVING, task("T", "08:20", 10, "G1"), task("U", "09:00", 10), shift("Ana", base="Rest"))


def left_of(job, time, day, plan="", strict=True, **more):
    simulator = simulator_at(time, day, plan, **more)
    return remaining_job(simulator, simulator.job_states[job], at(time), strict=strict)


@pytest.mark.parametrize(
    ("time", "free_at", "place", "legs"),
    [("07:00", "07:00", "Rest", 4), ("08:02", "08:14", "Belt", 2), ("08:06", "08:23", "Belt", 2)],
)
def test_a_worker_comes_free_when_the_passenger_in_hand_is_done_with(time, free_at, place, legs):
    simulator = simulator_at(time, BUSY_DAY, ARRIVAL_PLAN + TASKS_PLAN, paces={"A": 2})
    expected = at(free_at), place, legs_of(ARRIVAL_PLAN + TASKS_PLAN)[-legs:]
    assert forecast(simulator, simulator.workers[0], at(time)) == expected


@pytest.mark.parametrize(
    "plan", [ARRIVAL_PLAN, ARRIVAL_PLAN + ARRIVAL_PLAN.replace("A ", "B ")], ids=["alone", "shared"]
)
def test_a_late_start_carries_through_each_trip_once(plan):
    rows = replace(INBOUND, estimated=at("08:10")), ARRIVING, replace(ARRIVING, id="B"), shift("Ana", capacity=3)
    simulator = simulator_at("08:12", day_of(*rows), plan)
    assert forecast(simulator, simulator.workers[0], at("08:12")) == (at("08:24"), "Belt", [])


def test_an_escort_on_the_way_to_a_delayed_flight_is_busy_until_it_closes():
    simulator = simulator_at("09:38", day_of(OUTBOUND, DEPARTING, shift("Ana"), **ONE_AT_A_TIME), DEPARTURE_PLAN)
    state = simulator.job_states["D"]
    state.job = replace(state.job, deadline=at("10:25"))
    assert forecast(simulator, simulator.workers[0], at("09:38")) == (at("10:25"), "G1", [])


@pytest.mark.parametrize("pace", [1, 2])
def test_a_remaining_duty_starts_in_time_for_its_first_leg_even_if_that_will_run_late(pace):
    simulator = simulator_at("08:06", BUSY_DAY, ARRIVAL_PLAN + TASKS_PLAN, paces={"A": pace})
    duty, legs = remaining_duty(simulator, simulator.workers[0], at("08:06"), 7)
    assert (duty.index, duty.shift.start, duty.shift.base, legs) == (7, at("08:14"), "Belt", legs_of(TASKS_PLAN))


def test_remaining_work_has_the_duties_between_now_and_then():
    staff = shift("Gone", end="08:00"), shift("Ana"), shift("Ben", "09:00"), shift("Later", "09:01")
    work, routes = remaining_work(simulator_at("08:00", day_of(*staff), ""), at("08:00"), (), at("09:00"))
    assert [(duty.index, duty.worker) for duty in work.duties] == [(0, "Ana"), (1, "Ben")]
    assert routes == {0: [], 1: []}


def test_time_already_waited_counts_against_the_longest_wait_unless_the_rules_are_lenient():
    day = day_of(INBOUND, OUTBOUND, ARRIVING, DEPARTING, shift("Ana"), max_wait_arriving=15)
    strict, lenient = (left_of("A", "08:10", day, strict=strict) for strict in (True, False))
    times = time_window(Work(day), strict)
    assert (times.ready, times.last_pickup, lenient.max_wait) == (at("08:10"), at("08:15"), None)
    assert lenient.deadline > strict.deadline == at("11:00")
    assert left_of("D", "08:10", day, strict=False).deadline == at("10:00")


def test_a_task_can_be_planned_until_its_start_and_an_arrival_until_it_begins():
    assert left_of("T", "08:20", BUSY_DAY) and not left_of("T", "08:21", BUSY_DAY)
    assert left_of("A", "07:59", BUSY_DAY, ARRIVAL_PLAN) and not left_of("A", "08:00", BUSY_DAY, ARRIVAL_PLAN)


@pytest.mark.parametrize(
    ("time", "pace", "ready"), [("08:03", 2, "08:13"), ("09:00", 2, "09:01"), ("08:04", 0.5, "08:07")]
)
def test_the_rest_of_a_journey_starts_from_the_lounge_once_the_passenger_is_there(time, pace, ready):
    day = day_of(OUTBOUND, DEPARTING, shift("Ana"))
    rest = left_of("D", time, day, DEPARTURE_PLAN, paces={"D": pace})
    assert (rest.origin, rest.destination, rest.not_before, rest.wait_cost) == ("Rest", "G1", at(ready), 0)
    assert not rest.from_stand and left_of("D", "09:38", day, DEPARTURE_PLAN) is None


def test_the_rest_of_a_journey_keeps_the_stages_beyond_the_lounges_area():
    staff = shift("Ana", area="North"), shift("Bus", area="Shuttle"), shift("Ben", area="South")
    day = day_of(replace(OUTBOUND, gate="S1"), DEPARTING, *staff, airport=CAMPUS)
    rest = left_of("D", "08:30", day, "D move Door RestN 08:00 08:06 Ana \n D move RestN StopN 09:00 09:03 Ana")
    stages = [(stage.origin, stage.destination) for stage in rest.stages]
    assert stages == [("RestN", "StopN"), ("StopN", "StopS"), ("StopS", "S1")] and rest.lounge_areas == {"North"}
