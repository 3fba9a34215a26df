"""`summary.json`."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from msgspec.structs import asdict

from planner.importers.day_folder import PLAN_FILE
from planner.importers.plan_file import plan_bytes
from planner.model.clock import Clock
from planner.solvers.solver import Solution
from planner.storage.output import Output
from planner.verdict.alone import left_alone
from planner.verdict.check import Verdict
from planner.verdict.hours import overtime_minutes
from planner.verdict.peaks import Peak, lounge_peaks, wheelchair_peak
from planner.verdict.rebooking import to_rebook
from planner.verdict.service import ServiceLevel

_SUMMARY_FILE = "summary.json"


def summary(verdict: Verdict, solution: Solution | None = None) -> dict[str, Any]:
    """The figures of `summary.json`."""
    totals, work = verdict.totals, verdict.work
    return {
        "method": solution.method if solution else "check",
        "passengers": totals.passengers,
        "unserved": totals.unserved,
        "not_travelling": len(verdict.not_travelling),
        "met": len(verdict.pickups) - len(verdict.outcomes),
        "left_alone": len(left_alone(verdict)),
        "recorded": len(verdict.recorded_waits),
        "assumed": len(verdict.assumed_pickups),
        "overtime_minutes": overtime_minutes(work, verdict.plan.legs),
        "tasks": totals.tasks,
        "tasks_done": totals.tasks_done,
        "benefit": _plain(totals.benefit),
        "wait_minutes": totals.wait_minutes,
        "late": totals.late,
        "held_minutes": totals.held_minutes,
        "cost": _plain(totals.score.cost),
        "tightness": totals.score.tightness,
        "optimal": bool(solution and solution.optimal),
        "seconds": round(solution.seconds, 3) if solution else 0,
        "unserved_weight": sum(map(work.weight_of, (one for one in work.passengers if one.id not in verdict.outcomes))),
        "bound": asdict(solution.bound) if solution else None,
        "valid": verdict.valid,
        "violations": [
            {"rule": one.rule, "jobs": list(one.jobs), "worker": one.worker, "sentence": one.sentence}
            for one in verdict.violations
        ],
        "undone": [
            {
                "job": job,
                "cause": why.cause,
                "rule": why.rule or None,
                "reason": why.sentence,
                "met": job in verdict.pickups,
            }
            for job, why in verdict.undone.items()
        ],
        "to_rebook": [
            {
                "job": job,
                "met": one.is_met,
                "place": one.place,
                "from": work.clock.stamp(one.since),
                "reason": one.sentence,
            }
            for job, one in to_rebook(verdict).items()
        ],
        "not_travelling_jobs": [{"job": job, "reason": why.sentence} for job, why in verdict.not_travelling.items()],
        "service": _service(verdict.service),
        "wheelchairs": _peak(wheelchair_peak(verdict), work.clock),
        "lounges": {name: _peak(peak, work.clock) for name, peak in lounge_peaks(verdict).items()},
        "now": None if verdict.plan.past is None else work.clock.stamp(verdict.plan.past),
        "service_so_far": _service(verdict.service_so_far),
    }


def _service(levels: Sequence[ServiceLevel]) -> dict[str, list[dict[str, Any]]]:
    return {
        level.group: [asdict(one) | {"percent": _plain(one.percent), "met": one.met} for one in level.thresholds]
        for level in levels
    }


def _peak(peak: Peak | None, clock: Clock) -> dict[str, Any]:
    return {"most": peak.most, "time": clock.stamp(peak.time)} if peak else {"most": 0, "time": None}


def _plain(number: float) -> float:
    return int(number) if number == int(number) else number


def write_results(
    out: Output, figures: Mapping[str, Any], verdict: Verdict | None, more: Mapping[Path, bytes] | None = None
) -> None:
    """What `--out` gets, with any `more` files: all of it or none."""
    contents = {**(more or {}), out.folder / _SUMMARY_FILE: json.dumps(figures, indent=2).encode() + b"\n"}
    if verdict:
        contents[out.folder / PLAN_FILE] = plan_bytes(verdict.plan, verdict.work.day)
    out.write(contents)
