"""Walks a sheet's rows and reads their cells, noting every problem on the way."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from planner.files import limits
from planner.files.lists.dating import ORDER_QUESTION, Dating
from planner.files.lists.layout import Layout, header_key, headers, missing_columns
from planner.files.lists.tables import Table
from planner.files.lists.times import read_time
from planner.files.lists.values import BLANKS
from planner.files.problems import Problem
from planner.files.sheets import Sheet, cell_text
from planner.model.names import NameIndex
from planner.model.wording import listing

_TOTALS = re.compile(r"((grand|sub)[ -]?)?(totals?|sum|summe|count)\b(:|$| (of|for|\d|\w+s\b))", re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"#(REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|#+)")
_JOINED = ("name", "codes", "skills", "needs", "codeshares")


class Rows:
    def __init__(self, sheet: Sheet, layout: Layout, table: Table) -> None:
        self.sheet, self.layout, self.table = sheet, layout, table
        self.problems: list[Problem] = list(sheet.warnings)
        self.headers = headers(sheet, layout.header)
        self.positions: dict[str, list[int]] = {}
        for position, name in enumerate(layout.columns):
            if name:
                self.positions.setdefault(name, []).append(position)
        self._said: set[str] = set()

    def time_texts(self) -> Iterator[str]:
        columns = self.table.by_name
        for name, positions in self.positions.items():
            for position in positions if columns[name].holds in ("time", "date") else ():
                yield from (cell_text(row[position]) for row in self._body() if position < len(row))

    def _body(self) -> Sequence[Sequence[Any]]:
        return self.sheet.rows[self.layout.header + 1 :]

    def __iter__(self) -> Iterator["Row"]:
        if not any(cell != "" for row in self.sheet.rows for cell in row) or not self._header_is_usable():
            return
        limits.check_count(self.sheet.source, len(self._body()), limits.MOST_ROWS, "rows")
        for number, cells in enumerate(self.sheet.rows, 1):
            texts = [cell_text(cell) for cell in cells]
            if not any(texts) or number == self.layout.header + 1:
                continue
            if why := "above the header" if number <= self.layout.header else self._why_skipped(texts):
                content = " ".join(filter(None, texts))
                self.problems.append(Problem(self.sheet.source, f"skipped, {why}", number, "", content, False))
            else:
                yield Row(self, number, texts)

    def _header_is_usable(self) -> bool:
        source, row = self.sheet.source, self.layout.header + 1 or None
        before = len(self.problems)
        missing = missing_columns(self.sheet, self.layout, self.table)
        if missing or not self.positions:
            wanted = listing(missing or [column.name for column in self.table.written], "and" if missing else "or")
            found = ", ".join(filter(None, self.headers))
            self.problems.append(Problem(source, f"the header has no column for {wanted}", row, "", found))
        for name, positions in self.positions.items():
            keys = [header_key(self.header_at(position)) for position in positions]
            if len(set(keys)) < len(keys) and name not in _JOINED:
                self.problems.append(Problem(source, "stands twice in the header", row, name))
        if len(self.problems) > before:
            return False
        named = zip(self.headers, self.layout.columns, strict=False)
        if unused := [f"“{header}”" for header, name in named if header and not name]:
            self.problems.append(Problem(source, f"columns not used: {listing(unused)}", row, fatal=False))
        return True

    def _why_skipped(self, texts: list[str]) -> str:
        filled = [text for text in texts if text]
        if _TOTALS.match(filled[0]):
            return "as it looks like a total"
        if len(filled) > 1 and texts[: len(self.headers)] == self.headers:
            return "as it repeats the header"
        used = [name for name, text in zip(self.layout.columns, texts, strict=False) if name and text]
        if not used or (len(filled) == 1 and len(self.positions) > 2 and texts[0] and len(filled[0].split()) > 2):
            return "as it looks like a note"
        return ""

    def header_at(self, position: int) -> str:
        return (self.headers[position] if position < len(self.headers) else "") or f"{position + 1}"

    def first_time_said(self, message: str) -> bool:
        """For warnings that hold for a whole column."""
        new = message not in self._said
        self._said.add(message)
        return new


class Row:
    """One row being read. A cell that cannot be read gives None, and is listed in `unread`."""

    def __init__(self, rows: Rows, number: int, texts: list[str]) -> None:
        self._rows = rows
        self.number = number
        self.texts = texts
        self.unread: dict[str, str] = {}
        # Whether a bad cell spoils the whole list, or only this row.
        self.strict = True

    def check_width(self) -> None:
        if beyond := [text for text in self.texts[len(self._rows.layout.columns) :] if text]:
            message = "lies beyond the header's last column; a cell that holds a comma needs quotation marks"
            source = self._rows.sheet.source
            self._rows.problems.append(Problem(source, message, self.number, "", beyond[0], self.strict))
            self.unread[self._rows.table.written[-1].name] = f"? {beyond[0]}"

    def filled(self, name: str) -> list[int]:
        texts = self.texts
        return [at for at in self._rows.positions.get(name, ()) if at < len(texts) and texts[at]]

    def text(self, name: str) -> str:
        if name not in self._rows.positions:
            return ""
        filled = [self.texts[position] for position in self.filled(name)]
        if name in _JOINED:
            return (" " if name == "name" else ", ").join(filled)
        return filled[0] if filled else ""

    def _meant(self, name: str) -> str:
        """The cell's text, or nothing where it only says that there is nothing."""
        text, column = self.text(name), self._rows.table.by_name[name]
        if column.holds != "text" and (text.casefold() in BLANKS or (text == "-1" and column.holds == "time")):
            text = ""
        if text[:1] == "#" and _SPREADSHEET_ERROR.fullmatch(text):
            self.fail(name, "is a spreadsheet's error, not a value")
            return ""
        if not text and column.required and name in self._rows.positions:
            self.fail(name, "must be filled in")
        return text

    def value(self, name: str) -> Any:
        try:
            return self._rows.table.by_name[name].parse(text) if (text := self._meant(name)) else None
        except ValueError as error:
            self.fail(name, str(error))
            return None

    def time(self, name: str, dating: Dating, after: int | None = None, text: str | None = None) -> int | None:
        def warn(message: str) -> None:
            if self._rows.first_time_said(message) or "twice" in message:
                self.warn(name, message)

        text = self._meant(name) if text is None else text
        if not text:
            return None
        own_date = self._date(f"{name} date", dating)
        row_date = own_date or self._date("date", dating)
        try:
            return dating.minute(read_time(text), row_date, None if own_date else after, warn)
        except ValueError as error:
            self.fail(name, str(error))
            return None

    def _date(self, name: str, dating: Dating) -> date | None:
        if name not in self._rows.positions or name in self.unread or not (text := self._meant(name)):
            return None
        try:
            if not read_time(text).dates:
                raise ValueError("is not a date; write it like 2026-03-14")
            return dating.date_of(read_time(text))
        except ValueError as error:
            self.fail(name, str(error))
            return None

    def known(self, name: str, names: NameIndex, what: str, *, fatal: bool, text: str | None = None) -> str:
        """A place or an area in the airport's own spelling. One that it lacks is kept as written."""
        if text is None:
            text = self.text(name) if names.has(self.text(name)) else self._meant(name)
        found = names.find(text) if text else ""
        if found is not None:
            return found
        near = names.near(text)
        message = f"is not {what} in this airport" + (f"; near it: {listing(near, 'or')}" if near else "")
        self._note(name, message, fatal, tuple(near), text)
        return text

    def fail(self, name: str, message: str) -> None:
        self.unread[name] = self.text(name)
        self._note(name, message, self.strict or message == ORDER_QUESTION)

    def warn(self, name: str, message: str) -> None:
        self._note(name, message, fatal=False)

    def _note(
        self, name: str, message: str, fatal: bool, offers: tuple[str, ...] = (), text: str | None = None
    ) -> None:
        rows = self._rows
        position = next(iter(self.filled(name) or rows.positions.get(name, [])), None)
        column = name if position is None else rows.header_at(position)
        value = self.text(name) if text is None else text
        rows.problems.append(Problem(rows.sheet.source, message, self.number, column, value, fatal, position, offers))
