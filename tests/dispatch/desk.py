"""A plan at a time of day, to which things happen."""

from msgspec.structs import replace

from planner.dispatch.messages import jobs_changing_hands, log_entry
from planner.dispatch.replan import replan
from planner.dispatch.settings import CHANGE_LEAST
from planner.dispatch.state import DayState
from planner.solvers.solver import Stop
from planner.verdict.check import check
from planner.work.work import Work
from tests.days import at, day_of, plan_of, solved

STOP = Stop(float("inf"), 2000)


def recorded(work, plan, *facts):
    """The work and the plan with facts folded in, and nothing planned again."""
    state = DayState(work, plan)
    state.take(facts)
    return state.work, state.plan()


def answered(work, plan, *facts, params=CHANGE_LEAST):
    """The verdict on the dispatcher's answer to some facts, which must be valid."""
    verdict = replan(*recorded(work, plan, *facts), params, STOP).verdict
    assert verdict.violations == ()
    return verdict


class Desk:
    """`happen` re-plans for a fact."""

    def __init__(self, now, text, *rows, **more):
        day = day_of(*rows, **more)
        plan = plan_of(text) if text else solved(day).plan
        self.verdict = check(Work(day), replace(plan, past=at(now)))
        assert self.verdict.valid

    def happen(self, make, *arguments, params=CHANGE_LEAST, **more):
        work, plan = self.verdict.work, self.verdict.plan
        self.fact = make(work, plan, *arguments, **more)
        return self._follow(self.fact.words, answered(work, plan, self.fact, params=params))

    def edit(self, **changes):
        return self._follow("", answered(Work(replace(self.verdict.work.day, **changes)), self.verdict.plan))

    def _follow(self, cause, verdict):
        before, self.verdict = self.verdict, verdict
        self.entry = log_entry(cause, before, verdict)
        self.moved = jobs_changing_hands(before.plan, verdict.plan)
        return self

    def move_on(self, now):
        self.verdict = check(self.verdict.work, replace(self.verdict.plan, past=at(now)))
        return self

    def legs(self, job):
        span = self.verdict.work.clock.span
        legs = (leg for leg in self.verdict.plan.legs if leg.job == job)
        return [f"{leg.kind} {leg.destination} {span(leg.start, leg.end)} {leg.worker}" for leg in legs]

    @property
    def told(self):
        return [f"{message.worker}: {message.text}" for message in self.entry.messages]
