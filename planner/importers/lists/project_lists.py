"""Puts a list that has been read into a project, with what the other lists then turn out to need."""

from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace

from planner.airport.travel.network import Network
from planner.importers.lists.days import shifts_now_touched, with_connections
from planner.importers.lists.list_reader import Reading
from planner.importers.lists.parts import Part
from planner.importers.lists.readers.context import Context
from planner.importers.lists.readers.flight_numbers import COLUMNS
from planner.importers.tables.columns import FLIGHTS, PASSENGERS, SHIFTS, Table
from planner.model.day import Day
from planner.model.flights import FlightIndex
from planner.model.lists import Passenger
from planner.model.sources import Sources
from planner.storage.project import Project


def context_of(project: Project, network: Network, *, picks: bool) -> Context:
    """What a list is read against. If it `picks`, only the project's date is read."""
    sources = project.sources
    if not picks:
        return Context(project.day, network)
    return Context(project.day, network, sources.date, sources.nearby_flights, sources.flight_numbers)


def with_list(
    project: Project, reading: Reading, rows: tuple[Any, ...], parts: Sequence[Part], *, adds: bool
) -> Project:
    """With `rows` as the list. If the reading only `adds` to it, the list's earlier files are still its sources."""
    day = replace(project.day, **{reading.table.name: rows})
    sources = project.sources if adds else _without_list(project.sources, reading.table)
    sources = _with_nearby(_with_sheets(sources, parts), reading)
    if reading.table is FLIGHTS:
        day = _with_flights_found(day)
    day = with_connections(day, sources.nearby_flights)
    if sources.date and (touched := shifts_now_touched(day, sources.date, sources.nearby_shifts)):
        day = replace(day, shifts=(*day.shifts, *touched))
        sources = replace(sources, nearby_shifts=tuple(one for one in sources.nearby_shifts if one not in touched))
    is_stale = project.out_of_date or (project.plan is not None and day != project.day)
    loaded = replace(project, day=day, out_of_date=is_stale, sources=sources)
    # Yesterday's record and log do not belong to today's lists.
    return replace(loaded.with_now(None), log=(), facts=()) if _is_another_day(project.day, day) else loaded


def _is_another_day(old: Day, new: Day) -> bool:
    """By the flights, which lead while a day's lists are replaced one by one."""
    before, after = (Day(flights=day.flights, rules=day.rules).date or day.date for day in (old, new))
    still_there = {flight.scheduled for flight in old.flights} & {flight.scheduled for flight in new.flights}
    return before is not None and after is not None and before != after and not still_there


def _without_list(sources: Sources, table: Table) -> Sources:
    sources = replace(sources, sheets=tuple(one for one in sources.sheets if one.correction.table != table.name))
    if table is FLIGHTS:
        return replace(sources, nearby_flights=(), flight_numbers=frozenset())
    if table is PASSENGERS:
        # The rows that messages made are gone with the old list, so reading those again must add them.
        return replace(sources, requests=())
    return replace(sources, nearby_shifts=()) if table is SHIFTS else sources


def _with_sheets(sources: Sources, parts: Sequence[Part]) -> Sources:
    loaded = filter(None, (part.source() for part in parts if part.used))
    latest = {(one.correction.table, one.path, one.sheet): one for one in (*sources.sheets, *loaded)}
    return replace(sources, sheets=tuple(latest.values()))


def _with_nearby(sources: Sources, reading: Reading) -> Sources:
    picked = reading.picked
    if reading.table is SHIFTS:
        return replace(sources, nearby_shifts=tuple(dict.fromkeys((*sources.nearby_shifts, *picked.nearby))))
    latest = {(one.flight, one.direction, one.scheduled): one for one in (*sources.nearby_flights, *picked.nearby)}
    numbers = sources.flight_numbers | picked.flight_numbers
    return replace(sources, nearby_flights=tuple(latest.values()), flight_numbers=numbers)


def _with_flights_found(day: Day) -> Day:
    """Passengers loaded before their flights now learn whether they arrive or depart."""
    flights = FlightIndex(day.flights)

    def found(passenger: Passenger) -> Passenger:
        number = dict(passenger.unread).get("flight", "")
        ways = [way for way in COLUMNS if flights.numbered(number, way) and not getattr(passenger, COLUMNS[way])]
        if len(ways) != 1:
            return passenger
        unread = tuple(pair for pair in passenger.unread if pair[0] != "flight")
        return replace(passenger, unread=unread, **{COLUMNS[ways[0]]: number})

    return replace(day, passengers=tuple(found(one) if one.unread else one for one in day.passengers))
