"""The price of departing from the plan in force. It is paid back when a leg returns to where it was."""

from planner.solvers.compiling.decorators import inline
from planner.solvers.search.kernel.arrays import MOVE, NONE, WAIT, ProblemData, Record, Records, StepRange
from planner.solvers.search.kernel.prices import step_end, step_start


@inline
def route_change_cost(problem: ProblemData, worker: int, entries: Records, first: int, count: int) -> int:
    """What a worker's legs from position `first` on cost for being new to them, at another time, or overtime."""
    cost = overtime_cost(problem, worker, entries[count - 2].end) if first < count - 1 else 0
    if problem.prices[0].in_force:
        for position in range(first, count - 1):
            goes_on = position > first and entries[position - 1].job == entries[position].job
            # With a horizon, a block is one piece of news to its worker, however many legs it has.
            if not (goes_on and problem.prices[0].horizon and entries[position - 1].end == entries[position].start):
                cost += leg_change_cost(problem, worker, entries[position])
    return cost


@inline
def overtime_cost(problem: ProblemData, worker: int, end: int) -> int:
    """What it costs to keep a worker until then."""
    return problem.prices[0].overtime * max(end - problem.workers[worker].shift_end, 0)


@inline
def leg_change_cost(problem: ProblemData, worker: int, entry: Record) -> int:
    """What it costs to tell a worker of one leg."""
    prices = problem.prices[0]
    # Most legs are where they were, or are so far off that only their worker matters. That is quick to see.
    if prices.horizon and not prices.retime and problem.homes[entry.leg] != NONE:
        if problem.homes[entry.leg] == worker and (entry.start >= prices.horizon or not _is_told(problem, entry)):
            return 0
        if entry.start >= prices.horizon:
            return prices.plan
    job = problem.jobs[entry.job]
    return 0 if job.fixed else _change_cost(problem, job, worker, entry, entry.block_number, entry.start, entry.end)


@inline
def _is_told(problem: ProblemData, entry: Record) -> bool:
    return entry.block_number < problem.jobs[entry.job].told_blocks


@inline
def _change_cost(problem: ProblemData, job: Record, worker: int, leg: Record, block: int, start: int, end: int) -> int:
    """`leg` is an entry or a step. It is the worker's own by the test of `orders.is_same_part`."""
    prices = problem.prices[0]
    cost = job.take_price if block < job.told_blocks else prices.plan
    cost = max(cost, prices.order * (start < problem.workers[worker].told_until))
    for index in range(job.first_old_leg, job.first_old_leg + job.old_legs):
        old = problem.old_legs[index]
        if old.worker != worker:
            continue
        if old.start == start and old.end == end and old.origin == leg.origin and old.destination == leg.destination:
            return 0
        shares_a_place = old.origin == leg.origin or old.destination == leg.destination
        if shares_a_place or old.start == start or (old.kind == leg.kind and leg.kind != MOVE):
            cost = max(prices.retime, prices.retime_order * (block < job.told_blocks))
    return cost


@inline
def was_told(problem: ProblemData, job: Record, worker: int) -> bool:
    """Whether the plan in force gives a worker any leg of a job."""
    index, end = job.first_old_leg, job.first_old_leg + job.old_legs
    while index < end and problem.old_legs[index].worker != worker:
        index += 1
    return index < end


@inline
def hand_over_price(problem: ProblemData, steps: StepRange, worker: int, start: int) -> int:
    """What steps cost extra for going to a worker who did not have that part of their job."""
    job, prices, price = problem.jobs[steps.job], problem.prices[0], 0
    for index in range(steps.first, steps.last + 1):
        step = problem.steps[index]
        begins, ends = step_start(step, job, start), step_end(step, job, start)
        # A wait mostly shrinks to nothing at the start that is chosen, but not the one with which a block begins.
        if begins < ends and (step.kind != WAIT or (prices.horizon and index == steps.first)):
            cost = _change_cost(problem, job, worker, step, steps.block_number, begins, ends)
            price += max(cost - prices.retime, 0)
            if prices.horizon:
                break
    return price
