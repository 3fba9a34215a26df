"""Opens a day from a folder, a workbook or a project, and writes one as a folder."""

import dataclasses
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from msgspec.structs import asdict, replace

from planner.airport.drawing.checks import badly_joined
from planner.airport.travel.network import Network
from planner.importers.airport_tables import read_time_table, table_cells
from planner.importers.day_files import ColumnChoice, DayFiles, table_named
from planner.importers.day_lists import read_lists
from planner.importers.lists.cell_texts import list_cells
from planner.importers.lists.moved_times import with_timezone
from planner.importers.lists.parts import Part
from planner.importers.maps.map_file import is_map
from planner.importers.maps.reader import read_map
from planner.importers.maps.writer import geojson_bytes
from planner.importers.plan_file import plan_cells
from planner.importers.rule_sheets import read_rule_sheets
from planner.importers.sheets.delimited import csv_bytes
from planner.importers.sheets.sheet import Sheet
from planner.importers.sheets.sheet_file import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from planner.importers.tables.columns import AIRPORT_TABLES, LISTS, PLACES, Table
from planner.importers.tables.fit import Known
from planner.importers.tables.layout import Layout
from planner.importers.tables.rows import Rows
from planner.model.airport import Airport, Drawing
from planner.model.day import Day
from planner.model.flights import gates_in, respelt_gates
from planner.model.names import NameIndex
from planner.model.plan import Plan
from planner.model.rules import Rules
from planner.model.sources import Answers
from planner.model.time_zones import bounds, clocks_change, computer_zone
from planner.storage import atomic
from planner.storage.paths import is_file, reading
from planner.storage.problems import InputError, Problem, raise_if_fatal, refuse
from planner.storage.project import SUFFIX, Project, load_project, open_project, project_bytes
from planner.storage.rules_file import check_timezone, read_rules, rules_bytes

_DRAWING, _MAP, _RULES, PLAN_FILE = f"airport{SUFFIX}", "airport.geojson", "rules.toml", "plan.csv"


@dataclass(frozen=True)
class ReadOptions:
    """Answers to what a day's files may leave open. `day` is the date to pick."""

    answers: Answers = field(default_factory=Answers)
    day: date | None = None
    columns: Sequence[ColumnChoice] = ()
    # Whether a day with no time zone gets this computer's, where that changes a duration. The window asks instead.
    assumes_zone: bool = True


@dataclass(frozen=True)
class Opened:
    project: Project
    warnings: tuple[Problem, ...] = ()
    network: Network | None = None


def open_day(path: Path, options: ReadOptions | None = None) -> Opened:
    """Raises `InputError`, with every fatal problem found, if the day cannot be used."""
    options = options or ReadOptions()
    with reading(path):
        opened = _open_day(path, options)
        day = opened.project.day
        zone = computer_zone() if options.assumes_zone and day.rules.timezone is None else None
        return _in_zone(path, options, zone) if zone and clocks_change(bounds(day), zone) else opened


def _in_zone(path: Path, options: ReadOptions, zone: str) -> Opened:
    words = f"name no time zone, so this computer's is taken: {zone}. Its clocks change during these lists, and the "
    words += "minutes across the change are counted as they really pass. If the airport is elsewhere, give --timezone"
    notice = Problem("The rules", words, fatal=False)
    try:
        opened = _open_day(path, dataclasses.replace(options, answers=replace(options.answers, timezone=zone)))
    except InputError as error:
        raise InputError(*error.problems, notice) from None
    return Opened(opened.project, (*opened.warnings, notice), opened.network)


def _open_day(path: Path, options: ReadOptions) -> Opened:
    if path.suffix.lower() == SUFFIX and not path.is_dir():
        project, notices = open_project(path)
        zone = _rules_in_zone(project.day.rules, [project.day.rules.timezone, options.answers.timezone]).timezone
        opened = _on_date(with_timezone(project, zone), options.day)
        return Opened(opened.project, (*notices, *opened.warnings), opened.network)
    files = DayFiles(path, options.answers.encoding, options.columns)
    airport, rules = _airport_and_rules(path, files)
    network = Network(airport, rules)
    files.problems += _doubts_of_map(network, files)
    known = Known.of(network, rules)
    lists = {
        table: [_answered(part, options.answers) for part in files.parts(table, known)] for table in LISTS.values()
    }
    remembered = [part.answers.timezone for parts in lists.values() for part in parts]
    rules = _rules_in_zone(rules, [options.answers.timezone, rules.timezone, *remembered])
    project, problems = read_lists(Day(airport, rules=rules), network, lists, options.day, path.resolve().stem)
    # A day is never guessed.
    problems = [replace(one, fatal=True) if one.asks == "date" else one for one in problems]
    raise_if_fatal([*files.problems, *problems])
    if folder := files.messages_folder():
        project = _with_messages(project, folder, problems)
    return Opened(project, (*files.problems, *problems), network)


def _with_messages(project: Project, folder: Path, problems: list[Problem]) -> Project:
    """The passenger list wins over a message, as nobody can be asked here."""
    from planner.importers.messages.mail import texts_in  # the e-mail package is slow to load
    from planner.importers.messages.message_reader import NoAirportCode, read_messages

    texts, unreadable = texts_in([folder])
    try:
        read = read_messages(project, texts)
    except NoAirportCode as error:
        advice = f'put airport_code = "{error.likely or "XYZ"}" in {_RULES}'
        raise refuse(folder.name, f"holds airline messages, which need this airport's code; {advice}") from None
    clashes = (f"not applied, as the passenger list says otherwise: {one.words}" for one in read.merged.clashes)
    problems += [
        *unreadable,
        *read.unread,
        *read.notes,
        *(Problem(folder.name, one, fatal=False) for one in clashes),
    ]
    return read.project


def _doubts_of_map(network: Network, files: DayFiles) -> list[Problem]:
    source = _DRAWING if _DRAWING in files.named else _MAP
    flaws = badly_joined(network) if isinstance(network.airport, Drawing) else []
    return [Problem(source, flaw.sentence.removesuffix("."), fatal=False, asks="map") for flaw in flaws]


def open_without_lists(path: Path) -> tuple[Opened, list[Path]]:
    """A day's airport and rules, and the files of its lists, for loading them one at a time."""
    with reading(path):
        files = DayFiles(path, None)
        airport, rules = _airport_and_rules(path, files)
        lists = [*files.list_files(), *filter(None, [files.messages_folder()])]
    return Opened(Project(Day(airport, rules=rules))), lists


def _airport_and_rules(path: Path, files: DayFiles) -> tuple[Airport, Rules]:
    airport = _airport(path, files)
    if _RULES in files.named:
        rules = read_rules(files.named[_RULES])
        for sheet in files.rule_sheets.values():
            files.problems.append(Problem(sheet.source, f"is not read, as {_RULES} gives the rules", fatal=False))
    else:
        rules = read_rule_sheets(files.rule_sheets)
    return airport, _with_default_gates_checked(rules, airport, files.problems)


def _answered(part: Part, given: Answers) -> Part:
    """What is given now wins over what was remembered."""
    answers = {name: value for name, value in asdict(given).items() if value}
    return part.answered(**answers | {"meanings": _meanings(part.answers.meanings, given.meanings)})


def _meanings(remembered: Mapping[str, str], given: Mapping[str, str]) -> dict[str, str]:
    words = {key.partition(":")[2] for key in given}
    return {key: text for key, text in remembered.items() if key.partition(":")[2] not in words} | dict(given)


def _on_date(project: Project, picked: date | None) -> Opened:
    """A saved project may hold many days too, and is picked from as its files would be."""
    day = project.day
    if picked is None or (picked == project.date and not project.sources.all_dates and project.sources.date):
        return Opened(project)
    lists = {table: [_as_part(day, table)] for table in LISTS.values()}
    network = Network(day.airport, day.rules)
    one_day, problems = read_lists(Day(day.airport, rules=day.rules), network, lists, picked, "")
    about_the_day = tuple(problem for problem in problems if problem.row is None)
    raise_if_fatal(about_the_day)
    if all(len(getattr(one_day.day, name)) == len(getattr(day, name)) for name in LISTS):
        return Opened(project)
    return Opened(one_day, about_the_day, network)


def _as_part(day: Day, table: Table) -> Part:
    cells = list_cells(getattr(day, table.name), table, day.clock)
    return Part(Sheet(f"The project's {table.name}", "", cells), table, Layout(0, tuple(cells[0])))


def open_airport(path: Path) -> tuple[Airport, list[Problem]]:
    """The airport of a project, a map, a day folder or a workbook, and any warnings."""
    if path.suffix.lower() == SUFFIX:
        return load_project(path).day.airport, []
    if is_map(path):
        return read_map(path)
    with reading(path):
        files = DayFiles(path, None)
        return _airport(path, files), files.problems


def _rules_in_zone(rules: Rules, zones: Sequence[str | None]) -> Rules:
    zone = next(filter(None, zones), None)
    try:
        if zone:
            check_timezone(zone)
    except ValueError as error:
        raise InputError(Problem("--timezone", str(error), value=zone)) from None
    return replace(rules, timezone=zone)


def _with_default_gates_checked(rules: Rules, airport: Airport, problems: list[Problem]) -> Rules:
    """In the airport's own spelling."""
    places = NameIndex(place.name for place in airport.places)
    gates = {airline: _split_at_commas(entry, places) for airline, entry in rules.default_gates.items()}
    for airline, entry in gates.items():
        for gate in (gate for gate in gates_in(entry) if places.find(gate) is None):
            message = "is not a place in this airport" + "".join(f"; near it: {one}" for one in places.near(gate)[:1])
            problems.append(Problem(_RULES, message, column=f"default_gates.{airline}", value=gate, fatal=False))
    return replace(rules, default_gates=respelt_gates(gates, lambda gate: places.find(gate) or gate))


def _split_at_commas(entry: str | tuple[str, ...], places: NameIndex) -> str | tuple[str, ...]:
    """That is how a workbook's cell holds several gates."""
    if isinstance(entry, str) and "," in entry and places.find(entry) is None:
        return tuple(filter(None, map(str.strip, entry.split(",")))) or entry
    return entry


def _airport(path: Path, files: DayFiles) -> Airport:
    name = next((name for name in (_DRAWING, _MAP) if name in files.named), None)
    if files.has(PLACES) and not (path.is_dir() and name):
        return _table_airport(files)
    if name is None:
        raise refuse(path, f"has no airport: it needs {_MAP}, {_DRAWING}, or places and travel_times")
    for part in files.parts(PLACES, Known()):
        files.problems.append(Problem(part.sheet.source, f"is not read, as {name} gives the airport", fatal=False))
    airport, warnings = open_airport(files.named[name])
    files.problems += warnings
    return airport


def _table_airport(files: DayFiles) -> Airport:
    places, times, areas = (
        next((Rows(part.sheet, part.layout, table) for part in files.parts(table, Known())), None)
        for table in AIRPORT_TABLES
    )
    assert places
    table = read_time_table(places, times, areas)
    files.problems += [problem for rows in (places, times, areas) if rows for problem in rows.problems]
    if not table.places:
        files.problems.append(Problem(places.sheet.source, "lists no places"))
    raise_if_fatal(files.problems)
    return table


def write_day(folder: Path, day: Day, plan: Plan | None = None, caution: str = "") -> None:
    """Write a folder that opens to an equal day."""
    atomic.write_all(day_contents(folder, day, plan, caution), make_folders=True)


def day_contents(folder: Path, day: Day, plan: Plan | None = None, caution: str = "") -> dict[Path, bytes]:
    """The files of a day folder. A drawing goes in twice: exactly, and as GeoJSON for other tools."""
    tables = {name: list_cells(getattr(day, name), table, day.clock) for name, table in LISTS.items()}
    contents = {_RULES: rules_bytes(day.rules)}
    if isinstance(day.airport, Drawing):
        contents |= {_DRAWING: project_bytes(Project(Day(day.airport))), _MAP: geojson_bytes(day.airport)}
    else:
        tables |= table_cells(day.airport)
    if plan is not None:
        tables["plan"] = plan_cells(plan, day.clock, caution)
    contents |= {f"{name}.csv": csv_bytes(rows) for name, rows in tables.items()}
    if folder.is_dir():
        _refuse_to_mix(folder, contents)
    return {folder / name: content for name, content in contents.items()}


def day_files_in(folder: Path) -> list[str]:
    """The names of the files in a folder that writing a day there may replace."""
    tables = (f"{table.name}.csv" for table in (*LISTS.values(), *AIRPORT_TABLES))
    return [name for name in (*tables, PLAN_FILE, _RULES, _DRAWING, _MAP) if is_file(folder / name)]


def _refuse_to_mix(folder: Path, written: Collection[str]) -> None:
    for file in folder.iterdir():
        is_table = file.suffix.lower() in (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES) and table_named(file.stem)
        if file.name not in written and (is_table or file.name in (_DRAWING, _MAP)):
            raise refuse(
                folder, f"holds {file.name} of another day, which would mix with this one; use an empty folder"
            )
