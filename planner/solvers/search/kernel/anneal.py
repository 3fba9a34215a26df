"""The kernel's one entry: build a first schedule, or anneal it by ruin and recreate."""

import math

from planner.solvers.compiling.decorators import entry, inline, kernel, wide
from planner.solvers.compiling.reference import by_reference
from planner.solvers.search.kernel.arrays import NEVER, NONE, Bench, Numbers, Problem, Record, Schedule
from planner.solvers.search.kernel.blocks import LIFTED_OUT, block_count, place_block
from planner.solvers.search.kernel.changes import copy_changes
from planner.solvers.search.kernel.dice import below, between, chance
from planner.solvers.search.kernel.jobs import ANY_HAND_OVERS, NO_HAND_OVERS, drop, serve_best, serve_somehow
from planner.solvers.search.kernel.prices import rise, scores_below
from planner.solvers.search.kernel.routes import refresh
from planner.solvers.search.kernel.ruin import choose_focus, ruin
from planner.solvers.search.kernel.tails import rematch_around, shuffle_tails


@entry
def advance(
    problem: Problem,
    trial: Schedule,
    kept: Schedule,
    best: Schedule,
    bench: Bench,
    to_insert: Numbers,
    iterations: int,
    temperature: float,
    on_cost: bool,
) -> None:
    """Insert the given jobs, then anneal. One entry compiles in half the time of two.

    Moves are made on `trial`, which `kept` mirrors between moves. `best` is the best schedule so far.
    """
    problem, bench = by_reference(problem), by_reference(bench)
    trial, kept, best = by_reference(trial), by_reference(kept), by_reference(best)
    _take_in_changes(problem, trial, kept, best, bench)
    for job in to_insert:
        _insert(problem, trial, kept, best, bench, wide(job))
    _list_undone(problem, kept, bench)
    for _ in range(iterations if len(problem.jobs) and len(problem.workers) else 0):
        allowance = -temperature * math.log(1.0 - chance(bench.habits[0]))
        moved = _move(problem, trial, kept, bench, allowance, on_cost)
        accepted = moved and rise(bench.weights[0], trial.totals[0], kept.totals[0]) <= allowance
        if _settle(problem, trial, kept, best, accepted):
            _list_undone(problem, kept, bench)


@inline
def _take_in_changes(problem: Problem, trial: Schedule, kept: Schedule, best: Schedule, bench: Bench) -> None:
    """Work out the figures of routes that were filled in from outside."""
    if trial.changed[-1] != NONE:
        for worker in range(len(problem.workers)):
            refresh(problem, trial, worker)
        _settle(problem, trial, kept, best, True)


@kernel
def _settle(problem: Problem, trial: Schedule, kept: Schedule, best: Schedule, accepted: bool) -> bool:
    """Keep a move or take it back. Says whether the undone jobs are now others."""
    if not accepted:
        copy_changes(problem, trial.changed, kept, trial, False)
        return False
    others_undone = copy_changes(problem, trial.changed, trial, kept, True)
    if scores_below(kept.totals[0], best.totals[0]):
        copy_changes(problem, kept.changed, kept, best, False)
    return others_undone


@inline
def _insert(problem: Problem, trial: Schedule, kept: Schedule, best: Schedule, bench: Bench, job: int) -> None:
    habits = bench.habits[0]
    habits.blink, habits.sharing, habits.rematching = 0.0, True, False
    for splits in (NO_HAND_OVERS, ANY_HAND_OVERS):
        if trial.jobs[job].option == NONE:
            serve_best(problem, trial, bench, job, splits)
    _settle(problem, trial, kept, best, trial.totals[0].broken <= kept.totals[0].broken)


@inline
def _list_undone(problem: Problem, schedule: Schedule, bench: Bench) -> None:
    habits = bench.habits[0]
    habits.undone = 0
    for job in range(len(problem.jobs)):
        if schedule.jobs[job].option == NONE and problem.jobs[job].options:
            bench.undone[habits.undone] = job
            habits.undone += 1


@inline
def _move(problem: Problem, trial: Schedule, kept: Schedule, bench: Bench, allowance: float, on_cost: bool) -> bool:
    habits = bench.habits[0]
    habits.lifted = habits.cuts = 0
    focus = choose_focus(problem, trial, bench, on_cost)
    if focus.area == NONE:
        return False
    if chance(habits) < bench.odds[0].rematch:
        return rematch_around(problem, trial, bench, focus)
    ruin(problem, trial, bench, focus)
    if habits.cuts > 1 and chance(habits) < bench.odds[0].shuffle:
        shuffle_tails(problem, trial, bench, focus)
    habits.blink = bench.odds[0].blink
    habits.sharing = chance(habits) >= bench.odds[0].split
    habits.rematching = chance(habits) < bench.odds[0].make_room
    _order_lifted(problem, trial, bench)
    return _recreate(problem, trial, kept.totals[0], bench, allowance)


@inline
def _order_lifted(problem: Problem, schedule: Schedule, bench: Bench) -> None:
    """At random, by time, or the weightiest first."""
    habits, lifted = bench.habits[0], bench.lifted
    style = below(habits, 4)
    for index in range(habits.lifted):
        job, order = problem.jobs[lifted[index].job], chance(habits)
        if style == 0:
            order = 15 * order + (job.ready if lifted[index].block <= 0 else job.on_time_reach - 10)
        elif style == 1:
            order = -(1 + order) * (job.weight * NEVER + job.benefit)
        lifted[index].order = order
        for position in range(index, 0, -1):
            if lifted[position - 1].order <= order:
                break
            lifted[-1] = lifted[position]
            lifted[position] = lifted[position - 1]
            lifted[position - 1] = lifted[-1]


@inline
def _recreate(problem: Problem, schedule: Schedule, before: Record, bench: Bench, allowance: float) -> bool:
    """Put the lifted blocks back. Gives up once the move is sure to be refused."""
    habits = bench.habits[0]
    for index in range(habits.lifted):
        job, position = bench.lifted[index].job, bench.lifted[index].block
        state = schedule.jobs[job]
        splits = between(habits, 1, 255) if chance(habits) < bench.odds[0].hand_over else NO_HAND_OVERS
        is_out = position != NONE and state.option != NONE and state.starts[position] == LIFTED_OUT
        # The job may have been dropped since, and served again in fewer blocks.
        is_out = is_out and position < block_count(problem, state)
        if is_out and not place_block(problem, schedule, bench, job, position, splits):
            drop(problem, schedule, job)
        if state.option == NONE:
            serve_somehow(problem, schedule, bench, job, splits)
        if _least_rise(problem, schedule, before, bench, index + 1) > allowance:
            return False
    return True


@inline
def _least_rise(problem: Problem, schedule: Schedule, before: Record, bench: Bench, first: int) -> float:
    """The move's rise if the jobs still to put back all go in free of charge."""
    weights, totals = bench.weights[0], schedule.totals[0]
    unserved, cost = totals.unserved - before.unserved, totals.cost - before.cost
    for index in range(first, bench.habits[0].lifted):
        job = bench.lifted[index].job
        if schedule.jobs[job].option == NONE:
            unserved, cost = unserved - problem.jobs[job].weight, cost - problem.jobs[job].benefit
    price = weights.unserved * unserved + weights.cost * cost + weights.effort * (totals.effort - before.effort)
    # A leg put into a tight link only makes it tighter.
    return price + weights.tightness * (totals.tightness - before.tightness)
