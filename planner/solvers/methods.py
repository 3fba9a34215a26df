"""The methods by name, which days each can plan, and the choice among them."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from typing import Any

from msgspec import structs

from planner.model.airport import Place, TimeTable
from planner.model.day import Day
from planner.model.lists import Passenger, Shift, Task
from planner.model.plan import Plan
from planner.model.rules import Rules
from planner.model.wording import listing
from planner.solvers import suitability
from planner.solvers.meetings import meetings_needed, unmet, with_everyone_met, with_lost_connections
from planner.solvers.solver import Solution, Solver, Stop, Stopwatch, Watcher, ignore
from planner.solvers.warm_start import only_pins, warm_start_from
from planner.verdict.check import check
from planner.work.jobs import is_meeting
from planner.work.work import Work

AUTO = "auto"
# All the tiers of `dispatch`, as they are written.
EVERY_TIER = "4321"
# On a larger day, evening the work would take longer than proving its plan best.
_MOST_JOBS_EVENED = 300


class UnsuitableMethod(ValueError):
    """A method was asked for that does not exist, or cannot keep this day's rules."""


@dataclass(frozen=True)
class Method:
    """A way to plan: its name, its title for users, and the module whose function of that name solves."""

    name: str
    title: str
    # What the method cannot keep of a day, or None if it fits.
    why_not: Callable[[Work], str | None] = lambda work: None
    module: str = ""
    # Whether it can rank meeting those who land after every flight, and before tasks and waits.
    ranks_meetings: bool = False

    @property
    def solver(self) -> Solver:
        """The function that plans a day by this method."""
        # Loaded when needed: numba and HiGHS each take a while.
        return getattr(import_module(f"planner.solvers.{self.module}"), self.name)


METHODS = {
    method.name: method
    for method in (
        Method("search", "Thorough search", module="search.annealing", ranks_meetings=True),
        Method("flow", "Exact, for escorts who stay", suitability.why_not_flow, "flow.solver"),
        Method("exact", "Exact, for fixed-time tasks", suitability.why_not_exact, "exact.solver"),
        Method("insertion", "Quick first plan", module="search.insertion", ranks_meetings=True),
        Method("dispatch", "Four-tier dispatch", suitability.why_not_dispatch, "baselines.dispatch"),
        Method("nearest", "Nearest free escort", module="baselines.nearest"),
    )
}


def fitting(work: Work) -> list[Method]:
    """The methods that can keep this day's rules."""
    return [method for method in METHODS.values() if method.why_not(work) is None]


def choose(name: str, work: Work, start: Plan | None = None) -> tuple[Method, str]:
    """The method to use and, for `auto`, why."""
    if name == AUTO:
        return _automatic(work, start)
    if name not in METHODS:
        raise UnsuitableMethod(f"“{name}” is not a method; use {listing([AUTO, *METHODS], 'or')}")
    if cause := METHODS[name].why_not(work):
        raise UnsuitableMethod(f"{name} cannot plan this day: {cause}. Use {_automatic(work, start)[0].name} instead")
    return METHODS[name], ""


def _automatic(work: Work, start: Plan | None) -> tuple[Method, str]:
    if suitability.why_not_exact(work) is None and work.day.tasks:
        return METHODS["exact"], "the day holds only fixed-time tasks, so the best plan can be proved"
    cause = suitability.why_not_flow(work)
    if cause is None and start and _has_pins(start):
        cause = "some work is pinned to its workers"
    if cause is None:
        return METHODS["flow"], "escorts stay and workers are alike, so the best plan can be proved"
    if not work.day.passengers:
        cause = suitability.why_not_exact(work) or cause
    return METHODS["search"], f"no exact method fits, as {cause}"


def _has_pins(plan: Plan) -> bool:
    return bool(plan.locked) or any(leg.pinned for leg in plan.legs)


def solve(name: str, work: Work, stop: Stop, seed: int, start: Plan, watcher: Watcher = ignore) -> Solution:
    """Plan a day, or the rest of one, afresh by a method. `start` has no now: see `dispatch.replan` for that.

    `name` may be `auto`, or `dispatch:43` for that method with only some of its tiers.
    """
    name, _, tiers = name.partition(":")
    method, why = choose(name, work, start)
    warm_up(method.name)
    solver: Any = partial(method.solver, tiers=parse_tiers(tiers, method.name)) if tiers else method.solver  # type: ignore[call-arg]
    watch, open_work = Stopwatch(stop), with_lost_connections(work, start)
    # A method that cannot put meetings after flights leaves them for afterwards.
    later = frozenset() if method.ranks_meetings else _open_meetings(open_work, start)
    solution = replace(solver(open_work, stop, seed, _skipping(start, start.skipped | later), watcher), why=why)
    if stop.evens and method.name in ("flow", "exact"):
        solution = _evened(open_work, solution, watch, seed)
    if later:
        plan = _skipping(solution.plan, solution.plan.skipped - later)
        solution = replace(solution, plan=plan, bound=structs.replace(solution.bound, unmet=0))
    return _completed(open_work, solution, watch, seed)


def _completed(work: Work, solution: Solution, watch: Stopwatch, seed: int) -> Solution:
    """A method's solution, with a meeting for whoever it leaves on an aircraft."""
    has_all = METHODS[solution.method].ranks_meetings or not any(map(is_meeting, work.jobs.values()))
    if has_all and not unmet(work, solution.plan):
        return solution
    plan = with_everyone_met(work, solution.plan, seed)
    if solution.method == "search" and not watch.over and (meetings := meetings_needed(work, solution.plan)):
        # The search has not yet weighed them against anything else.
        rest = replace(watch.stop, seconds=watch.left)
        plan = METHODS["search"].solver(work.with_jobs(meetings), rest, seed, plan, ignore).plan
        plan = with_everyone_met(work.as_planned(plan), plan, seed)
    return replace(solution, plan=plan, score=check(work, plan).score, seconds=watch.seconds)


def _open_meetings(work: Work, start: Plan) -> frozenset[str]:
    meetings = frozenset(job.id for job in work.jobs.values() if is_meeting(job))
    return meetings and meetings - start.skipped - warm_start_from(work, only_pins(start)).fixed


def _skipping(plan: Plan, jobs: frozenset[str]) -> Plan:
    return structs.replace(plan, skipped=jobs)


def _evened(work: Work, solution: Solution, watch: Stopwatch, seed: int) -> Solution:
    """The exact methods take any of several equally good plans. Where that leaves someone idle, the search evens it."""
    jobs = Counter(worker for worker, _ in {(leg.worker, leg.job) for leg in solution.plan.legs if leg.job})
    counts = [jobs[worker] for worker in work.duties_by_worker]
    if watch.over or len(work.jobs) > _MOST_JOBS_EVENED or max(counts, default=0) - min(counts, default=0) < 2:
        return solution
    from planner.solvers.search.workload import shared_evenly  # it loads the kernels

    plan = shared_evenly(work, solution.plan, watch, seed)
    return replace(solution, plan=plan, score=check(work, plan).score, seconds=watch.seconds)


def method_for(name: str, rest: Work) -> str:
    """The same method, or `auto` if it does not fit the rest of a day, with passengers part of the way."""
    method = METHODS.get(name.partition(":")[0])
    return name if method and method.why_not(rest) is None else AUTO


def parse_tiers(text: str, method: str) -> frozenset[int]:
    """The tiers in a text such as `432` or `O4,O3`. Raises `UnsuitableMethod` unless they are tiers of `dispatch`."""
    digits = text.upper().replace(",", "").replace("O", "")
    if method != "dispatch" or not digits or not set(digits) <= set(EVERY_TIER):
        raise UnsuitableMethod("Tiers belong to the method dispatch, and are digits from 1 to 4, such as 432")
    return frozenset(map(int, digits))


_warm: set[str] = set()


def is_warm(name: str) -> bool:
    """Whether this process has loaded a method's kernels."""
    return name in _warm


def warm_up(name: str) -> None:
    """Load or compile what a method needs, so that no time limit pays for it."""
    # The exact methods call on the search for a good start, or to work around pins.
    for needed in {"exact": ("search", name), "flow": ("search", name)}.get(name, (name,)):
        if needed not in _warm:
            compile_kernels(needed)
            _warm.add(needed)


def compile_kernels(name: str) -> None:
    """Compile a method's kernels, or load them from the cache, by planning a day of one job."""
    start = 29_000_000  # any minute will do
    airport = TimeTable(places=(Place(0, "A", "gate"),))
    passenger = Passenger("P", type="transfer", origin="A", destination="A", ready=start, deadline=start + 60)
    jobs = {"tasks": (Task("T", "A", start, 5),)} if name == "exact" else {"passengers": (passenger,)}
    rules = Rules(care="drop" if name == "dispatch" else "stay", slack_minutes=0)
    day = Day(airport, shifts=(Shift("W", start, start + 90),), rules=rules, **jobs)
    METHODS[name].solver(Work(day), Stop(float("inf"), iterations=1), 0, Plan(), ignore)
    if name == "search":
        from planner.solvers.search.encoding import compile_live_edits  # it loads the kernels

        compile_live_edits(Work(day))
