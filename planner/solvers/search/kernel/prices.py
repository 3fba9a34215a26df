"""What a block's start costs, and what a whole schedule weighs."""

from planner.solvers.compiling.decorators import inline
from planner.solvers.search.kernel.arrays import NO_FIT, Problem, Record, Schedule


@inline
def step_start(step: Record, job: Record, block_start: int) -> int:
    return max(block_start + step.start_offset, job.close + step.start_floor)


@inline
def step_end(step: Record, job: Record, block_start: int) -> int:
    return max(block_start + step.end_offset, job.close + step.end_floor)


@inline
def flight_hold(problem: Problem, schedule: Schedule, job: Record) -> int:
    """The minutes for which the job's flight is held already."""
    held = 0
    if job.last_reach > job.unheld_reach:
        for mate in range(job.first_mate, job.first_mate + job.mates):
            held = max(held, schedule.jobs[problem.mates[mate]].hold)
    return held


@inline
def start_cost(prices: Record, job: Record, block: Record, wait_price: int, held: int, start: int) -> int:
    """The waiting, lateness and holding that a block cannot avoid once it starts then."""
    reach = start + block.to_reach
    cost = wait_price * (start - job.ready) + prices.hold * max(reach - job.unheld_reach - held, 0)
    return cost + (prices.late if reach > job.on_time_reach else 0)


@inline
def rise(weights: Record, now: Record, before: Record) -> float:
    """How much heavier one set of totals is than another. Differences first, so that none is lost."""
    return (
        NO_FIT * (now.broken - before.broken)
        + weights.unserved * (now.unserved - before.unserved)
        + weights.cost * (now.cost - before.cost)
        + weights.tightness * (now.tightness - before.tightness)
        + weights.effort * (now.effort - before.effort)
    )


@inline
def weight(weights: Record, totals: Record) -> float:
    """For comparing schedules that serve the same jobs."""
    return weights.cost * totals.cost + weights.tightness * totals.tightness + weights.effort * totals.effort


@inline
def scores_below(one: Record, other: Record) -> bool:
    return (one.broken, one.unserved, one.cost, one.tightness) < (
        other.broken,
        other.unserved,
        other.cost,
        other.tightness,
    )
