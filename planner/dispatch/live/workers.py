"""The workers of a live schedule: when and where each comes free, how late they may stay, and where they wait."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.model.plan import Leg, Whereabouts
from planner.solvers.search.kernel import live
from planner.solvers.search.kernel.arrays import ENTRY, Numbers, Schedule
from planner.solvers.search.tables import Tables
from planner.work.jobs import Duty, Job
from planner.work.remaining_duties import latest_end

# The job, fixed and worth nothing, that owns every leg which only stands in the way.
IN_THE_WAY = 0


class LiveWorkers:
    """Changes the records of the workers, and the first and last entry of each route in the `schedule`."""

    def __init__(self, tables: Tables, data: live.LiveData, schedule: Schedule) -> None:
        self.data, self.schedule, self._tables, self._records = data, schedule, tables, data.workers
        self._openings, self._is_stale = schedule.entries[:, 0], schedule.routes["is_stale"]
        self._places = tables.nodes.places()
        self._have_fixed_legs: set[int] = set()
        # The end of each worker's last leg, before the answer in hand. Whoever is to stay until then has not gone.
        self.asked_until = np.zeros(len(data.workers), np.int64)

    def jobs_before(self, worker: int, until: int) -> set[int]:
        """The jobs of which a worker has a leg that starts before then."""
        route = self.schedule.entries[worker, 1 : self.schedule.routes["count"][worker] - 1]
        return set(route["job"][route["start"] < until].tolist()) - {IN_THE_WAY}

    def set_duty(self, worker: int, rest: Duty, fixed: Sequence[tuple[Leg, Job | None]], *, locked: bool) -> None:
        """Say what is left of a worker's duty, and the legs that they must do, each with its job."""
        shift, record, opening = rest.shift, self._records[worker], self._openings[worker]
        record["start"] = opening["end"] = shift.start
        opening["destination"] = self._tables.node(rest.area, shift.base)
        record["break_minutes"], record["break_to"], record["locked"] = rest.break_minutes, rest.break_to, locked
        self._is_stale[worker] = True
        if fixed or worker in self._have_fixed_legs:
            (self._have_fixed_legs.add if fixed else self._have_fixed_legs.discard)(worker)
            entries = [self._tables.entry(leg, worker, job, (IN_THE_WAY, 0, 0)) for leg, job in fixed]
            live.replace_entries(self.schedule, worker, IN_THE_WAY, np.array(entries, ENTRY))
        if shift.end > record["end"]:
            self.set_end(worker, shift.end)

    def keep_until(self, worker: int, until: int) -> None:
        """A worker comes free no sooner than then, until their duty is next set."""
        self._records["start"][worker] = self._openings["end"][worker] = max(self._openings["end"][worker], until)
        self._is_stale[worker] = True

    def set_told(self, starts: NDArray[Any]) -> None:
        """Say when each worker's next job starts if they have been told of it, and else 0."""
        self._records["told_until"] = starts
        # What was a change in the last answer is in force by now.
        self._is_stale |= self.schedule.routes["change_cost"] != 0

    def pass_time(self, now: int) -> None:
        """An idle worker stays where they are."""
        live.pass_time(self.data, self.schedule, now)

    def post_idle(self, posts: Numbers, hubs: Numbers, now: int) -> Iterator[Whereabouts]:
        """Send an idle worker to each of the `posts` that has none, and the others to one of the `hubs` nearby."""
        for worker in self.data.found[: live.post_idle(self.data, self.schedule, posts, hubs, now)].tolist():
            _, arrives, _, node, *_ = self._openings[worker].item()
            yield Whereabouts(self._tables.duties[worker].worker, arrives, self._places[node])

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
        for worker in (records["end"] > records["shift_end"]).nonzero()[0].tolist():
            record, count = records[worker], self.schedule.routes["count"][worker]
            last = self.schedule.entries[worker, count - 2]["end"] if count > 2 else 0
            if (end := max(last, record["shift_end"])) < record["end"]:
                self.set_end(worker, end)

    def set_end(self, worker: int, end: int) -> None:
        self._records["end"][worker], self._is_stale[worker] = end, True
        self.schedule.entries["start"][worker, self.schedule.routes["count"][worker] - 1] = end
