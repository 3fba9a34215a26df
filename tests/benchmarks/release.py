"""The search beside a release, in turn in the same run. `GATESIDE_RELEASE` is a folder with its code."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.bench import SFO, heading, row, spread

HERE = Path(__file__).parents[2]
COMMAND = "from ui.command import main; main()"
TENFOLD = """
import sys, pathlib, planner
from planner.files.day_folder import write_day
from tests.benchmarks.variations import repeated
write_day(pathlib.Path(sys.argv[2]), repeated(planner.load_day(sys.argv[1]), 10))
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
    """Each with its title, the release's seconds and ours, and the seeds. The release makes those that are made."""
    days = bench.days.resolve()
    yield "SFO", days / SFO, 15, 3, bench.seeds
    for passengers, seed in ((800, 1), (1500, 2), (3000, 3)):
        _run(
            release, COMMAND, "generate", "hub", "--passengers", passengers, "--seed", seed, "--out", folder / str(seed)
        )
        yield f"`hub`, {passengers:,} passengers", folder / str(seed), 15, 3, bench.seeds[:1]
    _run(release, TENFOLD, days / SFO, folder / "tenfold")
    yield "SFO ten times over", folder / "tenfold", 30, 30, bench.seeds[:1]
    for name in ("reinhardt-02", "reinhardt-05", "reinhardt-01-half", "reinhardt-05-half"):
        seconds = 5 if name.endswith("half") else 1
        yield name, days / name, seconds, seconds, bench.seeds


def beside_release(bench):
    """Print unserved, cost and tightness for the release and for this code."""
    if not (release := os.environ.get("GATESIDE_RELEASE")):
        print("\nSet GATESIDE_RELEASE to compare with a release.")
        return
    heading("Beside the release: unserved / cost / tightness", "Day", "Limit", "Release", "Limit", "Gateside")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for title, day, theirs, ours, seeds in _days(bench, release, folder):
            cells = []
            for code, seconds in ((release, theirs), (HERE, ours)):
                scores = [_score(code, day, seconds, seed, folder / "out") for seed in seeds]
                cells += [f"{seconds} s", " / ".join(map(spread, zip(*scores, strict=True)))]
            row(title, *cells)


TABLES = [beside_release]
