"""Where a duty's break fits among its trips."""

from collections.abc import Mapping
from itertools import pairwise

from msgspec.structs import replace

from planner.model.plan import Leg
from planner.verdict.trips import Trip, legs_by_duty, trips_of
from planner.work.gaps import Gap, gap_between
from planner.work.jobs import Duty
from planner.work.work import Work


def place_break(work: Work, duty: Duty, trips: list[Trip]) -> Leg | None:
    """The break that adds least tightness among these trips, or None if no gap holds it."""
    best, least_added = None, 0
    for before, after in pairwise([None, *trips, None]):
        gap = gap_between(duty, before, after)
        found = duty.break_start(gap.start, gap.end, after.walk if after else 0)
        if found is None:
            continue
        added = _added_tightness(after, duty.break_minutes, work.rules.slack_minutes)
        if best is None or added < least_added:
            start, walks_first = found
            place = break_place(work, duty, gap, walks_first)
            best, least_added = Leg("", "break", place, place, start, start + duty.break_minutes, duty.worker), added
        if not least_added:
            break
    return best


def _added_tightness(trip: Trip | None, break_minutes: int, wanted_slack: int) -> int:
    """How much tighter a trip becomes if the break is taken just before it."""
    if trip is None or trip.slack is None:
        return 0
    return replace(trip, slack=trip.slack - break_minutes).tightness(wanted_slack) - trip.tightness(wanted_slack)


def break_place(work: Work, duty: Duty, gap: Gap, walks_first: bool) -> str:
    """Where the gap begins or, after the walk, where it ends. With neither, any place of the area will do."""
    if walks_first:
        return gap.next_place
    return gap.place or gap.next_place or work.network.areas[duty.area].places[0]


def with_breaks(work: Work, legs: list[Leg], pinned: Mapping[int, Leg]) -> list[Leg]:
    """The legs of jobs, and for each duty its pinned break or else the best one that fits."""
    duty_legs = legs_by_duty(work, legs) if any(duty.break_minutes for duty in work.duties) else {}
    breaks = list(pinned.values())
    for duty in work.duties:
        if duty.break_minutes and duty.index not in pinned:
            trips = trips_of(work, duty, duty_legs.get(duty.index, ()))
            if break_leg := place_break(work, duty, trips):
                breaks.append(break_leg)
    return legs + breaks
