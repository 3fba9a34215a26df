"""Cutting a long stay with a passenger into turns, so that one shift can relieve another."""

from itertools import pairwise

from msgspec.structs import replace

from planner.airport.travel.area import Area, Pace
from planner.airport.travel.routes import Route, route_minutes, stage_in
from planner.work.blocks import NO_BOUND, Block, Itinerary, RelativeTime, Step
from planner.work.gaps import walk_minutes
from planner.work.jobs import Duty, Journey


def with_reliefs(block: Block, reliefs: tuple[int, ...]) -> Block:
    """The same block, with its wait cut into turns."""
    at, wait = next((at, step) for at, step in enumerate(block.steps) if step.kind == "wait")
    cuts = [wait.start, *(RelativeTime(wait.start.after_start, minute) for minute in reliefs), wait.end]
    turns = (replace(wait, start=start, end=end, is_relief=n > 0) for n, (start, end) in enumerate(pairwise(cuts)))
    return replace(block, steps=(*block.steps[:at], *turns, *block.steps[at + 1 :]))


def on_duty(team: list[Duty], time: int) -> list[Duty]:
    return [duty for duty in team if duty.shift.start <= time < duty.shift.end]


def _can_be_at(ground: Area, duty: Duty, place: str, time: int) -> bool:
    return duty.shift.start + walk_minutes(ground, duty.shift.base, place) <= time


def until_gate_will_do(ground: Area, team: list[Duty], journey: Journey, reliefs: tuple[int, ...]) -> tuple[int, ...]:
    """The reliefs up to the last at which someone on duty could not be at the gate."""
    for count in range(len(reliefs), 0, -1):
        time = journey.gate_closes + reliefs[count - 1]
        if not all(_can_be_at(ground, duty, journey.gate, time) for duty in on_duty(team, time)):
            return reliefs[:count]
    return ()


def errands_to_bases(ground: Area, team: list[Duty], lounge: str, time: int, pace: Pace) -> list[Route]:
    """The way to each relief's base and back, shortest first. It is empty for one who can come to the lounge."""
    ways = (
        ()
        if _can_be_at(ground, duty, lounge, time)
        else (stage_in(ground, lounge, duty.shift.base, pace), stage_in(ground, duty.shift.base, lounge, pace))
        for duty in on_duty(team, time)
    )
    return sorted(dict.fromkeys(ways), key=route_minutes) or [()]


def lounge_turns(there: Block, reliefs: tuple[int, ...], errands: list[Route]) -> list[Step]:
    """The waits in a lounge up to each relief. An errand hands the passenger over at its far end."""
    area, lounge = there.steps[-1].area, there.steps[-1].destination
    steps, time = list[Step](), RelativeTime(there.minutes)
    for relief, errand in zip(reliefs, errands, strict=True):
        leaves = RelativeTime(time.after_start, max(time.after_close, relief - route_minutes(errand[:1])))
        steps.append(Step("wait", area, lounge, lounge, time, leaves, is_relief=bool(steps)))
        for stage in errand:
            time = RelativeTime(leaves.after_start + stage.minutes, leaves.after_close + stage.minutes)
            steps.append(Step("move", area, stage.origin, stage.destination, leaves, time, 1, stage.origin != lounge))
            leaves = time
        time = leaves
    return steps


def joined_by_turns(there: Block, turns: list[Step], onward: Block) -> Itinerary:
    """The ways to and from a lounge as one block. Whoever comes at the last relief goes on to the gate."""
    since = turns[-1].end

    def later(time: RelativeTime) -> RelativeTime:
        minutes = time.after_start
        return RelativeTime(since.after_start + minutes, max(time.after_close, since.after_close + minutes))

    first, *rest = (replace(step, start=later(step.start), end=later(step.end)) for step in onward.steps)
    steps = (*there.steps, *turns, replace(first, is_relief=True), *rest)
    # After its relief, an errand would be a walk for nothing.
    leads = (step.start.after_start - step.start.after_close for step in turns if step.kind == "move")
    minutes, not_before = since.after_start + onward.minutes, max(there.not_before, onward.not_before)
    return Itinerary((Block(steps, minutes, not_before, least_lead=max(leads, default=NO_BOUND)),))


def cut_short(relayed: Itinerary) -> Itinerary:
    """A meeting without its last turn, for which nobody is on duty. The airline must take over sooner."""
    *steps, last = relayed.blocks[0].steps
    minutes = last.start.after_start + 1
    return Itinerary((Block(tuple(steps), minutes, least_lead=minutes - last.start.after_close),))
