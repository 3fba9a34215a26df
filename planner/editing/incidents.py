"""Things that happen during a day, each as the changed day."""

from collections.abc import Collection

from msgspec.structs import replace

from planner.drawing import edits
from planner.model.airport import Drawing
from planner.model.day import Day
from planner.model.lists import Flight, Passenger, Shift
from planner.model.plan import Plan


class TooChanged(ValueError):
    """The day has changed in a way that a re-plan cannot follow."""


def _with_flight(day: Day, flight: Flight, new: Flight) -> Day:
    return replace(day, flights=tuple(new if one == flight else one for one in day.flights))


def delay_flight(day: Day, flight: Flight, minutes: int) -> Day:
    """The day with a flight expected so many minutes later than it is now."""
    return _with_flight(day, flight, flight.expected_at(flight.time + minutes))


def cancel_flight(day: Day, flight: Flight) -> Day:
    """The day with a flight marked as cancelled."""
    return _with_flight(day, flight, replace(flight, status="cancelled"))


def change_gate(day: Day, flight: Flight, gate: str) -> Day:
    """The day with a flight at another gate, and at no remote stand."""
    return _with_flight(day, flight, replace(flight, gate=gate, stand=""))


def add_passenger(day: Day, passenger: Passenger, now: int) -> Day:
    """The day with a request made `now`. A departing passenger with no ready time is ready at once."""
    ready = passenger.ready if passenger.inbound or passenger.ready else now
    return replace(day, passengers=(*day.passengers, replace(passenger, ready=ready, notified=now)))


def send_home(day: Day, plan: Plan, worker: str, now: int) -> Day:
    """The day with a worker's shifts ending as soon as their passenger has been brought to a lounge or the end."""
    end = _free_from(plan, worker, now)
    shifts = []
    for shift in day.shifts:
        if shift.worker != worker or shift.end <= end:
            shifts.append(shift)
        elif shift.start < end:
            shifts.append(_shortened(shift, plan, now, end))
    return replace(day, shifts=tuple(shifts))


def _free_from(plan: Plan, worker: str, now: int) -> int:
    """When a worker has finished the legs that have begun, and those that follow on from them without a gap."""
    free = now
    for legs in (*plan.by_job().values(), *([leg] for leg in plan.legs if not leg.job)):
        reached = 0
        for leg in legs:
            if leg.start < now or leg.start <= reached:
                reached = max(reached, leg.end)
                if leg.worker == worker:
                    free = max(free, leg.end)
    return free


def _shortened(shift: Shift, plan: Plan, now: int, end: int) -> Shift:
    """A shift cut short at `end`. A break that has begun keeps its window; one that has not is no longer due."""
    if any(not leg.job and leg.worker == shift.worker and shift.start <= leg.start < now for leg in plan.legs):
        first, last = shift.break_window
        return replace(shift, end=end, break_from=first, break_to=last)
    return replace(shift, end=end, break_minutes=None)


def close_corridors(day: Day, ids: Collection[int]) -> Day:
    """The day with these corridors of its drawing closed."""
    assert isinstance(day.airport, Drawing)
    return replace(day, airport=edits.change(day.airport, ids, closed=True))
