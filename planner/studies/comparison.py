"""Every method that fits a day, side by side."""

import threading
from collections.abc import Iterator

from planner.model.plan import Plan
from planner.solvers.methods import fitting, solve
from planner.solvers.solver import Solution, Stop
from planner.solvers.warm_start import only_pins
from planner.verdict.check import Verdict, check
from planner.work.work import Work


def compare_methods(
    work: Work, start: Plan, seconds: float, stop: threading.Event
) -> Iterator[tuple[Solution, Verdict]]:
    """Plan the day with each method that fits, the quick ones first. Each keeps only the pins of `start`."""
    for method in sorted(fitting(work), key=lambda method: method.name in ("search", "exact")):
        solution = solve(method.name, work, Stop(seconds, requested=stop), 0, only_pins(start))
        if stop.is_set():
            return
        yield solution, check(work, solution.plan)
