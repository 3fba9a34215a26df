"""Changing a day's lists: typing in cells, loading a newer list, and saying what changed."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import count, pairwise
from typing import Any

from msgspec.structs import replace

from planner.files.lists.dating import DateOrder, settle_dates
from planner.files.lists.layout import Layout
from planner.files.lists.reading import Context, read_list
from planner.files.lists.rows import Rows
from planner.files.lists.tables import FLIGHTS, PASSENGERS, SHIFTS, TASKS, Table
from planner.files.lists.writing import cells_of
from planner.files.problems import InputError, Problem
from planner.files.sheets import Sheet
from planner.model.clock import Clock
from planner.model.day import Day
from planner.model.lists import TIME_FIELDS, Flight, Passenger, Shift, Task
from planner.model.names import next_name
from planner.model.plan import Plan, in_order
from planner.travel.network import Network


def row_key(row: Any) -> Hashable:
    """What makes a row of a newer list the same as one of the old. A worker's shifts go together."""
    return (row.flight, row.direction) if isinstance(row, Flight) else row.worker if isinstance(row, Shift) else row.id


def row_title(row: Any) -> str:
    key = row_key(row)
    return " ".join(key) if isinstance(key, tuple) else str(key)


def _grouped(rows: Iterable[Any]) -> dict[Hashable, list[Any]]:
    groups: dict[Hashable, list[Any]] = defaultdict(list)
    for row in rows:
        groups[row_key(row)].append(row)
    return groups


def merged(old: Sequence[Any], new: Sequence[Any]) -> tuple[Any, ...]:
    """New rows take the place of their old selves, and other old rows stay."""
    return tuple(row for rows in (_grouped(old) | _grouped(new)).values() for row in rows)


@dataclass(frozen=True)
class Difference:
    """A line for each row."""

    added: list[str]
    changed: list[str]
    missing: list[str]
    same: int


def difference(table: Table, old: Sequence[Any], new: Sequence[Any], clock: Clock) -> Difference:
    before, after = _grouped(old), _grouped(new)
    changed = []
    for key, rows in after.items():
        if key in before and before[key] != rows:
            pairs = zip(
                table.written, cells_of(before[key][0], table, clock), cells_of(rows[0], table, clock), strict=True
            )
            cells = [f"{column.name} {was or 'blank'} → {now or 'blank'}" for column, was, now in pairs if was != now]
            changed.append(f"{row_title(rows[0])}: {', '.join(cells) or 'other shifts'}")
    added = [row_title(rows[0]) for key, rows in after.items() if key not in before]
    missing = [row_title(rows[0]) for key, rows in before.items() if key not in after]
    return Difference(added, changed, missing, len(after) - len(added) - len(changed))


def with_known_ids(day: Day, table: Table, new: Sequence[Any]) -> tuple[Any, ...]:
    """For a list with no ids: a job that the day has already keeps its id, and so its pins."""

    def likeness(row: Passenger | Task) -> Hashable:
        if isinstance(row, Task):
            return row.name, row.place, row.start
        return row.name, row.inbound, row.outbound, *(() if row.name else (row.origin, row.destination, row.ready))

    known: dict[Hashable, list[str]] = defaultdict(list)
    for row in reversed(getattr(day, table.name)):
        known[likeness(row)].append(row.id)
    fresh = _fresh_ids(day, table)
    return tuple(replace(row, id=known[likeness(row)].pop() if known[likeness(row)] else next(fresh)) for row in new)


def _fresh_ids(day: Day, table: Table) -> Iterator[str]:
    taken = {row.id for row in day.passengers} | {row.id for row in day.tasks}
    return (name for number in count(1) if (name := f"{table.name[0].upper()}{number}") not in taken)


def new_row(day: Day, table: Table) -> Any:
    """Filled in just enough to be a row, for the planner to type over."""
    morning = day.clock.minute(datetime.combine(day.date or date.today(), time(8)))
    if table is PASSENGERS:
        return Passenger(next(_fresh_ids(day, table)), codes=("WCHR",))
    if table is TASKS:
        return Task(next(_fresh_ids(day, table)), next((place.name for place in day.airport.places), "?"), morning, 30)
    if table is FLIGHTS:
        return Flight(next_name("XX1", {flight.flight for flight in day.flights}), "arrival", morning)
    worker = next_name("Worker 1", {shift.worker for shift in day.shifts})
    return replace(day.shifts[-1], worker=worker) if day.shifts else Shift(worker, morning, morning + 8 * 60)


def with_cells(
    day: Day, network: Network, table: Table, cells: Mapping[tuple[int, int], str], order: DateOrder | None = None
) -> tuple[tuple[Any, ...], list[Problem]]:
    """The list with text typed into cells, by row and column. Rows past the end are added.

    Raises `InputError`, and changes nothing, if any of the text cannot be read.
    """
    rows = list(getattr(day, table.name))
    texts: dict[int, list[str]] = {}
    for (row, column), text in sorted(cells.items()):
        blank = [""] * len(table.written)
        texts.setdefault(row, cells_of(rows[row], table, day.clock) if row < len(rows) else blank)[column] = text
    if table in (PASSENGERS, TASKS):
        fresh = _fresh_ids(day, table)
        for row_texts in texts.values():
            row_texts[0] = row_texts[0].strip() or next(fresh)
    names = tuple(column.name for column in table.written)
    reader = Rows(Sheet(table.name.capitalize(), "", [names, *texts.values()]), Layout(0, names), table)
    dating = settle_dates(reader.time_texts(), day.clock, order, known=day.date)
    reading = read_list(reader, Context(day, network, dating))
    numbers = dict(enumerate(texts, 2))
    problems = [replace(one, row=numbers.get(one.row or 0, -1) + 1) for one in reading.problems]
    faults = [one for one in problems if one.fatal]
    for row, read in zip(texts, reading.rows, strict=False) if not faults else ():
        unread = set(getattr(read, "unread", ())) - set(getattr(rows[row], "unread", ()) if row < len(rows) else ())
        faults += [one for one in problems if one.row == row + 1 and one.column in dict(unread)]
        rows[row : row + 1] = [read]
    if not faults and len(reading.rows) != len(texts):
        faults = problems
    if faults := faults or _repeats(table, rows):
        raise InputError(*faults)
    return tuple(rows), problems


def _repeats(table: Table, rows: list[Any]) -> list[Problem]:
    def clash(group: list[Any]) -> bool:
        shifts = sorted(group, key=lambda shift: shift.start) if table is SHIFTS else None
        return any(one.end > other.start for one, other in pairwise(shifts)) if shifts else len(group) > 1

    message = "would have two shifts at once" if table is SHIFTS else "is in the list already"
    return [
        Problem(table.name.capitalize(), message, value=row_title(group[0]))
        for group in _grouped(rows).values()
        if clash(group)
    ]


def with_timezone(day: Day, plan: Plan | None, zone: str | None) -> tuple[Day, Plan | None]:
    """The same times on the airport's clocks, in another zone."""
    old, new = day.clock, Clock(zone)

    def moved(row: Any) -> Any:
        times = {name: minute for name in TIME_FIELDS if (minute := getattr(row, name, None)) is not None}
        return replace(row, **{name: new.minute(old.local(at).replace(tzinfo=None)) for name, at in times.items()})

    if zone == day.rules.timezone:
        return day, plan
    lists = {table.name: tuple(map(moved, getattr(day, table.name))) for table in (FLIGHTS, PASSENGERS, SHIFTS, TASKS)}
    day = replace(day, rules=replace(day.rules, timezone=zone), **lists)
    return day, plan and replace(plan, legs=in_order(map(moved, plan.legs)))
