"""Finds times and workers for a block. Quick arithmetic picks the candidates; the checker decides."""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from typing import NamedTuple

from msgspec.structs import replace

from planner.airport.travel.area import Area
from planner.dispatch.editing.blocks import MovableBlock, vacant_area
from planner.dispatch.editing.draft import Draft
from planner.model.plan import Leg
from planner.work.gaps import fits, gap_between, overrun, same_way_and_time, walk_minutes
from planner.work.jobs import Duty, Job

_MOST_STARTS = 14
_MOST_SHIFTED = 3
# Legs further than this from a block's possible times suggest no starts.
_NEARBY_MINUTES = 60

# Two neighbours on a route, and the minutes missing between them.
_Clash = tuple[Leg, Leg, int]


class _Share(NamedTuple):
    """What one worker does of a block: from where to where, and its times in minutes after the block's start."""

    origin: str
    destination: str
    start: int
    end: int


def starts_for(draft: Draft, block: MovableBlock, duty: Duty) -> list[int]:
    """Starts worth trying for a worker, the cheapest first: as now, the block's limits, and beside each trip."""
    mine = [leg for leg in block.at(block.start) if leg.worker == duty.worker]
    if not mine or block.earliest > block.latest:
        return []
    end = min(mine[-1].end - block.start, block.minutes)
    share = _Share(mine[0].origin, mine[-1].destination, mine[0].start - block.start, end)
    first = max(block.earliest, duty.shift.start - share.start) if mine[0].kind != "board" else block.earliest
    last = min(block.latest, duty.shift.end - share.end)
    nearby = _other_legs(draft, duty, block.job, first - _NEARBY_MINUTES, last + share.end + _NEARBY_MINUTES)
    starts = {block.start, block.earliest, block.on_time, block.latest} | _starts_beside(draft, duty, share, nearby)
    usual = min(block.start, block.on_time)
    ranked = sorted((block.cost(start), abs(start - usual), start) for start in starts if first <= start <= last)
    return [start for *_, start in ranked[:_MOST_STARTS]]


def _other_legs(draft: Draft, duty: Duty, job: Job, start: int, end: int) -> list[Leg]:
    """A duty's legs that overlap these times, but for those of one job."""
    return [leg for leg in draft.duty_legs(duty) if leg.end > start and leg.start < end and leg.job != job.id]


def _starts_beside(draft: Draft, duty: Duty, share: _Share, legs: list[Leg]) -> set[int]:
    """Block starts that put a worker's share first in the shift, or just after, just before or along with a leg."""
    area, slack = draft.work.network.areas[duty.area], draft.work.rules.slack_minutes
    origin, destination, start, end = share
    starts = {duty.shift.start + walk_minutes(area, duty.shift.base, origin) - start}
    for leg in legs:
        after = leg.end + walk_minutes(area, leg.destination, origin) - start
        before = leg.start - walk_minutes(area, destination, leg.origin) - end
        starts.update((after, after + slack, before))
        if leg.origin == origin:
            starts.add(leg.start - start)
    return starts


def placements(draft: Draft, block: MovableBlock, starts: Iterable[int]) -> Iterator[Draft]:
    """Drafts with the block at each start in turn, its vacancies filled and other jobs shifted out of its way."""
    for start in starts:
        legs = _fill_vacancies(draft, block, block.at(start))
        if legs is not None:
            placed = _make_room(draft.with_job(block.job.id, block.others + legs), block.job.id, legs)
            if placed:
                yield placed


def _fill_vacancies(draft: Draft, block: MovableBlock, legs: list[Leg]) -> list[Leg] | None:
    """The legs with a free worker in each vacancy, or None if one cannot be filled."""
    for name in dict.fromkeys(leg.worker for leg in legs if vacant_area(leg.worker) is not None):
        worker = _free_worker(draft, block.job, legs, name)
        if worker is None:
            return None
        legs = [replace(leg, worker=worker) if leg.worker == name else leg for leg in legs]
    return legs


def _free_worker(draft: Draft, job: Job, legs: list[Leg], vacancy: str) -> str | None:
    """The first worker of a vacancy's area who is free for its legs, and is not on the block already."""
    vacant_legs = [leg for leg in legs if leg.worker == vacancy]
    taken = {leg.worker for leg in legs} | draft.base.plan.locked
    team = [duty for duty in draft.work.duties_by_area[vacant_area(vacancy) or ""] if duty.worker not in taken]
    seated = (duty for duty in team if len(vacant_legs) == 1 and _has_seat(draft, duty, job, vacant_legs[0]))
    free = (duty for duty in team if _is_free(draft, duty, job, vacant_legs))
    return next((duty.worker for duty in chain(seated, free)), None)


def _has_seat(draft: Draft, duty: Duty, job: Job, leg: Leg) -> bool:
    """Whether a worker boards others at just that gate and time, and may have one more."""
    most = draft.work.rules.boards_at_once
    if leg.kind != "board" or most == 1 or not duty.can_take(job):
        return False
    return 0 < sum(other.job != job.id and same_way_and_time(other, leg) for other in draft.duty_legs(duty)) < most


def _is_free(draft: Draft, duty: Duty, job: Job, legs: list[Leg]) -> bool:
    """Whether a worker could do these legs of a job as they are. The job's own legs at that time are no obstacle."""
    first, last = legs[0], legs[-1]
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
        other = draft.work.job_done_by(leg.job, draft.legs_of(leg.job))
        if other is None or leg.job in settled or draft.is_pinned(leg.job) or len(settled) > _MOST_SHIFTED:
            return None
        block = MovableBlock.containing(draft.work, other, draft.legs_of(leg.job), leg)
        if not block.earliest <= block.start + delay <= block.latest:
            return None
        moved = block.at(block.start + delay)
        if any(vacant_area(one.worker) is not None for one in moved):
            return None
        settled.add(leg.job)
        to_look_at += moved
        draft = draft.with_job(leg.job, block.others + moved)
    return draft


def _first_clash(draft: Draft, legs: list[Leg]) -> _Clash | None:
    """The first clash that one of these legs has on its worker's route."""
    watched, jobs = set(legs), {leg.job for leg in legs}
    for duty in {duty.index: duty for leg in legs if (duty := draft.duty_of(leg))}.values():
        # A break that is not pinned moves out of the way by itself.
        route = [leg for leg in draft.duty_legs(duty) if leg.job or leg.pinned]
        if clash := _clash_on(draft.work.network.areas[duty.area], route, watched, jobs):
            return clash
    return None


def _clash_on(area: Area, route: list[Leg], watched: set[Leg], jobs: set[str]) -> _Clash | None:
    """The first clash of a `watched` leg on one route. Their `jobs` are tested first, as that is quicker."""
    for before, after in pairwise(route):
        near = (before.job in jobs and before in watched) or (after.job in jobs and after in watched)
        if near and not _one_trip(before, after) and (missing := overrun(area, before, after)) > 0:
            return before, after, missing
    return None


def _one_trip(one: Leg, other: Leg) -> bool:
    return same_way_and_time(one, other) and "task" not in (one.kind, other.kind)
