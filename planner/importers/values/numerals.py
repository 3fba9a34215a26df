"""Times written as bare numbers. What 7.30 or 45 means is settled once, for a whole column."""

import re
from collections.abc import Collection
from typing import Literal

# 745 and 7.45 are 07:45; 7.75 hours is too; and so is 0.3229 of a day.
Notation = Literal["packed", "dotted", "decimal", "fraction"]

_NUMERAL = re.compile(r"(\d{1,4})(?:[.,](\d+))?", re.ASCII)
_LAST_HOUR = 47
_QUARTERS = ("", "25", "5", "75")


def is_numeral(text: str) -> bool:
    """Whether a time is only a number, too small to be a spreadsheet's date."""
    return _NUMERAL.fullmatch(text) is not None


def _parts(text: str) -> tuple[str, str]:
    whole, _, part = text.replace(",", ".").partition(".")
    return whole, part.rstrip("0")


def own_notation(texts: Collection[str]) -> Notation | None:
    """What a column's numerals show of themselves. None where they could be hours of either kind."""
    wholes, parts = _all_parts(texts)
    if parts <= {""}:
        return "packed" if any(len(whole) > 2 or int(whole) > 24 for whole in wholes) else None
    return "fraction" if wholes <= {"0", "1"} and any(map(_cannot_be_minutes, parts)) else None


def _all_parts(texts: Collection[str]) -> tuple[set[str], set[str]]:
    """What stands before the point in any of the numerals, and what stands after it."""
    numerals = [_parts(text) for text in texts]
    return {whole for whole, _ in numerals}, {part for _, part in numerals}


def _cannot_be_minutes(part: str) -> bool:
    return len(part) > 2 or part >= "6"


def _could_be_decimal(part: str) -> bool:
    """Two digits that are no quarter, third or sixth of an hour are minutes."""
    return len(part) != 2 or part in (*_QUARTERS, "17", "33", "67", "83")


def hour_notation(texts: Collection[str], *, may_be_decimal: bool) -> tuple[Notation, bool]:
    """For numerals that are hours: dotted, decimal or parts of a day, and whether there is doubt.

    Quarters are taken as decimal only where `may_be_decimal`, as on rosters, which are kept that way for pay.
    """
    wholes, parts = _all_parts(texts)
    if parts <= {""} or any(re.fullmatch(r"0\d", whole) for whole in wholes):
        return "dotted", False
    are_quarters = parts <= set(_QUARTERS)
    if wholes == {"0"} and are_quarters:
        return "fraction", True
    if all(map(_could_be_decimal, parts)) and any(map(_cannot_be_minutes, parts)):
        return "decimal", True
    return "decimal" if may_be_decimal and are_quarters else "dotted", True


def as_clock(text: str, notation: Notation) -> str:
    """A numeral as `HH:MM`. One that the notation cannot hold comes back as it is."""
    whole, part = _parts(text)
    value = float(f"{whole}.{part}0")
    if not part and (notation == "packed" or len(whole) > 2):
        return "{:02}:{:02}".format(*divmod(int(whole), 100))
    if notation == "decimal":
        return _hhmm(round(value * 60)) if value <= _LAST_HOUR else text
    if notation == "fraction" or (value < 2 and len(part) > 2):
        return _hhmm(round(value * 86_400) // 60)
    return _dotted(text) if notation == "dotted" else text


def _dotted(text: str) -> str:
    whole, part = _parts(text)
    return f"{whole}:{part:0<2}" if len(part) <= 2 and (part or int(whole) <= 24) else text


def _hhmm(minutes: int) -> str:
    return "{:02}:{:02}".format(*divmod(minutes, 60))
