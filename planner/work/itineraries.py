"""The ways a job can be done: blocks of legs that run without a gap, with lounge stays between them."""

from collections.abc import Sequence
from itertools import islice, product

from msgspec import Struct

from planner.model.plan import Leg, LegKind
from planner.travel.area import NO_WAY
from planner.travel.routes import Route, Stage, stage_in
from planner.work.jobs import GroundJob, Job, Journey
from planner.work.work import Work

UNTIED = -1_000_000_000
MOST_BLOCKS = 6
_LOUNGES_PER_AREA = 3
_MOST_ITINERARIES = 12
_MOST_COMBINATIONS = 256


class Moment(Struct, frozen=True, gc=False):
    """A time in a block: so long after it starts, but no sooner than so long after the gate closes."""

    after_start: int
    after_close: int = UNTIED

    def at(self, block_start: int, close: int) -> int:
        return max(block_start + self.after_start, close + self.after_close)


class Step(Struct, frozen=True, gc=False):
    """A leg whose times follow from its block's start. A `wait` or `board` may shrink to nothing."""

    kind: LegKind
    area: str
    origin: str
    destination: str
    start: Moment
    end: Moment
    crew: int = 1


class Block(Struct, frozen=True, gc=False):
    steps: tuple[Step, ...]
    # Until the lounge or the gate is reached, or the job is over.
    minutes: int


class Itinerary(Struct, frozen=True, gc=False):
    blocks: tuple[Block, ...]

    @property
    def minutes(self) -> int:
        return sum(block.minutes for block in self.blocks)


class Window(Struct, frozen=True, gc=False):
    """A job's times. It `reaches` when the last block's `minutes` are over."""

    ready: int
    last_pickup: int
    close: int
    on_time_reach: int
    unheld_reach: int
    last_reach: int


def window(work: Work, job: Job) -> Window:
    if isinstance(job, GroundJob):
        start, end = job.task.start, job.task.start + job.task.minutes
        return Window(start, start, end, end, end, end)
    rules, close = work.rules, job.gate_closes
    on_time = unheld = last = close
    if job.boards:
        on_time = close - rules.boarding_minutes
        unheld = close - _least_boarding(work, job)
        last = unheld + rules.max_hold
    last_pickup = last if job.max_wait is None else job.ready + job.max_wait
    return Window(job.ready, last_pickup, close, on_time, unheld, last)


def _least_boarding(work: Work, journey: Journey) -> int:
    if work.rules.care == "drop":
        return 0
    starts_at_gate = journey.route[0].minutes == 0 and not _deplaning(work, journey)
    # A passenger met at the gate must still get one leg.
    return max(work.rules.min_boarding_minutes, int(starts_at_gate))


def _deplaning(work: Work, journey: Journey) -> int:
    return work.rules.deplaning_minutes if journey.deplanes else 0


# A lounge stay on one stage of a route: the stage's index, and the stages that replace it around the stay.
_Stay = tuple[int, Stage, Stage]


def block_legs(job: str, block: Block, start: int, close: int, crews: Sequence[Sequence[str]]) -> list[Leg]:
    """A block's legs, given the crew of each step."""
    return [
        Leg(job, step.kind, step.origin, step.destination, begins, ends, worker)
        for step, crew in zip(block.steps, crews, strict=True)
        if (begins := step.start.at(start, close)) < (ends := step.end.at(start, close))
        for worker in crew
    ]


class Itineraries:
    """Makes each job's itineraries. Jobs that travel alike get the very same tuple."""

    def __init__(self, work: Work) -> None:
        self._work = work
        self._known: dict[object, tuple[Itinerary, ...]] = {}
        self._lounges = {
            name: [place for place in area.places if work.network.places[place].kind == "lounge"]
            for name, area in work.network.areas.items()
            if area.mode == "walk"
        }

    def of(self, job: Job) -> tuple[Itinerary, ...]:
        """Those with more lounge stays come first, as they free the most staff; the last has none."""
        key: object
        if isinstance(job, GroundJob):
            key = (job.task.place, job.task.minutes, job.crew)
        else:
            key = (job.route, job.type, job.crew, job.pace, job.rested)
        if key not in self._known:
            self._known[key] = _task_itineraries(job) if isinstance(job, GroundJob) else self._journey(job)
        return self._known[key]

    def _journey(self, journey: Journey) -> tuple[Itinerary, ...]:
        choices: list[tuple[_Stay, ...]] = []
        if journey.boards and self._work.rules.care == "lounge":
            areas = dict.fromkeys(stage.area for stage in journey.route if stage.area in self._lounges)
            areas = {area: None for area in areas if area not in journey.rested}
            per_area = [[*self._stays(journey, area), None] for area in areas][: MOST_BLOCKS - 1]
            for combination in islice(product(*per_area), _MOST_COMBINATIONS):
                if stays := tuple(stay for stay in combination if stay):
                    choices.append(stays)
            choices.sort(key=lambda stays: (-len(stays), sum(_detour(journey.route, stay) for stay in stays)))
        return tuple(self._itinerary(journey, stays) for stays in (*choices[: _MOST_ITINERARIES - 1], ()))

    def _stays(self, journey: Journey, area: str) -> list[_Stay]:
        ground = self._work.network.areas[area]
        stays = [
            (index, stage_in(ground, stage.origin, lounge, journey.pace), onward)
            for index, stage in enumerate(journey.route)
            if stage.area == area
            for lounge in self._lounges[area]
            if (onward := stage_in(ground, lounge, stage.destination, journey.pace)).minutes
        ]
        stays.sort(key=lambda stay: (_detour(journey.route, stay), stay[2].minutes))
        return [stay for stay in stays[:_LOUNGES_PER_AREA] if _detour(journey.route, stay) < NO_WAY // 2]

    def _itinerary(self, journey: Journey, stays: tuple[_Stay, ...]) -> Itinerary:
        split = {index: (there, onward) for index, there, onward in stays}
        parts: list[list[Stage]] = [[]]
        for index, stage in enumerate(journey.route[:-1] if journey.ride_minutes else journey.route):
            if index in split:
                parts[-1].append(split[index][0])
                parts.append([split[index][1]])
            else:
                parts[-1].append(stage)
        last = len(parts) - 1
        return Itinerary(tuple(self._block(journey, part, n == 0, n == last) for n, part in enumerate(parts)))

    def _block(self, journey: Journey, stages: list[Stage], first: bool, last: bool) -> Block:
        steps: list[Step] = []
        minutes = 0

        def add(kind: LegKind, stage: Stage, crew: int = 1) -> None:
            nonlocal minutes
            times = Moment(minutes), Moment(minutes + stage.minutes)
            steps.append(Step(kind, stage.area, stage.origin, stage.destination, *times, crew))
            minutes += stage.minutes

        on_the_spot = (stages[0].area, stages[0].origin, stages[0].origin)
        if first and (deplaning := _deplaning(self._work, journey)):
            add("deplane", Stage(*on_the_spot, deplaning), 1 if journey.from_stand else journey.crew)
        for stage in stages:
            if stage.minutes:
                add("move", stage)
        attended = last and journey.boards and self._work.rules.care != "drop"
        if not steps and not attended:
            # With nowhere to go, meeting the passenger takes a minute, so the job can be seen and moved.
            add("move", Stage(*on_the_spot, 1))
        if last and journey.boards:
            steps += departure_steps(self._work, journey, stages[-1].area, minutes)
        return Block(tuple(steps), minutes)


def departure_steps(work: Work, journey: Journey, area: str, reach: int) -> list[Step]:
    """From reaching the gate to the aircraft."""
    rules, gate = work.rules, journey.gate
    leaves = Moment(reach + _least_boarding(work, journey), 0)
    steps = []
    if rules.care != "drop":
        boards = Moment(max(reach, leaves.after_start - rules.boarding_minutes), -rules.boarding_minutes)
        steps.append(Step("wait", area, gate, gate, Moment(reach), boards))
        if rules.boarding_minutes:
            steps.append(Step("board", area, gate, gate, boards, leaves, journey.crew))
    if ride := journey.ride_minutes:
        arrives = Moment(leaves.after_start + ride, ride)
        steps.append(Step("move", journey.route[-1].area, gate, journey.destination, leaves, arrives))
    return steps


def _detour(route: Route, stay: _Stay) -> int:
    index, there, onward = stay
    return there.minutes + onward.minutes - route[index].minutes


def _task_itineraries(job: GroundJob) -> tuple[Itinerary, ...]:
    place, minutes = job.task.place, job.task.minutes
    steps = [Step("task", area, place, place, Moment(0), Moment(minutes), job.crew) for area in job.areas]
    return tuple(Itinerary((Block((step,), minutes),)) for step in steps)
