"""The rules that one job must keep. Each function is a rule, and violations carry its name."""

from collections.abc import Callable, Iterator
from itertools import groupby, pairwise

from planner.model.lists import missing_skills, skills_text
from planner.model.wording import count
from planner.travel.area import NO_WAY, Pace
from planner.verdict.planned_journey import CrewLeg, PlannedJourney
from planner.verdict.violation import Violation
from planner.work.jobs import GroundJob, Job
from planner.work.work import Work

# What is wrong, at which part, and by how many minutes.
Faults = Iterator[tuple[str, CrewLeg, int]]


def whole_journey(passage: PlannedJourney) -> Faults:
    journey, first, last = passage.journey, passage.parts[0], passage.parts[-1]
    if first.origin != journey.origin:
        yield f"starts at {first.origin}, not at {journey.origin}", first, 0
    if last.destination != journey.destination:
        yield f"ends at {last.destination}, not at {journey.destination}", last, 0


def leg_kinds(passage: PlannedJourney) -> Faults:
    journey, parts = passage.journey, passage.parts
    may_board = journey.boards and passage.work.rules.care != "drop"
    for part in parts:
        if part.kind == "task":
            yield "is a passenger, not a task", part, 0
        elif part.kind == "deplane" and (not journey.deplanes or part is not parts[0]):
            yield f"is not getting off an aircraft at {part.origin}", part, 0
        elif part.kind == "board" and (not may_board or part is not passage.in_terminal[-1]):
            yield f"has a boarding at {part.origin} that does not belong there", part, 0


def legs_join(passage: PlannedJourney) -> Faults:
    for before, after in pairwise(passage.parts):
        if before.destination != after.origin:
            yield f"is left at {before.destination} but taken on from {after.origin}", after, 0
        if (overlap := before.end - after.start) > 0:
            yield f"is taken on from {after.origin} {overlap} min before the last leg ends", after, overlap


def via_places(passage: PlannedJourney) -> Faults:
    passed = iter([passage.parts[0].origin, *(part.destination for part in passage.parts)])
    for place in passage.journey.via:
        if place not in passed:
            yield f"does not pass through {place}", passage.parts[0], 0
            return


def pickup_before_ready(passage: PlannedJourney) -> Faults:
    if (early := passage.journey.ready - passage.parts[0].start) > 0:
        yield f"is picked up {count(early, 'minute')} before ready", passage.parts[0], early


def longest_wait(passage: PlannedJourney) -> Faults:
    longest = passage.journey.max_wait
    if longest is not None and passage.wait > longest:
        sentence = f"waits {passage.wait} min for pickup; the longest allowed is {longest}"
        yield sentence, passage.parts[0], passage.wait - longest


def left_alone(passage: PlannedJourney) -> Faults:
    work, journey = passage.work, passage.journey
    lounge_areas: set[str] = set()
    for before, after in pairwise(passage.parts):
        place, gap = before.destination, after.start - before.end
        if gap <= 0 or (work.rules.care == "drop" and after is passage.ride):
            continue
        in_lounge = place in work.network.places and work.network.places[place].kind == "lounge"
        area = after.duties[0].area if after.duties else ""
        if not (in_lounge and journey.boards and work.rules.care == "lounge"):
            yield f"is left alone at {place} for {gap} min", after, gap
        elif area in lounge_areas:
            yield f"is left in {place}, a second lounge stay in one area", after, gap
        lounge_areas.add(area)


def kept_waiting(passage: PlannedJourney) -> Faults:
    for part in passage.parts:
        if part.kind == "wait" and (part.origin != passage.journey.gate or part.start < passage.reach):
            yield f"is kept waiting on the way, at {part.origin}", part, part.minutes


def travel_time(passage: PlannedJourney) -> Faults:
    pace, areas = passage.journey.pace, passage.work.network.areas
    for part in passage.parts:
        if part.kind != "move" or not part.duties:
            continue
        area = areas[part.duties[0].area]
        if part.origin not in area or part.destination not in area:
            continue  # the worker's own rules report this
        needed = area.minutes(part.origin, part.destination, pace)
        way = f"from {part.origin} to {part.destination}"
        if needed >= NO_WAY:
            by_stairs = area.minutes(part.origin, part.destination, Pace.ESCORTING) < NO_WAY
            yield f"has no {'step-free ' if by_stairs else ''}way {way}", part, 0
        elif part.minutes < needed:
            yield f"is given {part.minutes} min {way}, which takes {needed}", part, needed - part.minutes


def change_of_area(passage: PlannedJourney) -> Faults:
    journey, places = passage.journey, passage.work.network.places
    for before, after in pairwise(passage.parts):
        if before.duties and after.duties and before.duties[0].area != after.duties[0].area:
            place = after.origin
            at_stop = place in places and places[place].kind == "stop"
            if not at_stop and place not in (journey.origin, *journey.via, journey.destination):
                yield f"is handed to another area's team at {place}, which is not a stop", after, 0


def deplaning(passage: PlannedJourney) -> Faults:
    needed, first = passage.work.rules.deplaning_minutes, passage.parts[0]
    given = first.minutes if first.kind == "deplane" else 0
    if passage.journey.deplanes and given < needed:
        yield f"is given {given} min to get off the aircraft, not {needed}", first, needed - given


def deadline(passage: PlannedJourney) -> Faults:
    journey, last = passage.journey, passage.parts[-1]
    allowed = passage.work.rules.max_hold if journey.boards else 0
    if (over := last.end - journey.deadline - allowed) > 0:
        due = passage.work.clock.hhmm(journey.deadline)
        yield f"is {count(over, 'minute')} too late for the {due} deadline", last, over


def attended_to_the_end(passage: PlannedJourney) -> Faults:
    journey, last = passage.journey, passage.parts[-1]
    dropped = passage.work.rules.care == "drop" and not passage.ride
    if journey.boards and not dropped and (early := journey.deadline - last.end) > 0:
        yield f"is left {count(early, 'minute')} before the gate closes", last, early


def boarding(passage: PlannedJourney) -> Faults:
    rules, last = passage.work.rules, passage.in_terminal[-1]
    if not passage.journey.boards or rules.care == "drop":
        return
    at_gate = last.end - passage.reach
    needed = min(rules.boarding_minutes, at_gate)
    given = last.minutes if last.kind == "board" else 0
    if (short := rules.min_boarding_minutes - at_gate) > 0:
        yield f"has {at_gate} min to board; the shortest is {rules.min_boarding_minutes}", last, short
    elif given < needed:
        yield f"is given {given} min of boarding, not {needed}", last, needed - given
    elif last.kind == "board" and last.origin != passage.journey.gate:
        yield f"boards at {last.origin}, not at {passage.journey.gate}", last, 0
    elif last.kind == "board" and any(duty.drives for duty in last.duties) and _is_walked(passage.work, last.origin):
        yield "is boarded by a driver, not by terminal staff", last, 0


def _is_walked(work: Work, place: str) -> bool:
    return any(area.mode == "walk" for area in work.network.areas_of(place))


def escort_stays(passage: PlannedJourney) -> Faults:
    if passage.work.rules.care != "stay":
        return
    staffed = (part for part in passage.parts if part.duties)
    for _, group in groupby(staffed, key=lambda part: part.duties[0].area):
        parts = list(group)
        if not set(parts[0].workers).intersection(*(part.workers for part in parts)):
            yield "changes escort, but one escort is to stay throughout", parts[-1], 0


def task_as_listed(job: GroundJob, parts: list[CrewLeg], work: Work) -> Faults:
    task = job.task
    listed = ("task", task.place, task.start, task.start + task.minutes)
    for part in parts:
        if (part.kind, part.origin, part.start, part.end) != listed:
            sentence = f"must be done at {task.place}, {work.clock.span(*listed[2:])}"
            yield sentence, part, abs(part.start - task.start)


def full_crew(job: Job, parts: list[CrewLeg], work: Work) -> Faults:
    for part in parts:
        by_driver = part.kind == "deplane" and not isinstance(job, GroundJob) and job.from_stand
        needed = job.crew if part.kind in ("deplane", "board", "task") and not by_driver else 1
        if len(part.workers) < needed:
            yield f"has {len(part.workers)} of {count(needed, 'worker')} at {part.origin}", part, 0


def skills(job: Job, parts: list[CrewLeg], work: Work) -> Faults:
    if not job.needs:
        return
    duties = {duty.index: (duty, part) for part in reversed(parts) for duty in part.duties if not duty.drives}
    for duty, part in duties.values():
        if lacking := missing_skills(duty.shift.skills, job.needs):
            yield f"needs {skills_text(lacking)}, which {duty.worker} does not have", part, 0


JOURNEY_RULES: tuple[Callable[[PlannedJourney], Faults], ...] = (
    whole_journey, leg_kinds, legs_join, via_places, pickup_before_ready, longest_wait, left_alone,
    kept_waiting, travel_time, change_of_area, deplaning, deadline, attended_to_the_end, boarding,
    escort_stays,
)  # fmt: skip


def job_violations(work: Work, job: Job, parts: list[CrewLeg]) -> list[Violation]:
    found = [(rule.__name__, fault) for rule in (full_crew, skills) for fault in rule(job, parts, work)]
    if isinstance(job, GroundJob):
        found += [(task_as_listed.__name__, fault) for fault in task_as_listed(job, parts, work)]
    else:
        passage = PlannedJourney(work, job, parts)
        found += [(rule.__name__, fault) for rule in JOURNEY_RULES for fault in rule(passage)]
    return [
        Violation(rule, f"{work.label(job.id)} {words}", (job.id,), "".join(part.workers[:1]), part.start, by)
        for rule, (words, part, by) in found
    ]
