"""What dispatchers do today: send the closest free escort, and never take a job back."""

import heapq
from typing import NamedTuple

from planner.model.plan import Leg, Plan
from planner.solvers.baselines.board import Board, board_with_pins, solution_from, steps_by_worker
from planner.solvers.solver import Solution, Stop, Stopwatch, Watcher
from planner.solvers.warm_start import only_pins, warm_start_from
from planner.work.blocks import Block, Itinerary
from planner.work.itineraries import Itineraries, TimeWindow, time_window
from planner.work.jobs import Duty, Job, Journey
from planner.work.work import Work

# For a job that needs several workers at once: how many minutes past the first one's arrival are tried,
# and how far apart the tries are.
_MINUTES_TO_GATHER, _MINUTES_BETWEEN_TRIES = 15, 3


class Call(NamedTuple):
    """The next block of a job, waiting for a worker. `later` are the blocks that follow it."""

    released: int
    job: Job
    times: TimeWindow
    block: Block
    later: tuple[Block, ...]
    earliest: int
    latest: int
    # Where the boarding may be planned apart: the way to the gate and the boarding, in place of the job's last block.
    apart: tuple[Block, ...] = ()


def first_call(work: Work, itineraries: Itineraries, job: Job) -> Call:
    """A job's first call, released one longest walk before it is ready. It goes by a lounge if there is time."""
    times, every = time_window(work, job), [one for one in itineraries.of(job) if not one.boards_apart]
    spare = times.latest_on_time - times.ready - work.network.areas[every[0].blocks[0].steps[0].area].longest_walk
    fallback = every[-1] if isinstance(job, Journey) else every[0]
    chosen = next((one for one in every if one.minutes <= spare), fallback)
    blocks, apart = chosen.blocks, _apart(itineraries.of(job), chosen)
    notified = job.passenger.notified if isinstance(job, Journey) else None
    call = next_call(work, job, times, blocks, times.ready, from_lounge=_can_stay(job), apart=apart)
    return call._replace(released=max(call.released, notified or 0), latest=min(call.latest, times.last_pickup))


def _can_stay(job: Job) -> bool:
    """Whether a passenger is in our care, and may stay where they are until it is time to board."""
    return isinstance(job, Journey) and job.boards and job.in_care and not job.wait_cost and not job.limits


def _apart(every: tuple[Itinerary, ...], whole: Itinerary) -> tuple[Block, ...]:
    """The last two blocks of the itinerary that is the same but for boarding apart, which comes just before it."""
    position = every.index(whole)
    return every[position - 1].blocks[-2:] if position and every[position - 1].boards_apart else ()


def next_call(
    work: Work,
    job: Job,
    times: TimeWindow,
    blocks: tuple[Block, ...],
    earliest: int,
    from_lounge: bool,
    apart: tuple[Block, ...],
) -> Call:
    """The call for the first of a job's remaining blocks, which can start no sooner than `earliest`."""
    to_reach = sum(block.minutes for block in blocks)
    if from_lounge and len(blocks) == 1:  # from the lounge, in time for boarding and no sooner
        sitting = work.gate_wait(job) if apart else 0
        earliest = max(earliest, min(times.latest_on_time, times.latest_without_hold) - to_reach - sitting)
    earliest = max(earliest, blocks[0].not_before)
    released = earliest - work.network.areas[blocks[0].steps[0].area].longest_walk
    return Call(released, job, times, blocks[0], blocks[1:], earliest, times.latest_reach - to_reach, apart)


def send_nearest(board: Board, calls: list[Call], now: int) -> list[tuple[Call, list[Leg]]]:
    """Pair released calls with idle workers, the closest pair first, and put the legs on the board."""
    sent: dict[int, list[Leg]] = {}
    busy: set[str] = set()
    for walk, _, number, index in sorted(_pairs(board, calls, now)):
        duty = board.work.duties[index]
        if number in sent or duty.worker in busy:
            continue
        if legs := _soonest_legs(board, calls[number], duty, now + walk, now):
            board.add(legs)
            sent[number] = legs
            busy |= {leg.worker for leg in legs if leg.kind != "board" or not calls[number].apart}
    for number, call in enumerate(calls):
        if number not in sent and (legs := _boarding_alone(board, call, now)):
            board.add(legs)
            sent[number] = legs
    return [(calls[number], legs) for number, legs in sent.items()]


def _boarding_alone(board: Board, call: Call, now: int) -> list[Leg] | None:
    """A place in a boarding for someone who sits at the gate, when nobody is free to wait with them."""
    job, start = call.job, call.times.latest_on_time
    if not isinstance(job, Journey) or not job.in_care or call.later or start < now:
        return None
    if not board.work.may_sit_at_gate(job, job.origin):
        return None
    return board.boarding(job, Block(tuple(one for one in call.block.steps if one.kind != "wait"), 0), start, None, now)


def _pairs(board: Board, calls: list[Call], now: int) -> list[tuple[int, int, int, int]]:
    """For each call and each idle worker of its area: the walk, the latest start, the call's number and the duty's."""
    pairs = []
    for area in {call.block.steps[0].area for call in calls}:
        idle = [(duty, place) for duty in board.teams[area] if (place := _idle_at(board, duty, now)) is not None]
        pairs += [
            (board.walk(duty, place, call.block.steps[0].origin), call.latest, number, duty.index)
            for number, call in enumerate(calls)
            if call.block.steps[0].area == area
            for duty, place in idle
        ]
    return pairs


def _soonest_legs(board: Board, call: Call, lead: Duty, arrives: int, now: int) -> list[Leg] | None:
    """A call's legs, led by a worker who `arrives` then, at the first start that its other workers can make."""
    first = last = max(call.earliest, arrives)
    if len(steps_by_worker(call.block)) > 1:
        last += _MINUTES_TO_GATHER
    for start in range(first, min(call.latest, last) + 1, _MINUTES_BETWEEN_TRIES):
        legs = _boarding_apart(board, call, lead, start, now)
        if legs := legs or board.staffed(call.job, call.block, call.times, start, lead, now):
            return legs
    return None


def _boarding_apart(board: Board, call: Call, lead: Duty, start: int, now: int) -> list[Leg] | None:
    """Legs that bring a passenger to the gate, and book their boarding at once so that they are sure of it."""
    if not call.apart or call.later or not isinstance(call.job, Journey):
        return None
    to_gate, boarding = call.apart
    earliest, latest = to_gate.start_limits(call.times.close)
    legs = board.staffed(call.job, to_gate, call.times, start, lead, now) if earliest <= start <= latest else None
    if not legs:
        return None
    board.add(legs)
    boarded = board.boarding(call.job, boarding, boarding.start_limits(call.times.close)[0], lead, now)
    board.take_off(legs)
    return legs + boarded if boarded else None


def _idle_at(board: Board, duty: Duty, now: int) -> str | None:
    """Where a worker is, if on shift with nothing to do but what is pinned or booked for later."""
    if not duty.shift.start <= now < duty.shift.end:
        return None
    route, at = board.routes[duty.index], board.position(duty, now)
    free, place, _, _ = board.gap(duty, at)
    rules = board.work.rules
    books_ahead = rules.boards_at_once > 1 or rules.gate_wait_minutes > 0
    is_booked = (leg.pinned or (books_ahead and leg.kind == "board") for leg in route[at:])
    return place if free <= now and all(is_booked) else None


def nearest(work: Work, stop: Stop, seed: int, start: Plan, watcher: Watcher) -> Solution:
    """The method `nearest`: minute by minute, each released call gets the closest idle worker."""
    watch, warm_start, itineraries = Stopwatch(stop), warm_start_from(work, only_pins(start)), Itineraries(work)
    board = board_with_pins(work, warm_start)
    queue = _CallQueue([first_call(work, itineraries, job) for job in warm_start.open_jobs(work)])
    unfinished: set[str] = set()
    while queue and not watch.cut_short:
        now = queue.advance()
        for call, legs in send_nearest(board, list(queue.released.values()), now):
            del queue.released[call.job.id]
            unfinished.discard(call.job.id)
            if call.later:
                unfinished.add(call.job.id)
                end = max(leg.end for leg in legs)
                queue.add(next_call(work, call.job, call.times, call.later, end, from_lounge=True, apart=call.apart))
        queue.drop_expired()
    for job_id in unfinished:  # a job is done whole or not at all
        board.remove(job_id)
    return solution_from(board, warm_start, "nearest", watch, watcher)


class _CallQueue:
    """The calls that are still to be released, and by job those that are released and wait for a worker."""

    def __init__(self, calls: list[Call]) -> None:
        self._coming = sorted((call.released, call.job.id, call) for call in calls)
        self.released: dict[str, Call] = {}
        self._now = -1

    def __bool__(self) -> bool:
        return bool(self._coming or self.released)

    def add(self, call: Call) -> None:
        heapq.heappush(self._coming, (call.released, call.job.id, call))

    def advance(self) -> int:
        """Go on to the next minute in which any call waits, release those that are due, and return that minute."""
        self._now = self._now + 1 if self.released else max(self._now + 1, self._coming[0][0])
        while self._coming and self._coming[0][0] <= self._now:
            _, job_id, call = heapq.heappop(self._coming)
            self.released[job_id] = call
        return self._now

    def drop_expired(self) -> None:
        self.released = {job_id: call for job_id, call in self.released.items() if call.latest > self._now}
