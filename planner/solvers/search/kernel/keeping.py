"""The price of departing from the plan in force. It is paid back when a leg returns to where it was."""

from planner.solvers.compiling.decorators import inline
from planner.solvers.search.kernel.arrays import MOVE, WAIT, ProblemData, Record, Records, StepRange
from planner.solvers.search.kernel.prices import step_end, step_start


@inline
def route_change_cost(problem: ProblemData, worker: int, entries: Records, count: int) -> int:
    """What it costs to tell a worker of every leg on their route that is new to them, or at another time."""
    cost = 0
    if problem.prices[0].hand_over:
        for position in range(1, count - 1):
            cost += leg_change_cost(problem, worker, entries[position])
    return cost


@inline
def leg_change_cost(problem: ProblemData, worker: int, entry: Record) -> int:
    """What it costs to tell a worker of one leg. A job that is new to the plan costs as a change of time."""
    job = problem.jobs[entry.job]
    return 0 if job.fixed else _change_cost(problem, job, worker, entry, entry.start, entry.end)


@inline
def _change_cost(problem: ProblemData, job: Record, worker: int, leg: Record, start: int, end: int) -> int:
    """`leg` is an entry or a step. It is the worker's own by the test of `messages.is_same_part`."""
    prices = problem.prices[0]
    cost = prices.hand_over if job.old_legs else prices.retime
    for index in range(job.first_old_leg, job.first_old_leg + job.old_legs):
        old = problem.old_legs[index]
        if old.worker != worker:
            continue
        if old.start == start and old.end == end and old.origin == leg.origin and old.destination == leg.destination:
            return 0
        shares_a_place = old.origin == leg.origin or old.destination == leg.destination
        if shares_a_place or old.start == start or (old.kind == leg.kind and leg.kind != MOVE):
            cost = prices.retime
    return cost


@inline
def hand_over_price(problem: ProblemData, steps: StepRange, worker: int, start: int) -> int:
    """What steps cost extra for going to a worker who did not have that part of their job."""
    job, prices, price = problem.jobs[steps.job], problem.prices[0], 0
    if job.old_legs:
        for index in range(steps.first, steps.last + 1):
            step = problem.steps[index]
            begins, ends = step_start(step, job, start), step_end(step, job, start)
            # A wait mostly shrinks to nothing at the start that is chosen.
            if begins < ends and step.kind != WAIT:
                price += max(_change_cost(problem, job, worker, step, begins, ends) - prices.retime, 0)
    return price
