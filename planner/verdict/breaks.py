"""Where a duty's break fits among its trips."""

from collections.abc import Mapping
from itertools import pairwise

from msgspec.structs import replace

from planner.model.plan import Leg
from planner.verdict.trips import Trip, legs_by_duty, trips_of
from planner.work.jobs import Duty
from planner.work.work import Work


def place_break(work: Work, duty: Duty, trips: list[Trip]) -> Leg | None:
    """The break that adds least tightness among these trips, taken where one ends or the next begins."""
    area, wanted = work.network.areas[duty.area], work.rules.slack_minutes
    best: tuple[int, Leg] | None = None
    for before, after in pairwise([None, *trips, None]):
        free, place = (before.end, before.destination) if before else (duty.shift.start, duty.shift.base)
        place = place or (after.origin if after else area.places[0])
        until, onward, walk = (after.start, after.origin, after.walk) if after else (duty.shift.end, place, 0)
        if (found := duty.break_start(free, until, walk)) is None:
            continue
        added, start, where = 0, found[0], onward if found[1] else place
        if after and after.slack is not None:
            added = replace(after, slack=after.slack - duty.break_minutes).tightness(wanted) - after.tightness(wanted)
        if best is None or added < best[0]:
            best = added, Leg("", "break", where, where, start, start + duty.break_minutes, duty.worker)
    return best[1] if best else None


def with_breaks(work: Work, legs: list[Leg], pinned: Mapping[int, Leg]) -> list[Leg]:
    """The legs of jobs, and for each duty its pinned break or else the best one that fits."""
    duty_legs = legs_by_duty(work, legs) if any(duty.break_minutes for duty in work.duties) else {}
    breaks = list(pinned.values())
    for duty in work.duties:
        if duty.break_minutes and duty.index not in pinned:
            pause = place_break(work, duty, trips_of(work, duty, duty_legs.get(duty.index, ())))
            breaks += [pause] if pause else []
    return legs + breaks
