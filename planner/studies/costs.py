"""What a roster uses, and what that costs."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from statistics import fmean

from planner.model.clock import MINUTES_PER_HOUR
from planner.model.lists import Shift, Task
from planner.model.rules import Prices
from planner.studies.findings import Bill, Usage

DAYS_PER_YEAR = 365


def _most_at_once(spans: Iterable[tuple[int, int, int]]) -> int:
    changes = sorted(change for start, end, number in spans for change in ((start, number), (end, -number)))
    return max(accumulate(change for _, change in changes), default=0)


def workers_at_once(tasks: Iterable[Task]) -> int:
    """The most workers that these tasks take at one time, which is a lower bound on any roster."""
    return _most_at_once((task.start, task.start + task.minutes, task.crew or 1) for task in tasks)


def paid_hours(shifts: Iterable[Shift]) -> float:
    """The hours from start to end of every shift. A break is paid."""
    return sum(shift.end - shift.start for shift in shifts) / MINUTES_PER_HOUR


def bill_of(title: str, shifts: Sequence[Shift], days: Iterable[Usage] = ()) -> Bill:
    """It has a chair for each worker who is on duty at the busiest time."""
    chairs = _most_at_once((shift.start, shift.end, 1) for shift in shifts)
    return Bill(title, len(shifts), paid_hours(shifts), chairs, list(days))


def staff_money(bill: Bill, prices: Prices) -> dict[str, float]:
    """What a roster costs on any day, by the title of each part."""
    return {"Wages": bill.hours * prices.worker_hour, "Chairs": bill.chairs * prices.chair_year / DAYS_PER_YEAR}


def trouble_money(day: Usage, prices: Prices) -> dict[str, float]:
    """What one day costs besides. Everyone who is not served is in it, whatever the cause."""
    return {
        "Overtime": day.overtime_minutes * prices.worker_hour / MINUTES_PER_HOUR,
        "Not served": day.unserved * prices.missed_flight,
        "Held flights": day.held_minutes * prices.held_hour / MINUTES_PER_HOUR,
    }


def money_by_day(bill: Bill, prices: Prices) -> list[float]:
    """The whole cost of each of a bill's days."""
    fixed = sum(staff_money(bill, prices).values())
    return [fixed + sum(trouble_money(day, prices).values()) for day in bill.days]


def money(bill: Bill, prices: Prices) -> float:
    """The whole cost of a day, on average."""
    return fmean(money_by_day(bill, prices))
