"""What dispatchers do today: send the closest free escort, and never take a job back."""

import heapq
from typing import NamedTuple

from planner.model.plan import Leg, Plan
from planner.solvers.dispatching.board import Board, board_with_pins, solution_from, steps_by_worker
from planner.solvers.solver import Solution, Stop, Stopwatch, Watcher
from planner.solvers.warm_start import only_pins, warm_start_from
from planner.work.itineraries import Block, Itineraries, Window, window
from planner.work.jobs import Duty, Job, Journey
from planner.work.work import Work

# For a job that needs several workers at once: how many minutes past the first one's arrival are tried.
_MINUTES_TO_GATHER = 15


class Call(NamedTuple):
    """The next block of a job, waiting for a worker. `later` are the blocks that follow it."""

    released: int
    job: Job
    times: Window
    block: Block
    later: tuple[Block, ...]
    earliest: int
    latest: int


def first_call(work: Work, itineraries: Itineraries, job: Job) -> Call:
    """Released one longest walk before the passenger is ready. By a lounge, where there is time for one."""
    times, every = window(work, job), itineraries.of(job)
    spare = times.on_time_reach - times.ready - work.network.areas[every[0].blocks[0].steps[0].area].longest_walk
    blocks = next(
        (one for one in every if one.minutes <= spare), every[-1] if isinstance(job, Journey) else every[0]
    ).blocks
    notified = job.passenger.notified if isinstance(job, Journey) else None
    call = next_call(work, job, times, blocks, times.ready, resting=isinstance(job, Journey) and bool(job.rested))
    return call._replace(released=max(call.released, notified or 0), latest=min(call.latest, times.last_pickup))


def next_call(work: Work, job: Job, times: Window, blocks: tuple[Block, ...], earliest: int, resting: bool) -> Call:
    to_reach = sum(block.minutes for block in blocks)
    if resting and len(blocks) == 1:  # from the lounge, in time for boarding and no sooner
        earliest = max(earliest, min(times.on_time_reach, times.unheld_reach) - to_reach)
    released = earliest - work.network.areas[blocks[0].steps[0].area].longest_walk
    return Call(released, job, times, blocks[0], blocks[1:], earliest, times.last_reach - to_reach)


def send_nearest(board: Board, calls: list[Call], now: int) -> list[tuple[Call, list[Leg]]]:
    """Pair released calls with idle workers, the closest pair first, and put the legs on the board."""
    pairs = []
    for area in {call.block.steps[0].area for call in calls}:
        idle = [(duty, place) for duty in board.teams[area] if (place := _idle_at(board, duty, now)) is not None]
        pairs += [
            (board.walk(duty, place, call.block.steps[0].origin), call.latest, number, duty.index)
            for number, call in enumerate(calls)
            if call.block.steps[0].area == area
            for duty, place in idle
        ]
    sent: dict[int, list[Leg]] = {}
    busy: set[str] = set()
    for walk, _, number, index in sorted(pairs):
        call, duty = calls[number], board.work.duties[index]
        if number in sent or duty.worker in busy:
            continue
        first = max(call.earliest, now + walk)
        last = min(call.latest, first + _MINUTES_TO_GATHER * (len(steps_by_worker(call.block)) > 1))
        tries = (
            board.staffed(call.job, call.block, call.times, start, duty, now) for start in range(first, last + 1, 3)
        )
        if legs := next(filter(None, tries), None):
            board.add(legs)
            sent[number] = legs
            busy |= {leg.worker for leg in legs}
    return [(calls[number], legs) for number, legs in sent.items()]


def _idle_at(board: Board, duty: Duty, now: int) -> str | None:
    """Where a worker is, if on shift with nothing to do but what is pinned for later."""
    if not duty.shift.start <= now < duty.shift.end:
        return None
    route, at = board.routes[duty.index], board.position(duty, now)
    free, place, _, _ = board.gap(duty, at)
    return place if free <= now and all(leg.pinned for leg in route[at:]) else None


def nearest(work: Work, stop: Stop, seed: int, start: Plan, watcher: Watcher) -> Solution:
    watch, kept, itineraries = Stopwatch(stop), warm_start_from(work, only_pins(start)), Itineraries(work)
    board = board_with_pins(work, kept)
    jobs = [job for job in work.jobs.values() if job.id not in kept.fixed and job.id not in kept.skipped]
    coming = sorted((call.released, call.job.id, call) for call in (first_call(work, itineraries, job) for job in jobs))
    open_calls: dict[str, Call] = {}
    begun: set[str] = set()
    now = -1
    while (coming or open_calls) and not watch.cut_short:
        now = now + 1 if open_calls else max(now + 1, coming[0][0])
        while coming and coming[0][0] <= now:
            _, job_id, open_calls[job_id] = heapq.heappop(coming)
        for call, legs in send_nearest(board, list(open_calls.values()), now):
            del open_calls[call.job.id]
            begun.discard(call.job.id)
            if call.later:
                begun.add(call.job.id)
                onward = next_call(work, call.job, call.times, call.later, max(leg.end for leg in legs), resting=True)
                heapq.heappush(coming, (onward.released, call.job.id, onward))
        open_calls = {job_id: call for job_id, call in open_calls.items() if call.latest > now}
    for job_id in begun:  # a job is done whole or not at all
        board.remove(job_id)
    return solution_from(board, kept, "nearest", watch, watcher)
