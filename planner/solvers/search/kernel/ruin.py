"""The first half of a move: removing the blocks around its centre."""

from planner.solvers.compiling.decorators import as_int64, inline, kernel
from planner.solvers.search.kernel.arrays import (
    MOST_REMOVED,
    NEVER,
    NONE,
    UNPLACED,
    ProblemData,
    Record,
    Records,
    Schedule,
    Workspace,
)
from planner.solvers.search.kernel.blocks import block_count, remove_block
from planner.solvers.search.kernel.centre import Centre
from planner.solvers.search.kernel.jobs import remove_job
from planner.solvers.search.kernel.parameters import (
    LARGE_RUIN,
    LEAVE_TRIP_RATE,
    MOST_NEIGHBOUR_DRAWS,
    MOST_NEIGHBOURS_COMPARED,
    MOST_UNDONE_OFFERED,
    MOST_UNDONE_SCANNED,
    SAME_FLIGHT_RATE,
    SHIFT_MARGIN_MINUTES,
    SKIP_UNSKILLED_RATE,
    SMALL_RUIN,
    STRING_SPREAD_MINUTES,
    UNDONE_NEAR_MINUTES,
)
from planner.solvers.search.kernel.rematch import add_cut
from planner.solvers.search.kernel.rng import randint, randrange, uniform
from planner.solvers.search.kernel.routes import first_from


@kernel
def ruin(problem: ProblemData, schedule: Schedule, workspace: Workspace, centre: Centre) -> None:
    """Remove a short string of blocks from each of a few routes. The workspace gets them, and a cut in each hole."""
    rng = workspace.rng[0]
    workers, longest = SMALL_RUIN if uniform(rng) < workspace.rates[0].small_ruin else LARGE_RUIN
    if centre.worker == NONE:
        note_removed(workspace, centre.job, NONE)
    else:
        _remove_string(problem, schedule, workspace, centre.worker, centre.time, centre.job, longest)
    for _ in range(randint(rng, 1, workers - 1)):
        time = centre.time + int((2 * uniform(rng) - 1) * STRING_SPREAD_MINUTES)
        worker = _neighbour(problem, schedule, rng, centre, time)
        if worker != NONE:
            _remove_string(problem, schedule, workspace, worker, time, NONE, longest)
    job = problem.jobs[centre.job]
    if job.flight_jobs > 1 and uniform(rng) < SAME_FLIGHT_RATE:
        other = as_int64(problem.flight_jobs[job.first_flight_job + randrange(rng, job.flight_jobs)])
        _remove(problem, schedule, workspace, other, NONE)
    _add_undone_nearby(problem, workspace, centre)


@inline
def _neighbour(problem: ProblemData, schedule: Schedule, rng: Record, centre: Centre, time: int) -> int:
    """Of a few workers on shift, the one whose gap is closest to the centre in time and place; or NONE."""
    area = problem.areas[centre.area]
    best, best_worker = NEVER, NONE
    to_compare = randint(rng, 1, MOST_NEIGHBOURS_COMPARED)
    if area.workers == 0:
        return NONE
    for _ in range(MOST_NEIGHBOUR_DRAWS):
        index = area.first_worker + randrange(rng, area.workers)
        worker = problem.workers[index]
        on_shift = worker.start - SHIFT_MARGIN_MINUTES <= time <= worker.end + SHIFT_MARGIN_MINUTES
        if index == centre.worker or worker.locked or not on_shift:
            continue
        if not problem.can_take[problem.jobs[centre.job].needs, index] and uniform(rng) < SKIP_UNSKILLED_RATE:
            continue
        entries = schedule.entries[index]
        position = first_from(entries, schedule.routes[index].count, time)
        before, after = entries[position - 1], entries[position]
        distance = min(abs(before.end - time), after.start - time) + problem.walk[before.destination, centre.node]
        if distance < best:
            best, best_worker = distance, index
        to_compare -= 1
        if to_compare == 0:
            break
    return best_worker


@kernel
def _remove_string(
    problem: ProblemData, schedule: Schedule, workspace: Workspace, worker: int, time: int, job: int, longest: int
) -> None:
    """Remove the blocks of a route that lie nearest a time, beginning with that of `job` if one is named."""
    rng, entries, route = workspace.rng[0], schedule.entries[worker], schedule.routes[worker]
    for _ in range(randint(rng, 1, longest)):
        position = _nearest_entry(entries, route.count, time, job)
        start, job = entries[position].start, NONE
        while entries[position].job != NONE and entries[position].start == start:
            entry = entries[position]
            if not _remove(problem, schedule, workspace, as_int64(entry.job), as_int64(entry.block_number)):
                break
            if uniform(rng) < LEAVE_TRIP_RATE:
                break
            position = first_from(entries, route.count, start)
    add_cut(problem, schedule, workspace, worker, time, NEVER)


@inline
def _nearest_entry(entries: Records, count: int, time: int, job: int) -> int:
    """The position of the job's first entry from `time` on; or, with no job, of the entry nearest that time."""
    position = first_from(entries, count, time)
    if job != NONE:
        while entries[position].job not in (job, NONE):
            position += 1
    elif entries[position].job == NONE or (
        position > 1 and time - entries[position - 1].end < entries[position].start - time
    ):
        position -= 1
    return position


@kernel
def _remove(problem: ProblemData, schedule: Schedule, workspace: Workspace, job: int, block_number: int) -> bool:
    """Remove a block, or at times its whole job, and note it for recreating. False if it has to stay."""
    state = schedule.jobs[job]
    if problem.jobs[job].fixed or state.itinerary == NONE or workspace.scratch[0].removed_count >= MOST_REMOVED:
        return False
    one_block = block_count(problem, state) == 1
    if one_block or block_number == NONE or uniform(workspace.rng[0]) < workspace.rates[0].whole_job:
        remove_job(problem, schedule, job)
        note_removed(workspace, job, NONE)
    elif state.starts[block_number] != UNPLACED:
        remove_block(problem, schedule, job, block_number)
        note_removed(workspace, job, block_number)
    return True


@inline
def note_removed(workspace: Workspace, job: int, block_number: int) -> None:
    """List a block for recreating, or with NONE a whole job."""
    removed = workspace.removed[workspace.scratch[0].removed_count]
    removed.job, removed.block_number = job, block_number
    workspace.scratch[0].removed_count += 1


@inline
def _add_undone_nearby(problem: ProblemData, workspace: Workspace, centre: Centre) -> None:
    """Add to the removed jobs a few undone ones of about that time, which one of the ruined workers could do."""
    rng, scratch = workspace.rng[0], workspace.scratch[0]
    first, to_add = randrange(rng, scratch.undone_count), randint(rng, 0, MOST_UNDONE_OFFERED)
    for offset in range(min(scratch.undone_count, MOST_UNDONE_SCANNED)):
        if to_add == 0 or scratch.removed_count >= MOST_REMOVED:
            return
        job = as_int64(workspace.undone[(first + offset) % scratch.undone_count])
        if job == centre.job or not _needs_worker_near(problem, problem.jobs[job], centre.time):
            continue
        for cut in range(scratch.cut_count):
            if problem.can_take[problem.jobs[job].needs, workspace.cuts[cut].worker]:
                note_removed(workspace, job, NONE)
                to_add -= 1
                break


@inline
def _needs_worker_near(problem: ProblemData, job: Record, time: int) -> bool:
    """Whether a time is near the job's pickup, or near its way from a lounge to the gate."""
    itinerary = problem.itineraries[job.first_itinerary]
    last_end = min(job.last_pickup + problem.blocks[itinerary.first_block].to_reach, job.close)
    if job.ready - UNDONE_NEAR_MINUTES <= time <= last_end + UNDONE_NEAR_MINUTES:
        return True
    return itinerary.blocks > 1 and abs(job.latest_on_time - time) < UNDONE_NEAR_MINUTES
