"""A job as a plan does it: its legs in order, each with its whole crew."""

from msgspec import Struct

from planner.model.plan import Leg, LegKind
from planner.work.jobs import Duty, Journey
from planner.work.work import Work


class CrewLeg(Struct, frozen=True, gc=False):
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


_ORDER: dict[LegKind, int] = {"deplane": 0, "move": 1, "wait": 2, "board": 3, "task": 4, "break": 5}


def crew_legs(work: Work, legs: list[Leg]) -> list[CrewLeg]:
    crews: dict[tuple[int, int, LegKind, str, str], list[str]] = {}
    for leg in legs:
        crew = crews.setdefault((leg.start, leg.end, leg.kind, leg.origin, leg.destination), [])
        if leg.worker and leg.worker not in crew:
            crew.append(leg.worker)
    parts = []
    for (start, end, kind, origin, destination), crew in crews.items():
        duties = tuple(duty for worker in crew if (duty := work.duty_at(worker, start, end)))
        parts.append(CrewLeg(kind, origin, destination, start, end, tuple(crew), duties))
    # A wait that names no worker only spells out a gap.
    parts = [part for part in parts if part.workers or part.kind != "wait"] or parts
    return sorted(parts, key=lambda part: (part.start, part.end, _ORDER[part.kind]))


class PlannedJourney:
    """A journey's parts, and the moments that the rules and the score turn on."""

    __slots__ = ("journey", "parts", "ride", "work")

    def __init__(self, work: Work, journey: Journey, parts: list[CrewLeg]) -> None:
        self.work = work
        self.journey = journey
        self.parts = parts
        last = parts[-1]
        rides = journey.ride_minutes and last.kind == "move" and last.origin == journey.gate
        self.ride = last if rides and len(parts) > 1 else None

    @property
    def in_terminal(self) -> list[CrewLeg]:
        return self.parts[:-1] if self.ride else self.parts

    @property
    def reach(self) -> int:
        """When the passenger gets to the gate."""
        ends = [part.end for part in self.in_terminal if part.kind in ("move", "deplane")]
        return ends[-1] if ends else self.parts[0].start

    @property
    def wait(self) -> int:
        return max(self.parts[0].start - self.journey.ready, 0)

    @property
    def late(self) -> bool:
        return self.journey.boards and self.reach > self.journey.gate_closes - self.work.rules.boarding_minutes

    @property
    def hold(self) -> int:
        return max(self.parts[-1].end - self.journey.deadline, 0) if self.journey.boards else 0
