"""Reads a list of flights."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import Any

from msgspec.structs import replace

from planner.importers.lists.readers.context import Context, Picked
from planner.importers.lists.readers.directions import Directions
from planner.importers.lists.readers.flight_news import with_news
from planner.importers.lists.readers.seasons import flies_on_the_day, is_season
from planner.importers.lists.readers.time_order import TimeOrder
from planner.importers.tables.column_match import ON_EACH_SIDE
from planner.importers.tables.headers import side_of
from planner.importers.tables.row import Row
from planner.importers.tables.rows import Rows
from planner.importers.tables.time_context import silent
from planner.importers.values import parsers
from planner.importers.values.words import UNKNOWNS
from planner.model.clock import MINUTES_PER_HOUR
from planner.model.flights import ANY_AIRLINE
from planner.model.lists import Direction, Flight
from planner.model.names import airline_of
from planner.model.wording import some_of

_DETAILS = ("estimated", "actual", "gate", "stand")
# A flight to the west may land this much earlier on the clock than it left, on the same date.
_WESTWARD_GAIN = 3 * MINUTES_PER_HOUR
# Each flight with its first row, by what makes two rows one flight.
_Flights = dict[object, tuple[Row, Flight]]


def read_flights(sheets: Sequence[Rows], context: Context) -> Picked:
    """The day's flights, those on the days either side, and every number that the sheets have."""
    flights: _Flights = {}
    own: set[object] = set()
    for rows in sheets:
        own |= _read_sheet(rows, flights, context)
    listed = [flight for key, (_, flight) in flights.items() if key in own]
    nearby = tuple(flight for key, (_, flight) in flights.items() if key not in own and _is_next_to(flight, context))
    numbers = frozenset(number for rows in sheets if rows.elsewhere for number in _every_number(rows))
    return Picked(listed, nearby, flight_numbers=numbers)


def _read_sheet(rows: Rows, flights: _Flights, context: Context) -> set[object]:
    """Adds a sheet's flights near the day to `flights`, and gives the keys of the day's own."""
    directions, order, own = Directions(rows), TimeOrder(context.day.clock), set[object]()
    for row in rows.near(context.wanted):
        if is_season(rows.layout) and not flies_on_the_day(row):
            rows.elsewhere += 1
            continue
        rows.check_date(row)
        flight = _flight(row, directions, context)
        if flight:
            order.check(row, flight)
        key = _add(flights, row, flight) if flight else None
        if _is_days(row, flight, context):
            own.add(key)
            rows.keep(row)
        else:
            rows.elsewhere += 1
    return own


def _is_days(row: Row, flight: Flight | None, context: Context) -> bool:
    """A flight is the day's if it is scheduled on it, expected on it, or listed under its date."""
    if flight is None:
        return context.is_day(row.date, row.day)
    return context.is_day(row.date, *map(context.day.clock.date_of, (flight.scheduled, flight.time)))


def _is_next_to(flight: Flight, context: Context) -> bool:
    return context.date is not None and abs((context.day.clock.date_of(flight.scheduled) - context.date).days) <= 1


def _every_number(rows: Rows) -> Iterator[str]:
    """The numbers on every day of a sheet."""
    airline = rows.positions.get("airline", rows.positions.get("flight", [0]))[0]
    for position in (*rows.positions.get("flight", ()), *rows.positions.get("codeshares", ())):
        last = max(position, airline)
        cells = {(row[position], row[airline]): index for index, row in enumerate(rows.sheet.rows) if last < len(row)}
        for index in cells.values():
            for number in parsers.flight_numbers(rows.sheet.text(index, position)):
                yield parsers.with_airline(number, rows.sheet.text(index, airline) if airline != position else "")


def _add(flights: _Flights, row: Row, flight: Flight) -> object:
    """Adds a flight, or joins it to an earlier row of the same one. Returns its key."""
    key: object = (flight.flight, flight.direction, flight.scheduled)
    joins = row.conventions.answers.join_codeshares
    if joins:
        key = (flight.direction, flight.scheduled, flight.gate, *map(row.text, ("route", "origin", "destination")))
    first_row, first = flights.setdefault(key, (row, flight))
    if first_row is row:
        return key
    if not joins and _contradict(first, flight):
        row.fail("flight", f"is already listed as {flight.direction} in row {first_row.number}, with other details")
    elif not joins:
        row.note("flight", "repeats an earlier row, and is read once")
    flights[key] = (first_row, _joined(first, flight))
    return key


def _contradict(one: Flight, other: Flight) -> bool:
    differ = any(len({getattr(one, name), getattr(other, name)} - {None, ""}) > 1 for name in _DETAILS)
    return differ or one.operates != other.operates


def _joined(first: Flight, second: Flight) -> Flight:
    numbers = dict.fromkeys((*first.codeshares, second.flight, *second.codeshares))
    details: dict[str, Any] = {name: getattr(first, name) or getattr(second, name) for name in (*_DETAILS, "status")}
    return replace(first, codeshares=tuple(one for one in numbers if one != first.flight), **details)


def _flight(row: Row, directions: Directions, context: Context) -> Flight | None:
    row.check_width()
    if row.text("scheduled").casefold() in UNKNOWNS and len(row.filled("scheduled")) == 1 and not context.typed:
        row.warn("scheduled", "is not known yet, so the flight is left out and its passengers cannot be planned")
        return None
    direction = directions.of(row)
    if direction == "arrival":
        _date_an_overnight_arrival(row)
    if direction:
        for name in ON_EACH_SIDE:
            row.keep_side(name, direction)
    row.take_over("gate", "new gate")
    number, *others = _numbers(row, direction)
    scheduled = _scheduled(row)
    gate, stand = _gate_and_stand(row, context)
    codeshares = tuple(dict.fromkeys((*others, *(row.value("codeshares") or ()))))
    if scheduled is None or direction is None:
        return None
    flight = with_news(row, Flight(number, direction, scheduled, None, gate, stand, codeshares))
    if not gate and not stand and flight.operates:
        _say_no_gate(row, flight, context)
    return None if row.unread else flight


def _date_an_overnight_arrival(row: Row) -> None:
    """An airline's schedule gives the times at both ends, and the date on which the flight leaves."""
    header = row.conventions.header_at
    texts = {side_of(header(at)): row.texts[at] for at in row.filled("scheduled")}
    if len(texts) < 2 or not row.date or any(side_of(header(at)) == "arrival" for at in row.filled("date")):
        return
    try:
        leaves, lands = (row.written("scheduled", texts.get(side, "")) for side in ("departure", "arrival"))
    except ValueError:
        return
    if not lands.dates and (lands.minutes or 0) + _WESTWARD_GAIN < (leaves.minutes or 0):
        row.note("flight", "lands earlier on the clock than it leaves, so it is taken to arrive on the next day")
        row.date += timedelta(1)


def _numbers(row: Row, direction: Direction | None) -> tuple[str, ...]:
    """The flight's own number, then any codeshares in its cell."""
    numbers = tuple(
        parsers.with_airline(one, row.text("airline")) for one in parsers.flight_numbers(row.meant("flight"))
    )
    if row.cut.shares_number and len(numbers) == 2:
        # QZ11/QZ12 on a turnaround is the arrival and then the departure.
        return numbers[:1] if direction == "arrival" else numbers[1:]
    return numbers


def _scheduled(row: Row) -> int | None:
    scheduled = row.time("scheduled")
    if scheduled is None or row.cut.arrives is None or row.written("scheduled", row.text("scheduled")).dates:
        return scheduled
    try:
        written = row.written("scheduled", "".join(row.texts[row.cut.arrives : row.cut.arrives + 1]))
        arrives = row.conventions.dating.minute(written, row.date, None, silent)
    except ValueError:
        return scheduled
    following = row.time("scheduled", after=arrives)
    if following != scheduled and not written.dates:
        row.note("scheduled", "is before its aircraft arrives, so it is taken as on the next day")
        row.date = row.date and row.date + timedelta(1)
    return following


def _gate_and_stand(row: Row, context: Context) -> tuple[str, str]:
    gate = _gate_on_its_pier(row, context) or row.known("gate", context.places, "a place", fatal=False)
    stand = row.meant("stand")
    if stand and context.places and context.places.find(stand) is None and (gate or context.day.rules.default_gates):
        row.warn("stand", "is not on the map, so the flight is met at its gate", tuple(context.places.near(stand)))
        return gate, stand
    return gate, row.known("stand", context.places, "a place", fatal=False, text=stand)


def _gate_on_its_pier(row: Row, context: Context) -> str | None:
    """Pier B and gate 10 are B10, if the map has that and no gate 10."""
    if not row.filled("pier") or not row.filled("gate") or context.places.find(row.text("gate")):
        return None
    return context.places.find(row.text("pier") + row.text("gate"))


def _say_no_gate(row: Row, flight: Flight, context: Context) -> None:
    gates = context.day.rules.default_gates
    if entry := gates.get(airline_of(flight.flight)) or gates.get(ANY_AIRLINE):
        gate = entry if isinstance(entry, str) else f"one of {some_of(entry)}"
        row.note("flight", f"has no gate yet, so {gate} is assumed")
    else:
        row.note("flight", "has no gate yet, so its passengers cannot be planned", "default_gate")
