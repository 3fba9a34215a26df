"""Passengers in our care who are alone for longer than the rules allow.

On a day under way this breaks no rule of a plan, as there may be nobody to send. It is told and counted instead.
"""

import math
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from planner.model.clock import MINUTES_PER_DAY
from planner.model.lists import Passenger, Task
from planner.model.plan import Leg, Plan, in_order
from planner.verdict import job_rules
from planner.verdict.check import Verdict
from planner.verdict.rebooking import to_rebook
from planner.work.jobs import Journey
from planner.work.record import ends_meeting, is_complete, onward_journey, progress_of, shelters
from planner.work.work import Work

_RULES_OF_COMPANY = (job_rules.left_alone.__name__, job_rules.attended_to_the_end.__name__)
# A child who was left to the airline, and has a new flight, is not counted if someone comes this soon.
_MINUTES_TO_FETCH = 15


class Stay(NamedTuple):
    """How long a passenger is alone, and the leg that ends it."""

    minutes: int
    until: Leg


@lru_cache(maxsize=4)
def overlong_stays(verdict: Verdict) -> dict[str, Stay]:
    """By job, each stay that is under way or next to come, and is longer than its place allows."""
    if (now := verdict.plan.past) is None:
        return {}
    in_care = (job for job, judged in verdict.jobs.items() if judged.legs[0].start < now <= judged.legs[-1].start)
    return {job: stay for job in in_care if (stay := _overlong_stay(verdict, job, now))}


def _overlong_stay(verdict: Verdict, job: str, now: int) -> Stay | None:
    work, (begun, in_hand, later) = verdict.work, progress_of(verdict.jobs[job].legs, now)
    if not begun or not later:
        return None
    following, last = later[0], (begun + in_hand)[-1]
    if last.end < now and ends_meeting(work, last) and following.start <= now + _MINUTES_TO_FETCH:
        return None
    minutes = following.start - max(leg.end for leg in begun + in_hand)
    journey = work.jobs.get(job) or onward_journey(work, job, begun)
    if isinstance(journey, Journey) and minutes > work.minutes_alone(journey, following.origin):
        return Stay(minutes, following)
    return None


def unfinished(verdict: Verdict) -> list[Journey]:
    """What is left of the journey of each passenger in our care whom the plan takes no further, meetings aside."""
    work, stopped = verdict.work, (judged.legs for judged in verdict.jobs.values() if not judged.whole)
    rests = (onward_journey(work, legs[0].job, legs) for legs in stopped if not ends_meeting(work, legs[-1]))
    return [rest for rest in rests if isinstance(rest, Journey)]


@lru_cache(maxsize=4)
def alone_too_long(verdict: Verdict) -> frozenset[str]:
    """The passengers with an overlong stay, and those left for good where they may not stay alone."""
    left = {one.id for one in unfinished(verdict) if math.isfinite(verdict.work.minutes_alone(one, one.origin))}
    return frozenset(left | overlong_stays(verdict).keys())


@lru_cache(maxsize=4)
def need_guardians(verdict: Verdict) -> dict[str, str]:
    """Where and when we part from each who must never be alone and flies no further, until a finish is recorded."""
    work, stopping = verdict.work, verdict.work.not_travelling.keys() | to_rebook(verdict).keys()
    ends = {job: verdict.jobs[job].legs[-1] for job in sorted(stopping & verdict.jobs.keys())}
    return {
        job: f"have a guardian or the airline at {last.destination} at {work.clock.hhmm(last.end)}"
        for job, last in ends.items()
        if work.is_never_alone(job) and last.kind != "board" and not _is_taken_over(work.rows[job], last)
    }


def _is_taken_over(row: Passenger | Task, last: Leg) -> bool:
    return bool(row.finished) or (isinstance(row, Passenger) and (row.handed_over or 0) > last.start)


def ever_alone_too_long(work: Work, legs: Iterable[Leg]) -> set[str]:
    """Of a day that is over: who was at some time alone for longer than the place allows, or was left so for good."""
    found = set()
    for job, own in Plan(in_order(legs)).by_job().items():
        if isinstance(journey := work.jobs.get(job), Journey):
            stays = [(one, after.start - one.end) for one, after in pairwise(own)]
            stays += [] if is_complete(work, own[-1], own[-1].end) else [(own[-1], MINUTES_PER_DAY)]
            if any(
                stay > work.minutes_alone(journey, leg.destination)
                for leg, stay in stays
                if not _is_handed_back(work, leg)
            ):
                found.add(job)
    return found


def _is_handed_back(work: Work, leg: Leg) -> bool:
    return shelters(work, leg) and (leg.kind == "wait" or work.network.kind_of(leg.destination) == "exit")


def left_alone(verdict: Verdict) -> frozenset[str]:
    """Everyone who is alone for longer than the rules allow: by a fault of the plan, or as the day has gone."""
    faults = (one for one in verdict.violations if one.rule in _RULES_OF_COMPANY)
    return alone_too_long(verdict).union(*(one.jobs for one in faults))
