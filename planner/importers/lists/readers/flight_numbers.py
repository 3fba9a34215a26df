"""The flight numbers in a row of a request list, in the flight list's own spelling."""

from functools import cached_property

from planner.importers.lists.readers.context import Context
from planner.importers.tables.row import Row
from planner.importers.values import parsers
from planner.importers.values.times import Written
from planner.model.clock import MINUTES_PER_HOUR, Clock
from planner.model.lists import DIRECTIONS, Direction, Flight, JourneyType
from planner.model.names import NameIndex, airline_of
from planner.model.wording import listing

COLUMNS: dict[Direction, str] = {"arrival": "inbound", "departure": "outbound"}
_MOST_OFFERS = 4
Ways = tuple[Direction, ...]


class FlightNumbers:
    """Reads the columns Inbound, Outbound and Flight against the flight list."""

    def __init__(self, context: Context) -> None:
        self._index, self._clock = context.flights, context.day.clock
        self._has_flights = bool(context.day.flights or context.nearby_flights)

    @cached_property
    def _by_digits(self) -> dict[str, list[str]]:
        numbers: dict[str, list[str]] = {}
        for number in self._index.numbers():
            numbers.setdefault(_digits(number), []).append(number)
        return numbers

    @cached_property
    def _spellings(self) -> NameIndex:
        return NameIndex(self._index.numbers())

    def of(self, row: Row, kind: JourneyType | None, hint: Direction | None) -> dict[Direction, str]:
        """The row's arriving and departing number, either of which may be blank.

        `hint` is what the sheet's name says of a flight that both arrives and departs.
        """
        numbers = {way: self._in_cell(row, column, (way,))[0] for way, column in COLUMNS.items()}
        if row.filled("flight"):
            numbers = {way: self._unless_elsewhere(row, number, way) for way, number in numbers.items()}
        in_one_column = self._in_flight_column(row, kind, hint, numbers) if row.has("flight") else {}
        numbers |= in_one_column
        for way, number in numbers.items():
            if number and not self._is_listed(number, (way,)):
                column = "flight" if way in in_one_column else COLUMNS[way]
                self._say_unknown(row, column, number, f"is not among the day's {way}s")
        return numbers

    def _unless_elsewhere(self, row: Row, number: str, way: Direction) -> str:
        """Beside a Flight that leaves from here, an onward flight that does not is one from the next airport."""
        if not number or self._is_listed(number, DIRECTIONS):
            return number
        own = self._in_cell(row, "flight", DIRECTIONS)[0]
        if [one for one in DIRECTIONS if self._is_listed(own, (one,))] != [way]:
            return number
        row.note(COLUMNS[way], f"is taken as a connection at another airport, since {own} is the {way} here")
        return ""

    def _in_cell(self, row: Row, column: str, ways: Ways) -> list[str]:
        """A cell's numbers, with those that the flight list has first."""
        numbers = [self._completed(number, ways) for number in _as_written(row, row.meant(column))]
        return sorted(numbers, key=lambda number: not self._is_listed(number, ways))

    def _completed(self, number: str, ways: Ways) -> str:
        """Where either list lacks the airline, a number is the only flight's that has its digits."""
        if not number or self._is_listed(number, ways):
            return number
        alike = [one for one in self._by_digits.get(_digits(number), ()) if self._is_listed(one, ways)]
        if airline_of(number):
            alike = [one for one in alike if not airline_of(one)]
        return alike[0] if len(alike) == 1 else number

    def _is_listed(self, number: str, ways: Ways) -> bool:
        return any(self._index.numbered(number, way) for way in ways)

    def _in_flight_column(
        self, row: Row, kind: JourneyType | None, hint: Direction | None, named: dict[Direction, str]
    ) -> dict[Direction, str]:
        """One column may hold an arrival, a departure, or the two flights of a transfer."""
        if kind in ("arrival", "departure"):
            number = self._in_cell(row, "flight", (kind,))[0]
            return {kind: number} if number else {}
        free = tuple(way for way in DIRECTIONS if not named[way])
        numbers = self._in_cell(row, "flight", free)
        if numbers[0] in ("", *named.values()):
            return {}
        if len(numbers) == len(free) == 2 and not self._is_one_flight(*numbers):
            return dict(zip(DIRECTIONS, _as_written(row, row.text("flight")), strict=True))
        return self._one_way(row, numbers[0], free, hint)

    def _one_way(self, row: Row, number: str, free: Ways, hint: Direction | None) -> dict[Direction, str]:
        """A number under the one direction that it can have. Else the row is left unread, with the number kept."""
        ways = [way for way in free if self._is_listed(number, (way,))]
        if len(ways) != 1:
            ways = [hint] if hint and hint in free else self._told_by_time(row, number, ways)
        if len(ways) == 1:
            return {ways[0]: number}
        if ways:
            row.fail(
                "flight", "both arrives and departs; give it under inbound or outbound, or give the type of journey"
            )
        else:
            self._say_unknown(row, "flight", number, "is not in the flight list")
        row.unread["flight"] = number
        return {}

    def _is_one_flight(self, first: str, second: str) -> bool:
        return any(set(self._index.numbered(first, way)) & set(self._index.numbered(second, way)) for way in DIRECTIONS)

    def _told_by_time(self, row: Row, number: str, ways: list[Direction]) -> list[Direction]:
        written = written_flight_time(row)
        if written is None:
            return ways
        times = {way: [minute_of_day(one, self._clock) for one in self._index.numbered(number, way)] for way in ways}
        return [way for way in ways if written.minutes in times[way]] or ways

    def _say_unknown(self, row: Row, column: str, number: str, message: str) -> None:
        if not self._has_flights:
            row.note(column, "cannot be checked until there are flights")
            return
        alike = self._by_digits.get(_digits(number)) or self._spellings.near(number)
        # Swapped digits are the likeliest slip.
        alike = sorted(alike, key=lambda one: sorted(one) != sorted(number))
        near = tuple(one for one in alike if one != number)[:_MOST_OFFERS]
        row.warn(column, message + (f"; near it: {listing(near, 'or')}" if near else ""), near)


def _as_written(row: Row, cell: str) -> list[str]:
    return [parsers.with_airline(number, row.text("airline")) for number in parsers.flight_numbers(cell)]


def _digits(number: str) -> str:
    return number.removeprefix(airline_of(number)).lstrip("0")


def minute_of_day(flight: Flight, clock: Clock) -> int:
    """The minutes after midnight at which a flight is scheduled."""
    moment = clock.local(flight.scheduled)
    return moment.hour * MINUTES_PER_HOUR + moment.minute


def written_flight_time(row: Row) -> Written | None:
    """The flight's time as the row gives it. It is only a help, so a bad one is passed over with a warning."""
    text = row.text("flight_time")
    if not text:
        return None
    try:
        written = row.written("flight_time", text)
        if written.minutes is not None:
            return written
    except ValueError:
        pass
    row.warn("flight_time", "is not a time, and is passed over")
    return None
