"""The floor as a planner sees it: who is free when, and what is left of each job."""

from collections.abc import Iterable
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.plan import Leg
from planner.model.rules import Rules
from planner.simulation.simulator import JobState, Simulator, Worker
from planner.travel.routes import stage_in
from planner.verdict.breaks import place_break
from planner.verdict.trips import trips_of
from planner.work.gaps import fits, gap_between
from planner.work.itineraries import departure_steps
from planner.work.jobs import Duty, GroundJob, Job, Journey
from planner.work.work import Work


class Prospect(NamedTuple):
    """When and where a worker will be done with what has begun, and the legs that follow, breaks aside."""

    free: int
    place: str
    legs: list[Leg]


def prospect(floor: Simulator, worker: Worker, now: int) -> Prospect:
    going, route = worker.going, worker.route
    free, place = (going.end, going.legs[0].destination) if going else (max(worker.free, now), worker.place)
    with_me = {leg.job for leg in going.legs} if going else set(worker.holding)
    taken, last_end = 0, going.legs[0].end if going else route[0].start if route else 0
    while taken < len(route) and route[taken].job in with_me and route[taken].job and route[taken].start <= last_end:
        leg, errand = route[taken], floor.errands[route[taken].job]
        if errand.is_tied(leg):
            free = max(free, leg.end + errand.slip)
        elif leg.end > last_end:
            free += leg.end - leg.start
        place, last_end, taken = leg.destination, leg.end, taken + 1
    free = max(free, last_end) if taken else free
    return Prospect(free, place, [leg for leg in route[taken:] if (leg.job or leg.pinned) and leg.end > leg.start])


def duty_from_now(floor: Simulator, worker: Worker, now: int, index: int) -> tuple[Duty, list[Leg]]:
    """A shift that starts where and when the worker comes free. Legs that will run late keep their planned times."""
    free, place, legs = prospect(floor, worker, now)
    start = min(free, legs[0].start - floor.walk(worker, place, legs[0].origin)) if legs else free
    duty = worker.duty
    rests = not worker.rested and not any(not leg.job for leg in legs)
    shift = replace(duty.shift, start=start, base=place)
    # A break that has been pushed past its window is still owed.
    pause = {
        "break_minutes": duty.break_minutes * rests,
        "break_to": max(duty.break_to, min(free, duty.shift.end - duty.break_minutes)),
    }
    return replace(duty, index=index, shift=shift, **pause), legs


def remainder(floor: Simulator, errand: JobState, now: int, *, strict: bool = True) -> Job | None:
    """What is left to plan of a job once the legs that cannot change are done."""
    job = errand.job
    if errand.state != "open" or isinstance(job, GroundJob):
        return (
            job
            if errand.state == "open" and not errand.begun and isinstance(job, GroundJob) and job.task.start >= now
            else None
        )
    if not errand.begun:
        waited = max(now - job.ready, 0)
        longest = job.max_wait - waited if strict and job.max_wait is not None else None
        return replace(
            job,
            ready=job.ready + waited,
            max_wait=longest,
            deadline=job.deadline + 180 * (not strict and not job.boards),
        )
    so_far = [*errand.done, *(errand.going.legs if errand.going else ()), *errand.ahead[: floor.committed(errand)]]
    lounge, places = so_far[-1].destination, floor.work.network.places
    if not job.boards or floor.work.rules.care != "lounge" or places[lounge].kind != "lounge":
        return None
    area = floor.owner(so_far[-1]).duty.area
    at = next((index for index, stage in enumerate(job.route) if stage.area == area), None)
    if at is None:
        return None
    onward = stage_in(floor.work.network.areas[area], lounge, job.route[at].destination, job.pace)
    behind = errand.going.end - errand.going.legs[0].end if errand.going else now - (errand.planned_end or now)
    ready = (
        max(now, so_far[-1].end + max(behind, 0) * bool(errand.going or errand.holder), (errand.planned_end or 0)) + 1
    )
    rested = frozenset(stage.area for stage in job.route[: at + 1])
    route = (onward, *job.route[at + 1 :])
    return replace(
        job,
        type="departure",
        origin=lounge,
        via=(),
        route=route,
        ready=ready,
        max_wait=None,
        wait_cost=0.0,
        from_stand=False,
        rested=rested,
    )


def view(
    floor: Simulator, now: int, jobs: Iterable[Job], until: int, rules: Rules | None = None
) -> tuple[Work, dict[int, list[Leg]]]:
    """Work made of some jobs and the duties from now until a time, with the legs that each duty has."""
    duties: list[Duty] = []
    legs: dict[int, list[Leg]] = {}
    for worker in floor.workers:
        if worker.duty.shift.start <= until and worker.duty.shift.end > now:
            duty, legs[len(duties)] = duty_from_now(floor, worker, now, len(duties))
            duties.append(duty)
    return floor.work.narrowed(jobs, duties, rules), legs


def replan_break(floor: Simulator, worker: Worker, now: int) -> None:
    """Keep a planned break that is still clear, or put it in the best gap that is left."""
    if not worker.duty.break_minutes or worker.rested or any(not leg.job and leg.pinned for leg in worker.route):
        return
    old = next((leg for leg in worker.route if not leg.job), None)
    duty, legs = duty_from_now(floor, worker, now, 0)
    if old and _is_clear(floor, worker, duty, legs, old):
        return
    duty = replace(duty, break_from=max(duty.break_from, now))
    trips = trips_of(floor.work, duty, legs)
    late = replace(duty, break_to=duty.shift.end - duty.break_minutes)
    new = place_break(floor.work, duty, trips) or place_break(floor.work, late, trips)
    worker.route = sorted(
        [*(leg for leg in worker.route if leg.job), *([new] if new else [])], key=lambda leg: (leg.start, leg.end)
    )


def _is_clear(floor: Simulator, worker: Worker, duty: Duty, legs: list[Leg], pause: Leg) -> bool:
    before = next((leg for leg in reversed(legs) if leg.start < pause.start), None)
    after = next((leg for leg in legs if leg.start >= pause.start), None)
    gap = gap_between(duty, before, after)
    # A last break may run past the end of a shift that has been cut short.
    gap = gap if after else gap._replace(end=pause.end)
    return fits(floor.work.network.areas[duty.area], gap, pause, pause)


def follow_gate(floor: Simulator, errand: JobState, now: int) -> None:
    """A passenger on the way to a gate that has changed is taken on to the new one by the same escort."""
    job = errand.job
    legs = [*errand.done, *(errand.going.legs if errand.going else ()), *errand.ahead]
    if not isinstance(job, Journey) or not errand.whole or legs[-1].destination == job.destination or job.ride_minutes:
        return
    at_gate = errand.going is not None and errand.going.legs[0].kind in ("wait", "board")
    if at_gate and errand.going and any(leg.job != job.id for leg in errand.going.legs):
        floor.close(errand, "missed", now)  # the escort cannot leave another passenger
        return
    taken = floor.take_back(errand, sum(leg.kind not in ("wait", "board") for leg in errand.ahead))
    escort = floor.owner(next((leg for leg in reversed(legs) if leg.kind != "board"), legs[-1]))
    area, old_gate = floor.work.network.areas[escort.duty.area], legs[-1].destination
    start = taken[0].start if taken else legs[-1].end
    if at_gate and errand.going:
        errand.going.end, start = now, errand.going.legs[0].end
    # The plan's own times keep the order of legs; the floor gives each its true length.
    new = [Leg(job.id, "move", old_gate, job.gate, start, start, escort.duty.worker)]
    boards = departure_steps(floor.work, job, area.name, 0)
    end = max(legs[-1].end, start)
    new += [Leg(job.id, boards[-1].kind, job.gate, job.gate, start, end, escort.duty.worker)] if boards else []
    floor.give(errand, new)
    errand.planned_close, errand.reach = end, None
