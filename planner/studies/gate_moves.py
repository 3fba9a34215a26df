"""Moves the flights of gates that a changed layout cuts off, as the airport would."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from msgspec.structs import replace

from planner.airport.travel.area import NO_WAY, Pace
from planner.airport.travel.network import Network
from planner.airport.travel.routes import Router, route_minutes
from planner.model.day import Day
from planner.model.flights import FlightIndex
from planner.model.lists import Flight, Passenger
from planner.model.names import natural_order
from planner.model.wording import count, some_of
from planner.studies.findings import StudyTable
from planner.work.work import Work

# The minutes for which a flight has its gate, before and after its time.
_AT_THE_GATE = {"arrival": (5, 25), "departure": (40, 5)}


class Move(NamedTuple):
    """A flight at a `gate` that is cut off. `to` is blank if no gate is free."""

    flight: Flight
    gate: str
    to: str


class Regated(NamedTuple):
    """`cut_off` are the places that can no longer be reached, with the gates last."""

    day: Day
    cut_off: Sequence[str] = ()
    moves: Sequence[Move] = ()


class _Stay(NamedTuple):
    """Flights that follow one another at a gate with no gap, as an arrival and its departure do."""

    gate: str
    start: int
    end: int
    flights: tuple[Flight, ...]


def regated(today: Work, changed: Day) -> Regated:
    """The changed day with each stay at a gate that is cut off moved to the nearest gate that is free."""
    network = Network(changed.airport, changed.rules)
    is_open = _open_places(network)
    cut_off = _open_places(today.network) - is_open
    moves = _moves(today, network, cut_off, [gate for gate in network.named("gate") if gate in is_open])
    # Nobody starts a shift behind the barrier.
    shifts = tuple(replace(one, base="") if one.base in cut_off else one for one in changed.shifts)
    places = sorted(cut_off, key=lambda place: (today.network.kind_of(place) == "gate", natural_order(place)))
    return Regated(
        _moved(replace(changed, shifts=shifts), moves), places, sorted(moves, key=lambda one: one.flight.time)
    )


def _moves(today: Work, network: Network, cut_off: set[str], gates: list[str]) -> list[Move]:
    """Flights with passengers to assist choose first."""
    taken, moves, router = _stays(today), list[Move](), Router(today.network)
    booked = set[Flight | None]().union(*map(today.journey_maker().flights.of, today.passengers))
    homeless = [stay for gate in cut_off for stay in taken[gate]]

    def minutes(gate: str, other: str) -> int:
        return route_minutes(route) if (route := router.route(gate, other, Pace.STEP_FREE)) else NO_WAY

    for stay in sorted(homeless, key=lambda stay: (booked.isdisjoint(stay.flights), stay.start, stay.gate)):
        free = [gate for gate in gates if _can_take(network, gate, stay, taken[gate])]
        to = min(free, key=lambda gate: (minutes(stay.gate, gate), natural_order(gate)), default="")
        taken[to].append(stay)
        moves += (Move(flight, stay.gate, to) for flight in stay.flights)
    return moves


def _open_places(network: Network) -> set[str]:
    """Those that a wheelchair can reach from an entrance, or else an exit; with neither, the largest part."""
    router = Router(network)

    def reached(start: str) -> set[str]:
        ways = ((start, one) if network.kind_of(start) != "exit" else (one, start) for one in network.places)
        return {start, *(place for way in ways if router.route(*way, Pace.STEP_FREE) for place in way)}

    if doors := network.named("entrance") or network.named("exit"):
        return set().union(*map(reached, doors))
    return max(map(reached, network.named("gate")), key=len, default=set())


def _stays(work: Work) -> dict[str, list[_Stay]]:
    """By gate, in order."""
    stays: dict[str, list[_Stay]] = defaultdict(list)
    for flight in sorted(work.day.flights, key=lambda one: one.time - _AT_THE_GATE[one.direction][0]):
        gate, (before, after) = flight.gate or work.assumed_gate(flight), _AT_THE_GATE[flight.direction]
        if gate and flight.operates:
            own, new = stays[gate], _Stay(gate, flight.time - before, flight.time + after, (flight,))
            if own and new.start < own[-1].end and not _is_bussed(work.network, new) and len(own[-1].flights) < 2:
                new = _Stay(gate, (last := own.pop()).start, max(last.end, new.end), (*last.flights, flight))
            own.append(new)
    return stays


def _is_bussed(network: Network, stay: _Stay) -> bool:
    return any(network.kind_of(one.stand) == "stand" for one in stay.flights)


def _can_take(network: Network, gate: str, stay: _Stay, others: list[_Stay]) -> bool:
    """A flight at a remote stand needs no free gate, only one that its bus can reach."""
    if _is_bussed(network, stay):
        stands = {one.stand for one in stay.flights} & network.places.keys()
        return all(any(gate in area for area in network.areas_of(stand)) for stand in stands)
    return all(one.end <= stay.start or stay.end <= one.start for one in others)


def _moved(day: Day, moves: Sequence[Move]) -> Day:
    """A passenger whose own row names the old gate goes with their flight."""
    by_flight, index = {one.flight: one for one in moves if one.to}, FlightIndex(day.flights)

    def following(row: Passenger) -> Passenger:
        ends = zip(("origin", "destination"), index.of(row), strict=True)
        found = ((end, by_flight.get(flight)) for end, flight in ends if flight)
        return replace(row, **{end: move.to for end, move in found if move and getattr(row, end) == move.gate})

    flights = (replace(one, gate=by_flight[one].to) if one in by_flight else one for one in day.flights)
    return replace(day, flights=tuple(flights), passengers=tuple(map(following, day.passengers)))


def moves_note(found: Regated) -> str:
    """Which places are cut off, and how many flights find another gate."""
    moved = [f"{one.flight.flight} to {one.to}" for one in found.moves if one.to]
    words = f"{some_of(found.cut_off, 6)} cannot be reached"
    if moved:
        words += f", so {count(len(moved), 'flight moves', 'flights move')} to free gates: {some_of(moved)}"
    if stuck := [one.flight.flight for one in found.moves if not one.to]:
        words += f". No gate is free for {count(len(stuck), 'flight')}: {some_of(stuck)}"
    return f"{words}."


def moves_table(case: str, found: Regated) -> StudyTable:
    hhmm = found.day.clock.hhmm
    rows = [
        (flight.flight, flight.direction.capitalize(), hhmm(flight.time), gate, to or "No gate is free")
        for flight, gate, to in found.moves
    ]
    return StudyTable(f"Flights moved: {case}", ("Flight", "Direction", "Time", "From", "To"), rows)
