"""Changed days side by side with today, and what holds each back."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from planner.model.day import Day
from planner.model.tables import ReportTable
from planner.simulation.run import policy_name
from planner.studies.findings import Chart, Finding, Series
from planner.studies.measures import Measures, estimate, most_of
from planner.studies.runners import Runner, without_pictures
from planner.studies.trials import Setting, money, standard_met, trial
from planner.work.itineraries import time_window
from planner.work.jobs import TaskJob, benefit
from planner.work.work import Work

# In the search for what holds a day back, a missed passenger weighs as much as this many minutes of waiting.
_MINUTES_PER_MISS = 120
# A skill is named if its jobs have this many times their share of the trouble, and at least this share of it all.
_SKILL_EXCESS, _LEAST_SKILL_SHARE = 2.5, 0.1
_MOST_CHARTS = 4


class Case(NamedTuple):
    """A day to try, with its own method if it has one."""

    title: str
    day: Day
    method: str | None = None


def bottleneck(work: Work, runs: Sequence[Measures]) -> str:
    """In words, the area and hour with the most trouble, and any skill whose jobs have far more than their share."""
    trouble = _trouble_by_job(work, runs)
    by_hour: Counter[tuple[str, int]] = Counter()
    for job in work.jobs.values():
        ready = time_window(work, job).ready
        area = job.areas[0] if isinstance(job, TaskJob) else job.stages[0].area
        by_hour[area, ready - work.clock.local(ready).minute] += trouble[job.id]
    if not (total := by_hour.total()):
        return "nothing: every job is done on time"
    (area, hour), most = by_hour.most_common(1)[0]
    words = f"{area}, {work.clock.span(hour, hour + 60)} ({most / total:.0%} of the trouble)"
    if scarce := _scarce_skill(work, trouble, total):
        skill, share = scarce
        words += f", and the skill {skill} ({share:.0%})"
    return words


def _trouble_by_job(work: Work, runs: Sequence[Measures]) -> Counter[str]:
    """Over all runs: minutes waited, a penalty for each miss, and the benefit of each task left undone."""
    trouble: Counter[str] = Counter()
    for run in runs:
        trouble.update(run.waits)
        trouble.update(dict.fromkeys(run.missed, _MINUTES_PER_MISS))
        for job in run.tasks_undone:
            if isinstance(task := work.jobs.get(job), TaskJob):
                trouble[job] += round(benefit(task.task))
    return trouble


def _scarce_skill(work: Work, trouble: Counter[str], total: int) -> tuple[str, float] | None:
    """The most troubled skill among those with far more than their share, and its share of the trouble."""
    by_skill: Counter[str] = Counter()
    demand: Counter[str] = Counter()
    for job in work.jobs.values():
        by_skill.update({name: trouble[job.id] for name, _ in job.needs})
        demand.update(name for name, _ in job.needs)
    for name, own in by_skill.most_common():
        if own / total > max(_SKILL_EXCESS * demand[name] / len(work.jobs), _LEAST_SKILL_SHARE):
            return name, own / total
    return None


def what_if(cases: Sequence[Case], setting: Setting, runner: Runner) -> Iterator[Finding]:
    """Try each case on the same seeds; the first is today. Yields a finding after each run."""
    works, setting = [Work(case.day) for case in cases], setting.for_day(cases[0].day)
    settings = [
        replace(setting, method=policy_name(work, case.method or setting.method))
        for case, work in zip(cases, works, strict=True)
    ]
    calls = [
        (without_pictures(case.day), case.day.shifts, own, setting.seed + run)
        for case, own in zip(cases, settings, strict=True)
        for run in range(setting.runs)
    ]
    done: list[list[Measures]] = []
    for number, measures in enumerate(runner.map(trial, calls)):
        if number % setting.runs == 0:
            done.append([])
        done[-1].append(measures)
        yield _finding(cases, works, done, (number + 1) / len(calls), setting.caveat)


def _figures(today: Day) -> dict[str, Callable[[Day, Measures], float]]:
    """The figures that say something about this day, by title."""
    figures: dict[str, Callable[[Day, Measures], float]] = {}
    if today.passengers:
        figures["Missed passengers"] = lambda _, run: len(run.missed)
        figures["Mean wait, min"] = lambda _, run: run.figures["mean_wait"]
        figures["Thresholds met, %"] = lambda _, run: 100 * standard_met([run])
    if today.tasks:
        figures["Task benefit"] = lambda _, run: run.figures["benefit"]
    figures[f"Money a day, {today.rules.prices.currency}"] = money
    return figures


def _finding(
    cases: Sequence[Case], works: list[Work], done: list[list[Measures]], fraction: float, caveat: str
) -> Finding:
    results = {
        name: [
            estimate([figure(case.day, run) for run in runs], most_of(name))
            for case, runs in zip(cases, done, strict=False)
        ]
        for name, figure in _figures(cases[0].day).items()
    }
    held_by = [bottleneck(work, runs) for work, runs in zip(works, done, strict=False)]
    letters = [chr(ord("A") + number) for number in range(len(done))]
    rows = [
        (f"{letters[n]}: {cases[n].title}", *(str(values[n]) for values in results.values()), held_by[n])
        for n in range(len(done))
    ]
    ticks = list(enumerate(letters))
    charts = [
        Chart(name, "", [Series("", range(len(done)), values, as_bars=True)], ticks=ticks)
        for name, values in results.items()
    ]
    table = ReportTable("What if", ("Case", *results, "Held back by"), rows)
    return Finding("What if", f"Today is held back by {held_by[0]}.{caveat}", [table], charts[:_MOST_CHARTS], fraction)
