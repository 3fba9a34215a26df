"""Who is shown on the live map at a moment, and how."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QPointF

from planner.model.lists import Flight, Passenger
from planner.playback.timeline import Figure, Timeline, Wait
from planner.playback.tracks import Position
from planner.work.jobs import Duty
from planner.work.work import Work
from ui.live_map import marks
from ui.map.camera import Camera

_HEADING_STEP, _TRAIL_MINUTES, _AHEAD_MINUTES = 15, 0.7, 0.12
# Of more who wait at one place, the rest share the last ring.
_MOST_RINGS = 6


@dataclass(eq=False)
class Spot:
    """One mark: a worker with any passengers, someone who waits, a count of people, or an aircraft."""

    key: Hashable
    at: QPointF
    # A `Mark` and its arguments.
    look: tuple[Any, ...]
    radius: float
    workers: tuple[str, ...] = ()
    jobs: tuple[str, ...] = ()
    waits: tuple[Wait, ...] = ()
    flight: Flight | None = None
    trail: list[QPointF] = field(default_factory=list)
    # From `at` to the middle of all that it covers, and how readily it makes way.
    lean: tuple[float, float] = (0, 0)
    ease: float = 0.35

    def stands_for(self, worker: str, jobs: set[str], flight: Flight | None) -> bool:
        """Whether it shows any of these."""
        return (
            self.workers == (worker,)
            or not jobs.isdisjoint(self.jobs)
            or (flight is not None and self.flight == flight)
        )


def short_names(duties: Iterable[Duty]) -> dict[str, str]:
    """Two or three signs for each worker: their number or their initials, and more where two would be alike."""
    forms = {duty.worker: [(duty.drives, one) for one in _short_forms(duty.worker)] for duty in duties}
    uses = Counter(form for own in forms.values() for form in set(own))
    return {name: next((form for form in own if uses[form] == 1), own[0])[1] for name, own in forms.items()}


def _short_forms(name: str) -> list[str]:
    words = re.findall(r"[^\W\d_]+", name)
    if number := re.search(r"0*(\d+)\W*$", name):
        return [number[1][-3:], *(word[0].upper() + number[1][-2:] for word in words)]
    first, last = (words or [name])[0], words[-1] if len(words) > 1 else ""
    forms = (first[:1] + last[:1], first[:2] + last[:1], first[:1] + last[:2]) if last else (first[:2], first[:3])
    return [*forms, first[:1] + first[-1:] + last[:1]]


class People:
    """Works out the spots of one frame after another."""

    def __init__(self) -> None:
        self._duties: list[Duty] | None = None
        self._tags: dict[str, str] = {}

    def spots(self, timeline: Timeline, time: float, camera: Camera, level: str | None, apart: set[str]) -> list[Spot]:
        """In their true positions, and in the order of painting. Workers and jobs that are `apart` join no count."""
        work = self._work = timeline.verdict.work
        self._camera, self._time = camera, time
        if work.duties is not self._duties:
            self._duties, self._tags = work.duties, short_names(work.duties)
        figures = [one for one in timeline.figures(time) if level in (None, one.position.level)]
        waits = [one for one in timeline.waiting(time) if level in (None, work.network.drawn_places[one.place].level)]
        resting: dict[Position, list[Figure]] = defaultdict(list)
        single: list[Figure] = []
        for one in figures:
            is_counted = one.stint.doing in ("idle", "break") and one.track.duty.worker not in apart
            (resting[one.position] if is_counted else single).append(one)
        single.sort(key=lambda one: one.stint.doing == "escorting")
        counts = (self._count(group) for group in resting.values())
        return [*counts, *self._passengers(waits, apart), *map(self._worker, single)]

    def _count(self, group: list[Figure]) -> Spot:
        first = group[0]
        if len(group) == 1:
            return self._worker(first)
        at, look = self._camera.to_screen(*first.position[:2]), (marks.count, "idle", len(group))
        workers = tuple(one.track.duty.worker for one in group)
        return Spot(first.position, at, look, 13, workers, ease=0.1)

    def _worker(self, figure: Figure) -> Spot:
        (track, stint, position), to_screen = figure, self._camera.to_screen
        at, worker = to_screen(position.x, position.y), track.duty.worker
        jobs = stint.trip.jobs if stint.trip else ()
        riders = len(jobs) if stint.doing == "escorting" else 0
        trail, heading = [to_screen(x, y) for x, y, _ in track.trail(stint, self._time, _TRAIL_MINUTES)], None
        if trail:
            way = to_screen(*track.position(stint, self._time + _AHEAD_MINUTES)[:2]) - (at + trail[-2]) / 2
            heading = round(math.degrees(math.atan2(way.y(), way.x())) / _HEADING_STEP) * _HEADING_STEP if way else None
        chair = bool(riders) and has_chair(self._work, jobs[0])
        look = (marks.worker, self._tags[worker], stint.doing, heading, riders, chair, track.duty.drives)
        lean, radius = marks.ahead(heading) * (0.43 * bool(riders)), marks.RADIUS + (4.5 if riders else 0.5)
        # Those on the move go round those who stand.
        ease = 1.0 if trail else 0.35
        return Spot(worker, at, look, radius, (worker,), jobs, trail=trail, lean=(lean.x(), lean.y()), ease=ease)

    def _passengers(self, waits: list[Wait], apart: set[str]) -> Iterator[Spot]:
        groups: dict[tuple[str, bool, str], list[Wait]] = defaultdict(list)
        for wait in sorted(waits, key=lambda one: one.start + one.target if one.for_pickup else one.end):
            groups[wait.place, wait.for_pickup, wait.job if wait.job in apart else ""].append(wait)
        for key, group in groups.items():
            place = self._work.network.drawn_places[key[0]]
            at = self._camera.to_screen(place.x, place.y)
            if not key[1]:
                yield Spot(
                    key, at, (marks.count, "seated", len(group)), 13.5, (), _jobs(group), tuple(group), ease=0.01
                )
                continue
            for shared in (*([one] for one in group[: _MOST_RINGS - 1]), *filter(None, [group[_MOST_RINGS - 1 :]])):
                yield Spot(("waits", shared[0].job), at, self._ring(shared[0]), 11, (), _jobs(shared), tuple(shared))

    def _ring(self, wait: Wait) -> tuple[Any, ...]:
        waited, chair = self._time - wait.start, has_chair(self._work, wait.job)
        if int(waited) > wait.target:
            return marks.waiting, marks.RING_STEPS, False, int(waited)
        return marks.waiting, min(round(waited / max(wait.target, 1) * marks.RING_STEPS), marks.RING_STEPS), chair, 0


def _jobs(waits: list[Wait]) -> tuple[str, ...]:
    return tuple(wait.job for wait in waits)


def has_chair(work: Work, job: str) -> bool:
    row = work.rows.get(job)
    return isinstance(row, Passenger) and work.rules.assistance(row.codes).step_free
