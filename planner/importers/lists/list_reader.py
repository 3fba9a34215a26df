"""Reads one of the four lists, from its sheets, for a day."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any

from planner.importers.lists.merge import difference
from planner.importers.lists.parts import Part
from planner.importers.lists.readers.context import Context, Picked
from planner.importers.lists.readers.flights import read_flights
from planner.importers.lists.readers.passengers import read_passengers
from planner.importers.lists.readers.shifts import read_shifts
from planner.importers.lists.readers.tasks import read_tasks
from planner.importers.lists.revisions import with_revision
from planner.importers.tables.columns import FLIGHTS, PASSENGERS, SHIFTS, TASKS, Table
from planner.importers.tables.rows import Rows
from planner.importers.tables.sheet_dates import dating_of, tab_date, title_date
from planner.importers.tables.time_context import Calendar
from planner.model.wording import listing
from planner.storage.problems import Problem

_READERS: dict[Table, Callable[[Sequence[Rows], Context], Picked]] = {
    FLIGHTS: read_flights,
    PASSENGERS: read_passengers,
    SHIFTS: read_shifts,
    TASKS: read_tasks,
}


@dataclass(frozen=True)
class Reading:
    """The day's rows that could be read, and every problem. It is usable if none of these is fatal."""

    table: Table
    picked: Picked
    sheets: Sequence[Rows]

    @property
    def rows(self) -> tuple[Any, ...]:
        return tuple(self.picked.rows)

    @cached_property
    def problems(self) -> tuple[Problem, ...]:
        """Sheet by sheet, in the order of their rows."""
        each = (sorted(dict.fromkeys(rows.problems), key=lambda problem: problem.row or 0) for rows in self.sheets)
        return tuple(problem for problems in each for problem in problems)

    @property
    def usable(self) -> bool:
        """Whether no problem is fatal."""
        return not any(problem.fatal for problem in self.problems)

    @property
    def elsewhere(self) -> int:
        """How many are left out for being on other days."""
        return sum(rows.elsewhere for rows in self.sheets)


class Listing:
    """The sheets of one list, ready to be asked for their dates and then read, once."""

    def __init__(self, table: Table, parts: Sequence[Part], calendar: Calendar) -> None:
        self.table, self._calendar = table, calendar
        self._parts = [part for part in parts if part.used]
        self._unread = [part.sheet for part in parts if not part.used and part.fits and not part.sheet.hidden]
        self._titles = [self._title_of(part) for part in self._parts]
        # Where each sheet is another day's, its title dates its rows. A lone title may be stale, and only suggests.
        self._is_daily = len({title[0] for title in self._titles if title}) > 1
        self.sheets = [
            Rows(
                part.mended_sheet,
                part.layout,
                table,
                calendar,
                part.answers,
                title[0] if title and self._is_daily else None,
            )
            for part, title in zip(self._parts, self._titles, strict=True)
        ]

    def _title_of(self, part: Part) -> tuple[date, str] | None:
        dating = dating_of(part.mended_sheet, part.layout, self.table, part.answers, self._calendar)
        day = tab_date(part.sheet, dating) if len(self._parts) > 1 else None
        return title_date(part.sheet, part.layout, dating) or ((day, part.sheet.name) if day else None)

    @cached_property
    def dates(self) -> Counter[date]:
        """How many lines each date has."""
        return sum((rows.dates for rows in self.sheets), Counter[date]())

    @property
    def title(self) -> tuple[date, str] | None:
        """The one date that titles and names give, and the words that give it."""
        return None if self._is_daily else next(filter(None, self._titles), None)

    def read(self, context: Context) -> Reading:
        """The rows of the context's day, or of every day if it has none."""
        picked = self._read_revisions(context)
        if self.title and not self.dates and self._calendar.day not in (None, self.title[0]):
            message = f"is for {self.title[0]}, but the list has no dates and is read as {self._calendar.day}"
            self.sheets[0].say(message, value=self.title[1])
        if self.sheets and self._unread:
            names = listing([f"“{sheet.name}”" for sheet in self._unread])
            self.sheets[0].say(f"other sheets that hold {self.table.name} and are not read: {names}", asks="sheet")
        return Reading(self.table, picked, self.sheets)

    def _read_revisions(self, context: Context) -> Picked:
        read = _READERS[self.table]
        revisions: dict[int, list[Rows]] = {}
        for part, rows in zip(self._parts, self.sheets, strict=True):
            revisions.setdefault(part.revision, []).append(rows)
        first, *later = [revisions[number] for number in sorted(revisions)] or [[]]
        picked = read(first, context)
        for sheets in later:
            earlier, newer = picked, read(sheets, context)
            picked = with_revision(earlier, newer, sheets, context)
            if earlier.rows and (newer.rows or picked.rows != earlier.rows):
                _say_what_is_revised(earlier, newer, picked, sheets[0], context)
        return picked


def _say_what_is_revised(earlier: Picked, newer: Picked, together: Picked, rows: Rows, context: Context) -> None:
    """Nobody is asked before files are merged again on the next day, so they are told."""
    found = difference(rows.table, earlier.rows, together.rows, context.day.clock)
    numbers = {
        "new": len(found.added),
        "changed": len(found.changed),
        "taken off": len(found.missing),
        "kept that it does not list": len(together.rows) - len(newer.rows),
    }
    if said := [f"{number:,} {words}" for words, number in numbers.items() if number > 0]:
        rows.say(f"is merged into the earlier {rows.table.name}: {listing(said)}", asks="revision")


def calendar_for(context: Context, table: Table, calendar: Calendar) -> Calendar:
    """With the hours that the roster covers, which tell whether a job with no date is after midnight."""
    shifts = context.day.shifts
    if not shifts or table is SHIFTS:
        return calendar
    return replace(calendar, staffed=(min(one.start for one in shifts), max(one.end for one in shifts)))
