"""A min-cost flow that keeps its potentials, and is made optimal again by one shortest path for each change.

A *supply* is a worker who comes free: at the start of a shift, or at the end of a job. Each job takes one
supply, and the others flow to `SINK`. A job that takes its own end is unserved. An arc's reduced cost is its
cost less the potentials of its two ends; none is ever negative, and that of every arc in use is zero.

Numba can change a record in place only inside an array, so the network's one record is read as `flow.network[0]`.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.solvers.compiling.decorators import entry, inline, kernel

Records = NDArray[Any]
NONE, SINK = -1, -2
NO_ARC = 2**62
NEVER = 10**9


def _record(fields: str) -> np.dtype[Any]:
    return np.dtype([(name, np.int64) for name in fields.split()], align=True)


# A walker between two places has two ways on: `place` at `free`, or `other_place` at `other_free`.
# Tightness counts only `after_job`, and not at the start of a shift. `job` is where the supply flows to.
SUPPLY = _record("place free other_place other_free after_job active potential job")
# The supply of the same index is the job's own end.
JOB = _record("place ready latest on_time wait_price unserved potential supply distance via")
# `sink_deficit` is how many supplies SINK still lacks. `tied` and `scanned` are counts for the present shortest path.
NETWORK = _record("open late_price tightness_price slack sink_potential sink_deficit tied scanned")
# A supply whose arcs the present shortest path has followed.
SCANNED = _record("place free after_job base")


class Flow(NamedTuple):
    """The network. The first `network[0].open` of `open_jobs` are the jobs that are in it."""

    supplies: Records
    jobs: Records
    network: Records
    open_jobs: NDArray[np.int64]
    walk: NDArray[np.int32]
    # The head start that a walker at one place needs to be no later anywhere than one at another.
    head_start: NDArray[np.int32]
    scanned: Records


@inline
def arrival(flow: Flow, supply: Any, job: Any) -> int:
    """When a supply can be at a job's pickup place."""
    onward, back = flow.walk[supply.place, job.place], flow.walk[supply.other_place, job.place]
    return min(supply.free + onward, supply.other_free + back)


@inline
def pickup(network: Any, supply: Any, job: Any, arrives: int) -> int:
    """When the job starts: at once, or where waiting is free, late enough to leave the worker some slack."""
    start = max(arrives, job.ready)
    if job.wait_price == 0 and supply.after_job:
        return max(start, min(arrives + network.slack, job.latest, job.on_time if start <= job.on_time else NEVER))
    return start


@inline
def arc_cost(flow: Flow, index: int, number: int) -> int:
    """The cost of giving job `number` to supply `index`, or NO_ARC if it would come too late."""
    supply, job, network = flow.supplies[index], flow.jobs[number], flow.network[0]
    if index == number:
        return job.unserved
    arrives = arrival(flow, supply, job)
    if arrives > job.latest or job.ready > job.latest:
        return NO_ARC
    start = pickup(network, supply, job, arrives)
    short = max(network.slack - (start - arrives), 0) if supply.after_job else 0
    late = network.late_price if start > job.on_time else 0
    return job.wait_price * (start - job.ready) + late + network.tightness_price * short * short


@entry
def reoptimise(flow: Flow, changed: NDArray[np.int64], new_jobs: NDArray[np.int64]) -> None:
    """Price the jobs that are new or changed, and send each changed supply along its cheapest path."""
    for index in changed:
        _release(flow, index)
    for number in new_jobs:
        _price_job(flow, number)
    for index in changed:
        supply = flow.supplies[index]
        if supply.active and supply.job == NONE:
            _augment(flow, index)
    if flow.network[0].sink_potential:
        _rebase_prices(flow)


@inline
def _price_job(flow: Flow, number: int) -> None:
    """Give a job the highest potential that leaves no arc into it with a negative reduced cost."""
    job = flow.jobs[number]
    job.potential = job.unserved
    for index in range(len(flow.supplies)):
        if flow.supplies[index].active and flow.supplies[index].job != NONE:
            job.potential = min(job.potential, arc_cost(flow, index, number) - flow.supplies[index].potential)


@inline
def _rebase_prices(flow: Flow) -> None:
    """Make SINK's potential zero. Potentials matter only relative to each other, and this keeps them small."""
    network = flow.network[0]
    for index in range(len(flow.supplies)):
        flow.supplies[index].potential += network.sink_potential
    for at in range(network.open):
        flow.jobs[flow.open_jobs[at]].potential -= network.sink_potential
    network.sink_potential = 0


@inline
def _release(flow: Flow, index: int) -> None:
    """Take a supply off the job that it flows to, or off SINK."""
    supply = flow.supplies[index]
    if supply.job == SINK:
        flow.network[0].sink_deficit += 1
    elif supply.job != NONE:
        flow.jobs[supply.job].supply = NONE
    supply.job = NONE


@kernel
def _augment(flow: Flow, source: int) -> None:
    """Dijkstra from a supply to the nearest job that has none, or to SINK if that is short of one."""
    network, jobs, supplies, order = flow.network[0], flow.jobs, flow.supplies, flow.open_jobs
    _clear_distances(flow)
    supplies[source].potential = 0
    # The first `settled` of the open jobs are done with, and those up to `tied` are as near as any other.
    settled, distance, sink_distance, sink_via, sink_settled = 0, 0, -network.sink_potential, source, False
    network.tied = network.scanned = 0
    _relax(flow, source, -NO_ARC, 0, 0)
    while True:
        if settled == network.tied:
            distance = _least_distance(flow, settled)
            if not sink_settled and sink_distance < distance:
                distance, end, sink_settled = sink_distance, SINK, True
                if network.sink_deficit:
                    break
                _relax_from_home(flow, distance, settled)
                continue
            _tie_all_at(flow, distance, settled)
        end, settled = order[settled], settled + 1
        index = jobs[end].supply
        if index == NONE:
            break
        if not sink_settled and distance - supplies[index].potential - network.sink_potential < sink_distance:
            sink_distance, sink_via = distance - supplies[index].potential - network.sink_potential, index
        _relax(flow, index, distance, distance - supplies[index].potential, settled)
    supplies[source].potential = distance
    _reprice_jobs(flow, distance, settled)
    if sink_settled:
        _reprice_home(flow, distance - sink_distance)
    _reverse_path(flow, end, sink_via)


@inline
def _clear_distances(flow: Flow) -> None:
    for at in range(flow.network[0].open):
        flow.jobs[flow.open_jobs[at]].distance = NO_ARC


@inline
def _least_distance(flow: Flow, settled: int) -> int:
    """The distance of the nearest job that is not settled."""
    distance = NO_ARC
    for at in range(settled, flow.network[0].open):
        distance = min(distance, flow.jobs[flow.open_jobs[at]].distance)
    return distance


@inline
def _relax_from_home(flow: Flow, distance: int, settled: int) -> None:
    """A path that reaches SINK can go on through any supply that flows there."""
    for index in range(len(flow.supplies)):
        supply = flow.supplies[index]
        if supply.active and supply.job == SINK:
            _relax(flow, index, distance, distance - supply.potential, settled)


@inline
def _reprice_jobs(flow: Flow, distance: int, settled: int) -> None:
    """Shift the potentials of the settled jobs and their supplies by how much nearer they are than the path's end."""
    for at in range(settled):
        job = flow.jobs[flow.open_jobs[at]]
        job.potential -= distance - job.distance
        if job.supply != NONE:
            flow.supplies[job.supply].potential += distance - job.distance


@inline
def _reprice_home(flow: Flow, nearer_by: int) -> None:
    """The same for SINK and its supplies."""
    if nearer_by > 0:
        flow.network[0].sink_potential -= nearer_by
        for index in range(len(flow.supplies)):
            if flow.supplies[index].active and flow.supplies[index].job == SINK:
                flow.supplies[index].potential += nearer_by


@inline
def _reverse_path(flow: Flow, end: int, sink_via: int) -> None:
    """From the path's end back to its source, give each job the supply that it was reached by."""
    if end == SINK:
        flow.network[0].sink_deficit -= 1
    while end != NONE:
        index = sink_via
        if end != SINK:
            index = flow.jobs[end].supply = flow.jobs[end].via
        flow.supplies[index].job, end = end, flow.supplies[index].job


@inline
def _tie_all_at(flow: Flow, distance: int, settled: int) -> None:
    for at in range(settled, flow.network[0].open):
        if flow.jobs[flow.open_jobs[at]].distance == distance:
            _tie(flow, at, settled)


@inline
def _tie(flow: Flow, at: int, settled: int) -> None:
    """A job joins the nearest. One with no supply goes first, as it ends the path."""
    network, order = flow.network[0], flow.open_jobs
    order[at], order[network.tied] = order[network.tied], order[at]
    if flow.jobs[order[network.tied]].supply == NONE:
        order[settled], order[network.tied] = order[network.tied], order[settled]
    network.tied += 1


@inline
def _relax(flow: Flow, index: int, distance: int, base: int, settled: int) -> None:
    """Follow a supply's arcs. `base` is its distance less its potential."""
    network, supply = flow.network[0], flow.supplies[index]
    if _is_dominated(flow, supply, base):
        if index < len(flow.jobs):
            _follow(flow, index, index, base)
        return
    scanned = flow.scanned[network.scanned]
    scanned.place, scanned.free, scanned.after_job, scanned.base = supply.place, supply.free, supply.after_job, base
    network.scanned += 1
    free = min(supply.free, supply.other_free)
    for at in range(network.tied, network.open):
        number = flow.open_jobs[at]
        job = flow.jobs[number]
        # Most arcs are ruled out by time, or by the least that they could cost, before the walk is looked up.
        # `&` and `|` make one branch of the test, in the loop where the flow spends its time.
        least = base + job.wait_price * max(free - job.ready, 0) - job.potential
        if ((free <= job.latest) & (least < job.distance)) | (index == number):
            _follow(flow, index, number, base)
            if job.distance == distance:
                _tie(flow, at, settled)


@inline
def _follow(flow: Flow, index: int, number: int, base: int) -> None:
    job, cost = flow.jobs[number], arc_cost(flow, index, number)
    if cost != NO_ARC and base + cost - job.potential < job.distance:
        job.distance, job.via = base + cost - job.potential, index


@inline
def _is_dominated(flow: Flow, supply: Any, base: int) -> bool:
    """Whether a supply already followed is no dearer, and sooner everywhere. Then this one's arcs add nothing."""
    network = flow.network[0]
    # Where being late is free it can buy slack, so sooner is not always cheaper.
    if supply.other_free < NEVER or (network.slack and not network.late_price):
        return False
    for at in range(network.scanned - 1, -1, -1):
        earlier = flow.scanned[at]
        no_dearer = (earlier.base <= base) & (earlier.free < supply.free) & (earlier.after_job <= supply.after_job)
        if no_dearer and earlier.free + flow.head_start[earlier.place, supply.place] <= supply.free:
            return True
    return False


@entry
def read_out(flow: Flow, pickups: NDArray[np.int64]) -> int:
    """Fill in each open job's pickup time, or NONE, and return the flow's cost."""
    total = 0
    for at in range(flow.network[0].open):
        number = flow.open_jobs[at]
        job = flow.jobs[number]
        supply = flow.supplies[job.supply]
        total += arc_cost(flow, job.supply, number)
        served = job.supply != number
        pickups[number] = pickup(flow.network[0], supply, job, arrival(flow, supply, job)) if served else NONE
    return total
