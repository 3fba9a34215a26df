"""Keeping a place for each worker's break as their route changes."""

from msgspec.structs import replace

from planner.model.plan import Leg
from planner.simulation.forecast import remaining_duty
from planner.simulation.simulator import Simulator
from planner.simulation.state import WorkerState
from planner.travel.area import Area
from planner.verdict.breaks import place_break
from planner.verdict.trips import trips_of
from planner.work.gaps import fits, gap_at
from planner.work.jobs import Duty
from planner.work.work import Work


def replan_break(simulator: Simulator, worker: WorkerState, now: int) -> None:
    """Keep a worker's planned break if it still fits, or else put it in the best gap that is left."""
    if not _has_movable_break(worker):
        return
    planned = next((leg for leg in worker.route if not leg.job), None)
    duty, legs = remaining_duty(simulator, worker, now, 0)
    if planned and _still_fits(simulator.area_of(worker), duty, legs, planned):
        return
    route = [leg for leg in worker.route if leg.job]
    if new := _best_break(simulator.work, duty, legs, now):
        route.append(new)
    worker.route = sorted(route, key=lambda leg: (leg.start, leg.end))


def _has_movable_break(worker: WorkerState) -> bool:
    if not worker.duty.break_minutes or worker.has_had_break:
        return False
    return not any(leg.pinned for leg in worker.route if not leg.job)


def _still_fits(area: Area, duty: Duty, legs: list[Leg], planned: Leg) -> bool:
    gap = gap_at(duty, legs, planned.start - 1)
    if not gap.next_place:
        # A last break may run past the end of a shift that has been cut short.
        gap = gap._replace(end=planned.end)
    return fits(area, gap, planned, planned)


def _best_break(work: Work, duty: Duty, legs: list[Leg], now: int) -> Leg | None:
    """A break from now on: inside its window if it can be, or else at any time before the shift ends."""
    duty = replace(duty, break_from=max(duty.break_from, now))
    trips = trips_of(work, duty, legs)
    overdue = replace(duty, break_to=duty.shift.end - duty.break_minutes)
    return place_break(work, duty, trips) or place_break(work, overdue, trips)
