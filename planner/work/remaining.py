"""What is left of a duty as of now: when and where its worker comes free, and whether a break is still owed."""

from collections.abc import Sequence

from msgspec.structs import replace

from planner.model.plan import Leg, Whereabouts
from planner.work.jobs import Duty
from planner.work.work import Work


def duty_from(duty: Duty, free_at: int, place: str, *, owes_break: bool) -> Duty:
    """The rest of a duty, as a shift that starts when and where the worker comes free."""
    shift = replace(duty.shift, start=free_at, base=place)
    return replace(duty, shift=shift, break_minutes=duty.break_minutes if owes_break else 0, under_way=True)


def duty_after(work: Work, duty: Duty, begun: Sequence[Leg], whereabouts: Sequence[Whereabouts]) -> Duty:
    """The rest of a duty from the end of its `begun` legs, which are in order, or from later word of the worker."""
    shift = duty.shift
    free_at, place = shift.start, shift.base
    if begun:
        free_at, place = max(shift.start, *(leg.end for leg in begun)), begun[-1].destination
    for word in whereabouts:
        if (
            word.worker == duty.worker
            and free_at <= word.start
            and work.duty_at(word.worker, word.start, word.start) is duty
        ):
            free_at, place = word.start, word.place
    if place not in work.network.areas[duty.area]:
        place = ""  # the map or the worker's area has changed under them
    has_had_break = any(leg.kind == "break" and leg.end > shift.start for leg in begun)
    if (free_at, place, has_had_break) == (shift.start, shift.base, False):
        return duty
    return duty_from(duty, free_at, place, owes_break=not has_had_break)


def no_sooner_than(duty: Duty, now: int) -> Duty:
    """A duty whose worker has been standing where they came free."""
    return duty if duty.shift.start >= now else duty_from(duty, now, duty.shift.base, owes_break=True)


def with_overdue_break(duty: Duty) -> Duty:
    """A duty whose break may be taken at any time up to the end of the shift."""
    return replace(duty, break_to=duty.shift.end - duty.break_minutes)


def with_overtime(duty: Duty, in_hand: Sequence[Leg]) -> Duty:
    """A duty that lasts for as long as its worker goes straight on with a passenger, or waits to be relieved."""
    end = duty.shift.start
    for leg in in_hand:
        if leg.start <= end or (leg.kind == "wait" and leg.start < duty.shift.end):
            end = max(end, leg.end)
    return replace(duty, shift=replace(duty.shift, end=end)) if end > duty.shift.end else duty
