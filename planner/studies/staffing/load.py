"""The work that each pool of workers can expect, minute by minute, once flights are late and jobs give way."""

import random
from collections import defaultdict
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.model.lists import DIRECTIONS
from planner.simulation.delays import NO_DELAYS, drawn, hour_of
from planner.simulation.disturbances import Disturbances
from planner.studies.outcomes import is_avoidable
from planner.studies.troubles import Pool, pools_for
from planner.work.jobs import Job, Journey, lands
from planner.work.need import Span, job_spans, whole_hours
from planner.work.obstacles import Obstacles
from planner.work.work import Work

Floats = NDArray[np.float64]
# Late flights push work past the last listed job, and early ones before the first.
_MINUTES_BEFORE, _MINUTES_AFTER = 60, 300
# A passenger's job can be done about this much sooner or later than is best.
_GIVE_MINUTES = 10
# The chance that a delay makes time for a connection that is too short as listed, and the share that is its meeting.
_SAVED_BY_DELAY, _MEETING = 0.25, 0.5
_DRAWS = 1000


class Load(NamedTuple):
    """For each minute: the workers who are busy; and, for each size of crew, the share of a job that is under way."""

    busy: Floats
    jobs_by_crew: dict[int, Floats]


class Loads:
    """The load of every pool that has work, from minute `first`."""

    def __init__(self, work: Work, disturbances: Disturbances) -> None:
        spans = job_spans(work)
        first, last = whole_hours(work, spans)
        self.first, self.minutes = first - _MINUTES_BEFORE, last - first + _MINUTES_BEFORE + _MINUTES_AFTER
        self._work, self._delays = work, cache(partial(_delays, disturbances))
        by_pool: dict[Pool, list[Span]] = defaultdict(list)
        for span in spans:
            for pool in pools_for(work, span.job, span.area) if span.job else ():
                by_pool[pool].append(span)
        self._chances = _chances(work, disturbances)
        self.of = {pool: self._load(own) for pool, own in sorted(by_pool.items())}

    def _load(self, spans: list[Span]) -> Load:
        busy = np.zeros(self.minutes)
        by_crew: dict[int, Floats] = defaultdict(lambda: np.zeros(self.minutes))
        for span in spans:
            chance = np.maximum(self._past(span.start, span.job) - self._past(span.end, span.job), 0)
            jobs = self._chances[span.job.id] if span.job else 0
            busy += span.workers * chance * jobs
            by_crew[span.workers] += chance / max(chance.sum(), 1) * jobs
        return Load(busy, dict(by_crew))

    def _past(self, time: int, job: Job | None) -> Floats:
        """For each minute, the chance that this moment of a job has come."""
        kind = "task"
        if isinstance(job, Journey):
            last_part = self._work.rules.boarding_minutes + sum(stage.minutes for stage in job.stages)
            is_for_boarding = job.boards and time > max(job.deadline - last_part - _GIVE_MINUTES, job.ready)
            kind = "departure" if is_for_boarding else "arrival" if job.deplanes else "landside"
        delays = self._delays(kind, int(hour_of(self._work.clock, time)))
        return np.searchsorted(delays, np.arange(self.minutes) + self.first - time, "right") / len(delays)


def _chances(work: Work, disturbances: Disturbances) -> dict[str, float]:
    """For each job, how many like it a day can be expected to bring that some roster could do."""
    more = 1 + disturbances.walk_ups_for(work) / max(len(work.day.passengers), 1) - disturbances.no_shows
    obstacles, chances = Obstacles(work), {}
    for job in work.jobs.values():
        chances[job.id] = more if isinstance(job, Journey) else 1.0
        if not is_avoidable(obstacles.obstacle(job.id)):
            chances[job.id] *= max(_MEETING * lands(job), _SAVED_BY_DELAY * (not disturbances.calm))
    return chances


def _delays(disturbances: Disturbances, kind: str, hour: int) -> Floats:
    """A sorted sample of how much later than planned a kind of moment comes, at this hour."""
    if kind == "task":
        return np.zeros(1)
    rng, delays = random.Random(0), NO_DELAYS if disturbances.replay else disturbances.delays
    give = np.array([rng.triangular(-_GIVE_MINUTES, _GIVE_MINUTES) for _ in range(_DRAWS)])
    return np.sort(give + (drawn(delays, kind, [hour + 0.5], _DRAWS) if kind in DIRECTIONS else 0))
