"""This code beside a release, in turn in the same run. `GATESIDE_RELEASE` is a folder with its code."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path
from statistics import fmean

from tests.benchmarks.bench import SFO, figure, heading, row, spread
from tests.benchmarks.simulation import FIGURES, UNSEEN_SEEDS

HERE = Path(__file__).parents[2]
COMMAND = "from ui.command import main; main()"
REPEATED = """
import sys, pathlib, planner
from planner.importers.day_folder import write_day
from tests.benchmarks.variations import repeated
write_day(pathlib.Path(sys.argv[2]), repeated(planner.load_day(sys.argv[1]), int(sys.argv[3])))
"""


def _run(code, program, *words):
    environment = os.environ | {"PYTHONPATH": str(code)}
    command = [sys.executable, "-c", program, *map(str, words)]
    subprocess.run(command, cwd=code, env=environment, check=True, capture_output=True)


def _score(code, day, seconds, seed, out):
    _run(code, COMMAND, "plan", day, "--method", "search", "--seconds", seconds, "--seed", seed, "--out", out)
    summary = json.loads((out / "summary.json").read_text())
    return summary["unserved"], summary["cost"], summary["tightness"]


def _days(bench, release, folder):
    """Each with its title, its seconds and its seeds. The release writes those that are made, rules and all."""
    days = bench.days.resolve()
    for passengers, seed in ((800, 1), (1500, 2), (3000, 3)):
        made = folder / str(seed)
        _run(release, COMMAND, "generate", "hub", "--passengers", passengers, "--seed", seed, "--out", made)
        yield f"`hub`, {passengers:,} passengers", made, 3, bench.seeds[:1]
    for title, times, seconds, seeds in (("SFO", 1, 3, bench.seeds), ("SFO ten times over", 10, 30, bench.seeds[:1])):
        _run(release, REPEATED, days / SFO, folder / title, times)
        shutil.copy(made / "rules.toml", folder / title)
        yield title, folder / title, seconds, seeds
    for day in sorted(days.glob("reinhardt-*")):
        yield day.name, day, 5 if day.name.endswith("half") else 1, bench.seeds


def beside_release(bench):
    """Print unserved, cost and tightness for the release and for this code."""
    if not (release := os.environ.get("GATESIDE_RELEASE")):
        print("\nSet GATESIDE_RELEASE to compare with a release.")
        return
    heading("Beside the release: unserved / cost / tightness", "Day", "Limit", "Release", "Gateside")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for title, day, seconds, seeds in _days(bench, release, folder):
            cells = []
            for code, out in ((release, folder / "theirs"), (HERE, folder / "ours")):
                scores = [_score(code, day, seconds, seed, out) for seed in seeds]
                cells.append(" / ".join(map(spread, zip(*scores, strict=True))))
            row(title, f"{seconds} s", *cells)


def runs_beside_release(bench):
    """SFO simulated under its real delays, on one core. The seconds include the plan before the day."""
    if not (release := os.environ.get("GATESIDE_RELEASE")):
        return
    titles = {name: FIGURES[name] for name in ("unserved", "late", "wait_minutes", "left_alone", "changes_told")}
    titles |= {"overtime_minutes": "Overtime, min", "seconds": "Seconds a run"}
    heading("SFO, `--replay`, beside the release", "Code", *titles.values())
    with tempfile.TemporaryDirectory() as name:
        day, runs = shutil.copytree(bench.days / SFO, Path(name, "day")), {release: [], HERE: []}
        _run(release, COMMAND, "generate", "hub", "--passengers", 10, "--out", made := Path(name, "made"))
        shutil.copy(made / "rules.toml", day)
        for seed, code in product(UNSEEN_SEEDS, runs):
            out = Path(name, f"{seed}-{code == HERE}")
            options = "--replay", "--runs", 1, "--workers", 1, "--seed", seed, "--out", out
            _run(code, COMMAND, "simulate", day, *options)
            runs[code].append(json.loads((out / "summary.json").read_text()))
    for title, own in zip(("Release", "Gateside"), runs.values(), strict=True):
        row(title, *(figure(fmean(run[name] for run in own)) for name in titles))


TABLES = [beside_release, runs_beside_release]
