"""Guesses which list a sheet holds, where its header is, and its shape."""

from planner.importers.sheets.sheet import Sheet
from planner.importers.tables import roster_grid
from planner.importers.tables.column_match import Matcher
from planner.importers.tables.columns import FLIGHTS, LISTS, PASSENGERS, SHIFTS, TRAVEL_TIMES, Table
from planner.importers.tables.fit import Known, is_clock_time, is_flight
from planner.importers.tables.headers import candidates, is_side_name, names_table, without_period
from planner.importers.tables.layout import NO_HEADER, Layout, names_of
from planner.importers.tables.roster_headers import is_date_row
from planner.importers.tables.sample import Sample
from planner.importers.tables.turnarounds import has_turnarounds
from planner.importers.tables.two_journeys import has_two_lists
from planner.model.names import NameIndex
from planner.model.sources import Shape
from planner.storage import limits

# A required column may be missing where one of these gives the same. A flight's direction is asked for apart.
_STAND_INS = {"start": ("hours",), "end": ("hours", "length"), "minutes": ("end",), "direction": ("flight",)}
_GIVEN_BY_SHAPE = {"dates_down": ("worker",), "square": ("to",)}


def missing_columns(layout: Layout, table: Table) -> list[str]:
    """The required columns that a layout lacks."""
    given = {*layout.columns, *_GIVEN_BY_SHAPE.get(layout.shape, ())}
    required = (column.name for column in table.columns if column.required)
    return [name for name in required if not given & {name, *_STAND_INS.get(name, ())}]


def recognised(layout: Layout) -> int:
    """How many different columns a layout has found."""
    return len(set(layout.columns) - {""})


def layout_at(sheet: Sheet, table: Table, known: Known, header: int, depth: int, shape: Shape | None = None) -> Layout:
    """The columns under a given header, in a given shape or else in the one that the header suggests."""
    if shape == "dates_across":
        return roster_grid.grid_layout(sheet, known, header, depth)
    if shape == "dates_down":
        return roster_grid.upright_layout(sheet, header)
    matcher = Matcher(sheet, table, known, header, depth)
    if shape is None and table is FLIGHTS and has_turnarounds(sheet, paired := matcher.layout("turnarounds")):
        return paired
    if shape is None and table is PASSENGERS and has_two_lists(sheet, paired := matcher.layout("turnarounds")):
        return paired
    return matcher.layout(shape or "rows")


def guess_layout(sheet: Sheet, table: Table, known: Known | None = None) -> Layout:
    """The header is the row, or the pair of rows, that names the most columns."""
    known = known or Known()
    layout = layout_at(sheet, table, known, *_find_header(sheet, table, known))
    if table is SHIFTS and (missing_columns(layout, table) or _has_dates_above(sheet, layout)):
        return roster_grid.find_grid(sheet, known) or roster_grid.find_upright_grid(sheet) or layout
    if table is TRAVEL_TIMES and missing_columns(layout, table):
        return _find_square(sheet, known) or layout
    return layout


def _has_dates_above(sheet: Sheet, layout: Layout) -> bool:
    """Start and Finish under each date look like a plain header."""
    rows = range(max(layout.header - 2, 0), layout.first_row)
    return any(is_date_row(sheet.texts(row)) for row in rows)


def _find_header(sheet: Sheet, table: Table, known: Known) -> tuple[int, int]:
    """The header's first row, and how many rows it takes."""
    rows = range(min(len(sheet.rows), limits.SPARE_ROWS))
    scores = [_header_score(sheet, table, known, row) for row in rows]
    if not any(scores):
        widest = max(rows, key=lambda row: len(set(sheet.texts(row)) - {""}), default=NO_HEADER)
        return NO_HEADER if _is_data(sheet.texts(widest), table) else widest, 1
    best = scores.index(max(scores))
    header, most = (best, 1), scores[best]
    for top in (best, best - 1):
        if top >= 0 and _could_be_subheadings(sheet.texts(top + 1)):
            score = Matcher(sheet, table, known, top, 2).recognised()
            if score > most:
                header, most = (top, 2), score
    return header


def _header_score(sheet: Sheet, table: Table, known: Known, row: int) -> int:
    score = Matcher(sheet, table, known, row).recognised()
    return 0 if 0 < score < 3 and _is_data(sheet.texts(row), table) else score


def _is_data(texts: list[str], table: Table) -> bool:
    """A row with a flight or a time in it is no header, even if it says `arrival`."""
    unnamed = (text for text in texts if len(text) > 3 and not candidates(text, table))
    return any(is_flight(text) or is_clock_time(text) for text in unnamed)


def _could_be_subheadings(texts: list[str]) -> bool:
    return any(texts) and not any(sign.isdigit() for sign in "".join(texts))


def _find_square(sheet: Sheet, known: Known) -> Layout | None:
    """A table with the same places down the side and along the top."""
    for header in range(min(len(sheet.rows), limits.SPARE_ROWS)):
        for side in (0, 1):
            if layout := _square_at(sheet, known, header, side):
                return layout
    return None


def _square_at(sheet: Sheet, known: Known, header: int, side: int) -> Layout | None:
    below = NameIndex({sheet.text(row, side) for row in range(header + 1, len(sheet.rows))} - {""})
    across = sheet.texts(header)[side + 1 :]
    shared = {text for text in across if text and below.find(text)}
    if len(shared) < 2 or 2 * len(shared) < len(set(across) - {""}):
        return None
    # A misspelt place is still a column of times, so that it is reported. Remarks is not.
    sample = Sample(sheet, TRAVEL_TIMES, known, header)
    names = [*[""] * side, "from"]
    for at, text in enumerate(across, side + 1):
        has_times = text and sample.values(at) and sample.share(at, "minutes") >= 0.5
        names.append("minutes" if text in shared or has_times else "")
    return Layout(header, tuple(names), "square")


def guess_list(sheet: Sheet, known: Known) -> tuple[Table, Layout]:
    """The list that a sheet is most like, by its columns and its name."""
    layouts = {table: guess_layout(sheet, table, known) for table in LISTS.values()}
    table = max(layouts, key=lambda table: _likeness(sheet, table, layouts[table]))
    return table, layouts[table]


def _likeness(sheet: Sheet, table: Table, layout: Layout) -> float:
    """A point for each column found and more for a telling one or the name, less for each that is missing."""
    columns = set(layout.columns)
    points = recognised(layout) + 0.3 * sum(column.required for column in table.columns)
    if {"codes", "code count"} & columns or layout.shape != "rows":
        points += 4
    missing = len(missing_columns(layout, table))
    if table is PASSENGERS and not {"id", "name", "codes", "code count", "count"} & columns:
        missing += 1
    if _is_named_for(sheet, table):
        return points + 2 - 0.7 * missing
    return points - 2 * missing


def _is_named_for(sheet: Sheet, table: Table) -> bool:
    if table is FLIGHTS and is_side_name(without_period(sheet.name)):
        return True
    return any(names_table(name, table) for name in names_of(sheet))
