"""The workers of a live schedule: when and where each comes free, how late they may stay, and where they wait."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.model.plan import Leg, Whereabouts
from planner.solvers.search.encoding import set_route
from planner.solvers.search.kernel.arrays import ENTRY_JOB, NEVER, Numbers, Records, Schedule
from planner.solvers.search.tables import Row, Tables
from planner.work.jobs import Duty, Job
from planner.work.remaining_duties import latest_end

# The job, fixed and worth nothing, that owns every leg which only stands in the way.
IN_THE_WAY = 0
# A route's first gap.
_FIRST_GAP = 1
# What a walk to a better place to wait must leave of a gap.
_SPARE_MINUTES = 3


class LiveWorkers:
    """Changes the `records` of the workers, and the first and last entry of each route in the `schedule`."""

    def __init__(self, tables: Tables, records: Records, schedule: Schedule, walk: Numbers) -> None:
        self.schedule, self._tables, self._records, self._walk = schedule, tables, records, walk
        self._openings, self._firsts = schedule.entries[:, 0], schedule.entries[:, 1]
        self._places = tables.nodes.places()
        self._have_fixed_legs: set[int] = set()
        # The end of each worker's last leg, before the answer in hand. Whoever is to stay until then has not gone.
        self.asked_until = np.zeros(len(records), np.int64)

    def route(self, worker: int) -> list[Row]:
        """A worker's entries, without the start and the end of the shift."""
        return self.schedule.entries[worker, 1 : self.schedule.routes["count"][worker] - 1].tolist()

    def entries_of(self, worker: int, job: int) -> list[Row]:
        """Those of a worker's entries that are one job's."""
        route = self.schedule.entries[worker, : self.schedule.routes["count"][worker]]
        return [route[at].item() for at in (route["job"] == job).nonzero()[0].tolist()]

    def set_duty(self, worker: int, rest: Duty, fixed: Sequence[tuple[Leg, Job | None]], *, locked: bool) -> None:
        """Say what is left of a worker's duty, and the legs that they must do, each with its job."""
        shift, record, opening = rest.shift, self._records[worker], self._openings[worker]
        record["start"] = opening["end"] = shift.start
        opening["destination"] = self._tables.node(rest.area, shift.base)
        record["break_minutes"], record["break_to"], record["locked"] = rest.break_minutes, rest.break_to, locked
        if fixed or worker in self._have_fixed_legs:
            (self._have_fixed_legs.add if fixed else self._have_fixed_legs.discard)(worker)
            entries = [self._tables.entry(leg, worker, job, (IN_THE_WAY, 0, 0)) for leg, job in fixed]
            others = [entry for entry in self.route(worker) if entry[ENTRY_JOB] != IN_THE_WAY]
            set_route(self.schedule, worker, sorted(entries + others))
        if shift.end > record["end"]:
            self.set_end(worker, shift.end)

    def keep_until(self, worker: int, until: int) -> None:
        """A worker comes free no sooner than then, until their duty is next set."""
        self._records["start"][worker] = self._openings["end"][worker] = max(self._openings["end"][worker], until)

    def set_told(self, starts: NDArray[Any]) -> None:
        """Say when each worker's next job starts if they have been told of it, and else 0."""
        self._records["told_until"] = starts

    def pass_time(self, now: int) -> None:
        """An idle worker stays where they are."""
        self._records["start"] = self._openings["end"] = np.maximum(self._openings["end"], now)

    def _idle(self, now: int) -> Numbers:
        """The workers who are free this minute, and on shift."""
        is_idle = (self._openings["end"] == now) & (self._firsts["start"] > now) & (self._records["locked"] == 0)
        return np.flatnonzero(is_idle & (self._records["shift_end"] > now))  # type: ignore[return-value]

    def _send(self, worker: int, node: int, arrives: int) -> Whereabouts:
        self._openings["end"][worker], self._openings["destination"][worker] = arrives, node
        return Whereabouts(self._tables.duties[worker].worker, int(arrives), self._places[node])

    def send_to(self, nodes: list[int], now: int, stay: int, longest_walk: int) -> Iterator[Whereabouts]:
        """To each place where nobody waits, send the nearest idle worker who can `stay` there for so many minutes."""
        openings, firsts, records = self._openings, self._firsts, self._records
        near = np.flatnonzero((openings["end"] <= now + longest_walk) & (firsts["start"] >= now + stay))
        free, place, onward = openings["end"][near], openings["destination"][near], firsts["origin"][near]
        # By post, then by worker.
        there, back = self._walk[place][:, nodes].T, self._walk[nodes][:, onward]
        rest = records["break_minutes"][near] * (self.schedule.routes["break_gap"][near] == _FIRST_GAP)
        leaves = free + there + stay
        can_stay = (leaves + rest + back <= firsts["start"][near]) & (records["locked"][near] == 0)
        can_stay &= (rest == 0) | (leaves < records["break_from"][near])
        may_go = can_stay & (there <= longest_walk) & (free == now) & there.all(axis=0)
        for post in np.flatnonzero(~(can_stay & (there == 0)).any(axis=1) & may_go.any(axis=1)).tolist():
            if len(choices := np.flatnonzero(may_go[post])):
                nearest = choices[there[post, choices].argmin()]
                may_go[:, nearest] = False
                yield self._send(near[nearest], nodes[post], now + there[post, nearest])

    def gather_at(self, nodes: list[int], now: int, longest_walk: int) -> Iterator[Whereabouts]:
        """Send each idle worker to the nearest of these places, if they have the time."""
        openings, firsts, idle = self._openings, self._firsts, self._idle(now)
        place, onward = openings["destination"][idle], firsts["origin"][idle]
        there, back = self._walk[place][:, nodes], self._walk[nodes][:, onward].T
        rest = self._records["break_minutes"][idle] * (self.schedule.routes["break_gap"][idle] == _FIRST_GAP)
        fits = now + there + back + _SPARE_MINUTES <= firsts["start"][idle, None]
        fits &= ((rest == 0) | (now + longest_walk < self._records["break_from"][idle]))[:, None]
        fits &= now + there + back + rest[:, None] <= firsts["start"][idle, None]
        minutes = np.where(fits & (there <= longest_walk), there, NEVER)
        for row in np.flatnonzero((minutes.min(axis=1) < NEVER) & there.all(axis=1)).tolist():
            yield self._send(idle[row], nodes[minutes[row].argmin()], now + minutes[row].min())

    @contextmanager
    def staying_on(self, now: int, minutes: int, workers: Iterable[int] | None = None) -> Iterator[None]:
        """For the while, these workers or else all who have not gone home may work so many minutes over."""
        records, tables = self._records, self._tables
        if workers is None:
            workers = np.flatnonzero(np.maximum(records["shift_end"], self.asked_until) >= now).tolist()
        for worker in workers:
            self.set_end(worker, max(latest_end(tables.work, tables.duties[worker], minutes), records["end"][worker]))
        yield
        self.end_overtime()

    def end_overtime(self) -> None:
        """Nobody stays on for longer than the work that they already have."""
        records = self._records
        over = np.flatnonzero(records["end"] > records["shift_end"])
        counts = self.schedule.routes["count"][over]
        last = np.where(counts > 2, self.schedule.entries["end"][over, counts - 2], 0)
        self.set_end(over, np.clip(last, records["shift_end"][over], records["end"][over]))

    def set_end(self, worker: int | NDArray[Any], end: int | NDArray[Any]) -> None:
        self._records["end"][worker] = end
        self.schedule.entries["start"][worker, self.schedule.routes["count"][worker] - 1] = end
