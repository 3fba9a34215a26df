"""A run in figures, and many runs as means with intervals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import NamedTuple

from planner.model.lists import Passenger
from planner.simulation.policies.policy import RepairCounts
from planner.verdict.check import Verdict
from planner.verdict.service import Threshold, all_not_prebooked

TITLES = {
    "unserved": "Missed passengers",
    "missed_prebooked": "Missed, prebooked",
    "missed_not_prebooked": "Missed, not prebooked",
    "mean_wait": "Mean wait for pickup, min",
    "handover_wait_minutes": "Waiting at hand-overs, min in all",
    "late": "Late at the gate",
    "cost": "Cost",
    "repairs": "Repairs",
    "replans": "Full re-plans",
    "jobs_moved": "Jobs moved",
}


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
    not_prebooked: tuple[Threshold, ...] = ()


def missed_passengers(verdict: Verdict) -> tuple[Passenger, ...]:
    """Those who travel and whom the plan does not serve."""
    return tuple(one for one in verdict.work.passengers if one.id not in verdict.outcomes)


def measure(verdict: Verdict, handover_minutes: int = 0, effort: RepairCounts | None = None) -> Measures:
    """The measures of a checked plan. A simulated run adds its waiting at hand-overs and its policy's effort."""
    totals, effort = verdict.totals, effort or RepairCounts()
    missed = missed_passengers(verdict)
    prebooked = sum(map(verdict.work.is_prebooked, missed))
    figures = {
        "passengers": totals.passengers, "unserved": totals.unserved, "missed_prebooked": prebooked,
        "missed_not_prebooked": len(missed) - prebooked, "tasks_done": totals.tasks_done, "benefit": totals.benefit,
        "wait_minutes": totals.wait_minutes, "mean_wait": totals.wait_minutes / max(len(verdict.outcomes), 1),
        "handover_wait_minutes": handover_minutes, "late": totals.late, "held_minutes": totals.held_minutes,
        "cost": totals.score.cost, "tightness": totals.score.tightness,
        "repairs": effort.repairs, "replans": effort.replans, "jobs_moved": effort.moved,
        "not_travelling": len(verdict.work.not_travelling),
    }  # fmt: skip
    service = {
        (level.group, one.minutes): (one.within, one.passengers, one.percent)
        for level in verdict.service
        for one in level.thresholds
    }
    waits = {job: outcome.wait for job, outcome in verdict.outcomes.items()}
    late = frozenset(job for job, outcome in verdict.outcomes.items() if outcome.late)
    undone = frozenset(task.id for task in verdict.work.day.tasks) - verdict.tasks_done
    return Measures(
        figures,
        service,
        waits,
        frozenset(one.id for one in missed),
        late,
        undone,
        tuple(all_not_prebooked(verdict.service)),
    )


class Estimate(NamedTuple):
    """A mean, and half the width of its 95% interval."""

    mean: float
    margin: float

    def __str__(self) -> str:
        digits = 0 if self.mean >= 100 else 1
        mean = f"{self.mean:,.{digits}f}"
        return f"{mean} ± {self.margin:,.{digits}f}" if self.margin > 0 else mean


def estimate(values: Sequence[float]) -> Estimate:
    """The mean of a sample with its Student's t interval. Fewer than two values have no margin."""
    from scipy.special import stdtrit

    if len(values) < 2:
        return Estimate(float(sum(values)), 0.0)
    return Estimate(fmean(values), float(stdtrit(len(values) - 1, 0.975)) * stdev(values) / math.sqrt(len(values)))


def paired_test(first: Sequence[float], second: Sequence[float]) -> float | None:
    """The two-sided p of a paired t-test; None where there are too few runs, or none differs."""
    from scipy.special import stdtr

    gaps = [one - other for one, other in zip(first, second, strict=False)]
    if len(gaps) < 2 or not any(gaps):
        return None
    spread = stdev(gaps) / math.sqrt(len(gaps))
    return float(2 * stdtr(len(gaps) - 1, -abs(fmean(gaps)) / spread)) if spread else 0.0
