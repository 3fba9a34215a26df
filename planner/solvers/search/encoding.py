"""A day's work as the kernels' arrays, and a schedule as a plan again."""

from collections import defaultdict
from collections.abc import Collection

import numpy as np

from planner.model.plan import LEG_KINDS, Leg, Plan
from planner.solvers.search.itinerary_match import Recognised, recognised
from planner.solvers.search.kernel import arrays, live
from planner.solvers.search.kernel.arrays import (
    ANYWHERE,
    FROM_WARM_START,
    NEVER,
    NONE,
    UNPLACED,
    Record,
    Records,
    Schedule,
)
from planner.solvers.search.tables import Choices, Row, Tables, flight_of
from planner.solvers.units import THOUSANDTHS, UNSERVED_UNIT, thousandths
from planner.solvers.warm_start import WarmStart, warm_start_from
from planner.verdict.score import COST_DECIMALS, Score
from planner.work.itineraries import MOST_BLOCKS, Itineraries
from planner.work.jobs import Job, Journey
from planner.work.work import Work

# Room on a route beyond what the plan to start from needs. No shift comes near it but a bus's.
_SPARE_LEGS, _MOST_LEGS_PER_WORKER = 200, 2000
# Beyond the spare legs, a route has room for this many times an even share of the smallest team's.
_EVEN_SHARES = 5


class Encoding:
    """Numbers the jobs, workers and nodes. Jobs that are `excluded` get no itinerary, and stay undone."""

    def __init__(self, work: Work, warm_start: WarmStart, itineraries: Itineraries, excluded: Collection[str]) -> None:
        self.work = work
        self.warm_start = warm_start
        self.jobs: list[Job] = list(work.jobs.values())
        least_size = min((job.size for job in self.jobs if isinstance(job, Journey)), default=0)
        self._tables = tables = Tables(work, itineraries, least_size)
        self._old_legs: list[Row] = []
        jobs = self._job_records(excluded)
        workers = [
            tables.worker(duty, warm_start.breaks.get(duty.index), locked=duty.worker in warm_start.locked)
            for duty in tables.duties
        ]
        # The legs of the plan to start from, as each worker's entries.
        self._given: dict[int, list[Row]] = defaultdict(list)
        self._recognised: dict[int, Recognised] = {}
        self._add_given_entries(jobs)
        prices = tables.prices()
        prices["in_force"] = prices["margins"] = warm_start.change_prices.hand_over > 0
        prices["retime"] = thousandths(warm_start.change_prices.retime)
        old_legs, walk = np.array(self._old_legs, arrays.OLD_LEG), tables.nodes.walk_matrix()
        self.problem = tables.problem(jobs, np.array(workers, arrays.WORKER), prices, walk, old_legs)

    def _job_records(self, excluded: Collection[str]) -> Records:
        tables, flights = self._tables, defaultdict[object, list[int]](list)
        for index, job in enumerate(self.jobs):
            flights[flight_of(job)].append(index)
        spans = {key: tables.flight_jobs.add(members) for key, members in flights.items()}
        records, first_leg = [], 0
        for job in self.jobs:
            fixed = job.id in self.warm_start.fixed
            choices = Choices() if fixed or job.id in excluded else tables.choices(job)
            legs = max(choices.most_legs, len(self.warm_start.jobs.get(job.id, ())))
            records.append(
                (*tables.job(job, choices), first_leg, legs, *spans[flight_of(job)], fixed, *self._told(job))
            )
            first_leg += legs
        return np.array(records, arrays.JOB)

    def _told(self, job: Job) -> Row:
        """Where a job's legs lie in `ProblemData.old_legs`, and the price of a leg that goes to another worker."""
        first, prices = len(self._old_legs), self.warm_start.change_prices
        self._old_legs += self._tables.old_legs(self.warm_start.in_force.get(job.id, ()))
        count = len(self._old_legs) - first
        # A job that is new to the plan costs as a change of time.
        return first, count, MOST_BLOCKS, thousandths(prices.hand_over if count else prices.retime)

    def _add_given_entries(self, jobs: Records) -> None:
        fields = jobs[["close", "first_leg", "itineraries"]].tolist()
        for index, (job, (close, first_leg, choices)) in enumerate(zip(self.jobs, fields, strict=True)):
            legs = self.warm_start.jobs.get(job.id, ())
            numbers = [(0, offset) for offset in range(len(legs))]
            if legs and choices and (found := recognised(self._tables.itineraries.of(job), legs, close)):
                self._recognised[index], numbers = found, found.numbers
            for leg, (block_number, offset) in zip(legs, numbers, strict=True):
                worker = self._tables.worker_of(leg)
                self._given[worker].append(
                    self._tables.entry(leg, worker, job, (index, first_leg + offset, block_number))
                )

    def first_schedule(self) -> Schedule:
        """The plan to start from, with every worker and job noted as changed."""
        problem, longest = self.problem, max(map(len, self._given.values()), default=0)
        schedule = empty_schedule(problem, int(problem.jobs["legs"].sum()), longest)
        for worker, given in self._given.items():
            live.replace_entries(schedule, worker, 0, np.array(sorted(given), arrays.ENTRY))  # it has none yet
        self._price_given(schedule)
        return schedule

    def _price_given(self, schedule: Schedule) -> None:
        """Fill in the jobs' states and the totals for the plan to start from."""
        states, jobs, prices = schedule.jobs, self.problem.jobs, self.problem.prices[0]
        holds: dict[object, int] = defaultdict(int)
        for index, job in enumerate(self.jobs):
            if legs := self.warm_start.jobs.get(job.id):
                pickup = min(leg.start for leg in legs)
                states["itinerary"][index], states["starts"][index, 0] = FROM_WARM_START, pickup
                if isinstance(job, Journey) and job.ready < pickup:
                    states["wait_cost"][index] = self._wait_cost(jobs[index], pickup)
            if found := self._recognised.get(index):
                states["itinerary"][index] = jobs["first_itinerary"][index] + found.choice
                states["starts"][index, : len(found.starts)] = found.starts
            if outcome := self.warm_start.outcomes.get(job.id):
                states["late_cost"][index] = prices["late"] if outcome.late else 0
                states["hold"][index] = outcome.hold
                holds[flight_of(job)] = max(holds[flight_of(job)], outcome.hold)
        states["first_cost"] = states["wait_cost"] + states["late_cost"] + prices["hold"] * states["hold"]
        undone, blocked = jobs[states["itinerary"] == NONE], self.work.blocked_score
        schedule.totals["unserved"] = undone["weight"].sum() + blocked[0] * UNSERVED_UNIT
        cost = states["wait_cost"].sum() + states["late_cost"].sum() + prices["hold"] * sum(holds.values())
        schedule.totals["cost"] = cost + undone["benefit"].sum() + thousandths(blocked[1])

    def _wait_cost(self, job: Record, pickup: int) -> int:
        """As the kernels' `wait_cost`, which Python cannot call."""
        limits = self._tables.limits.rows[job["first_limit"] : job["first_limit"] + job["limits"]]
        passed = sum(once + per_minute * (pickup - time) for time, once, per_minute in limits if pickup > time)
        return int(job["wait_price"]) * max(pickup - int(job["ready"]), 0) + passed

    def snapshot(self, schedule: Schedule) -> list[Records]:
        """Each worker's entries, safe from later changes to the schedule."""
        counts = schedule.routes["count"].tolist()
        return [schedule.entries[worker, 1 : used - 1].copy() for worker, used in enumerate(counts)]

    def plan(self, routes: list[Records]) -> Plan:
        """The whole plan for a snapshot, with the fixed jobs and the breaks."""
        return self.warm_start.complete(self.work, self.legs(routes))

    def legs(self, routes: list[Records]) -> list[Leg]:
        """A snapshot's legs, but for those of fixed jobs."""
        places = self._tables.nodes.places()
        ids = [job.id for job in self.jobs]
        return [
            Leg(ids[job], LEG_KINDS[kind], places[origin], places[destination], start, end, duty.worker)
            for duty, entries in zip(self._tables.duties, routes, strict=True)
            for start, end, origin, destination, job, *_, kind in entries.tolist()
            if ids[job] not in self.warm_start.fixed
        ]


def empty_schedule(problem: arrays.ProblemData, legs: int, longest_route: int = 0) -> Schedule:
    """A schedule with room for so many legs, in which every job is undone and everything is noted as changed."""
    workers, jobs = len(problem.workers), len(problem.jobs)
    smallest_team = min(filter(None, problem.areas["workers"].tolist()), default=1)
    spare = min(_SPARE_LEGS + _EVEN_SHARES * legs // smallest_team, _MOST_LEGS_PER_WORKER)
    schedule = Schedule(
        entries=np.zeros((workers, min(legs, spare + longest_route) + arrays.EXTRA_ENTRIES), arrays.ENTRY),
        routes=np.zeros(workers, arrays.ROUTE),
        jobs=np.zeros(jobs, arrays.JOB_STATE),
        leg_workers=np.full(legs, NONE, np.int32),
        totals=np.zeros(1, arrays.TOTALS),
        idle=np.zeros((arrays.IDLE_WORDS + 1, workers), np.int64),
        changed=np.arange(-1, workers + jobs, dtype=np.int32),
    )
    schedule.jobs["itinerary"], schedule.jobs["starts"], schedule.routes["count"] = NONE, UNPLACED, 2
    for index, (base, start, end) in enumerate(problem.workers[["base", "start", "end"]].tolist()):
        opening = (-NEVER, start, ANYWHERE, base, NONE, NONE, 0, 0, 0, 0)
        schedule.entries[index, :2] = [opening, (end, NEVER, ANYWHERE, ANYWHERE, NONE, NONE, 0, 0, 0, 0)]
    return schedule


def compile_live_edits(work: Work) -> None:
    """Compile the kernels of a live schedule, or load them from the cache, by using each on a day with a job."""
    encoding = Encoding(work, warm_start_from(work, Plan()), Itineraries(work), ())
    problem, schedule, nodes = encoding.problem, encoding.first_schedule(), np.zeros(0, np.int32)
    found = np.zeros(len(schedule.changed), np.int32)
    data = live.LiveData(problem.jobs, problem.workers, problem.walk, schedule.leg_workers, schedule.jobs, found)
    live.replace_entries(schedule, 0, 0, np.zeros(0, arrays.ENTRY))
    live.leave_undone(data, schedule, 0, True)
    for kernel in (live.see, live.list_undone, live.pass_time):
        kernel(data, schedule, 0)
    live.list_legs(data, schedule, 0, problem.old_legs)
    live.list_changed(data, schedule)
    live.post_idle(data, schedule, nodes, nodes, 0)


def score_of(schedule: Schedule) -> Score:
    """A schedule's score, in the checker's units."""
    totals = schedule.totals[0]
    cost = round(int(totals["cost"]) / THOUSANDTHS, COST_DECIMALS)
    return Score(*divmod(int(totals["unserved"]), UNSERVED_UNIT), cost, int(totals["tightness"]))
