"""One day tried once, as a study needs it: simulated as it goes, or planned knowing how it will turn out."""

from collections.abc import Collection
from dataclasses import dataclass
from dataclasses import replace as dataclass_replace

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.plan import Plan
from planner.simulation.disturbances import Disturbances, draw_scenario
from planner.simulation.run import Run, initial_plan, policy_name, simulate
from planner.simulation.simulator import Simulator
from planner.solvers.methods import AUTO, solve
from planner.solvers.solver import Stop
from planner.studies.findings import Usage
from planner.studies.measures import (
    FAULTY,
    FOR_WANT_OF_STAFF,
    LATE_INBOUND,
    NO_TIME,
    NO_WAY,
    Measures,
    measure,
    service_of,
)
from planner.studies.outcomes import is_avoidable, lost_to_late_inbound, obstacles_to
from planner.studies.setting import Setting
from planner.studies.troubles import Trouble, troubles_of
from planner.verdict.check import Verdict, check
from planner.verdict.service import service_levels
from planner.work.jobs import Reason, lands
from planner.work.work import Work

_ITERATIONS_PER_JOB = 25
# A day of fewer jobs gets the iterations of this many.
_FEWEST_JOBS = 60
_MORNING_EFFORT = 0.06


@dataclass(frozen=True)
class Trial:
    """A run's measures, and which of its missed passengers were `beyond` any roster, `late_inbound` or otherwise.

    Those who had too little time are in no target, unless they were met. The `left_out` were not run at all.
    """

    measures: Measures
    beyond: dict[str, Reason]
    troubles: tuple[Trouble, ...]
    late_inbound: frozenset[str] = frozenset()
    left_out: int = 0

    @property
    def figures(self) -> dict[str, float]:
        return self.measures.figures

    @property
    def has_passengers(self) -> bool:
        return bool(self.figures["passengers"])

    @property
    def misses(self) -> int:
        """Those missed for want of staff; on a day of tasks alone, the tasks left undone."""
        return len(self.measures.missed) - len(self.beyond) if self.has_passengers else len(self.measures.tasks_undone)

    @property
    def unserved(self) -> int:
        """The misses, and everyone else who did not get there."""
        return self.misses + len(self.beyond) + self.left_out

    @property
    def by_cause(self) -> dict[str, int]:
        """The unserved, by the words for each cause."""
        no_time = sum(why.cause == "no_time" for why in self.beyond.values())
        return {
            FOR_WANT_OF_STAFF: self.misses,
            LATE_INBOUND: len(self.late_inbound),
            NO_TIME: no_time - len(self.late_inbound),
            NO_WAY: len(self.beyond) - no_time,
            FAULTY: self.left_out,
        }

    @property
    def usage(self) -> Usage:
        return Usage(self.unserved, self.figures["held_minutes"], self.figures["overtime_minutes"])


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
    return _judged(verdict, run, work)


def _judged(verdict: Verdict, run: Run | None, listed: Work) -> Trial:
    """Whoever lands is work, so leaving one on the aircraft is the roster's miss even if their connection is lost."""
    work, measures = verdict.work, measure(verdict, run, listed)
    legs, paces = (run.legs, run.paces) if run else (verdict.plan.legs, {})
    obstacles = obstacles_to(work, sorted(measures.missed), paces)
    met = {leg.job for leg in legs}

    def is_left_aboard(job_id: str) -> bool:
        return job_id not in met and lands(job := work.jobs.get(job_id)) and work.meeting(job) is not None

    beyond = {job: why for job, why in obstacles.items() if why and not is_avoidable(why) and not is_left_aboard(job)}
    measures = _without_targets(verdict, measures, {job for job, why in beyond.items() if why.cause == "no_time"})
    late = frozenset(lost_to_late_inbound(work, listed, beyond))
    return Trial(measures, beyond, troubles_of(verdict, legs, obstacles, beyond), late)


def _without_targets(verdict: Verdict, measures: Measures, hopeless: set[str]) -> Measures:
    """The measures with these passengers in no target, unless they were met."""
    if not (excused := hopeless - verdict.pickups.keys()):
        return measures
    among = (one for one in verdict.work.passengers if one.id not in excused)
    return dataclass_replace(measures, service=service_of(service_levels(verdict.work, verdict.pickups, among)))


def _in_hindsight(work: Work, disturbances: Disturbances, seed: int) -> Work:
    """The day as it turns out under a seed, with every update applied."""
    scenario = draw_scenario(work, disturbances, seed)
    work = work.updated(scenario.day)
    return work.updated(Simulator(work, scenario, 0).in_hindsight())
