"""A plan with a few jobs changed, judged by checking only what those touch."""

from dataclasses import dataclass, field
from functools import cached_property

from msgspec.structs import replace

from planner.dispatch.as_of_now import DayAsOfNow
from planner.model.plan import Leg, Plan, in_order
from planner.verdict.breaks import place_break
from planner.verdict.check import DutyVerdict, JobVerdict, Verdict, check_duty, check_job
from planner.verdict.score import COST_DECIMALS, Outcome, Score, is_served, passengers_cost
from planner.verdict.trips import trips_of
from planner.verdict.violation import Violation
from planner.work.jobs import Duty, Journey, TaskJob, benefit
from planner.work.work import Work


@dataclass(frozen=True, eq=False)
class Draft:
    """A judged plan, the `base`, and the changes to it that are being tried."""

    base: Verdict
    # New legs by job; none for a job taken out.
    jobs: dict[str, list[Leg]] = field(default_factory=dict)
    # Breaks placed by hand, by the index of their duty.
    breaks: dict[int, Leg] = field(default_factory=dict)
    # The day of which the base is the rest.
    day: DayAsOfNow | None = None

    @property
    def work(self) -> Work:
        return self.base.work

    def with_job(self, job: str, legs: list[Leg]) -> "Draft":
        """A new draft in which a job has these legs; with none, it is taken out."""
        return Draft(self.base, self.jobs | {job: legs}, self.breaks, self.day)

    def with_break(self, duty: Duty, leg: Leg) -> "Draft":
        """A new draft in which a duty has this break."""
        return Draft(self.base, self.jobs, self.breaks | {duty.index: leg}, self.day)

    def old_legs(self, job: str) -> list[Leg]:
        """A job's legs in the base plan."""
        return self.base.legs_of(job)

    def legs_of(self, job: str) -> list[Leg]:
        """A job's legs with the changes made."""
        return self.jobs[job] if job in self.jobs else self.old_legs(job)

    def duty_of(self, leg: Leg) -> Duty | None:
        """The duty that a leg falls in; None for a vacancy or an unknown worker."""
        return self.work.duty_at(leg.worker, leg.start, leg.end)

    def duty_legs(self, duty: Duty) -> list[Leg]:
        """A duty's legs in order of time, with the break where it was unless placed by hand."""
        legs = [leg for leg in self.base.duties[duty.index].legs if leg.job not in self.jobs]
        worker = duty.worker
        new = [leg for job in self.jobs.values() for leg in job if leg.worker == worker and self.duty_of(leg) is duty]
        if duty.index in self.breaks:
            legs = job_legs(legs)
            new.append(self.breaks[duty.index])
        return list(in_order(legs + new)) if new else legs

    def is_pinned(self, job: str) -> bool:
        """Whether the engine must leave a job where it is."""
        return any(leg.pinned or leg.worker in self.base.plan.locked for leg in self.legs_of(job))

    @cached_property
    def job_verdicts(self) -> dict[str, JobVerdict]:
        """The verdict on each changed job that is still in the plan, by id."""
        return {job: check_job(self.work, job, legs) for job, legs in self.jobs.items() if legs}

    def outcome(self, job: str) -> Outcome | None:
        """How the passenger of a changed job fares; None if they are taken out, and for a task."""
        return self.job_verdicts[job].outcome if self.jobs[job] else None

    @cached_property
    def duty_verdicts(self) -> dict[int, DutyVerdict]:
        """The verdict on each duty that gains or loses a leg, by its index."""
        changed = (leg for job, legs in self.jobs.items() for leg in {*legs} ^ {*self.old_legs(job)})
        touched = {duty.index for leg in changed if (duty := self.duty_of(leg))} | self.breaks.keys()
        return {index: self._judge_duty(self.work.duties[index]) for index in sorted(touched)}

    def _judge_duty(self, duty: Duty) -> DutyVerdict:
        """A break that is in the way moves, unless it is pinned."""
        legs = self.duty_legs(duty)
        verdict = check_duty(self.work, duty, legs)
        if not verdict.violations or not duty.break_minutes or any(leg.pinned and not leg.job for leg in legs):
            return verdict
        legs = job_legs(legs)
        if break_leg := place_break(self.work, duty, trips_of(self.work, duty, legs)):
            legs.append(break_leg)
        return check_duty(self.work, duty, list(in_order(legs)))

    @cached_property
    def violations(self) -> list[Violation]:
        """The violations that the plan did not have before."""
        found = self._broken_locks()
        for job in self.job_verdicts.values():
            found += job.violations
        for duty in self.duty_verdicts.values():
            found += duty.violations
        old = self._old_violations()
        return [violation for violation in found if violation not in old]

    def _old_violations(self) -> set[Violation]:
        """What was already wrong with the changed jobs and duties."""
        base = self.base
        old = {one for job in self.jobs if job in base.jobs for one in base.jobs[job].violations}
        return old | {one for index in self.duty_verdicts for one in base.duties[index].violations}

    def _broken_locks(self) -> list[Violation]:
        """A violation for each changed duty of a worker whose day is pinned."""
        found = []
        for index, duty in reversed(self.duty_verdicts.items()):
            worker = self.work.duties[index].worker
            if worker in self.base.plan.locked and _unpinned(duty.legs) != _unpinned(self.base.duties[index].legs):
                found.append(Violation("locked", f"The day of {worker} is pinned", worker=worker))
        return found

    @cached_property
    def change(self) -> Score:
        """What the draft adds to the score."""
        base = self.base
        unserved, unmet, cost = 0, 0, self._added_passenger_cost()
        for job_id, legs in self.jobs.items():
            job, dropped = self.work.jobs.get(job_id), (job_id in base.jobs) - bool(legs)
            if isinstance(job, Journey):
                unserved += job.weight * ((job_id in base.outcomes) - is_served(self.outcome(job_id)))
                unmet += job.lands * dropped
            elif isinstance(job, TaskJob):
                cost += dropped * benefit(job.task)
        tightness = sum(duty.tightness - base.duties[index].tightness for index, duty in self.duty_verdicts.items())
        return Score(unserved, unmet, round(cost, COST_DECIMALS), tightness)

    def _added_passenger_cost(self) -> float:
        outcomes, holding = self.base.pickups, self._holding_flights()
        before = holding | {job: outcomes[job] for job in self.jobs if job in outcomes}
        after = {job: outcome for job, outcome in holding.items() if job not in self.jobs}
        after |= {job: verdict.outcome for job, verdict in self.job_verdicts.items() if verdict.outcome}
        return passengers_cost(self.work, after)[0] - passengers_cost(self.work, before)[0]

    def _holding_flights(self) -> dict[str, Outcome]:
        """The passengers who already hold a flight. A hold is paid once, so they count both before and after."""
        if not self.work.rules.max_hold:
            return {}
        return {job: outcome for job, outcome in self.base.outcomes.items() if outcome.hold}

    def plan(self, pinned: tuple[str, ...]) -> Plan:
        """The whole plan. Of the `pinned` jobs, one that is taken out is skipped from now on."""
        old = self.base.plan
        legs = self._unchanged_legs()
        for duty in self.duty_verdicts.values():
            legs += break_legs(duty.legs)
        for job, new in self.jobs.items():
            legs += [replace(leg, pinned=True) for leg in new] if job in pinned else new
        skipped = (old.skipped - set(pinned)) | {job for job in pinned if not self.legs_of(job)}
        plan = Plan(in_order(legs), skipped, old.locked)
        return self.day.whole_plan(plan) if self.day else plan

    def _unchanged_legs(self) -> list[Leg]:
        """The base plan without the changed jobs, and without the breaks of the duties that they touch."""
        breaks = {leg for index in self.duty_verdicts for leg in break_legs(self.base.duties[index].legs)}
        return [leg for leg in self.base.plan.legs if leg.job not in self.jobs and (leg.job or leg not in breaks)]


def job_legs(legs: list[Leg]) -> list[Leg]:
    """The legs that are not breaks."""
    return [leg for leg in legs if leg.job]


def break_legs(legs: list[Leg]) -> list[Leg]:
    """The legs that belong to no job."""
    return [leg for leg in legs if not leg.job]


def _unpinned(legs: list[Leg]) -> set[Leg]:
    return {replace(leg, pinned=False) for leg in legs}
