"""Reads a list of ground tasks."""

from collections.abc import Sequence

from planner.importers.lists.readers.context import Context, Picked
from planner.importers.lists.readers.ids import Ids
from planner.importers.tables.row import Row
from planner.importers.tables.rows import Rows
from planner.model.clock import MINUTES_PER_HOUR
from planner.model.lists import Task


def read_tasks(sheets: Sequence[Rows], context: Context) -> Picked:
    """The tasks that start on the day."""
    listed = []
    for rows in sheets:
        for row in rows.near(context.wanted):
            if context.is_day(row.day):
                listed.append((rows, row))
            else:
                rows.elsewhere += 1
    ids = Ids((row for _, row in listed), "T", {passenger.id for passenger in context.day.passengers})
    tasks = []
    for rows, row in listed:
        rows.check_date(row)
        if task := _task(row, ids, context):
            tasks.append(task)
        rows.keep(row)
    return Picked(tasks, unnamed=frozenset(ids.unnamed))


def _task(row: Row, ids: Ids, context: Context) -> Task | None:
    row.check_width()
    place = row.known("place", context.places, "a place", fatal=False)
    start, minutes = row.time("start"), row.value("minutes")
    if not row.has("minutes"):
        end = row.time("end", after=start and start - 6 * MINUTES_PER_HOUR)
        minutes = end - start if start and end else 0
        if minutes <= 0 and not row.unread:
            row.fail("end", "must be after the start")
    details = (row.words("name"), row.value("priority"), row.value("needs") or (), row.value("crew"))
    return None if start is None or row.unread else Task(ids.of(row), place, start, minutes, *details)
