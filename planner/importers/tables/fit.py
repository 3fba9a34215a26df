"""Tests a guess about a column against the values in it."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any

from planner.airport.travel.network import Network
from planner.importers.tables.columns import Column
from planner.importers.values.assistance import codes_in, counts_in
from planner.importers.values.dates import day_heading
from planner.importers.values.hours import hours_in, is_day_off, is_one_time
from planner.importers.values.numerals import is_numeral
from planner.importers.values.parsers import FOREIGN_LETTERS, direction, flight_numbers, yes_or_no
from planner.importers.values.statuses import flight_status
from planner.importers.values.times import read_time
from planner.importers.values.words import plain
from planner.model.names import NameIndex, is_flight_number
from planner.model.rules import Rules, default_codes

_AIRPORT_CODE = re.compile(r"[A-Z]{3,4}|.*\([A-Z]{3}\)")
# No break lasts this long, so `12:00` under Break is when it starts.
_LONGEST_BREAK = 240


@dataclass(frozen=True)
class Known:
    """The names that values are tested against. Without an airport, no place or area is known."""

    places: NameIndex = field(default_factory=lambda: NameIndex(()))
    areas: NameIndex = field(default_factory=lambda: NameIndex(()))
    codes: frozenset[str] = frozenset(default_codes())
    # Columns that the planner has settled: pairs of the table's name for one and its header, or blank for none.
    chosen: tuple[tuple[str, str], ...] = ()

    @staticmethod
    def of(network: Network, rules: Rules) -> "Known":
        """The names of an airport and its rules."""
        return Known(NameIndex(network.places), NameIndex(network.areas), frozenset(rules.codes))


def _parsed(parse: Callable[[str], Any], text: str) -> Any:
    try:
        return parse(text)
    except ValueError:
        return None


def is_time(text: str) -> bool:
    """Whether the text could be a time, with or without a date."""
    written = _parsed(read_time, text)
    return is_numeral(text) or (written is not None and written.minutes is not None)


def is_clock_time(text: str) -> bool:
    """Whether the text is a time with a colon, and so no number of another kind."""
    return ":" in text and is_time(text)


def is_date(text: str) -> bool:
    """Whether the text holds a date."""
    written = _parsed(read_time, text)
    return written is not None and bool(written.dates)


def is_bare_date(text: str) -> bool:
    """Whether the text is a date in words or with separators, and no time of day."""
    written = None if text.isdecimal() and len(text) < 8 else _parsed(read_time, text)
    return written is not None and bool(written.dates) and not written.minutes


def is_flight(text: str) -> bool:
    """Whether the text begins with a whole flight number."""
    return is_flight_number(flight_numbers(text)[0])


def has_code(text: str, known: Known) -> bool:
    """Whether the text holds a known assistance code."""
    return any(code in known.codes for code in codes_in(text, known.codes).codes)


def is_domestic_or_international(values: Collection[str]) -> bool:
    """D and I, where D alone would be a departure."""
    return {"d", "i"} <= set(map(plain, values))


def is_airport(text: str) -> bool:
    """Whether the text is written as airports are, like OSL or Oslo (OSL)."""
    return _AIRPORT_CODE.fullmatch(text) is not None


def _is_words(text: str) -> bool:
    return any(sign.isalpha() for sign in text)


def _is_only_codes(text: str, known: Known) -> bool:
    return bool(counts_in(text, known.codes)) or (has_code(text, known) and not codes_in(text, known.codes).words)


def is_status(text: str) -> bool:
    """Whether the text is a flight's status in words, as boards put in the place of an estimate."""
    return text[:1].isalpha() and not is_time(text) and flight_status(text).understood


def _is_time_or_status(text: str) -> bool:
    return is_time(text) or is_status(text)


def _is_hours(text: str) -> bool:
    return bool(hours_in(text).spans) or is_day_off(text) or not is_one_time(text)


_BY_NAME: dict[str, Callable[[str], bool]] = {
    "name": _is_words,
    "hours": _is_hours,
    "estimated": _is_time_or_status,
    "actual": _is_time_or_status,
    "break times": lambda text: bool(hours_in(text).spans),
    "absence": is_day_off,
    "origin": lambda text: not is_bare_date(text),
    "destination": lambda text: not is_bare_date(text),
    "direction": lambda text: direction.find(text) is not None and plain(text) not in FOREIGN_LETTERS,
    "code count": lambda text: len(text) <= 3,
    "not travelling": lambda text: yes_or_no.find(text) is not None or text.isdecimal() or is_date(text),
}


def fits(column: Column, text: str, known: Known) -> bool:
    """Whether a value is of the kind that a column holds."""
    if column.name == "name" and _is_only_codes(text, known):
        return False
    if column.name in _BY_NAME:
        return _BY_NAME[column.name](text)
    if column.name == "codes":
        return has_code(text, known) or bool(counts_in(text, known.codes))
    if column.name == "break_minutes":
        minutes = _parsed(column.parse, text)
        return is_numeral(text) if minutes is None else minutes <= _LONGEST_BREAK
    by_kind: dict[str, Callable[[str], bool]] = {
        "time": is_time,
        "date": lambda day: is_date(day) or (not is_numeral(day) and day_heading(day) is not None),
        "flight": is_flight,
        "place": lambda name: known.places.find(name) is not None,
        "area": lambda name: known.areas.find(name) is not None,
        "minutes": lambda amount: is_numeral(amount) or _parsed(column.parse, amount) is not None,
    }
    return by_kind[column.holds](text) if column.holds in by_kind else _parsed(column.parse, text) is not None
