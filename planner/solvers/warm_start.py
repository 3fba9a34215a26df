"""Sorts a plan to start from into what must stay, what may move, and what no longer holds."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from planner.model.plan import Leg, Plan, in_order
from planner.model.wording import listing
from planner.verdict.breaks import place_break, with_breaks
from planner.verdict.check import Verdict, check
from planner.verdict.duty_rules import takes_break
from planner.verdict.score import Outcome
from planner.verdict.trips import Trip
from planner.verdict.violation import Violation
from planner.work.jobs import Duty, Job, is_under_way
from planner.work.work import Work


class ChangePrices(NamedTuple):
    """What a leg costs if it keeps its worker but not its times or places, and if it goes to another worker."""

    retime: float = 0.0
    hand_over: float = 0.0


@dataclass(frozen=True)
class WarmStart:
    """What a method starts from: each job's legs and outcome. They are valid together, and leave room for breaks."""

    jobs: dict[str, list[Leg]] = field(default_factory=dict)
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    # The jobs that must stay as they are. The others are only a start.
    fixed: frozenset[str] = frozenset()
    # Breaks that must stay as they are, by the index of their duty.
    breaks: dict[int, Leg] = field(default_factory=dict)
    skipped: frozenset[str] = frozenset()
    locked: frozenset[str] = frozenset()
    notes: tuple[str, ...] = ()
    # The checker's verdict on these legs, for judging a plan that keeps most of them.
    verdict: Verdict | None = None
    # For keeping to a plan that people have been told: each job's legs in it, valid or not, and what a change costs.
    in_force: dict[str, list[Leg]] = field(default_factory=dict)
    change_prices: ChangePrices = field(default_factory=ChangePrices)

    def fixed_legs(self) -> list[Leg]:
        """The legs of the jobs that must stay as they are."""
        return [leg for job in self.fixed for leg in self.jobs[job]]

    def pinned_legs(self) -> list[Leg]:
        """All the legs that must stay as they are: those of the fixed jobs, and the pinned breaks."""
        return [*self.fixed_legs(), *self.breaks.values()]

    def open_jobs(self, work: Work) -> list[Job]:
        """The jobs that a method has to plan: those neither fixed nor skipped."""
        return [job for job in work.jobs.values() if job.id not in self.fixed and job.id not in self.skipped]

    def complete(self, work: Work, legs: list[Leg]) -> Plan:
        """The whole plan, given the legs of the jobs that are not fixed."""
        legs = legs + self.fixed_legs()
        return Plan(in_order(with_breaks(work, legs, self.breaks)), self.skipped, self.locked)


def only_pins(start: Plan) -> Plan:
    """A plan cut down to its pins, for methods that have no use for the rest."""
    pins, jobs = _pins(start.legs, start.locked)
    legs = (*(leg for leg in start.legs if leg.job in jobs), *(leg for leg in pins if not leg.job))
    return Plan(legs, start.skipped, start.locked)


def warm_start_from(work: Work, start: Plan) -> WarmStart:
    """As much of a plan as is valid on this day, pins first. Its notes name the pins that could not be kept."""
    skipped, locked, notes = _skips_and_locks(work, start)
    if not start.legs:
        return WarmStart(skipped=skipped, locked=locked, notes=tuple(notes))
    # Whoever is only met gets another chance at their whole journey.
    off = skipped | {job for job, legs in start.by_job().items() if work.only_meet(job, legs)}
    # A row with no worker only spells out a lounge stay.
    legs = [leg for leg in start.legs if leg.job not in off and (leg.worker or leg.kind != "wait")]
    pinned, loose = _pinned_and_loose(legs, locked)
    verdict, pin_notes = _make_valid(work, pinned, frozenset())
    fixed = frozenset(verdict.plan.by_job())
    if loose:
        verdict, _ = _make_valid(work, [*verdict.plan.legs, *loose], fixed, verdict)
    jobs = verdict.plan.by_job()
    return WarmStart(
        jobs, verdict.pickups, fixed, _breaks_by_duty(verdict), skipped, locked, (*notes, *pin_notes), verdict
    )


def _skips_and_locks(work: Work, start: Plan) -> tuple[frozenset[str], frozenset[str], list[str]]:
    """The skipped jobs and locked workers that this day has, and a note on each that it lacks."""
    skipped = frozenset(job for job in start.skipped if job in work.rows)
    locked = frozenset(worker for worker in start.locked if worker in work.duties_by_worker)
    notes = [f"{job} is to be skipped, but is not a job of this day" for job in sorted(start.skipped - skipped)]
    notes += [f"{worker} is locked, but has no shift" for worker in sorted(start.locked - locked)]
    return skipped, locked, notes


def _pinned_and_loose(legs: list[Leg], locked: frozenset[str]) -> tuple[list[Leg], list[Leg]]:
    """The legs of the jobs with a pin, followed by the pinned breaks; and the legs of the other jobs."""
    pins, jobs = _pins(legs, locked)
    pinned = [leg for leg in legs if leg.job in jobs] + [leg for leg in pins if leg.kind == "break"]
    return pinned, [leg for leg in legs if leg.job and leg.job not in jobs]


def _pins(legs: Sequence[Leg], locked: frozenset[str]) -> tuple[list[Leg], set[str]]:
    """The legs that are pinned or are a locked worker's, and their jobs."""
    pins = [leg for leg in legs if leg.pinned or leg.worker in locked]
    return pins, {leg.job for leg in pins} - {""}


def _breaks_by_duty(verdict: Verdict) -> dict[int, Leg]:
    return {duty: trip.legs[0] for duty, trips in verdict.trips.items() for trip in trips if trip.is_break}


def _make_valid(
    work: Work, legs: list[Leg], fixed: frozenset[str], verdict: Verdict | None = None
) -> tuple[Verdict, list[str]]:
    """Take jobs and breaks out until the rest is valid, with a note on each. Of two that clash, the earlier stays."""
    notes: list[str] = []
    while True:
        verdict = check(work, Plan(tuple(legs)), verdict)
        removals = _Removals(verdict, fixed)
        if not removals.jobs and not removals.breaks:
            return verdict, notes
        notes += removals.notes
        legs = [leg for leg in legs if not removals.includes(leg)]


class _Removals:
    """The jobs, and the workers' breaks, to take out of a plan next. Fixed jobs go last."""

    def __init__(self, verdict: Verdict, fixed: frozenset[str]) -> None:
        self._work, self._fixed = verdict.work, fixed
        self.jobs: set[str] = set()
        self.breaks: set[str] = set()
        self.notes: list[str] = []
        # Breaks are added later, so a missing one is no fault as long as there is room for it.
        faults = [violation for violation in verdict.violations if violation.rule != takes_break.__name__]
        faults = [violation for violation in faults if self._can_be_mended(violation, verdict.plan)]
        for violation in faults:
            self._resolve(violation)
        if not faults:
            for duty in self._work.duties:
                self._leave_one_break(duty, verdict.trips[duty.index])

    def includes(self, leg: Leg) -> bool:
        return leg.job in self.jobs if leg.job else leg.worker in self.breaks

    def _can_be_mended(self, violation: Violation, plan: Plan) -> bool:
        """Whether anything may give way: not if it concerns only passengers who are under way."""
        if violation.jobs and all(is_under_way(self._work.jobs.get(job)) for job in violation.jobs):
            return any(not leg.job and leg.worker == violation.worker for leg in plan.legs)
        return True

    def _resolve(self, violation: Violation) -> None:
        if self.jobs.intersection(violation.jobs):
            return
        # A passenger who is under way gives way to nothing.
        if jobs := [job for job in violation.jobs if not is_under_way(self._work.jobs.get(job))]:
            job = next((job for job in reversed(jobs) if job not in self._fixed), jobs[-1])
            self.jobs.add(job)
            label = self._work.label
            others = [label(other) for other in violation.jobs if other != job]
            clash = f"clashes with that of {listing(others)}" if others else "cannot be kept"
            self.notes.append(f"The pin of {label(job)} {clash}, so it is planned again: {violation.sentence}")
        elif violation.worker not in self.breaks:
            self.breaks.add(violation.worker)
            self.notes.append(f"A pinned break cannot be kept: {violation.sentence}")

    def _leave_one_break(self, duty: Duty, trips: list[Trip]) -> None:
        breaks = [trip for trip in trips if trip.is_break]
        if len(breaks) > 1:
            self.breaks.add(duty.worker)
            self.notes.append(f"{duty.worker} has several pinned breaks in one shift, so the break is planned again")
        elif duty.break_minutes and not breaks and place_break(self._work, duty, trips) is None:
            _, _, _, job = min(self._claim(trip, duty) for trip in trips)
            self.jobs.add(job)
            label = self._work.label(job)
            self.notes.append(f"The pin of {label} leaves {duty.worker} no break, so it is planned again")

    def _claim(self, trip: Trip, duty: Duty) -> tuple[bool, bool, int, str]:
        """Sorts first for the trip that should make way for a break, and ends with its job."""
        job = min(trip.jobs, key=lambda job: is_under_way(self._work.jobs.get(job)))
        return is_under_way(self._work.jobs.get(job)), job in self._fixed, abs(trip.end - duty.break_to), job
