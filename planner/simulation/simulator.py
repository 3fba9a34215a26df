"""The simulator: workers go through their legs as fast as passengers, flights and each other allow."""

from bisect import insort
from collections.abc import Iterable, Mapping
from itertools import takewhile

from msgspec.structs import replace

from planner.model.plan import AT_GATE, Leg
from planner.simulation.state import ActiveTrip, JobState, Status, WorkerState
from planner.travel.area import NO_WAY, Area
from planner.work.gaps import Gap, same_way_and_time, usable_time, walk_minutes
from planner.work.itineraries import time_window
from planner.work.jobs import Journey
from planner.work.work import Work

_LONGEST_HAND_OVER_MINUTES = 90


class Simulator:
    """Carries out the legs that it is given, a minute at a time. It decides nothing: that is a policy's job.

    `paces` multiplies the walking time of each passenger named, and `no_shows` are not there when their escort comes.
    """

    def __init__(
        self, work: Work, paces: Mapping[str, float] | None = None, no_shows: frozenset[str] = frozenset()
    ) -> None:
        self.work = work
        self._paces, self._no_shows = paces or {}, no_shows
        self.workers = [WorkerState(duty, duty.shift.start, duty.shift.base) for duty in work.duties]
        self.job_states: dict[str, JobState] = {}
        self.active_trips: list[ActiveTrip] = []
        self.breaks_taken: list[Leg] = []
        # Workers whose day is pinned, and the legs of each job that has a pin.
        self.locked: frozenset[str] = frozenset()
        self.pins: dict[str, list[Leg]] = {}
        # The legs of each job in the plan that the planner has given, if any.
        self.given: dict[str, list[Leg]] = {}
        self.handover_minutes = 0
        self.events: list[tuple[int, str]] = []
        # For a policy to read and clear: whose legs or times have changed, and which jobs have closed or run late.
        self.changed_workers: set[WorkerState] = set()
        self.off_plan: dict[JobState, None] = {}
        self._worker_by_leg: dict[Leg, WorkerState] = {}
        # An ordered set of the passengers whose escort stays only until they may sit at the gate alone.
        self._to_sit: dict[JobState, None] = {}

    def worker_of(self, leg: Leg) -> WorkerState:
        """The worker on the duty that a leg falls in."""
        if leg not in self._worker_by_leg:
            duty = self.work.duty_at(leg.worker, leg.start, leg.end)
            assert duty is not None
            self._worker_by_leg[leg] = self.workers[duty.index]
        return self._worker_by_leg[leg]

    def area_of(self, worker: WorkerState) -> Area:
        """The area that a worker's duty is worked in."""
        return self.work.network.areas[worker.duty.area]

    def earliest_start(self, worker: WorkerState, free_at: int, place: str, leg: Leg) -> int:
        """The first minute at which a worker who comes free at a time and place can begin a leg."""
        gap = Gap(free_at, place, worker.duty.shift.end, "")
        return usable_time(self.area_of(worker), gap, leg.origin, leg.destination)[0]

    def assign(self, state: JobState, legs: Iterable[Leg], *, fully_planned: bool = True) -> None:
        """Add legs to a job and to their workers' routes. `fully_planned` says that they run to the job's end."""
        for leg in sorted(legs, key=lambda one: (one.start, one.end, one.kind != "move")):
            state.pending.append(leg)
            self._add_to_route(leg)
        state.fully_planned = fully_planned
        if isinstance(state.job, Journey):
            state.planned_close, state.planned_ready = state.job.gate_closes, state.job.ready

    def give_break(self, leg: Leg) -> None:
        """Add a break to its worker's route."""
        self._add_to_route(leg)

    def _add_to_route(self, leg: Leg) -> None:
        insort(self.worker_of(leg).route, leg, key=lambda one: (one.start, one.end))
        self.changed_workers.add(self.worker_of(leg))

    def unassign(self, state: JobState, keep: int | None = None) -> list[Leg]:
        """Remove and return a job's pending legs, all but the first `keep`: by default, all but the committed ones."""
        keep = state.committed_count() if keep is None else keep
        state.pending, removed = state.pending[:keep], state.pending[keep:]
        for leg in removed:
            self.worker_of(leg).route.remove(leg)
            self.changed_workers.add(self.worker_of(leg))
        if removed:
            state.fully_planned = False
        return removed

    def close(self, state: JobState, status: Status, now: int) -> None:
        """End a job early, and free its workers of the legs that have not begun."""
        self.unassign(state, 0)
        self._release_attendant(state, now)
        state.status, self.off_plan[state] = status, None

    def retime(self, state: JobState) -> None:
        """Move the end of a wait or boarding under way to the flight's new time."""
        if state.trip and state.trip.is_at_gate:
            state.trip.end = self._trip_end(state.trip.legs, state.trip.start)
        self.changed_workers.update(map(self.worker_of, [*state.pending, *(state.trip.legs if state.trip else ())]))

    def leave_when_allowed(self, state: JobState) -> None:
        """Have a passenger's attendant stay only until they may sit at the gate alone."""
        self._to_sit[state] = None

    def finish_due(self, now: int) -> None:
        """End the trips whose time is up."""
        for trip in [trip for trip in self.active_trips if trip.end <= now]:
            self._finish(trip, now)
        for state in [state for state in self._to_sit if not self._is_too_early_to_sit(state, now)]:
            self._release_attendant(state, now)

    def advance(self, now: int) -> None:
        """End and begin every trip that can at this minute, including those that take no time."""
        while True:
            self.finish_due(now)
            for worker in [one for one in self.workers if one.attending]:
                self._untangle(worker, now)
            trips = self._ready_trips(now)
            for legs in trips:
                self._begin(legs, now)
            if not trips:
                return

    def _untangle(self, worker: WorkerState, now: int) -> None:
        """A late gate change can put legs in an order in which workers would wait for each other for ever."""
        states = [self.job_states[job] for job in worker.attending]
        if not any(state in self._to_sit for state in states):
            _put_first(worker.route, [leg for state in states for leg in _first_together(state.pending)])
        for state in states:
            if state not in self._to_sit and now - state.real_end > _LONGEST_HAND_OVER_MINUTES:
                self._miss(state, "has nobody to take them on", now)

    def _ready_trips(self, now: int) -> list[list[Leg]]:
        """The legs of each trip that can begin now."""
        trips: list[list[Leg]] = []
        seen: set[WorkerState] = set()
        for worker in [one for one in self.workers if one.route and not one.trip]:
            due = self._is_due(worker.route[0], now)
            if due and worker not in seen and (legs := self._gather(worker, now, seen)):
                trips.append(legs)
        return self._leaving_nobody_alone(trips)

    def _leaving_nobody_alone(self, trips: list[list[Leg]]) -> list[list[Leg]]:
        """Whoever attends a passenger can go only if that passenger is taken on at the same moment."""
        while True:
            leaving = {leg.job for legs in trips for leg in legs}
            allowed = [legs for legs in trips if all(set(self.worker_of(leg).attending) <= leaving for leg in legs)]
            if len(allowed) == len(trips):
                return trips
            trips = allowed

    def _gather(self, first: WorkerState, now: int, seen: set[WorkerState]) -> list[Leg] | None:
        """The legs of a worker's next trip, crews included, if everyone on it is there. Adds the crew to `seen`."""
        crew, legs = [first], []
        for worker in crew:
            seen.add(worker)
            if worker.trip or not self._has_reached(worker, worker.route[0], now):
                return None
            for leg in _next_trip(worker):
                if not self._is_due(leg, now):
                    return None
                legs.append(leg)
                for crew_leg in self._crew_legs(leg):
                    mate = self.worker_of(crew_leg)
                    if crew_leg not in _next_trip(mate):
                        return None
                    if mate not in crew:
                        crew.append(mate)
        return legs

    def _crew_legs(self, leg: Leg) -> list[Leg]:
        """The legs of everyone who does a job's next leg together. A break has none."""
        state = self.job_states.get(leg.job)
        return _first_together(state.pending) if state else []

    def _has_reached(self, worker: WorkerState, leg: Leg, now: int) -> bool:
        """Whether the worker has had time to walk to where a leg begins."""
        free_at = now if worker.attending else worker.free_at
        is_cut_off = walk_minutes(self.area_of(worker), worker.place, leg.origin) == NO_WAY
        if is_cut_off:
            # A closed corridor or a gate change can leave no way there. The walk then takes no time, as
            # waiting for it would hold up the rest of the worker's route for ever.
            return free_at <= now
        return self.earliest_start(worker, free_at, worker.place, leg) <= now

    def _is_due(self, leg: Leg, now: int) -> bool:
        """Whether a leg is its job's next, and its time and its passenger have come."""
        state = self.job_states.get(leg.job)
        if state is None:
            return leg.start <= now
        if state.trip or state in self._to_sit:
            return False
        return (state.attendant is not None or _due_at(state, leg) <= now) and leg in _first_together(state.pending)

    def _begin(self, legs: list[Leg], now: int) -> None:
        """Start a trip, less any passenger who turns out to be absent or too late."""
        for job, own in _by_job(legs).items():
            self._meet(self.job_states[job], own[0], now)
        legs = [leg for leg in legs if not leg.job or self.job_states[leg.job].is_open]
        if not legs:
            return
        trip = ActiveTrip(legs, now, self._trip_end(legs, now))
        self.active_trips.append(trip)
        for leg in legs:
            worker = self.worker_of(leg)
            worker.route.remove(leg)
            worker.trip = trip
            self.changed_workers.add(worker)
            if leg.job:
                state = self.job_states[leg.job]
                state.pending.remove(leg)
                state.trip, state.planned_end = trip, leg.end
                if trip.delay > 0 and not state.fully_planned:
                    self.off_plan[state] = None
            else:
                worker.has_had_break = True

    def _meet(self, state: JobState, leg: Leg, now: int) -> None:
        """Take a passenger over for a leg, or close the job if they are absent or their gate has closed."""
        if leg.kind == "move" and not state.follows_flight(leg):
            state.reached_gate_at = None  # they are on their way again, to a new gate or a lounge
        if state.follows_flight(leg) and state.reached_gate_at is None:
            state.reached_gate_at = state.real_end if state.begun else now
        if leg.job in self._no_shows:
            self.events.append((now, f"{leg.job} does not turn up"))
            self.close(state, "no-show", now)
            return
        self._close_if_missed(state, now)
        if state.is_open and leg.kind == "board" and now + self._shortest_boarding() > self._last_minute(state):
            # Being at the gate is no use until the whole crew has come.
            self._miss(state, "is not boarded in time", now)
        self._release_attendant(state, now)

    def _shortest_boarding(self) -> int:
        rules = self.work.rules
        return min(max(rules.min_boarding_minutes, 1), rules.boarding_minutes)

    def _last_minute(self, state: JobState) -> int:
        """When a passenger's gate closes, if their flight is held for as long as it may be."""
        return time_window(self.work, state.job).close + self.work.rules.max_hold

    def _miss(self, state: JobState, words: str, now: int) -> None:
        self.events.append((now, f"{state.job.id} {words}"))
        self.close(state, "missed", now)

    def _close_if_missed(self, state: JobState, now: int) -> None:
        job, reached = state.job, state.reached_gate_at
        if isinstance(job, Journey) and reached and reached > time_window(self.work, job).latest_reach:
            self._miss(state, f"reaches {job.gate} too late to board", now)

    def _trip_end(self, legs: list[Leg], start: int) -> int:
        """A trip lasts as long as its slowest leg."""
        return max(self._leg_end(leg, start) for leg in legs)

    def _leg_end(self, leg: Leg, start: int) -> int:
        state, rules = self.job_states.get(leg.job), self.work.rules
        if state is None or not isinstance(job := state.job, Journey) or leg.kind not in ("move", *AT_GATE):
            return start + leg.end - leg.start
        if leg.kind == "move":
            return start + self._move_minutes(leg, job)
        if job.stranded:
            return start + leg.end - leg.start
        if state.awaits_relief(leg):
            return max(start, leg.end)
        end = max(start, leg.end + state.departure_delay)
        if leg.kind == "wait" and rules.boarding_minutes:
            return end
        boarded = (state.reached_gate_at or start) + rules.min_boarding_minutes
        return max(end, min(max(boarded, start + self._shortest_boarding()), self._last_minute(state)))

    def _move_minutes(self, leg: Leg, journey: Journey) -> int:
        """The planned minutes, or more if the way is now longer; on foot, at the passenger's own pace."""
        area, minutes = self.area_of(self.worker_of(leg)), leg.end - leg.start
        needed = area.minutes(leg.origin, leg.destination, journey.pace)
        # Where no way is left the planned minutes stand, or the trip would never end.
        if needed != NO_WAY:
            minutes = max(minutes, needed)
        if minutes and area.mode == "walk":
            return max(round(minutes * self._paces.get(journey.id, 1.0)), 1)
        return minutes

    def _release_attendant(self, state: JobState, now: int) -> None:
        """Free the worker who has been waiting with a passenger, and record the wait."""
        if (attendant := state.attendant) is None:
            return
        # Everyone whom the worker attends has waited until now, so their waits are one trip.
        for other in (self.job_states[job] for job in attendant.attending):
            if now > other.attended_since:
                place, worker = attendant.place, attendant.duty.worker
                other.done.append(Leg(other.job.id, "wait", place, place, other.attended_since, now, worker))
                self.handover_minutes += 0 if other in self._to_sit else now - other.attended_since
                other.attended_since = now
        attendant.attending.remove(state.job.id)
        attendant.free_at, state.attendant = max(attendant.free_at, now), None
        self._to_sit.pop(state, None)
        self.changed_workers.add(attendant)

    def _finish(self, trip: ActiveTrip, now: int) -> None:
        """End a trip: record its legs at their real times, and move its workers and jobs on."""
        self.active_trips.remove(trip)
        for leg in trip.legs:
            worker = self.worker_of(leg)
            worker.trip, worker.free_at, worker.place = None, now, leg.destination
            if now > trip.start or leg.kind == "move":
                record = self.job_states[leg.job].done if leg.job else self.breaks_taken
                record.append(replace(leg, start=trip.start, end=now))
        for job, own in _by_job(trip.legs).items():
            state = self.job_states[job]
            state.trip, state.real_end, state.attended_since = None, now, now
            if state.is_open:
                self._continue_job(state, own, now)

    def _continue_job(self, state: JobState, finished: list[Leg], now: int) -> None:
        """After the legs of one trip, a passenger is attended until the next, left in a lounge, or done with."""
        if self._is_early_at_gate(state, finished[0], now):
            self._add_stay_at_gate(state, finished[0])
        goes_on = state.pending and state.pending[0].start <= finished[0].end
        if not goes_on and _is_at_gate(state, finished[0]) and self._is_too_early_to_sit(state, now):
            self.leave_when_allowed(state)
        if goes_on or state in self._to_sit:
            state.attendant = self.worker_of(_attending_leg(finished, state.pending))
            state.attendant.attending.append(state.job.id)
        elif state.fully_planned and not state.pending:
            self._complete(state, now)

    def _is_too_early_to_sit(self, state: JobState, now: int) -> bool:
        """Whether a passenger who was left at the gate now would be alone there for longer than the rules allow."""
        return bool(state.pending) and _due_at(state, state.pending[0]) - now > self.work.gate_wait(state.job)

    def _is_early_at_gate(self, state: JobState, last: Leg, now: int) -> bool:
        """Whether a passenger who was planned to reach the gate just as it closes would now be left alone there."""
        job = state.job
        if not isinstance(job, Journey) or job.is_dropped or not state.fully_planned:
            return False
        has_arrived = last.destination == job.gate and last.kind not in AT_GATE
        only_rides = all(leg.kind == "move" and state.follows_flight(leg) for leg in state.pending)
        return has_arrived and only_rides and now < job.gate_closes

    def _add_stay_at_gate(self, state: JobState, last: Leg) -> None:
        """Keep the worker who did the `last` leg with the passenger until the gate closes."""
        stay = replace(
            last, kind="board" if self.work.rules.boarding_minutes else "wait", origin=last.destination, start=last.end
        )
        state.pending.insert(0, stay)
        self.worker_of(stay).route.insert(0, stay)
        state.planned_close = stay.end

    def _complete(self, state: JobState, now: int) -> None:
        """A job whose last leg is done is served, unless that leg came to a gate or an aircraft that had closed."""
        job = state.job
        if state.reached_gate_at is None and isinstance(job, Journey) and job.boards:
            state.reached_gate_at = now
        self._close_if_missed(state, now)
        if (
            state.is_open
            and isinstance(job, Journey)
            and job.boards
            and now > self._last_minute(state) + job.ride_minutes
        ):
            self._miss(state, f"reaches the aircraft at {job.destination} after it has closed", now)
        if state.is_open:
            state.status = "served"


def _put_first(route: list[Leg], legs: list[Leg]) -> None:
    """Bring to the front of a route the trips of those legs that are on it, unless one leads already."""
    own = [leg for leg in legs if leg in route]
    if own and route[0] not in own:
        route.sort(key=lambda leg: not any(same_way_and_time(leg, one) for one in own))


def _is_at_gate(state: JobState, last: Leg) -> bool:
    """Whether a leg leaves a passenger at their gate, who is not one to be dropped there."""
    job = state.job
    return isinstance(job, Journey) and not job.is_dropped and last.destination == job.gate


def _first_together(legs: list[Leg]) -> list[Leg]:
    """The leading legs that share the first one's times and places."""
    return list(takewhile(lambda leg: same_way_and_time(leg, legs[0]), legs))


def _next_trip(worker: WorkerState) -> list[Leg]:
    first = worker.route[0]
    return [first] if first.kind in ("task", "break") else _first_together(worker.route)


def _by_job(legs: list[Leg]) -> dict[str, list[Leg]]:
    jobs: dict[str, list[Leg]] = {}
    for leg in legs:
        if leg.job:
            jobs.setdefault(leg.job, []).append(leg)
    return jobs


def _due_at(state: JobState, leg: Leg) -> int:
    """When the first leg of a block may begin: as planned, but no sooner than the passenger or the flight."""
    if state.begun:
        return leg.start + state.departure_delay if state.follows_flight(leg) else leg.start
    return max(leg.start, state.job.ready) if isinstance(state.job, Journey) else leg.start


def _attending_leg(finished: list[Leg], pending: list[Leg]) -> Leg:
    """Of a crew's legs, that of a worker who also does the next leg, or else the first."""
    onward = {leg.worker for leg in pending if leg.start == pending[0].start}
    return next((leg for leg in finished if leg.worker in onward), finished[0])
