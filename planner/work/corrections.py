"""Facts that correct the record: a pickup at another time, a flight that came later or elsewhere, a no-show."""

from itertools import takewhile
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.clock import MINUTES_PER_DAY
from planner.model.lists import Passenger, Task
from planner.model.plan import AT_GATE, Leg, in_order
from planner.work.jobs import Journey, journey_type
from planner.work.record import first_block, was_never_there
from planner.work.work import Work

# Legs this far from their job's time are those of another day's job with the same id.
_ANOTHER_DAY_MINUTES = MINUTES_PER_DAY * 3 // 4


class Correction(NamedTuple):
    """A job's legs as they must really have been, and what is wrong with the old ones."""

    legs: list[Leg]
    words: str


def correction(work: Work, job: str, legs: list[Leg], now: int) -> Correction | None:
    """How the lists correct one job's legs, which are in order; None if they agree with them."""
    row, first, hhmm = work.rows.get(job), legs[0], work.clock.hhmm
    if isinstance(row, Task) and first.start < now and abs(row.start - first.start) > _ANOTHER_DAY_MINUTES:
        return Correction([], "is shown as done on another day")
    if not isinstance(row, Passenger):
        return None
    if was_never_there(work, job):
        return _not_there(legs, now)
    if row.picked_up is not None and row.picked_up < now:
        if row.picked_up == first.start:
            return None
        words = f"was picked up at {hhmm(row.picked_up)}, not at {hhmm(first.start)}"
        return Correction(_picked_up_at(legs, row.picked_up), words)
    return (_not_ready(work, row, legs, now) or _at_another_gate(work, legs, now)) if first.start < now else None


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
