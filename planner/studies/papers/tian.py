"""Tian, Li, Huang and Yuan (2022): what raises the benefit of a day of tasks."""

from collections.abc import Callable, Iterator, Mapping

from msgspec.structs import replace

from planner.model.airport import Airport
from planner.model.day import Day
from planner.simulation.disturbances import CALM
from planner.studies.findings import Chart, Finding, Series, StudyTable
from planner.studies.papers.means import sample
from planner.studies.runners import Runner
from planner.studies.setting import Setting
from planner.studies.task_days import task_day
from planner.studies.variations import lower_skill_demands, with_overtime

_TASKS, _SHIFTS, _DAYS = 200, 40, 10


def _today(seed: int) -> Day:
    return task_day(_TASKS, _SHIFTS, seed)


def _half_need_no_skill(seed: int) -> Day:
    day = _today(seed)
    return replace(day, tasks=tuple(task if n % 2 else replace(task, needs=()) for n, task in enumerate(day.tasks)))


# Each case, and the gain that the paper prints for its like.
_CASES: dict[str, tuple[Callable[[int], Day], str]] = {
    f"{_TASKS} tasks, {_SHIFTS} shifts": (_today, ""),
    "20% more tasks": (lambda seed: task_day(round(_TASKS * 1.2), _SHIFTS, seed), "less than more shifts"),
    "20% more shifts": (lambda seed: task_day(_TASKS, round(_SHIFTS * 1.2), seed), "+14.8%"),
    "30 minutes' overtime": (lambda seed: with_overtime(_today(seed), 30), "+4.2%"),
    "Half the tasks need no skill": (_half_need_no_skill, "up to +20.8%"),
    "Skill levels one lower": (lambda seed: lower_skill_demands(_today(seed), 1), "less than that"),
}


def what_raises_benefit(airports: Mapping[str, Airport], runner: Runner) -> Iterator[Finding]:
    """The best benefit of each case, and its gain over the first. Yields after each case."""
    rows: list[tuple[str, ...]] = []
    benefits = []
    for title, (make, printed) in _CASES.items():
        benefits.append(
            sample([make(seed) for seed in range(_DAYS)], Setting("exact", CALM, hindsight=True), runner).benefit
        )
        gain = f"{benefits[-1].mean / benefits[0].mean - 1:+.1%}" if rows else ""
        rows.append((f"{chr(ord('A') + len(rows))}: {title}", str(benefits[-1]), gain, printed))
        table = StudyTable("Benefit", ("Case", "Benefit", "Gain here", "In the paper"), list(rows))
        ticks = [(number, row[0][0]) for number, row in enumerate(rows)]
        chart = Chart("Benefit", "", [Series("", range(len(rows)), list(benefits), as_bars=True)], ticks=ticks)
        sentence = "The paper's days are not public, so these are generated ones of the same kind."
        yield Finding("Tian: what raises benefit", sentence, [table], [chart], len(rows) / len(_CASES))
