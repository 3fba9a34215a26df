"""Traces corridors through the outlines, and shows them before they are kept."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QPainter

from planner.model.airport import Drawing
from ui.airport.state import EditorState
from ui.airport.tools.tool import Tool
from ui.common import theme
from ui.common.background import Background, Reporter
from ui.common.widgets import Notice
from ui.map import symbols
from ui.map.view import MapView

if TYPE_CHECKING:
    from planner.airport.tracing.trace import Traced


class TraceTool(Tool):
    """Taking it up starts the tracing. `ended` is told whether the result was kept."""

    title, icon, key = "Trace", "wand", "T"
    hint = "Draws corridors through the selected outlines, or through all. Enter keeps them, and Escape drops them."
    cursor = Qt.CursorShape.ArrowCursor

    def __init__(self, view: MapView, state: EditorState, notice: Notice) -> None:
        super().__init__(view, state)
        self._notice = notice
        self.ended: Callable[[bool], None] = lambda _: None
        self.traced: Traced | None = None
        self._source: Drawing | None = None
        self.runner = Background(view)
        self.runner.finished.connect(self._show)
        state.changed.connect(self._follow)
        notice.dismissed.connect(self._dismissed)

    def begin(self) -> None:
        drawing, level, only = self.state.drawing, self.state.level, self.state.selected

        def work(_: Reporter) -> "Traced | str":
            from planner.airport.tracing.trace import CannotTrace, trace  # networkx is slow to load

            try:
                return trace(drawing, level, only)
            except CannotTrace as error:
                return str(error)

        self._source = drawing
        self._notice.say("Tracing…", [("Cancel", "", self.escape)])
        self.runner.start(work)

    def _show(self, result: "Traced | str") -> None:
        if isinstance(result, str) or not result.corridors:
            self.escape()
            self._notice.say(result if isinstance(result, str) else result.words())
            return
        self.traced = result
        self._notice.say(
            result.words(), [("Keep", "Add these corridors (Enter)", self.finish), ("Cancel", "", self.escape)]
        )
        self.view.update()

    def _follow(self) -> None:
        """What was traced is of no use for another drawing."""
        if self._source is not None and self._source is not self.state.drawing:
            self.escape()

    def _dismissed(self) -> None:
        if self._source is not None:
            self.escape()

    def finish(self) -> None:
        """Keep the corridors, as one undo step."""
        if traced := self.traced:
            self.cancel()
            self.state.commit("Trace corridors", traced.drawing)
            self.state.select(())
            self.state.said.emit(traced.words())
            self.ended(True)

    def leave_level(self) -> None:
        """The preview stays, so that each level can be looked at."""

    def cancel(self) -> None:
        if self._source is not None:
            self.runner.abandon()
            self.traced = self._source = None
            self._notice.hide()
            self.view.update()

    def escape(self) -> None:
        self.cancel()
        self.ended(False)

    def paint(self, painter: QPainter) -> None:
        """The new corridors, those of other levels faintly, and the lifts."""
        if self.traced is None:
            return
        colours, camera = theme.current(), self.view.camera
        points = {point.id: point for point in self.traced.drawing.points}
        new = [
            (points[one.start], points[one.end])
            for one in self.traced.drawing.corridors
            if one.id in self.traced.corridors
        ]
        for start, end in sorted(new, key=lambda ends: ends[0].level != ends[1].level):
            line = QLineF(camera.to_screen(start.x, start.y), camera.to_screen(end.x, end.y))
            if start.level != end.level:
                symbols.paint_link(painter, line.p1(), True, colours.good, colours)
            else:
                painter.setPen(
                    symbols.pen(theme.colour(colours.good, 1 if start.level == self.view.level else 0.35), 3)
                )
                painter.drawLine(line)
