"""Why a job is not in the plan."""

from collections.abc import Collection, Mapping

from planner.model.lists import skills_text
from planner.model.wording import listing
from planner.verdict.trips import Trip
from planner.work.gaps import gaps_in, usable_time
from planner.work.itineraries import window
from planner.work.jobs import Duty, Job, Reason
from planner.work.obstacles import Demand, Obstacles
from planner.work.work import Work

_NAMES_SHOWN = 3
_DOING = {"deplane": "at the aircraft", "board": "for boarding"}


def why_undone(
    work: Work, jobs: Collection[str], skipped: Collection[str], trips: Mapping[int, list[Trip]]
) -> dict[str, Reason]:
    obstacles = Obstacles(work)
    return {
        job: Reason("skipped", "Left undone on purpose")
        if job in skipped
        else obstacles.obstacle(job) or _crowded_out(work, obstacles, work.jobs[job], trips)
        for job in jobs
    }


def _crowded_out(work: Work, obstacles: Obstacles, job: Job, trips: Mapping[int, list[Trip]]) -> Reason:
    demands = list(obstacles.demands(job))
    for demand in demands:
        step = demand.step
        able = [duty for duty in obstacles.able(job, demand) if _has_gap(work, duty, [], demand)]
        free = [duty for duty in able if _has_gap(work, duty, trips.get(duty.index, []), demand)]
        if len(free) >= step.crew:
            continue
        place = f"{_DOING[step.kind]} at {step.origin}" if step.kind in _DOING else f"at {step.origin}"
        needed = f"{place}, {work.clock.span(demand.first, demand.last)}"
        if len(able) < step.crew:
            return Reason("no_shift", f"No shift leaves time to be {needed}")
        busy = [duty.worker for duty in able if duty not in free]
        skilled = f" with {skills_text(job.needs)}" if job.needs else ""
        who = listing(busy) if len(busy) <= _NAMES_SHOWN else f"{len(busy)} workers on shift{skilled}"
        crew = f"a crew of {step.crew} is " if step.crew > 1 else ""
        return Reason("busy", f"{who} {'is' if len(busy) == 1 else 'are'} busy when {crew}needed {needed}")
    if len(demands) != 1 or any(duty.break_minutes for duty in obstacles.able(job, demands[0])):
        times = window(work, job)
        when = work.clock.span(times.ready, times.close)
        return Reason("left_out", f"Some staff have gaps in {when}, but the plan joins none into the whole job")
    return Reason("left_out", "Not in the plan, though someone is free for it")


def _has_gap(work: Work, duty: Duty, trips: list[Trip], demand: Demand) -> bool:
    area, step = work.network.areas[duty.area], demand.step
    for gap in gaps_in(duty, trips):
        if gap.end < demand.first or gap.start > demand.last:
            continue
        earliest, latest = usable_time(area, gap, step.origin, step.destination)
        if min(latest, demand.last) - max(earliest, demand.first) >= demand.minutes:
            return True
    return False
