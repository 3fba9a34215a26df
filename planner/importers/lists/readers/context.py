"""What a list is read against."""

import datetime
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from planner.airport.travel.network import Network
from planner.model.day import Day
from planner.model.flights import FlightIndex
from planner.model.lists import Flight
from planner.model.names import NameIndex


@dataclass(frozen=True)
class Context:
    """The airport, the rules and the other lists so far."""

    day: Day
    network: Network
    # The day to pick from lists of many. With none, they are read whole.
    date: datetime.date | None = None
    # Flights on the days around it, for connections; and every number that the flight list has on any day.
    nearby_flights: tuple[Flight, ...] = ()
    flight_numbers: frozenset[str] = frozenset()
    # Rows typed into the window are taken one for one: none is left out, joined to another or repeated.
    typed: bool = False

    @cached_property
    def places(self) -> NameIndex:
        return NameIndex(self.network.places)

    @cached_property
    def codes(self) -> frozenset[str]:
        return frozenset(self.day.rules.codes)

    @cached_property
    def flights(self) -> FlightIndex:
        """The day's flights and those nearby."""
        flights = (*self.nearby_flights, *self.day.flights)
        return FlightIndex({(one.flight, one.direction, one.scheduled): one for one in flights}.values())

    @property
    def wanted(self) -> set[datetime.date] | None:
        """The dates to read lines near."""
        return {self.date} if self.date else None

    def is_day(self, *days: datetime.date | None) -> bool:
        """Whether something with these dates is the day's. With no date at all, it is."""
        return self.date is None or self.date in days or not any(days)


class Picked(NamedTuple):
    """What a reader found for the day, and what it found on the days around."""

    rows: list[Any]
    nearby: tuple[Any, ...] = ()
    # The ids that Gateside gave, to rows that had none.
    unnamed: frozenset[str] = frozenset()
    flight_numbers: frozenset[str] = frozenset()
    # Each worker whom a roster lists with no shift on a date, or in a line with no date.
    days_off: frozenset[tuple[str, datetime.date | None]] = frozenset()
