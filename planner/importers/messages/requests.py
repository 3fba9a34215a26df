"""What a run of messages comes to: one request for each passenger, with a transfer's two flights joined."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from msgspec.structs import replace

from planner.importers.messages.flights import FlightFinder, Ours
from planner.importers.values import names
from planner.model.airline_messages import AirlineMessage, Entry, Request
from planner.model.lists import Direction, Passenger

NOT_ON_PSM = "Not on the PSM, so may not be on board"
_DEGREES = ("WCHR", "WCHS", "WCHC")


@dataclass(eq=False)
class _Booking:
    """One passenger on one flight."""

    ours: Ours
    entry: Entry
    notified: int | None
    # The flight's number in the message. Each airline that shares a flight sends its own list.
    number: str
    is_in_pal: bool = False
    is_deleted: bool = False
    is_missing: bool = False
    # The messages that last named the passenger, and last gave their connection.
    named_by: AirlineMessage | None = None
    connected_by: AirlineMessage | None = None

    @property
    def name(self) -> tuple[str, str]:
        return self.entry.surname, self.entry.given


def _earliest(one: int | None, other: int | None) -> int | None:
    """No time means before the day."""
    return None if one is None or other is None else min(one, other)


@dataclass
class _FlightList:
    """One flight's bookings. `listed` has those named so far by the PAL or the PSM whose parts are coming in."""

    ours: Ours
    bookings: list[_Booking] = field(default_factory=list)
    listed: dict[tuple[str, str], list[_Booking]] = field(default_factory=dict)
    # The number of the last part of each kind, while no part has been missing or garbled.
    parts: dict[tuple[str, str], int | None] = field(default_factory=dict)

    def apply(self, message: AirlineMessage, entries: Iterable[Entry]) -> None:
        key = (message.kind, message.flight)
        if message.part == 1 or message.kind == "CAL":
            self.listed[key], self.parts[key] = [], 0
        self.parts[key] = message.part if message.is_whole and self.parts.get(key) == message.part - 1 else None
        named = self.listed.setdefault(key, [])
        # A change of class is a DEL and an ADD, in either order.
        for entry in sorted(entries, key=lambda entry: entry.action != "DEL"):
            booking = self._update(entry, message, named)
            booking.named_by = message
            booking.is_in_pal |= message.kind == "PAL"
            booking.connected_by = message if entry.inbound or entry.onward else booking.connected_by
            named += [] if entry.action == "DEL" else [booking]
        if message.is_last and self.parts[key]:
            self._close(message, named)

    def _close(self, message: AirlineMessage, named: list[_Booking]) -> None:
        for booking in (one for one in self.bookings if one not in named):
            booking.is_deleted |= message.kind == "PAL" and booking.number == message.flight
            booking.is_missing |= message.kind == "PSM"

    def _update(self, entry: Entry, message: AirlineMessage, named: list[_Booking]) -> _Booking:
        time = message.read_at if message.sent is None else message.sent
        booking = self._same_passenger(entry, message, named)
        if booking is None:
            self.bookings.append(booking := _Booking(self.ours, entry, time, message.flight))
        elif entry.action != "DEL":
            booking.entry = _updated(booking.entry, entry, message)
            # A message with no time holds after the others, and so cannot be the earliest.
            booking.notified = booking.notified if time is None else _earliest(booking.notified, time)
        booking.is_deleted, booking.is_missing = entry.action == "DEL", False
        return booking

    def _same_passenger(self, entry: Entry, message: AirlineMessage, named: list[_Booking]) -> _Booking | None:
        """Two of one name in one list are two passengers. Only a PSM may cut a name short."""
        name = (entry.surname, entry.given)
        others = sorted((one for one in self.bookings if one not in named), key=lambda one: one.is_deleted)
        if same := [one for one in others if one.name == name]:
            return same[0]
        alike = [one for one in others if message.kind == "PSM" and names.are_alike(one.name, name)]
        is_taken = any(one.name == (other.surname, other.given) for one in alike for other in message.entries)
        return alike[0] if len(alike) == 1 and not is_taken else None


def _updated(old: Entry, new: Entry, message: AirlineMessage) -> Entry:
    """A PAL or an ADD says all. A change or a PSM leaves what it does not speak of."""
    new = replace(new, surname=old.surname, given=old.given, seat=new.seat or old.seat)
    if message.kind != "PSM" and new.action == "ADD":
        return new
    kept = {name: getattr(old, name) for name in ("codes", "inbound", "onward") if not getattr(new, name)}
    remarks = new.remarks if any(new.remarks) else old.remarks
    if message.kind == "PSM" and new.codes:
        # A PSM often names only the wheelchair, and that does not make a blind passenger see.
        replaced = _DEGREES if set(new.codes) & set(_DEGREES) else ()
        kept["codes"] = tuple(dict.fromkeys((*new.codes, *(one for one in old.codes if one not in replaced))))
        remarks = (*old.remarks, *new.remarks)
    return replace(new, **kept, remarks=remarks, needs_no_escort=new.needs_no_escort and not old.codes)


def requests_from(messages: Iterable[AirlineMessage], finder: FlightFinder, airport: str) -> list[Request]:
    """Their rows have no ids. One whom the airline has deleted is there too, as cancelled."""
    lists: dict[Ours, _FlightList] = {}
    for message in messages:
        if ours := finder.of(message):
            entries = [one for one in message.entries if ours.direction == "departure" or one.destination == airport]
            lists.setdefault(ours, _FlightList(ours)).apply(message, entries)
    bookings = [one for own in lists.values() for one in own.bookings if not one.entry.needs_no_escort]
    return [_request(journey, finder) for journey in _journeys(bookings, finder)]


def _other_flight(booking: _Booking, finder: FlightFinder) -> str | None:
    connection = booking.entry.onward if booking.ours.direction == "arrival" else booking.entry.inbound
    return finder.connecting(booking.ours, connection) if connection else None


def _journeys(bookings: list[_Booking], finder: FlightFinder) -> Iterator[list[_Booking]]:
    """An arrival and a departure of one name are one journey if either names the other's flight."""
    departures: dict[str, list[_Booking]] = {}
    for booking in (one for one in bookings if one.ours.direction == "departure"):
        departures.setdefault(booking.entry.surname, []).append(booking)
    for arrival in (one for one in bookings if one.ours.direction == "arrival"):
        namesakes = departures.get(arrival.entry.surname, [])
        yield [arrival, *_take_onward(arrival, namesakes, finder)]
    yield from ([one] for rest in departures.values() for one in rest)


def _take_onward(arrival: _Booking, namesakes: list[_Booking], finder: FlightFinder) -> list[_Booking]:
    """Takes an arrival's departure from among its namesakes, and drops any from which they have been rebooked."""
    onward = [one for one in namesakes if _are_one_journey(arrival, one, finder)]
    outdated = [one for one in onward if _is_rebooked(arrival, one, finder)]
    standing = [one for one in onward if one not in outdated]
    chosen = sorted(standing, key=lambda one: (one.is_deleted, one.name != arrival.name))[:1]
    for booking in (*outdated, *chosen):
        namesakes.remove(booking)
    return chosen


def _is_later(one: AirlineMessage | None, other: AirlineMessage | None) -> bool:
    """Of messages about two flights. Without times, a change or a PSM is later than a PAL."""
    if one is None or other is None:
        return False
    if one.sent is not None and other.sent is not None:
        return one.sent > other.sent
    return one.kind != "PAL" and other.kind == "PAL"


def _is_rebooked(booking: _Booking, other: _Booking, finder: FlightFinder) -> bool:
    """Whether, since the other flight's list last named them, a passenger has been given a different connection."""
    is_newer = _is_later(booking.connected_by, other.named_by) and not booking.is_deleted
    return is_newer and _other_flight(booking, finder) not in (None, other.ours.number)


def _are_one_journey(arrival: _Booking, departure: _Booking, finder: FlightFinder) -> bool:
    if not names.are_alike(arrival.name, departure.name):
        return False
    onward = _other_flight(arrival, finder)
    # One who has been moved to another flight is still named on the old one by the first flight's PAL.
    if onward == departure.ours.number:
        return True
    return _other_flight(departure, finder) == arrival.ours.number and not departure.is_deleted


def _request(journey: list[_Booking], finder: FlightFinder) -> Request:
    standing = [one for one in journey if not one.is_deleted] or journey
    first, last = standing[0], standing[-1]
    flights = {first.ours.direction: first.ours.number, last.ours.direction: last.ours.number}
    if other := _other_flight(first, finder):
        flights.setdefault("departure" if first.ours.direction == "arrival" else "arrival", other)
    if _is_rebooked(last, first, finder) and last is not first:
        flights["arrival"] = _other_flight(last, finder) or ""
    # What the airline has deleted is not brought back by the other flight's mention of it.
    for booking in (one for one in journey if one not in standing):
        flights.pop(booking.ours.direction, None)
    row = Passenger(
        "",
        names.shown(*first.name),
        _codes(standing),
        flights.get("arrival", ""),
        flights.get("departure", ""),
        notified=_earliest(first.notified, last.notified),
        # The law counts notice up to the departure, and a PAL holds only those who gave it.
        prebooked=True if first.is_in_pal and first.ours.direction == "arrival" else None,
        seat=" → ".join(filter(None, (one.entry.seat for one in standing))),
        notes=_notes(standing),
        status="cancelled" if first.is_deleted else "",
        flight_time=_flight_time(first, flights, finder),
    )
    return Request(*first.name, row)


def _codes(bookings: list[_Booking]) -> tuple[str, ...]:
    """Of the three degrees of wheelchair, the highest that either flight asks for."""
    codes = list(dict.fromkeys(code for one in bookings for code in one.entry.codes))
    degrees = [code for code in _DEGREES if code in codes]
    return tuple(code for code in codes if code not in degrees[:-1])


def _notes(bookings: list[_Booking]) -> str:
    remarks = list(dict.fromkeys(remark for one in bookings for remark in one.entry.remarks if remark))
    notes = [one for one in remarks if not any(other != one and other.startswith(one) for other in remarks)]
    return "; ".join([*notes, NOT_ON_PSM] if bookings[0].is_missing else notes)


def _flight_time(first: _Booking, flights: dict[Direction, str], finder: FlightFinder) -> int | None:
    """A row's flight time is that of its first flight."""
    is_first = flights.get("arrival", first.ours.number) == first.ours.number
    return first.ours.flight.scheduled if first.ours.flight and is_first and finder.needs_time(first.ours) else None
