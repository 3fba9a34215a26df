"""Re-plan from now: something has happened, and the rest of the day must follow with the least upset."""

from collections import defaultdict
from dataclasses import dataclass

from msgspec.structs import replace

from planner.editing.incidents import TooChanged
from planner.model.day import Day
from planner.model.plan import Leg, in_order
from planner.playback.stories import leg_words
from planner.simulation.breaks import replan_break
from planner.simulation.forecast import remaining_job
from planner.simulation.gate_changes import follow_gate_change
from planner.simulation.policies.repairing import Repairing
from planner.simulation.run import day_span, is_over, load_plan
from planner.simulation.simulator import Simulator
from planner.simulation.state import JobState, WorkerState
from planner.solvers.methods import warm_up
from planner.verdict.check import Verdict, check
from planner.verdict.duty_rules import within_shift
from planner.work.jobs import Duty, Journey
from planner.work.work import Work

_ITERATIONS = 3000
# Someone must be told of every job that moves, so a move has to save this much.
_MOVE_COST = 100.0
# While everything runs to time there is little to see.
_MINUTES_BETWEEN_CHECKS = 15


@dataclass(frozen=True)
class Replanned:
    """The verdict on the new plan, and what each worker must be told, by name."""

    verdict: Verdict
    messages: dict[str, list[str]]


def replan_from(before: Verdict, day: Day, now: int) -> Replanned:
    """Repair a plan from `now` on, for a `day` that has changed. The past stays, and so does every pin that can.

    Raises `TooChanged` if the airport or a worker's area no longer fits the plan.
    """
    warm_up("search")
    work = Work(day, before.work.network)
    _check_areas(before, work)
    simulator = _simulate_until(before, now)
    _switch_work(simulator, work)
    policy = Repairing(simulator, strict=True, iterations=_ITERATIONS, tolerance=0, move_cost=_MOVE_COST)
    policy.repair(_update_jobs(simulator, before.work, check(work, replace(before.plan, past=now)), now), now)
    for worker in simulator.workers:
        replan_break(simulator, worker, now)
    _simulate_rest(simulator, policy, now, day_span(work)[1])
    kept = [
        leg
        for state in simulator.job_states.values()
        if state.status == "served" or state.job.id in work.blocked
        for leg in state.done
    ]
    verdict = check(work, replace(before.plan, legs=in_order(kept + simulator.breaks_taken), past=now))
    return Replanned(verdict, _messages(before, verdict, now))


def _shift_key(duty: Duty) -> tuple[str, int]:
    """What a duty is known by in both the old day and the new."""
    return duty.worker, duty.shift.start


def _check_areas(before: Verdict, work: Work) -> None:
    """Workers carry on from where they are, so every place of the old plan must still be in their area."""
    areas, visited = work.network.areas, _places_by_duty(before)
    new_areas = {_shift_key(duty): duty.area for duty in work.duties}
    for duty in before.work.duties:
        name = new_areas.get(_shift_key(duty), duty.area)
        gone = sorted(place for place in visited[duty.index] if name not in areas or place not in areas[name])
        if gone or name not in areas or name != duty.area:
            what = f"{gone[0]} is no longer in {name}" if gone else f"{duty.worker} has another area"
            raise TooChanged(f"{what}, so the day cannot carry on from this plan. Undo that change, or plan again.")


def _places_by_duty(verdict: Verdict) -> dict[int, set[str]]:
    """Each duty's base, and the places that its legs begin or end at."""
    places = {duty.index: {duty.shift.base} for duty in verdict.work.duties}
    for leg in verdict.plan.legs:
        if duty := verdict.work.duty_at(leg.worker, leg.start, leg.end):
            places[duty.index] |= {leg.origin, leg.destination}
    return {index: named - {""} for index, named in places.items()}


def _simulate_until(before: Verdict, now: int) -> Simulator:
    """A simulator that has followed the old plan, undisturbed, until now."""
    work = before.work
    simulator = Simulator(work)
    simulator.job_states = {job_id: JobState(job) for job_id, job in work.jobs.items()}
    staffed = tuple(leg for leg in before.plan.legs if leg.worker in work.duties_by_worker)
    load_plan(simulator, replace(before.plan, legs=staffed))
    for minute in range(day_span(work)[0], now):
        simulator.advance(minute)
    simulator.finish_due(now)
    return simulator


def _switch_work(simulator: Simulator, work: Work) -> None:
    """Put the new day's rules, airport and shifts under a simulator's workers."""
    duties = {_shift_key(duty): duty for duty in work.duties}
    for worker in simulator.workers:
        _switch_duty(worker, duties.get(_shift_key(worker.duty)))
    simulator.work = work.narrowed(work.jobs.values(), [worker.duty for worker in simulator.workers])


def _switch_duty(worker: WorkerState, duty: Duty | None) -> None:
    """Give a worker a new duty, or an empty one if theirs has gone, and drop a break that no longer belongs."""
    old = worker.duty
    if duty is None:
        duty = replace(old, shift=replace(old.shift, end=old.shift.start), break_minutes=0)
    worker.duty = replace(duty, index=old.index)
    worker.route = [leg for leg in worker.route if leg.job or (duty.break_minutes and leg.end <= duty.shift.end)]


def _update_jobs(simulator: Simulator, old: Work, checked: Verdict, now: int) -> list[JobState]:
    """Bring the simulator's jobs up to date, and return those to repair. `checked` is the old plan on the new day."""
    new, states, broken = checked.work, simulator.job_states, _broken_jobs(checked)
    to_repair = []
    for job_id in dict.fromkeys((*old.jobs, *new.jobs)):
        if job_id not in states:
            states[job_id] = JobState(new.jobs[job_id])
            to_repair.append(states[job_id])
        elif states[job_id].is_open and _update_job(simulator, states[job_id], checked, broken, now):
            to_repair.append(states[job_id])
    return [state for state in to_repair if state.job.id not in checked.plan.skipped]


def _update_job(simulator: Simulator, state: JobState, checked: Verdict, broken: set[str], now: int) -> bool:
    """Bring an open job up to date, and return whether it needs repair."""
    job = checked.work.jobs.get(state.job.id)
    if job is None:
        simulator.close(state, "missed", now)
        return False
    has_changed, state.job = job != state.job, job
    simulator.retime(state)
    if state.begun and remaining_job(simulator, state, now) is None and isinstance(job, Journey):
        follow_gate_change(simulator, state, now)
        return False
    return job.id in broken or (has_changed and job.id not in checked.jobs)


def _broken_jobs(checked: Verdict) -> set[str]:
    """Of two jobs that clash only the later gives way, but a trip outside its shift takes all who share it."""
    broken: set[str] = set()
    for violation in checked.violations:
        broken.update(violation.jobs if violation.rule == within_shift.__name__ else violation.jobs[-1:])
    return broken


def _simulate_rest(simulator: Simulator, policy: Repairing, now: int, last: int) -> None:
    """Run the day to its end, repairing the jobs that were not hit directly once the delay is about to reach them."""
    minute = now
    while not is_over(simulator, minute, last):
        simulator.finish_due(minute)
        if any(trip.delay for trip in simulator.active_trips) or minute % _MINUTES_BETWEEN_CHECKS == 0:
            policy.react(minute, [], [])
        simulator.advance(minute)
        minute += 1


def _messages(before: Verdict, after: Verdict, now: int) -> dict[str, list[str]]:
    """For each worker, a line on each job or break of theirs that has changed, in order of time."""
    old, new = _legs_to_come(before, now), _legs_to_come(after, now)
    changed: dict[str, dict[str, list[Leg]]] = defaultdict(lambda: defaultdict(list))
    for leg in in_order(old ^ new):
        changed[leg.worker][leg.job].append(leg)
    return {
        worker: [_message(after.work, job, legs, old) for job, legs in changed[worker].items()]
        for worker in sorted(changed)
    }


def _legs_to_come(verdict: Verdict, now: int) -> set[Leg]:
    return {replace(leg, pinned=False) for leg in verdict.plan.legs if leg.end > now}


def _message(work: Work, job: str, changed: list[Leg], old: set[Leg]) -> str:
    """What to tell a worker of one job, from those of its legs that are in only the `old` plan or only the new."""
    title = work.label(job) if job else "Break"
    removed, added = [leg for leg in changed if leg in old], [leg for leg in changed if leg not in old]
    if not added:
        return f"{title} at {work.clock.hhmm(removed[0].start)} is no longer yours"
    legs = "; ".join(f"{work.clock.span(leg.start, leg.end)} {leg_words(leg)}" for leg in added)
    return f"{title} changes: {legs}" if removed else f"Take {title}: {legs}"
