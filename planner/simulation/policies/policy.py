"""What every way of running a day has in common."""

from collections.abc import Iterable
from dataclasses import dataclass

from planner.model.plan import Leg
from planner.simulation.breaks import replan_break
from planner.simulation.forecast import forecast, remaining_job
from planner.simulation.policies.gate_changes import follow_gate_change
from planner.simulation.simulator import Simulator
from planner.simulation.state import JobState, WorkerState
from planner.work.itineraries import Itineraries

# A change of up to this many minutes is absorbed.
TOLERANCE = 10
# How often a policy looks for workers who are running late.
MINUTES_BETWEEN_CHECKS = 5


@dataclass
class RepairCounts:
    """How often a policy repaired the plan and searched it again, and how many jobs it moved in doing so."""

    repairs: int = 0
    replans: int = 0
    moved: int = 0


class Policy:
    """Decides who does what as a simulated day goes.

    `strict` keeps the longest waits and the shortest boarding even at the price of a passenger.
    """

    def __init__(self, simulator: Simulator, *, strict: bool) -> None:
        self.simulator, self.strict = simulator, strict
        self.itineraries = Itineraries(simulator.work)
        self.effort = RepairCounts()
        # An ordered set of the jobs for which no room has been found yet.
        self.unplaced: dict[JobState, None] = {}
        self._changed_duties: set[int] = set()

    def react(self, now: int, urgent: list[JobState], updated: list[JobState]) -> None:
        """Called every minute. `urgent` jobs are new or much changed; `updated` ones have changed a little."""
        raise NotImplementedError

    def follow_gate_change(self, state: JobState, now: int) -> None:
        """Send a passenger on to their new gate with their present escort, if it is too late to plan anything else."""
        if state.begun and remaining_job(self.simulator, state, now) is None:
            follow_gate_change(self.simulator, state, now)

    def retry_later(self, states: list[JobState]) -> None:
        """Remember jobs that the plan has no room for, in case some turns up."""
        self.unplaced |= dict.fromkeys(states)

    def assign(self, state: JobState, legs: list[Leg], *, fully_planned: bool = True) -> None:
        """Give a job's legs to their workers, whose breaks `replan_breaks` will then look at."""
        self.simulator.assign(state, legs, fully_planned=fully_planned)
        self._mark_changed(legs)

    def unassign(self, state: JobState) -> list[Leg]:
        """Remove and return a job's movable legs. `replan_breaks` will then look at their workers' breaks."""
        removed = self.simulator.unassign(state)
        self._mark_changed(removed)
        return removed

    def _mark_changed(self, legs: Iterable[Leg]) -> None:
        self._changed_duties |= {self.simulator.worker_of(leg).duty.index for leg in legs}

    def replan_breaks(self, now: int) -> None:
        """Find a place for the break of each worker whose route has changed since the last call."""
        for index in sorted(self._changed_duties):
            replan_break(self.simulator, self.simulator.workers[index], now)
        self._changed_duties.clear()

    def running_late(self, now: int) -> list[JobState]:
        """The jobs whose next worker will come more than the tolerance late, and that could go to another."""
        is_movable = {}
        for worker in self.simulator.workers:
            if worker.route and worker.duty.shift.start <= now and (leg := self._late_leg(worker, now)):
                state = self.simulator.job_states[leg.job]
                is_movable[state] = state.pending.index(leg) >= state.committed_count()
        return [state for state, movable in is_movable.items() if movable]

    def _late_leg(self, worker: WorkerState, now: int) -> Leg | None:
        """The worker's next leg, if it is not pinned and will begin more than the tolerance late."""
        free_at, place, legs = forecast(self.simulator, worker, now)
        if not legs or legs[0].pinned:
            return None
        if not worker.trip and not worker.attending:
            free_at = worker.free_at  # an idle worker has been walking there since
        start = max(self.simulator.earliest_start(worker, free_at, place, legs[0]), now)
        return legs[0] if start > legs[0].start + TOLERANCE else None
