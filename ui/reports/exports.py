"""Each thing that a plan can be exported as, for the window and the command line alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from planner.files import atomic
from planner.files.day_folder import write_day
from planner.files.plan_file import write_plan
from planner.files.report_tables import log_table, plan_tables, without_names
from planner.model.plan import Plan
from planner.model.tables import ReportTable
from planner.verdict.check import Verdict, check
from planner.work.work import Work
from ui.reports.material import Material


@dataclass(frozen=True)
class Export:
    """One kind of file or folder that a plan is written as. `write` may run on any thread."""

    title: str
    file_name: str
    write: Callable[[Path, Material], None]

    @property
    def is_pdf(self) -> bool:
        return self.file_name.endswith(".pdf")


def write_workbook(
    path: Path, tables: Sequence[ReportTable], studies: Sequence[tuple[ReportTable, Sequence[Any]]], caution: str = ""
) -> None:
    """Write a sheet for each table, and for each study's table with its charts."""
    from planner.files.workbook_writer import workbook_bytes

    pictures = {}
    if studies:
        from ui.reports.pictures import png

        pictures = {table.title: list(map(png, images)) for table, images in studies}
    atomic.write_bytes(path, workbook_bytes([*tables, *(table for table, _ in studies)], pictures, caution))


def _pdf(name: str) -> Callable[[Path, Material], None]:
    def write(path: Path, material: Material) -> None:
        from ui.reports import documents  # only a PDF needs Qt

        atomic.write_bytes(path, getattr(documents, name)(material))

    return write


def _workbook(path: Path, material: Material) -> None:
    log = [log_table(material.log, material.verdict.work.clock)] if material.log else []
    write_workbook(path, [*plan_tables(material.verdict, material.name), *log], material.studies, material.caution)


def _plan(path: Path, material: Material) -> None:
    write_plan(path, material.verdict.plan, material.verdict.work.day, material.caution)


def _day(path: Path, material: Material) -> None:
    plan = material.verdict.plan
    write_day(path, material.verdict.work.day, plan if plan != Plan() else None, material.caution)


EXPORTS = {
    "workbook": Export("Workbook", "results.xlsx", _workbook),
    "duties": Export("Duty sheets", "duty-sheets.pdf", _pdf("duty_sheets")),
    "flights": Export("Flight sheets", "flight-sheets.pdf", _pdf("flight_sheets")),
    "gantt": Export("Gantt chart", "gantt.pdf", _pdf("gantt_chart")),
    "report": Export("Day report", "day-report.pdf", _pdf("day_report")),
    "plan": Export("Plan", "plan.csv", _plan),
    "day": Export("Day folder", "day", _day),
}


def anonymous(verdict: Verdict) -> Verdict:
    """The same plan, checked against the day without passengers' names."""
    return check(Work(without_names(verdict.work.day), verdict.work.network), verdict.plan)
