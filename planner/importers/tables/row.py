"""Reads the cells of one line, noting every problem on the way."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import Any

from msgspec.structs import replace

from planner.importers.sheets.sheet import NO_RESULT, Sheet
from planner.importers.tables.columns import Table
from planner.importers.tables.headers import is_local, is_utc, side_of
from planner.importers.tables.layout import ANY_WORD_COLUMN, WORD_COLUMNS, meaning_key
from planner.importers.tables.lines import Cut
from planner.importers.tables.notations import Notations
from planner.importers.tables.time_context import ORDER_QUESTION, Dating
from planner.importers.values.numerals import as_clock, is_numeral
from planner.importers.values.times import Written, read_time
from planner.importers.values.words import UNKNOWNS, is_blank, is_error
from planner.model.lists import Direction
from planner.model.names import NameIndex
from planner.model.sources import Answers
from planner.model.wording import listing
from planner.storage.problems import Problem, Question

AS_SAID = "as you have said"
JOINERS = {"name": " ", "worker": " ", "codes": ", ", "skills": ", ", "needs": ", ", "codeshares": ", ", "notes": "; "}


@dataclass(frozen=True)
class Conventions:
    """What all the lines of one sheet share."""

    sheet: Sheet
    table: Table
    headers: list[str]
    width: int
    answers: Answers
    dating: Dating
    notations: Notations
    # Whether each row is one line.
    is_plain: bool
    # Whether a title says that the times are UTC.
    all_in_utc: bool

    @cached_property
    def required(self) -> list[str]:
        """The columns that must be filled in."""
        return [column.name for column in self.table.columns if column.required]

    @cached_property
    def in_utc(self) -> set[int]:
        """The columns whose times are said to be UTC."""
        if self.all_in_utc:
            return {position for position, header in enumerate(self.headers) if not is_local(header)}
        return {position for position, header in enumerate(self.headers) if is_utc(header)}

    def header_at(self, position: int) -> str:
        """A column as messages name it."""
        return (self.headers[position] if position < len(self.headers) else "") or f"{position + 1}"


class Row:
    """One line being read. A cell that cannot be read gives None, and is listed in `unread`."""

    def __init__(self, conventions: Conventions, index: int, cut: Cut, texts: list[str]) -> None:
        self.conventions, self.cut, self.texts = conventions, cut, texts
        self.number = index + 1
        # The date that a date column, a heading or the sheet gives the line.
        self.date: date | None = cut.date
        # The date of the line's own time, or else that one.
        self.day: date | None = cut.date
        self.unread: dict[str, str] = {}
        self.problems: list[Problem] = []
        # Whether a bad cell spoils the whole list, or only this row.
        self.strict = True
        # The positions of the cells that hold something, by column. Most of a list's cells are blank.
        self._filled: dict[str, list[int]] = {}
        for position, name in cut.columns:
            if position < len(texts) and texts[position]:
                self._filled.setdefault(name, []).append(position)
        self._spoken = {*self._filled, *cut.given, *(name for name in conventions.required if name in cut.positions)}

    def has(self, name: str) -> bool:
        """Whether the sheet has this column."""
        return name in self.cut.positions or name in self.cut.given

    def check_width(self) -> None:
        """Text past the last column means that the cells have slipped."""
        if beyond := [text for text in self.texts[self.conventions.width :] if text]:
            message = "lies beyond the header's last column; a cell that holds a comma needs quotation marks"
            self.problems.append(
                Problem(self.conventions.sheet.source, message, self.number, "", beyond[0], self.strict)
            )
            self.unread[self.conventions.table.written[-1].name] = f"? {beyond[0]}"

    def filled(self, name: str) -> list[int]:
        """The positions of this column's cells that hold something."""
        return self._filled.get(name, [])

    def take_over(self, name: str, newer: str) -> None:
        """Where a column such as New gate is filled in, it is read in the place of the other."""
        if self.filled(newer) and not is_blank(self.text(newer)):
            self._filled[name] = self._filled[newer]
            self._spoken.add(name)

    def keep_side(self, name: str, direction: Direction) -> None:
        """Where a row gives something for both ends of a flight, only this airport's is read."""
        positions = self.cut.positions.get(name, ())
        if len(positions) > 1:
            sides = {at: side_of(self.conventions.header_at(at)) for at in self.filled(name)}
            self._filled[name] = [at for at, side in sides.items() if side in (direction, None)]

    def cells(self, name: str) -> list[str]:
        """The text of each filled cell of a column, or what the planner has said that it means."""
        if name in self.cut.given:
            return [self.cut.given[name]]
        texts = [self.texts[position] for position in self._filled.get(name, ())]
        if not self.conventions.answers.meanings:
            return texts
        return [meant for text in texts if (meant := self._meaning(name, text))]

    def cell(self, name: str, position: int) -> str:
        """The text of one of a column's cells, or what the planner has said that it means."""
        return self._meaning(name, self.texts[position])

    def _meaning(self, name: str, text: str) -> str:
        meanings = self.conventions.answers.meanings
        meant = meanings.get(meaning_key(name, text))
        if meant is None and name in WORD_COLUMNS:
            meant = meanings.get(meaning_key(ANY_WORD_COLUMN, text))
        if meant is None:
            return text
        said = f"is read as {f'“{meant}”' if meant else 'blank'}, {AS_SAID}"
        self.warn(name, said, text=text)
        return meant

    def text(self, name: str) -> str:
        """A column's text as it stands. The parts of a name, or several codes, are joined."""
        if name not in self._spoken:
            return ""
        filled = self._filled.get(name, ())
        if len(filled) == 1 and not self.conventions.answers.meanings and not self.cut.given:
            return self.texts[filled[0]]
        cells = self.cells(name)
        return JOINERS[name].join(cells) if name in JOINERS else cells[0] if cells else ""

    def words(self, name: str) -> str:
        """Free text that no plan depends on. An error in it is reported, and read as blank."""
        text = self.text(name) if name in self._spoken else ""
        if "#" not in text and "Err:" not in text:
            return text
        cells = self.cells(name)
        for error in filter(is_error, cells):
            self.warn(name, "is a spreadsheet's error, and is read as blank", text=error)
        return JOINERS.get(name, " ").join(cell for cell in cells if not is_error(cell))

    def meant(self, name: str) -> str:
        """The cell's text, or nothing where it only says that there is nothing."""
        if name not in self._spoken:
            return ""
        text, column = self.text(name), self.conventions.table.by_name[name]
        if ("#" in text or "Err:" in text) and (error := next(filter(is_error, self.cells(name)), "")):
            return self._error(name, error)
        if column.holds != "text" or name == "codes":
            return self._unless_blank(name, text)
        return text or self._blank(name)

    def _unless_blank(self, name: str, text: str) -> str:
        if text.casefold() in UNKNOWNS:
            return self._not_known_yet(name)
        if is_blank(text) or (text == "-1" and self.conventions.table.by_name[name].holds == "time"):
            return self._blank(name)
        return text

    def _blank(self, name: str) -> str:
        if self.conventions.table.by_name[name].required:
            self.fail(name, "must be filled in")
        return ""

    def _error(self, name: str, error: str) -> str:
        if error == NO_RESULT:
            self.fail(name, "is a formula with no result; open the file in Excel and save it again")
        elif error.upper() == "#N/A" and self.strict and not self.conventions.table.by_name[name].required:
            self.warn(name, "is a look-up that found nothing, and is read as blank")
        else:
            self.fail(name, "is a spreadsheet's error, not a value")
        return ""

    def _not_known_yet(self, name: str) -> str:
        column = self.conventions.table.by_name[name]
        if column.required or column.holds == "flight":
            self.fail(name, "is not known yet, and the row cannot be planned without it")
        else:
            self.warn(name, "is not known yet, and is read as blank")
        return ""

    def value(self, name: str) -> Any:
        """What the column's parser makes of the cell. None if it is blank or cannot be read."""
        if name not in self._spoken or not (text := self.meant(name)):
            return None
        column = self.conventions.table.by_name[name]
        try:
            return column.parse(self._with_unit(name, text) if column.holds == "minutes" else text)
        except ValueError as error:
            self.fail(name, str(error))
            return None

    def _with_unit(self, name: str, text: str) -> str:
        unit, is_guess = self.conventions.notations.unit(name) if is_numeral(text) else ("", False)
        if is_guess:
            self.note(name, "is read as hours, as is the whole column; for minutes, put (min) in its header")
        if unit == "s":
            return f"{float(text.replace(',', '.')) / 60:g}"
        return f"{text} {unit}".strip()

    def written(self, name: str, text: str) -> Written:
        """A time as its column writes times. Raises `ValueError`."""
        if is_numeral(text):
            return self._in_column_zone(name, read_time(self._numeral_as_clock(name, text)))
        written = read_time(text)
        if written.minutes is None and (name == "notified" or self._is_midnight(name)):
            written = replace(written, minutes=0)
        return self._in_column_zone(name, written)

    def _numeral_as_clock(self, name: str, text: str) -> str:
        notations = self.conventions.notations
        notation, doubtful = notations.of(name)
        if doubtful:
            self.problems.append(Problem(self.conventions.sheet.source, notations.doubt, fatal=False, asks="hours"))
        elif len(text) < 3 and text.isdecimal() and int(text) and name != "hours" and notations.has_only_whole_numbers:
            self.note(name, f"is read as {'minutes past midnight' if notation == 'packed' else 'a whole hour'}")
        return as_clock(text, notation)

    def _is_midnight(self, name: str) -> bool:
        """A spreadsheet holds midnight as the date alone."""
        cells = self.conventions.sheet.rows[self.number - 1]
        if not any(isinstance(cells[at], date) and not isinstance(cells[at], datetime) for at in self.filled(name)[:1]):
            return False
        if not self.conventions.notations.has_date_times:
            self.note(name, "shows no time of day, and is read as 00:00")
        return True

    def _in_column_zone(self, name: str, written: Written) -> Written:
        in_utc = self.conventions.in_utc.intersection(self.filled(name)[:1])
        return replace(written, offset=0) if in_utc and written.offset is None else written

    def time(self, name: str, after: int | None = None, text: str | None = None, on: date | None = None) -> int | None:
        """A minute. One with no date of its own follows `after`, or else is on the line's date, or else `on`."""
        if text is None and name in self._spoken:
            text = self.meant(name)
        if not text:
            return None
        own_date = self.date_in(f"{name} date")
        try:
            return self.conventions.dating.minute(
                self.written(name, text),
                own_date or self.date or on,
                None if own_date else after,
                lambda message, asks: self.note(name, message, asks),
            )
        except ValueError as error:
            self.fail(name, str(error))
            return None

    def date_in(self, name: str) -> date | None:
        """The date in a column of dates."""
        if name not in self._spoken or name in self.unread or not (text := self.meant(name)):
            return None
        try:
            if is_numeral(text) or not read_time(text).dates:
                raise ValueError("is not a time")
            return self.conventions.dating.date_of(read_time(text))
        except ValueError as error:
            is_unreadable = str(error).startswith("is not a time")
            self.fail(name, "is not a date; write it like 2026-03-14" if is_unreadable else str(error))
            return None

    def known(self, name: str, names: NameIndex, what: str, *, fatal: bool, text: str | None = None) -> str:
        """A place or an area in the airport's own spelling. One that it lacks is kept as written."""
        if text is None and name not in self._spoken:
            return ""
        if text is None:
            text = self.text(name) if names.has(self.text(name)) else self.meant(name)
        found = names.find(text) if text else ""
        if found is not None:
            return found
        if not names and not fatal:
            self.note(name, "cannot be checked until there is an airport")
            return text
        near = names.near(text)
        message = f"is not {what} in this airport" + (f"; near it: {listing(near, 'or')}" if near else "")
        self.problems.append(self._problem(name, message, fatal, text, tuple(near)))
        return text

    def fail(self, name: str, message: str, offers: tuple[str, ...] = (), asks: Question = "") -> None:
        """The cell cannot be used."""
        self.unread[name] = self.text(name)
        is_question = message == ORDER_QUESTION
        problem = self._problem(name, message, self.strict or is_question, offers=offers)
        self.problems.append(replace(problem, asks="date_order" if is_question else asks))

    def warn(
        self, name: str, message: str, offers: tuple[str, ...] = (), text: str | None = None, asks: Question = ""
    ) -> None:
        """The cell is used, but other text in it may be better."""
        self.problems.append(replace(self._problem(name, message, False, text, offers), asks=asks))

    def note(self, name: str, message: str, asks: Question = "") -> None:
        """Says how the cell was read, where there is nothing in it to mend."""
        self.problems.append(replace(self._problem(name, message, False), field="", asks=asks))

    def _problem(
        self, name: str, message: str, fatal: bool, text: str | None = None, offers: tuple[str, ...] = ()
    ) -> Problem:
        filled = self.filled(name)
        exact = [at for at in filled if self.texts[at] == text]
        position = next(iter(exact or filled or self.cut.positions.get(name, ())), None)
        if text is None:
            text = self.cut.given.get(name) or JOINERS.get(name, " ").join(self.texts[at] for at in filled)
        column = name if position is None else self.conventions.header_at(position)
        return Problem(self.conventions.sheet.source, message, self.number, column, text, fatal, position, offers, name)
