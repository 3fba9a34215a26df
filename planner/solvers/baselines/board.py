"""A dispatcher's board: each worker's legs in order, and what fits among them."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, groupby

from msgspec.structs import replace

from planner.model.plan import Leg, Plan, in_order
from planner.solvers.bound import lower_bound
from planner.solvers.solver import Progress, Solution, Stopwatch, Watcher
from planner.solvers.warm_start import WarmStart, warm_start_from
from planner.verdict.check import check
from planner.verdict.trips import legs_by_duty
from planner.work.blocks import Block, Step, block_legs
from planner.work.gaps import Gap, fits, gap_before, gaps_in, same_way_and_time, walk_minutes
from planner.work.itineraries import TimeWindow
from planner.work.jobs import Duty, Job, Journey
from planner.work.obstacles import Obstacles
from planner.work.work import Work


class Board:
    """Each duty's legs in order of time. Breaks are not on it unless pinned, but every route keeps room for its own."""

    def __init__(self, work: Work, legs: Mapping[int, Sequence[Leg]], locked: frozenset[str] = frozenset()) -> None:
        self.work = work
        self.routes = [list(legs.get(duty.index, ())) for duty in work.duties]
        self.teams = {
            area: [one for one in duties if one.worker not in locked] for area, duties in work.duties_by_area.items()
        }

    def walk(self, duty: Duty, origin: str, destination: str) -> int:
        """Minutes alone between two places of the worker's area."""
        return walk_minutes(self.work.network.areas[duty.area], origin, destination)

    def gap(self, duty: Duty, position: int) -> Gap:
        """When and where the worker is free, ahead of a position on the route."""
        return gap_before(duty, self.routes[duty.index], position)

    def position(self, duty: Duty, time: int) -> int:
        """Where on a worker's route a leg that starts then belongs."""
        return bisect_left(self.routes[duty.index], time, key=lambda leg: leg.start)

    def fits(self, duty: Duty, legs: Sequence[Leg], now: int) -> bool:
        """Whether some legs in a row go in as they are, for a worker who is told of them `now`."""
        route, at = self.routes[duty.index], self.position(duty, legs[0].start)
        gap = self.gap(duty, at)
        if not fits(self.work.network.areas[duty.area], gap._replace(start=max(gap.start, now)), legs[0], legs[-1]):
            return False
        return self.leaves_break(duty, [*route[:at], *legs, *route[at:]])

    def leaves_break(self, duty: Duty, route: Sequence[Leg]) -> bool:
        """Whether a route holds the worker's break, or a gap for it."""
        if not duty.break_minutes or any(leg.kind == "break" for leg in route):
            return True
        for start, place, end, next_place in gaps_in(duty, route):
            if end - start >= duty.break_minutes and duty.break_start(start, end, self.walk(duty, place, next_place)):
                return True
        return False

    def add(self, legs: Sequence[Leg]) -> None:
        """Put legs on their workers' routes."""
        for leg in legs:
            duty = self.work.duty_at(leg.worker, leg.start, leg.end)
            assert duty is not None
            self.routes[duty.index].insert(self.position(duty, leg.start), leg)

    def take_off(self, legs: Sequence[Leg]) -> None:
        """Take legs that have been added off their workers' routes."""
        for leg in legs:
            duty = self.work.duty_at(leg.worker, leg.start, leg.end)
            assert duty is not None
            self.routes[duty.index].remove(leg)

    def remove(self, job: str) -> None:
        """Take a job's legs off every route."""
        self.routes = [[leg for leg in route if leg.job != job] for route in self.routes]

    def staffed(self, job: Job, block: Block, times: TimeWindow, start: int, lead: Duty, now: int) -> list[Leg] | None:
        """A block's legs from `start`, or None. `lead` does the first steps, and the nearest who fit do the others."""
        legs: list[Leg] = []
        for number, steps in enumerate(steps_by_worker(block)):
            duties = [lead] if number == 0 else self._nearest_others(steps[0], start, start + block.minutes, legs)
            for duty in duties:
                own = block_legs(job.id, Block(steps, 0), start, times.close, [(duty.worker,)] * len(steps))
                if not own or (duty.can_take(job) and self.fits(duty, own, now)):
                    legs += own
                    break
            else:
                return None
        return legs

    def boarding(self, journey: Journey, block: Block, start: int, escort: Duty | None, now: int) -> list[Leg] | None:
        """A boarding that is planned apart: with others of the flight, else by the `escort` or whoever fits."""
        legs: list[Leg] = []
        for step in [one for one in block.steps for _ in range(one.crew)]:
            (vacant,) = block_legs(journey.id, Block((step,), 0), start, journey.gate_closes, [("",)])
            able = [duty for duty in self._nearest_others(step, start, vacant.end, legs) if duty.can_take(journey)]
            able.sort(key=lambda duty: duty is not escort)
            seated = (duty for duty in able if self._has_seat(duty, journey, vacant))
            free = (duty for duty in able if self.fits(duty, [replace(vacant, worker=duty.worker)], now))
            if (duty := next(chain(seated, free), None)) is None:
                return None
            legs.append(replace(vacant, worker=duty.worker))
        return legs

    def _has_seat(self, duty: Duty, journey: Journey, leg: Leg) -> bool:
        """Whether a worker boards others of a passenger's flight at that time, and may have one more."""
        others = [
            one.job
            for one in self.routes[duty.index]
            if one.kind == leg.kind == "board" and same_way_and_time(one, leg)
        ]
        # In a run the board knows the legs but not their jobs. Only one flight boards at a gate at once.
        flights = {getattr(self.work.jobs.get(job), "flight_key", journey.flight_key) for job in others}
        return flights == {journey.flight_key} and len(others) < self.work.rules.boards_at_once

    def _nearest_others(self, step: Step, start: int, end: int, legs: list[Leg]) -> list[Duty]:
        """The workers of a step's area who are on shift by `end` and have none of `legs`, the nearest first."""
        taken = {leg.worker for leg in legs}
        others = [duty for duty in self.teams[step.area] if duty.shift.start <= end and duty.worker not in taken]
        return sorted(
            others, key=lambda duty: self.walk(duty, self.gap(duty, self.position(duty, start)).place, step.origin)
        )

    def legs(self) -> Iterator[Leg]:
        """Every leg on the board, worker by worker."""
        return (leg for route in self.routes for leg in route)


def steps_by_worker(block: Block) -> list[tuple[Step, ...]]:
    """The steps that one worker does in a row; then those of each further member of a crew."""
    by_area = [tuple(steps) for _, steps in groupby(block.steps, key=lambda step: step.area)]
    return by_area + [(step,) for step in block.steps for _ in range(step.crew - 1)]


def board_with_pins(work: Work, warm_start: WarmStart) -> Board:
    """A board that holds only the pinned jobs and breaks."""
    pinned = in_order(warm_start.pinned_legs())
    return Board(work, legs_by_duty(work, pinned), warm_start.locked)


def solution_from(board: Board, warm_start: WarmStart, method: str, watch: Stopwatch, watcher: Watcher) -> Solution:
    """The board as a method's result, which the watcher is told of too."""
    work = board.work
    plan = warm_start.complete(work, [leg for leg in board.legs() if leg.job and leg.job not in warm_start.fixed])
    verdict = check(work, plan)
    # A listed time can be longer than a way round, so taking a job out can leave too little time to walk.
    if not verdict.valid:
        valid = warm_start_from(work, Plan(plan.legs, plan.skipped))
        plan = warm_start.complete(
            work, [leg for job, legs in valid.jobs.items() if job not in warm_start.fixed for leg in legs]
        )
        verdict = check(work, plan, verdict)
    bound = lower_bound(work, warm_start, Obstacles(work)).score
    watcher(Progress(1.0, watch.seconds, verdict.score, lambda: plan, bound))
    return Solution(plan, method, verdict.score, bound, watch.seconds, warm_start.notes)
