"""A day of tasks as the pricing's arrays, and routes as a plan again."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from planner.model.plan import Leg, Plan
from planner.solvers.exact.pricing import FORCED, FREE, NONE, PAIR, SHIFT, Numbers, Tasks
from planner.solvers.nodes import Nodes
from planner.solvers.units import THOUSANDTHS, thousandths
from planner.solvers.warm_start import WarmStart
from planner.work.jobs import Duty, TaskJob, benefit
from planner.work.work import Work


class _Candidate(NamedTuple):
    """A task that one shift could do, or its pinned break. Sorts by time."""

    start: int
    end: int
    task: int
    place: str
    status: int


class Instance:
    """The tasks, shifts and their pairs, numbered. Pins are forced pairs; a pinned break is a task worth nothing."""

    def __init__(self, work: Work, warm_start: WarmStart) -> None:
        self.work, self._warm_start = work, warm_start
        jobs = [job for job in work.jobs.values() if isinstance(job, TaskJob) and job.id not in warm_start.skipped]
        self.jobs = sorted(jobs, key=lambda job: (job.task.start, job.task.minutes))
        self._nodes = Nodes(work.network)
        self._numbers = {job.id: number for number, job in enumerate(self.jobs)}
        pairs, shifts, status = self._pairs_and_shifts()
        benefits = np.array([benefit(job.task) for job in self.jobs] + [0.0])
        crews = np.array([job.crew for job in self.jobs] + [1], float)
        walk = self._nodes.walk_matrix()
        droppable = _is_droppable(walk, self.jobs)
        self.tasks = Tasks(shifts, pairs, walk, benefits, crews, droppable, np.zeros(len(pairs) + 1, np.int32))
        self.status = status
        self.shift_of = np.repeat(np.arange(len(shifts)), shifts["last"] - shifts["first"])
        # The last cell answers for NONE, which pads routes.
        self.task_of = np.append(pairs["task"], len(self.jobs))
        self.longest_route = 2 + max((self._most_tasks(shift) for shift in shifts.tolist()), default=0)
        # Any two plans differ in benefit by a multiple of this.
        self.granularity = max(math.gcd(*map(thousandths, benefits.tolist())), 1) / THOUSANDTHS

    def _pairs_and_shifts(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The records of all pairs and of the shifts, and each pair's status."""
        starts = np.array([job.task.start for job in self.jobs])
        ends = starts + [job.task.minutes for job in self.jobs]
        pinned = self._pinned_pairs()
        pairs: list[tuple[float, ...]] = []
        shifts, status = [], []
        for duty in self.work.duties:
            first = len(pairs)
            within_shift = np.flatnonzero((starts >= duty.shift.start) & (ends <= duty.shift.end)).tolist()
            for one in self._candidates(duty, within_shift, pinned):
                pairs.append((one.task, self._nodes.of(duty.area, one.place), one.start, one.end, 0, 0, 0.0, 0.0))
                status.append(one.status)
            break_minutes = 0 if duty.index in self._warm_start.breaks else duty.break_minutes
            hours = (duty.shift.start, duty.shift.end, break_minutes, duty.break_from, duty.break_to)
            shifts.append((first, len(pairs), self._nodes.of(duty.area, duty.shift.base), *hours))
        return np.array(pairs, PAIR), np.array(shifts, SHIFT), np.array([*status, FREE], np.int8)

    def _pinned_pairs(self) -> set[tuple[int, str]]:
        """Each duty's index with each task that is pinned to it."""
        return {
            (duty.index, leg.job)
            for leg in self._warm_start.fixed_legs()
            if (duty := self.work.duty_at(leg.worker, leg.start, leg.end))
        }

    def _candidates(self, duty: Duty, numbers: list[int], pinned: set[tuple[int, str]]) -> list[_Candidate]:
        """Those of some tasks that a shift must or may do, and its pinned break, in order of time."""
        candidates = []
        for number in numbers:
            job = self.jobs[number]
            forced = (duty.index, job.id) in pinned
            if forced or self._may_do(duty, job):
                task, status = job.task, FORCED if forced else FREE
                candidates.append(_Candidate(task.start, task.start + task.minutes, number, task.place, status))
        if leg := self._warm_start.breaks.get(duty.index):
            return sorted([*candidates, _Candidate(leg.start, leg.end, len(self.jobs), leg.origin, FORCED)])
        return candidates

    def _may_do(self, duty: Duty, job: TaskJob) -> bool:
        if duty.worker in self._warm_start.locked or job.id in self._warm_start.fixed:
            return False
        return duty.area in job.areas and duty.is_skilled(job)

    def _most_tasks(self, shift: tuple[int, ...]) -> int:
        """The most tasks that fit end to end: earliest end first."""
        pairs = self.tasks.pairs[shift[0] : shift[1]]
        count, free = 0, 0
        for end, start in sorted(zip(pairs["end"].tolist(), pairs["start"].tolist(), strict=True)):
            if start >= free:
                count, free = count + 1, end
        return count

    def blank_routes(self, *shape: int) -> Numbers:
        """An empty route for each shift, or an array of such sets with the given shape."""
        return np.full((*shape, len(self.tasks.shifts), self.longest_route), NONE, np.int32)

    def workers_per_task(self, routes: Numbers) -> np.ndarray:
        """How many of the routes hold each task."""
        return np.bincount(self.task_of[routes.ravel()], minlength=len(self.tasks.crew))

    def value(self, routes: Numbers) -> float:
        """The benefit of the tasks that have their crew. Where no task may be dropped, others spoil it."""
        filled, crew = self.workers_per_task(routes)[:-1], self.tasks.crew[:-1]
        if not self.tasks.droppable and ((filled != 0) & (filled != crew)).any():
            return -math.inf
        return float(self.tasks.benefit[:-1] @ np.where(filled >= crew, 1.0, 0.0))

    def routes_of(self, plan: Plan) -> Numbers:
        """A plan's tasks and pinned breaks as each shift's pairs."""
        routes, lengths = self.blank_routes(), Counter[int]()
        for leg in plan.legs:
            duty = self.work.duty_at(leg.worker, leg.start, leg.end)
            if duty and (leg.job in self._numbers or duty.index in self._warm_start.breaks):
                first, last = self.tasks.shifts[duty.index].item()[:2]
                own = np.flatnonzero(self.task_of[first:last] == self._numbers.get(leg.job, len(self.jobs)))
                routes[duty.index, lengths[duty.index]] = first + own[0]
                lengths[duty.index] += 1
        return routes

    def plan(self, routes: Numbers) -> Plan:
        """The routes as a plan. Of a task with too many workers the first stay; one with too few is left out."""
        filled, legs, assigned = self.workers_per_task(routes), [], Counter[int]()
        for number in routes[routes != NONE].tolist():
            task_number = int(self.task_of[number])
            if task_number == len(self.jobs):
                continue
            job = self.jobs[task_number]
            assigned[task_number] += 1
            if assigned[task_number] <= job.crew <= filled[task_number] and job.id not in self._warm_start.fixed:
                task, worker = job.task, self.work.duties[self.shift_of[number]].worker
                legs.append(Leg(job.id, "task", task.place, task.place, task.start, task.start + task.minutes, worker))
        return self._warm_start.complete(self.work, legs)


def _is_droppable(walk: np.ndarray, jobs: list[TaskJob]) -> bool:
    """Whether any task can be left out of a route: no walk is longer than the way round by a task."""
    shortest = min((job.task.minutes for job in jobs), default=0)
    return all((walk[1:, 1:] <= walk[1:, [via]] + shortest + walk[[via], 1:]).all() for via in range(1, len(walk)))
