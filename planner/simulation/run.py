"""One day, lived minute by minute."""

from collections import defaultdict
from dataclasses import dataclass

from msgspec.structs import replace

from planner.model.day import Day
from planner.model.plan import Leg, Plan, in_order
from planner.simulation.disturbances import Disturbances, Scenario, Update, day_as_scheduled, draw_scenario
from planner.simulation.news import Lists
from planner.simulation.outlook import follow_gate, remainder, replan_break
from planner.simulation.policies.policy import Effort, Policy
from planner.simulation.simulator import JobState, Simulator
from planner.solvers.methods import AUTO, choose, parse_tiers, solve
from planner.solvers.solver import Stop
from planner.solvers.warm_start import warm_start_from
from planner.work.itineraries import window
from planner.work.jobs import Journey
from planner.work.work import Work

IGNORING_SLACK = "search:no-slack"
# Methods that make a plan before the day and mend it. The others decide as they go.
PLANNING_AHEAD = ("search", "insertion", "exact")
_ITERATIONS_PER_JOB, _MOST_ITERATIONS = 60, 100_000
_MINUTES_TO_WIND_DOWN = 240


@dataclass(frozen=True)
class Run:
    """`day` and `plan` are as they happened. `legs` also has those of passengers who then missed their flight."""

    day: Day
    plan: Plan
    legs: tuple[Leg, ...]
    events: tuple[tuple[int, str], ...]
    handover_minutes: int
    effort: Effort


def policy_name(work: Work, method: str) -> str:
    """With `auto` settled. Raises `UnsuitableMethod` for a method that cannot keep the day's rules."""
    name, _, variant = method.partition(":")
    chosen = choose(name, work)[0].name
    if variant and method != IGNORING_SLACK:
        parse_tiers(variant, chosen)
    return method if name != AUTO else chosen


def initial_plan(
    work: Work, method: str, settings: Disturbances, start: Plan | None = None, effort: float = 1.0
) -> Plan:
    """What is planned before the day, from the requests known by then. The same for every seed.

    A plan to `start` from is followed as it is, less the requests that are not known yet.
    """
    name = method.partition(":")[0]
    day = day_as_scheduled(work.day, settings)
    if name not in PLANNING_AHEAD:
        return Plan(skipped=start.skipped) if start else Plan()
    known = tuple(one for one in day.passengers if one.notified is None or not settings.late_requests)
    rules = replace(day.rules, slack_minutes=0) if method == IGNORING_SLACK else day.rules
    early = Work(replace(day, passengers=known, rules=rules), work.network)
    if start and start.legs and not settings.replay and method != IGNORING_SLACK:
        kept = warm_start_from(
            early,
            Plan(tuple(leg for leg in start.legs if leg.job in early.rows or not leg.job), start.skipped, start.locked),
        )
        if kept.jobs.keys() == start.by_job().keys():
            return start
        return kept.complete(early, [leg for job, legs in kept.jobs.items() if job not in kept.fixed for leg in legs])
    iterations = round(min(_ITERATIONS_PER_JOB * len(early.jobs), _MOST_ITERATIONS) * effort)
    # A count of iterations, not a time, so that a seed always gives the same day.
    stop = Stop(float("inf"), iterations)
    return solve(name, early, stop, 0, Plan(skipped=start.skipped) if start else Plan()).plan


def _policy(floor: Simulator, method: str, settings: Disturbances, jobs: int) -> Policy:
    name, _, variant = method.partition(":")
    strict = settings.calm
    if name in ("nearest", "dispatch"):
        from planner.simulation.policies.by_rule import Dispatching, Nearest

        if name == "nearest":
            return Nearest(floor, strict=strict)
        return Dispatching(floor, strict=strict, tiers=parse_tiers(variant or "4321", name))
    if name == "flow":
        from planner.simulation.policies.live_flow import LiveFlowPolicy

        return LiveFlowPolicy(floor, strict=strict, capacity=jobs)
    from planner.simulation.policies.repairing import Repairing

    rules = replace(floor.work.rules, slack_minutes=0) if method == IGNORING_SLACK else None
    return Repairing(floor, strict=strict, rules=rules, **({"iterations": 0} if name == "insertion" else {}))


def lay_out(floor: Simulator, plan: Plan) -> None:
    floor.locked = plan.locked
    for job, legs in plan.by_job().items():
        if job in floor.errands:
            floor.give(floor.errands[job], legs)
    for leg in plan.legs:
        if not leg.job:
            floor.owner(leg).route = list(in_order([*floor.owner(leg).route, leg]))
    for worker in floor.workers:
        if not any(not leg.job for leg in worker.route):
            replan_break(floor, worker, worker.duty.shift.start)


def is_over(floor: Simulator, now: int, last: int) -> bool:
    return now > last and (
        now > last + _MINUTES_TO_WIND_DOWN or not (floor.going or any(one.route for one in floor.workers))
    )


def day_span(work: Work) -> tuple[int, int]:
    """From when the first shift starts to when the last ends: nothing happens outside."""
    return min((one.shift.start for one in work.duties), default=0), max(
        (one.shift.end for one in work.duties), default=0
    )


def simulate(listed: Work, method: str, settings: Disturbances, seed: int, initial: Plan) -> Run:
    scenario = draw_scenario(listed, settings, seed)
    work = listed if scenario.day == listed.day else Work(scenario.day, listed.network)
    floor, lists = Simulator(work, scenario.paces, scenario.no_shows), Lists(work)
    policy = _policy(floor, method, settings, len(work.jobs))
    first, last = day_span(work)
    requests, updates = _by_minute(scenario, work, first)
    for job in requests.pop(None, ()):
        if job not in initial.skipped:
            floor.errands[job] = JobState(lists.jobs[job])
    lay_out(floor, initial)
    unplanned = [errand for errand in floor.errands.values() if not errand.whole]
    urgent = unplanned if method.partition(":")[0] not in PLANNING_AHEAD else []
    # With no news there is nothing new to try, and the day must run exactly as planned.
    policy.wait_for(unplanned if scenario.updates or requests else [])
    now = first
    while not is_over(floor, now, last):
        nudged: list[JobState] = []
        for update in updates.get(now, ()):
            _hear(update, lists, floor, policy, now, urgent, nudged)
        for job in requests.get(now, ()):
            if job not in initial.skipped:
                floor.errands[job] = JobState(lists.jobs[job])
                floor.events.append((now, f"New request: {job}"))
                urgent.append(floor.errands[job])
        floor.finish_due(now)
        policy.react(now, urgent, nudged)
        floor.step(now)
        urgent, now = [], now + 1
    return _as_it_happened(floor, lists, policy, initial)


def _by_minute(
    scenario: Scenario, work: Work, first: int
) -> tuple[dict[int | None, list[str]], dict[int, list[Update]]]:
    requests: dict[int | None, list[str]] = defaultdict(list)
    for job in work.jobs:
        requests[max(scenario.known_at[job], first) if job in scenario.known_at else None].append(job)
    updates: dict[int, list[Update]] = defaultdict(list)
    for update in scenario.updates:
        updates[max(update.time, first)].append(update)
    return requests, updates


def _hear(
    update: Update,
    lists: Lists,
    floor: Simulator,
    policy: Policy,
    now: int,
    urgent: list[JobState],
    nudged: list[JobState],
) -> None:
    for job_id in update.jobs if update.gate and update.direction == "departure" else ():
        if job_id in floor.errands and floor.errands[job_id].state == "served":
            lists.keep_gate(job_id)
    lists.hear(update)
    errands = [errand for job in update.jobs if (errand := floor.errands.get(job)) and errand.state == "open"]
    if errands and (update.gate or abs(update.minutes) > policy.tolerance):
        change = (
            f"moves to {update.gate}"
            if update.gate
            else f"is {abs(update.minutes)} min {'later' if update.minutes > 0 else 'earlier'}"
        )
        floor.events.append((now, f"{update.title} {change}"))
    for errand in errands:
        errand.job = job = lists.jobs[errand.job.id]
        assert isinstance(job, Journey)
        floor.retime(errand)
        if update.gate and errand.begun and remainder(floor, errand, now) is None:
            follow_gate(floor, errand, now)
        waits_for_plane = errand.ahead and not errand.begun and update.direction == "arrival"
        drift = (
            max(abs(errand.slip), abs(job.ready - errand.planned_ready) if waits_for_plane else 0)
            if errand.ahead
            else 0
        )
        (urgent if update.gate or drift > policy.tolerance else nudged).append(errand)


def _as_it_happened(floor: Simulator, lists: Lists, policy: Policy, initial: Plan) -> Run:
    errands = floor.errands.values()
    for errand in errands:
        if errand.state == "open" and isinstance(errand.job, Journey):
            floor.events.append((window(floor.work, errand.job).close, f"{errand.job.id} is not served"))
    served = [leg for errand in errands if errand.state == "served" for leg in errand.done]
    every = in_order([*floor.breaks, *(leg for errand in errands for leg in errand.done)])
    day = lists.day(frozenset(errand.job.id for errand in errands if errand.state == "no-show"))
    plan = Plan(in_order(served + floor.breaks), initial.skipped, initial.locked)
    return Run(
        day, plan, every, tuple(sorted(floor.events, key=lambda event: event[0])), floor.handover_minutes, policy.effort
    )
