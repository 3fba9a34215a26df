"""This code beside a release, in turn in the same run. `GATESIDE_RELEASE` is a folder with its code."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.bench import SFO, figure, heading, row, spread
from tests.benchmarks.simulation import UNSEEN_SEEDS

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


def _with_recommended_rules(bench, release, folder):
    day = shutil.copytree(bench.days / SFO, folder / "day")
    _run(release, COMMAND, "generate", "hub", "--passengers", 10, "--out", folder / "made")
    shutil.copy(folder / "made" / "rules.toml", day)
    return day


def _processor_seconds():
    times = os.times()
    return times.children_user + times.children_system


def _until_it_says(code, words, *arguments):
    """The seconds until a verb prints some words, or with None until it ends; and what it printed last."""
    environment, began = os.environ | {"PYTHONPATH": str(code), "COLUMNS": "500"}, time.perf_counter()
    command, said = [sys.executable, "-c", COMMAND, *map(str, arguments)], ""
    with subprocess.Popen(command, cwd=code, env=environment, stdout=subprocess.PIPE, text=True) as verb:
        for line in verb.stdout:
            said = line if line.startswith("You list") or (words and words in line) else said
            if words and words in line:
                break
        seconds = time.perf_counter() - began
        verb.send_signal(signal.SIGINT)
        verb.communicate()
    return seconds, said.strip()


def studies_beside_release(bench):
    """On the thesis's delays, which are all that the release has, and under the rules that it recommends."""
    if not (release := os.environ.get("GATESIDE_RELEASE")):
        return
    heading("Studies beside the release", "What", "Code", "Seconds", "Outcome")
    codes = {"Release": (release, ()), "Gateside": (HERE, ("--delays", "thesis"))}
    with tempfile.TemporaryDirectory() as name:
        day, runs = _with_recommended_rules(bench, release, Path(name)), len(UNSEEN_SEEDS)
        for title, (code, delays) in codes.items():
            _run(code, COMMAND, "plan", day, "--iterations", 1, "--method", "search")  # it compiles
            began, out = _processor_seconds(), Path(name, title)
            options = "--quick", "--runs", runs, "--seed", UNSEEN_SEEDS[0], "--workers", 1, "--out", out
            _run(code, COMMAND, "simulate", day, *options, *delays)
            # Writing the first run out runs it again.
            seconds, found = (_processor_seconds() - began) / (runs + 1), json.loads((out / "summary.json").read_text())
            service = ", ".join(f"{figure(found[key])} {key}" for key in ("unserved", "late", "wait_minutes"))
            row("A quick SFO run, processor time", title, f"{seconds:.2f}", service)
        for what, words, arguments in (
            ("SFO's roster is confirmed", "Comparing it with today", (day, "--propose", "adequate")),
            ("A head count of the sample", None, (Path(release, "resources", "sample-day"),)),
        ):
            for title, (code, delays) in codes.items():
                seconds, said = _until_it_says(code, words, "staff", *arguments, *delays)
                row(what, title, f"{seconds:.0f}", said)


TABLES = [beside_release, studies_beside_release]
