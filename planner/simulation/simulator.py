"""The terminal floor: workers go through their legs as fast as passengers, flights and each other allow."""

from bisect import insort
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import takewhile
from operator import attrgetter
from typing import Literal

from msgspec.structs import replace

from planner.model.plan import Leg
from planner.travel.area import NO_WAY
from planner.work.gaps import walk_minutes
from planner.work.jobs import Duty, Job, Journey
from planner.work.work import Work

State = Literal["open", "served", "missed", "no-show"]


@dataclass(eq=False)
class ActiveTrip:
    """A trip under way, with every worker and passenger on it."""

    legs: list[Leg]
    start: int
    end: int


@dataclass(eq=False)
class Worker:
    duty: Duty
    free: int
    place: str
    # The legs still to begin, at their planned times.
    route: list[Leg] = field(default_factory=list)
    going: ActiveTrip | None = None
    # Passengers who cannot be left until someone takes them on.
    holding: list[str] = field(default_factory=list)
    rested: bool = False


@dataclass(eq=False)
class JobState:
    """A known job, and how far it has got."""

    job: Job
    ahead: list[Leg] = field(default_factory=list)
    done: list[Leg] = field(default_factory=list)
    # Whether the legs ahead run to the job's end, and the job's times as they were planned.
    whole: bool = False
    planned_close: int = 0
    planned_ready: int = 0
    going: ActiveTrip | None = None
    holder: Worker | None = None
    # The planned end of the last leg begun, when the last one really ended, and when the gate was reached.
    planned_end: int | None = None
    since: int = 0
    reach: int | None = None
    held_since: int = 0
    state: State = "open"

    @property
    def begun(self) -> bool:
        return self.planned_end is not None

    @property
    def slip(self) -> int:
        return self.job.gate_closes - self.planned_close if isinstance(self.job, Journey) and self.job.boards else 0

    def is_tied(self, leg: Leg) -> bool:
        """Whether a leg keeps time with the flight."""
        job = self.job
        rides = isinstance(job, Journey) and job.ride_minutes > 0 and leg.destination == job.destination != leg.origin
        return leg.kind in ("wait", "board") or rides


def _first_together(legs: list[Leg]) -> list[Leg]:
    trip = attrgetter("start", "end", "origin", "destination")
    return list(takewhile(lambda leg: trip(leg) == trip(legs[0]), legs))


class Simulator:
    def __init__(
        self, work: Work, paces: Mapping[str, float] | None = None, no_shows: frozenset[str] = frozenset()
    ) -> None:
        self.work = work
        self._paces, self._no_shows = paces or {}, no_shows
        self.workers = [Worker(duty, duty.shift.start, duty.shift.base) for duty in work.duties]
        self.errands: dict[str, JobState] = {}
        self.breaks: list[Leg] = []
        # Workers whose day is pinned.
        self.locked: frozenset[str] = frozenset()
        self.going: list[ActiveTrip] = []
        self.handover_minutes = 0
        self.events: list[tuple[int, str]] = []
        self._owners: dict[Leg, Worker] = {}

    def owner(self, leg: Leg) -> Worker:
        if leg not in self._owners:
            duty = self.work.duty_at(leg.worker, leg.start, leg.end)
            assert duty is not None
            self._owners[leg] = self.workers[duty.index]
        return self._owners[leg]

    def walk(self, worker: Worker, origin: str, destination: str) -> int:
        return walk_minutes(self.work.network.areas[worker.duty.area], origin, destination)

    def give(self, errand: JobState, legs: Iterable[Leg], *, whole: bool = True) -> None:
        for leg in sorted(legs, key=lambda one: (one.start, one.end, one.kind != "move")):
            errand.ahead.append(leg)
            insort(self.owner(leg).route, leg, key=lambda one: (one.start, one.end))
        errand.whole = whole
        if isinstance(errand.job, Journey):
            errand.planned_close, errand.planned_ready = errand.job.gate_closes, errand.job.ready

    def committed(self, errand: JobState) -> int:
        """How many of the legs ahead run on from the present one without a gap, and so can no longer change."""
        end = errand.planned_end if errand.going or errand.holder or errand.reach is not None else None
        for count, leg in enumerate(errand.ahead):
            if end is None or (leg.start > end and not errand.is_tied(leg)):
                return count
            end = max(end, leg.end)
        return len(errand.ahead)

    def take_back(self, errand: JobState, kept: int | None = None) -> list[Leg]:
        kept = self.committed(errand) if kept is None else kept
        errand.ahead, taken = errand.ahead[:kept], errand.ahead[kept:]
        for leg in taken:
            self.owner(leg).route.remove(leg)
        errand.whole = errand.whole and not taken
        return taken

    def close(self, errand: JobState, state: State, now: int) -> None:
        self.take_back(errand, 0)
        self._let_go(errand, now)
        errand.state = state

    def retime(self, errand: JobState) -> None:
        """A flight's time has changed while its passenger is at the gate."""
        if errand.going and errand.going.legs[0].kind in ("wait", "board"):
            errand.going.end = max(self._end_of(leg, errand.going.start) for leg in errand.going.legs)

    def finish_due(self, now: int) -> None:
        for going in [going for going in self.going if going.end <= now]:
            self._finish(going, now)

    def step(self, now: int) -> None:
        while True:
            self.finish_due(now)
            trips = self._ready_trips(now)
            for legs in trips:
                self._begin(legs, now)
            if not trips:
                return

    def _head(self, worker: Worker) -> list[Leg]:
        first = worker.route[0]
        return [first] if first.kind in ("task", "break") else _first_together(worker.route)

    def _ready_trips(self, now: int) -> list[list[Leg]]:
        trips: list[list[Leg]] = []
        seen: set[Worker] = set()
        for worker in self.workers:
            due = (
                worker.route
                and not worker.going
                and self._is_due(self.errands.get(worker.route[0].job), worker.route[0], now)
            )
            if due and worker not in seen and (legs := self._gather(worker, now, seen)):
                trips.append(legs)
        # Whoever holds a passenger can go only if that passenger is taken on at the same moment.
        while True:
            leaving = {leg.job for legs in trips for leg in legs}
            free = [legs for legs in trips if all(set(self.owner(leg).holding) <= leaving for leg in legs)]
            if len(free) == len(trips):
                return trips
            trips = free

    def _gather(self, first: Worker, now: int, seen: set[Worker]) -> list[Leg] | None:
        """The legs of a worker's next trip, crews included, if everyone on it is there."""
        crew, legs = [first], []
        for worker in crew:
            seen.add(worker)
            walk = self.walk(worker, worker.place, worker.route[0].origin)
            if worker.going or (now if worker.holding else worker.free) + walk % NO_WAY > now:
                return None
            for leg in self._head(worker):
                errand = self.errands.get(leg.job)
                if not self._is_due(errand, leg, now):
                    return None
                legs.append(leg)
                for mate in _first_together(errand.ahead) if errand else ():
                    if mate not in self._head(self.owner(mate)):
                        return None
                    crew += [self.owner(mate)] * (self.owner(mate) not in crew)
        return legs

    def _is_due(self, errand: JobState | None, leg: Leg, now: int) -> bool:
        if errand is None:
            return leg.start <= now
        if errand.going:
            return False
        if errand.holder:
            in_time = True
        elif errand.begun:
            in_time = leg.start + errand.slip * errand.is_tied(leg) <= now
        else:
            in_time = leg.start <= now and (not isinstance(errand.job, Journey) or errand.job.ready <= now)
        return in_time and leg in _first_together(errand.ahead)

    def _begin(self, legs: list[Leg], now: int) -> None:
        for job in dict.fromkeys(leg.job for leg in legs if leg.job):
            errand, leg = self.errands[job], next(leg for leg in legs if leg.job == job)
            if errand.is_tied(leg) and errand.reach is None:
                errand.reach = errand.since if errand.begun else now
            if job in self._no_shows:
                self.events.append((now, f"{job} does not turn up"))
                self.close(errand, "no-show", now)
            elif not self._missed(errand, now):
                self._let_go(errand, now)
        legs = [leg for leg in legs if not leg.job or self.errands[leg.job].state == "open"]
        if not legs:
            return
        going = ActiveTrip(legs, now, max(self._end_of(leg, now) for leg in legs))
        self.going.append(going)
        for leg in legs:
            worker = self.owner(leg)
            worker.route.remove(leg)
            worker.going, worker.rested = going, worker.rested or not leg.job
            if leg.job:
                errand = self.errands[leg.job]
                errand.ahead.remove(leg)
                errand.going, errand.planned_end = going, leg.end

    def _missed(self, errand: JobState, now: int) -> bool:
        job = errand.job
        if isinstance(job, Journey) and errand.reach and errand.reach > job.gate_closes + self.work.rules.max_hold:
            self.events.append((now, f"{job.id} reaches {job.gate} after it has closed"))
            self.close(errand, "missed", now)
        return errand.state == "missed"

    def _end_of(self, leg: Leg, start: int) -> int:
        errand, rules, minutes = self.errands.get(leg.job), self.work.rules, leg.end - leg.start
        if errand is None or not isinstance(job := errand.job, Journey):
            return start + minutes
        if leg.kind in ("wait", "board"):
            shortest = min((errand.reach or start) + rules.min_boarding_minutes, job.gate_closes + rules.max_hold)
            return max(start, leg.end + errand.slip, shortest if leg.kind == "board" else start)
        if leg.kind == "move":
            area = self.work.network.areas[self.owner(leg).duty.area]
            minutes = max(minutes, area.minutes(leg.origin, leg.destination, job.pace) % NO_WAY)
            if minutes and area.mode == "walk":
                minutes = max(round(minutes * self._paces.get(job.id, 1.0)), 1)
        return start + minutes

    def _let_go(self, errand: JobState, now: int) -> None:
        """The worker who has been waiting with a passenger is free of them."""
        if (holder := errand.holder) is None:
            return
        # Everyone whom the worker holds has waited until now, so their waits are one trip.
        for other in (self.errands[job] for job in holder.holding):
            if now > other.held_since:
                place, worker = holder.place, holder.duty.worker
                other.done.append(Leg(other.job.id, "wait", place, place, other.held_since, now, worker))
                self.handover_minutes += now - other.held_since
                other.held_since = now
        holder.holding.remove(errand.job.id)
        holder.free, errand.holder = max(holder.free, now), None

    def _attend(self, errand: JobState, last: Leg, now: int) -> None:
        """A passenger who was planned to reach the gate just as it closes is not left there if it closes later."""
        job, rules = errand.job, self.work.rules
        if not isinstance(job, Journey) or rules.care == "drop" or not errand.whole or now >= job.gate_closes:
            return
        arrived = last.destination == job.gate and last.kind not in ("wait", "board") and errand.state == "open"
        if arrived and all(leg.kind == "move" and errand.is_tied(leg) for leg in errand.ahead):
            leg = replace(last, kind="board" if rules.boarding_minutes else "wait", origin=job.gate, start=last.end)
            errand.ahead.insert(0, leg)
            self.owner(leg).route.insert(0, leg)
            errand.planned_close = leg.end

    def _finish(self, going: ActiveTrip, now: int) -> None:
        self.going.remove(going)
        for leg in going.legs:
            worker = self.owner(leg)
            worker.going, worker.free, worker.place = None, now, leg.destination
            if now > going.start or leg.kind == "move":
                (self.errands[leg.job].done if leg.job else self.breaks).append(
                    replace(leg, start=going.start, end=now)
                )
        for job in dict.fromkeys(leg.job for leg in going.legs if leg.job):
            errand, own = self.errands[job], [leg for leg in going.legs if leg.job == job]
            errand.going, errand.since, errand.held_since = None, now, now
            self._attend(errand, own[0], now)
            if errand.ahead and errand.ahead[0].start <= own[0].end and errand.state == "open":
                onward = {leg.worker for leg in errand.ahead if leg.start == errand.ahead[0].start}
                errand.holder = self.owner(next((leg for leg in own if leg.worker in onward), own[0]))
                errand.holder.holding.append(job)
            elif errand.whole and not errand.ahead and errand.state == "open":
                if errand.reach is None and isinstance(errand.job, Journey) and errand.job.boards:
                    errand.reach = now
                errand.state = errand.state if self._missed(errand, now) else "served"
