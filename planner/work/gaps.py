"""The gaps in a worker's day, and whether a leg fits into one. The compiled methods have their own copies of this."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from planner.airport.travel.area import Area
from planner.work.jobs import Duty


class Busy(Protocol):
    """A leg or a trip: anything that takes a worker from one place and time to another."""

    @property
    def origin(self) -> str: ...
    @property
    def destination(self) -> str: ...
    @property
    def start(self) -> int: ...
    @property
    def end(self) -> int: ...


class Gap(NamedTuple):
    """A worker is free from `start` at `place`, and must be at `next_place` by `end`. A blank place is anywhere."""

    start: int
    place: str
    end: int
    next_place: str


def walk_minutes(area: Area, origin: str, destination: str) -> int:
    """The walk alone between two places: none if either is anywhere, and `NO_WAY` if nothing joins them."""
    return area.minutes(origin, destination) if origin and destination else 0


def gap_between(duty: Duty, before: Busy | None, after: Busy | None) -> Gap:
    """The gap between two things on a route. With none before or after, it reaches the shift's start or end."""
    start, place = (before.end, before.destination) if before else (duty.shift.start, duty.shift.base)
    end, next_place = (after.start, after.origin) if after else (duty.shift.end, "")
    return Gap(start, place, end, next_place)


def gap_before(duty: Duty, route: Sequence[Busy], position: int) -> Gap:
    """The gap ahead of a position on a route that is in order of time."""
    return gap_between(
        duty, route[position - 1] if position else None, route[position] if position < len(route) else None
    )


def gap_at(duty: Duty, route: Sequence[Busy], time: int) -> Gap:
    """The gap between the last thing on a route that has begun by a time and the first that has not."""
    before = next((one for one in reversed(route) if one.start <= time), None)
    after = next((one for one in route if one.start > time), None)
    return gap_between(duty, before, after)


def gaps_in(duty: Duty, route: Sequence[Busy], least_minutes: float = -math.inf) -> Iterator[Gap]:
    """Every gap of a route that is at least so long, from the shift's start to its end."""
    start, place = duty.shift.start, duty.shift.base
    for one in route:
        if one.start - start >= least_minutes:
            yield Gap(start, place, one.start, one.origin)
        start, place = one.end, one.destination
    if duty.shift.end - start >= least_minutes:
        yield Gap(start, place, duty.shift.end, "")


def usable_time(area: Area, gap: Gap, origin: str, destination: str) -> tuple[int, int]:
    """The earliest start at `origin` and the latest end at `destination` that leave time for both walks."""
    return gap.start + walk_minutes(area, gap.place, origin), gap.end - walk_minutes(area, destination, gap.next_place)


def overrun(area: Area, before: Busy, after: Busy) -> int:
    """The minutes by which a worker who does one thing would be late for the next; 0 or less if in time."""
    return before.end + walk_minutes(area, before.destination, after.origin) - after.start


def same_way_and_time(one: Busy, other: Busy) -> bool:
    """Whether two legs could be one trip."""
    same_times = one.start == other.start and one.end == other.end
    return same_times and one.origin == other.origin and one.destination == other.destination


def fits(area: Area, gap: Gap, first: Busy, last: Busy) -> bool:
    """Whether legs that run from `first` to `last` go into a gap at their own times."""
    earliest, latest = usable_time(area, gap, first.origin, last.destination)
    return earliest <= first.start and last.end <= latest
