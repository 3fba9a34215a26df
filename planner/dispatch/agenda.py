"""What a dispatcher has before it: the legs that are bound to happen, and the jobs that are open to planning."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from planner.dispatch import settings
from planner.dispatch.live.schedule import LiveSchedule
from planner.dispatch.orders import NEVER
from planner.dispatch.state import DayState
from planner.model.lists import Passenger
from planner.model.plan import AT_GATE, Leg
from planner.verdict.check import JobVerdict, check_job
from planner.verdict.under_way import judge_begun_job
from planner.work.jobs import Job, Journey, lands
from planner.work.obstacles import Obstacles
from planner.work.record import Progress, is_complete, shelters, was_never_there
from planner.work.remaining_duties import ending_at, latest_end
from planner.work.remaining_jobs import may_stay, meeting_from_now, rest_of_journey, still_to_begin, way_to_shelter

# An arriving passenger has no flight to miss, so their journey may end this long after they are ready.
_LATEST_ARRIVAL_MINUTES = 360
# With a child, an escort stays on for up to this long if that sees the next one arrive.
MOST_MINUTES_FOR_RELIEF = 180


class Held(NamedTuple):
    """A passenger who is with a worker, and whose legs no longer hold: the legs that they had to come."""

    dropped: list[Leg]
    # When their stay under way was to end, if it has been cut short at now.
    stay_until: int | None
    # All their legs as they were, if nothing is wrong with those but overtime that may be asked for.
    sound: list[Leg]


class Agenda:
    """Sorts each job of a day's state. The open ones are in the live schedule, unless it `keeps_legs` as given."""

    def __init__(self, state: DayState, live: LiveSchedule, *, is_strict: bool, keeps_legs: bool) -> None:
        self.state, self.live, self.is_strict, self._keeps_legs = state, live, is_strict, keeps_legs
        work = live.tables.work
        overtime = 0 if is_strict else work.rules.max_overtime
        duties = [ending_at(duty, latest_end(work, duty, overtime)) for duty in work.duties]
        self._obstacles = Obstacles(work.narrowed((), duties))
        # For each job that has begun, the legs to come that run on from it. The jobs whose later legs stay too.
        self.in_hand: dict[str, list[Leg]] = {}
        self.kept: set[str] = set()
        self.held: dict[str, Held] = {}
        # Those whose legs in hand hold, but with overtime that a relief might save.
        self.on_overtime: dict[str, None] = {}
        # What is left to plan of each other job; and those that have been left with no legs in this answer.
        self.open: dict[str, Job] = {}
        self.fresh: dict[str, None] = {}
        # The jobs with a meeting or a walk to a lounge in their place, and when the whole is tried again.
        self.lesser: dict[str, int] = {}
        # The pinned workers of each job whose pinned legs no longer hold.
        self.pinned_to: dict[str, set[str]] = {}
        self._lenient: set[str] = set()
        # The workers whose bound legs may have changed, and what the planner must be told.
        self.stale_workers: set[str] = set()
        self.notes: list[str] = []
        # The jobs that have been checked in this answer.
        self.judged: dict[str, JobVerdict] = {}

    def bound(self, legs: Iterable[Leg]) -> list[Leg]:
        """Those of some legs to come that are not the dispatcher's to move."""
        kept, in_hand, locked = self.kept, self.in_hand, self.state.locked
        return [
            leg
            for leg in legs
            if (leg.job in kept or leg in in_hand.get(leg.job, ()) if leg.job else leg.pinned or leg.worker in locked)
        ]

    def review(self, job: str, *, checks: bool = True, afresh: bool = False) -> None:
        """Sort a job as the state now has it. Its later legs stay if they hold, unless it is to be planned `afresh`."""
        progress = self._forget(job)
        may_hold = progress.later and (not afresh or self._keeps_legs or self._pinned_workers(progress.later))
        is_attended = progress.in_hand or (progress.begun and progress.begun[-1].end >= self.state.now)
        fault, is_whole = self._fault(job) if checks and (is_attended or may_hold) else ("", True)
        if is_attended and checks and not self._holds_in_hand(job, progress, is_sound=not fault):
            self.take_in_hand(job)
            return
        if progress.begun:
            self.in_hand[job] = progress.in_hand
        self._review_later(job, progress, fault, holds=is_whole and not afresh)

    def _holds_in_hand(self, job: str, progress: Progress, *, is_sound: bool) -> bool:
        """Whether a begun job's legs in hand can stay. If they can only with overtime, that is noted."""
        if self._is_broken(job, progress, is_sound=is_sound):
            return False
        if not (overtime := self._overtime(progress)):
            return True
        self.on_overtime[job] = None
        return is_sound and all(map(self._may_be_asked, overtime))

    def _review_later(self, job: str, progress: Progress, fault: str, *, holds: bool) -> None:
        later = progress.later
        is_pinned = bool(self._pinned_workers(later))
        if later and not fault and (is_pinned or self._keeps_legs):
            self.kept.add(job)
            self.pinned_to.pop(job, None)
            self.live.drop(job)
            return
        if is_pinned:
            self._loosen_pin(job, later, fault)
        is_lesser = not progress.begun and self.state.work.only_meet(job, later)
        left, legs = self._left_of(job, progress), later if holds and not (fault or is_lesser) else []
        self._offer(job, _open_from(left, legs[0].start) if legs else left, legs)

    def _forget(self, job: str) -> Progress:
        progress = self.state.progress(job)
        self.stale_workers.update(leg.worker for leg in progress.in_hand)
        if job in self.kept or self._keeps_legs or self._pinned_workers(progress.later):
            self.stale_workers.update(leg.worker for leg in progress.later)
        self.kept.discard(job)
        for by_job in (self.in_hand, self.open, self.fresh, self.lesser, self.held, self.on_overtime):
            by_job.pop(job, None)
        return progress

    def _fault(self, job: str) -> tuple[str, bool]:
        """What is wrong with a job's legs, if anything, and whether they take it to its end."""
        state = self.state
        now = state.now if state.is_under_way else None
        judged = self.judged[job] = check_job(state.work, job, list(state.legs[job]), now)
        return judged.violations[0].sentence if judged.violations else "", judged.whole

    def _pinned_workers(self, legs: Sequence[Leg]) -> set[str]:
        return {leg.worker for leg in legs if leg.pinned or leg.worker in self.state.locked}

    def _loosen_pin(self, job: str, legs: Sequence[Leg], why: str) -> None:
        if workers := self._pinned_workers(legs):
            self.pinned_to[job] = workers
            self.notes.append(f"The pin of {self.state.work.label(job)} cannot be kept as it is: {why}")

    def loosen(self, job: str, why: str) -> None:
        """Plan again a job whose later legs were to stay, but cannot."""
        progress = self._forget(job)
        if progress.begun:
            self.in_hand[job] = progress.in_hand
        self._loosen_pin(job, progress.later, why)
        self._offer(job, self._left_of(job, progress), ())

    def _left_of(self, job: str, progress: Progress) -> Job | None:
        state, work = self.state, self.state.work
        if job in state.skipped:
            return None
        if not progress.begun:
            whole = work.jobs.get(job)
            return still_to_begin(work, whole, state.now) if whole and state.is_under_way else whole
        legs = progress.begun + progress.in_hand
        return self._onward(job, legs) if self._needs_more(legs[-1]) else None

    def _onward(self, job: str, legs: list[Leg]) -> Job | None:
        state, work = self.state, self.state.work
        if rest := rest_of_journey(work, legs, state.now):
            # By the rules alone, whoever may not wait in a lounge goes no further from one.
            is_final = self.is_strict and shelters(work, legs[-1]) and not work.may_use_lounges(rest)
            return None if is_final else rest
        self.lesser[job] = NEVER
        return None if shelters(work, legs[-1]) else way_to_shelter(work, legs[-1], state.now)

    def _needs_more(self, last: Leg) -> bool:
        """Whether a leg leaves a passenger short of their end."""
        work = self.state.work
        is_there = isinstance(work.rows.get(last.job), Passenger) and not was_never_there(work, last.job)
        return is_there and not is_complete(work, last, self.state.now)

    def _is_broken(self, job: str, progress: Progress, *, is_sound: bool) -> bool:
        """Whether a passenger who is with a worker has legs in hand that break a rule, or leave them nowhere."""
        work, now, present = self.state.work, self.state.now, progress.begun[-1]
        if present.end < now or not present.worker:
            return False
        if not is_sound and judge_begun_job(work, job, progress._replace(later=[]), now)[0]:
            return True
        legs = progress.begun + progress.in_hand
        if not self._needs_more(legs[-1]):
            return bool(progress.in_hand) and was_never_there(work, job)
        return self._leaves_nowhere(legs)

    def _leaves_nowhere(self, legs: list[Leg]) -> bool:
        work, now = self.state.work, self.state.now
        rest = rest_of_journey(work, legs, now)
        if rest and may_stay(work, rest):
            return False
        return not shelters(work, legs[-1]) or (rest is not None and not self.is_strict and not self.is_hopeless(rest))

    def _overtime(self, progress: Progress) -> list[Leg]:
        """The legs in hand that outlast their shifts. One under way is finished by its worker, unless it is a wait."""
        work, present = self.state.work, progress.begun[-1]
        waits = [present] if present.kind == "wait" and present.end > self.state.now else []
        duties = ((leg, work.duty_at(leg.worker, leg.start, leg.end)) for leg in waits + progress.in_hand)
        return [leg for leg, duty in duties if duty is None or leg.end > duty.shift.end]

    def _may_be_asked(self, leg: Leg) -> bool:
        work = self.state.work
        most = max(work.rules.max_overtime, MOST_MINUTES_FOR_RELIEF * work.is_never_alone(leg.job))
        duty = work.duty_at(leg.worker, leg.start, leg.end)
        return duty is not None and leg.end <= latest_end(work, duty, most)

    def take_in_hand(self, job: str, *, is_sound: bool = False) -> None:
        """Take a begun job's legs to come off its workers, and end now any stay that it shares with others."""
        state, (begun, in_hand, later), now = self.state, self._forget(job), self.state.now
        self.live.drop(job)
        self._loosen_pin(job, later, "the passenger's way has changed")
        stays = [leg for leg in begun if leg.kind in AT_GATE and leg.end > now]
        state.set_legs({job: [replace(leg, end=now) if leg in stays else leg for leg in begun]})
        for leg in begun:
            if leg.end >= now:
                state.whereabouts.pop(leg.worker, None)  # they are with this passenger, whatever was thought
                self.stale_workers.add(leg.worker)
        self.held[job] = Held(in_hand + later, stays[0].end if stays else None, [*begun, *in_hand, *later] * is_sound)
        self.stale_workers.update(leg.worker for leg in (*in_hand, *later))
        self._take_companions(stays, is_sound=is_sound)

    def _take_companions(self, stays: list[Leg], *, is_sound: bool) -> None:
        for stay in stays:
            route = self.state.routes[stay.worker]
            for other in [leg.job for leg in route if leg.start == stay.start and leg.end > self.state.now]:
                if other not in self.held:
                    self.take_in_hand(other, is_sound=is_sound and not self._fault(other)[0])

    def _offer(self, job_id: str, job: Job | None, legs: Sequence[Leg]) -> None:
        """Open what is left of a job to planning, from these legs if any. With nothing left, it has no later legs."""
        old = self.later(job_id)
        if job is None or self._keeps_legs:
            self.live.drop(job_id)
            self.give({job_id: ()})
        if job is None:
            return
        is_lenient = job_id in self._lenient or (self._keeps_legs and not self.is_strict)
        self.open[job_id] = job = _lenient(job) if is_lenient and isinstance(job, Journey) else job
        if not self._keeps_legs:
            self.live.put(job, legs, old, is_pinned=job_id in self.pinned_to)
        if not legs:
            self.fresh[job_id] = None

    def later(self, job: str) -> list[Leg]:
        """The legs that the state has for a job beyond those in hand."""
        in_hand = self.in_hand.get(job, ())
        return [leg for leg in self.state.legs.get(job, ()) if leg.start >= self.state.now and leg not in in_hand]

    def give(self, jobs: Mapping[str, Iterable[Leg]]) -> None:
        """Make these the later legs of some jobs in the state. A pin stays on the legs of its worker."""
        state, whole = self.state, {}
        for job, legs in jobs.items():
            if pinned := self.pinned_to.get(job, set()) - state.locked:
                legs = [replace(leg, pinned=leg.worker in pinned) for leg in legs]
            begun = (leg for leg in state.legs.get(job, ()) if leg.start < state.now)
            whole[job] = [*begun, *(leg for leg in self.in_hand.get(job, ()) if leg.start >= state.now), *legs]
        state.set_legs(whole)

    def is_hopeless(self, job: Job) -> bool:
        """Whether no plan could do an open job from now on, even if the rules gave way as far as they may."""
        if not isinstance(job, Journey):
            return job.task.start < self.state.now or self._obstacles.obstacle_to(job) is not None
        job = replace(job if self.is_strict else _lenient(job), not_before=max(job.not_before, self.state.now))
        is_overdue = job.max_wait is not None and job.ready + job.max_wait < job.not_before
        return is_overdue or self._obstacles.obstacle_to(job) is not None

    def offer_again(self, job: str) -> None:
        """Take an open job out of its place in the live schedule."""
        self._offer(job, self.open[job], ())

    def make_lenient(self, job_id: str) -> None:
        """Let a passenger who has nobody wait longer than the rules allow."""
        job = self.open[job_id]
        if not self.is_strict and isinstance(job, Journey) and _lenient(job) != job and job_id not in self._lenient:
            self._lenient.add(job_id)
            self._offer(job_id, job, ())

    def fall_back(self, job_id: str) -> None:
        """Put a meeting or a walk to a lounge in the place of a job that has nobody. Close one that is hopeless."""
        job = self.open[job_id]
        is_hopeless = self.is_hopeless(job)
        lesser = None if job_id in self.lesser else self._lesser(job, is_hopeless)
        if lesser:
            self.lesser[job_id] = NEVER if is_hopeless else self.state.now + settings.MINUTES_BETWEEN_WHOLE_TRIES
            self._offer(job_id, lesser, ())
        elif is_hopeless:
            del self.open[job_id]
            self._offer(job_id, None, ())

    def _lesser(self, job: Job, is_hopeless: bool) -> Journey | None:
        state, work = self.state, self.state.work
        if lands(job) and not job.stranded:
            return meeting_from_now(work, job, state.now if state.is_under_way else None)
        if not isinstance(job, Journey) or not job.in_care or (job.is_dropped and not is_hopeless):
            return None
        last = (state.progress(job.id).begun + self.in_hand[job.id])[-1]
        return None if shelters(work, last) else way_to_shelter(work, last, state.now)


def _open_from(job: Job | None, start: int) -> Job | None:
    """Someone at their gate needs nobody yet, but may keep the company of an escort who is there for another."""
    is_early = isinstance(job, Journey) and job.in_care and job.origin == job.gate and start < job.not_before
    return replace(job, not_before=start) if job and is_early else job


def _lenient(journey: Journey) -> Journey:
    """A journey whose passenger may wait longer than the rules allow."""
    if journey.in_care:
        return journey
    latest = journey.deadline if journey.boards else max(journey.deadline, journey.ready + _LATEST_ARRIVAL_MINUTES)
    return replace(journey, max_wait=None, deadline=latest)
