"""Four-tier insertion, after Feng, Isaac and Xiao (2006)."""

import heapq
from collections.abc import Collection, Iterator
from itertools import groupby
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.plan import Leg, Plan
from planner.solvers.dispatching.board import Board, board_with_pins, solution_from, steps_by_worker
from planner.solvers.solver import Solution, Stop, Stopwatch, Watcher
from planner.solvers.warm_start import only_pins, warm_start_from
from planner.work.itineraries import Block, Itineraries, Window, window
from planner.work.jobs import Duty, Job, Journey
from planner.work.work import Work

FITS, SHIFTS, BUMPS, HOLDS = 4, 3, 2, 1
ALL_TIERS = frozenset({FITS, SHIFTS, BUMPS, HOLDS})


class Request(NamedTuple):
    job: Job
    times: Window
    block: Block
    # The last start that holds no flight, and the last that makes nobody late.
    latest: int
    on_time: int
    # Whether one worker does it all, so that it can be shifted or bumped.
    simple: bool


class Offer(NamedTuple):
    """Sorts the best first: by tier, then by the walk from the worker's previous job."""

    rank: int
    walk: int
    start: int
    duty: int
    position: int


class Dispatcher:
    def __init__(self, board: Board, itineraries: Itineraries, tiers: Collection[int] = ALL_TIERS) -> None:
        self.board, self._itineraries, self._tiers = board, itineraries, tiers
        # The jobs on the board that may still be shifted or bumped.
        self.movable: dict[str, Request] = {}
        self.tier_used: dict[str, int] = {}

    def request(self, job: Job) -> Request:
        times = window(self.board.work, job)
        (block,) = self._itineraries.of(job)[0].blocks
        latest = min(times.last_pickup, times.unheld_reach - block.minutes)
        return Request(
            job,
            times,
            block,
            latest,
            min(latest, times.on_time_reach - block.minutes),
            len(steps_by_worker(block)) == 1,
        )

    def place(self, job: Job, now: int) -> None:
        """A job bumps only those with a later latest start, and they are placed again in that order.

        So the earliest latest start among the waiting jobs rises with each round, and bumping ends.
        """
        waiting = [(0, job.id, self.request(job))]
        while waiting:
            request = heapq.heappop(waiting)[-1]
            for bumped in self._place_one(request, now):
                heapq.heappush(waiting, (bumped.latest, bumped.job.id, bumped))

    def _place_one(self, request: Request, now: int) -> list[Request]:
        board, job = self.board, request.job
        self.tier_used.pop(job.id, None)
        for offer in sorted(self._offers(request, now)):
            tier, duty = -offer.rank, board.work.duties[offer.duty]
            route = board.routes[duty.index]
            following = route[offer.position :]
            board.routes[duty.index] = route if tier in (FITS, HOLDS) else route[: offer.position]
            legs = board.staffed(job, request.block, request.times, offer.start, duty, now)
            board.routes[duty.index] = route
            if legs is None:
                continue
            bumped: list[Request] = []
            if tier in (FITS, HOLDS):
                board.add(legs)
            else:
                rest = self._shifted(duty, legs[-1], following) if tier == SHIFTS else None
                if tier == BUMPS:
                    rest, bumped = self._after_bumping(duty, request, legs[-1], following)
                if rest is None or not board.leaves_break(duty, [*route[: offer.position], *legs, *rest]):
                    continue
                board.routes[duty.index] = [*route[: offer.position], *legs, *rest]
            self.tier_used[job.id] = tier
            if request.simple:
                self.movable[job.id] = request
            return bumped
        return []

    def _offers(self, request: Request, now: int) -> Iterator[Offer]:
        """Every gap that the worker could reach in time. Whether the rest of the route allows it is seen later."""
        board, times, origin = self.board, request.times, request.block.steps[0].origin
        last = min(times.last_pickup, times.last_reach - request.block.minutes)
        tiers = [tier for tier in (FITS, SHIFTS, BUMPS) if tier in self._tiers and (request.simple or tier == FITS)]
        for duty in board.teams[request.block.steps[0].area]:
            if duty.shift.start > last or duty.shift.end < times.ready or not duty.can_take(request.job):
                continue
            route = board.routes[duty.index]
            for position in range(board.position(duty, max(times.ready - request.block.minutes, now)), len(route) + 1):
                free, place, _, _ = board.gap(duty, position)
                walk = board.walk(duty, place, origin)
                start = max(max(free, now) + walk, times.ready)
                if free > last:
                    break
                if 0 < position < len(route) and route[position].job == route[position - 1].job:
                    continue
                if start <= request.latest:
                    yield from (Offer(-tier, walk, start, duty.index, position) for tier in tiers)
                elif start <= last and HOLDS in self._tiers:
                    yield Offer(-HOLDS, walk, start, duty.index, position)

    def _runs(self, legs: list[Leg]) -> list[list[Leg]]:
        return [list(run) for _, run in groupby(legs, key=lambda leg: leg.job)]

    def _shifted(self, duty: Duty, last: Leg, following: list[Leg]) -> list[Leg] | None:
        """The rest of a route, pushed later as far as needed; None if that makes a job late."""
        shifted: list[Leg] = []
        for run in self._runs(following):
            delay = last.end + self.board.walk(duty, last.destination, run[0].origin) - run[0].start
            if delay > 0:
                other = self.movable.get(run[0].job)
                if other is None or run[0].start + delay > (
                    other.on_time if run[0].start <= other.on_time else other.latest
                ):
                    return None
                run = [replace(leg, start=leg.start + delay, end=leg.end + delay) for leg in run]
            shifted += run
            last = run[-1]
        return shifted if last.end <= duty.shift.end else None

    def _after_bumping(
        self, duty: Duty, request: Request, last: Leg, following: list[Leg]
    ) -> tuple[list[Leg] | None, list[Request]]:
        runs, bumped = self._runs(following), []
        while runs and last.end + self.board.walk(duty, last.destination, runs[0][0].origin) > runs[0][0].start:
            other = self.movable.get(runs.pop(0)[0].job)
            if other is None or other.latest <= request.latest:
                return None, []
            bumped.append(other)
        return [leg for run in runs for leg in run], bumped


def dispatch(
    work: Work, stop: Stop, seed: int, start: Plan, watcher: Watcher, tiers: Collection[int] = ALL_TIERS
) -> Solution:
    watch, kept = Stopwatch(stop), warm_start_from(work, only_pins(start))
    dispatcher = Dispatcher(board_with_pins(work, kept), Itineraries(work), tiers)
    jobs = [job for job in work.jobs.values() if job.id not in kept.fixed and job.id not in kept.skipped]
    for job in sorted(jobs, key=lambda job: (known_at(job), not isinstance(job, Journey), window(work, job).ready)):
        if not watch.cut_short:
            dispatcher.place(job, known_at(job))
    return solution_from(dispatcher.board, kept, "dispatch", watch, watcher)


def known_at(job: Job) -> int:
    return (job.passenger.notified or 0) if isinstance(job, Journey) else 0
