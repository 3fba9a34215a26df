"""Times written as bare numbers. What 7.30 or 45 means is settled once, for a whole column."""

import re
from collections.abc import Collection
from typing import Literal

# 745 and 7.45 are 07:45; 7.75 hours is too; and so is 0.3229 of a day.
Notation = Literal["packed", "dotted", "decimal", "fraction"]
HourStyle = Literal["clock", "decimal"]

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
    numerals = [_parts(text) for text in texts]
    if not any(part for _, part in numerals):
        return "packed" if any(len(whole) > 2 or int(whole) > 24 for whole, _ in numerals) else None
    if all(whole in ("0", "1") for whole, _ in numerals) and any(len(part) > 2 or part >= "6" for _, part in numerals):
        return "fraction"
    return None


def hour_notation(texts: Collection[str], *, may_be_decimal: bool) -> tuple[Notation, bool]:
    """For numerals that are hours: dotted, decimal or parts of a day, and whether there is doubt.

    Quarters are taken as decimal only where `may_be_decimal`, as on rosters, which are kept that way for pay.
    """
    numerals = [_parts(text) for text in texts]
    parts = {part for _, part in numerals}
    if parts <= {""}:
        return "dotted", False
    if any(len(whole) == 2 and whole[0] == "0" for whole, _ in numerals):
        return "dotted", False
    if all(whole == "0" for whole, _ in numerals) and parts <= set(_QUARTERS):
        return "fraction", True
    even = all(part in _QUARTERS or len(part) != 2 or part in ("17", "33", "67", "83") for part in parts)
    if even and any(part >= "6" or len(part) > 2 for part in parts):
        return "decimal", True
    return "decimal" if may_be_decimal and parts <= set(_QUARTERS) else "dotted", True


def as_clock(text: str, notation: Notation) -> str:
    """A numeral as `HH:MM`. One that the notation cannot hold comes back as it is."""
    whole, part = _parts(text)
    value = float(f"{whole}.{part}0")
    if not part and (notation == "packed" or len(whole) > 2):
        return "{:02}:{:02}".format(*divmod(int(whole), 100))
    if notation == "fraction" or (notation != "decimal" and value < 2 and len(part) > 2):
        return "{:02}:{:02}".format(*divmod(round(value * 86_400) // 60, 60))
    if notation == "decimal" and value <= _LAST_HOUR:
        return "{:02}:{:02}".format(*divmod(round(value * 60), 60))
    return f"{whole}:{part:0<2}" if notation == "dotted" and len(part) <= 2 and (part or value <= 24) else text
