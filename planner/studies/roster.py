"""A roster proposed to meet the day's need, and proved by a plan."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from planner.model.day import Day
from planner.model.lists import Shift, Skills
from planner.model.rules import LIFT
from planner.model.tables import ReportTable
from planner.model.wording import count
from planner.studies.cover import SLOT_MINUTES, by_slot, cover
from planner.studies.findings import Finding
from planner.studies.measures import measure
from planner.studies.need_charts import need_charts, on_duty_at
from planner.studies.runners import Runner, Stopped
from planner.studies.trials import LEVELS, Level, quick_plan, reaches, without_passengers
from planner.verdict.check import Verdict, check
from planner.work.itineraries import time_window
from planner.work.jobs import Job, Journey
from planner.work.need import Need, need_of
from planner.work.work import Work

_MOST_ROUNDS = 14
# The first roster covers this share of the need. Each later one adds a worker for this many jobs that failed.
_FIRST_SHARE, _FAILURES_PER_WORKER = 0.85, 4
_PLANNING_EFFORT = 3
# For Good service, a wait longer than this calls for more staff.
_LONGEST_GOOD_WAIT = 30
_MINUTES_BEFORE_PICKUP = 10
# A shift has a break only if it is this many times as long.
_SHIFT_PER_BREAK = 6


@dataclass(frozen=True)
class Patterns:
    """The shifts that may be proposed."""

    hours: Sequence[float] = (8.0, 6.0, 4.0)
    start_every_minutes: int = 60


def propose(day: Day, level: Level, patterns: Patterns, runner: Runner) -> Iterator[Finding]:
    """Cover a little less than the need, plan the day, add staff where it fails, and repeat. Yields each round."""
    listed = Work(day)
    demand = _Demand(listed)
    for turn in range(1, _MOST_ROUNDS + 1):
        if runner.stop.is_set():
            raise Stopped
        work = Work(replace(day, shifts=demand.shifts(patterns)), listed.network)
        verdict = quick_plan(work, effort=_PLANNING_EFFORT)
        unservable = {job for job, why in verdict.undone.items() if job in work.blocked or why.cause == "no_time"}
        verdict = check(Work(without_passengers(work.day, unservable), work.network), verdict.plan)
        proved = reaches(level, [measure(verdict)])
        yield _finding(listed, work, verdict, level, 1.0 if proved else turn / _MOST_ROUNDS, proved)
        if proved:
            return
        demand.raise_for(work, _failing(verdict, level))


class _Demand:
    """How many workers each area should have in each half hour, and how many of them with each set of skills."""

    def __init__(self, listed: Work) -> None:
        self._listed, self._need = listed, need_of(listed)
        self._starts = range(self._need.first, self._need.last, SLOT_MINUTES)
        self._workers = {area: np.ceil(by_slot(minutes) * _FIRST_SHARE) for area, minutes in self._need.needed.items()}
        self._skilled: dict[tuple[str, Skills], np.ndarray] = {}
        for job in listed.jobs.values():
            for area, slots in _slots_of(listed, self._need, job):
                if needs := _needs_in(area, job):
                    self._skilled.setdefault((area, needs), np.zeros(len(self._starts)))[slots] = 1

    def raise_for(self, work: Work, failing: list[Job]) -> None:
        """Ask for more than the roster of `work` has, wherever these jobs call for staff."""
        failures: dict[tuple[str, Skills], np.ndarray] = {}
        for job in failing:
            for area, slots in _slots_of(work, self._need, job):
                for key in {(area, ()), (area, _needs_in(area, job))}:
                    failures.setdefault(key, np.zeros(len(self._starts)))[slots] += 1
        current = need_of(work)
        for (area, needs), failed in failures.items():
            if needs:
                self._skilled[area, needs][failed > 0] += 1
            else:
                more = on_duty_at(current, area, self._starts) + np.ceil(failed / _FAILURES_PER_WORKER)
                self._workers[area] = np.where(failed > 0, more, self._workers[area])

    def shifts(self, patterns: Patterns) -> tuple[Shift, ...]:
        """The cheapest roster of these patterns that meets the demand."""
        shifts = [shift for area in self._workers for shift in self._shifts_in(area, patterns)]
        return tuple(replace(shift, worker=f"Shift {number:03}") for number, shift in enumerate(shifts, 1))

    def _shifts_in(self, area: str, patterns: Patterns) -> Iterator[Shift]:
        """Unnamed shifts, with the bases, room and breaks of the area's listed ones."""
        lengths = sorted({max(round(hours * 60 / SLOT_MINUTES), 1) for hours in patterns.hours})
        spans = cover(self._workers[area], lengths, max(patterns.start_every_minutes // SLOT_MINUTES, 1))
        skills = _skills_for(spans, {needs: slots for (home, needs), slots in self._skilled.items() if home == area})
        models = [duty.shift for duty in self._listed.duties_by_area[area]] or [Shift("", 0, 0)]
        area_name = area if len(self._workers) > 1 else ""
        for turn, ((slot, length), own) in enumerate(zip(spans, skills, strict=True)):
            start, minutes, model = self._starts[slot], length * SLOT_MINUTES, models[turn % len(models)]
            pause = model.break_minutes if minutes >= _SHIFT_PER_BREAK * (model.break_minutes or 0) else None
            yield Shift(
                "", start, start + minutes, area_name, model.base, model.capacity, tuple(sorted(own.items())), pause
            )


def _needs_in(area: str, job: Job) -> Skills:
    return ((LIFT, 1),) if isinstance(job, Journey) and area in job.lift_areas else job.needs


def _slots_of(work: Work, need: Need, job: Job) -> Iterator[tuple[str, slice]]:
    """The half hours in which a job calls on each area: around its pickup and around its boarding."""
    times = time_window(work, job)

    if isinstance(job, Journey):
        minutes = sum(stage.minutes for stage in job.stages) + work.rules.deplaning_minutes
        spans = [(stage.area, times.ready - _MINUTES_BEFORE_PICKUP, times.ready + minutes) for stage in job.stages]
        spans += [(stage.area, times.latest_on_time - minutes, job.deadline) for stage in job.stages if job.boards]
    else:
        spans = [(job.areas[0], times.ready, times.close)]
    for area, start, end in spans:
        yield area, slice(max(start - need.first, 0) // SLOT_MINUTES, max(end - 1 - need.first, 0) // SLOT_MINUTES + 1)


def _longest_waits(verdict: Verdict, level: Level) -> dict[str, float]:
    """For each service group, the longest wait that does not stand in the way of a level."""
    if level == "standard":
        return {
            service.group: min((one.minutes for one in service.thresholds if not one.met), default=math.inf)
            for service in verdict.service
        }
    return {service.group: _LONGEST_GOOD_WAIT if level == "good" else math.inf for service in verdict.service}


def _failing(verdict: Verdict, level: Level) -> list[Job]:
    """The passengers who are missed or wait too long; on a day with none, the tasks left undone."""
    work, longest = verdict.work, _longest_waits(verdict, level)
    failing: list[Job] = []
    for job in work.jobs.values():
        if isinstance(job, Journey) and job.id in verdict.outcomes:
            if verdict.outcomes[job.id].wait > longest[work.group_of(job.passenger)]:
                failing.append(job)
        elif job.id not in verdict.jobs and (isinstance(job, Journey) or not work.day.passengers):
            failing.append(job)
    return failing


def _skills_for(spans: list[tuple[int, int]], wanted: dict[Skills, np.ndarray]) -> list[dict[str, int]]:
    """The skills of each shift. Greedily, each set of skills goes to as few shifts as cover its slots."""
    skills: list[dict[str, int]] = [{} for _ in spans]
    for needs, slots in wanted.items():
        lacking, left = slots.copy(), dict.fromkeys(range(len(spans)))
        while gains := {n: gain for n in left if (gain := int((lacking[spans[n][0] : sum(spans[n])] > 0).sum()))}:
            best = max(gains, key=gains.__getitem__)
            lacking[spans[best][0] : sum(spans[best])] -= 1
            del left[best]
            skills[best] |= {name: max(level, skills[best].get(name, 0)) for name, level in needs}
    return skills


def _finding(listed: Work, work: Work, verdict: Verdict, level: Level, fraction: float, proved: bool) -> Finding:
    hours, before = (sum(one.end - one.start for one in day.shifts) / 60 for day in (work.day, listed.day))
    size = f"{count(len(work.day.shifts), 'shift')} of {hours:,.0f} hours in all "
    size += f"(you list {len(listed.day.shifts)}, of {before:,.0f})"
    wait = verdict.totals.wait_minutes / max(len(verdict.outcomes), 1)
    outcome = f"{verdict.totals.unserved} unserved and a mean wait of {wait:.1f} min"
    if proved:
        sentence = f"{size} reach “{LEVELS[level]}”: the day, planned with them, has {outcome}."
    else:
        sentence = f"{size} give {outcome}, short of “{LEVELS[level]}”."
        if fraction < 1:
            sentence += " Adding staff…"
    kinds = Counter((duty.area, duty.shift.start, duty.shift.end) for duty in work.duties)
    rows = [
        (area, work.clock.span(start, end), (end - start) / 60, number)
        for (area, start, end), number in sorted(kinds.items())
    ]
    charts, need = need_charts(listed, need_of(listed), need_of(work))
    tables = [ReportTable("Proposed roster", ("Area", "Shift", "Hours", "Workers"), rows), need]
    summary = {"proposed_shifts": len(work.day.shifts), "proposed_hours": hours, "proved": proved}
    return Finding(
        "Proposed roster", sentence, tables, charts, fraction, summary, work.day if proved else None, verdict.plan
    )
