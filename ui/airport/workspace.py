"""Wires the drawing editor together."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QEvent, QObject, Qt, Slot
from PySide6.QtGui import QAction, QActionGroup, QKeyEvent
from PySide6.QtWidgets import QSizePolicy, QStackedWidget, QWidget

from planner.airport.drawing import edits
from planner.airport.drawing.floor_plans import scales_alone
from planner.airport.drawing.geometry import bounds
from planner.model.airport import Drawing
from planner.storage.shipped import AIRPORT_TITLES
from ui.airport.canvas import Canvas
from ui.airport.guide import Guide
from ui.airport.inspector import Inspector
from ui.airport.levels import LevelChooser
from ui.airport.problems import ProblemList
from ui.airport.remedies import Remedies
from ui.airport.state import EditorState
from ui.airport.tools.floor_plans import LineUpTool, ScaleTool
from ui.airport.tools.lines import AreaTool, CorridorTool, OutlineTool, RoadTool
from ui.airport.tools.places import CheckpointTool, GateRowTool, LinkTool, PlaceTool
from ui.airport.tools.select import SelectTool
from ui.airport.tools.tool import Tool
from ui.airport.tools.trace import TraceTool
from ui.airport.transfers import Transfers
from ui.common import widgets as w
from ui.common.session import Session
from ui.common.workspace import Workspace
from ui.map.view import ZOOM_STEP

_TABLE_NOTICE = "This airport is a table of travel times, shown as a schematic. The Route tool works on it."
_TOOLS_AROUND_TRACE: tuple[tuple[type[Tool], ...], ...] = (
    (SelectTool, ScaleTool, LineUpTool, OutlineTool),
    (CorridorTool, GateRowTool, PlaceTool, CheckpointTool, LinkTool, RoadTool, AreaTool),
)
_Tool = TypeVar("_Tool", bound=Tool)


class _BackToMap(QObject):
    """Enter or Escape in a tool's box hands the keyboard back to the map."""

    def __init__(self, box: QWidget, canvas: QWidget) -> None:
        super().__init__(box)
        self._canvas = canvas
        box.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        leaving = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape)
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and event.key() in leaving:
            self._canvas.setFocus()
            return True
        return False


class AirportWorkspace(Workspace):
    """The canvas, with the tools on its left and the inspector and problems on its right."""

    title, icon, purpose = "Airport", "floor-plan", "Draw the terminal"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.state = EditorState(self.document)
        self.canvas = Canvas(self.state)
        self.inspector = Inspector(self.state)
        self.transfers = Transfers(self, self.state)
        self.levels = LevelChooser(self, self.state)
        self.notice = w.Notice()
        self.hint = w.label(role="muted", wrap=True)
        self._options = QStackedWidget()
        self._clip: Drawing | None = None
        self.trace = TraceTool(self.canvas, self.state, self.notice)
        first, then = ([kind(self.canvas, self.state) for kind in kinds] for kinds in _TOOLS_AROUND_TRACE)
        self.tools: list[Tool] = [*first, self.trace, *then, self.canvas.route]
        self.remedies = Remedies(self.state, self.canvas, self.take_up)
        self.problems = ProblemList(self.state, self.remedies)
        self.guide = Guide(session, self.remedies, self.notice)
        self._tool_actions = [self._tool_action(tool) for tool in self.tools]
        self._build()
        self._connect()
        self.use(self.tools[0])

    def import_maps(self, paths: Sequence[Path] = ()) -> None:
        """Show this workspace, and import the files, or ask for some."""
        self.session.wanted.emit(self.title)
        if self.state.editable:
            self.transfers.import_maps(paths)

    def _tool_action(self, tool: Tool) -> QAction:
        self._options.addWidget(w.panel(w.row(*tool.options)))
        if tool.typed:
            _BackToMap(tool.typed, self.canvas)
        made = w.action(self, tool.title, partial(self.use, tool), tool.key, tool.icon, f"{tool.title}: {tool.hint}")
        made.setCheckable(True)
        return made

    def _build(self) -> None:
        canvas, transfers, group = self.canvas, self.transfers, QActionGroup(self)
        floor_plan = w.action(
            self,
            "Floor plan…",
            transfers.add_floor_plan,
            "Ctrl+B",
            "picture",
            "Lay a picture or PDF under this level",
        )
        self.import_map = import_map = w.action(
            self, "Import map…", self.import_maps, "Ctrl+I", "globe", "Import from OpenStreetMap, GeoJSON or IMDF"
        )
        ready_drawn = [
            w.action(self, title, partial(transfers.use_ready_drawn, name)) for name, title in AIRPORT_TITLES.items()
        ]
        fit = w.action(self, "Fit", canvas.fit, "F", "fit", "Show the whole airport")
        editing = [
            w.action(canvas, "Select all", lambda: self.state.select(self._all_on_level()), "Ctrl+A"),
            w.action(canvas, "Cut", self._cut, "Ctrl+X"),
            w.action(canvas, "Copy", self._copy, "Ctrl+C"),
            w.action(canvas, "Paste at the pointer", self._paste, "Ctrl+V"),
            w.action(canvas, "Delete", self._delete, "Del Backspace"),
        ]
        self._drawing_actions = [floor_plan, import_map, *editing, *self._tool_actions[1:-1]]
        self.menu = w.menu_of(
            self,
            "&Airport",
            [
                import_map,
                floor_plan,
                w.menu_of(self, "Use a ready-drawn airport", ready_drawn),
                w.action(self, "Export map as GeoJSON…", transfers.export_map),
                w.action(self, "Export travel times…", transfers.export_times),
                None,
                w.menu_of(self, "Tools", self._tool_actions),
                w.menu_of(
                    self, "Levels", [*self.levels.steps, self.levels.add, self.levels.rename, self.levels.remove]
                ),
                None,
                *editing,
                None,
                fit,
                w.action(self, "Zoom in", lambda: canvas.zoom(ZOOM_STEP), "+ ="),
                w.action(self, "Zoom out", lambda: canvas.zoom(1 / ZOOM_STEP), "-"),
            ],
        )
        buttons = [
            w.tool_button(one, text=True) for one in (import_map, floor_plan, *map(group.addAction, self._tool_actions))
        ]
        for one in buttons:
            one.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        start, tools = w.label("Start from", "muted"), w.label("Tools", "muted")
        rail = w.panel(w.column(start, *buttons[:2], w.label(), tools, *buttons[2:], w.STRETCH, margin=8, spacing=2))
        rail.setFixedWidth(rail.sizeHint().width() + 6)
        bar = w.panel(w.row(self.levels, self._options, w.STRETCH, w.tool_button(fit), margin=5, spacing=10), "bar")
        # Notices lie over the map, and hints have room for two lines, so that the map never moves under the pointer.
        self.notice.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.notice.setCursor(Qt.CursorShape.ArrowCursor)
        canvas.setLayout(w.column(self.notice, w.STRETCH))
        self.hint.setFixedHeight(2 * self.hint.fontMetrics().lineSpacing() + 4)
        self.hint.setContentsMargins(8, 0, 8, 0)
        middle = w.panel(w.column(bar, canvas, self.hint, spacing=0, grow=canvas))
        side = w.splitter(Qt.Orientation.Vertical, (w.scrolling(self.inspector), 385, 1), (self.problems, 265, 1))
        side.setMinimumWidth(290)
        self.setLayout(w.column(w.splitter(Qt.Orientation.Horizontal, (rail, 0, 0), (middle, 900, 1), (side, 300, 0))))
        self.setFocusProxy(canvas)

    def _connect(self) -> None:
        self.state.noticed.connect(self.notice.say)
        self.state.said.connect(self.session.said)
        self.transfers.arrived.connect(self._arrived)
        self.document.changed.connect(self.notice.hide)
        self.document.opened.connect(self._opened)
        self.transfers.plan_laid.connect(self._plan_laid)
        self.trace.ended = self._traced

    def panels(self) -> list[QWidget]:
        """The canvas, the tool's last option and the list of problems."""
        return [self.canvas, *self.tools[self._options.currentIndex()].options[-1:], self.problems]

    def use(self, tool: Tool) -> None:
        """Change tool, and show its options and its hint."""
        index = self.tools.index(tool)
        self._tool_actions[index].setChecked(True)
        self._options.setCurrentIndex(index)
        page: QWidget | None = self._options.currentWidget()
        self._options.setFixedSize(page.sizeHint().width() if page else 0, self._options.sizeHint().height())
        self.hint.setText(tool.hint)
        self.canvas.use(tool)
        (tool.typed or self.canvas).setFocus()
        if tool.typed:
            tool.typed.selectAll()
        tool.begin()

    def take_up(self, kind: type[_Tool]) -> _Tool:
        """Change to the tool of this class."""
        tool = next(one for one in self.tools if type(one) is kind)
        self.use(tool)
        assert isinstance(tool, kind)
        return tool

    def _all_on_level(self) -> set[int]:
        return self.canvas.geometry_of(self.state.level).items_in((-1e12, -1e12), (1e12, 1e12))

    def _copy(self) -> None:
        if self.state.selected:
            self._clip = edits.copy(self.state.drawing, self.state.selected)

    def _cut(self) -> None:
        self._copy()
        self._delete()

    def _paste(self) -> None:
        if self._clip and (box := bounds(self._clip)):
            dx, dy = (self.canvas.pointer_spot()[axis] - (box[0][axis] + box[1][axis]) / 2 for axis in (0, 1))
            drawing, new = edits.paste(self.state.drawing, self._clip, dx, dy, self.state.level)
            self.state.commit("Paste", drawing)
            self.state.select(new)

    def _delete(self) -> None:
        self.state.commit("Delete", edits.remove(self.state.drawing, self.state.selected))

    @Slot()
    def _arrived(self) -> None:
        self.canvas.fit()
        self.take_up(SelectTool)
        self.guide.start()

    @Slot()
    def _plan_laid(self) -> None:
        self.guide.forget_tool()
        self.canvas.fit()
        if self.state.drawing.metres_per_unit is None:
            self.take_up(ScaleTool)
            self.notice.say("Next, set the scale: draw a line of known length.")
        elif scales_alone(self.state.drawing, self.state.level):
            self.take_up(LineUpTool)
            self.notice.say(
                "Next, line this floor plan up by two points that you can also find on the rest of the airport."
            )

    def _traced(self, was_kept: bool) -> None:
        self.take_up(SelectTool)
        if was_kept:
            self.guide.start()

    @Slot()
    def _opened(self) -> None:
        self.state.show_fullest_level()
        self.canvas.route.ends = []
        self.canvas.fit()
        self.use(self.tools[0 if self.state.editable else -1])
        for one in self._drawing_actions:
            one.setEnabled(self.state.editable)
        if not self.state.editable:
            self.notice.say(_TABLE_NOTICE)
