"""Head counts."""

import time

from planner.files.ready_drawn import all_ready_drawn
from planner.studies.papers.gulotta import staffing_table
from planner.studies.runners import Runner
from planner.studies.staffing.head_count import HeadCount
from planner.studies.staffing.spare_shifts import spare_shifts
from planner.studies.trials import Setting
from tests.benchmarks.bench import SFO, heading, row, timed


def answers(bench):
    heading("Staffing", "Question", "Answer", "Seconds")
    with Runner() as runner:
        findings, seconds = timed(list, staffing_table(all_ready_drawn(), runner))
        row("Gulotta's table", findings[-1].sentence, f"{seconds:.0f}")
        began = time.perf_counter()
        first = next(one for one in HeadCount([bench.day(SFO)], Setting(), runner).study() if one.fraction >= 0.5)
        row("A first head count for SFO", first.sentence, f"{time.perf_counter() - began:.0f}")
        for name in ("ptask-004", "ptask-030", "ptask-044"):
            findings, seconds = timed(list, spare_shifts(bench.day(name), runner))
            found = findings[-1].summary
            row(
                f"Fewest shifts on {name}", f"{found['fewest']}; the bound is {found['fewest_bound']}", f"{seconds:.0f}"
            )


TABLES = [answers]
