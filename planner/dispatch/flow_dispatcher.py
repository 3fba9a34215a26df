"""The live flow runs the day: each worker heads for the first job that the flow gives them."""

import numpy as np
from msgspec.structs import replace

from planner.dispatch.rule_dispatchers import Baseline
from planner.dispatch.settings import DispatchParams
from planner.solvers.flow.kernels import NEVER
from planner.solvers.flow.solver import empty_flow, escort_legs, set_journey
from planner.work.jobs import Job, Journey, is_meeting
from planner.work.work import Work

_MOST_MINUTES_TO_MEET = 30


class _Team:
    """One area's flow, and where its workers are.

    A walker is between two places: they left `last_node` at `left_at`, and will reach `next_node` at `due_at`.
    """

    def __init__(self, work: Work, area: str, capacity: int) -> None:
        self.network, self.duties = work.network, work.duties_by_area[area]
        self.live = empty_flow(work, area, capacity, self.duties)
        # Every journey offered, in the flow's order; the number of each; and those that are still in the flow.
        self.journeys: list[Journey] = []
        self.numbers: dict[str, int] = {}
        self.waiting: set[str] = set()
        self.next_node = np.array([self.live.node(duty.shift.base) for duty in self.duties], np.int64)
        self.due_at = np.array([duty.shift.start for duty in self.duties], np.int64)
        self.last_node, self.left_at = self.next_node.copy(), self.due_at.copy()

    def stand(self, worker: int, place: int, free_at: int) -> None:
        """Put a worker at a place, to stay there until `free_at`."""
        self.next_node[worker] = self.last_node[worker] = place
        self.due_at[worker] = self.left_at[worker] = free_at

    def walk_on_from(self, old: "_Team", now: int) -> None:
        """Keep each walker where an earlier flow of the same workers had them, as no leg says where that is."""
        if old.network is self.network and old.duties == self.duties:
            walking = old.left_at < now
            self.next_node[walking], self.due_at[walking] = old.next_node[walking], old.due_at[walking]
            self.last_node[walking], self.left_at[walking] = old.last_node[walking], old.left_at[walking]

    def advance(self, now: int) -> None:
        """Move the walkers on to this minute, and tell the flow where each can be and when."""
        walk = self.live.flow.walk
        moving = np.flatnonzero(self.left_at < now)
        arrived = moving[self.due_at[moving] <= now]
        self.last_node[arrived], self.due_at[arrived], self.left_at[arrived] = self.next_node[arrived], now, now
        next_node, last_node = self.next_node[moving], self.last_node[moving]
        back = np.where(walk[next_node, last_node] == walk[last_node, next_node], 2 * now - self.left_at[moving], NEVER)
        self.live.move_workers(moving, next_node, self.due_at[moving], last_node, back)

    def head_for(self, worker: int, target: int, now: int) -> None:
        """Turn round if that is quicker; at a place, set out for the next one on the way."""
        walk, next_node, last_node = self.live.flow.walk, int(self.next_node[worker]), int(self.last_node[worker])
        if self.due_at[worker] > now:
            back = 2 * now - self.left_at[worker]
            if (
                walk[next_node, last_node] == walk[last_node, next_node]
                and back + walk[last_node, target] < self.due_at[worker] + walk[next_node, target]
            ):
                self.next_node[worker], self.last_node[worker] = last_node, next_node
                self.due_at[worker], self.left_at[worker] = back, 2 * now - self.due_at[worker]
        elif walk[next_node, target] > 0:
            on_the_way = (walk[next_node, :-1] + walk[:-1, target] <= walk[next_node, target]) & (
                walk[next_node, :-1] > 0
            )
            self.next_node[worker] = step = np.where(on_the_way, walk[next_node, :-1], NEVER).argmin()
            self.due_at[worker] = now + walk[next_node, step]


class FlowDispatcher(Baseline):
    """Keeps a min-cost flow for each area up to date, and follows it."""

    def __init__(self, params: DispatchParams, seed: int = 0) -> None:
        super().__init__(params, seed)
        self._teams: dict[str, _Team] = {}

    def begin(self) -> None:
        work, capacity, now = self.agenda.live.tables.work, len(self.agenda.live.records), self.agenda.state.now
        old, self._teams = self._teams, {area: _Team(work, area, capacity) for area in work.duties_by_area}
        # When and where each worker was last known to end their legs, by the index of the duty.
        self._ends: dict[int, tuple[int, str]] = {}
        for area in old.keys() & self._teams.keys():
            self._update_workers(self._teams[area], now)
            self._teams[area].walk_on_from(old[area], now)

    def send(self, fresh: list[Job]) -> None:
        """Offer new and changed passengers to the flow, repair it, and send each worker where it says."""
        now = self.agenda.state.now
        for job in fresh:
            if isinstance(job, Journey) and not job.in_care:
                self._offer(self._teams[job.stages[0].area], job, now)
        for team in self._teams.values():
            for gone in sorted(job for job in team.waiting if not self._is_waiting(job)):
                team.waiting.remove(gone)
                team.live.withdraw(team.numbers[gone])
            if team.waiting:
                self._update_workers(team, now)
                team.advance(now)
                team.live.reoptimise()
                self._send(team, now)

    def _is_waiting(self, job: str) -> bool:
        return job in self.agenda.open and job not in self.agenda.in_hand

    def _offer(self, team: _Team, journey: Journey, now: int) -> None:
        """Add a passenger to the flow, or change one who is still in it."""
        number, tables = team.numbers.setdefault(journey.id, len(team.journeys)), self.agenda.live.tables
        team.journeys[number : number + 1] = [journey]
        team.waiting.add(journey.id)
        journey = self._with_fixed_end(journey, now) if is_meeting(journey) else journey
        set_journey(team.live, number, tables.work, tables.itineraries, journey, team.duties)

    def _with_fixed_end(self, meeting: Journey, now: int) -> Journey:
        """A flow needs a time at which the escort comes free. It has none for a meeting that takes several workers."""
        minutes = self.agenda.live.tables.itineraries.of(meeting)[-1].minutes + _MOST_MINUTES_TO_MEET
        is_for_one = len(meeting.stages) == meeting.crew == 1
        return replace(meeting, deadline=max(meeting.ready, now) + minutes if is_for_one else meeting.ready - 1)

    def _update_workers(self, team: _Team, now: int) -> None:
        """Tell the flow of workers whose legs will end sooner or later than it thought."""
        for number, duty in enumerate(team.duties):
            route = self.agenda.state.route(duty)
            if route and (end := (route[-1].end, route[-1].destination)) != self._ends.get(duty.index):
                self._ends[duty.index], node = end, team.live.node(end[1])
                team.stand(number, node, max(end[0], now))
                team.live.set_worker(number, node, max(end[0], now), after_job=True)

    def _send(self, team: _Team, now: int) -> None:
        """Each free worker begins their first job if its pickup is now, and otherwise walks towards it."""
        live, firsts, itineraries = team.live, team.live.next_jobs().copy(), self.agenda.live.tables.itineraries
        pickups = live.read_out()[1]
        for number in np.flatnonzero((firsts >= 0) & (team.left_at <= now)).tolist():
            journey, duty = team.journeys[firsts[number]], team.duties[number]
            if pickups[firsts[number]] > now:
                team.head_for(number, live.node(journey.origin), now)
                continue
            self.give({journey.id: escort_legs(itineraries, journey, now, duty.worker)})
            team.waiting.remove(journey.id)
            live.start_job(team.numbers[journey.id], number)
            team.stand(number, live.node(journey.destination), journey.gate_closes)
            self._ends[duty.index] = journey.gate_closes, journey.destination
