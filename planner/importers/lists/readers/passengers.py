"""Reads a request list."""

from collections.abc import Sequence
from itertools import filterfalse
from typing import Any

from msgspec.structs import replace

from planner.importers.lists.readers.bookings import Booking, Bookings
from planner.importers.lists.readers.codes import codes_of
from planner.importers.lists.readers.context import Context, Picked
from planner.importers.lists.readers.ids import Ids
from planner.importers.lists.readers.parties import party_of
from planner.importers.lists.readers.requests import Request, compare_rows
from planner.importers.tables.row import Row
from planner.importers.tables.rows import Rows
from planner.importers.tables.turnarounds import named_direction
from planner.importers.values import parsers
from planner.importers.values.statuses import TRAVELLING, hints_at_not_travelling, passenger_status, status_of_heading
from planner.importers.values.words import says_nothing
from planner.model.clock import MINUTES_PER_HOUR as HOUR
from planner.model.lists import Flight, Passenger, Skills
from planner.model.rules import MINUTES_OF_EARLY_BOARDING, Rules
from planner.storage import limits


def read_passengers(sheets: Sequence[Rows], context: Context) -> Picked:
    """A bad cell leaves only its own passenger unserved."""
    bookings, requests = Bookings(context), list[Request]()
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
                requests.append(Request(rows, row, [passenger] if context.typed else party_of(row, passenger, context)))
                continue
            rows.elsewhere += 1
            if row.day is None:
                rows.say("has no date, and is left out as its flight is only on other days", row.number, passenger.name)
    if not context.typed:
        compare_rows(requests, context)
    return _with_ids(requests, context)


def _with_ids(requests: list[Request], context: Context) -> Picked:
    limits.check_count("The request list", sum(len(one.party) for one in requests), limits.MOST_ROWS, "passengers")
    ids = Ids((one.row for one in requests), "P", {task.id for task in context.day.tasks})
    passengers = []
    for request in requests:
        unread = tuple(sorted(request.row.unread.items()))
        passengers += [replace(one, id=ids.of(request.row), unread=unread) for one in request.party]
        request.rows.keep(request.row)
    return Picked(passengers, unnamed=frozenset(ids.unnamed))


def _passenger(row: Row, kind: Any, booking: Booking, context: Context) -> Passenger:
    codes, words = codes_of(row, context)
    flight, status = booking.flights.inbound or booking.flights.outbound, _status(row)
    ready, deadline, notified = _times(row, flight)
    origin, destination = (row.known(name, context.places, "a place", fatal=False) for name in ("from", "to"))
    via = tuple(row.known("via", context.places, "a place", fatal=False, text=one) for one in row.value("via") or ())
    picked_up, finished = (_recorded(row, name, ready, flight) for name in ("picked_up", "finished"))
    if picked_up and finished and finished <= picked_up:
        row.warn("finished", "is not after the pickup, so no finish is recorded")
        finished = None
    if finished and _is_before_boarding(finished, codes, booking.flights.outbound, context.day.rules) and not status:
        row.warn("finished", "is long before boarding for someone who must never be alone, so no finish is recorded")
        finished = None
    return Passenger(
        "", row.words("name"), codes, booking.inbound, booking.outbound, kind, origin, via, destination,
        ready, deadline, notified, row.value("prebooked"), row.value("size"), _needs(row, context),
        seat=row.words("seat"), notes="; ".join(filter(None, (words, row.words("notes")))), status=status,
        flight_time=booking.flight_time, picked_up=picked_up, finished=finished,
    )  # fmt: skip


def _is_before_boarding(finished: int, codes: tuple[str, ...], flight: Flight | None, rules: Rules) -> bool:
    """Whether a finish would take the escort from a child who has yet to board."""
    if flight is None or not flight.operates or not rules.assistance(codes).never_alone:
        return False
    boards = min(flight.time, flight.scheduled) - rules.gate_closes_minutes - rules.boarding_minutes
    return finished < boards - MINUTES_OF_EARLY_BOARDING


def _times(row: Row, flight: Flight | None) -> tuple[int | None, int | None, int | None]:
    """Ready, deadline and notified. Times with no date are put on the likeliest day around the flight."""
    ready = row.time("ready", after=flight.time - 12 * HOUR if flight else None)
    around = ready or (flight.time if flight else None)
    deadline = row.time("deadline", after=around and around - 6 * HOUR)
    if ready and deadline and deadline < ready:
        row.warn("deadline", "is before the passenger is ready")
    return ready, deadline, row.time("notified", after=around and around - 22 * HOUR)


def _recorded(row: Row, name: str, ready: int | None, flight: Flight | None) -> int | None:
    """A tick or a word in place of a time is no reason to leave the passenger unplanned."""
    if not row.has(name) or says_nothing(text := row.text(name)) or not text:
        return None
    if not any(map(str.isdigit, text)):
        row.note(name, f"is not a time, so no {'pickup' if name == 'picked_up' else 'finish'} is recorded")
        return None
    around = ready or (flight.time if flight else None)
    return row.time(name, after=around and around - 12 * HOUR)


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
    found += _ticked_statuses(row)
    status = next((status for status in found if status not in (TRAVELLING, None)), "")
    if not status:
        _warn_of_hints(row)
    return status


def _ticked_statuses(row: Row) -> list[str]:
    """Under Cancelled or No show, anything but a no says so: a tick, or the date on which it happened."""
    statuses = []
    for position in row.filled("not travelling"):
        text = row.texts[position]
        if says_nothing(text) or parsers.yes_or_no.find(text) == "no":
            continue
        if text.isdecimal() and not row.filled("name"):
            row.note("not travelling", "may count passengers, and is not taken off those that the row asks for")
        else:
            statuses.append(status_of_heading(row.conventions.header_at(position)) or "cancelled")
    return statuses


def _warn_of_hints(row: Row) -> None:
    for name in ("name", "notes", "codes"):
        if row.filled(name) and hints_at_not_travelling(row.text(name)):
            row.warn(name, "may mean that the passenger is not travelling, but they are planned; Status can say so")
