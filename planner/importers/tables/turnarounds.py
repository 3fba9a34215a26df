"""Flight lists whose rows hold an arrival and a departure, and other ways in which a list tells its direction."""

from collections import Counter
from itertools import chain
from typing import NamedTuple

from planner.importers.sheets.sheet import Sheet
from planner.importers.tables.headers import side_of
from planner.importers.tables.layout import Layout, headers, names_of, sample_rows, titles
from planner.importers.values.numerals import is_numeral
from planner.importers.values.times import read_time
from planner.importers.values.words import says_nothing
from planner.model.lists import DIRECTIONS, Direction

OTHER_SIDE: dict[Direction, Direction] = {"arrival": "departure", "departure": "arrival"}
_FEWEST_ROWS_TO_TELL = 3


class Told(NamedTuple):
    """A direction that holds for a whole sheet, and what says so."""

    direction: Direction
    by: str


def column_sides(sheet: Sheet, layout: Layout) -> dict[int, Direction]:
    """The columns that belong to one flight of a row. Where headers do not say, the arrival comes first."""
    texts, positions = headers(sheet, layout), layout.positions()
    sides = {at: side for group in positions.values() for at in group if (side := side_of(texts[at]))}
    times = positions.get("scheduled", [])
    first: Direction = sides.get(times[0], "arrival") if times else "arrival"
    for group in positions.values():
        if len(group) == 2:
            _pair_off(sides, group[0], group[1], first=first)
    return {at: side for at, side in sides.items() if layout.columns[at] not in ("origin", "destination", "direction")}


def _pair_off(sides: dict[int, Direction], left: int, right: int, *, first: Direction) -> None:
    """Of two columns for one thing, each is the other's opposite."""
    if left not in sides:
        sides[left] = OTHER_SIDE[sides[right]] if right in sides else first
    sides.setdefault(right, OTHER_SIDE[sides[left]])


def has_turnarounds(sheet: Sheet, layout: Layout) -> bool:
    """Whether a layout, matched as turnarounds, really has two flights in a row."""
    positions, texts = layout.positions(), headers(sheet, layout)
    times, numbers = positions.get("scheduled", []), positions.get("flight", [])
    if len(times) != 2 or "direction" in positions:
        return False
    if len(numbers) == 2:
        return True
    if {side_of(texts[at]) for at in times} != set(DIRECTIONS):
        return False
    if sheet_direction(sheet, layout) or home_airport(sheet, layout):
        return False
    # One number with both times: it calls here if it leaves after it lands, and else these are two airports' times.
    pairs = time_pairs(sheet, layout)
    return bool(pairs) and 2 * sum(arrives < leaves for arrives, leaves in pairs) > len(pairs)


def time_pairs(sheet: Sheet, layout: Layout) -> list[tuple[int, int]]:
    """Roughly, the minutes of the day at which some rows' flights arrive and leave."""
    sides = column_sides(sheet, layout)
    columns = sorted(layout.positions().get("scheduled", ()), key=lambda at: sides.get(at, ""))
    rows = ([_rough_minutes(sheet.text(row, at)) for at in columns] for row in sample_rows(sheet, layout.first_row))
    return [(row[0], row[1]) for row in rows if len(row) == 2 and row[0] is not None and row[1] is not None]


def _rough_minutes(text: str) -> int | None:
    try:
        return read_time(text.zfill(4) if is_numeral(text) else text).minutes
    except ValueError:
        return None


def is_side_by_side(sheet: Sheet, layout: Layout) -> bool:
    """Whether the arrivals and departures are two lists, each in order of time, and not aircraft's visits."""
    sides, leaving = column_sides(sheet, layout), [leaves for _, leaves in time_pairs(sheet, layout)]
    shared = {name for at, name in enumerate(layout.columns) if name and at not in sides}
    in_order = len(leaving) >= _FEWEST_ROWS_TO_TELL and leaving == sorted(leaving)
    return in_order and shared <= {"date", "origin", "destination"}


def named_direction(sheet: Sheet, layout: Layout) -> Told | None:
    """What the sheet's name, its title or its file's name says."""
    name, *file = names_of(sheet)
    for text in (name, *titles(sheet, layout)[:2], *file):
        if side := side_of(text):
            return Told(side, f"“{text[:40]}”")
    return None


def sheet_direction(sheet: Sheet, layout: Layout) -> Told | None:
    """What a name or a title says; else the header of the flight numbers, or a column for the other airport."""
    if named := named_direction(sheet, layout):
        return named
    positions, texts = layout.positions(), headers(sheet, layout)
    numbers = positions.get("flight", [])
    if len(numbers) == 1 and (side := side_of(texts[numbers[0]])):
        return Told(side, f"the column “{texts[numbers[0]]}”")
    return _by_other_airport(sheet, layout)


def _by_other_airport(sheet: Sheet, layout: Layout) -> Told | None:
    """A list with only Origin is of arrivals, unless that is one airport throughout and so this one."""
    positions, texts = layout.positions(), headers(sheet, layout)
    airports = [(name, positions[name][0]) for name in ("origin", "destination") if name in positions]
    if len(airports) != 1:
        return None
    name, position = airports[0]
    values = [text for row in sample_rows(sheet, layout.first_row) if (text := sheet.text(row, position))]
    if len(set(values)) == 1 and len(values) > 2 * _FEWEST_ROWS_TO_TELL:
        return None
    return Told("arrival" if name == "origin" else "departure", f"the column “{texts[position]}”")


def home_airport(sheet: Sheet, layout: Layout) -> str:
    """The one airport that nearly every row flies from or to, if the sheet names both ends."""
    positions = layout.positions()
    if "origin" not in positions or "destination" not in positions:
        return ""
    ends = positions["origin"][0], positions["destination"][0]
    rows = ({sheet.text(row, at) for at in ends} for row in sample_rows(sheet, layout.first_row))
    routes = list(filter(_is_route, rows))
    counts = Counter(chain.from_iterable(routes))
    everywhere = [name for name, times in counts.items() if times > 0.9 * len(routes)]
    return everywhere[0] if len(everywhere) == 1 else ""


def _is_route(ends: set[str]) -> bool:
    return len(ends) == 2 and not any(map(says_nothing, ends))
