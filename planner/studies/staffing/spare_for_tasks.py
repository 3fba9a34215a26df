"""The fewest of the listed shifts that do as much on a day of tasks alone."""

from collections.abc import Iterator
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.lists import Shift
from planner.model.plan import Plan
from planner.studies.costs import workers_at_once
from planner.studies.runners import Runner, without_pictures
from planner.studies.trials import quick_plan
from planner.verdict.hours import hours_of
from planner.work.work import Work

# The search ends after this many single shifts in a row prove to be needed.
_PATIENCE = 8
_FIRST_EFFORT, _LATER_EFFORT = 4, 2


class Fewer(NamedTuple):
    """The day with the shifts kept so far, its plan, the fewest that any roster could have, and the share done."""

    day: Day
    plan: Plan
    bound: int
    fraction: float


class _Outcome(NamedTuple):
    plan: Plan
    benefit: float
    loads: dict[Shift, float]


def _planned(day: Day, start: Plan, effort: float) -> _Outcome:
    verdict = quick_plan(Work(day), start=start, effort=effort)
    loads = {duty.shift: hours_of(duty, verdict.trips[duty.index]).load for duty in verdict.work.duties}
    return _Outcome(verdict.plan, verdict.totals.benefit, loads)


def fewer_for_tasks(listed: Day, runner: Runner) -> Iterator[Fewer]:
    """Remove the least busy shifts and plan again, in smaller and smaller batches, while nothing gets worse."""
    day = without_pictures(listed)
    today = best = _planned(day, Plan(), _FIRST_EFFORT)
    done = today.plan.by_job()
    bound = max(workers_at_once(task for task in day.tasks if task.id in done), 1)
    # The bound is sharp, so the first try goes straight for it.
    batch, failures = max(len(day.shifts) - bound, 1), 0
    needed: set[Shift] = set()
    while len(day.shifts) > bound and failures < _PATIENCE:
        yield Fewer(replace(listed, shifts=day.shifts), best.plan, bound, 0.5 / batch + failures / _PATIENCE / 2.1)
        batch = min(batch, len(day.shifts) - bound)
        removals = _removals(day.shifts, needed, best.loads, batch)
        if not all(removals):
            break
        if found := _first_as_good(day, removals, best.plan, today.benefit, runner):
            (day, best), failures = found, 0
        elif batch > 1:
            batch //= 2
        else:
            needed, failures = needed.union(*removals), failures + len(removals)
    yield Fewer(replace(listed, shifts=day.shifts), best.plan, bound, 1.0)


def _removals(shifts: tuple[Shift, ...], needed: set[Shift], loads: dict[Shift, float], batch: int) -> list[set[Shift]]:
    """Two batches to try removing: the idlest shifts, and the least skilled or else the next idlest."""
    idlest = sorted((shift for shift in shifts if shift not in needed), key=lambda shift: loads.get(shift, 0.0))
    least_skilled = sorted(idlest, key=lambda shift: len(shift.skills))
    first, second = set(idlest[:batch]), set(least_skilled[:batch])
    return [first, second if second != first else set(idlest[1 : batch + 1])]


def _first_as_good(
    day: Day, removals: list[set[Shift]], start: Plan, benefit: float, runner: Runner
) -> tuple[Day, _Outcome] | None:
    """Plan the day without each batch, and give the first day that has this much benefit."""
    days = [replace(day, shifts=tuple(shift for shift in day.shifts if shift not in gone)) for gone in removals]
    outcomes = list(runner.map(_planned, [(candidate, start, _LATER_EFFORT) for candidate in days]))
    return next((pair for pair in zip(days, outcomes, strict=True) if pair[1].benefit >= benefit), None)
