"""The jobs and duties that solvers and the checker share."""

from typing import Literal, TypeGuard

from msgspec import Struct

from planner.airport.travel.area import Pace
from planner.airport.travel.routes import Route
from planner.model.clock import MINUTES_PER_HOUR
from planner.model.flights import Flights
from planner.model.lists import JourneyType, Passenger, Shift, Skills, Task, missing_skills
from planner.model.rules import LIFT, Group, Rules

Cause = Literal[
    "unread", "flight", "place", "no_way", "no_time", "no_shift", "skill", "capacity", "crew",
    "skipped", "busy", "left_out", "not_travelling", "stranded", "too_late", "cancelled", "connection",
]  # fmt: skip
PREBOOKED_WEIGHT = 3


class Reason(Struct, frozen=True, gc=False):
    """Why a job is left undone."""

    cause: Cause
    sentence: str
    # The key of a rule that stands in the way, where another setting might serve the passenger.
    rule: str = ""


CONNECTION_LOST = Reason("connection", "Cannot make the connection")


class WaitLimit(Struct, frozen=True, gc=False):
    """A wait for pickup of over `minutes` costs `once`, and `per_minute` for each minute more."""

    minutes: int
    once: float = 0.0
    per_minute: float = 0.0


class Journey(Struct, frozen=True, gc=False):
    """A passenger's job, with its places, times and stages worked out."""

    passenger: Passenger
    type: JourneyType
    origin: str
    via: tuple[str, ...]
    destination: str
    ready: int
    deadline: int
    stages: Route
    size: float
    crew: int
    pace: Pace
    max_wait: int | None
    wait_cost: float
    # Where a departing passenger boards; blank for an arrival.
    gate: str
    # The bus ride from that gate to a remote stand, which ends at the deadline; else 0.
    ride_minutes: int
    # Whether the passenger gets off at a remote stand, where the driver alone does the deplaning.
    from_stand: bool
    # Passengers with one key share one hold of their flight.
    flight_key: tuple[str, int]
    # What leaving the passenger unserved adds to the score.
    weight: int
    limits: tuple[WaitLimit, ...] = ()
    # Whether the escort is free on reaching the gate, and whether one must stay throughout.
    is_dropped: bool = False
    never_alone: bool = False
    # The areas in which only a vehicle with a lift will do.
    lift_areas: frozenset[str] = frozenset()
    # Whether they are still to come off an inbound flight for a connection, and so must be met whatever becomes of it.
    lands: bool = False
    # Why that connection is off. The journey is then a *meeting*: an arrival that ends in a lounge.
    stranded: Reason | None = None
    # The minutes for which an escort stays at the end of a meeting, with someone who must never be alone.
    stay_minutes: int = 0
    # The rest are for what is left of a journey as of now. Nothing of it starts before this minute.
    not_before: int = 0
    # Where a closure leaves no way for a while: when one opens. Until then the passenger can get only to a lounge.
    way_opens: int = 0
    # Whether the passenger has been picked up already, and the areas in which they have had a lounge stay.
    in_care: bool = False
    lounge_areas: frozenset[str] = frozenset()
    # The minutes of boarding that they have just had.
    boarded: int = 0
    # Whether they are no longer travelling, and may rest in a lounge on the way to an exit.
    is_leaving: bool = False
    # Whether it is only the legs that run on without a gap from one that has begun. No method moves those.
    under_way: bool = False

    @property
    def waiting_area(self) -> str:
        """Where an escort waits with them at the end: the last area, short of any ride to a remote stand."""
        return self.stages[-2 if self.ride_minutes else -1].area

    @property
    def id(self) -> str:
        return self.passenger.id

    @property
    def needs(self) -> Skills:
        return self.passenger.needs

    @property
    def deplanes(self) -> bool:
        return self.type != "departure" and not self.in_care

    @property
    def boards(self) -> bool:
        return self.type != "arrival"

    @property
    def is_lost(self) -> bool:
        """Whether it is a meeting that leaves its passenger unserved, as their flight goes without them."""
        return self.stranded is not None and self.stranded.cause != "cancelled"

    @property
    def gate_closes(self) -> int:
        """The deadline, less any bus ride to a remote stand."""
        return self.deadline - self.ride_minutes


class TaskJob(Struct, frozen=True, gc=False):
    """A task as a job: work at one place and a fixed time."""

    task: Task
    # The areas whose staff can do it.
    areas: tuple[str, ...]

    @property
    def id(self) -> str:
        return self.task.id

    @property
    def needs(self) -> Skills:
        return self.task.needs

    @property
    def crew(self) -> int:
        return self.task.crew or 1


Job = Journey | TaskJob


class Duty(Struct, frozen=True, gc=False):
    """One shift of one worker. A worker with a split shift has several."""

    index: int
    shift: Shift
    area: str
    drives: bool
    capacity: float
    break_minutes: int
    break_from: int
    break_to: int
    # Whether the shift starts, in place of its own time and base, when and where the worker comes free as of now.
    under_way: bool = False

    @property
    def worker(self) -> str:
        return self.shift.worker

    def break_start(self, free: int, until: int, walk: int) -> tuple[int, bool] | None:
        """The first start of the break in a gap, and whether the walk comes before it; None if it does not fit."""
        start = max(free, self.break_from)
        if start <= self.break_to and start + self.break_minutes + walk <= until:
            return start, False
        start = max(free + walk, self.break_from)
        if start <= self.break_to and start + self.break_minutes <= until:
            return start, True
        return None

    def is_skilled(self, job: Job) -> bool:
        """Whether the worker has the skills that a job needs. A driver needs none, but for a lift at a remote stand."""
        if not self.drives:
            return not missing_skills(self.shift.skills, job.needs)
        return isinstance(job, TaskJob) or self.area not in job.lift_areas or self.has_lift

    @property
    def has_lift(self) -> bool:
        """Whether a vehicle can lift a passenger to an aircraft."""
        return LIFT in dict(self.shift.skills)

    def can_take(self, job: Job) -> bool:
        """Whether the worker has the skills and the room for a job, at whatever hour."""
        return (isinstance(job, TaskJob) or job.size <= self.capacity) and self.is_skilled(job)


def is_under_way(job: Job | None) -> bool:
    """Whether a job is the legs of a passenger who is with a worker now, which no method may move."""
    return isinstance(job, Journey) and job.under_way


def lands(job: Job | None) -> TypeGuard[Journey]:
    """Whether a job is a passenger who must be met off their inbound flight, even if they go no further."""
    return isinstance(job, Journey) and job.lands


def is_meeting(job: Job | None) -> TypeGuard[Journey]:
    """Whether a job is a passenger who is met, and taken only as far as a lounge."""
    return isinstance(job, Journey) and job.stranded is not None


def is_prebooked(passenger: Passenger, flights: Flights, ready: int | None, rules: Rules) -> bool:
    """What the passenger's row says, or else whether the request was known before the day or long enough ahead.

    The notice counts up to the scheduled time of their first flight or, if they name none, until they are `ready`.
    """
    if passenger.prebooked is not None:
        return passenger.prebooked
    if passenger.notified is None:
        return True
    first = flights.inbound or flights.outbound
    due = first.scheduled if first else ready
    return due is not None and due - passenger.notified >= rules.prebooked_hours * MINUTES_PER_HOUR


def unserved_weight(prebooked: bool) -> int:
    """What leaving a passenger unserved adds to the score."""
    return PREBOOKED_WEIGHT if prebooked else 1


def service_group(kind: JourneyType | None, prebooked: bool) -> Group:
    """The group whose targets a passenger's wait counts towards. A transfer counts as arriving."""
    if kind == "departure":
        return "departing" if prebooked else "departing_not_prebooked"
    return "arriving" if prebooked else "arriving_not_prebooked"


def limits_cost(limits: tuple[WaitLimit, ...], wait: int) -> float:
    """What a wait for pickup costs for the limits that it passes."""
    return sum(one.once + one.per_minute * (wait - one.minutes) for one in limits if wait > one.minutes)


def journey_type(passenger: Passenger) -> JourneyType | None:
    """The type that the passenger's row gives, or else its flights imply; None with neither."""
    if passenger.type:
        return passenger.type
    if passenger.inbound:
        return "transfer" if passenger.outbound else "arrival"
    return "departure" if passenger.outbound else None


def benefit(task: Task) -> float:
    """What doing a task is worth: its priority times its minutes."""
    return (1 if task.priority is None else task.priority) * task.minutes
