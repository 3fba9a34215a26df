"""Reads the four lists."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

from msgspec import structs

from planner.files.lists.dating import Dating
from planner.files.lists.layout import implied_direction
from planner.files.lists.rows import Row, Rows
from planner.files.lists.tables import FLIGHTS, PASSENGERS, SHIFTS, TASKS
from planner.files.lists.times import read_time
from planner.files.problems import Problem
from planner.model.clock import MINUTES_PER_DAY
from planner.model.day import Day
from planner.model.lists import DIRECTIONS, Direction, Flight, Passenger, Shift, Task
from planner.model.names import NameIndex, flight_key, index_flights
from planner.travel.network import Network
from planner.work.work import ShiftFault, shift_area

_HOUR = 60
# A bare end before its start means the next day, unless the shift would then be longer than this.
_LONGEST_NIGHT_SHIFT = 16 * _HOUR


@dataclass(frozen=True)
class Context:
    """What a list is read against: the airport, the rules and the other lists so far."""

    day: Day
    network: Network
    dating: Dating
    join_codeshares: bool = False

    @cached_property
    def places(self) -> NameIndex:
        return NameIndex(self.network.places)

    @cached_property
    def flights(self) -> dict[tuple[str, Direction], Flight]:
        return index_flights(self.day.flights)

    @cached_property
    def job_dating(self) -> Dating:
        shifts = self.day.shifts
        staffed = (min(one.start for one in shifts), max(one.end for one in shifts)) if shifts else None
        return replace(self.dating, staffed=staffed)


@dataclass(frozen=True)
class Reading:
    """The rows that could be read, and every problem. It is usable if none of these is fatal."""

    rows: tuple[Any, ...]
    problems: tuple[Problem, ...]

    @property
    def usable(self) -> bool:
        return not any(problem.fatal for problem in self.problems)


def read_list(rows: Rows, context: Context) -> Reading:
    read = tuple(_READERS[rows.table.name](rows, context))
    return Reading(read, tuple(sorted(rows.problems, key=lambda problem: problem.row or 0)))


def _flights(rows: Rows, context: Context) -> Iterator[Flight]:
    joined: dict[object, Flight] = {}
    seen: dict[tuple[str, Direction], tuple[int, Flight]] = {}
    for row in rows:
        flight = _flight(row, rows, context)
        if flight is None:
            continue
        key: object = row.number
        if context.join_codeshares:
            key = (flight.direction, flight.scheduled, flight.gate, row.text("route"))
        if key in joined:
            joined[key] = _with_codeshare(joined[key], flight)
            continue
        first_row, first = seen.setdefault((flight.flight, flight.direction), (row.number, flight))
        if first_row == row.number:
            joined[key] = flight
        elif first == flight:
            row.warn("flight", f"repeats row {first_row}, and is read once")
        else:
            row.fail("flight", f"is already listed as {flight.direction} in row {first_row}, with other details")
    yield from joined.values()


def _flight(row: Row, rows: Rows, context: Context) -> Flight | None:
    row.check_width()
    number = row.value("flight")
    if number and re.fullmatch(r"\d{1,4}", number) and row.text("airline"):
        number = flight_key(f"{row.text('airline')} {number}")
    direction = row.value("direction") if "direction" in rows.positions else _direction(row, rows)
    for name in ("scheduled", "estimated"):
        if len(row.filled(name)) > 1:
            _keep_own_time(row, rows, name, direction)
    scheduled = row.time("scheduled", context.job_dating)
    estimated = row.time("estimated", context.dating, after=scheduled and scheduled - 6 * _HOUR)
    gate, stand = (row.known(name, context.places, "a place", fatal=False) for name in ("gate", "stand"))
    codeshares, status = row.value("codeshares") or (), row.value("status") or ""
    if row.unread or scheduled is None or direction is None:
        return None
    return Flight(number, direction, scheduled, estimated, gate, stand, codeshares, status)


def _direction(row: Row, rows: Rows) -> Direction | None:
    names = [rows.header_at(position) for position in row.filled("scheduled")]
    implied = {implied_direction(name) for name in names} - {None} or {implied_direction(rows.sheet.name)}
    if len(implied) != 1 or None in implied:
        row.fail("scheduled", "does not say whether the flight arrives or departs; give each a row of its own")
    return implied.pop()


def _keep_own_time(row: Row, rows: Rows, name: str, direction: Direction | None) -> None:
    """A row may give a flight's times at both its airports. This one's goes with its direction."""
    for position in row.filled(name):
        if direction and implied_direction(rows.header_at(position)) not in (direction, None):
            row.texts[position] = ""


def _with_codeshare(flight: Flight, other: Flight) -> Flight:
    numbers = dict.fromkeys((*flight.codeshares, other.flight, *other.codeshares))
    estimated = other.estimated if flight.estimated is None else flight.estimated
    codeshares = tuple(number for number in numbers if number != flight.flight)
    return structs.replace(flight, codeshares=codeshares, estimated=estimated)


class _Ids:
    """Gives every job an id of its own. A row whose id is taken is still planned, under another."""

    def __init__(self, rows: list[Row], prefix: str, others: set[str]) -> None:
        self._others = others
        self._first_rows: dict[str, int] = {}
        self._taken = others | {row.text("id") for row in rows}
        self._fresh = (name for number in count(1) if (name := f"{prefix}{number}") not in self._taken)
        self._repeats: dict[str, Iterator[int]] = {}

    def of(self, row: Row) -> str:
        given = row.text("id")
        if not given:
            return next(self._fresh)
        if self._first_rows.setdefault(given, row.number) == row.number and given not in self._others:
            return given
        numbers = self._repeats.setdefault(given, count(2))
        fresh = next(name for number in numbers if (name := f"{given} ({number})") not in self._taken)
        holder = "a job in another list" if given in self._others else f"row {self._first_rows[given]}"
        row.warn("id", f"is already the id of {holder}, so this row is planned as {fresh}")
        return fresh


def _passengers(rows: Rows, context: Context) -> Iterator[Passenger]:
    listed = list(rows)
    ids = _Ids(listed, "P", {task.id for task in context.day.tasks})
    for row in listed:
        row.strict = False
        row.check_width()
        yield _passenger(row, ids.of(row), context)


def _passenger(row: Row, passenger_id: str, context: Context) -> Passenger:
    codes = row.value("codes") or ()
    for code in codes:
        if code not in context.day.rules.codes:
            row.warn("codes", f"{code} is not a known assistance code, and is planned as a wheelchair")
    kind = row.value("type")
    inbound, outbound = _passenger_flights(row, kind, context)
    flight = context.flights.get((inbound, "arrival")) or context.flights.get((outbound, "departure"))
    ready = row.time("ready", context.job_dating, after=flight.time - 12 * _HOUR if flight else None)
    around = ready or (flight.time if flight else None)
    deadline = row.time("deadline", context.job_dating, after=around and around - 6 * _HOUR)
    notified = row.time("notified", context.dating, after=around and around - 22 * _HOUR)
    if ready is not None and deadline is not None and deadline < ready:
        row.warn("deadline", "is before the passenger is ready")
    origin, destination = (row.known(name, context.places, "a place", fatal=False) for name in ("from", "to"))
    via = tuple(row.known("via", context.places, "a place", fatal=False, text=one) for one in row.value("via") or ())
    prebooked, size, needs = row.value("prebooked"), row.value("size"), row.value("needs") or ()
    return Passenger(
        passenger_id, row.text("name"), codes, inbound, outbound, kind, origin, via, destination,
        ready, deadline, notified, prebooked, size, needs, tuple(sorted(row.unread.items())),
    )  # fmt: skip


def _passenger_flights(row: Row, kind: str | None, context: Context) -> tuple[str, str]:
    numbers = {"arrival": row.value("inbound") or "", "departure": row.value("outbound") or ""}
    columns = {"arrival": "inbound", "departure": "outbound"}
    if only := row.value("flight"):
        known = [way for way in DIRECTIONS if (only, way) in context.flights]
        ways = [way for way in DIRECTIONS if way == kind] or [way for way in known if not numbers[way]]
        if len(ways) == 1:
            numbers[ways[0]], columns[ways[0]] = only, "flight"
        else:
            doubt = "both arrives and departs" if ways else "is not in the flight list"
            row.fail("flight", f"{doubt}; give it under inbound or outbound, or give the type of journey")
    for way in DIRECTIONS:
        if numbers[way] and (numbers[way], way) not in context.flights:
            row.warn(columns[way], f"is not among the day's {way}s")
    return numbers["arrival"], numbers["departure"]


def _shifts(rows: Rows, context: Context) -> Iterator[Shift]:
    areas = NameIndex(context.network.areas)
    earlier: dict[str, list[tuple[int, Shift]]] = {}
    for row in rows:
        shift = _shift(row, areas, context)
        if shift is None:
            continue
        others = earlier.setdefault(shift.worker, [])
        clash = next((at for at, other in others if other.start < shift.end and shift.start < other.end), None)
        if clash:
            row.fail("worker", f"already has a shift at that time, in row {clash}; two people need two names")
        else:
            others.append((row.number, shift))
            yield shift


def _shift(row: Row, areas: NameIndex, context: Context) -> Shift | None:
    row.check_width()
    worker, (start, end) = row.value("worker"), _shift_times(row, context.dating)
    # With no airport yet, as when lists are loaded first, places cannot be judged.
    drawn = bool(context.network.places)
    area = row.known("area", areas, "an area", fatal=drawn)
    base = row.known("base", context.places, "a place", fatal=drawn)
    capacity, skills, pause = row.value("capacity"), row.value("skills") or (), row.value("break_minutes")
    break_from = row.time("break_from", context.dating, after=start and start - 4 * _HOUR)
    break_to = row.time("break_to", context.dating, after=start and start - 4 * _HOUR)
    if row.unread or start is None or end is None:
        return None
    shift = Shift(worker, start, end, area, base, capacity, skills, pause, break_from, break_to)
    try:
        if (not area or areas.has(area)) and (not base or context.places.has(base)):
            shift_area(shift, context.network)
    except ShiftFault as fault:
        if fault.column == "base" or (fault.column == "area" and not drawn):
            row.warn(fault.column, f"{fault}, so the shift is not used")
        else:
            row.fail(fault.column, str(fault))
    return None if row.unread else shift


def _shift_times(row: Row, dating: Dating) -> tuple[int | None, int | None]:
    texts: list[str | None] = [None, None]
    if not row.text("start") and row.text("hours"):
        texts = list(re.split(r"\s*(?:[-–—]|\bto\b)\s*", row.text("hours")))
        if len(texts) != 2:
            row.fail("hours", "must give a start and an end, like 06:00-14:00")
            return None, None
    start = row.time("start", dating, text=texts[0])
    end = row.time("end", dating, after=start, text=texts[1])
    if start is None or end is None:
        if not row.unread:
            row.fail("hours", "must be filled in")
        return None, None
    written = read_time(texts[1] or row.text("end"))
    bare = not written.dates and not row.text("end date") and (written.minutes or 0) < MINUTES_PER_DAY
    rolled_over = bare and dating.clock.hhmm(end) < dating.clock.hhmm(start)
    if end <= start or (rolled_over and end - start > _LONGEST_NIGHT_SHIFT):
        row.fail("end", "is not after the start; for a long shift into the next day, give the date or add +1")
    return start, end


def _tasks(rows: Rows, context: Context) -> Iterator[Task]:
    listed = list(rows)
    ids = _Ids(listed, "T", {passenger.id for passenger in context.day.passengers})
    for row in listed:
        row.check_width()
        place = row.known("place", context.places, "a place", fatal=False)
        start = row.time("start", context.job_dating)
        minutes = row.value("minutes")
        if "minutes" not in rows.positions:
            end = row.time("end", context.dating, after=start and start - 6 * _HOUR)
            minutes = end - start if start and end else 0
            if minutes <= 0 and not row.unread:
                row.fail("end", "must be after the start")
        details = (row.text("name"), row.value("priority"), row.value("needs") or (), row.value("crew"))
        if start is not None and not row.unread:
            yield Task(ids.of(row), place, start, minutes, *details)


_READERS: dict[str, Callable[[Rows, Context], Iterator[Any]]] = {
    FLIGHTS.name: _flights,
    PASSENGERS.name: _passengers,
    SHIFTS.name: _shifts,
    TASKS.name: _tasks,
}
