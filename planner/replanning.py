"""Re-plan from now: something has happened, and the rest of the day must follow with the least upset."""

from collections import defaultdict
from dataclasses import dataclass

from msgspec.structs import replace

from planner.editing.incidents import TooChanged
from planner.model.day import Day
from planner.model.plan import Leg, in_order
from planner.playback.stories import leg_words
from planner.simulation.outlook import follow_gate, remainder, replan_break
from planner.simulation.policies.repairing import Repairing
from planner.simulation.run import day_span, is_over, lay_out
from planner.simulation.simulator import JobState, Simulator
from planner.solvers.methods import warm_up
from planner.verdict.check import Verdict, check
from planner.verdict.duty_rules import within_shift
from planner.work.jobs import Journey
from planner.work.work import Work

_ITERATIONS = 3000
# Someone must be told of every job that moves, so a move has to save this much.
_MOVE_COST = 100.0
# While everything runs to time there is little to see.
_MINUTES_BETWEEN_LOOKS = 15


@dataclass(frozen=True)
class Replanned:
    verdict: Verdict
    # What each worker must be told, by name.
    messages: dict[str, list[str]]


def replan_from(before: Verdict, day: Day, now: int) -> Replanned:
    """`day` is `before`'s with the news in it. The past stays, and so does every pin that still can."""
    warm_up("search")
    old, work = before.work, Work(day, before.work.network)
    _check_ground(before, work)
    floor = _floor_at(before, work, now)
    policy = Repairing(floor, strict=True, iterations=_ITERATIONS, tolerance=0, move_cost=_MOVE_COST)
    policy.repair(_affected(floor, old, check(work, replace(before.plan, past=now)), now), now)
    for worker in floor.workers:
        replan_break(floor, worker, now)
    minute, last = now, day_span(work)[1]
    while not is_over(floor, minute, last):
        floor.finish_due(minute)
        # Those who were not hit directly are looked at once the delay is about to reach them.
        if any(going.end != going.legs[0].end for going in floor.going) or minute % _MINUTES_BETWEEN_LOOKS == 0:
            policy.react(minute, [], [])
        floor.step(minute)
        minute += 1
    kept = [
        leg
        for errand in floor.errands.values()
        if errand.state == "served" or errand.job.id in work.blocked
        for leg in errand.done
    ]
    verdict = check(work, replace(before.plan, legs=in_order(kept + floor.breaks), past=now))
    return Replanned(verdict, _messages(before, verdict, now))


def _check_ground(before: Verdict, work: Work) -> None:
    """Workers carry on from where they are, so every place of the old plan must still be in their area."""
    old, areas = before.work, work.network.areas
    now_in = {(duty.worker, duty.shift.start): duty.area for duty in work.duties}
    planned: dict[int, list[Leg]] = defaultdict(list)
    for leg in before.plan.legs:
        if owner := old.duty_at(leg.worker, leg.start, leg.end):
            planned[owner.index].append(leg)
    for duty in old.duties:
        name, legs = now_in.get((duty.worker, duty.shift.start), duty.area), planned[duty.index]
        places = {duty.shift.base, *(place for leg in legs for place in (leg.origin, leg.destination))} - {""}
        gone = sorted(place for place in places if name not in areas or place not in areas[name])
        if gone or name not in areas or name != duty.area:
            what = f"{gone[0]} is no longer in {name}" if gone else f"{duty.worker} has another area"
            raise TooChanged(f"{what}, so the day cannot carry on from this plan. Undo that change, or plan again.")


def _floor_at(before: Verdict, work: Work, now: int) -> Simulator:
    """The old plan lived until now, then under the new day's eyes."""
    old = before.work
    floor = Simulator(old)
    floor.errands = {job_id: JobState(job) for job_id, job in old.jobs.items()}
    sound = tuple(leg for leg in before.plan.legs if leg.worker in old.duties_by_worker)
    lay_out(floor, replace(before.plan, legs=sound))
    for minute in range(day_span(old)[0], now):
        floor.step(minute)
    floor.finish_due(now)
    duties = {(duty.worker, duty.shift.start): duty for duty in work.duties}
    for worker in floor.workers:
        gone = replace(worker.duty, shift=replace(worker.duty.shift, end=worker.duty.shift.start), break_minutes=0)
        worker.duty = replace(duties.get((worker.duty.worker, worker.duty.shift.start), gone), index=worker.duty.index)
        worker.route = [
            leg for leg in worker.route if leg.job or (worker.duty.break_minutes and leg.end <= worker.duty.shift.end)
        ]
    floor.work = work.narrowed(work.jobs.values(), [worker.duty for worker in floor.workers])
    return floor


def _affected(floor: Simulator, old: Work, checked: Verdict, now: int) -> list[JobState]:
    work = checked.work
    # Of two jobs that clash only the later gives way, but a trip outside its shift takes all who share it.
    broken = {
        job for one in checked.violations for job in (one.jobs if one.rule == within_shift.__name__ else one.jobs[-1:])
    }
    affected = []
    for job_id in dict.fromkeys((*old.jobs, *work.jobs)):
        job, errand = work.jobs.get(job_id), floor.errands.get(job_id)
        if job is None and errand and errand.state == "open":
            floor.close(errand, "missed", now)
        elif job and errand is None:
            affected.append(floor.errands.setdefault(job_id, JobState(job)))
        elif job and errand and errand.state == "open":
            changed, errand.job = job != errand.job, job
            floor.retime(errand)
            if errand.begun and remainder(floor, errand, now) is None and isinstance(job, Journey):
                follow_gate(floor, errand, now)
            elif job_id in broken or (changed and job_id not in checked.jobs):
                affected.append(errand)
    return [errand for errand in affected if errand.job.id not in checked.plan.skipped]


def _messages(before: Verdict, after: Verdict, now: int) -> dict[str, list[str]]:
    old, new = ({replace(leg, pinned=False) for leg in one.plan.legs if leg.end > now} for one in (before, after))
    work, messages = after.work, {}
    changed: dict[str, dict[str, None]] = {}
    for leg in in_order(old ^ new):
        changed.setdefault(leg.worker, {})[leg.job] = None
    for worker, jobs in sorted(changed.items()):
        lines = []
        for job in jobs:
            was, will = (
                in_order(leg for leg in legs if (leg.worker, leg.job) == (worker, job))
                for legs in (old - new, new - old)
            )
            lines.append(_line(work, work.label(job) if job else "Break", was, will))
        messages[worker] = lines
    return messages


def _line(work: Work, title: str, was: tuple[Leg, ...], will: tuple[Leg, ...]) -> str:
    if not will:
        return f"{title} at {work.clock.hhmm(was[0].start)} is no longer yours"
    steps = "; ".join(f"{work.clock.span(leg.start, leg.end)} {leg_words(leg)}" for leg in will)
    return f"{title} changes: {steps}" if was else f"Take {title}: {steps}"
