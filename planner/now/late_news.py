"""Brings a plan's record into line with the facts that are known by now."""

from msgspec.structs import replace

from planner.model.lists import Passenger
from planner.model.plan import Leg, Plan, Whereabouts, in_order
from planner.work.corrections import correction
from planner.work.record import first_block, last_begun_block
from planner.work.work import Work


def corrected(work: Work, plan: Plan, now: int) -> tuple[Plan, list[Whereabouts]]:
    """The plan with its record corrected, and where the workers stand who went for someone who was not there."""
    jobs = {job: list(in_order(legs)) for job, legs in plan.by_job().items()}
    changed = {job: found.legs for job, legs in jobs.items() if (found := correction(work, job, legs, now))}
    if not changed:
        return plan, []
    busy = _busy_since(jobs, changed, now)
    legs = [leg for leg in plan.legs if not leg.job and not (leg.start < now < leg.end and leg.worker in busy)]
    for job, old in jobs.items():
        legs += changed[job] if job in changed else _without_clash(work, old, busy, now)
    struck_out = [jobs[job] for job in changed if not changed[job]]
    return replace(plan, legs=in_order(legs)), _standing(plan, struck_out, now)


def _busy_since(old: dict[str, list[Leg]], changed: dict[str, list[Leg]], now: int) -> dict[str, int]:
    """For each worker who turns out to be with a passenger now: when that job was first thought to have begun."""
    busy = {}
    for job, legs in changed.items():
        for leg in first_block(legs) if legs else ():
            if leg.start < now < leg.end:
                busy[leg.worker] = min(old[job][0].start, legs[0].start)
    return busy


def _without_clash(work: Work, legs: list[Leg], busy: dict[str, int], now: int) -> list[Leg]:
    """A job's legs, less any from a block that a `busy` worker cannot have gone on to after all."""
    present = [leg for leg in legs if leg.start < now < leg.end and leg.worker in busy]
    if not present:
        return legs
    start, row = last_begun_block(legs, now)[0].start, work.rows.get(legs[0].job)
    is_recorded = isinstance(row, Passenger) and row.picked_up == start
    if is_recorded or all(start <= busy[leg.worker] for leg in present):
        return legs
    return [leg for leg in legs if leg.start < start]


def _standing(plan: Plan, struck_out: list[list[Leg]], now: int) -> list[Whereabouts]:
    """Those who were to meet these jobs' passengers are there, unless they have gone on."""
    firsts = (leg for legs in struck_out for leg in legs if leg.start == legs[0].start)
    return [Whereabouts(leg.worker, now, leg.origin) for leg in firsts if not _has_gone_on(plan, leg, now)]


def _has_gone_on(plan: Plan, leg: Leg, now: int) -> bool:
    """Whether a leg's worker has since begun something else."""
    return any(one.worker == leg.worker and one.job != leg.job and leg.start < one.start < now for one in plan.legs)
