"""Going back to an earlier plan without going back in time."""

from msgspec.structs import replace

from planner.model.plan import Leg, Plan, in_order


def with_record_since(earlier: Plan, present: Plan, since: int | None) -> Plan:
    """An `earlier` plan at the `present` one's now, with all that has really begun from the minute `since` on."""
    now = present.past

    def is_new(leg: Leg) -> bool:
        return now is not None and (since or 0) <= leg.start < now

    def is_over_since(leg: Leg) -> bool:
        return now is not None and (since or 0) < leg.end <= now

    differing = {*earlier.legs} ^ {*present.legs}
    # A job keeps the present plan's legs whole, as its earlier ones need not follow on from what was done.
    kept = {_matter(leg) for leg in differing if is_new(leg) or is_over_since(leg)}
    legs = [leg for leg in earlier.legs if _matter(leg) not in kept] + [
        leg for leg in present.legs if _matter(leg) in kept
    ]
    return replace(earlier, legs=in_order(legs), past=now)


def _matter(leg: Leg) -> tuple[str, str]:
    """A leg's job, or for a break its worker."""
    return leg.job, "" if leg.job else leg.worker
