"""What a cell's text means. Each parser raises `ValueError` with words that say what would do."""

import math
import re
from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

from planner.importers.values.words import Choice
from planner.model.airport import PLACE_KINDS
from planner.model.lists import Skills
from planner.model.names import airline_of, flight_key, is_flight_number
from planner.model.plan import LEG_KINDS
from planner.model.wording import amount

Value = TypeVar("Value")

MOST_MINUTES = 2880
_NUMBER = re.compile(r"\+?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_HOURS_WORD = r"(?:h|hrs?|hours?|std|stunden?|heures?|horas?|uur)"
_MINUTES_WORD = r"(?:m|mn|mins?|minutes?|minuten|minutos|')\.?"
_DURATION = re.compile(rf"(\d{{1,2}})\s*(?::|{_HOURS_WORD})\s*([0-5]?\d)(?::00|\s*{_MINUTES_WORD})?", re.IGNORECASE)
_AMOUNT = re.compile(rf"(.*?)\s*(?:({_HOURS_WORD})\.?|{_MINUTES_WORD})?", re.IGNORECASE | re.DOTALL)
_SKILL = re.compile(r"(.+?)\s*(?:[:=]\s*(.*)|\((\d+)\))?")
_SCIENTIFIC = re.compile(r"(\d)(?:[.,]0+)?e\+(\d{1,3})", re.IGNORECASE)
_DATE_AFTER_FLIGHT = re.compile(
    r"(?<=\w)\s?[/ ]\s?(\d\d?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:\d\d){0,2})\b", re.IGNORECASE
)
_BETWEEN_FLIGHTS = re.compile(r"(?i)[()\[\]>→+&]| - |\b(?:(?:operated|opd?\.?) by|codeshares?|also)\b:?")
_FLIGHT_IN_A_LIST = re.compile(r"\b([A-Z]{2,3}|\d[A-Z]|[A-Z]\d) (\d{1,4}[A-Z]?)\b(?<!\b\d[A-Z])")


def number(least: float, most: float) -> Callable[[str], float]:
    """A parser of numbers in a range, with a decimal point or comma."""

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
    """A parser of whole numbers in a range."""
    parse_number = number(least, most)

    def parse(text: str) -> int:
        value = parse_number(text)
        if not value.is_integer():
            raise ValueError("must be a whole number")
        return int(value)

    return parse


def duration(parse_number: Callable[[str], Value]) -> Callable[[str], Value]:
    """Minutes as `90`, `90 min`, `1:30`, `1h30` or `1.5 hours`."""

    def parse(text: str) -> Value:
        if parts := _DURATION.fullmatch(text):
            return parse_number(str(int(parts[1]) * 60 + int(parts[2])))
        parts = _AMOUNT.fullmatch(text)
        assert parts
        if parts[2] and _NUMBER.fullmatch(hours := parts[1].replace(",", ".")):
            return parse_number(f"{float(hours) * 60:.0f}")
        return parse_number(parts[1])

    return parse


def delay(text: str) -> int:
    """Minutes late, or early where there is a minus."""
    minutes = duration(whole(0, MOST_MINUTES))(text.removeprefix("-"))
    return -minutes if text.startswith("-") else minutes


def unit_in(header: str) -> str:
    """`h` or `s` where a header such as `Break (hrs)` says so, `min` where it says that, and else blank."""
    units = {"h": _HOURS_WORD, "s": "(?:s|secs?|seconds)", "min": _MINUTES_WORD}
    words = re.sub(r"_|(?<=[a-z])(?=[A-Z])|h+:mm", " ", header)
    return next((unit for unit, word in units.items() if re.search(rf"(?<![\w']){word}\b", words, re.IGNORECASE)), "")


ARRIVAL_WORDS = "arr arrv arrive arrives arrivals arriving inbound incoming ankunft ankunfte arrivee arrivees llegada "
ARRIVAL_WORDS += "llegadas aankomst arrivo arrivi chegada chegadas"
DEPARTURE_WORDS = (
    "dep dept depart departs departures departing outbound outgoing abflug abfluge salida salidas vertrek "
)
DEPARTURE_WORDS += "partenza partenze partida partidas"
_ARRIVAL, _DEPARTURE = f"a in i/b an {ARRIVAL_WORDS}", f"d out o/b ab {DEPARTURE_WORDS}"
# In, llegada, Landung or chegada; out, salida, Start, vertrek or partenza. Alone, they never identify a column.
FOREIGN_LETTERS = ("i", "l", "c", "o", "s", "v", "p")
direction = Choice({"arrival": f"{_ARRIVAL} i l c", "departure": f"{_DEPARTURE} o s v p"})
journey = Choice(
    {"arrival": _ARRIVAL, "departure": _DEPARTURE, "transfer": "t tr trf transit connection connecting conx"}
)
mode = Choice({"walk": "walking foot", "vehicle": "bus drive shuttle"})
_OTHER_KIND_NAMES = {"entrance": "checkin callpoint", "exit": "baggage kerb curb", "stop": "busstop"}
place_kind = Choice({kind: _OTHER_KIND_NAMES.get(kind, "") for kind in PLACE_KINDS})
row_kind = Choice(dict.fromkeys((*LEG_KINDS, "skip", "lock", "past", "free"), ""))
yes_or_no = Choice({"yes": "y true 1 x ✓ ✔ ja oui si wahr vrai", "no": "n false 0 nein non falsch faux"})


def flag(text: str) -> bool:
    """Yes or no, in words, digits or a tick."""
    return yes_or_no(re.sub(r"^([01])\.0+$", r"\1", text)) == "yes"


def flight(text: str) -> str:
    """One flight number, in its usual spelling."""
    # A spreadsheet takes 6E123 for a number, and gives it back as 6.00E+123.
    if mangled := _SCIENTIFIC.fullmatch(text):
        return flight_key(f"{mangled[1]}E{mangled[2]}")
    return flight_key(re.sub(r"^(\d+)\.0$", r"\1", text))


def flights(text: str) -> tuple[str, ...]:
    """Several flight numbers, each once."""
    joined = _FLIGHT_IN_A_LIST.sub(lambda parts: flight_key(parts[0]), text.upper())
    return tuple(dict.fromkeys(flight(part) for part in re.split(r"[\s,;/|]+", joined) if part))


@lru_cache(maxsize=20_000)
def flight_numbers(text: str) -> tuple[str, ...]:
    """The numbers in a flight's cell: `QZ 11, XB 7011` holds two. Any other text is one name."""
    text = _DATE_AFTER_FLIGHT.sub("", text)
    several = flights(_BETWEEN_FLIGHTS.sub(" ", text))
    if several and is_flight_number(several[0]):
        several = tuple(_in_full(one, several[0]) for one in several)
    return several if len(several) > 1 and all(map(is_flight_number, several)) else (flight(text),)


def _in_full(number: str, first: str) -> str:
    """QZ11/12 is short for QZ11 and QZ12, and QZ900/1 for QZ900 and QZ901."""
    if not number.isdecimal():
        return number
    airline = airline_of(first)
    digits = re.sub(r"\D", "", first.removeprefix(airline))
    return flight_key(f"{airline} {digits[: -len(number)]}{number}")


def date_after_flight(text: str) -> str:
    """The date in an airline's `QZ11/18MAY`. Else blank."""
    found = _DATE_AFTER_FLIGHT.search(text)
    return found[1] if found else ""


def with_airline(number: str, airline: str) -> str:
    """A bare number joined to its airline, which may be written `QZ` or `Quiz Air (QZ)`."""
    if not airline or not re.fullmatch(r"\d{1,4}[A-Z]?", number) or is_flight_number(number):
        return number
    code = re.search(r"\((\w{2,3})\)", airline)
    joined = flight_key(f"{code[1] if code else airline} {number}")
    # An airline's name in words is no part of a number that other lists would give.
    return joined if is_flight_number(joined) else number


def places(text: str) -> tuple[str, ...]:
    """Places in order, as in `Lounge > Security`."""
    return tuple(part for raw in re.split(r"->|[>→]", text) if (part := raw.strip()))


def skills(text: str) -> Skills:
    """Skills with their levels, as in `spanish:3, hoist`."""
    levels: dict[str, int] = {}
    for part in re.split(r"[,;|\n]", text.casefold()):
        if found := _SKILL.fullmatch(" ".join(part.split())):
            level = found[2] if found[2] is not None else found[3] or "1"
            if level not in ("1", "2", "3", "4", "5") or found[1][0] in ":=":
                raise ValueError("must list skills like “spanish:3, hoist”, with levels from 1 to 5")
            levels[found[1]] = max(levels.get(found[1], 0), int(level))
    return tuple(sorted(levels.items()))
