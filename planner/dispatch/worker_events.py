"""The facts that a planner reports of workers. As in `events`, each raises `ValueError` for what cannot be."""

from msgspec.structs import replace

from planner.dispatch.events import now_of, said
from planner.dispatch.state import DayState
from planner.model import facts as kinds
from planner.model.facts import Fact
from planner.model.lists import Passenger, Shift
from planner.model.plan import AT_GATE, Leg, Plan
from planner.work.jobs import Duty
from planner.work.record import ends_meeting, last_begun_block, progress_of
from planner.work.work import ShiftFault, Work, shift_area

# Someone who goes home while with a passenger at the gate stays up to this long, for another to get there.
_MINUTES_TO_BE_RELIEVED = 15
# Someone who is running late is late for their next leg, or their last pickup, if that is within this many minutes.
_MINUTES_IN_QUESTION = 60


def _shifts_of(work: Work, worker: str) -> tuple[Shift, ...]:
    return tuple(shift for shift in work.day.shifts if shift.worker == worker)


def _without_break(shift: Shift) -> Shift:
    return replace(shift, break_minutes=None, break_from=None, break_to=None)


def send_home(work: Work, plan: Plan, worker: str) -> Fact:
    """A worker's shifts end as soon as their passenger is in a lounge, at the end, or with someone else."""
    now, had = now_of(plan), _shifts_of(work, worker)
    end = _free_from(plan, worker, now)
    shifts = tuple(
        replace(shift if shift.end <= end else replace(_without_break(shift), end=end), ends_firmly=True)
        for shift in had
        if shift.start < end
    )
    words = f"{worker} goes home" + (f" by {work.clock.hhmm(end)}" if end > now else "")
    return kinds.WorkerOff(worker, had, shifts, **said(plan, words))


def _free_from(plan: Plan, worker: str, now: int) -> int:
    """When a worker can leave: after the leg under way, and the travel that they go straight on with."""
    free, jobs = now, plan.by_job()
    for job in {leg.job for leg in plan.legs if leg.worker == worker and leg.job and leg.start < now <= leg.end}:
        progress = progress_of(jobs[job], now)
        for leg in (one for one in progress.begun + progress.in_hand if one.worker == worker):
            if leg.start > free:
                break
            if leg.kind == "wait" or (leg.kind in AT_GATE and leg.start >= now):
                free = max(free, min(leg.end, max(leg.start, now) + _MINUTES_TO_BE_RELIEVED))
                break
            free = max(free, leg.end)
    return free


def add_shift(work: Work, plan: Plan, shift: Shift) -> Fact:
    """A worker joins the day, or is back. One who has not left yet stays on, or is lent if the area is another."""
    worker, span = shift.worker, work.clock.span
    shift, had = replace(shift, start=max(shift.start, now_of(plan))), _shifts_of(work, worker)
    try:
        area = shift_area(shift, work.network).name
    except ShiftFault as fault:
        raise ValueError(str(fault).capitalize()) from None
    touching = [one for one in had if one.start < shift.end and shift.start <= one.end]
    if not touching:
        words = f"{worker} {'is back' if had else 'joins'}, {span(shift.start, shift.end)}"
        return kinds.WorkerOn(worker, had, (*had, shift), **said(plan, words))
    old = touching[0]
    own = next((duty for duty in work.duties_by_worker.get(worker, ()) if duty.shift == old), None)
    if len(touching) == 1 and own and own.area != area:
        return _lent(work, plan, own, replace(shift, area=area))
    start, end = min(old.start, shift.start), max(old.end, shift.end)
    if len(touching) > 1 or (start, end) == (old.start, old.end):
        raise ValueError(f"{worker} already works {span(old.start, old.end)}")
    longer = replace(_with_window(old), start=start, end=end, ends_firmly=False)
    words = f"{worker} now works from {work.clock.hhmm(start)} to {work.clock.hhmm(end)}"
    return kinds.WorkerOn(worker, had, tuple(longer if one is old else one for one in had), **said(plan, words))


def _with_window(shift: Shift) -> Shift:
    """A shift whose break keeps its times, whatever becomes of its hours."""
    first, last = shift.break_window
    return replace(shift, break_from=first, break_to=last) if shift.break_minutes else shift


def lend(work: Work, plan: Plan, loan: Shift) -> Fact:
    """A worker spends these hours in another area, with their own skills. An end of 0 is that of their shift."""
    start = max(loan.start, now_of(plan))
    own = next(
        (one for one in work.duties_by_worker.get(loan.worker, ()) if one.shift.start <= start < one.shift.end), None
    )
    if own is None:
        raise ValueError(f"{loan.worker} is not on shift at {work.clock.hhmm(start)}")
    if own.area == loan.area:
        raise ValueError(f"{loan.worker} works in {loan.area} already")
    like = own.shift
    return add_shift(work, plan, replace(loan, end=loan.end or like.end, capacity=like.capacity, skills=like.skills))


def _has_rested(plan: Plan, shift: Shift) -> bool:
    return any(
        leg.worker == shift.worker and not leg.job and shift.start <= leg.start < now_of(plan) for leg in plan.legs
    )


def _lent(work: Work, plan: Plan, own: Duty, loan: Shift) -> Fact:
    """The loan begins once the worker's passenger is seen to. Any hours after it are in their own area again."""
    now, old, worker = now_of(plan), own.shift, own.worker
    loan = replace(loan, start=max(loan.start, _free_from(plan, worker, now)))
    if loan.end <= loan.start:
        raise ValueError(f"{worker} is with a passenger until {work.clock.hhmm(loan.start)}")
    home = replace(_without_break(old), area=own.area)
    parts = [replace(home, end=loan.start), loan, replace(home, start=loan.end)]
    parts = [part for part in parts if part.start < part.end]
    if old.break_minutes and not _has_rested(plan, old):
        parts = _with_break(parts, _with_window(old), now)
    had = _shifts_of(work, worker)
    shifts = tuple(part for one in had for part in (parts if one == old else [one]))
    words = f"{worker} is lent to {loan.area}, {work.clock.span(loan.start, loan.end)}"
    return kinds.WorkerLent(worker, had, shifts, **said(plan, words))


def _with_break(parts: list[Shift], whole: Shift, now: int) -> list[Shift]:
    """The break goes to the last part that has room for it in its window, or else to the last with any room."""
    minutes = whole.break_minutes or 0
    for last in (whole.break_to, None):
        for part in reversed(parts):
            resting = replace(part, break_minutes=minutes, break_from=whole.break_from, break_to=last)
            if max(resting.break_window[0], now) <= resting.break_window[1]:
                return [resting if one is part else one for one in parts]
    return parts


def last_pickups(work: Work, plan: Plan, worker: str) -> list[Leg]:
    """The legs with which a worker is last shown to have met or taken over passengers, unless that is recorded."""
    now = now_of(plan)
    own = [leg for leg in plan.legs if leg.worker == worker and leg.job and leg.start < now]
    last_jobs = dict.fromkeys(leg.job for leg in own if leg.start == own[-1].start)
    return [leg for job in last_jobs for leg in _unrecorded_pickup(work, plan, job, worker)]


def _unrecorded_pickup(work: Work, plan: Plan, job: str, worker: str) -> list[Leg]:
    now, row = now_of(plan), work.rows.get(job)
    block = last_begun_block([leg for leg in plan.legs if leg.job == job], now)
    first = next((leg for leg in block if leg.worker == worker and leg.start < now), None)
    if first is None or not isinstance(row, Passenger) or row.picked_up == first.start:
        return []
    # Someone who only joins a crew has not taken the passenger over.
    crew_before = {leg.worker for leg in block if leg.end == first.start}
    only_joins = any(leg.start == first.start and leg.worker in crew_before for leg in block)
    return [] if only_joins or now - first.start > _MINUTES_IN_QUESTION else [first]


def running_late(work: Work, plan: Plan, worker: str, minutes: int, *, has_not_met: bool = False) -> Fact:
    """A worker ends the leg under way, or reaches the next one, so many minutes late.

    With `has_not_met`, they have not even reached the passenger whom the plan shows them with, and will in that time.
    """
    now, hhmm, words = now_of(plan), work.clock.hhmm, f"{worker} is {minutes} min late"
    present = next((leg for leg in plan.legs if leg.worker == worker and leg.start < now < leg.end), None)
    firsts = last_pickups(work, plan, worker) if has_not_met else []
    if firsts:
        time, place = now + minutes, firsts[0].origin
    elif present is None:
        time, place = _late_arrival(work, plan, worker, minutes)
    elif present.kind == "wait" and not ends_meeting(work, present):
        raise ValueError(f"{worker} is waiting at {present.origin} with {work.label(present.job)}, and is on time")
    elif present.kind in ("board", "break"):
        time, place = present.end + minutes, present.origin
    else:
        words += f", and is done at {present.destination} at {hhmm(present.end + minutes)}"
        return kinds.TripEnds(worker, present.start, minutes, **said(plan, words))
    words += f", and is {f'at {place}' if place else 'free'} at {hhmm(time)}"
    return kinds.WorkerLate(worker, time, place, tuple(leg.job for leg in firsts), **said(plan, words))


def _late_arrival(work: Work, plan: Plan, worker: str, minutes: int) -> tuple[int, str]:
    now = now_of(plan)
    duties = [one for one in work.duties_by_worker.get(worker, ()) if one.shift.end > now]
    if not duties:
        raise ValueError(f"The shift of {worker} is over")
    duty = min(duties, key=lambda one: one.shift.start)
    following = next((leg for leg in plan.legs if leg.worker == duty.worker and leg.job and leg.start >= now), None)
    free = DayState(work, plan).free(duty).shift
    if duty.shift.start < now and following and following.start <= min(now + _MINUTES_IN_QUESTION, duty.shift.end):
        return max(following.start, free.start) + minutes, following.origin
    return free.start + minutes, free.base
