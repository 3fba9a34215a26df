"""Moves that hand the rest of a worker's day to another."""

from planner.solvers.compiling.decorators import as_int64, inline, kernel
from planner.solvers.search.kernel.arrays import (
    FROM_WARM_START,
    NEVER,
    NO_FIT,
    NONE,
    UNPLACED,
    ProblemData,
    Record,
    Schedule,
    StepRange,
    Workspace,
)
from planner.solvers.search.kernel.blocks import add_entries, remove_block, set_block_start, start_range
from planner.solvers.search.kernel.centre import Centre
from planner.solvers.search.kernel.jobs import set_itinerary
from planner.solvers.search.kernel.parameters import LEAST_REACH_MINUTES, MOST_REACH_MINUTES
from planner.solvers.search.kernel.positions import best_position
from planner.solvers.search.kernel.prices import block_wait_price, safe_start, step_end
from planner.solvers.search.kernel.rematch import (
    add_cut,
    cut_around,
    end_head_with,
    leading_start,
    leading_steps,
    match_tails,
    swap_tails,
)
from planner.solvers.search.kernel.rng import coin_flip, randint
from planner.solvers.search.kernel.routes import update_route


@kernel
def rematch_around(problem: ProblemData, schedule: Schedule, workspace: Workspace, centre: Centre) -> bool:
    """Match heads to tails around a link, letting each tail's first block start when its new head is free.

    For an undone job, one head first takes the job on, and the match makes room for it. False if nothing fits.
    """
    rng = workspace.rng[0]
    worker, new = centre.worker, StepRange(NONE, 0, 0, 0, 0)
    # A minute later cuts after the centre's leg, and not before it.
    time = centre.time + 1 if coin_flip(rng) else centre.time
    if worker == NONE:
        new, worker, time = _head_for(problem, schedule, workspace, centre.job)
    if worker == NONE or not add_cut(problem, schedule, workspace, worker, time, NEVER if new.job == NONE else time):
        return False
    first = last = max(workspace.cuts[0].end, time - MOST_REACH_MINUTES)
    if new.job != NONE:
        last = step_end(problem.steps[new.last], problem.jobs[new.job], time)
    reach = randint(rng, LEAST_REACH_MINUTES, MOST_REACH_MINUTES)
    cut_around(problem, schedule, workspace, first - reach, last + reach)
    for index in range(workspace.scratch[0].cut_count):
        _remove_leading_block(problem, schedule, workspace.weights[0], workspace.cuts[index])
    if new.job != NONE:
        end_head_with(problem, workspace.cuts[0], new, time)
    if match_tails(problem, schedule, workspace, False) == NO_FIT:
        return False
    swap_tails(problem, schedule, workspace)
    if new.job != NONE:
        set_itinerary(problem, schedule, new.job, _direct_itinerary(problem.jobs[new.job]))
        _insert_at(problem, schedule, new, worker, time)
    _insert_leading_blocks(problem, schedule, workspace)
    return True


@kernel
def _insert_at(problem: ProblemData, schedule: Schedule, steps: StepRange, worker: int, start: int) -> None:
    """Give a whole block to one worker, at a start that is known to fit."""
    add_entries(problem, schedule, steps, worker, start)
    update_route(problem, schedule, worker)
    set_block_start(problem, schedule, steps.job, steps.block_number, start)


@inline
def _direct_itinerary(job: Record) -> int:
    """A job's last itinerary, which has no lounge stay and so is one block."""
    return job.first_itinerary + job.itineraries - 1


@inline
def _head_for(problem: ProblemData, schedule: Schedule, workspace: Workspace, index: int) -> tuple[StepRange, int, int]:
    """A job's direct steps, a worker who can do them all whatever comes after (or NONE), and their start."""
    job = problem.jobs[index]
    block_index = problem.itineraries[_direct_itinerary(job)].first_block
    block = problem.blocks[block_index]
    steps = StepRange(index, 0, block_index, block.first_step, block.first_step + block.steps - 1)
    latest = min(job.latest_reach - block.to_reach, job.last_pickup)
    first = max(job.ready, block.not_before)
    if latest < first or not _takes_one_worker(problem, block):
        return steps, NONE, 0
    earliest = randint(workspace.rng[0], first, latest)
    _, worker, start = best_position(problem, schedule, workspace, steps, earliest, latest, True)
    return steps, worker, start


@inline
def _takes_one_worker(problem: ProblemData, block: Record) -> bool:
    step, end = block.first_step + 1, block.first_step + block.steps
    while step < end and problem.steps[step].joins:
        step += 1
    return step >= end


@inline
def _remove_leading_block(problem: ProblemData, schedule: Schedule, weights: Record, cut: Record) -> None:
    """Move a tail's first block into its cut, if this worker does it alone and the job's other blocks are in place."""
    entry = schedule.entries[cut.worker, cut.position]
    job, block_number = as_int64(entry.job), as_int64(entry.block_number)
    if job == NONE or schedule.jobs[job].itinerary in (NONE, FROM_WARM_START):
        return
    itinerary = problem.itineraries[schedule.jobs[job].itinerary]
    for other in range(itinerary.blocks):
        if schedule.jobs[job].starts[other] == UNPLACED:
            return
    block = problem.blocks[itinerary.first_block + block_number]
    first_leg = problem.jobs[job].first_leg + block.first_leg
    if _takes_one_worker(problem, block) and _tail_begins_with(schedule, cut, first_leg, block.steps):
        cut.job, cut.block_number, start = job, block_number, schedule.jobs[job].starts[block_number]
        remove_block(problem, schedule, job, block_number)
        earliest, cut.latest = start_range(problem, schedule, job, block_number)
        if block_wait_price(problem.jobs[job], block_number):
            start = earliest
        elif weights.risk:
            start = max(min(start, safe_start(problem, problem.jobs[job], block)), earliest)
        cut.best_start = start


@inline
def _tail_begins_with(schedule: Schedule, cut: Record, first_leg: int, legs: int) -> bool:
    """Whether these legs are the first of a cut's tail, and share no trip."""
    entries, position = schedule.entries[cut.worker], cut.position
    for leg in range(first_leg, first_leg + legs):
        if schedule.leg_workers[leg] != NONE:
            if entries[position].leg != leg or entries[position + 1].start == entries[position].start:
                return False
            position += 1
    return True


@inline
def _insert_leading_blocks(problem: ProblemData, schedule: Schedule, workspace: Workspace) -> None:
    """Give each block that was moved into a cut to the head that has taken its tail."""
    for index in range(workspace.scratch[0].cut_count):
        head = workspace.cuts[index]
        tail = workspace.cuts[head.tail]
        if tail.job != NONE:
            steps = leading_steps(problem, schedule, tail)
            _insert_at(problem, schedule, steps, head.worker, leading_start(problem, steps, head, tail))


@kernel
def shuffle_tails(problem: ProblemData, schedule: Schedule, workspace: Workspace, time: int) -> None:
    """Swap at random what the ruined workers do after `time`, so that the removed blocks can change hands."""
    scratch = workspace.scratch[0]
    count, scratch.cut_count = scratch.cut_count, 0
    for index in range(count):
        # Later removals may have moved the cut.
        add_cut(problem, schedule, workspace, workspace.cuts[index].worker, time, NEVER)
    if match_tails(problem, schedule, workspace, True) < NO_FIT:
        swap_tails(problem, schedule, workspace)
