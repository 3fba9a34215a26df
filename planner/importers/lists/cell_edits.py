"""Typing in a day's lists."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, time
from itertools import pairwise
from typing import Any

from msgspec.structs import replace

from planner.airport.travel.network import Network
from planner.importers.lists.cell_texts import cells_of
from planner.importers.lists.list_reader import Listing
from planner.importers.lists.merge import fresh_ids, grouped, row_title
from planner.importers.lists.parts import Part
from planner.importers.lists.readers.context import Context
from planner.importers.sheets.sheet import Address, Sheet
from planner.importers.tables.columns import FLIGHTS, PASSENGERS, SHIFTS, TASKS, Table
from planner.importers.tables.layout import Layout
from planner.importers.tables.time_context import Calendar
from planner.importers.values.times import read_time
from planner.model.clock import Clock
from planner.model.day import Day
from planner.model.lists import Flight, Passenger, Shift, Task
from planner.model.names import next_name
from planner.model.sources import Answers
from planner.storage.problems import InputError, Problem, raise_if_fatal
from planner.storage.project import Project


def new_row(day: Day, table: Table, on: date | None = None) -> Any:
    """Filled in just enough to be a row, for the planner to type over."""
    morning = day.clock.minute(datetime.combine(on or day.date or date.today(), time(8)))
    if table is PASSENGERS:
        return Passenger(next(fresh_ids(day, table)), codes=("WCHR",))
    if table is TASKS:
        return Task(next(fresh_ids(day, table)), next((place.name for place in day.airport.places), "?"), morning, 30)
    if table is FLIGHTS:
        return Flight(next_name("XX1", {flight.flight for flight in day.flights}), "arrival", morning)
    worker = next_name("Worker 1", {shift.worker for shift in day.shifts})
    like = day.shifts[-1] if day.shifts else Shift("", 0, 0)
    return Shift(worker, morning, morning + 8 * 60, like.area, like.base, like.capacity, (), like.break_minutes)


def with_cells(
    project: Project, network: Network, table: Table, cells: Mapping[Address, str]
) -> tuple[tuple[Any, ...], list[Problem]]:
    """The list with text typed into cells, and any warnings. Rows past the end are added.

    Raises `InputError`, and changes nothing, if any of the text cannot be read.
    """
    rows = dict(enumerate(getattr(project.day, table.name)))
    texts = _typed_rows(project, table, rows, cells)
    read, problems = _read(project, network, table, texts)
    faults = [fault for row, new in read.items() for fault in _new_faults(rows.get(row), new, row, problems)]
    rows |= {row: _with_unknown_flight_kept(rows.get(row), new) for row, new in read.items()}
    listed = tuple(rows.values())
    if faults := faults or _repeats(table, listed, project.day.clock):
        raise InputError(*faults)
    changed = {(row + 1, table.written[column].name) for row, column in cells}
    return listed, [one for one in problems if (one.row, one.column) in changed]


def _typed_rows(
    project: Project, table: Table, rows: Mapping[int, Any], cells: Mapping[Address, str]
) -> dict[int, list[str]]:
    """The text of every cell of each row that is typed in. A job with no id gets one."""
    typed: dict[int, dict[int, str]] = {}
    for (row, column), text in sorted(cells.items()):
        typed.setdefault(row, {})[column] = text
    texts = {row: _row_texts(project, table, rows.get(row), own) for row, own in typed.items()}
    if table in (PASSENGERS, TASKS):
        fresh = fresh_ids(project.day, table, {row_texts[0] for row_texts in texts.values()})
        for row_texts in texts.values():
            row_texts[0] = row_texts[0].strip() or next(fresh)
    return texts


def _new_faults(old: Any, new: Any, row: int, problems: Sequence[Problem]) -> list[Problem]:
    """A passenger's row may hold cells that could not be read from its file, but typing may not add to them."""
    unread = dict(set(getattr(new, "unread", ())) - set(getattr(old, "unread", ())))
    return [one for one in problems if one.row == row + 1 and one.field in unread]


def _read(
    project: Project, network: Network, table: Table, texts: Mapping[int, list[str]]
) -> tuple[dict[int, Any], list[Problem]]:
    """The rows by their place in the list, and the warnings. Raises `InputError` unless each row could be read."""
    names = tuple(column.name for column in table.written)
    sheet = Sheet(table.name.capitalize(), "", [names, *texts.values()])
    part = Part(sheet, table, Layout(0, names), Answers(hours="clock"))
    calendar = Calendar(project.day.clock, project.date or date.today())
    reading = Listing(table, [part], calendar).read(Context(project.day, network, typed=True))
    places = dict(enumerate(texts, 2))
    problems = [replace(one, row=places.get(one.row or 0, -1) + 1) for one in reading.problems]
    raise_if_fatal(problems)
    if len(reading.rows) != len(texts):
        raise InputError(*problems or [Problem(sheet.source, "a row cannot be empty; delete it instead")])
    return dict(zip(texts, reading.rows, strict=True)), problems


def _row_texts(project: Project, table: Table, old: Any, typed: Mapping[int, str]) -> list[str]:
    clock, names = project.day.clock, [column.name for column in table.written]
    before = cells_of(old, table, clock) if old else [""] * len(names)
    texts = [typed.get(column, text) for column, text in enumerate(before)]
    if old is None:
        return texts
    changed = {names[column] for column in typed}
    for column in (names.index(name) for name in changed & {"scheduled", "start"}):
        # A time typed alone stays on its row's date.
        if (minutes := _minutes(texts[column])) is not None:
            texts[column] = "{} {:02}:{:02}".format(before[column][:10], *divmod(minutes, 60))
    if table is SHIFTS and changed & {"start", "end"} == {"start"}:
        _move_end_along(texts, names, old, clock)
    if table is PASSENGERS and _has_other_first_flight(old, dict(zip(names, texts, strict=True)), changed):
        texts[names.index("flight_time")] = ""
    return texts


def _has_other_first_flight(old: Passenger, texts: Mapping[str, str], changed: set[str]) -> bool:
    """Whether a passenger's flight time is now that of a flight that they are no longer on."""
    return "flight_time" not in changed and (texts["inbound"] or texts["outbound"]) != old.first_flight


def _minutes(text: str) -> int | None:
    """The minutes after midnight of a time with no date."""
    try:
        written = read_time(f"{text}:00" if text.isdecimal() and len(text) < 3 else text)
    except ValueError:
        return None
    return None if written.dates or written.offset is not None else written.minutes


def _move_end_along(texts: list[str], names: list[str], old: Shift, clock: Clock) -> None:
    """A start typed past the end moves the whole shift, so that start and end can be typed in that order."""
    try:
        start = clock.minute(datetime.fromisoformat(texts[names.index("start")]))
    except ValueError:
        return
    leaves_no_room = start + 2 * (old.break_minutes or 0) >= old.end or start > (old.break_to or old.end)
    if leaves_no_room:
        for name in ("end", "break_from", "break_to"):
            if (minute := getattr(old, name)) is not None:
                texts[names.index(name)] = clock.stamp(minute + start - old.start)


def _with_unknown_flight_kept(old: Any, new: Any) -> Any:
    """A flight that is not in the flight list has no cell of its own, and stays until one is typed."""
    if not isinstance(old, Passenger) or "flight" not in dict(old.unread):
        return new
    if {new.inbound, new.outbound} - {"", old.inbound, old.outbound}:
        return new
    return replace(new, unread=tuple(sorted({*new.unread, ("flight", dict(old.unread)["flight"])})))


def _repeats(table: Table, rows: Sequence[Any], clock: Clock) -> list[Problem]:
    def clashes(group: list[Any]) -> bool:
        if table is SHIFTS:
            return any(one.end > other.start for one, other in pairwise(sorted(group, key=lambda shift: shift.start)))
        return len({flight.scheduled for flight in group}) < len(group) if table is FLIGHTS else len(group) > 1

    message = "would have two shifts at once" if table is SHIFTS else "is in the list already"
    groups = grouped(rows, clock).values()
    return [
        Problem(table.name.capitalize(), message, value=row_title(group[0], clock))
        for group in groups
        if clashes(group)
    ]
