"""Simulated days: the live flow, speed, and what planning for slack is worth."""

from planner.files.ready_drawn import ready_drawn
from planner.model.plan import Plan
from planner.simulation.disturbances import CALM, Disturbances
from planner.simulation.run import IGNORING_SLACK, initial_plan
from planner.solvers.methods import warm_up
from planner.studies.generated_day import generate_day
from planner.studies.measures import estimate, paired_test
from planner.studies.runners import Runner
from planner.studies.stress.runs import measure_run, stress_test
from planner.work.work import Work
from tests.benchmarks.bench import FULL_DAYS, heading, planned, row, spread, timed


def live_flow(bench):
    """How close the live methods come to the optimum that knows every request."""
    heading("connections-550 with no delays", "Method", "Missed", "Cost")
    best = planned(bench.work("connections-550"), "flow", 60)[1]
    row("Optimum, knowing every request", best.totals.unserved, f"{best.score.cost:,.0f}")
    for method in ("flow", "nearest"):
        figures = measure_run(best.work.day, method, CALM, 0, Plan()).figures
        row(f"Live {method}", figures["unserved"], f"{figures['cost']:,.0f}")


def speed(bench):
    """Seconds for a disturbed day."""
    heading("Speed of simulating", "What", "Seconds", "Baseline")
    warm_up("search")
    day = generate_day(ready_drawn("hub"), 500, 1)
    initial, planning = timed(initial_plan, Work(day), "search", Disturbances())
    runs = [timed(measure_run, day, "search", Disturbances(), seed, initial)[1] for seed in bench.seeds]
    row("A disturbed day of 500 at `hub`", spread(runs, 1), f"its plan before the day: {planning:.1f} s")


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
        "Full re-plans": "replans",
    }.items():
        values = [[value for test in tests for value in test.values(figure, method)] for method in methods]
        row(title, *map(estimate, values), f"{paired_test(*values) or 1:.2g}")


TABLES = [live_flow, speed, slack]
