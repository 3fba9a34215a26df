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
from planner.studies.runners import Runner
from planner.studies.stress.runs import without_pictures
from planner.studies.trials import quick_plan, workers_at_once
from planner.verdict.hours import hours_of
from planner.work.work import Work

# The search ends after this many single shifts in a row prove to be needed.
_PATIENCE = 8


@dataclass(frozen=True)
class Outcome:
    plan: Plan
    unserved: int
    benefit: float
    met: tuple[bool, ...]
    loads: dict[Shift, float]

    def as_good_as(self, other: "Outcome") -> bool:
        kept_up = all(mine or not theirs for mine, theirs in zip(self.met, other.met, strict=True))
        return self.unserved <= other.unserved and self.benefit >= other.benefit and kept_up


def planned(day: Day, start: Plan, effort: float) -> Outcome:
    verdict = quick_plan(Work(day), start=start, effort=effort)
    met = tuple(one.met for level in verdict.service for one in level.thresholds)
    loads = {duty.shift: hours_of(duty, verdict.trips[duty.index]).load for duty in verdict.work.duties}
    return Outcome(verdict.plan, verdict.score.unserved, verdict.totals.benefit, met, loads)


def spare_shifts(listed: Day, runner: Runner) -> Iterator[Finding]:
    """Take out the least busy shifts and plan again, in smaller and smaller batches, while nothing gets worse."""
    day = without_pictures(listed)
    today = best = planned(day, Plan(), 4)
    done, shifts = today.plan.by_job(), day.shifts
    bound = max(workers_at_once(task for task in day.tasks if task.id in done), 1)
    # Tasks alone have a sharp bound, so the first try goes straight for it.
    batch, failures = max((len(shifts) - bound) // (12 if day.passengers else 1), 1), 0
    needed: set[Shift] = set()
    while len(shifts) > bound and failures < _PATIENCE:
        yield _finding(listed, shifts, best.plan, bound, 0.5 / batch + failures / _PATIENCE / 2.1)
        batch = min(batch, len(shifts) - bound)
        able = [shift for shift in shifts if shift not in needed]
        idlest = sorted(able, key=(dict.fromkeys(able, 0.0) | best.loads).__getitem__)
        least_skilled = sorted(idlest, key=lambda shift: len(shift.skills))
        leaving = [set(idlest[:batch]), set(least_skilled[:batch])]
        if leaving[0] == leaving[1]:
            leaving[1] = set(idlest[1 : batch + 1])
        if not all(leaving):
            break
        rosters = [tuple(shift for shift in shifts if shift not in gone) for gone in leaving]
        outcomes = list(runner.map(planned, [(replace(day, shifts=roster), best.plan, 2) for roster in rosters]))
        if found := next((pair for pair in zip(rosters, outcomes, strict=True) if pair[1].as_good_as(today)), None):
            (shifts, best), failures = found, 0
        elif batch > 1:
            batch //= 2
        else:
            needed, failures = needed.union(*leaving), failures + len(leaving)
    yield _finding(listed, shifts, best.plan, bound, 1.0)


def _finding(day: Day, kept: tuple[Shift, ...], plan: Plan, bound: int, fraction: float) -> Finding:
    spare = [shift for shift in day.shifts if shift not in kept]
    hours = sum(shift.end - shift.start for shift in spare) / 60
    sentence = (
        f"{count(len(spare), 'shift')} can go, which saves {count(round(hours), 'hour')} and leaves {len(kept)}: "
    )
    sentence += "planned without them, the day serves as many, does as much, and meets the same thresholds."
    sentence = (
        sentence
        if spare
        else "No shift can go without the plan getting worse."
        if fraction >= 1
        else "Planning the day…"
    )
    if not day.passengers and fraction >= 1:
        sentence += f" No roster can do with fewer than {bound}."
    rows = [(shift.worker, shift.area, day.clock.span(shift.start, shift.end)) for shift in spare]
    table = ReportTable("Shifts that can go", ("Worker", "Area", "Shift"), rows)
    summary = {"fewest": len(kept), "fewest_bound": bound, "spare": [shift.worker for shift in spare]}
    return Finding(
        "Spare shifts", sentence, [table], (), fraction, summary, replace(day, shifts=kept) if spare else None, plan
    )
