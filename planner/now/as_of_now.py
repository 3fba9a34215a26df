"""The one way from a day under way to work that can be planned, and from a plan of that work back to the whole day."""

from collections.abc import Iterable

from msgspec.structs import replace

from planner.model.plan import Leg, Plan, Whereabouts, in_order
from planner.now.carrying_on import carry_on
from planner.now.duties import FreeWorkers
from planner.now.jobs import job_from_now, job_in_hand, rest_of_journey
from planner.now.late_news import corrected
from planner.now.shelter import with_shelter
from planner.verdict.trips import legs_by_duty
from planner.work.jobs import Duty, Job, Journey, lands
from planner.work.record import Progress, is_complete, only_shelters, progress_of
from planner.work.work import Work

# A passenger on the way to a lounge has two jobs: the legs in hand, with this after their id, and the rest.
_UNDER_WAY = " (under way)"


class DayAsOfNow:
    """A plan split at its now. `work` and `plan` are the rest of the day, in which the legs in hand are pinned.

    With `mend`, late news corrects the record first, and passengers in hand get new legs where theirs no longer hold.
    Before the day, the rest is the whole.
    """

    def __init__(self, work: Work, plan: Plan, *, mend: bool = True) -> None:
        self.work, self.plan = work, plan
        self._whole, self._record = plan, list[Leg]()
        self._workers: FreeWorkers | None = None
        # Each leg in hand as the rest of the day has it.
        self._pinned: dict[Leg, Leg] = {}
        # By job, the walks to a lounge of passengers whom the plan takes no further.
        self.sheltering: dict[str, list[Leg]] = {}
        if plan.past is not None:
            self._split(work, plan, plan.past, mend)

    def leg_of(self, leg: Leg) -> Leg:
        """A leg of the whole plan, as the rest of the day has it."""
        return self._pinned.get(leg, leg)

    def whole_plan(self, rest: Plan) -> Plan:
        """The record, followed by a plan of the rest."""
        if self._workers is None:
            return rest
        whole, unpinned = self._whole, {pinned: leg for leg, pinned in self._pinned.items()}
        legs = in_order(unpinned.get(leg, leg) for leg in rest.legs)
        return replace(
            whole,
            legs=in_order([*self._record, *legs]),
            skipped=(whole.skipped - self.plan.skipped) | rest.skipped,
            whereabouts=_latest([*whole.whereabouts, *self._workers.whereabouts_needed(legs)]),
        )

    def final_plan(self, rest: Plan) -> Plan:
        """As `whole_plan`, for a method's result: passengers whom that leaves at a gate are taken to a lounge."""
        return self.whole_plan(with_shelter(self.work, rest, self.sheltering) if self._workers else rest)

    def _split(self, work: Work, plan: Plan, now: int, mend: bool) -> None:
        plan, standing = corrected(work, plan, now) if mend else (plan, [])
        jobs = {job: progress_of(legs, now) for job, legs in plan.by_job().items()}
        self.sheltering = {job: one.later for job, one in jobs.items() if only_shelters(work, one)}
        for job, legs in self.sheltering.items():
            # A method gets another chance to serve them. Moves by hand must leave room for the walk.
            jobs[job] = Progress(jobs[job].begun, jobs[job].in_hand + ([] if mend else legs), [])
        if mend:
            jobs = carry_on(work, plan, jobs, standing, now)
        # Breaks, and rows that only spell out a lounge stay, belong to no job's progress.
        self._record = [
            leg for leg in plan.legs if leg.start < now and (not leg.job or (not leg.worker and leg.kind == "wait"))
        ]
        self._record += [leg for progress in jobs.values() for leg in progress.begun]
        # Where a worker has set off for is what they were told, not what has just been decided.
        told = replace(plan, legs=(*self._record, *(leg for leg in plan.legs if leg.start >= now)))
        self._workers = FreeWorkers(work, told, now, standing)
        left = _not_begun(work, jobs, now)
        for job, progress in jobs.items():
            left += self._left_of(work, job, progress, now)
        self.work = work.as_of(now, left, _duties_left(work, self._workers, jobs))
        self.plan = self._plan_of_rest(plan, jobs, mend)

    def _left_of(self, work: Work, job: str, progress: Progress, now: int) -> list[Job]:
        """Of a job that has begun: the legs in hand, and the rest of its journey, where it has them."""
        legs = progress.begun + progress.in_hand
        if not progress.begun:
            return []
        goes_on = progress.later or not is_complete(work, legs[-1], now)
        left: list[Job] = [rest] if goes_on and (rest := rest_of_journey(work, legs, now)) else []
        if progress.in_hand:
            name = job + _UNDER_WAY if left or progress.later else job
            left.append(job_in_hand(work, name, progress.in_hand))
            self._pinned |= {leg: replace(leg, job=name, pinned=True) for leg in progress.in_hand}
        return left

    def _plan_of_rest(self, plan: Plan, jobs: dict[str, Progress], mend: bool) -> Plan:
        """Mending drops the legs of jobs that have gone. Otherwise they stay, for the checker to report."""
        left = self.work.jobs
        legs = [leg for job, progress in jobs.items() if job in left or not mend for leg in progress.later]
        legs += [leg for leg in plan.legs if not leg.job and not plan.has_begun(leg)]
        skipped = (plan.skipped & left.keys()) - {leg.job for leg in self._pinned.values()}
        return Plan(in_order([*legs, *self._pinned.values()]), skipped, plan.locked & self.work.duties_by_worker.keys())


def _not_begun(work: Work, jobs: dict[str, Progress], now: int) -> list[Job]:
    """The jobs that have not begun and still can."""
    begun = {job for job, progress in jobs.items() if progress.begun}
    waiting = (_or_meeting(work, job, now) for job in work.jobs.values() if job.id not in begun)
    return [left for job in waiting if not _has_gone(work, job, now) and (left := job_from_now(work, job, now))]


def _or_meeting(work: Work, job: Job, now: int) -> Job:
    """Someone whose onward flight has gone is still to be met."""
    return (work.meeting(job) if lands(job) and _has_gone(work, job, now) else None) or job


def _has_gone(work: Work, job: Job, now: int) -> bool:
    """Whether a passenger's time is over, or somebody has met them outside the plan."""
    if not isinstance(job, Journey):
        return False
    picked_up = job.passenger.picked_up
    return job.deadline + work.rules.max_hold <= now or (picked_up is not None and picked_up < now)


def _duties_left(work: Work, workers: FreeWorkers, jobs: dict[str, Progress]) -> list[Duty]:
    in_hand = legs_by_duty(work, in_order(leg for progress in jobs.values() for leg in progress.in_hand))
    left = filter(None, (workers.to_plan(index, in_hand[index]) for index in workers.duties))
    return [replace(duty, index=index) for index, duty in enumerate(left)]


def _latest(whereabouts: Iterable[Whereabouts]) -> tuple[Whereabouts, ...]:
    return tuple({word.worker: word for word in whereabouts}.values())
