"""From texts with airline messages to a project with their passengers, and an account of what was done."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date

from msgspec.structs import replace

from planner.importers.lists.days import with_connections
from planner.importers.messages.flights import FlightFinder
from planner.importers.messages.grammar import Found, parse
from planner.importers.messages.mail import Text
from planner.importers.messages.notes import Notes
from planner.importers.messages.passenger_merge import Merged, merge
from planner.importers.messages.requests import requests_from
from planner.importers.messages.sent_times import departure_date, in_order, timed
from planner.model.airline_messages import AirlineMessage
from planner.storage.problems import Problem
from planner.storage.project import Project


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
    named = {entry.surname for message in new for entry in message.entries}
    merged = merge(project, requests_from(messages, finder, rules.airport_code or ""), allowed, named)
    updated = with_connections(replace(day, passengers=tuple(merged.passengers)), project.sources.nearby_flights)
    # Those of the days either side tell which flights fly overnight.
    kept = [one for one in messages if finder.of(one) or _is_about_then(one, finder, near)]
    sources = replace(project.sources, messages=tuple(kept), requests=tuple(merged.requests))
    is_stale = project.out_of_date or (project.plan is not None and updated != day)
    notes = [*parsed.notes, *Notes(project, finder, messages).on(parsed, new)]
    result = replace(project, day=updated, sources=sources, out_of_date=is_stale)
    return Reading(result, merged, parsed.unread, list(dict.fromkeys(notes)), len(new), repeats)


def _is_about_then(message: AirlineMessage, finder: FlightFinder, near: date) -> bool:
    return finder.direction_of(message) is not None and abs((departure_date(message, near) - near).days) <= 1


def _likely_code(found: list[Found]) -> str:
    """Blank if two are as likely."""
    seen = Counter(code for one in found for code in {one.message.origin, *one.message.destinations})
    (first, most), *others = seen.most_common(2)
    return first if not others or others[0][1] < most else ""
