"""The methods by name, which days each can plan, and the choice among them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module

from planner.model.airport import Place, TimeTable
from planner.model.day import Day
from planner.model.lists import Passenger, Shift, Task
from planner.model.plan import Plan
from planner.model.rules import Rules
from planner.model.wording import listing
from planner.solvers import fit
from planner.solvers.solver import Solution, Solver, Stop, Watcher, ignore
from planner.work.work import Work

AUTO = "auto"


class Misfit(ValueError):
    """A method was asked for that does not exist, or cannot keep this day's rules."""


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    # What the method cannot keep of a day, or None if it fits.
    misfit: Callable[[Work], str | None] = lambda work: None

    @property
    def solver(self) -> Solver:
        # Loaded when needed: numba and HiGHS each take a while.
        return getattr(import_module(f"planner.solvers.{self.name}"), self.name)


METHODS = {
    method.name: method
    for method in (
        Method("search", "Thorough search"),
        Method("flow", "Exact, for escorts who stay", fit.flow_misfit),
        Method("exact", "Exact, for fixed-time tasks", fit.exact_misfit),
        Method("insertion", "Quick first plan"),
        Method("dispatch", "Four-tier dispatch", fit.dispatch_misfit),
        Method("nearest", "Nearest free escort"),
    )
}


def fitting(work: Work) -> list[Method]:
    return [method for method in METHODS.values() if method.misfit(work) is None]


def choose(name: str, work: Work) -> tuple[Method, str]:
    """The method to use and, for `auto`, why."""
    if name == AUTO:
        return _automatic(work)
    if name not in METHODS:
        raise Misfit(f"“{name}” is not a method; use {listing([AUTO, *METHODS], 'or')}")
    if cause := METHODS[name].misfit(work):
        raise Misfit(f"{name} cannot plan this day: {cause}. Use {_automatic(work)[0].name} instead")
    return METHODS[name], ""


def _automatic(work: Work) -> tuple[Method, str]:
    if fit.exact_misfit(work) is None and work.day.tasks:
        return METHODS["exact"], "the day holds only fixed-time tasks, so the best plan can be proved"
    if (cause := fit.flow_misfit(work)) is None:
        return METHODS["flow"], "escorts stay and workers are alike, so the best plan can be proved"
    if not work.day.passengers:
        cause = fit.exact_misfit(work) or cause
    return METHODS["search"], f"no exact method fits, as {cause}"


def solve(name: str, work: Work, stop: Stop, seed: int, start: Plan, watcher: Watcher = ignore) -> Solution:
    method, why = choose(name, work)
    warm_up(method.name)
    return replace(method.solver(work, stop, seed, start, watcher), why=why)


_warm: set[str] = set()


def is_warm(name: str) -> bool:
    return name in _warm


def warm_up(name: str) -> None:
    """Load or compile a method's kernels on a day of one job, so that no time limit pays for it."""
    if name in _warm:
        return
    noon = 29_000_000
    airport = TimeTable(places=(Place(0, "A", "gate"),))
    passenger = Passenger("P", type="transfer", origin="A", destination="A", ready=noon, deadline=noon + 60)
    jobs = {"tasks": (Task("T", "A", noon, 5),)} if name == "exact" else {"passengers": (passenger,)}
    rules = Rules(care="drop" if name == "dispatch" else "stay", slack_minutes=0)
    day = Day(airport, shifts=(Shift("W", noon, noon + 90),), rules=rules, **jobs)
    METHODS[name].solver(Work(day), Stop(float("inf"), iterations=1), 0, Plan(), ignore)
    _warm.add(name)
