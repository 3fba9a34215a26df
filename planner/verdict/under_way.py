"""Judging a day under way. What has begun is the record, and only what is still to come must keep the rules."""

from collections.abc import Container, Sequence

from msgspec.structs import replace

from planner.model.lists import Passenger
from planner.model.plan import AT_GATE, Leg, Plan, in_order
from planner.verdict import job_rules
from planner.verdict.breaks import place_break
from planner.verdict.duty_rules import duty_violations
from planner.verdict.planned_journey import PlannedJourney, crew_legs
from planner.verdict.row_rules import known_job, row_violations
from planner.verdict.score import Outcome
from planner.verdict.trips import trips_of
from planner.verdict.violation import Violation
from planner.work.corrections import correction
from planner.work.jobs import Duty, Journey, Reason, journey_type, lands
from planner.work.record import Progress, ends_meeting, is_complete, onward_journey, progress_of, shelters
from planner.work.remaining_duties import (
    duty_after,
    ending_at,
    latest_end,
    no_sooner_than,
    on_the_way,
    with_overdue_break,
)
from planner.work.work import Work

RECORD_RULE = "record_as_known"
# Rather than leave a passenger, an escort waits with them on the way, or another takes over.
_WAIVED = (job_rules.kept_waiting, job_rules.escort_stays)
# These turn on how a journey ends, so they cannot judge one that stops short. They do judge a stay at the gate that
# is under way, as news may change its end.
_ON_THE_END = (job_rules.whole_journey, job_rules.deadline, job_rules.attended_to_the_end)
_TO_THE_END = tuple(rule for rule in job_rules.JOURNEY_RULES if rule not in _WAIVED)
_PART_OF_THE_WAY = tuple(
    rule for rule in _TO_THE_END if rule not in (*_ON_THE_END, job_rules.via_places, job_rules.boarding)
)
# The longest wait gives way before a passenger does.
RULES_UNDER_WAY = tuple(rule for rule in job_rules.JOURNEY_RULES if rule is not job_rules.longest_wait)


def record_violations(work: Work, job: str, legs: list[Leg], now: int) -> list[Violation]:
    """A violation if a known fact contradicts the record of a job, and that bears on what is still to do."""
    found = correction(work, job, list(in_order(legs)), now)
    if found is None or (found.legs and all(leg.end <= now for leg in {*legs} ^ {*found.legs} if leg.kind != "wait")):
        return []
    return [Violation(RECORD_RULE, f"{work.label(job)} {found.words}", (job,), legs[0].worker, now)]


def judge_begun_job(work: Work, job: str, progress: Progress, now: int) -> tuple[list[Violation], bool]:
    """The violations of a job that has begun, and whether its legs take it to its end. They may stop short of it."""
    begun, coming = progress.begun, progress.in_hand + progress.later
    last = begun[-1]
    if not coming and (last.end <= now or last.kind not in AT_GATE):
        return [], is_complete(work, last, now)
    journey = onward_journey(work, job, begun)
    whole = is_complete(work, (begun + coming)[-1], now)
    if not isinstance(journey, Journey):
        return _cannot_go_on(work, job, journey, coming), whole and not coming
    if not coming:
        return _faults_at_gate(work, journey, begun, now) if whole else [], whole
    rules = _TO_THE_END if whole else _PART_OF_THE_WAY
    found = job_rules.job_violations(work, journey, crew_legs(work, begun + coming), now, rules)
    violations = [one for one in row_violations(work, coming) if one.rule != known_job.__name__]
    return violations + [one for one in found if (one.time or 0) >= now], whole


def _faults_at_gate(work: Work, journey: Journey, legs: list[Leg], now: int) -> list[Violation]:
    """What is wrong with the end of a last wait or boarding that is under way."""
    planned = PlannedJourney(work, replace(journey, origin=legs[0].origin), crew_legs(work, legs), now)
    return [
        Violation(rule.__name__, f"{work.label(journey.id)} {words}", (journey.id,), legs[-1].worker, now, minutes)
        for rule in _ON_THE_END
        for words, _, minutes in rule(planned)
    ]


def _cannot_go_on(work: Work, job: str, reason: Reason | None, coming: list[Leg]) -> list[Violation]:
    if reason is None or not coming:
        return row_violations(work, coming)
    if shelters(work, coming[-1]):
        return [one for one in row_violations(work, coming) if one.rule != known_job.__name__]
    sentence = f"{work.label(job)} cannot be taken on. {reason.sentence}"
    return [Violation(known_job.__name__, sentence, (job,), coming[0].worker, coming[0].start)]


def recorded_outcome(work: Work, job: str, legs: list[Leg], *, whole: bool) -> Outcome | None:
    """How a passenger fares who has been picked up. One whose legs are not `whole` counts only if they have landed."""
    row, journey = work.rows.get(job), work.jobs.get(job)
    if not isinstance(row, Passenger) or job in work.not_travelling:
        return None
    last = max(legs, key=lambda leg: leg.end)
    if whole and not (isinstance(journey, Journey) and journey.is_lost and ends_meeting(work, last)):
        return replace(_outcome_as_served(work, row, legs), is_served=True)
    return Outcome(max(min(leg.start for leg in legs) - journey.ready, 0), False, 0, False) if lands(journey) else None


def _outcome_as_served(work: Work, passenger: Passenger, legs: list[Leg]) -> Outcome:
    """It holds even if the map or the lists no longer allow their journey."""
    journey, rules = work.jobs.get(passenger.id), work.rules
    if isinstance(journey, Journey):
        outcome = Outcome.of(PlannedJourney(work, journey, crew_legs(work, legs)))
        return replace(outcome, hold=min(outcome.hold, rules.max_hold))
    times = work.journey_maker().times(passenger)
    if times is None:
        return Outcome(0, False, 0)
    ready, deadline = times
    boarding = [leg.start for leg in legs if leg.kind == "board"]
    reach = max(boarding or [leg.end for leg in legs if leg.kind != "wait"] or [ready])
    late = journey_type(passenger) != "arrival" and reach > deadline - rules.boarding_minutes
    return Outcome(max(min(leg.start for leg in legs) - ready, 0), late, 0)


def legs_in_hand(plan: Plan, now: int) -> set[Leg]:
    """The legs to come that run on without a gap from one that has begun."""
    jobs = plan.by_job()
    under_way = {leg.job for leg in plan.legs if leg.job and leg.start < now <= leg.end}
    return {leg for job in under_way for leg in progress_of(jobs[job], now).in_hand}


def break_is_excused(work: Work, duty: Duty, in_hand: Sequence[Leg], now: int) -> bool:
    """Whether the rest of a duty has lost its break's window, to the clock or to the passengers in hand."""
    duty = no_sooner_than(duty, now)
    return bool(duty.break_minutes) and place_break(work, duty, trips_of(work, duty, in_hand)) is None


def with_break_as_can_be(work: Work, duty: Duty, in_hand: Sequence[Leg]) -> Duty:
    """The rest of a duty, whose break may come after its window or else not at all, where that window is lost."""
    if not break_is_excused(work, duty, in_hand, duty.shift.start):
        return duty
    duty = with_overdue_break(duty)
    return replace(duty, break_minutes=0) if break_is_excused(work, duty, in_hand, duty.shift.start) else duty


def violations_to_come(work: Work, duty: Duty, legs: list[Leg], plan: Plan, in_hand: Container[Leg]) -> list[Violation]:
    """What the duty rules find wrong with those of a duty's legs that have not begun."""
    assert plan.past is not None
    coming = [leg for leg in legs if not plan.has_begun(leg)]
    rest = duty_after(work, duty, in_order(filter(plan.has_begun, legs)), plan.whereabouts)
    committed = in_order(leg for leg in coming if leg in in_hand)
    if break_is_excused(work, on_the_way(work, rest, in_order(coming), plan.past), committed, plan.past):
        rest = replace(rest, break_minutes=0)
    # Nobody leaves a passenger when the shift ends.
    rest = ending_at(rest, max([latest_end(work, duty, work.rules.max_overtime), *(leg.end for leg in committed)]))
    return duty_violations(work, rest, trips_of(work, rest, coming))
