"""`simulate` and `papers`."""

import itertools
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from planner.cli import terminal
from planner.cli.days import OpenDay
from planner.cli.findings import findings_bytes, follow, show_table
from planner.importers.day_folder import day_contents
from planner.model.wording import count, listing
from planner.reports.summary import write_results
from planner.simulation.disturbances import Disturbances
from planner.storage.output import RESULT_FILES, Output
from planner.storage.problems import refuse
from planner.storage.ready_drawn import all_ready_drawn
from planner.studies.estimates import paired_test
from planner.studies.faults import fault_words, faults_of
from planner.studies.measures import pooled_targets
from planner.studies.papers.presets import PRESETS
from planner.studies.runners import Runner, Stopped
from planner.studies.stress.runs import StressTest, stress_test
from planner.verdict.check import check

_MOST_AT_RISK = 8


def run_simulate(
    day: OpenDay,
    methods: list[str],
    settings: Disturbances,
    runs: int,
    seed: int,
    plan: Path | None,
    runner: Runner,
    out: Output | None,
    effort: float,
) -> None:
    """Stress-test the day and print the tables. `out` gets the summary, and the first run's plan and lists."""
    start = day.read_plan(plan) if plan else day.saved_plan
    if out:
        out.check(RESULT_FILES)
    began, test = time.perf_counter(), None
    with terminal.progress_bar("Simulating", runner.stop) as show, runner, suppress(Stopped):
        for number, test in enumerate(stress_test(day.work, methods, settings, runs, seed, runner, start, effort), 1):
            show(number / runs, f"{test.estimate('unserved')} missed a day")
    if test is None:
        terminal.say("Stopped before any run had ended.")
        return
    terminal.say(f"{count(len(test.values('cost')), 'run')} of {listing(list(test.initial_plans))}", "bold")
    terminal.say(test.headline())
    faults = faults_of(day.work)
    terminal.warn("\n".join(filter(None, [test.passed_over(), fault_words(day.work, faults) if faults else ""])))
    show_table(test.figures_table())
    show_table(test.chances_table())
    for table in (test.passengers_table(), test.connections_table()):
        show_table(table, _MOST_AT_RISK)
    if out:
        seconds = time.perf_counter() - began
        run, work = test.watch(0)
        folder = _folder_for_lists(out, day.path)
        figures = _stress_summary(test, seconds) | {"day_folder": folder.name}
        write_results(out, figures, check(work, run.record), day_contents(folder, run.day))
        written = f"summary.json, and the first run as it happened as plan.csv and {folder.name}/"
        terminal.say(f"\nWrote {written}, to {out.folder}")


def _folder_for_lists(out: Output, source: Path) -> Path:
    """`day`, unless that would replace lists that are being run, or are not as an earlier simulation wrote them."""
    for number in itertools.count(1):
        folder = out.folder / ("day" if number == 1 else f"day-{number}")
        is_being_run = source.resolve().is_relative_to(folder.resolve())
        if not folder.exists() or (folder.is_dir() and not is_being_run and out.owns(folder.iterdir())):
            break
    return folder


def _stress_summary(test: StressTest, seconds: float) -> dict[str, Any]:
    def of(method: str) -> dict[str, Any]:
        estimates = {name: test.estimate(name, method) for name in test.runs[method][0].figures}
        pooled = pooled_targets(test.runs[method])
        chances = [
            {"group": group, "minutes": minutes, "percent": aim, "chance": chance}
            | {"achieved": pooled[group, minutes].achieved}
            for (group, minutes), (aim, chance) in test.chances(method).items()
        ]
        means = {name: round(one.mean, 3) for name, one in estimates.items()}
        return {
            "method": method,
            **means,
            "ranges": {name: [round(one.low, 3), round(one.high, 3)] for name, one in estimates.items()},
            "service": chances,
        }

    figures = of(test.method) | {"runs": len(test.runs[test.method]), "optimal": False, "seconds": round(seconds, 3)}
    figures["walk_ups"] = test.settings.walk_ups_for(test.work)
    for other in list(test.initial_plans)[1:]:
        tests = {name: paired_test(test.values(name), test.values(name, other)) for name in test.runs[other][0].figures}
        figures["against"] = of(other) | {"p": tests}
    return figures


def run_papers(names: list[str], runner: Runner, out: Output | None) -> None:
    """Repeat the named experiments, or all of them. `out` gets a workbook for each."""
    if unknown := [name for name in names if name not in PRESETS]:
        raise refuse(unknown[0], f"is not an experiment; use {listing(list(PRESETS), 'or')}")
    if out:
        out.check([f"{name}.xlsx" for name in names or PRESETS])
    airports = all_ready_drawn()
    with runner:
        for name in names or PRESETS:
            title, experiment = PRESETS[name]
            terminal.say(title)
            if (found := follow(name, experiment(airports, runner), runner.stop)) and out:
                out.write({out.folder / f"{name}.xlsx": findings_bytes([found])})
            if runner.stop.is_set():
                return
