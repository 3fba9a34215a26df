"""What went wrong in a run, and whose absence is to blame: which area, which skills, which half hour."""

from collections.abc import Container, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.model.lists import Skills, missing_skills
from planner.model.plan import Leg
from planner.model.rules import LIFT
from planner.studies.cover import SLOT_MINUTES
from planner.studies.outcomes import is_avoidable
from planner.verdict.check import Verdict
from planner.verdict.hours import overtime_by_duty
from planner.verdict.trips import legs_by_duty
from planner.work.itineraries import time_window
from planner.work.jobs import Job, Journey, Reason
from planner.work.obstacles import Obstacles
from planner.work.work import Work

Kind = Literal["missed", "task", "late", "wait", "overtime"]
# What each kind of trouble weighs, in misses. Waits and overtime go by the minute.
WEIGHTS: dict[Kind, float] = {"missed": 1.0, "task": 0.3, "late": 0.03, "wait": 0.002, "overtime": 0.005}
# About the time that it takes to get to a job.
_WALK_MINUTES = 10
# A shorter wait is the walk to the passenger, and says nothing about the roster.
_LEAST_WAIT = 5
# Blame falls by this power of e for each standard deviation of the load that stands idle.
_IDLE_EXCUSE = 2.0
# A half hour with nobody on duty takes this many times the blame of one in which all are busy.
_EMPTY_BLAME = 4.0
_LEAST_SHARE = 0.01


class Pool(NamedTuple):
    """The workers of an area who have some skills. With no `needs`, that is all of them."""

    area: str
    needs: Skills = ()

    def has(self, skills: Skills) -> bool:
        """Whether a worker of the area, with these skills, belongs to it."""
        return not missing_skills(skills, self.needs)


class Blame(NamedTuple):
    """A pool's `share` in a trouble, in the half hour from minute `slot * SLOT_MINUTES`."""

    share: float
    pool: Pool
    slot: int
    on_duty: int


class Trouble(NamedTuple):
    """`amount` is the minutes of a wait or of overtime, and else 1. The largest blame comes first."""

    kind: Kind
    blames: tuple[Blame, ...]
    amount: int = 1
    group: str = ""


class _Call(NamedTuple):
    """A job needs a worker of an area at some time from `start` to `end`."""

    area: str
    start: int
    end: int


def pools_for(work: Work, job: Job, area: str) -> list[Pool]:
    """The area's workers; and, if the job needs a skill or a lift there, those who have it."""
    needs = job.needs
    if work.network.areas[area].mode == "vehicle":
        needs = ((LIFT, 1),) if isinstance(job, Journey) and area in job.lift_areas else ()
    return [Pool(area), Pool(area, needs)] if needs else [Pool(area)]


def troubles_of(
    verdict: Verdict, legs: Sequence[Leg], obstacles: Mapping[str, Reason | None], beyond: Container[str]
) -> tuple[Trouble, ...]:
    """A run's troubles. `legs` are all that were done, and `obstacles` are those of the missed passengers.

    No staff are to blame for missing those who were `beyond` any roster, but they are for keeping them waiting.
    """
    work = verdict.work
    if not work.jobs:
        return ()
    staff = _Staff(work, legs)
    found: list[Trouble] = []
    for job in work.jobs.values():
        if isinstance(job, Journey) and job.id in obstacles and job.id not in beyond:
            found.append(Trouble("missed", staff.blames(job, _missed_calls(work, job, obstacles[job.id]))))
        elif isinstance(job, Journey):
            found += _passenger_troubles(verdict, job, staff)
        elif job.id not in verdict.tasks_done:
            start, end = job.task.start - _WALK_MINUTES, job.task.start + job.task.minutes
            found.append(Trouble("task", staff.blames(job, [_Call(job.areas[0], start, end)])))
    for index, minutes in overtime_by_duty(work, legs).items():
        duty = work.duties[index]
        blame = Blame(1.0, Pool(duty.area), duty.shift.end // SLOT_MINUTES, 0)
        found.append(Trouble("overtime", (blame,), minutes))
    return tuple(found)


def _missed_calls(work: Work, job: Journey, why: Reason | None) -> list[_Call]:
    if not is_avoidable(why):  # they were only to be met
        job = work.meeting(job) or job
    return (_unmet_calls(work, job) if why else []) or _last_calls(work, job)


def _passenger_troubles(verdict: Verdict, job: Journey, staff: "_Staff") -> Iterator[Trouble]:
    work, outcome = verdict.work, verdict.pickups.get(job.id)
    if outcome is None:
        return
    if outcome.late:
        yield Trouble("late", staff.blames(job, _last_calls(work, job)))
    if outcome.wait > _LEAST_WAIT:
        # A passenger is not picked up until the whole first part of the journey has its workers.
        calls = [_Call(stage.area, job.ready - _WALK_MINUTES, job.ready + outcome.wait) for stage in job.stages]
        yield Trouble("wait", staff.blames(job, calls), outcome.wait, group=work.group_of(job.passenger))


def _unmet_calls(work: Work, job: Journey) -> list[_Call]:
    obstacles = Obstacles(work)
    unmet = (demand for demand in obstacles.demands(job) if obstacles.unmet(job, demand))
    return [_Call(demand.areas[0], demand.first, demand.last) for demand in unmet]


def _last_calls(work: Work, job: Journey) -> list[_Call]:
    """Each area on the way, in the time that decides: before boarding, or else from the pickup on."""
    times = time_window(work, job)
    minutes = sum(stage.minutes for stage in job.stages) + work.rules.deplaning_minutes
    start, end = times.ready, times.latest_start(minutes) + minutes
    if job.boards:
        start, end = max(times.latest_on_time - minutes, times.ready), job.deadline
    return [_Call(stage.area, start - _WALK_MINUTES, end) for stage in job.stages]


class _Staff:
    """Who was on duty in each minute of a run, and who was busy."""

    def __init__(self, work: Work, legs: Sequence[Leg]) -> None:
        self._work, self._legs = work, legs_by_duty(work, legs)
        self._counts: dict[tuple[Pool, int], tuple[NDArray[np.float64], NDArray[np.float64]]] = {}
        self._members: dict[Pool, list[tuple[int, NDArray[np.bool_]]]] = {}

    def blames(self, job: Job, calls: Sequence[_Call]) -> tuple[Blame, ...]:
        """Shares that add up to about 1. The fewer stood idle, the larger."""
        weights = [
            self._weight(pool, slot, call)
            for call in dict.fromkeys(calls)
            for pool in pools_for(self._work, job, call.area)
            for slot in range(call.start // SLOT_MINUTES, max(call.end - 1, call.start) // SLOT_MINUTES + 1)
        ]
        total = sum(one.share for one in weights)
        shares = (one._replace(share=one.share / total) for one in weights if one.share > _LEAST_SHARE * total)
        # Of equals, a pool with skills is the likelier to be short.
        return tuple(sorted(shares, reverse=True)) or tuple(weights[:1])

    def _weight(self, pool: Pool, slot: int, call: _Call) -> Blame:
        first = slot * SLOT_MINUTES
        minutes = slice(max(call.start - first, 0), max(min(call.end - first, SLOT_MINUTES), call.start - first + 1))
        on_duty, busy = (counts[minutes] for counts in self._in_slot(pool, slot))
        weights = np.exp(-_IDLE_EXCUSE * (on_duty - busy) / np.sqrt(1 + busy))
        weights[on_duty == 0] = _EMPTY_BLAME
        return Blame(float(weights.sum()), pool, slot, int(on_duty.min()))

    def _in_slot(self, pool: Pool, slot: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """How many of a pool are on duty in each minute of a half hour, and how many of those are busy."""
        if (pool, slot) not in self._counts:
            first, on_duty, busy = slot * SLOT_MINUTES, np.zeros(SLOT_MINUTES), np.zeros(SLOT_MINUTES)
            for start, is_busy in self._of(pool):
                if start < first + SLOT_MINUTES and first < start + len(is_busy):
                    own = is_busy[max(first - start, 0) : first + SLOT_MINUTES - start]
                    minutes = slice(max(start - first, 0), max(start - first, 0) + len(own))
                    on_duty[minutes] += 1
                    busy[minutes] += own
            self._counts[pool, slot] = on_duty, busy
        return self._counts[pool, slot]

    def _of(self, pool: Pool) -> list[tuple[int, NDArray[np.bool_]]]:
        """For each of a pool's shifts: its start, and whether each of its minutes was busy."""
        if pool not in self._members:
            self._members[pool] = []
            for duty in self._work.duties_by_area[pool.area]:
                if pool.has(duty.shift.skills):
                    start, is_busy = duty.shift.start, np.zeros(duty.shift.end - duty.shift.start, bool)
                    for leg in self._legs[duty.index]:
                        is_busy[max(leg.start - start, 0) : max(leg.end - start, 0)] = True
                    self._members[pool].append((start, is_busy))
        return self._members[pool]
