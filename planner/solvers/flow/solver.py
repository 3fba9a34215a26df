"""The whole day at once, with every request known."""

from dataclasses import replace
from typing import NamedTuple

from planner.model.plan import Leg, Plan, in_order
from planner.solvers.flow.live import LiveFlow
from planner.solvers.solver import Progress, Solution, Stop, Stopwatch, Watcher
from planner.solvers.warm_start import WarmStart, only_pins, warm_start_from
from planner.verdict.score import COST_DECIMALS, Score
from planner.work.blocks import block_legs
from planner.work.itineraries import Itineraries, time_window
from planner.work.jobs import Duty, Journey
from planner.work.work import Work

_JOBS_PER_BATCH = 150


def empty_flow(work: Work, area: str, capacity: int, duties: list[Duty]) -> LiveFlow:
    """An area's flow with its workers at their shifts' starts, and room for `capacity` jobs."""
    rules = work.rules
    dearest = max(rules.wait_cost_arriving, rules.wait_cost_departing)
    live = LiveFlow(work.network.areas[area], capacity, len(duties), rules.late_cost, dearest, rules.slack_minutes)
    for worker, duty in enumerate(duties):
        live.set_worker(worker, live.node(duty.shift.base), duty.shift.start)
    return live


def set_journey(
    live: LiveFlow, number: int, work: Work, itineraries: Itineraries, journey: Journey, duties: list[Duty]
) -> None:
    """Put a journey into the flow as job `number`, or update it. Workers are alike, so one speaks for all."""
    shifts_end = min(duty.shift.end for duty in duties) if duties and duties[0].can_take(journey) else 0
    live.set_job(number, journey, time_window(work, journey), itineraries.of(journey)[-1].minutes, shifts_end)


def escort_legs(itineraries: Itineraries, journey: Journey, start: int, worker: str) -> list[Leg]:
    """The legs of a journey that one worker does from `start`, with no lounge stay."""
    (block,) = itineraries.of(journey)[-1].blocks
    return block_legs(journey.id, block, start, journey.gate_closes, [(worker,)] * len(block.steps))


class _AreaPlan(NamedTuple):
    legs: list[Leg]
    score: Score
    proved: bool


def flow(work: Work, stop: Stop, seed: int, start: Plan, watcher: Watcher) -> Solution:
    """The method `flow`: the best plan of each area as a min-cost flow. Pins are left to the search."""
    watch, itineraries = Stopwatch(stop), Itineraries(work)
    warm_start = warm_start_from(work, only_pins(start))
    journeys, least = _journeys_to_plan(work, warm_start.skipped)
    legs: list[Leg] = []
    proved = True
    for area in work.duties_by_area:
        found = _plan_area(work, itineraries, area, [job for job in journeys if job.stages[0].area == area], watch)
        legs += found.legs
        least = _sum_of(least, found.score)
        proved = proved and found.proved
    if not proved or warm_start.fixed or warm_start.locked or warm_start.breaks:
        return _around_pins(work, watch, seed, warm_start, legs, least, watcher)
    plan = Plan(in_order(legs), warm_start.skipped)
    watcher(Progress(1.0, watch.seconds, least, lambda: plan, least))
    return Solution(plan, "flow", least, least, watch.seconds, warm_start.notes)


def _journeys_to_plan(work: Work, skipped: frozenset[str]) -> tuple[list[Journey], Score]:
    """The journeys in order of deadline, and the score of those that are skipped or blocked."""
    journeys = [job for job in work.jobs.values() if isinstance(job, Journey)]
    wanted = sorted(
        (job for job in journeys if job.id not in skipped and not job.stranded), key=lambda job: job.deadline
    )
    unserved, cost = work.blocked_score
    return wanted, Score(unserved + sum(job.weight for job in journeys if job.id in skipped), cost=cost)


def _plan_area(work: Work, itineraries: Itineraries, area: str, jobs: list[Journey], watch: Stopwatch) -> _AreaPlan:
    duties = work.duties_by_area[area]
    live, offered = empty_flow(work, area, len(jobs), duties), 0
    # Requests come in a batch at a time, so that Stop is noticed. Each batch leaves an optimum of those so far.
    while offered < len(jobs) and not watch.cut_short:
        batch = range(offered, min(offered + _JOBS_PER_BATCH, len(jobs)))
        for number in batch:
            set_journey(live, number, work, itineraries, jobs[number], duties)
        live.reoptimise()
        offered = batch.stop
    live.reoptimise()
    total, pickups = live.read_out()
    legs: list[Leg] = []
    for worker, duty in enumerate(duties):
        for number in live.chain(worker):
            legs += escort_legs(itineraries, jobs[number], int(pickups[number]), duty.worker)
    unserved, cost, tightness = live.score_terms(total)
    return _AreaPlan(legs, Score(unserved, 0, cost, tightness), offered == len(jobs) and live.ranks_tightness)


def _sum_of(one: Score, other: Score) -> Score:
    cost = round(one.cost + other.cost, COST_DECIMALS)
    return Score(one.unserved + other.unserved, 0, cost, one.tightness + other.tightness)


def _around_pins(
    work: Work, watch: Stopwatch, seed: int, warm_start: WarmStart, legs: list[Leg], least: Score, watcher: Watcher
) -> Solution:
    """A flow cannot tell workers apart, so it cannot keep a pin. Its plan is the search's start, and its bound."""
    from planner.solvers.search.annealing import search

    pinned = warm_start.pinned_legs()
    left_out = {leg.job for leg in legs if leg.worker in warm_start.locked} | warm_start.fixed
    start = Plan(
        in_order([*pinned, *(leg for leg in legs if leg.job not in left_out)]), warm_start.skipped, warm_start.locked
    )
    found = search(work, replace(watch.stop, seconds=max(watch.left, 0)), seed, start, watcher)
    return replace(found, method="flow", bound=max(least, found.bound), seconds=watch.seconds, notes=warm_start.notes)
