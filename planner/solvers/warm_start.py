"""Sorts a plan to start from into what must stay, what may move, and what no longer holds."""

from dataclasses import dataclass, field

from planner.model.plan import Leg, Plan, in_order
from planner.model.wording import listing
from planner.verdict.breaks import place_break, with_breaks
from planner.verdict.check import Verdict, check
from planner.verdict.duty_rules import takes_break
from planner.verdict.score import Outcome
from planner.work.work import Work


@dataclass(frozen=True)
class WarmStart:
    """Valid together, and leaving room for every break."""

    jobs: dict[str, list[Leg]] = field(default_factory=dict)
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    # The jobs that must stay as they are. The others are only a start.
    fixed: frozenset[str] = frozenset()
    # Breaks that must stay as they are, by the index of their duty.
    breaks: dict[int, Leg] = field(default_factory=dict)
    skipped: frozenset[str] = frozenset()
    locked: frozenset[str] = frozenset()
    notes: tuple[str, ...] = ()
    # For mending a day that is under way: legs of other jobs that stand in the way, by the index of their
    # duty and each with its size; and what it costs to move a job that is not fixed.
    busy: dict[int, list[tuple[Leg, float]]] = field(default_factory=dict)
    move_cost: float = 0.0

    def complete(self, work: Work, legs: list[Leg]) -> Plan:
        """The whole plan, given the legs of the jobs that are not fixed."""
        legs = legs + [leg for job in self.fixed for leg in self.jobs[job]]
        return Plan(in_order(with_breaks(work, legs, self.breaks)), self.skipped, self.locked)


def only_pins(start: Plan) -> Plan:
    """For methods that have no use for the rest of a plan to start from."""
    held = [leg for leg in start.legs if leg.pinned or leg.worker in start.locked]
    jobs = {leg.job for leg in held} - {""}
    legs = (*(leg for leg in start.legs if leg.job in jobs), *(leg for leg in held if not leg.job))
    return Plan(legs, start.skipped, start.locked)


def warm_start_from(work: Work, start: Plan) -> WarmStart:
    skipped = frozenset(job for job in start.skipped if job in work.rows)
    locked = frozenset(worker for worker in start.locked if worker in work.duties_by_worker)
    notes = [f"{job} is to be skipped, but is not a job of this day" for job in sorted(start.skipped - skipped)]
    notes += [f"{worker} is locked, but has no shift" for worker in sorted(start.locked - locked)]
    if not start.legs:
        return WarmStart(skipped=skipped, locked=locked, notes=tuple(notes))
    # A row with no worker only spells out a lounge stay.
    legs = [leg for leg in start.legs if leg.job not in skipped and (leg.worker or leg.kind != "wait")]
    held = [leg for leg in legs if leg.pinned or leg.worker in locked]
    pinned_jobs = {leg.job for leg in held} - {""}
    breaks = [leg for leg in held if leg.kind == "break"]
    pinned, faults = _settle(work, [leg for leg in legs if leg.job in pinned_jobs] + breaks, frozenset())
    notes += faults
    fixed = frozenset(pinned.plan.by_job())
    loose = [leg for leg in legs if leg.job and leg.job not in pinned_jobs]
    kept = _settle(work, [*pinned.plan.legs, *loose], fixed)[0] if loose else pinned
    pauses = {duty: trip.legs[0] for duty, trips in kept.trips.items() for trip in trips if trip.is_break}
    return WarmStart(kept.plan.by_job(), kept.outcomes, fixed, pauses, skipped, locked, tuple(notes))


def _settle(work: Work, legs: list[Leg], fixed: frozenset[str]) -> tuple[Verdict, list[str]]:
    """Take jobs and breaks out until the rest is valid. Of two that clash, the earlier stays."""
    notes: list[str] = []
    while True:
        verdict = check(work, Plan(tuple(legs)))
        jobs, workers = _culprits(verdict, fixed, notes)
        if not jobs and not workers:
            return verdict, notes
        legs = [leg for leg in legs if (leg.job not in jobs if leg.job else leg.worker not in workers)]


def _culprits(verdict: Verdict, fixed: frozenset[str], notes: list[str]) -> tuple[set[str], set[str]]:
    """The jobs, and the workers' breaks, to take out next."""
    work = verdict.work
    jobs: set[str] = set()
    workers: set[str] = set()
    faults = [violation for violation in verdict.violations if violation.rule != takes_break.__name__]
    for violation in faults:
        if jobs.intersection(violation.jobs):
            continue
        if violation.jobs:
            job = next((job for job in reversed(violation.jobs) if job not in fixed), violation.jobs[-1])
            jobs.add(job)
            others = [work.label(other) for other in violation.jobs if other != job]
            clash = f"clashes with that of {listing(others)}" if others else "cannot be kept"
            notes.append(f"The pin of {work.label(job)} {clash}, so it is planned again: {violation.sentence}")
        elif violation.worker not in workers:
            workers.add(violation.worker)
            notes.append(f"A pinned break cannot be kept: {violation.sentence}")
    for duty in () if faults else work.duties:
        trips = verdict.trips[duty.index]
        pauses = [trip for trip in trips if trip.is_break]
        if len(pauses) > 1:
            workers.add(duty.worker)
            notes.append(f"{duty.worker} has several pinned breaks in one shift, so the break is planned again")
        elif duty.break_minutes and not pauses and place_break(work, duty, trips) is None:
            job = min(trips, key=lambda trip: (trip.jobs[0] in fixed, abs(trip.end - duty.break_to))).jobs[0]
            jobs.add(job)
            notes.append(f"The pin of {work.label(job)} leaves {duty.worker} no break, so it is planned again")
    return jobs, workers
