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


def _picture(draw: Callable[[Plot], None], width: int = 420) -> QImage:
    plot = Plot("Chart")
    draw(plot)
    picture = plot.picture(width, 260)
    plot.deleteLater()
    return picture


def plan_pictures(verdict: Verdict) -> list[QImage]:
    """The charts of a plan's waits and loads."""
    return [_picture(partial(draw, verdict=verdict, colours=LIGHT)) for draw in (draw_waits, draw_loads)]


def with_pictures(finding: Finding) -> Study:
    """The first chart is drawn for the width of a page."""
    draws = [partial(draw_chart, chart=chart, colours=LIGHT) for chart in finding.charts]
    return Study(finding, [*(_picture(draw, 760) for draw in draws[:1]), *map(_picture, draws[1:])])


def png(picture: QImage) -> bytes:
    """A picture as the content of a PNG file."""
    content = QBuffer()
    picture.save(content, "PNG")  # type: ignore[call-overload]
    return bytes(content.data().data())
