"""A day of tasks as the pricing's arrays, and routes as a plan again."""

import math
from collections import Counter

import numpy as np

from planner.model.plan import Leg, Plan
from planner.solvers.exact.pricing import FORCED, FREE, NONE, PAIR, SHIFT, Numbers, Tasks
from planner.solvers.nodes import Nodes
from planner.solvers.warm_start import WarmStart
from planner.work.jobs import GroundJob, benefit
from planner.work.work import Work

_THOUSANDTHS = 1000


class Instance:
    """Pinned tasks and breaks are forced on their shifts. A pinned break is a task worth nothing."""

    def __init__(self, work: Work, kept: WarmStart) -> None:
        self.work, self._kept = work, kept
        jobs = [job for job in work.jobs.values() if isinstance(job, GroundJob) and job.id not in kept.skipped]
        self.jobs = sorted(jobs, key=lambda job: (job.task.start, job.task.minutes))
        self._nodes = Nodes(work.network)
        self._numbers = {job.id: number for number, job in enumerate(self.jobs)}
        pairs, shifts, status = self._pairs_and_shifts()
        benefits = np.array([benefit(job.task) for job in self.jobs] + [0.0])
        crews = np.array([job.crew for job in self.jobs] + [1], float)
        walk = self._nodes.walk_matrix()
        shortest = min((job.task.minutes for job in self.jobs), default=0)
        droppable = all(
            (walk[1:, 1:] <= walk[1:, [via]] + shortest + walk[[via], 1:]).all() for via in range(1, len(walk))
        )
        self.tasks = Tasks(shifts, pairs, walk, benefits, crews, droppable, np.zeros(len(pairs) + 1, np.int32))
        self.status = status
        self.shift_of = np.repeat(np.arange(len(shifts)), shifts["last"] - shifts["first"])
        # The last cell answers for NONE, which pads routes.
        self.task_of = np.append(pairs["task"], len(self.jobs))
        self.longest_route = 2 + max((self._most_tasks(shift) for shift in shifts.tolist()), default=0)
        # Any two plans differ in benefit by a multiple of this.
        self.grain = max(math.gcd(*(round(value * _THOUSANDTHS) for value in benefits.tolist())), 1) / _THOUSANDTHS

    def _pairs_and_shifts(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        work, kept = self.work, self._kept
        starts = np.array([job.task.start for job in self.jobs])
        ends = starts + [job.task.minutes for job in self.jobs]
        pinned = {
            (duty.index, leg.job)
            for job in kept.fixed
            for leg in kept.jobs[job]
            if (duty := work.duty_at(leg.worker, leg.start, leg.end))
        }
        pairs: list[tuple[int, int, int, int]] = []
        shifts, status = [], []
        for duty in work.duties:
            first, levels, own = len(pairs), dict(duty.shift.skills), []
            is_open = duty.worker not in kept.locked
            for number in np.flatnonzero((starts >= duty.shift.start) & (ends <= duty.shift.end)).tolist():
                job = self.jobs[number]
                skilled = duty.drives or all(levels.get(name, 0) >= level for name, level in job.task.needs)
                forced = (duty.index, job.id) in pinned
                if forced or (skilled and is_open and duty.area in job.areas and job.id not in kept.fixed):
                    task = job.task
                    own.append((task.start, task.start + task.minutes, number, task.place, FORCED if forced else FREE))
            if pause := kept.breaks.get(duty.index):
                own = sorted([*own, (pause.start, pause.end, len(self.jobs), pause.origin, FORCED)])
            pairs += [(number, self._nodes.of(duty.area, place), start, end) for start, end, number, place, _ in own]
            status += [one[-1] for one in own]
            rest = (duty.break_minutes * (pause is None), duty.break_from, duty.break_to)
            shifts.append(
                (first, len(pairs), self._nodes.of(duty.area, duty.shift.base), duty.shift.start, duty.shift.end, *rest)
            )
        records = np.array([(*pair, 0, 0, 0.0, 0.0) for pair in pairs], PAIR)
        return records, np.array(shifts, SHIFT), np.array([*status, FREE], np.int8)

    def _most_tasks(self, shift: tuple[int, ...]) -> int:
        """The most tasks that fit end to end: earliest end first."""
        pairs = self.tasks.pairs[shift[0] : shift[1]]
        count, free = 0, 0
        for end, start in sorted(zip(pairs["end"].tolist(), pairs["start"].tolist(), strict=True)):
            if start >= free:
                count, free = count + 1, end
        return count

    def blank_routes(self, *shape: int) -> Numbers:
        return np.full((*shape, len(self.tasks.shifts), self.longest_route), NONE, np.int32)

    def seats_filled(self, routes: Numbers) -> np.ndarray:
        return np.bincount(self.task_of[routes.ravel()], minlength=len(self.tasks.crew))

    def value(self, routes: Numbers) -> float:
        """The benefit of the tasks that have their crew. Where no task may be dropped, others spoil it."""
        filled, crew = self.seats_filled(routes)[:-1], self.tasks.crew[:-1]
        if not self.tasks.droppable and ((filled != 0) & (filled != crew)).any():
            return -math.inf
        return float(self.tasks.benefit[:-1] @ (filled >= crew))

    def routes_of(self, plan: Plan) -> Numbers:
        routes, lengths = self.blank_routes(), Counter[int]()
        for leg in plan.legs:
            duty = self.work.duty_at(leg.worker, leg.start, leg.end)
            if duty and (leg.job in self._numbers or duty.index in self._kept.breaks):
                first, last = self.tasks.shifts[duty.index].item()[:2]
                own = np.flatnonzero(self.task_of[first:last] == self._numbers.get(leg.job, len(self.jobs)))
                routes[duty.index, lengths[duty.index]] = first + own[0]
                lengths[duty.index] += 1
        return routes

    def plan(self, routes: Numbers) -> Plan:
        """Of a task with too many workers the first stay; one with too few is left out."""
        filled, legs, seated = self.seats_filled(routes), [], Counter[int]()
        for number in routes[routes != NONE].tolist():
            task_number = int(self.task_of[number])
            if task_number == len(self.jobs):
                continue
            job = self.jobs[task_number]
            seated[task_number] += 1
            if seated[task_number] <= job.crew <= filled[task_number] and job.id not in self._kept.fixed:
                task, worker = job.task, self.work.duties[self.shift_of[number]].worker
                legs.append(Leg(job.id, "task", task.place, task.place, task.start, task.start + task.minutes, worker))
        return self._kept.complete(self.work, legs)
