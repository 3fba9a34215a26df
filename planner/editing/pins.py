"""Pinning jobs, breaks and whole workers."""

from msgspec.structs import replace

from planner.editing.moves import Grab
from planner.model.plan import Plan


def is_pinned(plan: Plan, grab: Grab) -> bool:
    return any(leg.pinned for leg in grab.legs) if grab.legs else grab.job in plan.skipped


def set_pinned(plan: Plan, grab: Grab, pinned: bool) -> Plan:
    """A job is pinned whole. A job in the tray is pinned there, and planning leaves it out."""
    if not grab.legs:
        return replace(plan, skipped=plan.skipped | {grab.job} if pinned else plan.skipped - {grab.job})
    legs = (
        replace(leg, pinned=pinned) if (leg in grab.legs if grab.is_break else leg.job == grab.job) else leg
        for leg in plan.legs
    )
    return replace(plan, legs=tuple(legs))


def set_locked(plan: Plan, worker: str, locked: bool) -> Plan:
    return replace(plan, locked=plan.locked | {worker} if locked else plan.locked - {worker})


def without_pins(plan: Plan) -> Plan:
    return Plan(tuple(replace(leg, pinned=False) for leg in plan.legs), past=plan.past)
