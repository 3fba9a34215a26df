"""Settles how each of a sheet's columns writes its times and its durations, so that it is read one way throughout."""

import re
from datetime import datetime
from functools import cached_property

from planner.importers.sheets.sheet import Sheet, cell_text
from planner.importers.tables.columns import Table
from planner.importers.tables.layout import Layout, headers
from planner.importers.values.hours import hours_in
from planner.importers.values.numerals import Notation, as_clock, hour_notation, is_numeral, own_notation
from planner.importers.values.parsers import unit_in
from planner.model.sources import HourStyle

# Up to this size, a number with no unit is more likely hours than minutes.
MOST_HOURS = {"break_minutes": 2, "length": 24}
_WORDS = {"decimal": "decimal hours", "dotted": "hours and minutes", "fraction": "parts of a day"}


class Notations:
    """`style` is what the planner has said that 7.25 means."""

    def __init__(self, sheet: Sheet, layout: Layout, table: Table, style: HourStyle | None) -> None:
        self._sheet, self._layout, self._table, self._style = sheet, layout, table, style
        self._positions = layout.positions()
        self._times = [name for name in self._positions if table.by_name[name].holds == "time"]
        self._units: dict[str, tuple[str, bool]] = {}

    def _cells(self, name: str) -> set[object]:
        rows = self._sheet.rows[self._layout.first_row :]
        return {row[at] for at in self._positions.get(name, ()) for row in rows if at < len(row)}

    def _numerals(self, name: str) -> set[str]:
        texts = {cell_text(cell) for cell in self._cells(name) if isinstance(cell, str | int | float)}
        if name == "hours":
            texts |= {time for text in texts for span in hours_in(text).spans for time in span}
        return {text for text in texts if is_numeral(text)}

    @cached_property
    def _own(self) -> dict[str, Notation | None]:
        return {name: own_notation(self._numerals(name)) for name in self._times}

    @cached_property
    def _hours(self) -> set[str]:
        """The numerals that could be hours, in all the columns that show nothing of themselves."""
        texts = (text for name in (*self._times, "hours") if not self._own.get(name) for text in self._numerals(name))
        return {text for text in texts if len(re.split("[.,]", text)[0]) < 3}

    @cached_property
    def _shared(self) -> tuple[Notation, bool]:
        """Such columns follow the others: 15 beside 7.30 is 15:00, and beside 730 it is 00:15."""
        are_whole = self.has_only_whole_numbers
        if self._style and not are_whole:
            return "decimal" if self._style == "decimal" else "dotted", False
        if "fraction" in self._own.values() and all(text[0] in "01" for text in self._hours):
            return "fraction", False
        if "packed" in self._own.values() and are_whole:
            return "packed", False
        return hour_notation(self._hours, may_be_decimal=self._table.name == "shifts")

    @cached_property
    def has_only_whole_numbers(self) -> bool:
        """Whether nothing such as 7.30 shows that a bare 15 is an hour."""
        return all(text.isdecimal() for text in self._hours)

    @cached_property
    def is_twelve_hour(self) -> bool:
        """Whether no bare hour is past 12, as on a roster of 6-2 and 2-10."""
        return all(text.isdecimal() and int(text) <= 12 for text in self._hours)

    @cached_property
    def afternoon_hours(self) -> set[str]:
        """The bare hours that some range shows to be in the afternoon, as `6-2` does of 2."""
        whole = (pair for pair in self.ranges if all(text.isdecimal() and text[0] != "0" for text in pair))
        return {end for start, end in whole if int(end) < int(start) < 10}

    @cached_property
    def ranges(self) -> set[tuple[str, str]]:
        """Each start and end that stand in one cell."""
        return {span for cell in self._cells("hours") if isinstance(cell, str) for span in hours_in(cell).spans}

    @cached_property
    def doubt(self) -> str:
        """Says how numerals that could be read two ways are read, with one of them as the example."""
        notation = self._shared[0]
        example = min(text for text in self._hours if not float(text.replace(",", ".")).is_integer())
        shown = as_clock(example, notation).zfill(5)
        return (
            f"has times that could be decimal hours or not; all are read as {_WORDS[notation]}, so {example} is {shown}"
        )

    def of(self, name: str) -> tuple[Notation, bool]:
        """How a column's numerals are read, and whether they could be read another way."""
        own = self._own.get(name)
        if name == "hours" and self._shared[0] == "packed":
            return "dotted", False
        return (own, False) if own else self._shared

    @cached_property
    def has_date_times(self) -> bool:
        """Whether the columns of times hold real cells with a date and a time, so that a bare date is midnight."""
        return any(isinstance(cell, datetime) for name in self._times for cell in self._cells(name))

    def unit(self, name: str) -> tuple[str, bool]:
        """The unit of a column's bare numbers, and whether that is only a guess from their size."""
        if name not in self._units:
            stated = unit_in(headers(self._sheet, self._layout)[self._positions[name][0]])
            sizes = [float(text.replace(",", ".")) for text in self._numerals(name)]
            is_small = 0 < max(sizes, default=0) <= MOST_HOURS.get(name, 0)
            self._units[name] = ("h", True) if is_small and not stated else (stated, False)
        return self._units[name]
