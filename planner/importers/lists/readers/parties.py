"""How many passengers a row of a request list asks for."""

import re
from collections.abc import Sequence

from msgspec.structs import replace

from planner.importers.lists.readers.context import Context
from planner.importers.lists.readers.requests import MOBILITY
from planner.importers.tables.row import Row
from planner.importers.values import parsers
from planner.importers.values.assistance import code_of_heading, counts_in
from planner.importers.values.words import says_nothing
from planner.model.lists import Passenger

_SEVERAL_PEOPLE = re.compile(r"[;&\n]| and |\b[x×] ?[2-9]\b|\b[2-9] ?[x×]\b")


def party_of(row: Row, passenger: Passenger, context: Context) -> list[Passenger]:
    """The passengers that a row counts: under Pax, in `2 WCHR`, or in a column for each code."""
    if row.has("code count"):
        return _party_under_codes(row, passenger, context.codes)
    if counts := counts_in(row.text("codes"), context.codes):
        if sum(number for number, _ in counts) > 1:
            row.note("codes", "is read as that many passengers")
        return _one_for_each(passenger, counts)
    number = row.value("count")
    if number is None and _SEVERAL_PEOPLE.search(passenger.name):
        row.warn("name", "may be several passengers, but is planned as one; give each a row, or a count under Pax")
    if number not in (None, 1):
        row.note("count", "is read as that many passengers")
    return [passenger] * (1 if number is None else number)


def _one_for_each(passenger: Passenger, counts: Sequence[tuple[int, str]]) -> list[Passenger]:
    return [replace(passenger, codes=(code,)) for number, code in counts for _ in range(number)]


def _party_under_codes(row: Row, passenger: Passenger, known: frozenset[str]) -> list[Passenger]:
    """Beside a name, ticks are that one passenger's codes."""
    counts = _counts_under_codes(row, known)
    if passenger.name and _is_any_wheelchair(row, known) and {(1, "WCHS"), (1, "WCHC")} & set(counts):
        counts = [pair for pair in counts if pair != (1, "WCHR")]
    codes = [code for _, code in counts]
    are_ticks = all(number == 1 for number, _ in counts) and len(MOBILITY.intersection(codes)) < 2
    if row.unread.get("code count") or (passenger.name and are_ticks):
        return [replace(passenger, codes=(*passenger.codes, *codes))]
    if not counts:
        row.note("code count", "asks for no passenger")
    return _one_for_each(passenger, counts)


def _is_any_wheelchair(row: Row, known: frozenset[str]) -> bool:
    """A tick under Wheelchair, unlike one under WCHR, may go with one under Aisle chair."""
    headers = [row.conventions.header_at(at) for at in row.filled("code count")]
    return any(code_of_heading(header, known) == "WCHR" and "wheel" in header.casefold() for header in headers)


def _counts_under_codes(row: Row, known: frozenset[str]) -> list[tuple[int, str]]:
    counts = []
    for position in row.filled("code count"):
        text, code = row.texts[position], code_of_heading(row.conventions.header_at(position), known)
        tick = parsers.yes_or_no.find(text)
        if text.isdecimal() and len(text) < 4:
            counts.append((int(text), code))
        elif tick:
            counts.append((1 if tick == "yes" else 0, code))
        elif not says_nothing(text):
            row.fail("code count", "must be a number of passengers, or a tick")
    return [(number, code) for number, code in counts if number]
