"""A day changed in one way, for asking "what if"."""

import random

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.flights import FlightIndex
from planner.model.lists import Flight, Passenger, Skills
from planner.model.names import next_name
from planner.model.rules import Care
from planner.studies.scaled_roster import scaled
from planner.work.jobs import Journey
from planner.work.work import Work

_PASSENGER_TIMES = ("ready", "deadline", "notified")


def _copies(day: Day, share: float) -> list[Passenger]:
    if not day.passengers:
        return []
    taken = {one.id for one in day.passengers} | {task.id for task in day.tasks}
    copies = []
    for like in random.Random(0).choices(day.passengers, k=round(share * len(day.passengers))):
        taken.add(name := next_name(f"{like.id} +1", taken))
        copies.append(replace(like, id=name, name=""))
    return copies


def more_requests_per_flight(day: Day, share: float) -> Day:
    """The day with a `share` more passengers, on the flights that it has."""
    return replace(day, passengers=(*day.passengers, *_copies(day, share)))


def more_passengers(day: Day, share: float) -> Day:
    """The day with a `share` more passengers, on new flights within an hour of listed ones."""
    rng, known = random.Random(1), FlightIndex(day.flights)
    flights: list[Flight] = []
    passengers = []
    for copy in _copies(day, share):
        later = rng.randint(-60, 60)
        changes: dict[str, object] = {
            name: time + later for name in _PASSENGER_TIMES if (time := getattr(copy, name)) is not None
        }
        for side, flight in known.of(copy)._asdict().items():
            if flight:
                changes[side] = f"EXTRA {len(flights) + 1}"
                moved = replace(flight.expected_at(flight.time + later), scheduled=flight.scheduled + later)
                flights.append(replace(moved, flight=changes[side], codeshares=()))
        passengers.append(replace(copy, **changes))
    return replace(day, flights=(*day.flights, *flights), passengers=(*day.passengers, *passengers))


def shorter_notice(day: Day, minutes: int) -> Day:
    """Everyone who does not prebook gives at most this much notice."""
    jobs = Work(day).jobs

    def later(passenger: Passenger) -> Passenger:
        job = jobs.get(passenger.id)
        if passenger.notified is None or not isinstance(job, Journey):
            return passenger
        return replace(passenger, notified=max(passenger.notified, job.ready - minutes))

    return replace(day, passengers=tuple(map(later, day.passengers)))


def with_care(day: Day, care: Care) -> Day:
    """The day under another care rule."""
    return replace(day, rules=replace(day.rules, care=care))


def with_overtime(day: Day, minutes: int) -> Day:
    """The day with each shift ending later, but not after its worker's next begins. Breaks stay put."""
    shifts = []
    for shift in day.shifts:
        following = [one.start for one in day.shifts if one.worker == shift.worker and one.start >= shift.end]
        first, last = shift.break_window
        shifts.append(replace(shift, end=min([shift.end + minutes, *following]), break_from=first, break_to=last))
    return replace(day, shifts=tuple(shifts))


def more_shifts(day: Day, share: float) -> Day:
    """The day with a `share` more shifts, on the same pattern."""
    return replace(day, shifts=scaled(day.shifts, max(round(len(day.shifts) * (1 + share)), 1))) if day.shifts else day


def lower_skill_demands(day: Day, levels: int) -> Day:
    """The day with every skill demand lower by `levels`. One that falls below level 1 is dropped."""

    def lowered(needs: Skills) -> Skills:
        return tuple((name, level - levels) for name, level in needs if level > levels)

    passengers = tuple(replace(one, needs=lowered(one.needs)) for one in day.passengers)
    return replace(day, passengers=passengers, tasks=tuple(replace(one, needs=lowered(one.needs)) for one in day.tasks))
