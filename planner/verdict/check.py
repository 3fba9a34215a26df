"""Judges a whole plan."""

from dataclasses import dataclass
from functools import cached_property

from planner.model.plan import Plan
from planner.verdict.duty_rules import duty_violations
from planner.verdict.job_rules import job_violations
from planner.verdict.passage import Passage, parts_of
from planner.verdict.row_rules import row_violations
from planner.verdict.score import Outcome, Score, Totals, totals
from planner.verdict.service import ServiceLevel, service_levels
from planner.verdict.trips import Trip, legs_by_duty, trips_of
from planner.verdict.undone import why_undone
from planner.verdict.violation import Violation
from planner.work.jobs import Journey, Reason
from planner.work.work import Work


@dataclass(frozen=True, eq=False)
class Verdict:
    work: Work
    plan: Plan
    violations: tuple[Violation, ...]
    # Served passengers by id.
    outcomes: dict[str, Outcome]
    tasks_done: frozenset[str]
    # Each duty's trips, by its index.
    trips: dict[int, list[Trip]]

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def score(self) -> Score:
        return self.totals.score

    @cached_property
    def totals(self) -> Totals:
        wanted = self.work.rules.slack_minutes
        tightness = sum(trip.tightness(wanted) for trips in self.trips.values() for trip in trips)
        return totals(self.work, self.outcomes, self.tasks_done, tightness)

    @cached_property
    def service(self) -> tuple[ServiceLevel, ...]:
        return service_levels(self.work, self.outcomes)

    @cached_property
    def undone(self) -> dict[str, Reason]:
        """The reason for each passenger and task that the plan leaves out, by id."""
        jobs = [job for job in self.work.rows if job not in self.outcomes and job not in self.tasks_done]
        return why_undone(self.work, jobs, self.plan.skipped, self.trips)


def check(work: Work, plan: Plan) -> Verdict:
    violations = row_violations(work, plan.legs)
    outcomes: dict[str, Outcome] = {}
    tasks_done = set()
    for job_id, legs in plan.by_job().items():
        job = work.jobs.get(job_id)
        if job is None:
            continue
        parts = parts_of(work, legs)
        violations += job_violations(work, job, parts)
        if isinstance(job, Journey):
            outcomes[job_id] = Outcome.of(Passage(work, job, parts))
        else:
            tasks_done.add(job_id)
    duty_legs = legs_by_duty(work, plan.legs)
    trips = {duty.index: trips_of(work, duty, duty_legs[duty.index]) for duty in work.duties}
    for duty in work.duties:
        violations += duty_violations(work, duty, trips[duty.index])
    violations.sort(key=lambda violation: violation.time or 0)
    return Verdict(work, plan, tuple(violations), outcomes, frozenset(tasks_done), trips)
