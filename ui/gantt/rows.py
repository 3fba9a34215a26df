"""The chart's rows and bars, worked out from a verdict."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from planner.airport.travel.area import NO_WAY
from planner.model.names import natural_order
from planner.model.plan import Leg
from planner.verdict.check import DutyVerdict, Verdict
from planner.verdict.hours import hours_of
from planner.verdict.trips import Trip
from planner.work.jobs import Duty

ORDERS = {"start": "By shift start", "name": "By name", "load": "Busiest first"}


class Bar(NamedTuple):
    """A leg. Passengers who share a trip each have one of its `lanes`."""

    leg: Leg
    lane: int
    lanes: int
    # Whether it is the first bar of a job's gapless block on this row.
    starts_block: bool
    # Set only on the bar that carries a name: until when the worker has just these jobs.
    caption_end: int | None
    # On that bar too: where they have got to by then.
    goes_to: str = ""


@dataclass(frozen=True, eq=False)
class GanttRow:
    """A worker, or with no duties the heading of an area."""

    name: str
    duties: tuple[Duty, ...] = ()
    judged: tuple[DutyVerdict, ...] = ()

    @cached_property
    def trips(self) -> list[Trip]:
        """The trips of all the worker's shifts, in order of time."""
        return sorted((trip for duty in self.judged for trip in duty.trips), key=lambda trip: trip.start)

    @cached_property
    def walks(self) -> list[tuple[int, int]]:
        """The start and end of each walk alone, as late as it can be."""
        return [(trip.start - trip.walk, trip.start) for trip in self.trips if 0 < trip.walk < NO_WAY]

    @cached_property
    def bars(self) -> list[Bar]:
        """A bar for each leg, in order of time."""
        followed = {(leg.job, leg.end) for trip in self.trips for leg in trip.legs if leg.end > leg.start}
        bars = []
        for run in _runs(self.trips):
            for trip in run:
                for lane, leg in enumerate(trip.legs):
                    caption_end = run[-1].end if trip is run[0] and lane == 0 else None
                    starts_block = (leg.job, leg.start) not in followed
                    bars.append(Bar(leg, lane, len(trip.legs), starts_block, caption_end, run[-1].destination))
        return bars

    @cached_property
    def load(self) -> float:
        """The share of the worker's time on duty, less breaks, that is busy."""
        hours = [hours_of(duty, judged.trips) for duty, judged in zip(self.duties, self.judged, strict=True)]
        return sum(one.busy for one in hours) / max(sum(one.shift - one.resting for one in hours), 1)

    def is_on_duty(self, first: float, last: float) -> bool:
        """Whether a shift of the worker's touches a span of time."""
        return any(duty.shift.start <= last and first < duty.shift.end for duty in self.duties)

    def free_until(self, time: int) -> float:
        """When the next walk or trip begins that does not begin before a time."""
        at = bisect_left(self.trips, time, key=lambda trip: trip.start)
        return self.trips[at].start - self.trips[at].walk % NO_WAY if at < len(self.trips) else math.inf

    def bar_at(self, time: float, reach: float, depth: float) -> Bar | None:
        """The bar nearest a time, within `reach` minutes. `depth`, from 0 to 1 down the row, picks the lane."""
        under = [bar for bar in self.bars if bar.leg.start - reach <= time <= bar.leg.end + reach]

        def distance(bar: Bar) -> tuple[float, float]:
            return max(bar.leg.start - time, time - bar.leg.end, 0), abs((bar.lane + 0.5) / bar.lanes - depth)

        return min(under, key=distance, default=None)

    def block_near(self, time: float) -> Bar | None:
        """The first bar of the block that starts nearest a time."""
        firsts = [bar for bar in self.bars if bar.starts_block]
        return min(firsts, key=lambda bar: abs(bar.leg.start - time), default=None)

    def bar_beside(self, leg: Leg | None, time: float, way: int) -> Bar | None:
        """The bar after (`way` 1) or before (-1) a leg of this row, or else a time."""
        legs = [bar.leg for bar in self.bars]
        if leg in legs:
            at = legs.index(leg) + way
        else:
            following = bisect_left(legs, time, key=lambda one: one.start)
            at = following - 1 if way < 0 else following
        return self.bars[at] if 0 <= at < len(legs) else None


def _runs(trips: list[Trip]) -> list[list[Trip]]:
    """Trips grouped where one follows another with no gap and the same jobs. A wait is a group alone."""
    runs: list[list[Trip]] = []
    for trip in trips:
        if runs and _goes_on(runs[-1][-1], trip):
            runs[-1].append(trip)
        else:
            runs.append([trip])
    return runs


def _goes_on(before: Trip, trip: Trip) -> bool:
    # A label in the ink of a dark bar could not be read on a pale one.
    is_alike = (before.legs[0].kind == "wait") == (trip.legs[0].kind == "wait")
    return is_alike and before.end == trip.start and set(before.jobs) == set(trip.jobs)


def rows_of(
    verdict: Verdict, order: str = "start", search: str = "", held: list[GanttRow] | None = None
) -> list[GanttRow]:
    """The matching rows, by area. `held` rows keep their order, so that the view stays still while a plan improves."""
    network = verdict.work.network
    earlier = {row.name: row for row in held or () if row.duties}
    areas: dict[str, list[GanttRow]] = {area: [] for area in network.areas}
    for row in _worker_rows(verdict, earlier, search.casefold().strip()):
        areas[row.duties[0].area].append(row)
    positions = {name: position for position, name in enumerate(earlier)}
    rows = []
    for area in sorted(areas, key=lambda name: (network.areas[name].mode != "walk", natural_order(name))):
        if len(areas) > 1 and areas[area]:
            rows.append(GanttRow(area))
        rows += _in_order(areas[area], order, positions)
    return rows


def on_duty(rows: list[GanttRow], first: float, last: float) -> list[GanttRow]:
    """The workers whose shifts touch a span of time, under those headings that still have any."""
    kept = [row for row in rows if not row.duties or row.is_on_duty(first, last)]
    return [row for row, following in pairwise([*kept, GanttRow("")]) if row.duties or following.duties]


def _worker_rows(verdict: Verdict, earlier: dict[str, GanttRow], search: str) -> Iterator[GanttRow]:
    """The rows that match. An earlier one whose duties are judged the same is kept, with its cached bars."""
    for worker, duties in verdict.work.duties_by_worker.items():
        judged = tuple(verdict.duties[duty.index] for duty in duties)
        same = worker in earlier and list(map(id, earlier[worker].judged)) == list(map(id, judged))
        row = earlier[worker] if same else GanttRow(worker, tuple(duties), judged)
        if _matches(row, verdict, search):
            yield row
    former = (GanttRow(duty.worker, (duty,), (judged,)) for duty, judged in verdict.former_duties)
    yield from (row for row in former if _matches(row, verdict, search))


def _in_order(rows: list[GanttRow], order: str, positions: dict[str, int]) -> list[GanttRow]:
    rows = sorted(rows, key=lambda row: natural_order(row.name))
    if order == "start":
        rows.sort(key=lambda row: row.duties[0].shift.start)
    elif order == "load":
        rows.sort(key=lambda row: (positions.get(row.name, len(positions)), -row.load))
    return rows


def _matches(row: GanttRow, verdict: Verdict, search: str) -> bool:
    if not search:
        return True
    words = [row.name, *(word for duty in row.duties for word in (duty.area, *dict(duty.shift.skills)))]
    words += [verdict.work.label(leg.job) for judged in row.judged for leg in judged.legs]
    return any(search in word.casefold() for word in words)
