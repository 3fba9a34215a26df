"""Charts drawn for paper. Call these on the window's thread."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage

from planner.studies.findings import Finding
from planner.verdict.check import Verdict
from ui.common.theme import LIGHT
from ui.reports.material import Study
from ui.results.charts import draw_chart, draw_loads, draw_waits
from ui.results.plot import Plot


def _picture(draw: Callable[[Plot], None], width: int = 420, height: int = 260) -> QImage:
    plot = Plot("Chart")
    draw(plot)
    picture = plot.picture(width, height)
    plot.deleteLater()
    return picture


def plan_pictures(verdict: Verdict) -> list[QImage]:
    """The charts of a plan's waits and loads."""
    return [_picture(partial(draw, verdict=verdict, colours=LIGHT)) for draw in (draw_waits, draw_loads)]


def with_pictures(finding: Finding) -> Study:
    """The first chart is drawn for the width of a page, and leaves room for any map."""
    height = 210 if finding.layouts else 340
    first = [_picture(partial(draw_chart, chart=one, colours=LIGHT), 760, height) for one in finding.charts[:1]]
    others = [_picture(partial(draw_chart, chart=one, colours=LIGHT, is_narrow=True)) for one in finding.charts[1:]]
    return Study(finding, first + others)


def png(picture: QImage) -> bytes:
    """A picture as the content of a PNG file."""
    content = QBuffer()
    picture.save(content, "PNG")  # type: ignore[call-overload]
    return bytes(content.data().data())
