"""Choosing where the schedule hurts, and lifting out the blocks around that spot."""

from typing import NamedTuple

from planner.solvers.compiling.decorators import inline, kernel, wide
from planner.solvers.search.kernel.arrays import GIVEN, MOST_LIFTED, NEVER, NONE, Bench, Problem, Schedule
from planner.solvers.search.kernel.blocks import LIFTED_OUT, lift_block
from planner.solvers.search.kernel.dice import below, between, chance
from planner.solvers.search.kernel.jobs import drop
from planner.solvers.search.kernel.prices import step_end, step_start
from planner.solvers.search.kernel.rematch import add_cut
from planner.solvers.search.kernel.routes import carries_on, first_from

_NEAR_MINUTES = 40


class Focus(NamedTuple):
    """A job's leg at a time and node. `worker` is NONE while the job is undone."""

    job: int
    worker: int
    area: int
    node: int
    time: int


@kernel
def choose_focus(problem: Problem, schedule: Schedule, bench: Bench, on_cost: bool) -> Focus:
    habits = bench.habits[0]
    throw = chance(habits)
    if habits.undone and throw < bench.odds[0].undone * min(0.3 + 0.04 * habits.undone, 1.0):
        return _undone_focus(problem, bench, wide(bench.undone[below(habits, habits.undone)]))
    if not on_cost and throw < 0.9 and schedule.totals[0].tightness:
        return _tight_focus(problem, schedule, bench)
    count = len(problem.jobs)
    job = below(habits, count)
    for _ in range(min(count, 200) if on_cost and throw < 0.75 else 0):
        state = schedule.jobs[job]
        if state.wait_cost or state.late_cost or state.hold:
            break
        job = (job + 1) % count
    if schedule.jobs[job].option == NONE:
        return _undone_focus(problem, bench, job)
    return _served_focus(problem, schedule, bench, job)


@inline
def _undone_focus(problem: Problem, bench: Bench, index: int) -> Focus:
    """A step of the job, at about the time it would be done."""
    habits, job = bench.habits[0], problem.jobs[index]
    if job.options == 0:
        return Focus(index, NONE, NONE, 0, 0)
    option = problem.options[job.first_option + below(habits, job.options)]
    position = below(habits, option.blocks)
    block = problem.blocks[option.first_block + position]
    step = problem.steps[block.first_step + below(habits, block.steps)]
    latest = max(min(job.last_reach - block.to_reach, job.last_pickup if position == 0 else NEVER), job.ready)
    start = between(habits, job.ready, latest)
    if 0 < position == option.blocks - 1:
        start = min(latest, job.on_time_reach - block.to_reach)
    time = between(habits, step_start(step, job, start), step_end(step, job, start))
    return Focus(index, NONE, step.area, step.origin, time)


@inline
def _served_focus(problem: Problem, schedule: Schedule, bench: Bench, index: int) -> Focus:
    job, state = problem.jobs[index], schedule.jobs[index]
    offset = 0 if state.wait_cost and chance(bench.habits[0]) < 0.8 else below(bench.habits[0], job.legs)
    while schedule.leg_workers[job.first_leg + offset] == NONE:
        offset = (offset + 1) % job.legs
    worker, position = wide(schedule.leg_workers[job.first_leg + offset]), 1
    while schedule.entries[worker, position].leg != job.first_leg + offset:
        position += 1
    entry = schedule.entries[worker, position]
    waited = (entry.start - job.ready) if state.wait_cost and offset == 0 else 0
    time = entry.start - below(bench.habits[0], waited + 1)
    return Focus(index, worker, problem.workers[worker].area, wide(entry.origin), time)


@inline
def _tight_focus(problem: Problem, schedule: Schedule, bench: Bench) -> Focus:
    """One side of a tight link; or of any link of a tight route, as its break may be the cause."""
    habits = bench.habits[0]
    worker = below(habits, len(problem.workers))
    while schedule.routes[worker].tightness == 0:
        worker = (worker + 1) % len(problem.workers)
    entries, route = schedule.entries[worker], schedule.routes[worker]
    chosen, seen = 2, 0
    for position in range(2, route.count - 1):
        before, after = entries[position - 1], entries[position]
        slack = after.start - before.end - problem.walk[before.destination, after.origin]
        tight = slack < problem.prices[0].slack and after.start != before.start
        if (tight and not carries_on(entries, position)) or (position == route.break_gap and route.break_cost):
            seen += 1
            chosen = position if below(habits, seen) == 0 else chosen
    entry = entries[chosen - below(habits, 2)]
    return Focus(wide(entry.job), worker, problem.workers[worker].area, wide(entry.origin), wide(entry.start))


@kernel
def ruin(problem: Problem, schedule: Schedule, bench: Bench, focus: Focus) -> None:
    """Lift a short string of blocks from each of a few workers, and note a cut in each hole."""
    habits = bench.habits[0]
    if focus.worker == NONE:
        _note_lifted(bench, focus.job, NONE)
    else:
        _lift_string(problem, schedule, bench, focus.worker, focus.time, focus.job)
    for _ in range(between(habits, 1, int(bench.odds[0].workers) - 1)):
        time = focus.time + int((2 * chance(habits) - 1) * bench.odds[0].spread)
        worker = _neighbour(problem, schedule, bench, focus, time)
        if worker != NONE:
            _lift_string(problem, schedule, bench, worker, time, NONE)
    job = problem.jobs[focus.job]
    if job.mates > 1 and chance(habits) < 0.15:
        # Passengers of one flight, put back together, can merge their trips.
        _lift(problem, schedule, bench, wide(problem.mates[job.first_mate + below(habits, job.mates)]), NONE)
    _note_undone_near(problem, bench, focus)


@inline
def _neighbour(problem: Problem, schedule: Schedule, bench: Bench, focus: Focus, time: int) -> int:
    """Of a few workers on shift, the one whose gap is closest to the focus in time and place."""
    habits, area = bench.habits[0], problem.areas[focus.area]
    best, best_worker = NEVER, NONE
    rivals = between(habits, 1, 6)
    for _ in range(40 if area.workers else 0):
        index = area.first_worker + below(habits, area.workers)
        worker = problem.workers[index]
        if index == focus.worker or worker.locked or not worker.start - 30 <= time <= worker.end + 30:
            continue
        if not problem.skilled[problem.jobs[focus.job].needs, index] and chance(habits) < 0.8:
            continue
        entries = schedule.entries[index]
        position = first_from(entries, schedule.routes[index].count, time)
        before, after = entries[position - 1], entries[position]
        distance = min(abs(before.end - time), after.start - time) + problem.walk[before.destination, focus.node]
        if distance < best:
            best, best_worker = distance, index
        rivals -= 1
        if rivals == 0:
            break
    return best_worker


@kernel
def _lift_string(problem: Problem, schedule: Schedule, bench: Bench, worker: int, time: int, job: int) -> None:
    """Lift the blocks of a route that lie nearest a time, beginning with that of `job` if one is named."""
    entries, route = schedule.entries[worker], schedule.routes[worker]
    for _ in range(between(bench.habits[0], 1, int(bench.odds[0].string))):
        position = first_from(entries, route.count, time)
        if job != NONE:
            while entries[position].job not in (job, NONE):
                position += 1
        elif entries[position].job == NONE or (
            position > 1 and time - entries[position - 1].end < entries[position].start - time
        ):
            position -= 1
        start, job = entries[position].start, NONE
        # Mostly, a shared trip comes out whole; a block that leaves it alone is a split.
        while entries[position].job != NONE and entries[position].start == start:
            if not _lift(problem, schedule, bench, wide(entries[position].job), wide(entries[position].block)):
                break
            if chance(bench.habits[0]) < 0.3:
                break
            position = first_from(entries, route.count, start)
    add_cut(problem, schedule, bench, worker, time, NEVER)


@kernel
def _lift(problem: Problem, schedule: Schedule, bench: Bench, job: int, position: int) -> bool:
    state = schedule.jobs[job]
    if problem.jobs[job].fixed or state.option == NONE or bench.habits[0].lifted >= MOST_LIFTED:
        return False
    one_block = state.option == GIVEN or problem.options[state.option].blocks == 1
    if one_block or position == NONE or chance(bench.habits[0]) < bench.odds[0].whole_job:
        drop(problem, schedule, job)
        _note_lifted(bench, job, NONE)
    elif state.starts[position] != LIFTED_OUT:
        lift_block(problem, schedule, job, position)
        _note_lifted(bench, job, position)
    return True


@inline
def _note_lifted(bench: Bench, job: int, position: int) -> None:
    lifted = bench.lifted[bench.habits[0].lifted]
    lifted.job, lifted.block = job, position
    bench.habits[0].lifted += 1


@inline
def _note_undone_near(problem: Problem, bench: Bench, focus: Focus) -> None:
    """Offer the holes to undone jobs of about that time that one of their workers could do."""
    habits = bench.habits[0]
    turn, room = below(habits, habits.undone), between(habits, 0, int(bench.odds[0].offers))
    for offset in range(min(habits.undone, 400)):
        index = wide(bench.undone[(turn + offset) % habits.undone])
        job = problem.jobs[index]
        if room == 0 or habits.lifted >= MOST_LIFTED:
            return
        if index == focus.job:
            continue
        length = problem.blocks[problem.options[job.first_option].first_block].to_reach
        at_pickup = job.ready - _NEAR_MINUTES <= focus.time <= min(job.last_pickup + length, job.close) + _NEAR_MINUTES
        at_gate = problem.options[job.first_option].blocks > 1 and abs(job.on_time_reach - focus.time) < _NEAR_MINUTES
        for cut in range(habits.cuts if at_pickup or at_gate else 0):
            if problem.skilled[job.needs, bench.cuts[cut].worker]:
                _note_lifted(bench, index, NONE)
                room -= 1
                break
