"""Where a worker is at any moment of a shift."""

from bisect import bisect_right
from typing import Literal, NamedTuple

from planner.airport.travel.area import NO_WAY, Pace
from planner.airport.travel.corridors import Path
from planner.verdict.trips import Trip
from planner.work.jobs import Duty, Journey
from planner.work.work import Work

Doing = Literal["idle", "walking", "escorting", "task", "break"]


class Position(NamedTuple):
    """A point on one level of the drawing."""

    x: float
    y: float
    level: str


class Stint(NamedTuple):
    """Until the next one starts, a worker stays at `place`, or is on `path` and reaches its end at `end`."""

    start: float
    end: float
    doing: Doing
    place: str
    path: Path | None = None
    trip: Trip | None = None


def trip_path(work: Work, duty: Duty, trip: Trip) -> Path | None:
    """A trip's way over the drawing, step-free if anyone on it needs that; None if it stays in place."""
    if trip.origin == trip.destination:
        return None
    journeys = (work.jobs.get(job) for job in trip.jobs)
    step_free = any(isinstance(job, Journey) and job.pace is Pace.STEP_FREE for job in journeys)
    return work.network.path(duty.area, trip.origin, trip.destination, Pace.with_passenger(step_free))


def _doing(trip: Trip) -> Doing:
    if trip.is_break:
        return "break"
    return "task" if trip.legs[0].kind == "task" else "escorting"


def _stints(work: Work, duty: Duty, trips: list[Trip]) -> list[Stint]:
    """A worker sets out for the next trip just in time, and is idle until then."""
    place = duty.shift.base or (trips[0].origin if trips else work.network.areas[duty.area].places[0])
    free: float = min(duty.shift.start, trips[0].start) if trips else duty.shift.start
    stints = [Stint(free, free, "idle", place)]
    for trip in trips:
        start = max(trip.start, free)
        if place != trip.origin and trip.walk < NO_WAY:
            path = work.network.path(duty.area, place, trip.origin, Pace.ALONE)
            stints.append(Stint(max(start - max(trip.walk, 1), free), start, "walking", trip.origin, path))
        place, free = trip.destination, max(trip.end, start)
        stints.append(Stint(start, free, _doing(trip), place, trip_path(work, duty, trip), trip))
        stints.append(Stint(free, free, "idle", place))
    return stints


class Track:
    """One duty as stints of idling, walking and working, from `start` to `end`."""

    def __init__(self, work: Work, duty: Duty, trips: list[Trip]) -> None:
        self.duty, self.trips = duty, trips
        self._network = work.network
        area = work.network.areas[duty.area]
        self.stints = _stints(work, duty, [trip for trip in trips if trip.origin in area and trip.destination in area])
        self.start, self.end = self.stints[0].start, max(duty.shift.end, self.stints[-1].end)
        self._starts = [stint.start for stint in self.stints]

    def stint_at(self, time: float) -> Stint:
        """The stint under way at a time; before the shift, the first."""
        return self.stints[max(bisect_right(self._starts, time) - 1, 0)]

    def position(self, stint: Stint, time: float) -> Position:
        """Where the worker is at a time within a stint."""
        if stint.path is None or time >= stint.end:
            place = self._network.drawn_places[stint.place]
            return Position(place.x, place.y, place.level)
        return along(stint.path, (time - stint.start) / (stint.end - stint.start))

    def trail(self, stint: Stint, time: float, minutes: float) -> list[Position]:
        """The way that a worker has come in the last minutes of a stint, up to where they are. Empty at rest."""
        path = stint.path
        if path is None or time >= stint.end:
            return []
        first, last = ((one - stint.start) / (stint.end - stint.start) for one in (time - minutes, time))
        passed = slice(*(bisect_right(path.minutes, share * path.minutes[-1]) for share in (first, last)))
        corners = (Position(one.x, one.y, one.level) for one in path.points[passed])
        return [along(path, first), *corners, along(path, last)]


def along(path: Path, share: float) -> Position:
    """The position reached after a share of the path's time."""
    minutes = max(share, 0.0) * path.minutes[-1]
    index = min(bisect_right(path.minutes, minutes), len(path.minutes) - 1)
    before, after = path.points[index - 1], path.points[index]
    fraction = (minutes - path.minutes[index - 1]) / (path.minutes[index] - path.minutes[index - 1])
    level = before.level if fraction < 0.5 else after.level
    return Position(before.x + fraction * (after.x - before.x), before.y + fraction * (after.y - before.y), level)
