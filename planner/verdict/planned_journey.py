"""A job as a plan does it: its legs in order, each with its whole crew."""

from itertools import pairwise

from msgspec import Struct

from planner.model.plan import Leg, LegKind
from planner.work.jobs import Duty, Journey
from planner.work.work import Work


class CrewLeg(Struct, frozen=True, gc=False):
    """A leg with everyone who is on it, and the duties of those among them who have one."""

    kind: LegKind
    origin: str
    destination: str
    start: int
    end: int
    workers: tuple[str, ...]
    duties: tuple[Duty, ...]

    @property
    def minutes(self) -> int:
        return self.end - self.start

    @property
    def first_worker(self) -> str:
        return self.workers[0] if self.workers else ""


_ORDER: dict[LegKind, int] = {"deplane": 0, "move": 1, "wait": 2, "board": 3, "task": 4, "break": 5}


def crew_legs(work: Work, legs: list[Leg]) -> list[CrewLeg]:
    """One job's legs in order of time, with those that differ only in their worker merged."""
    merged = []
    for (start, end, kind, origin, destination), crew in _crews(legs).items():
        duties = tuple(duty for worker in crew if (duty := work.duty_at(worker, start, end)))
        merged.append(CrewLeg(kind, origin, destination, start, end, tuple(crew), duties))
    # A wait that names no worker only spells out a gap.
    merged = [leg for leg in merged if leg.workers or leg.kind != "wait"] or merged
    return sorted(merged, key=lambda leg: (leg.start, leg.end, _ORDER[leg.kind]))


def _crews(legs: list[Leg]) -> dict[tuple[int, int, LegKind, str, str], list[str]]:
    """The workers of the legs that share their times, kind and places."""
    crews: dict[tuple[int, int, LegKind, str, str], list[str]] = {}
    for leg in legs:
        crew = crews.setdefault((leg.start, leg.end, leg.kind, leg.origin, leg.destination), [])
        if leg.worker and leg.worker not in crew:
            crew.append(leg.worker)
    return crews


class PlannedJourney:
    """A journey's legs, and the moments that the rules and the score turn on."""

    __slots__ = ("journey", "legs", "now", "ride", "work")

    def __init__(self, work: Work, journey: Journey, legs: list[CrewLeg], now: int | None = None) -> None:
        self.work = work
        self.now = work.now if now is None else now
        self.journey = journey
        self.legs = legs
        last = legs[-1]
        rides = journey.ride_minutes and last.kind == "move" and last.origin == journey.gate
        # The bus ride from the gate to a remote stand, if there is one.
        self.ride = last if rides and len(legs) > 1 else None

    def has_begun(self, leg: CrewLeg) -> bool:
        """Whether a leg belongs to the record of a day under way."""
        return self.now is not None and leg.start < self.now

    @property
    def last_in_hand(self) -> CrewLeg | None:
        """The last leg that has begun, or runs on without a gap from one that has."""
        last = None
        for leg in self.legs:
            if not self.has_begun(leg) and (last is None or last.end < leg.start):
                break
            last = leg
        return last

    @property
    def is_bound_for_gate(self) -> bool:
        """Whether the passenger is at the gate already, or is on the way there with no stay between."""
        for before, after in reversed(list(pairwise(self.legs))):
            if self.has_begun(after):
                return True
            if before.end < after.start and after.kind == "move" and after is not self.ride:
                return False
        return self.has_begun(self.legs[0])

    @property
    def in_terminal(self) -> list[CrewLeg]:
        """The legs without the bus ride to a remote stand."""
        return self.legs[:-1] if self.ride else self.legs

    @property
    def reach(self) -> int:
        """When the passenger gets to the gate."""
        ends = [leg.end for leg in self.in_terminal if leg.kind in ("move", "deplane")]
        return ends[-1] if ends else self.legs[0].start

    @property
    def wait(self) -> int:
        """Minutes waited for pickup."""
        return 0 if self.journey.in_care else max(self.legs[0].start - self.journey.ready, 0)

    @property
    def late(self) -> bool:
        """Whether the passenger gets to the gate after boarding has begun."""
        if self.journey.in_care and self.journey.origin == self.journey.gate:
            return False  # that was settled when they got there
        return self.journey.boards and self.reach > self.journey.gate_closes - self.work.rules.boarding_minutes

    @property
    def hold(self) -> int:
        """Minutes for which the flight is held for this passenger."""
        return max(self.legs[-1].end - self.journey.deadline, 0) if self.journey.boards else 0
