"""What is left of each job as of now, with the price of each minute that someone in our care is kept waiting."""

import math
from collections.abc import Callable
from itertools import takewhile

from msgspec.structs import replace

from planner.airport.travel.area import Pace
from planner.airport.travel.network import Network
from planner.airport.travel.routes import Stage, route_minutes
from planner.model.lists import Passenger
from planner.model.plan import Leg
from planner.work.itineraries import is_too_late, time_window
from planner.work.jobs import PREBOOKED_WEIGHT, Job, Journey, Reason, TaskJob, WaitLimit, lands
from planner.work.record import ends_meeting, is_past, onward_journey, onward_meeting
from planner.work.work import Work

# Nobody who has been picked up is left stranded to serve those who have not.
IN_CARE_WEIGHT = 10 * PREBOOKED_WEIGHT
# A child outweighs all the others whom their escort could board instead.
_CHILD_WEIGHT = 4 * IN_CARE_WEIGHT
# What each minute costs that a passenger in our care is alone where they should not be; more for a child.
_LEFT_ALONE_COST, _NEVER_ALONE_TIMES = 10.0, 10
# A stay at the gate that passes its limit costs this too, which is worth more than a change of escort.
_OVERLONG_STAY_COST = 100.0
# With less time than this to spare before boarding, going to a lounge would be going there only to return.
_MINUTES_WORTH_A_LOUNGE = 45
# With this long still to go after a stay at the gate passes its limit, the passenger is fetched within so many minutes.
_MINUTES_NEVER_SAT_OUT, _MOST_MINUTES_OVERDUE = 90, 30


def job_from_now(work: Work, job: Job, now: int) -> Job | None:
    """A job that has not begun, with nothing of it before now. None for a task whose time has gone."""
    if isinstance(job, TaskJob):
        return job if job.task.start >= now else None
    row, why = job.passenger, job.stranded
    if not work.network.closures:
        return job if job.ready >= now else replace(job, not_before=now)
    if why:
        return _round_closures(work, job, now, lambda way: work.journey_maker(way).meeting(row, why, job.destination))
    # A closure changes the way between a passenger's places, and not which entrance or exit is theirs.
    ends = {"origin": job.origin} if job.type == "departure" else {}
    ends |= {"destination": job.destination} if job.type == "arrival" else {}
    return _round_closures(work, job, now, lambda network: work.journey_maker(network).journey(replace(row, **ends)))


def still_to_begin(work: Work, job: Job, now: int) -> Job | None:
    """A job that has no leg behind it, from now on. None if its time is over, or it was done outside the plan."""
    if lands(job) and _has_gone(work, job, now):
        job = work.meeting(job) or job
    return None if _has_gone(work, job, now) else job_from_now(work, job, now)


def _has_gone(work: Work, job: Job, now: int) -> bool:
    if not isinstance(job, Journey):
        return False
    row = job.passenger
    return job.deadline + work.rules.max_hold <= now or is_past(row.picked_up, now) or is_past(row.finished, now + 1)


def meeting_from_now(work: Work, journey: Journey, now: int | None, lounge: str = "") -> Journey | None:
    """The meeting of a passenger who is still on their aircraft, with nothing of it before any now."""
    meeting = work.meeting(journey, lounge)
    left = job_from_now(work, meeting, now) if meeting and now is not None else meeting
    return left if isinstance(left, Journey) else None


def rest_of_journey(work: Work, legs: list[Leg], now: int) -> Journey | None:
    """What is left after the legs that have begun or are in hand. None if the passenger can be taken no further."""
    job = legs[0].job
    journey = onward_journey(work, job, legs)
    if not isinstance(journey, Journey) or (journey.stranded and ends_meeting(work, legs[-1])):
        return None
    journey = _round_closures(work, journey, now, lambda network: onward_journey(work, job, legs, network))
    deadline = journey.deadline if journey.boards else journey.deadline + journey.not_before - journey.ready
    # Once fetched, someone who is leaving goes straight out.
    lounge_areas = frozenset(work.network.areas) if journey.is_leaving else journey.lounge_areas
    weight = _CHILD_WEIGHT if journey.never_alone else IN_CARE_WEIGHT
    journey = replace(journey, deadline=deadline, weight=weight, lounge_areas=lounge_areas)
    return _until_fetched(work, replace(journey, boarded=_boarding_so_far(work, journey, legs)))


def _boarding_so_far(work: Work, journey: Journey, legs: list[Leg]) -> int:
    """The minutes that count towards the shortest boarding. Where the rules have no boarding, a wait is one."""
    kind = "board" if work.rules.boarding_minutes else "wait"
    stay = list(takewhile(lambda leg: (leg.kind, leg.origin) == (kind, journey.gate), reversed(legs)))
    return stay[0].end - stay[-1].start if stay else 0


def way_to_shelter(work: Work, last: Leg, now: int, until: int | None = None) -> Journey | None:
    """The way to a lounge for a passenger in our care who cannot be taken on from where a leg leaves them.

    An escort stays there with a child, at least `until` then or else for the rules' `rebooking_minutes`.
    """
    way = onward_meeting(work, last, work.network.at(max(last.end, now)))
    if not isinstance(way, Journey) or (way.origin == way.destination and not way.stay_minutes):
        return None
    if way.stay_minutes:
        there = way.ready + route_minutes(way.stages)
        stay = max(max(until or there + way.stay_minutes, _looked_after_until(work, last, now)) - there, 1)
        way = replace(way, stay_minutes=stay, deadline=way.deadline + stay)
    # Taking an adult to a lounge costs nobody a flight that they could make.
    late = max(now - way.ready, 0)
    return urgent(replace(way, deadline=way.deadline + late, weight=_CHILD_WEIGHT if way.never_alone else 1))


def _looked_after_until(work: Work, last: Leg, now: int) -> int:
    """The airline takes charge of a child who has landed once their flight is lost. Any other is ours all day."""
    if not lands(work.jobs.get(last.job)):
        return max((duty.shift.end for duty in work.duties), default=0)
    rest = onward_journey(work, last.job, [last])
    return rest.gate_closes if isinstance(rest, Journey) and rest.boards and not is_too_late(work, rest, now) else 0


def urgent(journey: Journey) -> Journey:
    """A journey whose passenger cannot stay where they are, so that each minute until they are taken on is dear."""
    return replace(journey, wait_cost=_LEFT_ALONE_COST * (_NEVER_ALONE_TIMES if journey.never_alone else 1))


def may_stay(work: Work, rest: Journey) -> bool:
    """Whether a passenger may be left, for a while at least, where the rest of their journey begins."""
    is_right_place = rest.origin == rest.gate or work.network.kind_of(rest.origin) == "lounge"
    return (is_right_place or rest.way_opens > 0) and work.minutes_alone(rest, rest.origin) > 0


def _until_fetched(work: Work, journey: Journey) -> Journey:
    """A journey with the price of each minute until someone comes for the passenger, who is in our care."""
    allowed = work.minutes_alone(journey, journey.origin)
    is_astray = journey.origin != journey.gate and not work.may_leave_alone(journey, journey.origin)
    if not allowed and journey.origin == journey.gate:
        journey = _kept_from_lounges(work, journey, journey.not_before)
    if not allowed or (is_astray and math.isinf(allowed)):
        return urgent(journey)
    # Only someone who is not waiting for their flight in the right place gains by being fetched sooner.
    is_due_on = is_astray or not journey.boards
    journey = replace(journey, wait_cost=work.rules.wait_cost_departing if is_due_on else 0.0)
    if math.isinf(allowed):
        return journey
    overdue = journey.ready + int(allowed)
    limits = (WaitLimit(int(allowed), _OVERLONG_STAY_COST, _LEFT_ALONE_COST),)
    if journey.origin != journey.gate:
        return replace(journey, limits=limits)
    boarding = time_window(work, journey).latest_on_time
    to_boarding = boarding - max(overdue, journey.not_before)
    journey = _kept_from_lounges(work, journey, max(overdue, journey.not_before))
    if overdue >= boarding:
        return replace(journey, limits=limits)
    if to_boarding >= _MINUTES_NEVER_SAT_OUT:
        # However short staff will be at boarding, nobody sits there for hours to spare them a walk.
        journey = replace(journey, max_wait=max(overdue, journey.not_before) + _MOST_MINUTES_OVERDUE - journey.ready)
    # Someone comes towards the end of the stay, and in time to wait with others of the flight as well.
    return replace(journey, limits=limits, not_before=max(journey.not_before, overdue - int(allowed) // 2))


def _kept_from_lounges(work: Work, journey: Journey, leaves: int) -> Journey:
    """The journey of a passenger at the gate, with no way back to a lounge if it is not worth going then."""
    is_worth_it = time_window(work, journey).latest_on_time - leaves >= _MINUTES_WORTH_A_LOUNGE
    return journey if is_worth_it else replace(journey, lounge_areas=frozenset(work.network.areas))


def _round_closures(
    work: Work, journey: Journey, now: int, made_on: Callable[[Network], Journey | Reason | None]
) -> Journey:
    """A journey from now on that goes round what is closed for a while, or else waits until a way opens."""
    first = max(journey.ready, now)
    for start in sorted({first, *(until for until in work.network.closures.values() if until > first)}):
        if (network := work.network.at(start)) is work.network:
            break
        detour = made_on(network)
        if isinstance(detour, Journey) and _ends(detour) == _ends(journey):
            journey = replace(journey, stages=detour.stages)
            break
    if start > first and work.may_use_lounges(waiting := replace(journey, not_before=first, way_opens=start)):
        return waiting
    return replace(journey, not_before=start)


def _ends(journey: Journey) -> tuple[object, ...]:
    return journey.origin, journey.destination, journey.gate, journey.ride_minutes


def job_in_hand(work: Work, name: str, legs: list[Leg]) -> Journey:
    """A passenger's legs in hand as a job called `name`, which has no leeway."""
    row, first, last = work.rows.get(legs[0].job), legs[0], legs[-1]
    passenger = replace(row, id=name) if isinstance(row, Passenger) else Passenger(name)
    asked = work.rules.assistance(passenger.codes)
    # What the duty rules ask of a journey: who may board with whom, and in which vehicle.
    whole = work.jobs.get(first.job)
    gate, flight, lift = (
        (whole.gate, whole.flight_key, whole.lift_areas)
        if isinstance(whole, Journey)
        else ("", (name, 0), frozenset[str]())
    )
    crew = sum(leg.kind == "board" for leg in legs) or 1
    area = next((area.name for area in work.network.areas_of(first.origin)), "")
    return Journey(
        passenger, "arrival", first.origin, (), last.destination, first.start, last.end,
        stages=(Stage(area, first.origin, last.destination, last.end - first.start),),
        size=passenger.size or asked.size, crew=crew, pace=Pace.with_passenger(asked.step_free), max_wait=0,
        wait_cost=0.0, gate=gate, ride_minutes=0, from_stand=False, flight_key=flight, weight=IN_CARE_WEIGHT,
        lift_areas=lift, in_care=True, under_way=True,
    )  # fmt: skip
