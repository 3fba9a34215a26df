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
    return _with_flight(day, flight, flight.expected_at(flight.time + minutes))


def cancel_flight(day: Day, flight: Flight) -> Day:
    return _with_flight(day, flight, replace(flight, status="cancelled"))


def change_gate(day: Day, flight: Flight, gate: str) -> Day:
    return _with_flight(day, flight, replace(flight, gate=gate, stand=""))


def add_passenger(day: Day, passenger: Passenger, now: int) -> Day:
    """One who is departing is at the entrance now."""
    ready = passenger.ready if passenger.inbound or passenger.ready else now
    return replace(day, passengers=(*day.passengers, replace(passenger, ready=ready, notified=now)))


def send_home(day: Day, plan: Plan, worker: str, now: int) -> Day:
    """As soon as the passenger in hand has been brought to a lounge or the end."""
    ends = now
    for legs in (*plan.by_job().values(), *([leg] for leg in plan.legs if not leg.job)):
        reached = 0
        for leg in legs:
            # What runs on without a gap from a leg that has begun is finished first.
            if leg.start < now or leg.start <= reached:
                reached = max(reached, leg.end)
                ends = max(ends, leg.end) if leg.worker == worker else ends

    def shortened(shift: Shift) -> Shift:
        rested = any(not leg.job and leg.worker == worker and shift.start <= leg.start < now for leg in plan.legs)
        window = dict(zip(("break_from", "break_to"), shift.break_window, strict=True))
        return replace(shift, end=ends, **window) if rested else replace(shift, end=ends, break_minutes=None)

    mine = [shift for shift in day.shifts if shift.worker == worker and shift.end > ends]
    shifts = (shortened(one) if one in mine else one for one in day.shifts if one not in mine or one.start < ends)
    return replace(day, shifts=tuple(shifts))


def close_corridors(day: Day, ids: Collection[int]) -> Day:
    assert isinstance(day.airport, Drawing)
    return replace(day, airport=edits.change(day.airport, ids, closed=True))
