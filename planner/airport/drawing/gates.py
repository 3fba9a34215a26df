"""Laying a row of gates."""

import math
from typing import Literal

from planner.model.airport import XY

Sides = Literal["both", "left", "right"]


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
