"""What a planner takes hold of, and whether the past lets it move."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from planner.dispatch.as_of_now import DayAsOfNow
from planner.dispatch.editing.blocks import MovableBlock
from planner.model.plan import Leg, in_order
from planner.verdict.check import Verdict, check


@dataclass(frozen=True)
class Grab:
    """What is being dragged: one worker's legs of a job, a break, or with no legs a job from the tray."""

    job: str
    legs: tuple[Leg, ...] = ()

    @property
    def worker(self) -> str:
        return self.legs[0].worker if self.legs else ""

    @property
    def start(self) -> int:
        return self.legs[0].start if self.legs else 0

    @property
    def is_break(self) -> bool:
        return not self.job


def grab_at(verdict: Verdict, leg: Leg, *, alone: bool = False) -> Grab:
    """The leg with those of its block that its worker does straight before and after it, or `alone`."""
    if alone or leg.job not in verdict.jobs:
        return Grab(leg.job, (leg,))
    legs = verdict.jobs[leg.job].legs
    # The record stays behind when what follows it is dragged.
    has_begun = verdict.plan.has_begun(leg)
    grabbed = _consecutive_legs([own for own in legs if verdict.plan.has_begun(own) == has_begun], leg)
    if job := verdict.job(leg.job):
        block = MovableBlock.containing(verdict.work, job, legs, leg)
        grabbed = [own for own in grabbed if own in block.legs]
    return Grab(leg.job, tuple(grabbed))


def grabs_at(verdict: Verdict, legs: Sequence[Leg], *, alone: bool = False) -> list[Grab]:
    """A grab for each of these legs, as the plan now has them. Of several, those that have begun stay behind."""
    grabs = list(dict.fromkeys(grab_at(verdict, leg, alone=alone) for leg in filter(None, map(verdict.like, legs))))
    return [grab for grab in grabs if not why_fixed(verdict, grab)] or grabs[:1]


def _consecutive_legs(legs: list[Leg], leg: Leg) -> list[Leg]:
    """Those of a job's legs that one worker does without a gap, `leg` among them."""
    groups: list[list[Leg]] = []
    for own in in_order(other for other in legs if other.worker == leg.worker):
        if not groups or groups[-1][-1].end != own.start:
            groups.append([])
        groups[-1].append(own)
    return next(group for group in groups if leg in group)


def why_fixed(verdict: Verdict, grab: Grab) -> str:
    """Why the past keeps a grab where it is; blank if it does not."""
    now, name = verdict.plan.past, verdict.work.label(grab.job) or "The break"
    if now is None or not grab.legs:
        return ""
    if verdict.plan.has_begun(grab.legs[0]):
        state = "is over" if grab.legs[-1].end <= now else "is under way"
        return f"{'This leg of ' if grab.job else ''}{name} {state}, and the past does not change"
    if rest_of(verdict)[0].leg_of(grab.legs[0]).job != grab.job:
        if grab.legs[-1].kind == "wait":
            return f"{name} is in our care at {grab.legs[-1].origin}, and only a re-plan changes who stays with them"
        return f"{name} is to be taken to {grab.legs[-1].destination} first, and can be moved from there on"
    return ""


@lru_cache(maxsize=2)
def rest_of(verdict: Verdict) -> tuple[DayAsOfNow, Verdict]:
    """A judged plan as of its now, and the verdict on the rest of its day."""
    day = DayAsOfNow(verdict.work, verdict.plan)
    return day, verdict if verdict.plan.past is None else check(day.work, day.plan)


def same_grab(verdict: Verdict, grab: Grab) -> Grab | None:
    """What stands in another plan for a grab: the like legs of its job, or its break. None if that has gone."""
    if grab.is_break:
        legs = [leg for leg in verdict.plan.legs if not leg.job and leg.worker == grab.worker]
    else:
        legs = [leg for leg in verdict.legs_of(grab.job) if not verdict.plan.has_begun(leg)]
    if not legs:
        return Grab(grab.job) if grab.job in verdict.undone else None
    old = grab.legs[0] if grab.legs else legs[0]
    nearest = min(legs, key=lambda leg: (leg.kind != old.kind, abs(leg.start - old.start), leg.worker != old.worker))
    return grab_at(verdict, nearest, alone=len(grab.legs) == 1)
