"""A plan as instructions on paper: a worker's jobs one by one, and a flight's passengers."""

from collections.abc import Iterator, Sequence

from planner.airport.travel.area import NO_WAY
from planner.model.lists import Flight, Passenger, Task, skills_words
from planner.model.plan import AT_GATE, Leg
from planner.model.tables import ReportTable
from planner.model.wording import listing
from planner.playback.flight_board import BoardLine, gate_text, legs_at_aircraft
from planner.verdict.alone import alone_too_long
from planner.verdict.attention import AT_RISK, MISSED
from planner.verdict.check import Verdict
from planner.verdict.rebooking import REBOOK, to_rebook
from planner.verdict.topics import late_text, reason_text
from planner.verdict.trips import Trip
from planner.work.jobs import Duty
from planner.work.record import ends_meeting
from planner.work.work import Work


def _lines(*parts: str) -> str:
    return "\n".join(filter(None, parts))


def flight_text(work: Work, flight: Flight) -> str:
    """Such as "XA117 lands 08:05, gate A1"."""
    gate = gate_text(flight, work)
    when = f"{'lands' if flight.direction == 'arrival' else 'leaves'} {work.clock.hhmm(flight.time)}"
    return f"{flight.flight} {when if flight.operates else flight.status}" + (f", gate {gate}" if gate else "")


def _who(work: Work, job: str) -> str:
    row = work.rows.get(job)
    if isinstance(row, Passenger):
        facts = [" ".join(row.codes), skills_words(row.needs), f"seat {row.seat}" if row.seat else ""]
        return _lines(work.label(job), " · ".join(filter(None, facts)), row.notes)
    return _lines(work.label(job), f"Needs {skills_words(row.needs)}" if row and row.needs else "")


def _flights(work: Work, job: str, but: Flight | None = None) -> str:
    row = work.rows.get(job)
    if not isinstance(row, Passenger):
        return ""
    flights = zip((row.inbound, row.outbound), work.journey_maker().flights.of(row), strict=True)
    return _lines(*(flight_text(work, one) if one else number for number, one in flights if one is None or one != but))


def duty_table(verdict: Verdict, duty: Duty) -> ReportTable:
    """An entry for each job. A passenger who is left in a lounge and fetched again later has one for each time."""
    work, hhmm = verdict.work, verdict.work.clock.hhmm
    rows = []
    for trip, legs in _visits(verdict.trips[duty.index]):
        job, has_walk = legs[0].job, 0 < trip.walk < NO_WAY and legs[0] is trip.legs[0]
        set_off = _lines(hhmm(trip.start - trip.walk), f"{trip.walk} min {'drive' if duty.drives else 'walk'}")
        when = _lines(hhmm(legs[0].start), f"to {hhmm(legs[-1].end)}")
        what = "\n".join(_steps(verdict, legs, trip)) if job else f"At {legs[0].origin}"
        rows.append((set_off if has_walk else "", when, _who(work, job) or "Break", _flights(work, job), what))
    return ReportTable("", ("Set off", "Be there", "Who", "Flight", "What to do"), rows)


def _visits(trips: list[Trip]) -> list[tuple[Trip, list[Leg]]]:
    """A worker's legs of one job that follow without a gap, each with the trip that they begin with."""
    visits: list[tuple[Trip, list[Leg]]] = []
    going_on: dict[tuple[str, int], list[Leg]] = {}
    for trip in trips:
        for leg in trip.legs:
            legs = going_on.pop((leg.job, leg.start), None) if leg.job else None
            if legs is None:
                visits.append((trip, legs := []))
            legs.append(leg)
            going_on[leg.job, leg.end] = legs
    return visits


def _steps(verdict: Verdict, legs: list[Leg], trip: Trip) -> Iterator[str]:
    work, first = verdict.work, legs[0]
    whole = verdict.jobs[first.job].legs
    if isinstance(work.rows.get(first.job), Task):
        yield f"At {first.origin}{_crew(first, whole)}"
        return
    yield _meeting(first, whole)
    yield from filter(None, (_doing(work, leg, whole) for leg in legs))
    if others := [work.label(job) for job in trip.jobs if job != first.job]:
        yield f"Together with {listing(others)}"
    yield from filter(None, [_parting(verdict, legs[-1], whole)])


def _crew(leg: Leg, whole: Sequence[Leg]) -> str:
    others = [one.worker for one in whole if one.worker != leg.worker and one.start == leg.start]
    return f", with {listing(others)}" if others else ""


def _meeting(first: Leg, whole: Sequence[Leg]) -> str:
    if first.kind == "deplane":
        return f"Meet on the aircraft at {first.origin}{_crew(first, whole)}"
    givers = [one.worker for one in whole if one.end == first.start and one.worker != first.worker]
    staying = [one.worker for one in whole if one.start == first.start and one.worker in givers]
    if staying:
        return f"Join {listing(staying)} at {first.origin}"
    return f"Take over from {listing(givers)} at {first.origin}" if givers else f"Meet at {first.origin}"


def _doing(work: Work, leg: Leg, whole: Sequence[Leg]) -> str:
    if leg.kind == "move" and leg.origin != leg.destination:
        return f"Take to {leg.destination}, arriving {work.clock.hhmm(leg.end)}"
    if leg.kind == "wait":
        return f"Stay with them until {work.clock.hhmm(leg.end)}"
    return f"Board, {work.clock.span(leg.start, leg.end)}{_crew(leg, whole)}" if leg.kind == "board" else ""


def _parting(verdict: Verdict, last: Leg, whole: Sequence[Leg]) -> str:
    """Who has the passenger next, and whether they may be left until then."""
    work, later = verdict.work, [one for one in whole if one.start >= last.end]
    warning = "Never leave alone" if work.is_never_alone(last.job) else ""
    if later and later[0].start == last.end:
        takers = listing([one.worker for one in later if one.start == last.end])
        return _lines(f"Hand over to {takers}", warning)
    if not later and ends_meeting(work, last):
        return _leaving_to_airline(verdict, last.job, warning)
    if warning and (later or not verdict.jobs[last.job].whole):
        return f"{warning}; nobody takes over: ask the dispatcher"
    if not later:
        return warning
    who = "come back" if later[0].worker == last.worker else f"{later[0].worker} comes"
    return f"Leave {'at the gate' if later[0].kind in AT_GATE else 'there'}; {who} at {work.clock.hhmm(later[0].start)}"


def _leaving_to_airline(verdict: Verdict, job: str, warning: str) -> str:
    stays = f"{warning}: stay until the airline takes over" if warning else ""
    return _lines(REBOOK if job in to_rebook(verdict) else "Goes no further for now: tell the dispatcher", stays)


def flight_table(verdict: Verdict, line: BoardLine) -> ReportTable:
    """A flight's passengers, with who meets or boards each, and where they come from or go."""
    work, arrives = verdict.work, line.flight.direction == "arrival"
    rows, alone = [], alone_too_long(verdict)
    for passenger in line.passengers:
        job = passenger.id
        legs = legs_at_aircraft(verdict, line.flight, job)
        crew = _lines(*(f"{leg.worker}, {work.clock.hhmm(leg.start)}" for leg in legs))
        note = _lines(f"{AT_RISK} Alone for too long" if job in alone else "", _remark(verdict, job, arrives))
        rows.append((_who(work, job), crew, _far_end(verdict, job, line.flight), note))
    return ReportTable(
        "", ("Passenger", "Met by" if arrives else "Boarded by", "Going to" if arrives else "Coming from", "Note"), rows
    )


def _far_end(verdict: Verdict, job: str, flight: Flight) -> str:
    if connection := _flights(verdict.work, job, but=flight):
        return connection
    if job not in verdict.jobs:
        return ""
    legs, hhmm = verdict.jobs[job].legs, verdict.work.clock.hhmm
    if flight.direction == "arrival":
        return f"{legs[-1].destination}, {hhmm(legs[-1].end)}"
    return f"{legs[0].origin}, {hhmm(legs[0].start)}"


def _remark(verdict: Verdict, job: str, arrives: bool) -> str:
    outcome = verdict.outcomes.get(job)
    if stranded := to_rebook(verdict).get(job):
        return f"{MISSED} Needs rebooking. {stranded.sentence}"
    if job in verdict.not_travelling:
        return f"Not travelling. {reason_text(verdict, job)}"
    if outcome is None:
        return f"{MISSED} Unserved. {reason_text(verdict, job)}"
    late = f"{AT_RISK} {late_text(verdict, job)}" if outcome.late and not arrives else ""
    return _lines(late, f"Waits {outcome.wait} min" if outcome.wait and arrives else "")
