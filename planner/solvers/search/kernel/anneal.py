"""The search's one entry: build a first schedule, or anneal it by ruin and recreate and by ejection chains."""

import math

from planner.solvers.compiling.decorators import as_int64, entry, inline, kernel
from planner.solvers.compiling.reference import by_reference
from planner.solvers.search.kernel.arrays import (
    FROM_WARM_START,
    NO_FIT,
    NONE,
    Numbers,
    ProblemData,
    Schedule,
    Workspace,
)
from planner.solvers.search.kernel.blocks import ANY_HAND_OVERS, NO_HAND_OVERS, block_count, set_block_start
from planner.solvers.search.kernel.centre import choose_centre
from planner.solvers.search.kernel.changes import copy_changes, note_worker
from planner.solvers.search.kernel.clashes import settle_clashes
from planner.solvers.search.kernel.ejection import begin_chain, clear_way
from planner.solvers.search.kernel.jobs import insert_by_best_itinerary
from planner.solvers.search.kernel.parameters import EJECT_FIRST_RATE, EJECTIONS_AFTER_RUIN, MOST_EJECTIONS
from planner.solvers.search.kernel.prices import objective_change, scores_below, wait_cost
from planner.solvers.search.kernel.recreate import recreate, sort_removed
from planner.solvers.search.kernel.rng import randint, uniform
from planner.solvers.search.kernel.routes import update_route
from planner.solvers.search.kernel.ruin import ruin
from planner.solvers.search.kernel.tails import rematch_around, shuffle_tails


@entry
def advance(
    problem: ProblemData,
    candidate: Schedule,
    current: Schedule,
    best: Schedule,
    workspace: Workspace,
    to_insert: Numbers,
    iterations: int,
    temperature: float,
    aims_at_cost: bool,
) -> None:
    """Insert the given jobs, then anneal. One entry compiles in half the time of two.

    Moves are made on `candidate`, which equals `current` between moves. `best` is the best schedule so far.
    """
    problem, workspace = by_reference(problem), by_reference(workspace)
    candidate, current, best = by_reference(candidate), by_reference(current), by_reference(best)
    workspace.scratch[0].most_price = NO_FIT
    _accept_outside_changes(problem, candidate, current, best, workspace)
    for job in to_insert:
        _insert_greedily(problem, candidate, current, best, workspace, as_int64(job))
    if not iterations:
        return
    _list_open_jobs(problem, current, workspace)
    _list_undone(current, workspace)
    if workspace.scratch[0].open_count == 0 or len(problem.workers) == 0:
        return
    for _ in range(iterations):
        # The Metropolis rule, drawn ahead so that a move can give up once it is sure to be rejected.
        threshold = -temperature * math.log(1.0 - uniform(workspace.rng[0]))
        moved = _move(problem, candidate, current, workspace, threshold, aims_at_cost)
        accepted = moved and objective_change(workspace.weights[0], candidate.totals[0], current.totals[0]) <= threshold
        if _accept_or_undo(problem, candidate, current, best, accepted):
            _list_undone(current, workspace)


@inline
def _accept_outside_changes(
    problem: ProblemData, candidate: Schedule, current: Schedule, best: Schedule, workspace: Workspace
) -> None:
    """If Python has changed the candidate, work out its figures and make it the current schedule."""
    for worker in range(len(problem.workers)):
        if candidate.routes[worker].is_stale:
            candidate.routes[worker].is_stale = False
            note_worker(candidate, worker)
    if candidate.changed[-1] != NONE:
        item = candidate.changed[-1]
        while item != NONE:
            if item >= len(problem.workers):
                _price_job(problem, candidate, as_int64(item - len(problem.workers)))
            else:
                update_route(problem, candidate, as_int64(item))
            item = candidate.changed[item]
        if problem.prices[0].horizon:
            settle_clashes(problem, candidate, workspace)
        _accept_or_undo(problem, candidate, current, best, True)


@inline
def _price_job(problem: ProblemData, schedule: Schedule, job: int) -> None:
    state = schedule.jobs[job]
    if problem.jobs[job].itineraries and state.itinerary >= 0:
        for block_number in range(block_count(problem, state)):
            set_block_start(problem, schedule, job, block_number, state.starts[block_number])
    elif problem.prices[0].horizon and state.itinerary == FROM_WARM_START:
        state.wait_cost = wait_cost(problem, problem.jobs[job], state.starts[0])


@kernel
def _accept_or_undo(
    problem: ProblemData, candidate: Schedule, current: Schedule, best: Schedule, accepted: bool
) -> bool:
    """Make the candidate and the current schedule equal again. Says whether the set of undone jobs has changed."""
    if not accepted:
        copy_changes(problem, candidate.changed, current, candidate, False)
        return False
    undone_changed = copy_changes(problem, candidate.changed, candidate, current, True)
    if scores_below(current.totals[0], best.totals[0], problem.prices[0].evens):
        copy_changes(problem, current.changed, current, best, False)
    return undone_changed


@inline
def _insert_greedily(
    problem: ProblemData, candidate: Schedule, current: Schedule, best: Schedule, workspace: Workspace, job: int
) -> None:
    """Insert an undone job where it adds least, with hand-overs only if it fits no other way."""
    scratch = workspace.scratch[0]
    scratch.blink_rate, scratch.may_share, scratch.may_make_room = 0.0, True, problem.prices[0].horizon > 0
    for hand_overs in (NO_HAND_OVERS, ANY_HAND_OVERS):
        if candidate.jobs[job].itinerary == NONE:
            insert_by_best_itinerary(problem, candidate, workspace, job, hand_overs)
    _accept_or_undo(problem, candidate, current, best, candidate.totals[0].violations <= current.totals[0].violations)


@inline
def _list_open_jobs(problem: ProblemData, schedule: Schedule, workspace: Workspace) -> None:
    scratch, horizon = workspace.scratch[0], problem.prices[0].horizon
    scratch.open_count = 0
    for index in range(len(problem.jobs)):
        job = problem.jobs[index]
        if job.itineraries and (not horizon or max(job.ready, schedule.jobs[index].starts[0]) < horizon):
            workspace.open_jobs[scratch.open_count] = index
            scratch.open_count += 1


@inline
def _list_undone(schedule: Schedule, workspace: Workspace) -> None:
    scratch = workspace.scratch[0]
    scratch.undone_count = 0
    for job in workspace.open_jobs[: scratch.open_count]:
        if schedule.jobs[job].itinerary == NONE:
            workspace.undone[scratch.undone_count] = job
            scratch.undone_count += 1


@inline
def _move(
    problem: ProblemData,
    candidate: Schedule,
    current: Schedule,
    workspace: Workspace,
    threshold: float,
    aims_at_cost: bool,
) -> bool:
    """Make one random move on the candidate. False if it was given up, and must be undone."""
    rng, rates, scratch = workspace.rng[0], workspace.rates[0], workspace.scratch[0]
    scratch.removed_count, scratch.cut_count, scratch.most_price = 0, 0, NO_FIT
    centre = choose_centre(problem, candidate, workspace, aims_at_cost)
    if centre.area == NONE:
        return False
    if uniform(rng) < rates.rematch:
        return rematch_around(problem, candidate, workspace, centre)
    if problem.jobs[centre.job].itineraries and uniform(rng) < rates.eject:
        scratch.ejections = randint(rng, 1, MOST_EJECTIONS)
        begin_chain(problem, candidate, workspace, centre)
        block_number = workspace.removed[scratch.removed_count - 1].block_number
        if centre.worker != NONE and block_number != NONE and uniform(rng) < EJECT_FIRST_RATE:
            # Or the block would only go back to where it was.
            scratch.most_price = 0.0
            clear_way(problem, candidate, workspace, centre.job, block_number)
    else:
        scratch.ejections = EJECTIONS_AFTER_RUIN if rates.eject else 0
        ruin(problem, candidate, workspace, centre)
        if scratch.cut_count > 1 and uniform(rng) < rates.shuffle:
            shuffle_tails(problem, candidate, workspace, centre.time)
        sort_removed(problem, workspace)
    scratch.blink_rate = rates.blink
    scratch.may_share = uniform(rng) >= rates.split
    scratch.may_make_room = uniform(rng) < rates.make_room
    return recreate(problem, candidate, current.totals[0], workspace, threshold)
