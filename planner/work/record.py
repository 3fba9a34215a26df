"""What the record of a day under way says of each job: how far it has got, and what is left of it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeGuard

from msgspec.structs import replace

from planner.airport.travel.network import Network
from planner.model.lists import DEFAULT_CAPACITY, Passenger, Shift
from planner.model.plan import AT_GATE, Leg, in_order
from planner.work.jobs import CONNECTION_LOST, Duty, Job, Journey, Reason, is_meeting, journey_type, lands
from planner.work.work import Work


class Progress(NamedTuple):
    """A job's legs in order: those that have begun, those that run on from them without a gap, and the others."""

    begun: list[Leg]
    in_hand: list[Leg]
    later: list[Leg]


def is_past(time: int | None, now: int) -> TypeGuard[int]:
    """Whether a time has been recorded, and lies before now."""
    return time is not None and time < now


def progress_of(legs: Iterable[Leg], now: int) -> Progress:
    """Sort one job's legs. A row that only spells out a lounge stay is left out."""
    progress, reached = Progress([], [], []), None
    for leg in in_order([leg for leg in legs if leg.worker or leg.kind != "wait"]):
        if leg.start < now:
            progress.begun.append(leg)
        elif reached is not None and leg.start <= reached:
            progress.in_hand.append(leg)
        else:
            progress.later.append(leg)
            continue
        reached = max(reached or leg.end, leg.end)
    return progress


def first_block(legs: Sequence[Leg]) -> list[Leg]:
    """Of a job's legs in order, those that run on from the first without a gap."""
    progress = progress_of(legs, legs[0].start + 1)
    return progress.begun + progress.in_hand


def last_begun_block(legs: Iterable[Leg], now: int) -> list[Leg]:
    """Of a job's legs, the gapless run that holds the last one to have begun. Empty if none has."""
    progress = progress_of(legs, now)
    left = progress.begun + progress.in_hand
    while left and len(block := first_block(left)) < len(left):
        left = left[len(block) :]
    return left


def was_never_there(work: Work, job: str) -> bool:
    """Whether a passenger has not shown up, or their inbound flight has not come."""
    row = work.rows.get(job)
    if job not in work.not_travelling or not isinstance(row, Passenger):
        return False
    inbound = work.journey_maker().flights.of(row).inbound
    has_not_come = inbound is not None and not inbound.operates and row.picked_up is None
    return row.status == "no-show" or has_not_come


def onward_journey(
    work: Work, job: str, legs: Sequence[Leg], network: Network | None = None
) -> Journey | Reason | None:
    """What is left of a passenger's journey after these legs. None for a task, or for someone who is not there."""
    row = work.rows.get(job)
    if not isinstance(row, Passenger) or was_never_there(work, job):
        return None
    passed, last = [legs[0].origin, *(leg.destination for leg in legs)], legs[-1]
    whole = work.jobs.get(job)
    planned_exit = (
        whole.destination if isinstance(whole, Journey) and work.network.kind_of(last.destination) != "exit" else ""
    )
    journey = work.journey_maker(network).onward(row, passed, last.end, planned_exit)
    if isinstance(journey, Reason):
        return onward_meeting(work, last, network) if is_meeting(whole) else journey
    # A stay that is over does not count: after a long delay, a passenger at the gate is taken back to a lounge.
    areas = work.network.areas_of(last.destination) if work.network.kind_of(last.destination) == "lounge" else []
    return replace(journey, lounge_areas=frozenset(area.name for area in areas), is_leaving=job in work.not_travelling)


def onward_meeting(work: Work, last: Leg, network: Network | None = None) -> Journey | Reason:
    """The way to the nearest lounge from where a leg leaves a passenger who goes no further."""
    row, whole = work.rows[last.job], work.jobs.get(last.job)
    assert isinstance(row, Passenger)
    why = (whole.stranded if isinstance(whole, Journey) else None) or CONNECTION_LOST
    return work.journey_maker(network).onward_meeting(row, last.destination, last.end, why)


def shelters(work: Work, leg: Leg) -> bool:
    """Whether a leg leaves a passenger who goes no further where the airline can take over."""
    if work.network.kind_of(leg.destination) not in ("lounge", "exit"):
        return False
    return leg.kind == "wait" or not (work.rules.rebooking_minutes and work.is_never_alone(leg.job))


def ends_meeting(work: Work, leg: Leg) -> bool:
    """Whether a leg leaves a passenger who has landed as a meeting does."""
    return lands(work.jobs.get(leg.job)) and shelters(work, leg)


def is_complete(work: Work, last: Leg, now: int) -> bool:
    """Whether a job whose legs have all begun ends with this `last` one.

    It goes by the leg itself as far as it can, so that no later change to the lists or the map reopens a job.
    """
    row, kind = work.rows.get(last.job), work.network.kind_of(last.destination)
    if not isinstance(row, Passenger) or (not kind and last.end <= now) or is_past(row.finished, now + 1):
        return True
    has_gone = (kind in ("exit", "stand") and last.kind == "move") or (last.kind == "board" and last.end <= now)
    if last.job in work.not_travelling:
        return has_gone
    whole = work.jobs.get(last.job)
    journey = (None if is_meeting(whole) else whole) or work.journey_maker().onward(
        row, [last.destination], last.end, ""
    )
    if is_meeting(whole) and isinstance(journey, Reason) and (ends_meeting(work, last) or not whole.is_lost):
        return ends_meeting(work, last) or (has_gone and kind != "exit")
    return _is_at_end(work, row, journey, last, now)


def _is_at_end(work: Work, row: Passenger, journey: Job | Reason, last: Leg, now: int) -> bool:
    kind = work.network.kind_of(last.destination)
    goal = journey.destination if isinstance(journey, Journey) else row.destination
    if journey_type(row) == "arrival":
        return last.destination == goal or (kind == "exit" and last.kind == "move")
    return _has_boarded(work, journey if isinstance(journey, Journey) else None, last, now)


def _has_boarded(work: Work, journey: Journey | None, last: Leg, now: int) -> bool:
    kind, rules = work.network.kind_of(last.destination), work.rules
    if last.kind == "board":
        return journey is None or not journey.ride_minutes or journey.deadline <= now
    if kind == "stand" and last.kind == "move":
        return True
    if journey is None or last.destination != journey.destination:
        return kind == "gate" and last.end < now and _was_left_at_old_gate(work, journey, last)
    if last.kind == "move" and last.end > journey.deadline + rules.max_hold:
        return False
    if last.kind == "wait" and not journey.is_dropped:
        return not rules.boarding_minutes and journey.deadline <= max(last.end, now)
    return journey.is_dropped or (not rules.min_boarding_minutes and journey.deadline <= last.end)


def _was_left_at_old_gate(work: Work, journey: Journey | None, last: Leg) -> bool:
    """Whether a leg that ends at a gate is one that would end a journey, and that gate is not merely on the way."""
    if journey and last.destination in (journey.origin, *journey.via):
        return False
    return last.kind in AT_GATE and not work.rules.boarding_minutes


def duty_spanning(work: Work, legs: Sequence[Leg]) -> Duty | None:
    """A stand-in for the shift in which one worker did these legs. None if the airport has no area for it."""
    places = {place for leg in legs for place in (leg.origin, leg.destination)}
    area = max(work.network.areas.values(), key=lambda one: sum(place in one for place in places), default=None)
    shift = Shift(legs[0].worker, legs[0].start, max(leg.end for leg in legs))
    if area is None:
        return None
    return Duty(len(work.duties), shift, area.name, area.mode == "vehicle", DEFAULT_CAPACITY, 0, 0, 0)
