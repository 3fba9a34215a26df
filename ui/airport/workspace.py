"""Wires the drawing editor together."""

from functools import partial

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QListWidgetItem, QSizePolicy, QStackedWidget, QWidget

import airports
from planner.drawing import edits
from planner.drawing.geometry import bounds
from planner.model.airport import Drawing
from planner.model.wording import count
from ui.airport.canvas import Canvas
from ui.airport.inspector import Inspector
from ui.airport.levels import LevelChooser
from ui.airport.state import EditorState
from ui.airport.tools.lines import AreaTool, CorridorTool, RoadTool, ScaleTool
from ui.airport.tools.places import GateRowTool, LinkTool, PlaceTool
from ui.airport.tools.select import SelectTool
from ui.airport.tools.tool import Tool
from ui.airport.transfers import Transfers
from ui.common import widgets as w
from ui.common.session import Session
from ui.common.workspace import Workspace
from ui.map.view import ZOOM_STEP

_TABLE_NOTICE = "This airport is a table of travel times, shown as a schematic. The Route tool works on it."
_MOST_PROBLEMS_LISTED = 200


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
        self.problems = w.sentence_list("Problems in the drawing")
        self._problems_title, self._hint = w.label(role="heading"), w.status_label()
        self._options = QStackedWidget()
        self._clip: Drawing | None = None
        kinds = (SelectTool, ScaleTool, CorridorTool, GateRowTool, PlaceTool, LinkTool, RoadTool, AreaTool)
        self.tools: list[Tool] = [*(kind(self.canvas, self.state) for kind in kinds), self.canvas.route]
        self._tool_actions = [self._tool_action(tool) for tool in self.tools]
        self._build()
        self._connect()
        self.use(self.tools[0])

    def _tool_action(self, tool: Tool) -> QAction:
        self._options.addWidget(w.panel(w.row(*tool.options)))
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
            "image-outline",
            "Lay a picture or PDF under this level",
        )
        import_map = w.action(
            self, "Import map…", transfers.import_map, "", "earth", "Import GeoJSON, also from OpenStreetMap"
        )
        ready_drawn = [
            w.action(self, title, partial(transfers.use_ready_drawn, name)) for name, title in airports.TITLES.items()
        ]
        fit = w.action(self, "Fit", canvas.fit, "F", "fit-to-screen-outline", "Show the whole airport")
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
                floor_plan,
                import_map,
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
            w.tool_button(one, text=True) for one in (floor_plan, import_map, *map(group.addAction, self._tool_actions))
        ]
        for one in buttons:
            one.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        start, tools = w.label("Start from", "muted"), w.label("Tools", "muted")
        rail = w.panel(w.column(start, *buttons[:2], w.label(), tools, *buttons[2:], w.STRETCH, margin=8, spacing=3))
        rail.setFixedWidth(rail.sizeHint().width() + 6)
        bar = w.panel(
            w.row(self.levels, self._options, self._hint, w.tool_button(fit), margin=5, spacing=10, grow=self._hint),
            "bar",
        )
        middle = w.panel(w.column(bar, self.notice, canvas, spacing=0, grow=canvas))
        problems = w.panel(w.column(self._problems_title, self.problems, margin=10))
        side = w.splitter(Qt.Orientation.Vertical, (w.scrolling(self.inspector), 380, 1), (problems, 220, 1))
        side.setMinimumWidth(290)
        self.setLayout(w.column(w.splitter(Qt.Orientation.Horizontal, (rail, 0, 0), (middle, 900, 1), (side, 300, 0))))
        self.setFocusProxy(canvas)

    def _connect(self) -> None:
        self.state.refused.connect(self.notice.say)
        self.state.said.connect(self.session.said)
        self.transfers.arrived.connect(self._arrived)
        self.document.changed.connect(self.notice.hide)
        self.document.opened.connect(self._opened)
        self.document.shown.connect(self._list_problems)
        self.problems.itemClicked.connect(self._go_to_problem)
        self.problems.itemActivated.connect(self._go_to_problem)
        self._list_problems()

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
        self._hint.setText(tool.hint)
        self.canvas.use(tool)
        self.canvas.setFocus()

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
        self.state.commit("Delete", edits.delete(self.state.drawing, self.state.selected))

    @Slot(str)
    def _arrived(self, words: str) -> None:
        self.canvas.fit()
        if self.state.drawing.metres_per_unit is None:
            self.use(self.tools[1])
        if words:
            self.notice.say(words)

    @Slot()
    def _opened(self) -> None:
        self.state.show_fullest_level(self.state.drawing)
        self.canvas.route.ends = []
        self.canvas.fit()
        self.use(self.tools[0 if self.state.editable else -1])
        for one in self._drawing_actions:
            one.setEnabled(self.state.editable)
        if not self.state.editable:
            self.notice.say(_TABLE_NOTICE)

    @Slot()
    def _list_problems(self) -> None:
        flaws = self.document.own_scene.flaws
        self._problems_title.setText(count(len(flaws), "problem") if flaws else "No problems in the drawing")
        self.problems.clear()
        self.problems.addItems([flaw.sentence for flaw in flaws[:_MOST_PROBLEMS_LISTED]])

    @Slot(QListWidgetItem)
    def _go_to_problem(self, item: QListWidgetItem) -> None:
        flaw = self.document.own_scene.flaws[self.problems.row(item)]
        if flaw.spot is None:
            self.use(self.tools[1])
        elif flaw.level in {level.name for level in self.state.drawing.levels}:
            self.state.show_level(flaw.level)
            self.canvas.zoom(
                max((6 if flaw.kind == "gap" else 1.5) * self.state.drawing.scale / self.canvas.camera.zoom, 1)
            )
            self.canvas.centre_on(flaw.spot)
