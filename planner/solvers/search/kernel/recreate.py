"""The second half of a move: inserting again what the ruin removed."""

from planner.solvers.compiling.decorators import inline
from planner.solvers.search.kernel.arrays import NONE, UNPLACED, ProblemData, Record, Schedule, Workspace
from planner.solvers.search.kernel.blocks import NO_HAND_OVERS, block_count, block_of, insert_block
from planner.solvers.search.kernel.ejection import clear_way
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
    """Insert the removed blocks in turn. False once the objective is sure to end over `threshold` above `before`.

    While the move has ejections left, a block that does not fit, or costs that much, clears a way for itself.
    """
    rng, scratch = workspace.rng[0], workspace.scratch[0]
    index = 0
    # The list grows as blocks are ejected.
    while index < workspace.scratch[0].removed_count:
        job, block_number = workspace.removed[index].job, workspace.removed[index].block_number
        index += 1
        state = schedule.jobs[job]
        hand_overs = NO_HAND_OVERS
        if uniform(rng) < workspace.rates[0].hand_over:
            hand_overs = randint(rng, 1, LARGEST_HAND_OVER_MASK)
        while lacks_block(problem, state, block_number):
            scratch.most_price = threshold - _least_change(problem, schedule, before, workspace, index, NONE)
            if insert_block(problem, schedule, workspace, job, block_number, hand_overs):
                break
            if scratch.ejections:
                scratch.ejections -= 1
                clear_way(problem, schedule, workspace, job, block_number)
            else:
                remove_job(problem, schedule, job)
        if state.itinerary == NONE:
            least = _least_change(problem, schedule, before, workspace, index, job)
            scratch.most_price = threshold - least
            insert_by_any_itinerary(problem, schedule, workspace, job, hand_overs)
        if _least_change(problem, schedule, before, workspace, index, NONE) > threshold:
            return False
    return True


@inline
def lacks_block(problem: ProblemData, state: Record, block_number: int) -> bool:
    """Whether a served job still lacks a block. It may have been removed since, and served again in fewer."""
    if block_number == NONE or state.itinerary == NONE:
        return False
    return state.starts[block_number] == UNPLACED and block_number < block_count(problem, state)


@inline
def _least_change(
    problem: ProblemData, schedule: Schedule, before: Record, workspace: Workspace, first: int, also: int
) -> float:
    """The change in the objective if the removed jobs from `first` on, and `also` that one, go in at no cost."""
    weights, totals = workspace.weights[0], schedule.totals[0]
    unserved, cost = totals.unserved - before.unserved, totals.cost - before.cost
    effort = totals.effort - before.effort
    if also != NONE:
        unserved, cost = unserved - problem.jobs[also].weight, cost - problem.jobs[also].benefit
    for index in range(first, workspace.scratch[0].removed_count):
        job = workspace.removed[index].job
        if schedule.jobs[job].itinerary == NONE:
            unserved, cost = unserved - problem.jobs[job].weight, cost - problem.jobs[job].benefit
        effort += _least_effort(problem, schedule, workspace.removed[index])
    price = weights.unserved * unserved + weights.cost * cost + weights.effort * effort
    price += weights.unevenness * (totals.unevenness - before.unevenness) + weights.risk * (totals.risk - before.risk)
    # A leg put into a tight link only makes it tighter.
    return price + weights.tightness * (totals.tightness - before.tightness)


@inline
def _least_effort(problem: ProblemData, schedule: Schedule, removed: Record) -> int:
    """The work that a removed block or job brings back with it. One that may share a trip might bring none."""
    job, state = problem.jobs[removed.job], schedule.jobs[removed.job]
    if job.shares or not job.itineraries:
        return 0
    if lacks_block(problem, state, removed.block_number):
        return block_of(problem, state, removed.block_number).effort
    if removed.block_number == NONE and state.itinerary == NONE:
        return problem.blocks[problem.itineraries[job.first_itinerary + job.itineraries - 1].first_block].effort
    return 0
