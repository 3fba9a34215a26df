"""The rules that each row of a plan must keep by itself. Violations carry the function's name."""

from collections.abc import Iterable

from planner.model.plan import Leg
from planner.verdict.violation import Violation
from planner.work.work import Work


def known_job(work: Work, leg: Leg) -> str | None:
    """A leg is a break, or belongs to a job that can be planned."""
    if leg.kind == "break" or leg.job in work.jobs:
        return None
    if leg.job in work.blocked:
        return f"{work.label(leg.job)} is still in the plan, but should not be. {work.blocked[leg.job].sentence}"
    return f"“{leg.job}” is not a passenger or a task of this day"


def known_worker(work: Work, leg: Leg) -> str | None:
    """A leg's worker has a shift. A job's leg with no worker is left to `full_crew`."""
    if leg.worker in work.duties_by_worker or (not leg.worker and leg.kind != "break"):
        return None
    return f"“{leg.worker}” has no shift that can be worked"


def known_place(work: Work, leg: Leg) -> str | None:
    """Both places of a leg are in the airport."""
    for place in (leg.origin, leg.destination):
        if place not in work.network.places:
            return f"“{place}” is not a place in this airport"
    return None


def runs_forward(work: Work, leg: Leg) -> str | None:
    """A leg ends no sooner than it starts."""
    return f"{_name(work, leg)} ends before it starts" if leg.end < leg.start else None


def stays_in_place(work: Work, leg: Leg) -> str | None:
    """Only a move changes place."""
    if leg.kind == "move" or leg.origin == leg.destination:
        return None
    return f"{_name(work, leg)} starts at {leg.origin} and ends at {leg.destination}"


def _name(work: Work, leg: Leg) -> str:
    return f"The {leg.kind} of {work.label(leg.job) or leg.worker} at {work.clock.hhmm(leg.start)}"


ROW_RULES = (known_job, known_worker, known_place, runs_forward, stays_in_place)


def row_violations(work: Work, legs: Iterable[Leg]) -> list[Violation]:
    """What every row rule finds wrong with these legs, each sentence once for a job."""
    found: dict[tuple[str, str], Violation] = {}
    for leg in legs:
        for rule in ROW_RULES:
            if sentence := rule(work, leg):
                jobs = (leg.job,) if leg.job else ()
                found.setdefault((sentence, leg.job), Violation(rule.__name__, sentence, jobs, leg.worker, leg.start))
    return list(found.values())
