"""Everything that playback draws, as functions of time."""

from collections import Counter, defaultdict
from functools import cached_property
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from planner.model.airport import Point
from planner.playback.tracks import Position, Stint, Track
from planner.verdict.alone import unfinished
from planner.verdict.check import Verdict
from planner.verdict.figures import LONG_WAIT_MINUTES
from planner.verdict.rebooking import waits_for_airline
from planner.verdict.service import targets_of
from planner.work.jobs import Journey
from planner.work.need import Need, need_of

# How long a passenger whom nobody comes for is shown waiting, at most.
_UNSERVED_MINUTES = 60


class Figure(NamedTuple):
    """A worker at one moment: what they are doing, and where."""

    track: Track
    stint: Stint
    position: Position


class Wait(NamedTuple):
    """A passenger on their own: for pickup, or else in a lounge or at the gate."""

    start: int
    end: int
    job: str
    place: str
    for_pickup: bool
    # The minutes within which they should be picked up: their group's shortest target.
    target: int = 0


class Timeline:
    """Where a plan has each worker and each waiting passenger, at any time."""

    def __init__(self, verdict: Verdict, earlier: "Timeline | None" = None) -> None:
        """Whatever an `earlier` timeline has in common is used again."""
        self.verdict = verdict
        work = verdict.work
        if earlier and earlier.verdict.work is work:
            self.need: Need = earlier.need
        else:
            self.need = need_of(work, earlier.need if earlier else None)
        self.tracks = _tracks(verdict, earlier)
        self._by_job = self._waits_by_job(earlier)
        self._last = {wait.job: wait for wait in self._last_stays()}
        self.waits = [*chain.from_iterable(self._by_job.values()), *self._last.values()]
        self._wait_spans = np.array([[wait.start for wait in self.waits], [wait.end for wait in self.waits]])

    def _waits_by_job(self, earlier: "Timeline | None") -> dict[str, list[Wait]]:
        # Those who are no longer travelling may have been in our care for hours.
        verdict, jobs = self.verdict, self.verdict.work.jobs | self.verdict.jobs
        if not (earlier and earlier.verdict.jobs and verdict.jobs):
            return {job: self._waits(job) for job in jobs}
        changed = verdict.changed_since(earlier.verdict)
        return {job: self._waits(job) if job in changed else earlier._by_job[job] for job in jobs}

    def _last_stays(self) -> list[Wait]:
        """Of those whom the plan takes no further. Until then a child is shown with their escort."""
        verdict = self.verdict
        stays = [Wait(one.ready, one.deadline, one.id, one.origin, False) for one in unfinished(verdict)]
        for job, place, _, end in waits_for_airline(verdict):
            stays.append(Wait(max(leg.end for leg in verdict.jobs[job].legs), end, job, place, False))
        return self._shown(stays)

    def _waits(self, job: str) -> list[Wait]:
        journey, judged = self.verdict.work.jobs.get(job), self.verdict.jobs.get(job)
        legs = judged.legs if judged else []
        stays = [Wait(one.end, other.start, job, one.destination, False) for one, other in pairwise(legs)]
        if not isinstance(journey, Journey) or not self.verdict.jobs:
            return self._shown(stays)
        end = legs[0].start if legs else min(journey.deadline, journey.ready + _UNSERVED_MINUTES)
        targets = targets_of(self.verdict.work, journey.passenger) if journey.ready < end else ()
        target = targets[0].minutes if targets else LONG_WAIT_MINUTES
        return self._shown([Wait(journey.ready, end, job, journey.origin, True, target), *stays])

    def _shown(self, waits: list[Wait]) -> list[Wait]:
        return [wait for wait in waits if wait.start < wait.end and wait.place in self.verdict.work.network.places]

    def figures(self, time: float) -> list[Figure]:
        """The workers on shift at a time."""
        on_shift = ((track, track.stint_at(time)) for track in self.tracks if track.start <= time < track.end)
        return [Figure(track, stint, track.position(stint, time)) for track, stint in on_shift]

    def waiting(self, time: float) -> list[Wait]:
        """The passengers who are on their own at a time."""
        now = (self._wait_spans[0] <= time) & (time < self._wait_spans[1])
        return [self.waits[index] for index in np.flatnonzero(now)]

    def waits_of(self, job: str) -> list[Wait]:
        """A passenger's wait for pickup and their stays, in order."""
        return self._by_job.get(job, []) + ([self._last[job]] if job in self._last else [])

    def job_position(self, job: str, time: float) -> Position | None:
        """Where a job is on the map at a time; None if it is neither under way nor waiting."""
        for figure in self.figures(time):
            if figure.stint.trip and job in figure.stint.trip.jobs:
                return figure.position
        place = next((wait.place for wait in self.waiting(time) if wait.job == job), None)
        drawn = self.verdict.work.network.drawn_places.get(place or "")
        return Position(drawn.x, drawn.y, drawn.level) if drawn else None

    @cached_property
    def traffic(self) -> dict[tuple[Point, Point], int]:
        """How many trips and walks pass along each stretch of corridor in the day."""
        ways = {id(stint.path): stint.path for track in self.tracks for stint in track.stints if stint.path}
        uses = Counter(id(stint.path) for track in self.tracks for stint in track.stints if stint.path)
        passes: dict[tuple[Point, Point], int] = defaultdict(int)
        for key, path in ways.items():
            for one, other in pairwise(path.points):
                passes[(one, other) if (one.x, one.y) < (other.x, other.y) else (other, one)] += uses[key]
        return dict(passes)

    @cached_property
    def waiting_by_place(self) -> Counter[str]:
        """The day's minutes of waiting for pickup, of those who are picked up."""
        minutes: Counter[str] = Counter()
        for wait in self.waits:
            if wait.for_pickup and wait.job in self.verdict.pickups:
                minutes[wait.place] += wait.end - wait.start
        return minutes


def _tracks(verdict: Verdict, earlier: Timeline | None) -> list[Track]:
    """A track for each duty: that of the `earlier` timeline where the trips are the same."""
    known = {id(track.trips): track for track in earlier.tracks} if earlier else {}
    duties = zip(verdict.work.duties, verdict.duties, strict=True)
    return [known.get(id(judged.trips)) or Track(verdict.work, duty, judged.trips) for duty, judged in duties]
