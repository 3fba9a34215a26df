"""The rules that one job must keep. Each function is a rule, and violations carry its name."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise, takewhile

from planner.airport.travel.area import NO_WAY, Pace
from planner.model.lists import missing_skills, skills_words
from planner.model.plan import AT_GATE
from planner.model.wording import count
from planner.verdict.planned_journey import CrewLeg, PlannedJourney
from planner.verdict.violation import Violation
from planner.work.jobs import Job, TaskJob
from planner.work.work import Work

# What is wrong, at which leg, and by how many minutes.
JobFaults = Iterator[tuple[str, CrewLeg, int]]


def whole_journey(planned: PlannedJourney) -> JobFaults:
    """The legs run from the journey's origin to its destination."""
    journey, first, last = planned.journey, planned.legs[0], planned.legs[-1]
    if first.origin != journey.origin:
        yield f"starts at {first.origin}, not at {journey.origin}", first, 0
    if last.destination != journey.destination:
        yield f"ends at {last.destination}, not at {journey.destination}", last, 0


def leg_kinds(planned: PlannedJourney) -> JobFaults:
    """Deplaning comes first and boarding last, each only on a journey that has it."""
    journey, legs = planned.journey, planned.legs
    may_board = journey.boards and not journey.is_dropped
    for leg in legs:
        if leg.kind == "task":
            yield "is a passenger, not a task", leg, 0
        elif leg.kind == "deplane" and (not journey.deplanes or leg is not legs[0]):
            yield f"is not getting off an aircraft at {leg.origin}", leg, 0
        elif leg.kind == "board" and (not may_board or leg is not planned.in_terminal[-1]):
            yield f"has a boarding at {leg.origin} that does not belong there", leg, 0


def legs_join(planned: PlannedJourney) -> JobFaults:
    """Each leg starts where the one before ends, and no sooner."""
    for before, after in pairwise(planned.legs):
        if before.destination != after.origin:
            yield f"is left at {before.destination} but taken on from {after.origin}", after, 0
        if (overlap := before.end - after.start) > 0:
            yield f"is taken on from {after.origin} {overlap} min before getting there", after, overlap


def via_places(planned: PlannedJourney) -> JobFaults:
    """The journey passes its `via` places, in order."""
    passed = iter([planned.legs[0].origin, *(leg.destination for leg in planned.legs)])
    for place in planned.journey.via:
        if place not in passed:
            yield f"does not pass through {place}", planned.legs[-1], 0
            return


def pickup_before_ready(planned: PlannedJourney) -> JobFaults:
    """Nobody is picked up before they are ready."""
    if (early := planned.journey.ready - planned.legs[0].start) > 0:
        yield f"is picked up {count(early, 'minute')} before ready", planned.legs[0], early


def longest_wait(planned: PlannedJourney) -> JobFaults:
    """The wait for pickup is no longer than the rules allow."""
    longest = planned.journey.max_wait
    if longest is not None and planned.wait > longest:
        sentence = f"waits {planned.wait} min for pickup; the longest allowed is {longest}"
        yield sentence, planned.legs[0], planned.wait - longest


def left_alone(planned: PlannedJourney) -> JobFaults:
    """Legs follow without a gap, but for one stay in a lounge of each area and one at the gate, where allowed."""
    has_sat_at_gate = False
    lounge_areas = set[str]()
    for before, after in pairwise(planned.legs):
        place, gap = before.destination, after.start - before.end
        if gap <= 0 or (planned.journey.is_dropped and after is planned.ride):
            continue
        area = after.duties[0].area if after.duties else ""
        in_lounge = planned.work.may_leave_alone(planned.journey, place)
        if planned.now is not None and _may_have_to_wait(planned, before):
            pass
        elif planned.work.may_sit_at_gate(planned.journey, place) and after.kind in AT_GATE:
            yield from _too_long_at_gate(planned, after, gap, has_sat_at_gate)
            has_sat_at_gate = True
        elif not in_lounge:
            yield f"is left alone at {place} for {gap} min", after, gap
        elif area in lounge_areas:
            yield f"is left in {place}, a second lounge stay in one area", after, gap
        if in_lounge:
            lounge_areas.add(area)


def _may_have_to_wait(planned: PlannedJourney, before: CrewLeg) -> bool:
    """On a day under way: whether a passenger is there or on the way already, or is in a lounge, or has no way on."""
    if planned.has_begun(before) or before is planned.last_in_hand:
        return True
    work, journey = planned.work, planned.journey
    is_closed = before.kind == "deplane" and any(end > journey.ready for end in work.network.closures.values())
    is_in_lounge = work.network.kind_of(before.destination) == "lounge"
    return (is_closed or is_in_lounge) and work.rules.care == "lounge" and not journey.never_alone


def _too_long_at_gate(planned: PlannedJourney, after: CrewLeg, gap: int, has_sat_there: bool) -> JobFaults:
    longest = planned.work.gate_wait(planned.journey)
    if has_sat_there:
        yield f"is left alone at {after.origin} a second time", after, gap
    elif gap > longest:
        yield f"is left alone at {after.origin} for {gap} min; the longest allowed is {longest}", after, gap - longest


def kept_waiting(planned: PlannedJourney) -> JobFaults:
    """An escort waits with a passenger only at their gate, after the last move to it; or in a lounge, if they must."""
    for leg in planned.legs:
        is_last_stay = planned.journey.stay_minutes and leg.origin == planned.journey.destination
        if is_last_stay or (planned.journey.never_alone and planned.work.network.kind_of(leg.origin) == "lounge"):
            continue
        if leg.kind == "wait" and (leg.origin != planned.journey.gate or leg.start < planned.reach):
            yield f"is kept waiting on the way, at {leg.origin}", leg, leg.minutes


def travel_time(planned: PlannedJourney) -> JobFaults:
    """Each move has a way through its worker's area, and the minutes that this takes."""
    pace, network = planned.journey.pace, planned.work.network
    for leg in planned.legs:
        if leg.kind != "move" or not leg.duties:
            continue
        area = (network if planned.now is None else network.at(leg.start)).areas[leg.duties[0].area]
        if leg.origin not in area or leg.destination not in area:
            continue  # the worker's own rules report this
        needed = area.minutes(leg.origin, leg.destination, pace)
        way = f"from {leg.origin} to {leg.destination}"
        if needed >= NO_WAY:
            by_stairs = area.minutes(leg.origin, leg.destination, Pace.ESCORTING) < NO_WAY
            yield f"has no {'step-free ' if by_stairs else ''}way {way}", leg, 0
        elif leg.minutes < needed:
            yield f"is given {leg.minutes} min {way}, which takes {needed}", leg, needed - leg.minutes


def change_of_area(planned: PlannedJourney) -> JobFaults:
    """Teams hand over only at a stop, or at a place that the journey names."""
    journey, network = planned.journey, planned.work.network
    for before, after in pairwise(planned.legs):
        if before.duties and after.duties and before.duties[0].area != after.duties[0].area:
            place = after.origin
            at_stop = network.kind_of(place) == "stop"
            if not at_stop and place not in (journey.origin, *journey.via, journey.destination):
                yield f"is handed to another area's team at {place}, which is not a stop", after, 0


def deplaning(planned: PlannedJourney) -> JobFaults:
    """A passenger who arrives by air is given the time to get off the aircraft."""
    needed, first = planned.work.rules.deplaning_minutes, planned.legs[0]
    given = first.minutes if first.kind == "deplane" else 0
    if planned.journey.deplanes and given < needed:
        yield f"is given {given} min to get off the aircraft, not {needed}", first, needed - given


def deadline(planned: PlannedJourney) -> JobFaults:
    """The journey ends by its deadline, or within the time for which its flight may be held."""
    journey, last = planned.journey, planned.legs[-1]
    if planned.now is not None and not journey.boards:
        return  # they are brought to the end, however long that takes
    allowed = planned.work.rules.max_hold if journey.boards else 0
    if (over := last.end - journey.deadline - allowed) > 0:
        due = planned.work.clock.hhmm(journey.deadline)
        yield f"is {count(over, 'minute')} too late for the {due} deadline", last, over


def _stay_lacking(planned: PlannedJourney) -> int:
    """By how many minutes the stay at the end of a meeting falls short. It may end with its escort's shift."""
    last = planned.legs[-1]
    if last.kind == "wait" and all(last.end >= duty.shift.end for duty in last.duties):
        return 0
    turns = takewhile(lambda leg: leg.kind == "wait", reversed(planned.legs))
    return planned.journey.stay_minutes - sum(leg.minutes for leg in turns)


def attended_to_the_end(planned: PlannedJourney) -> JobFaults:
    """A boarding passenger is attended until the deadline, unless dropped; a child, until the airline takes over."""
    journey, last = planned.journey, planned.legs[-1]
    if journey.stay_minutes and (early := _stay_lacking(planned)) > 0:
        yield f"must never be alone, but is left {count(early, 'minute')} before the airline takes over", last, early
    rides = planned.ride or (journey.in_care and journey.ride_minutes)
    dropped = journey.is_dropped and not rides
    if journey.boards and not dropped and (early := journey.deadline - last.end) > 0:
        yield f"is left {count(early, 'minute')} before the gate closes", last, early


def boarding(planned: PlannedJourney) -> JobFaults:
    """Boarding is long enough, and is done at the gate by terminal staff."""
    rules, last = planned.work.rules, planned.in_terminal[-1]
    if not planned.journey.boards or planned.journey.is_dropped:
        return
    at_gate = last.end - planned.reach
    needed = min(rules.boarding_minutes, at_gate)
    given = last.minutes if last.kind == "board" else 0
    if planned.now is not None and planned.is_bound_for_gate:
        # They board in whatever time is left.
        needed = min(needed, 1)
    if (short := rules.min_boarding_minutes - at_gate) > 0:
        yield f"has {at_gate} min to board; the shortest is {rules.min_boarding_minutes}", last, short
    elif given < needed:
        yield f"is given {given} min of boarding, not {needed}", last, needed - given
    elif last.kind == "board" and last.origin != planned.journey.gate:
        yield f"boards at {last.origin}, not at {planned.journey.gate}", last, 0
    elif last.kind == "board" and _driver_does_staff_work(planned.work, last):
        yield "is boarded by a driver, not by terminal staff", last, 0


def _driver_does_staff_work(work: Work, leg: CrewLeg) -> bool:
    """Whether a driver is on a leg at a place that terminal staff can walk to."""
    has_driver = any(duty.drives for duty in leg.duties)
    return has_driver and any(area.mode == "walk" for area in work.network.areas_of(leg.origin))


def escort_stays(planned: PlannedJourney) -> JobFaults:
    """Under `stay` care, one worker is on all the legs in each area."""
    if planned.work.rules.care != "stay":
        return
    staffed = (leg for leg in planned.legs if leg.duties)
    for _, group in groupby(staffed, key=lambda leg: leg.duties[0].area):
        legs = list(group)
        if not set(legs[0].workers).intersection(*(leg.workers for leg in legs)):
            yield "changes escort, but one escort is to stay throughout", legs[-1], 0


def lift_at_stand(planned: PlannedJourney) -> JobFaults:
    """At a remote stand, a passenger who cannot manage stairs has a vehicle with a lift."""
    journey, network = planned.journey, planned.work.network
    for leg in planned.legs if journey.lift_areas else ():
        stands = [place for place in (leg.origin, leg.destination) if network.kind_of(place) == "stand"]
        for duty in leg.duties:
            if stands and duty.drives and not duty.has_lift:
                yield f"needs a lift at {stands[0]}, which {duty.worker} does not have", leg, 0
                return


def task_as_listed(job: TaskJob, legs: list[CrewLeg], work: Work) -> JobFaults:
    """A task is done at its own place and time."""
    task = job.task
    listed = ("task", task.place, task.start, task.start + task.minutes)
    for leg in legs:
        if (leg.kind, leg.origin, leg.start, leg.end) != listed:
            sentence = f"must be done at {task.place}, {work.clock.span(*listed[2:])}"
            yield sentence, leg, abs(leg.start - task.start)


def full_crew(job: Job, legs: list[CrewLeg], work: Work) -> JobFaults:
    """Every leg has a worker, and deplaning, boarding and tasks have the job's whole crew."""
    for leg in legs:
        by_driver = leg.kind == "deplane" and not isinstance(job, TaskJob) and job.from_stand
        needed = job.crew if leg.kind in ("deplane", "board", "task") and not by_driver else 1
        if len(leg.workers) < needed:
            yield f"has {len(leg.workers)} of {count(needed, 'worker')} at {leg.origin}", leg, 0


def skills(job: Job, legs: list[CrewLeg], work: Work) -> JobFaults:
    """Everyone on the job, drivers aside, has the skills that it needs."""
    if not job.needs:
        return
    duties = {duty.index: (duty, leg) for leg in reversed(legs) for duty in leg.duties if not duty.drives}
    for duty, leg in duties.values():
        if lacking := missing_skills(duty.shift.skills, job.needs):
            yield f"needs {skills_words(lacking)}, which {duty.worker} does not have", leg, 0


JourneyRule = Callable[[PlannedJourney], JobFaults]
JOURNEY_RULES: tuple[JourneyRule, ...] = (
    whole_journey, leg_kinds, legs_join, via_places, pickup_before_ready, longest_wait, left_alone,
    kept_waiting, travel_time, change_of_area, deplaning, deadline, attended_to_the_end, boarding,
    escort_stays, lift_at_stand,
)  # fmt: skip


def _flies_on(work: Work, last: CrewLeg) -> bool:
    return last.kind != "deplane" and work.network.kind_of(last.destination) in ("gate", "stand")


def job_violations(
    work: Work, job: Job, legs: list[CrewLeg], now: int | None = None, rules: Sequence[JourneyRule] = JOURNEY_RULES
) -> list[Violation]:
    """What the rules for crews and tasks, and these `rules` for journeys, find wrong with a job's legs."""
    faults = {rule.__name__: rule(job, legs, work) for rule in (full_crew, skills)}
    if isinstance(job, TaskJob):
        faults[task_as_listed.__name__] = task_as_listed(job, legs, work)
    elif job.stranded and _flies_on(work, legs[-1]):
        faults["known_job"] = iter([(f"is still planned to fly on, but cannot. {job.stranded.sentence}", legs[-1], 0)])
    elif not job.under_way:
        planned = PlannedJourney(work, job, legs, now)
        faults |= {rule.__name__: rule(planned) for rule in rules}
    return [
        Violation(rule, f"{work.label(job.id)} {words}", (job.id,), leg.first_worker, leg.start, minutes)
        for rule, found in faults.items()
        for words, leg, minutes in found
    ]
