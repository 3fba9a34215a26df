"""Finds the flights that a row of a request list names, and whether they are the day's."""

from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from planner.files.lists.readers.context import Context
from planner.files.tables.dating import silent
from planner.files.tables.row import Row
from planner.files.values import parsers
from planner.files.values.times import Written
from planner.model.clock import MINUTES_PER_DAY, MINUTES_PER_HOUR
from planner.model.flights import Flights
from planner.model.lists import DIRECTIONS, Direction, Flight, JourneyType, Passenger
from planner.model.names import NameIndex, airline_of
from planner.model.wording import listing

COLUMNS: dict[Direction, str] = {"arrival": "inbound", "departure": "outbound"}
# A day's list runs on into the night, up to this long after its midnight.
_SMALL_HOURS = 5 * MINUTES_PER_HOUR
_FLIGHT_COLUMNS = ("inbound", "outbound", "flight", "airline", "flight_time")
_LONG_CONNECTION = 12 * MINUTES_PER_HOUR


class Booking(NamedTuple):
    """The numbers in the flight list's own spelling, the flights that they are, and the time that tells them apart."""

    inbound: str
    outbound: str
    flights: Flights
    flight_time: int | None


class Bookings:
    def __init__(self, context: Context) -> None:
        self._context, self._index, self._clock = context, context.flights, context.day.clock
        self._own = frozenset(context.day.flights)
        # A passenger's own times matter only where they could choose among flights.
        has_choice = context.date or len({(one.flight, one.direction) for one in self._own}) < len(self._own)
        self._deciding = (*_FLIGHT_COLUMNS, *(("ready", "deadline") if has_choice else ()))
        self._found: dict[object, Booking] = {}

    @cached_property
    def flight_dates(self) -> set[date]:
        """The dates that the flight list covers."""
        return {self._clock.date_of(time) for flight in self._own for time in (flight.scheduled, flight.time)}

    @cached_property
    def _by_digits(self) -> dict[str, list[str]]:
        numbers: dict[str, list[str]] = {}
        for number in self._index.numbers():
            numbers.setdefault(_digits(number), []).append(number)
        return numbers

    @cached_property
    def _spellings(self) -> NameIndex:
        return NameIndex(self._index.numbers())

    def of(self, row: Row, kind: JourneyType | None, hint: Direction | None) -> Booking:
        """`hint` is what the sheet's name says of a flight that both arrives and departs."""
        key = (
            row.cut,
            row.date,
            kind,
            hint,
            *[(at, row.texts[at]) for name in self._deciding for at in row.filled(name)],
        )
        if key in self._found:
            return self._found[key]
        before = len(row.problems), len(row.unread)
        booking = self._find(row, kind, hint)
        if before == (len(row.problems), len(row.unread)):
            self._found[key] = booking
        return booking

    def _find(self, row: Row, kind: JourneyType | None, hint: Direction | None) -> Booking:
        numbers = {way: self._number(row, column, (way,))[0] for way, column in COLUMNS.items()}
        columns = dict(COLUMNS)
        for way, number in self._in_flight_column(row, kind, hint, numbers).items():
            numbers[way], columns[way] = number, "flight"
        for way in DIRECTIONS:
            if numbers[way] and not self._index.numbered(numbers[way], way):
                self._say_unknown(row, columns[way], numbers[way], f"is not among the day's {way}s")
        first: Direction = "arrival" if numbers["arrival"] else "departure"
        row.keep_side("flight_time", first)
        return self._dated(
            row, Passenger("", inbound=numbers["arrival"], outbound=numbers["departure"]), columns[first]
        )

    def _number(self, row: Row, column: str, ways: tuple[Direction, ...]) -> list[str]:
        """A cell's numbers, those that the flight list has first. A bare one is the only flight's with its digits."""
        numbers = []
        for text in parsers.flight_numbers(row.meant(column)):
            number = parsers.with_airline(text, row.text("airline"))
            if number and not self._is_listed(number, ways):
                # Either list may lack the airline.
                alike = [one for one in self._by_digits.get(_digits(number), ()) if self._is_listed(one, ways)]
                alike = [one for one in alike if not airline_of(number) or not airline_of(one)]
                number = alike[0] if len(alike) == 1 else number
            numbers.append(number)
        return sorted(numbers, key=lambda number: not self._is_listed(number, ways))

    def _is_listed(self, number: str, ways: tuple[Direction, ...]) -> bool:
        return any(self._index.numbered(number, way) for way in ways)

    def _in_flight_column(
        self, row: Row, kind: JourneyType | None, hint: Direction | None, named: dict[Direction, str]
    ) -> dict[Direction, str]:
        """One column may hold an arrival, a departure, or the two flights of a transfer."""
        free = tuple(way for way in DIRECTIONS if way == kind) or tuple(way for way in DIRECTIONS if not named[way])
        numbers = self._number(row, "flight", free) if row.has("flight") else [""]
        if not numbers[0] or (not free and numbers[0] in named.values()):
            return {}
        if len(numbers) == len(free) == 2 and not self._is_one_flight(*numbers):
            inbound, outbound = (
                parsers.with_airline(one, row.text("airline")) for one in parsers.flight_numbers(row.text("flight"))
            )
            return {"arrival": inbound, "departure": outbound}
        ways = [way for way in free if way == kind or self._index.numbered(numbers[0], way)]
        ways = (
            ways
            if len(ways) == 1
            else [way for way in free if way == hint] or self._told_by_time(row, numbers[0], ways)
        )
        if len(ways) == 1:
            return {ways[0]: numbers[0]}
        if ways:
            row.fail(
                "flight", "both arrives and departs; give it under inbound or outbound, or give the type of journey"
            )
        else:
            self._say_unknown(row, "flight", numbers[0], "is not in the flight list")
        row.unread["flight"] = numbers[0]
        return {}

    def _is_one_flight(self, first: str, second: str) -> bool:
        return any(
            one in self._index.numbered(second, way) for way in DIRECTIONS for one in self._index.numbered(first, way)
        )

    def _told_by_time(self, row: Row, number: str, ways: list[Direction]) -> list[Direction]:
        written = _flight_time(row)
        minutes = written.minutes if written else None
        return [
            way for way in ways if any(self._of_day(one) == minutes for one in self._index.numbered(number, way))
        ] or ways

    def _of_day(self, flight: Flight) -> int:
        moment = self._clock.local(flight.scheduled)
        return moment.hour * MINUTES_PER_HOUR + moment.minute

    def _say_unknown(self, row: Row, column: str, number: str, message: str) -> None:
        if not self._own and not self._context.nearby_flights:
            row.note(column, "cannot be checked until there are flights")
            return
        alike = [one for one in self._by_digits.get(_digits(number), ()) if one != number]
        near = tuple(dict.fromkeys((*alike, *self._spellings.near(number))))
        near = tuple(one for one in near if one != number)[:4]
        row.warn(column, message + (f"; near it: {listing(near, 'or')}" if near else ""), near)

    def _dated(self, row: Row, passenger: Passenger, column: str) -> Booking:
        """Chooses among flights of one number by the row's date and time."""
        written = _flight_time(row)
        given = row.time("flight_time") if written and written.dates else None
        number, way = (passenger.inbound, DIRECTIONS[0]) if passenger.inbound else (passenger.outbound, DIRECTIONS[1])
        listed = self._index.numbered(number, way)
        first = self._first_flight(row, listed, given, written, column)
        if first is None and passenger.inbound and passenger.outbound:
            flights = self._by_outbound(row, passenger)
        elif first:
            flights = self._index.of(
                Passenger("", inbound=passenger.inbound, outbound=passenger.outbound, flight_time=first.scheduled)
            )
        else:
            flights = Flights(None, None)
        first = flights.on(way)
        if first is None and listed and row.date and not is_in_doubt(row):
            row.unread["flight_time"] = str(row.date)
            row.warn(column, f"is in the flight list, but not on {row.date}")
        inbound, outbound = flights
        had_choice = len(self._index.numbered(passenger.outbound, "departure")) > 1
        if had_choice and inbound and outbound and outbound.scheduled - inbound.scheduled > _LONG_CONNECTION:
            row.note(column, "has its next onward flight more than 12 hours later")
        needs_time = first is not None and (len(listed) > 1 or first not in self._own)
        return Booking(
            passenger.inbound, passenger.outbound, flights, given or (first.scheduled if first and needs_time else None)
        )

    def _by_outbound(self, row: Row, passenger: Passenger) -> Flights:
        """A transfer's date may be that of the onward flight."""
        departures = self._on_date(self._index.numbered(passenger.outbound, "departure"), row.date)
        if len(departures) != 1:
            return Flights(None, None)
        arrivals = self._index.numbered(passenger.inbound, "arrival")
        before = [one for one in arrivals if 0 < departures[0].scheduled - one.scheduled < MINUTES_PER_DAY]
        return Flights(before[-1] if before else None, departures[0])

    def _first_flight(
        self, row: Row, listed: list[Flight], given: int | None, written: Written | None, column: str
    ) -> Flight | None:
        if near := given or _dated_time(row):
            nearest = min(
                listed, key=lambda one: min(abs(one.scheduled - near), abs(one.time - near) + 1), default=None
            )
            is_far = (
                nearest is not None and min(abs(nearest.scheduled - near), abs(nearest.time - near)) > _LONG_CONNECTION
            )
            return None if is_far and self._context.date else nearest
        flights = self._on_date(listed, row.date, by_time=written is not None)
        if written and written.minutes is not None and len(flights) > 1:
            gaps = [abs((self._of_day(one) - written.minutes + 720) % MINUTES_PER_DAY - 720) for one in flights]
            flights = [one for one, gap in zip(flights, gaps, strict=True) if gap == min(gaps)]
            flights = self._on_date(flights, row.date)
        if len(flights) > 1:
            stamps = [self._clock.stamp(one.scheduled) for one in flights]
            times = listing(stamps) if len(stamps) < 8 else f"{len(stamps)} times from {stamps[0]} to {stamps[-1]}"
            is_one_day = len({self._clock.date_of(one.scheduled) for one in flights}) == 1
            row.note(column, f"is listed at {times}, so the flight is in doubt", "flight_time" if is_one_day else "day")
        elif flights and not row.date and sum(one in self._own for one in listed) > 1 and not written:
            row.note(column, "is listed twice on this day, and is taken as the one scheduled for it")
        return flights[0] if len(flights) == 1 else None

    def _on_date(self, flights: list[Flight], stated: date | None, *, by_time: bool = False) -> list[Flight]:
        """Those scheduled on the date; else those delayed into it; else those that its list holds past midnight."""
        day = stated or self._context.date
        if day is None or self._context.typed:
            return flights
        scheduled = [one for one in flights if self._clock.date_of(one.scheduled) == day]
        delayed = [one for one in flights if self._clock.date_of(one.time) == day and one not in scheduled]
        if scheduled or delayed:
            return [*scheduled, *delayed] if by_time else scheduled or delayed
        if stated is None:
            return [one for one in flights if one in self._own]
        night = self._clock.midnight(day + timedelta(1))
        is_listed = day == self._context.date or (self._context.date is None and day in self.flight_dates)
        return [one for one in flights if is_listed and one in self._own and 0 <= one.scheduled - night < _SMALL_HOURS]

    def is_days(self, row: Row, booking: Booking, passenger: Passenger) -> bool:
        """Whether a passenger starts or ends on one of the day's flights, or else has the day's date."""
        context = self._context
        if context.typed:
            return True
        if context.date is None:
            has_flight = passenger.inbound or passenger.outbound or "flight" in row.unread
            return any(booking.flights) or not (has_flight and row.date and self._own) or row.date in self.flight_dates
        if any(booking.flights):
            return any(self._is_own(flight) for flight in booking.flights if flight)
        times = [self._clock.date_of(time) for time in (passenger.ready, passenger.deadline) if time]
        numbers = [one for one in (passenger.inbound, passenger.outbound, row.unread.get("flight")) if one]
        if row.day or not numbers or is_in_doubt(row):
            return context.is_day(row.date, row.day, *times)
        flies_on_the_day = any(
            one in self._own for number in numbers for way in DIRECTIONS for one in self._index.numbered(number, way)
        )
        return flies_on_the_day or not all(number in context.flight_numbers for number in numbers)

    def _is_own(self, flight: Flight) -> bool:
        """The other flight of somebody's connection is in the day's list too, without being the day's."""
        day = self._context.date
        if day is None or day in (self._clock.date_of(flight.scheduled), self._clock.date_of(flight.time)):
            return True
        first, last = self._clock.midnight(day) - _SMALL_HOURS, self._clock.midnight(day + timedelta(1)) + _SMALL_HOURS
        return flight in self._own and flight not in self._context.nearby_flights and first <= flight.scheduled < last


def is_in_doubt(row: Row) -> bool:
    """Whether a row's flight could be any of several."""
    return any(problem.asks in ("day", "flight_time") for problem in row.problems)


def _digits(number: str) -> str:
    return number.removeprefix(airline_of(number)).lstrip("0")


def _flight_time(row: Row) -> Written | None:
    """The flight's time is only a help, so one that cannot be read is passed over with a word."""
    text = row.text("flight_time")
    try:
        written = row.written("flight_time", text) if text else None
    except ValueError:
        written = None
    if text and (written is None or written.minutes is None):
        row.warn("flight_time", "is not a time, and is passed over")
        return None
    return written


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
