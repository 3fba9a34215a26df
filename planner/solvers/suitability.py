"""What each special method cannot keep of a day. Each function gives the cause, or None if the day fits."""

from planner.work.jobs import Journey, TaskJob
from planner.work.work import Work

# The arcs to look at grow with the square of this.
MOST_FLOW_JOBS = 6000


def why_not_flow(work: Work) -> str | None:
    """Why the day is no min-cost flow, or None if it is one."""
    if work.rules.care != "stay":
        return f"the care rule is “{work.rules.care}”, not “stay”"
    # Meetings are fitted in afterwards.
    journeys = [job for job in work.jobs.values() if isinstance(job, Journey) and not job.stranded]
    if any(journey.limits for journey in journeys):
        return "service targets have costs"
    if any(isinstance(job, TaskJob) for job in work.jobs.values()):
        return "there are ground tasks"
    cause = _why_ends_vary(work, journeys) or _why_not_one_escort(work, journeys) or _why_workers_differ(work, journeys)
    if cause is None and len(journeys) > MOST_FLOW_JOBS:
        return f"there are over {MOST_FLOW_JOBS:,} passengers"
    return cause


def _why_ends_vary(work: Work, journeys: list[Journey]) -> str | None:
    """A flow needs each job to end at a known time."""
    if any(not journey.boards for journey in journeys):
        return "an arrival ends at no fixed time"
    return "flights may be held" if work.rules.max_hold > 0 else None


def _why_not_one_escort(work: Work, journeys: list[Journey]) -> str | None:
    """A flow gives each passenger one worker, who has nobody else."""
    if any(len({stage.area for stage in journey.stages}) > 1 for journey in journeys):
        return "journeys change from one area to another"
    if any(work.network.areas[journey.stages[0].area].mode != "walk" for journey in journeys):
        return "passengers share a bus"
    if any(journey.crew > 1 for journey in journeys):
        return "some passengers need a crew of two"
    return None


def _why_workers_differ(work: Work, journeys: list[Journey]) -> str | None:
    """A flow cannot tell one worker from another once they have begun."""
    if any(duty.break_minutes for duty in work.duties):
        return "shifts have breaks"
    if _abilities_differ(work, journeys):
        return "workers differ in the skills or room that passengers need"
    if _shift_ends_differ(work, journeys):
        return "shifts end at different times while passengers still need help"
    return None


def _abilities_differ(work: Work, journeys: list[Journey]) -> bool:
    kinds = {(journey.stages[0].area, journey.needs, journey.size): journey for journey in journeys}
    return any(
        len({duty.can_take(journey) for duty in work.duties_by_area[area]}) > 1
        for (area, _, _), journey in kinds.items()
    )


def _shift_ends_differ(work: Work, journeys: list[Journey]) -> bool:
    for area, duties in work.duties_by_area.items():
        ends = [duty.shift.end for duty in duties]
        first, last = min(ends, default=0), max(ends, default=0)
        if any(first < journey.deadline <= last for journey in journeys if journey.stages[0].area == area):
            return True
    return False


def why_not_exact(work: Work) -> str | None:
    """Why branch and price cannot plan the day, or None if it can."""
    if any(isinstance(job, Journey) for job in work.jobs.values()):
        return "it plans fixed-time tasks alone, and there are passengers"
    return None


def why_not_dispatch(work: Work) -> str | None:
    """Why four-tier dispatch cannot plan the day, or None if it can."""
    if work.rules.care != "drop":
        return f"the care rule is “{work.rules.care}”, not “drop”"
    has_wards = any(isinstance(job, Journey) and job.never_alone and job.boards for job in work.jobs.values())
    return "some passengers are never to be left alone" if has_wards else None
