"""Serving and dropping whole jobs."""

from planner.solvers.compiling.decorators import inline, kernel
from planner.solvers.search.kernel.arrays import GIVEN, NO_FIT, NONE, Bench, Problem, Schedule
from planner.solvers.search.kernel.blocks import LIFTED_OUT, block_count, lift_block, place_block
from planner.solvers.search.kernel.changes import note_job
from planner.solvers.search.kernel.dice import below, chance
from planner.solvers.search.kernel.prices import weight

NO_HAND_OVERS, ANY_HAND_OVERS = 0, -1
_OPTIONS_TRIED = 3


@kernel
def drop(problem: Problem, schedule: Schedule, index: int) -> None:
    state = schedule.jobs[index]
    for position in range(block_count(problem, state)):
        if state.starts[position] != LIFTED_OUT:
            lift_block(problem, schedule, index, position)
    set_option(problem, schedule, index, NONE)


@inline
def set_option(problem: Problem, schedule: Schedule, index: int, option: int) -> None:
    """Move a job between served and undone."""
    undone = 1 if option == NONE else -1
    schedule.totals[0].unserved += undone * problem.jobs[index].weight
    schedule.totals[0].cost += undone * problem.jobs[index].benefit
    if schedule.jobs[index].option == GIVEN:
        schedule.totals[0].cost += problem.jobs[index].move_price
    schedule.jobs[index].option = option
    note_job(schedule, index)


@kernel
def _serve_by(problem: Problem, schedule: Schedule, bench: Bench, index: int, option: int, splits: int) -> bool:
    set_option(problem, schedule, index, problem.jobs[index].first_option + option)
    for position in range(block_count(problem, schedule.jobs[index])):
        if not place_block(problem, schedule, bench, index, position, splits):
            drop(problem, schedule, index)
            return False
    return True


@kernel
def serve_somehow(problem: Problem, schedule: Schedule, bench: Bench, index: int, splits: int) -> bool:
    """Serve a job by an itinerary drawn at random, mostly an early one, or else by the next few."""
    habits, options = bench.habits[0], problem.jobs[index].options
    option = 0 if chance(habits) < 0.5 else below(habits, options)
    for offset in range(min(options, _OPTIONS_TRIED)):
        if _serve_by(problem, schedule, bench, index, (option + offset) % options, splits):
            return True
    return False


@kernel
def serve_best(problem: Problem, schedule: Schedule, bench: Bench, index: int, splits: int) -> bool:
    """Serve a job by the itinerary that adds least."""
    options = problem.jobs[index].options
    best, best_option, best_dice = NO_FIT, 0, bench.habits[0].dice
    for option in range(options if options > 1 else 0):
        dice = bench.habits[0].dice
        if _serve_by(problem, schedule, bench, index, option, splits):
            price = weight(bench.weights[0], schedule.totals[0])
            if price < best:
                best, best_option, best_dice = price, option, dice
            drop(problem, schedule, index)
    # The same throws give the same placing again.
    bench.habits[0].dice = best_dice
    return options > 0 and _serve_by(problem, schedule, bench, index, best_option, splits)
