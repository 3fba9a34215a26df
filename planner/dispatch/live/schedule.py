"""The search's schedule, kept alive through a day: jobs come, change and go, and it is seldom built afresh."""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from planner.dispatch import settings
from planner.dispatch.live.workers import IN_THE_WAY, LiveWorkers
from planner.dispatch.settings import DispatchParams
from planner.model.plan import LEG_KINDS, Leg, in_order
from planner.solvers.search.chain import Chain
from planner.solvers.search.encoding import add_to_route, empty_schedule, set_route
from planner.solvers.search.itinerary_match import recognised
from planner.solvers.search.kernel import arrays
from planner.solvers.search.kernel.arrays import ENTRY_JOB, FROM_WARM_START, NEVER, NONE, UNPLACED, Numbers, Records
from planner.solvers.search.tables import Choices, Row, Tables, flight_of
from planner.solvers.units import UNSERVED_UNIT, thousandths
from planner.work.itineraries import MOST_BLOCKS, Itineraries, time_window
from planner.work.jobs import Job, Journey
from planner.work.remaining_jobs import IN_CARE_WEIGHT
from planner.work.work import Work

# A first guess. The arrays of legs grow if it is too few.
_LEGS_PER_JOB = 8
_UNDONE = (NONE, 0, 0, 0, 0, 0, (UNPLACED,) * MOST_BLOCKS)
# Which numbers of a job's state are its itinerary and starts. The others are prices.
_SAYS_WHEN = np.array([(1, 0, 0, 0, 0, 0, (1,) * MOST_BLOCKS)], arrays.JOB_STATE).view(np.int64) > 0
# So many fields of a job's record come from `Tables.job`.
_OWN_FIELDS = list(arrays.JOB.names or ()).index("first_leg")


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
        self._places, self._walk = tables.nodes.places(), tables.nodes.walk_matrix()
        self.records: Records = np.zeros(capacity + 1, arrays.JOB)
        self.records["legs"][IN_THE_WAY] = self.records["fixed"][IN_THE_WAY] = 1
        self.old_legs = np.zeros(_LEGS_PER_JOB * len(self.records), arrays.OLD_LEG)
        self._seen_workers = np.full(len(self.old_legs), NONE, np.int32)
        self._params, self._prices = params, params.prices(tables.prices())
        rows = [tables.worker(duty, None, locked=False) for duty in tables.duties]
        self._worker_records = np.array(rows, arrays.WORKER)
        problem = self._problem(len(self.records))
        self.chain = Chain(problem, empty_schedule(problem, len(self.old_legs)), np.random.SeedSequence(seed % 2**64))
        self.chain.forget_best()
        self.chain.advance(params.search)
        self.chain.set_rates(params.move_rates)
        self.workers = LiveWorkers(tables, self._worker_records, self.chain.candidate, self._walk)
        # Each job's number, and the id of each number. A number is never used for another job.
        self.numbers: dict[str, int] = {}
        self.ids = [""]
        self._legs_used = 1
        # The jobs that Python has changed since the schedule was settled.
        self._touched: set[int] = set()
        # The job of each leg; and each job's itinerary and starts as they were last seen, like each leg's worker.
        self._owners = np.zeros(len(self.old_legs), np.int32)
        self._seen_jobs = self._job_cells().copy()
        self._unplaced: set[int] = set()
        self._told: dict[str, int] = {}
        self._flights: dict[object, list[int]] = defaultdict(list)
        self._flight_of: dict[int, object] = {}

    def _problem(self, used: int) -> arrays.ProblemData:
        problem = self.tables.problem(
            self.records[:used], self._worker_records, self._prices, self._walk, self.old_legs
        )
        return problem._replace(homes=self._seen_workers)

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
        number, choices = self.numbers[job.id], self.tables.choices(job)
        self._take_out(number)
        first_leg, room = self.records[number].item()[_OWN_FIELDS : _OWN_FIELDS + 2]
        if (needed := max(choices.most_legs, len(legs), len(in_force))) > room:
            first_leg, room = self._allot_legs(number, needed), needed
        pin = (MOST_BLOCKS, thousandths(settings.PIN_PRICE)) if is_pinned else (0, 0)
        own, flight = self.tables.job(job, choices), self._join_flight(number, job)
        self.records[number] = (*own, first_leg, room, *flight, False, first_leg, 0, *pin)
        self.keep_to(job, in_force)
        if job.id in self._told:
            self.tell(job.id)
        times = time_window(self.tables.work, job)
        if legs and times.ready <= legs[0].start <= times.last_pickup:
            self._place(number, job, legs, choices, first_leg)
            self._unplaced.discard(number)
        else:
            self._unplaced.add(number)
        self._see(number)

    def keep_to(self, job: Job, legs: Sequence[Leg]) -> None:
        """Price changes to a job by these legs from now on."""
        record = self.records[self.numbers[job.id]]
        first, old = record["first_leg"], self.tables.old_legs(legs)[: record["legs"]]
        self.old_legs[first : first + len(old)] = old
        record["old_legs"] = len(old)
        if isinstance(job, Journey):
            record["benefit"] = thousandths(settings.PLACE_PRICE) if old else 0

    def look_ahead(self, now: int, told: Iterable[Leg]) -> None:
        """Let nothing start before now, and put the price of an order on the blocks of the legs that are `told`."""
        self._prices["now"], self._prices["horizon"] = now, now + settings.HORIZON_MINUTES
        # A boarding that follows on from the first block may be a block of its own.
        self._told = {leg.job: 2 if leg.kind == "board" else 1 for leg in told}
        records = self.records[: len(self.ids)]
        records["told_blocks"][records["told_blocks"] < MOST_BLOCKS] = 0
        numbers = np.array([self.numbers.get(job, IN_THE_WAY) for job in self._told], np.int32)
        is_free = records["told_blocks"][numbers] == 0
        records["told_blocks"][numbers[is_free]] = np.array(list(self._told.values()))[is_free]
        records["take_price"][numbers[is_free]] = self._prices["order"][0]

    def tell(self, job: str) -> None:
        """Put the price of an order on a job's first block, unless it has that of a pin."""
        record = self.records[self.numbers[job]]
        if not record["told_blocks"]:
            record["told_blocks"], record["take_price"] = self._told.get(job, 1), self._prices["order"][0]

    def drop(self, job: str) -> None:
        """Forget what is left of a job, until it is put again."""
        if self.records["itineraries"][number := self.numbers.get(job, IN_THE_WAY)]:
            self._take_out(number)
            self.records["itineraries"][number] = 0
            self._unplaced.discard(number)
            self._see(number)

    def make_way(self, worker: int, until: int, spared: Container[str] = ()) -> None:
        """Leave undone the jobs of which a worker has a leg before then, but for those to be `spared`."""
        for number in {entry[ENTRY_JOB] for entry in self.workers.route(worker) if entry[0] < until} - {IN_THE_WAY}:
            if self.ids[number] not in spared:
                self._take_out(number)

    def _see(self, number: int) -> None:
        first, legs = self.records["first_leg"][number], self._leg_workers(number)
        self._seen_workers[first : first + len(legs)] = legs
        self._seen_jobs[number] = self._job_cells()[number]

    def _job_cells(self) -> NDArray[np.int64]:
        """The jobs' states as one block of numbers, which is far quicker to compare than field by field."""
        return self.chain.candidate.jobs.view(np.int64).reshape(-1, len(_SAYS_WHEN))

    def changed(self) -> list[int]:
        """The jobs whose legs may be other than they were put with, or were at the last `note_seen`."""
        schedule, legs, jobs = self.chain.candidate, self._legs_used, len(self.ids)
        moved = self._owners[np.flatnonzero(schedule.leg_workers[:legs] != self._seen_workers[:legs])]
        numbers, cells = np.divmod(np.flatnonzero(self._job_cells()[:jobs] != self._seen_jobs[:jobs]), len(_SAYS_WHEN))
        return sorted({*moved.tolist(), *numbers[_SAYS_WHEN[cells]].tolist(), *self._unplaced} - {IN_THE_WAY})

    def note_seen(self) -> None:
        self._seen_workers[1 : self._legs_used] = self.chain.candidate.leg_workers[1 : self._legs_used]
        self._seen_jobs[: len(self.ids)] = self._job_cells()[: len(self.ids)]
        self._unplaced.clear()

    def _take_out(self, number: int) -> None:
        schedule = self.chain.candidate
        for worker in self.workers_of(number):
            set_route(schedule, worker, [entry for entry in self.workers.route(worker) if entry[ENTRY_JOB] != number])
        self._leg_workers(number)[:] = NONE
        schedule.jobs[number] = _UNDONE
        self._touched.add(number)

    def _leg_workers(self, number: int) -> Numbers:
        first = self.records["first_leg"][number]
        return self.chain.candidate.leg_workers[first : first + self.records["legs"][number]]

    def workers_of(self, number: int) -> set[int]:
        """The workers who have any leg of a job."""
        return set(self._leg_workers(number).tolist()) - {NONE}

    def _allot_legs(self, number: int, count: int) -> int:
        """The first of so many unused leg numbers, which are a job's from now on."""
        self._see(number)
        first, self._legs_used = self._legs_used, self._legs_used + count
        if (more := self._legs_used) > len(self.old_legs):
            # Without the type, numpy drops the records' alignment, and the kernels would be compiled again.
            self.old_legs = np.concatenate([self.old_legs, np.zeros(more, arrays.OLD_LEG)], dtype=arrays.OLD_LEG)
            self._owners = np.pad(self._owners, (0, more))
            self._seen_workers = np.pad(self._seen_workers, (0, more), constant_values=NONE)
            self.chain.grow_legs(len(self.old_legs))
            self.workers.schedule = self.chain.candidate
        self._owners[first : first + count] = number
        return first

    def _join_flight(self, number: int, job: Job) -> tuple[int, int]:
        """Where the jobs of this job's flight lie in `flight_jobs`, once it is among them."""
        key, records = flight_of(job), self.records
        if self._flight_of.get(number) != key:
            self._flight_of[number] = key
            members = self._flights[key] = [one for one in {*self._flights[key], number} if self._flight_of[one] == key]
            records["first_flight_job"][members], records["flight_jobs"][members] = self.tables.flight_jobs.add(members)
        return records["first_flight_job"][number], records["flight_jobs"][number]

    def _place(self, number: int, job: Job, legs: Sequence[Leg], choices: Choices, first_leg: int) -> None:
        tables, schedule = self.tables, self.chain.candidate
        found = recognised(tables.itineraries.of(job), legs, int(self.records["close"][number]))
        numbers = found.numbers if found else [(0, offset) for offset in range(len(legs))]
        added: dict[int, list[Row]] = defaultdict(list)
        for leg, (block_number, offset) in zip(legs, numbers, strict=True):
            worker = tables.worker_of(leg)
            added[worker].append(tables.entry(leg, worker, job, (number, first_leg + offset, block_number)))
        for worker, entries in added.items():
            add_to_route(schedule, worker, sorted(entries))
        starts = found.starts if found else [legs[0].start]
        schedule.jobs["itinerary"][number] = choices.first + found.choice if found else FROM_WARM_START
        schedule.jobs["starts"][number, : len(starts)] = starts

    def legs(self, job: str) -> list[Leg]:
        """A job's legs in order; none if it is undone."""
        number, places, legs = self.numbers.get(job), self._places, []
        for worker in self.workers_of(number) if number else ():
            name = self.tables.duties[worker].worker
            for start, end, origin, destination, *_, kind in self.workers.entries_of(worker, number or 0):
                legs.append(Leg(job, LEG_KINDS[kind], places[origin], places[destination], start, end, name))
        return list(in_order(legs))

    def undone(self) -> list[str]:
        """The jobs that have no legs: those in our care first, and then those that are due soonest."""
        records, count = self.records, len(self.ids)
        is_undone = self.chain.candidate.jobs["itinerary"][:count] == NONE
        numbers = np.flatnonzero(is_undone & (records["itineraries"][:count] > 0))
        if len(numbers) > 1:
            is_cared_for = records["weight"][numbers] >= IN_CARE_WEIGHT * UNSERVED_UNIT
            urgency = records["wait_price"][numbers] * is_cared_for
            numbers = numbers[np.lexsort((records["latest_reach"][numbers], -urgency, ~is_cared_for))]
        return [self.ids[number] for number in numbers.tolist()]

    def start_of(self, job: str) -> int | None:
        """When a job's first leg starts; None if it is undone."""
        start = int(self.chain.candidate.jobs["starts"][self.numbers[job], 0])
        return None if start == UNPLACED else start

    def waits(self) -> int:
        """How many jobs have a wait or lateness that costs something."""
        jobs = self.chain.candidate.jobs[: len(self.ids)]
        return int(np.count_nonzero(jobs["wait_cost"] + jobs["late_cost"]))

    def within_horizon(self, numbers: list[int]) -> int:
        """How many of these jobs start before the horizon, or are undone."""
        return int(np.count_nonzero(self.chain.candidate.jobs["starts"][numbers, 0] < self._prices["horizon"]))

    def in_trouble(self) -> int:
        """How many of the jobs that have `changed` have a wait or lateness that costs much."""
        jobs = self.chain.candidate.jobs[self.changed()]
        least = thousandths(self._params.search.least_trouble)
        return int(np.count_nonzero(jobs["wait_cost"] + jobs["late_cost"] >= least))

    def settle(self, insert: Iterable[str] = ()) -> None:
        """Price what Python has changed, move what no longer fits, and insert the jobs given if they are undone."""
        self.chain.problem = self._problem(len(self.ids))
        self.chain.note_changes(self._touched)
        self._touched.clear()
        self.chain.advance(self._params.search, 0, np.array([self.numbers[job] for job in insert], np.int32))

    def search(self, iterations: int, *, everywhere: bool = False) -> None:
        """Try so many moves, mostly near the news and within the horizon. The schedule must be settled."""
        if not iterations:
            return
        horizon = self._prices["horizon"].copy()
        self._prices["horizon"] = NEVER if everywhere else horizon
        self.chain.advance(self._params.search, iterations)
        self._prices["horizon"] = horizon
