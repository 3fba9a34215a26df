"""What a planner should know of messages that were understood: what is left out, assumed or odd."""

from collections.abc import Iterator, Sequence

from planner.importers.messages.flights import FlightFinder, Ours
from planner.importers.messages.grammar import MONTHS, Parsed
from planner.importers.values import names
from planner.model.airline_messages import AirlineMessage, Entry
from planner.model.wording import count, some_of
from planner.storage.problems import Problem
from planner.storage.project import Project

_ALL = "Messages"


class Notes:
    """`everything` is the messages just read together with those that the project had."""

    def __init__(self, project: Project, finder: FlightFinder, everything: Sequence[AirlineMessage]) -> None:
        self._day, self._rules, self._finder = project.day, project.day.rules, finder
        self._parts = {(one.kind, one.flight, one.day, one.part) for one in everything}
        self._surnames = {entry.surname for one in everything for entry in one.entries if entry.action != "DEL"}

    def on(self, parsed: Parsed, messages: list[AirlineMessage]) -> Iterator[Problem]:
        """`messages` are the parsed ones with their times."""
        yield from (Problem(_ALL, words, fatal=False) for words in self._left_out(messages))
        if self._rules.timezone is None and any(one.stamp for one in parsed.found):
            words = "their times are in UTC, and are taken as local, since the rules give no time zone"
            yield Problem(_ALL, words, fatal=False)
        for found, message in zip(parsed.found, messages, strict=True):
            if ours := self._finder.of(message):
                where = f"{found.source}, the {message.kind} that begins on line {found.line}"
                yield from (Problem(where, words, fatal=False) for words in self._of_message(message, ours))

    def _left_out(self, messages: list[AirlineMessage]) -> Iterator[str]:
        left: dict[str, list[str]] = {}
        for one in (one for one in messages if not self._finder.of(one)):
            why = "for another day" if self._finder.direction_of(one) else f"not to or from {self._rules.airport_code}"
            left.setdefault(why, []).append(f"{one.flight}/{one.day:02}{MONTHS[one.month - 1]}")
        for why, flights in left.items():
            subject = count(len(flights), "message is", "messages are")
            yield f"{subject} {why}, and left out: {some_of(list(dict.fromkeys(flights)))}"

    def _of_message(self, message: AirlineMessage, ours: Ours) -> Iterator[str]:
        if ours.flight is None and self._day.flights and message.entries:
            yield f"{ours.number} is not among the day's {ours.direction}s, so its passengers cannot be planned yet"
        if ours.is_assumed_overnight:
            yield f"{ours.number} leaves the day before, and is taken to fly overnight"
        yield from self._of_parts(message)
        for entry in (one for one in message.entries if self._rules.airport_code in (message.origin, one.destination)):
            doubts = self._of_deleted(entry) if entry.action == "DEL" else self._of_passenger(entry, message, ours)
            yield from (f"{names.shown(entry.surname, entry.given)} {words}" for words in doubts)

    def _of_parts(self, message: AirlineMessage) -> Iterator[str]:
        if message.kind == "PAL" and message.is_last and not message.is_whole:
            yield f"the {message.title} has a line that may be a passenger, so it takes nobody off the list"
        following = (message.kind, message.flight, message.day, message.part + 1)
        if message.is_whole and not message.is_last and following not in self._parts:
            yield f"part {message.part + 1} of the {message.kind} for {message.flight} has not been read yet"

    def _of_deleted(self, entry: Entry) -> Iterator[str]:
        typed = (names.likeness(one.name, entry.surname, entry.given) for one in self._day.passengers)
        if entry.surname not in self._surnames and not any(typed):
            yield "is to be deleted, but is not on the list"

    def _of_passenger(self, entry: Entry, message: AirlineMessage, ours: Ours) -> Iterator[str]:
        if entry.needs_no_escort:
            why = ", ".join(filter(None, entry.remarks)) or "a companion"
            yield f"needs no escort ({why}), and is not added for that"
            return
        if not entry.codes and message.kind != "PSM" and entry.action == "ADD":
            yield "has no assistance code, and is planned as a wheelchair"
        for code in (one for one in entry.codes if one not in self._rules.codes):
            yield f"has {code}, which is not a known assistance code, and is planned as a wheelchair"
        yield from self._of_connection(entry, ours)

    def _of_connection(self, entry: Entry, ours: Ours) -> Iterator[str]:
        connection = entry.onward if ours.direction == "arrival" else entry.inbound
        if connection is None:
            return
        number = self._finder.connecting(ours, connection)
        if number is None:
            yield f"connects with {connection.flight} on another day or at another airport, so is not a transfer here"
        elif self._day.flights and not self._finder.is_listed(number):
            yield f"connects with {number}, which is not in the flight list, so cannot be planned yet"
