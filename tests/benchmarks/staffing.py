"""Proposed rosters, head counts and spare shifts."""

import sys
import time
from statistics import fmean

from msgspec.structs import replace

from planner.importers.day_folder import open_day
from planner.model.rules import Prices
from planner.simulation.disturbances import Disturbances
from planner.solvers.methods import warm_up
from planner.storage.ready_drawn import all_ready_drawn
from planner.storage.shipped import SAMPLE_DAY
from planner.studies.costs import paid_hours
from planner.studies.papers.gulotta import staffing_table
from planner.studies.pricing import priced
from planner.studies.runners import Runner, without_pictures
from planner.studies.setting import Setting
from planner.studies.staffing.head_count import HeadCount
from planner.studies.staffing.levels import Goal
from planner.studies.staffing.patterns import Patterns
from planner.studies.staffing.roster import propose
from planner.studies.staffing.spare_shifts import spare_shifts
from planner.studies.trials import trial
from tests.benchmarks.bench import SFO, heading, row, timed

# No study with a seed under 100 comes near these.
OTHER_SEEDS = range(10**8, 10**8 + 20)


def sample_day():
    return open_day(SAMPLE_DAY).project.day


def roster_row(title, day, level, setting):
    """Follows the search until its roster is confirmed, with the processes' start in the time."""
    began, first = time.perf_counter(), None
    with Runner() as runner:
        for finding in propose(day, level, Patterns.like(day), setting, runner):
            if finding.has_answer and first is None:
                first = time.perf_counter() - began
            if finding.is_confirmed:
                break
        seconds = time.perf_counter() - began
        if finding.roster is None:
            row(title, level.capitalize(), setting.method, "None found", *[""] * 7)
            print(finding.sentence, *finding.notes, file=sys.stderr)
            return
        found = without_pictures(replace(day, shifts=finding.roster))
        runs = list(runner.map(trial, [(found, setting, seed) for seed in OTHER_SEEDS]))
        replay = replace(setting, disturbances=Disturbances(replay=True))
        replays = list(runner.map(trial, [(found, replay, seed) for seed in OTHER_SEEDS[:4]]))
    row(
        title, level.capitalize(), setting.method, f"{paid_hours(found.shifts):,.0f}",
        f"{fmean(run.unserved for run in runs):.2f}", f"{fmean(run.misses for run in runs):.2f}",
        Goal(level).outcome(runs), f"{fmean(run.figures['overtime_minutes'] for run in runs):.0f}",
        f"{fmean(run.unserved for run in replays):.2f}", f"{first:.0f}",
        f"{seconds:.0f}" if finding.is_confirmed else "Not confirmed",
    )  # fmt: skip


def roster_heading(title):
    heading(
        title, "Day", "Level", "Run by", "Hours", "Not served a day", "For want of staff", "Holds",
        "Overtime, min", "Not served under `--replay`", "First answer, s", "Confirmed, s",
    )  # fmt: skip


def sfo_rosters(bench):
    roster_heading("Rosters for SFO")
    warm_up("search")
    cases = [*(("adequate", "search", seed) for seed in bench.seeds[:2]), ("contract", "search", 2)]
    for level, method, seed in (*cases, ("adequate", "insertion", 0), ("adequate", "nearest", 0)):
        roster_row(f"SFO, seed {seed}", bench.day(SFO), level, Setting(method, seed=seed))


def head_counts(bench):
    levels = ("contract", "adequate", "good", "standard", "cheapest")
    heading("Head counts on the sample day", "Seed", *map(str.capitalize, levels), "First answer, s", "Last, s")
    for seed in bench.seeds[:1]:
        began = time.perf_counter()
        with Runner() as runner:
            study = HeadCount([sample_day()], Setting(seed=seed), runner).study()
            answers = [(priced(one, Prices()).summary, time.perf_counter() - began) for one in study if one.has_answer]
        found = answers[-1][0]
        cells = ["{} ({} to {})".format(found[level], *found["ranges"][level]) for level in levels]
        row(seed, *cells, f"{answers[0][1]:.0f}", f"{answers[-1][1]:.0f}")


def exact_answers(bench):
    heading("Days that nothing disturbs", "Question", "Answer", "Seconds")
    with Runner() as runner:
        findings, seconds = timed(list, staffing_table(all_ready_drawn(), runner))
        row("Gulotta's table", findings[-1].sentence, f"{seconds:.0f}")
        for name in ("ptask-004", "ptask-030", "ptask-044"):
            findings, seconds = timed(list, spare_shifts(bench.day(name), "adequate", Setting(), runner))
            found = findings[-1].summary
            answer = f"{found['fewest']}; the bound is {found['fewest_bound']}"
            row(f"Fewest shifts on {name}", answer, f"{seconds:.0f}")


TABLES = [sfo_rosters, head_counts, exact_answers]
