"""Each worker's idle minutes as bits, so that most workers can be ruled out without a look at their routes.

The words are a ring. A bit may be set for a minute that is not idle, but is never clear for one that is.
"""

from typing import NamedTuple

import numpy as np

from planner.solvers.compiling.decorators import as_int64, inline, kernel
from planner.solvers.search.kernel.arrays import IDLE_WORDS, Numbers, Record, Schedule

WORD_MINUTES = 64
_WORD_SHIFT = 6
# A sieve looks for a gap of at most so many minutes, and is of no use if that may begin over a longer span than this.
_LONGEST_GAP, _LONGEST_SPAN = 48, 180
# After the ring, one word has a bit for each flight that the worker boards. Many flights share a bit.
_FLIGHTS = IDLE_WORDS


class Sieve(NamedTuple):
    """Lets through the workers who are idle for `minutes` from some minute between `first` and `last`.

    It also lets through whoever may board the `flight`, unless that is 0. With no minutes, it lets everyone through.
    """

    first: int
    last: int
    minutes: int
    flight: int


@inline
def _low_bits(count: int) -> int:
    """A word with its lowest bits set."""
    return -1 if count >= WORD_MINUTES else (1 << max(count, 0)) - 1


@inline
def _flight_bit(flight: int) -> int:
    return as_int64(flight != 0) << flight % WORD_MINUTES


@inline
def mark_idle(schedule: Schedule, worker: Record, index: int) -> None:
    """Bring a worker's bits up to date with their route."""
    entries = schedule.entries[index]
    for word in range(worker.start >> _WORD_SHIFT, (worker.end >> _WORD_SHIFT) + 1):
        schedule.idle[word % IDLE_WORDS, index] = 0
    schedule.idle[_FLIGHTS, index] = 0
    for position in range(1, schedule.routes[index].count):
        schedule.idle[_FLIGHTS, index] |= _flight_bit(as_int64(entries[position].flight))
        start, end = as_int64(entries[position - 1].end), as_int64(entries[position].start)
        while start < end:
            bit = start % WORD_MINUTES
            schedule.idle[(start >> _WORD_SHIFT) % IDLE_WORDS, index] |= _low_bits(end - start) << bit
            start += WORD_MINUTES - bit


@inline
def copy_idle(source: Schedule, target: Schedule, worker: Record, index: int) -> None:
    """Copy one worker's bits."""
    target.idle[_FLIGHTS, index] = source.idle[_FLIGHTS, index]
    for word in range(worker.start >> _WORD_SHIFT, (worker.end >> _WORD_SHIFT) + 1):
        target.idle[word % IDLE_WORDS, index] = source.idle[word % IDLE_WORDS, index]


@inline
def _shifted_down(word: int, bits: int) -> int:
    return as_int64(np.uint64(word) >> np.uint64(bits))  # type: ignore[arg-type]


@kernel
def sift(schedule: Schedule, area: Record, sieve: Sieve, found: Numbers) -> int:
    """List the workers of an area who may have a gap that the sieve asks for, and say how many they are."""
    first, flight = max(area.first_worker, 0), _flight_bit(sieve.flight)
    flights = schedule.idle[_FLIGHTS, first : first + area.workers]
    is_open = sieve.minutes == 0 or sieve.last - sieve.first > _LONGEST_SPAN
    for index in range(len(flights)):
        found[index] = is_open | (flights[index] & flight != 0)
    if not is_open:
        minutes = min(sieve.minutes, _LONGEST_GAP)
        for start in range(sieve.first, sieve.last + 1, WORD_MINUTES + 1 - minutes):
            _mark_gaps(schedule, first, start, _low_bits(sieve.last + 1 - start), minutes, found[: len(flights)])
    count = 0
    for index in range(len(flights)):
        passes, found[count] = found[index], first + index
        count += passes
    return count


@inline
def _mark_gaps(schedule: Schedule, first: int, time: int, starts: int, minutes: int, marks: Numbers) -> None:
    """Mark the workers from the `first` on who are idle so long from one of the `starts`, which count from a time."""
    word, bit = time >> _WORD_SHIFT, time % WORD_MINUTES
    low, high = schedule.idle[word % IDLE_WORDS, first:], schedule.idle[(word + 1) % IDLE_WORDS, first:]
    # Three shifts look at eight minutes, spread over the gap. With no branch, the loop does several workers at once.
    span = minutes - 1
    short, middle = span // 7, 2 * span // 7
    for index in range(len(marks)):
        runs = _shifted_down(low[index], bit) | (high[index] << 1) << (WORD_MINUTES - 1 - bit)
        runs &= _shifted_down(runs, short)
        runs &= _shifted_down(runs, middle)
        runs &= _shifted_down(runs, span - short - middle)
        marks[index] |= runs & starts != 0
