"""How many workers a day's jobs would take at each minute, if every job were done at its best time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from planner.travel.area import NO_WAY, Pace
from planner.work.itineraries import Itineraries, window
from planner.work.jobs import Journey
from planner.work.work import Work

# A mistyped year must not make arrays of years.
_MOST_MINUTES_EITHER_SIDE = 4 * 24 * 60


@dataclass(frozen=True)
class Need:
    """For each area, a figure for each minute from `first`."""

    first: int
    last: int
    needed: dict[str, NDArray[np.float64]]
    on_duty: dict[str, NDArray[np.float64]]

    def total(self, figures: dict[str, NDArray[np.float64]]) -> NDArray[np.float64]:
        return sum(figures.values(), np.zeros(self.last - self.first))


def need_of(work: Work) -> Need:
    """A job also takes the area's usual walk to its start. Passengers on one bus ride count as one."""
    itineraries = Itineraries(work)
    walks = {name: _usual_walk(area.matrix(Pace.ALONE)) for name, area in work.network.areas.items()}
    spans: dict[object, tuple[str, int, int, int]] = {}
    for job in work.jobs.values():
        times, blocks = window(work, job), itineraries.of(job)[0].blocks
        start = times.ready
        for position, block in enumerate(blocks):
            if position and position == len(blocks) - 1:
                start = max(start, times.on_time_reach - block.minutes)
            area = None
            for step in block.steps:
                begins, ends = step.start.at(start, times.close), step.end.at(start, times.close)
                shared = isinstance(job, Journey) and work.network.areas[step.area].mode == "vehicle"
                key = (step.origin, step.destination, begins) if shared else len(spans)
                spans[key] = (step.area, begins - (walks[step.area] if step.area != area else 0), ends, step.crew)
                area = step.area
            start += block.minutes
    shifts = [(duty.area, duty.shift.start, duty.shift.end, 1) for duty in work.duties]
    moments = sorted(time for _, *ends, _ in (*spans.values(), *shifts) for time in ends)
    # Lists that cannot be planned yet still say which day it is.
    moments = moments or [work.clock.midnight(work.day.date) if work.day.date else 0]
    middle = moments[len(moments) // 2]
    first = max(moments[0], middle - _MOST_MINUTES_EITHER_SIDE) // 60 * 60
    last = min(moments[-1], middle + _MOST_MINUTES_EITHER_SIDE) // 60 * 60 + 60
    return Need(first, last, *(_by_minute(work, rows, first, last) for rows in (list(spans.values()), shifts)))


def _usual_walk(minutes: NDArray[np.int32]) -> int:
    """The nearest free worker is closer than most places are."""
    ways = minutes[minutes < NO_WAY]
    return int(np.percentile(ways, 30)) if len(ways) else 0


def _by_minute(
    work: Work, spans: list[tuple[str, int, int, int]], first: int, last: int
) -> dict[str, NDArray[np.float64]]:
    figures = {name: np.zeros(last - first) for name in work.network.areas}
    for area, start, end, workers in spans:
        figures[area][max(start - first, 0) : max(end - first, 0)] += workers
    return figures
