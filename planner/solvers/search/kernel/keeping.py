"""The price of departing from the plan in force. It is paid back when a leg returns to where it was."""

from planner.solvers.compiling.decorators import inline
from planner.solvers.search.kernel.arrays import ProblemData, Record, Records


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
    job, prices = problem.jobs[entry.job], problem.prices[0]
    if job.fixed:
        return 0
    cost = prices.hand_over if job.old_legs else prices.retime
    for index in range(job.first_old_leg, job.first_old_leg + job.old_legs):
        old = problem.old_legs[index]
        if old.worker == worker:
            same_times = old.start == entry.start and old.end == entry.end
            if same_times and old.origin == entry.origin and old.destination == entry.destination:
                return 0
            cost = prices.retime
    return cost


@inline
def hand_over_price(problem: ProblemData, job: Record, worker: int) -> int:
    """What each leg of a job costs extra if it goes to a worker who has had no part in that job."""
    for index in range(job.first_old_leg, job.first_old_leg + job.old_legs):
        if problem.old_legs[index].worker == worker:
            return 0
    return problem.prices[0].hand_over - problem.prices[0].retime if job.old_legs else 0
