"""Puts a list that has been read into a project, with what the other lists then turn out to need."""

from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace

from planner.files.lists.days import shifts_now_touched, with_connections
from planner.files.lists.parts import Part
from planner.files.lists.readers.bookings import COLUMNS
from planner.files.lists.readers.context import Context
from planner.files.lists.reading import Reading
from planner.files.project import Project
from planner.files.tables.columns import FLIGHTS, SHIFTS
from planner.model.day import Day
from planner.model.flights import FlightIndex
from planner.model.lists import Passenger
from planner.travel.network import Network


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
    table, picked, sources = reading.table, reading.picked, project.sources
    day = replace(project.day, **{table.name: rows})
    loaded = [source for part in parts if part.used and (source := part.source())]
    again = {(source.path, source.sheet) for source in loaded}
    others = [
        one
        for one in sources.sheets
        if one.correction.table != table.name or (adds and (one.path, one.sheet) not in again)
    ]
    sources = replace(sources, sheets=(*others, *loaded))
    if table is FLIGHTS:
        nearby = (*sources.nearby_flights, *picked.nearby) if adds else picked.nearby
        latest = {(flight.flight, flight.direction, flight.scheduled): flight for flight in nearby}
        numbers = picked.flight_numbers | sources.flight_numbers if adds else picked.flight_numbers
        sources = replace(sources, nearby_flights=tuple(latest.values()), flight_numbers=numbers)
        day = _with_flights_found(day)
    if table is SHIFTS:
        sources = replace(sources, nearby_shifts=(*sources.nearby_shifts, *picked.nearby) if adds else picked.nearby)
    day = with_connections(day, sources.nearby_flights)
    if sources.date and (touched := shifts_now_touched(day, sources.date, sources.nearby_shifts)):
        day = replace(day, shifts=(*day.shifts, *touched))
        sources = replace(sources, nearby_shifts=tuple(one for one in sources.nearby_shifts if one not in touched))
    is_stale = project.out_of_date or (project.plan is not None and day != project.day)
    return Project(day, project.plan, is_stale, sources)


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
