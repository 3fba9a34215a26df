"""What each special method cannot keep of a day. Each function gives the cause, or None if the day fits."""

from planner.work.jobs import GroundJob, Journey
from planner.work.work import Work

# The matrix of who can follow whom grows with the square of this.
MOST_FLOW_JOBS = 6000


def why_not_flow(work: Work) -> str | None:
    rules = work.rules
    journeys = [job for job in work.jobs.values() if isinstance(job, Journey)]
    causes = {
        f"the care rule is “{rules.care}”, not “stay”": rules.care != "stay",
        "there are ground tasks": any(isinstance(job, GroundJob) for job in work.jobs.values()),
        "an arrival ends at no fixed time": any(not journey.boards for journey in journeys),
        "flights may be held": rules.max_hold > 0,
        "journeys change from one area to another": any(len({s.area for s in j.route}) > 1 for j in journeys),
        "passengers share a bus": any(work.network.areas[j.route[0].area].mode != "walk" for j in journeys),
        "some passengers need a crew of two": any(journey.crew > 1 for journey in journeys),
        "shifts have breaks": any(duty.break_minutes for duty in work.duties),
        "workers differ in the skills or room that passengers need": _workers_differ(work, journeys),
        "shifts end at different times while passengers still need help": _ends_differ(work, journeys),
        f"there are over {MOST_FLOW_JOBS:,} passengers": len(journeys) > MOST_FLOW_JOBS,
    }
    return next((cause for cause, holds in causes.items() if holds), None)


def _workers_differ(work: Work, journeys: list[Journey]) -> bool:
    kinds = {(journey.route[0].area, journey.needs, journey.size): journey for journey in journeys}
    return any(
        len({duty.can_take(journey) for duty in work.duties_by_area[area]}) > 1
        for (area, _, _), journey in kinds.items()
    )


def _ends_differ(work: Work, journeys: list[Journey]) -> bool:
    for area, duties in work.duties_by_area.items():
        ends = [duty.shift.end for duty in duties]
        first, last = min(ends, default=0), max(ends, default=0)
        if any(first < journey.deadline <= last for journey in journeys if journey.route[0].area == area):
            return True
    return False


def why_not_exact(work: Work) -> str | None:
    if any(isinstance(job, Journey) for job in work.jobs.values()):
        return "it plans fixed-time tasks alone, and there are passengers"
    return None


def why_not_dispatch(work: Work) -> str | None:
    return None if work.rules.care == "drop" else f"the care rule is “{work.rules.care}”, not “drop”"
