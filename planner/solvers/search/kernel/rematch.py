"""Finding workers by matching: cut several routes around one time, and match heads to tails afresh.

A head is a route up to its cut, and a tail is the rest. Each pairing is priced for the head's own worker,
so shift ends, skills, room and breaks all hold.
"""

from planner.solvers.compiling.decorators import as_int64, inline, kernel
from planner.solvers.search.kernel.arrays import (
    MOST_CUTS,
    NEVER,
    NO_FIT,
    NONE,
    ROOM_AFTER_SWAP,
    ProblemData,
    Record,
    Records,
    Schedule,
    StepRange,
    Workspace,
)
from planner.solvers.search.kernel.assignment import assign
from planner.solvers.search.kernel.change_penalty import hand_over_price, route_change_cost
from planner.solvers.search.kernel.parameters import (
    CUT_MARGIN_MINUTES,
    MOST_WORKERS_TRIED_FOR_CUTS,
    ROUTES_CUT,
    TAIL_SWAP_PRICE,
)
from planner.solvers.search.kernel.prices import (
    block_wait_price,
    flight_hold,
    start_cost,
    start_risk,
    step_end,
    step_start,
)
from planner.solvers.search.kernel.rng import randint, randrange, uniform
from planner.solvers.search.kernel.routes import (
    break_cost,
    first_from,
    gap_break_cost,
    is_too_full,
    keeps_passenger,
    same_trip,
    tightness,
    update_route,
)


@kernel
def add_cut(problem: ProblemData, schedule: Schedule, workspace: Workspace, index: int, time: int, until: int) -> bool:
    """Cut a worker's route at its first gap from `time` on, if the worker is free there by `until`. Says if it did."""
    scratch, worker, entries = workspace.scratch[0], problem.workers[index], schedule.entries[index]
    position = _first_gap_from(entries, schedule.routes[index].count, time)
    before = entries[position - 1]
    if before.end > until or worker.locked or scratch.cut_count == MOST_CUTS:
        return False
    for other in range(scratch.cut_count):
        if workspace.cuts[other].worker == index:
            return False
    cut = workspace.cuts[scratch.cut_count]
    scratch.cut_count += 1
    cut.worker, cut.position, cut.end, cut.place = index, position, before.end, before.destination
    cut.after_job, cut.job = before.job != NONE, NONE
    cut.head_break_cost = _least_break_cost(problem, worker, entries, 1, position) if worker.break_minutes else 0
    return True


@inline
def _first_gap_from(entries: Records, count: int, time: int) -> int:
    """The first position from `time` on that neither splits a trip nor leaves a passenger between two."""
    position = first_from(entries, count, time)
    while entries[position].job != NONE and (
        same_trip(entries[position - 1], entries[position]) or keeps_passenger(entries, position)
    ):
        position += 1
    return position


@inline
def _least_break_cost(problem: ProblemData, worker: Record, entries: Records, first: int, end: int) -> int:
    """The least that a worker's break costs in the gaps before positions `first` to `end` - 1, or NEVER."""
    cost = NEVER
    for gap in range(first, end):
        cost = min(cost, gap_break_cost(problem, worker, entries[gap - 1], entries[gap]))
    return cost


@kernel
def cut_around(problem: ProblemData, schedule: Schedule, workspace: Workspace, start: int, end: int) -> None:
    """Add to the first cut some others in its area, of workers who are free at some point in a span."""
    rng = workspace.rng[0]
    area = problem.areas[problem.workers[workspace.cuts[0].worker].area]
    first, tried = randrange(rng, area.workers), 0
    for offset in range(area.workers):
        index = area.first_worker + (first + offset) % area.workers
        if problem.workers[index].start <= end and problem.workers[index].end >= start:
            time = randint(rng, start, end + CUT_MARGIN_MINUTES)
            add_cut(problem, schedule, workspace, index, time, end)
            tried += 1
            if workspace.scratch[0].cut_count >= ROUTES_CUT or tried == MOST_WORKERS_TRIED_FOR_CUTS:
                return


@kernel
def _pairing_price(problem: ProblemData, schedule: Schedule, weights: Record, head: Record, tail: Record) -> float:
    """The price of the link from a head to a tail, and of the break on the route they make; or NO_FIT."""
    worker, entries = problem.workers[head.worker], schedule.entries[tail.worker]
    last = schedule.routes[tail.worker].count - 1
    after = entries[tail.position]
    until, target_slack = worker.end, 0
    if after.job != NONE:
        if entries[last - 1].end > worker.end:
            return NO_FIT
        until, target_slack = after.start, problem.prices[0].slack
    price, end, place, break_price = 0.0, head.end, head.place, head.head_break_cost
    if tail.job != NONE:
        price, end, place, break_price = _with_leading_block(problem, schedule, weights, head, tail)
    elif not head.after_job:
        target_slack = 0
    walk = problem.walk[place, after.origin]
    if price == NO_FIT or end + walk > until or not _may_take_tail(problem, schedule, head, tail):
        return NO_FIT
    if break_price > 0:
        in_link = break_cost(problem.walk, worker, end, place, until, after.origin, target_slack)
        break_price = min(break_price, in_link, _tail_break_cost(problem, worker, entries, tail.position, last))
        if break_price == NEVER:
            return NO_FIT
    price += weights.cost * route_change_cost(problem, head.worker, entries, tail.position, last + 1)
    return (
        price + weights.tightness * (tightness(until - end - walk, target_slack) + break_price) + weights.effort * walk
    )


@inline
def _tail_break_cost(problem: ProblemData, worker: Record, entries: Records, first: int, last: int) -> int:
    """The least that a worker's break costs within a tail, or after it up to their own shift's end; or NEVER."""
    if entries[first].job == NONE:
        return NEVER
    final = entries[last - 1]
    at_end = break_cost(problem.walk, worker, final.end, final.destination, worker.end, entries[last].origin, 0)
    return min(_least_break_cost(problem, worker, entries, first + 1, last), at_end)


@inline
def leading_steps(problem: ProblemData, schedule: Schedule, tail: Record) -> StepRange:
    """All the steps of the block that was removed from the front of a tail."""
    index = problem.itineraries[schedule.jobs[tail.job].itinerary].first_block + tail.block_number
    block = problem.blocks[index]
    return StepRange(tail.job, tail.block_number, index, block.first_step, block.first_step + block.steps - 1)


@inline
def leading_start(problem: ProblemData, steps: StepRange, head: Record, tail: Record) -> int:
    """A tail's leading block starts when it is best to, or else as soon after that as the head is free."""
    return max(head.end + problem.walk[head.place, problem.steps[steps.first].origin], tail.best_start)


@inline
def _with_leading_block(
    problem: ProblemData, schedule: Schedule, weights: Record, head: Record, tail: Record
) -> tuple[float, int, int, int]:
    """The price of ending a head with the tail's leading block, and that head's end, place and break cost."""
    steps, job = leading_steps(problem, schedule, tail), problem.jobs[tail.job]
    first, last, prices = problem.steps[steps.first], problem.steps[steps.last], problem.prices[0]
    start = leading_start(problem, steps, head, tail)
    if start > tail.latest or not problem.can_take[job.needs, head.worker]:
        return NO_FIT, 0, 0, 0
    end, walk = step_end(last, job, start), problem.walk[head.place, first.origin]
    target_slack, break_price = prices.slack if head.after_job else 0, head.head_break_cost
    if break_price > 0:
        worker = problem.workers[head.worker]
        in_link = break_cost(problem.walk, worker, head.end, head.place, start, first.origin, target_slack)
        break_price = min(break_price, in_link)
    wait_price, hold_minutes = block_wait_price(job, steps.block_number), flight_hold(problem, schedule, job)
    cost = start_cost(problem, job, problem.blocks[steps.block_index], wait_price, hold_minutes, start)
    cost += hand_over_price(problem, steps, head.worker, start) if prices.in_force else 0
    price = weights.cost * cost + weights.tightness * tightness(start - head.end - walk, target_slack)
    price += weights.risk * start_risk(problem, job, problem.blocks[steps.block_index], start)
    return price + weights.effort * (walk + end - start), end, last.destination, break_price


@inline
def _may_take_tail(problem: ProblemData, schedule: Schedule, head: Record, tail: Record) -> bool:
    """Whether the head's worker has the skills and the room for all of a tail, and none of it is fixed."""
    if head.worker == tail.worker:
        return True
    entries, count = schedule.entries[tail.worker], schedule.routes[tail.worker].count
    if head.position + count - tail.position + ROOM_AFTER_SWAP > len(entries):
        return False
    capacity = problem.workers[head.worker].capacity
    load = flight = heads = 0
    for position in range(tail.position, count - 1):
        job = problem.jobs[entries[position].job]
        shared = same_trip(entries[position - 1], entries[position])
        load = load + job.size if shared else job.size
        # Passengers who board together are as many for one worker as for another.
        flight, heads = _boarding_so_far(entries[position], shared, flight, heads)
        has_no_room = shared and is_too_full(problem, capacity, load, flight, heads)
        if job.fixed or not problem.can_take[job.needs, head.worker] or has_no_room:
            return False
    return True


@inline
def _boarding_so_far(entry: Record, shared: bool, flight: int, heads: int) -> tuple[int, int]:
    """With one more entry: the flight that all on its trip board, or 0, and how many they are."""
    if not shared:
        return as_int64(entry.flight), 1
    return flight if entry.flight == flight else 0, heads + 1


@kernel
def match_tails(problem: ProblemData, schedule: Schedule, workspace: Workspace, at_random: bool) -> float:
    """Choose each cut's `tail`, the best or any that fit. Returns the price of all the pairings, or NO_FIT."""
    count, cuts, assignment = workspace.scratch[0].cut_count, workspace.cuts, workspace.assignment[0]
    for head in range(count):
        for tail in range(count):
            price = _pairing_price(problem, schedule, workspace.weights[0], cuts[head], cuts[tail])
            if at_random and price < NO_FIT:
                price = uniform(workspace.rng[0])
            elif head != tail:
                price += TAIL_SWAP_PRICE
            assignment.costs[head, tail] = price
    if not assign(assignment, count):
        return NO_FIT
    total = 0.0
    for tail in range(count):
        cuts[assignment.head_of[tail]].tail = tail
        total += assignment.costs[assignment.head_of[tail], tail]
    return total


@inline
def end_head_with(problem: ProblemData, cut: Record, steps: StepRange, start: int) -> None:
    """Make a cut read as if its head ended with these steps. The route itself is not changed."""
    job, first, last = problem.jobs[steps.job], problem.steps[steps.first], problem.steps[steps.last]
    if cut.head_break_cost > 0:
        worker, target_slack = problem.workers[cut.worker], problem.prices[0].slack if cut.after_job else 0
        break_price = break_cost(
            problem.walk, worker, cut.end, cut.place, step_start(first, job, start), first.origin, target_slack
        )
        cut.head_break_cost = min(cut.head_break_cost, break_price)
    cut.end, cut.place, cut.after_job = step_end(last, job, start), last.destination, True


@kernel
def price_room_for(
    problem: ProblemData,
    schedule: Schedule,
    workspace: Workspace,
    steps: StepRange,
    index: int,
    start: int,
    most: float,
) -> float:
    """What it adds to end a worker's head with some steps and match the tails again. `swap_tails` does it.

    It is NO_FIT if finding a head for that worker's tail alone adds the `most`.
    """
    job = problem.jobs[steps.job]
    begins, ends = step_start(problem.steps[steps.first], job, start), step_end(problem.steps[steps.last], job, start)
    workspace.scratch[0].cut_count = 0
    if not add_cut(problem, schedule, workspace, index, begins, begins):
        return NO_FIT
    cut_around(problem, schedule, workspace, begins, ends)
    weights, cuts, count = workspace.weights[0], workspace.cuts, workspace.scratch[0].cut_count
    current, least = _pairing_price(problem, schedule, weights, cuts[0], cuts[0]), NO_FIT
    end_head_with(problem, cuts[0], steps, start)
    for head in range(count):
        least = min(least, _pairing_price(problem, schedule, weights, cuts[head], cuts[0]))
    if least == NO_FIT or least - current >= most:
        return NO_FIT
    matched = match_tails(problem, schedule, workspace, False)
    for head in range(1, count):
        current += workspace.assignment[0].costs[head, head]
    return matched - current if max(matched, current) < NO_FIT else NO_FIT


@kernel
def swap_tails(problem: ProblemData, schedule: Schedule, workspace: Workspace) -> None:
    """Give each cut route the tail that was matched to it."""
    cuts, spare = workspace.cuts, workspace.spare_entries
    for index in range(workspace.scratch[0].cut_count):
        cut = cuts[index]
        if cut.tail != index:
            for position in range(cut.position, schedule.routes[cut.worker].count):
                spare[index, position] = schedule.entries[cut.worker, position]
    for index in range(workspace.scratch[0].cut_count):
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
        update_route(problem, schedule, cut.worker)
