"""The dispatchers' rules, run as the day goes."""

from collections.abc import Collection

from planner.model.plan import Plan
from planner.simulation.outlook import follow_gate, remainder, view
from planner.simulation.policies.policy import Policy
from planner.simulation.simulator import JobState, Simulator
from planner.solvers.dispatching.board import Board
from planner.solvers.dispatching.dispatch import ALL_TIERS, Dispatcher, Request
from planner.solvers.dispatching.nearest import Call, first_call, send_nearest
from planner.work.jobs import Journey

_MINUTES_BETWEEN_LOOKS = 5
_WHOLE_DAY = 10**9


class Nearest(Policy):
    def __init__(self, floor: Simulator, *, strict: bool) -> None:
        super().__init__(floor, strict=strict)
        # Each job's next call, as far as is known.
        self._calls: dict[JobState, Call] = {}

    def react(self, now: int, urgent: list[JobState], nudged: list[JobState]) -> None:
        for errand in urgent:
            if errand.ahead and not errand.begun and _leads_elsewhere(errand):
                self.take_back(errand)
            elif errand.whole and errand.ahead:
                follow_gate(self.floor, errand, now)
        for errand in (*urgent, *nudged):
            if not errand.ahead and not errand.whole:
                self._call_for(errand, now)
        self._calls = {errand: call for errand, call in self._calls.items() if call.latest >= now}
        for errand in [errand for errand, call in self._calls.items() if call.released <= now]:
            if not errand.ahead and not errand.going:
                self._call_for(errand, now)
        due = [
            call
            for errand, call in self._calls.items()
            if call.released <= now and not errand.ahead and not errand.going
        ]
        if due:
            work, routes = view(self.floor, now, (), now + 60)
            for call, legs in send_nearest(Board(work, routes, self.floor.locked), due, now):
                errand = self.floor.errands[call.job.id]
                self.give(errand, legs, whole=not call.later)
                self._calls[errand] = call._replace(
                    released=max(leg.end for leg in legs), latest=_WHOLE_DAY if call.later else 0
                )
        self.settle_breaks(now)

    def _call_for(self, errand: JobState, now: int) -> None:
        self._calls.pop(errand, None)
        if job := remainder(self.floor, errand, now, strict=self.strict):
            call = first_call(self.floor.work, self.itineraries, job)
            if isinstance(job, Journey) and job.boards and not self.strict:
                call = call._replace(latest=call.latest + max(self.floor.work.rules.min_boarding_minutes - 1, 0))
            self._calls[errand] = call


def _leads_elsewhere(errand: JobState) -> bool:
    """A gate has changed since the worker was sent, which is the one reason to call them back."""
    job, legs = errand.job, errand.ahead
    return isinstance(job, Journey) and (
        legs[0].origin != job.origin or (errand.whole and legs[-1].destination != job.destination)
    )


class Dispatching(Policy):
    def __init__(self, floor: Simulator, *, strict: bool, tiers: Collection[int] = ALL_TIERS) -> None:
        super().__init__(floor, strict=strict)
        self._tiers = tiers
        self._movable: dict[str, Request] = {}

    def react(self, now: int, urgent: list[JobState], nudged: list[JobState]) -> None:
        floor = self.floor
        late = self.running_late(now) if now % _MINUTES_BETWEEN_LOOKS == 0 else []
        errands = [errand for errand in dict.fromkeys(urgent + late) if not errand.begun and errand.state == "open"]
        if not errands:
            return
        self.effort.repairs += 1
        for errand in errands:
            self.take_back(errand)
        work, routes = view(floor, now, (), _WHOLE_DAY)
        dispatcher = Dispatcher(Board(work, routes, floor.locked), self.itineraries, self._tiers)
        dispatcher.movable = self._movable
        for begun in [job_id for job_id in self._movable if floor.errands[job_id].begun]:
            del self._movable[begun]
        jobs = [job for errand in errands if (job := remainder(floor, errand, now, strict=self.strict))]
        for job in sorted(jobs, key=lambda job: (not isinstance(job, Journey), dispatcher.request(job).times.ready)):
            dispatcher.place(job, now)
        old, new = {leg for legs in routes.values() for leg in legs}, set(dispatcher.board.legs())
        changed = sorted({leg.job for leg in old ^ new})
        placed = Plan(tuple(leg for leg in dispatcher.board.legs() if leg.job in changed)).by_job()
        for job_id in changed:
            self.effort.moved += bool(self.take_back(floor.errands[job_id]))
        for job_id, legs in placed.items():
            self.give(floor.errands[job_id], legs)
        self.settle_breaks(now)
