"""The live flow runs the day: each worker heads for the first job that the flow gives them."""

import numpy as np
from msgspec.structs import replace

from planner.simulation.forecast import forecast
from planner.simulation.policies.policy import Policy
from planner.simulation.simulator import Simulator
from planner.simulation.state import JobState
from planner.solvers.flow.kernels import NEVER
from planner.solvers.flow.solver import empty_flow, escort_legs, set_journey
from planner.work.itineraries import time_window
from planner.work.jobs import Journey, is_meeting

_MINUTES_BETWEEN_WITHDRAWALS = 10
_MOST_MINUTES_TO_MEET = 30


class _Team:
    """One area's flow, and where its workers are.

    A walker is between two places: they left `last_node` at `left_at`, and will reach `next_node` at `due_at`.
    """

    def __init__(self, simulator: Simulator, area: str, capacity: int) -> None:
        self.duties = simulator.work.duties_by_area[area]
        self.live = empty_flow(simulator.work, area, capacity, self.duties)
        # Every job offered, in the flow's order, and the numbers of those that are still in the flow.
        self.states: list[JobState] = []
        self.numbers: dict[JobState, int] = {}
        self.last_job: list[JobState | None] = [None] * len(self.duties)
        self.next_node = np.array([self.live.node(duty.shift.base) for duty in self.duties], np.int64)
        self.due_at = np.array([duty.shift.start for duty in self.duties], np.int64)
        self.last_node, self.left_at = self.next_node.copy(), self.due_at.copy()

    def stand(self, worker: int, place: int, free_at: int) -> None:
        """Put a worker at a place, to stay there until `free_at`."""
        self.next_node[worker] = self.last_node[worker] = place
        self.due_at[worker] = self.left_at[worker] = free_at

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


class LiveFlowPolicy(Policy):
    """Keeps a min-cost flow for each area up to date, with room for `capacity` jobs, and follows it."""

    def __init__(self, simulator: Simulator, *, strict: bool, capacity: int) -> None:
        super().__init__(simulator, strict=strict)
        self.teams = {area: _Team(simulator, area, capacity) for area in simulator.work.duties_by_area}

    def react(self, now: int, urgent: list[JobState], updated: list[JobState]) -> None:
        """Offer new and changed passengers to the flow, repair it, and send each worker where it says."""
        for state in (*urgent, *updated):
            if isinstance(state.job, Journey) and not state.fully_planned:
                self._offer(self.teams[state.job.stages[0].area], state, now)
        for team in self.teams.values():
            if team.numbers:
                self._update_workers(team, now)
                if now % _MINUTES_BETWEEN_WITHDRAWALS == 0:
                    self._withdraw_expired(team, now)
                team.advance(now)
                team.live.reoptimise()
                self._send(team, now)

    def _offer(self, team: _Team, state: JobState, now: int) -> None:
        """Add a passenger to the flow, or change one who is still in it."""
        if state not in team.numbers and state not in team.states:
            team.numbers[state] = len(team.states)
            team.states.append(state)
        elif is_meeting(state.job) and not state.begun:
            team.numbers[state] = team.states.index(state)  # it may have been withdrawn as its flight left
        journey = state.job if self.strict else replace(state.job, max_wait=None)
        journey = self._with_fixed_end(journey, now) if is_meeting(journey) else journey
        if state in team.numbers and isinstance(journey, Journey):
            self.effort.repairs += 1
            set_journey(team.live, team.numbers[state], self.simulator.work, self.itineraries, journey, team.duties)

    def _with_fixed_end(self, meeting: Journey, now: int) -> Journey:
        """A flow needs a time at which the escort comes free. It has none for a meeting that takes several workers."""
        minutes = self.itineraries.of(meeting)[-1].minutes + _MOST_MINUTES_TO_MEET
        is_for_one = len(meeting.stages) == meeting.crew == 1
        return replace(meeting, deadline=max(meeting.ready, now) + minutes if is_for_one else meeting.ready - 1)

    def _update_workers(self, team: _Team, now: int) -> None:
        """Tell the flow of workers whose job will end sooner or later than it thought."""
        for number, (duty, state) in enumerate(zip(team.duties, team.last_job, strict=True)):
            if state is None:
                continue
            worker = self.simulator.workers[duty.index]
            free_at, place, legs = forecast(self.simulator, worker, now)
            if legs:
                free_at, place = max(legs[-1].end, now + 1), legs[-1].destination
            if (team.live.node(place), free_at) != (team.next_node[number], team.due_at[number]):
                team.stand(number, team.live.node(place), free_at)
                team.live.set_worker(number, team.live.node(place), free_at, after_job=True)
            if not state.is_open:
                team.last_job[number] = None

    def _withdraw_expired(self, team: _Team, now: int) -> None:
        """Take the jobs that can no longer be begun out of the flow."""
        for state in [state for state in team.numbers if time_window(self.simulator.work, state.job).close <= now]:
            team.live.withdraw(team.numbers.pop(state))

    def _send(self, team: _Team, now: int) -> None:
        """Each free worker begins their first job if its pickup is now, and otherwise walks towards it."""
        live, firsts = team.live, team.live.next_jobs().copy()
        pickups = live.read_out()[1]
        for number in np.flatnonzero((firsts >= 0) & (team.left_at <= now)).tolist():
            state = team.states[firsts[number]]
            assert isinstance(state.job, Journey)
            if pickups[firsts[number]] > now:
                team.head_for(number, live.node(state.job.origin), now)
                continue
            self.assign(state, escort_legs(self.itineraries, state.job, now, team.duties[number].worker))
            live.start_job(team.numbers.pop(state), number)
            team.stand(number, live.node(state.job.destination), state.job.gate_closes)
            team.last_job[number] = state
