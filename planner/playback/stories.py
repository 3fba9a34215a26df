"""A job, a worker's day or a flight, told line by line."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from planner.airport.travel.area import NO_WAY
from planner.model.flights import FlightIndex
from planner.model.lists import Flight, Passenger, flights_text, skills_words
from planner.model.plan import AT_GATE, Leg, in_order
from planner.model.wording import count, listing
from planner.playback.flight_board import legs_at_aircraft
from planner.verdict.check import Verdict
from planner.verdict.hours import hours_of
from planner.verdict.rebooking import to_rebook
from planner.verdict.score import Outcome
from planner.verdict.trips import Trip
from planner.work.jobs import Duty, Journey, is_meeting
from planner.work.work import Work

KIND_TITLES = {
    "deplane": "Off aircraft",
    "move": "Escorting",
    "wait": "Waiting",
    "board": "Boarding",
    "task": "Task",
    "break": "Break",
}
_DOING = {
    "deplane": "Off the aircraft at",
    "wait": "Wait at",
    "board": "Board at",
    "task": "Task at",
    "break": "Break at",
}


class Line(NamedTuple):
    """One thing that happens in a story, with its time if it has one."""

    time: int | None
    words: str
    # Whom the line leads on to.
    job: str = ""
    worker: str = ""
    # Until when it goes on, where that matters.
    end: int | None = None


class Story(NamedTuple):
    """What the window tells about a job, a worker or a flight."""

    title: str
    facts: list[str]
    warnings: list[str]
    lines: list[Line]


def leg_words(leg: Leg) -> str:
    """A leg in a few words, such as "Board at G1"."""
    if leg.kind != "move":
        return f"{_DOING[leg.kind]} {leg.origin}"
    return f"{leg.origin} → {leg.destination}" if leg.origin != leg.destination else f"Meet at {leg.origin}"


def job_story(verdict: Verdict, job_id: str) -> Story:
    """A passenger's or a task's facts, warnings and legs."""
    facts, warnings = _job_facts(verdict, job_id), _job_warnings(verdict, job_id)
    return Story(verdict.work.label(job_id), facts, warnings, _job_lines(verdict, job_id))


def jobs_story(verdict: Verdict, legs: Sequence[Leg]) -> Story:
    """Several jobs, each by one of its legs."""
    legs = in_order(filter(None, map(verdict.like, legs)))
    lines = [Line(leg.start, f"{verdict.work.label(leg.job)}, with {leg.worker}", leg.job) for leg in legs]
    return Story(count(len(legs), "job"), ["Drag one of them, or press M, to move them all."], [], lines)


def _job_facts(verdict: Verdict, job_id: str) -> list[str]:
    work, facts = verdict.work, []
    row = work.rows.get(job_id)
    if isinstance(row, Passenger):
        facts = _passenger_facts(work, row)
    elif row:
        facts = [row.place, work.clock.span(row.start, row.start + row.minutes)]
        if row.crew:
            facts.append(f"crew of {row.crew}")
    if row and row.needs:
        facts.append(f"needs {skills_words(row.needs)}")
    if any(leg.pinned for leg in verdict.legs_of(job_id)):
        facts.append("pinned")
    return [fact for fact in facts if fact]


def _passenger_facts(work: Work, passenger: Passenger) -> list[str]:
    job = work.jobs.get(passenger.id)
    return [
        ("Transfer" if job.lands else job.type.capitalize()) if isinstance(job, Journey) else "",
        flights_text(passenger),
        " ".join(passenger.codes),
        "prebooked" if work.is_prebooked(passenger) else "not prebooked",
        f"seat {passenger.seat}" if passenger.seat else "",
        passenger.notes,
    ]


def _job_lines(verdict: Verdict, job_id: str) -> list[Line]:
    job, outcome = verdict.job(job_id), verdict.pickups.get(job_id)
    legs = verdict.legs_of(job_id)
    lines = []
    if isinstance(job, Journey):
        waits = f", waits {outcome.wait} min" if outcome and outcome.wait else ""
        lines.append(Line(job.ready, f"Ready at {job.origin}{waits}"))
    handed_over = getattr(verdict.work.rows.get(job_id), "handed_over", None)
    lines += _leg_lines(legs, verdict.work.is_never_alone(job_id), handed_over)
    if isinstance(job, Journey) and job.boards:
        lines.append(Line(job.deadline, "Due at the aircraft" if job.ride_minutes else f"{job.gate} closes"))
    elif legs:
        ending = "The airline takes over" if job_id in to_rebook(verdict) else "Goes no further for now"
        lines.append(Line(legs[-1].end, ending if is_meeting(job) else "Done"))
    return lines


def _leg_lines(legs: Sequence[Leg], never_alone: bool, handed_over: int | None) -> list[Line]:
    """A line for each leg with its whole crew, and one for each gap between legs."""
    lines = []
    free = None
    for _, group in groupby(legs, key=lambda leg: (leg.start, leg.end, leg.kind)):
        together = list(group)
        first, crew = together[0], listing([leg.worker for leg in together])
        if free is not None and first.start > free:
            stays = "Has no escort at" if never_alone else "Sits at" if first.kind in AT_GATE else "Rests in"
            if handed_over and free <= handed_over <= first.start:
                stays = "With the airline at"
            lines.append(Line(free, f"{stays} {first.origin} for {first.start - free} min"))
        lines.append(Line(first.start, f"{leg_words(first)}, with {crew}", worker=first.worker))
        free = first.end
    return lines


def _job_warnings(verdict: Verdict, job_id: str) -> list[str]:
    work = verdict.work
    warnings = [one.sentence for one in verdict.violations if job_id in one.jobs]
    stranded = to_rebook(verdict).get(job_id)
    if verdict.plan.legs and (why := stranded or verdict.undone.get(job_id)):
        warnings.append("Needs rebooking. " * bool(stranded) + why.sentence)
    if job_id in work.not_travelling:
        warnings.append(f"Not travelling. {verdict.not_travelling[job_id].sentence}")
    if isinstance(job := work.jobs.get(job_id), Journey):
        warnings += _assumed_gates(work, job)
    return warnings + _outcome_warnings(verdict.outcomes.get(job_id))


def _outcome_warnings(outcome: Outcome | None) -> list[str]:
    late = ["Reaches the gate after boarding has begun"] if outcome and outcome.late else []
    return [*late, f"The flight is held for {outcome.hold} min"] if outcome and outcome.hold else late


def _assumed_gates(work: Work, journey: Journey) -> list[str]:
    flights = FlightIndex(work.day.flights).of(journey.passenger) if work.rules.default_gates else ()
    gates = {flight.flight: work.assumed_gate(flight) for flight in flights if flight}
    return [f"{number} has no gate yet, so {gate} is assumed" for number, gate in gates.items() if gate]


def worker_story(verdict: Verdict, worker: str, *, planned: bool = True) -> Story:
    """A worker's shifts, warnings, walks and trips. Before there is a plan, having no break is no fault."""
    work = verdict.work
    facts, lines = [], []
    for duty in work.duties_by_worker.get(worker, ()):
        hours = hours_of(duty, verdict.trips[duty.index])
        facts += [work.clock.span(duty.shift.start, duty.shift.end), duty.area, skills_words(duty.shift.skills)]
        facts += [count(hours.jobs, "job"), f"busy {hours.load:.0%}"]
        lines += _trip_lines(work, duty, verdict.trips[duty.index])
    if worker in verdict.plan.locked:
        facts.append("day pinned")
    warnings = [one.sentence for one in verdict.violations if one.worker == worker and planned]
    return Story(worker, [fact for fact in facts if fact], warnings, lines)


def _trip_lines(work: Work, duty: Duty, trips: list[Trip]) -> list[Line]:
    lines = []
    for trip in trips:
        if 0 < trip.walk < NO_WAY:
            lines.append(
                Line(trip.start - trip.walk, f"{'Drive' if duty.drives else 'Walk'} to {trip.origin}", end=trip.start)
            )
        whom = f": {listing([work.label(job) for job in trip.jobs])}" if trip.jobs else ""
        lines.append(Line(trip.start, leg_words(trip.legs[0]) + whom, job=trip.legs[0].job, end=trip.end))
    return lines


def present_and_next(lines: list[Line], time: int) -> dict[int, str]:
    """By their positions: a worker's line that is under way at a time, and that of the next other job."""
    marks: dict[int, str] = {}
    present = ""
    for at, line in enumerate(lines):
        if line.time is None or line.end is None:
            continue
        if not marks and line.time <= time < line.end:
            marks[at], present = "Now", line.job
        elif line.time > time and line.job not in ("", present):
            return marks | {at: "Next"}
    return marks


def flight_passengers(work: Work, flight: Flight) -> list[str]:
    """The ids of the passengers who arrive or depart on a flight."""
    flights = FlightIndex(work.day.flights)
    return [one.id for one in work.day.passengers if flights.of(one).on(flight.direction) == flight]


def flight_story(verdict: Verdict, flight: Flight) -> Story:
    """A flight's time and gate, and a line for each of its passengers."""
    lines = [_passenger_line(verdict, flight, job) for job in flight_passengers(verdict.work, flight)]
    return Story(flight.flight, _flight_facts(verdict.work, flight), [], lines)


def _flight_facts(work: Work, flight: Flight) -> list[str]:
    verb = "Arrives" if flight.direction == "arrival" else "Departs"
    facts = [f"{verb} {work.clock.hhmm(flight.time)}"]
    if flight.gate:
        facts.append(f"gate {flight.gate}")
    elif assumed := work.assumed_gate(flight):
        facts.append(f"gate {assumed} assumed")
    facts.append(flight.status)
    if flight.time != flight.scheduled:
        facts.append(f"scheduled {work.clock.hhmm(flight.scheduled)}")
    return [fact for fact in (*facts, *flight.codeshares) if fact]


def _passenger_line(verdict: Verdict, flight: Flight, job_id: str) -> Line:
    """Who is with a passenger at the aircraft, and when."""
    row = verdict.work.rows[job_id]
    label = " ".join([verdict.work.label(job_id), *(row.codes if isinstance(row, Passenger) else ())])
    if legs := legs_at_aircraft(verdict, flight, job_id):
        return Line(legs[0].start, f"{label}, with {listing([leg.worker for leg in legs])}", job=job_id)
    if job_id in verdict.jobs and (stranded := to_rebook(verdict).get(job_id)):
        return Line(None, f"{label}, to be rebooked at {stranded.place}", job=job_id)
    state = "not travelling" if job_id in verdict.work.not_travelling else "unserved"
    return Line(None, f"{label}, {state}", job=job_id)
