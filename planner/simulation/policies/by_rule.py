"""The dispatchers' rules, run as the day goes."""

from collections.abc import Collection

from planner.model.plan import Leg, Plan
from planner.simulation.forecast import remaining_job, remaining_work
from planner.simulation.policies.gate_changes import follow_gate_change
from planner.simulation.policies.policy import MINUTES_BETWEEN_CHECKS, Policy
from planner.simulation.simulator import Simulator
from planner.simulation.state import JobState
from planner.solvers.dispatching.board import Board
from planner.solvers.dispatching.dispatch import ALL_TIERS, Dispatcher, DispatchJob
from planner.solvers.dispatching.nearest import Call, first_call, send_nearest
from planner.work.jobs import Journey

# A worker whose shift starts within this many minutes can already be sent.
_MINUTES_AHEAD = 60
_END_OF_TIME = 10**9


class Nearest(Policy):
    """Sends the closest free worker as each block of a job comes due."""

    def __init__(self, simulator: Simulator, *, strict: bool) -> None:
        super().__init__(simulator, strict=strict)
        # Each job's next call, as far as is known.
        self._calls: dict[JobState, Call] = {}

    def react(self, now: int, urgent: list[JobState], updated: list[JobState]) -> None:
        """Follow gate changes, bring the calls up to date, and send workers to those that are due."""
        for state in urgent:
            self._redirect(state, now)
        for state in (*urgent, *updated):
            if not state.pending and not state.fully_planned:
                self._renew_call(state, now)
            elif not state.fully_planned:
                # What follows, such as a boarding that has been taken off, is called for when these legs end.
                call = first_call(self.simulator.work, self.itineraries, state.job)
                self._calls[state] = call._replace(released=now, latest=_END_OF_TIME)
        self._calls = {state: call for state, call in self._calls.items() if call.latest >= now}
        for state in self._due_calls(now):
            self._renew_call(state, now)
        if due := self._due_calls(now):
            self._send(list(due.values()), now)
        self.replan_breaks(now)

    def _redirect(self, state: JobState, now: int) -> None:
        """After a gate change, call back a worker who has not met the passenger yet, and send on one who has."""
        is_apart = state.begun and state.movable_legs() and remaining_job(self.simulator, state, now)
        if state.pending and (is_apart or not state.begun) and _leads_elsewhere(state):
            self.unassign(state)
        elif state.fully_planned and state.pending:
            follow_gate_change(self.simulator, state, now)

    def _due_calls(self, now: int) -> dict[JobState, Call]:
        return {
            state: call
            for state, call in self._calls.items()
            if call.released <= now and not state.pending and not state.trip
        }

    def _renew_call(self, state: JobState, now: int) -> None:
        """Replace a job's call by one for what is now left of the job."""
        self._calls.pop(state, None)
        if job := remaining_job(self.simulator, state, now, strict=self.strict):
            self._calls[state] = first_call(self.simulator.work, self.itineraries, job)

    def _send(self, calls: list[Call], now: int) -> None:
        work, routes = remaining_work(self.simulator, now, (), now + _MINUTES_AHEAD)
        for call, legs in send_nearest(Board(work, routes, self.simulator.locked), calls, now):
            state = self.simulator.job_states[call.job.id]
            self.assign(state, legs, fully_planned=not call.later)
            # The call is renewed when these legs end, or lapses if no block follows them.
            self._calls[state] = call._replace(
                released=max(leg.end for leg in legs), latest=_END_OF_TIME if call.later else 0
            )


def _leads_elsewhere(state: JobState) -> bool:
    """Whether a gate has changed since the worker was sent, which is the one reason to call them back."""
    job, legs = state.job, state.pending
    return isinstance(job, Journey) and (
        (not state.begun and legs[0].origin != job.origin)
        or (state.fully_planned and legs[-1].destination != job.destination)
    )


class Dispatching(Policy):
    """Places each job as soon as it is known, by the dispatcher's `tiers`, and again if it changes or runs late."""

    def __init__(self, simulator: Simulator, *, strict: bool, tiers: Collection[int] = ALL_TIERS) -> None:
        super().__init__(simulator, strict=strict)
        self._tiers = tiers
        self._movable: dict[str, DispatchJob] = {}

    def react(self, now: int, urgent: list[JobState], updated: list[JobState]) -> None:
        """Place the urgent and late jobs that have not begun."""
        late = self.running_late(now) if now % MINUTES_BETWEEN_CHECKS == 0 else []
        states = [state for state in dict.fromkeys(urgent + late) if not state.begun and state.is_open]
        if not states:
            return
        self.effort.repairs += 1
        for state in states:
            self.unassign(state)
        work, routes = remaining_work(self.simulator, now, (), _END_OF_TIME)
        board = Board(work, routes, self.simulator.locked)
        self._place(states, board, now)
        self._adopt({leg for legs in routes.values() for leg in legs}, board)
        self.replan_breaks(now)

    def _place(self, states: list[JobState], board: Board, now: int) -> None:
        """Put jobs on the board, passengers first. That may move others that have not begun."""
        simulator = self.simulator
        self._movable = {job: request for job, request in self._movable.items() if not simulator.job_states[job].begun}
        dispatcher = Dispatcher(board, self.itineraries, self._tiers)
        dispatcher.movable = self._movable
        jobs = [job for state in states if (job := remaining_job(simulator, state, now, strict=self.strict))]
        for job in sorted(jobs, key=lambda job: (not isinstance(job, Journey), dispatcher.request(job).times.ready)):
            dispatcher.place(job, now)

    def _adopt(self, old: set[Leg], board: Board) -> None:
        """Reassign every job whose legs on the board differ from the `old` ones."""
        states = self.simulator.job_states
        changed = sorted({leg.job for leg in old ^ set(board.legs())})
        placed = Plan(tuple(leg for leg in board.legs() if leg.job in changed)).by_job()
        for job in changed:
            if self.unassign(states[job]):
                self.effort.moved += 1
        for job, legs in placed.items():
            self.assign(states[job], legs)
