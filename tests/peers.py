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
            if (cost := _serving_cost(rules, area, job, place, free)) is not None:
                graph.add_edge(supply, ("start", job.id), capacity=1, weight=cost)
    return graph


def _serving_cost(rules, area, job, place, free):
    """The cost of a transfer for a worker who is free then and there, or None if that is too late."""
    pickup = max(job.ready, free + (area.minutes(place, job.origin) if place else 0))
    reach = pickup + rules.deplaning_minutes + area.minutes(job.origin, job.destination, job.pace)
    if reach + rules.min_boarding_minutes > job.deadline or pickup >= job.deadline:
        return None
    if job.max_wait is not None and pickup - job.ready > job.max_wait:
        return None
    late = rules.late_cost if reach > job.deadline - rules.boarding_minutes else 0
    return int((pickup - job.ready) * job.wait_cost + late)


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
        own = [task for task in tasks if _can_do(shift, task)]
        for number, task in enumerate(own, len(columns)):
            seats[task.id].append((number, 1))
        rows += _clique_rows(area, own, len(columns))
        columns += [0] * len(own)
    return _binary_program(columns, rows + [(0, 0, entries) for entries in seats.values()])


def _can_do(shift, task):
    return shift.start <= task.start <= shift.end - task.minutes and not missing_skills(shift.skills, task.needs)


def _clique_rows(area, tasks, first_column):
    """For each largest set of a shift's tasks that all clash, a row that allows only one of them."""
    clashes = nx.empty_graph(range(first_column, first_column + len(tasks)))
    for (one, first), (other, second) in itertools.combinations(enumerate(tasks, first_column), 2):
        if first.start + first.minutes + area.minutes(first.place, second.place) > second.start:
            clashes.add_edge(one, other)
    return [(-np.inf, 1, [(one, 1) for one in clique]) for clique in nx.find_cliques(clashes) if len(clique) > 1]


def _binary_program(columns, rows):
    """HiGHS, given each column's cost and each row's least, most and entries."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    every = np.arange(len(columns), dtype=np.int32)
    highs.addVars(len(columns), np.zeros(len(columns)), np.ones(len(columns)))
    highs.changeColsCost(len(columns), every, np.array(columns, float))
    highs.changeColsIntegrality(len(columns), every, np.ones(len(columns), np.uint8))
    for least, most, entries in rows:
        places, values = zip(*entries, strict=True)
        highs.addRow(least, most, len(places), np.array(places, np.int32), np.array(values, float))
    return highs


def compact_optimum(highs):
    """The most benefit that HiGHS finds for a compact model."""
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
            move = Leg(job.id, "move", job.origin, job.destination, moves, moves + minutes, second)
            if moves > start:
                yield [Leg(job.id, "deplane", job.origin, job.origin, start, moves, first), move]
            elif first == second:
                yield [move]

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
            return
        for more in ways(tasks[0]):
            if all(one.rule == "takes_break" for one in check(work, Plan(in_order(legs + more))).violations):
                yield from grow(legs + more, tasks[1:])

    return _best_of(work, grow([], work.day.tasks))


def _best_of(work, choices):
    plans = (Plan(in_order(with_breaks(work, list(itertools.chain(*choice)), {}))) for choice in choices)
    return min(verdict.score for plan in plans if (verdict := check(work, plan)).valid)


def exhaustive_boarding(work):
    """The best score over every worker and minute for a few departures, by the checker alone.

    Each passenger is brought straight to the gate, on time, and sits there alone until somebody boards them.
    """
    rules, (area,) = work.rules, work.network.areas.values()
    workers = [duty.worker for duty in work.duties]

    def ways(job):
        yield []
        minutes, boards = area.minutes(job.origin, job.gate, job.pace), job.deadline - rules.boarding_minutes
        for start, first, second in itertools.product(range(job.ready, job.ready + job.max_wait + 1), workers, workers):
            move = Leg(job.id, "move", job.origin, job.gate, start, start + minutes, first)
            yield [move, Leg(job.id, "board", job.gate, job.gate, max(boards, move.end), job.deadline, second)]

    def grow(legs, jobs):
        if not jobs:
            yield [legs]
            return
        for more in ways(jobs[0]):
            if check(work, Plan(in_order(legs + more))).valid:
                yield from grow(legs + more, jobs[1:])

    return _best_of(work, grow([], list(work.jobs.values())))
