"""Which of the day's flights a message is about, if any."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from planner.importers.messages.sent_times import departure_date
from planner.model.airline_messages import AirlineMessage, Connection
from planner.model.clock import MINUTES_PER_DAY
from planner.model.flights import FlightIndex
from planner.model.lists import Direction, Flight
from planner.storage.project import Project

_ONE_DAY = timedelta(days=1)
# With nothing else to go by, a flight that lands before the first hour left the day before; after the second, not.
_SURELY_OVERNIGHT, _NEVER_OVERNIGHT = 5, 18
_LONGEST_CONNECTION, _LONGEST_FLIGHT = 12 * 60, 15 * 60


class Ours(NamedTuple):
    """A message's flight at our airport. `flight` is None if the flight list lacks it."""

    direction: Direction
    number: str
    date: date
    flight: Flight | None = None
    is_assumed_overnight: bool = False


class FlightFinder:
    """`near` is a date close to those of the messages."""

    def __init__(self, project: Project, messages: Sequence[AirlineMessage], near: date) -> None:
        day = project.day
        self._code, self._clock, self._date, self._near = day.rules.airport_code, day.clock, project.date, near
        self._own = FlightIndex(day.flights)
        self._around = FlightIndex({*day.flights, *project.sources.nearby_flights})
        self._by_number: dict[str, list[AirlineMessage]] = {}
        for message in messages:
            self._by_number.setdefault(message.flight, []).append(message)

    def direction_of(self, message: AirlineMessage) -> Direction | None:
        """None if it is not about our airport. One with no sections is an empty list for wherever it was sent."""
        if message.origin == self._code:
            return "departure"
        return "arrival" if self._code in message.destinations or not message.destinations else None

    def of(self, message: AirlineMessage) -> Ours | None:
        """None if it is for another airport or another day."""
        direction, leaves = self.direction_of(message), departure_date(message, self._near)
        if direction is None:
            return None
        listed = self._own.numbered(message.flight, direction)
        if not listed:
            return Ours(direction, message.flight, leaves) if self._date in (None, leaves) else None
        is_overnight, is_assumed = (
            self._is_overnight(listed[0], message, leaves) if direction == "arrival" else (False, False)
        )
        here = leaves + _ONE_DAY if is_overnight else leaves
        flight = next((one for one in listed if self._clock.date_of(one.scheduled) == here), None)
        return Ours(direction, flight.flight, here, flight, is_assumed) if flight else None

    def _is_overnight(self, flight: Flight, message: AirlineMessage, leaves: date) -> tuple[bool, bool]:
        """Whether an arrival lands the day after it leaves, and whether that is a mere guess."""
        siblings = self._by_number[message.flight]
        if (shown := self._shown_overnight(flight, siblings)) is not None:
            return shown, False
        dates = {self._clock.date_of(one.scheduled) for one in self._around.numbered(message.flight, "arrival")}
        later, hour = leaves + _ONE_DAY, self._clock.local(flight.scheduled).hour
        has_later = any(departure_date(one, self._near) == later for one in siblings)
        if hour < _SURELY_OVERNIGHT:
            # A message with the date of landing must still be taken, if no earlier one can be for that flight.
            has_earlier = any(departure_date(one, self._near) == leaves - _ONE_DAY for one in siblings)
            return later in dates or has_earlier, False
        guess = hour < _NEVER_OVERNIGHT and leaves not in dates and not has_later
        return guess, guess

    def _shown_overnight(self, flight: Flight, messages: list[AirlineMessage]) -> bool | None:
        """A PSM is sent in the air, and a connection leaves on the day of landing."""
        for message in messages:
            leaves = departure_date(message, self._near)
            if message.kind == "PSM" and message.sent is not None and self._clock.zone:
                # Clocks and delays differ by an hour or two.
                soonest = message.sent - 120
                lands = soonest + (flight.scheduled - soonest) % MINUTES_PER_DAY
                if lands - message.sent <= _LONGEST_FLIGHT:
                    return self._clock.date_of(lands) > leaves
            if any(one.onward and one.onward.day == leaves.day for one in message.entries):
                return False
        return None

    def connecting(self, ours: Ours, connection: Connection) -> str | None:
        """The listed number of a flight that a passenger changes to or from; None if that is not on the same visit."""
        way: Direction = "departure" if ours.direction == "arrival" else "arrival"
        if (connection.origin if way == "departure" else connection.destination) not in ("", self._code):
            return None
        days = {ours.date.day} | ({(ours.date - _ONE_DAY).day} if way == "arrival" else set())
        listed = self._around.numbered(connection.flight, way)
        if ours.flight and any(self._connects(ours.flight, one, connection) for one in listed):
            return listed[0].flight
        is_known = ours.flight is not None and bool(listed)
        if connection.day == ours.date.day or (connection.day in days and not is_known):
            return listed[0].flight if listed else connection.flight
        return None

    def _connects(self, ours: Flight, other: Flight, connection: Connection) -> bool:
        on, is_onward = self._clock.date_of(other.scheduled), other.direction == "departure"
        minutes = (other.scheduled - ours.scheduled) * (1 if is_onward else -1)
        return 0 < minutes <= _LONGEST_CONNECTION and connection.day in (
            on.day,
            on.day if is_onward else (on - _ONE_DAY).day,
        )

    def is_listed(self, number: str) -> bool:
        return bool(self._around.numbered(number, "arrival") or self._around.numbered(number, "departure"))

    def needs_time(self, ours: Ours) -> bool:
        """Whether the number alone would leave a passenger's flight in doubt."""
        return len(self._own.numbered(ours.number, ours.direction)) > 1
