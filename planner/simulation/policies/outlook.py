"""A worker's committed legs as the live search needs them: those that run late are part of what is in hand."""

from itertools import groupby
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.plan import AT_GATE, Leg
from planner.simulation.simulator import Simulator
from planner.simulation.state import JobState, WorkerState
from planner.travel.area import NO_WAY
from planner.work.gaps import walk_minutes
from planner.work.jobs import Job


class Outlook(NamedTuple):
    """When and where a worker comes free, and the legs after that, each with its job if others may join it."""

    free_at: int
    place: str
    legs: list[tuple[Leg, Job | None]]


def outlook(simulator: Simulator, worker: WorkerState, now: int) -> Outlook:
    """What a worker is bound to, allowing for the delays known by now."""
    free_at, place, in_hand = _in_hand(worker, now)
    planned_end = worker.trip.legs[0].end if worker.trip else now
    for position, leg in _trips(worker.route):
        walk = walk_minutes(simulator.area_of(worker), place, leg.origin)
        start = max(free_at + (0 if walk == NO_WAY else walk), now)
        state = simulator.job_states.get(leg.job)
        goes_on = state is not None and leg.job in in_hand and leg.start <= max(planned_end, state.planned_end or 0)
        if start <= leg.start < leg.end and not (goes_on and _delay(state, leg)):
            legs = [_as_expected(simulator, later) for later in worker.route[position:] if later.start < later.end]
            return Outlook(leg.start, leg.origin, legs) if goes_on else Outlook(free_at, place, legs)
        free_at, place = _expected_end(state, leg, start), leg.destination
        planned_end, in_hand = leg.end, {*in_hand, leg.job}
    return Outlook(free_at, place, [])


def _in_hand(worker: WorkerState, now: int) -> tuple[int, str, set[str]]:
    """When and where the worker's trip or wait ends, and the passengers who are with them."""
    if trip := worker.trip:
        return trip.end, trip.legs[0].destination, {leg.job for leg in trip.legs}
    return now if worker.attending else worker.free_at, worker.place, set(worker.attending)


def _delay(state: JobState | None, leg: Leg) -> int:
    """The minutes by which a leg has moved with its flight."""
    return state.departure_delay if state and state.follows_flight(leg) else 0


def _expected_end(state: JobState | None, leg: Leg, start: int) -> int:
    """A stay at the gate ends when the gate closes, however late it starts. Other legs keep their length."""
    return max(start if leg.kind in AT_GATE else start + leg.end - leg.start, leg.end + _delay(state, leg))


def _trips(route: list[Leg]) -> list[tuple[int, Leg]]:
    """The first leg of each trip, with its position."""
    trips = groupby(enumerate(route), lambda item: (item[1].start, item[1].end, item[1].origin, item[1].destination))
    return [next(legs) for _, legs in trips]


def _as_expected(simulator: Simulator, leg: Leg) -> tuple[Leg, Job | None]:
    """Nobody may join a leg whose flight has moved, as it would drag them along."""
    state = simulator.job_states.get(leg.job)
    if delay := _delay(state, leg):
        return replace(leg, end=leg.end + max(delay, 0)), None
    return leg, state.job if state else None
