"""A duty as a plan fills it: its trips in order, and the slack between them."""

from collections import defaultdict
from collections.abc import Iterable

from msgspec import Struct

from planner.model.plan import Leg
from planner.travel.area import NO_WAY
from planner.work.jobs import Duty
from planner.work.work import Work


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
        return tuple(leg.job for leg in self.legs if leg.kind != "break")

    def tightness(self, wanted: int) -> int:
        return 0 if self.slack is None or self.slack >= wanted else (wanted - self.slack) ** 2


def legs_by_duty(work: Work, legs: Iterable[Leg]) -> dict[int, list[Leg]]:
    duties: dict[int, list[Leg]] = defaultdict(list)
    for leg in legs:
        if duty := work.duty_at(leg.worker, leg.start, leg.end):
            duties[duty.index].append(leg)
    return duties


def trips_of(work: Work, duty: Duty, legs: Iterable[Leg]) -> list[Trip]:
    shared: dict[tuple[int, int, str, str, int], list[Leg]] = defaultdict(list)
    for number, leg in enumerate(legs):
        apart = number if leg.kind in ("task", "break") else -1
        shared[leg.start, leg.end, leg.origin, leg.destination, apart].append(leg)
    area = work.network.areas[duty.area]
    trips: list[Trip] = []
    place = duty.shift.base
    last: Trip | None = None
    used = 0
    for (start, end, origin, destination, _), members in sorted(shared.items(), key=lambda item: item[0]):
        walk = area.minutes(place, origin) if place and place != origin else 0
        used += walk
        slack = None
        is_break = members[0].kind == "break"
        if last and not is_break and walk < NO_WAY and not _carries_on(last, members):
            slack = max(start - last.end - used, 0)
        trips.append(Trip(tuple(members), origin, destination, start, end, walk, slack))
        place = destination
        last, used = (last, used + end - start) if is_break else (trips[-1], 0)
    return trips


def _carries_on(last: Trip, legs: list[Leg]) -> bool:
    return last.end == legs[0].start and any(leg.job == other.job for leg in legs for other in last.legs)
