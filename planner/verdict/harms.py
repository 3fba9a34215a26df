"""How passengers fare worse under one plan than under another, each by name."""

from collections.abc import Iterator
from typing import NamedTuple

from planner.model.lists import Passenger, flights_text
from planner.verdict.alone import overlong_stays
from planner.verdict.check import Verdict
from planner.verdict.hours import more_overtime
from planner.verdict.rebooking import to_rebook
from planner.verdict.score import Outcome, is_served
from planner.verdict.service import targets_of
from planner.work.jobs import Reason
from planner.work.work import Work


class Harm(NamedTuple):
    """Sorts the gravest first: a child left alone, those who are dropped, then by minutes."""

    rank: tuple[int, int]
    job: str
    sentence: str


_CHILD_ALONE, _DROPPED, _LEFT_ALONE, _OVERTIME, _WAITS, _LATE, _TASK = range(7)


def with_flight(work: Work, job: str) -> str:
    """A job's label, and a passenger's flights."""
    row = work.rows.get(job)
    flights = flights_text(row)
    return f"{work.label(job)} on {flights}" if flights else work.label(job)


def harm_to(work: Work, job: str, old: Outcome | None, new: Outcome | None) -> Harm | None:
    """How a passenger is worse off, if they are dropped, wait longer and past a target, are late or hold a flight."""
    row, who = work.rows.get(job), with_flight(work, job)
    if not isinstance(row, Passenger) or new == old:
        return None
    if new is None or (is_served(old) and not new.is_served):
        return Harm((_DROPPED, 0), job, f"{who} is left {'unserved' if old is None or old.is_served else 'unmet'}")
    old = old or Outcome(0, False, 0)
    late = ", and is late at the gate" if new.late and not old.late else ""
    passed = [target.minutes for target in targets_of(work, row) if new.wait > target.minutes]
    if passed and new.wait > old.wait:
        return Harm((_WAITS, -new.wait), job, f"{who} waits {new.wait} min, past the {passed[-1]} min target{late}")
    if new.hold > old.hold:
        return Harm((_LATE, -new.hold), job, f"{who} holds the flight for {new.hold} min")
    if late:
        return Harm((_LATE, 0), job, f"{who} reaches the gate after boarding has begun")
    return None


def harms_between(before: Verdict, after: Verdict) -> list[Harm]:
    """Every job that the plan `after` drops and every passenger who is worse off by it, the gravest first."""
    work = after.work
    harms = [_dropped(work, job, why) for job, why in after.undone.items() if job not in before.undone]
    changed = ((job, new) for job, new in after.outcomes.items() if new != before.pickups.get(job))
    harms += filter(None, (harm_to(work, job, before.pickups.get(job), new) for job, new in changed))
    harms += _stranded(before, after)
    harms += _left_alone(before, after)
    for leg, minutes in more_overtime(work, before.plan, after.plan).items():
        words = f"{leg.worker} is asked to stay until {work.clock.hhmm(leg.end)}, {minutes} min past the shift"
        harms.append(Harm((_OVERTIME, -minutes), leg.job, f"{words}, for {with_flight(work, leg.job)}"))
    return sorted(harms)


def _dropped(work: Work, job: str, why: Reason) -> Harm:
    if isinstance(work.rows[job], Passenger):
        rank = _CHILD_ALONE if why.cause == "stranded" and work.is_never_alone(job) else _DROPPED
        return Harm((rank, 0), job, f"{with_flight(work, job)} is unserved. {why.sentence}")
    return Harm((_TASK, 0), job, f"{work.label(job)} is left undone. {why.sentence}")


def _stranded(before: Verdict, after: Verdict) -> Iterator[Harm]:
    """Those who newly need rebooking, or are no longer met, unless they are told of as newly unserved."""
    known = to_rebook(before)
    for job, one in to_rebook(after).items():
        is_news = job not in known or (known[job].is_met and not one.is_met)
        if is_news and (job not in after.undone or job in before.undone):
            yield Harm((_DROPPED, 0), job, f"{with_flight(after.work, job)} needs rebooking. {one.sentence}")


def _left_alone(before: Verdict, after: Verdict) -> Iterator[Harm]:
    """The passengers whom nobody now comes for in time, where they are."""
    for job, stay in overlong_stays(after).items():
        if job not in before.jobs or stay.until not in before.jobs[job].legs:
            words = f"{with_flight(after.work, job)} is alone at {stay.until.origin} for {stay.minutes} min"
            if after.work.is_never_alone(job):
                yield Harm((_CHILD_ALONE, -stay.minutes), job, f"{words}, but must never be")
            else:
                yield Harm((_LEFT_ALONE, -stay.minutes), job, words)
