"""Four-tier insertion, after Feng, Isaac and Xiao (2006)."""

import heapq
from collections.abc import Collection, Iterator
from itertools import groupby
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.plan import Leg, Plan
from planner.solvers.baselines.board import Board, board_with_pins, solution_from, steps_by_worker
from planner.solvers.solver import Solution, Stop, Stopwatch, Watcher
from planner.solvers.warm_start import only_pins, warm_start_from
from planner.work.blocks import Block
from planner.work.gaps import overrun
from planner.work.itineraries import Itineraries, TimeWindow, time_window
from planner.work.jobs import Duty, Job, Journey
from planner.work.work import Work

# The tiers, best first: a job fits as things stand, shifts later jobs, bumps them, or holds its flight.
FITS, SHIFTS, BUMPS, HOLDS = 4, 3, 2, 1
ALL_TIERS = frozenset({FITS, SHIFTS, BUMPS, HOLDS})


class DispatchJob(NamedTuple):
    """A job as the dispatcher places it: its one block, and when that may start."""

    job: Job
    times: TimeWindow
    block: Block
    # The last start that holds no flight, and the last that makes nobody late.
    latest: int
    on_time: int
    # Whether one worker does it all, so that it can be shifted or bumped.
    simple: bool


class Offer(NamedTuple):
    """A gap on a route, by one tier. Sorts the best first: by tier, then by the walk from the previous job."""

    # The tier, negated.
    rank: int
    walk: int
    start: int
    duty: int
    position: int


class TierPlacer:
    """Places jobs on a board one at a time, each by the best tier that any worker offers."""

    def __init__(self, board: Board, itineraries: Itineraries, tiers: Collection[int] = ALL_TIERS) -> None:
        self.board, self._itineraries, self._tiers = board, itineraries, tiers
        # The jobs on the board that may still be shifted or bumped.
        self.movable: dict[str, DispatchJob] = {}
        self.tier_used: dict[str, int] = {}

    def request(self, job: Job) -> DispatchJob:
        """A job with its times worked out."""
        times = time_window(self.board.work, job)
        (block,) = self._itineraries.of(job)[0].blocks
        latest = min(times.last_pickup, times.latest_without_hold - block.minutes)
        on_time = min(latest, times.latest_on_time - block.minutes)
        return DispatchJob(job, times, block, latest, on_time, simple=len(steps_by_worker(block)) == 1)

    def place(self, job: Job, now: int) -> None:
        """Put a job on the board if any tier allows, and place again the jobs that it bumps.

        A job bumps only those with a later latest start, and they are placed again in that order.
        So the earliest latest start among the waiting jobs rises with each round, and bumping ends.
        """
        waiting = [(0, job.id, self.request(job))]
        while waiting:
            request = heapq.heappop(waiting)[-1]
            for bumped in self._place_one(request, now):
                heapq.heappush(waiting, (bumped.latest, bumped.job.id, bumped))

    def _place_one(self, request: DispatchJob, now: int) -> list[DispatchJob]:
        """Take the best offer that works out. Returns the jobs that it bumps."""
        job = request.job
        self.tier_used.pop(job.id, None)
        for offer in sorted(self._offers(request, now)):
            bumped = self._take(offer, request, now)
            if bumped is not None:
                self.tier_used[job.id] = -offer.rank
                if request.simple:
                    self.movable[job.id] = request
                return bumped
        return []

    def _take(self, offer: Offer, request: DispatchJob, now: int) -> list[DispatchJob] | None:
        """Put a job on the board as offered, and return the jobs that it bumps; or None, with the board unchanged."""
        board, tier, duty = self.board, -offer.rank, self.board.work.duties[offer.duty]
        if tier in (FITS, HOLDS):
            legs = board.staffed(request.job, request.block, request.times, offer.start, duty, now)
            if legs is None:
                return None
            board.add(legs)
            return []
        route = board.routes[duty.index]
        head, following = route[: offer.position], route[offer.position :]
        # The job need only fit after the head, as what follows will make way.
        board.routes[duty.index] = head
        legs = board.staffed(request.job, request.block, request.times, offer.start, duty, now)
        board.routes[duty.index] = route
        if legs is None:
            return None
        bumped: list[DispatchJob] = []
        if tier == SHIFTS:
            rest = self._shifted(duty, legs[-1], following)
        else:
            rest, bumped = self._after_bumping(duty, request, legs[-1], following)
        if rest is None or not board.leaves_break(duty, [*head, *legs, *rest]):
            return None
        board.routes[duty.index] = [*head, *legs, *rest]
        return bumped

    def _offers(self, request: DispatchJob, now: int) -> Iterator[Offer]:
        """Every gap that a worker could reach in time. Whether the rest of the route allows it is seen later."""
        last = request.times.latest_start(request.block.minutes)
        possible = (FITS, SHIFTS, BUMPS) if request.simple else (FITS,)
        tiers = [tier for tier in possible if tier in self._tiers]
        for duty in self.board.teams[request.block.steps[0].area]:
            for position, walk, start in self._gaps_for(request, duty, last, now):
                if start <= request.latest:
                    yield from (Offer(-tier, walk, start, duty.index, position) for tier in tiers)
                elif start <= last and HOLDS in self._tiers:
                    yield Offer(-HOLDS, walk, start, duty.index, position)

    def _gaps_for(self, request: DispatchJob, duty: Duty, last: int, now: int) -> Iterator[tuple[int, int, int]]:
        """The position, walk and first start of each gap between jobs that opens by `last`, if the worker is able."""
        board, ready, route = self.board, request.times.ready, self.board.routes[duty.index]
        if duty.shift.start > last or duty.shift.end < ready or not duty.can_take(request.job):
            return
        for position in range(board.position(duty, max(ready - request.block.minutes, now)), len(route) + 1):
            gap = board.gap(duty, position)
            if gap.start > last:
                return
            if 0 < position < len(route) and route[position].job == route[position - 1].job:
                continue
            walk = board.walk(duty, gap.place, request.block.steps[0].origin)
            yield position, walk, max(max(gap.start, now) + walk, ready)

    def _overrun(self, duty: Duty, before: Leg, after: Leg) -> int:
        return overrun(self.board.work.network.areas[duty.area], before, after)

    def _shifted(self, duty: Duty, last: Leg, following: list[Leg]) -> list[Leg] | None:
        """The rest of a route, pushed later as far as needed; None if that makes a job late."""
        shifted: list[Leg] = []
        for legs in _split_by_job(following):
            delay = self._overrun(duty, last, legs[0])
            if delay > 0:
                if not self._may_delay(legs[0], delay):
                    return None
                legs = [replace(leg, start=leg.start + delay, end=leg.end + delay) for leg in legs]
            shifted += legs
            last = legs[-1]
        return shifted if last.end <= duty.shift.end else None

    def _may_delay(self, first: Leg, delay: int) -> bool:
        """Whether the job that begins with a leg can start later, and be neither newly late nor hold its flight."""
        request = self.movable.get(first.job)
        if request is None:
            return False
        latest = request.on_time if first.start <= request.on_time else request.latest
        return first.start + delay <= latest

    def _after_bumping(
        self, duty: Duty, request: DispatchJob, last: Leg, following: list[Leg]
    ) -> tuple[list[Leg] | None, list[DispatchJob]]:
        """The rest of a route without the jobs in the way, and those jobs; None if one may not be bumped."""
        jobs, bumped = _split_by_job(following), []
        while jobs and self._overrun(duty, last, jobs[0][0]) > 0:
            other = self.movable.get(jobs.pop(0)[0].job)
            if other is None or other.latest <= request.latest:
                return None, []
            bumped.append(other)
        return [leg for legs in jobs for leg in legs], bumped


def _split_by_job(route: list[Leg]) -> list[list[Leg]]:
    return [list(legs) for _, legs in groupby(route, key=lambda leg: leg.job)]


def dispatch(
    work: Work, stop: Stop, seed: int, start: Plan, watcher: Watcher, tiers: Collection[int] = ALL_TIERS
) -> Solution:
    """The method `dispatch`: each job is placed as it becomes known, by the given tiers."""
    watch, warm_start = Stopwatch(stop), warm_start_from(work, only_pins(start))
    dispatcher = TierPlacer(board_with_pins(work, warm_start), Itineraries(work), tiers)
    jobs = warm_start.open_jobs(work)
    for job in sorted(
        jobs, key=lambda job: (known_at(job), not isinstance(job, Journey), time_window(work, job).ready)
    ):
        if not watch.cut_short:
            dispatcher.place(job, known_at(job))
    return solution_from(dispatcher.board, warm_start, "dispatch", watch, watcher)


def known_at(job: Job) -> int:
    """When a job becomes known; 0 if before the day."""
    return (job.passenger.notified or 0) if isinstance(job, Journey) else 0
