"""Finds the tables of a day among a folder's files, or a workbook's sheets."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from planner.files.lists.parts import Part, is_period_name, with_sheets_chosen, with_siblings
from planner.files.problems import Problem, refuse
from planner.files.project import SUFFIX
from planner.files.sheets.opening import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, read_sheets
from planner.files.sheets.sheet import Sheet
from planner.files.tables.columns import AIRPORT_TABLES, FLIGHTS, LISTS, Table
from planner.files.tables.fit import Known
from planner.files.tables.headers import header_key, is_named, is_side_name, side_of, without_period
from planner.files.tables.layout import headers, names_of
from planner.files.tables.roster_key import is_key_name
from planner.model.wording import listing

TABLES = {table.name: table for table in (*AIRPORT_TABLES, *LISTS.values())}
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


def table_named(name: str) -> tuple[Table, bool] | None:
    """The table that a file or a sheet is named for, and whether it has just that name, with no side or period."""
    for table in TABLES.values():
        if is_named(name, table):
            return table, True
    if is_side_name(without_period(name)):
        return FLIGHTS, False
    return next(
        ((table, False) for table in LISTS.values() if without_period(name) and is_period_name(name, table)), None
    )


class DayFiles:
    """`named` holds the files beside the day by their names in lower case. `problems` says what is not read."""

    def __init__(self, path: Path, encoding: str | None, choices: Sequence[ColumnChoice] = ()) -> None:
        self._encoding, self._choices = encoding, choices
        self.problems: list[Problem] = []
        # For each table, its groups of sheets, each with whether it has the table's very name.
        self._found: dict[Table, list[tuple[list[Sheet], bool]]] = {}
        if not path.exists():
            raise refuse(path, "does not exist")
        if not path.is_dir() and path.suffix.lower() not in WORKBOOK_SUFFIXES:
            raise refuse(path, f"is not a day. Give a day's folder, a workbook or a {SUFFIX} project")
        try:
            beside = sorted((path if path.is_dir() else path.parent).resolve().iterdir())
        except OSError as error:
            raise refuse(path, f"cannot be read: {error.strerror}") from error
        self.named = {file.name.lower(): file for file in beside if not file.name.startswith((".", "~$"))}
        for file in self.named.values() if path.is_dir() else [path.resolve()]:
            self._add_file(file, is_day=not path.is_dir())

    def _add_file(self, file: Path, *, is_day: bool) -> None:
        suffix = file.suffix.lower()
        named = None if is_day else table_named(file.stem.removesuffix(suffix))
        if suffix not in WORKBOOK_SUFFIXES and not (named and suffix in TEXT_SUFFIXES):
            if suffix in (".csv", ".tsv") and "plan" not in file.stem.lower():
                self._warn(file.name, _NOT_READ)
            return
        sheets = with_siblings([sheet for sheet in read_sheets(file, self._encoding) if sheet.rows or sheet.is_text])
        is_one_list = named and (
            named[1] or not any(is_named(sheet.name, one) for sheet in sheets[1:] for one in TABLES.values())
        )
        if named and is_one_list and sheets:
            self._found.setdefault(named[0], []).append((sheets, named[1]))
            return
        for sheet in sheets:
            if own := table_named(sheet.name):
                self._found.setdefault(own[0], []).append(([sheet], own[1]))
            elif not is_key_name(sheet.name):
                self._warn(sheet.source, _NOT_READ)

    def _warn(self, source: str, message: str) -> None:
        self.problems.append(Problem(source, message, fatal=False))

    def has(self, table: Table) -> bool:
        """Whether any file or sheet is named for the table."""
        return table in self._found

    def list_files(self) -> list[Path]:
        """The files that hold the four lists."""
        groups = (sheets for table in LISTS.values() for sheets, _ in self._found.get(table, ()))
        return list(dict.fromkeys(sheet.file for sheets in groups for sheet in sheets if sheet.file))

    def parts(self, table: Table, known: Known) -> list[Part]:
        """The sheets to read for a table. A visible one wins, and then one with the table's very name."""
        groups = self._found.get(table, [])
        visible = [(sheets, exact) for sheets, exact in groups if not sheets[0].hidden] or groups
        exact = [sheets for sheets, is_exact in visible if is_exact]
        if len(exact) > 1:
            raise refuse(
                exact[1][0].source, f"holds {table.name}, and so does {exact[0][0].source}; keep only one of them"
            )
        chosen = exact or [sheets for sheets, _ in visible]
        parts = [
            part for sheets in chosen for part in with_sheets_chosen([self._part(one, table, known) for one in sheets])
        ]
        used = [part for part in parts if part.used]
        for sheet in (sheet for sheets, _ in groups for sheet in sheets):
            if all(sheet is not part.sheet for part in used) and not is_key_name(sheet.name):
                why = "it is hidden" if sheet.hidden else f"{used[0].sheet.source} gives the {table.name}"
                self._warn(sheet.source, f"is not read, as {why}")
        self._check_choices(table, used)
        return used

    def _part(self, sheet: Sheet, table: Table, known: Known) -> Part:
        sides = {side_of(name) for name in names_of(sheet)} - {None}
        chosen = tuple(
            (column, header)
            for name, column, header in self._choices
            if name == table.name or (table is FLIGHTS and side_of(name) in sides)
        )
        # Of two sheets, each may have its own header for a column.
        texts = (
            {header_key(text) for row in range(min(len(sheet.rows), 50)) for text in sheet.texts(row)}
            if chosen
            else set()
        )
        present = tuple(pair for pair in chosen if not pair[1] or header_key(pair[1]) in texts)
        part = Part.guessed(sheet, replace(known, chosen=chosen), table)
        is_found = all(not header or column in part.layout.columns for column, header in chosen)
        return part if is_found else Part.guessed(sheet, replace(known, chosen=present), table)

    def _check_choices(self, table: Table, parts: list[Part]) -> None:
        found = [
            (name, text)
            for part in parts
            for name, text in zip(part.layout.columns, headers(part.sheet, part.layout), strict=False)
        ]
        for name, column, header in self._choices:
            is_own = name == table.name or (table is FLIGHTS and is_side_name(name))
            if (
                is_own
                and header
                and not any(column == read and header_key(text).endswith(header_key(header)) for read, text in found)
            ):
                there = listing(list(dict.fromkeys(f"“{text}”" for _, text in found if text)))
                where = (
                    f"{parts[0].sheet.source} has no such column; it has {there}" if parts else f"the day has no {name}"
                )
                raise refuse(f"--column {name}.{column}={header}", where)
