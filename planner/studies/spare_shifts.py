"""Which of the listed shifts can go."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from planner.model.day import Day
from planner.model.lists import Shift
from planner.model.plan import Plan
from planner.model.tables import ReportTable
from planner.model.wording import count
from planner.simulation.runners import Runner
from planner.simulation.stress import without_pictures
from planner.studies.findings import Finding
from planner.studies.trials import quick_plan
from planner.verdict.hours import hours_of
from planner.work.jobs import GroundJob
from planner.work.work import Work

# Sets of shifts tried in each round, whatever the number of cores, and failures of single shifts in a row.
_TRIES_AT_ONCE, _PATIENCE = 2, 8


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


def fewest_possible(work: Work, plan: Plan) -> int:
    """No roster does the plan's tasks with fewer shifts than the tasks keep busy at one moment."""
    done = [job for job in map(work.jobs.get, plan.by_job()) if isinstance(job, GroundJob)]
    changes = sorted(
        (time, step * job.crew)
        for job in done
        for time, step in ((job.task.start, 1), (job.task.start + job.task.minutes, -1))
    )
    return int(np.cumsum([step for _, step in changes]).max(initial=int(bool(plan.by_job()))))


def spare_shifts(listed: Day, runner: Runner) -> Iterator[Finding]:
    """Take out the least busy shifts and plan again, in smaller and smaller batches, while nothing gets worse."""
    day = without_pictures(listed)
    today = best = planned(day, Plan(), 4)
    bound, shifts = fewest_possible(Work(day), today.plan), day.shifts
    batch, failures = max((len(shifts) - bound) // (2 if not day.passengers else 12), 1), 0
    needed: set[Shift] = set()
    while len(shifts) > bound and failures < _PATIENCE:
        yield _finding(listed, shifts, bound, 0.5 / batch + failures / _PATIENCE / 2.1)
        batch = min(batch, len(shifts) - bound)
        idlest = sorted(
            (one for one in shifts if one not in needed), key=lambda one: (best.loads.get(one, 0), len(one.skills))
        )
        leaving = [set(idlest[turn::_TRIES_AT_ONCE][:batch]) for turn in range(_TRIES_AT_ONCE) if turn < len(idlest)]
        rosters = [tuple(shift for shift in shifts if shift not in gone) for gone in leaving]
        outcomes = list(runner.map(planned, [(replace(day, shifts=roster), best.plan, 2) for roster in rosters]))
        if found := next((pair for pair in zip(rosters, outcomes, strict=True) if pair[1].as_good_as(today)), None):
            (shifts, best), failures = found, 0
        elif batch > 1:
            batch //= 2
        else:
            needed, failures = needed.union(*leaving), failures + _TRIES_AT_ONCE
    yield _finding(listed, shifts, bound, 1.0)


def _finding(day: Day, kept: tuple[Shift, ...], bound: int, fraction: float) -> Finding:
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
        "Spare shifts", sentence, [table], (), fraction, summary, replace(day, shifts=kept) if spare else None
    )
