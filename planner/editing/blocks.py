"""The legs of a job that must stay together, and how they look at another time."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from planner.model.plan import Leg, LegKind, in_order
from planner.work.itineraries import Itinerary, departure_steps, window
from planner.work.jobs import Job, Journey
from planner.work.work import Work

_VACANCY = "\0"


def vacancy(area: str, number: int) -> str:
    """A stand-in for a worker of an area who is still to be found."""
    return f"{_VACANCY}{number}{_VACANCY}{area}"


def vacant_area(worker: str) -> str | None:
    return worker.split(_VACANCY, 2)[2] if worker.startswith(_VACANCY) else None


def split_into_blocks(work: Work, job: Job, legs: Sequence[Leg]) -> list[list[Leg]]:
    """A journey parts at each lounge in which the passenger may be left."""
    blocks: list[list[Leg]] = [[]]
    may_rest = isinstance(job, Journey) and job.boards and work.rules.care == "lounge"
    for leg in in_order(legs):
        place = work.network.places.get(leg.origin)
        after_a_move = blocks[-1] and blocks[-1][-1].kind == leg.kind == "move" and blocks[-1][-1].end <= leg.start
        if may_rest and after_a_move and place and place.kind == "lounge":
            blocks.append([])
        blocks[-1].append(leg)
    return blocks


class Movable:
    """One block of a job, which may start from `earliest` to `latest` without disturbing the others."""

    def __init__(self, work: Work, job: Job, blocks: list[list[Leg]], position: int) -> None:
        self.work, self.job, self.position = work, job, position
        self.legs = blocks[position]
        self.others = [leg for index, block in enumerate(blocks) if index != position for leg in block]
        self.start = self.legs[0].start
        self._times = times = window(work, job)
        self._departs = isinstance(job, Journey) and job.boards and position == len(blocks) - 1
        rides = isinstance(job, Journey) and self._departs and job.ride_minutes > 0
        self._ride = self.legs[-1] if rides else None
        self._way = [leg for leg in self.legs if leg.kind not in ("wait", "board") and leg is not self._ride]
        self.minutes = max((leg.end for leg in self._way), default=self.start) - self.start
        self.earliest = max(leg.end for leg in blocks[position - 1]) if position else times.ready
        limit = times.last_reach if position == len(blocks) - 1 else blocks[position + 1][0].start
        self.latest = limit - self.minutes if position else min(limit - self.minutes, times.last_pickup)
        self.on_time = min(times.on_time_reach - self.minutes, self.latest) if self._departs else self.latest

    @staticmethod
    def holding(work: Work, job: Job, legs: Sequence[Leg], leg: Leg) -> "Movable":
        blocks = split_into_blocks(work, job, legs)
        return Movable(work, job, blocks, next(index for index, block in enumerate(blocks) if leg in block))

    def cost(self, start: int) -> float:
        """The waiting and lateness of a start, for trying the better ones first."""
        if not isinstance(self.job, Journey):
            return 0.0
        waiting = 0 if self.position else (start - self.job.ready) * self.job.wait_cost
        return waiting + self.work.rules.late_cost * (self._departs and start > self.on_time)

    def at(self, start: int) -> list[Leg]:
        """The way to the gate shifts; waiting and boarding stretch to meet the gate's closing."""
        delay = start - self.start
        legs = [replace(leg, start=leg.start + delay, end=leg.end + delay) for leg in self._way]
        if self._departs and isinstance(self.job, Journey):
            for step in departure_steps(self.work, self.job, "", self.minutes):
                begins, ends = step.start.at(start, self._times.close), step.end.at(start, self._times.close)
                for worker in self._crew(step.kind, step.crew) if begins < ends else ():
                    legs.append(Leg(self.job.id, step.kind, step.origin, step.destination, begins, ends, worker))
        return legs

    def _crew(self, kind: LegKind, size: int) -> Iterator[str]:
        if kind == "move" and self._ride:
            yield self._ride.worker
            return
        at_gate = [leg.worker for leg in self.legs if leg.kind in ("wait", "board")]
        bringer = [leg.worker for leg in self._way[-1:] if leg.worker in at_gate or not at_gate]
        crew = [leg.worker for leg in self.legs if leg.kind == kind] or bringer or at_gate[:1]
        yield from crew
        for number in range(len(crew), size):
            yield vacancy(self.work.network.areas_of(self.legs[-1].origin)[0].name, -number)


def unstaffed(work: Work, job: Job, itinerary: Itinerary) -> list[list[Leg]]:
    """An itinerary's blocks with a vacancy for each worker. All but the first start as late as they can."""
    times = window(work, job)
    blocks: list[list[Leg]] = []
    runs, to_reach = 0, itinerary.minutes
    for block in itinerary.blocks:
        start = times.last_reach - to_reach if blocks else times.ready
        legs, area = [], None
        for number, step in enumerate(block.steps):
            runs, area = runs + (step.area != area), step.area
            span = step.start.at(start, times.close), step.end.at(start, times.close)
            crew = [runs, *(100 * (runs + 100 * number) + helper for helper in range(1, step.crew))]
            legs += [Leg(job.id, step.kind, step.origin, step.destination, *span, vacancy(area, n)) for n in crew]
        blocks.append(legs)
        to_reach -= block.minutes
    return blocks
