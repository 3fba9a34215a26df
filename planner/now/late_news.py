"""Brings a plan's record into line with the facts that are known by now."""

from msgspec.structs import replace

from planner.model.lists import Passenger
from planner.model.plan import Leg, Plan, Whereabouts, in_order
from planner.work.corrections import correction
from planner.work.record import first_block
from planner.work.work import Work


def corrected(work: Work, plan: Plan, now: int) -> tuple[Plan, list[Whereabouts]]:
    """The plan with its record corrected, and where the workers stand who went for someone who was not there."""
    jobs = {job: list(in_order(legs)) for job, legs in plan.by_job().items()}
    changed = {job: found.legs for job, legs in jobs.items() if (found := correction(work, job, legs, now))}
    if not changed:
        return plan, []
    standing = [
        Whereabouts(leg.worker, now, leg.origin)
        for job, legs in changed.items()
        for leg in jobs[job]
        if not legs and leg.start == jobs[job][0].start and not _has_gone_on(plan, leg, now)
    ]
    jobs |= changed
    busy = [leg for legs in changed.values() if legs for leg in first_block(legs) if leg.start < now < leg.end]
    if busy:
        jobs |= {job: _without_clashes(work, legs, busy, now) for job, legs in jobs.items() if job not in changed}
    breaks = [leg for leg in plan.legs if not leg.job and not _is_in_the_way(leg, busy, now)]
    return replace(plan, legs=in_order([*breaks, *(leg for legs in jobs.values() for leg in legs)])), standing


def _has_gone_on(plan: Plan, leg: Leg, now: int) -> bool:
    """Whether a leg's worker has since begun something else."""
    return any(one.worker == leg.worker and one.job != leg.job and leg.start < one.start < now for one in plan.legs)


def _is_in_the_way(leg: Leg, busy: list[Leg], now: int) -> bool:
    """Whether a leg is shown as under way although its worker is known to have another passenger."""
    return leg.start < now < leg.end and any(one.worker == leg.worker and one.job != leg.job for one in busy)


def _without_clashes(work: Work, legs: list[Leg], busy: list[Leg], now: int) -> list[Leg]:
    """A job's legs, less a block that cannot have begun after all and those that follow it."""
    kept: list[Leg] = []
    row, left = work.rows.get(legs[0].job), legs
    while left:
        block = first_block(left)
        is_recorded = not kept and isinstance(row, Passenger) and row.picked_up is not None
        # A block with a leg that is over, or that was shared with the other passenger, has begun all the same.
        starts = [leg for leg in block if leg.start == block[0].start]
        if not is_recorded and any(_is_in_the_way(leg, busy, now) for leg in starts):
            return kept
        kept, left = kept + block, [leg for leg in left if leg.start > block[-1].start]
    return legs
