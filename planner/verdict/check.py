"""Judges a whole plan."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.lists import Task
from planner.model.plan import Leg, Plan, in_order
from planner.verdict.duty_rules import duty_violations
from planner.verdict.job_rules import JOURNEY_RULES, job_violations
from planner.verdict.planned_journey import PlannedJourney, crew_legs
from planner.verdict.row_rules import row_violations
from planner.verdict.score import Outcome, Score, Totals, totals
from planner.verdict.service import ServiceLevel, recorded_waits, service_levels
from planner.verdict.trips import Trip, legs_by_duty, trips_of
from planner.verdict.under_way import (
    RULES_UNDER_WAY,
    judge_begun_job,
    legs_in_hand,
    record_violations,
    recorded_outcome,
    violations_to_come,
)
from planner.verdict.undone import why_undone
from planner.verdict.violation import Violation
from planner.work.jobs import Duty, Job, Journey, Reason
from planner.work.record import duty_spanning, first_block, is_past, progress_of
from planner.work.work import Work


class JobVerdict(NamedTuple):
    """One job's legs, the rules that they break, and how its passenger fares."""

    # In order.
    legs: list[Leg]
    violations: list[Violation]
    # None for a task, or for a job that the day does not hold.
    outcome: Outcome | None
    # False for a job that has begun, but whose legs stop short of its end.
    whole: bool = True


class DutyVerdict(NamedTuple):
    """One duty's legs, the rules that they break, and the trips that they form."""

    legs: list[Leg]
    violations: list[Violation]
    trips: list[Trip]
    tightness: int


def check_job(work: Work, job_id: str, legs: list[Leg], now: int | None = None) -> JobVerdict:
    """Judge one job's legs by the row rules and the job rules. Those that began before `now` are not judged."""
    legs = list(in_order(legs))
    violations = [] if now is None else record_violations(work, job_id, legs, now)
    if now is not None and (progress := progress_of(legs, now)).begun:
        found, whole = judge_begun_job(work, job_id, progress, now)
        return JobVerdict(legs, violations + found, recorded_outcome(work, job_id, legs, whole=whole), whole)
    violations += row_violations(work, legs)
    job = work.job_done_by(job_id, legs)
    if job is None:
        return JobVerdict(legs, violations, None)
    crewed = crew_legs(work, legs)
    outcome = Outcome.of(PlannedJourney(work, job, crewed)) if isinstance(job, Journey) else None
    rules = JOURNEY_RULES if now is None else RULES_UNDER_WAY
    return JobVerdict(legs, violations + job_violations(work, job, crewed, now, rules), outcome)


def check_duty(work: Work, duty: Duty, legs: list[Leg], violations: list[Violation] | None = None) -> DutyVerdict:
    """Judge one duty's legs by the duty rules, unless its `violations` are given, and measure their tightness."""
    trips = trips_of(work, duty, legs)
    tightness = sum(trip.tightness(work.rules.slack_minutes) for trip in trips)
    return DutyVerdict(legs, duty_violations(work, duty, trips) if violations is None else violations, trips, tightness)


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
        """Every broken rule, in order of time."""
        breaks = (leg for leg in self.plan.legs if leg.kind == "break" and not self.plan.has_begun(leg))
        found = row_violations(self.work, breaks)
        for job in self.jobs.values():
            found += job.violations
        for duty in self.duties:
            found += duty.violations
        return tuple(sorted(found, key=lambda violation: violation.time or 0))

    def changed_since(self, earlier: "Verdict | None") -> set[str]:
        """The jobs that may be other than in an `earlier` verdict, or be judged otherwise."""
        work = self.work
        if earlier is None or not work.is_updated_from(earlier.work):
            return {*work.rows, *self.jobs, *(earlier.work.rows if earlier else ())}
        judged = (job for job, one in self.jobs.items() if one is not earlier.jobs.get(job))
        unplanned = (work.rows.keys() | earlier.work.rows.keys() | earlier.jobs.keys()) - self.jobs.keys()
        return {*judged, *(job for job in unplanned if job in earlier.jobs or not work.has_same(job, earlier.work))}

    @property
    def valid(self) -> bool:
        return not self.violations

    @cached_property
    def outcomes(self) -> dict[str, Outcome]:
        """Served passengers by id."""
        return {job: outcome for job, outcome in self.pickups.items() if outcome.is_served}

    @cached_property
    def pickups(self) -> dict[str, Outcome]:
        """Those whose wait counts, by id: the served, and whoever is met though their connection is lost."""
        outcomes = {job_id: job.outcome for job_id, job in self.jobs.items() if job.outcome}
        for job, wait in self.recorded_waits.items():
            outcomes[job] = replace(outcomes.get(job, Outcome(0, False, 0, is_served=False)), wait=wait)
        for row in self.work.passengers if self.plan.past else ():
            if is_past(row.finished, (self.plan.past or 0) + 1):
                outcomes[row.id] = replace(outcomes.get(row.id, Outcome(0, False, 0)), is_served=True)
        return outcomes

    @cached_property
    def assumed_pickups(self) -> list[str]:
        """The passengers whom the plan has picked up by now, with no fact to say so."""
        begun = (one.id for one in self.work.passengers if one.id in self.jobs and one.id not in self.recorded_waits)
        return [job for job in begun if self.plan.has_begun(self.jobs[job].legs[0])]

    def is_assumed(self, leg: Leg) -> bool:
        """Whether a job's leg has begun only by the plan. A pickup vouches for its block, and a finish for all."""
        if not leg.job or not self.plan.has_begun(leg):
            return False
        if is_past(getattr(self.work.rows.get(leg.job), "finished", None), (self.plan.past or 0) + 1):
            return False
        return leg.job not in self.recorded_waits or leg not in first_block(self.jobs[leg.job].legs)

    @cached_property
    def recorded_waits(self) -> dict[str, int]:
        """The minutes waited by each passenger whose pickup has been recorded by now, by id."""
        return {} if self.plan.past is None else recorded_waits(self.work, self.plan.past)

    @cached_property
    def tasks_done(self) -> frozenset[str]:
        """The ids of the tasks in the plan."""
        tasks = (job for job in self.jobs if isinstance(self.work.rows.get(job), Task))
        return frozenset(job for job in tasks if job in self.work.jobs or self.plan.has_begun(self.jobs[job].legs[0]))

    @cached_property
    def trips(self) -> dict[int, list[Trip]]:
        """Each duty's trips in order of time, by the duty's index."""
        return {index: duty.trips for index, duty in enumerate(self.duties)}

    @cached_property
    def former_duties(self) -> list[tuple[Duty, DutyVerdict]]:
        """The record of each worker who is no longer on the roster, as a duty that spans it."""
        work, records = self.work, defaultdict[str, list[Leg]](list)
        for leg in self.plan.legs:
            if leg.worker and leg.worker not in work.duties_by_worker and self.plan.has_begun(leg):
                records[leg.worker].append(leg)
        duties = (duty_spanning(work, legs) for legs in records.values())
        return [(duty, check_duty(work, duty, records[duty.worker], [])) for duty in duties if duty]

    @property
    def score(self) -> Score:
        return self.totals.score

    @cached_property
    def totals(self) -> Totals:
        """The score, and the sums that it is made of."""
        return totals(self.work, self.pickups, self.tasks_done, sum(duty.tightness for duty in self.duties))

    @cached_property
    def service(self) -> tuple[ServiceLevel, ...]:
        """The service level reached for each group of passengers."""
        return service_levels(self.work, self.pickups)

    @cached_property
    def undone(self) -> dict[str, Reason]:
        """The reason for each passenger and task that the plan leaves out, by id."""
        jobs = [job for job in self.work.requested if job not in self.outcomes and job not in self.tasks_done]
        # One who is no longer travelling stays in our care until taken to an exit.
        jobs += [job for job in self.work.not_travelling if job in self.jobs and not self.jobs[job].whole]
        legs = {job: self.jobs[job].legs for job in jobs if job in self.jobs}
        return why_undone(self.work, jobs, self.plan, legs, self.trips)

    @property
    def not_travelling(self) -> dict[str, Reason]:
        """Why each passenger is not travelling, by id."""
        return self.work.not_travelling

    def legs_of(self, job_id: str) -> list[Leg]:
        """A job's legs in order; none if it is not in the plan."""
        return self.jobs[job_id].legs if job_id in self.jobs else []

    def like(self, leg: Leg) -> Leg | None:
        """What stands in this plan for a leg of another: the nearest of its job, or its worker's break."""
        own = self.legs_of(leg.job) or [one for one in self.plan.legs if (one.job, one.worker) == (leg.job, leg.worker)]
        return min(
            own,
            key=lambda one: (one.kind != leg.kind, abs(one.start - leg.start), one.worker != leg.worker),
            default=None,
        )

    def job(self, job_id: str) -> Job | None:
        """A job as the plan does it: a meeting, where it takes someone who lands no further than a lounge."""
        return self.work.job_done_by(job_id, self.legs_of(job_id))

    @cached_property
    def service_so_far(self) -> tuple[ServiceLevel, ...]:
        """The service levels of the passengers whose pickup has been recorded."""
        outcomes = {job: Outcome(wait, False, 0) for job, wait in self.recorded_waits.items()}
        return service_levels(self.work, outcomes, [one for one in self.work.passengers if one.id in outcomes])


def check(
    work: Work, plan: Plan, earlier: Verdict | None = None, judged: Mapping[str, JobVerdict] | None = None
) -> Verdict:
    """Judge a plan. Jobs and duties that are as they were in an `earlier` verdict are not judged again.

    Nor are jobs whose legs have been `judged` already, for this work and now.
    """
    known = earlier if earlier and earlier.plan.past == plan.past and work.is_updated_from(earlier.work) else None
    jobs = _check_jobs(work, plan, known, judged or {})
    changed = {job for job, one in jobs.items() if one is not known.jobs.get(job)} if known else set()
    return Verdict(work, plan, jobs, _check_duties(work, plan, known, changed))


def _check_jobs(
    work: Work, plan: Plan, known: Verdict | None, judged: Mapping[str, JobVerdict]
) -> dict[str, JobVerdict]:
    jobs = {}
    for job, legs in plan.by_job().items():
        same = known.jobs.get(job) if known and work.has_same(job, known.work) else judged.get(job)
        jobs[job] = same if same and same.legs == legs else check_job(work, job, legs, plan.past)
    return jobs


def _check_duties(work: Work, plan: Plan, known: Verdict | None, changed: set[str]) -> list[DutyVerdict]:
    duty_legs = legs_by_duty(work, plan.legs)
    in_hand = None if plan.past is None else legs_in_hand(plan, plan.past)
    moved = {word.worker for word in {*plan.whereabouts} ^ {*known.plan.whereabouts}} if known else set()
    duties = []
    for duty in work.duties:
        legs = duty_legs[duty.index]
        is_same = known and known.duties[duty.index].legs == legs and duty.worker not in moved
        if (
            known
            and is_same
            and ((known.work is work and in_hand is None) or changed.isdisjoint(one.job for one in legs))
        ):
            duties.append(known.duties[duty.index])
        else:
            violations = None if in_hand is None else violations_to_come(work, duty, legs, plan, in_hand)
            duties.append(check_duty(work, duty, legs, violations))
    return duties
