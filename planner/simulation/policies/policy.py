"""What every way of running a day has in common."""

from collections.abc import Iterable
from dataclasses import dataclass

from planner.model.plan import Leg
from planner.simulation.outlook import prospect, replan_break
from planner.simulation.simulator import JobState, Simulator
from planner.work.itineraries import Itineraries

# A change of up to this many minutes is absorbed.
TOLERANCE = 10


@dataclass
class Effort:
    repairs: int = 0
    replans: int = 0
    moved: int = 0


class Policy:
    """`strict` keeps the longest waits and the shortest boarding even at the price of a passenger."""

    def __init__(self, floor: Simulator, *, strict: bool, tolerance: int = TOLERANCE) -> None:
        self.floor, self.strict, self.tolerance = floor, strict, tolerance
        self.itineraries = Itineraries(floor.work)
        self.effort = Effort()
        self.waiting: dict[JobState, None] = {}
        self._unsettled: set[int] = set()

    def react(self, now: int, urgent: list[JobState], nudged: list[JobState]) -> None:
        """Called every minute. `urgent` jobs are new or much changed; `nudged` ones have changed a little."""
        raise NotImplementedError

    def wait_for(self, errands: list[JobState]) -> None:
        """Jobs that the plan before the day had no room for."""
        self.waiting |= dict.fromkeys(errands)

    def give(self, errand: JobState, legs: list[Leg], *, whole: bool = True) -> None:
        self.floor.give(errand, legs, whole=whole)
        self._touch(legs)

    def take_back(self, errand: JobState) -> list[Leg]:
        taken = self.floor.take_back(errand)
        self._touch(taken)
        return taken

    def _touch(self, legs: Iterable[Leg]) -> None:
        self._unsettled |= {self.floor.owner(leg).duty.index for leg in legs}

    def settle_breaks(self, now: int) -> None:
        for index in sorted(self._unsettled):
            replan_break(self.floor, self.floor.workers[index], now)
        self._unsettled.clear()

    def running_late(self, now: int) -> list[JobState]:
        """The jobs whose next worker will come more than the tolerance late, and that could go to another."""
        floor, late = self.floor, {}
        for worker in floor.workers:
            if worker.route and worker.duty.shift.start <= now:
                free, place, legs = prospect(floor, worker, now)
                free = (
                    free
                    if worker.going or worker.holding
                    else max(worker.free, now - self.floor.walk(worker, place, legs[0].origin) if legs else now)
                )
                errand = floor.errands.get(legs[0].job) if legs and not legs[0].pinned else None
                if errand and free + floor.walk(worker, place, legs[0].origin) > legs[0].start + self.tolerance:
                    late[errand] = errand.ahead.index(legs[0]) >= floor.committed(errand)
        return [errand for errand, can_change in late.items() if can_change]
