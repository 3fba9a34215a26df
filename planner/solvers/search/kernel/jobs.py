"""Inserting and removing whole jobs. `hand_overs` is as for `insert_block`."""

from planner.solvers.compiling.decorators import inline, kernel
from planner.solvers.search.kernel.arrays import (
    NO_FIT,
    NONE,
    UNPLACED,
    ProblemData,
    Schedule,
    Workspace,
)
from planner.solvers.search.kernel.blocks import block_count, insert_block, remove_block
from planner.solvers.search.kernel.changes import note_job
from planner.solvers.search.kernel.parameters import FIRST_ITINERARY_RATE, ITINERARIES_TRIED
from planner.solvers.search.kernel.prices import objective
from planner.solvers.search.kernel.rng import randrange, uniform


@kernel
def remove_job(problem: ProblemData, schedule: Schedule, job: int) -> None:
    """Take all of a job's blocks out of the schedule, and count it as undone."""
    state = schedule.jobs[job]
    for block_number in range(block_count(problem, state)):
        if state.starts[block_number] != UNPLACED:
            remove_block(problem, schedule, job, block_number)
    set_itinerary(problem, schedule, job, NONE)


@inline
def set_itinerary(problem: ProblemData, schedule: Schedule, job: int, itinerary: int) -> None:
    """Count an undone job as served by an itinerary; or, given NONE, a served job as undone."""
    sign = 1 if itinerary == NONE else -1
    schedule.totals[0].unserved += sign * problem.jobs[job].weight
    schedule.totals[0].cost += sign * problem.jobs[job].benefit
    schedule.jobs[job].itinerary = itinerary
    note_job(schedule, job)


@kernel
def _insert_by(
    problem: ProblemData, schedule: Schedule, workspace: Workspace, job: int, choice: int, hand_overs: int
) -> bool:
    """Insert every block of one of the job's own itineraries, or none. Says which."""
    set_itinerary(problem, schedule, job, problem.jobs[job].first_itinerary + choice)
    for block_number in range(block_count(problem, schedule.jobs[job])):
        if not insert_block(problem, schedule, workspace, job, block_number, hand_overs):
            remove_job(problem, schedule, job)
            return False
    return True


@kernel
def insert_by_any_itinerary(
    problem: ProblemData, schedule: Schedule, workspace: Workspace, job: int, hand_overs: int
) -> bool:
    """Insert a job by an itinerary drawn at random, or else by one of the next few. Says whether it went in."""
    rng, choices = workspace.rng[0], problem.jobs[job].itineraries
    choice = 0 if uniform(rng) < FIRST_ITINERARY_RATE else randrange(rng, choices)
    for offset in range(min(choices, ITINERARIES_TRIED)):
        if _insert_by(problem, schedule, workspace, job, (choice + offset) % choices, hand_overs):
            return True
    return False


@kernel
def insert_by_best_itinerary(
    problem: ProblemData, schedule: Schedule, workspace: Workspace, job: int, hand_overs: int
) -> bool:
    """Insert a job by the itinerary that adds least to the objective. Says whether it went in."""
    rng, choices = workspace.rng[0], problem.jobs[job].itineraries
    best, best_choice, best_rng_state = NO_FIT, 0, rng.state
    if choices > 1:
        for choice in range(choices):
            rng_state = rng.state
            if _insert_by(problem, schedule, workspace, job, choice, hand_overs):
                price = objective(workspace.weights[0], schedule.totals[0])
                if price < best:
                    best, best_choice, best_rng_state = price, choice, rng_state
                remove_job(problem, schedule, job)
    # The same random numbers give the same insertion again.
    rng.state = best_rng_state
    return choices > 0 and _insert_by(problem, schedule, workspace, job, best_choice, hand_overs)
