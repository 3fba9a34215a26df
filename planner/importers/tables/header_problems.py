"""What the planner is told of a sheet's header: why it cannot be used, and what is guessed or not read."""

from collections.abc import Iterator

from planner.importers.tables.column_match import REPEATED
from planner.importers.tables.headers import header_key
from planner.importers.tables.layout import Layout
from planner.importers.tables.layout_guess import missing_columns
from planner.importers.tables.row import JOINERS, Conventions
from planner.model.wording import listing
from planner.storage import limits
from planner.storage.problems import Problem


def header_faults(conventions: Conventions, layout: Layout) -> Iterator[Problem]:
    """A column that is missing, or stands twice."""
    source, table, row = conventions.sheet.source, conventions.table, layout.header + 1 or None
    found = ", ".join(filter(None, conventions.headers))
    if missing := missing_columns(layout, table):
        message = f"the header has no column for {listing(missing)}"
        yield Problem(source, message, row, "", found, field=f"{table.name}.{missing[0]}", asks="columns")
    elif not any(layout.columns):
        message = f"the header has no column for {listing([column.name for column in table.written], 'or')}"
        yield Problem(source, message, row, "", found, field=f"{table.name}.FIELD", asks="columns")
    if layout.shape == "rows":
        for name in _standing_twice(conventions, layout):
            yield Problem(source, "stands twice in the header", row, name)


def _standing_twice(conventions: Conventions, layout: Layout) -> Iterator[str]:
    for name, positions in layout.positions().items():
        keys = {header_key(conventions.header_at(position)) for position in positions}
        if len(keys) < len(positions) and name not in (*JOINERS, *REPEATED):
            yield name


def header_notes(conventions: Conventions, layout: Layout) -> Iterator[Problem]:
    """Titles, guesses from values, and the columns that are not used or are hidden."""
    sheet, row = conventions.sheet, layout.header + 1 or None
    for index in range(layout.header):
        if title := " ".join(dict.fromkeys(filter(None, sheet.texts(index)))):
            yield Problem(sheet.source, "is above the header, and is taken as a title", index + 1, "", title, False)
    guesses = [one for one in layout.guesses if layout.columns[one.position : one.position + 1] == (one.name,)]
    for guess in guesses:
        yield Problem(sheet.source, guess.why, row, conventions.header_at(guess.position), fatal=False)
    for words, positions in _noteworthy(conventions, layout, {guess.position for guess in guesses}).items():
        if names := list(dict.fromkeys(filter(None, (_title(conventions, layout, at) for at in positions)))):
            yield Problem(sheet.source, f"{words}: {listing(names)}", row, fatal=False)


def _noteworthy(conventions: Conventions, layout: Layout, explained: set[int]) -> dict[str, list[int]]:
    hidden = conventions.sheet.marks.hidden_columns
    return {
        "columns not used": [at for at, name in enumerate(layout.columns) if not name and at not in explained],
        "hidden columns that are read": [at for at, name in enumerate(layout.columns) if name and at in hidden],
    }


def _title(conventions: Conventions, layout: Layout, position: int) -> str:
    """Blank for a column with no header and nothing in its first rows."""
    if header := "".join(conventions.headers[position : position + 1]):
        is_daily = layout.shape == "dates_across" and layout.depth > 1
        return f"“{header.split()[-1] if is_daily else header}”"
    rows = range(layout.first_row, layout.first_row + limits.SPARE_ROWS)
    return f"column {position + 1}" if any(conventions.sheet.text(row, position) for row in rows) else ""
