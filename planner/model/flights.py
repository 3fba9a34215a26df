"""Finds a passenger's flights among the day's, and the gate that a flight is planned at."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import compress, count
from operator import attrgetter, is_not
from typing import NamedTuple

from planner.model.lists import Direction, Flight, Passenger
from planner.model.names import airline_of, flight_key, natural_order
from planner.model.rules import DefaultGates

# Two flights this close together are on the same day of a daily timetable.
_SAME_DAY_MINUTES = 20 * 60
ANY_AIRLINE = "*"


class Flights(NamedTuple):
    """A passenger's flights. One that is not named, not listed or in doubt is None."""

    inbound: Flight | None
    outbound: Flight | None

    def on(self, direction: Direction) -> Flight | None:
        """The inbound flight for `arrival`, else the outbound one."""
        return self.inbound if direction == "arrival" else self.outbound


class FlightIndex:
    """Flights by number and direction. A number may stand for several, on other dates or at other times."""

    def __init__(self, flights: Iterable[Flight]) -> None:
        listed = sorted(flights, key=lambda flight: flight.scheduled)
        self._numbered: dict[tuple[str, Direction], list[Flight]] = {}
        for flight in listed:
            self._numbered.setdefault((flight_key(flight.flight), flight.direction), []).append(flight)
        for flight in listed:
            for number in flight.codeshares:
                self._add_codeshare(flight_key(number), flight)
        self._listed = listed
        # Each flight's turn among its airline's and among all, worked out when first needed. Copies share it.
        self._turns: dict[tuple[str, str, Direction, int], int] = {}

    def _add_codeshare(self, number: str, flight: Flight) -> None:
        """A flight's own number wins over another's codeshare on the same day."""
        others = self._numbered.setdefault((number, flight.direction), [])
        owners = [other for other in others if flight_key(other.flight) == number]
        if all(abs(owner.scheduled - flight.scheduled) > _SAME_DAY_MINUTES for owner in owners):
            others.append(flight)
            others.sort(key=lambda other: other.scheduled)

    def numbers(self) -> list[str]:
        """Every number that some flight answers to."""
        return list(dict.fromkeys(number for number, _ in self._numbered))

    def numbered(self, number: str, direction: Direction) -> list[Flight]:
        """The flights that answer to a number, earliest first."""
        return self._numbered.get((flight_key(number), direction), []) if number else []

    def of(self, passenger: Passenger) -> Flights:
        """A passenger's flights. Of several with one number, their own times choose, or else the connection does."""
        arrivals = self.numbered(passenger.inbound, "arrival")
        departures = self.numbered(passenger.outbound, "departure")
        if not passenger.inbound:
            return Flights(None, _nearest(departures, passenger.flight_time or passenger.deadline or passenger.ready))
        inbound = _nearest(arrivals, passenger.flight_time or passenger.ready)
        outbound = _nearest(departures, passenger.deadline)
        if inbound and not outbound:
            outbound = _first_after(departures, inbound.scheduled)
        elif outbound and not inbound:
            inbound = _last_before(arrivals, outbound.scheduled)
        return Flights(inbound, outbound)

    def updated(self, changed: Iterable[tuple[Flight, Flight]]) -> "FlightIndex":
        """A copy in which each changed flight, with the same numbers, takes the place of its old self."""
        index = FlightIndex(())
        index._numbered, index._listed, index._turns = dict(self._numbered), self._listed, self._turns
        for old, new in changed:
            for key in ((flight_key(number), old.direction) for number in (old.flight, *old.codeshares)):
                index._numbered[key] = [new if one == old else one for one in index._numbered[key]]
        return index

    def assumed_gate(self, flight: Flight, default_gates: DefaultGates) -> str:
        """Where a flight with no gate yet is planned. Blank if it has a gate, or the rules give none.

        Flights take several gates in turn. Those that have a gate take a turn too, so that news of one moves no other.
        """
        if flight.gate:
            return ""
        airline = own if default_gates.get(own := airline_of(flight.flight)) else ANY_AIRLINE
        gates = default_gates.get(airline) or ""
        return gates if isinstance(gates, str) else gates[self._turn(airline, flight) % len(gates)]

    def _turn(self, airline: str, flight: Flight) -> int:
        if not self._turns:
            counters: dict[tuple[str, Direction], count[int]] = defaultdict(count)
            self._turns |= {
                (key, one.flight, one.direction, one.scheduled): next(counters[key, one.direction])
                for one in self._listed
                for key in (airline_of(one.flight), ANY_AIRLINE)
            }
        return self._turns.get((airline, flight.flight, flight.direction, flight.scheduled), 0)


def changed_flights(old: Sequence[Flight], new: Sequence[Flight]) -> list[tuple[Flight, Flight]] | None:
    """Each flight that differs, before and after. None unless both lists have the same flights in the same order."""
    if len(old) != len(new):
        return None
    changed = [(old[at], new[at]) for at in compress(count(), map(is_not, old, new))]
    known_by = attrgetter("flight", "direction", "scheduled", "codeshares")
    if any(known_by(before) != known_by(after) for before, after in changed):
        return None
    return [(before, after) for before, after in changed if before != after]


def _first_after(flights: list[Flight], time: int) -> Flight | None:
    """The first flight scheduled after a time, or else the last there is."""
    if not flights:
        return None
    return next((flight for flight in flights if flight.scheduled > time), flights[-1])


def _last_before(flights: list[Flight], time: int) -> Flight | None:
    """The last flight scheduled before a time, or else the first there is."""
    if not flights:
        return None
    return next((flight for flight in reversed(flights) if flight.scheduled < time), flights[0])


def _nearest(flights: list[Flight], time: int | None) -> Flight | None:
    """The only flight, or the one scheduled or expected nearest to a time. A schedule wins a tie."""
    if len(flights) == 1:
        return flights[0]
    if time is None:
        return None
    return min(flights, key=lambda one: min(abs(one.scheduled - time), abs(one.time - time) + 1), default=None)


def gates_in(entry: str | tuple[str, ...]) -> tuple[str, ...]:
    """The gates of one entry of the default gates."""
    return (entry,) if isinstance(entry, str) else entry


def respelt_gates(default_gates: DefaultGates, spelling: Callable[[str], str]) -> DefaultGates:
    """The default gates with each gate in another spelling."""
    return {
        airline: spelling(entry) if isinstance(entry, str) else tuple(map(spelling, entry))
        for airline, entry in default_gates.items()
    }


def gates_used(flights: Iterable[Flight], airline: str) -> tuple[str, ...]:
    """The gates of an airline's flights, or of all for `ANY_AIRLINE`."""
    own = (one for one in flights if airline in (ANY_AIRLINE, airline_of(one.flight)))
    return tuple(sorted({one.gate for one in own} - {""}, key=natural_order))
