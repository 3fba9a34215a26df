"""Finds a sheet's header, which column is which, and which list it is."""

import re
from collections.abc import Sequence
from functools import cache

from msgspec import Struct

from planner.files import limits
from planner.files.lists.tables import ARRIVAL_HEADERS, DEPARTURE_HEADERS, FLIGHTS, LISTS, Table
from planner.files.sheets import Sheet, cell_text
from planner.model.lists import Direction

NO_HEADER = -1
# Columns that several headers may feed at once: First name and Last name, or STA and STD.
_SHARED_HEADERS = {"name": "first name, last name, surname, given name, family name"}
_SHARED_HEADERS |= dict.fromkeys(("scheduled", "estimated"), f"{ARRIVAL_HEADERS}, {DEPARTURE_HEADERS}")
# A required column may be missing where one of these gives the same.
_STAND_INS = {"start": "hours", "end": "hours", "minutes": "end"}


class Layout(Struct, frozen=True):
    """The index of the header row, and for each of the sheet's columns the table's name for it, or blank."""

    header: int
    columns: tuple[str, ...]


def header_key(text: str) -> str:
    """Leaves out case, spacing, marks, a unit in brackets and a prefix such as `flysfo:`."""
    bare = re.sub(r"\((?!.*\b(utc|gmt|z|h|hours?|s|sec|seconds)\b).*?\)|^\w+:(?=\w)", "", text.casefold())
    return re.sub(r"[\W_]", "", bare.replace("#", "no"))


@cache
def _keys(names: str) -> frozenset[str]:
    return frozenset(header_key(name) for name in names.split(",") if name.strip())


def headers(sheet: Sheet, header: int) -> list[str]:
    width = max(map(len, sheet.rows[max(header, 0) : header + limits.SPARE_ROWS]), default=0)
    if header == NO_HEADER or header >= len(sheet.rows):
        return [""] * width
    return [cell_text(cell) for cell in sheet.rows[header]]


def guess_layout(sheet: Sheet, table: Table) -> Layout:
    layouts = [
        Layout(index, match_headers([cell_text(cell) for cell in row], table))
        for index, row in enumerate(sheet.rows[: limits.SPARE_ROWS])
    ]
    best = max(layouts, key=_recognised, default=Layout(NO_HEADER, ()))
    if _recognised(best) or not layouts:
        return best
    return max(layouts, key=lambda layout: sum(map(bool, headers(sheet, layout.header))))


def _recognised(layout: Layout) -> int:
    return len(set(layout.columns) - {""})


def match_headers(texts: Sequence[str], table: Table) -> tuple[str, ...]:
    keys = [header_key(text) for text in texts]
    own = {header_key(column.name): column.name for column in table.columns}
    names = [own.get(key, "") for key in keys]
    for index, key in enumerate(keys):
        for column in table.columns if key and not names[index] else ():
            shares = key in _keys(_SHARED_HEADERS.get(column.name, ""))
            is_time_half = column.holds == "time" and key == header_key(column.name) + "time"
            if (key in _keys(column.also) or is_time_half) and (shares or column.name not in names):
                names[index] = column.name
                break
    return tuple(names)


def implied_direction(text: str) -> Direction | None:
    """What a header such as STA, or a sheet named Departures, says of its flights."""
    key = header_key(text)
    if key in _keys(ARRIVAL_HEADERS + ", arrivals"):
        return "arrival"
    return "departure" if key in _keys(DEPARTURE_HEADERS + ", departures") else None


def missing_columns(sheet: Sheet, layout: Layout, table: Table) -> list[str]:
    given = set(layout.columns)
    if table is FLIGHTS and any(map(implied_direction, [sheet.name, *headers(sheet, layout.header)])):
        given.add("direction")
    return [
        column.name
        for column in table.columns
        if column.required and column.name not in given and _STAND_INS.get(column.name) not in given
    ]


def is_named(name: str, table: Table) -> bool:
    return header_key(name) in _keys(f"{table.name}, {table.also}")


def guess_list(sheet: Sheet) -> Table:
    def likeness(table: Table) -> float:
        layout = guess_layout(sheet, table)
        named = any(key in header_key(sheet.name) for key in _keys(f"{table.name}, {table.also}"))
        required = sum(column.required for column in table.columns)
        missing = len(missing_columns(sheet, layout, table))
        return _recognised(layout) + 2 * named + 0.3 * required - (0.7 if named else 2) * missing

    return max(LISTS.values(), key=likeness)
