"""A grid of cells, and a cell as text."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from itertools import product
from pathlib import Path

from planner.storage.problems import Problem

Cell = str | float | int | bool | datetime | date | time | timedelta
# The indexes of a row and a column, from 0.
Address = tuple[int, int]

# What stands for a formula that was saved before it had been worked out.
NO_RESULT = "#FORMULA!"
# A spreadsheet holds a time past midnight as one on its first days, counted from here.
_DAY_ZERO = datetime(1899, 12, 31)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff")) | dict.fromkeys(map(ord, "\xa0\u202f"), " ")


@dataclass
class Marks:
    """What a sheet shows besides its values."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[Address] = field(default_factory=set)
    # The first and last cell of each merged block.
    merged: list[tuple[Address, Address]] = field(default_factory=list)
    # Cells that show other text than their value: errors, and numbers with a format such as 0000.
    shown: dict[Address, str] = field(default_factory=dict)
    # Cells of which only some words are struck out. `shown` has the rest.
    corrected: set[Address] = field(default_factory=set)


@dataclass(frozen=True, eq=False)
class Sheet:
    """`source` names it in messages, and `name` is its file's stem or its tab."""

    source: str
    name: str
    rows: Sequence[Sequence[Cell]]
    warnings: tuple[Problem, ...] = ()
    file: Path | None = None
    hidden: bool = False
    marks: Marks = field(default_factory=Marks)
    is_text: bool = False
    # The file's other sheets that are not lists, where a roster's key may be.
    siblings: tuple["Sheet", ...] = ()

    @property
    def is_empty(self) -> bool:
        """Whether no cell holds anything."""
        return not any(cell != "" for row in self.rows for cell in row)

    def texts(self, row: int) -> list[str]:
        """A row's cells as text. A row outside the sheet has none."""
        cells = self.rows[row] if 0 <= row < len(self.rows) else ()
        return ["" if cell == "" else cell_text(cell) for cell in cells]

    def text(self, row: int, column: int) -> str:
        """A cell as text. One outside the sheet is blank."""
        inside = 0 <= row < len(self.rows) and column < len(self.rows[row])
        return cell_text(self.rows[row][column]) if inside else ""


def cell_text(cell: Cell) -> str:
    """A cell as the user would type it."""
    if isinstance(cell, str):
        return cell.strip() if cell.isascii() else unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).strip()
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, timedelta):
        hours, minutes = divmod(round(cell.total_seconds()) // 60, 60)
        return f"{hours:02}:{minutes:02}"
    if isinstance(cell, time):
        return cell_text(datetime.combine(_DAY_ZERO, cell) - _DAY_ZERO)
    if isinstance(cell, date):
        return _date_text(cell)
    return str(cell)


def _date_text(cell: date) -> str:
    moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
    if moment < _DAY_ZERO + timedelta(days=2):
        return cell_text(moment - _DAY_ZERO)
    if isinstance(cell, datetime) and cell.year < date.max.year:
        return (cell + timedelta(milliseconds=500)).isoformat(" ", "minutes")
    return cell.isoformat()


def put_cells(rows: list[list[Cell]], cells: Mapping[Address, Cell]) -> None:
    """Write cells into rows, which grow as needed."""
    for (row, column), cell in cells.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = cell


def as_shown(rows: list[list[Cell]], marks: Marks) -> list[list[Cell]]:
    """The rows with the text that cells show, and with each merged value in every cell that it covers.

    A row with nothing of its own stays empty: it is the lower half of a tall row, not a second one.
    """
    put_cells(rows, marks.shown)
    if marks.merged:
        _spread_merged(rows, marks)
    return rows


def _spread_merged(rows: list[list[Cell]], marks: Marks) -> None:
    width = max(map(len, rows), default=0)
    filled = {row for row, cells in enumerate(rows) if cells.count("") < len(cells)}
    room = len(rows) * width
    for (top, left), (bottom, right) in marks.merged:
        if top not in filled or rows[top][left : left + 1] in ([], [""]):
            continue
        down, across = range(top, min(bottom + 1, len(rows))), range(left, min(right + 1, width))
        # Blocks cannot overlap in a sound file, so together they cover the sheet once at most.
        room -= len(down) * len(across)
        if room < 0:
            break
        covered = list(product(filled.intersection(down), across))
        put_cells(rows, dict.fromkeys(covered, rows[top][left]))
        if (top, left) in marks.struck:
            marks.struck.update(covered)
