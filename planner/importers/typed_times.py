"""A time that someone types, such as now or the time of a pickup."""

import datetime
import re

from msgspec.structs import replace

from planner.importers.tables.time_context import Calendar, Dating, silent
from planner.importers.values.times import read_time
from planner.model.clock import MINUTES_PER_DAY, MINUTES_PER_HOUR, Clock
from planner.model.day import Day
from planner.model.plan import Plan

# Now may be set so long before the day's first time, or after its last.
_MARGIN_MINUTES = MINUTES_PER_DAY // 2
_HAS_OFFSET = re.compile(r":\d\d ?([+-]\d\d|Z)").search


def typed_time(text: str, clock: Clock, after: int) -> int:
    """A time with its date, or else the first such time of day from `after` on. Raises `ValueError`."""
    try:
        return Dating(Calendar(clock, clock.date_of(after))).minute(read_time(text.strip()), None, after, silent)
    except ValueError as error:
        raise ValueError(f"“{text}” {error}") from None


def listed_span(day: Day) -> tuple[int, int]:
    """The first and the last time in a day's shifts, flights and tasks."""
    times = [time for shift in day.shifts for time in (shift.start, shift.end)]
    times += [flight.time for flight in day.flights] + [task.start for task in day.tasks]
    times += [one.ready for one in day.passengers if one.ready is not None]
    return min(times, default=0), max(times, default=0)


def typed_now(text: str, day: Day, plan: Plan) -> int:
    """Now, as typed for a day. With no date it is the likeliest: within the day's hours, and soon after now."""
    clock, (first, last) = day.clock, listed_span(day)
    times = {typed_time(text, clock, after) for after in range(first - _MARGIN_MINUTES, last + 1, _MARGIN_MINUTES)}
    times.add(typed_time(text, clock, last))
    # On the night that the clocks go back, an hour comes twice.
    times |= {
        clock.minute(clock.local(time).replace(fold=fold)) for time in times for fold in (0, 1) if not _HAS_OFFSET(text)
    }

    def unlikeliness(time: int) -> tuple[int, bool, int]:
        off = max(first - time, time - last, 0)
        if plan.past is not None:
            off += time - plan.past if time >= plan.past else plan.past - time + MINUTES_PER_HOUR
        return off, clock.date_of(time) != day.date, time

    return checked_now(min(times, key=unlikeliness), day)


def checked_now(time: int, day: Day) -> int:
    """The same minute. Raises `ValueError` if it is nowhere near the day."""
    first, last = listed_span(day)
    if not first - _MARGIN_MINUTES <= time <= last + _MARGIN_MINUTES:
        stamp = day.clock.stamp
        raise ValueError(f"{stamp(time)} is not on this day, which runs from {stamp(first)} to {stamp(last)}")
    return time


def at_now(plan: Plan, day: Day, now: datetime.datetime | datetime.time | str | int) -> Plan:
    """A plan moved on to a time, or to a minute as legs give them. Raises `ValueError` if it would go back."""
    if isinstance(now, datetime.datetime):
        minute = checked_now(day.clock.minute(now), day)
    elif isinstance(now, int):
        minute = checked_now(now, day)
    else:
        minute = typed_now(f"{now:%H:%M}" if isinstance(now, datetime.time) else now, day, plan)
    if plan.past is not None and minute < plan.past:
        raise ValueError(f"{day.clock.stamp(minute)} is before the plan's own now, {day.clock.stamp(plan.past)}")
    return replace(plan, past=minute)
