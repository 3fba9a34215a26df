"""The day flight by flight, as a dispatcher sees it."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable
from typing import NamedTuple

from planner.model.lists import Flight, Passenger
from planner.model.names import natural_order
from planner.model.plan import Leg
from planner.verdict.alone import alone_too_long
from planner.verdict.check import Verdict
from planner.verdict.figures import LONG_WAIT_MINUTES
from planner.verdict.rebooking import to_rebook
from planner.verdict.risks import tight_connections
from planner.verdict.service import targets_of
from planner.work.jobs import is_meeting
from planner.work.work import Work


class BoardLine(NamedTuple):
    """A flight that has requests. `troubles` are in words, the gravest first, and `gravity` is that one's rank."""

    flight: Flight
    gate: str
    passengers: tuple[Passenger, ...]
    codes: str
    escorts: tuple[str, ...]
    troubles: tuple[str, ...]
    gravity: int
    # When work on it begins and ends.
    start: int
    end: int
    # Each who was to leave on it and needs another flight, and where they are.
    to_rebook: tuple[str, ...]
    # Whether any of its work before now has no fact behind it.
    is_assumed: bool

    def state(self, time: int | None) -> str:
        """Its trouble, or else how far it has got at a time."""
        if not self.flight.operates:
            return ", ".join([self.flight.status.capitalize(), *self.troubles])
        if self.troubles:
            return ", ".join(self.troubles)
        if not self.escorts:
            return ""
        if time is None or time < self.start:
            return "Covered"
        if time < self.end:
            return "Under way"
        return "Assumed done" if self.is_assumed else "Done"


class _Marked(NamedTuple):
    """The passengers with a short connection, those alone for too long, and those whose plan breaks a rule."""

    tight: Container[str]
    alone: Container[str]
    faulty: Container[str]


def gate_text(flight: Flight, work: Work) -> str:
    """With its remote stand, and a question mark if it is assumed."""
    assumed = work.assumed_gate(flight)
    return "/".join(filter(None, (f"{assumed}?" if assumed else flight.gate, flight.stand)))


def flight_board(
    verdict: Verdict, *, planned: bool = True, earlier: tuple[Verdict, list[BoardLine]] | None = None
) -> list[BoardLine]:
    """In order of time. Before there is a plan, nobody counts as unserved. Lines of an `earlier` one are reused."""
    work = verdict.work
    flights_of, booked = work.journey_maker().flights.of, defaultdict[Flight, list[Passenger]](list)
    kept, again = _kept_lines(verdict, *earlier) if earlier else ([], {*work.rows})
    for passenger in (one for one in work.day.passengers if one.id in again):
        for flight in filter(None, flights_of(passenger)):
            booked[flight].append(passenger)
    marked = _Marked(tight_connections(verdict), alone_too_long(verdict), _faulty(verdict))
    done = {line.flight for line in kept}
    new = [_line(verdict, flight, own, marked, planned) for flight, own in booked.items() if flight not in done]
    return sorted(kept + new, key=lambda line: (line.flight.time, line.flight.flight, line.flight.direction))


def _faulty(verdict: Verdict) -> set[str]:
    return {job for violation in verdict.violations for job in violation.jobs}


def _kept_lines(verdict: Verdict, earlier: Verdict, lines: list[BoardLine]) -> tuple[list[BoardLine], set[str]]:
    """The lines that still hold, and the passengers of all others."""
    work = verdict.work
    changed = verdict.changed_since(earlier) | to_rebook(verdict).keys() | to_rebook(earlier).keys()
    changed |= _faulty(verdict) ^ _faulty(earlier)
    rows = [row for row in map(work.rows.get, changed) if isinstance(row, Passenger)]
    touched = {flight for row in rows for flight in work.journey_maker().flights.of(row)}
    kept, again = [], set(changed)
    for line in lines:
        ids = [one.id for one in line.passengers]
        if line.flight in touched or not changed.isdisjoint(ids):
            again.update(ids)
        else:
            kept.append(line)
    return kept, again


def trouble_first(lines: Iterable[BoardLine], time: int, now: int | None) -> list[BoardLine]:
    """Trouble, then what is to come at `time`, then what is over. Past trouble can only be noted, but for rebooking."""

    def rank(line: BoardLine) -> tuple[int, int]:
        if line.to_rebook or (line.troubles and (now is None or line.end > now)):
            return 0, 0 if line.to_rebook else line.gravity
        return (1 if line.end > time else 2), 0

    return sorted(lines, key=rank)


def legs_at_aircraft(verdict: Verdict, flight: Flight, job: str) -> list[Leg]:
    """Those by which a passenger is met off a flight, or seen on to it."""
    judged = verdict.jobs.get(job)
    if judged is None or (flight.direction == "departure" and not _flies(verdict, job)):
        return []
    legs = judged.legs
    if flight.direction == "arrival":
        return [leg for leg in legs if leg.start == legs[0].start]
    return [leg for leg in legs if leg.kind == "board" or leg.end == legs[-1].end]


def _flies(verdict: Verdict, job: str) -> bool:
    return verdict.jobs[job].whole and not is_meeting(verdict.job(job))


def _line(verdict: Verdict, flight: Flight, booked: list[Passenger], marked: _Marked, planned: bool) -> BoardLine:
    work = verdict.work
    travelling = [one for one in booked if one.id not in work.not_travelling]
    legs = [leg for one in travelling for leg in legs_at_aircraft(verdict, flight, one.id)]
    found = _troubles(verdict, flight, travelling, marked) if planned else []
    return BoardLine(
        flight,
        gate_text(flight, work),
        tuple(booked),
        _codes_text(travelling),
        tuple(sorted({leg.worker for leg in legs}, key=natural_order)),
        tuple(filter(None, found)),
        next((rank for rank, words in enumerate(found) if words), len(found)),
        *_span(flight, legs),
        _to_rebook(verdict, flight, travelling) if planned else (),
        any(map(verdict.is_assumed, legs)),
    )


def _to_rebook(verdict: Verdict, flight: Flight, passengers: list[Passenger]) -> tuple[str, ...]:
    stranded, hhmm = to_rebook(verdict), verdict.work.clock.hhmm
    return tuple(
        f"{row.name or row.id}: {'at' if one.is_met else 'not met at'} {one.place} from {hhmm(one.since)}"
        for row in passengers
        if (one := stranded.get(row.id)) and (flight.direction == "departure" or not row.outbound)
    )


def _span(flight: Flight, legs: list[Leg]) -> tuple[int, int]:
    return min((leg.start for leg in legs), default=flight.time), max([flight.time, *(leg.end for leg in legs)])


def _codes_text(passengers: list[Passenger]) -> str:
    codes = Counter("+".join(one.codes) or "no code" for one in passengers)
    return ", ".join(f"{number} {code}" for code, number in codes.most_common())


def _troubles(verdict: Verdict, flight: Flight, passengers: list[Passenger], marked: _Marked) -> list[str]:
    """Words for each kind, the gravest first; blank where the flight has none of it."""
    served = [one for one in passengers if one.id in verdict.pickups]
    is_departure = flight.direction == "departure"
    stranded = to_rebook(verdict)
    met = {one.id for one in served} & stranded.keys()
    counts = {
        "unserved": sum(one.id not in verdict.outcomes and one.id not in met for one in passengers),
        "to re-plan": sum(one.id in marked.faulty for one in passengers),
        "alone": sum(one.id in marked.alone for one in passengers),
        "to rebook": len(met),
        "late": is_departure * sum(verdict.pickups[one.id].late for one in served),
        "long wait": sum(_waits_too_long(verdict, one, flight) for one in served),
        "short connection": sum(one.id in marked.tight for one in served),
    }
    words = [f"{number} {kind}" if number else "" for kind, number in counts.items()]
    return [*words, "no gate yet" if passengers and flight.operates and not (flight.gate or flight.stand) else ""]


def _waits_too_long(verdict: Verdict, passenger: Passenger, flight: Flight) -> bool:
    """Past their last target. A transfer's wait belongs to the flight that they come on."""
    wait = verdict.pickups[passenger.id].wait
    if not wait or (flight.direction == "departure" and passenger.inbound):
        return False
    return wait > max((one.minutes for one in targets_of(verdict.work, passenger)), default=LONG_WAIT_MINUTES)
