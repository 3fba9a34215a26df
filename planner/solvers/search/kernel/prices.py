"""What a block's start costs, and the objective of a whole schedule."""

from planner.solvers.compiling.decorators import inline
from planner.solvers.search.kernel.arrays import NO_FIT, ProblemData, Record, Schedule


@inline
def step_start(step: Record, job: Record, block_start: int) -> int:
    """When a step starts, given its block's start."""
    return max(block_start + step.start_offset, job.close + step.start_floor)


@inline
def step_end(step: Record, job: Record, block_start: int) -> int:
    """When a step ends, given its block's start."""
    return max(block_start + step.end_offset, job.close + step.end_floor)


@inline
def flight_hold(problem: ProblemData, schedule: Schedule, job: Record) -> int:
    """The minutes for which the job's flight is held already."""
    hold_minutes = 0
    if job.latest_reach > job.latest_without_hold:
        for index in range(job.first_flight_job, job.first_flight_job + job.flight_jobs):
            hold_minutes = max(hold_minutes, schedule.jobs[problem.flight_jobs[index]].hold)
    return hold_minutes


@inline
def block_wait_price(job: Record, block_number: int) -> int:
    """What each minute's delay to a block costs in waiting. Only the wait for pickup has a price."""
    if block_number:
        return 0
    # A wait that can pass a limit is never quite free.
    return max(job.wait_price, 1) if job.limits else job.wait_price


@inline
def wait_cost(problem: ProblemData, job: Record, pickup: int) -> int:
    """What it costs to pick a passenger up then: each minute waited, and each limit passed."""
    cost = job.wait_price * max(pickup - job.ready, 0)
    for index in range(job.first_limit, job.first_limit + job.limits):
        limit = problem.limits[index]
        if pickup > limit.time:
            cost += limit.once + limit.per_minute * (pickup - limit.time)
    return cost


@inline
def start_cost(problem: ProblemData, job: Record, block: Record, wait_price: int, hold_minutes: int, start: int) -> int:
    """The waiting, lateness and holding that a block cannot avoid once it starts then."""
    reach, prices = start + block.to_reach, problem.prices[0]
    cost = wait_cost(problem, job, start) if wait_price else 0
    cost += prices.hold * max(reach - job.latest_without_hold - hold_minutes, 0)
    return cost + (prices.late if reach > job.latest_on_time else 0)


@inline
def objective_change(weights: Record, now: Record, before: Record) -> float:
    """How much the objective rose between two sets of totals. Subtracts first, so that rounding loses nothing."""
    return (
        NO_FIT * (now.violations - before.violations)
        + weights.unserved * (now.unserved - before.unserved)
        + weights.cost * (now.cost - before.cost)
        + weights.tightness * (now.tightness - before.tightness)
        + weights.effort * (now.effort - before.effort)
        + weights.unevenness * (now.unevenness - before.unevenness)
    )


@inline
def objective(weights: Record, totals: Record) -> float:
    """The weighted cost, tightness and effort, for comparing schedules that serve the same jobs."""
    return weights.cost * totals.cost + weights.tightness * totals.tightness + weights.effort * totals.effort


@inline
def scores_below(one: Record, other: Record, evens: int) -> bool:
    """Whether one set of totals is the better plan: by violations, then score, then unevenness if it `evens`."""
    mine = (one.violations, one.unserved, one.cost, one.tightness, evens * one.unevenness)
    return mine < (other.violations, other.unserved, other.cost, other.tightness, evens * other.unevenness)
