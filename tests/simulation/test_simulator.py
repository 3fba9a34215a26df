import pytest
from msgspec.structs import replace

from planner.model.lists import Flight, Passenger
from tests.days import CAMPUS, arrival, at, day_of, departure, shift, solved, task
from tests.simulation.scripted import (
    ARRIVAL_PLAN,
    ARRIVING,
    DEPARTING,
    DEPARTURE_PLAN,
    INBOUND,
    OUTBOUND,
    advance,
    legs_of,
    simulator_at,
)

LAST_MINUTE = departure("D", "09:46", "10:00")
LAST_MINUTE_PLAN = "D move Door G1 09:46 09:55 Ana \n D board G1 G1 09:55 10:00 Ana"


def reaching_the_gate(minutes_after_close, care="lounge", **rules):
    """The walk that was planned to take 9 minutes takes 14 and so many more."""
    plan = LAST_MINUTE_PLAN.splitlines()[0] if care == "drop" else LAST_MINUTE_PLAN
    day = day_of(LAST_MINUTE, shift("Ana"), care=care, **rules)
    return simulator_at("11:00", day, plan, paces={"D": (14 + minutes_after_close) / 9})


@pytest.mark.parametrize(("care", "boarding"), [("lounge", 5), ("drop", 0)])
@pytest.mark.parametrize(
    ("late", "max_hold", "status"), [(0, 0, "served"), (1, 0, "missed"), (15, 15, "served"), (16, 15, "missed")]
)
def test_a_passenger_with_less_than_the_shortest_boarding_has_missed_the_flight(care, boarding, late, max_hold, status):
    simulator = reaching_the_gate(late - boarding, care, max_hold=max_hold)
    assert simulator.job_states["D"].status == status
    assert simulator.events == (
        [] if status == "served" else [(at("10:00") + late - boarding, "D reaches G1 too late to board")]
    )
    assert not simulator.workers[0].route and not simulator.workers[0].attending


@pytest.mark.parametrize("max_hold", [3, 15])
def test_a_flight_is_held_for_the_shortest_boarding_and_no_longer(max_hold):
    done = reaching_the_gate(-2, max_hold=max_hold).job_states["D"].done
    assert done[-1:] == legs_of("D board G1 G1 09:58 10:03 Ana")


@pytest.mark.parametrize(("late", "max_hold", "status"), [(0, 0, "served"), (1, 0, "missed"), (4, 4, "served")])
def test_a_bus_that_reaches_a_remote_aircraft_after_it_has_closed_is_a_miss(late, max_hold, status):
    flight = Flight("QD1", "departure", at("10:10"), gate="N2", stand="R9")
    staff = shift("Ana", area="North"), shift("Bus", area="Apron", capacity=6)
    day = day_of(flight, Passenger("D", outbound="QD1"), *staff, airport=CAMPUS, max_hold=max_hold)
    plan = solved(day).plan
    simulator = simulator_at("06:00", day, plan)
    simulator.workers[1].free_at, simulator.workers[1].place = plan.legs[-1].start + late, "N2"
    advance(simulator, "06:01", "11:00")
    assert simulator.job_states["D"].status == status
    assert [text for _, text in simulator.events] == ["D reaches the aircraft at R9 after it has closed"] * (
        status == "missed"
    )


@pytest.mark.parametrize(("comes", "status"), [("09:55", "served"), ("09:56", "missed")])
def test_a_passenger_at_the_gate_is_missed_if_the_second_escort_comes_too_late(comes, status):
    day = day_of(departure("D", "09:31", "10:00", codes=("WCHC",)), shift("Ana"), shift("Ben", base="G1"))
    plan = "D move Door G1 09:31 09:40 Ana \n D board G1 G1 09:40 10:00 Ana \n D board G1 G1 09:40 10:00 Ben"
    simulator = simulator_at("06:00", day, plan)
    simulator.workers[1].free_at = at(comes)
    advance(simulator, "06:01", "11:00")
    assert simulator.job_states["D"].status == status


def test_a_slow_passenger_delays_the_workers_next_job_by_what_the_gap_cannot_absorb():
    day = day_of(INBOUND, ARRIVING, task("T", "08:20", 10, "G1"), shift("Ana"))
    simulator = simulator_at("09:00", day, ARRIVAL_PLAN + "\n T task G1 G1 08:20 08:30 Ana", paces={"A": 2})
    assert simulator.job_states["A"].done == legs_of(ARRIVAL_PLAN.replace("08:14", "08:23"))
    assert simulator.job_states["T"].done == legs_of("T task G1 G1 08:29 08:39 Ana")


def test_nobody_is_picked_up_before_they_are_ready():
    simulator = simulator_at("09:00", day_of(arrival("A", "08:07"), shift("Ana")), ARRIVAL_PLAN)
    assert [leg.start for leg in simulator.job_states["A"].done] == [at("08:07"), at("08:12")]


def test_a_shared_trip_goes_at_the_slower_pace():
    day = day_of(arrival("A", "08:00"), arrival("B", "08:00"), shift("Ana", capacity=3))
    simulator = simulator_at("09:00", day, ARRIVAL_PLAN + ARRIVAL_PLAN.replace("A ", "B "), paces={"B": 2})
    assert [state.done[-1].end for state in simulator.job_states.values()] == [at("08:23")] * 2


def test_a_crew_starts_when_its_last_member_comes():
    day = day_of(arrival("A", "08:00", codes=("WCHC",)), shift("Ana"), shift("Ben", "07:58", base="Door"))
    simulator = simulator_at("09:00", day, ARRIVAL_PLAN + "\n A deplane G1 G1 08:00 08:05 Ben")
    assert simulator.job_states["A"].done == legs_of("""
        A deplane G1 G1 08:04 08:09 Ana
        A deplane G1 G1 08:04 08:09 Ben
        A move G1 Belt 08:09 08:18 Ana""")


def test_an_escort_waits_with_the_passenger_for_a_late_bus_whose_speed_is_its_own():
    staff = shift("Ana", area="South"), shift("Bus", "08:12", area="Shuttle"), shift("Ben", area="North")
    day = day_of(arrival("A", "08:00", "S1"), *staff, airport=CAMPUS, deplaning_minutes=0)
    plan = "A move S1 StopS 08:00 08:06 Ana \n A move StopS StopN 08:06 08:11 Bus \n A move StopN Belt 08:11 08:20 Ben"
    simulator = simulator_at("09:00", day, plan, paces={"A": 4 / 3})
    assert simulator.job_states["A"].done == legs_of("""
        A move S1 StopS 08:00 08:08 Ana
        A wait StopS StopS 08:08 08:12 Ana
        A move StopS StopN 08:12 08:17 Bus
        A move StopN Belt 08:17 08:29 Ben""")
    assert simulator.handover_minutes == 4 and simulator.workers[0].free_at == at("08:12")


def test_a_no_show_is_found_out_at_the_pickup_and_frees_the_worker():
    simulator = simulator_at("08:00", day_of(OUTBOUND, DEPARTING, shift("Ana")), DEPARTURE_PLAN, no_shows={"D"})
    assert simulator.events == [(at("08:00"), "D does not turn up")]
    assert simulator.job_states["D"].status == "no-show"
    assert not simulator.workers[0].route and not simulator.active_trips


def test_a_place_with_no_way_to_it_holds_nobody_up():
    day = day_of(
        arrival("A", "08:00", "N1"), shift("Ana", area="South", base="S1"), shift("Ben", area="North"), airport=CAMPUS
    )
    plan = ARRIVAL_PLAN.replace("G1", "N1")
    assert simulator_at("09:00", day, plan).job_states["A"].done == legs_of(plan)


@pytest.mark.parametrize(("boarding", "kind"), [(20, "board"), (0, "wait")])
def test_a_passenger_planned_to_come_as_the_gate_closes_is_attended_if_it_closes_later(boarding, kind):
    rows = departure("D", "09:51", "10:00"), task("T", "11:00", 10), task("U", "12:00", 10), shift("Ana")
    day = day_of(*rows, boarding_minutes=boarding, min_boarding_minutes=0)
    plan = "D move Door G1 09:51 10:00 Ana \n T task Rest Rest 11:00 11:10 Ana \n U task Rest Rest 12:00 12:10 Ana"
    simulator = simulator_at("09:55", day, plan)
    state = simulator.job_states["D"]
    state.job = replace(state.job, deadline=at("10:15"))
    advance(simulator, "09:56", "10:30")
    assert state.status == "served" and state.done[1:] == legs_of(f"D {kind} G1 G1 10:00 10:15 Ana")


def test_the_bus_to_a_remote_stand_leaves_when_the_delayed_gate_closes():
    flight = replace(OUTBOUND, gate="N2", stand="R9")
    staff = shift("Ana", area="North"), shift("Bus", area="Apron")
    day = day_of(flight, DEPARTING, *staff, airport=CAMPUS, care="drop")
    simulator = simulator_at("09:00", day, "D move Door N2 08:00 08:12 Ana \n D move N2 R9 09:53 10:00 Bus")
    state = simulator.job_states["D"]
    state.job = replace(state.job, deadline=at("10:15"))
    advance(simulator, "09:01", "10:30")
    assert state.status == "served" and state.done[1:] == legs_of("D move N2 R9 10:08 10:15 Bus")


@pytest.mark.parametrize(("time", "movable"), [("07:59", 3), ("08:03", 2), ("09:00", 2), ("09:38", 0)])
def test_only_the_blocks_that_have_not_begun_can_be_taken_back(time, movable):
    simulator = simulator_at(time, day_of(OUTBOUND, DEPARTING, shift("Ana")), DEPARTURE_PLAN)
    state = simulator.job_states["D"]
    assert simulator.unassign(state) == legs_of(DEPARTURE_PLAN)[3 - movable :]
    assert simulator.workers[0].route == state.pending
    assert state.fully_planned == (movable == 0)
