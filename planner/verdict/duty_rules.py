"""The rules that one worker's shift must keep. Each function is a rule, and violations carry its name."""

from collections.abc import Callable, Iterator

from planner.airport.travel.area import NO_WAY
from planner.model.plan import AT_GATE
from planner.model.wording import amount, listing
from planner.verdict.trips import Trip
from planner.verdict.violation import Violation
from planner.work.jobs import Duty, Journey
from planner.work.work import Work

# What is wrong, with which trips, and by how many minutes.
DutyFaults = Iterator[tuple[str, tuple[Trip, ...], int]]
# Sizes such as 0.1 do not add up exactly.
_ROUNDING_NOISE = 1e-9


def _trip_name(work: Work, trip: Trip) -> str:
    return "a break" if trip.is_break else listing([work.label(job) for job in trip.jobs])


def own_area(work: Work, duty: Duty, trips: list[Trip]) -> DutyFaults:
    """Every trip starts and ends in the worker's area."""
    area = work.network.areas[duty.area]
    for trip in trips:
        if outside := [place for place in (trip.origin, trip.destination) if place not in area]:
            yield f"works in {area.name}, which does not reach {outside[0]}", (trip,), 0


def within_shift(work: Work, duty: Duty, trips: list[Trip]) -> DutyFaults:
    """Every trip lies within the shift's hours."""
    shift = duty.shift
    for trip in trips:
        if (over := max(shift.start - trip.start, trip.end - shift.end)) > 0:
            if not duty.under_way:
                hours = f"works {work.clock.span(shift.start, shift.end)}"
            elif trip.end > shift.end:
                hours = f"works until {work.clock.hhmm(shift.end)}"
            else:
                hours = f"is free from {work.clock.hhmm(shift.start)}"
            when = work.clock.span(trip.start, trip.end)
            yield f"{hours}, which does not cover {_trip_name(work, trip)} at {when}", (trip,), over


def one_trip_at_a_time(work: Work, duty: Duty, trips: list[Trip]) -> DutyFaults:
    """No two trips overlap."""
    longest = None
    for trip in trips:
        if longest and trip.start < longest.end:
            both = f"{_trip_name(work, longest)} and {_trip_name(work, trip)}"
            sentence = f"has {both} at once, at {work.clock.hhmm(trip.start)}"
            yield sentence, (longest, trip), min(longest.end, trip.end) - trip.start
        if longest is None or trip.end > longest.end:
            longest = trip


def time_to_walk(work: Work, duty: Duty, trips: list[Trip]) -> DutyFaults:
    """There is time to walk to each trip from the one before, or from the base."""
    area = work.network.areas[duty.area]
    for before, trip in zip([None, *trips], trips, strict=False):
        free, place = (before.end, before.destination) if before else (duty.shift.start, duty.shift.base)
        late = free + trip.walk - trip.start
        if late <= 0 or trip.start < free or place not in area or trip.origin not in area:
            continue  # in time, or another rule's matter
        involved = (before, trip) if before else (trip,)
        if trip.walk >= NO_WAY:
            yield f"has no way from {place} to {trip.origin}", involved, 0
        else:
            arrives = work.clock.hhmm(free + trip.walk)
            yield f"reaches {trip.origin} at {arrives}, {late} min late for {_trip_name(work, trip)}", involved, late


def capacity(work: Work, duty: Duty, trips: list[Trip]) -> DutyFaults:
    """The passengers of a trip fit the worker's capacity, or board one flight together."""
    for trip in trips:
        load = 0.0
        for job_id in {leg.job for leg in trip.legs}:
            job = work.jobs.get(job_id)
            if isinstance(job, Journey):
                load += job.size
        if load > duty.capacity + _ROUNDING_NOISE and not _board_together(work, trip):
            room = f"has room for {amount(duty.capacity)}"
            most = work.rules.boards_at_once
            if most > 1 and trip.legs[0].kind in AT_GATE:
                yield f"may board {most} passengers of one flight at once, not {_trip_name(work, trip)}", (trip,), 0
            else:
                yield f"{room}, not the {amount(load)} of {_trip_name(work, trip)}", (trip,), 0


def _board_together(work: Work, trip: Trip) -> bool:
    """Whether a trip is a few passengers of one flight at their gate, who count by heads and not by size."""
    journeys = [work.jobs.get(job) for job in set(trip.jobs)]
    # Someone who has been picked up still boards, though the map may no longer have the start of their journey.
    known = filter(None, journeys)
    flights = {one.flight_key if isinstance(one, Journey) and one.gate == trip.origin else None for one in known}
    is_at_gate = all(leg.kind in AT_GATE for leg in trip.legs) and len(flights) == 1 and None not in flights
    return is_at_gate and 1 < work.rules.boards_at_once >= len(journeys)


def one_passenger_each(work: Work, duty: Duty, trips: list[Trip]) -> DutyFaults:
    """Under `stay` care, only a driver takes several passengers at once."""
    if work.rules.care == "stay" and not duty.drives:
        for trip in trips:
            if len(set(trip.jobs)) > 1:
                yield f"has {_trip_name(work, trip)} together, but each is to have their own escort", (trip,), 0


def takes_break(work: Work, duty: Duty, trips: list[Trip]) -> DutyFaults:
    """A shift that is due a break has one."""
    if duty.break_minutes and not any(trip.is_break for trip in trips):
        yield f"has no {duty.break_minutes} min break", (), duty.break_minutes


def break_as_agreed(work: Work, duty: Duty, trips: list[Trip]) -> DutyFaults:
    """One break is long enough and starts in its window. Any further ones are free."""
    if not duty.break_minutes:
        return
    faults = []
    for trip in trips:
        if not trip.is_break:
            continue
        if (short := duty.break_minutes - (trip.end - trip.start)) > 0:
            faults.append((f"has a break of {trip.end - trip.start} min, not {duty.break_minutes}", (trip,), short))
        elif (off := max(duty.break_from - trip.start, trip.start - duty.break_to)) > 0:
            allowed = work.clock.span(duty.break_from, duty.break_to)
            faults.append((f"starts the break at {work.clock.hhmm(trip.start)}, outside {allowed}", (trip,), off))
        else:
            return
    if faults:
        yield faults[0]


DUTY_RULES: tuple[Callable[[Work, Duty, list[Trip]], DutyFaults], ...] = (
    own_area, within_shift, one_trip_at_a_time, time_to_walk, capacity, one_passenger_each, takes_break,
    break_as_agreed,
)  # fmt: skip


def duty_violations(work: Work, duty: Duty, trips: list[Trip]) -> list[Violation]:
    """What every duty rule finds wrong with a duty's trips."""
    return [
        Violation(
            rule.__name__,
            f"{duty.worker} {words}",
            tuple(dict.fromkeys(job for trip in involved for job in trip.jobs)),
            duty.worker,
            involved[-1].start if involved else duty.break_from,
            minutes,
        )
        for rule in DUTY_RULES
        for words, involved, minutes in rule(work, duty, trips)
    ]
