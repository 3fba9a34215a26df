"""`simulate`, `staff` and `papers`."""

import hashlib
import itertools
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from planner.cli import terminal
from planner.cli.days import OpenDay
from planner.files import atomic
from planner.files.day_folder import write_day
from planner.files.problems import refuse
from planner.files.ready_drawn import all_ready_drawn
from planner.files.summary import summary, write_results
from planner.files.values import parsers
from planner.files.workbook_writer import workbook_bytes
from planner.model.day import Day
from planner.model.tables import ReportTable
from planner.model.wording import count, listing
from planner.simulation.disturbances import ADJUSTABLE, CALM, Disturbances
from planner.simulation.run import policy_name
from planner.studies.findings import Finding
from planner.studies.generated_day import days_like
from planner.studies.head_count import HeadCount
from planner.studies.measures import paired_test
from planner.studies.papers.presets import PRESETS
from planner.studies.roster import Patterns, propose
from planner.studies.runners import Runner, Stopped
from planner.studies.spare_shifts import spare_shifts
from planner.studies.stress.runs import StressTest, stress_test
from planner.studies.trials import Setting, quick_plan
from planner.verdict.check import Verdict, check
from planner.work.work import Work

_MOST_AT_RISK = 8


def parse_disturbance(name: str, text: str) -> float:
    """The value of one `--set`. Raises `ValueError` for an unknown name or a number out of range."""
    if name not in ADJUSTABLE:
        raise ValueError(f"is not a disturbance; use {listing(list(ADJUSTABLE), 'or')}")
    if name == "late_requests":
        return parsers.flag(text)
    return (parsers.whole if name == "walk_ups" else parsers.number)(0, ADJUSTABLE[name][1])(text)


def disturbances_from(calm: bool, replay: bool, changes: Sequence[str]) -> Disturbances:
    """The disturbances that `--calm`, `--replay` and each `--set name=number` ask for."""
    values: dict[str, Any] = {}
    for change in changes:
        name, _, text = change.partition("=")
        try:
            values[name.replace("-", "_")] = parse_disturbance(name.replace("-", "_"), text)
        except ValueError as error:
            raise refuse(f"--set {change}", str(error)) from None
    return replace(CALM if calm else Disturbances(), replay=replay, **values)


def _show(table: ReportTable, most: int | None = None) -> None:
    if table.rows:
        terminal.table(table.header, table.texts()[:most])


def run_simulate(
    day: OpenDay,
    methods: list[str],
    settings: Disturbances,
    runs: int,
    seed: int,
    plan: Path | None,
    runner: Runner,
    out: Path | None,
    effort: float,
) -> None:
    """Stress-test the day and print the tables. `out` gets the summary, and the first run's plan and lists."""
    start = day.read_plan(plan) if plan else day.saved_plan
    if out:
        out.mkdir(parents=True, exist_ok=True)
    began, test = time.perf_counter(), None
    with terminal.progress_bar("Simulating", runner.stop) as show, runner, suppress(Stopped):
        for number, test in enumerate(stress_test(day.work, methods, settings, runs, seed, runner, start, effort), 1):
            show(number / runs, f"{test.estimate('unserved')} missed a day")
    if test is None:
        terminal.say("Stopped before any run had ended.")
        return
    terminal.say(f"{count(len(test.values('cost')), 'run')} of {listing(list(test.initial_plans))}", "bold")
    if note := test.passed_over():
        terminal.warn(note)
    _show(test.figures_table())
    _show(test.chances_table())
    for table in (test.passengers_table(), test.connections_table()):
        _show(table, _MOST_AT_RISK)
    if out:
        seconds = time.perf_counter() - began
        run, work = test.watch(0)
        folder = _folder_for_lists(out, day.path)
        write_day(folder, run.day)
        lists = {"day_folder": folder.name, "day_digest": _digest(folder)}
        write_results(out, _stress_summary(test, seconds) | lists, check(work, run.plan))
        terminal.say(f"\nWrote summary.json, and the first run as it happened as plan.csv and {folder.name}/, to {out}")


def _folder_for_lists(out: Path, source: Path) -> Path:
    """`day`, unless that would replace lists that are being run, or are not as an earlier simulation wrote them."""
    earlier = out / "summary.json"
    written = earlier.read_text("utf-8", "replace") if earlier.is_file() else ""
    for number in itertools.count(1):
        folder = out / ("day" if number == 1 else f"day-{number}")
        is_being_run = source.resolve().is_relative_to(folder.resolve())
        if not folder.exists() or (folder.is_dir() and not is_being_run and _digest(folder) in written):
            break
    return folder


def _digest(folder: Path) -> str:
    files = sorted(file for file in folder.iterdir() if file.is_file())
    return hashlib.sha256(b"".join(file.name.encode() + file.read_bytes() for file in files)).hexdigest()


def _stress_summary(test: StressTest, seconds: float) -> dict[str, Any]:
    def of(method: str) -> dict[str, Any]:
        estimates = {name: test.estimate(name, method) for name in test.runs[method][0].figures}
        chances = [
            {"group": group, "minutes": minutes, "percent": aim, "chance": chance}
            for (group, minutes), (aim, chance) in (test.chances(method) | test.chances_not_prebooked(method)).items()
        ]
        means = {name: round(one.mean, 3) for name, one in estimates.items()}
        return {
            "method": method,
            **means,
            "intervals": {name: round(one.margin, 3) for name, one in estimates.items()},
            "ranges": {name: [round(one.low, 3), round(one.high, 3)] for name, one in estimates.items()},
            "service": chances,
        }

    figures = of(test.method) | {"runs": len(test.runs[test.method]), "optimal": False, "seconds": round(seconds, 3)}
    for other in list(test.initial_plans)[1:]:
        tests = {name: paired_test(test.values(name), test.values(name, other)) for name in test.runs[other][0].figures}
        figures["against"] = of(other) | {"p": tests}
    return figures


def _follow(title: str, findings: Iterable[Finding], stop: threading.Event) -> Finding | None:
    """Show a study's progress, then what it found. Stopping it keeps what it had."""
    last, told = None, False
    with terminal.progress_bar(title, stop) as show, suppress(Stopped):
        for last in findings:
            show(last.fraction, last.sentence[:90])
            if last.summary.get("cheapest") and last.fraction == 0.5 and not told:
                told = True
                terminal.say(f"A first answer, to be refined: {last.sentence}")
    if last:
        terminal.say(last.sentence, "bold")
        for table in last.tables:
            _show(table, None if table is last.tables[0] else _MOST_AT_RISK * 2)
        terminal.say()
    return last


def _write(out: Path, name: str, findings: Sequence[Finding]) -> None:
    tables = [table for finding in findings for table in finding.tables]
    atomic.write_bytes(out / name, workbook_bytes(tables))


def run_staff(
    day: OpenDay, setting: Setting, generated: int, spare: bool, level: Any, runner: Runner, out: Path | None
) -> None:
    """Count heads, on the day or on `generated` days like it; if asked, find spare shifts and propose a roster."""
    listed, began = day.work.day, time.perf_counter()
    method = policy_name(day.work, setting.method)
    if out:
        out.mkdir(parents=True, exist_ok=True)
    days = days_like(listed, generated) if generated else [listed]
    setting = replace(setting, runs=max(setting.runs, generated))
    with runner:
        studies = {"Counting heads": HeadCount(days, setting, runner).study()}
        if spare or (listed.tasks and not listed.passengers):
            studies["Finding spare shifts"] = spare_shifts(listed, runner)
        if level:
            studies["Proposing a roster"] = propose(listed, level, Patterns(), runner)
        findings = _follow_each(studies, runner.stop)
    if out and findings:
        verdict = quick_plan(Work(listed, day.work.network), setting.method)
        timing = {"method": method, "seconds": round(time.perf_counter() - began, 3), "runs": setting.runs}
        _write_staffing(out, verdict, timing, findings, findings[-1].proposal if level else None)


def _follow_each(studies: dict[str, Iterator[Finding]], stop: threading.Event) -> list[Finding]:
    """Follow the studies in turn until one is stopped, and give what each found."""
    findings = []
    for title, study in studies.items():
        if not stop.is_set() and (found := _follow(title, study, stop)):
            findings.append(found)
    return findings


def _write_staffing(
    out: Path, verdict: Verdict, timing: dict[str, Any], findings: list[Finding], proposal: Day | None
) -> None:
    figures = {key: value for finding in findings for key, value in finding.summary.items()}
    write_results(out, summary(verdict) | timing | figures, verdict)
    _write(out, "staffing.xlsx", findings)
    if proposal:
        write_day(out / "proposed-day", proposal)
    terminal.say(f"Wrote summary.json, staffing.xlsx and a plan of the listed roster to {out}")


def run_papers(names: list[str], runner: Runner, out: Path | None) -> None:
    """Repeat the named experiments, or all of them. `out` gets a workbook for each."""
    if unknown := [name for name in names if name not in PRESETS]:
        raise refuse(unknown[0], f"is not an experiment; use {listing(list(PRESETS), 'or')}")
    if out:
        out.mkdir(parents=True, exist_ok=True)
    airports = all_ready_drawn()
    with runner:
        for name in names or PRESETS:
            title, experiment = PRESETS[name]
            terminal.say(title)
            if (found := _follow(name, experiment(airports, runner), runner.stop)) and out:
                _write(out, f"{name}.xlsx", [found])
            if runner.stop.is_set():
                return
