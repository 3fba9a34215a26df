"""Judges a whole plan."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from planner.model.plan import Leg, Plan
from planner.verdict.duty_rules import duty_violations
from planner.verdict.job_rules import job_violations
from planner.verdict.planned_journey import PlannedJourney, crew_legs
from planner.verdict.row_rules import row_violations
from planner.verdict.score import Outcome, Score, Totals, totals
from planner.verdict.service import ServiceLevel, service_levels
from planner.verdict.trips import Trip, legs_by_duty, trips_of
from planner.verdict.undone import why_undone
from planner.verdict.violation import Violation
from planner.work.jobs import Duty, Journey, Reason, TaskJob
from planner.work.work import Work


class JobVerdict(NamedTuple):
    """One job's legs, the rules that they break, and how its passenger fares."""

    legs: list[Leg]
    violations: list[Violation]
    # None for a task, or for a job that the day does not hold.
    outcome: Outcome | None


class DutyVerdict(NamedTuple):
    """One duty's legs, the rules that they break, and the trips that they form."""

    legs: list[Leg]
    violations: list[Violation]
    trips: list[Trip]
    tightness: int


def check_job(work: Work, job_id: str, legs: list[Leg]) -> JobVerdict:
    """Judge one job's legs by the row rules and the job rules."""
    violations = row_violations(work, legs)
    job = work.jobs.get(job_id)
    if job is None:
        return JobVerdict(legs, violations, None)
    crewed = crew_legs(work, legs)
    outcome = Outcome.of(PlannedJourney(work, job, crewed)) if isinstance(job, Journey) else None
    return JobVerdict(legs, violations + job_violations(work, job, crewed), outcome)


def check_duty(work: Work, duty: Duty, legs: list[Leg]) -> DutyVerdict:
    """Judge one duty's legs by the duty rules, and measure their tightness."""
    trips = trips_of(work, duty, legs)
    tightness = sum(trip.tightness(work.rules.slack_minutes) for trip in trips)
    return DutyVerdict(legs, duty_violations(work, duty, trips), trips, tightness)


@dataclass(frozen=True, eq=False)
class Verdict:
    """A judged plan. Whatever is shown or exported about a plan is read from here."""

    work: Work
    plan: Plan
    # The planned jobs by id, and every duty in the order of `work.duties`.
    jobs: dict[str, JobVerdict]
    duties: list[DutyVerdict]

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        """Every broken rule in order of time, but for those in the plan's past."""
        found = self._all_violations()
        if (past := self.plan.past) is not None:
            found = [violation for violation in found if violation.time is None or violation.time >= past]
        return tuple(sorted(found, key=lambda violation: violation.time or 0))

    def _all_violations(self) -> list[Violation]:
        found = row_violations(self.work, (leg for leg in self.plan.legs if leg.kind == "break"))
        for job in self.jobs.values():
            found += job.violations
        for duty in self.duties:
            found += duty.violations
        return found

    @property
    def valid(self) -> bool:
        return not self.violations

    @cached_property
    def outcomes(self) -> dict[str, Outcome]:
        """Served passengers by id."""
        return {job_id: job.outcome for job_id, job in self.jobs.items() if job.outcome}

    @cached_property
    def tasks_done(self) -> frozenset[str]:
        """The ids of the tasks in the plan."""
        return frozenset(job for job in self.jobs if isinstance(self.work.jobs.get(job), TaskJob))

    @cached_property
    def trips(self) -> dict[int, list[Trip]]:
        """Each duty's trips in order of time, by the duty's index."""
        return {index: duty.trips for index, duty in enumerate(self.duties)}

    @property
    def score(self) -> Score:
        return self.totals.score

    @cached_property
    def totals(self) -> Totals:
        """The score, and the sums that it is made of."""
        return totals(self.work, self.outcomes, self.tasks_done, sum(duty.tightness for duty in self.duties))

    @cached_property
    def service(self) -> tuple[ServiceLevel, ...]:
        """The service level reached for each group of passengers."""
        return service_levels(self.work, self.outcomes)

    @cached_property
    def undone(self) -> dict[str, Reason]:
        """The reason for each passenger and task that the plan leaves out, by id."""
        jobs = [job for job in self.work.requested if job not in self.outcomes and job not in self.tasks_done]
        return why_undone(self.work, jobs, self.plan.skipped, self.trips)


def check(work: Work, plan: Plan, earlier: Verdict | None = None) -> Verdict:
    """Judge a plan. Jobs and duties that have the same legs as in an `earlier` verdict are not judged again."""
    known = earlier if earlier and earlier.work is work else None
    jobs = {}
    for job_id, legs in plan.by_job().items():
        same = known.jobs.get(job_id) if known else None
        jobs[job_id] = same if same and same.legs == legs else check_job(work, job_id, legs)
    duty_legs = legs_by_duty(work, plan.legs)
    duties = [
        known.duties[duty.index]
        if known and known.duties[duty.index].legs == duty_legs[duty.index]
        else check_duty(work, duty, duty_legs[duty.index])
        for duty in work.duties
    ]
    return Verdict(work, plan, jobs, duties)
