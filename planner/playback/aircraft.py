"""Which aircraft stands at each gate."""

from collections.abc import Container, Iterable
from typing import NamedTuple

from planner.model.lists import Flight
from planner.work.work import Work

# The lists give no time on the ground, so these are usual ones: after landing, and before leaving.
_MINUTES_AFTER, _MINUTES_BEFORE = 30, 45


class Aircraft(NamedTuple):
    """A flight at its gate or stand, from `start` to `end`."""

    flight: Flight
    place: str
    start: int
    end: int
    has_requests: bool


def aircraft_of(work: Work, requested: Container[Flight]) -> list[Aircraft]:
    """One for each flight that operates and has a place on the map."""
    found = []
    for flight in work.day.flights:
        name = flight.stand or flight.gate or work.assumed_gate(flight)
        if flight.operates and name in work.network.places:
            time = flight.time
            span = (time, time + _MINUTES_AFTER) if flight.direction == "arrival" else (time - _MINUTES_BEFORE, time)
            found.append(Aircraft(flight, name, *span, flight in requested))
    return found


def standing(aircraft: Iterable[Aircraft], time: float) -> list[Aircraft]:
    """One for each place, and first those with requests. Of two at one place, it is the one whose time is nearer."""
    there = [one for one in aircraft if one.start <= time < one.end]
    by_place: dict[str, Aircraft] = {}
    for one in sorted(there, key=lambda one: (not one.has_requests, abs(one.flight.time - time))):
        by_place.setdefault(one.place, one)
    return sorted(by_place.values(), key=lambda one: (not one.has_requests, one.place))
