"""What a revised file does to a list: the rows that it updates, and those that it takes off the day."""

from collections.abc import Iterator, Sequence
from typing import Any

from msgspec.structs import replace

from planner.importers.lists.merge import apart_from_strangers, fields_in, merged, with_known_ids
from planner.importers.lists.readers.context import Context, Picked
from planner.importers.tables.columns import PASSENGERS, SHIFTS, TASKS, Table
from planner.importers.tables.rows import Rows
from planner.importers.values.parsers import flight_numbers, with_airline
from planner.importers.values.words import plain
from planner.model.clock import Clock
from planner.model.lists import Passenger, Shift


def revised(table: Table, old: Sequence[Any], new: Picked, sheets: Sequence[Rows], clock: Clock) -> tuple[Any, ...]:
    """The `old` rows, merged with the `new` ones that were read from some sheets. Jobs must have their final ids."""
    gone: set[Any] = set()
    if table is SHIFTS:
        gone = _called_off(old, new, clock)
    elif table is PASSENGERS:
        new = new._replace(rows=apart_from_strangers(old, new.rows))
        gone = _moved_to_other_days(old, new.rows, sheets)
    return merged([row for row in old if row not in gone], new.rows, _fields(table, sheets), clock)


def _fields(table: Table, sheets: Sequence[Rows]) -> set[str]:
    return fields_in(table, (name for rows in sheets for name in rows.layout.columns))


def _called_off(old: Sequence[Shift], new: Picked, clock: Clock) -> set[Shift]:
    """The shifts of those whom the new roster gives a day off, leave or sickness."""
    return {one for one in old if {(one.worker, clock.date_of(one.start)), (one.worker, None)} & new.days_off}


def _moved_to_other_days(old: Sequence[Passenger], new: Sequence[Passenger], sheets: Sequence[Rows]) -> set[Passenger]:
    """Those whom the new list has on the same flight on another date, and no longer on this one."""
    still_listed = {one.id for one in new}
    missing = [one for one in old if one.name and one.id not in still_listed]
    names = {plain(one.name) for one in missing}
    elsewhere = {booking for rows in sheets if names for booking in _bookings_left_out(rows, names)}
    return {one for one in missing if {(plain(one.name), one.inbound), (plain(one.name), one.outbound)} & elsewhere}


def _bookings_left_out(rows: Rows, names: set[str]) -> Iterator[tuple[str, str]]:
    """The name and each flight number of the lines that are not the day's, for those with one of these names."""
    for index, cut in rows.lines:
        name = plain(" ".join(rows.sheet.text(index, at) for at in cut.positions.get("name", ())))
        if index in rows.kept or name not in names:
            continue
        airline = "".join(rows.sheet.text(index, at) for at in cut.positions.get("airline", ()))
        for at, column in cut.columns:
            if column in ("flight", "inbound", "outbound") and (text := rows.sheet.text(index, at)):
                yield from ((name, with_airline(number, airline)) for number in flight_numbers(text))


def with_revision(old: Picked, new: Picked, sheets: Sequence[Rows], context: Context) -> Picked:
    """What one file gave for a day, with what a later one gave merged into it."""
    table, clock, unnamed = sheets[0].table, context.day.clock, old.unnamed
    if table in (PASSENGERS, TASKS):
        so_far = replace(context.day, **{table.name: tuple(old.rows)})
        rows = with_known_ids(so_far, table, new.rows, new.unnamed)
        given = {one.id for one in new.rows} - new.unnamed
        unnamed = (unnamed | {one.id for one in rows}.difference(one.id for one in old.rows)) - given
        new = new._replace(rows=list(rows))
    nearby = merged(old.nearby, new.nearby, _fields(table, sheets), clock)
    together = list(revised(table, old.rows, new, sheets, clock))
    return Picked(together, nearby, unnamed, old.flight_numbers | new.flight_numbers, new.days_off)
