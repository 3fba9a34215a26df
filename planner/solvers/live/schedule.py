"""The search's schedule, kept alive through a day: jobs come, change and go, and it is never built afresh."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from planner.model.plan import LEG_KINDS, Leg, in_order
from planner.solvers.live import settings
from planner.solvers.live.workers import IN_THE_WAY, LiveWorkers
from planner.solvers.search.chain import Chain
from planner.solvers.search.encoding import empty_schedule, set_route
from planner.solvers.search.kernel import arrays
from planner.solvers.search.kernel.arrays import ENTRY_JOB, FROM_WARM_START, NONE, UNPLACED, Numbers, Records
from planner.solvers.search.recognising import recognised
from planner.solvers.search.tables import Choices, Row, Tables, flight_of
from planner.work.itineraries import MOST_BLOCKS, Itineraries, time_window
from planner.work.jobs import Job
from planner.work.work import Work

# A first guess. The arrays of legs grow if it is too few.
_LEGS_PER_JOB = 8
_UNDONE = (NONE, 0, 0, 0, 0, 0, (UNPLACED,) * MOST_BLOCKS)
# So many fields of a job's record come from `Tables.job`.
_OWN_FIELDS = list(arrays.JOB.names or ()).index("first_leg")


class LiveSchedule:
    """Who is to do what that has not begun, for up to `capacity` jobs. It reads no job but those that it is given.

    Only differences between its totals mean anything, as Python changes the schedule without pricing the change.
    """

    def __init__(self, work: Work, capacity: int, locked: frozenset[str], *, expects_delays: bool) -> None:
        least_size = min([1.0, *(code.size for code in work.rules.codes.values())])
        self.tables = tables = Tables(work, Itineraries(work), least_size)
        for name, area in work.network.areas.items():
            for place in area.places:
                tables.nodes.of(name, place)
        self._places, self._walk = tables.nodes.places(), tables.nodes.walk_matrix()
        self.records: Records = np.zeros(capacity + 1, arrays.JOB)
        self.records["legs"][IN_THE_WAY] = self.records["fixed"][IN_THE_WAY] = 1
        self.old_legs = np.zeros(_LEGS_PER_JOB * len(self.records), arrays.OLD_LEG)
        self.prices = tables.prices()
        self._settings = settings.SEARCH._replace(
            weights=settings.SEARCH.weights._replace(tightness=settings.SLACK_WEIGHT)
        )
        if expects_delays:
            self.prices["margins"], self.prices["late"] = True, self.prices["late"] * settings.LATE_SHARE
        rows = [tables.worker(duty, None, locked=duty.worker in locked) for duty in tables.duties]
        self._worker_records = np.array(rows, arrays.WORKER)
        problem = self._problem(len(self.records))
        self.chain = Chain(problem, empty_schedule(problem, len(self.old_legs)), np.random.SeedSequence(0))
        self.chain.forget_best()
        self.chain.advance(self._settings)
        self.chain.set_rates(settings.MOVE_RATES)
        self.workers = LiveWorkers(tables, self._worker_records, self.chain.candidate, self._walk)
        # Each job's number, and the id of each number. A number is never used for another job.
        self.numbers: dict[str, int] = {}
        self.ids = [""]
        self._legs_used = 1
        # The jobs that are in the schedule, done or undone; and those that Python has changed since it was settled.
        self._open: set[int] = set()
        self._touched: set[int] = set()
        self._flights: dict[object, list[int]] = defaultdict(list)
        self._flight_of: dict[int, object] = {}

    def _problem(self, used: int) -> arrays.ProblemData:
        return self.tables.problem(self.records[:used], self._worker_records, self.prices, self._walk, self.old_legs)

    def put(self, job: Job, legs: Sequence[Leg] = (), *, if_free: bool = False) -> None:
        """Add a job, or replace one. It keeps the `legs` given, which are in order, unless they start out of time.

        With `if_free`, it does so only if their workers have nothing else then.
        """
        if job.id not in self.numbers:
            self.numbers[job.id] = len(self.ids)
            self.ids.append(job.id)
        number, choices = self.numbers[job.id], self.tables.choices(job)
        self._take_out(number)
        self._open.add(number)
        first_leg, room, _, _, _, first_old, old, *told = self.records[number].item()[_OWN_FIELDS:]
        if (needed := max(choices.most_legs, len(legs))) > room:
            first_leg, room = self._allot_legs(needed, first_old, old), needed
        told_fields = (first_leg, old, *told)
        own = self.tables.job(job, choices)
        self.records[number] = (*own, first_leg, room, *self._join_flight(number, job), False, *told_fields)
        times = time_window(self.tables.work, job)
        if legs and times.ready <= legs[0].start <= times.last_pickup and not (if_free and self._overlap(legs)):
            self._place(number, job, legs, choices, first_leg)

    def _overlap(self, legs: Sequence[Leg]) -> bool:
        routes = ((leg, self.workers.route(self.tables.worker_of(leg))) for leg in legs)
        return any(start < leg.end and leg.start < end for leg, route in routes for start, end, *_ in route)

    def drop(self, job: str) -> None:
        """Forget what is left of a job, until it is put again."""
        if (number := self.numbers.get(job, IN_THE_WAY)) in self._open:
            self._open.remove(number)
            self._take_out(number)
            self.records["itineraries"][number] = 0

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

    def _allot_legs(self, count: int, first_old: int, old: int) -> int:
        """The first of so many unused leg numbers. The job's old legs move there too."""
        first, self._legs_used = self._legs_used, self._legs_used + count
        if self._legs_used > len(self.old_legs):
            # Without the type, numpy drops the records' alignment, and the kernels would be compiled again.
            more = np.zeros(self._legs_used, arrays.OLD_LEG)
            self.old_legs = np.concatenate([self.old_legs, more], dtype=arrays.OLD_LEG)
            self.chain.grow_legs(len(self.old_legs))
            self.workers.schedule = self.chain.candidate
        self.old_legs[first : first + old] = self.old_legs[first_old : first_old + old]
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
            set_route(schedule, worker, sorted(self.workers.route(worker) + entries))
        starts = found.starts if found else [legs[0].start]
        schedule.jobs["itinerary"][number] = choices.first + found.choice if found else FROM_WARM_START
        schedule.jobs["starts"][number, : len(starts)] = starts

    def legs(self, job: str) -> list[Leg]:
        """A job's legs in order; none if it is undone."""
        number, places = self.numbers.get(job), self._places
        legs = (
            Leg(
                job, LEG_KINDS[kind], places[origin], places[destination], start, end, self.tables.duties[worker].worker
            )
            for worker in (self.workers_of(number) if number else ())
            for start, end, origin, destination, owner, *_, kind in self.workers.route(worker)
            if owner == number
        )
        return list(in_order(legs))

    def undone(self) -> Numbers:
        """The numbers of the jobs that have no legs, those that are due soonest first."""
        numbers = np.fromiter(self._open, np.int32, len(self._open))
        numbers = numbers[self.chain.candidate.jobs["itinerary"][numbers] == NONE]
        return numbers[np.lexsort((numbers, self.records["latest_reach"][numbers]))] if len(numbers) > 1 else numbers

    def starting(self, now: int) -> list[str]:
        """The jobs that have a leg to begin by now."""
        firsts = self.chain.candidate.entries[:, 1]
        workers = np.flatnonzero((firsts["start"] <= now) & (firsts["job"] != NONE)).tolist()
        entries = (entry for worker in workers for entry in self.workers.route(worker) if entry[0] <= now)
        return [self.ids[number] for number in sorted({entry[ENTRY_JOB] for entry in entries} - {IN_THE_WAY})]

    def latest_start(self, number: int) -> int:
        """The last minute at which a job can begin."""
        record, problem = self.records[number], self.chain.problem
        direct = problem.itineraries[record["first_itinerary"] + record["itineraries"] - 1]
        return int(
            min(record["last_pickup"], record["latest_reach"] - problem.blocks["to_reach"][direct["first_block"]])
        )

    def last_to_leave(self, number: int) -> int:
        """When the last shift ends among the workers who could do a job."""
        can_take = self.chain.problem.can_take[self.records["needs"][number]]
        return self.workers.last_to_leave(can_take, self.latest_start(number))

    def is_settled(self) -> bool:
        """Whether every job has legs, and none has changed since the kernels last saw it."""
        return not self._touched and not len(self.undone())

    def settle(self, insert: Numbers | None = None) -> None:
        """Price what Python has changed, move what no longer fits, and insert the jobs given, or else all undone."""
        self.chain.problem = self._problem(len(self.ids))
        self.chain.note_changes(self._touched)
        self._touched.clear()
        self.chain.advance(self._settings, 0, self.undone() if insert is None else insert)

    def search(self, iterations: int) -> None:
        """Try so many moves, mostly near the news. The schedule must be settled."""
        self.chain.advance(self._settings, iterations)
