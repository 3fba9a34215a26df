"""Follow a plan and repair it: insert a disturbed job afresh, and search the jobs around it only if that fails."""

from collections.abc import Iterable
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.plan import Leg, Plan, in_order
from planner.model.rules import Rules
from planner.simulation.forecast import remaining_job, remaining_work
from planner.simulation.policies.neighbourhood import neighbourhood
from planner.simulation.policies.policy import MINUTES_BETWEEN_CHECKS, TOLERANCE, Policy
from planner.simulation.simulator import Simulator
from planner.simulation.state import JobState
from planner.solvers.search.repair import repair_plan
from planner.solvers.warm_start import WarmStart
from planner.verdict.planned_journey import PlannedJourney, crew_legs
from planner.verdict.score import Outcome
from planner.work.itineraries import Itineraries, time_window
from planner.work.jobs import Job, Journey
from planner.work.work import Work

_ITERATIONS = 600
# An insertion that keeps a passenger waiting longer than this has failed too.
_LONGEST_GOOD_WAIT = 20
# How often jobs with no room are tried again, and how long before they are ready.
_MINUTES_BETWEEN_RETRIES, _MINUTES_RETRIED_AHEAD = 15, 180
# The search sees other jobs' legs until this long after its own jobs and the worker's break must be over.
_MINUTES_SEEN_BEYOND = 60
# So that nobody who has been accepted is dropped for another.
_ACCEPTED_WEIGHT = 1000
_MOVE_COST = 3.0
# A worker may stand waiting for a late passenger for this many times the tolerance, before the job is moved.
_IDLE_TOLERANCES = 2


class _RuleSet(NamedTuple):
    """Rules to plan by, their itineraries, and whether the longest waits hold."""

    rules: Rules
    itineraries: Itineraries
    strict: bool


class Repairing(Policy):
    """Keeps to the initial plan, and changes as little of it as it can.

    It plans by `rules` in place of the day's, and searches for `iterations`; 0 only inserts.
    """

    def __init__(
        self,
        simulator: Simulator,
        *,
        strict: bool,
        rules: Rules | None = None,
        iterations: int = _ITERATIONS,
    ) -> None:
        super().__init__(simulator, strict=strict)
        self._iterations = iterations
        rules = rules or simulator.work.rules
        self._full_rules = self._loosest_rules = _RuleSet(rules, self.itineraries, strict=True)
        if not strict:
            # In a disturbed day the longest waits and the shortest boarding give way before a passenger does.
            lenient = replace(rules, min_boarding_minutes=min(rules.min_boarding_minutes, 1))
            self._loosest_rules = _RuleSet(lenient, Itineraries(simulator.work.narrowed((), [], lenient)), strict=False)

    def react(self, now: int, urgent: list[JobState], updated: list[JobState]) -> None:
        """Repair the urgent and late jobs, and now and then retry those that had no room."""
        late = self.running_late(now) if now % MINUTES_BETWEEN_CHECKS == 0 else []
        states = [state for state in dict.fromkeys(urgent + late) if remaining_job(self.simulator, state, now)]
        if states:
            self.repair(states, now)
        if self.unplaced and now % _MINUTES_BETWEEN_RETRIES == 0:
            self._retry_unplaced(now)
        self.replan_breaks(now)

    def repair(self, states: list[JobState], now: int) -> None:
        """Plan what is left of some jobs afresh: by insertion, then by a search, then by lenient rules."""
        self.effort.repairs += 1
        before = {state: (self.unassign(state), state.planned_close) for state in states}
        self._insert(states, now, self._full_rules)
        failed = [state for state in states if self._is_badly_placed(state, now)]
        title = "Repair"
        if failed and self._iterations:
            title = "Re-plan"
            self._replan(failed, now)
        if not self.strict:
            self._insert(states, now, self._loosest_rules)
        for state, (old_legs, planned_close) in before.items():
            self._settle(state, old_legs, planned_close)
        placed = [state for state in states if state.fully_planned]
        self.simulator.events.append((now, f"{title}: {len(placed)} of {len(states)} placed"))

    def _retry_unplaced(self, now: int) -> None:
        work = self.simulator.work
        self.unplaced = {
            state: None for state in self.unplaced if not state.fully_planned and self._has_time_left(state, now)
        }
        soon = [state for state in self.unplaced if time_window(work, state.job).ready < now + _MINUTES_RETRIED_AHEAD]
        self._insert(soon, now, self._loosest_rules)

    def _has_time_left(self, state: JobState, now: int) -> bool:
        work, job = self.simulator.work, remaining_job(self.simulator, state, now, strict=self.strict)
        return job is not None and min(time_window(work, job).last_pickup, time_window(work, state.job).close) >= now

    def _is_badly_placed(self, state: JobState, now: int) -> bool:
        """Whether a job is a passenger who has no legs, or a long wait for the first."""
        if not isinstance(state.job, Journey):
            return False
        if not state.fully_planned:
            return True
        return not state.begun and state.pending[0].start - max(state.job.ready, now) > _LONGEST_GOOD_WAIT

    def _settle(self, state: JobState, old_legs: list[Leg], planned_close: int) -> None:
        """End a job's repair: with no new legs it gets its old ones back or is retried later. Counts a move."""
        if not state.fully_planned:
            if old_legs and not self.strict and self._still_serve(state, old_legs) and not self._overlap(old_legs):
                self.assign(state, old_legs)
                state.planned_close = planned_close
            else:
                self.retry_later([state])
        if old_legs and _workers(old_legs) != _workers(state.movable_legs()):
            self.effort.moved += 1

    def _still_serve(self, state: JobState, legs: list[Leg]) -> bool:
        """Whether a passenger's old legs lead the right way, and would not keep their worker waiting long."""
        job = state.job
        if not isinstance(job, Journey) or legs[-1].destination != job.destination:
            return False
        return state.begun or (
            legs[0].origin == job.origin and job.ready <= legs[0].start + _IDLE_TOLERANCES * TOLERANCE
        )

    def _overlap(self, legs: list[Leg]) -> bool:
        """Whether legs clash with another job of their workers. Walks do not count, as these legs may run late."""
        return any(
            other.job and other.start < leg.end and leg.start < other.end
            for leg in legs
            for other in self.simulator.worker_of(leg).route
        )

    def _unplanned_jobs(self, states: list[JobState], now: int, *, strict: bool) -> list[Job]:
        """What is left of those jobs whose legs do not run to the end."""
        unplanned = (state for state in states if not state.fully_planned)
        return [job for state in unplanned if (job := remaining_job(self.simulator, state, now, strict=strict))]

    def _insert(self, states: list[JobState], now: int, rule_set: _RuleSet) -> None:
        """Fit those jobs that lack legs into the gaps, and move nothing else."""
        jobs = self._unplanned_jobs(states, now, strict=rule_set.strict)
        for job, legs in self._search(jobs, {}, now, rule_set, iterations=0).items():
            self.assign(self.simulator.job_states[job], legs)

    def _replan(self, failed: list[JobState], now: int) -> None:
        """Search the `failed` jobs and their neighbours together, and take the result unless it drops a passenger."""
        self.effort.replans += 1
        neighbours = neighbourhood(self.simulator, failed, now)
        current = {job.id: self.simulator.job_states[job.id].movable_legs() for job in neighbours}
        jobs = [*map(_as_accepted, neighbours), *self._unplanned_jobs(failed, now, strict=True)]
        candidate = self._search(jobs, current, now, self._full_rules, self._iterations)
        if all(job.id in candidate for job in neighbours if isinstance(job, Journey)):
            changed = [job.id for job in jobs if _legs_of(job, candidate) != _legs_of(job, current)]
            self._adopt(candidate, changed, failed)

    def _adopt(self, candidate: dict[str, list[Leg]], changed: list[str], failed: list[JobState]) -> None:
        """Give the `changed` jobs their candidate legs. Moves of the `failed` ones are counted when they settle."""
        states = self.simulator.job_states
        for job in changed:
            if self.unassign(states[job]) and states[job] not in failed:
                self.effort.moved += 1
        for job in changed:
            if job in candidate:
                self.assign(states[job], candidate[job])

    def _search(
        self, jobs: list[Job], current: dict[str, list[Leg]], now: int, rule_set: _RuleSet, iterations: int
    ) -> dict[str, list[Leg]]:
        """Legs for those of the `jobs` that find room, starting from the `current` ones. All other jobs stay put."""
        if not jobs:
            return {}
        simulator = self.simulator
        ends = [time_window(simulator.work, job).close for job in jobs] + [legs[-1].end for legs in current.values()]
        until = max(ends) + rule_set.rules.max_hold
        work, routes = remaining_work(simulator, now, jobs, until, rule_set.rules)
        movable = {leg for legs in current.values() for leg in legs}
        if not _workers(movable) <= work.duties_by_worker.keys():
            return current
        start = WarmStart(
            current,
            _outcomes(work, jobs, current),
            locked=simulator.locked,
            busy=self._fixed_legs(work, routes, movable, until),
            move_cost=_MOVE_COST,
        )
        return Plan(tuple(repair_plan(work, rule_set.itineraries, start, iterations, now))).by_job()

    def _fixed_legs(
        self, work: Work, routes: dict[int, list[Leg]], movable: set[Leg], until: int
    ) -> dict[int, list[tuple[Leg, Journey | None]]]:
        """For each duty that has any, the legs that a search must plan around, with the journeys that may be joined."""
        fixed = {}
        for index, route in routes.items():
            duty = work.duties[index]
            last = max(until, duty.break_to + duty.break_minutes) + _MINUTES_SEEN_BEYOND
            if legs := [(leg, self._open_to_others(leg)) for leg in route if leg.start <= last and leg not in movable]:
                fixed[index] = legs
        return fixed

    def _open_to_others(self, leg: Leg) -> Journey | None:
        """A leg's journey, or None if nobody may join it: a flight that has moved would drag them."""
        state = self.simulator.job_states.get(leg.job)
        return state.job if state and isinstance(state.job, Journey) and not state.departure_delay else None


def _as_accepted(job: Job) -> Job:
    return replace(job, weight=_ACCEPTED_WEIGHT) if isinstance(job, Journey) else job


def _legs_of(job: Job, legs_by_job: dict[str, list[Leg]]) -> tuple[Leg, ...]:
    return in_order(legs_by_job.get(job.id, ()))


def _outcomes(work: Work, jobs: list[Job], current: dict[str, list[Leg]]) -> dict[str, Outcome]:
    """How each passenger who has legs fares by them."""
    return {
        job.id: Outcome.of(PlannedJourney(work, job, crew_legs(work, current[job.id])))
        for job in jobs
        if job.id in current and isinstance(job, Journey)
    }


def _workers(legs: Iterable[Leg]) -> set[str]:
    return {leg.worker for leg in legs}
