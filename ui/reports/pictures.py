"""Charts drawn for paper. Call these on the window's thread."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage

from planner.model.tables import ReportTable
from planner.studies.findings import Finding
from planner.verdict.check import Verdict
from ui.common.theme import LIGHT
from ui.results.charts import draw_chart, draw_loads, draw_waits
from ui.results.plot import Plot


def _picture(draw: Callable[[Plot], None]) -> QImage:
    plot = Plot("Chart")
    draw(plot)
    picture = plot.picture(420, 260)
    plot.deleteLater()
    return picture


def plan_pictures(verdict: Verdict) -> list[QImage]:
    """The charts of a plan's waits and loads."""
    return [_picture(partial(draw, verdict=verdict, colours=LIGHT)) for draw in (draw_waits, draw_loads)]


def study_pictures(findings: Sequence[Finding], for_workbook: bool = False) -> list[tuple[ReportTable, list[QImage]]]:
    """Each finding's answer and assumptions with its charts, then its tables."""
    sections: list[tuple[ReportTable, list[QImage]]] = []
    for finding in findings:
        pictures = [_picture(partial(draw_chart, chart=chart, colours=LIGHT)) for chart in finding.charts]
        sections.append((finding.in_short(), pictures))
        sections += [(table, []) for table in (*finding.tables, *(finding.sheets if for_workbook else ()))]
    return sections


def png(picture: QImage) -> bytes:
    """A picture as the content of a PNG file."""
    content = QBuffer()
    picture.save(content, "PNG")  # type: ignore[call-overload]
    return bytes(content.data().data())
