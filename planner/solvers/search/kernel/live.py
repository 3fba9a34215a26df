"""The small edits and readings of a live schedule, of which each answer to news needs many."""

from typing import NamedTuple

from planner.solvers.compiling.decorators import as_int64, entry, inline, kernel
from planner.solvers.search.kernel.arrays import NEVER, NONE, UNPLACED, Numbers, Record, Records, Schedule
from planner.solvers.search.kernel.changes import note_job
from planner.solvers.search.kernel.parameters import LEAST_STAY_MINUTES, LONGEST_WALK_TO_POST, SPARE_MINUTES

# A route's first gap.
_FIRST_GAP = 1


class LiveData(NamedTuple):
    """A live schedule's own arrays of `ProblemData`, each job's state as it was last `seen`, and room for a list."""

    jobs: Records
    workers: Records
    walk: Numbers
    homes: Numbers
    seen: Records
    found: Numbers


@entry
def replace_entries(schedule: Schedule, worker: int, job: int, new: Records) -> None:
    """Put these entries, if any, in the place of all that a job has on a worker's route."""
    route, entries = schedule.routes[worker], schedule.entries[worker]
    _remove_entries(route, entries, job)
    for index in range(len(new)):
        position = route.count
        while position == route.count or (position > 1 and entries[position - 1].start > new[index].start):
            entries[position] = entries[position - 1]
            position -= 1
        entries[position] = new[index]
        schedule.leg_workers[new[index].leg] = worker
        route.count += 1


@kernel
def _remove_entries(route: Record, entries: Records, job: int) -> None:
    count = 1
    for position in range(1, route.count):
        if entries[position].job != job:
            entries[count] = entries[position]
            count += 1
    route.count, route.is_stale = count, True


@entry
def leave_undone(live: LiveData, schedule: Schedule, job: int, is_seen: bool) -> None:
    """Take a job's legs off their routes. Unless that `is_seen`, it is a change."""
    record, state = live.jobs[job], schedule.jobs[job]
    for leg in range(record.first_leg, record.first_leg + record.legs):
        worker = schedule.leg_workers[leg]
        if worker != NONE:
            _remove_entries(schedule.routes[worker], schedule.entries[worker], job)
            schedule.leg_workers[leg] = NONE
    state.itinerary = NONE
    state.wait_cost = state.late_cost = state.hold = state.risk = state.first_cost = 0
    for block_number in range(len(state.starts)):
        state.starts[block_number] = UNPLACED
    note_job(schedule, job)
    if is_seen:
        see(live, schedule, job)


@entry
def see(live: LiveData, schedule: Schedule, job: int) -> None:
    """From now on, a job has changed only if it is other than it is now."""
    live.seen[job] = schedule.jobs[job]
    for leg in range(live.jobs[job].first_leg, live.jobs[job].first_leg + live.jobs[job].legs):
        live.homes[leg] = schedule.leg_workers[leg]


@entry
def list_legs(live: LiveData, schedule: Schedule, job: int, legs: Records) -> int:
    """Write a job's legs, each as an `OLD_LEG`, and say how many they are."""
    count = 0
    for number in range(live.jobs[job].first_leg, live.jobs[job].first_leg + live.jobs[job].legs):
        worker, position = schedule.leg_workers[number], 1
        if worker == NONE:
            continue
        while position < schedule.routes[worker].count and schedule.entries[worker, position].leg != number:
            position += 1
        leg, its = legs[count], schedule.entries[worker, position]
        leg.worker, leg.kind, leg.start, leg.end = worker, its.kind, its.start, its.end
        leg.origin, leg.destination = its.origin, its.destination
        count += 1
    return count


@entry
def list_changed(live: LiveData, current: Schedule) -> int:
    """List the jobs that are other than they were seen, some more than once. Only what `current` notes can be."""
    count, item = 0, current.changed[-1]
    while item != NONE:
        job = as_int64(item - len(current.routes))
        if job < 0:
            for its in current.entries[item, 1 : current.routes[item].count - 1]:
                live.found[count] = its.job
                count += live.homes[its.leg] != item and not live.jobs[its.job].fixed
        elif _is_retimed(live.seen[job], current.jobs[job]):
            live.found[count] = job
            count += 1
        item = current.changed[item]
    return count


@inline
def _is_retimed(old: Record, new: Record) -> bool:
    differs = old.itinerary != new.itinerary
    for block_number in range(len(new.starts)):
        differs |= old.starts[block_number] != new.starts[block_number]
    return differs


@entry
def list_undone(live: LiveData, schedule: Schedule, jobs: int) -> int:
    """List those of the first so many jobs that are to be planned, and have no legs."""
    count = 0
    for job in range(jobs):
        if schedule.jobs[job].itinerary == NONE and live.jobs[job].itineraries:
            live.found[count] = job
            count += 1
    return count


@entry
def pass_time(live: LiveData, schedule: Schedule, now: int) -> None:
    """An idle worker stays where they are."""
    for worker in range(len(live.workers)):
        if live.workers[worker].start < now:
            _come_free(live, schedule, worker, now, schedule.entries[worker, 0].destination)


@inline
def _come_free(live: LiveData, schedule: Schedule, worker: int, time: int, node: int) -> None:
    live.workers[worker].start = schedule.entries[worker, 0].end = time
    schedule.entries[worker, 0].destination, schedule.routes[worker].is_stale = node, True


@entry
def post_idle(live: LiveData, schedule: Schedule, posts: Numbers, hubs: Numbers, now: int) -> int:
    """Send the nearest idle worker to each post where nobody waits, and the others to a hub. Lists who is sent."""
    count = 0
    for post in posts:
        nearest, walk = _nearest_to(live, schedule, post, posts, now)
        if nearest != NONE and walk:
            _come_free(live, schedule, nearest, now + walk, post)
            live.found[count] = nearest
            count += 1
    for worker in range(len(live.workers)):
        if _may_leave(live, schedule, worker, now) and _gather(live, schedule, worker, hubs, now):
            live.found[count] = worker
            count += 1
    return count


@inline
def _nearest_to(live: LiveData, schedule: Schedule, post: int, posts: Numbers, now: int) -> tuple[int, int]:
    """Someone who waits at a post, or else the nearest idle worker who is at none, or NONE; and their walk."""
    nearest, least = NONE, LONGEST_WALK_TO_POST + 1
    for worker in range(len(live.workers)):
        walk = _walk_to_stay(live, schedule, worker, post, now)
        is_idle = live.workers[worker].start == now
        if walk < least and (walk == 0 or (is_idle and not _is_at_any(live, schedule, worker, posts))):
            nearest, least = worker, walk
    return nearest, least


@inline
def _is_at_any(live: LiveData, schedule: Schedule, worker: int, nodes: Numbers) -> bool:
    is_there = False
    for node in nodes:
        is_there |= live.walk[schedule.entries[worker, 0].destination, node] == 0
    return is_there


@inline
def _break_first(live: LiveData, schedule: Schedule, worker: int) -> int:
    """The minutes of any break that comes before a worker's next job."""
    return live.workers[worker].break_minutes if schedule.routes[worker].break_gap == _FIRST_GAP else 0


@inline
def _walk_to_stay(live: LiveData, schedule: Schedule, worker: int, post: int, now: int) -> int:
    """A worker's walk to a post, or NEVER unless they are soon free, and can stay there for a while."""
    record = live.workers[worker]
    if record.start > now + LONGEST_WALK_TO_POST or record.locked or record.end < now:
        return NEVER
    there, first = live.walk[schedule.entries[worker, 0].destination, post], schedule.entries[worker, 1]
    leaves, rest = record.start + there + LEAST_STAY_MINUTES, _break_first(live, schedule, worker)
    can_stay = leaves + rest + live.walk[post, first.origin] <= first.start and (not rest or leaves < record.break_from)
    return as_int64(there) if can_stay else NEVER


@inline
def _may_leave(live: LiveData, schedule: Schedule, worker: int, now: int) -> bool:
    """Whether a worker is on shift and free this minute, and no break is about to be due."""
    record = live.workers[worker]
    is_break_near = _break_first(live, schedule, worker) and now + LONGEST_WALK_TO_POST >= record.break_from
    return record.start == now and record.shift_end > now and not (record.locked or is_break_near)


@inline
def _gather(live: LiveData, schedule: Schedule, worker: int, hubs: Numbers, now: int) -> bool:
    """Send a worker to the nearest hub for which they have the time, unless they are at one."""
    spare = max(_break_first(live, schedule, worker), SPARE_MINUTES)
    first, nearest, least = schedule.entries[worker, 1], NONE, LONGEST_WALK_TO_POST + 1
    for hub in hubs:
        there = as_int64(live.walk[schedule.entries[worker, 0].destination, hub])
        has_time = now + there + live.walk[hub, first.origin] + spare <= first.start
        if there < least and (has_time or not there):
            nearest, least = hub, there
    is_sent = nearest != NONE and least > 0
    if is_sent:
        _come_free(live, schedule, worker, now + least, nearest)
    return is_sent
