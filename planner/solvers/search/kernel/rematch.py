"""The second assignment step: cut several routes around one time, and match heads to tails afresh.

Each pairing is priced for the head's own worker, so shift ends, skills, room and breaks all hold.
"""

from planner.solvers.compiling.decorators import inline, kernel
from planner.solvers.search.kernel.arrays import (
    MOST_CUTS,
    NEVER,
    NO_FIT,
    NONE,
    Bench,
    Problem,
    Record,
    Schedule,
    StepRange,
)
from planner.solvers.search.kernel.assignment import assign
from planner.solvers.search.kernel.dice import below, between, chance
from planner.solvers.search.kernel.prices import flight_hold, start_cost, step_end, step_start
from planner.solvers.search.kernel.routes import (
    break_cost,
    carries_on,
    first_from,
    gap_break_cost,
    refresh,
    tightness,
)

_WORKERS_LOOKED_AT = 60
_MARGIN_MINUTES = 10


@kernel
def add_cut(problem: Problem, schedule: Schedule, bench: Bench, index: int, time: int, until: int) -> bool:
    """Cut a route at its first gap from `time` on, if the worker is free there by `until`."""
    habits, worker, entries = bench.habits[0], problem.workers[index], schedule.entries[index]
    position = first_from(entries, schedule.routes[index].count, time)
    while entries[position].job != NONE and (
        entries[position].start == entries[position - 1].start or carries_on(entries, position)
    ):
        position += 1
    before = entries[position - 1]
    if before.end > until or worker.locked or habits.cuts == MOST_CUTS:
        return False
    for other in range(habits.cuts):
        if bench.cuts[other].worker == index:
            return False
    cut = bench.cuts[habits.cuts]
    habits.cuts += 1
    cut.worker, cut.position, cut.end, cut.place = index, position, before.end, before.destination
    cut.counts, cut.job = before.job != NONE, NONE
    cut.head_break = NEVER if worker.break_minutes else 0
    for gap in range(1, position if worker.break_minutes else 0):
        cut.head_break = min(cut.head_break, gap_break_cost(problem, worker, entries[gap - 1], entries[gap]))
    return True


@kernel
def cut_around(problem: Problem, schedule: Schedule, bench: Bench, start: int, end: int) -> None:
    """Add to the first cut some others in its area, of workers who are free at some point in a span."""
    habits = bench.habits[0]
    area = problem.areas[problem.workers[bench.cuts[0].worker].area]
    turn, looked_at = below(habits, area.workers), 0
    for offset in range(area.workers):
        index = area.first_worker + (turn + offset) % area.workers
        if problem.workers[index].start <= end and problem.workers[index].end >= start:
            time = between(habits, start, end + _MARGIN_MINUTES)
            add_cut(problem, schedule, bench, index, time, end)
            looked_at += 1
            if habits.cuts >= bench.odds[0].cuts or looked_at == _WORKERS_LOOKED_AT:
                return


@kernel
def _pairing(problem: Problem, schedule: Schedule, weights: Record, head: Record, tail: Record) -> float:
    """The price of the link from a head to a tail, and of the break on the route they make."""
    worker, entries = problem.workers[head.worker], schedule.entries[tail.worker]
    last = schedule.routes[tail.worker].count - 1
    after = entries[tail.position]
    until = after.start if after.job != NONE else worker.end
    if after.job != NONE and entries[last - 1].end > worker.end:
        return NO_FIT
    price, end, place, counts, pause = 0.0, head.end, head.place, head.counts, head.head_break
    if tail.job != NONE:
        price, end, place, pause = _with_leading_block(problem, schedule, weights, head, tail)
        counts = 1
    walk = problem.walk[place, after.origin]
    if price == NO_FIT or end + walk > until:
        return NO_FIT
    if head.worker != tail.worker and not _may_inherit(problem, schedule, head, tail):
        return NO_FIT
    wanted = problem.prices[0].slack if counts and after.job != NONE else 0
    if pause > 0:
        pause = min(pause, break_cost(problem.walk, worker, end, place, until, after.origin, wanted))
        for gap in range(tail.position + 1, last):
            pause = min(pause, gap_break_cost(problem, worker, entries[gap - 1], entries[gap]))
        if after.job != NONE:
            final = entries[last - 1]
            onward = entries[last].origin
            pause = min(pause, break_cost(problem.walk, worker, final.end, final.destination, worker.end, onward, 0))
        if pause == NEVER:
            return NO_FIT
    return price + weights.tightness * (tightness(until - end - walk, wanted) + pause) + weights.effort * walk


@inline
def leading_run(problem: Problem, schedule: Schedule, tail: Record) -> StepRange:
    index = problem.options[schedule.jobs[tail.job].option].first_block + tail.block
    block = problem.blocks[index]
    return StepRange(tail.job, tail.block, index, block.first_step, block.first_step + block.steps - 1)


@inline
def leading_start(problem: Problem, run: StepRange, head: Record, tail: Record) -> int:
    """As soon as the head is free; but a block that costs no waiting is not moved forward."""
    free = head.end + problem.walk[head.place, problem.steps[run.first].origin]
    waits = run.position == 0 and problem.jobs[run.job].wait_price > 0
    return max(free, tail.earliest if waits else tail.usual_start)


@inline
def _with_leading_block(
    problem: Problem, schedule: Schedule, weights: Record, head: Record, tail: Record
) -> tuple[float, int, int, int]:
    """The price of ending a head with the tail's leading block, and that head's end, place and break."""
    run, job = leading_run(problem, schedule, tail), problem.jobs[tail.job]
    first, last, prices = problem.steps[run.first], problem.steps[run.last], problem.prices[0]
    start = leading_start(problem, run, head, tail)
    if start > tail.latest or not problem.skilled[job.needs, head.worker]:
        return NO_FIT, 0, 0, 0
    end, walk = step_end(last, job, start), problem.walk[head.place, first.origin]
    wanted, pause = prices.slack if head.counts else 0, head.head_break
    if pause > 0:
        worker = problem.workers[head.worker]
        pause = min(pause, break_cost(problem.walk, worker, head.end, head.place, start, first.origin, wanted))
    wait_price = job.wait_price if run.position == 0 else 0
    cost = start_cost(prices, job, problem.blocks[run.block], wait_price, flight_hold(problem, schedule, job), start)
    price = weights.cost * cost + weights.tightness * tightness(start - head.end - walk, wanted)
    return price + weights.effort * (walk + end - start), end, last.destination, pause


@inline
def _may_inherit(problem: Problem, schedule: Schedule, head: Record, tail: Record) -> bool:
    entries, count = schedule.entries[tail.worker], schedule.routes[tail.worker].count
    if head.position + count - tail.position + 2 * MOST_CUTS > len(entries):
        return False
    room = problem.workers[head.worker].capacity
    load = 0
    for position in range(tail.position, count - 1):
        job = problem.jobs[entries[position].job]
        shared = entries[position].start == entries[position - 1].start
        load = load + job.size if shared else job.size
        if job.fixed or not problem.skilled[job.needs, head.worker] or (shared and load > room):
            return False
    return True


@kernel
def _present_price(problem: Problem, schedule: Schedule, bench: Bench) -> float:
    price = 0.0
    for index in range(bench.habits[0].cuts):
        price += _pairing(problem, schedule, bench.weights[0], bench.cuts[index], bench.cuts[index])
    return price


@kernel
def match_tails(problem: Problem, schedule: Schedule, bench: Bench, at_random: bool) -> float:
    """Choose each cut's `tail`, the best or any that fit, and return the price of all the pairings."""
    habits = bench.habits[0]
    for head in range(habits.cuts):
        for tail in range(habits.cuts):
            price = _pairing(problem, schedule, bench.weights[0], bench.cuts[head], bench.cuts[tail])
            # Among equals a route keeps its own tail.
            price = chance(habits) if at_random and price < NO_FIT else price + 1e-7 * (head != tail)
            habits.costs[head, tail] = price
    if not assign(habits, habits.cuts):
        return NO_FIT
    total = 0.0
    for tail in range(habits.cuts):
        bench.cuts[habits.head_of[tail]].tail = tail
        total += habits.costs[habits.head_of[tail], tail]
    return total


@inline
def end_head_with(problem: Problem, cut: Record, run: StepRange, start: int) -> None:
    job, first, last = problem.jobs[run.job], problem.steps[run.first], problem.steps[run.last]
    if cut.head_break > 0:
        worker, wanted = problem.workers[cut.worker], problem.prices[0].slack if cut.counts else 0
        pause = break_cost(
            problem.walk, worker, cut.end, cut.place, step_start(first, job, start), first.origin, wanted
        )
        cut.head_break = min(cut.head_break, pause)
    cut.end, cut.place, cut.counts = step_end(last, job, start), last.destination, True


@kernel
def price_room_for(problem: Problem, schedule: Schedule, bench: Bench, run: StepRange, index: int, start: int) -> float:
    """What it adds to end a worker's head with a run and match the tails again. `swap_tails` does it."""
    job = problem.jobs[run.job]
    begins, ends = step_start(problem.steps[run.first], job, start), step_end(problem.steps[run.last], job, start)
    bench.habits[0].cuts = 0
    if not add_cut(problem, schedule, bench, index, begins, begins):
        return NO_FIT
    cut_around(problem, schedule, bench, begins, ends)
    present = _present_price(problem, schedule, bench)
    end_head_with(problem, bench.cuts[0], run, start)
    matched = match_tails(problem, schedule, bench, False)
    return matched - present if max(matched, present) < NO_FIT else NO_FIT


@kernel
def swap_tails(problem: Problem, schedule: Schedule, bench: Bench) -> None:
    """Give each cut route the tail that was matched to it."""
    cuts, spare = bench.cuts, bench.spare_entries
    for index in range(bench.habits[0].cuts):
        cut = cuts[index]
        if cut.tail != index:
            for position in range(cut.position, schedule.routes[cut.worker].count):
                spare[index, position] = schedule.entries[cut.worker, position]
    for index in range(bench.habits[0].cuts):
        cut = cuts[index]
        if cut.tail == index:
            continue
        entries, position, source = schedule.entries[cut.worker], cut.position, cuts[cut.tail].position
        while spare[cut.tail, source].job != NONE:
            entries[position] = spare[cut.tail, source]
            schedule.leg_workers[entries[position].leg] = cut.worker
            position, source = position + 1, source + 1
        entries[position] = spare[cut.tail, source]
        entries[position].start = problem.workers[cut.worker].end
        schedule.routes[cut.worker].count = position + 1
        refresh(problem, schedule, cut.worker)
