"""Which of the listed shifts can go."""

from collections.abc import Iterator
from dataclasses import dataclass

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.lists import Shift
from planner.model.plan import Plan
from planner.model.tables import ReportTable
from planner.model.wording import count
from planner.studies.findings import Finding
from planner.studies.runners import Runner, without_pictures
from planner.studies.trials import quick_plan, workers_at_once
from planner.verdict.hours import hours_of
from planner.work.work import Work

# The search ends after this many single shifts in a row prove to be needed.
_PATIENCE = 8
_FIRST_EFFORT, _LATER_EFFORT = 4, 2
# With passengers, the first batch is the shifts beyond the bound divided by this.
_FIRST_BATCHES = 12


@dataclass(frozen=True)
class RosterOutcome:
    """A roster's plan and what it achieves. `met` has a flag for each service threshold."""

    plan: Plan
    unserved: int
    benefit: float
    met: tuple[bool, ...]
    loads: dict[Shift, float]

    def as_good_as(self, other: "RosterOutcome") -> bool:
        """Whether this serves as many, does as much, and meets every threshold that `other` meets."""
        kept_up = all(mine or not theirs for mine, theirs in zip(self.met, other.met, strict=True))
        return self.unserved <= other.unserved and self.benefit >= other.benefit and kept_up


def planned(day: Day, start: Plan, effort: float) -> RosterOutcome:
    """Plan the day from `start`, and say what that achieves."""
    verdict = quick_plan(Work(day), start=start, effort=effort)
    met = tuple(one.met for level in verdict.service for one in level.thresholds)
    loads = {duty.shift: hours_of(duty, verdict.trips[duty.index]).load for duty in verdict.work.duties}
    return RosterOutcome(verdict.plan, verdict.score.unserved, verdict.totals.benefit, met, loads)


def spare_shifts(listed: Day, runner: Runner) -> Iterator[Finding]:
    """Remove the least busy shifts and plan again, in smaller and smaller batches, while nothing gets worse."""
    day = without_pictures(listed)
    today = best = planned(day, Plan(), _FIRST_EFFORT)
    done = today.plan.by_job()
    bound = max(workers_at_once(task for task in day.tasks if task.id in done), 1)
    # Tasks alone have a sharp bound, so the first try goes straight for it.
    batch, failures = max((len(day.shifts) - bound) // (_FIRST_BATCHES if day.passengers else 1), 1), 0
    needed: set[Shift] = set()
    while len(day.shifts) > bound and failures < _PATIENCE:
        yield _finding(listed, day.shifts, best.plan, bound, 0.5 / batch + failures / _PATIENCE / 2.1)
        batch = min(batch, len(day.shifts) - bound)
        removals = _removals(day.shifts, needed, best.loads, batch)
        if not all(removals):
            break
        if found := _first_as_good(day, removals, best.plan, today, runner):
            (day, best), failures = found, 0
        elif batch > 1:
            batch //= 2
        else:
            needed, failures = needed.union(*removals), failures + len(removals)
    yield _finding(listed, day.shifts, best.plan, bound, 1.0)


def _removals(shifts: tuple[Shift, ...], needed: set[Shift], loads: dict[Shift, float], batch: int) -> list[set[Shift]]:
    """Two batches to try removing: the idlest shifts, and the least skilled or else the next idlest."""
    idlest = sorted((shift for shift in shifts if shift not in needed), key=lambda shift: loads.get(shift, 0.0))
    least_skilled = sorted(idlest, key=lambda shift: len(shift.skills))
    first, second = set(idlest[:batch]), set(least_skilled[:batch])
    return [first, second if second != first else set(idlest[1 : batch + 1])]


def _first_as_good(
    day: Day, removals: list[set[Shift]], start: Plan, today: RosterOutcome, runner: Runner
) -> tuple[Day, RosterOutcome] | None:
    """Plan the day without each batch, and give the first day whose outcome is as good as today's."""
    days = [replace(day, shifts=tuple(shift for shift in day.shifts if shift not in gone)) for gone in removals]
    outcomes = list(runner.map(planned, [(candidate, start, _LATER_EFFORT) for candidate in days]))
    return next((pair for pair in zip(days, outcomes, strict=True) if pair[1].as_good_as(today)), None)


def _sentence(spare: list[Shift], kept: int, final: bool) -> str:
    if not spare:
        return "No shift can go without the plan getting worse." if final else "Planning the day…"
    hours = sum(shift.end - shift.start for shift in spare) / 60
    return (
        f"{count(len(spare), 'shift')} can go, which saves {count(round(hours), 'hour')} and leaves {kept}: "
        "planned without them, the day serves as many, does as much, and meets the same thresholds."
    )


def _finding(day: Day, kept: tuple[Shift, ...], plan: Plan, bound: int, fraction: float) -> Finding:
    spare = [shift for shift in day.shifts if shift not in kept]
    sentence = _sentence(spare, len(kept), fraction >= 1)
    if not day.passengers and fraction >= 1:
        sentence += f" No roster can do with fewer than {bound}."
    rows = [(shift.worker, shift.area, day.clock.span(shift.start, shift.end)) for shift in spare]
    table = ReportTable("Shifts that can go", ("Worker", "Area", "Shift"), rows)
    summary = {"fewest": len(kept), "fewest_bound": bound, "spare": [shift.worker for shift in spare]}
    return Finding(
        "Spare shifts", sentence, [table], (), fraction, summary, replace(day, shifts=kept) if spare else None, plan
    )
