"""Each thing that a plan can be exported as, for the window and the command line alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from planner.files import atomic
from planner.files.day_folder import write_day
from planner.files.plan_file import write_plan
from planner.files.report_tables import plan_tables, without_names
from planner.verdict.check import Verdict, check
from planner.work.work import Work


@dataclass(frozen=True)
class Export:
    """`write` takes the path, the verdict and the charts' pictures, and may run on any thread."""

    title: str
    file_name: str
    write: Callable[[Path, Verdict, Sequence[Any]], None]

    @property
    def is_pdf(self) -> bool:
        return self.file_name.endswith(".pdf")


def _workbook(path: Path, verdict: Verdict, charts: Sequence[Any]) -> None:
    from planner.files.workbook_writer import workbook_bytes

    atomic.write_bytes(path, workbook_bytes(plan_tables(verdict)))


def _pdf(name: str) -> Callable[[Path, Verdict, Sequence[Any]], None]:
    def write(path: Path, verdict: Verdict, charts: Sequence[Any]) -> None:
        from ui.reports import documents  # only a PDF needs Qt

        arguments = (verdict, charts) if name == "day_report" else (verdict,)
        atomic.write_bytes(path, getattr(documents, name)(*arguments))

    return write


EXPORTS = {
    "workbook": Export("Workbook", "results.xlsx", _workbook),
    "duties": Export("Duty sheets", "duty-sheets.pdf", _pdf("duty_sheets")),
    "gantt": Export("Gantt chart", "gantt.pdf", _pdf("gantt_chart")),
    "report": Export("Day report", "day-report.pdf", _pdf("day_report")),
    "plan": Export("Plan", "plan.csv", lambda path, verdict, _: write_plan(path, verdict.plan, verdict.work.day)),
    "day": Export(
        "Day folder",
        "day",
        lambda path, verdict, _: write_day(path, verdict.work.day, verdict.plan if verdict.plan.legs else None),
    ),
}


def anonymous(verdict: Verdict) -> Verdict:
    return check(Work(without_names(verdict.work.day), verdict.work.network), verdict.plan)


def chart_picture(draw: Callable[[Any], None]) -> Any:
    """A chart drawn for paper. Call it on the window's thread."""
    from ui.results.plot import Plot

    plot = Plot("Chart")
    draw(plot)
    picture = plot.picture(420, 260)
    plot.deleteLater()
    return picture


def plan_chart_pictures(verdict: Verdict) -> list[Any]:
    from ui.common.theme import LIGHT
    from ui.results.charts import draw_loads, draw_waits

    return [chart_picture(partial(draw, verdict=verdict, colours=LIGHT)) for draw in (draw_waits, draw_loads)]
