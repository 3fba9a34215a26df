"""What every way of running a day has in common."""

from collections.abc import Iterable
from dataclasses import dataclass

from planner.model.plan import TOLD_MINUTES, Leg
from planner.simulation.breaks import replan_break
from planner.simulation.forecast import forecast, remaining_job
from planner.simulation.policies.gate_changes import follow_gate_change
from planner.simulation.simulator import Simulator
from planner.simulation.state import JobState, WorkerState
from planner.work.itineraries import Itineraries
from planner.work.jobs import Journey

# A change of up to this many minutes is absorbed.
TOLERANCE = 10
# How often a policy looks for workers who are running late.
MINUTES_BETWEEN_CHECKS = 5


@dataclass
class RepairCounts:
    """How often a policy acted on news and searched again, the jobs that changed hands, and `changes_told`.

    Those are jobs given to or taken from a worker at short notice. A new request's first escort is not one.
    """

    repairs: int = 0
    replans: int = 0
    moved: int = 0
    changes_told: int = 0


class Policy:
    """Decides who does what as a simulated day goes.

    `strict` keeps the longest waits even at the price of a passenger.
    """

    def __init__(self, simulator: Simulator, *, strict: bool) -> None:
        self.simulator, self.strict = simulator, strict
        self.itineraries = Itineraries(simulator.work)
        self.effort = RepairCounts()
        self._changed_duties: set[int] = set()
        # The legs that each job had before it was changed this minute, and the jobs that have ever had any.
        self._legs_before: dict[JobState, list[Leg]] = {}
        self._ever_given: set[JobState] = set()

    def react(self, now: int, urgent: list[JobState], updated: list[JobState]) -> None:
        """Called every minute. `urgent` jobs are new or much changed; `updated` ones have changed a little."""
        raise NotImplementedError

    def has_plans(self) -> bool:
        """Whether it has legs in mind that the simulator has not been given yet."""
        return False

    def follow_gate_change(self, state: JobState, now: int) -> None:
        """Send a passenger on to their new gate with their present escort, if it is too late to plan anything else."""
        if state.begun and remaining_job(self.simulator, state, now) is None:
            follow_gate_change(self.simulator, state, now)

    def assign(self, state: JobState, legs: list[Leg], *, fully_planned: bool = True) -> None:
        """Give a job's legs to their workers, whose breaks `replan_breaks` will then look at."""
        self._legs_before.setdefault(state, list(state.pending))
        self.simulator.assign(state, legs, fully_planned=fully_planned)
        self._mark_changed(legs)

    def unassign(self, state: JobState) -> list[Leg]:
        """Remove and return a job's movable legs. `replan_breaks` will then look at their workers' breaks."""
        self._legs_before.setdefault(state, list(state.pending))
        removed = self.simulator.unassign(state)
        self._mark_changed(removed)
        return removed

    def count_changes(self, now: int) -> None:
        """Count what `assign` and `unassign` have changed this minute that someone has to be told."""
        for state, before in self._legs_before.items():
            given, taken = _only_in(state.pending, before, now), _only_in(before, state.pending, now)
            is_request = isinstance(state.job, Journey) and state.job.passenger.notified is not None
            if (given or taken) and (state in self._ever_given or not is_request):
                self.effort.changes_told += 1
            if state.pending:
                self._ever_given.add(state)
        self._legs_before.clear()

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


def _only_in(legs: list[Leg], others: list[Leg], now: int) -> bool:
    """Whether some worker has one of these legs at short notice, and none of the others."""
    workers = {leg.worker for leg in others}
    return any(leg.start < now + TOLD_MINUTES and leg.worker not in workers for leg in legs)
