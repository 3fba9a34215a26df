"""Moves a project's times to another zone, or a list to another date."""

from datetime import timedelta
from typing import Any

from msgspec import Struct
from msgspec.structs import asdict, replace

from planner.importers.tables.columns import LISTS
from planner.model.airport import Airport, Drawing
from planner.model.clock import Clock
from planner.model.facts import FACT_TIMES
from planner.model.lists import TIME_FIELDS
from planner.model.log import LogEntry
from planner.model.plan import in_order
from planner.storage.project import Project


def _minute(minute: int, old: Clock, new: Clock, days: int = 0) -> int:
    return new.minute(old.local(minute).replace(tzinfo=None) + timedelta(days))


def retimed(rows: tuple[Any, ...], old: Clock, new: Clock, days: int = 0) -> tuple[Any, ...]:
    """Rows with the same times of day on another clock, some days later."""

    def moved(row: Any) -> Any:
        times = {name: minute for name in TIME_FIELDS if (minute := getattr(row, name, None)) is not None}
        return replace(row, **{name: _minute(minute, old, new, days) for name, minute in times.items()})

    return tuple(map(moved, rows))


def with_timezone(project: Project, zone: str | None) -> Project:
    """The same times on the airport's clocks, in another zone."""
    day, plan, sources = project.day, project.plan, project.sources
    if zone == day.rules.timezone:
        return project
    old, new = day.clock, Clock(zone)
    lists = {name: retimed(getattr(day, name), old, new) for name in LISTS}
    nearby = {name: retimed(getattr(sources, name), old, new) for name in ("nearby_flights", "nearby_shifts")}
    if plan:
        legs, past = in_order(retimed(plan.legs, old, new)), plan.past and _minute(plan.past, old, new)
        plan = replace(plan, legs=legs, past=past, whereabouts=retimed(plan.whereabouts, old, new))
    day = replace(
        day, airport=_retimed_closures(day.airport, old, new), rules=replace(day.rules, timezone=zone), **lists
    )
    log = tuple(_retimed_entry(entry, old, new) for entry in project.log)
    return replace(
        project,
        day=day,
        plan=plan,
        sources=replace(sources, **nearby),
        log=log,
        facts=_retimed_fact(project.facts, old, new),
    )


def _retimed_fact(part: Any, old: Clock, new: Clock) -> Any:
    """Facts hold rows, and other facts."""
    if isinstance(part, tuple):
        return tuple(_retimed_fact(one, old, new) for one in part)
    if not isinstance(part, Struct):
        return part
    fields = {name: _retimed_fact(value, old, new) for name, value in asdict(part).items()}
    times = {name: _minute(fields[name], old, new) for name in (*TIME_FIELDS, *FACT_TIMES) if fields.get(name)}
    return replace(part, **(fields | times))


def _retimed_closures(airport: Airport, old: Clock, new: Clock) -> Airport:
    if not isinstance(airport, Drawing) or all(one.closed_until is None for one in airport.corridors):
        return airport
    corridors = (
        replace(one, closed_until=one.closed_until and _minute(one.closed_until, old, new)) for one in airport.corridors
    )
    return replace(airport, corridors=tuple(corridors))


def _retimed_entry(entry: LogEntry, old: Clock, new: Clock) -> LogEntry:
    messages = tuple(replace(one, due=_minute(one.due, old, new)) for one in entry.messages)
    return replace(entry, time=_minute(entry.time, old, new), messages=messages)
