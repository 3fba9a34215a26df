"""Follow a plan, and mend it: a small repair first, and a full re-plan only if that fails."""

from collections.abc import Iterable

from msgspec.structs import replace

from planner.model.plan import Leg, Plan, in_order
from planner.model.rules import Rules
from planner.simulation.outlook import remainder, view
from planner.simulation.policies.policy import TOLERANCE, Policy
from planner.simulation.simulator import JobState, Simulator
from planner.solvers.search.repair import repair_plan
from planner.solvers.warm_start import WarmStart
from planner.verdict.planned_journey import PlannedJourney, crew_legs
from planner.verdict.score import Outcome
from planner.work.itineraries import Itineraries, window
from planner.work.jobs import Job, Journey

PROTECTED_MINUTES = 20
# A repair that keeps a passenger waiting longer than this has failed too.
_LONGEST_GOOD_WAIT = 20
_MINUTES_REPLANNED = 60
_MOST_JOBS_REPLANNED = 60
_MINUTES_BETWEEN_LOOKS, _MINUTES_BETWEEN_RETRIES = 5, 15
# So that nobody who has been accepted is dropped for another.
_ACCEPTED_WEIGHT = 1000
_MOVE_COST = 3.0


class Repairing(Policy):
    def __init__(
        self,
        floor: Simulator,
        *,
        strict: bool,
        rules: Rules | None = None,
        iterations: int = 600,
        tolerance: int = TOLERANCE,
        move_cost: float = _MOVE_COST,
    ) -> None:
        super().__init__(floor, strict=strict, tolerance=tolerance)
        self._iterations, self._move_cost = iterations, move_cost
        rules = rules or floor.work.rules
        # In a disturbed day the longest waits and the shortest boarding give way before a passenger does.
        lenient = replace(rules, min_boarding_minutes=min(rules.min_boarding_minutes, 1))
        self._ways = [(True, rules, self.itineraries)]
        self._ways += [(False, lenient, Itineraries(floor.work.narrowed((), [], lenient)))] * (not strict)

    def react(self, now: int, urgent: list[JobState], nudged: list[JobState]) -> None:
        looks = now % _MINUTES_BETWEEN_LOOKS == 0 or self.tolerance == 0
        errands = [
            one
            for one in dict.fromkeys(urgent + (self.running_late(now) if looks else []))
            if remainder(self.floor, one, now)
        ]
        if errands:
            self.repair(errands, now)
        if self.waiting and now % _MINUTES_BETWEEN_RETRIES == 0:
            self.waiting = {one: None for one in self.waiting if not one.whole and self._has_time(one, now)}
            near = [
                one for one in self.waiting if window(self.floor.work, one.job).ready < now + 3 * _MINUTES_REPLANNED
            ]
            self._insert(near, now, self._ways[-1:])
        self.settle_breaks(now)

    def _has_time(self, errand: JobState, now: int) -> bool:
        job = remainder(self.floor, errand, now, strict=self.strict)
        return (
            job is not None
            and min(window(self.floor.work, job).last_pickup, window(self.floor.work, errand.job).close) >= now
        )

    def repair(self, errands: list[JobState], now: int) -> None:
        self.effort.repairs += 1
        before = {errand: (self.take_back(errand), errand.planned_close) for errand in errands}
        self._insert(errands, now, self._ways[:1])
        poor = [errand for errand in errands if isinstance(errand.job, Journey) and self._is_poor(errand, now)]
        if poor and self._iterations:
            self.effort.replans += 1
            self._replan(poor, now)
        self._insert([errand for errand in errands if not errand.whole], now, self._ways[1:])
        for errand, (legs, planned_close) in before.items():
            if not errand.whole and legs and not self.strict and self._still_possible(errand, legs):
                self.give(errand, legs)
                errand.planned_close = planned_close
            elif not errand.whole:
                self.waiting[errand] = None
            self.effort.moved += bool(legs) and _workers(legs) != _workers(errand.ahead[self.floor.committed(errand) :])
        served = sum(errand.whole for errand in errands)
        self.floor.events.append(
            (now, f"{'Re-plan' if poor and self._iterations else 'Repair'}: {served} of {len(errands)} placed")
        )

    def _is_poor(self, errand: JobState, now: int) -> bool:
        ready = max(window(self.floor.work, errand.job).ready, now)
        return not errand.whole or (not errand.begun and errand.ahead[0].start - ready > _LONGEST_GOOD_WAIT)

    def _still_possible(self, errand: JobState, legs: list[Leg]) -> bool:
        """Whether the old legs, however late they will run, lead the right way and overlap no others."""
        job = errand.job
        same_way = (
            isinstance(job, Journey)
            and legs[-1].destination == job.destination
            and (errand.begun or legs[0].origin == job.origin)
        )
        if (
            not same_way
            or not isinstance(job, Journey)
            or (not errand.begun and job.ready > legs[0].start + 2 * self.tolerance)
        ):
            return False
        return not any(
            other.job and other.start < leg.end and leg.start < other.end
            for leg in legs
            for other in self.floor.owner(leg).route
        )

    def _insert(self, errands: list[JobState], now: int, ways: list[tuple[bool, Rules, Itineraries]]) -> None:
        for strict, rules, itineraries in ways:
            jobs = [job for one in errands if not one.whole and (job := remainder(self.floor, one, now, strict=strict))]
            for job_id, legs in self._mend(jobs, {}, now, rules, itineraries, 0).items():
                self.give(self.floor.errands[job_id], legs)

    def _replan(self, poor: list[JobState], now: int) -> None:
        """The jobs that lie nearest in time to the trouble may move, unless they are pinned or about to begin."""
        floor = self.floor
        times = [window(floor.work, job) for errand in poor if (job := remainder(floor, errand, now))]
        moments = [moment for one in times for moment in (one.ready, one.on_time_reach) if moment < one.ready + 360]
        nearby = []
        for errand in floor.errands.values():
            legs = errand.ahead[floor.committed(errand) :] if errand.whole and errand.ahead else []
            if (
                legs
                and (errand in poor or legs[0].start >= now + PROTECTED_MINUTES)
                and not any(leg.pinned for leg in legs)
            ):
                apart = min((abs(leg.start - moment) for leg in (legs[0], legs[-1]) for moment in moments), default=0)
                if (apart < _MINUTES_REPLANNED or errand in poor) and (job := remainder(floor, errand, now)):
                    nearby.append((errand not in poor, apart, job.id, job, legs))
        nearby = sorted(nearby)[:_MOST_JOBS_REPLANNED]
        given = {job_id: legs for *_, job_id, _, legs in nearby}
        jobs = [replace(job, weight=_ACCEPTED_WEIGHT) if isinstance(job, Journey) else job for *_, job, _ in nearby]
        jobs += [job for errand in poor if not errand.whole and (job := remainder(floor, errand, now))]
        found = self._mend(jobs, given, now, *self._ways[0][1:], self._iterations)
        if any(job.id not in found for job in jobs if job.id in given and isinstance(job, Journey)):
            return
        changed = [job.id for job in jobs if in_order(found.get(job.id, ())) != in_order(given.get(job.id, ()))]
        for job_id in changed:
            self.effort.moved += bool(self.take_back(floor.errands[job_id])) and floor.errands[job_id] not in poor
        for job_id in changed:
            if job_id in found:
                self.give(floor.errands[job_id], found[job_id])

    def _mend(
        self,
        jobs: list[Job],
        given: dict[str, list[Leg]],
        now: int,
        rules: Rules,
        itineraries: Itineraries,
        iterations: int,
    ) -> dict[str, list[Leg]]:
        if not jobs:
            return {}
        floor = self.floor
        until = max([window(floor.work, job).close for job in jobs] + [legs[-1].end for legs in given.values()])
        work, routes = view(floor, now, jobs, until + rules.max_hold, rules)
        if any(leg.worker not in work.duties_by_worker for legs in given.values() for leg in legs):
            return given
        mine = {leg for legs in given.values() for leg in legs}
        busy = {}
        for index, legs in routes.items():
            last = max(until + rules.max_hold, work.duties[index].break_to + work.duties[index].break_minutes) + 60
            busy[index] = [(leg, self._size(leg)) for leg in legs if leg.start <= last and leg not in mine]
        outcomes = {
            job.id: Outcome.of(PlannedJourney(work, job, crew_legs(work, given[job.id])))
            for job in jobs
            if job.id in given and isinstance(job, Journey)
        }
        kept = WarmStart(
            given,
            outcomes,
            locked=floor.locked,
            busy={key: legs for key, legs in busy.items() if legs},
            move_cost=self._move_cost,
        )
        return Plan(tuple(repair_plan(work, itineraries, kept, iterations, now))).by_job()

    def _size(self, leg: Leg) -> float:
        """Nobody joins a trip that is already behind or being held for, as the other's times would drag them."""
        errand = self.floor.errands.get(leg.job)
        return errand.job.size if errand and isinstance(errand.job, Journey) and not errand.slip else 0.0


def _workers(legs: Iterable[Leg]) -> set[str]:
    return {leg.worker for leg in legs}
