"""Moves that hand the rest of a worker's day to another."""

from planner.solvers.compiling.decorators import inline, kernel, wide
from planner.solvers.search.kernel.arrays import NEVER, NO_FIT, NONE, Bench, Problem, Record, Schedule, StepRange
from planner.solvers.search.kernel.blocks import LIFTED_OUT, add_entries, charge, lift_block, start_range
from planner.solvers.search.kernel.dice import below, between
from planner.solvers.search.kernel.jobs import set_option
from planner.solvers.search.kernel.prices import step_end
from planner.solvers.search.kernel.rematch import (
    add_cut,
    cut_around,
    end_head_with,
    leading_run,
    leading_start,
    match_tails,
    swap_tails,
)
from planner.solvers.search.kernel.routes import refresh
from planner.solvers.search.kernel.ruin import Focus
from planner.solvers.search.kernel.spots import best_spot

_REACH_MINUTES = 45


@kernel
def rematch_around(problem: Problem, schedule: Schedule, bench: Bench, focus: Focus) -> bool:
    """Match heads to tails around a link, letting each tail's first block start when its new head is free.

    For an undone job, one head first takes the job on, and the match makes room for it.
    """
    habits = bench.habits[0]
    worker, time, new = focus.worker, focus.time + below(habits, 2), StepRange(NONE, 0, 0, 0, 0)
    if worker == NONE:
        new, worker, time = _head_for(problem, schedule, bench, focus.job)
    if worker == NONE or not add_cut(problem, schedule, bench, worker, time, NEVER if new.job == NONE else time):
        return False
    first = last = max(bench.cuts[0].end, time - _REACH_MINUTES)
    if new.job != NONE:
        last = step_end(problem.steps[new.last], problem.jobs[new.job], time)
    reach = between(habits, 5, _REACH_MINUTES)
    cut_around(problem, schedule, bench, first - reach, last + reach)
    for index in range(habits.cuts):
        _lift_leading_block(problem, schedule, bench.cuts[index])
    if new.job != NONE:
        end_head_with(problem, bench.cuts[0], new, time)
    if match_tails(problem, schedule, bench, False) == NO_FIT:
        return False
    swap_tails(problem, schedule, bench)
    if new.job != NONE:
        set_option(problem, schedule, new.job, problem.jobs[new.job].first_option + problem.jobs[new.job].options - 1)
        _put(problem, schedule, new, worker, time)
    for index in range(habits.cuts):
        head = bench.cuts[index]
        tail = bench.cuts[head.tail]
        if tail.job != NONE:
            run = leading_run(problem, schedule, tail)
            _put(problem, schedule, run, head.worker, leading_start(problem, run, head, tail))
    return True


@kernel
def _put(problem: Problem, schedule: Schedule, run: StepRange, worker: int, start: int) -> None:
    add_entries(problem, schedule, run, worker, start)
    refresh(problem, schedule, worker)
    charge(problem, schedule, run.job, run.position, start)


@inline
def _head_for(problem: Problem, schedule: Schedule, bench: Bench, index: int) -> tuple[StepRange, int, int]:
    """A worker who can start the job with no lounge stay, whatever comes after; if one worker can do it all."""
    job = problem.jobs[index]
    number = problem.options[job.first_option + job.options - 1].first_block
    block = problem.blocks[number]
    run = StepRange(index, 0, number, block.first_step, block.first_step + block.steps - 1)
    latest = min(job.last_reach - block.to_reach, job.last_pickup)
    for step in range(run.first + 1, run.last + 1):
        latest = latest if problem.steps[step].joins else NONE
    if latest < job.ready:
        return run, NONE, 0
    earliest = between(bench.habits[0], job.ready, latest)
    _, worker, start = best_spot(problem, schedule, bench, run, earliest, latest, True)
    return run, worker, start


@inline
def _lift_leading_block(problem: Problem, schedule: Schedule, cut: Record) -> None:
    """Only a block that this worker does alone and in one run, and no other of whose job is lifted."""
    entries = schedule.entries[cut.worker]
    job, position = wide(entries[cut.position].job), wide(entries[cut.position].block)
    if job == NONE or schedule.jobs[job].option < 0:
        return
    option = problem.options[schedule.jobs[job].option]
    block = problem.blocks[option.first_block + position]
    for other in range(option.blocks):
        if schedule.jobs[job].starts[other] == LIFTED_OUT:
            return
    at = cut.position
    for offset in range(block.steps):
        leg = problem.jobs[job].first_leg + block.first_leg + offset
        if offset and not problem.steps[block.first_step + offset].joins:
            return
        if schedule.leg_workers[leg] != NONE:
            if entries[at].leg != leg or entries[at + 1].start == entries[at].start:
                return
            at += 1
    cut.job, cut.block, cut.usual_start = job, position, schedule.jobs[job].starts[position]
    lift_block(problem, schedule, job, position)
    cut.earliest, cut.latest = start_range(problem, schedule, job, position)


@kernel
def shuffle_tails(problem: Problem, schedule: Schedule, bench: Bench, focus: Focus) -> None:
    """Swap what the ruined workers do after their holes, so that the lifted blocks can change hands."""
    habits = bench.habits[0]
    count, habits.cuts = habits.cuts, 0
    for index in range(count):
        # Later lifts may have moved the cut.
        add_cut(problem, schedule, bench, bench.cuts[index].worker, focus.time, NEVER)
    if match_tails(problem, schedule, bench, True) < NO_FIT:
        swap_tails(problem, schedule, bench)
