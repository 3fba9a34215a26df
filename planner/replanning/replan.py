"""Fits a plan to the day as it is now, keeping its assignments unless there is a real gain."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.plan import Leg, Plan
from planner.model.rules import STEP_COSTS, Target
from planner.now.as_of_now import DayAsOfNow
from planner.replanning.tidying import LONGEST_WAIT, tidied
from planner.solvers.meetings import with_lost_connections
from planner.solvers.methods import AUTO, choose, method_for, solve, warm_up
from planner.solvers.search.kernel.parameters import Cooling
from planner.solvers.solver import Progress, Solution, Stop, Stopwatch, Watcher, ignore
from planner.solvers.warm_start import ChangePrices, WarmStart, warm_start_from
from planner.verdict.check import Verdict, check
from planner.verdict.score import Score
from planner.verdict.service import GROUPS, targets_for
from planner.work.jobs import Job, Journey, WaitLimit
from planner.work.work import Work


class Appetite(NamedTuple):
    """How freely a re-plan changes things, and for how long it looks."""

    prices: ChangePrices
    cooling: Cooling
    # A passenger whom the news has not touched is looked at only if their wait or lateness costs this much.
    least_trouble: float
    # How soon the answer is wanted. Only a passenger who would be dropped or wait very long makes it take longer.
    seconds: float
    # Whether the rest of the time limit goes to looking for gains anywhere in the day.
    looks_everywhere: bool = False


CHANGE_LEAST = Appetite(ChangePrices(retime=5, hand_over=35), Cooling(22, 1.5), least_trouble=100, seconds=0.6)
CHANGE_MORE = Appetite(
    ChangePrices(retime=0.5, hand_over=2, short_notice=7), Cooling(4, 0.2), least_trouble=10, seconds=3
)
REAL_GAINS = Appetite(ChangePrices(retime=2, hand_over=8), Cooling(6, 0.3), 100, seconds=1.5, looks_everywhere=True)

# What each minute of waiting costs from a passenger's last target on, or from the longest that anyone should wait.
_OVERDUE_PRICE = 20.0
# Unserved weights are scaled by this, so that one more can keep a passenger from being dropped for their like.
_WEIGHT_SCALE = 100
# The search ends sooner than its time once it has made so many iterations for each second, and for each job that
# needs a place: small changes are settled by then.
_ITERATIONS_PER_SECOND, _ITERATIONS_PER_MISSING_JOB = 5000, 4000
_ITERATIONS_PER_JOB_EVERYWHERE = 1000
# The search's share of the time for an answer. More is allowed where so many jobs need a place that it cannot do.
_SEARCH_SHARE, _MISSING_JOBS_PER_ANSWER = 0.7, 80
_MORE_TRIES = 3
_MOST_NEW_JOBS = 200


@dataclass(frozen=True)
class Replanned:
    """The checker's verdict on the new plan, and how it was found."""

    verdict: Verdict
    solution: Solution


def replan(
    work: Work,
    plan: Plan,
    appetite: Appetite = CHANGE_LEAST,
    stop: Stop | None = None,
    seed: int = 0,
    method: str = AUTO,
    watcher: Watcher = ignore,
) -> Replanned:
    """Plan again from the plan's now, if it has one. The record stays, and so does every pin that can.

    A method other than the search plans only the jobs that need a new place, around all the others.
    """
    stop = stop or Stop()
    name = method.partition(":")[0]
    choose(name, work, plan)
    if _has_little_to_keep(work, plan):
        solution = solve(method, work, stop, seed, plan, watcher)
        return Replanned(check(work, solution.plan), solution)
    warm_up("search")
    watch, day = Stopwatch(stop), DayAsOfNow(work, plan)
    day.work = with_lost_connections(day.work, day.plan)
    # The legs of a meeting say nothing of how its passenger might be served after all.
    in_force = {job: legs for job, legs in _in_force(day, plan).items() if not day.work.only_meet(job, legs)}
    warm_start = dataclasses.replace(
        warm_start_from(day.work, day.plan), in_force=in_force, change_prices=appetite.prices
    )
    if name in (AUTO, "search"):
        name, rest = "search", _searched(day, warm_start, appetite, watch, seed, watcher)
    else:
        rest = _planned_around(day, warm_start, method, stop, seed)
    soon = appetite.seconds if stop.iterations is None and not appetite.looks_everywhere else float("inf")
    verdict = check(work, day.final_plan(tidied(day, rest, warm_start, watch, soon, seed)))
    return Replanned(verdict, Solution(verdict.plan, name, verdict.score, Score(), watch.seconds, warm_start.notes))


def _in_force(day: DayAsOfNow, plan: Plan) -> dict[str, list[Leg]]:
    """What people have been told of each job that is left, even where late news has struck that from the plan."""
    told = {}
    for job_id, legs in plan.by_job().items():
        if (job := day.work.jobs.get(job_id)) and job_id not in day.sheltering:
            is_picked_up = isinstance(job, Journey) and job.in_care
            told[job_id] = [leg for leg in legs if not (is_picked_up and plan.has_begun(leg))]
    return {job: legs for job, legs in told.items() if legs} | day.plan.by_job()


def _has_little_to_keep(work: Work, plan: Plan) -> bool:
    """Whether a plan is empty, or lacks so much of a large day that the full search does better."""
    planned = len(plan.by_job().keys() & work.rows.keys())
    return not planned or len(work.jobs) - planned > max(planned, _MOST_NEW_JOBS)


def _searched(
    day: DayAsOfNow, warm_start: WarmStart, appetite: Appetite, watch: Stopwatch, seed: int, watcher: Watcher
) -> Plan:
    from planner.solvers.search.keeping import KeepingSearch  # it loads the kernels

    limits = {group: _wait_limits(targets_for(day.work.rules, group)) for group in GROUPS}
    jobs = [_prized(day.work, job, job.id in warm_start.in_force, limits) for job in day.work.jobs.values()]
    work = day.work.narrowed(jobs, day.work.duties)
    search = KeepingSearch(work, warm_start, seed)

    def anneal(least_trouble: float, iterations: float, seconds: float) -> None:
        limit = watch.stop.iterations
        within = Stopwatch(
            dataclasses.replace(watch.stop, seconds=min(seconds, watch.left)) if limit is None else watch.stop
        )
        search.anneal(appetite.cooling, least_trouble, round(iterations) if limit is None else limit, within, report)

    def report(_: float) -> None:
        watcher(Progress(min(watch.fraction, 1.0), watch.seconds, Score(), lambda: day.whole_plan(day.plan)))

    seconds = _SEARCH_SHARE * appetite.seconds * max(search.missing / _MISSING_JOBS_PER_ANSWER, 1)
    iterations = appetite.seconds * (_ITERATIONS_PER_SECOND + _ITERATIONS_PER_MISSING_JOB * search.missing)
    # However slow the machine has been so far, the search gets a fair part of its time.
    anneal(appetite.least_trouble, iterations, max(seconds - watch.seconds, seconds / 2))
    for _ in range(_MORE_TRIES):
        if search.fails_a_passenger(LONGEST_WAIT):
            anneal(appetite.least_trouble, iterations, seconds)
    if appetite.looks_everywhere:
        anneal(0, _ITERATIONS_PER_JOB_EVERYWHERE * len(work.jobs), watch.left)
    return warm_start.complete(day.work, search.legs())


def _prized(work: Work, job: Job, is_planned: bool, group_limits: Mapping[str, tuple[WaitLimit, ...]]) -> Job:
    """A job as a re-plan values it. On a day under way, each wait counts against the passenger's targets too."""
    if not isinstance(job, Journey):
        return job
    limits = job.limits
    if work.now is not None and not job.in_care:
        limits = group_limits[work.group_of(job.passenger)]
    return replace(job, weight=job.weight and job.weight * _WEIGHT_SCALE + is_planned, limits=limits)


def _wait_limits(targets: list[Target]) -> tuple[WaitLimit, ...]:
    """A group's targets, which are in order. Where the rules give none of them a cost, they get the default ones."""
    costs = [one.cost for one in targets]
    if targets and not any(costs):
        first, between, last = STEP_COSTS
        costs = [*[first, *[between] * len(targets)][: len(targets) - 1], last]
    limits = [WaitLimit(one.minutes, cost) for one, cost in zip(targets, costs, strict=True)]
    longest = min([LONGEST_WAIT, *(one.minutes for one in targets[-1:])])
    return (*limits, WaitLimit(longest, per_minute=_OVERDUE_PRICE))


def _planned_around(day: DayAsOfNow, warm_start: WarmStart, method: str, stop: Stop, seed: int) -> Plan:
    """A method's plan with every job that still holds pinned for the while."""
    kept = {replace(leg, pinned=True): leg for legs in warm_start.jobs.values() for leg in legs}
    start = replace(day.plan, legs=(*kept, *warm_start.breaks.values()))
    found = solve(method_for(method, day.work), day.work, stop, seed, start).plan
    return replace(found, legs=tuple(kept.get(leg, leg) for leg in found.legs))
