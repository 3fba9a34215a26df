"""The chart's rows and bars, worked out from a verdict."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from planner.model.names import natural_order
from planner.model.plan import Leg
from planner.travel.area import NO_WAY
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
    # The first bar of a run carries the job's name, and the run ends then.
    run_end: int | None


@dataclass(frozen=True, eq=False)
class Row:
    """A worker, or with no duties the heading of an area."""

    name: str
    duties: tuple[Duty, ...] = ()
    judged: tuple[DutyVerdict, ...] = ()

    @cached_property
    def trips(self) -> list[Trip]:
        return sorted((trip for duty in self.judged for trip in duty.trips), key=lambda trip: trip.start)

    @cached_property
    def walks(self) -> list[tuple[int, int]]:
        return [(trip.start - trip.walk, trip.start) for trip in self.trips if 0 < trip.walk < NO_WAY]

    @cached_property
    def bars(self) -> list[Bar]:
        legs = [(leg, lane, len(trip.legs)) for trip in self.trips for lane, leg in enumerate(trip.legs)]
        ends = {(leg.job, leg.start): leg.end for leg, _, _ in legs if leg.end > leg.start}
        followed = {(leg.job, leg.end) for leg, _, _ in legs if leg.end > leg.start}
        bars = []
        for leg, lane, lanes in legs:
            end = leg.end
            while (leg.job, end) in ends:
                end = ends[leg.job, end]
            bars.append(Bar(leg, lane, lanes, None if (leg.job, leg.start) in followed else end))
        return bars

    @cached_property
    def load(self) -> float:
        hours = [hours_of(duty, judged.trips) for duty, judged in zip(self.duties, self.judged, strict=True)]
        return sum(one.busy for one in hours) / max(sum(one.shift - one.resting for one in hours), 1)

    def bar_at(self, time: float, reach: float, depth: float) -> Bar | None:
        """`depth` is how far down the bar the pointer is, from 0 to 1."""
        under = [bar for bar in self.bars if bar.leg.start - reach <= time <= bar.leg.end + reach]

        def distance(bar: Bar) -> tuple[float, float]:
            return max(bar.leg.start - time, time - bar.leg.end, 0), abs((bar.lane + 0.5) / bar.lanes - depth)

        return min(under, key=distance, default=None)

    def run_near(self, time: float) -> Bar | None:
        runs = [bar for bar in self.bars if bar.run_end is not None]
        return min(runs, key=lambda bar: abs(bar.leg.start - time), default=None)

    def run_beside(self, leg: Leg | None, time: float, way: int) -> Bar | None:
        """The bar after or before a leg, or a time."""
        legs = [bar.leg for bar in self.bars]
        at = legs.index(leg) + way if leg in legs else bisect_left(legs, time, key=lambda one: one.start) - (way < 0)
        return self.bars[at] if 0 <= at < len(legs) else None


def rows_of(verdict: Verdict, order: str = "start", search: str = "", held: list[Row] | None = None) -> list[Row]:
    """Grouped by area. `held` rows keep their order, so that the view stays still while a plan improves."""
    work = verdict.work
    earlier = {row.name: row for row in held or () if row.duties}
    areas: dict[str, list[Row]] = {area: [] for area in work.network.areas}
    for worker, duties in work.duties_by_worker.items():
        judged = tuple(verdict.duties[duty.index] for duty in duties)
        same = worker in earlier and list(map(id, earlier[worker].judged)) == list(map(id, judged))
        row = earlier[worker] if same else Row(worker, tuple(duties), judged)
        if _matches(row, verdict, search.casefold().strip()):
            areas[duties[0].area].append(row)
    places = {name: place for place, name in enumerate(earlier)}
    rows = []
    for area in sorted(areas, key=lambda name: (work.network.areas[name].mode != "walk", natural_order(name))):
        members = sorted(areas[area], key=lambda row: natural_order(row.name))
        if order == "start":
            members.sort(key=lambda row: row.duties[0].shift.start)
        elif order == "load":
            members.sort(key=lambda row: (places.get(row.name, len(places)), -row.load))
        rows += [Row(area)] * (len(areas) > 1 and bool(members)) + members
    return rows


def _matches(row: Row, verdict: Verdict, search: str) -> bool:
    if not search:
        return True
    words = [row.name, *(word for duty in row.duties for word in (duty.area, *dict(duty.shift.skills)))]
    words += [verdict.work.label(leg.job) for judged in row.judged for leg in judged.legs]
    return any(search in word.casefold() for word in words)
