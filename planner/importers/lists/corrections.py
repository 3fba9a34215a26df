"""The planner's corrections to a sheet that is being loaded, each as the changed `Part`."""

from collections.abc import Sequence
from dataclasses import replace

from planner.importers.lists.parts import Part
from planner.importers.sheets.sheet_file import read_sheets
from planner.importers.tables import roster_grid
from planner.importers.tables.columns import FLIGHTS
from planner.importers.tables.fit import Known
from planner.importers.tables.layout import WORD_COLUMNS, Layout, meaning_key
from planner.importers.tables.layout_guess import layout_at
from planner.importers.values.words import is_error, says_nothing
from planner.model.sources import Shape
from planner.storage.problems import Problem


def mended(part: Part, problems: Sequence[Problem], text: str) -> Part:
    """With `text` read for the cells that have a problem.

    For a word, a place or a flight it becomes what that text means, on every date; for others, the cells change.
    """
    first = problems[0]
    if first.value and _names_something(part, first, first.value):
        return part.answered(meanings=part.answers.meanings | {meaning_key(first.field, first.value): text})
    mends = {}
    for problem in problems:
        if problem.row and problem.cell is not None:
            now, bad = part.text(problem.row - 1, problem.cell), problem.value
            # In a cell that lists several places, only the unknown one is replaced.
            mends[problem.row - 1, problem.cell] = now.replace(bad, text) if bad and bad in now else text
    return replace(part, mends=part.mends | mends)


def _names_something(part: Part, problem: Problem, value: str) -> bool:
    """Whether a value would mean the same wherever else it stood in its column."""
    if is_error(value) or says_nothing(value) or part.text((problem.row or 1) - 1, problem.cell or 0) != value:
        return False
    holds = part.table.by_name[problem.field].holds
    return (
        problem.field in WORD_COLUMNS or holds in ("place", "area") or (holds == "flight" and part.table is not FLIGHTS)
    )


def with_columns(part: Part, columns: tuple[str, ...]) -> Part:
    """With each column read as the planner says. Two flights and two times in a row make it a turnaround."""
    is_paired = part.table is FLIGHTS and columns.count("flight") == columns.count("scheduled") == 2
    old = part.layout
    return replace(
        part, layout=Layout(old.header, columns, "turnarounds" if is_paired else old.shape, old.depth, old.guesses)
    )


def with_header(part: Part, known: Known, header: int, depth: int) -> Part:
    """With the columns guessed anew under another header."""
    shape = part.layout.shape if part.layout.shape.startswith("dates") else None
    return replace(part, layout=layout_at(part.sheet, part.table, known, header, depth, shape))


def with_shape(part: Part, known: Known, shape: Shape) -> Part:
    """With the columns guessed anew in another shape, under the header that suits it."""
    found = None
    if shape == "dates_across":
        found = roster_grid.find_grid(part.sheet, known)
    elif shape == "dates_down":
        found = roster_grid.find_upright_grid(part.sheet)
    layout = part.layout
    return replace(part, layout=found or layout_at(part.sheet, part.table, known, layout.header, layout.depth, shape))


def with_encoding(part: Part, encoding: str | None) -> Part:
    """With its file read again. Raises `InputError` if the file is not in that encoding."""
    assert part.sheet.file
    sheets = read_sheets(part.sheet.file, encoding)
    sheet = next((one for one in sheets if one.source == part.sheet.source), sheets[0])
    return replace(part, sheet=sheet).answered(encoding=encoding)
