"""Each worker's idle minutes as bits, so that most workers can be ruled out without a look at their routes.

The words are a ring. A bit may be set for a minute that is not idle, but is never clear for one that is.
"""

from typing import NamedTuple

import numpy as np

from planner.solvers.compiling.decorators import as_int64, inline, kernel
from planner.solvers.search.kernel.arrays import IDLE_WORDS, Numbers, Record, Schedule

WORD_MINUTES = 64
_WORD_SHIFT = 6


class Sieve(NamedTuple):
    """Lets through the workers who are idle for `minutes` from one of the `starts`, which count from `first`.

    With no minutes, it lets everyone through.
    """

    first: int
    minutes: int
    starts: int


@inline
def low_bits(count: int) -> int:
    """A word with its lowest bits set."""
    return -1 if count >= WORD_MINUTES else (1 << max(count, 0)) - 1


@inline
def mark_idle(schedule: Schedule, worker: Record, index: int) -> None:
    """Bring a worker's bits up to date with their route."""
    entries = schedule.entries[index]
    for word in range(worker.start >> _WORD_SHIFT, (worker.end >> _WORD_SHIFT) + 1):
        schedule.idle[word % IDLE_WORDS, index] = 0
    for position in range(1, schedule.routes[index].count):
        start, end = as_int64(entries[position - 1].end), as_int64(entries[position].start)
        while start < end:
            bit = start % WORD_MINUTES
            schedule.idle[(start >> _WORD_SHIFT) % IDLE_WORDS, index] |= low_bits(end - start) << bit
            start += WORD_MINUTES - bit


@inline
def copy_idle(source: Schedule, target: Schedule, worker: Record, index: int) -> None:
    """Copy one worker's bits."""
    for word in range(worker.start >> _WORD_SHIFT, (worker.end >> _WORD_SHIFT) + 1):
        target.idle[word % IDLE_WORDS, index] = source.idle[word % IDLE_WORDS, index]


@inline
def _shifted_down(word: int, bits: int) -> int:
    return as_int64(np.uint64(word) >> np.uint64(bits))  # type: ignore[arg-type]


@kernel
def sift(schedule: Schedule, area: Record, sieve: Sieve, found: Numbers) -> int:
    """List the workers of an area who may have a gap that the sieve asks for, and say how many they are."""
    word, bit = sieve.first >> _WORD_SHIFT, sieve.first % WORD_MINUTES
    low, high = schedule.idle[word % IDLE_WORDS], schedule.idle[(word + 1) % IDLE_WORDS]
    # Three shifts look at eight minutes, spread over the gap. The loop has no branch to guess wrongly.
    span = max(sieve.minutes - 1, 0)
    short, middle = span // 7, 2 * span // 7
    count = 0
    for worker in range(max(area.first_worker, 0), area.first_worker + area.workers):
        runs = _shifted_down(low[worker], bit) | (high[worker] << 1) << (WORD_MINUTES - 1 - bit)
        runs &= _shifted_down(runs, short)
        runs &= _shifted_down(runs, middle)
        runs &= _shifted_down(runs, span - short - middle)
        found[count] = worker
        count += (runs & sieve.starts != 0) | (sieve.minutes == 0)
    return count
