"""What a roster costs: its hours, and the money for it and for what goes wrong."""

from collections.abc import Iterable
from itertools import accumulate

from planner.model.clock import MINUTES_PER_HOUR
from planner.model.lists import Shift, Task
from planner.model.rules import Prices
from planner.studies.trials import Trial

_DAYS_PER_YEAR = 365


def _most_at_once(spans: Iterable[tuple[int, int, int]]) -> int:
    changes = sorted(change for start, end, number in spans for change in ((start, number), (end, -number)))
    return max(accumulate(change for _, change in changes), default=0)


def workers_at_once(tasks: Iterable[Task]) -> int:
    """The most workers that these tasks take at one time, which is a lower bound on any roster."""
    return _most_at_once((task.start, task.start + task.minutes, task.crew or 1) for task in tasks)


def paid_hours(shifts: Iterable[Shift]) -> float:
    """The hours from start to end of every shift, breaks included."""
    return sum(shift.end - shift.start for shift in shifts) / MINUTES_PER_HOUR


def staff_money(shifts: tuple[Shift, ...], prices: Prices) -> float:
    """Wages, and a chair for each worker who is on duty at the busiest time."""
    at_once = _most_at_once((shift.start, shift.end, 1) for shift in shifts)
    return paid_hours(shifts) * prices.worker_hour + at_once * prices.chair_year / _DAYS_PER_YEAR


def trouble_money(run: Trial, prices: Prices) -> float:
    """The cost of a run's missed flights, held flights and overtime."""
    hourly = run.figures["held_minutes"] * prices.held_hour + run.figures["overtime_minutes"] * prices.worker_hour
    return run.misses * prices.missed_flight + hourly / MINUTES_PER_HOUR


def money(shifts: tuple[Shift, ...], run: Trial, prices: Prices) -> float:
    """The whole cost of a run."""
    return staff_money(shifts, prices) + trouble_money(run, prices)
