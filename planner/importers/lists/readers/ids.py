"""Gives every job an id of its own."""

from collections.abc import Iterable, Iterator
from itertools import count

from planner.importers.tables.row import Row


class Ids:
    """A row whose id is taken is still planned, under another. `unnamed` gathers those of rows that gave none."""

    def __init__(self, rows: Iterable[Row], prefix: str, others: set[str]) -> None:
        self.unnamed: set[str] = set()
        self._others = others
        self._first_rows: dict[str, Row] = {}
        self._taken = others | {row.words("id") for row in rows}
        self._fresh = (name for number in count(1) if (name := f"{prefix}{number}") not in self._taken)
        self._repeats: dict[str, Iterator[int]] = {}

    def of(self, row: Row) -> str:
        """Ask again for each further passenger that a row counts."""
        given = row.words("id")
        if not given:
            self.unnamed.add(fresh := next(self._fresh))
            return fresh
        first = self._first_rows.get(given)
        self._first_rows.setdefault(given, row)
        if first is None and given not in self._others:
            return given
        numbers = self._repeats.setdefault(given, count(2))
        fresh = next(name for number in numbers if (name := f"{given} ({number})") not in self._taken)
        if first is not row:
            holder = f"row {first.number}" if first and given not in self._others else "a job in another list"
            row.warn("id", f"is already the id of {holder}, so this row is planned as {fresh}")
        return fresh
