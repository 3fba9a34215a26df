"""One day tried once, as a study needs it: lived with its news, or planned knowing how it will turn out."""

import dataclasses
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from statistics import fmean
from typing import Literal

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.lists import Passenger, Shift, Task
from planner.model.plan import Plan
from planner.simulation.disturbances import Disturbances, draw_scenario
from planner.simulation.news import Lists
from planner.simulation.run import initial_plan, policy_name, simulate
from planner.solvers.methods import AUTO, solve
from planner.solvers.solver import Stop
from planner.studies.measures import Measures, measure
from planner.verdict.check import Verdict, check
from planner.work.jobs import Reason
from planner.work.obstacles import Obstacles
from planner.work.work import Work

Level = Literal["adequate", "good", "standard"]
LEVELS: dict[Level, str] = {"adequate": "Adequate", "good": "Good", "standard": "Service standard"}
LEVEL_MEANINGS: dict[Level, str] = {
    "adequate": "under one missed passenger a day",
    "good": "nobody missed, and a mean wait under 15 minutes",
    "standard": "every threshold of the service standard met",
}
_GOOD_MEAN_WAIT = 15
MOST_PASSENGERS_LIVED = 700
_ITERATIONS_PER_JOB = 25
_DAYS_PER_YEAR = 365


@dataclass(frozen=True)
class Setting:
    method: str = AUTO
    disturbances: Disturbances = field(default_factory=Disturbances)
    # Plan each day knowing how it turns out: quicker, and the best case. None does so for a large day only.
    hindsight: bool | None = None
    runs: int = 4
    seed: int = 0

    def for_day(self, day: Day) -> "Setting":
        settled = len(day.passengers) > MOST_PASSENGERS_LIVED if self.hindsight is None else self.hindsight
        return dataclasses.replace(self, hindsight=settled)

    @property
    def caveat(self) -> str:
        return " This is the best case: each day was planned knowing how it would turn out." * bool(self.hindsight)


def quick_plan(work: Work, method: str = AUTO, start: Plan | None = None, effort: float = 1.0) -> Verdict:
    """For a count of iterations, so that it is the same on any machine and any number of cores."""
    name = policy_name(work, method)
    stop = Stop(
        float("inf"),
        round(_ITERATIONS_PER_JOB * effort * max(len(work.jobs), 60)),
    )
    return check(work, solve(name, work, stop, 0, start or Plan()).plan)


def beyond_any_roster(day: Day, pattern: Sequence[Shift], work: Work | None = None) -> dict[str, Reason]:
    """The passengers, or on a day with none the tasks, that no number of shifts like these could serve."""
    most_crew = max([1, *(asks.crew for asks in day.rules.codes.values()), *(task.crew or 1 for task in day.tasks)])
    plenty = tuple(replace(shift, worker=f"{shift.worker} {n}") for n in range(most_crew) for shift in pattern)
    ample = Work(replace(day, shifts=plenty), work.network if work else None)
    obstacles = Obstacles(ample)
    return {
        job: why
        for job in ample.requested
        if (isinstance(ample.rows[job], Passenger) or not day.passengers) and (why := obstacles.obstacle(job))
    }


def trial(day: Day, pattern: Sequence[Shift], setting: Setting, seed: int) -> Measures:
    """Passengers whom the day's delays put beyond any roster are left out of the figures."""
    work = Work(day)
    handover, effort = 0, None
    if setting.hindsight:
        scenario = draw_scenario(work, setting.disturbances, seed)
        if scenario.updates or scenario.no_shows or scenario.day != day:
            lists = Lists(Work(scenario.day, work.network))
            for update in scenario.updates:
                lists.hear(update)
            work = Work(lists.day(scenario.no_shows), work.network)
        verdict = quick_plan(work, setting.method)
    else:
        method = policy_name(work, setting.method)
        run = simulate(
            work, method, setting.disturbances, seed, initial_plan(work, method, setting.disturbances, effort=0.25)
        )
        verdict = check(work if run.day == day else Work(run.day, work.network), run.plan)
        handover, effort = run.handover_minutes, run.effort
    happened = verdict.work.day
    missed = tuple(one for one in verdict.work.passengers if one.id not in verdict.outcomes)
    hopeless = (
        beyond_any_roster(replace(happened, passengers=missed, tasks=()), pattern, work)
        if missed and happened is not day
        else {}
    )
    if hopeless:
        counted = tuple(one for one in happened.passengers if one.id not in hopeless)
        verdict = check(Work(replace(happened, passengers=counted), work.network), verdict.plan)
    return measure(verdict, handover, effort)


def mean(runs: Sequence[Measures], name: str) -> float:
    return fmean(run.figures[name] for run in runs)


def standard_met(runs: Sequence[Measures]) -> float:
    """The share of the thresholds that all runs' passengers, taken together, meet."""
    spare: Counter[tuple[str, int]] = Counter()
    for run in runs:
        for key, (within, of, aim) in run.service.items():
            spare[key] += within * 100 - aim * of
    return fmean(value >= 0 for value in spare.values())


def misses(run: Measures) -> int:
    """On a day of tasks alone, a task left undone counts as a missed passenger would."""
    return len(run.missed if run.figures["passengers"] else run.tasks_undone)


def reaches(level: Level, runs: Sequence[Measures]) -> bool:
    missed = fmean(map(misses, runs))
    if level == "adequate" or not runs[0].figures["passengers"]:
        return missed < 1
    return missed == 0 and mean(runs, "mean_wait") < _GOOD_MEAN_WAIT if level == "good" else standard_met(runs) == 1


def _most_at_once(spans: Iterable[tuple[int, int, int]]) -> int:
    changes = sorted(change for start, end, number in spans for change in ((start, number), (end, -number)))
    return max(accumulate(step for _, step in changes), default=0)


def workers_at_once(tasks: Iterable[Task]) -> int:
    """No roster of fewer shifts can do all these tasks."""
    return _most_at_once((task.start, task.start + task.minutes, task.crew or 1) for task in tasks)


def staff_money(day: Day) -> float:
    """Wages, and a chair for each worker who is on duty at the busiest time."""
    prices, at_once = day.rules.prices, _most_at_once((shift.start, shift.end, 1) for shift in day.shifts)
    hours = sum(shift.end - shift.start for shift in day.shifts) / 60
    return hours * prices.worker_hour + at_once * prices.chair_year / _DAYS_PER_YEAR


def money(day: Day, run: Measures) -> float:
    prices = day.rules.prices
    return staff_money(day) + misses(run) * prices.missed_flight + run.figures["held_minutes"] / 60 * prices.held_hour
