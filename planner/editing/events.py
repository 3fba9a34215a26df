"""What can happen to flights, passengers and corridors during a day. A re-plan follows each.

They raise `ValueError`, with words for the user, for what cannot have happened.
"""

from collections.abc import Collection
from typing import Any, NamedTuple

from msgspec.structs import replace

from planner.drawing import edits
from planner.drawing.geometry import corridor_titles
from planner.model.airport import Drawing
from planner.model.day import Day
from planner.model.flights import FlightIndex
from planner.model.lists import Flight, Passenger
from planner.model.plan import Leg, Plan, in_order
from planner.model.wording import count
from planner.verdict.harms import with_flight
from planner.work.itineraries import Block, Itineraries, block_legs, is_too_late
from planner.work.jobs import Journey, lands
from planner.work.journeys import ONWARD_COLUMNS
from planner.work.record import first_block, last_begun_block
from planner.work.work import Work


class Event(NamedTuple):
    """What has happened, in a few words, and the day and the plan with that written in."""

    cause: str
    day: Day
    plan: Plan
    # Good news forces no change, but may allow a better plan.
    is_good: bool = False


def now_of(plan: Plan) -> int:
    """The plan's now. Raises `ValueError` if the day is not under way."""
    if plan.past is None:
        raise ValueError("Set the time now first")
    return plan.past


def _with_flight(day: Day, flight: Flight, new: Flight) -> Day:
    return replace(day, flights=tuple(new if one == flight else one for one in day.flights))


def delay_flight(work: Work, plan: Plan, flight: Flight, minutes: int) -> Event:
    """A flight is expected so many minutes later than it was."""
    if not minutes:
        raise ValueError("Say by how many minutes. A flight that is early has a minus")
    time = flight.time + minutes
    for row in work.day.passengers:
        is_met = row.picked_up is not None and row.picked_up < now_of(plan) < time
        if is_met and work.journey_maker().flights.of(row).inbound == flight:
            raise ValueError(f"{flight.flight} is in: {_recorded(work, row)}. If that is wrong, clear it in the list")
    cause = f"{flight.flight} is {abs(minutes)} min {'later' if minutes > 0 else 'earlier'}, at {work.clock.hhmm(time)}"
    return Event(cause, _with_flight(work.day, flight, flight.expected_at(time)), plan)


def cancel_flight(work: Work, plan: Plan, flight: Flight) -> Event:
    """A flight is cancelled."""
    return Event(
        f"{flight.flight} is cancelled", _with_flight(work.day, flight, replace(flight, status="cancelled")), plan
    )


def change_gate(work: Work, plan: Plan, flight: Flight, gate: str) -> Event:
    """A flight moves to another gate, and is at no remote stand."""
    if gate == flight.gate and not flight.stand:
        raise ValueError(f"{flight.flight} is at {gate} already")
    cause = f"{flight.flight} moves from {flight.gate} to {gate}" if flight.gate else f"{flight.flight} is at {gate}"
    return Event(cause, _with_flight(work.day, flight, replace(flight, gate=gate, stand="")), plan)


def add_passenger(work: Work, plan: Plan, passenger: Passenger) -> Event:
    """A request is made now. A passenger who is not still to land is ready at once, at their `origin` if given."""
    now = now_of(plan)
    is_here = bool(passenger.origin) or not passenger.inbound
    row = replace(passenger, ready=now if is_here and passenger.ready is None else passenger.ready, notified=now)
    day = replace(work.day, passengers=(*work.day.passengers, row))
    where = f", at {row.origin}" if row.origin else ""
    return Event(
        f"New request: {with_flight(Work(replace(day, passengers=(row,)), work.network), row.id)}{where}", day, plan
    )


def _with_passenger(work: Work, job: str, **changes: Any) -> Day:
    passengers = tuple(replace(one, **changes) if one.id == job else one for one in work.day.passengers)
    return replace(work.day, passengers=passengers)


def _recorded(work: Work, row: Passenger) -> str:
    return f"{work.label(row.id)} is recorded as picked up at {work.clock.hhmm(row.picked_up or 0)}"


def no_show(work: Work, plan: Plan, job: str) -> Event:
    """A passenger is not there."""
    row = work.rows[job]
    if isinstance(row, Passenger) and row.picked_up is not None:
        raise ValueError(_recorded(work, row))
    return Event(f"{with_flight(work, job)} has not shown up", _with_passenger(work, job, status="no-show"), plan)


def rebook(work: Work, plan: Plan, job: str, flight: Flight) -> Event:
    """A connecting passenger gets another onward flight, and is planned on from wherever they are."""
    row, hhmm, flights = work.rows[job], work.clock.hhmm, work.journey_maker().flights
    assert isinstance(row, Passenger)
    (inbound, outbound), closes = flights.of(row), flight.time - work.rules.gate_closes_minutes
    if inbound is None:
        raise ValueError(f"{work.label(job)} is on no listed inbound flight. Change their flights under Lists")
    if not flight.operates:
        raise ValueError(f"{flight.flight} is {flight.status.casefold()}")
    if flight == outbound:
        raise ValueError(f"{work.label(job)} is on {flight.flight} already")
    if closes <= max(now_of(plan), inbound.time):
        raise ValueError(f"The gate of {flight.flight} closes at {hhmm(closes)}, too soon for {work.label(job)}")
    day = _with_passenger(work, job, **_on_flight(row, flight, flights, closes))
    # A pin would hold them to what was planned for the old flight.
    legs = tuple(replace(leg, pinned=False) if leg.job == job else leg for leg in plan.legs)
    cause = f"{work.label(job)} is rebooked on {flight.flight}, at {hhmm(flight.time)}"
    return Event(cause, day, replace(plan, legs=legs, skipped=plan.skipped - {job}))


def _on_flight(row: Passenger, flight: Flight, flights: FlightIndex, closes: int) -> dict[str, Any]:
    """The changes that give a row another onward flight, and clear what it said of the way to the old one."""
    unread = tuple(pair for pair in row.unread if pair[0] not in ONWARD_COLUMNS)
    changes: dict[str, Any] = {
        "outbound": flight.flight,
        "via": (),
        "destination": "",
        "deadline": None,
        "unread": unread,
    }
    # A time in the row tells flights of one number apart.
    return changes if flights.of(replace(row, **changes)).outbound == flight else changes | {"deadline": closes}


def _check_is_past(work: Work, plan: Plan, time: int) -> None:
    if time > now_of(plan):
        raise ValueError(f"{work.clock.hhmm(time)} is still to come: now is {work.clock.hhmm(now_of(plan))}")


def picked_up(work: Work, plan: Plan, job: str, time: int, worker: str) -> Event:
    """A worker has met a passenger. A pickup in this very minute has begun, so now moves on to the next."""
    _check_is_past(work, plan, time)
    old = in_order(leg for leg in plan.legs if leg.job == job)
    new = _met_by(old, worker) if old else _unplanned_pickup(work, job, time, worker)
    if new:
        _check_is_free(work, plan, worker, replace(new[0], start=min(new[0].start, time)))
    legs = in_order([*(leg for leg in plan.legs if leg.job != job), *new])
    cause = f"{worker} picked up {with_flight(work, job)} at {work.clock.hhmm(time)}"
    day = _with_passenger(work, job, picked_up=time, status="")
    return Event(cause, day, replace(plan, legs=legs, past=max(now_of(plan), time + 1)))


def _check_is_free(work: Work, plan: Plan, worker: str, pickup: Leg) -> None:
    """Nobody meets a passenger while still on the way with another, whom they took on earlier and elsewhere."""
    now = now_of(plan)
    for leg in plan.legs:
        if leg.worker == worker and leg.job not in ("", pickup.job) and leg.start < now < leg.end:
            first = last_begun_block((one for one in plan.legs if one.job == leg.job), now)[0]
            if first.start <= pickup.start and first.origin != pickup.origin:
                other, until = work.label(leg.job), work.clock.hhmm(leg.end)
                raise ValueError(
                    f"{worker} is shown with {other} until {until}. If that is over, record its finish first"
                )


def _met_by(legs: tuple[Leg, ...], worker: str) -> list[Leg]:
    """A job's legs, with another worker in the place of the one who was to meet the passenger."""
    block = first_block(legs)
    if any(leg.worker == worker for leg in block if leg.start == block[0].start):
        return list(legs)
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
    own = next((steps[:number] for number, step in enumerate(steps) if step.area != steps[0].area), steps)
    return block_legs(job, Block(own, 0), time, journey.gate_closes, [(worker,)] * len(own))


def finished(work: Work, plan: Plan, job: str, time: int) -> Event:
    """A task is done, or a passenger has been brought as far as their escort was to take them."""
    _check_is_past(work, plan, time)
    block, hhmm = last_begun_block([leg for leg in plan.legs if leg.job == job], now_of(plan)), work.clock.hhmm
    if not block:
        raise ValueError(f"{work.label(job)} has not begun. Record the pickup first")
    if time <= block[0].start:
        raise ValueError(f"{work.label(job)} began at {hhmm(block[0].start)}, so the end must be later than that")
    # The legs that were over by then stay, and the others share what time is left.
    first, last = max(leg.start for leg in block if leg.start < time), block[-1].end

    def scaled(minute: int) -> int:
        return first + (minute - first) * (time - first) // max(last - first, 1) if minute < last else time

    legs = (
        replace(leg, start=scaled(leg.start), end=scaled(leg.end)) if leg in block and leg.start >= first else leg
        for leg in plan.legs
    )
    cause = f"{with_flight(work, job)} finished at {hhmm(time)}, at {block[-1].destination}"
    return Event(cause, work.day, replace(plan, legs=in_order(legs)))


def with_corridors_closed(day: Day, ids: Collection[int], until: int | None = None) -> Day:
    """The day with these corridors of its drawing closed, for good or `until` a time."""
    assert isinstance(day.airport, Drawing)
    return replace(day, airport=edits.change(day.airport, ids, closed=until is None, closed_until=until))


def close_corridors(work: Work, plan: Plan, ids: Collection[int], until: int | None = None) -> Event:
    """Corridors close, for good or `until` a time."""
    if until is not None and until <= now_of(plan):
        raise ValueError(f"{work.clock.hhmm(until)} has passed: now is {work.clock.hhmm(now_of(plan))}")
    when = "" if until is None else f" until {work.clock.hhmm(until)}"
    return Event(f"Closed{when}: {_corridor_words(work, ids)}", with_corridors_closed(work.day, ids, until), plan)


def reopen_corridors(work: Work, plan: Plan, ids: Collection[int]) -> Event:
    """Corridors open again."""
    airport = edits.change(work.network.drawing, ids, closed=False, closed_until=None)
    return Event(f"Open again: {_corridor_words(work, ids)}", replace(work.day, airport=airport), plan, is_good=True)


def _corridor_words(work: Work, ids: Collection[int]) -> str:
    first, *others = (title for key, title in corridor_titles(work.network.drawing).items() if key in ids)
    return f"{first}, and {count(len(others), 'more', 'more')}" if others else first
