"""Jobs, workers and legs as the kernels' records, and the tables that those records point into."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from planner.airport.travel.area import SLOWEST
from planner.model.plan import AT_GATE, LEG_KINDS, Leg
from planner.solvers.nodes import Nodes
from planner.solvers.search.kernel import arrays
from planner.solvers.search.kernel.arrays import ANYWHERE, FULL_CAPACITY, NONE, Numbers, ProblemData, Records
from planner.solvers.units import UNSERVED_UNIT, thousandths
from planner.work.blocks import Block, Itinerary, Step
from planner.work.itineraries import Itineraries, time_window
from planner.work.jobs import Duty, Job, Journey, benefit
from planner.work.work import Work

Row = tuple[int, ...]
_KIND_CODES = {kind: code for code, kind in enumerate(LEG_KINDS)}
_NO_HOMES = np.zeros(0, np.int32)
_MOST_FLIGHTS = np.iinfo(arrays.ENTRY["flight"]).max


class Choices(NamedTuple):
    """Where a job's `itineraries` lie in those of `ProblemData`, and the most legs that any of them has."""

    first: int = 0
    number: int = 0
    most_legs: int = 0
    itineraries: tuple[Itinerary, ...] = ()


class Table:
    """Rows that are only ever added to, and that are read as an array."""

    def __init__(self, kind: Any, *row_shape: int) -> None:
        self.rows: list[Any] = []
        self._array, self._copied = np.zeros((1, *row_shape), kind), 0

    def add(self, rows: Sequence[Any]) -> tuple[int, int]:
        """Where the new rows begin, and how many they are."""
        self.rows += rows
        return len(self.rows) - len(rows), len(rows)

    def array(self) -> Records:
        """Every row so far, and at least one blank, so that the first index is always valid."""
        count = len(self.rows)
        if count >= len(self._array):
            self._array, self._copied = np.zeros((2 * count, *self._array.shape[1:]), self._array.dtype), 0
        if count > self._copied:
            self._array[self._copied : count], self._copied = self.rows[self._copied :], count
        return self._array


class Tables:
    """Numbers a day's workers and nodes, and adds to the tables as each job is encoded.

    `least_size` is that of the smallest passenger, which says who could ever share a trip.
    """

    def __init__(self, work: Work, itineraries: Itineraries, least_size: float) -> None:
        self.work, self.itineraries = work, itineraries
        self.duties: list[Duty] = [duty for duties in work.duties_by_area.values() for duty in duties]
        self.worker_numbers = {duty.index: worker for worker, duty in enumerate(self.duties)}
        self.nodes = Nodes(work.network)
        self.limits, self.flight_jobs = Table(arrays.LIMIT), Table(np.int32)
        self._itineraries, self._blocks, self._steps = map(Table, (arrays.ITINERARY, arrays.BLOCK, arrays.STEP))
        self._can_take = Table(np.bool_, len(self.duties))
        self._area_numbers = {name: index for index, name in enumerate(work.duties_by_area)}
        self._areas = self._area_records(least_size)
        self._most_room = int(self._areas["room"][self._areas["shares"] > 0].max(initial=0))
        self._choices: dict[int, Choices] = {}
        self._steps_of: dict[tuple[tuple[Step, ...], bool], tuple[int, int]] = {}
        self._needs: dict[object, int] = {}
        self._flights: dict[object, int] = {}
        self.node = cache(self._node)

    def problem(
        self, jobs: Records, workers: Records, prices: Records, walk: Numbers, old: Records, homes: Numbers = _NO_HOMES
    ) -> ProblemData:
        """The tables as they stand, with these other arrays."""
        return ProblemData(
            jobs, self._itineraries.array(), self._blocks.array(), self._steps.array(), self._areas, workers, prices,
            walk, self._can_take.array(), self.flight_jobs.array(), self.limits.array(), old, homes,
        )  # fmt: skip

    def prices(self) -> Records:
        """The rules' prices, with none yet on changes to a plan."""
        rules, prices = self.work.rules, np.zeros(1, arrays.PRICES)
        prices["late"], prices["hold"] = thousandths(rules.late_cost), thousandths(rules.hold_cost)
        prices["slack"], prices["boards_at_once"] = rules.slack_minutes, rules.boards_at_once
        return prices

    def _area_records(self, least_size: float) -> Records:
        records, first = [], 0
        for name, duties in self.work.duties_by_area.items():
            room = max((thousandths(duty.capacity) for duty in duties), default=0) - thousandths(least_size)
            records.append((first, len(duties), self._shares(name), room))
            first += len(duties)
        return np.array(records, arrays.AREA)

    def _shares(self, area: str) -> bool:
        """Whether passengers may share a trip in an area."""
        return self.work.rules.care != "stay" or self.work.network.areas[area].mode == "vehicle"

    def worker(self, duty: Duty, pinned_break: Leg | None, *, locked: bool) -> Row:
        """A duty as a `WORKER`."""
        shift, node = duty.shift, self.nodes.of
        break_rule = (duty.break_minutes, duty.break_from, duty.break_to, NONE)
        if leg := pinned_break:
            break_rule = (leg.end - leg.start, leg.start, leg.start, node(duty.area, leg.origin))
        shift_fields = (self._area_numbers[duty.area], node(duty.area, shift.base), shift.start, shift.end)
        return (*shift_fields, thousandths(duty.capacity), *break_rule, locked, shift.end, 0)

    def job(self, job: Job, choices: Choices, worth_more: int = 0) -> Row:
        """The fields of a `JOB` that depend on the job alone. Serving a passenger may be `worth_more` in cost."""
        times, flight = time_window(self.work, job), self._flight_number(job)
        if isinstance(job, Journey):
            worth = (
                thousandths(job.wait_cost),
                job.weight * UNSERVED_UNIT + job.lands,
                worth_more,
                thousandths(job.size),
            )
            limits = [
                (job.ready + one.minutes, thousandths(one.once), thousandths(one.per_minute)) for one in job.limits
            ]
        else:
            worth, limits = (0, 0, thousandths(benefit(job.task)), FULL_CAPACITY), []
        return (
            times.ready, times.last_pickup, times.close, times.latest_on_time, times.latest_without_hold,
            times.latest_reach, *worth, self._needs_of(job), choices.first, choices.number,
            worth[3] <= self._most_room or flight > 0, flight, *self.limits.add(limits),
        )  # fmt: skip

    def worker_of(self, leg: Leg) -> int:
        """The number of the worker on the duty that a leg falls in."""
        duty = self.work.duty_at(leg.worker, leg.start, leg.end)
        assert duty is not None
        return self.worker_numbers[duty.index]

    def entry(self, leg: Leg, worker: int, job: Job | None, numbers: tuple[int, int, int]) -> Row:
        """A leg as an `ENTRY`, with the `numbers` of its job, leg and block. With no job, nobody may join it."""
        area = self.duties[worker].area
        size = thousandths(job.size) if isinstance(job, Journey) and self._shares(area) else FULL_CAPACITY
        flight = self._flight_number(job) if leg.kind in AT_GATE else 0
        ends = (leg.start, leg.end, self.node(area, leg.origin), self.node(area, leg.destination))
        return (*ends, *numbers[:2], size, flight, numbers[2], _KIND_CODES[leg.kind])

    def old_legs(self, legs: Sequence[Leg]) -> list[Row]:
        """Each as an `OLD_LEG`, but for those whose worker has no shift."""
        rows: list[Row] = []
        for leg in legs:
            if duty := self.work.duty_at(leg.worker, leg.start, leg.end):
                nodes = (self.node(duty.area, leg.origin), self.node(duty.area, leg.destination))
                rows.append((self.worker_numbers[duty.index], _KIND_CODES[leg.kind], leg.start, leg.end, *nodes))
        return rows

    def _node(self, area: str, place: str) -> int:
        """A place's node. One that the area does not reach is anywhere."""
        return self.nodes.of(area, place) if place in self.work.network.areas[area] else ANYWHERE

    def _flight_number(self, job: Job | None) -> int:
        """What passengers who may board together have in common; 0 for one who may not."""
        rules = self.work.rules
        if not isinstance(job, Journey) or not job.gate or rules.boards_at_once == 1 or rules.care == "stay":
            return 0
        number = self._flights.setdefault((job.flight_key, job.gate), len(self._flights) + 1)
        return number if number <= _MOST_FLIGHTS else 0

    def _needs_of(self, job: Job) -> int:
        """The row of `can_take` that says who has the skills and the room for this job."""
        key = (job.needs, job.size, job.lift_areas) if isinstance(job, Journey) else job.needs
        if key not in self._needs:
            self._needs[key] = self._can_take.add([[duty.can_take(job) for duty in self.duties]])[0]
        return self._needs[key]

    def choices(self, job: Job) -> Choices:
        """A job's itineraries, which are added unless an earlier job had the same."""
        itineraries = self.itineraries.of(job)
        if id(itineraries) not in self._choices:
            added = [self._add_blocks(job, itinerary) for itinerary in itineraries]
            first, number = self._itineraries.add([blocks for blocks, _ in added])
            self._choices[id(itineraries)] = Choices(first, number, max(legs for _, legs in added), itineraries)
        return self._choices[id(itineraries)]

    def _add_blocks(self, job: Job, itinerary: Itinerary) -> tuple[tuple[int, int], int]:
        """Where an itinerary's blocks lie, and how many legs they have."""
        records, legs, to_reach = [], 0, itinerary.minutes
        to_gate = itinerary.blocks[-2 if itinerary.boards_apart else -1]
        for block in itinerary.blocks:
            first, steps = self._add_steps(job, block)
            boarding = self.work.rules.boarding_minutes if any(step.kind == "board" for step in block.steps) else 0
            leads = (block.not_before, block.most_lead, block.least_lead)
            margin = _margin(job, block.minutes) if block is to_gate else NONE
            margins = margin, _margin(job, to_reach) if to_reach else margin
            records.append((first, steps, legs, block.minutes, to_reach, *leads, block.minutes + boarding, *margins))
            legs, to_reach = legs + steps, to_reach - block.minutes
        return self._blocks.add(records), legs

    def _add_steps(self, job: Job, block: Block) -> tuple[int, int]:
        """Where a block's steps lie. Many itineraries have the same way to a lounge, or from one."""
        # Even an escort who is to stay throughout is relieved, rather than leave someone in our care.
        key = block.steps, self.work.rules.care != "stay" or (isinstance(job, Journey) and job.in_care)
        if (found := self._steps_of.get(key)) is None:
            found = self._steps_of[key] = self._steps.add(self._step_records(block, may_be_relieved=key[1]))
        return found

    def _step_records(self, block: Block, *, may_be_relieved: bool) -> list[Row]:
        """A block's steps, followed by a copy for each further member of a crew."""
        leads: list[Row] = []
        helpers: list[Row] = []
        stays = self.work.rules.care == "stay"
        for before, step in zip((None, *block.steps), block.steps, strict=False):
            record = (
                _KIND_CODES[step.kind], self._area_numbers[step.area],
                self.nodes.of(step.area, step.origin), self.nodes.of(step.area, step.destination),
                step.start.after_start, step.start.after_close, step.end.after_start, step.end.after_close,
            )  # fmt: skip
            joins = before is not None and step.area == before.area and not (step.is_relief and may_be_relieved)
            leads.append((*record, joins, stays))
            helpers += [(*record, False, False)] * (step.crew - 1)
        return leads + helpers


def _margin(job: Job, minutes: int) -> int:
    """The minutes that a slow passenger may lose on the way to their gate, or NONE for a job with no gate."""
    if not isinstance(job, Journey) or not job.boards:
        return NONE
    return math.floor(minutes * SLOWEST[job.pace] + 0.5)


def flight_of(job: Job) -> object:
    """What groups a job with others: a departing flight, or the gate and minute of an arriving one."""
    if isinstance(job, Journey):
        return job.flight_key if job.boards else ("arrives", job.origin, job.ready)
    return job.id
