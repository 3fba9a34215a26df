"""Opens a day from a folder, a workbook or a project, and writes one as a folder."""

from dataclasses import dataclass
from datetime import date
from itertools import chain
from pathlib import Path

from msgspec.structs import replace

from planner.files import atomic
from planner.files.airport_tables import read_time_table, table_cells
from planner.files.geojson.reader import read_geojson
from planner.files.geojson.writer import geojson_bytes
from planner.files.lists.dating import DateOrder, settle_dates
from planner.files.lists.layout import is_named
from planner.files.lists.memory import Correction, layout_for
from planner.files.lists.reading import Context, read_list
from planner.files.lists.rows import Rows
from planner.files.lists.tables import AREAS, FLIGHTS, LISTS, PASSENGERS, PLACES, SHIFTS, TASKS, TRAVEL_TIMES, Table
from planner.files.lists.writing import list_cells
from planner.files.plan_file import plan_cells
from planner.files.problems import InputError, Problem, raise_if_fatal, refuse
from planner.files.project import SUFFIX, Project, load_project, project_bytes
from planner.files.rules_file import check_timezone, read_rules, rules_bytes
from planner.files.sheets import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, Sheet, csv_bytes, read_sheets
from planner.model.airport import Airport, Drawing
from planner.model.day import Day
from planner.model.plan import Plan
from planner.model.rules import Rules
from planner.travel.network import Network

_TABLES = (PLACES, TRAVEL_TIMES, AREAS, *LISTS.values())
_DRAWING, _MAP, _RULES, PLAN_FILE = f"airport{SUFFIX}", "airport.geojson", "rules.toml", "plan.csv"


@dataclass(frozen=True)
class ReadOptions:
    """Answers to what a day's files may leave open."""

    date_order: DateOrder | None = None
    day: date | None = None
    timezone: str | None = None
    encoding: str | None = None
    join_codeshares: bool = False


@dataclass(frozen=True)
class Opened:
    project: Project
    warnings: tuple[Problem, ...] = ()
    network: Network | None = None


def open_day(path: Path, options: ReadOptions | None = None) -> Opened:
    """Raises `InputError`, with every fatal problem found, if the day cannot be used."""
    if path.suffix.lower() == SUFFIX and not path.is_dir():
        return Opened(load_project(path))
    options = options or ReadOptions()
    files = _Files(path, options)
    airport = files.airport()
    corrections = [found for found in files.corrections.values() if found]
    rules = read_rules(files.named[_RULES]) if _RULES in files.named else Rules()
    rules = _with_timezone(rules, options.timezone, corrections)
    day, network = Day(airport, rules=rules), Network(airport, rules)
    lists = [files.rows[table.name] for table in (SHIFTS, FLIGHTS, PASSENGERS, TASKS) if table.name in files.rows]
    order = options.date_order or next((found.date_order for found in corrections if found.date_order), None)
    dating = settle_dates(chain.from_iterable(rows.time_texts() for rows in lists), day.clock, order, options.day)
    joins = options.join_codeshares or any(found.join_codeshares for found in corrections)
    for rows in lists:
        reading = read_list(rows, Context(day, network, dating, joins))
        day = replace(day, **{rows.table.name: reading.rows})
        files.problems += reading.problems
    raise_if_fatal(files.problems)
    return Opened(Project(day), tuple(files.problems), network)


def open_airport(path: Path) -> tuple[Airport, list[Problem]]:
    if path.suffix.lower() == SUFFIX:
        return load_project(path).day.airport, []
    if path.suffix.lower() in (".geojson", ".json"):
        return read_geojson(path)
    files = _Files(path, ReadOptions())
    return files.airport(), files.problems


def _with_timezone(rules: Rules, asked: str | None, corrections: list[Correction]) -> Rules:
    zone = asked or rules.timezone or next((found.timezone for found in corrections if found.timezone), None)
    try:
        if zone:
            check_timezone(zone)
    except ValueError as error:
        raise InputError(Problem("--timezone", str(error), value=zone)) from None
    return replace(rules, timezone=zone)


class _Files:
    """The tables of a day: a folder's files and its workbooks' sheets, or one workbook's sheets."""

    def __init__(self, path: Path, options: ReadOptions) -> None:
        self._path, self._encoding = path, options.encoding
        self.problems: list[Problem] = []
        self.rows: dict[str, Rows] = {}
        self.corrections: dict[str, Correction | None] = {}
        if not path.exists():
            raise refuse(path, "does not exist")
        if not path.is_dir() and path.suffix.lower() not in WORKBOOK_SUFFIXES:
            raise refuse(path, f"is not a day. Give a day's folder, a workbook or a {SUFFIX} project")
        try:
            beside = sorted((path if path.is_dir() else path.parent).iterdir())
        except OSError as error:
            raise refuse(path, f"cannot be read: {error.strerror}") from error
        self.named = {file.name.lower(): file for file in beside if not file.name.startswith((".", "~$"))}
        for file in self.named.values() if path.is_dir() else [path]:
            self._add_file(file)

    def _add_file(self, file: Path) -> None:
        suffix = file.suffix.lower()
        table = _table_named(file.stem.removesuffix(suffix)) if file != self._path else None
        if suffix in WORKBOOK_SUFFIXES or (table and suffix in TEXT_SUFFIXES):
            sheets = [sheet for sheet in read_sheets(file, self._encoding) if sheet.rows or suffix in TEXT_SUFFIXES]
            if table and sheets:
                self._add(next((sheet for sheet in sheets if is_named(sheet.name, table)), sheets[0]), table)
            for sheet in sheets:
                if not table and (named := _table_named(sheet.name)):
                    self._add(sheet, named)
                elif not table or self.rows[table.name].sheet is not sheet:
                    self.problems.append(Problem(sheet.source, "is not read: no list has its name", fatal=False))
        elif suffix in (".csv", ".tsv") and "plan" not in file.stem.lower():
            self.problems.append(Problem(file.name, "is not read: no list has its name", fatal=False))

    def _add(self, sheet: Sheet, table: Table) -> None:
        if table.name in self.rows:
            other = self.rows[table.name].sheet.source
            raise refuse(sheet.source, f"holds {table.name}, and so does {other}; keep only one of them")
        layout, self.corrections[table.name] = layout_for(sheet, table)
        self.rows[table.name] = Rows(sheet, layout, table)

    def airport(self) -> Airport:
        if PLACES.name in self.rows and not (self._path.is_dir() and {_DRAWING, _MAP} & self.named.keys()):
            tables = [self.rows.get(table.name) for table in (TRAVEL_TIMES, AREAS)]
            table = read_time_table(self.rows[PLACES.name], *tables)
            self.problems += [one for rows in (self.rows[PLACES.name], *tables) if rows for one in rows.problems]
            if not table.places:
                self.problems.append(Problem(self.rows[PLACES.name].sheet.source, "lists no places"))
            raise_if_fatal(self.problems)
            return table
        name = next((name for name in (_DRAWING, _MAP) if name in self.named), None)
        if name is None:
            raise refuse(self._path, f"has no airport: it needs {_MAP}, {_DRAWING}, or places and travel_times")
        if PLACES.name in self.rows:
            message = f"is not read, as {name} gives the airport"
            self.problems.append(Problem(self.rows[PLACES.name].sheet.source, message, fatal=False))
        airport, warnings = open_airport(self.named[name])
        self.problems += warnings
        return airport


def _table_named(name: str) -> Table | None:
    return next((table for table in _TABLES if is_named(name, table)), None)


def write_day(folder: Path, day: Day, plan: Plan | None = None) -> None:
    """A folder that opens to an equal day. A drawing goes in twice: exactly, and as GeoJSON for other tools."""
    tables = {name: list_cells(getattr(day, name), table, day.clock) for name, table in LISTS.items()}
    contents = {_RULES: rules_bytes(day.rules)}
    if isinstance(day.airport, Drawing):
        contents |= {_DRAWING: project_bytes(Project(Day(day.airport))), _MAP: geojson_bytes(day.airport)}
    else:
        tables |= table_cells(day.airport)
    if plan is not None:
        tables["plan"] = plan_cells(plan, day.clock)
    contents |= {f"{name}.csv": csv_bytes(rows) for name, rows in tables.items()}
    folder.mkdir(parents=True, exist_ok=True)
    for file in folder.iterdir():
        is_table = file.suffix.lower() in (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES) and _table_named(file.stem)
        if file.name not in contents and (is_table or file.name in (_DRAWING, _MAP)):
            raise refuse(
                folder, f"holds {file.name} of another day, which would mix with this one; use an empty folder"
            )
    atomic.write_all({folder / name: content for name, content in contents.items()})
