"""Whether a day's lists need the airport's time zone, and the zone of this computer."""

import warnings
from collections.abc import Iterable
from datetime import datetime
from zoneinfo import ZoneInfo

from planner.model.clock import MINUTES_PER_DAY
from planner.model.day import Day

_PLANNED_TIMES = ("scheduled", "estimated", "actual", "ready", "deadline", "start", "end")


def computer_zone() -> str | None:
    """The IANA name of this computer's zone; None if it has no such name."""
    import tzlocal

    try:
        with warnings.catch_warnings(action="ignore"):
            return tzlocal.get_localzone_name()
    except (LookupError, ValueError, OSError):
        return None


def bounds(day: Day) -> tuple[datetime, ...]:
    """The first and the last time on each date of the lists, as they are written."""
    rows = (*day.flights, *day.passengers, *day.shifts, *day.tasks)
    times = sorted(filter(None, (getattr(row, name, None) for row in rows for name in _PLANNED_TIMES)))
    ends = ({time // MINUTES_PER_DAY: time for time in order}.values() for order in (times, reversed(times)))
    clock = day.clock
    return tuple(clock.local(time).replace(tzinfo=None) for time in sorted(set().union(*ends)))


def clocks_change(times: Iterable[datetime], zone: str) -> bool:
    """Whether a zone's clocks change between some of these times, so that the minutes between them depend on it."""
    rules = ZoneInfo(zone)
    return len({rules.utcoffset(time.replace(fold=fold)) for time in times for fold in (0, 1)}) > 1
