"""Reads a list of flights."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import Any

from msgspec.structs import replace

from planner.files.lists.readers.context import Context, Picked
from planner.files.lists.readers.directions import Directions
from planner.files.tables.dating import silent
from planner.files.tables.row import Row
from planner.files.tables.rows import Rows
from planner.files.values import parsers
from planner.files.values.statuses import FlightStatus, flight_status
from planner.files.values.times import read_time
from planner.files.values.words import is_error, says_nothing
from planner.model.clock import MINUTES_PER_DAY, MINUTES_PER_HOUR
from planner.model.flights import assumed_gate
from planner.model.lists import Direction, Flight

# An estimate with no date is at most this much before the schedule, and else is on the next day.
_MOST_EARLY = 6 * MINUTES_PER_HOUR
# Further than this from the schedule, 00:00 is what a system writes for no time.
_LIKELY_DELAYS = range(-MINUTES_PER_HOUR, 4 * MINUTES_PER_HOUR)
_BY_SIDE = ("scheduled", "estimated", "actual", "gate", "stand")
_DETAILS = ("estimated", "actual", "gate", "stand", "status")


def read_flights(sheets: Sequence[Rows], context: Context) -> Picked:
    """The day's flights are those scheduled on it, or expected on it, or listed under its date."""
    flights: dict[object, tuple[Row, Flight]] = {}
    own: set[object] = set()
    for rows in sheets:
        directions = Directions(rows)
        for row in rows.near(context.wanted):
            rows.check_date(row)
            flight = _flight(row, directions, context)
            times = (flight.scheduled, flight.time) if flight else ()
            is_own = context.is_day(row.date, *([row.day] if not flight else map(context.day.clock.date_of, times)))
            key = _add(flights, row, flight) if flight else None
            if is_own or (row.day is None and not flight):
                own.add(key)
                rows.keep(row)
            else:
                rows.elsewhere += 1
    listed = [flight for key, (_, flight) in flights.items() if key in own]
    nearby = tuple(flight for key, (_, flight) in flights.items() if key not in own and _is_next_to(flight, context))
    numbers = frozenset(number for rows in sheets if rows.elsewhere for number in _every_number(rows))
    return Picked(listed, nearby, flight_numbers=numbers)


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


def _add(flights: dict[object, tuple[Row, Flight]], row: Row, flight: Flight) -> object:
    """Adds a flight, or joins it to an earlier row of the same one. Returns its key."""
    key: object = (flight.flight, flight.direction, flight.scheduled)
    joins = row.conventions.answers.join_codeshares
    if joins:
        key = (flight.direction, flight.scheduled, flight.gate, *map(row.text, ("route", "origin", "destination")))
    if key not in flights:
        flights[key] = (row, flight)
        return key
    first_row, first = flights[key]
    differing = [name for name in _DETAILS[:-1] if len({getattr(first, name), getattr(flight, name)} - {None, ""}) > 1]
    if not joins and (differing or first.operates != flight.operates):
        row.fail("flight", f"is already listed as {flight.direction} in row {first_row.number}, with other details")
    elif not joins:
        row.note("flight", "repeats an earlier row, and is read once")
    numbers = dict.fromkeys((*first.codeshares, flight.flight, *flight.codeshares))
    details: dict[str, Any] = {name: getattr(first, name) or getattr(flight, name) for name in _DETAILS}
    flights[key] = (
        first_row,
        replace(first, codeshares=tuple(one for one in numbers if one != first.flight), **details),
    )
    return key


def _flight(row: Row, directions: Directions, context: Context) -> Flight | None:
    row.check_width()
    direction = directions.of(row)
    for name in _BY_SIDE if direction else ():
        row.keep_side(name, direction or "arrival")
    number, *others = _numbers(row, direction)
    scheduled = _scheduled(row)
    gate, stand = _gate_and_stand(row, context)
    codeshares = tuple(dict.fromkeys((*others, *(row.value("codeshares") or ()))))
    if scheduled is None or direction is None:
        return None
    flight = _with_news(row, Flight(number, direction, scheduled, None, gate, stand, codeshares))
    if not gate and not stand and flight.operates:
        _say_no_gate(row, flight, context)
    return None if row.unread else flight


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
    gate = row.known("gate", context.places, "a place", fatal=False)
    stand = row.meant("stand")
    if stand and context.places and context.places.find(stand) is None and (gate or context.day.rules.default_gates):
        row.warn("stand", "is not on the map, so the flight is met at its gate", tuple(context.places.near(stand)))
        return gate, stand
    return gate, row.known("stand", context.places, "a place", fatal=False, text=stand)


def _say_no_gate(row: Row, flight: Flight, context: Context) -> None:
    if gate := assumed_gate(flight, context.day.rules.default_gates):
        row.note("flight", f"has no gate yet, so {gate} is assumed")
    else:
        row.note("flight", "has no gate yet, so its passengers cannot be planned", "default_gate")


def _with_news(row: Row, flight: Flight) -> Flight:
    """With its status and its estimated and actual times. A time's own column wins over one in the status."""
    status = _status(row)
    times = {name: _revised_time(row, name, flight.scheduled) for name in ("estimated", "actual")}
    if status.column and times[status.column] is None:
        times[status.column] = _time_in_status(row, status, flight.scheduled)
    delay = row.value("delay") if row.has("delay") and not any(times.values()) else None
    if not any(times.values()) and (minutes := delay or status.delay):
        times["estimated"] = flight.scheduled + minutes
    return replace(flight, status=status.words, **times)


def _status(row: Row) -> FlightStatus:
    """Of several columns, such as Status and Remarks, a cancellation counts first and then a time."""
    texts = [text for text in row.cells("status") if not says_nothing(text)]
    statuses = [FlightStatus(name) for name in ("cancelled", "diverted") if row.value(name)]
    for text in texts:
        statuses.append(flight_status(text))
        if not statuses[-1].understood:
            what = "a spreadsheet's error" if is_error(text) else "not a status that Gateside knows"
            row.warn("status", f"is {what}, so the flight is planned as listed", ("cancelled", "diverted"), text)
    ranked = sorted(statuses, key=lambda one: (one.words not in ("cancelled", "diverted"), not one.column))
    return ranked[0] if ranked else FlightStatus("")


def _revised_time(row: Row, name: str, scheduled: int) -> int | None:
    time = row.time(name, after=scheduled - _MOST_EARLY)
    if time is None or time - scheduled in _LIKELY_DELAYS:
        return time
    written = row.written(name, row.text(name))
    if written.minutes == 0 and not written.dates and not row.text(f"{name} date"):
        row.note(name, "is far from the schedule, and is taken to mean no time")
        return None
    return time


def _time_in_status(row: Row, status: FlightStatus, scheduled: int) -> int | None:
    """Its date may be in either order, whatever the list's own: the one nearer the schedule is meant."""
    dating = row.conventions.dating
    try:
        written = read_time(status.time)
        day = dating.calendar.clock.date_of(scheduled)
        dates = [one if written.has_year else one.replace(year=day.year) for one in written.dates]
        nearest = tuple(sorted(dates, key=lambda one: abs(one - day))[:1])
        written = replace(written, dates=nearest, shows_day_first=None, has_year=True)
        time = dating.minute(written, day, scheduled - _MOST_EARLY, silent)
    except ValueError:
        time = None
    if time is None or abs(time - scheduled) > 2 * MINUTES_PER_DAY:
        row.warn("status", "has a time that cannot be read, so the flight is planned as listed")
        return None
    return time
