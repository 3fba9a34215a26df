"""A day's work as the kernels' arrays, and a schedule as a plan again."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from itertools import count

import numpy as np

from planner.model.plan import AT_GATE, LEG_KINDS, Leg, Plan
from planner.solvers.nodes import Nodes
from planner.solvers.search.kernel import arrays
from planner.solvers.search.kernel.arrays import (
    ANYWHERE,
    FROM_WARM_START,
    FULL_CAPACITY,
    NEVER,
    NONE,
    UNPLACED,
    ProblemData,
    Record,
    Records,
    Schedule,
)
from planner.solvers.search.recognising import Recognised, recognised
from planner.solvers.units import THOUSANDTHS, thousandths
from planner.solvers.warm_start import WarmStart
from planner.verdict.score import COST_DECIMALS, Score
from planner.work.itineraries import Block, Itineraries, Itinerary, time_window
from planner.work.jobs import Duty, Job, Journey, benefit
from planner.work.work import Work

_KIND_CODES = {kind: code for code, kind in enumerate(LEG_KINDS)}
# Room on a route beyond what the plan to start from needs. No shift comes near it but a bus's.
_SPARE_LEGS, _MOST_LEGS_PER_WORKER = 200, 2000
# Beyond the spare legs, a route has room for this many times an even share of the smallest team's.
_EVEN_SHARES = 5
_MOST_FLIGHTS = np.iinfo(arrays.ENTRY["flight"]).max


@dataclass(frozen=True, slots=True)
class _ItineraryRange:
    """Where a job's itineraries lie in `ProblemData.itineraries`, and the most legs that any of them has."""

    first: int
    count: int
    most_legs: int


class Encoding:
    """Numbers the jobs, workers and nodes. Jobs that are `excluded` get no itinerary, and stay undone."""

    def __init__(self, work: Work, warm_start: WarmStart, itineraries: Itineraries, excluded: Collection[str]) -> None:
        self.work = work
        self.warm_start = warm_start
        self.jobs: list[Job] = list(work.jobs.values())
        self.duties: list[Duty] = [duty for duties in work.duties_by_area.values() for duty in duties]
        self._areas = {name: index for index, name in enumerate(work.duties_by_area)}
        self._nodes = Nodes(work.network)
        self._node = self._nodes.of
        self._itineraries: list[tuple[int, int]] = []
        self._blocks: list[tuple[int, ...]] = []
        self._steps: list[tuple[int, ...]] = []
        self._known_ranges: dict[int, _ItineraryRange] = {}
        self._skilled: dict[object, tuple[int, list[bool]]] = {}
        self._flights: dict[object, int] = {}
        self._limits: list[tuple[int, ...]] = []
        self._old_legs: list[tuple[int, ...]] = []
        self._worker_numbers = {duty.index: worker for worker, duty in enumerate(self.duties)}
        jobs, flight_jobs = self._job_records(itineraries, excluded)
        workers = np.array([self._worker(duty) for duty in self.duties], arrays.WORKER)
        # The legs of the plan to start from, as each worker's entries.
        self._given: dict[int, list[tuple[int, ...]]] = defaultdict(list)
        self._recognised: dict[int, Recognised] = {}
        self._add_given_entries(jobs, itineraries)
        if warm_start.busy:
            self._add_busy_entries(int(jobs[-1]["first_leg"]))
        rules = work.rules
        prices = (thousandths(rules.late_cost), thousandths(rules.hold_cost), rules.slack_minutes, rules.boards_at_once)
        change_prices = map(thousandths, warm_start.change_prices)
        skilled = [row for _, row in self._skilled.values()]
        self.problem = ProblemData(
            jobs=jobs,
            itineraries=np.array(self._itineraries, arrays.ITINERARY),
            # A spare block keeps the first index valid on a day with no itinerary.
            blocks=np.array([*self._blocks, (0,) * len(arrays.BLOCK.descr)], arrays.BLOCK),
            steps=np.array(self._steps, arrays.STEP),
            areas=self._area_records(),
            workers=workers,
            prices=np.array([(*prices, *change_prices, False)], arrays.PRICES),
            walk=self._nodes.walk_matrix(),
            can_take=np.array(skilled, np.bool_).reshape(len(skilled), len(self.duties)),
            flight_jobs=np.array(flight_jobs, np.int32),
            limits=np.array(self._limits, arrays.LIMIT),
            old_legs=np.array(self._old_legs, arrays.OLD_LEG),
        )

    def _area_records(self) -> Records:
        records, first = [], 0
        for name, duties in self.work.duties_by_area.items():
            records.append((first, len(duties), self._shares(name)))
            first += len(duties)
        return np.array(records, arrays.AREA)

    def _shares(self, area: str) -> bool:
        """Whether passengers may share a trip in an area."""
        return self.work.rules.care != "stay" or self.work.network.areas[area].mode == "vehicle"

    def _worker(self, duty: Duty) -> tuple[int, ...]:
        shift = duty.shift
        break_rule = (duty.break_minutes, duty.break_from, duty.break_to, NONE)
        if pinned := self.warm_start.breaks.get(duty.index):
            break_rule = (pinned.end - pinned.start, pinned.start, pinned.start, self._node(duty.area, pinned.origin))
        shift_fields = (self._areas[duty.area], self._node(duty.area, shift.base), shift.start, shift.end)
        return (*shift_fields, thousandths(duty.capacity), *break_rule, duty.worker in self.warm_start.locked)

    def _job_records(self, itineraries: Itineraries, excluded: Collection[str]) -> tuple[Records, list[int]]:
        """`ProblemData.jobs` and `ProblemData.flight_jobs`."""
        flights: dict[object, list[int]] = defaultdict(list)
        for index, job in enumerate(self.jobs):
            flights[_flight_of(job)].append(index)
        flight_jobs: list[int] = []
        spans = {}
        for key, members in flights.items():
            spans[key] = (len(flight_jobs), len(members))
            flight_jobs += members
        records, first_leg = [], 0
        for job in self.jobs:
            fixed = job.id in self.warm_start.fixed
            choices = _ItineraryRange(0, 0, 0)
            if not fixed and job.id not in excluded:
                choices = self._add_itineraries(itineraries.of(job))
            legs = max(choices.most_legs, len(self.warm_start.jobs.get(job.id, ())))
            times = time_window(self.work, job)
            if isinstance(job, Journey):
                worth = (thousandths(job.wait_cost), job.weight, 0, thousandths(job.size))
            else:
                worth = (0, 0, thousandths(benefit(job.task)), FULL_CAPACITY)
            records.append((
                times.ready, times.last_pickup, times.close, times.latest_on_time, times.latest_without_hold,
                times.latest_reach, *worth, self._needs(job), choices.first, choices.count, first_leg, legs,
                *spans[_flight_of(job)], fixed, thousandths(self.warm_start.move_cost),
                self._flight_number(job), *self._add_limits(job), *self._add_old_legs(job),
            ))  # fmt: skip
            first_leg += legs
        # One more job, fixed and worth nothing, owns the legs that only stand in the way.
        busy = self.warm_start.busy
        owner = np.zeros(1 if busy else 0, arrays.JOB)
        owner["first_leg"], owner["legs"], owner["fixed"] = first_leg, sum(map(len, busy.values())), True
        return np.concatenate([np.array(records, arrays.JOB), owner], dtype=arrays.JOB), flight_jobs

    def _flight_number(self, job: Job | None) -> int:
        """What passengers who may board together have in common; 0 for one who may not."""
        rules = self.work.rules
        if not isinstance(job, Journey) or not job.gate or rules.boards_at_once == 1 or rules.care == "stay":
            return 0
        number = self._flights.setdefault((job.flight_key, job.gate), len(self._flights) + 1)
        return number if number <= _MOST_FLIGHTS else 0

    def _add_limits(self, job: Job) -> tuple[int, int]:
        """Where a job's limits begin in `ProblemData.limits`, and how many there are."""
        first = len(self._limits)
        if isinstance(job, Journey):
            self._limits += [
                (job.ready + limit.minutes, thousandths(limit.once), thousandths(limit.per_minute))
                for limit in job.limits
            ]
        return first, len(self._limits) - first

    def _add_old_legs(self, job: Job) -> tuple[int, int]:
        """Where a job's legs begin in `ProblemData.old_legs`, and how many there are."""
        first = len(self._old_legs)
        for leg in self.warm_start.in_force.get(job.id, ()):
            if duty := self.work.duty_at(leg.worker, leg.start, leg.end):
                nodes = (
                    self._node(duty.area, place) if place in self.work.network.areas[duty.area] else ANYWHERE
                    for place in (leg.origin, leg.destination)
                )
                self._old_legs.append(
                    (self._worker_numbers[duty.index], _KIND_CODES[leg.kind], leg.start, leg.end, *nodes)
                )
        return first, len(self._old_legs) - first

    def _needs(self, job: Job) -> int:
        """The row of `skilled` that says who has the skills and the room for this job."""
        key = (job.needs, job.size, job.lift_areas) if isinstance(job, Journey) else job.needs
        if key not in self._skilled:
            self._skilled[key] = (len(self._skilled), [duty.can_take(job) for duty in self.duties])
        return self._skilled[key][0]

    def _add_itineraries(self, itineraries: tuple[Itinerary, ...]) -> _ItineraryRange:
        if id(itineraries) not in self._known_ranges:
            first, most_legs = len(self._itineraries), 0
            for itinerary in itineraries:
                self._itineraries.append((len(self._blocks), len(itinerary.blocks)))
                legs, to_reach = 0, itinerary.minutes
                for block in itinerary.blocks:
                    steps = self._step_records(block)
                    self._blocks.append(
                        (
                            len(self._steps),
                            len(steps),
                            legs,
                            block.minutes,
                            to_reach,
                            block.not_before,
                            block.most_lead,
                            block.least_lead,
                        )
                    )
                    self._steps += steps
                    legs, to_reach = legs + len(steps), to_reach - block.minutes
                most_legs = max(most_legs, legs)
            self._known_ranges[id(itineraries)] = _ItineraryRange(first, len(itineraries), most_legs)
        return self._known_ranges[id(itineraries)]

    def _step_records(self, block: Block) -> list[tuple[int, ...]]:
        """A block's steps, followed by a copy for each further member of a crew."""
        leads: list[tuple[int, ...]] = []
        helpers: list[tuple[int, ...]] = []
        last_area = None
        for step in block.steps:
            record = (
                _KIND_CODES[step.kind], self._areas[step.area],
                self._node(step.area, step.origin), self._node(step.area, step.destination),
                step.start.after_start, step.start.after_close, step.end.after_start, step.end.after_close,
            )  # fmt: skip
            leads.append((*record, step.area == last_area, self.work.rules.care == "stay"))
            helpers += [(*record, False, False)] * (step.crew - 1)
            last_area = step.area
        return leads + helpers

    def _add_given_entries(self, jobs: Records, itineraries: Itineraries) -> None:
        fields = jobs[["close", "size", "first_leg", "itineraries"]].tolist()
        for index, (job, (close, own_size, first_leg, choices)) in enumerate(zip(self.jobs, fields, strict=False)):
            legs = self.warm_start.jobs.get(job.id, ())
            numbers = [(0, offset) for offset in range(len(legs))]
            if (
                legs
                and choices
                and self.warm_start.in_force
                and (found := recognised(itineraries.of(job), legs, close))
            ):
                self._recognised[index], numbers = found, found.numbers
            for leg, (block_number, offset) in zip(legs, numbers, strict=True):
                duty = self.work.duty_at(leg.worker, leg.start, leg.end)
                assert duty is not None
                nodes = (self._node(duty.area, leg.origin), self._node(duty.area, leg.destination))
                size = own_size if self._shares(duty.area) else FULL_CAPACITY
                flight = self._flight_number(job) if leg.kind in AT_GATE else 0
                entry = (leg.start, leg.end, *nodes, index, first_leg + offset, size, flight, block_number)
                self._given[self._worker_numbers[duty.index]].append((*entry, _KIND_CODES[leg.kind]))

    def _add_busy_entries(self, first_leg: int) -> None:
        """The legs that only stand in the way, as entries of the one extra job."""
        numbers = count(first_leg)
        for duty_index, legs in self.warm_start.busy.items():
            area, route = self.work.duties[duty_index].area, self._given[self._worker_numbers[duty_index]]
            for leg, journey in legs:
                nodes = (self._node(area, leg.origin), self._node(area, leg.destination))
                load = thousandths(journey.size) if journey and self._shares(area) else FULL_CAPACITY
                flight = self._flight_number(journey) if leg.kind in AT_GATE else 0
                route.append((leg.start, leg.end, *nodes, len(self.jobs), next(numbers), load, flight, 0, 0))

    def first_schedule(self) -> Schedule:
        """The plan to start from, with every worker and job noted as changed."""
        problem = self.problem
        workers, jobs = len(problem.workers), len(problem.jobs)
        legs = int(problem.jobs["legs"].sum())
        smallest_team = min(filter(None, problem.areas["workers"].tolist()), default=1)
        spare = min(_SPARE_LEGS + _EVEN_SHARES * legs // smallest_team, _MOST_LEGS_PER_WORKER)
        room = min(legs, spare + max(map(len, self._given.values()), default=0))
        schedule = Schedule(
            entries=np.zeros((workers, room + arrays.EXTRA_ENTRIES), arrays.ENTRY),
            routes=np.zeros(workers, arrays.ROUTE),
            jobs=np.zeros(jobs, arrays.JOB_STATE),
            leg_workers=np.full(legs, NONE, np.int32),
            totals=np.zeros(1, arrays.TOTALS),
            changed=np.arange(-1, workers + jobs, dtype=np.int32),
        )
        for index, (base, start, end) in enumerate(problem.workers[["base", "start", "end"]].tolist()):
            given = sorted(self._given.get(index, ()))
            opening = (-NEVER, start, ANYWHERE, base, NONE, NONE, 0, 0, 0, 0)
            closing = (end, NEVER, ANYWHERE, ANYWHERE, NONE, NONE, 0, 0, 0, 0)
            schedule.entries[index, : len(given) + 2] = [opening, *given, closing]
            schedule.routes["count"][index] = len(given) + 2
            schedule.leg_workers[schedule.entries["leg"][index, 1 : len(given) + 1]] = index
        self._price_given(schedule)
        return schedule

    def _price_given(self, schedule: Schedule) -> None:
        """Fill in the jobs' states and the totals for the plan to start from."""
        states, jobs, prices = schedule.jobs, self.problem.jobs, self.problem.prices[0]
        states["itinerary"], states["starts"] = NONE, UNPLACED
        states["itinerary"][len(self.jobs) :] = FROM_WARM_START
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
                holds[_flight_of(job)] = max(holds[_flight_of(job)], outcome.hold)
        states["first_cost"] = states["wait_cost"] + states["late_cost"] + prices["hold"] * states["hold"]
        undone, blocked = jobs[states["itinerary"] == NONE], self.work.blocked_score
        schedule.totals["unserved"] = undone["weight"].sum() + blocked[0]
        cost = states["wait_cost"].sum() + states["late_cost"].sum() + prices["hold"] * sum(holds.values())
        schedule.totals["cost"] = cost + undone["benefit"].sum() + thousandths(blocked[1])

    def _wait_cost(self, job: Record, pickup: int) -> int:
        """As the kernels' `wait_cost`, which Python cannot call."""
        limits = self._limits[job["first_limit"] : job["first_limit"] + job["limits"]]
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
        places = self._nodes.places()
        ids = [job.id for job in self.jobs]
        return [
            Leg(ids[job], LEG_KINDS[kind], places[origin], places[destination], start, end, duty.worker)
            for duty, entries in zip(self.duties, routes, strict=True)
            for start, end, origin, destination, job, *_, kind in entries.tolist()
            if job < len(ids) and ids[job] not in self.warm_start.fixed
        ]


def _flight_of(job: Job) -> object:
    """What groups a job with others: a departing flight, or the gate and minute of an arriving one."""
    if isinstance(job, Journey):
        return job.flight_key if job.boards else ("arrives", job.origin, job.ready)
    return job.id


def score_of(schedule: Schedule) -> Score:
    """A schedule's score, in the checker's units."""
    totals = schedule.totals[0]
    cost = round(int(totals["cost"]) / THOUSANDTHS, COST_DECIMALS)
    return Score(int(totals["unserved"]), cost, int(totals["tightness"]))
