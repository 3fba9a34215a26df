"""Who must be told what when a plan changes."""

from collections import defaultdict
from collections.abc import Sequence

from msgspec.structs import replace

from planner.model.log import LogEntry, Message
from planner.model.plan import AT_GATE, Leg, Plan, in_order
from planner.model.wording import listing
from planner.playback.stories import leg_words
from planner.verdict.alone import alone_too_long
from planner.verdict.check import Verdict
from planner.verdict.harms import harms_between, with_flight
from planner.verdict.rebooking import REBOOK, to_rebook
from planner.work.work import Work


def log_entry(cause: str, before: Verdict, after: Verdict) -> LogEntry:
    """What a change of plan does to passengers and workers."""
    harms = _to_be_handed_back(before, after)
    harms += [harm.sentence for harm in harms_between(before, after)]
    return LogEntry(after.plan.past or 0, cause, tuple(harms), tuple(messages(before.plan, after)))


def _to_be_handed_back(before: Verdict, after: Verdict) -> list[str]:
    """Passengers who must never be alone, and whom we now only take to an exit."""
    work, found = after.work, []
    for job in work.not_travelling.keys() - before.work.not_travelling.keys():
        if job in after.jobs and work.is_never_alone(job):
            last = in_order(after.jobs[job].legs)[-1]
            when = f"{last.destination} at {work.clock.hhmm(last.end)}"
            found.append(f"{with_flight(work, job)} must never be alone: have a guardian or the airline at {when}")
    return sorted(found)


def messages(before: Plan, after: Verdict) -> list[Message]:
    """A message to each worker on each job or break of theirs that has changed, the most urgent first."""
    now = after.plan.past or 0
    old, new = _legs_to_come(before, now), _legs_to_come(after.plan, now)
    old_jobs, new_jobs, found = before.by_job(), after.plan.by_job(), []
    for worker, job in old.keys() | new.keys():
        was, becomes = old[worker, job], new[worker, job]
        if was == becomes and not after.work.is_never_alone(job):
            continue
        reliefs = [_relief(jobs.get(job, []), worker, now) for jobs in (old_jobs, new_jobs)]
        if (was, reliefs[0]) == (becomes, reliefs[1]) or (was and not becomes and _is_finished(after, was[-1])):
            continue
        due = max(min([leg.start for leg in {*was} ^ {*becomes}] or [becomes[-1].end]), now)
        words = [_legs_text(after.work, legs) for legs in (was, becomes)]
        if was == becomes:
            words = [one + relief for one, relief in zip(words, reliefs, strict=True)]
        text = _text(after, job, was, becomes) + (reliefs[1] or _no_relief(after, becomes))
        found.append(Message(worker, job, due, text, words[0], words[1]))
    return sorted(found, key=lambda message: (message.due, message.worker, message.job))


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


def is_same_part(old: Leg, new: Leg) -> bool:
    """Whether a job's new leg is its old worker's own part of it, if at another time or gate."""
    shares_a_place = old.origin == new.origin or old.destination == new.destination
    return old.worker == new.worker and (shares_a_place or old.start == new.start or old.kind == new.kind != "move")


def handed_over(old: Sequence[Leg], new: Sequence[Leg]) -> list[Leg]:
    """Those of a job's new legs that go to a worker who did not have that part of it."""
    return [leg for leg in new if not any(is_same_part(one, leg) for one in old)]


def jobs_changing_hands(before: Plan, after: Plan) -> set[str]:
    """The jobs of the plan `before` of which some part still to come goes to another worker in the plan `after`."""
    old = before.by_job()
    coming = replace(after, legs=tuple(leg for leg in after.legs if leg.job in old and not after.has_begun(leg)))
    return {job for job, legs in coming.by_job().items() if handed_over(old[job], legs)}


def _legs_to_come(plan: Plan, now: int) -> dict[tuple[str, str], list[Leg]]:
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
    rebooking = to_rebook(after).get(job)
    ends = f". {REBOOK}" if rebooking and new and new[-1].destination == rebooking.place else ""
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
