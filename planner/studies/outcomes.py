"""What it means when a run breaks a rule of the checker: a miss, a figure that is reported, or nothing, and why."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from msgspec.structs import replace

from planner.verdict.check import Verdict
from planner.work.jobs import Job, Journey, Reason
from planner.work.obstacles import Obstacles
from planner.work.remaining_jobs import job_from_now
from planner.work.work import Work

# The figure for rules that the dispatcher keeps, so that even a fault in it would not pass in silence.
OTHER_RULES = "other_rules_broken"
# More staff, or other staff, would remove these obstacles.
_ROSTER_CAUSES = ("no_shift", "skill", "capacity", "crew")
_TOO_SLOW = Reason("no_time", "The journey takes too long at their own pace")


class RuleOutcome(NamedTuple):
    """A `miss` takes the passenger out of the run's plan. What is left of a rule's breaches goes to its `figure`."""

    kind: Literal["miss", "figure", "tolerated", "kept"]
    reason: str
    figure: str = ""


_KEPT = RuleOutcome("kept", "The dispatcher never breaks it", OTHER_RULES)
RULE_OUTCOMES = {
    "whole_journey": RuleOutcome("miss", "Someone who is not brought to the end is missed", OTHER_RULES),
    "deadline": RuleOutcome(
        "miss", "An aircraft that has closed is missed. An arriving passenger is only counted", "arrivals_overdue"
    ),
    "boarding": RuleOutcome(
        "miss", "With less than the shortest boarding the flight is missed. A late start is counted", "boardings_cut"
    ),
    "longest_wait": RuleOutcome("figure", "The longest wait gives way before a passenger does", "waits_over_limit"),
    "left_alone": RuleOutcome("figure", "News can lengthen a stay. Those too long are counted", "left_alone"),
    "task_as_listed": RuleOutcome("figure", "A task is begun on time or given up, so none should be", "tasks_late"),
    "full_crew": RuleOutcome("figure", "Nobody sets to work without their crew, so none should be", "crews_short"),
    "takes_break": RuleOutcome("figure", "Nobody leaves a passenger for a break", "breaks_missed"),
    "break_as_agreed": RuleOutcome("figure", "A break that is overdue is still taken", "breaks_late"),
    "within_shift": RuleOutcome("figure", "Nobody leaves a passenger when the shift ends", "overtime_minutes"),
    "kept_waiting": RuleOutcome("figure", "An escort stays until the next one comes", "handover_wait_minutes"),
    "escort_stays": RuleOutcome("tolerated", "Another escort takes over if the first must go"),
    "travel_time": RuleOutcome("tolerated", "Some passengers are quicker than planned"),
    "attended_to_the_end": RuleOutcome("tolerated", "A flight can be delayed again once its passenger is on board"),
    **dict.fromkeys(
        (
            "known_job", "known_worker", "known_place", "runs_forward", "stays_in_place", "legs_join", "via_places",
            "pickup_before_ready", "change_of_area", "deplaning", "lift_at_stand", "leg_kinds",
            "skills", "own_area", "one_trip_at_a_time", "time_to_walk", "capacity",
            "one_passenger_each",
        ),
        _KEPT,
    ),
}  # fmt: skip
# These are measured from everything that happened. The other figures count the jobs or workers of broken rules.
_MEASURED_APART = ("overtime_minutes", "handover_wait_minutes", "left_alone")


def breaches(verdict: Verdict) -> dict[str, int]:
    """For each figure that counts broken rules, how many jobs or workers a run's plan breaks them for."""
    found: dict[str, set[object]] = defaultdict(set)
    for violation in verdict.violations:
        is_of_break = violation.rule in ("takes_break", "break_as_agreed")
        found[RULE_OUTCOMES[violation.rule].figure].add(
            (violation.worker, violation.time) if is_of_break else violation.jobs
        )
    figures = dict.fromkeys(one.figure for one in RULE_OUTCOMES.values() if one.figure)
    return {figure: len(found[figure]) for figure in figures if figure not in _MEASURED_APART}


def obstacles_to(work: Work, missed: Iterable[str], paces: Mapping[str, float]) -> dict[str, Reason | None]:
    """For each missed passenger, why no plan could have served them from the minute that they asked; else None."""
    return {job: _obstacle(work, job, paces.get(job, 1.0)) for job in missed}


def _obstacle(work: Work, job_id: str, pace: float) -> Reason | None:
    if (job := work.jobs.get(job_id)) is None:
        return work.blocked[job_id]
    asked = getattr(work.rows[job_id], "notified", None)
    known = job if asked is None else job_from_now(work, job, asked) or job

    def why_never_done(one: Job) -> Reason | None:
        return Obstacles(work.narrowed([one], work.duties)).why_never_done(job_id)

    found = why_never_done(known)
    if not is_avoidable(found) or not isinstance(known, Journey):
        return found
    walks = (stage.minutes for stage in known.stages if work.network.areas[stage.area].mode == "walk")
    slower = sum(round(minutes * pace) - minutes for minutes in walks)
    at_own_pace = why_never_done(replace(known, ready=max(known.ready, known.not_before) + slower))
    return found if is_avoidable(at_own_pace) else _TOO_SLOW


def is_avoidable(obstacle: Reason | None) -> bool:
    """Whether more staff, or other staff, could have served a passenger."""
    return obstacle is None or obstacle.cause in _ROSTER_CAUSES


def lost_to_late_inbound(work: Work, listed: Work, obstacles: Mapping[str, Reason | None]) -> set[str]:
    """Those who had too little time to connect, having landed later than was scheduled or `listed`."""

    def is_late(job: Job | None) -> bool:
        if not isinstance(job, Journey) or not job.deplanes or not job.boards:
            return False
        if flight := work.journey_maker().flights.of(job.passenger).inbound:
            return flight.time > flight.scheduled
        return job.ready > getattr(listed.jobs.get(job.id), "ready", job.passenger.notified or job.ready)

    return {job for job, why in obstacles.items() if why and why.cause == "no_time" and is_late(work.jobs.get(job))}
