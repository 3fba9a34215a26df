"""What a saved project's types alone do not ensure, and the rest of the program counts on."""

import math
from collections import Counter
from collections.abc import Sequence

from planner.model.airport import Drawing, TimeTable
from planner.model.clock import FIRST_YEAR, LAST_YEAR
from planner.model.day import Day
from planner.model.facts import FACT_TIMES, Fact, RowFact
from planner.model.lists import TIME_FIELDS
from planner.model.log import Log
from planner.model.plan import Plan
from planner.model.sources import Sources
from planner.storage import limits
from planner.storage.rules_file import check_timezone

# 1990 to 2100, with a margin.
_FIRST_MINUTE, _LAST_MINUTE = 10_000_000, 69_000_000
_FARTHEST = 1e9


def check_project(source: str, day: Day, plan: Plan | None, sources: Sources, log: Log, facts: Sequence[Fact]) -> None:
    """Raises `ValueError` with the fault, or `InputError` past a limit."""
    limits.check_count(source, len(day.airport.places), limits.MOST_PLACES, "places")
    if day.rules.timezone is not None:
        check_timezone(day.rules.timezone)
    _require(sources.date is None or FIRST_YEAR <= sources.date.year < LAST_YEAR, "the date is out of range")
    lists = (day.flights, day.passengers, day.shifts, day.tasks, sources.nearby_flights, sources.nearby_shifts)
    for rows in (*lists, plan.legs if plan else ()):
        limits.check_count(source, len(rows), limits.MOST_ROWS, "rows")
        _check_times(rows)
    _check_now(plan or Plan(), log)
    _check_times(facts, FACT_TIMES)
    _check_times([fact.row for fact in facts if isinstance(fact, RowFact)])
    _check_ids(day)
    _check_messages(sources)
    _check_amounts(day)
    if isinstance(day.airport, Drawing):
        limits.check_count(source, len(day.airport.corridors), limits.MOST_CORRIDORS, "corridors")
        _check_drawing(day.airport)
    else:
        _check_table(day.airport)


def _require(holds: object, fault: str) -> None:
    if not holds:
        raise ValueError(fault)


def _check_times(rows: Sequence[object], names: Sequence[str] = TIME_FIELDS) -> None:
    for name in names:
        times = [time for row in rows if (time := getattr(row, name, None)) is not None]
        _require(all(_FIRST_MINUTE < time < _LAST_MINUTE for time in times), f"a {name} is out of range")


def _check_now(plan: Plan, log: Log) -> None:
    times = [word.start for word in plan.whereabouts] + [entry.time for entry in log]
    times += [message.due for entry in log for message in entry.messages]
    times += [] if plan.past is None else [plan.past]
    _require(all(_FIRST_MINUTE < time < _LAST_MINUTE for time in times), "a time of the day under way is out of range")


def _check_messages(sources: Sources) -> None:
    _check_times([request.row for request in sources.requests])
    for message in sources.messages:
        times = filter(None, (message.sent, message.read_at))
        is_dated = 1 <= message.day <= 31 and 1 <= message.month <= 12
        _require(is_dated and all(_FIRST_MINUTE < time < _LAST_MINUTE for time in times), "a message is out of range")


def _check_ids(day: Day) -> None:
    ids = Counter([*(row.id for row in day.passengers), *(row.id for row in day.tasks)])
    _require(all(name and times == 1 for name, times in ids.items()), "a job's id is blank or repeated")


def _check_amounts(day: Day) -> None:
    _require(all(0 < task.minutes < 10**4 and 0 < (task.crew or 1) < 100 for task in day.tasks), "a task is too large")
    amounts = [row.size for row in day.passengers] + [task.priority for task in day.tasks]
    amounts += [value for shift in day.shifts for value in (shift.capacity, shift.break_minutes)]
    _require(all(0 <= amount <= 10**4 for amount in filter(None, amounts)), "a number is out of range")


def _check_drawing(drawing: Drawing) -> None:
    ids = [item.id for item in drawing.items()]
    _require(len(set(ids)) == len(ids), "two shapes share an id")
    levels = {level.name for level in drawing.levels}
    _require(levels and len(levels) == len(drawing.levels), "the levels are missing or repeated")
    _require(drawing.metres_per_unit is None or 1e-6 < drawing.metres_per_unit < 1e6, "the scale is out of range")
    _check_corridors(drawing)
    _check_shapes(drawing, levels)


def _check_corridors(drawing: Drawing) -> None:
    points = {point.id for point in drawing.points}
    for corridor in drawing.corridors:
        _require(corridor.start in points and corridor.end in points, "a corridor has no end")
        _require(
            min(corridor.minutes, corridor.passenger_minutes, corridor.speed or 0, corridor.fixed_minutes or 0) >= 0,
            "a time is negative",
        )
        _require(
            corridor.closed_until is None or _FIRST_MINUTE < corridor.closed_until < _LAST_MINUTE,
            "a time is out of range",
        )


def _check_shapes(drawing: Drawing, levels: set[str]) -> None:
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
