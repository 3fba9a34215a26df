"""Simulated days: the live flow, service and speed under delays, and what planning for slack is worth."""

import time
from collections import Counter
from itertools import product
from statistics import fmean

import numpy as np

from planner.importers.day_folder import open_day
from planner.model.lists import DIRECTIONS
from planner.model.plan import Plan
from planner.simulation.delays import PERCENTS, MeasuredDelays, ThesisDelays
from planner.simulation.disturbances import CALM, Disturbances, draw_scenario
from planner.simulation.run import IGNORING_SLACK, QUICK, initial_plan
from planner.solvers.methods import warm_up
from planner.storage.shipped import SAMPLE_DAY
from planner.studies.estimates import estimate, paired_test
from planner.studies.runners import Runner, without_pictures
from planner.studies.stress.runs import measure_run, stress_test
from planner.work.work import Work
from tests.benchmarks.bench import FULL_DAYS, SFO, figure, heading, planned, row
from tests.dispatch.program import simulated_and_called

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
    "missed_avoidable": "For want of staff",
    "late": "Late",
    "wait_minutes": "Waited, min",
    "left_alone": "Left alone",
    "changes_told": "Orders changed",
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
    row(title, way, len(runs), *map(figure, means))


def _heading(title):
    heading(title, "Day", "Run by", "Runs", *FIGURES.values(), "Seconds a run")
    warm_up("search")


def delays(bench):
    """What 200 simulated SFO days add to the listed times of the flights that have passengers."""
    heading("Simulated delays, in minutes", "Flights", *(f"{percent}%" for percent in PERCENTS), "Over 30")
    work = bench.work(SFO)
    flights = {one for row in work.passengers for one in work.journey_maker().flights.of(row) if one}
    days = [Counter() for _ in range(200)]
    for seed, late in enumerate(days):
        for update in draw_scenario(work, Disturbances(), seed).updates:
            late[update.flight] += update.minutes
    for direction in DIRECTIONS:
        minutes = np.array([late[one] for late in days for one in flights if one.direction == direction])
        row(f"{direction.capitalize()}s, measured", *MeasuredDelays().sample(direction).minutes, "")
        row(
            f"{direction.capitalize()}s, simulated",
            *np.percentile(minutes, PERCENTS).astype(int),
            f"{np.mean(minutes > 30):.0%}",
        )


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


def _called(day, settings, seed):
    work = Work(day)
    return [
        (verdict.totals.unserved, verdict.totals.wait_minutes)
        for verdict in simulated_and_called(work, settings, seed, initial_plan(work, "search", settings))
    ]


def program(bench):
    """A program calls `plan_day` at each piece of a run's news. Paces have no spread, as it would not hear of them."""
    heading("`plan_day` beside the run", "Day", "Runs", "Run: missed", "Waited", "`plan_day`: missed", "Waited")
    sample = open_day(SAMPLE_DAY).project.day
    groups = {
        "The sample day": (sample, Disturbances(ThesisDelays(), pace_spread=0), 6),
        "SFO, `--replay`": (bench.day(SFO), Disturbances(replay=True, pace_spread=0), 2),
    }
    with Runner() as runner:
        for title, (day, settings, seeds) in groups.items():
            runs = list(runner.map(_called, [(without_pictures(day), settings, seed) for seed in range(seeds)]))
            row(title, seeds, *(figure(fmean(run[way][part] for run in runs)) for way in (0, 1) for part in (0, 1)))


def slack(bench):
    """The experiment of van Twist (2015): 100 walk-ups, and ten seeds on each day."""
    heading("Planning for slack", "A day, with 95% interval", "For slack", "Ignoring it", "p, paired")
    methods, tests = ["search", IGNORING_SLACK], []
    with Runner() as runner:
        for name in FULL_DAYS:
            *_, test = stress_test(bench.work(name), methods, Disturbances(ThesisDelays(), walk_ups=100), 10, 0, runner)
            tests.append(test)
    for title, name in {
        "Waiting at hand-overs, min": "handover_wait_minutes",
        "Missed, prebooked": "missed_prebooked",
        "Missed, not prebooked": "missed_not_prebooked",
        "Orders changed": "changes_told",
    }.items():
        values = [[value for test in tests for value in test.values(name, method)] for method in methods]
        row(title, *map(estimate, values), f"{paired_test(*values) or 1:.2g}")


TABLES = [live_flow, delays, sfo, other_days, program, slack]
