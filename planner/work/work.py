"""A day made ready for planning."""

import copy
import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from itertools import compress, filterfalse
from operator import is_not

from msgspec.structs import replace

from planner.airport.travel.area import Area
from planner.airport.travel.network import Network
from planner.airport.travel.routes import Router
from planner.model.day import Day
from planner.model.flights import changed_flights
from planner.model.lists import DEFAULT_CAPACITY, Flight, Passenger, Shift, Task, job_label
from planner.model.names import flight_key
from planner.model.plan import Leg, Plan
from planner.model.rules import Group, Rules
from planner.model.wording import listing
from planner.work.jobs import (
    CONNECTION_LOST,
    Duty,
    Job,
    Journey,
    Reason,
    TaskJob,
    benefit,
    is_meeting,
    is_prebooked,
    journey_type,
    lands,
    service_group,
    unserved_weight,
)
from planner.work.journeys import JourneyMaker

Row = Passenger | Task


class Work:
    """A day's jobs and duties. It takes any day, however unfinished: what cannot be planned is `blocked`."""

    def __init__(self, day: Day, network: Network | None = None) -> None:
        self.day = day
        self.rules = day.rules
        self.clock = day.clock
        # Set only on what is left of a day as of that minute.
        self.now: int | None = None
        self.network = _network_for(day, network)
        self.rows: dict[str, Passenger | Task] = {row.id: row for row in day.passengers}
        self.rows |= {row.id: row for row in day.tasks}
        self.duties: list[Duty] = []
        self.unusable_shifts: list[tuple[Shift, ShiftFault]] = []
        self.jobs: dict[str, Job] = {}
        self.blocked: dict[str, Reason] = {}
        self._add_duties()
        self._makers: dict[Network, JourneyMaker] = {}
        # By flight number, everyone who has named it: in this work, or in any that is updated from it.
        self._on_flight: dict[str, dict[str, None]] = defaultdict(dict)
        self._add_jobs(self.rows)
        # If it is an update: the jobs before and after, and the ids of those that were looked at.
        self._update: tuple[object, object, Collection[str]] = (None, None, ())

    def updated(self, day: Day) -> "Work":
        """The work of a day that may be much like this one. A job that is not touched stays the very same object."""
        old = self.day
        if day is old:
            return self
        is_alike = (day.airport, day.rules, day.shifts) == (old.airport, old.rules, old.shifts)
        if not is_alike or (moved := changed_flights(old.flights, day.flights)) is None:
            return Work(day, self.network)
        replaced, added = _differing(old.tasks + old.passengers, day.tasks + day.passengers)
        return self.with_rows(day, moved, added, {row.id for row in replaced} - {row.id for row in added})

    def with_rows(
        self, day: Day, moved: list[tuple[Flight, Flight]], rows: Iterable[Row], gone: Collection[str] = ()
    ) -> "Work":
        """As `updated`, given all that differs: flights before and after, new or changed rows, and ids `gone`."""
        new = self._copy_without("passengers", "requested")
        new.day, new.rows, new.jobs, new.blocked = day, self.rows.copy(), self.jobs.copy(), self.blocked.copy()
        new._makers = {network: maker.with_flights(moved) for network, maker in self._makers.items()}
        for job in gone:
            del new.rows[job], (new.jobs if job in new.jobs else new.blocked)[job]
        touched = {row.id: row for row in rows if row != self.rows.get(row.id)}
        new.rows |= touched
        recorded = {job: one for job, row in touched.items() if (one := _with_record(self.jobs.get(job), row))}
        new.jobs |= recorded
        on_board = new._on_board(flight for _, flight in moved)
        new._add_jobs([*filterfalse(recorded.__contains__, touched), *on_board])
        new._update = self.jobs, new.jobs, [*gone, *touched, *on_board]
        return new

    def _on_board(self, flights: Iterable[Flight]) -> list[str]:
        numbers = (number for flight in flights for number in (flight.flight, *flight.codeshares))
        return [job for number in numbers for job in self._on_flight[flight_key(number)] if job in self.rows]

    def _copy_without(self, *cached: str) -> "Work":
        new = copy.copy(self)
        for name in cached:
            vars(new).pop(name, None)
        return new

    def touched_since(self, other: "Work") -> set[str]:
        """The jobs that are not the very same in another work. It is quick if this one is its update."""
        before, after, jobs = self._update
        if before is not other.jobs or after is not self.jobs:
            jobs = () if self is other else other.rows | self.rows
        return {job for job in jobs if not self.has_same(job, other)}

    def is_updated_from(self, other: "Work") -> bool:
        """Whether the two differ in nothing but their flights, passengers and tasks."""
        return self.duties is other.duties and self.rules is other.rules and self.now == other.now

    def has_same(self, job: str, other: "Work") -> bool:
        """Whether a job is the very same in a work that this one `is_updated_from`."""
        return self.jobs.get(job) is other.jobs.get(job) and self.blocked.get(job) is other.blocked.get(job)

    @cached_property
    def passengers(self) -> tuple[Passenger, ...]:
        """Those who are travelling."""
        return tuple(one for one in self.day.passengers if one.id not in self.not_travelling)

    @cached_property
    def requested(self) -> list[str]:
        """The ids of those passengers, and of the tasks."""
        return [job for job in self.rows if job not in self.not_travelling]

    @cached_property
    def duties_by_worker(self) -> dict[str, list[Duty]]:
        """Each worker's duties, in the order of the shift list."""
        workers: dict[str, list[Duty]] = defaultdict(list)
        for duty in self.duties:
            workers[duty.worker].append(duty)
        return dict(workers)

    @cached_property
    def duties_by_area(self) -> dict[str, list[Duty]]:
        """The duties in each area, unstaffed areas included."""
        areas: dict[str, list[Duty]] = {name: [] for name in self.network.areas}
        for duty in self.duties:
            areas[duty.area].append(duty)
        return areas

    @property
    def blocked_score(self) -> tuple[int, float]:
        """What the jobs that are set aside, and the connections that are lost, add to any plan's unserved and cost."""
        rows = [self.rows[job] for job in self.blocked if job not in self.not_travelling]
        rows += [job.passenger for job in self.jobs.values() if isinstance(job, Journey) and job.is_lost]
        unserved = sum(self.weight_of(row) for row in rows if isinstance(row, Passenger))
        return unserved, sum(benefit(row) for row in rows if isinstance(row, Task))

    def narrowed(self, jobs: Iterable[Job], duties: list[Duty], rules: Rules | None = None) -> "Work":
        """A copy with only these jobs and duties."""
        narrowed = self._copy_without("duties_by_worker", "duties_by_area")
        narrowed.jobs = {job.id: job for job in jobs}
        narrowed.duties = duties
        narrowed.blocked = {}
        narrowed.rules = rules or self.rules
        return narrowed

    def with_jobs(self, jobs: Iterable[Job]) -> "Work":
        """A copy in which these take the place of the jobs with the same ids."""
        changed = copy.copy(self)
        changed.jobs = self.jobs | {job.id: job for job in jobs}
        return changed

    def as_planned(self, plan: Plan) -> "Work":
        """A copy in which whoever a plan only meets has that meeting for their job."""
        return self.with_jobs(filter(is_meeting, (self.job_done_by(*one) for one in plan.by_job().items())))

    def meeting(self, journey: Journey, lounge: str = "") -> Journey | None:
        """A journey cut down to meeting its passenger, and taking them to a `lounge` or else the nearest."""
        made = self.journey_maker().meeting(journey.passenger, journey.stranded or CONNECTION_LOST, lounge)
        return made if isinstance(made, Journey) else None

    def job_done_by(self, job_id: str, legs: Sequence[Leg]) -> Job | None:
        """The job as these legs do it. For someone who lands and is taken only to a lounge, that is a meeting."""
        job = self.jobs.get(job_id)
        if not legs or not lands(job):
            return job
        end = max(legs, key=lambda leg: leg.end).destination
        kind = self.network.kind_of(end)
        if end == job.destination or kind not in ("lounge", "exit"):
            return job
        meeting = self.meeting(job, end if kind == "lounge" else "")
        return meeting if meeting and meeting.destination == end else job

    def only_meet(self, job_id: str, legs: Sequence[Leg]) -> bool:
        """Whether these legs are a meeting, where the job is something else."""
        return self.job_done_by(job_id, legs) is not self.jobs.get(job_id)

    def as_of(self, now: int, jobs: Iterable[Job], duties: list[Duty]) -> "Work":
        """The day from a minute on, given what is left of its jobs and duties. Only they count in its score."""
        rest = self.narrowed(jobs, duties)
        rest.now, rest.requested = now, list(rest.jobs)
        rest.day = replace(self.day, tasks=tuple(job.task for job in rest.jobs.values() if isinstance(job, TaskJob)))
        rest.passengers = tuple(job.passenger for job in rest.jobs.values() if isinstance(job, Journey))
        return rest

    def is_prebooked(self, passenger: Passenger) -> bool:
        """Whether a passenger counts as prebooked, even if their journey cannot be planned."""
        if passenger.prebooked is not None or passenger.notified is None:
            return passenger.prebooked is not False
        maker = self.journey_maker()
        flights, times = maker.flights.of(passenger), None
        if not any(flights) and passenger.ready is None:
            times = maker.times(passenger)
        return is_prebooked(passenger, flights, times[0] if times else passenger.ready, self.rules)

    def weight_of(self, passenger: Passenger) -> int:
        """What leaving a passenger unserved adds to the score."""
        return unserved_weight(self.is_prebooked(passenger))

    def group_of(self, passenger: Passenger) -> Group:
        """The group whose targets a passenger's wait counts towards."""
        return service_group(journey_type(passenger), self.is_prebooked(passenger))

    def network_at(self, time: int) -> Network:
        """The network for a passenger who sets out then. A closure for a while counts only on a day under way."""
        return self.network if self.now is None else self.network.at(time)

    def journey_maker(self, network: Network | None = None) -> JourneyMaker:
        """What makes this day's journeys, on its own network or on one with more closed."""
        network = network or self.network
        if network not in self._makers:
            self._makers[network] = JourneyMaker(self.day, Router(network, {duty.area for duty in self.duties}))
        return self._makers[network]

    def assumed_gate(self, flight: Flight) -> str:
        """Where a flight with no gate yet is planned. Blank if it has a gate, or the rules give none."""
        return "" if flight.gate else self.journey_maker().flights.assumed_gate(flight, self.rules.default_gates)

    def is_never_alone(self, job: str) -> bool:
        """Whether a job is a passenger whose codes keep an escort with them, even if they have no journey left."""
        row = self.rows.get(job)
        return isinstance(row, Passenger) and self.rules.assistance(row.codes).never_alone

    def may_use_lounges(self, job: Job) -> bool:
        """Whether a job is a journey whose passenger may wait alone in a lounge."""
        if not isinstance(job, Journey) or job.never_alone:
            return False
        return (job.boards or job.is_leaving or job.way_opens > 0) and self.rules.care == "lounge"

    def gate_wait(self, job: Job) -> int:
        """For how many minutes a job's passenger may sit at their own gate with no escort."""
        return (
            self.rules.gate_wait_minutes if self.may_use_lounges(job) and isinstance(job, Journey) and job.boards else 0
        )

    def may_sit_at_gate(self, job: Job, place: str) -> bool:
        """Whether a place is a passenger's own gate, and they may be left there for a while."""
        return isinstance(job, Journey) and place == job.gate and self.gate_wait(job) > 0

    def minutes_alone(self, journey: Journey, place: str) -> float:
        """How long a passenger who is at a place may be alone there, even if it is no longer their gate."""
        kind = self.network.kind_of(place)
        if journey.never_alone or kind not in ("lounge", "gate"):
            return 0
        if kind == "lounge" or journey.is_dropped:
            return math.inf
        return self.rules.gate_wait_minutes if self.may_use_lounges(journey) else 0

    def boards_apart(self, job: Job) -> bool:
        """Whether a passenger's boarding can be planned apart from their way to the gate, for an escort with others."""
        rules = self.rules
        if not isinstance(job, Journey) or not job.boards or rules.care != "lounge":
            return False
        is_whole = rules.boarding_minutes >= max(rules.min_boarding_minutes, 1)
        return is_whole and (rules.boards_at_once > 1 or self.gate_wait(job) > 0)

    def may_leave_alone(self, job: Job, place: str) -> bool:
        """Whether a job's passenger may wait alone at a place."""
        return self.network.kind_of(place) == "lounge" and self.may_use_lounges(job)

    def duty_at(self, worker: str, start: int, end: int) -> Duty | None:
        """The worker's shift that holds these times, or comes closest to it."""
        duties = self.duties_by_worker.get(worker, [])
        if len(duties) == 1:
            return duties[0]
        return min(duties, key=lambda duty: max(duty.shift.start - start, end - duty.shift.end), default=None)

    def label(self, job: str) -> str:
        """A job as sentences name it."""
        row = self.rows.get(job)
        return job_label(row) if row else job

    def _add_duties(self) -> None:
        for shift in self.day.shifts:
            try:
                area = shift_area(shift, self.network)
            except ShiftFault as fault:
                self.unusable_shifts.append((shift, fault))
                continue
            capacity = shift.capacity or DEFAULT_CAPACITY
            drives = area.mode == "vehicle"
            break_terms = (shift.break_minutes or 0, *shift.break_window)
            self.duties.append(Duty(len(self.duties), shift, area.name, drives, capacity, *break_terms))

    def _add_jobs(self, jobs: Iterable[str]) -> None:
        maker = self.journey_maker()
        for job in jobs:
            row = self.rows[job]
            made = maker.job(row) if isinstance(row, Passenger) else self._ground_job(row)
            if isinstance(made, Reason):
                self.blocked[job] = made
            else:
                self.jobs[job] = made
            (self.jobs if isinstance(made, Reason) else self.blocked).pop(job, None)
            for number in (row.inbound, row.outbound) if isinstance(row, Passenger) else ():
                self._on_flight[flight_key(number)][job] = None
        # Those who are not travelling are set aside too, but count in no score or service level.
        self.not_travelling = {job: why for job, why in self.blocked.items() if why.cause == "not_travelling"}

    def _ground_job(self, task: Task) -> TaskJob | Reason:
        if task.place not in self.network.places:
            return Reason("place", f"{task.place} is not a place in this airport")
        areas = self.network.areas_of(task.place)
        if not areas:
            return Reason("no_way", f"No way leads to {task.place}")
        # A bus leaves its line only for a task that nobody can walk to.
        return TaskJob(task, tuple(area.name for area in areas if area.mode == areas[0].mode))


def _with_record(job: Job | None, row: Row) -> Journey | None:
    """A journey with its passenger's new row, if that only records a pickup or a finish."""
    if not isinstance(job, Journey) or not isinstance(row, Passenger):
        return None
    is_same = replace(job.passenger, picked_up=row.picked_up, finished=row.finished) == row
    return replace(job, passenger=row) if is_same else None


def _differing(old: Sequence[Row], new: Sequence[Row]) -> tuple[list[Row], list[Row]]:
    """The rows of each list that are not the very ones at the same position of the other."""
    differs = list(map(is_not, old, new))
    return [*compress(old, differs), *old[len(new) :]], [*compress(new, differs), *new[len(old) :]]


def _network_for(day: Day, earlier: Network | None) -> Network:
    if earlier and earlier.serves(day.airport, day.rules):
        return earlier
    return Network(day.airport, day.rules)


class ShiftFault(Exception):
    """Why a shift cannot be worked, and the column at fault."""

    def __init__(self, column: str, sentence: str) -> None:
        super().__init__(sentence)
        self.column = column


def shift_area(shift: Shift, network: Network) -> Area:
    """The area that a shift is worked in. Raises `ShiftFault` if the shift cannot be worked."""
    _check_hours(shift)
    if shift.base and shift.base not in network.places:
        raise ShiftFault("base", "the base is not a place in this airport")
    areas = _possible_areas(shift, network)
    if len(areas) > 1:
        raise ShiftFault("area", f"the airport has several areas, so the shift must name one: {_area_names(network)}")
    if not areas or not areas[0].places or (shift.base and shift.base not in areas[0]):
        raise ShiftFault("base", "no corridor of the worker's area reaches the base")
    return areas[0]


def _check_hours(shift: Shift) -> None:
    if shift.end <= shift.start:
        raise ShiftFault("end", "the shift does not end after it starts")
    first, last = shift.break_window
    if shift.break_minutes and first > last:
        raise ShiftFault("break_minutes", "the break does not fit in the shift at the times allowed")


def _possible_areas(shift: Shift, network: Network) -> list[Area]:
    """The area that the shift names; else those that reach its base, or all. Walking areas win over the others."""
    if not shift.area:
        areas = network.areas_of(shift.base) if shift.base else list(network.areas.values())
        return [area for area in areas if area.mode == "walk"] or areas
    if shift.area not in network.areas:
        names = _area_names(network)
        raise ShiftFault("area", f"the area must be {names}" if names else "the airport has no areas yet")
    return [network.areas[shift.area]]


def _area_names(network: Network) -> str:
    return listing(sorted(network.areas), "or")
