"""Each thing that a plan can be exported as, for the window and the command line alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from planner.importers.day_folder import day_contents
from planner.importers.plan_file import plan_bytes
from planner.model.plan import Plan
from planner.model.tables import ReportTable
from planner.reports.report_tables import log_table, plan_tables
from ui.reports.material import Material, Study

Contents = dict[Path, bytes]


@dataclass(frozen=True)
class Export:
    """One kind of file or folder that a plan is written as. `contents` may run on any thread, and writes nothing."""

    title: str
    file_name: str
    contents: Callable[[Path, Material], Contents]

    @property
    def is_pdf(self) -> bool:
        return self.file_name.endswith(".pdf")


def workbook_with_charts(tables: Sequence[ReportTable], studies: Sequence[Study], caution: str = "") -> bytes:
    """A sheet for each table. Each study has its answer with its charts, and then its own tables."""
    from planner.reports.workbook_writer import workbook_bytes

    sheets, pictures = list(tables), {}
    for finding, charts in studies:
        from ui.reports.pictures import png

        sheets += [answer := finding.in_short(), *finding.tables, *finding.sheets]
        pictures[answer.title] = list(map(png, charts))
    return workbook_bytes(sheets, pictures, caution)


def _pdf(name: str) -> Callable[[Path, Material], Contents]:
    def contents(path: Path, material: Material) -> Contents:
        from ui.reports import documents  # only a PDF needs Qt

        return {path: getattr(documents, name)(material)}

    return contents


def _workbook(path: Path, material: Material) -> Contents:
    log = [log_table(material.log, material.verdict.work.clock)] if material.log else []
    tables = [*plan_tables(material.verdict, material.name), *log]
    return {path: workbook_with_charts(tables, material.studies, material.caution)}


def _plan(path: Path, material: Material) -> Contents:
    return {path: plan_bytes(material.verdict.plan, material.verdict.work.day, material.caution)}


def _day(path: Path, material: Material) -> Contents:
    plan = material.verdict.plan
    return day_contents(path, material.verdict.work.day, plan if plan != Plan() else None, material.caution)


EXPORTS = {
    "workbook": Export("Workbook", "results.xlsx", _workbook),
    "duties": Export("Duty sheets", "duty-sheets.pdf", _pdf("duty_sheets")),
    "flights": Export("Flight sheets", "flight-sheets.pdf", _pdf("flight_sheets")),
    "gantt": Export("Gantt chart", "gantt.pdf", _pdf("gantt_chart")),
    "report": Export("Day report", "day-report.pdf", _pdf("day_report")),
    "plan": Export("Plan", "plan.csv", _plan),
    "day": Export("Day folder", "day", _day),
}
