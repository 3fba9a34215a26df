"""Simulated days: the live flow, service and speed under delays, and what planning for slack is worth."""

import time
from itertools import product
from statistics import fmean

from planner.files.day_folder import open_day
from planner.files.shipped import SAMPLE_DAY
from planner.model.plan import Plan
from planner.simulation.disturbances import CALM, Disturbances
from planner.simulation.run import IGNORING_SLACK, QUICK, initial_plan
from planner.solvers.methods import warm_up
from planner.studies.measures import estimate, paired_test
from planner.studies.runners import Runner, without_pictures
from planner.studies.stress.runs import measure_run, stress_test
from planner.work.work import Work
from tests.benchmarks.bench import FULL_DAYS, SFO, heading, planned, row

METHODS = ("search", "insertion", "nearest")
# The live search's settings were chosen on seeds 0 to 9.
UNSEEN_SEEDS = range(10, 20)


def live_flow(bench):
    """How close the live methods come to the optimum that knows every request."""
    heading("connections-550 with no delays", "Method", "Missed", "Cost")
    best = planned(bench.work("connections-550"), "flow", 60)[1]
    row("Optimum, knowing every request", best.totals.unserved, f"{best.score.cost:,.0f}")
    for method in ("flow", "nearest"):
        figures = measure_run(best.work.day, method, CALM, 0, Plan()).figures
        row(f"Live {method}", figures["unserved"], f"{figures['cost']:,.0f}")


FIGURES = {
    "unserved": "Missed",
    "missed_avoidable": "Avoidable",
    "late": "Late",
    "wait_minutes": "Waited, min",
    "changes_told": "Changes told",
    "overtime_minutes": "Overtime, min",
    "breaks_missed": "Breaks missed",
}


def _timed_run(*arguments):
    began = time.process_time()
    return measure_run(*arguments).figures | {"seconds": time.process_time() - began}


def _runs_row(runner, title, days, method, settings, effort, seeds, start=None):
    calls = []
    for day in days:
        initial = initial_plan(Work(day), method, settings, start, effort)
        calls += [(without_pictures(day), method, settings, seed, initial, effort, start) for seed in seeds]
    runs = list(runner.map(_timed_run, calls))
    means = [fmean(run[name] for run in runs) for name in (*FIGURES, "seconds")]
    way = "search, quick" if effort == QUICK else method
    row(title, way, len(runs), *(f"{mean:,.{0 if mean >= 100 else 1}f}" for mean in means))


def _heading(title):
    heading(title, "Day", "Run by", "Runs", *FIGURES.values(), "Seconds a run")
    warm_up("search")


def sfo(bench):
    """Means of simulated SFO days, each on one core. Within a group of rows, every method meets the same days."""
    _heading("SFO on the day")
    day = bench.day(SFO)
    groups = {"SFO": Disturbances(), "SFO, `--replay`": Disturbances(replay=True)}
    with Runner() as runner:
        for (title, settings), method in product(groups.items(), METHODS):
            _runs_row(runner, title, [day], method, settings, 1.0, UNSEEN_SEEDS)
        _runs_row(runner, "SFO", [day], "search", Disturbances(), QUICK, UNSEEN_SEEDS)
        own = planned(Work(day), "search", 3)[0].plan
        _runs_row(runner, "SFO, from a plan of 3 s", [day], "search", Disturbances(), 1.0, UNSEEN_SEEDS, own)


def other_days(bench):
    """The same for the sample day and the real days."""
    _heading("Other days on the day")
    groups = {
        "The sample day": ([open_day(SAMPLE_DAY).project.day], 10),
        "`reinhardt-*`, full": ([bench.day(name) for name in FULL_DAYS], 2),
        "`reinhardt-*-half`": ([bench.day(f"reinhardt-{name}-half") for name in ("01", "05")], 2),
    }
    with Runner() as runner:
        for (title, (days, seeds)), method in product(groups.items(), METHODS):
            _runs_row(runner, title, days, method, Disturbances(), 1.0, range(seeds))


def slack(bench):
    """The experiment of van Twist (2015): 100 walk-ups, and ten seeds on each day."""
    heading("Planning for slack", "A day, with 95% interval", "For slack", "Ignoring it", "p, paired")
    methods, tests = ["search", IGNORING_SLACK], []
    with Runner() as runner:
        for name in FULL_DAYS:
            *_, test = stress_test(bench.work(name), methods, Disturbances(walk_ups=100), 10, 0, runner)
            tests.append(test)
    for title, figure in {
        "Waiting at hand-overs, min": "handover_wait_minutes",
        "Missed, prebooked": "missed_prebooked",
        "Missed, not prebooked": "missed_not_prebooked",
        "Changes told": "changes_told",
    }.items():
        values = [[value for test in tests for value in test.values(figure, method)] for method in methods]
        row(title, *map(estimate, values), f"{paired_test(*values) or 1:.2g}")


TABLES = [live_flow, sfo, other_days, slack]
