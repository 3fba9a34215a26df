"""The search beside a release, in turn in the same run. `GATESIDE_RELEASE` is a folder with its code."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.bench import SFO, heading, row, spread

HERE = Path(__file__).parents[2]
COMMAND = "from ui.command import main; main()"
REPEATED = """
import sys, pathlib, planner
from planner.files.day_folder import write_day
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


TABLES = [beside_release]
