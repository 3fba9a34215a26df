"""The rows of the four lists, as the planner gave them. Blank cells stay blank; `work` fills in defaults."""

from typing import Literal, get_args

from msgspec import Struct
from msgspec.structs import replace

Direction = Literal["arrival", "departure"]
DIRECTIONS: tuple[Direction, ...] = get_args(Direction)
JourneyType = Literal["arrival", "departure", "transfer"]

# Pairs of a skill and its level from 1 to 5, in order of name.
Skills = tuple[tuple[str, int], ...]
DEFAULT_CAPACITY = 2.0
TIME_FIELDS = (
    "scheduled", "estimated", "actual", "flight_time", "ready", "deadline", "notified",
    "picked_up", "finished", "handed_over", "start", "end", "break_from", "break_to",
)  # fmt: skip


class Flight(Struct, frozen=True, gc=False):
    """One arrival or departure."""

    flight: str
    direction: Direction
    scheduled: int
    estimated: int | None = None
    gate: str = ""
    stand: str = ""
    codeshares: tuple[str, ...] = ()
    status: str = ""
    actual: int | None = None

    @property
    def time(self) -> int:
        """The actual time, else the estimate, else the schedule."""
        return self.actual or self.estimated or self.scheduled

    @property
    def operates(self) -> bool:
        """False once it is cancelled, or diverted to another airport."""
        return self.status.casefold() not in ("cancelled", "diverted")

    def expected_at(self, time: int) -> "Flight":
        """The flight after news of another time, which outdates any actual time too."""
        return replace(self, estimated=time, actual=None)


class Passenger(Struct, frozen=True, gc=False):
    """One request for assistance. It names flights, or gives a type with places and times."""

    id: str
    name: str = ""
    codes: tuple[str, ...] = ()
    inbound: str = ""
    outbound: str = ""
    type: JourneyType | None = None
    origin: str = ""
    via: tuple[str, ...] = ()
    destination: str = ""
    ready: int | None = None
    deadline: int | None = None
    notified: int | None = None
    prebooked: bool | None = None
    size: float | None = None
    needs: Skills = ()
    # Pairs of column and text for cells that could not be read. The row is kept, but not planned.
    unread: tuple[tuple[str, str], ...] = ()
    seat: str = ""
    notes: str = ""
    status: Literal["", "cancelled", "no-show"] = ""
    # When the first of their flights is scheduled. It is needed only where that number is listed more than once.
    flight_time: int | None = None
    # When the passenger was really met, and when brought to their end.
    picked_up: int | None = None
    finished: int | None = None
    # When the airline took charge of someone who must never be alone, and who may yet get another flight.
    handed_over: int | None = None

    @property
    def first_flight(self) -> str:
        return self.inbound or self.outbound


class Shift(Struct, frozen=True, gc=False):
    """Hours that one worker, or one vehicle with its crew, is on duty."""

    worker: str
    start: int
    end: int
    area: str = ""
    base: str = ""
    capacity: float | None = None
    skills: Skills = ()
    break_minutes: int | None = None
    break_from: int | None = None
    break_to: int | None = None
    # Set for a worker who has been sent home or lent, and so is asked for no overtime.
    ends_firmly: bool = False

    @property
    def break_window(self) -> tuple[int, int]:
        """When the break may begin. It is empty, first after last, if the shift has no room for it."""
        quarter = -(-(self.end - self.start) // 4)
        first, last = self.start + quarter, self.end - quarter
        if self.break_from is not None or self.break_to is not None:
            first = self.start if self.break_from is None else max(self.break_from, self.start)
            last = self.end if self.break_to is None else self.break_to
        return first, min(last, self.end - (self.break_minutes or 0))


class Task(Struct, frozen=True, gc=False):
    """Ground-service work at a fixed place and time."""

    id: str
    place: str
    start: int
    minutes: int
    name: str = ""
    priority: float | None = None
    needs: Skills = ()
    crew: int | None = None
    finished: int | None = None


def missing_skills(skills: Skills, needs: Skills) -> Skills:
    """Those of the `needs` that the `skills` lack, or have at too low a level."""
    if not needs:
        return ()
    levels = dict(skills)
    return tuple((name, level) for name, level in needs if levels.get(name, 0) < level)


def skills_text(skills: Skills) -> str:
    """Skills as the lists write them, such as "hoist, spanish:3"."""
    return ", ".join(name if level == 1 else f"{name}:{level}" for name, level in skills)


def skills_words(skills: Skills) -> str:
    """Skills as people say them, such as "hoist, spanish at level 3"."""
    return ", ".join(name if level == 1 else f"{name} at level {level}" for name, level in skills)


def job_label(row: Passenger | Task) -> str:
    """A passenger or a task as sentences name it."""
    return f"{row.name} ({row.id})" if row.name else row.id


def flights_text(row: Passenger | Task | None) -> str:
    """A passenger's flights, such as "XA117 → XA204"; blank for anything else."""
    return " → ".join(filter(None, (row.inbound, row.outbound))) if isinstance(row, Passenger) else ""
