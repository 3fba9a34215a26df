"""What it means when a run breaks a rule of the checker: a miss, a figure that is reported, or nothing, and why."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Literal, NamedTuple

from planner.model.plan import Leg
from planner.now.jobs import job_from_now
from planner.verdict.check import Verdict
from planner.verdict.trips import legs_by_duty
from planner.work.jobs import Reason
from planner.work.obstacles import Obstacles
from planner.work.work import Work

# The figure for rules that the simulator keeps, so that even a fault in it would not pass in silence.
OTHER_RULES = "other_rules_broken"
# More staff, or other staff, would remove these obstacles.
_ROSTER_CAUSES = ("no_shift", "skill", "capacity", "crew")


class RuleOutcome(NamedTuple):
    """A `miss` takes the passenger out of the run's plan. What is left of a rule's breaches goes to its `figure`."""

    kind: Literal["miss", "figure", "tolerated", "kept"]
    reason: str
    figure: str = ""


_KEPT = RuleOutcome("kept", "The simulator never breaks it", OTHER_RULES)
RULE_OUTCOMES = {
    "whole_journey": RuleOutcome("miss", "Someone who is not brought to the end is missed", OTHER_RULES),
    "deadline": RuleOutcome(
        "miss", "An aircraft that has closed is missed. An arriving passenger is only counted", "arrivals_overdue"
    ),
    "boarding": RuleOutcome(
        "miss", "With less than the shortest boarding the flight is missed. A late start is counted", "boardings_cut"
    ),
    "longest_wait": RuleOutcome("figure", "The longest wait gives way before a passenger does", "waits_over_limit"),
    "left_alone": RuleOutcome("figure", "A delay can come once a passenger sits at the gate", "left_alone"),
    "task_as_listed": RuleOutcome("figure", "A task waits for a worker who is running late", "tasks_late"),
    "takes_break": RuleOutcome("figure", "Nobody leaves a passenger for a break", "breaks_missed"),
    "break_as_agreed": RuleOutcome("figure", "A break that is overdue is still taken", "breaks_late"),
    "within_shift": RuleOutcome("figure", "Nobody leaves a passenger when the shift ends", "overtime_minutes"),
    "kept_waiting": RuleOutcome("figure", "An escort stays until the next one comes", "handover_wait_minutes"),
    "full_crew": RuleOutcome("figure", "After a late gate change, the escort in hand goes on alone", "crews_short"),
    "travel_time": RuleOutcome("tolerated", "Some passengers are quicker than planned"),
    "leg_kinds": RuleOutcome("tolerated", "A boarding that has begun is given up when the gate changes"),
    "attended_to_the_end": RuleOutcome("tolerated", "A flight can be delayed again once its passenger is on board"),
    **dict.fromkeys(
        (
            "known_job", "known_worker", "known_place", "runs_forward", "stays_in_place", "legs_join", "via_places",
            "pickup_before_ready", "change_of_area", "deplaning", "escort_stays", "lift_at_stand",
            "skills", "own_area", "one_trip_at_a_time", "time_to_walk", "capacity", "one_passenger_each",
        ),
        _KEPT,
    ),
}  # fmt: skip
# These are measured in minutes, from everything that happened. The other figures count jobs, or else workers.
_IN_MINUTES = ("overtime_minutes", "handover_wait_minutes")


def breaches(verdict: Verdict) -> dict[str, int]:
    """For each figure that counts broken rules, how many jobs or workers a run's plan breaks them for."""
    found: dict[str, set[object]] = defaultdict(set)
    for violation in verdict.violations:
        is_of_break = violation.rule in ("takes_break", "break_as_agreed")
        found[RULE_OUTCOMES[violation.rule].figure].add(
            (violation.worker, violation.time) if is_of_break else violation.jobs
        )
    figures = dict.fromkeys(one.figure for one in RULE_OUTCOMES.values() if one.figure)
    return {figure: len(found[figure]) for figure in figures if figure not in _IN_MINUTES}


def overtime_by_duty(work: Work, legs: Iterable[Leg]) -> dict[int, int]:
    """The minutes from the end of a shift to the end of its last job, or to the start of the worker's next shift."""
    minutes = {}
    for index, own in legs_by_duty(work, [leg for leg in legs if leg.job]).items():
        duty = work.duties[index]
        starts = (other.shift.start for other in work.duties_by_worker[duty.worker])
        end = min([max((leg.end for leg in own), default=0), *(start for start in starts if start >= duty.shift.end)])
        if end > duty.shift.end:
            minutes[index] = end - duty.shift.end
    return minutes


def overtime_minutes(work: Work, legs: Iterable[Leg]) -> int:
    """The overtime of all shifts."""
    return sum(overtime_by_duty(work, legs).values())


def obstacles_to(work: Work, missed: Iterable[str]) -> dict[str, Reason | None]:
    """For each missed passenger, why no plan could have served them from the minute that they asked; else None."""
    found: dict[str, Reason | None] = {}
    for job_id in missed:
        if job := work.jobs.get(job_id):
            asked = getattr(work.rows[job_id], "notified", None)
            known = job if asked is None else job_from_now(work, job, asked)
            found[job_id] = Obstacles(work.narrowed([known or job], work.duties)).why_never_done(job_id)
        else:
            found[job_id] = work.blocked[job_id]
    return found


def is_avoidable(obstacle: Reason | None) -> bool:
    """Whether more staff, or other staff, could have served a passenger."""
    return obstacle is None or obstacle.cause in _ROSTER_CAUSES


def avoidable(work: Work, missed: Iterable[str]) -> list[str]:
    """Those of the missed passengers whom some roster could have served."""
    return [job for job, why in obstacles_to(work, missed).items() if is_avoidable(why)]
