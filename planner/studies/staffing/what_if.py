"""Changed days side by side with today, and what holds each back."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from planner.model.day import Day
from planner.model.tables import ReportTable
from planner.model.wording import listing
from planner.simulation.run import policy_name
from planner.studies.findings import Chart, Finding, Series
from planner.studies.measures import paired_test
from planner.studies.runners import Runner
from planner.studies.staffing.assumptions import assumptions, caveat
from planner.studies.staffing.levels import LEVELS
from planner.studies.staffing.limits import held_back_by, limits_of
from planner.studies.staffing.side_by_side import (
    SERVICE_WORDS,
    Column,
    as_numbers,
    money_title,
    service_titles,
    side_by_side,
)
from planner.studies.staffing.trial_days import Ask, TrialDays
from planner.studies.trials import Setting
from planner.work.work import Work

# Each case gets so many batches of runs: enough to judge nine days in ten.
_BATCHES = 5
_MOST_SERVICE_CHARTS = 3
# A difference that chance would give more often than this is not reported as one.
_CHANCE = 0.05


class Case(NamedTuple):
    """A day to try, with its own method if it has one."""

    title: str
    day: Day
    method: str | None = None


def what_if(cases: Sequence[Case], setting: Setting, runner: Runner) -> Iterator[Finding]:
    """Try each case on the same seeds; the first is today. Yields a finding after each batch of all cases."""
    works = [Work(case.day) for case in cases]
    trials = [
        TrialDays([case.day], replace(setting, method=policy_name(work, case.method or setting.method)), runner)
        for case, work in zip(cases, works, strict=True)
    ]
    batches = 1 if trials[0].is_exact else _BATCHES
    for done in range(1, batches + 1):
        columns = [
            Column(case.title, case.day, days.runs(Ask(case.day.shifts, range(days.batch(done)))))
            for case, days in zip(cases, trials, strict=True)
        ]
        yield _finding(columns, works, trials[0], done / batches)


def _finding(columns: list[Column], works: list[Work], days: TrialDays, fraction: float) -> Finding:
    today = columns[0]
    service, money = service_titles(today.day), money_title(today.day)
    held_by = [held_back_by(limits_of(work, one.runs)) for work, one in zip(works, columns, strict=True)]
    limits = [(one.title, limit) for one, limit in zip(columns, held_by, strict=True)]
    answers = [f"{one.title}: {_change(today, one)}." for one in columns[1:]]
    tables = [
        _by_case([*service, money], columns),
        side_by_side("Each case in full", columns, days.setting.share),
        ReportTable("What holds each back", ("Case", "Held back by"), limits),
    ]
    basis = [one for one in assumptions(days, works[0], LEVELS) if one[0] != "Runs"]
    return Finding(
        "What if",
        ("\n".join(answers) or "No change was chosen, so this is today alone.") + caveat(days),
        tables,
        [_bars(title, columns) for title in (*service[:_MOST_SERVICE_CHARTS], money)],
        fraction,
        assumptions=[*basis, ("Runs", f"{len(today.runs)} of each case, on the same seeds")],
        notes=[f"What holds today back most: {held_by[0]}."],
        sheets=[as_numbers(columns)],
        has_answer=True,
    )


def _by_case(titles: list[str], columns: list[Column]) -> ReportTable:
    rows = [(one.title, *(str(one.figure(title)) for title in titles)) for one in columns]
    return ReportTable("What if", ("Case", *titles), rows)


def _bars(title: str, columns: list[Column]) -> Chart:
    bars = Series("", range(len(columns)), [one.figure(title) for one in columns], as_bars=True)
    return Chart(title, "", [bars], ticks=list(enumerate(one.title for one in columns)), is_sideways=True)


def _change(today: Column, case: Column) -> str:
    """How a case differs from today, in the figures where the runs can tell."""
    changes = [
        f"{case.figure(title).mean_text} {SERVICE_WORDS[title]} (today {today.figure(title).mean_text})"
        for title in service_titles(today.day)
        if _differs(today, case, title)
    ]
    service = listing(changes) if changes else "no change in service that the runs can tell"
    if not (more := case.wages - today.wages):
        return service
    return f"{service}; wages {today.day.rules.prices.currency}{abs(more):,} a day {'more' if more > 0 else 'less'}"


def _differs(today: Column, case: Column, title: str) -> bool:
    if today.figure(title).mean_text == case.figure(title).mean_text:
        return False
    chance = paired_test(today.values(title), case.values(title))
    return chance is None or chance < _CHANCE
