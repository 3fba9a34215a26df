"""The rest of a day under way as work of its own, for drags and for methods that plan afresh; and the way back."""

from msgspec.structs import replace

from planner.dispatch.state import DayState
from planner.model.plan import Leg, Plan, in_order
from planner.verdict.trips import legs_by_duty
from planner.verdict.under_way import with_break_as_can_be
from planner.work.jobs import Duty, Job
from planner.work.record import Progress, is_complete
from planner.work.remaining_duties import ending_at
from planner.work.remaining_jobs import job_in_hand, rest_of_journey, still_to_begin
from planner.work.work import Work

# A passenger on the way to a lounge has two jobs: the legs in hand, with this after their id, and the rest.
_UNDER_WAY = " (under way)"


class DayAsOfNow:
    """A plan split at its now. `work` and `plan` are the rest of the day, in which the legs in hand are pinned.

    Before the day, the rest is the whole.
    """

    def __init__(self, work: Work, plan: Plan) -> None:
        self.work, self.plan = work, plan
        self._state: DayState | None = None
        # Each leg in hand as the rest of the day has it.
        self._pinned: dict[Leg, Leg] = {}
        if plan.past is not None:
            self._state = DayState(work, plan)
            self._split(self._state)

    def leg_of(self, leg: Leg) -> Leg:
        """A leg of the whole plan, as the rest of the day has it."""
        return self._pinned.get(leg, leg)

    def whole_plan(self, rest: Plan) -> Plan:
        """The record, followed by a plan of the rest."""
        if (state := self._state) is None:
            return rest
        unpinned = {pinned: leg for leg, pinned in self._pinned.items()}
        record = (leg for route in state.routes.values() for leg in route if leg.start < state.now)
        legs = (*record, *(unpinned.get(leg, leg) for leg in rest.legs))
        skipped = (state.skipped - self.plan.skipped) | rest.skipped
        return DayState(state.work, Plan(legs, skipped, state.locked, state.now, (*state.whereabouts.values(),))).plan()

    def _split(self, state: DayState) -> None:
        work, now = state.work, state.now
        jobs = {job: _with_walk_to_shelter(state, state.progress(job)) for job in state.legs}
        waiting = (job for job in work.jobs.values() if job.id not in jobs or not jobs[job.id].begun)
        left = [rest for job in waiting if (rest := still_to_begin(work, job, now))]
        for job, progress in jobs.items():
            left += self._left_of(work, job, progress, now) if progress.begun else ()
        in_hand = legs_by_duty(work, in_order(leg for progress in jobs.values() for leg in progress.in_hand))
        rests = filter(None, (_rest_of(state, duty, in_hand[duty.index]) for duty in work.duties))
        self.work = work.as_of(now, left, [replace(duty, index=index) for index, duty in enumerate(rests)])
        # The legs of jobs that have gone stay, for the checker to report.
        legs = [*(leg for progress in jobs.values() for leg in progress.later), *self._pinned.values()]
        legs += [leg for route in state.routes.values() for leg in route if not leg.job and leg.start >= now]
        skipped = (state.skipped & self.work.jobs.keys()) - {leg.job for leg in self._pinned.values()}
        self.plan = Plan(in_order(legs), skipped, state.locked & self.work.duties_by_worker.keys())

    def _left_of(self, work: Work, job: str, progress: Progress, now: int) -> list[Job]:
        """Of a job that has begun: the legs in hand, and the rest of its journey, where it has them."""
        legs = progress.begun + progress.in_hand
        goes_on = progress.later or not is_complete(work, legs[-1], now)
        left: list[Job] = [rest] if goes_on and (rest := rest_of_journey(work, legs, now)) else []
        if progress.in_hand:
            name = job + _UNDER_WAY if left or progress.later else job
            left.append(job_in_hand(work, name, progress.in_hand))
            self._pinned |= {leg: replace(leg, job=name, pinned=True) for leg in progress.in_hand}
        return left


def _with_walk_to_shelter(state: DayState, progress: Progress) -> Progress:
    """Later legs that only look after a passenger in our care are as good as in hand."""
    begun, in_hand, later = progress
    is_shelter = begun and later and not is_complete(state.work, later[-1], state.now)
    return Progress(begun, in_hand + later, []) if is_shelter else progress


def _rest_of(state: DayState, duty: Duty, in_hand: list[Leg]) -> Duty | None:
    """A duty from now on, with its break as it can still be had. None if it is over."""
    rest = with_break_as_can_be(state.work, state.hold(duty), in_hand)
    rest = ending_at(rest, max((leg.end for leg in in_hand), default=0))
    return rest if rest.shift.start < rest.shift.end else None
