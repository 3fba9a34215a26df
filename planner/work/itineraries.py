"""The ways a job can be done: blocks of steps that run without a gap, with lounge stays between them."""

from collections.abc import Iterator
from itertools import islice, product

from msgspec import Struct
from msgspec.structs import replace

from planner.airport.travel.area import NO_WAY
from planner.airport.travel.network import Network
from planner.airport.travel.routes import Route, Stage, route_minutes, stage_in
from planner.work.blocks import Block, Itinerary, RelativeTime, Step
from planner.work.gaps import walk_minutes
from planner.work.jobs import Duty, Job, Journey, TaskJob
from planner.work.reliefs import (
    cut_short,
    errands_to_bases,
    joined_by_turns,
    lounge_turns,
    on_duty,
    until_gate_will_do,
    with_reliefs,
)
from planner.work.work import Work

# Up to five lounge stays, and one at the gate.
MOST_BLOCKS = 7
_LOUNGES_PER_AREA = 3
_MOST_ITINERARIES = 12
_MOST_COMBINATIONS = 256
_MOST_RELIEFS, _MOST_MINUTES_UNRELIEVED, _MOST_BASES = 8, 180, 3


class TimeWindow(Struct, frozen=True, gc=False):
    """When a job may start, and by when it must reach its gate or else its end."""

    ready: int
    last_pickup: int
    close: int
    # The latest that the gate may be reached: without being late, without holding the flight, and at all.
    latest_on_time: int
    latest_without_hold: int
    latest_reach: int

    def latest_start(self, minutes: int) -> int:
        """The last minute for the pickup, if the gate or the job's end is so many minutes from there."""
        return min(self.last_pickup, self.latest_reach - minutes)


def time_window(work: Work, job: Job) -> TimeWindow:
    """A job's time window under the day's rules. A task has no leeway."""
    if isinstance(job, TaskJob):
        start, end = job.task.start, job.task.start + job.task.minutes
        return TimeWindow(start, start, end, end, end, end)
    rules, close = work.rules, job.gate_closes
    on_time = unheld = last = close
    if job.boards:
        on_time = close - rules.boarding_minutes
        unheld = close - _least_boarding(work, job)
        last = unheld + rules.max_hold
    last_pickup = last if job.max_wait is None else job.ready + job.max_wait
    return TimeWindow(max(job.ready, job.not_before), last_pickup, close, on_time, unheld, last)


def is_too_late(work: Work, journey: Journey, now: int) -> bool:
    """Whether a passenger would miss their flight even if taken straight there."""
    minutes = _deplaning(work, journey) + route_minutes(journey.stages) - journey.ride_minutes
    return journey.boards and max(journey.ready, now) + minutes > time_window(work, journey).latest_reach


def _least_boarding(work: Work, journey: Journey) -> int:
    if journey.is_dropped:
        return 0
    if journey.stages[0].minutes == 0 and not _deplaning(work, journey):
        # A passenger met at the gate must still get one leg.
        return max(work.rules.min_boarding_minutes - journey.boarded, 1)
    if journey.from_stand and journey.ride_minutes and work.rules.care == "stay":
        # Or two bus rides would join, and have to be with one driver.
        return max(work.rules.min_boarding_minutes, 1)
    return work.rules.min_boarding_minutes


def _deplaning(work: Work, journey: Journey) -> int:
    return work.rules.deplaning_minutes if journey.deplanes else 0


class _Stay(Struct, frozen=True, gc=False):
    """A lounge stay, which replaces the stage at `position` in a route by one `there` and one `onward`."""

    position: int
    there: Stage
    onward: Stage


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
        """A job's itineraries. Those with most stays first, as these free the most staff; the last has none."""
        key: object
        if isinstance(job, Journey) and job.way_opens:
            key = job
        elif isinstance(job, TaskJob):
            key = (job.task.place, job.task.minutes, job.crew)
        else:
            reliefs = self._reliefs(job) + self._late_reliefs(job) if job.never_alone or job.stay_minutes else ()
            key = (
                job.stages,
                job.type,
                job.in_care,
                job.boarded,
                job.is_leaving,
                job.never_alone,
                job.stay_minutes,
                reliefs,
                # Who is on duty at a relief turns on its time of day.
                reliefs and job.gate_closes,
                job.crew,
                job.pace,
                job.lounge_areas,
                id(self._network(job)),
            )
        if (found := self._known.get(key)) is None:
            found = self._known[key] = _task_itineraries(job) if isinstance(job, TaskJob) else self._journey(job)
        return found

    def _network(self, journey: Journey) -> Network:
        return self._work.network_at(max(journey.ready, journey.not_before, journey.way_opens))

    def _journey(self, journey: Journey) -> tuple[Itinerary, ...]:
        reliefs, late = self._reliefs(journey), self._late_reliefs(journey)
        if reliefs or late:
            direct = self._itinerary(journey, ())
            relayed = self._relays(journey, direct, reliefs, late)
            return direct, *dict.fromkeys(relayed), *self._relayed_in_lounges(journey, reliefs), direct
        stays = self._stay_choices(journey) if self._work.may_use_lounges(journey) else []
        most = _MOST_ITINERARIES // 2 if self._work.boards_apart(journey) else _MOST_ITINERARIES
        attended = [self._itinerary(journey, one) for one in (*stays[: most - 1], ())]
        is_long_closed = journey.way_opens > max(journey.ready, journey.not_before) + 2 * _deplaning(
            self._work, journey
        )
        if is_long_closed and journey.deplanes and all(one.blocks[0].not_before for one in attended):
            attended.insert(0, _off_the_aircraft_first(attended[-1]))
        if not self._work.boards_apart(journey):
            return tuple(attended)
        return tuple(one for whole in attended for one in (self._boarding_apart(journey, whole), whole) if one)

    def _reliefs(self, journey: Journey) -> tuple[int, ...]:
        """When another escort may have to take over the wait with someone who must never be alone.

        That is as the last of those on duty goes home, and often enough to leave room for breaks. The minutes count
        from the gate's closing.
        """
        reliefs, (time, until) = list[int](), self._stay(journey)
        while time < until and len(reliefs) < _MOST_RELIEFS and (last := self._covered_until(journey, time)):
            if (time := min(last, time + _MOST_MINUTES_UNRELIEVED)) < until:
                reliefs.append(time - journey.gate_closes)
        return tuple(reliefs)

    def _late_reliefs(self, journey: Journey) -> tuple[int, ...]:
        """On a day under way: as `_reliefs`, but each escort stays on until the next can be there."""
        reliefs, (time, until) = list[int](), self._stay(journey)
        if self._work.now is None or time >= until or not self._team(journey):
            return ()
        ground, place = self._network(journey).areas[journey.waiting_area], journey.gate or journey.destination
        hours = [
            (one.shift.start + walk_minutes(ground, one.shift.base, place), one.shift.end)
            for one in self._team(journey)
        ]
        while len(reliefs) < _MOST_RELIEFS and (last := self._covered_until(journey, time) or (not reliefs and time)):
            last = min(last, time + _MOST_MINUTES_UNRELIEVED)
            comes = min((start for start, end in hours if end > max(last, start)), default=last)
            if (time := max(last, comes) if comes <= last + _MOST_MINUTES_UNRELIEVED else last) >= until:
                break
            reliefs.append(time - journey.gate_closes)
        return tuple(reliefs)

    def _stay(self, journey: Journey) -> tuple[int, int]:
        """From when until when escorts may take turns with a passenger. It is empty for most."""
        work, time = self._work, max(journey.ready, journey.not_before)
        if journey.stay_minutes:
            time += _deplaning(work, journey) + route_minutes(journey.stages)
            return time, time + journey.stay_minutes
        is_kept = journey.never_alone and journey.boards and (work.rules.care != "stay" or journey.in_care)
        return time, time_window(work, journey).latest_on_time if is_kept else time

    def _relays(
        self, journey: Journey, direct: Itinerary, reliefs: tuple[int, ...], late: tuple[int, ...]
    ) -> list[Itinerary]:
        """A stay that ends with a shift is no choice if overtime can bridge the gap, as it would always cost less."""
        choices: tuple[tuple[int, ...], ...] = reliefs, late
        if journey.in_care and reliefs and self._outlasts(journey, reliefs):
            rest = self._stay(journey)[1] - journey.gate_closes - reliefs[-1]
            if late > reliefs:
                choices = (late,)
            elif rest <= self._work.rules.max_overtime:
                choices = (reliefs[:-1],)
        return [self._relayed(journey, direct, one) for one in choices if one]

    def _relayed(self, journey: Journey, direct: Itinerary, reliefs: tuple[int, ...]) -> Itinerary:
        """The stay at the end of a meeting stops short if it would go on after all have gone home."""
        relayed = Itinerary((with_reliefs(direct.blocks[0], reliefs),))
        return cut_short(relayed) if self._outlasts(journey, reliefs) else relayed

    def _outlasts(self, journey: Journey, reliefs: tuple[int, ...]) -> bool:
        return bool(journey.stay_minutes) and self._covered_until(journey, journey.gate_closes + reliefs[-1]) is None

    def _relayed_in_lounges(self, journey: Journey, reliefs: tuple[int, ...]) -> Iterator[Itinerary]:
        """Turns in a lounge, for as long as shifts begin too near a relief for their workers to be at the gate."""
        team, times = self._team(journey), time_window(self._work, journey)
        if not journey.boards or not reliefs or team[0].area not in self._lounges:
            return
        ground = self._network(journey).areas[team[0].area]
        early = until_gate_will_do(ground, team, journey, reliefs)
        for stay in self._stays(journey, ground.name) if early else ():
            there, onward = self._itinerary(journey, (stay,)).blocks
            lounge = stay.there.destination
            choices = [errands_to_bases(ground, team, lounge, times.close + minute, journey.pace) for minute in early]
            for rank in range(min(max(map(len, choices)), _MOST_BASES)):
                turns = lounge_turns(there, early, [errands[rank % len(errands)] for errands in choices])
                if times.close + turns[-1].end.after_close + onward.minutes <= times.latest_on_time:
                    yield joined_by_turns(there, turns, with_reliefs(onward, reliefs[len(early) :]))

    def _team(self, journey: Journey) -> list[Duty]:
        """Those who can wait with a passenger."""
        team = self._work.duties_by_area[journey.waiting_area]
        return [duty for duty in team if duty.can_take(journey)]

    def _covered_until(self, journey: Journey, time: int) -> int | None:
        """When the last of those who can wait with a passenger at a time goes home. None if nobody is on duty."""
        return max((duty.shift.end for duty in on_duty(self._team(journey), time)), default=None)

    def _boarding_apart(self, journey: Journey, whole: Itinerary) -> Itinerary | None:
        """The same way, but the escort may leave the passenger at the gate in time for a whole boarding."""
        *earlier, last = whole.blocks
        boarding, alone = self._work.rules.boarding_minutes, self._work.gate_wait(journey)
        wait = next(step for step in last.steps if step.kind == "wait")
        travel, minutes = list(last.steps[: last.steps.index(wait)]), last.minutes
        if not travel:
            if journey.in_care:
                return None  # they are there already
            travel, minutes = [replace(wait, kind="move", end=RelativeTime(1))], 1
        to_gate = replace(last, steps=tuple(travel), minutes=minutes, most_lead=boarding + alone + minutes)
        if not earlier:
            # With no lounge to wait in, the escort stays until the passenger may be left.
            stay = replace(wait, start=RelativeTime(minutes), end=RelativeTime(minutes, -boarding - alone))
            to_gate = replace(last, steps=(*travel, stay), minutes=minutes)
        blocks: list[Block] = []
        lead = boarding
        for block in (to_gate, *reversed(earlier)):
            lead += block.minutes
            blocks.insert(0, replace(block, least_lead=lead))
        steps = tuple(step for step in departure_steps(self._work, journey, wait.area, 0) if step.kind != "wait")
        return Itinerary((*blocks, Block(steps, 0, 0, boarding, boarding)), boards_apart=True)

    def _stay_choices(self, journey: Journey) -> list[tuple[_Stay, ...]]:
        """Combinations of lounge stays, at most one in an area: those with most stays first, then the shortest."""
        areas = dict.fromkeys(stage.area for stage in journey.stages)
        per_area = [
            [*self._stays(journey, area), None]
            for area in areas
            if area in self._lounges and area not in journey.lounge_areas
        ]
        combinations = islice(product(*per_area[: MOST_BLOCKS - 2]), _MOST_COMBINATIONS)
        choices = [stays for combination in combinations if (stays := tuple(filter(None, combination)))]
        return sorted(choices, key=lambda stays: (-len(stays), sum(_detour(journey.stages, stay) for stay in stays)))

    def _stays(self, journey: Journey, area: str) -> list[_Stay]:
        """The few lounge stays in an area that make the shortest detours."""
        ground = self._network(journey).areas[area]
        stays = [
            _Stay(position, stage_in(ground, stage.origin, lounge, journey.pace), onward)
            for position, stage in enumerate(journey.stages)
            if stage.area == area
            for lounge in self._lounges[area]
            if (onward := stage_in(ground, lounge, stage.destination, journey.pace)).minutes
        ]
        stays.sort(key=lambda stay: (_detour(journey.stages, stay), stay.onward.minutes))
        return [stay for stay in stays[:_LOUNGES_PER_AREA] if _detour(journey.stages, stay) < NO_WAY // 2]

    def _itinerary(self, journey: Journey, stays: tuple[_Stay, ...]) -> Itinerary:
        """The journey's route cut into blocks at these lounge stays."""
        split = {stay.position: stay for stay in stays}
        blocks: list[list[Stage]] = [[]]
        for position, stage in enumerate(journey.stages[:-1] if journey.ride_minutes else journey.stages):
            if position in split:
                blocks[-1].append(split[position].there)
                blocks.append([split[position].onward])
            else:
                blocks[-1].append(stage)
        last = len(blocks) - 1
        return Itinerary(tuple(self._block(journey, stages, n == 0, n == last) for n, stages in enumerate(blocks)))

    def _block(self, journey: Journey, stages: list[Stage], first: bool, last: bool) -> Block:
        steps = self._travel_steps(journey, stages, first)
        departs = last and journey.boards
        attended = departs and not journey.is_dropped
        if journey.stay_minutes:
            place, since = journey.destination, steps[-1].end.after_start if steps else 0
            span = RelativeTime(since), RelativeTime(since + journey.stay_minutes)
            steps.append(Step("wait", stages[-1].area, place, place, *span))
        if not steps and not attended and not (departs and journey.in_care and journey.ride_minutes):
            # With nowhere to go, meeting the passenger takes a minute, so the job can be seen and moved.
            place = stages[0].origin
            is_met = journey.never_alone and journey.in_care and not last
            steps.append(Step("move", stages[0].area, place, place, RelativeTime(0), RelativeTime(0 if is_met else 1)))
        minutes = steps[-1].end.after_start if steps else 0
        if departs:
            steps += departure_steps(self._work, journey, stages[-1].area, minutes)
        return Block(tuple(steps), minutes, journey.way_opens if self._is_closed(journey, steps) else 0)

    def _is_closed(self, journey: Journey, steps: list[Step]) -> bool:
        """Whether any move cannot be made in its time before the journey's way opens."""
        if not journey.way_opens:
            return False
        areas = self._work.network_at(journey.not_before).areas
        return any(
            areas[step.area].minutes(step.origin, step.destination, journey.pace)
            > step.end.after_start - step.start.after_start
            for step in steps
            if step.kind == "move"
        )

    def _travel_steps(self, journey: Journey, stages: list[Stage], first: bool) -> list[Step]:
        """Any deplaning, if this is the `first` block, and then a move for each stage that takes time."""
        steps = []
        minutes = _deplaning(self._work, journey) if first else 0
        if minutes:
            place, crew = stages[0].origin, 1 if journey.from_stand else journey.crew
            steps.append(Step("deplane", stages[0].area, place, place, RelativeTime(0), RelativeTime(minutes), crew))
        for stage in stages:
            if stage.minutes:
                start, end = RelativeTime(minutes), RelativeTime(minutes + stage.minutes)
                steps.append(Step("move", stage.area, stage.origin, stage.destination, start, end))
                minutes += stage.minutes
        return steps


def _off_the_aircraft_first(direct: Itinerary) -> Itinerary:
    """With no lounge to be reached until a way opens, a passenger waits for it in the terminal, where they land."""
    (block,) = direct.blocks
    first, *steps = block.steps
    if first.kind != "deplane" or not steps:
        return direct
    minutes = first.end.after_start

    def sooner(time: RelativeTime) -> RelativeTime:
        return replace(time, after_start=time.after_start - minutes)

    rest = tuple(replace(step, start=sooner(step.start), end=sooner(step.end)) for step in steps)
    return Itinerary((Block((first,), minutes), replace(block, steps=rest, minutes=block.minutes - minutes)))


def departure_steps(work: Work, journey: Journey, area: str, reach: int) -> list[Step]:
    """The wait, the boarding and any bus ride, for a passenger at the gate `reach` minutes into the block."""
    rules, gate = work.rules, journey.gate
    leaves = RelativeTime(reach + _least_boarding(work, journey), 0)
    steps = []
    if not journey.is_dropped:
        boards = RelativeTime(max(reach, leaves.after_start - rules.boarding_minutes), -rules.boarding_minutes)
        steps.append(Step("wait", area, gate, gate, RelativeTime(reach), boards))
        if rules.boarding_minutes:
            steps.append(Step("board", area, gate, gate, boards, leaves, journey.crew))
    if ride := journey.ride_minutes:
        arrives = RelativeTime(leaves.after_start + ride, ride)
        steps.append(Step("move", journey.stages[-1].area, gate, journey.destination, leaves, arrives))
    return steps


def _detour(route: Route, stay: _Stay) -> int:
    return stay.there.minutes + stay.onward.minutes - route[stay.position].minutes


def _task_itineraries(job: TaskJob) -> tuple[Itinerary, ...]:
    place, minutes = job.task.place, job.task.minutes
    steps = [Step("task", area, place, place, RelativeTime(0), RelativeTime(minutes), job.crew) for area in job.areas]
    return tuple(Itinerary((Block((step,), minutes),)) for step in steps)
