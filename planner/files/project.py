"""The `.gateside` file: one JSON document that holds a whole project. Opening one only ever parses it."""

import datetime
import math
from collections import Counter
from pathlib import Path

import msgspec

from planner.files import atomic, limits
from planner.files.problems import InputError, refuse
from planner.files.rules_file import check_timezone
from planner.files.sources import Sources
from planner.files.values.dates import FIRST_YEAR, LAST_YEAR
from planner.model.airport import Drawing, TimeTable
from planner.model.day import Day
from planner.model.lists import TIME_FIELDS
from planner.model.plan import Plan

SUFFIX = ".gateside"
# Each version has only added fields, whose defaults are what the older files meant.
FORMAT_VERSION = 2
_FORMAT = "gateside project"
# 1990 to 2100, with a margin.
_FIRST_MINUTE, _LAST_MINUTE = 10_000_000, 69_000_000
_FARTHEST = 1e9


class Project(msgspec.Struct, frozen=True):
    day: Day = msgspec.field(default_factory=Day)
    plan: Plan | None = None
    # Whether the day has been edited since the plan was made.
    out_of_date: bool = False
    sources: Sources = Sources()

    @property
    def date(self) -> datetime.date | None:
        """The date that the lists were loaded for, unless they have since been moved to another."""
        picked, own = self.sources.date, self.day.date
        return picked if picked and (own is None or abs((own - picked).days) <= 1) else own

    def with_day(self, day: Day, plan: Plan | None = None, *, out_of_date: bool = False) -> "Project":
        """Another day and plan, from the same files."""
        return Project(day, plan, out_of_date, self.sources)


class _Stamp(msgspec.Struct):
    format: str
    version: int


class _File(_Stamp):
    project: Project


def project_bytes(project: Project) -> bytes:
    return msgspec.json.encode(_File(_FORMAT, FORMAT_VERSION, project), order="deterministic") + b"\n"


def save_project(path: Path, project: Project) -> None:
    atomic.write_bytes(path, project_bytes(project))


def load_project(path: Path) -> Project:
    content = limits.read_bytes(path, limits.MOST_PROJECT_BYTES)
    try:
        limits.check_nesting(path.name, content)
        stamp = msgspec.json.decode(content, type=_Stamp)
        if stamp.format != _FORMAT or stamp.version < 1:
            raise refuse(path.name, "is not a Gateside project")
        if stamp.version > FORMAT_VERSION:
            raise refuse(path.name, f"was saved by a newer Gateside (format {stamp.version}); update to open it")
        project = msgspec.json.decode(content, type=_File).project
        _check(path.name, project)
    except InputError:
        raise
    except ValueError as error:
        cause = "is damaged" if _FORMAT.encode() in content[:100] else "is not a Gateside project, or is damaged"
        raise refuse(path.name, f"{cause} ({error}). The file has been left as it is") from error
    return project


def _require(holds: object, fault: str) -> None:
    if not holds:
        raise ValueError(fault)


def _check(source: str, project: Project) -> None:
    """What the types alone do not ensure, and the rest of the program counts on."""
    day = project.day
    limits.check_count(source, len(day.airport.places), limits.MOST_PLACES, "places")
    if day.rules.timezone is not None:
        check_timezone(day.rules.timezone)
    nearby = (project.sources.nearby_flights, project.sources.nearby_shifts)
    picked = project.sources.date
    _require(picked is None or FIRST_YEAR <= picked.year < LAST_YEAR, "the date is out of range")
    for rows in (
        day.flights,
        day.passengers,
        day.shifts,
        day.tasks,
        *nearby,
        project.plan.legs if project.plan else (),
    ):
        limits.check_count(source, len(rows), limits.MOST_ROWS, "rows")
        for name in TIME_FIELDS if rows else ():
            times = [time for row in rows if (time := getattr(row, name, None)) is not None]
            _require(all(_FIRST_MINUTE < time < _LAST_MINUTE for time in times), f"a {name} is out of range")
    ids = Counter([*(row.id for row in day.passengers), *(row.id for row in day.tasks)])
    _require(all(name and times == 1 for name, times in ids.items()), "a job's id is blank or repeated")
    _require(all(0 < task.minutes < 10**4 and 0 < (task.crew or 1) < 100 for task in day.tasks), "a task is too large")
    amounts = [row.size for row in day.passengers] + [task.priority for task in day.tasks]
    amounts += [value for shift in day.shifts for value in (shift.capacity, shift.break_minutes)]
    _require(all(0 <= (amount or 0) <= 10**4 for amount in amounts), "a number is out of range")
    if isinstance(day.airport, Drawing):
        _check_drawing(source, day.airport)
    else:
        _check_table(day.airport)


def _check_drawing(source: str, drawing: Drawing) -> None:
    limits.check_count(source, len(drawing.corridors), limits.MOST_CORRIDORS, "corridors")
    ids = [item.id for item in drawing.items()]
    _require(len(set(ids)) == len(ids), "two shapes share an id")
    points, levels = {point.id for point in drawing.points}, {level.name for level in drawing.levels}
    _require(levels and len(levels) == len(drawing.levels), "the levels are missing or repeated")
    _require(drawing.metres_per_unit is None or 1e-6 < drawing.metres_per_unit < 1e6, "the scale is out of range")
    for corridor in drawing.corridors:
        _require(corridor.start in points and corridor.end in points, "a corridor has no end")
        _require(min(corridor.minutes, corridor.speed or 0, corridor.fixed_minutes or 0) >= 0, "a time is negative")
    spots = [(point.x, point.y, point.level) for point in drawing.points]
    spots += [(place.x, place.y, place.level) for place in drawing.places]
    _require(all(math.hypot(x, y) < _FARTHEST and level in levels for x, y, level in spots), "a point is off the map")
    rings = [zone.ring for zone in drawing.zones] + [ring for one in drawing.outlines for ring in one.rings]
    _require(all(len(ring) >= 3 for ring in rings), "a shape has too few points")


def _check_table(table: TimeTable) -> None:
    names = {place.name for place in table.places}
    _require(len(names) == len(table.places), "two places share a name")
    for time in table.times:
        _require(time.origin in names and time.destination in names, "a travel time names no place")
        _require(time.minutes >= 0, "a time is negative")
