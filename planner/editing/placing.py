"""Finds times and workers for a block. Quick arithmetic picks the candidates; the checker decides."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from msgspec.structs import replace

from planner.editing.blocks import Movable, vacant_area
from planner.editing.draft import Draft
from planner.model.plan import Leg
from planner.work.gaps import fits, gap_between
from planner.work.jobs import Duty, Job

_MOST_STARTS = 14
_MOST_SHIFTED = 3


def starts_for(draft: Draft, block: Movable, duty: Duty) -> list[int]:
    """Starts worth trying for a worker, the cheapest first: as now, the block's limits, and beside each trip."""
    work = draft.work
    mine = [leg for leg in block.at(block.start) if leg.worker == duty.worker]
    if not mine or block.earliest > block.latest:
        return []
    lead, trail = mine[0].start - block.start, min(mine[-1].end - block.start, block.minutes)
    area, slack = work.network.areas[duty.area], work.rules.slack_minutes
    origin, destination = mine[0].origin, mine[-1].destination
    first = max(block.earliest, duty.shift.start - lead) if mine[0].kind != "board" else block.earliest
    last = min(block.latest, duty.shift.end - trail)
    from_base = area.minutes(duty.shift.base, origin) if duty.shift.base else 0
    starts = {block.start, block.earliest, block.on_time, block.latest, duty.shift.start + from_base - lead}
    for leg in draft.duty_legs(duty):
        if leg.job != block.job.id and leg.end > first - 60 and leg.start < last + trail + 60:
            after = leg.end + area.minutes(leg.destination, origin) - lead
            before = leg.start - area.minutes(destination, leg.origin) - trail
            starts |= {after, after + slack, before, leg.start - lead if leg.origin == origin else after}
    usual = min(block.start, block.on_time)
    ranked = sorted((block.cost(start), abs(start - usual), start) for start in starts if first <= start <= last)
    return [start for *_, start in ranked[:_MOST_STARTS]]


def placements(draft: Draft, block: Movable, starts: Iterable[int]) -> Iterator[Draft]:
    """Drafts with the block at each start in turn, its vacancies filled and other jobs shifted out of its way."""
    for start in starts:
        legs = _fill_vacancies(draft, block, block.at(start))
        if legs is not None:
            placed = _make_room(draft.with_job(block.job.id, block.others + legs), block.job.id, legs)
            if placed:
                yield placed


def _fill_vacancies(draft: Draft, block: Movable, legs: list[Leg]) -> list[Leg] | None:
    for name in dict.fromkeys(leg.worker for leg in legs if vacant_area(leg.worker) is not None):
        run = [leg for leg in legs if leg.worker == name]
        taken = {leg.worker for leg in legs} | draft.base.plan.locked
        duties = draft.work.duties_by_area[vacant_area(name) or ""]
        found = next((one for one in duties if one.worker not in taken and _is_free(draft, one, block.job, run)), None)
        if found is None:
            return None
        legs = [replace(leg, worker=found.worker) if leg.worker == name else leg for leg in legs]
    return legs


def _is_free(draft: Draft, duty: Duty, job: Job, run: list[Leg]) -> bool:
    """Whether a worker could do these legs of a job as they are. The job's own legs at that time are no obstacle."""
    first, last = run[0], run[-1]
    if first.start < duty.shift.start or last.end > duty.shift.end or not duty.can_take(job):
        return False
    before = after = None
    for leg in draft.duty_legs(duty):
        if leg.end <= first.start:
            before = leg
        elif leg.job != job.id or leg.start >= last.end:
            after = leg
            break
    return fits(draft.work.network.areas[duty.area], gap_between(duty, before, after), first, last)


def _make_room(draft: Draft, job: str, legs: list[Leg]) -> Draft | None:
    """Shift unpinned jobs later, or earlier, until nobody is in two places; each job at most once."""
    settled, to_look_at = {job}, list(legs)
    while clash := _first_clash(draft, to_look_at):
        before, after, minutes = clash
        leg, delay = (before, -minutes) if after.job in settled else (after, minutes)
        other = draft.work.jobs.get(leg.job)
        if other is None or leg.job in settled or draft.is_held(leg.job) or len(settled) > _MOST_SHIFTED:
            return None
        block = Movable.holding(draft.work, other, draft.legs_of(leg.job), leg)
        if not block.earliest <= block.start + delay <= block.latest:
            return None
        moved = block.at(block.start + delay)
        if any(vacant_area(one.worker) is not None for one in moved):
            return None
        settled.add(leg.job)
        to_look_at += moved
        draft = draft.with_job(leg.job, block.others + moved)
    return draft


def _first_clash(draft: Draft, legs: list[Leg]) -> tuple[Leg, Leg, int] | None:
    """Two neighbours on a route, one of them among `legs`, and the minutes missing between them."""
    watched, jobs = set(legs), {leg.job for leg in legs}
    for duty in {duty.index: duty for leg in legs if (duty := draft.duty_of(leg))}.values():
        area = draft.work.network.areas[duty.area]
        for before, after in pairwise(leg for leg in draft.duty_legs(duty) if leg.job or leg.pinned):
            near = (before.job in jobs and before in watched) or (after.job in jobs and after in watched)
            if near and not _one_trip(before, after):
                missing = before.end + area.minutes(before.destination, after.origin) - after.start
                if missing > 0:
                    return before, after, missing
    return None


def _one_trip(one: Leg, other: Leg) -> bool:
    same_times = one.start == other.start and one.end == other.end
    same_way = one.origin == other.origin and one.destination == other.destination
    return same_times and same_way and "task" not in (one.kind, other.kind)
