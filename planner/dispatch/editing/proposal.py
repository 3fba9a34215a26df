"""The engine's answer to a hand edit, in planners' words."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from planner.dispatch.editing.draft import Draft, break_legs
from planner.model.plan import Leg, Plan, in_order
from planner.model.wording import count, listing
from planner.verdict.harms import harm_to
from planner.verdict.score import Outcome, Score
from planner.work.jobs import TaskJob, is_meeting
from planner.work.work import Work

# Of several violations, the one that a planner could least work around is told.
_TOLD_FIRST = ("locked", "own_area", "skills", "within_shift", "capacity", "pickup_before_ready", "task_as_listed")
# A journey that is asked for with a leg unstaffed stops short, which says nothing of why.
_TOLD_LAST = "whole_journey"
_NOT_SERVED = Outcome(0, False, 0)


@dataclass(frozen=True, eq=False)
class Proposal:
    """A hand edit, accepted or refused. A refused one still has a draft, which shows what was asked for."""

    draft: Draft
    # The jobs that the planner moved, which the edit pins.
    jobs: tuple[str, ...]
    worker: str = ""
    refused_as: str = ""

    @property
    def accepted(self) -> bool:
        """Whether the edit can be made without breaking a rule that the plan kept."""
        return not self.refused_as and not self.draft.violations

    @property
    def rule(self) -> str:
        """The name of the rule that refuses it."""
        rules = sorted((violation.rule for violation in self.draft.violations), key=lambda rule: rule == _TOLD_LAST)
        return next((rule for rule in (*_TOLD_FIRST, *rules) if rule in rules), "")

    @property
    def change(self) -> Score:
        """What the edit adds to the score."""
        return self.draft.change

    @cached_property
    def plan(self) -> Plan:
        """The plan after the edit, with the moved jobs pinned."""
        return self.draft.plan(self.jobs)

    @cached_property
    def new_legs(self) -> list[Leg]:
        """Every leg that is not where it was, moved breaks among them."""
        draft = self.draft
        legs = [leg for job, new in draft.jobs.items() for leg in new if leg not in draft.old_legs(job)]
        for index, duty in draft.duty_verdicts.items():
            legs += [leg for leg in break_legs(duty.legs) if leg not in draft.base.duties[index].legs]
        return legs

    @property
    def sentence(self) -> str:
        """Why the edit is refused, or else what it does to the plan."""
        if not self.accepted:
            return self.refused_as or next(one.sentence for one in self.draft.violations if one.rule == self.rule)
        words = ", ".join(self._effects()) or "no better and no worse"
        return words[0].upper() + words[1:]

    @cached_property
    def harms(self) -> list[str]:
        """A sentence on each passenger whom the edit leaves worse off, the gravest first."""
        draft = self.draft
        found = (harm_to(draft.work, job, draft.base.pickups.get(job), draft.outcome(job)) for job in draft.jobs)
        return [harm.sentence for harm in sorted(filter(None, found))] if self.accepted else []

    @property
    def side_effects(self) -> str:
        """A sentence on what else has to move; blank if nothing does."""
        moves = self._others_on_the_job() + self._shifted_jobs()
        for leg in break_legs(self.new_legs):
            if not leg.pinned:
                moves.append(f"the break of {leg.worker} to {self.draft.work.clock.hhmm(leg.start)}")
        return f"Moves {listing(moves)}" if moves and self.accepted else ""

    def _others_on_the_job(self) -> list[str]:
        """The other workers of a moved job, whose parts in it move along or are new."""
        draft, moves = self.draft, []
        for job in self.jobs:
            firsts: dict[str, Leg] = {}
            for leg in in_order(leg for leg in self.new_legs if leg.job == job):
                firsts.setdefault(leg.worker, leg)
            had = {leg.worker for leg in draft.old_legs(job)}
            for worker, leg in firsts.items():
                # In a swap each job goes to the other's worker, and in a group each keeps its own, as was asked.
                is_asked = len(self.jobs) > 1 and (worker not in had or len(firsts) == 1)
                if worker != self.worker and not is_asked:
                    when = draft.work.clock.hhmm(leg.start)
                    part = f"the part of {worker} at {leg.origin} to {when}"
                    moves.append(part if worker in had else f"{worker} onto it at {leg.origin}, {when}")
        return moves

    def _shifted_jobs(self) -> list[str]:
        draft, moves = self.draft, []
        for job, legs in draft.jobs.items():
            if job not in self.jobs and (delay := _delay(draft.old_legs(job), legs)) is not None:
                moves.append(f"{draft.work.label(job)} {abs(delay)} min {'later' if delay > 0 else 'earlier'}")
        return moves

    def _effects(self) -> list[str]:
        effects = self._jobs_added_or_removed() + self._effects_on_passengers()
        if tightness := self.change.tightness:
            effects.append(f"{'less' if tightness > 0 else 'more'} spare time between jobs")
        return effects

    def _jobs_added_or_removed(self) -> list[str]:
        draft, effects = self.draft, []
        for job, legs in draft.jobs.items():
            old, new = _done_as(draft.work, job, draft.old_legs(job)), _done_as(draft.work, job, legs)
            if old != new:
                effects.append(f"{draft.work.label(job)} is {new or f'no longer {old}'}")
        return effects

    def _outcomes(self) -> Iterator[tuple[Outcome, Outcome]]:
        """How each passenger whose legs change fared, and fares."""
        draft = self.draft
        for job in draft.jobs:
            yield draft.base.pickups.get(job, _NOT_SERVED), draft.outcome(job) or _NOT_SERVED

    @cached_property
    def added_wait(self) -> int:
        """The minutes that passengers wait longer, in all."""
        return sum(new.wait - old.wait for old, new in self._outcomes())

    def _effects_on_passengers(self) -> list[str]:
        effects = []
        if wait := self.added_wait:
            effects.append(f"{abs(wait)} min {'more' if wait > 0 else 'less'} waiting")
        if late := sum(new.late - old.late for old, new in self._outcomes()):
            effects.append(f"{count(abs(late), 'more passenger' if late > 0 else 'fewer passenger')} late at the gate")
        if hold := sum(new.hold - old.hold for old, new in self._outcomes()):
            effects.append(f"a flight waits {abs(hold)} min {'longer' if hold > 0 else 'less'}")
        return effects


def _done_as(work: Work, job_id: str, legs: list[Leg]) -> str:
    """What some legs do for a job, in a word or two; blank if there are none."""
    job = work.job_done_by(job_id, legs)
    word = "done" if isinstance(job, TaskJob) else "met, to be rebooked" if is_meeting(job) else "served"
    return word if legs else ""


def _delay(old_legs: list[Leg], new_legs: list[Leg]) -> int | None:
    """How much later a job's changed legs begin; None if it keeps all its legs."""
    old_starts = [leg.start for leg in old_legs if leg not in new_legs]
    if not old_starts:
        return None
    new_start = min((leg.start for leg in new_legs if leg not in old_legs), default=old_starts[0])
    return new_start - min(old_starts)
