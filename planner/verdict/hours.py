"""How a shift's minutes are spent."""

from collections.abc import Iterable
from operator import attrgetter
from typing import NamedTuple

from planner.airport.travel.area import NO_WAY
from planner.model.plan import Leg, Plan
from planner.verdict.trips import Trip, legs_by_duty
from planner.work.jobs import Duty
from planner.work.work import Work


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


def _late_legs(work: Work, legs: Iterable[Leg]) -> list[Leg]:
    """Those of jobs that end after their worker's first shift does."""
    duties = work.duties_by_worker
    return [leg for leg in legs if leg.job and any(leg.end > duty.shift.end for duty in duties.get(leg.worker, ()))]


def overtime_by_duty(work: Work, legs: Iterable[Leg]) -> dict[int, int]:
    """The minutes from the end of a shift to the end of its last job, or to the start of the worker's next shift."""
    minutes = {}
    for index, own in legs_by_duty(work, _late_legs(work, legs)).items():
        duty = work.duties[index]
        starts = (other.shift.start for other in work.duties_by_worker[duty.worker])
        end = min([max((leg.end for leg in own), default=0), *(start for start in starts if start >= duty.shift.end)])
        if end > duty.shift.end:
            minutes[index] = end - duty.shift.end
    return minutes


def overtime_minutes(work: Work, legs: Iterable[Leg]) -> int:
    """The overtime of all shifts."""
    return sum(overtime_by_duty(work, legs).values())


def more_overtime(work: Work, before: Plan, after: Plan) -> dict[Leg, int]:
    """The last leg of each worker whom a plan under way keeps later than the one before did, with their overtime."""
    now = after.past or 0
    old, new = ([leg for leg in _late_legs(work, plan.legs) if leg.end > now] for plan in (before, after))
    was, legs = overtime_by_duty(work, old), legs_by_duty(work, new)
    longer = {index: minutes for index, minutes in overtime_by_duty(work, new).items() if minutes > was.get(index, 0)}
    return {max(legs[index], key=attrgetter("end")): minutes for index, minutes in longer.items()}
