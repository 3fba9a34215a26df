"""What a row of a flight list says has become of its flight: its status, and its estimated and actual times."""

from msgspec.structs import replace

from planner.importers.tables.fit import is_status
from planner.importers.tables.headers import side_of
from planner.importers.tables.row import Row
from planner.importers.tables.time_context import silent
from planner.importers.values.statuses import FlightStatus, flight_status, is_about_other_end
from planner.importers.values.times import read_time
from planner.importers.values.words import is_error, says_nothing
from planner.model.clock import MINUTES_PER_DAY, MINUTES_PER_HOUR
from planner.model.lists import Direction, Flight

# An estimate with no date is at most this much before the schedule, and else is on the next day.
_MOST_EARLY = 6 * MINUTES_PER_HOUR
# Further than this from the schedule, 00:00 is what a system writes for no time.
_LIKELY_DELAYS = range(-MINUTES_PER_HOUR, 4 * MINUTES_PER_HOUR)


def with_news(row: Row, flight: Flight) -> Flight:
    """With its status and its estimated and actual times. A time's own column wins over one in the status."""
    status = _status(row)
    times = {name: _revised_time(row, name, flight) for name in ("estimated", "actual")}
    if status.column and is_about_other_end(status.words, flight.direction):
        row.note("status", "has a time at the flight's other airport, which is not used")
    elif status.column and times[status.column] is None:
        times[status.column] = _time_in_status(row, status, flight.scheduled)
    delay = row.value("delay") if row.has("delay") and not any(times.values()) else None
    if not any(times.values()) and (minutes := delay or status.delay):
        times["estimated"] = flight.scheduled + minutes
    return replace(flight, status=status.words, **times)


def _status(row: Row) -> FlightStatus:
    """Of several columns, such as Status and Remarks, a cancellation counts first and then a time."""
    texts = [text for text in row.cells("status") if not says_nothing(text)]
    texts += filter(is_status, map(row.text, ("estimated", "actual")))
    statuses = [FlightStatus(name) for name in ("cancelled", "diverted") if row.value(name)]
    for text in texts:
        statuses.append(flight_status(text))
        if not statuses[-1].understood:
            what = "a spreadsheet's error" if is_error(text) else "not a status that Gateside knows"
            row.warn("status", f"is {what}, so the flight is planned as listed", ("cancelled", "diverted"), text)
    ranked = sorted(statuses, key=lambda one: (one.words not in ("cancelled", "diverted"), not one.column))
    return ranked[0] if ranked else FlightStatus("")


def _revised_time(row: Row, name: str, flight: Flight) -> int | None:
    scheduled = flight.scheduled
    if is_status(row.text(name)):
        return None
    time = row.time(name, after=scheduled - _MOST_EARLY)
    if time is None or time - scheduled in _LIKELY_DELAYS:
        return time
    if _is_of_the_other_end(row, name, flight.direction):
        row.note(name, "is taken as the time at the flight's other airport, and is not used")
        return None
    written = row.written(name, row.text(name))
    if written.minutes == 0 and not written.dates and not row.text(f"{name} date"):
        row.note(name, "is far from the schedule, and is taken to mean no time")
        return None
    return time


def _is_of_the_other_end(row: Row, name: str, direction: Direction) -> bool:
    """ATD beside an arrival, or ETA beside STD. Many lists head every flight's estimate ETA."""
    own, scheduled = (side_of(row.conventions.header_at(row.filled(one)[0])) for one in (name, "scheduled"))
    if direction == "departure":
        return (own, scheduled) == ("arrival", "departure")
    return own == "departure" and scheduled != "departure"


def _time_in_status(row: Row, status: FlightStatus, scheduled: int) -> int | None:
    """Its date may be in either order, whatever the list's own: the one nearer the schedule is meant."""
    dating = row.conventions.dating
    try:
        written = read_time(status.time)
        day = dating.calendar.clock.date_of(scheduled)
        dates = [one if written.has_year else one.replace(year=day.year) for one in written.dates]
        nearest = tuple(sorted(dates, key=lambda one: abs(one - day))[:1])
        written = replace(written, dates=nearest, shows_day_first=None, has_year=True)
        time = dating.minute(written, day, scheduled - _MOST_EARLY, silent)
    except ValueError:
        time = None
    if time is None or abs(time - scheduled) > 2 * MINUTES_PER_DAY:
        row.warn("status", "has a time that cannot be read, so the flight is planned as listed")
        return None
    return time
