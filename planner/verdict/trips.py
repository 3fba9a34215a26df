"""A duty as a plan fills it: its trips in order, and the slack between them."""

from collections import defaultdict
from collections.abc import Iterable
from operator import itemgetter

from msgspec import Struct

from planner.airport.travel.area import NO_WAY
from planner.model.plan import Leg
from planner.work.gaps import walk_minutes
from planner.work.jobs import Duty
from planner.work.work import Work

# Start, end, origin, destination, and a number that keeps each task and break to itself.
_TripKey = tuple[int, int, str, str, int]


class Trip(Struct, frozen=True, gc=False):
    """One worker's legs with the same places and times. A task or a break is never shared."""

    legs: tuple[Leg, ...]
    origin: str
    destination: str
    start: int
    end: int
    # Minutes of walking alone to get here from the trip before, or from the base.
    walk: int
    # Spare minutes since the last trip with a job. None where that does not count.
    slack: int | None

    @property
    def is_break(self) -> bool:
        return self.legs[0].kind == "break"

    @property
    def jobs(self) -> tuple[str, ...]:
        """The job of each leg; none for a break."""
        return tuple(leg.job for leg in self.legs if leg.kind != "break")

    def tightness(self, target_slack: int) -> int:
        """The square of the minutes by which the slack before this trip falls short of those `target_slack`."""
        return 0 if self.slack is None or self.slack >= target_slack else (target_slack - self.slack) ** 2


def legs_by_duty(work: Work, legs: Iterable[Leg]) -> dict[int, list[Leg]]:
    """Legs by the index of the duty that they fall in. Those of unknown workers are left out."""
    duties: dict[int, list[Leg]] = defaultdict(list)
    for leg in legs:
        if duty := work.duty_at(leg.worker, leg.start, leg.end):
            duties[duty.index].append(leg)
    return duties


def trips_of(work: Work, duty: Duty, legs: Iterable[Leg]) -> list[Trip]:
    """A duty's legs as trips in order of time, each with the walk and the slack before it."""
    area = work.network.areas[duty.area]
    trips: list[Trip] = []
    place = duty.shift.base
    # The last trip with a job, and the minutes spent since then on walks and breaks.
    last: Trip | None = None
    used = 0
    for (start, end, origin, destination, _), members in _legs_by_trip(legs):
        walk = walk_minutes(area, place, origin) if place != origin else 0
        used += walk
        slack = None
        is_break = members[0].kind == "break"
        if last and not is_break and walk < NO_WAY and not _keeps_passenger(last, members):
            slack = max(start - last.end - used, 0)
        trips.append(Trip(tuple(members), origin, destination, start, end, walk, slack))
        place = destination
        if is_break:
            used += end - start
        else:
            last, used = trips[-1], 0
    return trips


def _legs_by_trip(legs: Iterable[Leg]) -> list[tuple[_TripKey, list[Leg]]]:
    shared: dict[_TripKey, list[Leg]] = defaultdict(list)
    for number, leg in enumerate(legs):
        apart = number if leg.kind in ("task", "break") else -1
        shared[leg.start, leg.end, leg.origin, leg.destination, apart].append(leg)
    return sorted(shared.items(), key=itemgetter(0))


def _keeps_passenger(last: Trip, legs: list[Leg]) -> bool:
    """Whether the worker goes straight on with a passenger of the last trip."""
    return last.end == legs[0].start and any(leg.job == other.job for leg in legs for other in last.legs)
