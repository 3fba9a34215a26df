"""The facts that a planner reports of flights, passengers and corridors, each with its words for the log.

They raise `ValueError`, with words for the user, for what cannot have happened.
"""

from collections.abc import Collection
from typing import Any

from msgspec.structs import replace

from planner.airport.drawing.geometry import corridor_titles
from planner.model import facts as kinds
from planner.model.facts import Fact
from planner.model.flights import FlightIndex
from planner.model.lists import Flight, Passenger, Task, flights_text, job_label
from planner.model.plan import AT_GATE, Leg, Plan
from planner.model.rules import MINUTES_OF_EARLY_BOARDING
from planner.model.wording import count
from planner.verdict.harms import with_flight
from planner.work.itineraries import time_window
from planner.work.jobs import Journey
from planner.work.journeys import ONWARD_COLUMNS
from planner.work.record import ends_meeting, is_complete, last_begun_block
from planner.work.work import Work


def now_of(plan: Plan) -> int:
    """The plan's now. Raises `ValueError` if the day is not under way."""
    if plan.past is None:
        raise ValueError("Set the time now first")
    return plan.past


def said(plan: Plan, words: str, time: int | None = None) -> dict[str, Any]:
    """What every fact has, for one that becomes known now. It happened now too, unless at a `time`."""
    return {"time": now_of(plan) if time is None else time, "known": now_of(plan), "words": words}


def take_back(work: Work, plan: Plan, fact: Fact) -> Fact:
    """An earlier fact was a mistake."""
    if isinstance(fact, kinds.Asked) and getattr(work.rows.get(fact.row.id), "picked_up", None) is not None:
        raise ValueError(f"{work.label(fact.row.id)} is recorded as picked up. Take that back first")
    return kinds.TakenBack(fact, **said(plan, f"Taken back: {fact.words}"))


def delay_flight(work: Work, plan: Plan, flight: Flight, minutes: int) -> Fact:
    """A flight is expected so many minutes later than it was."""
    if not minutes:
        raise ValueError("Say by how many minutes. A flight that is early has a minus")
    time = flight.time + minutes
    for row in work.day.passengers:
        is_met = row.picked_up is not None and row.picked_up < now_of(plan) < time
        if is_met and work.journey_maker().flights.of(row).inbound == flight:
            raise ValueError(f"{flight.flight} is in: {_recorded(work, row)}")
    words = f"{flight.flight} is {abs(minutes)} min {'later' if minutes > 0 else 'earlier'}, at {work.clock.hhmm(time)}"
    return kinds.FlightTime(flight, time, **said(plan, words))


def cancel_flight(work: Work, plan: Plan, flight: Flight) -> Fact:
    return kinds.FlightCancelled(flight, **said(plan, f"{flight.flight} is cancelled"))


def change_gate(work: Work, plan: Plan, flight: Flight, gate: str) -> Fact:
    """A flight moves to another gate, and is at no remote stand."""
    if gate == flight.gate and not flight.stand:
        raise ValueError(f"{flight.flight} is at {gate} already")
    words = f"{flight.flight} moves from {flight.gate} to {gate}" if flight.gate else f"{flight.flight} is at {gate}"
    return kinds.FlightGate(flight, gate, **said(plan, words))


def add_passenger(work: Work, plan: Plan, passenger: Passenger) -> Fact:
    """A request is made now. One who is not still to land waits from their `ready` time, or else from now."""
    now = now_of(plan)
    is_here = bool(passenger.origin) or not passenger.inbound
    row = replace(passenger, ready=now if is_here and passenger.ready is None else passenger.ready, notified=now)
    flights, where = f" on {flights_text(row)}" if flights_text(row) else "", f", at {row.origin}" if row.origin else ""
    return kinds.Asked(row, **said(plan, f"New request: {job_label(row)}{flights}{where}", min(row.ready or now, now)))


def _recorded(work: Work, row: Passenger) -> str:
    when = work.clock.hhmm(row.picked_up or 0)
    return f"{work.label(row.id)} is recorded as picked up at {when}. If that is wrong, take it back first"


def _not_yet_met(work: Work, job: str) -> Passenger:
    row = work.rows[job]
    assert isinstance(row, Passenger)
    if row.picked_up is not None:
        raise ValueError(_recorded(work, row))
    return row


def _comes_by_themselves(work: Work, job: str) -> Passenger:
    row = _not_yet_met(work, job)
    if row.inbound and not row.origin:
        raise ValueError(f"{work.label(job)} comes on {row.inbound}. Give that flight its time instead")
    return row


def is_here(work: Work, plan: Plan, job: str, time: int) -> Fact:
    """A passenger has turned up, early or late. Their wait counts from then."""
    _check_is_past(work, plan, time)
    words = f"{with_flight(work, job)} is here since {work.clock.hhmm(time)}"
    return kinds.IsHere(_comes_by_themselves(work, job), **said(plan, words, time))


def not_here_yet(work: Work, plan: Plan, job: str, minutes: int) -> Fact:
    """A passenger has not turned up, and is looked for again in so many minutes."""
    expected = now_of(plan) + minutes
    words = f"{with_flight(work, job)} is not here yet, and is expected at {work.clock.hhmm(expected)}"
    return kinds.NotHereYet(_comes_by_themselves(work, job), expected, **said(plan, words))


def no_show(work: Work, plan: Plan, job: str) -> Fact:
    return kinds.NeverCame(_not_yet_met(work, job), **said(plan, f"{with_flight(work, job)} has not shown up"))


def rebook(work: Work, plan: Plan, job: str, flight: Flight) -> Fact:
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
    words = f"{work.label(job)} is rebooked on {flight.flight}, at {hhmm(flight.time)}"
    return kinds.Amended(row, _on_flight(row, flight, flights, closes), **said(plan, words))


def _on_flight(row: Passenger, flight: Flight, flights: FlightIndex, closes: int) -> Passenger:
    """The row with another onward flight, and without what it said of the way to the old one."""
    unread = tuple(pair for pair in row.unread if pair[0] not in ONWARD_COLUMNS)
    new = replace(row, outbound=flight.flight, via=(), destination="", deadline=None, unread=unread)
    # A time in the row tells flights of one number apart.
    return new if flights.of(new).outbound == flight else replace(new, deadline=closes)


def _check_is_past(work: Work, plan: Plan, time: int) -> None:
    if time > now_of(plan):
        raise ValueError(f"{work.clock.hhmm(time)} is still to come: now is {work.clock.hhmm(now_of(plan))}")


def picked_up(work: Work, plan: Plan, job: str, time: int, worker: str) -> Fact:
    """A worker has met a passenger."""
    _check_is_past(work, plan, time)
    row, due = work.rows[job], min((leg.start for leg in plan.legs if leg.job == job), default=None)
    assert isinstance(row, Passenger)
    if row.finished is not None and row.finished <= time:
        raise ValueError(f"{work.label(job)} is recorded as finished at {work.clock.hhmm(row.finished)}")
    if origin := getattr(work.jobs.get(job), "origin", ""):
        _check_is_free(work, plan, Leg(job, "move", origin, origin, min(due or time, time), time, worker))
    words = f"{worker} picked up {with_flight(work, job)} at {work.clock.hhmm(time)}"
    return kinds.Met(row, worker, due, **said(plan, words, time))


def _check_is_free(work: Work, plan: Plan, pickup: Leg) -> None:
    """Nobody meets a passenger while still on the way with another, whom they took on earlier and elsewhere."""
    now, worker = now_of(plan), pickup.worker
    for leg in plan.legs:
        if leg.worker == worker and leg.job not in ("", pickup.job) and leg.start < now < leg.end:
            first = last_begun_block((one for one in plan.legs if one.job == leg.job), now)[0]
            if first.start <= pickup.start and first.origin != pickup.origin:
                other, until = work.label(leg.job), work.clock.hhmm(leg.end)
                raise ValueError(
                    f"{worker} is shown with {other} until {until}. If that is over, record its finish first"
                )


def finished(work: Work, plan: Plan, job: str, time: int) -> Fact:
    """A task is done, or a passenger has been brought as far as their escort was to take them."""
    _check_is_past(work, plan, time)
    row, hhmm = work.rows[job], work.clock.hhmm
    block = last_begun_block(plan.by_job().get(job, ()), now_of(plan))
    began = block[0].start if block else getattr(row, "picked_up", None)
    if began is None:
        raise ValueError(f"{work.label(job)} has not begun. Record the pickup first")
    if time <= began:
        raise ValueError(f"{work.label(job)} began at {hhmm(began)}, so the end must be later than that")
    _check_is_boarding(work, block, time)
    where = f", at {block[-1].destination}" if block else ""
    about = said(plan, f"{with_flight(work, job)} finished at {hhmm(time)}{where}", time)
    if isinstance(row, Task):
        return kinds.TaskDone(row, **about)
    if not block or ends_for_good(work, block[-1], time):
        return kinds.Done(row, **about)
    is_handed_over = work.is_never_alone(job) and ends_meeting(work, block[-1])
    return kinds.HandedOver(row, **about) if is_handed_over else kinds.Left(row, **about)


def _check_is_boarding(work: Work, block: list[Leg], time: int) -> None:
    """A finish would have a passenger who is waiting at the gate with their escort on board."""
    journey = work.jobs.get(block[-1].job) if block and block[-1].kind in AT_GATE else None
    if isinstance(journey, Journey) and journey.boards:
        boards = time_window(work, journey).latest_on_time
        if time < boards - MINUTES_OF_EARLY_BOARDING:
            raise ValueError(
                f"{with_flight(work, journey.id)} does not board until {work.clock.hhmm(boards)}. "
                "If the flight leaves sooner, give it its new time first"
            )


def ends_for_good(work: Work, last: Leg, now: int) -> bool:
    """Whether a leg brings a passenger to their end. One who is dropped at a gate may yet have to move."""
    job = work.jobs.get(last.job)
    is_dropped = last.kind not in AT_GATE and getattr(job, "gate", "") == last.destination
    return not is_dropped and not ends_meeting(work, last) and is_complete(work, last, now)


def close_corridors(work: Work, plan: Plan, ids: Collection[int], until: int | None = None) -> Fact:
    """Corridors close, for good or `until` a time."""
    if until is not None and until <= now_of(plan):
        raise ValueError(f"{work.clock.hhmm(until)} has passed: now is {work.clock.hhmm(now_of(plan))}")
    when = "" if until is None else f" until {work.clock.hhmm(until)}"
    return kinds.CorridorsShut(frozenset(ids), until, **said(plan, f"Closed{when}: {_corridor_words(work, ids)}"))


def reopen_corridors(work: Work, plan: Plan, ids: Collection[int]) -> Fact:
    return kinds.CorridorsOpen(frozenset(ids), **said(plan, f"Open again: {_corridor_words(work, ids)}"))


def _corridor_words(work: Work, ids: Collection[int]) -> str:
    first, *others = (title for key, title in corridor_titles(work.network.drawing).items() if key in ids)
    return f"{first}, and {count(len(others), 'more', 'more')}" if others else first
