"""Finds the tables of a day among a folder's files, or a workbook's sheets."""

import re
import stat
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from planner.importers.lists.parts import Part, with_sheets_chosen, with_siblings
from planner.importers.rule_sheets import rule_sheet_name
from planner.importers.sheets.sheet import Sheet
from planner.importers.sheets.sheet_file import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, read_sheets
from planner.importers.tables.columns import AIRPORT_TABLES, FLIGHTS, LISTS, Table
from planner.importers.tables.fit import Known
from planner.importers.tables.headers import header_key, is_named, is_side_name, may_be_named, side_of, without_period
from planner.importers.tables.layout import Layout, headers, names_of
from planner.importers.tables.roster_key import is_key_name
from planner.model.wording import listing
from planner.storage import limits
from planner.storage.paths import is_gone
from planner.storage.problems import Problem, refuse
from planner.storage.project import SUFFIX

TABLES = {table.name: table for table in (*AIRPORT_TABLES, *LISTS.values())}
_A_PLAN = re.compile(r"(?<![a-z])(re)?plans?(?![a-z])")
_NOT_READ = "is not read: no list has its name"
# A list's name, the table's name for a column, and its header in the file.
ColumnChoice = tuple[str, str, str]


def parse_column_choice(text: str) -> ColumnChoice:
    """From `flights.scheduled=Sched dep`. Raises `ValueError`."""
    target, equals, header = text.partition("=")
    name, _, column = (part.strip().casefold() for part in target.partition("."))
    table = FLIGHTS if is_side_name(name) else TABLES.get(name)
    if not equals or not column:
        raise ValueError("must be LIST.FIELD=HEADER, like flights.scheduled=Sched dep")
    if table is None:
        raise ValueError(f"does not name a list; use {listing(list(TABLES), 'or')}")
    columns = {header_key(one): one for one in table.by_name}
    if header_key(column) not in columns:
        raise ValueError(f"does not name a column of {table.name}; use {listing(list(table.by_name), 'or')}")
    return name, columns[header_key(column)], header.strip()


class Named(NamedTuple):
    """The table that a name stands for, and whether it is just the table's name, with no side or period."""

    table: Table
    exactly: bool


class _Group(NamedTuple):
    """Sheets of one file that are all for one table."""

    sheets: list[Sheet]
    exactly_named: bool


def table_named(name: str) -> Named | None:
    """What a file or a sheet is named for: `flights`, `Arrivals` or `Roster May 2027`."""
    for table in TABLES.values():
        if is_named(name, table):
            return Named(table, True)
    rest = without_period(name)
    if is_side_name(rest):
        return Named(FLIGHTS, False)
    return next((Named(table, False) for table in LISTS.values() if may_be_named(rest, table)), None)


class DayFiles:
    """`named` holds the files beside the day by their names in lower case. `problems` says what is not read."""

    def __init__(self, path: Path, encoding: str | None, choices: Sequence[ColumnChoice] = ()) -> None:
        self._encoding, self._choices = encoding, choices
        if is_gone(path):
            raise refuse(path, "does not exist")
        self._is_folder = stat.S_ISDIR(path.stat().st_mode)
        self.problems: list[Problem] = []
        self._found: dict[Table, list[_Group]] = {}
        self.rule_sheets: dict[str, Sheet] = {}
        if not self._is_folder and path.suffix.lower() not in WORKBOOK_SUFFIXES:
            raise refuse(path, f"is not a day. Give a day's folder, a workbook or a {SUFFIX} project")
        beside = sorted((path if self._is_folder else path.parent).resolve().iterdir())
        self.named = {file.name.lower(): file for file in beside if not file.name.startswith((".", "~$"))}
        if self._is_folder:
            for file in self.named.values():
                self._add_file(file, is_day=False)
        else:
            self._add_file(path.resolve(), is_day=True)

    def _add_file(self, file: Path, *, is_day: bool) -> None:
        suffix = file.suffix.lower()
        named = None if is_day else table_named(file.stem.removesuffix(suffix))
        if suffix in WORKBOOK_SUFFIXES or (named and suffix in TEXT_SUFFIXES):
            sheets = [sheet for sheet in read_sheets(file, self._encoding) if sheet.rows or sheet.is_text]
            self._add_sheets(with_siblings(sheets), named)
        elif suffix in (".csv", ".tsv") and not _A_PLAN.search(file.stem.lower()):
            self._warn(file.name, _NOT_READ)

    def _add_sheets(self, sheets: list[Sheet], named: Named | None) -> None:
        """All of a file's sheets are for the table that it is named for; else each goes by its own name."""
        own_names = [table_named(sheet.name) for sheet in sheets]
        is_whole_day = len({name.table for name in own_names if name and name.exactly}) > 1
        if named and sheets and (named.exactly or not is_whole_day):
            self._found.setdefault(named.table, []).append(_Group(sheets, named.exactly))
        else:
            for sheet, name in zip(sheets, own_names, strict=True):
                self._add_sheet(sheet, name)

    def _add_sheet(self, sheet: Sheet, named: Named | None) -> None:
        if named:
            self._found.setdefault(named.table, []).append(_Group([sheet], named.exactly))
        elif name := rule_sheet_name(sheet):
            self.rule_sheets.setdefault(name, sheet)
        elif not is_key_name(sheet.name):
            self._warn(sheet.source, _NOT_READ)

    def _warn(self, source: str, message: str) -> None:
        self.problems.append(Problem(source, message, fatal=False))

    def has(self, table: Table) -> bool:
        """Whether any file or sheet is named for the table."""
        return table in self._found

    def messages_folder(self) -> Path | None:
        """The day folder's own folder of airline messages, if it has one."""
        folder = self.named.get("messages")
        return folder if folder and self._is_folder and folder.is_dir() else None

    def list_files(self) -> list[Path]:
        """The files that hold the four lists."""
        groups = (sheets for table in LISTS.values() for sheets, _ in self._found.get(table, ()))
        return list(dict.fromkeys(sheet.file for sheets in groups for sheet in sheets if sheet.file))

    def parts(self, table: Table, known: Known) -> list[Part]:
        """The sheets to read for a table. The others get a warning."""
        parts = []
        for group in self._best_groups(table):
            parts += with_sheets_chosen([self._part(sheet, table, known) for sheet in group.sheets])
        used = [part for part in parts if part.used]
        self._warn_of_unread(table, [part.sheet for part in used])
        for choice in self._choices:
            _check_choice(choice, table, used)
        return used

    def _best_groups(self, table: Table) -> list[_Group]:
        """A visible one wins, and then one with the table's very name."""
        groups = self._found.get(table, [])
        visible = [group for group in groups if not group.sheets[0].hidden] or groups
        exact = [group for group in visible if group.exactly_named]
        if len(exact) > 1:
            first, second = (group.sheets[0].source for group in exact[:2])
            raise refuse(second, f"holds {table.name}, and so does {first}; keep only one of them")
        return exact or visible

    def _warn_of_unread(self, table: Table, read: list[Sheet]) -> None:
        for sheet in (sheet for group in self._found.get(table, ()) for sheet in group.sheets):
            if sheet not in read and not is_key_name(sheet.name):
                why = "it is hidden" if sheet.hidden else f"{read[0].source} gives the {table.name}"
                self._warn(sheet.source, f"is not read, as {why}")

    def _part(self, sheet: Sheet, table: Table, known: Known) -> Part:
        """Of two sheets, each may have its own header for a column, so a choice holds only where its header is."""
        chosen = [choice for choice in self._choices if _is_for(choice, table, sheet)]
        present = tuple((column, header) for _, column, header in chosen if _has_header(sheet, header))
        return Part.guessed(sheet, replace(known, chosen=present), table)


def _is_for(choice: ColumnChoice, table: Table, sheet: Sheet) -> bool:
    name = choice[0]
    return name == table.name or (
        table is FLIGHTS and is_side_name(name) and side_of(name) in map(side_of, names_of(sheet))
    )


def _has_header(sheet: Sheet, header: str) -> bool:
    """Whether a header is near the top of a sheet, in one row or two. A blank one, which means none, always is."""
    rows = range(min(len(sheet.rows), limits.SPARE_ROWS))
    texts = (text for row in rows for depth in (1, 2) for text in headers(sheet, Layout(row, (), depth=depth)))
    return not header or header_key(header) in map(header_key, texts)


def _check_choice(choice: ColumnChoice, table: Table, parts: list[Part]) -> None:
    """Raises `InputError` if a choice is for this table, and none of its sheets has the header."""
    name, column, header = choice
    if not header or table is not (FLIGHTS if is_side_name(name) else TABLES[name]):
        return
    if not parts:
        raise refuse(f"--column {name}.{column}={header}", f"the day has no {name}")
    if not any(_is_for(choice, table, part.sheet) and _has_header(part.sheet, header) for part in parts):
        there = listing([f"“{text}”" for text in headers(parts[0].sheet, parts[0].layout) if text])
        raise refuse(
            f"--column {name}.{column}={header}", f"{parts[0].sheet.source} has no such column; it has {there}"
        )
