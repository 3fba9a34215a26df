"""Rows of the model as the text of their cells, which reads back to equal rows."""

from collections.abc import Iterable
from typing import Any

from planner.files.tables.columns import Column, Table
from planner.model.clock import Clock
from planner.model.lists import skills_text


def cell_of(row: Any, column: Column, clock: Clock) -> str:
    for name, text in getattr(row, "unread", ()):
        if name == column.name:
            return text
    value = getattr(row, column.attribute)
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
    return repr(value).removesuffix(".0")


def cells_of(row: Any, table: Table, clock: Clock) -> list[str]:
    return [cell_of(row, column, clock) for column in table.written]


def list_cells(rows: Iterable[Any], table: Table, clock: Clock) -> list[list[str]]:
    """The header, then each row."""
    return [[column.name for column in table.written], *(cells_of(row, table, clock) for row in rows)]
