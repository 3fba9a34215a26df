"""Planning again from a plan's now: by the dispatcher, or afresh by a method."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass

from msgspec.structs import replace

from planner.dispatch.as_of_now import DayAsOfNow
from planner.dispatch.settings import CHANGE_LEAST, DispatchParams
from planner.dispatch.state import DayState
from planner.model.plan import Plan
from planner.solvers.methods import AUTO, choose, method_for, solve, warm_up
from planner.solvers.solver import Progress, Solution, Stop, Stopwatch, Watcher, ignore
from planner.verdict.check import Verdict, check
from planner.verdict.score import COST_DECIMALS, Score
from planner.work.work import Work

_MOST_NEW_JOBS = 200


@dataclass(frozen=True)
class Replanned:
    """The checker's verdict on the new plan, and how it was found."""

    verdict: Verdict
    solution: Solution


class Desk:
    """Answers one plan after another with one dispatcher, so that a little news takes little time."""

    def __init__(self, params: DispatchParams = CHANGE_LEAST, seed: int = 0) -> None:
        from planner.dispatch.dispatcher import Dispatcher  # it loads the kernels

        self._dispatcher, self._seed = Dispatcher(params, seed), seed

    def replan(
        self, work: Work, plan: Plan, stop: Stop, watcher: Watcher = ignore, earlier: Verdict | None = None
    ) -> Replanned:
        """Plan again from the plan's now, if it has one. The record stays, and so does every pin that can.

        An `earlier` verdict only makes the checking quicker.
        """
        if _has_little_to_keep(work, plan):
            return _judged(work, plan_afresh(AUTO, work, stop, self._seed, plan, watcher))
        warm_up("search")
        watch, state = Stopwatch(stop), DayState(work, plan)

        def goes_on(done: int, total: int) -> bool:
            watcher(Progress(min(max(watch.fraction, done / total), 1.0), watch.seconds, Score(), lambda: plan))
            return not watch.over and (stop.iterations is None or done < stop.iterations)

        notes = self._dispatcher.answer(state, goes_on).notes
        verdict = check(work, state.plan(), earlier, self._dispatcher.agenda.judged)
        return Replanned(verdict, Solution(verdict.plan, "search", verdict.score, Score(), watch.seconds, notes))


def replan(
    work: Work,
    plan: Plan,
    params: DispatchParams = CHANGE_LEAST,
    stop: Stop | None = None,
    seed: int = 0,
    method: str = AUTO,
    watcher: Watcher = ignore,
) -> Replanned:
    """As `Desk.replan`. A method other than the search plans only the jobs that need a new place, around the others."""
    stop, name = stop or Stop(), method.partition(":")[0]
    choose(name, work, plan)
    if _has_little_to_keep(work, plan):
        return _judged(work, plan_afresh(method, work, stop, seed, plan, watcher))
    if name in (AUTO, "search"):
        return Desk(params, seed).replan(work, plan, stop, watcher)

    def around(day: DayAsOfNow) -> Solution:
        kept = {replace(leg, pinned=True): leg for leg in day.plan.legs if leg.job or leg.pinned}
        found = solve(method_for(method, day.work), day.work, stop, seed, replace(day.plan, legs=tuple(kept)))
        legs = tuple(kept.get(leg, leg) for leg in found.plan.legs)
        return dataclasses.replace(found, plan=replace(found.plan, legs=legs), bound=Score(), notes=())

    return _judged(work, _by_method(work, plan, around))


def _judged(work: Work, solution: Solution) -> Replanned:
    return Replanned(check(work, solution.plan), solution)


def _has_little_to_keep(work: Work, plan: Plan) -> bool:
    """Whether so much of the day is new to the plan that it is better planned afresh."""
    planned = len(plan.by_job().keys() & work.rows.keys())
    coming = sum(getattr(job, "deadline", 0) > (plan.past or 0) for job in work.jobs.values())
    return (not planned and plan.past is None) or min(coming, len(work.jobs) - planned) > max(planned, _MOST_NEW_JOBS)


def plan_afresh(method: str, work: Work, stop: Stop, seed: int, start: Plan, watcher: Watcher = ignore) -> Solution:
    """Plan a day by a method, keeping only the pins; and if `start` has a now, the record and the legs in hand."""
    if start.past is None:
        return solve(method, work, stop, seed, start, watcher)
    choose(method.partition(":")[0], work, start)

    def afresh(day: DayAsOfNow) -> Solution:
        def watch(progress: Progress) -> None:
            watcher(dataclasses.replace(progress, plan=lambda: day.whole_plan(progress.plan())))

        return solve(method_for(method, day.work), day.work, stop, seed, day.plan, watch)

    return _by_method(work, start, afresh)


def _by_method(work: Work, plan: Plan, solved: Callable[[DayAsOfNow], Solution]) -> Solution:
    """A method plans the rest of the day. Before and after it, the dispatcher sees to those in our care."""
    from planner.dispatch.dispatcher import Dispatcher  # it loads the kernels
    from planner.dispatch.rule_dispatchers import Baseline

    warm_up("search")
    notes = Baseline().answer(state := DayState(work, plan)).notes
    day = DayAsOfNow(work, state.plan())
    rest = solved(day)
    state = DayState(work, day.whole_plan(rest.plan))
    if state.is_under_way:
        Dispatcher(dataclasses.replace(CHANGE_LEAST, effort=0)).answer(state)
    score = check(work, whole := state.plan()).score
    bound = min(_bound(rest, score), score)
    return dataclasses.replace(rest, plan=whole, score=score, bound=bound, notes=(*notes, *rest.notes))


def _bound(rest: Solution, score: Score) -> Score:
    """The bound for the whole day lies as far below its score as that for the rest did."""
    if rest.optimal:
        return score
    if rest.score.left_out > rest.bound.left_out:
        return Score(max(score.unserved - (rest.score.unserved - rest.bound.unserved), 0))
    gap = max(rest.score.cost - rest.bound.cost, 0)
    return Score(*score.left_out, round(max(score.cost - gap, 0), COST_DECIMALS))
