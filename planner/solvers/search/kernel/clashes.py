"""Making a schedule valid again after Python has changed when workers are free."""

from planner.solvers.compiling.decorators import as_int64, inline, kernel
from planner.solvers.search.kernel.arrays import NONE, ProblemData, Record, Schedule, Workspace
from planner.solvers.search.kernel.blocks import NO_HAND_OVERS, insert_block
from planner.solvers.search.kernel.ejection import take_out
from planner.solvers.search.kernel.jobs import remove_job
from planner.solvers.search.kernel.recreate import lacks_block
from planner.solvers.search.kernel.routes import same_trip


@kernel
def settle_clashes(problem: ProblemData, schedule: Schedule, workspace: Workspace) -> None:
    """Move each block that its worker can no longer do. Where it fits nowhere else, its job is left undone."""
    scratch = workspace.scratch[0]
    scratch.blink_rate, scratch.may_share, scratch.may_make_room = 0.0, True, True
    for worker in range(len(problem.workers)):
        # A block may go back to the same worker, so a clash that nothing cures must not go round for ever.
        for attempts_left in range(2 * schedule.routes[worker].count, -1, -1):
            position = _clash(problem, schedule, worker) if schedule.routes[worker].violations else NONE
            if position == NONE:
                break
            entry = schedule.entries[worker, position]
            job, block_number = as_int64(entry.job), as_int64(entry.block_number)
            scratch.removed_count = 0
            take_out(problem, schedule, workspace, job, block_number)
            if lacks_block(problem, schedule.jobs[job], workspace.removed[0].block_number):
                may_return = attempts_left > schedule.routes[worker].count
                if not (may_return and insert_block(problem, schedule, workspace, job, block_number, NO_HAND_OVERS)):
                    remove_job(problem, schedule, job)


@inline
def _clash(problem: ProblemData, schedule: Schedule, worker: int) -> int:
    """The position of an entry that may move, and that cannot be reached in time or leaves no break; or NONE."""
    entries, route = schedule.entries[worker], schedule.routes[worker]
    for position in range(1, route.count):
        before, after = entries[position - 1], entries[position]
        if same_trip(before, after):
            is_broken = (after.end, after.origin, after.destination) != (before.end, before.origin, before.destination)
        else:
            is_broken = before.end + problem.walk[before.destination, after.origin] > after.start
        if is_broken and _may_move(problem, after):
            return position
        if is_broken and _may_move(problem, before):
            return position - 1
    record = problem.workers[worker]
    if record.break_minutes and route.break_gap == NONE:
        for position in range(route.count - 2, 0, -1):
            entry = entries[position]
            is_near = entry.start < record.break_to + record.break_minutes and entry.end > record.break_from
            if is_near and _may_move(problem, entry):
                return position
    return NONE


@inline
def _may_move(problem: ProblemData, entry: Record) -> bool:
    return entry.job != NONE and not problem.jobs[entry.job].fixed
