"""Which planned jobs a re-plan may move to make room for others."""

from planner.model.plan import Leg
from planner.simulation.forecast import remaining_job
from planner.simulation.simulator import Simulator
from planner.simulation.state import JobState
from planner.work.itineraries import time_window
from planner.work.jobs import Job

# A job that begins within this many minutes stays as it is.
_PROTECTED_MINUTES = 20
# A neighbour's first or last leg starts within this many minutes of when a failed job needs a worker.
_RADIUS_MINUTES = 60
_MOST_JOBS = 60
# A passenger who is due at the gate this long after being ready needs no room made there yet.
_HORIZON_MINUTES = 360


def neighbourhood(simulator: Simulator, failed: list[JobState], now: int) -> list[Job]:
    """What is left of the planned jobs that may move: any of the `failed` ones, then those nearest to them in time."""
    times = _times_needed(simulator, failed, now)
    ranked = []
    for state in simulator.job_states.values():
        if not (legs := _unpinned_legs(state)):
            continue
        has_failed, distance = state in failed, _distance(legs, times)
        is_neighbour = legs[0].start >= now + _PROTECTED_MINUTES and distance < _RADIUS_MINUTES
        if (has_failed or is_neighbour) and (job := remaining_job(simulator, state, now)):
            ranked.append((not has_failed, distance, job.id, job))
    return [job for *_, job in sorted(ranked)[:_MOST_JOBS]]


def _times_needed(simulator: Simulator, states: list[JobState], now: int) -> list[int]:
    """When each job is ready, and when it should reach its end."""
    windows = [time_window(simulator.work, job) for state in states if (job := remaining_job(simulator, state, now))]
    return [time for one in windows for time in (one.ready, one.latest_on_time) if time < one.ready + _HORIZON_MINUTES]


def _unpinned_legs(state: JobState) -> list[Leg]:
    """The movable legs of a job that is planned to its end; none if any of them is pinned."""
    legs = state.movable_legs() if state.fully_planned else []
    return [] if any(leg.pinned for leg in legs) else legs


def _distance(legs: list[Leg], times: list[int]) -> int:
    return min((abs(leg.start - time) for leg in (legs[0], legs[-1]) for time in times), default=0)
