"""Pinning jobs, breaks and whole workers."""

from msgspec.structs import replace

from planner.dispatch.editing.grabs import Grab
from planner.model.plan import Leg, Plan


def is_pinned(plan: Plan, grab: Grab) -> bool:
    """Whether a grab is pinned to its worker, or in the tray."""
    return any(leg.pinned for leg in grab.legs) if grab.legs else grab.job in plan.skipped


def set_pinned(plan: Plan, grab: Grab, pinned: bool) -> Plan:
    """The plan with a grab's whole job pinned or freed. One pinned in the tray is left out by planning."""
    if not grab.legs:
        return replace(plan, skipped=plan.skipped | {grab.job} if pinned else plan.skipped - {grab.job})
    legs = (
        replace(leg, pinned=pinned) if _is_pinned_with(grab, leg) and not plan.has_begun(leg) else leg
        for leg in plan.legs
    )
    return replace(plan, legs=tuple(legs))


def _is_pinned_with(grab: Grab, leg: Leg) -> bool:
    return leg in grab.legs if grab.is_break else leg.job == grab.job


def set_locked(plan: Plan, worker: str, locked: bool) -> Plan:
    """The plan with a worker's whole day pinned or freed."""
    return replace(plan, locked=plan.locked | {worker} if locked else plan.locked - {worker})


def without_pins(plan: Plan) -> Plan:
    """The plan with no pinned leg, skipped job or pinned day."""
    legs = tuple(leg if plan.has_begun(leg) else replace(leg, pinned=False) for leg in plan.legs)
    return replace(plan, legs=legs, skipped=frozenset(), locked=frozenset())
