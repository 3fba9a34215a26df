"""What the benchmarks share: the days, timing, and tables in Markdown."""

import time
from dataclasses import dataclass
from pathlib import Path

from planner.importers.day_folder import open_day
from planner.model.plan import Plan
from planner.solvers.methods import solve
from planner.solvers.solver import Stop, ignore
from planner.verdict.check import check
from planner.work.work import Work

SFO = "sfo-2024-12-22"
FULL_DAYS = [f"reinhardt-{number:02}" for number in (1, 2, 3, 5, 7, 9, 11)]


@dataclass(frozen=True)
class Bench:
    days: Path
    seeds: range

    def day(self, name):
        return open_day(self.days / name).project.day

    def work(self, name):
        return Work(self.day(name))


def timed(function, *arguments):
    began = time.perf_counter()
    return function(*arguments), time.perf_counter() - began


def planned(work, method, seconds, seed=0, watcher=ignore):
    """The solution and the checker's verdict, which must agree with it."""
    solution = solve(method, work, Stop(seconds), seed, Plan(), watcher)
    verdict = check(work, solution.plan)
    assert verdict.valid and verdict.score == solution.score
    return solution, verdict


def spread(values, digits=0):
    """The least and the most."""
    values = sorted(values)
    return "–".join(dict.fromkeys(f"{value:,.{digits}f}" for value in (values[0], values[-1])))


def figure(mean):
    return f"{mean:,.{0 if mean >= 100 else 1}f}"


def heading(title, *columns):
    print(f"\n### {title}\n")
    row(*columns)
    print("|---" * len(columns) + "|")


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
