"""The search's schedule, kept alive through a day: jobs come, change and go, and it is seldom built afresh."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence

import numpy as np

from planner.dispatch import settings
from planner.dispatch.live.workers import IN_THE_WAY, LiveWorkers
from planner.dispatch.settings import DispatchParams
from planner.model.plan import LEG_KINDS, Leg, in_order
from planner.solvers.search.chain import Chain
from planner.solvers.search.encoding import empty_schedule
from planner.solvers.search.itinerary_match import recognised
from planner.solvers.search.kernel import arrays, live
from planner.solvers.search.kernel.arrays import FROM_WARM_START, NEVER, NONE, UNPLACED, Records
from planner.solvers.search.tables import Choices, Row, Tables, flight_of
from planner.solvers.units import UNSERVED_UNIT, thousandths
from planner.work.itineraries import MOST_BLOCKS, Itineraries
from planner.work.jobs import Job, Journey
from planner.work.remaining_jobs import IN_CARE_WEIGHT
from planner.work.work import Work

# A first guess. The arrays of legs grow if it is too few.
_LEGS_PER_JOB = 8
_PLACE_PRICE = thousandths(settings.PLACE_PRICE)


class LiveSchedule:
    """Who is to do what that has not begun, for up to `capacity` jobs. It reads no job but those that it is given.

    Only differences between its totals mean anything, as Python changes the schedule without pricing the change.
    """

    def __init__(self, work: Work, capacity: int, params: DispatchParams, seed: int) -> None:
        least_size = min([1.0, *(code.size for code in work.rules.codes.values())])
        self.tables = tables = Tables(work, Itineraries(work), least_size)
        for name, area in work.network.areas.items():
            for place in area.places:
                tables.nodes.of(name, place)
        self._places = tables.nodes.places()
        self.records: Records = np.zeros(capacity + 1, arrays.JOB)
        self.records["legs"][IN_THE_WAY] = self.records["fixed"][IN_THE_WAY] = 1
        self.old_legs = np.zeros(_LEGS_PER_JOB * len(self.records), arrays.OLD_LEG)
        self._params, self._prices = params, params.prices(tables.prices())
        rows = [tables.worker(duty, None, locked=False) for duty in tables.duties]
        self._data = live.LiveData(
            self.records, np.array(rows, arrays.WORKER), tables.nodes.walk_matrix(),
            homes=np.full(len(self.old_legs), NONE, np.int32),
            seen=np.zeros(len(self.records), arrays.JOB_STATE),
            found=np.zeros(len(rows) + len(self.records) + len(self.old_legs), np.int32),
        )  # fmt: skip
        problem = self._problem(len(self.records))
        self.chain = Chain(problem, empty_schedule(problem, len(self.old_legs)), np.random.SeedSequence(seed % 2**64))
        self.chain.forget_best()
        self.chain.advance(params.search)
        self.chain.set_rates(params.move_rates)
        self.chain.forget_changes()
        self.workers = LiveWorkers(tables, self._data, self.chain.candidate)
        # Each job's number; and for each number its id, its first leg and how many it may have. None is used twice.
        self.numbers: dict[str, int] = {}
        self.ids, self._leg_spans = [""], [(0, 1)]
        # Whether the tables may have rows that the chain has not been given.
        self._legs_used, self._has_grown = 1, True
        # The jobs that are to be planned, and those of them that were put with no legs since the last were in force.
        self._open: set[int] = set()
        self._unplaced: set[int] = set()
        # The blocks that are orders, by job.
        self._told: dict[str, int] = {}
        self._flights: dict[object, list[int]] = defaultdict(list)
        self._flight_of: dict[int, object] = {}
        self._names = [duty.worker for duty in tables.duties]
        # Finding a field by its name takes longer than using it.
        self._told_blocks, self._take_prices = self.records["told_blocks"], self.records["take_price"]
        self._starts, self._order_price = self.chain.candidate.jobs["starts"], self._prices["order"].item()

    def _problem(self, used: int) -> arrays.ProblemData:
        data = self._data
        return self.tables.problem(
            self.records[:used], data.workers, self._prices, data.walk, self.old_legs, data.homes
        )

    def has_room_for(self, jobs: int) -> bool:
        """Whether so many jobs are sure to find a number, even if all are new."""
        return len(self.ids) + jobs <= len(self.records)

    def put(self, job: Job, legs: Sequence[Leg], in_force: Sequence[Leg], *, is_pinned: bool = False) -> None:
        """Add a job, or replace one. It keeps the `legs` given, which are in order, unless they start out of time.

        Departing from its legs `in_force` has a price. One that `is_pinned` leaves their workers only if it must.
        """
        if job.id not in self.numbers:
            self.numbers[job.id] = len(self.ids)
            self.ids.append(job.id)
            self._leg_spans.append((0, 0))
        tables, number = self.tables, self.numbers[job.id]
        choices, old = tables.choices(job), tables.old_legs(in_force)
        live.leave_undone(self._data, self.chain.candidate, number, True)
        first_leg, room = self._room_for(number, max(choices.most_legs, len(legs), len(in_force)))
        pin = (MOST_BLOCKS, thousandths(settings.PIN_PRICE)) if is_pinned else (0, 0)
        own, flight = tables.job(job, choices, _PLACE_PRICE if old else 0), self._join_flight(number, job)
        self.records[number] = (*own, first_leg, room, *flight, False, first_leg, len(old), *pin)
        self.old_legs[first_leg : first_leg + len(old)] = old
        self._open.add(number)
        self._has_grown = True
        if job.id in self._told:
            self.tell(job.id)
        ready, last_pickup, close = own[:3]
        if legs and ready <= legs[0].start <= last_pickup:
            self._place(number, job, legs, choices, close)
            live.see(self._data, self.chain.candidate, number)
            self._unplaced.discard(number)
        else:
            self._unplaced.add(number)

    def put_in_force(self, jobs: Mapping[str, Job]) -> dict[str, list[Leg]]:
        """The legs of those of these jobs that have `changed`. From now on, changes are priced by them."""
        found = {}
        for number in self.changed():
            if job := jobs.get(name := self.ids[number]):
                found[name] = legs = self._legs(number, self.old_legs[self._leg_spans[number][0] :])
                record = self.records[number]
                record["old_legs"] = len(legs)
                if isinstance(job, Journey):
                    record["benefit"] = _PLACE_PRICE if legs else 0
            live.see(self._data, self.chain.candidate, number)
        self.chain.forget_changes()
        self._unplaced.clear()
        return found

    def look_ahead(self, now: int, told: Iterable[Leg]) -> None:
        """Let nothing start before now, and put the price of an order on the blocks of the legs that are `told`."""
        self._prices["now"], self._prices["horizon"] = now, now + settings.HORIZON_MINUTES
        # A boarding that follows on from the first block may be a block of its own.
        old, self._told = self._told, {leg.job: 2 if leg.kind == "board" else 1 for leg in told}
        for job, _ in old.items() ^ self._told.items():
            if (number := self.numbers.get(job)) and self._told_blocks[number] < MOST_BLOCKS:
                self._told_blocks[number], self._take_prices[number] = self._told.get(job, 0), self._order_price

    def tell(self, job: str) -> None:
        """Put the price of an order on a job's first block, unless it has that of a pin."""
        if not self._told_blocks[number := self.numbers[job]]:
            self._told_blocks[number], self._take_prices[number] = self._told.get(job, 1), self._order_price

    def drop(self, job: str) -> None:
        """Forget what is left of a job, until it is put again."""
        if (number := self.numbers.get(job, IN_THE_WAY)) in self._open:
            live.leave_undone(self._data, self.chain.candidate, number, True)
            self.records[number]["itineraries"] = 0
            self._open.remove(number)
            self._unplaced.discard(number)

    def make_way(self, worker: int, until: int, spared: Container[str] = ()) -> None:
        """Leave undone the jobs of which a worker has a leg before then, but for those to be `spared`."""
        for number in self.workers.jobs_before(worker, until):
            if self.ids[number] not in spared:
                live.leave_undone(self._data, self.chain.candidate, number, False)

    def changed(self) -> list[int]:
        """The jobs whose legs may be other than they were put with, or than those in force. It must be settled."""
        return sorted(self._unplaced.union(self._found(live.list_changed(self._data, self.chain.current))))

    def _found(self, count: int) -> list[int]:
        return self._data.found[:count].tolist() if count else []

    def _room_for(self, number: int, legs: int) -> tuple[int, int]:
        """A job's first leg and how many it may have. If those are too few, it gets unused ones."""
        if legs > self._leg_spans[number][1]:
            self._leg_spans[number] = self._legs_used, legs
            self._legs_used += legs
        if (more := self._legs_used) > len(self.old_legs):
            # Without the type, numpy drops the records' alignment, and the kernels would be compiled again.
            self.old_legs = np.concatenate([self.old_legs, np.zeros(more, arrays.OLD_LEG)], dtype=arrays.OLD_LEG)
            homes, found = (
                np.pad(one, (0, more), constant_values=NONE) for one in (self._data.homes, self._data.found)
            )
            self.workers.data = self._data = self._data._replace(homes=homes, found=found)
            self.chain.grow_legs(len(self.old_legs))
            self.workers.schedule = self.chain.candidate
        return self._leg_spans[number]

    def _join_flight(self, number: int, job: Job) -> tuple[int, int]:
        """Where the jobs of this job's flight lie in `flight_jobs`, once it is among them."""
        key, records = flight_of(job), self.records
        if self._flight_of.get(number) != key:
            self._flight_of[number] = key
            members = self._flights[key] = [one for one in {*self._flights[key], number} if self._flight_of[one] == key]
            span = self.tables.flight_jobs.add(members)
            for member in members:
                records[member]["first_flight_job"], records[member]["flight_jobs"] = span
        return records[number]["first_flight_job"], records[number]["flight_jobs"]

    def _place(self, number: int, job: Job, legs: Sequence[Leg], choices: Choices, close: int) -> None:
        tables, schedule, first_leg = self.tables, self.chain.candidate, self._leg_spans[number][0]
        found = recognised(choices.itineraries, legs, close)
        numbers = found.numbers if found else [(0, offset) for offset in range(len(legs))]
        added: dict[int, list[Row]] = defaultdict(list)
        for leg, (block_number, offset) in zip(legs, numbers, strict=True):
            worker = tables.worker_of(leg)
            added[worker].append(tables.entry(leg, worker, job, (number, first_leg + offset, block_number)))
        for worker, entries in added.items():
            live.replace_entries(schedule, worker, number, np.array(entries, arrays.ENTRY))
        starts = found.starts if found else [legs[0].start]
        schedule.jobs["itinerary"][number] = choices.first + found.choice if found else FROM_WARM_START
        self._starts[number, : len(starts)] = starts

    def legs(self, job: str) -> list[Leg]:
        """A job's legs in order; none if it is undone."""
        number = self.numbers.get(job)
        return (
            list(in_order(self._legs(number, np.empty(self._leg_spans[number][1], arrays.OLD_LEG)))) if number else []
        )

    def _legs(self, number: int, records: Records) -> list[Leg]:
        """A job's legs, which are written into these `records` too."""
        job, places, names = self.ids[number], self._places, self._names
        rows = records[: live.list_legs(self._data, self.chain.candidate, number, records)].tolist()
        return [
            Leg(job, LEG_KINDS[kind], places[origin], places[destination], start, end, names[worker])
            for worker, kind, start, end, origin, destination in rows
        ]

    def undone(self) -> list[str]:
        """The jobs that have no legs: those in our care first, and then those that are due soonest."""
        numbers = self._found(live.list_undone(self._data, self.chain.candidate, len(self.ids)))
        return [self.ids[number] for number in (sorted(numbers, key=self._urgency) if numbers[1:] else numbers)]

    def _urgency(self, number: int) -> tuple[int, int]:
        record = self.records[number]
        is_cared_for = record["weight"] >= IN_CARE_WEIGHT * UNSERVED_UNIT
        return -record["wait_price"] if is_cared_for else 1, record["latest_reach"]

    def start_of(self, job: str) -> int | None:
        """When a job's first leg starts; None if it is undone."""
        start = self._starts.item(self.numbers[job], 0)
        return None if start == UNPLACED else start

    def waits(self) -> int:
        """How many jobs have a wait or lateness that costs something."""
        jobs = self.chain.candidate.jobs[: len(self.ids)]
        return int(np.count_nonzero(jobs["wait_cost"] + jobs["late_cost"]))

    def within_horizon(self, numbers: list[int]) -> int:
        """How many of these jobs start before the horizon, or are undone."""
        horizon = self._prices["horizon"].item()
        return sum(self._starts.item(number, 0) < horizon for number in numbers)

    def in_trouble(self) -> int:
        """How many of the jobs that have `changed` have a wait or lateness that costs much."""
        jobs, least = self.chain.candidate.jobs, thousandths(self._params.search.least_trouble)
        waits, lates = jobs["wait_cost"], jobs["late_cost"]
        return sum(waits.item(number) + lates.item(number) >= least for number in self.changed())

    def settle(self, insert: Iterable[str] = ()) -> None:
        """Price what Python has changed, move what no longer fits, and insert the jobs given if they are undone."""
        if self._has_grown:
            self.chain.problem, self._has_grown = self._problem(len(self.ids)), False
        self.chain.advance(self._params.search, 0, np.array([self.numbers[job] for job in insert], np.int32))

    def search(self, iterations: int, *, everywhere: bool = False) -> None:
        """Try so many moves, mostly near the news and within the horizon. The schedule must be settled."""
        if not iterations:
            return
        horizon = self._prices["horizon"].item()
        self._prices["horizon"] = NEVER if everywhere else horizon
        self.chain.advance(self._params.search, iterations)
        self._prices["horizon"] = horizon
