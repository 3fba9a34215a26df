"""What can happen to workers during a day. As in `events`, each raises `ValueError` for what cannot have happened."""

from msgspec.structs import replace

from planner.editing.events import Event, now_of
from planner.model.lists import Passenger, Shift
from planner.model.plan import AT_GATE, Leg, Plan, Whereabouts, in_order
from planner.now.duties import FreeWorkers
from planner.work.record import ends_meeting, last_begun_block, progress_of
from planner.work.work import ShiftFault, Work, shift_area

# Someone who goes home while with a passenger at the gate stays up to this long, for another to get there.
_MINUTES_TO_BE_RELIEVED = 15
# Someone who is running late is late for their next leg, or their last pickup, if that is within this many minutes.
_MINUTES_IN_QUESTION = 60


def send_home(work: Work, plan: Plan, worker: str) -> Event:
    """A worker's shifts end as soon as their passenger is in a lounge, at the end, or with someone else."""
    now = now_of(plan)
    end, shifts = _free_from(plan, worker, now), []
    for shift in work.day.shifts:
        if shift.worker != worker or shift.end <= end:
            shifts.append(shift)
        elif shift.start < end:
            shifts.append(replace(shift, end=end, break_minutes=None, break_from=None, break_to=None))
    cause = f"{worker} goes home" + (f" by {work.clock.hhmm(end)}" if end > now else "")
    return Event(cause, replace(work.day, shifts=tuple(shifts)), replace(plan, locked=plan.locked - {worker}))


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


def add_shift(work: Work, plan: Plan, shift: Shift) -> Event:
    """A worker joins the day, or is back. One who has not left yet stays on."""
    day, hhmm = work.day, work.clock.hhmm
    shift = replace(shift, start=max(shift.start, now_of(plan)))
    try:
        shift_area(shift, work.network)
    except ShiftFault as fault:
        raise ValueError(str(fault).capitalize()) from None
    own = [one for one in day.shifts if one.worker == shift.worker]
    touching = [one for one in own if one.start < shift.end and shift.start <= one.end]
    if not touching:
        cause = f"{shift.worker} {'is back' if own else 'joins'}, {work.clock.span(shift.start, shift.end)}"
        return Event(cause, replace(day, shifts=(*day.shifts, shift)), plan, is_good=True)
    old = touching[0]
    start, end = min(old.start, shift.start), max(old.end, shift.end)
    if len(touching) > 1 or (start, end) == (old.start, old.end):
        raise ValueError(f"{shift.worker} already works {work.clock.span(old.start, old.end)}")
    first, last = old.break_window
    longer = (
        replace(old, start=start, end=end, break_from=first, break_to=last)
        if old.break_minutes
        else replace(old, start=start, end=end)
    )
    shifts = tuple(longer if one is old else one for one in day.shifts)
    return Event(
        f"{shift.worker} now works from {hhmm(start)} to {hhmm(end)}", replace(day, shifts=shifts), plan, is_good=True
    )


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


def running_late(work: Work, plan: Plan, worker: str, minutes: int, *, has_not_met: bool = False) -> Event:
    """A worker ends the leg under way, or reaches the next one, so many minutes late.

    With `has_not_met`, they have not even reached the passenger whom the plan shows them with, and will in that time.
    """
    now, hhmm, cause = now_of(plan), work.clock.hhmm, f"{worker} is {minutes} min late"
    present = next((leg for leg in plan.legs if leg.worker == worker and leg.start < now < leg.end), None)
    if has_not_met and (firsts := last_pickups(work, plan, worker)):
        plan, word = _without_legs_from(plan, firsts), Whereabouts(worker, now + minutes, firsts[0].origin)
    elif present is None:
        word = _late_arrival(work, plan, worker, minutes)
    elif present.kind == "wait" and not ends_meeting(work, present):
        raise ValueError(f"{worker} is waiting at {present.origin} with {work.label(present.job)}, and is on time")
    elif present.kind in ("board", "break"):
        word = Whereabouts(worker, present.end + minutes, present.origin)
    else:
        cause += f", and is done at {present.destination} at {hhmm(present.end + minutes)}"
        return Event(cause, work.day, _lengthened(plan, present, minutes))
    where = f"at {word.place}" if word.place else "free"
    whereabouts = (*(one for one in plan.whereabouts if one.worker != worker), word)
    return Event(f"{cause}, and is {where} at {hhmm(word.start)}", work.day, replace(plan, whereabouts=whereabouts))


def _without_legs_from(plan: Plan, firsts: list[Leg]) -> Plan:
    """The plan without these legs, nor those of their jobs that follow."""
    since = {leg.job: leg.start for leg in firsts}
    return replace(plan, legs=tuple(leg for leg in plan.legs if leg.job not in since or leg.start < since[leg.job]))


def _lengthened(plan: Plan, leg: Leg, minutes: int) -> Plan:
    """The plan with a trip ending later, for all who are on it."""
    jobs = {one.job for one in plan.legs if (one.worker, one.start, one.end) == (leg.worker, leg.start, leg.end)}

    def is_on_it(one: Leg) -> bool:
        return (one.start, one.end) == (leg.start, leg.end) and one.job in jobs

    return replace(
        plan, legs=in_order(replace(one, end=one.end + minutes) if is_on_it(one) else one for one in plan.legs)
    )


def _late_arrival(work: Work, plan: Plan, worker: str, minutes: int) -> Whereabouts:
    now = now_of(plan)
    duties = [one for one in work.duties_by_worker.get(worker, ()) if one.shift.end > now]
    if not duties:
        raise ValueError(f"The shift of {worker} is over")
    duty = min(duties, key=lambda one: one.shift.start)
    following = next((leg for leg in plan.legs if leg.worker == duty.worker and leg.job and leg.start >= now), None)
    free = FreeWorkers(work, plan, now).duties[duty.index].shift
    if duty.shift.start < now and following and following.start <= min(now + _MINUTES_IN_QUESTION, duty.shift.end):
        return Whereabouts(duty.worker, max(following.start, free.start) + minutes, following.origin)
    return Whereabouts(duty.worker, free.start + minutes, free.base)
