"""What is left of a duty as of now: when and where its worker comes free, and whether a break is still owed."""

from collections.abc import Sequence

from msgspec.structs import replace

from planner.airport.travel.area import NO_WAY
from planner.model.plan import END, Leg, Whereabouts
from planner.work.gaps import walk_minutes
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
        last = max(reversed(begun), key=END)
        free_at, place = max(shift.start, last.end), last.destination
    for word in whereabouts:
        is_later = free_at <= word.start and word.worker == shift.worker
        if is_later and work.duty_at(word.worker, word.start, word.start) == duty:
            free_at, place = word.start, word.place
    if place not in work.network.areas[duty.area]:
        place = ""  # the map or the worker's area has changed under them
    if free_at == shift.start and place == shift.base:
        return duty
    has_had_break = duty.break_minutes and any(leg.kind == "break" and leg.end > shift.start for leg in begun)
    return duty_from(duty, free_at, place, owes_break=not has_had_break)


def on_the_way(work: Work, duty: Duty, coming: Sequence[Leg], now: int) -> Duty:
    """A worker sets off for the first of their `coming` legs as late as they can, and does not turn round."""
    if not coming or duty.shift.start >= now:
        return duty
    first = coming[0]
    walk = walk_minutes(work.network.areas[duty.area], duty.shift.base, first.origin)
    if walk >= NO_WAY or first.start - walk >= now:
        return duty
    return duty_from(duty, max(first.start, duty.shift.start + walk), first.origin, owes_break=True)


def latest_end(work: Work, duty: Duty, overtime: int) -> int:
    """The end of a whole duty's shift with so many minutes' overtime, which stop at the worker's next shift."""
    end = duty.shift.end
    starts = (other.shift.start for other in work.duties_by_worker[duty.worker] if other.shift.start >= end)
    return end if duty.shift.ends_firmly else min([end + overtime, *starts])


def ending_at(duty: Duty, end: int) -> Duty:
    """A duty that lasts until then, if that is after its shift."""
    return replace(duty, shift=replace(duty.shift, end=end)) if end > duty.shift.end else duty


def no_sooner_than(duty: Duty, now: int) -> Duty:
    """A duty whose worker has been standing where they came free."""
    return duty if duty.shift.start >= now else duty_from(duty, now, duty.shift.base, owes_break=True)


def with_overdue_break(duty: Duty) -> Duty:
    """A duty whose break may be taken at any time up to the end of the shift."""
    return replace(duty, break_to=duty.shift.end - duty.break_minutes)
