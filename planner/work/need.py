"""How many workers a day's jobs would take at each minute, if every job were done at its best time."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from operator import is_
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.airport.travel.area import NO_WAY, Pace
from planner.model.clock import MINUTES_PER_DAY, MINUTES_PER_HOUR
from planner.work.blocks import Block, Itinerary
from planner.work.itineraries import Itineraries, TimeWindow, time_window
from planner.work.jobs import Job, Journey
from planner.work.work import Work

# A mistyped year must not make arrays of years.
_MOST_MINUTES_EITHER_SIDE = 4 * MINUTES_PER_DAY
# The nearest free worker is closer than most places are.
_USUAL_WALK_PERCENTILE = 30


class Span(NamedTuple):
    """So many workers in an area, from `start` to `end`: on a `job`, or else on duty."""

    area: str
    start: int
    end: int
    workers: int
    job: Job | None = None


# For each departure and each other job: the jobs, and their spans. Spans with the same key are one.
_ByFlight = dict[object, tuple[list[Job], dict[object, Span]]]


@dataclass(frozen=True)
class Need:
    """For each area, a figure for each minute from `first`."""

    first: int
    last: int
    needed: dict[str, NDArray[np.float64]]
    on_duty: dict[str, NDArray[np.float64]]
    by_flight: _ByFlight

    def total(self, figures: dict[str, NDArray[np.float64]]) -> NDArray[np.float64]:
        """`needed` or `on_duty`, summed over the areas."""
        return sum(figures.values(), np.zeros(self.last - self.first))


def need_of(work: Work, earlier: Need | None = None) -> Need:
    """The workers needed and those on duty, in each area and minute. Jobs that an `earlier` need had are quicker."""
    by_flight = _spans_by_flight(work, earlier.by_flight if earlier else {})
    jobs, shifts = _joined(by_flight), [Span(duty.area, duty.shift.start, duty.shift.end, 1) for duty in work.duties]
    first, last = whole_hours(work, jobs + shifts)
    return Need(first, last, _by_minute(work, jobs, first, last), _by_minute(work, shifts, first, last), by_flight)


def job_spans(work: Work) -> list[Span]:
    """A job also takes the area's usual walk to its start. Passengers on one bus ride count as one.

    Of those who board one flight together, each whole or part group counts as one.
    """
    return _joined(_spans_by_flight(work, {}))


def _joined(by_flight: _ByFlight) -> list[Span]:
    joined: dict[object, Span] = {}
    for _, spans in by_flight.values():
        joined |= spans
    return list(joined.values())


def _spans_by_flight(work: Work, known: _ByFlight) -> _ByFlight:
    flights: dict[object, list[Job]] = defaultdict(list)
    for name, job in work.jobs.items():
        flights[job.flight_key if isinstance(job, Journey) and job.boards else name].append(job)
    itineraries, found = Itineraries(work), _ByFlight()
    walks = {name: _usual_walk(area.matrix(Pace.ALONE)) for name, area in work.network.areas.items()}
    for key, jobs in flights.items():
        old = known.get(key)
        is_same = old and len(old[0]) == len(jobs) and all(map(is_, old[0], jobs))
        found[key] = old if old and is_same else (jobs, _spans(work, jobs, itineraries, walks))
    return found


def _spans(work: Work, jobs: list[Job], itineraries: Itineraries, walks: dict[str, int]) -> dict[object, Span]:
    spans: dict[object, Span] = {}
    boarded = 0
    for job in jobs:
        times = time_window(work, job)
        for block, start in _best_starts(itineraries.of(job)[0], times, boarded):
            area = None
            for step in block.steps:
                begins, ends = step.start.at(start, times.close), step.end.at(start, times.close)
                shared = step.kind != "task" and work.network.areas[step.area].mode == "vehicle"
                key: object = (step.origin, step.destination, begins) if shared else (job.id, len(spans))
                if step.kind == "board" and work.boards_apart(job):
                    for _ in range(step.crew):
                        key = (jobs[0].id, begins, "boarding", boarded // work.rules.boards_at_once)
                        spans[key] = Span(step.area, begins - walks[step.area], ends, 1, job)
                        boarded += 1
                    continue
                walk = walks[step.area] if step.area != area else 0
                spans[key] = Span(step.area, begins - walk, ends, step.crew, job)
                area = step.area
    return spans


def _best_starts(itinerary: Itinerary, times: TimeWindow, turn: int) -> Iterator[tuple[Block, int]]:
    """Each block with its start: at once, except that the last lounge is left just in time for boarding.

    Passengers who may sit at the gate are brought there one after another, and this one has the given `turn`.
    """
    start = times.ready
    for position, block in enumerate(itinerary.blocks):
        if position and position == len(itinerary.blocks) - 1:
            start = max(start, times.latest_on_time - block.minutes)
        elif position and block.most_lead < MINUTES_PER_DAY:
            earliest, latest = block.start_limits(times.close)
            start = max(start, latest - turn * block.minutes % max(latest - earliest + 1, 1))
        yield block, start
        start += block.minutes


def whole_hours(work: Work, spans: list[Span]) -> tuple[int, int]:
    """The hours from and to which the figures run, in minutes."""
    moments = sorted([span.start for span in spans] + [span.end for span in spans])
    # Lists that cannot be planned yet still say which day it is.
    moments = moments or [work.clock.midnight(work.day.date) if work.day.date else 0]
    middle = moments[len(moments) // 2]
    first_hour = max(moments[0], middle - _MOST_MINUTES_EITHER_SIDE) // MINUTES_PER_HOUR
    last_hour = min(moments[-1], middle + _MOST_MINUTES_EITHER_SIDE) // MINUTES_PER_HOUR
    return first_hour * MINUTES_PER_HOUR, (last_hour + 1) * MINUTES_PER_HOUR


def _usual_walk(minutes: NDArray[np.int32]) -> int:
    ways = minutes[minutes < NO_WAY]
    return int(np.percentile(ways, _USUAL_WALK_PERCENTILE)) if len(ways) else 0


def _by_minute(work: Work, spans: list[Span], first: int, last: int) -> dict[str, NDArray[np.float64]]:
    changes = {name: defaultdict[int, int](int) for name in work.network.areas}
    for area, start, end, workers, _ in spans:
        changes[area][start] += workers
        changes[area][end] -= workers
    figures = {name: np.zeros(last - first + 1) for name in changes}
    for name, own in changes.items():
        np.add.at(figures[name], np.clip(np.array(list(own), int) - first, 0, last - first), list(own.values()))
    return {name: own.cumsum()[:-1] for name, own in figures.items()}
