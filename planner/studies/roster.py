"""Need against staff by half hour, and a roster proposed to meet it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from planner.model.day import Day
from planner.model.lists import Shift, Skills
from planner.model.tables import ReportTable, Value
from planner.model.wording import count
from planner.studies.cover import SLOT_MINUTES, by_slot, cover
from planner.studies.findings import Chart, Finding, Series, exactly
from planner.studies.measures import measure
from planner.studies.runners import Runner, Stopped
from planner.studies.trials import LEVELS, Level, quick_plan, reaches
from planner.verdict.check import Verdict, check
from planner.verdict.service import service_group
from planner.work.itineraries import window
from planner.work.jobs import Job, Journey
from planner.work.need import Need, need_of
from planner.work.work import Work

_MOST_ROUNDS = 14
_FIRST_SHARE = 0.85


@dataclass(frozen=True)
class Patterns:
    """The shifts that may be proposed."""

    hours: Sequence[float] = (8.0, 6.0, 4.0)
    start_every_minutes: int = 60


def need_charts(work: Work, need: Need, proposed: Need | None = None) -> tuple[list[Chart], ReportTable]:
    starts = range(need.first, need.last, SLOT_MINUTES)
    xs = [(start + SLOT_MINUTES / 2 - need.first) / 60 for start in starts]
    ticks = [((time - need.first) / 60, work.clock.hhmm(time)) for time in starts[:: max(len(starts) // 14, 1) * 2]]
    charts = []
    columns: dict[str, list[float]] = {}
    for area in (area for area in need.needed if need.needed[area].any() or need.on_duty[area].any()):
        needed, listed = by_slot(need.needed[area]), by_slot(need.on_duty[area])
        series = [
            Series("Needed", xs, exactly(needed.tolist()), as_bars=True),
            Series("On duty", xs, exactly(listed.tolist())),
        ]
        if proposed:
            minutes = np.arange(proposed.first, proposed.last)
            series.append(
                Series("Proposed", xs, exactly(np.interp(starts, minutes, proposed.on_duty[area], 0, 0).tolist()))
            )
        charts.append(Chart(f"Workers in {area}", "", series, ticks=ticks))
        columns |= {f"{area}: {one.name.lower()}": [round(value.mean, 1) for value in one.values] for one in series}
    rows: list[tuple[Value, ...]] = [
        (work.clock.hhmm(start), *(column[n] for column in columns.values())) for n, start in enumerate(starts)
    ]
    return charts, ReportTable("Need by half hour", ("From", *columns), rows)


def need_finding(work: Work, need: Need) -> Finding:
    charts, table = need_charts(work, need)
    short = {area: by_slot(need.needed[area] - need.on_duty[area]) for area in need.needed}
    area = max(short, key=lambda name: short[name].max(), default=None)
    sentence = "The roster covers the need in every half hour, if each job is done at its best time."
    if area is not None and short[area].max() >= 0.5:
        start = need.first + int(short[area].argmax()) * SLOT_MINUTES
        sentence = f"Staff is shortest in {area}, {work.clock.span(start, start + SLOT_MINUTES)}: "
        sentence += f"{count(round(short[area].max() + 1e-9), 'more worker')} would be busy."
    return Finding("Need against staff", sentence, [table], charts)


def propose(day: Day, level: Level, patterns: Patterns, runner: Runner) -> Iterator[Finding]:
    """Cover a little less than the need, plan the day, add staff where it fails, and go round again."""
    listed = Work(day)
    need = need_of(listed)
    wanted = {area: np.ceil(by_slot(minutes) * _FIRST_SHARE) for area, minutes in need.needed.items()}
    special: dict[tuple[str, Skills], np.ndarray] = {}
    for job in listed.jobs.values():
        if job.needs:
            for area, slots in _slots_of(listed, need, job):
                special.setdefault((area, job.needs), np.zeros(len(wanted[area])))[slots] = 1
    for turn in range(1, _MOST_ROUNDS + 1):
        if runner.stop.is_set():
            raise Stopped
        work = Work(replace(day, shifts=_shifts(listed, need, wanted, special, patterns)), listed.network)
        verdict = quick_plan(work, effort=3)
        hopeless = {job for job, why in verdict.undone.items() if job in work.blocked or why.cause == "no_time"}
        counted = Work(
            replace(work.day, passengers=tuple(one for one in day.passengers if one.id not in hopeless)), work.network
        )
        verdict = check(counted, verdict.plan)
        proved = reaches(level, [measure(verdict)])
        yield _finding(listed, work, verdict, level, 1.0 if proved else turn / _MOST_ROUNDS, proved)
        if proved:
            return
        more: dict[tuple[str, Skills], np.ndarray] = {}
        for job in _failing(verdict, level):
            for area, slots in _slots_of(work, need, job):
                for key in {(area, ()), (area, job.needs)}:
                    more.setdefault(key, np.zeros(len(wanted[area])))[slots] += 1
        have = need_of(work)
        for (area, needs), added in more.items():
            staffed = np.interp(
                np.arange(len(added)) * SLOT_MINUTES + need.first,
                np.arange(have.first, have.last),
                have.on_duty[area],
                0,
                0,
            )
            if needs:
                special[area, needs] += added > 0
            else:
                wanted[area] = np.where(added > 0, staffed + np.ceil(added / 4), wanted[area])


def _slots_of(work: Work, need: Need, job: Job) -> Iterator[tuple[str, slice]]:
    """The half hours in which a job calls on each area: around its pickup and around its boarding."""
    times = window(work, job)
    spans = [(job.areas[0], times.ready, times.close)] if not isinstance(job, Journey) else []
    if isinstance(job, Journey):
        minutes = sum(stage.minutes for stage in job.route) + work.rules.deplaning_minutes
        spans = [(stage.area, times.ready - 10, times.ready + minutes) for stage in job.route]
        spans += [(stage.area, times.on_time_reach - minutes, job.deadline) for stage in job.route if job.boards]
    for area, start, end in spans:
        yield area, slice(max(start - need.first, 0) // SLOT_MINUTES, max(end - 1 - need.first, 0) // SLOT_MINUTES + 1)


def _failing(verdict: Verdict, level: Level) -> list[Job]:
    work = verdict.work
    limits = {
        one.group: min((step.minutes for step in one.thresholds if not step.met), default=10**9)
        for one in verdict.service
    }
    failing: list[Job] = []
    for job in work.jobs.values():
        if isinstance(job, Journey) and job.id in verdict.outcomes:
            longest = {"standard": limits[service_group(job.passenger)], "good": 30, "adequate": 10**9}[level]
            failing += [job] * (verdict.outcomes[job.id].wait > longest)
        elif job.id not in verdict.jobs and (isinstance(job, Journey) or not work.day.passengers):
            failing.append(job)
    return failing


def _shifts(
    listed: Work,
    need: Need,
    wanted: dict[str, np.ndarray],
    special: dict[tuple[str, Skills], np.ndarray],
    patterns: Patterns,
) -> tuple[Shift, ...]:
    """Bases, room and breaks are those of the area's listed shifts. Skills go to as few shifts as cover them."""
    lengths = sorted({max(round(hours * 60 / SLOT_MINUTES), 1) for hours in patterns.hours})
    roster: list[Shift] = []
    for area, workers in wanted.items():
        spans = cover(workers, lengths, max(patterns.start_every_minutes // SLOT_MINUTES, 1))
        skills = _skills_for(spans, {needs: slots for (home, needs), slots in special.items() if home == area})
        like = [duty.shift for duty in listed.duties_by_area[area]] or [Shift("", 0, 0)]
        for turn, ((slot, length), own) in enumerate(zip(spans, skills, strict=True)):
            start, model = need.first + slot * SLOT_MINUTES, like[turn % len(like)]
            pause = model.break_minutes if length * SLOT_MINUTES >= 6 * (model.break_minutes or 0) else None
            area_name = area if len(wanted) > 1 else ""
            details = (area_name, model.base, model.capacity, tuple(sorted(own.items())), pause)
            roster.append(Shift(f"Shift {len(roster) + 1:03}", start, start + length * SLOT_MINUTES, *details))
    return tuple(roster)


def _skills_for(spans: list[tuple[int, int]], wanted: dict[Skills, np.ndarray]) -> list[dict[str, int]]:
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
    sentence = f"{size} reach “{LEVELS[level]}”: the day, planned with them, has {outcome}."
    if not proved:
        sentence = f"{size} give {outcome}, short of “{LEVELS[level]}”." + " Adding staff…" * (fraction < 1)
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
