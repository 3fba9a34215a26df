"""The chart's rows and bars: by worker, by flight or by passenger."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

from planner.airport.travel.area import NO_WAY
from planner.model.lists import Flight, Passenger, flights_text
from planner.model.names import natural_order
from planner.model.plan import Leg
from planner.playback.flight_board import BoardLine
from planner.playback.timeline import Timeline, Wait
from planner.verdict.check import DutyVerdict, Verdict
from planner.verdict.hours import hours_of
from planner.verdict.trips import Trip
from planner.work.jobs import Duty, Journey, TaskJob
from planner.work.record import first_block

WORKERS, FLIGHTS, PASSENGERS = VIEWS = ("Workers", "Flights", "Passengers")
ORDERS = {"start": "By shift start", "name": "By name", "load": "Busiest first"}
Span = tuple[int, int]


class Bar(NamedTuple):
    """A job on one row. Each of its `parts` has the legs with the same times: of passengers who share, or of a crew."""

    start: int
    end: int
    parts: tuple[Sequence[Leg], ...]

    @property
    def legs(self) -> list[Leg]:
        return [leg for part in self.parts for leg in part]

    @property
    def jobs(self) -> list[str]:
        return list(dict.fromkeys(leg.job for part in self.parts for leg in part))


def crews_of(legs: Iterable[Leg]) -> list[tuple[Leg, ...]]:
    """A job's legs, which are in order, with those of the same times together."""
    return [tuple(crew) for _, crew in groupby(legs, attrgetter("start", "end"))]


def bars_of(parts: Iterable[Sequence[Leg]], whom: Callable[[Leg], str]) -> list[Bar]:
    """Parts join where there is no gap, and people only join or only leave."""
    runs: list[list[Sequence[Leg]]] = []
    before: set[str] = set()
    for part in parts:
        people = set(map(whom, part))
        if runs and runs[-1][-1][0].end == part[0].start and (before <= people or people <= before):
            runs[-1].append(part)
        else:
            runs.append([part])
        before = people
    return [Bar(run[0][0].start, run[-1][0].end, tuple(run)) for run in runs]


@dataclass(eq=False)
class Row:
    """By itself, a heading: of an area, or of a `flight`. Rows with the same `key` are the same in another plan."""

    name: str
    flight: Flight | None = None
    note: str = ""
    worker: str = ""
    job: str = ""

    @property
    def key(self) -> tuple[object, ...]:
        return self.name, self.flight and self.flight.scheduled, self.job

    @property
    def is_heading(self) -> bool:
        return not self.worker and not self.job

    @cached_property
    def bars(self) -> list[Bar]:
        return []

    @cached_property
    def spans(self) -> list[Span]:
        """When its worker is on duty, or its passenger at the airport."""
        return []

    def touches(self, first: float, last: float) -> bool:
        return any(start <= last and first < end for start, end in self.spans)

    def due(self, view: str) -> int:
        """The time by which the flights or the passengers of a view are in order; 0 for any other row."""
        if view == FLIGHTS:
            return self.flight.time if self.flight else 0
        return self.spans[0][0] if self.spans else 0

    def leg_at(self, time: float, reach: float, depth: float) -> Leg | None:
        """The leg nearest a time, within `reach` minutes. `depth`, from 0 to 1 down the row, picks among sharers."""
        near = (part for bar in self.bars for part in bar.parts if part[0].start - reach <= time <= part[0].end + reach)
        part = min(near, key=lambda part: max(part[0].start - time, time - part[0].end, 0), default=None)
        return part[min(max(int((depth - 0.1) / 0.8 * len(part)), 0), len(part) - 1)] if part else None

    def leg_near(self, time: float) -> Leg | None:
        """The first leg of the bar that starts nearest a time."""
        bar = min(self.bars, key=lambda bar: abs(bar.start - time), default=None)
        return bar.parts[0][0] if bar else None

    def leg_beside(self, leg: Leg | None, time: float, way: int) -> Leg | None:
        """The leg after (`way` 1) or before (-1) a leg of this row, or else a time."""
        legs = [one for bar in self.bars for one in bar.legs]
        if leg in legs:
            at = legs.index(leg) + way
        else:
            following = bisect_left(legs, time, key=attrgetter("start"))
            at = following - 1 if way < 0 else following
        return legs[at] if 0 <= at < len(legs) else None


@dataclass(eq=False)
class WorkerRow(Row):
    duties: tuple[Duty, ...] = ()
    judged: tuple[DutyVerdict, ...] = ()

    @cached_property
    def trips(self) -> list[Trip]:
        """The trips of all the worker's shifts, in order of time."""
        return sorted((trip for duty in self.judged for trip in duty.trips), key=attrgetter("start"))

    @cached_property
    def walks(self) -> list[Span]:
        """The start and end of each walk alone, as late as it can be."""
        return [(trip.start - trip.walk, trip.start) for trip in self.trips if 0 < trip.walk < NO_WAY]

    @cached_property
    def bars(self) -> list[Bar]:
        return bars_of((trip.legs for trip in self.trips), attrgetter("job"))

    @cached_property
    def spans(self) -> list[Span]:
        return [(duty.shift.start, duty.shift.end) for duty in self.duties]

    @cached_property
    def load(self) -> float:
        """The share of the worker's time on duty, less breaks, that is busy."""
        hours = [hours_of(duty, judged.trips) for duty, judged in zip(self.duties, self.judged, strict=True)]
        return sum(one.busy for one in hours) / max(sum(one.shift - one.resting for one in hours), 1)

    def touches(self, first: float, last: float) -> bool:
        """Work outside the shift counts too."""
        ends = (trip for duty in self.judged for trip in (*duty.trips[:1], *duty.trips[-2:]))
        return super().touches(first, last) or any(trip.start <= last and first < trip.end for trip in ends)


@dataclass(eq=False)
class JobRow(Row):
    legs: Sequence[Leg] = ()
    waits: Sequence[Wait] = ()
    span: Span = (0, 0)
    is_undone: bool = False

    @cached_property
    def bars(self) -> list[Bar]:
        return bars_of(crews_of(self.legs), attrgetter("worker"))

    @cached_property
    def spans(self) -> list[Span]:
        return [self.span]


def touching(rows: list[Row], first: float, last: float) -> list[Row]:
    """The rows that touch a span of time, under those headings that still have any."""
    kept = [row for row in rows if row.is_heading or row.touches(first, last)]
    return [row for row, after in pairwise([*kept, Row("")]) if not (row.is_heading and after.is_heading)]


def worker_rows(verdict: Verdict, order: str = "start", search: str = "", held: Sequence[Row] = ()) -> list[Row]:
    """The matching rows, by area. `held` rows keep their order, so that the view stays still while a plan improves."""
    network = verdict.work.network
    earlier = {row.name: row for row in held if isinstance(row, WorkerRow)}
    areas: dict[str, list[WorkerRow]] = {area: [] for area in network.areas}
    for row in _every_worker(verdict, earlier):
        if not search or _matches(search, _worker_words(verdict, row)):
            areas[row.duties[0].area].append(row)
    positions = {name: position for position, name in enumerate(earlier)}
    rows: list[Row] = []
    for area in sorted(areas, key=lambda name: (network.areas[name].mode != "walk", natural_order(name))):
        if len(areas) > 1 and areas[area]:
            rows.append(Row(area))
        rows += _in_order(areas[area], order, positions)
    return rows


def _every_worker(verdict: Verdict, earlier: dict[str, WorkerRow]) -> Iterator[WorkerRow]:
    """An earlier row whose duties are judged the same is kept, with its bars."""
    for worker, duties in verdict.work.duties_by_worker.items():
        judged = tuple(verdict.duties[duty.index] for duty in duties)
        same = worker in earlier and list(map(id, earlier[worker].judged)) == list(map(id, judged))
        yield earlier[worker] if same else WorkerRow(worker, worker=worker, duties=tuple(duties), judged=judged)
    for duty, record in verdict.former_duties:
        yield WorkerRow(duty.worker, worker=duty.worker, duties=(duty,), judged=(record,))


def _in_order(rows: list[WorkerRow], order: str, positions: dict[str, int]) -> list[WorkerRow]:
    rows = sorted(rows, key=lambda row: natural_order(row.name))
    if order == "start":
        rows.sort(key=lambda row: row.duties[0].shift.start)
    elif order == "load":
        rows.sort(key=lambda row: (positions.get(row.name, len(positions)), -row.load))
    return rows


def _matches(search: str, words: Iterable[str]) -> bool:
    return search.casefold().strip() in "\n".join(words).casefold()


def _job_words(verdict: Verdict, job: str) -> tuple[str, str]:
    return verdict.work.label(job), flights_text(verdict.work.rows.get(job))


def _worker_words(verdict: Verdict, row: WorkerRow) -> Iterator[str]:
    yield row.name
    yield from (word for duty in row.duties for word in (duty.area, *dict(duty.shift.skills)))
    yield from (word for judged in row.judged for leg in judged.legs for word in _job_words(verdict, leg.job))


def passenger_rows(timeline: Timeline, search: str = "") -> list[JobRow]:
    """A row for each job that matches, by the time that it is ready."""
    verdict = timeline.verdict
    rows = (_job_row(timeline, job) for job in verdict.work.jobs | verdict.jobs)
    if search:
        rows = (
            row
            for row in rows
            if _matches(search, (*_job_words(verdict, row.job), row.note, *(leg.worker for leg in row.legs)))
        )
    return sorted(rows, key=attrgetter("span"))


def _job_row(timeline: Timeline, job: str) -> JobRow:
    verdict, waits = timeline.verdict, timeline.waits_of(job)
    listed, wanted = verdict.work.rows.get(job), verdict.work.jobs.get(job)
    legs = verdict.legs_of(job)
    times = [time for one in (*legs, *waits) for time in attrgetter("start", "end")(one)]
    if isinstance(wanted, Journey):
        times += [wanted.ready, wanted.deadline if wanted.boards else wanted.ready + 1]
    elif isinstance(wanted, TaskJob):
        times += [wanted.task.start, wanted.task.start + wanted.task.minutes]
    return JobRow(
        (listed.name if listed else "") or job,
        note=" ".join(listed.codes[:1]) if isinstance(listed, Passenger) else "Task",
        job=job,
        legs=legs,
        waits=waits,
        span=(min(times), max(times)),
        is_undone=bool(verdict.jobs) and job in verdict.undone,
    )


def flight_rows(timeline: Timeline, board: Sequence[BoardLine], search: str = "") -> list[Row]:
    """Each flight's passengers under it, in order of time. A transfer is under both flights."""
    jobs, hhmm = {row.job: row for row in passenger_rows(timeline, search)}, timeline.verdict.work.clock.hhmm
    rows: list[Row] = []
    for line in board:
        flight, lands = line.flight, line.flight.direction == "arrival"
        note = " · ".join(filter(None, (f"{'lands' if lands else 'leaves'} {hhmm(flight.time)}", line.gate)))
        rows.append(Row(f"{'↘' if lands else '↗'} {flight.flight}", flight, note))
        own = (jobs[one.id] for one in line.passengers if one.id in jobs)
        rows += map(_until_off_the_aircraft, own) if lands else own
    flown = {row.job for row in rows}
    return [*rows, Row("No flight"), *(row for job, row in jobs.items() if job not in flown)]


def _until_off_the_aircraft(row: JobRow) -> JobRow:
    """Or a flight would stay in view until the last of its transfers has left."""
    return replace(row, span=(row.span[0], first_block(row.legs)[-1].end)) if row.legs else row
