"""Laying a row of gates."""

import math
import re
from typing import Literal

from planner.model.airport import XY

Sides = Literal["both", "left", "right"]
MOST_IN_A_ROW = 300
_RANGE = re.compile(r"(\D*?)(\d+)\s*(?:[-–—]|\.\.|to)\s*(\D*?)(\d+)(?:\s+(odd|even))?", re.IGNORECASE)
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


def row_of(names: list[str], start: XY, end: XY, offset: float, sides: Sides) -> list[tuple[str, XY]]:
    """A spot for each name, evenly from start to end and `offset` aside. On both sides they alternate."""
    length = math.dist(start, end) or 1.0
    across = ((end[1] - start[1]) / length * offset, (start[0] - end[0]) / length * offset)
    per_stop = 2 if sides == "both" else 1
    stops = math.ceil(len(names) / per_stop)
    row = []
    for index, name in enumerate(names):
        share = index // per_stop / (stops - 1) if stops > 1 else 0.5
        side = -1 if sides == "right" or index % per_stop else 1
        x, y = (start[axis] + share * (end[axis] - start[axis]) + side * across[axis] for axis in (0, 1))
        row.append((name, (x, y)))
    return row
