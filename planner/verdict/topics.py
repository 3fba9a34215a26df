"""A figure or a concern, with the passengers behind it."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from planner.verdict.check import Verdict
from planner.verdict.planned_journey import PlannedJourney, crew_legs
from planner.work.jobs import Journey


class Topic(NamedTuple):
    """`about` says how one of the `jobs` comes into it. `meaning` explains a title that needs it."""

    title: str
    value: str = ""
    jobs: Sequence[str] = ()
    about: Callable[[str], str] = lambda job: ""
    meaning: str = ""
    # A concern in two or three words.
    brief: str = ""


def by_wait(verdict: Verdict, jobs: Iterable[str], over: int = 0) -> list[str]:
    """Those who are not picked up or wait more than some minutes, the worst off first."""
    waits = {job: verdict.pickups[job].wait if job in verdict.pickups else float("inf") for job in jobs}
    return sorted((job for job in waits if waits[job] > over), key=lambda job: -waits[job])


def wait_text(verdict: Verdict, job: str) -> str:
    outcome, judged = verdict.pickups.get(job), verdict.jobs.get(job)
    if outcome is None:
        return "Unserved"
    if judged is None:
        return f"Waited {outcome.wait} min"
    first = judged.legs[0]
    return f"Waits {outcome.wait} min at {first.origin}; {first.worker} comes at {verdict.work.clock.hhmm(first.start)}"


def late_text(verdict: Verdict, job: str) -> str:
    work, journey = verdict.work, verdict.work.jobs.get(job)
    if not isinstance(journey, Journey):
        return "Reaches the gate after boarding has begun"
    reach = PlannedJourney(work, journey, crew_legs(work, verdict.jobs[job].legs)).reach
    closes = work.clock.hhmm(journey.gate_closes)
    return f"Reaches {journey.gate} at {work.clock.hhmm(reach)}, after boarding has begun; the gate closes at {closes}"


def reason_text(verdict: Verdict, job: str) -> str:
    return (verdict.undone.get(job) or verdict.not_travelling[job]).sentence
