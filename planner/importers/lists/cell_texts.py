"""Rows of the model as the text of their cells, which reads back to equal rows."""

from collections.abc import Iterable
from typing import Any

from planner.importers.tables.columns import Column, Table
from planner.model.clock import Clock
from planner.model.lists import skills_text


def cell_of(row: Any, column: Column, clock: Clock) -> str:
    """A cell that could not be read keeps its text."""
    for name, text in getattr(row, "unread", ()):
        if name == column.name:
            return text
    return _text_of(getattr(row, column.attribute), column, clock)


def _text_of(value: Any, column: Column, clock: Clock) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if column.holds == "time":
        return clock.stamp(value)
    if column.name in ("skills", "needs"):
        return skills_text(value)
    if isinstance(value, tuple):
        return (" > " if column.holds == "places" else " ").join(value)
    return number_text(value)


def number_text(value: float) -> str:
    """Exact, and with no point in a whole number."""
    return repr(value).removesuffix(".0")


def cells_of(row: Any, table: Table, clock: Clock) -> list[str]:
    """A row's cells, in the order of the list's columns."""
    return [cell_of(row, column, clock) for column in table.written]


def list_cells(rows: Iterable[Any], table: Table, clock: Clock) -> list[list[str]]:
    """The header, then each row. A flight that is not known to arrive or to depart gets a column of its own."""
    rows = list(rows)
    cells = [[column.name for column in table.written], *(cells_of(row, table, clock) for row in rows)]
    unplaced = [dict(getattr(row, "unread", ())).get("flight", "") for row in rows]
    if not any(unplaced):
        return cells
    return [[*line, flight] for line, flight in zip(cells, ["flight", *unplaced], strict=True)]
