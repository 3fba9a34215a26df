import pytest
from msgspec.structs import replace

from planner.simulation.known_day import KnownDay
from planner.work.work import Work
from tests.days import arrival, at, day_of, departure, shift, transfer
from tests.simulation.scripted import ARRIVING, DEPARTING, INBOUND, OUTBOUND, update


def known_day(passenger):
    return KnownDay(Work(day_of(INBOUND, OUTBOUND, passenger, shift("Ana"))))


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
    known = known_day(passenger)
    known.apply_update(update("07:00", flight, "P", 20))
    assert (known.jobs["P"].ready, known.jobs["P"].deadline) == (at(ready), at(deadline))


def test_updates_add_up():
    known = known_day(ARRIVING)
    for news in (update("07:00", INBOUND, "A", 20, "G2"), update("07:30", INBOUND, "A", -5)):
        known.apply_update(news)
    assert known.day(frozenset()).flights == (replace(INBOUND, estimated=at("08:15"), gate="G2"), OUTBOUND)
    assert known.day(frozenset()).passengers == (ARRIVING,) and known.day(frozenset("A")).passengers == (
        replace(ARRIVING, status="no-show"),
    )


@pytest.mark.parametrize(("given", "after"), [("", "G2"), ("G1", "G2"), ("Rest", "Rest")])
def test_a_passengers_own_place_follows_a_gate_change_only_if_it_is_the_gate(given, after):
    arriving, departing = known_day(replace(ARRIVING, origin=given)), known_day(replace(DEPARTING, destination=given))
    arriving.apply_update(update("07:00", INBOUND, "A", gate="G2"))
    departing.apply_update(update("07:00", OUTBOUND, "D", gate="G2"))
    assert arriving.jobs["A"].origin == departing.jobs["D"].destination == after
