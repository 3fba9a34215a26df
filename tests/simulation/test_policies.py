import pytest
from msgspec.structs import replace

from planner.model.lists import Passenger
from planner.simulation.policies.neighbourhood import neighbourhood
from planner.simulation.policies.policy import Policy, RepairCounts
from tests.days import arrival, at, day_of, departure, plan_of, shift, task, transfer
from tests.simulation.scripted import (
    ARRIVAL_PLAN,
    ARRIVING,
    DEPARTING,
    DEPARTURE_PLAN,
    INBOUND,
    OUTBOUND,
    pickups,
    scripted_run,
    simulator_at,
    update,
)

SPANISH = (("spanish", 1),)
# Only Ana can take the late request, and she is planned to meet A just then.
CLASH = INBOUND, ARRIVING, shift("Ana", skills=SPANISH), shift("Ben")


def late_request(notified):
    return arrival("B", "08:00", "G3", needs=SPANISH, notified=at(notified))


@pytest.mark.parametrize(("pace", "pin", "late"), [(19 / 9, "", []), (20 / 9, "", ["T"]), (20 / 9, "pinned", [])])
def test_a_job_runs_late_when_its_worker_will_come_more_than_the_tolerance_after_it(pace, pin, late):
    day = day_of(INBOUND, ARRIVING, task("T", "08:20", 10, "G1"), task("U", "11:00", 10, "Belt"), shift("Ana"))
    plan = f"{ARRIVAL_PLAN}\n T task G1 G1 08:20 08:30 Ana {pin} \n U task Belt Belt 11:00 11:10 Ana"
    for time in ("08:06", "08:26"):
        simulator = simulator_at(time, day, plan, paces={"A": pace})
        assert [state.job.id for state in Policy(simulator, strict=True).running_late(at(time))] == late


def test_a_job_whose_worker_runs_late_goes_to_another():
    day = day_of(INBOUND, ARRIVING, arrival("B", "08:20"), shift("Ana"), shift("Ben"))
    plan = ARRIVAL_PLAN + "\n B deplane G1 G1 08:20 08:25 Ana \n B move G1 Belt 08:25 08:34 Ana"
    run = scripted_run(day, plan, paces={"A": 4})
    assert pickups(run)["B"] == ("Ben", at("08:20"))
    assert run.effort == RepairCounts(repairs=1, moved=1) and run.events == ((at("08:10"), "Repair: 1 of 1 placed"),)


@pytest.mark.parametrize("max_wait", [None, 10])
def test_a_request_that_would_wait_long_or_has_no_room_has_its_neighbours_moved(max_wait):
    run = scripted_run(day_of(*CLASH, late_request("07:40"), max_wait_arriving=max_wait), ARRIVAL_PLAN)
    assert pickups(run) == {"A": ("Ben", at("08:00")), "B": ("Ana", at("08:00"))}
    assert run.effort == RepairCounts(repairs=1, replans=1, moved=1)
    assert [event for _, event in run.events] == ["New request: B", "Re-plan: 1 of 1 placed"]


@pytest.mark.parametrize(
    ("notified", "method", "plan"),
    [
        ("07:41", "search", plan_of(ARRIVAL_PLAN)),
        ("07:00", "insertion", plan_of(ARRIVAL_PLAN)),
        ("07:00", "search", plan_of(ARRIVAL_PLAN.replace("Ana", "Ana pinned"))),
    ],
)
def test_nothing_is_moved_that_is_about_to_begin_or_pinned_or_by_insertion_alone(notified, method, plan):
    run = scripted_run(day_of(*CLASH, late_request(notified)), plan, method=method)
    assert pickups(run) == {"A": ("Ana", at("08:00")), "B": ("Ana", at("08:24"))}


def test_the_neighbourhood_is_the_jobs_within_an_hour_with_the_nearest_first():
    starts = {"Early": "08:00", "Before": "08:20", "After": "09:15", "Edge": "10:09", "Far": "10:10"}
    day = day_of(task("New", "09:00", 10), *(task(job, start, 1) for job, start in starts.items()), shift("Ana"))
    plan = "\n".join(f"{job} task Rest Rest {start} {start} Ana" for job, start in starts.items())
    simulator = simulator_at("07:00", day, plan)
    jobs = neighbourhood(simulator, [simulator.job_states["New"]], at("07:00"))
    assert [job.id for job in jobs] == ["After", "Before", "Edge"]


@pytest.mark.parametrize("start", ["07:30", "10:00"])
def test_a_journey_is_a_neighbour_by_its_first_leg_or_its_last(start):
    simulator = simulator_at("07:00", day_of(OUTBOUND, DEPARTING, task("New", start, 10), shift("Ana")), DEPARTURE_PLAN)
    assert [job.id for job in neighbourhood(simulator, [simulator.job_states["New"]], at("07:00"))] == ["D"]


@pytest.mark.parametrize("method", ["search", "nearest"])
@pytest.mark.parametrize("strict", [True, False])
def test_the_longest_wait_gives_way_before_a_passenger_does_unless_the_day_is_calm(method, strict):
    day = day_of(arrival("A", "08:00", notified=at("07:00")), shift("Ana", "08:30"), max_wait_arriving=10)
    run = scripted_run(day, method=method, strict=strict)
    assert pickups(run) == ({} if strict else {"A": ("Ana", at("08:30"))})
    assert ((at("11:00"), "A is not served") in run.events) == strict


@pytest.mark.parametrize("method", ["search", "nearest"])
@pytest.mark.parametrize("strict", [True, False])
def test_the_shortest_boarding_gives_way_before_a_passenger_does_unless_the_day_is_calm(method, strict):
    day = day_of(departure("D", "09:50", "10:00", notified=at("09:00")), shift("Ana"))
    assert pickups(scripted_run(day, method=method, strict=strict)) == ({} if strict else {"D": ("Ana", at("09:50"))})


@pytest.mark.parametrize("method", ["search", "nearest"])
def test_even_lenient_rules_leave_a_minute_for_boarding(method):
    day = day_of(departure("D", "09:51", "10:00", notified=at("09:00")), shift("Ana"))
    assert scripted_run(day, method=method).legs == ()


def test_a_request_with_no_room_is_served_once_a_no_show_leaves_some():
    rows = OUTBOUND, DEPARTING, transfer("B", "09:00", "09:30", notified=at("07:00")), shift("Ana")
    plan = "D move Door G1 08:00 08:09 Ana \n D wait G1 G1 08:09 09:40 Ana \n D board G1 G1 09:40 10:00 Ana"
    run = scripted_run(day_of(*rows, care="stay"), plan, method="insertion", no_shows="D")
    assert (at("07:00"), "Repair: 0 of 1 placed") in run.events
    assert pickups(run) == {"B": ("Ana", at("09:00"))}


@pytest.mark.parametrize(("delay", "served"), [(20, {"A": ("Ana", at("08:20"))}), (21, {})])
def test_a_job_that_fits_nowhere_keeps_its_old_legs_if_they_would_run_only_a_little_late(delay, served):
    day = day_of(INBOUND, ARRIVING, task("T", "07:30", 10), shift("Ana", end="08:14"))
    run = scripted_run(day, ARRIVAL_PLAN + "\n T task Rest Rest 07:30 07:40 Ana", update("07:00", INBOUND, "A", delay))
    assert pickups(run) == {"T": ("Ana", at("07:30")), **served}


def test_a_job_that_fits_nowhere_does_not_keep_legs_to_its_old_gate():
    day = day_of(OUTBOUND, replace(DEPARTING, ready=at("09:46")), shift("Ana"))
    plan = "D move Door G1 09:46 09:55 Ana \n D board G1 G1 09:55 10:00 Ana"
    assert scripted_run(day, plan, update("09:00", OUTBOUND, "D", gate="G3")).legs == ()


@pytest.mark.parametrize("method", ["nearest", "dispatch", "flow"])
@pytest.mark.parametrize(
    ("news", "worker", "pickup"),
    [
        ((), "Ana", "08:00"),
        ((update("07:00", INBOUND, "A", 30),), "Ana", "08:30"),
        ((update("07:00", INBOUND, "A", gate="G3"),), "Ben", "08:00"),
    ],
)
def test_methods_that_decide_as_they_go_send_the_closest_worker_to_the_flight_as_announced(
    method, news, worker, pickup
):
    passenger = replace(transfer("A", "08:00", "10:00"), inbound="QA1")
    staff = shift("Ana", "07:55", base="G1"), shift("Ben", "07:55", base="G3")
    run = scripted_run(day_of(INBOUND, passenger, *staff, care="stay"), "", *news, method=method)
    assert pickups(run) == {"A": (worker, at(pickup))}


def test_the_nearest_worker_is_called_back_when_the_gate_changes_before_the_pickup():
    run = scripted_run(
        day_of(INBOUND, ARRIVING, shift("Ana", base="G1")),
        "",
        update("07:58", INBOUND, "A", gate="G2"),
        method="nearest",
    )
    assert (run.plan.legs[0].origin, run.plan.legs[0].start) == ("G2", at("08:00"))


def test_the_nearest_worker_is_sent_again_for_the_block_after_the_lounge():
    run = scripted_run(day_of(OUTBOUND, DEPARTING, shift("Ana")), method="nearest")
    assert [(leg.destination, leg.end) for leg in run.plan.legs] == [
        ("Rest", at("08:06")),
        ("G1", at("09:40")),
        ("G1", at("10:00")),
    ]


@pytest.mark.parametrize(
    ("changes", "pickup"),
    [({"08:00": "G1"}, "08:04"), ({"08:00": "G1", "08:01": "G3"}, "08:06"), ({"08:00": "G1", "08:01": "G2"}, "08:06")],
)
def test_under_the_flow_a_worker_turns_round_between_two_places(changes, pickup):
    """Ana is two minutes down the six from Rest to G3 when the gate first changes."""
    rows = (
        replace(INBOUND, gate="G3"),
        Passenger("A", inbound="QA1", outbound="QD1"),
        shift("Ana", "07:58", base="Rest"),
    )
    news = [update(time, INBOUND, "A", gate=gate) for time, gate in changes.items()]
    run = scripted_run(day_of(OUTBOUND, *rows, care="stay"), "", *news, method="flow")
    assert pickups(run) == {"A": ("Ana", at(pickup))}


def test_the_flow_sends_another_worker_when_one_is_kept_by_a_delayed_flight():
    rows = (
        OUTBOUND,
        DEPARTING,
        transfer("B", "10:05", "11:30"),
        shift("Ana", base="Door"),
        shift("Ben", "10:00", base="G3"),
    )
    day = day_of(*rows, care="stay")
    assert pickups(scripted_run(day, method="flow"))["B"] == ("Ana", at("10:05"))
    assert pickups(scripted_run(day, "", update("09:00", OUTBOUND, "D", 40), method="flow"))["B"] == (
        "Ben",
        at("10:08"),
    )
