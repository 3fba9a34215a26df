"""Where a small delay would cost a passenger dear: tight connections, and escorts with no time to spare."""

from functools import lru_cache

from planner.airport.travel.routes import route_minutes
from planner.model.plan import Leg
from planner.verdict.check import Verdict
from planner.verdict.service import targets_of
from planner.verdict.trips import Trip
from planner.work.itineraries import time_window
from planner.work.jobs import Journey

# Delays in minutes that are common enough to reckon with: of an inbound flight, and of an escort's earlier job.
FLIGHT_DELAY, JOB_DELAY = 15, 10


@lru_cache(maxsize=4)
def tight_connections(verdict: Verdict) -> dict[str, int]:
    """The transfers still to land who have little time to spare, with those minutes, the least first."""
    work, spares = verdict.work, {}
    for job, outcome in verdict.outcomes.items():
        journey, judged = work.jobs.get(job), verdict.jobs.get(job)
        if (
            isinstance(journey, Journey)
            and journey.type == "transfer"
            and judged
            and not verdict.plan.has_begun(judged.legs[0])
        ):
            needed = outcome.wait + work.rules.deplaning_minutes + route_minutes(journey.stages) - journey.ride_minutes
            spares[job] = max(time_window(work, journey).latest_reach - journey.ready - needed, 0)
    return {job: spares[job] for job in sorted(spares, key=spares.__getitem__) if spares[job] < FLIGHT_DELAY}


def is_at_risk(verdict: Verdict, trip: Trip) -> bool:
    """Whether a common overrun of the job before would make a passenger miss their flight, or their last target."""
    if trip.slack is None or trip.slack >= JOB_DELAY or verdict.plan.has_begun(trip.legs[0]):
        return False
    return any(trip.slack + _leeway(verdict, leg) < JOB_DELAY for leg in trip.legs)


def _leeway(verdict: Verdict, leg: Leg) -> int:
    """How much later a leg could start with no such harm."""
    work, outcome = verdict.work, verdict.pickups.get(leg.job)
    if outcome is None or not isinstance(journey := verdict.job(leg.job), Journey):
        return JOB_DELAY
    legs, leeways = verdict.jobs[leg.job].legs, [JOB_DELAY]
    if journey.boards and leg.start < journey.gate_closes:
        ahead = {
            (one.start, one.end)
            for one in legs
            if one.kind in ("deplane", "move") and leg.start <= one.start < journey.gate_closes
        }
        leeways.append(time_window(work, journey).latest_reach - leg.start - sum(end - start for start, end in ahead))
    if leg.start == legs[0].start:
        leeways += _before_last_target(verdict, journey, outcome.wait)
    return min(leeways)


def _before_last_target(verdict: Verdict, journey: Journey, wait: int) -> list[int]:
    """The minutes left before a passenger's longest target is missed; none if it is missed already."""
    targets = targets_of(verdict.work, journey.passenger)
    return [target.minutes - wait for target in targets[-1:] if wait <= target.minutes]
