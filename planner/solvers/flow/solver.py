"""The whole day at once, with every request known."""

from dataclasses import replace

from planner.model.plan import Leg, Plan, in_order
from planner.solvers.flow.live import LiveFlow
from planner.solvers.solver import Progress, Solution, Stop, Stopwatch, Watcher
from planner.solvers.warm_start import WarmStart, only_pins, warm_start_from
from planner.verdict.score import COST_DECIMALS, Score
from planner.work.itineraries import Itineraries, block_legs, window
from planner.work.jobs import Duty, Journey
from planner.work.work import Work

_JOBS_PER_STEP = 150


def empty_flow(work: Work, area: str, capacity: int, duties: list[Duty]) -> LiveFlow:
    rules = work.rules
    dearest = max(rules.wait_cost_arriving, rules.wait_cost_departing)
    live = LiveFlow(work.network.areas[area], capacity, len(duties), rules.late_cost, dearest, rules.slack_minutes)
    for worker, duty in enumerate(duties):
        live.set_worker(worker, live.node(duty.shift.base), duty.shift.start)
    return live


def offer(
    live: LiveFlow, number: int, work: Work, itineraries: Itineraries, journey: Journey, duties: list[Duty]
) -> None:
    """Workers are alike, so one speaks for all."""
    shifts_end = min(duty.shift.end for duty in duties) if duties and duties[0].can_take(journey) else 0
    live.set_job(number, journey, window(work, journey), itineraries.of(journey)[-1].minutes, shifts_end)


def escort_legs(itineraries: Itineraries, journey: Journey, start: int, worker: str) -> list[Leg]:
    (block,) = itineraries.of(journey)[-1].blocks
    return block_legs(journey.id, block, start, journey.gate_closes, [(worker,)] * len(block.steps))


def flow(work: Work, stop: Stop, seed: int, start: Plan, watcher: Watcher) -> Solution:
    watch, itineraries = Stopwatch(stop), Itineraries(work)
    kept = warm_start_from(work, only_pins(start))
    journeys = [job for job in work.jobs.values() if isinstance(job, Journey)]
    wanted = sorted((job for job in journeys if job.id not in kept.skipped), key=lambda job: job.deadline)
    unserved, cost = work.blocked_score
    least = Score(unserved + sum(job.weight for job in journeys if job.id in kept.skipped), cost, 0)
    legs: list[Leg] = []
    proved = True
    for area, duties in work.duties_by_area.items():
        jobs = [job for job in wanted if job.route[0].area == area]
        live, offered = empty_flow(work, area, len(jobs), duties), 0
        # Requests come in a batch at a time, so that Stop is heard. Each step leaves an optimum of those so far.
        while offered < len(jobs) and not watch.cut_short:
            for number in range(offered, min(offered + _JOBS_PER_STEP, len(jobs))):
                offer(live, number, work, itineraries, jobs[number], duties)
            live.mend()
            offered = number + 1
        live.mend()
        total, pickups = live.read_out()
        for worker, duty in enumerate(duties):
            legs += [
                leg
                for n in live.chain(worker)
                for leg in escort_legs(itineraries, jobs[n], int(pickups[n]), duty.worker)
            ]
        parts = live.score_parts(total)
        least = Score(
            least.unserved + parts[0], round(least.cost + parts[1], COST_DECIMALS), least.tightness + parts[2]
        )
        proved = proved and offered == len(jobs) and live.ranks_tightness
    plan = Plan(in_order(legs), kept.skipped)
    if proved and not (kept.fixed or kept.locked or kept.breaks):
        watcher(Progress(1.0, watch.seconds, least, lambda: plan, least))
        return Solution(plan, "flow", least, least, watch.seconds, kept.notes)
    return _around_pins(work, watch, seed, kept, legs, least, watcher)


def _around_pins(
    work: Work, watch: Stopwatch, seed: int, kept: WarmStart, legs: list[Leg], least: Score, watcher: Watcher
) -> Solution:
    """A flow cannot tell workers apart, so it cannot keep a pin. Its plan is the search's start, and its bound."""
    from planner.solvers.search.annealing import search

    pinned = [leg for job in kept.fixed for leg in kept.jobs[job]] + list(kept.breaks.values())
    free = {leg.job for leg in legs if leg.worker in kept.locked} | kept.fixed
    start = Plan(in_order([*pinned, *(leg for leg in legs if leg.job not in free)]), kept.skipped, kept.locked)
    found = search(work, replace(watch.stop, seconds=max(watch.left, 0)), seed, start, watcher)
    return replace(found, method="flow", bound=max(least, found.bound), seconds=watch.seconds, notes=kept.notes)
