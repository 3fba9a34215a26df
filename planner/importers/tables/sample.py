"""Some of the values under a header, to test guesses against."""

from functools import cached_property

from planner.importers.sheets.sheet import Sheet
from planner.importers.tables.columns import Table
from planner.importers.tables.fit import Known, fits
from planner.importers.tables.layout import Layout, header_parts, sample_rows
from planner.importers.values.words import is_error, says_nothing


class Sample:
    """`parts` holds each column's header row by row, and `titles` as one text."""

    def __init__(self, sheet: Sheet, table: Table, known: Known, header: int, depth: int = 1) -> None:
        self.sheet, self.table, self.known = sheet, table, known
        self.parts = header_parts(sheet, header, depth)
        self.titles = [" ".join(parts) for parts in self.parts]
        self.positions = range(len(self.parts))
        self._first_row = Layout(header, (), depth=depth).first_row
        self._values: dict[int, list[str]] = {}

    @cached_property
    def rows(self) -> list[list[str]]:
        """Without notes and headings, which say nothing of the columns."""
        rows = (self.sheet.texts(row) for row in sample_rows(self.sheet, self._first_row))
        header = self.sheet.texts(self._first_row - 1)
        least = 2 if len(self.parts) > 2 else 1
        return [row for row in rows if row != header and len(set(row) - {""}) >= least]

    def values(self, position: int) -> list[str]:
        """A column's values, without blanks and errors."""
        if position not in self._values:
            texts = (row[position] for row in self.rows if position < len(row))
            self._values[position] = [text for text in texts if not says_nothing(text) and not is_error(text)]
        return self._values[position]

    def share(self, position: int, name: str) -> float:
        """The share of a column's values that would fit one of the table's columns. With no values, all do."""
        column, values = self.table.by_name[name], self.values(position)
        return sum(fits(column, text, self.known) for text in values) / len(values) if values else 1.0
