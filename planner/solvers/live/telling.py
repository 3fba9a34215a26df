"""Jobs are free to move until someone has to be told. From then on a change has a price, and is counted."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from planner.model.plan import TOLD_MINUTES, Leg
from planner.model.wording import listing
from planner.solvers.live import settings
from planner.solvers.live.schedule import LiveSchedule
from planner.solvers.live.workers import IN_THE_WAY
from planner.solvers.search.kernel.arrays import ENTRY_JOB
from planner.solvers.search.tables import Row
from planner.solvers.units import thousandths
from planner.work.itineraries import MOST_BLOCKS

# A pinned job leaves its workers only if it could not be done otherwise.
_PIN_PRICE = 10_000


class Change(NamedTuple):
    """A job is given to some workers and taken from others, at short notice."""

    job: str
    given: list[str]
    taken: list[str]

    @property
    def sentence(self) -> str:
        """The change in words."""
        if not self.given:
            return f"{self.job} is taken from {listing(self.taken)}"
        return f"{self.job} goes to {listing(self.given)}" + (f", from {listing(self.taken)}" if self.taken else "")


class Telling:
    """What the workers of a live schedule have been told."""

    def __init__(self, live: LiveSchedule) -> None:
        self._live, self._price = live, thousandths(settings.CHANGE_PRICE)
        live.prices["in_force"], live.records["give_price"] = True, self._price
        # Each job's number with each worker who knows of it; and the jobs on every route when they were last told.
        self._pairs: set[tuple[int, int]] = set()
        self._routes = np.zeros((len(live.tables.duties), 0), np.int32)
        self._pinned: set[int] = set()
        # Each job's legs in the planner's own plan.
        self._planned: dict[int, list[Row]] = {}

    def look_ahead(self, now: int) -> None:
        """Put a price on giving anyone a leg that starts soon after now."""
        self._live.prices["now"] = now
        self._live.prices["told_until"] = now + TOLD_MINUTES

    def pin(self, job: str, legs: Sequence[Leg]) -> None:
        """Keep a job with the workers of these legs, whenever it is done."""
        live = self._live
        self._pinned.add(number := live.numbers[job])
        self._write(number, live.tables.old_legs(legs), MOST_BLOCKS, thousandths(_PIN_PRICE))

    def prefer(self, job: str, legs: Sequence[Leg]) -> None:
        """Keep a job with the workers of these legs unless there is some gain, until they or others are told of it."""
        number = self._live.numbers[job]
        if number not in self._planned:
            self._planned[number] = self._live.tables.old_legs(legs)

    def renew(self, job: str, now: int) -> None:
        """Price changes to a job by the legs that it has now, after it has been put with them."""
        number = self._live.numbers[job]
        if (workers := self._live.workers_of(number)) or not self._live.records["old_legs"][number]:
            self._note(number, workers, now)

    def welcome(self, job: str) -> None:
        """A new request's first escort has to be told whoever it is, so that costs nothing and is not counted."""
        self._live.records["give_price"][self._live.numbers[job]] = 0

    def sent(self, job: str) -> None:
        """A job's first block has been sent out, so nothing of it is taken from anyone."""
        number = self._live.numbers[job]
        self._pairs -= {(number, worker) for worker in self._live.workers_of(number)}
        self._note(number, set(), 0)

    def tell(self, now: int) -> list[Change]:
        """Tell workers of what starts soon. Returns the jobs that were given to someone, or taken."""
        live, schedule = self._live, self._live.chain.candidate
        counts = schedule.routes["count"]
        entries = schedule.entries[:, : counts.max(initial=0)]
        routes = np.where(np.arange(entries.shape[1]) < counts[:, None], entries["job"], IN_THE_WAY)
        workers, positions = np.nonzero((routes > IN_THE_WAY) & (entries["start"] <= now + TOLD_MINUTES))
        pairs = set(zip(routes[workers, positions].tolist(), workers.tolist(), strict=True))
        gained, lost = _by_job(pairs - self._pairs), _by_job(self._pairs - pairs)
        changes = []
        for number in sorted(gained.keys() | lost.keys()):
            given = self._names(worker for worker in gained[number] if self._is_news(number, worker, now))
            taken = self._names(worker for worker in lost[number] if number not in routes[worker].tolist())
            if (given or taken) and live.records["give_price"][number]:
                changes.append(Change(live.ids[number], given, taken))
            live.records["give_price"][number] = self._price
            self._note(number, live.workers_of(number), now)
        self._pairs, self._routes = pairs, routes
        return changes

    def _names(self, workers: Iterable[int]) -> list[str]:
        return sorted(self._live.tables.duties[worker].worker for worker in workers)

    def _is_news(self, number: int, worker: int, now: int) -> bool:
        """Whether a job is new to a worker, and starts too soon to be told of in the usual course."""
        if number in self._routes[worker].tolist():
            return False
        starts = (entry[0] for entry in self._live.workers.route(worker) if entry[ENTRY_JOB] == number)
        return min(starts) < now + TOLD_MINUTES

    def _note(self, number: int, workers: set[int], now: int) -> None:
        if number in self._pinned:
            return
        old, blocks = [], 0
        for worker in workers:
            for entry in self._live.workers.route(worker):
                if entry[ENTRY_JOB] == number and entry[0] <= now + TOLD_MINUTES:
                    start, end, origin, destination, *_, block_number, kind = entry
                    old.append((worker, kind, start, end, origin, destination))
                    blocks = max(blocks, block_number + 1)
        if old:
            self._write(number, old, blocks, self._price)
        elif planned := self._planned.get(number):
            self._write(number, planned, MOST_BLOCKS, thousandths(settings.PLAN_PRICE))
        else:
            self._write(number, [], 0, 0)

    def _write(self, number: int, old: Sequence[Row], blocks: int, price: int) -> None:
        record = self._live.records[number]
        first, old = record["first_old_leg"], old[: record["legs"]]
        self._live.old_legs[first : first + len(old)] = list(old)
        record["old_legs"], record["told_blocks"], record["take_price"] = len(old), blocks, price


def _by_job(pairs: set[tuple[int, int]]) -> dict[int, list[int]]:
    workers: dict[int, list[int]] = defaultdict(list)
    for number, worker in pairs:
        workers[number].append(worker)
    return workers
