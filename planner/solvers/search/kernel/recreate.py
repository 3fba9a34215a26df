"""The second half of a move: inserting again what the ruin removed."""

from planner.solvers.compiling.decorators import inline
from planner.solvers.search.kernel.arrays import NONE, UNPLACED, ProblemData, Record, Schedule, Workspace
from planner.solvers.search.kernel.blocks import NO_HAND_OVERS, block_count, insert_block
from planner.solvers.search.kernel.jobs import insert_by_any_itinerary, remove_job
from planner.solvers.search.kernel.parameters import (
    LARGEST_HAND_OVER_MASK,
    LATER_BLOCK_LEAD_MINUTES,
    ORDER_NOISE_MINUTES,
    PASSENGER_WORTH,
    RECREATE_ORDERS,
)
from planner.solvers.search.kernel.rng import randint, randrange, uniform

_BY_TIME, _BY_WORTH = 0, 1


@inline
def sort_removed(problem: ProblemData, workspace: Workspace) -> None:
    """Put the removed blocks in order: by time, the most valuable first, or at random."""
    rng, removed = workspace.rng[0], workspace.removed
    sort_by = randrange(rng, RECREATE_ORDERS)
    for index in range(workspace.scratch[0].removed_count):
        job, order = problem.jobs[removed[index].job], uniform(rng)
        if sort_by == _BY_TIME:
            time = job.ready if removed[index].block_number <= 0 else job.latest_on_time - LATER_BLOCK_LEAD_MINUTES
            order = ORDER_NOISE_MINUTES * order + time
        elif sort_by == _BY_WORTH:
            order = -(1 + order) * (job.weight * PASSENGER_WORTH + job.benefit)
        removed[index].order = order
        # An insertion sort, which swaps through the spare last record.
        for at in range(index, 0, -1):
            if removed[at - 1].order <= order:
                break
            removed[-1] = removed[at]
            removed[at] = removed[at - 1]
            removed[at - 1] = removed[-1]


@inline
def recreate(problem: ProblemData, schedule: Schedule, before: Record, workspace: Workspace, threshold: float) -> bool:
    """Insert the removed blocks in turn. False once the objective is sure to end over `threshold` above `before`."""
    rng = workspace.rng[0]
    for index in range(workspace.scratch[0].removed_count):
        job, block_number = workspace.removed[index].job, workspace.removed[index].block_number
        state = schedule.jobs[job]
        hand_overs = NO_HAND_OVERS
        if uniform(rng) < workspace.rates[0].hand_over:
            hand_overs = randint(rng, 1, LARGEST_HAND_OVER_MASK)
        is_missing = _lacks_block(problem, state, block_number)
        if is_missing and not insert_block(problem, schedule, workspace, job, block_number, hand_overs):
            remove_job(problem, schedule, job)
        if state.itinerary == NONE:
            insert_by_any_itinerary(problem, schedule, workspace, job, hand_overs)
        if _least_change(problem, schedule, before, workspace, index + 1) > threshold:
            return False
    return True


@inline
def _lacks_block(problem: ProblemData, state: Record, block_number: int) -> bool:
    """Whether a served job still lacks a block. It may have been removed since, and served again in fewer."""
    if block_number == NONE or state.itinerary == NONE:
        return False
    return state.starts[block_number] == UNPLACED and block_number < block_count(problem, state)


@inline
def _least_change(problem: ProblemData, schedule: Schedule, before: Record, workspace: Workspace, first: int) -> float:
    """The move's change in the objective if the removed jobs from `first` on all go in at no cost."""
    weights, totals = workspace.weights[0], schedule.totals[0]
    unserved, cost = totals.unserved - before.unserved, totals.cost - before.cost
    for index in range(first, workspace.scratch[0].removed_count):
        job = workspace.removed[index].job
        if schedule.jobs[job].itinerary == NONE:
            unserved, cost = unserved - problem.jobs[job].weight, cost - problem.jobs[job].benefit
    price = weights.unserved * unserved + weights.cost * cost + weights.effort * (totals.effort - before.effort)
    price += weights.unevenness * (totals.unevenness - before.unevenness)
    # A leg put into a tight link only makes it tighter.
    return price + weights.tightness * (totals.tightness - before.tightness)
