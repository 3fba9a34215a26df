"""One day tried once, as a study needs it: simulated as it goes, or planned knowing how it will turn out."""

from collections.abc import Collection
from dataclasses import dataclass, field

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.plan import Plan
from planner.simulation.disturbances import Disturbances, draw_scenario
from planner.simulation.run import Run, initial_plan, policy_name, simulate
from planner.simulation.simulator import Simulator
from planner.solvers.methods import AUTO, solve
from planner.solvers.solver import Stop
from planner.studies.measures import Measures, measure, missed_passengers
from planner.studies.outcomes import is_avoidable, obstacles_to
from planner.studies.troubles import Trouble, troubles_of
from planner.verdict.check import Verdict, check
from planner.work.jobs import Reason
from planner.work.work import Work

_ITERATIONS_PER_JOB = 25
# A day of fewer jobs gets the iterations of this many.
_FEWEST_JOBS = 60
_MORNING_EFFORT = 0.06


@dataclass(frozen=True)
class Setting:
    """How a study tries its days."""

    method: str = AUTO
    disturbances: Disturbances = field(default_factory=Disturbances)
    # Plan each day knowing how it turns out, which is the best case.
    hindsight: bool = False
    # The runs of a roster's first try. A study's other numbers of runs are multiples of it.
    runs: int = 4
    seed: int = 0
    # The share of days on which Good service or the service standard must hold.
    share: float = 0.9

    def varies(self, day: Day) -> bool:
        """Whether two seeds give two days. Only passengers are disturbed."""
        return bool(day.passengers) and (not self.disturbances.calm or self.disturbances.walk_ups > 0)


@dataclass(frozen=True)
class Trial:
    """A run's measures, which leave out the passengers who were `beyond` any roster that day."""

    measures: Measures
    beyond: dict[str, Reason]
    troubles: tuple[Trouble, ...]

    @property
    def figures(self) -> dict[str, float]:
        return self.measures.figures

    @property
    def has_passengers(self) -> bool:
        return bool(self.figures["passengers"] or self.beyond)

    @property
    def misses(self) -> int:
        """The avoidable misses; on a day of tasks alone, the tasks left undone."""
        return len(self.measures.missed if self.has_passengers else self.measures.tasks_undone)


def quick_plan(work: Work, method: str = AUTO, start: Plan | None = None, effort: float = 1.0) -> Verdict:
    """Plan and check the day in a fixed count of iterations, so that every machine gets the same plan."""
    name = policy_name(work, method)
    stop = Stop(float("inf"), round(_ITERATIONS_PER_JOB * effort * max(len(work.jobs), _FEWEST_JOBS)), evens=False)
    return check(work, solve(name, work, stop, 0, start or Plan()).plan)


def without_jobs(day: Day, ids: Collection[str]) -> Day:
    """The day with these passengers and tasks taken off its lists."""
    passengers = tuple(one for one in day.passengers if one.id not in ids)
    return replace(day, passengers=passengers, tasks=tuple(one for one in day.tasks if one.id not in ids))


class _Morning:
    """What is the same for every seed: the day's work, and what is planned before it begins."""

    # A process gets a roster's runs one after another, so it keeps the last.
    latest: "_Morning | None" = None
    work: Work

    def __init__(self, day: Day, setting: Setting) -> None:
        earlier = self.latest.work.network if self.latest else None
        if earlier and earlier.airport == day.airport:
            day = replace(day, airport=earlier.airport)
        self.work, self.setting = Work(day, earlier), setting
        self.method = policy_name(self.work, setting.method)
        self._plan: Plan | None = None

    @classmethod
    def of(cls, day: Day, setting: Setting) -> "_Morning":
        morning = cls.latest
        if morning is None or morning.setting != setting or morning.work.day != day:
            morning = cls.latest = cls(day, setting)
        return morning

    def run(self, seed: int) -> Run:
        disturbances = self.setting.disturbances
        if self._plan is None:
            # Most of a plan is made again as the day goes, unless the day is sure to go one way.
            effort = _MORNING_EFFORT if self.setting.varies(self.work.day) else 1.0
            self._plan = initial_plan(self.work, self.method, disturbances, effort=effort)
        return simulate(self.work, self.method, disturbances, seed, self._plan)


def trial(day: Day, setting: Setting, seed: int) -> Trial:
    """Try the day under one seed's disturbances. Nothing disturbs a day of tasks alone, so its run is its plan."""
    morning, run = _Morning.of(day, setting), None
    work = morning.work
    if setting.hindsight or not day.passengers:
        verdict = quick_plan(_in_hindsight(work, setting.disturbances, seed), setting.method)
    else:
        run = morning.run(seed)
        verdict = check(work if run.day == work.day else Work(run.day, work.network), run.plan)
    obstacles = obstacles_to(verdict.work, (one.id for one in missed_passengers(verdict)))
    beyond = {job: why for job, why in obstacles.items() if why and not is_avoidable(why)}
    if beyond:
        verdict = _without(verdict, beyond)
    return Trial(measure(verdict, run), beyond, troubles_of(verdict, run.legs if run else verdict.plan.legs, obstacles))


def _without(verdict: Verdict, jobs: Collection[str]) -> Verdict:
    plan = replace(verdict.plan, legs=tuple(leg for leg in verdict.plan.legs if leg.job not in jobs))
    return check(Work(without_jobs(verdict.work.day, jobs), verdict.work.network), plan)


def _in_hindsight(work: Work, disturbances: Disturbances, seed: int) -> Work:
    """The day as it turns out under a seed, with every update applied."""
    scenario = draw_scenario(work, disturbances, seed)
    work = work.updated(scenario.day)
    return work.updated(Simulator(work, scenario, 0).in_hindsight())
