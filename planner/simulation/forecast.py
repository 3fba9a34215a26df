"""The day as of now, as a policy sees it: who comes free when, and what is left of each job.

The simulator knows where everyone is, so this reads its state where `DayAsOfNow` reads a plan's record.
"""

from collections.abc import Iterable
from itertools import takewhile
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.plan import Leg
from planner.now.jobs import job_from_now, rest_of_journey
from planner.simulation.simulator import Simulator
from planner.simulation.state import JobState, WorkerState
from planner.work.gaps import walk_minutes
from planner.work.jobs import Duty, Job, Journey
from planner.work.remaining import duty_from
from planner.work.work import Work

# An arriving passenger has no flight to miss, so lenient rules let their journey end this much past its deadline.
_ARRIVAL_GRACE_MINUTES = 180


class Forecast(NamedTuple):
    """When and where a worker will be done with what has begun, and the legs that follow, less unpinned breaks."""

    free_at: int
    place: str
    legs: list[Leg]


def forecast(simulator: Simulator, worker: WorkerState, now: int) -> Forecast:
    """When and where a worker can next be given something, allowing for the delays known by now."""
    if worker.trip:
        free_at, place, planned_end = worker.trip.end, worker.trip.legs[0].destination, worker.trip.legs[0].end
    else:
        free_at, place = max(worker.free_at, now), worker.place
        planned_end = worker.route[0].start if worker.route else 0
    in_hand = _committed_legs(worker, planned_end)
    committed = list(takewhile(lambda leg: not _may_be_joined(simulator, leg), in_hand))
    if committed:
        free_at, place = _expected_end(simulator, committed, free_at, planned_end), committed[-1].destination
    later = worker.route[len(committed) :]
    if in_hand != committed and later[0] not in simulator.job_states[later[0].job].movable_legs():
        free_at = max(free_at, later[0].start)
    return Forecast(free_at, place, [leg for leg in later if (leg.job or leg.pinned) and leg.end > leg.start])


def _may_be_joined(simulator: Simulator, leg: Leg) -> bool:
    """Whether a leg is a boarding that must stay in view, as others may be added to it."""
    return leg.kind == "board" and simulator.work.boards_apart(simulator.job_states[leg.job].job)


def _committed_legs(worker: WorkerState, planned_end: int) -> list[Leg]:
    """The legs of the passengers in hand that run on from `planned_end` without a gap."""
    in_hand = {leg.job for leg in worker.trip.legs if leg.job} if worker.trip else set(worker.attending)
    legs = []
    for leg in worker.route:
        if leg.job not in in_hand or leg.start > planned_end:
            break
        legs.append(leg)
        planned_end = leg.end
    return legs


def _expected_end(simulator: Simulator, legs: list[Leg], start: int, planned_start: int) -> int:
    """When legs that run without a gap will end, if they begin at `start` in place of `planned_start`."""
    end, planned_end = start, planned_start
    for leg in legs:
        state = simulator.job_states[leg.job]
        if state.follows_flight(leg):
            end = max(end, leg.end + state.departure_delay)
        elif leg.end > planned_end:  # the legs of a shared trip count once
            end += leg.end - leg.start
        planned_end = leg.end
    return max(end, planned_end)


def remaining_duty(simulator: Simulator, worker: WorkerState, now: int, index: int) -> tuple[Duty, list[Leg]]:
    """A duty numbered `index` that starts where and when the worker comes free, and the legs it already has.

    Legs that will run late keep their planned times, so the duty starts early enough for the first.
    """
    free_at, place, legs = forecast(simulator, worker, now)
    duty, start = worker.duty, free_at
    if legs:
        start = min(free_at, legs[0].start - walk_minutes(simulator.area_of(worker), place, legs[0].origin))
    needs_break = not worker.has_had_break and all(leg.job for leg in legs)
    # A break that has been pushed past its window is still owed.
    break_to = max(duty.break_to, min(free_at, duty.shift.end - duty.break_minutes))
    return replace(duty_from(duty, start, place, owes_break=needs_break), index=index, break_to=break_to), legs


def remaining_job(simulator: Simulator, state: JobState, now: int, *, strict: bool = True) -> Job | None:
    """What is left to plan of a job once its committed legs are done; None if nothing can be planned.

    Unless `strict`, a passenger may wait longer than the rules allow.
    """
    if not state.is_open:
        return None
    if state.begun:
        return _journey_from_lounge(simulator, state, now)
    job = job_from_now(simulator.work, state.job, now)
    if strict or not isinstance(job, Journey):
        return job
    return replace(job, max_wait=None, deadline=job.deadline + (0 if job.boards else _ARRIVAL_GRACE_MINUTES))


def _journey_from_lounge(simulator: Simulator, state: JobState, now: int) -> Journey | None:
    """The rest of a journey whose committed legs end in a lounge, or whose passenger sits at the gate."""
    job, legs = state.job, [*state.begun_legs(), *state.pending[: state.committed_count()]]
    work, last = simulator.work, legs[-1]
    # Someone who has been left at a gate is fetched from there, even if it is no longer theirs.
    has_more = state.movable_legs() or not state.fully_planned
    sits_at_gate = has_more and work.gate_wait(job) > 0 and last.kind != "board"
    if not isinstance(job, Journey) or not (sits_at_gate or work.may_leave_alone(job, last.destination)):
        return None
    # A trip under way holds the legs of everyone who shares it.
    rest = rest_of_journey(simulator.work, [leg for leg in legs if leg.job == job.id], now)
    return rest and replace(
        rest, not_before=max(rest.not_before, _ready_in_lounge(state, last, now)), weight=job.weight
    )


def _ready_in_lounge(state: JobState, last: Leg, now: int) -> int:
    """When a passenger whom the `last` leg brings to a lounge can be fetched from it."""
    if state.trip:
        delay = state.trip.delay
    elif state.attendant:
        delay = now - (state.planned_end or now)
    else:
        delay = 0
    # A minute later, so that the next leg starts a block of its own.
    return max(now, last.end + max(delay, 0), state.planned_end or 0) + 1


def remaining_work(
    simulator: Simulator, now: int, jobs: Iterable[Job], until: int
) -> tuple[Work, dict[int, list[Leg]]]:
    """Work made of some jobs and the duties from now until a time, and the legs that each duty already has."""
    duties: list[Duty] = []
    routes: dict[int, list[Leg]] = {}
    for worker in simulator.workers:
        if worker.duty.shift.start <= until and worker.duty.shift.end > now:
            duty, legs = remaining_duty(simulator, worker, now, len(duties))
            duties.append(duty)
            routes[duty.index] = legs
    return simulator.work.as_of(now, jobs, duties), routes
