"""The flow of one area, kept at its optimum as requests come, time passes, and jobs start and end."""

from collections.abc import Iterable

import numpy as np

from planner.airport.travel.area import NO_WAY, Area, Pace
from planner.solvers.flow import kernels
from planner.solvers.flow.kernels import NEVER, NONE, SINK, Flow
from planner.solvers.units import THOUSANDTHS, thousandths
from planner.work.itineraries import TimeWindow
from planner.work.jobs import PREBOOKED_WEIGHT, Journey

_LARGEST_PRICE = 2**58
_MOST_WAIT_MINUTES = 2880
# Beyond this, the longest walk stands in for each head start, as finding them grows with the cube of the places.
_MOST_PLACES_COMPARED = 400


class LiveFlow:
    """Jobs are numbered from 0 to `capacity`, and workers follow. Changes take effect on `reoptimise`."""

    def __init__(self, area: Area, capacity: int, workers: int, late_cost: float, wait_cost: float, slack: int) -> None:
        """`wait_cost` is the dearest minute of any job."""
        self.capacity, self._area = capacity, area
        self.anywhere = len(area.places)
        walk = np.zeros((self.anywhere + 1, self.anywhere + 1), np.int32)
        walk[:-1, :-1] = area.matrix(Pace.ALONE)
        # One number ranks unserved, then cost, then tightness, as far as 64 bits allow.
        most_cost = thousandths(late_cost + wait_cost * _MOST_WAIT_MINUTES) * capacity + 1
        self.ranks_tightness = most_cost * (slack**2 * capacity + 1) * PREBOOKED_WEIGHT < _LARGEST_PRICE
        if not self.ranks_tightness:
            slack = 0
        self.cost_unit = slack**2 * capacity + 1
        self.unserved_unit = most_cost * self.cost_unit
        network = np.array([(0, self._price(late_cost), 1, slack, 0, 0, 0, 0)], kernels.NETWORK)
        supplies = np.zeros(capacity + workers, kernels.SUPPLY)
        supplies["job"] = NONE
        jobs, scanned = np.zeros(capacity, kernels.JOB), np.zeros(len(supplies) + 1, kernels.SCANNED)
        self.flow = Flow(supplies, jobs, network, np.zeros(capacity, np.int64), walk, _head_starts(walk), scanned)
        self._changed: dict[int, None] = {}
        self._new_jobs: dict[int, None] = {}
        self._pickups = np.zeros(capacity, np.int64)

    def _price(self, cost: float) -> int:
        return thousandths(cost) * self.cost_unit

    def node(self, place: str) -> int:
        """A place's number in the flow. A blank place is anywhere."""
        return self._area.index[place] if place else self.anywhere

    def set_worker(
        self, worker: int, place: int, free: int, *, after_job: bool = False, back: tuple[int, int] = (0, NEVER)
    ) -> None:
        """A worker comes on shift, or is free at another time or place.

        `after_job` says that a job came before, so tightness counts. `back` is a second place and time to go on from.
        """
        index = self.capacity + worker
        if not self.flow.supplies[index]["active"]:
            self.flow.network["sink_deficit"] += 1
        self._set_supply(index, place, free, *back, after_job)

    def _set_supply(self, index: int, *whereabouts: int) -> None:
        supplies = self.flow.supplies
        supplies[index] = (*whereabouts, True, *supplies[index].item()[-2:])
        self._changed[index] = None

    def move_workers(self, workers: np.ndarray, *whereabouts: np.ndarray) -> None:
        """Time has passed: for each worker the place, free time, other place and other free time."""
        indexes = self.capacity + workers
        for name, values in zip(("place", "free", "other_place", "other_free"), whereabouts, strict=True):
            self.flow.supplies[name][indexes] = values
        self._changed |= dict.fromkeys(indexes.tolist())

    def set_job(self, number: int, journey: Journey, times: TimeWindow, minutes: int, shifts_end: int) -> None:
        """A request becomes known, or its times or places change. It takes `minutes` to reach the gate."""
        flow = self.flow
        if flow.supplies[number]["active"]:
            self._detach(int(flow.jobs[number]["supply"]))
        else:
            flow.open_jobs[flow.network["open"]] = number
            flow.network["open"] += 1
        latest = times.latest_start(minutes) if times.close <= shifts_end else -NO_WAY
        # Where lateness is free, a job may start as late as it can for the sake of slack.
        on_time = times.latest_on_time - minutes if flow.network["late_price"][0] else latest
        limits = (times.ready, latest, on_time)
        # A meeting has no weight, and all of them together are worth less than a flight.
        worth = journey.weight * self.unserved_unit or self.unserved_unit // (self.capacity + 1)
        prices = (self._price(journey.wait_cost), worth)
        flow.jobs[number] = (self.node(journey.origin), *limits, *prices, 0, NONE, 0, 0)
        self._set_supply(number, self.node(journey.destination), times.close, 0, NEVER, True)
        self._new_jobs[number] = None

    def _detach(self, index: int) -> None:
        if index != NONE:
            self.flow.supplies["job"][index] = NONE
            self._changed[index] = None

    def _close(self, number: int) -> None:
        """Take a job and its end out of the network."""
        flow = self.flow
        self._new_jobs.pop(number, None)
        self._detach(int(flow.jobs[number]["supply"]))
        flow.supplies["active"][number] = False
        self._changed[number] = None
        last = int(flow.network["open"][0]) - 1
        flow.open_jobs[np.flatnonzero(flow.open_jobs[: last + 1] == number)] = flow.open_jobs[last]
        flow.network["open"] = last

    def start_job(self, number: int, worker: int) -> None:
        """A worker starts a job: it leaves the network, and the worker is next free at its end."""
        place, free = self.flow.supplies[number].item()[:2]
        self._close(number)
        self.set_worker(worker, place, free, after_job=True)

    def withdraw(self, number: int) -> None:
        """A job can no longer be done, or is no longer wanted."""
        self._close(number)

    def reoptimise(self) -> None:
        """Make the flow optimal again after the changes since the last call."""
        if self._changed:
            kernels.reoptimise(self.flow, _indexes(self._changed), _indexes(self._new_jobs))
            self._changed, self._new_jobs = {}, {}

    def next_jobs(self) -> np.ndarray:
        """For each worker the job that comes first, or a negative number."""
        return self.flow.supplies["job"][self.capacity :]

    def chain(self, worker: int) -> list[int]:
        """The jobs that the flow gives a worker, in order."""
        numbers = [int(self.next_jobs()[worker])]
        while numbers[-1] not in (SINK, NONE):
            numbers.append(int(self.flow.supplies["job"][numbers[-1]]))
        return numbers[:-1]

    def read_out(self) -> tuple[int, np.ndarray]:
        """The flow's cost in its own units, and each open job's pickup time."""
        return kernels.read_out(self.flow, self._pickups), self._pickups

    def score_terms(self, total: int) -> tuple[int, float, int]:
        """A cost in the flow's own units as unserved weight, cost and tightness."""
        unserved, rest = divmod(total, self.unserved_unit)
        return unserved, rest // self.cost_unit / THOUSANDTHS, rest % self.cost_unit


def _head_starts(walk: np.ndarray) -> np.ndarray:
    if len(walk) > _MOST_PLACES_COMPARED:
        return np.repeat(walk.max(axis=1, keepdims=True), len(walk), axis=1)
    return np.array([(row - walk).max(axis=1) for row in walk])


def _indexes(numbers: Iterable[int]) -> np.ndarray:
    return np.array(list(numbers), np.int64)
