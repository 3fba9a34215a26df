"""Passengers who land and do not fly on, so that their airline must find them another flight."""

from functools import lru_cache
from typing import NamedTuple

from planner.verdict.check import Verdict
from planner.verdict.undone import met_sentence, there_since
from planner.work.jobs import Journey, is_meeting, lands
from planner.work.record import ends_meeting

REBOOK = "Needs rebooking: tell the airline where they are"
# A fault in the lists is mended there, and loses nobody a flight.
_LIST_FAULTS = ("unread", "flight", "place")


class Rebooking(NamedTuple):
    """Why a passenger needs another flight, and where they are from the minute `since`: at the aircraft, if not met."""

    sentence: str
    place: str
    since: int
    is_met: bool


@lru_cache(maxsize=4)
def to_rebook(verdict: Verdict) -> dict[str, Rebooking]:
    """By id, in the order in which they land."""
    landing = sorted(filter(lands, verdict.work.jobs.values()), key=lambda one: one.ready)
    return {one.id: _rebooking(verdict, one) for one in landing if _needs_a_flight(verdict, one)}


def _needs_a_flight(verdict: Verdict, journey: Journey) -> bool:
    if journey.stranded:
        return journey.stranded.cause not in _LIST_FAULTS and not (journey.is_lost and journey.id in verdict.outcomes)
    return journey.id not in verdict.outcomes and journey.id not in verdict.plan.skipped


def _rebooking(verdict: Verdict, journey: Journey) -> Rebooking:
    judged, undone = verdict.jobs.get(journey.id), verdict.undone.get(journey.id)
    why = undone or journey.stranded
    sentence = why.sentence if why else ""
    if judged is None:
        return Rebooking(sentence, journey.origin, journey.ready, journey.id in verdict.pickups)
    legs = judged.legs
    return Rebooking(
        sentence if undone else f"{sentence}. {met_sentence(verdict.work, legs)}",
        legs[-1].destination,
        there_since(legs),
        True,
    )


@lru_cache(maxsize=4)
def waits_for_airline(verdict: Verdict) -> list[tuple[str, str, int, int]]:
    """The id, place, start and end of the stay of each who has been met. With no new flight, it lasts the day."""
    work = verdict.work
    end = max((duty.shift.end for duty in work.duties), default=0)
    rebooked = to_rebook(verdict)
    not_boarded = ((job, one.legs) for job, one in verdict.jobs.items() if one.legs[-1].kind != "board")
    met = {job: legs for job, legs in not_boarded if job in rebooked or is_meeting(verdict.job(job))}
    return [
        (job, legs[-1].destination, there_since(legs), max(end, there_since(legs) + 1))
        for job, legs in met.items()
        if ends_meeting(work, legs[-1])
    ]
