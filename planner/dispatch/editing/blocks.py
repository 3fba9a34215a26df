"""The legs of a job that must stay together, and how they look at another time."""

from collections.abc import Sequence

from msgspec.structs import replace

from planner.model.plan import AT_GATE, Leg, LegKind, in_order
from planner.work.blocks import Itinerary, Step
from planner.work.itineraries import departure_steps, time_window
from planner.work.jobs import Job, Journey, is_meeting, is_under_way, limits_cost
from planner.work.work import Work

_VACANCY = "\0"
# Keeps the numbers of helpers' vacancies apart from those of escorts, and from one step to the next.
_HELPER_SPACING = 100


def vacancy(area: str, number: int) -> str:
    """A stand-in for a worker of an area who is still to be found."""
    return f"{_VACANCY}{number}{_VACANCY}{area}"


def vacant_area(worker: str) -> str | None:
    """The area of a vacancy, or None for a real worker."""
    return worker.split(_VACANCY, 2)[2] if worker.startswith(_VACANCY) else None


def split_into_blocks(work: Work, job: Job, legs: Sequence[Leg]) -> list[list[Leg]]:
    """A job's legs in order, cut at each lounge in which the passenger may be left, and where they sit at the gate."""
    blocks: list[list[Leg]] = [[]]
    for leg in in_order(legs):
        after_a_move = blocks[-1] and blocks[-1][-1].kind == leg.kind == "move" and blocks[-1][-1].end <= leg.start
        after_a_stay = blocks[-1] and blocks[-1][-1].end < leg.start and work.may_sit_at_gate(job, leg.origin)
        if after_a_stay or (after_a_move and work.may_leave_alone(job, leg.origin)):
            blocks.append([])
        blocks[-1].append(leg)
    return blocks


class MovableBlock:
    """One block of a planned job, which may start from `earliest` to `latest` without disturbing the others."""

    def __init__(self, work: Work, job: Job, blocks: list[list[Leg]], position: int) -> None:
        self.work, self.job, self.position = work, job, position
        self.legs = blocks[position]
        self.others = [leg for index, block in enumerate(blocks) if index != position for leg in block]
        self.start = self.legs[0].start
        self._times = times = time_window(work, job)
        # The journey, if this block ends in its boarding.
        self._departure = job if isinstance(job, Journey) and job.boards and position == len(blocks) - 1 else None
        self._travel, self._ride = self._travel_and_ride()
        # An escort's wait at the gate until the passenger may be left there, which keeps its end.
        self._stay = (
            [] if self._departure else [leg for leg in self.legs if leg.kind == "wait" and leg not in self._travel]
        )
        self.minutes = max((leg.end for leg in self._travel), default=self.start) - self.start
        self.earliest, self.latest = self._start_limits(blocks)
        # The latest start at which the passenger is not late at the gate.
        self.on_time = min(times.latest_on_time - self.minutes, self.latest) if self._departure else self.latest

    def _travel_and_ride(self) -> tuple[list[Leg], Leg | None]:
        """The legs that keep their length when the block moves, and any bus ride to a remote stand."""
        if is_under_way(self.job) or is_meeting(self.job):
            return self.legs, None
        ride = self.legs[-1] if self._departure and self._departure.ride_minutes > 0 else None
        return [leg for leg in self.legs if leg.kind not in AT_GATE and leg is not ride], ride

    def _start_limits(self, blocks: list[list[Leg]]) -> tuple[int, int]:
        times, position = self._times, self.position
        latest_end = times.latest_reach if position == len(blocks) - 1 else blocks[position + 1][0].start
        earliest = max(leg.end for leg in blocks[position - 1]) if position else times.ready
        if not self._departure and not self._stay and self.work.may_sit_at_gate(self.job, self.legs[-1].destination):
            earliest = max(earliest, latest_end - self.minutes - self.work.gate_wait(self.job))
        latest = latest_end - self.minutes
        return earliest, latest if position else min(latest, times.last_pickup)

    @staticmethod
    def containing(work: Work, job: Job, legs: Sequence[Leg], leg: Leg) -> "MovableBlock":
        """The block that `leg` is in, given all the job's `legs`."""
        blocks = split_into_blocks(work, job, legs)
        return MovableBlock(work, job, blocks, next(index for index, block in enumerate(blocks) if leg in block))

    def cost(self, start: int) -> float:
        """What a start costs in waiting and lateness, for trying the better ones first."""
        if not isinstance(self.job, Journey):
            return 0.0
        wait = 0 if self.position else start - self.job.ready
        cost = wait * self.job.wait_cost + limits_cost(self.job.limits, wait)
        if self._departure and start > self.on_time:
            cost += self.work.rules.late_cost
        return cost

    def at(self, start: int) -> list[Leg]:
        """The block's legs for another start. Travel shifts; waiting and boarding stretch to the gate's closing."""
        delay = start - self.start
        legs = [replace(leg, start=leg.start + delay, end=leg.end + delay) for leg in self._travel]
        legs += [replace(leg, start=start + self.minutes) for leg in self._stay if start + self.minutes < leg.end]
        if self._departure:
            for step in departure_steps(self.work, self._departure, "", self.minutes):
                begins, ends = step.start.at(start, self._times.close), step.end.at(start, self._times.close)
                if begins < ends:
                    legs += self._staffed(step, begins, ends)
        return legs

    def _staffed(self, step: Step, begins: int, ends: int) -> list[Leg]:
        """A step's legs from the gate on. Escorts who wait there in turn keep the times at which they change."""
        turns = [leg for leg in self.legs if leg.kind == step.kind == "wait" and leg.end > begins]
        if len({leg.start for leg in turns}) > 1:
            return [replace(leg, start=begins) if leg.start == turns[0].start else leg for leg in turns]
        crew = [leg.worker for leg in turns] or self._crew(step.kind, step.crew)
        return [Leg(self.job.id, step.kind, step.origin, step.destination, begins, ends, worker) for worker in crew]

    def _crew(self, kind: LegKind, size: int) -> list[str]:
        """The workers of a step from the gate on: those who have it now, made up to `size` with vacancies."""
        if kind == "move" and self._ride:
            return [self._ride.worker]
        crew = [leg.worker for leg in self.legs if leg.kind == kind] or self._gate_escort()
        for number in range(len(crew), size):
            crew.append(vacancy(self.work.network.areas_of(self.legs[-1].origin)[0].name, -number))
        return crew

    def _gate_escort(self) -> list[str]:
        """Whoever brings the passenger to the gate, unless another takes over there. Empty if there is neither."""
        at_gate = [leg.worker for leg in self.legs if leg.kind in AT_GATE]
        if self._travel and (not at_gate or self._travel[-1].worker in at_gate):
            return [self._travel[-1].worker]
        return at_gate[:1]


def unstaffed(work: Work, job: Job, itinerary: Itinerary) -> list[list[Leg]]:
    """An itinerary's blocks with a vacancy for each worker. All but the first start as late as they can."""
    times = time_window(work, job)
    blocks: list[list[Leg]] = []
    escort, minutes_left = 0, itinerary.minutes
    for block in itinerary.blocks:
        start = min(times.latest_reach - minutes_left, block.start_limits(times.close)[1]) if blocks else times.ready
        legs, area = [], None
        for number, step in enumerate(block.steps):
            if step.area != area:
                # One escort has all of a block's consecutive steps in an area.
                escort, area = escort + 1, step.area
            span = step.start.at(start, times.close), step.end.at(start, times.close)
            helpers = _HELPER_SPACING * (escort + _HELPER_SPACING * number)
            for member in (escort, *range(helpers + 1, helpers + step.crew)):
                legs.append(Leg(job.id, step.kind, step.origin, step.destination, *span, vacancy(step.area, member)))
        blocks.append(legs)
        minutes_left -= block.minutes
    return blocks
