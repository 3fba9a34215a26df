"""The one way from a day under way to work that can be planned, and from a plan of that work back to the whole day."""

from collections.abc import Iterable

from msgspec.structs import replace

from planner.model.plan import Leg, Plan, Whereabouts, in_order
from planner.now.carrying_on import Hands, cut_short, holds, is_in_hand, joined_up
from planner.now.duties import FreeWorkers
from planner.now.jobs import job_from_now, job_in_hand, rest_of_journey
from planner.now.late_news import corrected
from planner.verdict.trips import legs_by_duty
from planner.work.jobs import Duty, Job, Journey, TaskJob
from planner.work.record import Progress, is_complete, progress_of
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
        self.whole, self._record = plan, list[Leg]()
        self._workers: FreeWorkers | None = None
        self._pinned: dict[Leg, Leg] = {}
        self._unpinned: dict[Leg, Leg] = {}
        if plan.past is not None:
            self._split(work, plan, plan.past, mend)

    def leg_of(self, leg: Leg) -> Leg:
        """A leg of the whole plan, as the rest of the day has it."""
        return self._pinned.get(leg, leg)

    def whole_plan(self, rest: Plan) -> Plan:
        """The record, followed by a plan of the rest."""
        whole = self.whole
        if self._workers is None:
            return rest
        legs = in_order(self._unpinned.get(leg, leg) for leg in rest.legs)
        return replace(
            whole,
            legs=in_order([*self._record, *legs]),
            skipped=(whole.skipped - self.plan.skipped) | rest.skipped,
            whereabouts=_latest([*whole.whereabouts, *self._workers.whereabouts_needed(legs)]),
        )

    def _split(self, work: Work, plan: Plan, now: int, mend: bool) -> None:
        standing: list[Whereabouts] = []
        if mend:
            plan, standing = corrected(work, plan, now)
        jobs = {job: progress_of(legs, now) for job, legs in plan.by_job().items()}
        if mend:
            self._workers = _carry_on(work, plan, jobs, standing, now)
        else:
            self._workers = FreeWorkers(work, plan, now)
        # Breaks, and rows that only spell out a lounge stay.
        others = [leg for leg in plan.legs if not leg.job or (not leg.worker and leg.kind == "wait")]
        self._record = [leg for leg in others if leg.start < now] + [leg for one in jobs.values() for leg in one.begun]
        left, coming = self._jobs_left(work, jobs, now)
        in_hand = legs_by_duty(work, in_order(leg for one in jobs.values() for leg in one.in_hand))
        duties = [duty for index in self._workers.duties if (duty := self._workers.to_plan(index, in_hand[index]))]
        self.work = _work_of(work, left, duties, now)
        coming += [leg for leg in others if not leg.job and leg.start >= now]
        if mend:
            coming = [leg for leg in coming if not leg.job or leg.job in self.work.jobs]
        locked = plan.locked & self.work.duties_by_worker.keys()
        self.plan = Plan(in_order(coming), plan.skipped & self.work.jobs.keys() - self._ids_in_hand(), locked)

    def _ids_in_hand(self) -> set[str]:
        return {leg.job for leg in self._unpinned}

    def _jobs_left(self, work: Work, jobs: dict[str, Progress], now: int) -> tuple[list[Job], list[Leg]]:
        """What is left of each job, and the legs that the plan has for it."""
        begun = {job: progress for job, progress in jobs.items() if progress.begun}
        left = [one for job in work.jobs.values() if job.id not in begun and (one := job_from_now(work, job, now))]
        coming = [leg for progress in jobs.values() for leg in progress.later]
        for job, progress in begun.items():
            rest = _rest_after_hand(work, progress, now)
            left += [rest] if rest else []
            if progress.in_hand:
                name = job + _UNDER_WAY if rest or progress.later else job
                left.append(job_in_hand(work, name, progress.in_hand))
                self._pinned |= {leg: replace(leg, job=name, pinned=True) for leg in progress.in_hand}
        self._unpinned = {pinned: leg for leg, pinned in self._pinned.items()}
        return left, coming + list(self._unpinned)


def _rest_after_hand(work: Work, progress: Progress, now: int) -> Journey | None:
    legs = progress.begun + progress.in_hand
    if not progress.later and is_complete(work, legs[-1], now):
        return None
    return rest_of_journey(work, legs, now)


def _carry_on(work: Work, plan: Plan, jobs: dict[str, Progress], standing: list[Whereabouts], now: int) -> FreeWorkers:
    """Replace, in `jobs`, the legs in hand that no longer hold. Returns the workers as they then come free."""
    in_hand = [job for job, progress in jobs.items() if is_in_hand(work, progress, now)]
    broken = [job for job in in_hand if not holds(work, jobs[job], now)]
    interrupted = {job for job in in_hand if jobs[job].begun[-1].end > now}
    for job in broken:
        jobs[job] = jobs[job]._replace(begun=cut_short(jobs[job].begun, now))
    hands = Hands(work, FreeWorkers(work, _with_jobs(plan, jobs), now, standing).duties, plan, now)
    for job in in_hand:
        if job not in broken and hands.have_room(jobs[job].in_hand):
            hands.commit(jobs[job].in_hand)
        elif job not in broken:
            broken.append(job)
    for job in broken:
        onward = hands.onward_legs(jobs[job])
        hands.commit(onward)
        jobs[job] = _going_on(work, jobs[job], onward, job in interrupted, now)
    # Where a worker has set off for is what they were told, not what has just been decided.
    told = [leg for leg in plan.legs if leg.start >= now]
    record = [leg for leg in _with_jobs(plan, jobs).legs if leg.start < now]
    return FreeWorkers(work, replace(plan, legs=(*record, *told)), now, standing)


def _going_on(work: Work, progress: Progress, onward: list[Leg], was_interrupted: bool, now: int) -> Progress:
    """A job's progress with other legs in hand. Its later legs stay if these still leave the passenger in a lounge."""
    begun = progress.begun
    if onward and was_interrupted:
        begun, onward = joined_up(begun, onward)
    elif was_interrupted and not _has_gone(work, begun[-1].job, now):
        # A boarding that was broken off, and that nobody takes up, did not board the passenger.
        begun = [replace(leg, kind="wait") if leg.kind == "board" and leg.end == now else leg for leg in begun]
    last = (begun + onward)[-1]
    place = work.network.places.get(last.destination)
    if place is not None and place.kind == "lounge":
        return Progress(begun, onward, progress.later if onward else progress.later or progress.in_hand)
    return Progress(begun, onward, [])


def _has_gone(work: Work, job: str, now: int) -> bool:
    """Whether a passenger's gate has closed by now, or the lists no longer hold them."""
    journey = work.jobs.get(job)
    return job not in work.rows or (isinstance(journey, Journey) and journey.gate_closes <= now)


def _with_jobs(plan: Plan, jobs: dict[str, Progress]) -> Plan:
    legs = [leg for progress in jobs.values() for part in progress for leg in part]
    return replace(plan, legs=(*legs, *(leg for leg in plan.legs if not leg.job)))


def _work_of(whole: Work, jobs: list[Job], duties: list[Duty], now: int) -> Work:
    """Work whose score counts only these jobs."""
    work = whole.narrowed(jobs, [replace(duty, index=index) for index, duty in enumerate(duties)])
    work.now = now
    work.day = replace(whole.day, tasks=tuple(job.task for job in jobs if isinstance(job, TaskJob)))
    work.passengers = tuple(job.passenger for job in jobs if isinstance(job, Journey))
    work.requested = list(work.jobs)
    return work


def _latest(whereabouts: Iterable[Whereabouts]) -> tuple[Whereabouts, ...]:
    return tuple({word.worker: word for word in whereabouts}.values())
