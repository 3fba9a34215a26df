"""Finds which of the flights with a number a passenger is on, and whether that makes them the day's."""

from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from planner.importers.lists.readers.context import Context
from planner.importers.lists.readers.flight_numbers import COLUMNS, FlightNumbers, minute_of_day, written_flight_time
from planner.importers.tables.row import Row
from planner.importers.tables.time_context import silent
from planner.model.clock import MINUTES_PER_DAY, MINUTES_PER_HOUR
from planner.model.flights import Flights
from planner.model.lists import DIRECTIONS, Direction, Flight, JourneyType, Passenger
from planner.model.wording import listing

# A day's list runs on into the night, up to this long after its midnight.
_SMALL_HOURS = 5 * MINUTES_PER_HOUR
_HALF_DAY = MINUTES_PER_DAY // 2
_FLIGHT_COLUMNS = ("inbound", "outbound", "flight", "airline", "flight_time")
_MOST_TIMES_NAMED = 7


class Booking(NamedTuple):
    """A row's numbers, the flights that they are, and the time that tells those from others of the same number."""

    inbound: str
    outbound: str
    flights: Flights
    flight_time: int | None


class Bookings:
    """Reads the bookings of a request list's rows against one day's flights."""

    def __init__(self, context: Context) -> None:
        self._context, self._index, self._clock = context, context.flights, context.day.clock
        self._numbers = FlightNumbers(context)
        self._own = frozenset(context.day.flights)
        # A passenger's own times matter only where they could choose among flights.
        has_choice = context.date or len({(one.flight, one.direction) for one in self._own}) < len(self._own)
        self._deciding = (*_FLIGHT_COLUMNS, "ready", "deadline") if has_choice else _FLIGHT_COLUMNS
        self._found: dict[object, Booking] = {}

    @cached_property
    def _flight_dates(self) -> set[date]:
        return {day for flight in self._own for day in self._dates_of(flight)}

    def _dates_of(self, flight: Flight) -> tuple[date, date]:
        return self._clock.date_of(flight.scheduled), self._clock.date_of(flight.time)

    def of(self, row: Row, kind: JourneyType | None, hint: Direction | None) -> Booking:
        """A row's booking. Many rows are on the same flights, so one that raised no problem is used again."""
        cells = [(at, row.texts[at]) for name in self._deciding for at in row.filled(name)]
        key = (row.cut, row.date, kind, hint, *cells)
        if key in self._found:
            return self._found[key]
        before = len(row.problems), len(row.unread)
        numbers = self._numbers.of(row, kind, hint)
        booking = self._find(row, Passenger("", inbound=numbers["arrival"], outbound=numbers["departure"]))
        if before == (len(row.problems), len(row.unread)):
            self._found[key] = booking
        return booking

    def _find(self, row: Row, passenger: Passenger) -> Booking:
        way: Direction = "arrival" if passenger.inbound else "departure"
        column = COLUMNS[way] if row.filled(COLUMNS[way]) else "flight"
        row.keep_side("flight_time", way)
        written = written_flight_time(row)
        given = row.time("flight_time") if written and written.dates else None
        listed = self._index.numbered(passenger.first_flight, way)
        if near := given or _dated_time(row):
            first = self._nearest(listed, near)
        else:
            first = self._by_date(row, listed, written.minutes if written else None, column)
        flights = self._with_connection(row, passenger, first)
        self._say_what_is_odd(row, column, listed, flights, way)
        return Booking(
            passenger.inbound, passenger.outbound, flights, given or self._telling_time(flights.on(way), listed)
        )

    def _telling_time(self, first: Flight | None, listed: list[Flight]) -> int | None:
        """The first flight's scheduled time, where its number alone would not find it."""
        return first.scheduled if first and (len(listed) > 1 or first not in self._own) else None

    def _nearest(self, listed: list[Flight], time: int) -> Flight | None:
        """Once a day has been picked, a flight half a day from the passenger's own time is another day's."""

        def distance(flight: Flight) -> int:
            return min(abs(flight.scheduled - time), abs(flight.time - time) + 1)

        nearest = min(listed, key=distance, default=None)
        return None if nearest and self._context.date and distance(nearest) > _HALF_DAY else nearest

    def _by_date(self, row: Row, listed: list[Flight], minutes: int | None, column: str) -> Flight | None:
        """The one flight on the row's date, at the row's time of day if there are several."""
        flights = self._on_date(listed, row.date, with_delayed=minutes is not None)
        if minutes is not None and len(flights) > 1:
            flights = self._on_date(self._closest_in_the_day(flights, minutes), row.date)
        if len(flights) > 1:
            self._say_in_doubt(row, column, flights)
            return None
        if flights and not row.date and minutes is None and len(self._own.intersection(listed)) > 1:
            row.note(column, "is listed twice on this day, and is taken as the one scheduled for it")
        return flights[0] if flights else None

    def _closest_in_the_day(self, flights: list[Flight], minutes: int) -> list[Flight]:
        apart = [(minute_of_day(one, self._clock) - minutes) % MINUTES_PER_DAY for one in flights]
        gaps = [min(gap, MINUTES_PER_DAY - gap) for gap in apart]
        return [flight for flight, gap in zip(flights, gaps, strict=True) if gap == min(gaps)]

    def _say_in_doubt(self, row: Row, column: str, flights: list[Flight]) -> None:
        stamps = [self._clock.stamp(one.scheduled) for one in flights]
        is_few = len(stamps) <= _MOST_TIMES_NAMED
        times = listing(stamps) if is_few else f"{len(stamps)} times from {stamps[0]} to {stamps[-1]}"
        is_one_day = len({self._clock.date_of(one.scheduled) for one in flights}) == 1
        row.note(column, f"is listed at {times}, so the flight is in doubt", "flight_time" if is_one_day else "day")

    def _on_date(self, flights: list[Flight], stated: date | None, *, with_delayed: bool = False) -> list[Flight]:
        """Those scheduled on the date; else those delayed into it; else those that its list holds past midnight."""
        day = stated or self._context.date
        if day is None or self._context.typed:
            return flights
        touching = [one for one in flights if day in self._dates_of(one)]
        scheduled = [one for one in touching if self._dates_of(one)[0] == day]
        if touching:
            return touching if with_delayed else scheduled or touching
        return self._past_midnight(flights, stated)

    def _past_midnight(self, flights: list[Flight], stated: date | None) -> list[Flight]:
        own = [one for one in flights if one in self._own]
        if stated is None:
            return own
        if stated not in ([self._context.date] if self._context.date else self._flight_dates):
            return []
        night = self._clock.midnight(stated + timedelta(1))
        return [one for one in own if 0 <= one.scheduled - night < _SMALL_HOURS]

    def _with_connection(self, row: Row, passenger: Passenger, first: Flight | None) -> Flights:
        """Both flights, given the first. Failing that, a transfer's date may be that of its onward flight."""
        if first:
            timed = Passenger("", inbound=passenger.inbound, outbound=passenger.outbound, flight_time=first.scheduled)
            return self._index.of(timed)
        departures = self._on_date(self._index.numbered(passenger.outbound, "departure"), row.date)
        if not passenger.inbound or len(departures) != 1:
            return Flights(None, None)
        arrivals = self._index.numbered(passenger.inbound, "arrival")
        before = [one for one in arrivals if 0 < departures[0].scheduled - one.scheduled < MINUTES_PER_DAY]
        return Flights(before[-1] if before else None, departures[0])

    def _say_what_is_odd(self, row: Row, column: str, listed: list[Flight], flights: Flights, way: Direction) -> None:
        if flights.on(way) is None and listed and row.date and not _is_in_doubt(row):
            row.unread["flight_time"] = str(row.date)
            row.warn(column, f"is in the flight list, but not on {row.date}")
        inbound, outbound = flights
        is_long = inbound and outbound and outbound.scheduled - inbound.scheduled > _HALF_DAY
        if outbound and is_long and len(self._index.numbered(outbound.flight, "departure")) > 1:
            row.note(column, "has its next onward flight more than 12 hours later")

    def is_days(self, row: Row, booking: Booking, passenger: Passenger) -> bool:
        """Whether a passenger starts or ends on one of the day's flights, or else has the day's date."""
        if self._context.typed:
            return True
        if any(booking.flights):
            return any(self._is_days_flight(flight) for flight in booking.flights if flight)
        numbers = list(filter(None, (passenger.inbound, passenger.outbound, row.unread.get("flight"))))
        if self._context.date is None:
            return not (numbers and self._own) or row.date in (None, *self._flight_dates)
        return self._is_days_with_no_flight(row, numbers, passenger)

    def _is_days_with_no_flight(self, row: Row, numbers: list[str], passenger: Passenger) -> bool:
        """By the row's own date. One with none is kept, unless its flights are known to fly only on other days."""
        if row.day or not numbers or _is_in_doubt(row):
            times = filter(None, (passenger.ready, passenger.deadline))
            return self._context.is_day(row.date, row.day, *map(self._clock.date_of, times))
        listed = [one for number in numbers for way in DIRECTIONS for one in self._index.numbered(number, way)]
        return bool(self._own.intersection(listed)) or not self._context.flight_numbers.issuperset(numbers)

    def _is_days_flight(self, flight: Flight) -> bool:
        """The other flight of somebody's connection is in the day's list too, without being the day's."""
        day = self._context.date
        if day is None or day in self._dates_of(flight):
            return True
        first, last = self._clock.midnight(day) - _SMALL_HOURS, self._clock.midnight(day + timedelta(1)) + _SMALL_HOURS
        return flight in self._own and flight not in self._context.nearby_flights and first <= flight.scheduled < last


def _is_in_doubt(row: Row) -> bool:
    return any(problem.asks in ("day", "flight_time") for problem in row.problems)


def _dated_time(row: Row) -> int | None:
    """The passenger's own ready time or deadline, if it has its date with it."""
    for name in ("ready", "deadline"):
        try:
            written = row.written(name, row.text(name)) if row.text(name) else None
            if written and written.dates:
                return row.conventions.dating.minute(written, None, None, silent)
        except ValueError:
            continue
    return None
