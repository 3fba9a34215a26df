"""`summary.json`."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from msgspec.structs import asdict

from planner.files import atomic
from planner.files.day_folder import PLAN_FILE
from planner.files.plan_file import plan_cells
from planner.files.sheets.delimited import csv_bytes
from planner.solvers.solver import Solution
from planner.verdict.check import Verdict
from planner.verdict.service import ServiceLevel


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
        "undone": [{"job": job, "cause": why.cause, "reason": why.sentence} for job, why in verdict.undone.items()],
        "not_travelling_jobs": [{"job": job, "reason": why.sentence} for job, why in verdict.not_travelling.items()],
        "service": _service(verdict.service),
        "now": None if verdict.plan.past is None else verdict.work.clock.stamp(verdict.plan.past),
        "service_so_far": _service(verdict.service_so_far),
    }


def _service(levels: Iterable[ServiceLevel]) -> dict[str, list[dict[str, Any]]]:
    return {level.group: [asdict(one) | {"met": one.met} for one in level.thresholds] for level in levels}


def _plain(number: float) -> float:
    return int(number) if number == int(number) else number


def write_results(folder: Path, figures: Mapping[str, Any], verdict: Verdict | None) -> None:
    """What `--out` gets."""
    contents = {folder / "summary.json": json.dumps(figures, indent=2).encode() + b"\n"}
    if verdict:
        contents[folder / PLAN_FILE] = csv_bytes(plan_cells(verdict.plan, verdict.work.clock))
    folder.mkdir(parents=True, exist_ok=True)
    atomic.write_all(contents)
