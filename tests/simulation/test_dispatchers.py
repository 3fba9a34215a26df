import pytest
from msgspec.structs import replace

from planner.model.lists import Passenger
from tests.days import arrival, at, day_of, departure, plan_of, shift, task, transfer
from tests.simulation.scripted import (
    ARRIVAL_PLAN,
    ARRIVING,
    DEPARTING,
    INBOUND,
    OUTBOUND,
    pickups,
    scripted_run,
    update,
)

SPANISH = (("spanish", 1),)
# Only Ana can take the late request, and she is planned to meet A just then.
CLASH = INBOUND, ARRIVING, shift("Ana", skills=SPANISH), shift("Ben")


def late_request(notified):
    return arrival("B", "08:00", "G3", needs=SPANISH, notified=at(notified))


def test_a_job_whose_worker_runs_late_goes_to_another():
    day = day_of(INBOUND, ARRIVING, arrival("B", "08:20"), shift("Ana"), shift("Ben"))
    plan = ARRIVAL_PLAN + "\n B deplane G1 G1 08:20 08:25 Ana \n B move G1 Belt 08:25 08:34 Ana"
    run = scripted_run(day, plan, paces={"A": 4})
    assert pickups(run)["B"] == ("Ben", at("08:20"))
    assert run.effort.changes_told == run.effort.moved == 1
    assert run.events == ((at("08:06"), "B goes to Ben, from Ana"),)


@pytest.mark.parametrize("max_wait", [None, 10])
def test_a_request_that_would_wait_long_or_has_no_room_has_its_neighbours_moved(max_wait):
    run = scripted_run(day_of(*CLASH, late_request("07:52"), max_wait_arriving=max_wait), ARRIVAL_PLAN)
    assert pickups(run) == {"A": ("Ben", at("08:00")), "B": ("Ana", at("08:00"))}
    assert run.effort.changes_told == 1
    assert [event for _, event in run.events] == ["New request: B", "A goes to Ben, from Ana"]


@pytest.mark.parametrize("pin", ["leg", "lock"])
def test_nothing_is_moved_that_is_pinned(pin):
    plan = plan_of(ARRIVAL_PLAN.replace("Ana", "Ana pinned")) if pin == "leg" else plan_of(ARRIVAL_PLAN)
    run = scripted_run(
        day_of(*CLASH, late_request("07:00")), replace(plan, locked=frozenset({"Ana"} if pin == "lock" else ()))
    )
    assert pickups(run) == {"A": ("Ana", at("08:00"))} | ({"B": ("Ana", at("08:24"))} if pin == "leg" else {})


@pytest.mark.parametrize("delay", [-8, 3, 45, 200])
def test_a_pinned_job_keeps_its_worker_when_its_flight_moves(delay):
    day = day_of(INBOUND, ARRIVING, shift("Ana", end="14:00", base="G3"), shift("Ben", end="14:00", base="G1"))
    run = scripted_run(day, ARRIVAL_PLAN.replace("Ana", "Ana pinned"), update("07:00", INBOUND, "A", delay))
    assert pickups(run) == {"A": ("Ana", at("08:00") + max(delay, 0))}


@pytest.mark.parametrize(("notified", "changes"), [("07:49", 0), ("07:50", 1)])
def test_a_job_is_free_to_move_until_its_worker_has_been_told(notified, changes):
    run = scripted_run(day_of(*CLASH, late_request(notified)), ARRIVAL_PLAN)
    assert pickups(run) == {"A": ("Ben", at("08:00")), "B": ("Ana", at("08:00"))}
    assert run.effort.changes_told == changes


def test_a_few_minutes_of_waiting_are_not_worth_telling_anyone_of_a_change():
    day = day_of(INBOUND, ARRIVING, shift("Ana", "07:58", base="G2"), shift("Ben", base="G1"))
    run = scripted_run(day, ARRIVAL_PLAN, update("07:55", INBOUND, "A", -3))
    assert pickups(run) == {"A": ("Ana", at("08:00"))} and run.effort.changes_told == 0


def test_a_first_order_to_an_idle_escort_changes_none():
    run = scripted_run(day_of(arrival("A", "08:00"), shift("Ana")), method="nearest")
    assert pickups(run) == {"A": ("Ana", at("08:00"))} and run.effort.changes_told == 0


def test_a_slow_passenger_is_fetched_from_the_lounge_early_enough_to_be_on_time():
    day = day_of(replace(OUTBOUND, gate="G3"), replace(DEPARTING, codes=("BLND",)), shift("Ana"))
    run = scripted_run(day, paces={"D": 1.3})
    assert max(leg.end for leg in run.plan.legs if leg.kind == "move") <= at("09:40")


@pytest.mark.parametrize(("share", "waits"), [(0, [4, 4, 0]), (0.7, [0, 0, 0])])
def test_an_idle_escort_waits_where_passengers_walk_up(share, waits):
    known = departure("K", "07:15", "11:30")
    late = [departure(f"W{n}", time, "11:30", notified=at(time)) for n, time in enumerate(("07:45", "08:15", "08:45"))]
    day = day_of(known, *late, *(shift(f"E{n}", base="Rest") for n in range(4)), walk_up_share=share)
    found = pickups(scripted_run(day))
    assert [found[one.id][1] - one.ready for one in late] == waits


@pytest.mark.parametrize("method", ["search", "nearest"])
@pytest.mark.parametrize("strict", [True, False])
def test_the_longest_wait_gives_way_before_a_passenger_does_unless_the_day_is_calm(method, strict):
    day = day_of(arrival("A", "08:00", notified=at("07:00")), shift("Ana", "08:30"), max_wait_arriving=10)
    run = scripted_run(day, method=method, strict=strict)
    assert pickups(run) == ({} if strict else {"A": ("Ana", at("08:30"))})
    assert ((at("11:00"), "A is not served") in run.events) == strict


@pytest.mark.parametrize("method", ["search", "nearest"])
@pytest.mark.parametrize(("ready", "served"), [("09:46", True), ("09:47", False)])
def test_nobody_is_set_out_with_who_cannot_have_the_shortest_boarding(method, ready, served):
    day = day_of(departure("D", ready, "10:00", notified=at("09:00")), shift("Ana"))
    assert bool(scripted_run(day, method=method).legs) == served


def test_a_request_with_no_room_is_served_once_a_no_show_leaves_some():
    rows = OUTBOUND, DEPARTING, transfer("B", "09:00", "09:30", notified=at("07:00")), shift("Ana")
    plan = "D move Door G1 08:00 08:09 Ana \n D wait G1 G1 08:09 09:40 Ana \n D board G1 G1 09:40 10:00 Ana"
    run = scripted_run(day_of(*rows, care="stay"), plan, method="insertion", no_shows="D")
    assert pickups(run) == {"B": ("Ana", at("09:00"))}


@pytest.mark.parametrize(
    ("delay", "served"), [(10, {"A": ("Ana", at("08:10"))}), (60, {"A": ("Ana", at("09:00"))}), (61, {})]
)
def test_someone_stays_on_for_up_to_an_hour_for_a_passenger_who_has_nobody_else(delay, served):
    day = day_of(INBOUND, ARRIVING, task("T", "07:30", 10), shift("Ana", end="08:14"))
    run = scripted_run(day, ARRIVAL_PLAN + "\n T task Rest Rest 07:30 07:40 Ana", update("07:00", INBOUND, "A", delay))
    assert pickups(run) == {"T": ("Ana", at("07:30")), **served}


def test_nobody_stays_on_if_the_next_shift_can_take_the_passenger():
    day = day_of(INBOUND, ARRIVING, shift("Ana", end="08:14"), shift("Ben", "08:15"))
    run = scripted_run(day, ARRIVAL_PLAN, update("07:00", INBOUND, "A", 20))
    assert pickups(run) == {"A": ("Ben", at("08:20"))}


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
        ("G1", at("09:10")),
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
    news = [update(time, rows[0], "A", gate=gate) for time, gate in changes.items()]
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
