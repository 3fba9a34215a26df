"""A program that runs a day through `plan_day`, beside the simulation of the same day."""

from msgspec.structs import replace

import planner
from planner.dispatch.fold import Lists
from planner.simulation.disturbances import draw_scenario
from planner.simulation.run import day_span, simulate
from planner.simulation.simulator import Simulator
from planner.verdict.check import check
from planner.work.work import Work


def simulated_and_called(work, settings, seed, plan):
    """The verdicts on a run, and on calling `plan_day` at each piece of its news with the lists as they then are.

    The program records nothing and remembers nothing but the last plan, so paces must have no spread.
    """
    run = simulate(work, "search", settings, seed, plan)
    scenario, first = draw_scenario(work, settings, seed), day_span(work)[0]
    simulator = Simulator(work.updated(scenario.day), scenario, first)
    lists = Lists(simulator.beforehand)
    for now in sorted(simulator.news):
        plan = planner.plan_day(lists.take(simulator.news[now]), start=plan, now=now).plan
    over = replace(plan, past=max(leg.end for leg in plan.legs))
    return check(Work(run.day, work.network), run.plan), check(Work(lists.day(), work.network), over)
