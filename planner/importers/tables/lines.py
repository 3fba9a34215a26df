"""A line: the cells of a row that make one flight, passenger, shift or travel time."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from planner.model.lists import Direction


@dataclass(frozen=True, eq=False)
class Cut:
    """Which cells of a row make a line, and what the shape says of it besides."""

    positions: Mapping[str, Sequence[int]]
    # Text for columns that the line has no cell for.
    given: Mapping[str, str] = field(default_factory=dict)
    date: datetime.date | None = None
    direction: Direction | None = None
    # For the departure of a turnaround: the column that says when its aircraft arrives.
    arrives: int | None = None
    # Whether the two flights of a turnaround have one cell for their numbers.
    shares_number: bool = False

    @cached_property
    def columns(self) -> list[tuple[int, str]]:
        """Each position that is read, with the table's name for it."""
        return [(at, name) for name, group in self.positions.items() for at in group]


# The index of a row, and a cut of it.
Line = tuple[int, Cut]
