"""How facts correct a job's record: a pickup or finish at another time, a flight that came later, a no-show."""

from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from msgspec.structs import replace

from planner.airport.travel.routes import route_minutes
from planner.model.clock import MINUTES_PER_DAY
from planner.model.lists import Passenger, Task
from planner.model.plan import AT_GATE, Leg, in_order
from planner.work.blocks import Block, block_legs
from planner.work.itineraries import Itineraries, is_too_late
from planner.work.jobs import Journey, journey_type, lands
from planner.work.record import first_block, is_past, last_begun_block, progress_of, was_never_there
from planner.work.work import Work

# Legs this far from their job's time are those of another day's job with the same id.
_ANOTHER_DAY_MINUTES = MINUTES_PER_DAY * 3 // 4


class Correction(NamedTuple):
    """A job's legs as they must really have been, and what is wrong with the old ones."""

    legs: list[Leg]
    words: str


def correction(work: Work, job: str, legs: list[Leg], now: int) -> Correction | None:
    """How the lists correct one job's legs, which are in order; None if they agree with them."""
    row = work.rows.get(job)
    if not legs:
        return _met_off_the_plan(work, row, now) if isinstance(row, Passenger) else None
    first = legs[0]
    if isinstance(row, Task) and first.start < now and abs(row.start - first.start) > _ANOTHER_DAY_MINUTES:
        return Correction([], "is shown as done on another day")
    if not isinstance(row, Passenger):
        return None
    if was_never_there(work, job):
        return _not_there(legs, now)
    if not is_past(row.picked_up, now) and not is_past(row.finished, now + 1):
        return (_not_ready(work, row, legs, now) or _at_another_gate(work, legs, now)) if first.start < now else None
    return _as_recorded(work, row, legs, now)


def _as_recorded(work: Work, row: Passenger, legs: list[Leg], now: int) -> Correction | None:
    hhmm, new, words = work.clock.hhmm, legs, ""
    if is_past(row.picked_up, now) and row.picked_up != legs[0].start:
        new = _picked_up_at(legs, row.picked_up)
        words = f"was picked up at {hhmm(row.picked_up)}, not at {hhmm(legs[0].start)}"
    if is_past(row.finished, now + 1) and (end := max(leg.end for leg in new)) > row.finished:
        new = ended_at([leg for leg in new if leg.start < row.finished], row.finished, row.finished)
        words = words or f"finished at {hhmm(row.finished)}, not at {hhmm(end)}"
    return Correction(new, words) if words else None


def _met_off_the_plan(work: Work, row: Passenger, now: int) -> Correction | None:
    """Someone who was met by nobody in the plan is in our care where they were met, while they have further to go."""
    if not is_past(row.picked_up, now) or is_past(row.finished, now + 1):
        return None
    journey = work.jobs.get(row.id)
    if not isinstance(journey, Journey):
        return None
    if now >= (journey.deadline if journey.boards else row.picked_up + route_minutes(journey.stages)):
        return None
    leg = Leg(row.id, "move", journey.origin, journey.origin, row.picked_up, row.picked_up + 1, "")
    return Correction([leg], "has been picked up")


def met_by(work: Work, job: str, legs: Sequence[Leg], worker: str, time: int) -> Sequence[Leg]:
    """A job's legs, with a worker in the place of the one who was to meet the passenger."""
    if not legs or not legs[0].worker:
        return _unplanned_pickup(work, job, time, worker)
    if any(leg.worker == worker for leg in legs if leg.start == legs[0].start):
        return legs
    block = first_block(legs)
    swapped = {block[0].worker: worker, worker: block[0].worker}
    return [replace(leg, worker=swapped.get(leg.worker, leg.worker)) if leg in block else leg for leg in legs]


def _unplanned_pickup(work: Work, job: str, time: int, worker: str) -> list[Leg]:
    """The legs that one worker can do from a pickup on."""
    journey = work.jobs.get(job)
    if lands(journey) and is_too_late(work, journey, time):
        journey = work.meeting(journey)
    if not isinstance(journey, Journey):
        return []
    steps = Itineraries(work).of(journey)[0].blocks[0].steps
    own = tuple(takewhile(lambda step: step.area == steps[0].area, steps))
    return block_legs(job, Block(own, 0), time, journey.gate_closes, [(worker,)] * len(own))


def ended_at(legs: Sequence[Leg], time: int, now: int) -> list[Leg]:
    """A job's legs, with the last block to have begun ending then. Those that were not over share the time left."""
    block = last_begun_block(legs, now)
    if not block or time <= block[0].start or time == block[-1].end:
        return list(legs)
    first, last = max(leg.start for leg in block if leg.start < time), block[-1].end

    def scaled(minute: int) -> int:
        return first + (minute - first) * (time - first) // max(last - first, 1) if minute < last else time

    moved = (
        replace(leg, start=scaled(leg.start), end=scaled(leg.end)) if leg in block and leg.start >= first else leg
        for leg in legs
    )
    return [leg for leg in moved if leg.start < leg.end or leg.kind == "move"]


def with_end(legs: Sequence[Leg], leg: Leg, end: int, route: Sequence[Leg]) -> list[Leg]:
    """A job's legs with one trip ending then. What follows at once moves too, if that holds up nobody else.

    `route` is that of the worker of the `leg` on that trip.
    """
    begun, in_hand, later = progress_of(legs, leg.start + 1)
    begun = [replace(one, end=end) if (one.start, one.end) == (leg.start, leg.end) else one for one in begun]
    moved = _following_on(in_hand, leg.end, end)
    touched = {(one.worker, one.start) for one in in_hand if one not in moved}
    riders = {one.job for one in route if one.start == leg.start}
    others = (one for one in route if (one.worker, one.start) in touched and one.job not in riders)
    is_alone = all(worker == leg.worker for worker, _ in touched) and not any(others)
    return [*begun, *(moved if is_alone else in_hand), *later]


def _following_on(legs: list[Leg], old: int, new: int) -> list[Leg]:
    """Legs that ran on from one minute, as they run on from another. A stay at the gate keeps its end."""
    travel = list(takewhile(lambda leg: leg.kind not in AT_GATE, legs))
    moved = [replace(leg, start=leg.start + new - old, end=leg.end + new - old) for leg in travel]
    reached, stays = moved[-1].end if moved else new, legs[len(travel) :]
    if stays and stays[0].kind == "wait":
        stays[0] = replace(stays[0], start=reached)
    return moved + [_from(leg, reached) for leg in stays if leg.end > reached or leg.kind != "wait"]


def _not_there(legs: list[Leg], now: int) -> Correction | None:
    """Whoever is shown as on the way with the passenger has in truth been waiting for them."""
    if not any(leg.start < now < leg.end for leg in legs):
        return None
    waits = [replace(leg, kind="wait", destination=leg.origin, end=now) for leg in legs if leg.start < now < leg.end]
    return Correction([leg for leg in legs if leg.end <= now] + waits, "is shown as under way, but is not there")


def _picked_up_at(legs: list[Leg], time: int) -> list[Leg]:
    """The first block's travel moves to the real pickup. What follows keeps its end, as far as it can."""
    delay = time - legs[0].start
    travel = [leg for leg in first_block(legs) if leg.kind not in AT_GATE and leg.start <= _first_stay(legs)]
    moved = [replace(leg, start=leg.start + delay, end=leg.end + delay) for leg in travel]
    if not moved:
        crew = [leg for leg in legs if leg.start == legs[0].start]
        travel, moved = crew, [replace(leg, start=time, end=max(leg.end, time + 1)) for leg in crew]
    reached = max(leg.end for leg in moved)
    rest = [leg for leg in legs if leg not in travel and (leg.end > reached or leg.end == legs[-1].end)]
    return list(in_order([*moved, *(_from(leg, reached) for leg in rest)]))


def _first_stay(legs: list[Leg]) -> int:
    """When the passenger is first at the gate; with no stay there, when the last leg starts."""
    return min((leg.start - 1 for leg in legs if leg.kind in AT_GATE), default=legs[-1].start)


def _from(leg: Leg, time: int) -> Leg:
    return replace(leg, start=max(leg.start, time), end=max(leg.end, time + 1))


def _not_ready(work: Work, row: Passenger, legs: list[Leg], now: int) -> Correction | None:
    """A pickup that came before the passenger did is struck out, unless the journey would be over by now anyway."""
    times, first = work.journey_maker().times(row), legs[0]
    if times is None or (early := times[0] - first.start) <= 0:
        return None
    ready, hhmm = times[0], work.clock.hhmm
    if early > _ANOTHER_DAY_MINUTES:
        return Correction([], "is shown as picked up on another day")
    if journey_type(row) == "departure" and row.ready is None:
        return None  # that time is only the rules' guess
    words = f"is shown as picked up at {hhmm(first.start)}, but is not ready until {hhmm(ready)}"
    if ready <= now and ready < first.end:
        return _kept_at_aircraft(legs, ready + work.rules.deplaning_minutes, now, words)
    return Correction([], words) if ready > now or _travel_ends(legs) + early > now else None


def _travel_ends(legs: list[Leg]) -> int:
    """When the passenger first comes to rest after the pickup."""
    return max(
        (leg.end for leg in takewhile(lambda leg: leg.kind not in AT_GATE, first_block(legs))), default=legs[0].start
    )


def _at_another_gate(work: Work, legs: list[Leg], now: int) -> Correction | None:
    """A pickup at a gate that the flight did not come to is struck out, unless it is over and done with."""
    journey, first = work.jobs.get(legs[0].job), legs[0]
    if not isinstance(journey, Journey) or not journey.deplanes or _travel_ends(legs) <= now:
        return None
    if first.origin == journey.origin or first.origin not in work.network.places:
        return None
    return Correction([], f"is shown as picked up at {first.origin}, but is at {journey.origin}")


def _kept_at_aircraft(legs: list[Leg], until: int, now: int, words: str) -> Correction | None:
    """The escort was there when the doors opened, so a deplaning under way only ends later."""
    first = legs[0]
    if first.kind != "deplane" or not now < first.end < until:
        return None
    return Correction([replace(leg, end=until) if leg.kind == "deplane" else leg for leg in legs], words)
