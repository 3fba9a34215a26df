"""When and where each worker of the current roster comes free."""

from collections.abc import Sequence

from msgspec.structs import replace

from planner.model.plan import Leg, Plan, Whereabouts, in_order
from planner.travel.area import NO_WAY
from planner.verdict.trips import legs_by_duty
from planner.verdict.under_way import break_is_excused
from planner.work.gaps import walk_minutes
from planner.work.jobs import Duty
from planner.work.remaining import duty_after, duty_from, no_sooner_than, with_overdue_break, with_overtime
from planner.work.work import Work


class FreeWorkers:
    """Each duty from now on, by its index. A worker who has set off for a job comes free on getting there."""

    def __init__(self, work: Work, plan: Plan, now: int, standing: Sequence[Whereabouts] = ()) -> None:
        self._work, self._now = work, now
        by_duty = legs_by_duty(work, in_order(plan.legs))
        busy_until: dict[str, int] = {}
        for leg in plan.legs:
            if leg.start < now < leg.end:
                busy_until[leg.worker] = max(busy_until.get(leg.worker, now), leg.end)
        # As the checker has them, which knows only the legs and the plan's own word.
        self._recorded: dict[int, Duty] = {}
        self.duties: dict[int, Duty] = {}
        for duty in work.duties:
            begun = [leg for leg in by_duty[duty.index] if leg.start < now]
            self._recorded[duty.index] = duty_after(work, duty, begun, plan.whereabouts)
            known = duty_after(work, duty, begun, (*plan.whereabouts, *standing))
            following = next((leg for leg in by_duty[duty.index] if leg.start >= now), None)
            self.duties[duty.index] = no_sooner_than(
                self._on_the_way(known, following), busy_until.get(duty.worker, now)
            )

    def _on_the_way(self, duty: Duty, following: Leg | None) -> Duty:
        """A worker sets off as late as they can, and does not turn round in a corridor."""
        if following is None or duty.shift.start >= self._now:
            return duty
        walk = walk_minutes(self._work.network.areas[duty.area], duty.shift.base, following.origin)
        if walk >= NO_WAY or following.start - walk >= self._now:
            return duty
        return duty_from(duty, max(following.start, duty.shift.start + walk), following.origin, owes_break=True)

    def to_plan(self, index: int, in_hand: list[Leg]) -> Duty | None:
        """A duty as methods get it, with any overtime and its break as it can still be had. None if it is over."""
        work, now, duty = self._work, self._now, self.duties[index]
        if break_is_excused(work, duty, in_hand, now):
            recorded = no_sooner_than(self._recorded[index], now)
            if not break_is_excused(work, recorded, in_hand, now):
                duty = recorded  # only the walk would cost the break
            elif break_is_excused(work, duty := with_overdue_break(duty), in_hand, now):
                duty = replace(duty, break_minutes=0)
        duty = with_overtime(duty, in_hand)
        return duty if duty.shift.start < duty.shift.end else None

    def whereabouts_needed(self, legs: Sequence[Leg]) -> list[Whereabouts]:
        """Word of the workers who can make their first leg to come only because they are where they are."""
        needed = []
        for index, own in legs_by_duty(self._work, legs).items():
            recorded, duty, first = self._recorded[index], self.duties[index], own[0]
            walk = walk_minutes(self._work.network.areas[duty.area], recorded.shift.base, first.origin)
            if recorded.shift.base != duty.shift.base and recorded.shift.start + walk > first.start >= duty.shift.start:
                needed.append(Whereabouts(duty.worker, duty.shift.start, duty.shift.base))
        return needed
