"""How a shift's minutes are spent."""

from typing import NamedTuple

from planner.travel.area import NO_WAY
from planner.verdict.trips import Trip
from planner.work.jobs import Duty


class DutyMinutes(NamedTuple):
    """A duty's number of jobs, and its minutes by what they are spent on."""

    jobs: int
    shift: int
    escorting: int
    tasks: int
    walking: int
    resting: int

    @property
    def busy(self) -> int:
        """Minutes spent working or walking to work."""
        return self.escorting + self.tasks + self.walking

    @property
    def idle(self) -> int:
        """Minutes neither busy nor on a break."""
        return max(self.shift - self.busy - self.resting, 0)

    @property
    def load(self) -> float:
        """The share of the shift, break aside, spent working or walking to work."""
        return self.busy / max(self.shift - self.resting, 1)


def hours_of(duty: Duty, trips: list[Trip]) -> DutyMinutes:
    """Add up a duty's trips, and the walks between them."""
    minutes = {"task": 0, "break": 0, "escort": 0}
    counted_to = 0
    for trip in trips:
        # In the record, stays at a gate with several passengers can overlap.
        kind = trip.legs[0].kind
        minutes[kind if kind in minutes else "escort"] += max(trip.end - max(trip.start, counted_to), 0)
        counted_to = max(counted_to, trip.end)
    return DutyMinutes(
        jobs=len({leg.job for trip in trips for leg in trip.legs} - {""}),
        shift=duty.shift.end - duty.shift.start,
        escorting=minutes["escort"],
        tasks=minutes["task"],
        walking=sum(trip.walk for trip in trips if trip.walk < NO_WAY),
        resting=minutes["break"],
    )
