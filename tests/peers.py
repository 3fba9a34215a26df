"""Independent ways to the optimum, which share no code with the solvers."""

import itertools

import highspy
import networkx as nx
import numpy as np

from planner.model.lists import missing_skills
from planner.model.plan import Leg, Plan, in_order
from planner.verdict.breaks import with_breaks
from planner.verdict.check import check
from planner.work.jobs import benefit

SERVING = 10**6


def flow_graph(work):
    """Workers flow through transfers under `stay`. Serving one earns more than all costs together."""
    rules, (area,) = work.rules, work.network.areas.values()
    graph = nx.DiGraph()
    graph.add_node("home", demand=len(work.duties))
    ends = {("worker", duty.index): (duty.shift.base, duty.shift.start) for duty in work.duties}
    for worker in ends:
        graph.add_node(worker, demand=-1)
    for job in work.jobs.values():
        graph.add_edge(("start", job.id), ("end", job.id), capacity=1, weight=-SERVING * job.weight)
        ends["end", job.id] = (job.destination, job.deadline)
    for supply, (place, free) in ends.items():
        graph.add_edge(supply, "home", capacity=1, weight=0)
        for job in work.jobs.values():
            pickup = max(job.ready, free + (area.minutes(place, job.origin) if place else 0))
            reach = pickup + rules.deplaning_minutes + area.minutes(job.origin, job.destination, job.pace)
            in_time = reach + rules.min_boarding_minutes <= job.deadline and pickup < job.deadline
            if in_time and (job.max_wait is None or pickup - job.ready <= job.max_wait):
                late = rules.late_cost * (reach > job.deadline - rules.boarding_minutes)
                graph.add_edge(
                    supply, ("start", job.id), capacity=1, weight=int((pickup - job.ready) * job.wait_cost + late)
                )
    return graph


def networkx_optimum(work, graph=None):
    """The unserved weight and the cost."""
    total = nx.network_simplex(graph or flow_graph(work))[0]
    return divmod(total + SERVING * sum(job.weight for job in work.jobs.values()), SERVING)


def compact_model(work):
    """A binary for each shift and task, and a row for each clique of tasks that clash. No breaks or bases."""
    (area,) = work.network.areas.values()
    tasks = sorted(work.day.tasks, key=lambda task: task.start)
    columns, rows = [-benefit(task) for task in tasks], []
    seats = {task.id: [(number, -(task.crew or 1))] for number, task in enumerate(tasks)}
    for shift in work.day.shifts:
        own = [
            task for task in tasks
            if shift.start <= task.start <= shift.end - task.minutes and not missing_skills(shift.skills, task.needs)
        ]  # fmt: skip
        clashes = nx.empty_graph(range(len(columns), len(columns) + len(own)))
        for (one, first), (other, second) in itertools.combinations(enumerate(own, len(columns)), 2):
            if first.start + first.minutes + area.minutes(first.place, second.place) > second.start:
                clashes.add_edge(one, other)
        for number, task in enumerate(own, len(columns)):
            seats[task.id].append((number, 1))
        rows += [(-np.inf, 1, [(one, 1) for one in clique]) for clique in nx.find_cliques(clashes) if len(clique) > 1]
        columns += [0] * len(own)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    every = np.arange(len(columns), dtype=np.int32)
    highs.addVars(len(columns), np.zeros(len(columns)), np.ones(len(columns)))
    highs.changeColsCost(len(columns), every, np.array(columns, float))
    highs.changeColsIntegrality(len(columns), every, np.ones(len(columns), np.uint8))
    for least, most, entries in rows + [(0, 0, entries) for entries in seats.values()]:
        places, values = zip(*entries, strict=True)
        highs.addRow(least, most, len(places), np.array(places, np.int32), np.array(values, float))
    return highs


def compact_optimum(highs):
    highs.run()
    return round(-highs.getObjectiveValue(), 3)


def exhaustive_best(work):
    """The best score over every worker and every minute for every leg of a few arrivals, by the checker alone."""
    rules, (area,) = work.rules, work.network.areas.values()
    workers = [duty.worker for duty in work.duties]

    def ways(job):
        yield []
        minutes = area.minutes(job.origin, job.destination, job.pace)
        for start, first, second in itertools.product(range(job.ready, job.ready + job.max_wait + 1), workers, workers):
            moves = start + rules.deplaning_minutes
            off = [Leg(job.id, "deplane", job.origin, job.origin, start, moves, first)] * (moves > start)
            if off or first == second:
                yield [*off, Leg(job.id, "move", job.origin, job.destination, moves, moves + minutes, second)]

    return _best_of(work, itertools.product(*(list(ways(job)) for job in work.jobs.values())))


def exhaustive_tasks(work):
    """The best score over every crew for every task."""
    workers = [duty.worker for duty in work.duties]

    def ways(task):
        crews = [(), *itertools.combinations(workers, task.crew or 1)]
        return [
            [Leg(task.id, "task", task.place, task.place, task.start, task.start + task.minutes, one) for one in crew]
            for crew in crews
        ]

    def grow(legs, tasks):
        if not tasks:
            yield [legs]
        for more in ways(tasks[0]) if tasks else ():
            if all(one.rule == "takes_break" for one in check(work, Plan(in_order(legs + more))).violations):
                yield from grow(legs + more, tasks[1:])

    return _best_of(work, grow([], work.day.tasks))


def _best_of(work, choices):
    plans = (Plan(in_order(with_breaks(work, list(itertools.chain(*choice)), {}))) for choice in choices)
    return min(verdict.score for plan in plans if (verdict := check(work, plan)).valid)
