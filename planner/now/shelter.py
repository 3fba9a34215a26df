"""Takes to a lounge those in our care whom the plan cannot bring to their end. Nobody sits at a gate for good."""

from collections.abc import Iterator, Mapping

from msgspec.structs import replace

from planner.model.plan import Leg, Plan, in_order
from planner.travel.area import NO_WAY
from planner.verdict.trips import legs_by_duty, trips_of
from planner.work.gaps import gaps_in, usable_time
from planner.work.jobs import Duty, Journey
from planner.work.work import Work


def with_shelter(work: Work, plan: Plan, told: Mapping[str, list[Leg]]) -> Plan:
    """A plan of the rest of a day, with a walk to a lounge in some worker's gap for each passenger who needs one.

    A walk of which its worker has been `told` stays if it can.
    """
    planned = plan.by_job().keys() | plan.skipped
    left = [job for job in work.jobs.values() if job.id not in planned and isinstance(job, Journey) and job.in_care]
    for journey in sorted(left, key=lambda one: (one.id not in told, one.ready)):
        if work.may_use_lounges(journey) and not work.may_leave_alone(journey, journey.origin):
            old = told.get(journey.id, [])
            if walk := _best_walk(work, plan, journey, old):
                plan = replace(plan, legs=in_order([*plan.legs, walk]))
    return plan


def _best_walk(work: Work, plan: Plan, journey: Journey, old: list[Leg]) -> Leg | None:
    """The `old` walk if it still fits, or else the one that ends soonest."""
    return min(_walks(work, plan, journey, old), key=lambda leg: (leg not in old, leg.end, leg.worker), default=None)


def _walks(work: Work, plan: Plan, journey: Journey, old: list[Leg]) -> Iterator[Leg]:
    """Each way in which one worker can take a passenger to a lounge without moving anything else."""
    by_duty = legs_by_duty(work, plan.legs)
    for area in work.network.areas_of(journey.origin):
        for duty in work.duties_by_area[area.name] if area.mode == "walk" else ():
            if duty.can_take(journey) and duty.worker not in plan.locked:
                yield from _walks_by(work, duty, by_duty[duty.index], journey, old)


def _walks_by(work: Work, duty: Duty, legs: list[Leg], journey: Journey, old: list[Leg]) -> Iterator[Leg]:
    area, place = work.network.areas[duty.area], journey.origin
    lounges = [lounge for lounge in work.network.named("lounge") if lounge in area]
    for gap in gaps_in(duty, trips_of(work, duty, legs)):
        for lounge in lounges:
            earliest, latest = usable_time(area, gap, place, lounge)
            earliest = max(earliest, journey.ready, work.now or 0)
            for start in (earliest, *(leg.start for leg in old if leg.start > earliest)):
                minutes = max(work.network.at(start).areas[duty.area].minutes(place, lounge, journey.pace), 1)
                if minutes < NO_WAY and start + minutes <= latest:
                    yield Leg(journey.id, "move", place, lounge, start, start + minutes, duty.worker)
