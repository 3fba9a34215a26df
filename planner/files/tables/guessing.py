"""Guesses which list a sheet holds, where its header is, and its shape."""

from planner.files import limits
from planner.files.sheets.sheet import Sheet
from planner.files.tables import roster_grid
from planner.files.tables.columns import FLIGHTS, LISTS, PASSENGERS, SHIFTS, TRAVEL_TIMES, Table
from planner.files.tables.fit import Known, is_flight, is_time
from planner.files.tables.headers import candidates, is_side_name, names_table, without_period
from planner.files.tables.layout import NO_HEADER, Layout, Shape, names_of
from planner.files.tables.matching import Matcher
from planner.files.tables.turnarounds import has_turnarounds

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
    return matcher.layout(shape or "rows")


def guess_layout(sheet: Sheet, table: Table, known: Known | None = None) -> Layout:
    """The header is the row, or the pair of rows, that names the most columns."""
    known = known or Known()
    layout = layout_at(sheet, table, known, *_find_header(sheet, table, known))
    if table is SHIFTS and (missing_columns(layout, table) or _has_dates_above(sheet, layout)):
        return roster_grid.find_grid(sheet, known) or roster_grid.find_upright_grid(sheet) or layout
    if table is TRAVEL_TIMES and missing_columns(layout, table):
        return _find_square(sheet) or layout
    return layout


def _has_dates_above(sheet: Sheet, layout: Layout) -> bool:
    """Start and Finish under each date look like a plain header."""
    rows = range(max(layout.header - 2, 0), layout.first_row)
    return any(roster_grid.is_date_row(sheet.texts(row)) for row in rows)


def _find_header(sheet: Sheet, table: Table, known: Known) -> tuple[int, int]:
    rows = range(min(len(sheet.rows), limits.SPARE_ROWS))
    scores = [Matcher(sheet, table, known, row).recognised() for row in rows]
    scores = [0 if 0 < score < 3 and _is_data(sheet.texts(row), table) else score for row, score in enumerate(scores)]
    if not any(scores):
        widest = max(rows, key=lambda row: len(set(sheet.texts(row)) - {""}), default=NO_HEADER)
        return NO_HEADER if _is_data(sheet.texts(widest), table) else widest, 1
    best = scores.index(max(scores))
    pairs = [row for row in (best, best - 1) if row >= 0 and _could_be_subheadings(sheet.texts(row + 1))]
    deeper = {row: Matcher(sheet, table, known, row, 2).recognised() for row in pairs}
    top = max(deeper, key=deeper.__getitem__, default=None)
    return (top, 2) if top is not None and deeper[top] > scores[best] else (best, 1)


def _is_data(texts: list[str], table: Table) -> bool:
    """A row with a flight or a time in it is no header, even if it says `arrival`."""
    unnamed = (text for text in texts if len(text) > 3 and not candidates(text, table))
    return any(is_flight(text) or (":" in text and is_time(text)) for text in unnamed)


def _could_be_subheadings(texts: list[str]) -> bool:
    return any(texts) and not any(sign.isdigit() for sign in "".join(texts))


def _find_square(sheet: Sheet) -> Layout | None:
    """A table with the same places down the side and along the top."""
    for header in range(min(len(sheet.rows), limits.SPARE_ROWS)):
        top = sheet.texts(header)
        for side in (0, 1):
            below = {sheet.text(row, side) for row in range(header + 1, len(sheet.rows))} - {""}
            across = set(top[side + 1 :]) - {""}
            if len(across) > 1 and 2 * len(across & below) >= len(across):
                names = [*[""] * side, "from", *("minutes" if text else "" for text in top[side + 1 :])]
                return Layout(header, tuple(names), "square")
    return None


def guess_list(sheet: Sheet, known: Known) -> tuple[Table, Layout]:
    """The list that a sheet is most like, by its columns and its name."""
    layouts = {table: guess_layout(sheet, table, known) for table in LISTS.values()}

    def likeness(table: Table) -> float:
        layout = layouts[table]
        named = any(names_table(name, table) for name in names_of(sheet))
        named = named or (table is FLIGHTS and is_side_name(without_period(sheet.name)))
        required = sum(column.required for column in table.columns)
        telling = bool({"codes", "code count"} & set(layout.columns)) or layout.shape != "rows"
        missing = len(missing_columns(layout, table))
        if table is PASSENGERS and not {"id", "name", "codes", "code count", "count"} & set(layout.columns):
            missing += 1
        return recognised(layout) + 2 * named + 4 * telling + 0.3 * required - (0.7 if named else 2) * missing

    table = max(layouts, key=likeness)
    return table, layouts[table]
