"""Reads a request list."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import filterfalse
from typing import Any

from msgspec.structs import replace

from planner.files import limits
from planner.files.lists.readers.bookings import Booking, Bookings
from planner.files.lists.readers.context import Context, Picked
from planner.files.lists.readers.ids import Ids
from planner.files.tables.row import Row
from planner.files.tables.rows import Rows
from planner.files.tables.turnarounds import named_direction
from planner.files.values import parsers
from planner.files.values.assistance import codes_in, counts_in, likely_codes
from planner.files.values.statuses import TRAVELLING, passenger_status
from planner.files.values.words import plain, says_nothing
from planner.model.clock import MINUTES_PER_HOUR as HOUR
from planner.model.lists import Flight, Passenger, Skills

# A passenger has only one of these, so two rows with different ones are two people.
_MOBILITY = frozenset({"WCHR", "WCHS", "WCHC"})


@dataclass
class _Request:
    """A row and the passengers that it asks for, who have no ids yet."""

    rows: Rows
    row: Row
    party: list[Passenger]


def read_passengers(sheets: Sequence[Rows], context: Context) -> Picked:
    """A bad cell leaves only its own passenger unserved."""
    bookings, requests = Bookings(context), list[_Request]()
    for rows in sheets:
        told = named_direction(rows.sheet, rows.layout)
        for row in rows.near(context.wanted):
            row.strict = False
            row.check_width()
            rows.check_date(row)
            kind = row.value("type")
            booking = bookings.of(row, kind, row.cut.direction or (told.direction if told else None))
            passenger = _passenger(row, kind, booking, context)
            if bookings.is_days(row, booking, passenger):
                requests.append(_Request(rows, row, [passenger] if context.typed else _party(row, passenger, context)))
                continue
            rows.elsewhere += 1
            if row.day is None:
                rows.say("has no date, and is left out as its flight is only on other days", row.number, passenger.name)
    if not context.typed:
        _join_rows_of_one_passenger(requests)
        _ask_for_a_date(requests, context)
    return _with_ids(requests, context)


def _with_ids(requests: list[_Request], context: Context) -> Picked:
    limits.check_count("The request list", sum(len(one.party) for one in requests), limits.MOST_ROWS, "passengers")
    ids = Ids((one.row for one in requests), "P", {task.id for task in context.day.tasks})
    passengers = []
    for request in requests:
        unread = tuple(sorted(request.row.unread.items()))
        passengers += [replace(one, id=ids.of(request.row), unread=unread) for one in request.party]
        request.rows.keep(request.row)
    return Picked(passengers, unnamed=frozenset(ids.unnamed))


def _passenger(row: Row, kind: Any, booking: Booking, context: Context) -> Passenger:
    codes, words = _codes(row, context)
    ready, deadline, notified = _times(row, booking.flights.inbound or booking.flights.outbound)
    origin, destination = (row.known(name, context.places, "a place", fatal=False) for name in ("from", "to"))
    via = tuple(row.known("via", context.places, "a place", fatal=False, text=one) for one in row.value("via") or ())
    return Passenger(
        "", row.words("name"), codes, booking.inbound, booking.outbound, kind, origin, via, destination,
        ready, deadline, notified, row.value("prebooked"), row.value("size"), _needs(row, context),
        seat=row.words("seat"), notes="; ".join(filter(None, (words, row.words("notes")))), status=_status(row),
        flight_time=booking.flight_time,
    )  # fmt: skip


def _times(row: Row, flight: Flight | None) -> tuple[int | None, int | None, int | None]:
    """Ready, deadline and notified. Times with no date are put on the likeliest day around the flight."""
    ready = row.time("ready", after=flight.time - 12 * HOUR if flight else None)
    around = ready or (flight.time if flight else None)
    deadline = row.time("deadline", after=around and around - 6 * HOUR)
    if ready and deadline and deadline < ready:
        row.warn("deadline", "is before the passenger is ready")
    return ready, deadline, row.time("notified", after=around and around - 22 * HOUR)


def _codes(row: Row, context: Context) -> tuple[tuple[str, ...], str]:
    """The codes, and the words among them, which go to the notes."""
    known, text = context.codes, row.meant("codes")
    if not text or (counts_in(text, known) and not context.typed):
        return (), ""
    codes, words = codes_in(text, known)
    for code in (code for code in codes if code not in known):
        row.warn("codes", f"{code} is not a known assistance code, and is planned as a wheelchair")
    if not codes:
        message = "is not an assistance code, so it is planned as a wheelchair"
        row.warn("codes", message, likely_codes(text, known), asks="phrase")
    return codes, words


def _needs(row: Row, context: Context) -> Skills:
    """A passenger's language is a need only where somebody on the roster is listed as speaking it."""
    needs = dict(row.value("needs") or ())
    if row.has("language"):
        spoken = {name for shift in context.day.shifts for name, _ in shift.skills}
        for name, level in row.value("language") or ():
            if name in spoken:
                needs.setdefault(name, level)
            else:
                row.note("language", "is not a skill that any shift lists, so it is not taken as a need")
    return tuple(sorted(needs.items()))


def _status(row: Row) -> Any:
    found = []
    for text in filterfalse(says_nothing, row.cells("status")):
        found.append(passenger_status(text))
        if found[-1] is None:
            message = "is not a status that Gateside knows, so the passenger is planned"
            row.warn("status", message, ("cancelled", "no-show", TRAVELLING), text)
    if not row.has("status"):
        # A note that is nothing but a cancellation cancels. X or NS alone could mean anything there.
        found = [passenger_status(text) for text in row.cells("notes") if len(text) > 3 and len(text.split()) < 3]
    return next((status for status in found if status not in (TRAVELLING, None)), "")


def _party(row: Row, passenger: Passenger, context: Context) -> list[Passenger]:
    """The passengers that a row counts: under Pax, in `2 WCHR`, or in a column for each code."""
    if row.has("code count"):
        return _party_under_codes(row, passenger)
    if counts := counts_in(row.text("codes"), context.codes):
        return _one_for_each(passenger, counts)
    number = row.value("count")
    if number not in (None, 1):
        row.note("count", "is read as that many passengers")
    return [passenger] * (1 if number is None else number)


def _one_for_each(passenger: Passenger, counts: Sequence[tuple[int, str]]) -> list[Passenger]:
    return [replace(passenger, codes=(code,)) for number, code in counts for _ in range(number)]


def _party_under_codes(row: Row, passenger: Passenger) -> list[Passenger]:
    """Beside a name, ticks are that one passenger's codes."""
    counts = _counts_under_codes(row)
    codes = [code for _, code in counts]
    are_ticks = all(number == 1 for number, _ in counts) and len(_MOBILITY.intersection(codes)) < 2
    if row.unread.get("code count") or (passenger.name and are_ticks):
        return [replace(passenger, codes=(*passenger.codes, *codes))]
    if not counts:
        row.note("code count", "asks for no passenger")
    return _one_for_each(passenger, counts)


def _counts_under_codes(row: Row) -> list[tuple[int, str]]:
    counts = []
    for position in row.filled("code count"):
        text, code = row.texts[position], row.conventions.header_at(position).split()[-1].upper()
        tick = parsers.yes_or_no.find(text)
        if text.isdecimal() and len(text) < 4:
            counts.append((int(text), code))
        elif tick:
            counts.append((int(tick == "yes"), code))
        elif not says_nothing(text):
            row.fail("code count", "must be a number of passengers, or a tick")
    return [(number, code) for number, code in counts if number]


def _join_rows_of_one_passenger(requests: list[_Request]) -> None:
    """Some systems give a row for each code. Such rows agree on the name, the id and everything else."""
    earlier: dict[object, _Request] = {}
    for request in (one for one in requests if len(one.party) == 1 and one.party[0].name and not one.row.unread):
        row, (passenger,) = request.row, request.party
        key = (row.text("id"), replace(passenger, name=plain(passenger.name), codes=(), notes="", notified=None))
        first = earlier.setdefault(key, request)
        if first is request:
            continue
        codes = (*first.party[0].codes, *passenger.codes)
        if passenger.codes and len(set(codes)) == len(codes) and len(_MOBILITY.intersection(codes)) < 2:
            notes = "; ".join(dict.fromkeys(filter(None, (first.party[0].notes, passenger.notes))))
            first.party, request.party = [replace(first.party[0], codes=codes, notes=notes)], []
            row.note("name", "adds a code to an earlier row, and is read as the same passenger")
        elif not row.text("id"):
            row.note("name", "is on that flight in an earlier row too, and is read as another passenger")


def _ask_for_a_date(requests: list[_Request], context: Context) -> None:
    """A few passengers in doubt are left unserved. If most are, the lists are of many days, and one must be picked."""
    doubtful = [one.row for one in requests if any(problem.asks == "day" for problem in one.row.problems)]
    if context.date or 2 * len(doubtful) <= len(requests):
        return
    for row in doubtful:
        row.problems = [replace(one, fatal=True) if one.asks == "day" else one for one in row.problems]
