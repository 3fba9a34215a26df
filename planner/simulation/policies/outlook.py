"""A worker's committed legs as the live search needs them: those that run late are part of what is in hand."""

from itertools import groupby
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.plan import Leg
from planner.simulation.simulator import Simulator
from planner.simulation.state import WorkerState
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
    free_at, place, in_hand = worker.free_at, worker.place, set(worker.attending)
    if trip := worker.trip:
        free_at, place, in_hand = trip.end, trip.legs[0].destination, {leg.job for leg in trip.legs if leg.job}
    elif in_hand:
        free_at = now
    planned_end = trip.legs[0].end if trip else now
    for position, leg in _trips(worker.route):
        walk = walk_minutes(simulator.area_of(worker), place, leg.origin)
        start = max(free_at + (0 if walk == NO_WAY else walk), now)
        state = simulator.job_states.get(leg.job)
        delay = state.departure_delay if state and state.follows_flight(leg) else 0
        goes_on = leg.job in in_hand and leg.start <= max(planned_end, (state and state.planned_end) or 0)
        if start <= leg.start < leg.end and not (delay and goes_on):
            legs = [_as_expected(simulator, later) for later in worker.route[position:] if later.start < later.end]
            return Outlook(leg.start if goes_on else free_at, leg.origin if goes_on else place, legs)
        ends_with_flight = state is not None and leg.kind != "move" and state.follows_flight(leg)
        free_at = max(start if ends_with_flight else start + leg.end - leg.start, leg.end + delay)
        place, planned_end, in_hand = leg.destination, leg.end, {*in_hand, leg.job}
    return Outlook(free_at, place, [])


def _trips(route: list[Leg]) -> list[tuple[int, Leg]]:
    """The first leg of each trip, with its position."""
    trips = groupby(enumerate(route), lambda item: (item[1].start, item[1].end, item[1].origin, item[1].destination))
    return [next(legs) for _, legs in trips]


def _as_expected(simulator: Simulator, leg: Leg) -> tuple[Leg, Job | None]:
    """Nobody may join a leg whose flight has moved, as it would drag them along."""
    state = simulator.job_states.get(leg.job)
    if state and state.follows_flight(leg) and (delay := state.departure_delay):
        return replace(leg, end=leg.end + max(delay, 0)), None
    return leg, state.job if state else None
