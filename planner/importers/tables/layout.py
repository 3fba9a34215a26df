"""Where a sheet's header is, which column is which, and the shape in which its rows hold a list."""

from msgspec import Struct

from planner.importers.sheets.sheet import Sheet
from planner.model.sources import Shape
from planner.storage import limits

NO_HEADER = -1


class Guess(Struct, frozen=True):
    """Why a column was, or was not, taken for something. It is said while the column is still read as `name`."""

    position: int
    name: str
    why: str


class Layout(Struct, frozen=True):
    """The index of the header's first row, and for each of the sheet's columns the table's name for it, or blank."""

    header: int
    columns: tuple[str, ...]
    shape: Shape = "rows"
    # How many rows the header takes.
    depth: int = 1
    guesses: tuple[Guess, ...] = ()

    @property
    def first_row(self) -> int:
        """The index of the first row below the header."""
        return 0 if self.header == NO_HEADER else self.header + self.depth

    def positions(self) -> dict[str, list[int]]:
        """The sheet's columns that feed each of the table's."""
        found: dict[str, list[int]] = {}
        for position, name in enumerate(self.columns):
            if name:
                found.setdefault(name, []).append(position)
        return found


# The columns that take a word from a vocabulary. What such a word means holds at any airport.
WORD_COLUMNS = ("hours", "codes", "status", "direction", "type")
ANY_WORD_COLUMN = "*"


def meaning_key(column: str, text: str) -> str:
    """Where `Answers.meanings` holds the meaning of a text in a column."""
    return f"{column}:{' '.join(text.casefold().split())}"


def header_parts(sheet: Sheet, header: int, depth: int = 1) -> list[tuple[str, ...]]:
    """For each column, the texts above it from the top down. A heading spans the subheadings to its right."""
    if header == NO_HEADER or header >= len(sheet.rows):
        return [()] * max(map(len, sheet.rows[: limits.SPARE_ROWS]), default=0)
    rows = [sheet.texts(row) for row in range(header, header + depth)]
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    for upper in rows[:-1]:
        _spread_over(upper, rows[-1])
    return [tuple(dict.fromkeys(filter(None, texts))) for texts in zip(*rows, strict=True)]


def _spread_over(headings: list[str], subheadings: list[str]) -> None:
    for position in range(1, len(headings)):
        if not headings[position] and subheadings[position] and subheadings[position - 1]:
            headings[position] = headings[position - 1]


def headers(sheet: Sheet, layout: Layout) -> list[str]:
    """Each column's header as one text."""
    return [" ".join(" ".join(parts).split()) for parts in header_parts(sheet, layout.header, layout.depth)]


def titles(sheet: Sheet, layout: Layout) -> list[str]:
    """The rows above the header, each as one text."""
    rows = (" ".join(dict.fromkeys(filter(None, sheet.texts(row)))) for row in range(layout.header))
    return [row for row in rows if row]


def names_of(sheet: Sheet) -> list[str]:
    """The sheet's own name, then its file's."""
    return list(dict.fromkeys([sheet.name, *([sheet.file.stem] if sheet.file else [])]))


def sample_rows(sheet: Sheet, first: int, most: int = 200) -> list[int]:
    """The first rows from `first`, and others spread over the rest."""
    rest = range(first + most // 2, len(sheet.rows))
    return [*range(first, min(rest.start, len(sheet.rows))), *rest[:: max(2 * len(rest) // most, 1)]]
