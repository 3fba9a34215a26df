"""What a block's start costs, and the objective of a whole schedule."""

from planner.solvers.compiling.decorators import inline
from planner.solvers.search.kernel.arrays import NEVER, NO_FIT, NONE, ProblemData, Record, Schedule
from planner.solvers.search.kernel.parameters import CLOSING_MARGIN_MINUTES, CLOSING_RISK, MARGIN_RISK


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
def start_risk(problem: ProblemData, job: Record, block: Record, start: int) -> int:
    """The minutes by which a block reaches the gate later than is safe. Some minutes count many times."""
    if block.margin == NONE:
        return 0
    margins = problem.prices[0].margins
    reach = start + block.to_reach + margins * block.margin
    near_closing = max(reach + margins * CLOSING_MARGIN_MINUTES - job.latest_reach, 0)
    past = max(reach - job.latest_on_time, 0)
    return past + MARGIN_RISK * min(past, margins * block.margin) + CLOSING_RISK * near_closing


@inline
def safe_start(problem: ProblemData, job: Record, block: Record) -> int:
    """The last start of a block that carries no risk, and leaves the blocks after it none."""
    if not problem.prices[0].margins:
        return NEVER if block.margin == NONE else job.latest_on_time - block.to_reach
    if block.spare == NONE:
        return NEVER
    return min(job.latest_on_time, job.latest_reach - CLOSING_MARGIN_MINUTES) - block.to_reach - block.spare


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
        + weights.risk * (now.risk - before.risk)
    )


@inline
def objective(weights: Record, totals: Record) -> float:
    """The weighted cost, tightness, effort and risk, for comparing schedules that serve the same jobs."""
    price = weights.cost * totals.cost + weights.tightness * totals.tightness
    return price + weights.effort * totals.effort + weights.risk * totals.risk


@inline
def scores_below(one: Record, other: Record, evens: int) -> bool:
    """Whether one set of totals is the better plan: by violations, then score; if it `evens`, then by the rest."""
    mine = (one.violations, one.unserved, one.cost, one.tightness, evens * one.risk, evens * one.unevenness)
    others = (
        other.violations,
        other.unserved,
        other.cost,
        other.tightness,
        evens * other.risk,
        evens * other.unevenness,
    )
    return mine < others
