"""What pasted cells are: a list with its header, whole rows without one, or just cells."""

from planner.importers.lists.list_load import Loading, guessed_part, loading_of
from planner.importers.lists.parts import Part
from planner.importers.sheets.sheet import Sheet
from planner.importers.tables.by_values import ValueGuesser
from planner.importers.tables.column_match import Matcher
from planner.importers.tables.columns import Column, Table
from planner.importers.tables.fit import Known, fits
from planner.importers.tables.layout import NO_HEADER, Layout
from planner.importers.tables.layout_guess import guess_layout, missing_columns
from planner.storage.project import Project


def has_header(sheet: Sheet, table: Table, known: Known) -> bool:
    """Whether the cells name their own columns, or are a roster grid."""
    layout = guess_layout(sheet, table, known)
    if layout.header == NO_HEADER:
        return False
    return layout.shape != "rows" or Matcher(sheet, table, known, layout.header, layout.depth).recognised() > 1


def in_own_order(sheet: Sheet, table: Table, known: Known) -> bool:
    """Whether the cells are whole rows with the list's own columns, as when they were copied from it."""
    rows = [sheet.texts(row) for row in range(min(len(sheet.rows), 50))]
    cells = [(column, text) for row in rows for column, text in zip(table.written, row, strict=False) if text]
    judged = [(column, text) for column, text in cells if _can_be_judged(column)]
    is_whole = not missing_columns(Layout(NO_HEADER, tuple(column.name for column, _ in cells)), table)
    return is_whole and bool(judged) and all(fits(column, text, known) for column, text in judged)


def _can_be_judged(column: Column) -> bool:
    return column.holds not in ("place", "area", "text") or column.name == "codes"


def rows_layout(sheet: Sheet, table: Table, known: Known) -> Layout:
    """The columns of rows with no header: the list's own if they fit, and else guessed from the values."""
    matcher = Matcher(sheet, table, known, NO_HEADER)
    guess = matcher.layout()
    if in_own_order(sheet, table, known):
        names = [*(column.name for column in table.written), *[""] * len(guess.columns)]
        return Layout(NO_HEADER, tuple(names[: len(guess.columns)]))
    return ValueGuesser(matcher.sample, guess).bold()


def are_whole_rows(sheet: Sheet, table: Table, known: Known) -> bool:
    """Whether cells with no header are enough to be rows of the list."""
    layout = rows_layout(sheet, table, known)
    if any(column.required for column in table.columns):
        return not missing_columns(layout, table)
    return in_own_order(sheet, table, known) or {"flight", "name"} <= set(layout.columns)


def pasted_loading(sheet: Sheet, project: Project, known: Known, table: Table) -> Loading:
    """For the load dialog. `table` is the list in view, which a header may overrule."""
    part = guessed_part(sheet, project, known)
    if not has_header(sheet, part.table, known):
        part = Part(sheet, table, rows_layout(sheet, table, known))
    return loading_of([part], project)
