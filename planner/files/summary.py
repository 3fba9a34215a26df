"""`summary.json`."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from msgspec.structs import asdict

from planner.files import atomic
from planner.files.day_folder import PLAN_FILE
from planner.files.plan_file import plan_bytes
from planner.model.clock import Clock
from planner.solvers.solver import Solution
from planner.verdict.check import Verdict
from planner.verdict.peaks import Peak, lounge_peaks, wheelchair_peak
from planner.verdict.service import ServiceLevel, all_not_prebooked

SUMMARY_FILE = "summary.json"
RESULT_FILES = (SUMMARY_FILE, PLAN_FILE)


def summary(verdict: Verdict, solution: Solution | None = None) -> dict[str, Any]:
    """The figures of `summary.json`."""
    totals = verdict.totals
    return {
        "method": solution.method if solution else "check",
        "passengers": totals.passengers,
        "unserved": totals.unserved,
        "not_travelling": len(verdict.not_travelling),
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
        "unserved_weight": totals.score.unserved,
        "bound": asdict(solution.bound) if solution else None,
        "valid": verdict.valid,
        "violations": [
            {"rule": one.rule, "jobs": list(one.jobs), "worker": one.worker, "sentence": one.sentence}
            for one in verdict.violations
        ],
        "undone": [
            {"job": job, "cause": why.cause, "rule": why.rule or None, "reason": why.sentence}
            for job, why in verdict.undone.items()
        ],
        "not_travelling_jobs": [{"job": job, "reason": why.sentence} for job, why in verdict.not_travelling.items()],
        "service": _service(verdict.service),
        "wheelchairs": _peak(wheelchair_peak(verdict), verdict.work.clock),
        "lounges": {name: _peak(peak, verdict.work.clock) for name, peak in lounge_peaks(verdict).items()},
        "now": None if verdict.plan.past is None else verdict.work.clock.stamp(verdict.plan.past),
        "service_so_far": _service(verdict.service_so_far),
    }


def _service(levels: Sequence[ServiceLevel]) -> dict[str, list[dict[str, Any]]]:
    groups = {level.group: list(level.thresholds) for level in levels} | {"not_prebooked": all_not_prebooked(levels)}
    return {
        group: [asdict(one) | {"percent": _plain(one.percent), "met": one.met} for one in thresholds]
        for group, thresholds in groups.items()
    }


def _peak(peak: Peak | None, clock: Clock) -> dict[str, Any]:
    return {"most": peak.most, "time": clock.stamp(peak.time)} if peak else {"most": 0, "time": None}


def _plain(number: float) -> float:
    return int(number) if number == int(number) else number


def write_results(
    folder: Path, figures: Mapping[str, Any], verdict: Verdict | None, more: Mapping[Path, bytes] | None = None
) -> None:
    """What `--out` gets, with any `more` files: all of it or none."""
    contents = {**(more or {}), folder / SUMMARY_FILE: json.dumps(figures, indent=2).encode() + b"\n"}
    if verdict:
        contents[folder / PLAN_FILE] = plan_bytes(verdict.plan, verdict.work.day)
    atomic.write_all(contents, make_folders=True)
