"""Who must be told what when a plan changes."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from msgspec.structs import replace

from planner.dispatch.orders import is_same_part, orders
from planner.dispatch.state import DayState
from planner.model.log import LogEntry, Message
from planner.model.plan import AT_GATE, Leg, Plan, in_order
from planner.model.wording import listing
from planner.playback.stories import leg_words
from planner.verdict.alone import alone_too_long, need_guardians
from planner.verdict.check import Verdict
from planner.verdict.harms import harms_between, with_flight
from planner.verdict.hours import more_overtime
from planner.verdict.rebooking import REBOOK, to_rebook
from planner.work.record import first_block
from planner.work.work import Work

# Legs by worker and job.
_ByMatter = dict[tuple[str, str], list[Leg]]


def log_entry(cause: str, before: Verdict, after: Verdict) -> LogEntry:
    """What a change of plan does to passengers and workers."""
    harms = to_be_handed_back(before.plan, after) + [harm.sentence for harm in harms_between(before, after)]
    return LogEntry(after.plan.past or 0, cause, tuple(harms), tuple(messages(before.plan, after)))


def to_be_handed_back(before: Plan, after: Verdict) -> list[str]:
    """Passengers who must never be alone, and whom we now only take to an exit or a lounge."""
    news = {job: words for job, words in need_guardians(after).items() if after.jobs[job].legs[-1] not in before.legs}
    return [f"{with_flight(after.work, job)} must never be alone: {words}" for job, words in news.items()]


def messages(before: Plan, after: Verdict) -> list[Message]:
    """A message to each worker on each of their orders that has changed, the most urgent first.

    Before the day, that is each of their jobs and their break. Overtime is asked for however far off it is.
    """
    work, now, old_jobs = after.work, after.plan.past or 0, before.by_job()
    plans = _where_they_differ(replace(before, past=after.plan.past), after.plan)
    old, new, coming = _ordered(work, plans[0]), _ordered(work, plans[1]), _legs_to_come(plans[1], now)
    asked = {(leg.worker, leg.job): minutes for leg, minutes in more_overtime(work, *plans).items()}
    found = []
    new |= _taken_over(old, coming, old_jobs)
    for matter in old.keys() | new.keys() | asked.keys():
        # An order that is put off is still theirs.
        put_off = [leg for leg in coming[matter] if any(is_same_part(one, leg) for one in old[matter])]
        becomes = coming[matter] if matter in asked else new[matter] or put_off
        relief = _relief(old_jobs.get(matter[1], []), matter[0], now)
        found.append(_message(after, _Change(*matter, old[matter], becomes, relief, asked.get(matter, 0))))
    return sorted(filter(None, found), key=lambda message: (message.due, message.worker, message.job))


def _taken_over(told: _ByMatter, coming: _ByMatter, old_jobs: dict[str, list[Leg]]) -> _ByMatter:
    """Whoever takes over a job that was an order is told of it, even if they have another to do first."""
    jobs = {job for (worker, job), legs in told.items() if job and legs and not coming.get((worker, job))}
    return {
        matter: first_block(legs)
        for matter, legs in coming.items()
        if matter[1] in jobs and matter not in told and handed_over(old_jobs[matter[1]], legs)
    }


class _Change(NamedTuple):
    """A worker's legs of a job, who was to relieve them, and the minutes of overtime that they are now asked for."""

    worker: str
    job: str
    was: list[Leg]
    becomes: list[Leg]
    old_relief: str
    overtime: int


def _message(after: Verdict, change: _Change) -> Message | None:
    (worker, job, was, becomes, old_relief, overtime), work, now = change, after.work, after.plan.past or 0
    relief = _relief(after.jobs[job].legs if job in after.jobs else [], worker, now)
    if not _needs_telling(after, change, relief):
        return None
    due = max(_first_difference(after, was, becomes), now)
    old, new = _legs_text(work, was), _legs_text(work, becomes)
    text = _text(after, job, was, becomes) + (relief or _no_relief(after, becomes))
    if overtime:
        text += f". Please stay on until {work.clock.hhmm(becomes[-1].end)}, {overtime} min past your shift"
    return Message(worker, job, due, text, *((old + old_relief, new + relief) if was == becomes else (old, new)))


def _first_difference(after: Verdict, was: list[Leg], becomes: list[Leg]) -> int:
    """When a worker would first act otherwise. On a day under way, that is as they set off."""
    if was == becomes:
        return becomes[-1].end
    first = min({*was} ^ {*becomes}, key=lambda leg: (leg.start, leg in was))
    duty = after.work.duty_at(first.worker, first.start, first.end)
    if after.plan.past is None or duty is None:
        return first.start
    if first in was:
        return after.plan.past
    return first.start - sum(trip.walk for trip in after.trips[duty.index] if trip.start == first.start)


def _needs_telling(after: Verdict, change: _Change, relief: str) -> bool:
    if change.was == change.becomes:
        return bool(change.overtime) or (after.work.is_never_alone(change.job) and relief != change.old_relief)
    return bool(change.becomes) or not _is_finished(after, change.was[-1])


def _where_they_differ(*plans: Plan) -> list[Plan]:
    """Two plans with only those workers who are elsewhere, or have a part in any job or break that differs."""
    differ = {*plans[0].legs} ^ {*plans[1].legs}
    jobs = {leg.job for leg in differ} - {""}
    workers = {leg.worker for leg in differ} | {
        word.worker for word in {*plans[0].whereabouts} ^ {*plans[1].whereabouts}
    }
    workers |= {leg.worker for leg in plans[1].legs if leg.job in jobs}
    return [replace(plan, legs=tuple([leg for leg in plan.legs if leg.worker in workers])) for plan in plans]


def _ordered(work: Work, plan: Plan) -> _ByMatter:
    """The legs that are orders, by worker and job."""
    if plan.past is not None:
        told = orders(DayState(work, plan)).values()
        plan = Plan(tuple(leg for one in told for leg in (*one.in_hand, *one.next)))
    return _legs_to_come(plan, 0)


def order_lines(verdict: Verdict) -> dict[str, str]:
    """The orders of each worker who has any, in words."""
    work, plan = verdict.work, verdict.plan

    def words(legs: list[Leg]) -> str:
        jobs = dict.fromkeys(with_flight(work, leg.job) if leg.job else "Break" for leg in legs)
        trips = {(leg.start, leg.end): leg for leg in legs}
        return f"{listing(list(jobs))}, {_legs_text(work, list(trips.values()))}{_at_the_end(verdict, legs)}"

    lines = {}
    for worker, (in_hand, following, post) in orders(DayState(work, plan)).items():
        parts = [in_hand and f"Now: {words(in_hand)}", following and f"Next: {words(following)}"]
        lines[worker] = ". ".join(part for part in parts if part) or f"Go to {post}, and wait there"
    return lines


def _is_finished(after: Verdict, last: Leg) -> bool:
    """Whether a worker has ended the `last` leg that they had of a job early, which needs no telling."""
    if last.job not in after.jobs or last.job not in after.work.rows:
        return False
    if last.job in after.undone or last.job in after.not_travelling:
        return False
    legs, now = after.jobs[last.job].legs, after.plan.past or 0
    done = (leg for leg in legs if leg.worker == last.worker and leg.end <= now)
    is_taken_over = any(leg.start <= now < leg.end for leg in legs)
    return not is_taken_over and any((leg.kind, leg.destination) == (last.kind, last.destination) for leg in done)


def handed_over(old: Sequence[Leg], new: Sequence[Leg]) -> list[Leg]:
    """Those of a job's new legs that go to a worker who did not have that part of it."""
    return [leg for leg in new if not any(is_same_part(one, leg) for one in old)]


def jobs_changing_hands(before: Plan, after: Plan) -> set[str]:
    """The jobs of the plan `before` of which some part still to come goes to another worker in the plan `after`."""
    old, new = before.by_job(), (leg for leg in {*after.legs}.difference(before.legs) if not after.has_begun(leg))
    return {leg.job for leg in new if leg.job in old and handed_over(old[leg.job], [leg])}


def _legs_to_come(plan: Plan, now: int) -> _ByMatter:
    """The legs that are not over, by worker and job."""
    legs = defaultdict(list)
    for leg in in_order(plan.legs):
        if leg.end > now and leg.worker:
            legs[leg.worker, leg.job].append(replace(leg, pinned=False) if leg.pinned else leg)
    return legs


def _text(after: Verdict, job: str, old: list[Leg], new: list[Leg]) -> str:
    """A message holds all that the worker has of a job, so that it is complete without the ones before it."""
    work = after.work
    if not job:
        return (
            f"Your break is now {_legs_text(work, new)}"
            if new
            else f"Your break at {work.clock.hhmm(old[0].start)} is off"
        )
    title = with_flight(work, job)
    ends = _at_the_end(after, new)
    if not old:
        return f"Take {title}: {_legs_text(work, new)}{ends}"
    if new:
        # Meeting an aircraft and boarding another may be at one gate, and are still two parts.
        kept = [leg for leg in old if any(one.kind == leg.kind and is_same_part(one, leg) for one in new)]
        lost = [leg for leg in old if leg not in kept and leg.kind != "wait"]
        text = f"{title} changes: {_legs_text(work, new)}{ends}"
        return f"{text}. No longer yours: {_legs_text(work, lost)}" if lost else text
    why = after.not_travelling.get(job) or getattr(work.jobs.get(job), "stranded", None)
    return f"{title} at {work.clock.hhmm(old[0].start)} is no longer yours" + (f". {why.sentence}" if why else "")


def _at_the_end(verdict: Verdict, legs: list[Leg]) -> str:
    """What an escort must do on parting from a passenger who flies no further."""
    if not legs:
        return ""
    last = legs[-1]
    rebooking = to_rebook(verdict).get(last.job)
    words = f". {REBOOK}" if rebooking and last.destination == rebooking.place else ""
    if last.job in need_guardians(verdict) and last.end == verdict.jobs[last.job].legs[-1].end:
        words += ". Never alone: hand over only to a guardian or the airline"
    return words


def _relief(legs: list[Leg], worker: str, now: int) -> str:
    """Who takes over a passenger whom a worker has at the gate, as an end to their message. Blank if nobody does."""
    own = [leg for leg in in_order(legs) if leg.worker == worker and leg.end >= now]
    if not own or own[-1].kind not in AT_GATE:
        return ""
    others = [leg.worker for leg in legs if leg.start == own[-1].end]
    return f". Stay until {listing(others)} {'takes' if len(others) == 1 else 'take'} over" if others else ""


def _no_relief(after: Verdict, legs: list[Leg]) -> str:
    is_with_child = legs and legs[-1].kind == "wait" and after.work.is_never_alone(legs[-1].job)
    return ". Nobody takes over: ask the dispatcher" if is_with_child and legs[-1].job in alone_too_long(after) else ""


def _legs_text(work: Work, legs: list[Leg]) -> str:
    return "; ".join(
        f"{work.clock.span(leg.start, leg.end)} {leg_words(leg) if leg.job else f'at {leg.origin}'}" for leg in legs
    )
