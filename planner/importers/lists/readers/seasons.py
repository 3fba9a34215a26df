"""A season's schedule, whose rows give a period and days of the week in place of a date."""

from planner.importers.tables.layout import Layout
from planner.importers.tables.row import Row

_COLUMNS = frozenset({"first date", "last date", "weekdays"})


def is_season(layout: Layout) -> bool:
    """Whether a sheet's rows each stand for many dates."""
    return "date" not in layout.columns and not _COLUMNS.isdisjoint(layout.columns)


def flies_on_the_day(row: Row) -> bool:
    """Whether a row of a season is in force on the day in hand. One with a date of its own always is."""
    if row.day:
        return True
    day = row.conventions.dating.anchor
    first, last, weekdays = row.date_in("first date"), row.date_in("last date"), row.value("weekdays")
    return (first or day) <= day <= (last or day) and (weekdays is None or day.weekday() in weekdays)
