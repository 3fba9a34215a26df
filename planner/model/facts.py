"""What people report of a day. Facts are only ever added: a mistake is taken back by a further fact."""

from collections.abc import Iterable
from typing import Any

from msgspec import Struct
from msgspec.structs import asdict

from planner.model.lists import Flight, Passenger, Shift, Task

DESK, LIST, SIMULATION = "desk", "list", "simulation"
# Beside those that rows have too.
FACT_TIMES = ("time", "known", "expected", "due", "until")


class _Fact(Struct, frozen=True, kw_only=True, tag=True):
    """It happened at `time`, and became `known` then or later. `words` tell of it in the log."""

    time: int
    known: int
    source: str = DESK
    words: str = ""


class RowFact(_Fact, frozen=True):
    """A fact about one `row` of a list, which it holds as it was until then."""

    row: Any

    @property
    def cells(self) -> dict[str, Any]:
        """The fields of the row that it changes, with their new values."""
        return {}


class FlightTime(RowFact, frozen=True):
    """A flight is expected at another time."""

    row: Flight
    expected: int

    @property
    def cells(self) -> dict[str, Any]:
        return {"estimated": self.expected, "actual": None}


class FlightGate(RowFact, frozen=True):
    """A flight moves to another gate, and is at no remote stand."""

    row: Flight
    gate: str

    @property
    def cells(self) -> dict[str, Any]:
        return {"gate": self.gate, "stand": ""}


class FlightCancelled(RowFact, frozen=True):
    row: Flight

    @property
    def cells(self) -> dict[str, Any]:
        return {"status": "cancelled"}


class Asked(RowFact, frozen=True):
    """A new request."""

    row: Passenger


class Amended(RowFact, frozen=True):
    """A request has changed, as when its passenger is rebooked."""

    row: Passenger
    new: Passenger

    @property
    def cells(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self.new).items() if value != getattr(self.row, name)}


class IsHere(RowFact, frozen=True):
    """A passenger has turned up. Their wait counts from then."""

    row: Passenger

    @property
    def cells(self) -> dict[str, Any]:
        return {"ready": self.time, "status": ""}


class NotHereYet(RowFact, frozen=True):
    row: Passenger
    expected: int

    @property
    def cells(self) -> dict[str, Any]:
        return {"ready": self.expected}


class NeverCame(RowFact, frozen=True):
    row: Passenger

    @property
    def cells(self) -> dict[str, Any]:
        return {"status": "no-show"}


class Met(RowFact, frozen=True):
    """A passenger was picked up: by a `worker`, if that is known. The plan had the pickup `due` then, if at all."""

    row: Passenger
    worker: str = ""
    due: int | None = None

    @property
    def cells(self) -> dict[str, Any]:
        return {"picked_up": self.time, "status": ""}


class Left(RowFact, frozen=True):
    """A passenger has been left in a lounge or at the gate, short of their end."""

    row: Passenger


class HandedOver(Left, frozen=True):
    """The airline has taken charge of someone who must never be alone."""

    @property
    def cells(self) -> dict[str, Any]:
        return {"handed_over": self.time}


class Done(RowFact, frozen=True):
    """A passenger has been brought to their end."""

    row: Passenger

    @property
    def cells(self) -> dict[str, Any]:
        return {"finished": self.time}


class TaskDone(RowFact, frozen=True):
    row: Task

    @property
    def cells(self) -> dict[str, Any]:
        return {"finished": self.time}


class RosterFact(_Fact, frozen=True):
    """A worker has these `shifts` in the place of those that they `had`."""

    worker: str
    had: tuple[Shift, ...]
    shifts: tuple[Shift, ...]


class WorkerOn(RosterFact, frozen=True):
    """A worker joins the day, is back, or stays on."""


class WorkerOff(RosterFact, frozen=True):
    """A worker goes home early."""


class WorkerLent(RosterFact, frozen=True):
    """A worker spends some of their hours in another area."""


class WorkerLate(_Fact, frozen=True):
    """A worker is at a `place` no sooner than `expected`. They have yet to meet the passengers of `not_met`."""

    worker: str
    expected: int
    place: str
    not_met: tuple[str, ...] = ()


class TripEnds(_Fact, frozen=True):
    """The trip on which a worker set out at `start` takes so many `minutes` longer than planned, or fewer."""

    worker: str
    start: int
    minutes: int


class CorridorsShut(_Fact, frozen=True):
    """For good, or `until` a time."""

    corridors: frozenset[int]
    until: int | None = None


class CorridorsOpen(_Fact, frozen=True):
    corridors: frozenset[int]


class TakenBack(_Fact, frozen=True):
    """An earlier fact was a mistake."""

    fact: "Fact"


Fact = (
    FlightTime | FlightGate | FlightCancelled
    | Asked | Amended | IsHere | NotHereYet | NeverCame | Met | Left | HandedOver | Done | TaskDone
    | WorkerOn | WorkerOff | WorkerLent | WorkerLate | TripEnds
    | CorridorsShut | CorridorsOpen | TakenBack
)  # fmt: skip


def standing(facts: Iterable[Fact]) -> list[Fact]:
    """The facts that have not been taken back, in order."""
    left: list[Fact] = []
    for fact in facts:
        if not isinstance(fact, TakenBack):
            left.append(fact)
        elif fact.fact in left:
            left.remove(fact.fact)
    return left
