"""A plan with a few jobs changed, judged by checking only what those touch."""

from dataclasses import dataclass, field
from functools import cached_property

from msgspec.structs import replace

from planner.model.plan import Leg, Plan, in_order
from planner.verdict.breaks import place_break
from planner.verdict.check import DutyVerdict, JobVerdict, Verdict, check_duty, check_job
from planner.verdict.score import COST_DECIMALS, Score, passengers_cost
from planner.verdict.trips import trips_of
from planner.verdict.violation import Violation
from planner.work.jobs import Duty, GroundJob, Journey, benefit
from planner.work.work import Work


@dataclass(frozen=True, eq=False)
class Draft:
    base: Verdict
    # New legs by job; none for a job taken out.
    jobs: dict[str, list[Leg]] = field(default_factory=dict)
    # Breaks placed by hand, by the index of their duty.
    breaks: dict[int, Leg] = field(default_factory=dict)

    @property
    def work(self) -> Work:
        return self.base.work

    def with_job(self, job: str, legs: list[Leg]) -> "Draft":
        return Draft(self.base, self.jobs | {job: legs}, self.breaks)

    def old_legs(self, job: str) -> list[Leg]:
        return self.base.jobs[job].legs if job in self.base.jobs else []

    def legs_of(self, job: str) -> list[Leg]:
        return self.jobs[job] if job in self.jobs else self.old_legs(job)

    def duty_of(self, leg: Leg) -> Duty | None:
        return self.work.duty_at(leg.worker, leg.start, leg.end)

    def duty_legs(self, duty: Duty) -> list[Leg]:
        """In order of time, with the break where it was."""
        by_hand = self.breaks.get(duty.index)
        legs = [
            leg for leg in self.base.duties[duty.index].legs if leg.job not in self.jobs and (leg.job or not by_hand)
        ]
        worker = duty.worker
        new = [leg for job in self.jobs.values() for leg in job if leg.worker == worker and self.duty_of(leg) is duty]
        return list(in_order([*legs, *new, *([by_hand] if by_hand else [])])) if new or by_hand else legs

    def is_held(self, job: str) -> bool:
        """Whether the engine must leave a job where it is."""
        return any(leg.pinned or leg.worker in self.base.plan.locked for leg in self.legs_of(job))

    @cached_property
    def job_verdicts(self) -> dict[str, JobVerdict]:
        return {job: check_job(self.work, job, legs) for job, legs in self.jobs.items() if legs}

    @cached_property
    def duty_verdicts(self) -> dict[int, DutyVerdict]:
        changed = (leg for job, legs in self.jobs.items() for leg in {*legs} ^ {*self.old_legs(job)})
        touched = {duty.index for leg in changed if (duty := self.duty_of(leg))} | self.breaks.keys()
        return {index: self._judge_duty(self.work.duties[index]) for index in sorted(touched)}

    def _judge_duty(self, duty: Duty) -> DutyVerdict:
        """A break that is in the way moves, unless it is pinned."""
        legs = self.duty_legs(duty)
        verdict = check_duty(self.work, duty, legs)
        if not verdict.violations or not duty.break_minutes or any(leg.pinned and not leg.job for leg in legs):
            return verdict
        working = [leg for leg in legs if leg.job]
        pause = place_break(self.work, duty, trips_of(self.work, duty, working))
        return check_duty(self.work, duty, list(in_order([*working, *([pause] if pause else [])])))

    @cached_property
    def violations(self) -> list[Violation]:
        """Those that the plan did not have before."""
        base = self.base
        old = {one for job in self.jobs if job in base.jobs for one in base.jobs[job].violations}
        old |= {one for index in self.duty_verdicts for one in base.duties[index].violations}
        found = [one for job in self.job_verdicts.values() for one in job.violations]
        found += [one for duty in self.duty_verdicts.values() for one in duty.violations]
        for index, duty in self.duty_verdicts.items():
            worker = self.work.duties[index].worker
            if worker in base.plan.locked and _unpinned(duty.legs) != _unpinned(base.duties[index].legs):
                found.insert(0, Violation("locked", f"The day of {worker} is pinned", worker=worker))
        return [one for one in found if one not in old]

    @cached_property
    def change(self) -> Score:
        """What the draft adds to the score."""
        base, work = self.base, self.work
        # A flight's hold is paid once, so those who hold one already are part of both sums.
        held = {job: outcome for job, outcome in base.outcomes.items() if outcome.hold} if work.rules.max_hold else {}
        before = held | {job: base.outcomes[job] for job in self.jobs if job in base.outcomes}
        after = {job: outcome for job, outcome in held.items() if job not in self.jobs}
        after |= {job: verdict.outcome for job, verdict in self.job_verdicts.items() if verdict.outcome}
        unserved, cost = 0, passengers_cost(work, after)[0] - passengers_cost(work, before)[0]
        for job_id, legs in self.jobs.items():
            job, dropped = work.jobs.get(job_id), (job_id in base.jobs) - bool(legs)
            unserved += dropped * job.weight if isinstance(job, Journey) else 0
            cost += dropped * benefit(job.task) if isinstance(job, GroundJob) else 0
        tightness = sum(duty.tightness - base.duties[index].tightness for index, duty in self.duty_verdicts.items())
        return Score(unserved, round(cost, COST_DECIMALS), tightness)

    def plan(self, pinned: tuple[str, ...]) -> Plan:
        """The whole plan. Of the `pinned` jobs, one that is taken out is skipped from now on."""
        old = self.base.plan
        rested = {leg for index in self.duty_verdicts for leg in self.base.duties[index].legs if not leg.job}
        legs = [leg for leg in old.legs if leg.job not in self.jobs and (leg.job or leg not in rested)]
        legs += [leg for duty in self.duty_verdicts.values() for leg in duty.legs if not leg.job]
        for job, new in self.jobs.items():
            legs += [replace(leg, pinned=True) for leg in new] if job in pinned else new
        skipped = (old.skipped - set(pinned)) | {job for job in pinned if not self.legs_of(job)}
        return Plan(in_order(legs), skipped, old.locked, old.past)


def _unpinned(legs: list[Leg]) -> set[Leg]:
    return {replace(leg, pinned=False) for leg in legs}
