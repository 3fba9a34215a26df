"""From texts with airline messages to a project with their passengers, and an account of what was done."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from msgspec.structs import replace

from planner.files.lists.days import with_connections
from planner.files.messages import names
from planner.files.messages.flights import FlightFinder
from planner.files.messages.grammar import MONTHS, Found, Parsed, parse
from planner.files.messages.mail import Text
from planner.files.messages.merging import Merged, merge
from planner.files.messages.message import AirlineMessage
from planner.files.messages.requests import requests_from
from planner.files.messages.timing import departure_date, in_order, timed
from planner.files.problems import Problem
from planner.files.project import Project
from planner.model.rules import Rules
from planner.model.wording import count, some_of

_ALL = "Messages"


class NoAirportCode(ValueError):
    """The rules do not say which airport is ours. `likely` is the code that most of the messages share."""

    def __init__(self, likely: str) -> None:
        super().__init__("Airline messages need this airport's three-letter code")
        self.likely = likely


@dataclass(frozen=True)
class Reading:
    """The project with the messages applied. `unread` has each line that is not understood."""

    project: Project
    merged: Merged
    unread: list[Problem]
    notes: list[Problem]
    messages: int
    repeats: int


def read_messages(project: Project, texts: Sequence[Text], allowed: Collection[str] = ()) -> Reading:
    """Raises `NoAirportCode` if there are messages and the rules have none. `allowed` holds the keys of clashes."""
    day, rules = project.day, project.day.rules
    parsed = parse(texts, rules.codes)
    if parsed.found and not rules.airport_code:
        raise NoAirportCode(_likely_code(parsed.found))
    near = project.date or next((one.date.date() for one in parsed.found if one.date), None) or date.today()
    new = [timed(found, near, day.clock, project.now) for found in parsed.found]
    messages, repeats = in_order(project.sources.messages, new, day.flights)
    finder = FlightFinder(project, messages, near)
    merged = merge(project, requests_from(messages, finder, rules.airport_code or ""), allowed)
    updated = with_connections(replace(day, passengers=tuple(merged.passengers)), project.sources.nearby_flights)
    # Those of the days either side tell which flights fly overnight.
    kept = [one for one in messages if finder.of(one) or _is_about_then(one, finder, near)]
    sources = replace(project.sources, messages=tuple(kept), requests=tuple(merged.requests))
    is_stale = project.out_of_date or (project.plan is not None and updated != day)
    notes = [*parsed.notes, *_notes(parsed, new, finder, project)]
    result = replace(project, day=updated, sources=sources, out_of_date=is_stale)
    return Reading(result, merged, parsed.unread, list(dict.fromkeys(notes)), len(new), repeats)


def _is_about_then(message: AirlineMessage, finder: FlightFinder, near: date) -> bool:
    return finder.direction_of(message) is not None and abs((departure_date(message, near) - near).days) <= 1


def _likely_code(found: list[Found]) -> str:
    """Blank if two are as likely."""
    seen = Counter(code for one in found for code in {one.message.origin, *one.message.destinations})
    (first, most), *others = seen.most_common(2)
    return first if not others or others[0][1] < most else ""


def _notes(parsed: Parsed, messages: list[AirlineMessage], finder: FlightFinder, project: Project) -> Iterator[Problem]:
    yield from (Problem(_ALL, words, fatal=False) for words in _left_out(messages, finder, project))
    if project.day.rules.timezone is None and any(one.stamp for one in parsed.found):
        words = "their times are in UTC, and are taken as local, since the rules give no time zone"
        yield Problem(_ALL, words, fatal=False)
    for found, message in zip(parsed.found, messages, strict=True):
        where = f"{found.source}, line {found.line}"
        yield from (Problem(where, words, fatal=False) for words in _doubts(message, finder, project))


def _left_out(messages: list[AirlineMessage], finder: FlightFinder, project: Project) -> Iterator[str]:
    elsewhere = [one for one in messages if finder.direction_of(one) is None]
    other_days = [one for one in messages if finder.direction_of(one) and not finder.of(one)]
    for left, why in ((elsewhere, f"not to or from {project.day.rules.airport_code}"), (other_days, "for other days")):
        if left:
            flights = some_of(list(dict.fromkeys(f"{one.flight}/{one.day:02}{MONTHS[one.month - 1]}" for one in left)))
            yield f"{count(len(left), 'message')} left out, as {why}: {flights}"


def _doubts(message: AirlineMessage, finder: FlightFinder, project: Project) -> Iterator[str]:
    ours = finder.of(message)
    if ours is None:
        return
    if ours.flight is None and project.day.flights and message.entries:
        yield f"{ours.number} is not among the day's {ours.direction}s, so its passengers cannot be planned yet"
    if ours.is_assumed_overnight:
        yield f"{ours.number} leaves the day before, and is taken to fly overnight"
    if message.kind == "PAL" and message.is_last and not message.is_whole:
        yield f"the {message.title} has a line that may be a passenger, so it takes nobody off the list"
    yield from _doubts_of_passengers(message, project.day.rules)


def _doubts_of_passengers(message: AirlineMessage, rules: Rules) -> Iterator[str]:
    for entry in (one for one in message.entries if rules.airport_code in (message.origin, one.destination)):
        name = names.shown(entry.surname, entry.given)
        if entry.needs_no_escort:
            yield f"{name} needs no escort ({', '.join(filter(None, entry.remarks))}), and is not added"
        for code in (one for one in entry.codes if one not in rules.codes):
            yield f"{name} has {code}, which is not a known assistance code, and is planned as a wheelchair"
