"""The exact methods beside networkx, scipy and HiGHS."""

from unittest.mock import patch

import numpy as np
from scipy.optimize import linear_sum_assignment

from planner.model.plan import Plan
from planner.simulation.disturbances import CALM
from planner.simulation.run import simulate
from planner.solvers.flow.live import LiveFlow
from planner.storage.ready_drawn import ready_drawn
from planner.studies.papers.gulotta import connections_day
from planner.studies.task_days import task_day
from planner.work.work import Work
from tests.benchmarks.bench import heading, planned, row, timed
from tests.peers import compact_model, compact_optimum, flow_graph, networkx_optimum

_SECONDS_TO_PROVE = 60.0


def flow(bench):
    """Print the flow's times beside networkx's and scipy's."""
    heading("Flow", "Day", "Gateside", "Peer")
    work = bench.work("connections-550")
    solution = planned(work, "flow", 60)[0]
    optimum, seconds = timed(networkx_optimum, work, flow_graph(work))
    assert optimum == (solution.score.unserved, solution.score.cost)
    row("connections-550", f"{solution.seconds:.2f} s", f"networkx's network simplex {seconds:.1f} s")
    large = planned(Work(connections_day(ready_drawn("ohare-3"), 3000, 300, 0)), "flow", 60)[0]
    assert large.optimal
    row("3,000 passengers, 300 escorts", f"{large.seconds:.2f} s", "")
    ours, theirs, events = _live_day(work)
    row(f"connections-550 live, {events:,} updates", f"{ours:.2f} s", f"scipy afresh each time {theirs:.1f} s")


def _live_day(work):
    """Only solving is timed: the peer is handed its matrix for nothing."""
    times, reoptimise = [], LiveFlow.reoptimise

    def beside_scipy(live):
        times.append((timed(reoptimise, live)[1], timed(linear_sum_assignment, _costs(live.flow))[1]))

    with patch.object(LiveFlow, "reoptimise", beside_scipy):
        simulate(work, "flow", CALM, 0, Plan())
    return *np.sum(times, axis=0), len(times)


def _costs(flow):
    rows, columns = np.flatnonzero(flow.supplies["active"]), flow.open_jobs[: flow.network["open"][0]]
    supplies, jobs = flow.supplies[rows], flow.jobs[columns]
    start = np.maximum(jobs["ready"], supplies["free"][:, None] + flow.walk[np.ix_(supplies["place"], jobs["place"])])
    costs = jobs["wait_price"] * (start - jobs["ready"]) + np.where(
        start > jobs["on_time"], flow.network["late_price"], 0
    )
    return np.where(rows[:, None] == columns, jobs["unserved"], np.where(start <= jobs["latest"], costs, np.inf)).T


def branch_and_price(bench):
    """Print the times of branch and price beside those of HiGHS on the compact model."""
    heading("Branch and price", "Days", "Gateside", "Peer")
    days = []
    for seed in range(10):
        work = Work(task_day(330, 100, seed))
        (solution, verdict), highs = planned(work, "exact", _SECONDS_TO_PROVE), compact_model(work)
        highs.setOptionValue("time_limit", _SECONDS_TO_PROVE)
        found, seconds = timed(compact_optimum, highs)
        gap = solution.score.cost - solution.bound.cost
        assert found <= verdict.totals.benefit + gap
        if gap or seconds >= _SECONDS_TO_PROVE:
            ours = f"{verdict.totals.benefit:,.0f}, bound {verdict.totals.benefit + gap:,.0f}, {solution.seconds:.0f} s"
            theirs = f"HiGHS {found:,.0f}, bound {-highs.getInfo().mip_dual_bound:,.0f}, {seconds:.0f} s"
            row(f"330 tasks and 100 shifts, seed {seed}", ours, theirs)
        else:
            days.append((solution.seconds, seconds))
    ours, theirs = np.sum(days, axis=0)
    row(f"The {len(days)} of ten such days that both prove", f"{ours:.1f} s", f"HiGHS {theirs:.1f} s")
    solution, verdict = planned(bench.work("tasks-1000"), "exact", 30)
    bound = verdict.totals.benefit + solution.score.cost - solution.bound.cost
    row("tasks-1000 in 30 s", f"benefit {verdict.totals.benefit:,.0f}", f"the bound is {bound:,.0f}")


TABLES = [flow, branch_and_price]
