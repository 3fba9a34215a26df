"""A job, a worker's day or a flight, told step by step."""

from itertools import groupby
from typing import NamedTuple

from planner.model.flights import FlightIndex, assumed_gate
from planner.model.lists import Flight, Passenger, skills_text
from planner.model.plan import Leg, in_order
from planner.model.wording import count, listing
from planner.travel.area import NO_WAY
from planner.verdict.check import Verdict
from planner.verdict.hours import hours_of
from planner.work.jobs import Journey, is_prebooked
from planner.work.work import Work

_DOING = {
    "deplane": "Off the aircraft at",
    "wait": "Wait at",
    "board": "Board at",
    "task": "Task at",
    "break": "Break at",
}


class Line(NamedTuple):
    time: int | None
    words: str
    # Whom the line leads on to.
    job: str = ""
    worker: str = ""


class Story(NamedTuple):
    title: str
    facts: list[str]
    warnings: list[str]
    lines: list[Line]


def leg_words(leg: Leg) -> str:
    if leg.kind != "move":
        return f"{_DOING[leg.kind]} {leg.origin}"
    return f"{leg.origin} → {leg.destination}" if leg.origin != leg.destination else f"Meet at {leg.origin}"


def job_story(verdict: Verdict, job_id: str) -> Story:
    work = verdict.work
    row, job, judged = work.rows.get(job_id), work.jobs.get(job_id), verdict.jobs.get(job_id)
    facts: list[str] = []
    lines: list[Line] = []
    if isinstance(row, Passenger):
        flights = " → ".join(filter(None, (row.inbound, row.outbound)))
        kind = job.type.capitalize() if isinstance(job, Journey) else ""
        facts += [kind, flights, " ".join(row.codes), "prebooked" if is_prebooked(row) else "not prebooked"]
        facts += [row.seat and f"seat {row.seat}", row.notes]
    elif row:
        facts += [
            row.place,
            work.clock.span(row.start, row.start + row.minutes),
            f"crew of {row.crew}" * bool(row.crew),
        ]
    if row and row.needs:
        facts.append(f"needs {skills_text(row.needs)}")
    outcome = judged.outcome if judged else None
    if isinstance(job, Journey):
        waits = f", waits {outcome.wait} min" if outcome and outcome.wait else ""
        lines.append(Line(job.ready, f"Ready at {job.origin}{waits}"))
    free = None
    for _, group in groupby(in_order(judged.legs) if judged else (), key=lambda leg: (leg.start, leg.end, leg.kind)):
        legs = list(group)
        if free is not None and legs[0].start > free:
            lines.append(Line(free, f"Rests in {legs[0].origin} for {legs[0].start - free} min"))
        crew = listing([leg.worker for leg in legs])
        lines.append(Line(legs[0].start, f"{leg_words(legs[0])}, with {crew}", worker=legs[0].worker))
        free = legs[0].end
    if isinstance(job, Journey) and job.boards:
        lines.append(Line(job.deadline, "Due at the aircraft" if job.ride_minutes else f"{job.gate} closes"))
    elif free is not None:
        lines.append(Line(free, "Done"))
    warnings = [one.sentence for one in verdict.violations if job_id in one.jobs]
    if job_id in verdict.undone and verdict.plan.legs:
        warnings.append(verdict.undone[job_id].sentence)
    if job_id in work.not_travelling:
        warnings.append(f"Not travelling. {work.not_travelling[job_id].sentence}")
    if isinstance(job, Journey):
        warnings += _assumed_gates(work, job)
    if outcome and outcome.late:
        warnings.append("Reaches the gate after boarding has begun")
    if outcome and outcome.hold:
        warnings.append(f"The flight is held for {outcome.hold} min")
    pinned = judged and any(leg.pinned for leg in judged.legs)
    return Story(work.label(job_id), [fact for fact in (*facts, "pinned" * bool(pinned)) if fact], warnings, lines)


def _assumed_gates(work: Work, journey: Journey) -> list[str]:
    flights = FlightIndex(work.day.flights).of(journey.passenger) if work.rules.default_gates else ()
    gates = {flight.flight: assumed_gate(flight, work.rules.default_gates) for flight in flights if flight}
    return [f"{number} has no gate yet, so {gate} is assumed" for number, gate in gates.items() if gate]


def worker_story(verdict: Verdict, worker: str) -> Story:
    work = verdict.work
    facts, lines = [], []
    for duty in work.duties_by_worker.get(worker, ()):
        hours = hours_of(duty, verdict.trips[duty.index])
        facts += [work.clock.span(duty.shift.start, duty.shift.end), duty.area, skills_text(duty.shift.skills)]
        facts += [count(hours.jobs, "job"), f"busy {hours.load:.0%}"]
        for trip in verdict.trips[duty.index]:
            if 0 < trip.walk < NO_WAY:
                lines.append(Line(trip.start - trip.walk, f"{'Drive' if duty.drives else 'Walk'} to {trip.origin}"))
            whom = f": {listing([work.label(job) for job in trip.jobs])}" if trip.jobs else ""
            lines.append(Line(trip.start, leg_words(trip.legs[0]) + whom, job=trip.legs[0].job))
    facts.append("day pinned" * (worker in verdict.plan.locked))
    warnings = [one.sentence for one in verdict.violations if one.worker == worker]
    return Story(worker, [fact for fact in facts if fact], warnings, lines)


def flight_passengers(work: Work, flight: Flight) -> list[str]:
    flights = FlightIndex(work.day.flights)
    return [one.id for one in work.day.passengers if flights.of(one).on(flight.direction) == flight]


def flight_story(verdict: Verdict, flight: Flight) -> Story:
    work = verdict.work
    verb = "Arrives" if flight.direction == "arrival" else "Departs"
    assumed = assumed_gate(flight, work.rules.default_gates)
    gate = f"gate {assumed} assumed" if assumed else flight.gate and f"gate {flight.gate}"
    facts = [f"{verb} {work.clock.hhmm(flight.time)}", gate, flight.status]
    facts += [f"scheduled {work.clock.hhmm(flight.scheduled)}" * (flight.time != flight.scheduled), *flight.codeshares]
    lines = []
    for job in flight_passengers(work, flight):
        legs = in_order(verdict.jobs[job].legs) if job in verdict.jobs else ()
        leg = legs[0 if flight.direction == "arrival" else -1] if legs else None
        state = f"with {leg.worker}" if leg else "not travelling" if job in work.not_travelling else "unserved"
        lines.append(Line(leg.start if leg else None, f"{work.label(job)}, {state}", job=job))
    return Story(flight.flight, [fact for fact in facts if fact], [], lines)
