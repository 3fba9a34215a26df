"""Several gates written as one text: a pattern for a row, or the name of a gate with more than one number."""

import re
from contextlib import suppress

MOST_IN_A_ROW = 300
_RANGE = re.compile(r"(\D*?)(\d+)\s*(?:[-–—]|\.\.|to)\s*(\D*?)(\d+)(?:\s+(odd|even))?", re.IGNORECASE)
_NUMBERED = re.compile(r"([A-Za-z]{0,3})(\d{1,4}[A-Za-z]?)")
_REMAINDERS = {"": (0, 1), "even": (0,), "odd": (1,)}


def names_from(pattern: str) -> list[str]:
    """The names in `B1–B24`, `B24-B1`, `A01-09`, `C1-C9 odd`, or several of these and single names between commas."""
    names: list[str] = []
    for entry in filter(None, map(str.strip, pattern.split(","))):
        if found := _RANGE.fullmatch(entry):
            names += _names_in_range(found, MOST_IN_A_ROW - len(names))
        else:
            names.append(entry)
    if not names:
        raise ValueError("Give the gates' names, such as B1–B24")
    return names


def _names_in_range(found: re.Match[str], room: int) -> list[str]:
    prefix, first, last, parity = found[1], int(found[2]), int(found[4]), (found[5] or "").lower()
    if found[3].strip().casefold() not in ("", prefix.strip().casefold()):
        raise ValueError(f"“{found[0]}” must begin both ends alike, as in B1–B24")
    if abs(last - first) >= room:
        raise ValueError(f"A row holds at most {MOST_IN_A_ROW} gates")
    width = len(found[2]) if found[2].startswith("0") else 0
    numbers = range(first, last + 1) if first <= last else range(first, last - 1, -1)
    return [f"{prefix}{n:0{width}}" for n in numbers if n % 2 in _REMAINDERS[parity]]


def other_names(name: str) -> list[str]:
    """The gates that `G1;G2`, `B53/55`, `A4a/b` or `B1 to B8` stands for; none for an ordinary name."""
    if (found := _RANGE.fullmatch(name)) and found[3].strip() and found[1] == found[3]:
        with suppress(ValueError):
            return _names_in_range(found, MOST_IN_A_ROW)
    if ";" in name:
        return _numbers_in(name) or [one.strip() for one in name.split(";")]
    return _numbers_in(name) if re.search(r"[/,&]", name) else []


def _numbers_in(name: str) -> list[str]:
    """Each number with the letters that go before or after it; none if anything else is in the name."""
    names, prefix = [], ""
    for part in re.split(r"[;/,&\s]+", re.sub(r"(?i)^gates?\s+", "", name.strip())):
        if found := _NUMBERED.fullmatch(part):
            prefix = found[1] or prefix
            names.append(prefix + found[2])
        elif len(part) == 1 and names and names[-1][-1].isalpha():
            names.append(names[-1][:-1] + part)
        else:
            return []
    return names
