"""What a cell's text means. Each parser raises `ValueError` with words that say what would do."""

import math
import re
from collections.abc import Callable, Mapping
from typing import TypeVar

from planner.model.airport import PLACE_KINDS
from planner.model.lists import Skills
from planner.model.names import flight_key
from planner.model.plan import LEG_KINDS
from planner.model.wording import amount, listing

Value = TypeVar("Value")

MOST_MINUTES = 2880
# What people type for "nothing here".
BLANKS = frozenset({"", "-", "--", "–", "—", "n/a", "#n/a", "null", "nil", "none", "tba", "tbd", "tbc"})
_NUMBER = re.compile(r"\+?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_DURATION = re.compile(r"(\d{1,2})\s*[:h]\s*(?:([0-5]\d)(?::00|\s*m(?:ins?)?)?)?", re.IGNORECASE)
_MINUTES_WORD = re.compile(r"\s*(m|mins?\.?|minutes?|')$", re.IGNORECASE)
_SKILL = re.compile(r"(.+?)\s*(?:[:=]\s*(.*)|\((\d+)\))?")
_SCIENTIFIC = re.compile(r"(\d)(?:[.,]0+)?e\+(\d{1,3})", re.IGNORECASE)
_FLIGHT_IN_A_LIST = re.compile(r"\b([A-Z]{2,3}|\d[A-Z]|[A-Z]\d) (\d{1,4}[A-Z]?)\b(?<!\b\d[A-Z])")


def number(least: float, most: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
            raise ValueError("may hold a thousands comma or a decimal one; write it without, or with a point")
        plain = text.replace(",", ".")
        value = float(plain) if _NUMBER.fullmatch(plain) else math.nan
        if not least <= value <= most:
            raise ValueError(f"must be a number from {amount(least)} to {amount(most)}")
        return value

    return parse


def whole(least: int, most: int) -> Callable[[str], int]:
    parse_number = number(least, most)

    def parse(text: str) -> int:
        value = parse_number(text)
        if not value.is_integer():
            raise ValueError("must be a whole number")
        return int(value)

    return parse


def duration(parse_number: Callable[[str], Value]) -> Callable[[str], Value]:
    """Minutes as `90`, `90 min`, `1:30` or `1h30`."""

    def parse(text: str) -> Value:
        if parts := _DURATION.fullmatch(text):
            return parse_number(str(int(parts[1]) * 60 + int(parts[2] or 0)))
        return parse_number(_MINUTES_WORD.sub("", text))

    return parse


class Choice:
    """One of a few words, under any of its other names."""

    def __init__(self, words: Mapping[str, str]) -> None:
        self.words = tuple(words)
        self._meanings = {name: word for word, others in words.items() for name in (word, *others.split())}

    def __call__(self, text: str) -> str:
        meaning = self._meanings.get(re.sub(r"[\s._-]", "", text.casefold()))
        if meaning is None:
            raise ValueError(f"must be {listing(self.words, 'or')}")
        return meaning


_ARRIVAL = "a arr arrive arrives arrivals arriving in inbound"
_DEPARTURE = "d dep depart departs departures departing out outbound"
direction = Choice({"arrival": _ARRIVAL, "departure": _DEPARTURE})
journey = Choice(
    {"arrival": _ARRIVAL, "departure": _DEPARTURE, "transfer": "t tr trf transit connection connecting conx"}
)
mode = Choice({"walk": "walking foot", "vehicle": "bus drive shuttle"})
_OTHER_KIND_NAMES = {"entrance": "checkin callpoint", "exit": "baggage kerb curb", "stop": "busstop"}
place_kind = Choice({kind: _OTHER_KIND_NAMES.get(kind, "") for kind in PLACE_KINDS})
row_kind = Choice(dict.fromkeys((*LEG_KINDS, "skip", "lock", "past"), ""))
yes_or_no = Choice({"yes": "y true 1 x ✓ ✔ ja oui si sí wahr vrai", "no": "n false 0 nein non falsch faux"})


def flag(text: str) -> bool:
    return yes_or_no(text) == "yes"


def status(text: str) -> str:
    """Only a cancellation changes a plan. Any other status is kept as written."""
    return "cancelled" if re.search(r"cancel|annul|^(cnl|cnx|cxl|cxld|cx|canc|x)$", text.casefold()) else text


def flight(text: str) -> str:
    # A spreadsheet takes 6E123 for a number, and gives it back as 6.00E+123.
    mangled = _SCIENTIFIC.fullmatch(text)
    return flight_key(f"{mangled[1]}E{mangled[2]}" if mangled else text)


def flights(text: str) -> tuple[str, ...]:
    joined = _FLIGHT_IN_A_LIST.sub(lambda parts: flight_key(parts[0]), text.upper())
    return tuple(dict.fromkeys(flight(part) for part in re.split(r"[\s,;/|]+", joined) if part))


def codes(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(part for part in re.split(r"[\s,;/+&|]+", text.upper()) if part))


def places(text: str) -> tuple[str, ...]:
    return tuple(part for raw in re.split(r"->|[>→]", text) if (part := raw.strip()))


def skills(text: str) -> Skills:
    levels: dict[str, int] = {}
    for part in re.split(r"[,;|\n]", text.casefold()):
        if found := _SKILL.fullmatch(" ".join(part.split())):
            level = found[2] if found[2] is not None else found[3] or "1"
            if level not in ("1", "2", "3", "4", "5") or found[1][0] in ":=":
                raise ValueError("must list skills like “spanish:3, hoist”, with levels from 1 to 5")
            levels[found[1]] = max(levels.get(found[1], 0), int(level))
    return tuple(sorted(levels.items()))
