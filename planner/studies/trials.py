"""One day tried once, as a study needs it: simulated as it goes, or planned knowing how it will turn out."""

import dataclasses
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from statistics import fmean
from typing import Literal

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.lists import Passenger, Shift, Task
from planner.model.plan import Plan
from planner.simulation.disturbances import Disturbances, draw_scenario
from planner.simulation.known_day import KnownDay
from planner.simulation.run import QUICK, initial_plan, policy_name, simulate
from planner.solvers.methods import AUTO, solve
from planner.solvers.solver import Stop
from planner.studies.measures import Measures, measure, missed_passengers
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
MOST_PASSENGERS_SIMULATED = 700
_ITERATIONS_PER_JOB = 25
_DAYS_PER_YEAR = 365
# A day of fewer jobs gets the iterations of this many.
_FEWEST_JOBS = 60


@dataclass(frozen=True)
class Setting:
    """How a study tries its days."""

    method: str = AUTO
    disturbances: Disturbances = field(default_factory=Disturbances)
    # Plan each day knowing how it turns out: quicker, and the best case. None does so for a large day only.
    hindsight: bool | None = None
    runs: int = 4
    seed: int = 0

    def for_day(self, day: Day) -> "Setting":
        """This setting with `hindsight` decided, by the day's size if it was left open."""
        settled = len(day.passengers) > MOST_PASSENGERS_SIMULATED if self.hindsight is None else self.hindsight
        return dataclasses.replace(self, hindsight=settled)

    @property
    def caveat(self) -> str:
        """What to add to a finding's sentence; blank without hindsight."""
        return " This is the best case: each day was planned knowing how it would turn out." if self.hindsight else ""


def quick_plan(work: Work, method: str = AUTO, start: Plan | None = None, effort: float = 1.0) -> Verdict:
    """Plan and check the day in a fixed count of iterations, so that every machine gets the same plan."""
    name = policy_name(work, method)
    stop = Stop(float("inf"), round(_ITERATIONS_PER_JOB * effort * max(len(work.jobs), _FEWEST_JOBS)), evens=False)
    return check(work, solve(name, work, stop, 0, start or Plan()).plan)


def without_passengers(day: Day, ids: Collection[str]) -> Day:
    """The day with these passengers taken off its list."""
    return replace(day, passengers=tuple(one for one in day.passengers if one.id not in ids))


def _largest_crew(day: Day) -> int:
    return max([1, *(asks.crew for asks in day.rules.codes.values()), *(task.crew or 1 for task in day.tasks)])


def beyond_any_roster(day: Day, pattern: Sequence[Shift], work: Work | None = None) -> dict[str, Reason]:
    """The passengers, or on a day with none the tasks, that no number of shifts like these could serve."""

    plenty = tuple(replace(shift, worker=f"{shift.worker} {n}") for n in range(_largest_crew(day)) for shift in pattern)
    ample = Work(replace(day, shifts=plenty), work.network if work else None)
    obstacles = Obstacles(ample)
    return {
        job: why
        for job in ample.requested
        if (isinstance(ample.rows[job], Passenger) or not day.passengers) and (why := obstacles.obstacle(job))
    }


def trial(day: Day, pattern: Sequence[Shift], setting: Setting, seed: int) -> Measures:
    """Measure the day under one seed's disturbances, less those whom they put beyond any roster like `pattern`."""
    work = Work(day)
    run = None
    if setting.hindsight:
        verdict = quick_plan(_in_hindsight(work, setting.disturbances, seed), setting.method)
    else:
        method = policy_name(work, setting.method)
        initial = initial_plan(work, method, setting.disturbances, effort=QUICK)
        run = simulate(work, method, setting.disturbances, seed, initial, QUICK)
        verdict = check(work if run.day == day else Work(run.day, work.network), run.plan)
    happened, missed = verdict.work.day, missed_passengers(verdict)
    if missed and happened is not day:
        unservable = beyond_any_roster(replace(happened, passengers=missed, tasks=()), pattern, work)
        if unservable:
            verdict = check(Work(without_passengers(happened, unservable), work.network), verdict.plan)
    return measure(verdict, run)


def _in_hindsight(work: Work, disturbances: Disturbances, seed: int) -> Work:
    """The day as it turns out under a seed, with every update applied."""
    scenario = draw_scenario(work, disturbances, seed)
    if not scenario.updates and not scenario.no_shows and scenario.day == work.day:
        return work
    known = KnownDay(Work(scenario.day, work.network))
    for update in scenario.updates:
        known.apply_update(update)
    return Work(known.day(scenario.no_shows), work.network)


def mean(runs: Sequence[Measures], name: str) -> float:
    """One figure's mean over the runs."""
    return fmean(run.figures[name] for run in runs)


def standard_met(runs: Sequence[Measures]) -> float:
    """The share of the thresholds that all runs' passengers, taken together, meet."""
    spare: dict[tuple[str, int], float] = defaultdict(float)
    for run in runs:
        for key, (within, of, aim) in run.service.items():
            spare[key] += within * 100 - aim * of
    return fmean(value >= 0 for value in spare.values()) if spare else 1.0


def misses(run: Measures) -> int:
    """How many passengers were missed; on a day of tasks alone, how many tasks were left undone."""
    return len(run.missed if run.figures["passengers"] else run.tasks_undone)


def reaches(level: Level, runs: Sequence[Measures]) -> bool:
    """Whether the runs, taken together, give a level of service."""
    missed = fmean(map(misses, runs))
    if level == "adequate" or not runs[0].figures["passengers"]:
        return missed < 1
    if level == "good":
        return missed == 0 and mean(runs, "mean_wait") < _GOOD_MEAN_WAIT
    return standard_met(runs) == 1


def _most_at_once(spans: Iterable[tuple[int, int, int]]) -> int:
    changes = sorted(change for start, end, number in spans for change in ((start, number), (end, -number)))
    return max(accumulate(change for _, change in changes), default=0)


def workers_at_once(tasks: Iterable[Task]) -> int:
    """The most workers that these tasks take at one time, which is a lower bound on any roster."""
    return _most_at_once((task.start, task.start + task.minutes, task.crew or 1) for task in tasks)


def staff_money(day: Day) -> float:
    """Wages, and a chair for each worker who is on duty at the busiest time."""
    prices, at_once = day.rules.prices, _most_at_once((shift.start, shift.end, 1) for shift in day.shifts)
    hours = sum(shift.end - shift.start for shift in day.shifts) / 60
    return hours * prices.worker_hour + at_once * prices.chair_year / _DAYS_PER_YEAR


def money(day: Day, run: Measures) -> float:
    """The cost of a run: its staff, its missed flights and its held ones."""
    prices = day.rules.prices
    return staff_money(day) + misses(run) * prices.missed_flight + run.figures["held_minutes"] / 60 * prices.held_hour
