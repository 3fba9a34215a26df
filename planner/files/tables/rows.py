"""Walks a sheet's lines: passes over what is not data, and reads only those near the wanted dates."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import date, timedelta
from functools import cached_property
from itertools import compress

from planner.files import limits
from planner.files.problems import Problem, Question
from planner.files.sheets.sheet import Sheet
from planner.files.tables.columns import Table
from planner.files.tables.dating import ORDER_QUESTION, Calendar
from planner.files.tables.fit import is_flight, is_time
from planner.files.tables.guessing import missing_columns
from planner.files.tables.headers import date_part, header_key
from planner.files.tables.layout import Answers, Layout, headers, titles
from planner.files.tables.matching import REPEATED
from planner.files.tables.notations import Notations
from planner.files.tables.roster_grid import DAY_COLUMNS
from planner.files.tables.row import JOINERS, Conventions, Row
from planner.files.tables.shapes import Cut, Line, Reshaper
from planner.files.tables.sheet_dates import date_reader, dating_of, hour_keys
from planner.files.values.hours import hours_in, is_one_time
from planner.files.values.numerals import is_numeral
from planner.model.clock import Clock
from planner.model.rules import default_codes
from planner.model.wording import listing

_TOTALS = re.compile(
    r"((grand|sub)[ -]?)?(totals?|sum|summe|count)\b(:|$| (of|for|on\b|staff|pax|prm|\d|\w+s\b))", re.IGNORECASE
)
_HEAD_COUNT = re.compile(
    r"\b(totals?|sum|on duty|on shift|cover|required|needed|head ?count|staff|hours|earl(y|ies)|lates?|nights?)\b",
    re.IGNORECASE,
)
# A time in another zone, a night shift or a delay can each put a line a day away from the date that it shows.
_MARGIN_DAYS = 2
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
        if self.sheet.is_empty or not self._header_is_usable():
            return []
        limits.check_count(self.sheet.source, len(self.sheet.rows) - self.layout.first_row, limits.MOST_ROWS, "rows")
        self._say_what_is_unused()
        shaper = Reshaper(self.sheet, self.layout, self.table, self.dating)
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
                stated.append(cut.date or self._day)
                continue
            if cut not in keys:
                keys[cut] = self._date_keys(cut.positions["date"])
            if key := keys[cut][index]:
                above[cut] = self._date_in(key)
            stated.append(above.get(cut, cut.date or self._day))
        return stated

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
        margin = range(-_MARGIN_DAYS, _MARGIN_DAYS + 1)
        window = {None, *(day + timedelta(days) for day in wanted or () for days in margin)}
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
        if why := self._why_skipped(row):
            self.say(f"skipped, {why}", row.number, " ".join(dict.fromkeys(filter(None, row.texts))))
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
        for at, name in row.cut.columns if marks.struck or marks.corrected else ():
            if (index, at) in marks.corrected:
                row.note(name, "also has words that are struck out, and those are not read")
            if (index, at) in marks.struck and name not in ("notes", "status"):
                return "struck out"
        return ""

    def _header_is_usable(self) -> bool:
        source, row, names = self.sheet.source, self.layout.header + 1 or None, self.conventions.headers
        before = len(self.problems)
        missing = missing_columns(self.layout, self.table)
        if missing or not self.positions:
            wanted = listing(missing or [column.name for column in self.table.written], "and" if missing else "or")
            found, field = ", ".join(filter(None, names)), f"{self.table.name}.{[*missing, 'FIELD'][0]}"
            message = f"the header has no column for {wanted}"
            self.problems.append(Problem(source, message, row, "", found, field=field, asks="columns"))
        for name, positions in self.positions.items() if self.layout.shape == "rows" else ():
            keys = [header_key(self.conventions.header_at(position)) for position in positions]
            if len(set(keys)) < len(keys) and name not in (*JOINERS, *REPEATED):
                self.problems.append(Problem(source, "stands twice in the header", row, name))
        return len(self.problems) == before

    def _say_what_is_unused(self) -> None:
        source, row, columns = self.sheet.source, self.layout.header + 1 or None, self.layout.columns
        for number in range(1, self.layout.header + 1) if titles(self.sheet, self.layout) else ():
            if content := " ".join(dict.fromkeys(filter(None, self.sheet.texts(number - 1)))):
                self.say("skipped, above the header", number, content)
        guesses = [one for one in self.layout.guesses if columns[one.position : one.position + 1] == (one.name,)]
        for guess in guesses:
            column = self.conventions.header_at(guess.position)
            self.problems.append(Problem(source, guess.why, row, column, fatal=False))
        explained = {guess.position for guess in guesses}
        unused = [self._title(at) for at, name in enumerate(columns) if not name and at not in explained]
        if unused := list(dict.fromkeys(filter(None, unused))):
            self.say(f"columns not used: {listing(unused)}", row)
        if hidden := [
            self._title(at) for at, name in enumerate(columns) if name and at in self.sheet.marks.hidden_columns
        ]:
            self.say(f"hidden columns that are read: {listing(hidden)}", row)

    def _title(self, position: int) -> str:
        """Blank for a column with no header and nothing in its first rows."""
        if header := "".join(self.conventions.headers[position : position + 1]):
            is_daily = self.layout.shape == "dates_across" and self.layout.depth > 1
            return f"“{header.split()[-1] if is_daily else header}”"
        rows = range(self.layout.first_row, self.layout.first_row + limits.SPARE_ROWS)
        return f"column {position + 1}" if any(self.sheet.text(row, position) for row in rows) else ""

    @cached_property
    def _header_rows(self) -> list[list[str]]:
        return [self.sheet.texts(row) for row in range(self.layout.header, self.layout.first_row)]

    def _counts_heads(self, row: Row) -> bool:
        """Under a grid there are often rows such as On duty, with a number for each date."""
        daily = [text for name, text in zip(self.layout.columns, row.texts, strict=False) if name in DAY_COLUMNS]
        words = " ".join(text for text in row.texts if not is_numeral(text))
        are_figures = all(is_numeral(text) or is_one_time(text) or not text for text in daily) and not _holds_data(row)
        return are_figures and _HEAD_COUNT.search(words) is not None

    def _why_skipped(self, row: Row) -> str:
        filled = [text for text in row.texts if text]
        is_grid = self.layout.shape == "dates_across"
        if self._counts_heads(row) if is_grid else (_TOTALS.match(filled[0]) and not _holds_data(row)):
            return "as it looks like a total"
        if len(filled) > 1 and row.texts in self._header_rows:
            return "as it repeats the header"
        if len(filled) > 2 and len(set(filled)) == 1:
            return "as it looks like a heading"
        used = any(compress(row.texts, self.layout.columns))
        is_prose = len(filled) == 1 and len(self.positions) > 2 and row.texts[0] and len(filled[0].split()) > 2
        return "as it looks like a note" if not used or is_prose else ""


def _name_of(row: Row) -> str:
    return next(filter(None, map(row.text, _NAMING)), "")


def _holds_data(row: Row) -> bool:
    """Sum is also a surname."""
    has_flight = any(is_flight(row.text(name)) for name in ("flight", "inbound", "outbound") if row.text(name))
    has_times = all(row.text(name) and is_time(row.text(name)) for name in ("start", "end"))
    has_code = row.text("codes")[:4].upper() in default_codes()
    has_hours = bool(hours_in(row.text("hours")).spans) or row.text("hours")[:1].isalpha()
    return has_flight or has_times or has_code or has_hours or bool(row.text("ready"))
