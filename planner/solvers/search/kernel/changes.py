"""Accepting and undoing moves: a schedule notes what changed, and only that is copied to or from another.

The notes are a linked stack in one array: an item is a worker, or a job after the workers, and the last
cell is the top.
"""

from planner.solvers.compiling.decorators import inline, kernel
from planner.solvers.search.kernel.arrays import NONE, Numbers, ProblemData, Schedule
from planner.solvers.search.kernel.idle import copy_idle

UNCHANGED = -2


@inline
def _note(changed: Numbers, item: int) -> None:
    if changed[item] == UNCHANGED:
        changed[item] = changed[-1]
        changed[-1] = item


@inline
def note_worker(schedule: Schedule, worker: int) -> None:
    """Mark a worker's route as changed."""
    _note(schedule.changed, worker)


@inline
def note_job(schedule: Schedule, job: int) -> None:
    """Mark a job's state as changed."""
    _note(schedule.changed, len(schedule.routes) + job)


@kernel
def copy_changes(problem: ProblemData, changed: Numbers, source: Schedule, target: Schedule, pass_on: bool) -> bool:
    """Copy what `changed` notes, and clear it. Says whether a job was served or dropped.

    With `pass_on`, the target notes the changes in turn.
    """
    served_or_dropped = False
    while changed[-1] != NONE:
        item = changed[-1]
        changed[-1] = changed[item]
        changed[item] = UNCHANGED
        job = item - len(source.routes)
        if job < 0:
            _copy_route(source, target, item)
            copy_idle(source, target, problem.workers[item], item)
        else:
            if (source.jobs[job].itinerary == NONE) != (target.jobs[job].itinerary == NONE):
                served_or_dropped = True
            target.jobs[job] = source.jobs[job]
            for leg in range(problem.jobs[job].first_leg, problem.jobs[job].first_leg + problem.jobs[job].legs):
                target.leg_workers[leg] = source.leg_workers[leg]
        if pass_on:
            _note(target.changed, item)
    target.totals[0] = source.totals[0]
    return served_or_dropped


@inline
def _copy_route(source: Schedule, target: Schedule, worker: int) -> None:
    target.routes[worker] = source.routes[worker]
    for position in range(1, source.routes[worker].count):
        entry = source.entries[worker, position]
        target.entries[worker, position] = entry
        if entry.job != NONE:
            target.leg_workers[entry.leg] = worker
