"""A run in figures, and many runs as means with intervals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import NamedTuple

from planner.model.lists import Passenger
from planner.simulation.run import RepairCounts, Run
from planner.studies.outcomes import OTHER_RULES, avoidable, breaches
from planner.verdict.alone import ever_alone_too_long
from planner.verdict.check import Verdict
from planner.verdict.figures import PENALTY
from planner.verdict.hours import overtime_minutes

TITLES = {
    "unserved": "Missed passengers",
    "missed_avoidable": "Missed, though some roster could have served them",
    "missed_prebooked": "Missed, prebooked",
    "missed_not_prebooked": "Missed, not prebooked",
    "mean_wait": "Mean wait for pickup, min",
    "wait_minutes": "Waiting for pickup, min in all",
    "handover_wait_minutes": "Waiting at hand-overs, min in all",
    "late": "Late at the gate",
    "cost": PENALTY,
    "overtime_minutes": "Overtime, min in all",
    "breaks_missed": "Breaks missed",
    "jobs_moved": "Jobs that went to other workers than planned",
    "changes_told": "Orders changed",
}
# These are shown only if some run has any.
RARE_TITLES = {
    "met": "Missed their connection, but were met",
    "not_travelling": "Not travelling",
    "breaks_late": "Breaks taken late",
    "boardings_cut": "Boardings begun late, for want of an escort",
    "left_alone": "Left alone for longer than the rules allow",
    "waits_over_limit": "Waited beyond the longest wait",
    "arrivals_overdue": "Arrivals brought in after their deadline",
    "crews_short": "Helped without the second escort",
    "tasks_late": "Tasks begun late",
    OTHER_RULES: "Other rules broken",
}
# The figures that count passengers, and so cannot be more than there are.
HEAD_COUNTS = ("unserved", "missed_avoidable", "missed_prebooked", "missed_not_prebooked", "met", "late", "left_alone")


@dataclass(frozen=True)
class Measures:
    """One run: its figures by name, each passenger's wait, and the ids of what went wrong."""

    figures: dict[str, float]
    # For each threshold of each group: how many were picked up within it, of how many, and the aim in percent.
    service: dict[tuple[str, int], tuple[int, int, float]]
    waits: dict[str, int]
    missed: frozenset[str]
    late: frozenset[str]
    tasks_undone: frozenset[str]
    pins_lost: frozenset[str] = frozenset()

    @property
    def targets_missed(self) -> list[tuple[str, int]]:
        """The group and the minutes of each target that the run does not meet."""
        return [key for key, (within, of, aim) in self.service.items() if within * 100 < aim * of]


def missed_passengers(verdict: Verdict) -> tuple[Passenger, ...]:
    """Those who travel and whom the plan does not serve."""
    return tuple(one for one in verdict.work.passengers if one.id not in verdict.outcomes)


def measure(verdict: Verdict, run: Run | None = None) -> Measures:
    """The measures of a checked plan. A simulated `run` adds what its plan does not show."""
    totals, effort = verdict.totals, run.effort if run else RepairCounts()
    missed = missed_passengers(verdict)
    prebooked = sum(map(verdict.work.is_prebooked, missed))
    figures = {
        "passengers": totals.passengers, "unserved": totals.unserved, "missed_prebooked": prebooked,
        "missed_not_prebooked": len(missed) - prebooked, "tasks_done": totals.tasks_done, "benefit": totals.benefit,
        "wait_minutes": totals.wait_minutes, "mean_wait": totals.wait_minutes / max(len(verdict.pickups), 1),
        "handover_wait_minutes": run.handover_minutes if run else 0,
        "late": totals.late, "held_minutes": totals.held_minutes,
        "cost": totals.score.cost, "tightness": totals.score.tightness,
        "repairs": effort.repairs, "jobs_moved": effort.moved,
        "met": len(verdict.pickups) - len(verdict.outcomes),
        "not_travelling": len(verdict.work.not_travelling), "changes_told": effort.changes_told,
        "missed_avoidable": len(avoidable(verdict.work, (one.id for one in missed))),
        "overtime_minutes": overtime_minutes(verdict.work, run.legs if run else ()), **breaches(verdict),
        "left_alone": len(ever_alone_too_long(verdict.work, run.legs if run else verdict.plan.legs)),
        "recorded": sum(one.picked_up is not None for one in verdict.work.passengers) if run else 0, "assumed": 0,
    }  # fmt: skip
    service = {
        (level.group, one.minutes): (one.within, one.passengers, one.percent)
        for level in verdict.service
        for one in level.thresholds
    }
    waits = {job: outcome.wait for job, outcome in verdict.pickups.items()}
    late = frozenset(job for job, outcome in verdict.outcomes.items() if outcome.late)
    undone = frozenset(task.id for task in verdict.work.day.tasks) - verdict.tasks_done
    return Measures(
        figures,
        service,
        waits,
        frozenset(one.id for one in missed),
        late,
        undone,
        run.pins_lost if run else frozenset(),
    )


class Estimate(NamedTuple):
    """A mean and its 95% interval, which stops at what is possible."""

    mean: float
    low: float
    high: float

    @property
    def margin(self) -> float:
        """How far the interval reaches on both sides."""
        return min(self.mean - self.low, self.high - self.mean)

    @property
    def mean_text(self) -> str:
        """The mean alone, rounded as it is with its interval."""
        return self._text(self.mean)

    def _text(self, value: float) -> str:
        # Adequate is under one miss a day, so a mean just under one must not read as 1.0.
        if 0.95 <= self.mean < 1:
            return f"{value:.2f}"
        return f"{value:,.{0 if self.mean >= 100 else 1}f}"

    def __str__(self) -> str:
        mean, low, high, margin = map(self._text, (*self, self.margin))
        if low == high:
            return mean
        is_even = math.isclose(self.mean - self.low, self.high - self.mean)
        return f"{mean} ± {margin}" if is_even else f"{mean} ({low} to {high})"


def estimate(values: Sequence[float], most: float = math.inf) -> Estimate:
    """The mean of a figure from 0 to `most`, with its Student's t interval. Fewer than two values have none."""
    from scipy.special import stdtrit

    if len(values) < 2:
        return Estimate(*[float(sum(values))] * 3)
    mean, margin = fmean(values), float(stdtrit(len(values) - 1, 0.975)) * stdev(values) / math.sqrt(len(values))
    return Estimate(mean, max(mean - margin, 0.0), max(min(mean + margin, most), mean))


def most_of(title: str) -> float:
    """The most that a figure can be, going by the unit that ends its title."""
    return 100 if title.endswith("%") else math.inf


def paired_test(first: Sequence[float], second: Sequence[float]) -> float | None:
    """The two-sided p of a paired t-test; None where there are too few runs, or none differs."""
    from scipy.special import stdtr

    gaps = [one - other for one, other in zip(first, second, strict=False)]
    if len(gaps) < 2 or not any(gaps):
        return None
    spread = stdev(gaps) / math.sqrt(len(gaps))
    return float(2 * stdtr(len(gaps) - 1, -abs(fmean(gaps)) / spread)) if spread else 0.0
