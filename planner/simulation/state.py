"""What the simulator keeps of each worker, job and trip under way."""

from dataclasses import dataclass, field
from typing import Literal

from planner.model.plan import AT_GATE, Leg
from planner.work.jobs import Duty, Job, Journey, is_meeting

Status = Literal["open", "served", "missed", "no-show"]


@dataclass(eq=False)
class ActiveTrip:
    """A trip under way, with every worker and passenger on it. Its times are real, and its legs' are as planned."""

    legs: list[Leg]
    start: int
    end: int

    @property
    def delay(self) -> int:
        """How many minutes later than planned it will end."""
        return self.end - self.legs[0].end

    @property
    def is_at_gate(self) -> bool:
        """Whether it is a wait or a boarding."""
        return self.legs[0].kind in AT_GATE


@dataclass(eq=False)
class WorkerState:
    """One duty, and how far it has got. The worker came free at `place` at the minute `free_at`."""

    duty: Duty
    free_at: int
    place: str
    # The legs still to begin, at their planned times.
    route: list[Leg] = field(default_factory=list)
    trip: ActiveTrip | None = None
    # Passengers who cannot be left until someone takes them on.
    attending: list[str] = field(default_factory=list)
    has_had_break: bool = False


@dataclass(eq=False)
class JobState:
    """A known job, and how far it has got."""

    job: Job
    status: Status = "open"
    # The legs that are over, at their real times; the trip under way; and the legs to come, at their planned times.
    done: list[Leg] = field(default_factory=list)
    trip: ActiveTrip | None = None
    pending: list[Leg] = field(default_factory=list)
    # Whether the pending legs run to the job's end, and the job's times when they were planned.
    fully_planned: bool = False
    planned_close: int = 0
    planned_ready: int = 0
    # The planned end of the last leg begun, and the real end of the last leg done.
    planned_end: int | None = None
    real_end: int = 0
    reached_gate_at: int | None = None
    # Who waits with the passenger between two legs of a block, and since when that wait is not yet in `done`.
    attendant: WorkerState | None = None
    attended_since: int = 0

    @property
    def is_open(self) -> bool:
        return self.status == "open"

    @property
    def begun(self) -> bool:
        return self.planned_end is not None

    @property
    def departure_delay(self) -> int:
        """How many minutes later the gate closes than when the pending legs were planned."""
        return self.job.gate_closes - self.planned_close if isinstance(self.job, Journey) and self.job.boards else 0

    def follows_flight(self, leg: Leg) -> bool:
        """Whether a leg keeps time with the departure: it is spent at the gate, or is the ride to a remote stand."""
        job = self.job
        rides = isinstance(job, Journey) and job.ride_minutes > 0 and leg.destination == job.destination != leg.origin
        return rides or (leg.kind in AT_GATE and not is_meeting(job) and not self.awaits_relief(leg))

    def awaits_relief(self, leg: Leg) -> bool:
        """Whether a leg is a child's wait short of their gate, which ends with a shift however late the flight."""
        job = self.job
        return leg.kind == "wait" and isinstance(job, Journey) and job.never_alone and leg.origin != job.gate

    def committed_count(self) -> int:
        """How many of the pending legs run on from the present one without a gap, and so can no longer change."""
        end = self.planned_end if self.trip or self.attendant or self.reached_gate_at is not None else None
        for count, leg in enumerate(self.pending):
            # Only the ride of someone who is dropped at the gate is bound to what comes before a gap.
            if end is None or (leg.start > end and (leg.kind in AT_GATE or not self.follows_flight(leg))):
                return count
            end = max(end, leg.end)
        return len(self.pending)

    def begun_legs(self) -> list[Leg]:
        """The legs that are done, then those of the trip under way."""
        return [*self.done, *self.trip.legs] if self.trip else list(self.done)

    def movable_legs(self) -> list[Leg]:
        """The pending legs that a policy may still change."""
        return self.pending[self.committed_count() :]
