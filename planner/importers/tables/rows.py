"""Walks a sheet's lines: passes over what is not data, and reads only those near the wanted dates."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import date, timedelta
from functools import cached_property

from planner.importers.sheets.sheet import Sheet
from planner.importers.tables.columns import Table
from planner.importers.tables.header_problems import header_faults, header_notes
from planner.importers.tables.headers import date_part, is_local, says_times_are_utc
from planner.importers.tables.layout import Layout, headers, sample_rows, titles
from planner.importers.tables.lines import Cut, Line
from planner.importers.tables.notations import Notations
from planner.importers.tables.roster_lines import GridLines
from planner.importers.tables.row import Conventions, Row
from planner.importers.tables.shapes import RowLines, square_lines
from planner.importers.tables.sheet_dates import date_reader, dating_of, hour_keys
from planner.importers.tables.skipped_rows import names_a_flight, why_skipped
from planner.importers.tables.time_context import ORDER_QUESTION, Calendar
from planner.importers.values.parsers import date_after_flight
from planner.importers.values.words import DITTO_MARKS
from planner.model.clock import Clock
from planner.model.sources import Answers
from planner.storage import limits
from planner.storage.problems import Problem, Question

# A time in another zone, a night shift or a delay can each put a line a day away from the date that it shows.
_MARGIN_DAYS = 2
_FOOTER_ROWS = 10
_NAMING = ("worker", "name", "flight", "inbound", "outbound", "id", "place", "from", "job")


class Rows:
    """`problems` holds what concerns the whole sheet, and those of every row that is kept."""

    def __init__(
        self,
        sheet: Sheet,
        layout: Layout,
        table: Table,
        calendar: Calendar | None = None,
        answers: Answers | None = None,
        day: date | None = None,
    ) -> None:
        """`day` is the date of every line that gives none, where the sheet is one day's among others."""
        self.sheet, self.layout, self.table, self.answers, self._day = sheet, layout, table, answers or Answers(), day
        self.problems: list[Problem] = list(sheet.warnings)
        self.positions = layout.positions()
        self.dating = dating_of(sheet, layout, table, self.answers, calendar or Calendar(Clock()))
        notations = Notations(sheet, layout, table, self.answers.hours)
        self.conventions = Conventions(
            sheet,
            table,
            headers(sheet, layout),
            len(layout.columns),
            self.answers,
            self.dating,
            notations,
            layout.shape == "rows",
            any(says_times_are_utc(title) and not is_local(title) for title in _titles_and_footnotes(sheet, layout)),
        )
        # The indexes of the rows and columns that were kept, and the number of lines that are on other days.
        self.kept: set[int] = set()
        self._kept_cuts: set[Cut] = set()
        self.elsewhere = 0
        self._passed_over: Collection[int] = ()
        self._date_in = date_reader(self.dating)

    def say(self, message: str, row: int | None = None, value: str | None = None, asks: Question = "") -> None:
        """Add a warning about the sheet."""
        self.problems.append(Problem(self.sheet.source, message, row, "", value, fatal=False, asks=asks))

    def pass_over(self, indexes: Collection[int]) -> None:
        """Leave out rows that have been read as something else, such as a roster's key."""
        self._passed_over = indexes

    def keep(self, row: Row) -> None:
        """Count a row from `near` as the day's, with its problems."""
        self.kept.add(row.number - 1)
        self._kept_cuts.add(row.cut)
        self.problems += row.problems

    @property
    def kept_columns(self) -> set[int]:
        """The columns that the kept rows were read from. In a grid, these are the day's."""
        return {at for cut in self._kept_cuts for at, _ in cut.columns}

    def __iter__(self) -> Iterator[Row]:
        """Every row, each kept once it has been read."""
        for row in self.near(None):
            yield row
            self.keep(row)

    @cached_property
    def lines(self) -> list[Line]:
        """Every line of every day. There are none under a header that cannot be used."""
        if self.sheet.is_empty:
            return []
        if faults := list(header_faults(self.conventions, self.layout)):
            self.problems += faults
            return []
        limits.check_count(self.sheet.source, len(self.sheet.rows) - self.layout.first_row, limits.MOST_ROWS, "rows")
        self.problems += header_notes(self.conventions, self.layout)
        if self.layout.shape == "square":
            return list(square_lines(self.sheet, self.layout))
        if self.layout.shape in ("dates_across", "dates_down"):
            return self._grid_lines()
        shaper = RowLines(self.sheet, self.layout, self.table, self.dating)
        lines = shaper.lines()
        for index, message in shaper.notes:
            self.say(message, index + 1, next(filter(None, self.sheet.texts(index))))
        return lines

    def _grid_lines(self) -> list[Line]:
        shaper = GridLines(self.sheet, self.layout, self.dating)
        lines = shaper.lines()
        for index, message in shaper.notes:
            self.say(message, index + 1)
        for index, message in shaper.doubts:
            asks: Question = "date_order" if message == ORDER_QUESTION else ""
            value = " ".join(filter(None, self.sheet.texts(index)[1:3]))
            self.problems.append(Problem(self.sheet.source, message, index + 1, "", value, asks=asks))
        return lines

    @cached_property
    def _stated_dates(self) -> list[date | None]:
        """Each line's date from its date column, where a blank repeats the one above; else from the shape."""
        stated: list[date | None] = []
        keys: dict[Cut, Sequence[str]] = {}
        above: dict[Cut, date | None] = {}
        for index, cut in self.lines:
            if "date" not in cut.positions:
                stated.append(self._flight_dates.get(index) or cut.date or self._day)
                continue
            if cut not in keys:
                keys[cut] = self._date_keys(cut.positions["date"])
            if (key := keys[cut][index]) and key not in DITTO_MARKS:
                above[cut] = self._date_in(key)
            stated.append(above.get(cut, cut.date or self._day))
        return stated

    @cached_property
    def _flight_dates(self) -> dict[int, date | None]:
        """By the index of its row, the date that follows a flight's number, as in `QZ11/18MAY`."""
        dates = {}
        for name in ("outbound", "flight", "inbound"):
            for position in self.positions.get(name, ()):
                sample = (self.sheet.text(row, position) for row in sample_rows(self.sheet, self.layout.first_row))
                if any(map(date_after_flight, sample)):
                    texts = (date_after_flight(self.sheet.text(row, position)) for row in range(len(self.sheet.rows)))
                    dates.update({row: self._date_in(text) for row, text in enumerate(texts) if text})
        return dates

    def _date_keys(self, positions: Sequence[int]) -> Sequence[str]:
        parts = {date_part(self.conventions.header_at(at)): hour_keys(self.sheet, at) for at in positions}
        if not {"year", "month", "day"} <= parts.keys():
            return hour_keys(self.sheet, positions[0])
        return [
            "-".join(filter(None, three)) for three in zip(parts["year"], parts["month"], parts["day"], strict=True)
        ]

    @cached_property
    def _days(self) -> list[date | None]:
        """Each line's date: that of its own time, or else the stated one."""
        days: list[date | None] = []
        date_in = self._date_in
        keys: dict[Cut, list[list[str]]] = {}
        for (index, cut), day in zip(self.lines, self._stated_dates, strict=True):
            if cut not in keys:
                columns = (at for name in self.table.dated_by for at in cut.positions.get(name, ()))
                keys[cut] = [hour_keys(self.sheet, at) for at in columns]
            for column in keys[cut]:
                if len(column[index]) > 4 and (own := date_in(column[index])):
                    days.append(own)
                    break
            else:
                days.append(day)
        return days

    @cached_property
    def dates(self) -> Counter[date]:
        """How many lines each date has."""
        return Counter(filter(None, self._days))

    def near(self, wanted: Collection[date] | None, counts: Callable[[Line], bool] | None = None) -> Iterator[Row]:
        """The lines that could be on a wanted date. Others are counted in `elsewhere`, if `counts` says so."""
        window = _around(wanted or ())
        rows = self.sheet.rows
        for line, stated, day in zip(self.lines, self._stated_dates, self._days, strict=True):
            if line[0] in self._passed_over:
                continue
            if wanted is not None and day not in window and len(set(rows[line[0]])) > 2:
                self.elsewhere += counts(line) if counts else 1
            elif row := self._row(line, stated, day, is_wanted=wanted is None or day in (None, *wanted)):
                yield row

    def _row(self, line: Line, stated: date | None, day: date | None, *, is_wanted: bool) -> Row | None:
        index, cut = line
        row = Row(self.conventions, index, cut, self.sheet.texts(index))
        if not any(row.texts):
            return None
        if not DITTO_MARKS.isdisjoint(row.texts):
            row = Row(self.conventions, index, cut, self._with_dittos_filled(index))
            self.say("has ditto marks, which are read as the cells above them")
        if why := why_skipped(row, self.layout, self._header_rows):
            words = " ".join(dict.fromkeys(filter(None, row.texts)))
            self.say(f"skipped, {why}", row.number, words, "note" if names_a_flight(words) else "")
            return None
        row.date, row.day = stated, day
        mark = self._mark_of(row)
        if mark and self.answers.leave_out_hidden:
            if is_wanted:
                self.say(f"is {mark}, and is left out", row.number, _name_of(row))
            return None
        if mark:
            message = f"is {mark}, but is read"
            row.problems.append(
                Problem(self.sheet.source, message, row.number, "", _name_of(row), False, asks="hidden")
            )
        return row

    def _with_dittos_filled(self, index: int) -> list[str]:
        texts = self.sheet.texts(index)
        for at in (at for at, text in enumerate(texts) if text in DITTO_MARKS):
            above = (self.sheet.text(row, at) for row in range(index, self.layout.first_row - 1, -1))
            texts[at] = next((text for text in above if text not in DITTO_MARKS), texts[at])
        return texts

    def check_date(self, row: Row) -> None:
        """Report a date that cannot be read, or that was taken from the row above."""
        if row.date is None:
            row.date_in("date")
        elif (
            row.has("date")
            and not row.filled("date")
            and row.date == row.day
            and row.date not in (row.cut.date, self._day)
        ):
            row.note("date", "has no date, and takes the one above it")

    def _mark_of(self, row: Row) -> str:
        """`hidden` or `struck out`, if the line is."""
        marks, index = self.sheet.marks, row.number - 1
        if index in marks.hidden_rows:
            return "hidden"
        if not marks.struck and not marks.corrected:
            return ""
        for at, name in row.cut.columns:
            if (index, at) in marks.corrected:
                row.note(name, "also has words that are struck out, and those are not read")
            if (index, at) in marks.struck and name not in ("notes", "status"):
                return "struck out"
        return ""

    @cached_property
    def _header_rows(self) -> list[list[str]]:
        return [self.sheet.texts(row) for row in range(self.layout.header, self.layout.first_row)]


def _titles_and_footnotes(sheet: Sheet, layout: Layout) -> list[str]:
    last_rows = (set(sheet.texts(row)) - {""} for row in range(len(sheet.rows))[-_FOOTER_ROWS:])
    return [*titles(sheet, layout), *(texts.pop() for texts in last_rows if len(texts) == 1)]


def _around(days: Collection[date]) -> set[date | None]:
    """The dates whose lines could be on one of these days. Those with no date could be on any."""
    margin = range(-_MARGIN_DAYS, _MARGIN_DAYS + 1)
    return {None, *(day + timedelta(step) for day in days for step in margin)}


def _name_of(row: Row) -> str:
    return next(filter(None, map(row.text, _NAMING)), "")
