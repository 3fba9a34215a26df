"""Wires together the views of a day, which a real one and a rehearsal share."""

from functools import partial

from PySide6.QtCore import QTimer, Slot
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from planner.dispatch.editing.grabs import Grab
from planner.verdict.topics import Topic
from ui.common import widgets as w
from ui.common.session import Session
from ui.common.workspace import Workspace
from ui.day.arrangement import CHART, MAP, TRAY, Arrangement
from ui.day.finder import Finder
from ui.day.flight_board import FlightBoard
from ui.day.inspector import Inspector
from ui.day.transport import Transport
from ui.gantt.panel import GanttPanel
from ui.live_map.panel import MapPanel
from ui.results.charts import PlanCharts
from ui.results.summary import Summary
from ui.results.verdict_line import VerdictLine

DETAILS, RESULTS, FLIGHTS, GRAPHS = "Details", "Results", "Flights", "Waits and loads"
_MILLISECONDS_SAID = 20_000


class DayViews(Workspace):
    """The verdict on one line, the chart and the map, and the clock. `log` is the panel that goes beside Details."""

    title, icon, purpose = "Day", "gantt", "Plan the day, watch it and change it"
    has_status_line = True

    def __init__(self, session: Session, name: str, log_title: str, log: QWidget) -> None:
        super().__init__(session)
        # Keys such as Space and Delete belong to the views, not to the buttons and lists around them.
        self._view_keys = keys = QWidget(self)
        keys.hide()
        self.gantt = GanttPanel(session, keys)
        self.map_panel = MapPanel(session, self.gantt.drag, keys)
        self.map, self.board = self.map_panel.view, FlightBoard(session)
        self.transport, self.finder = Transport(session, keys, self.map), Finder(session)
        self.line, self.summary, self.inspector = VerdictLine(session), Summary(session), Inspector(session)
        self.notice = w.Notice()
        panels = {CHART: self.gantt, MAP: self.map_panel, DETAILS: self.inspector, log_title: log}
        panels |= {TRAY: self.gantt.tray_panel, RESULTS: self.summary, FLIGHTS: self.board, GRAPHS: PlanCharts(session)}
        notices: list[QWidget] = [self.gantt.notice, self.notice]
        self.arrangement = Arrangement(name, panels, (DETAILS, log_title), (RESULTS, FLIGHTS, GRAPHS), notices)
        self._make_actions()
        self.body = w.panel(
            w.column(self._top_bar(), self.arrangement, self.transport, spacing=0, grow=self.arrangement)
        )
        self.arrangement.changed.connect(self._show_arrangement)
        self.line.opened.connect(self._open_results)
        self.finder.left.connect(lambda: self.arrangement.focus(self.arrangement.subject))
        self.gantt.commands.moving.connect(self._begin_move)
        session.selection.changed.connect(self._show_details)
        self._fading = QTimer(self, interval=_MILLISECONDS_SAID, singleShot=True)
        self._fading.timeout.connect(self.arrangement.status.hide)
        session.said.connect(self._say)
        session.closing.connect(self.arrangement.leave)
        self.document.shown.connect(self._show_arrangement)
        self._say("")
        self._show_arrangement()

    def _make_actions(self) -> None:
        act, arrangement = partial(w.action, self), self.arrangement
        self.subjects = {
            one: act(one, partial(arrangement.choose, one), tip=f"Give the {one.lower()} the room (V)")
            for one in (CHART, MAP)
        }
        self.alone = {
            one: act(f"{one} fills the window", partial(self._fill_window, one), keys)
            for one, keys in ((MAP, "F11"), (CHART, "Shift+F11"))
        }
        self.drawers = {
            RESULTS: act(RESULTS, partial(arrangement.toggle, RESULTS), "R", "document", "Every target and figure"),
            FLIGHTS: act(FLIGHTS, partial(arrangement.toggle, FLIGHTS), "B", "aircraft", "The flight board"),
            GRAPHS: act(GRAPHS, partial(arrangement.toggle, GRAPHS)),
        }
        w.one_of(self, self.subjects.values())
        for one in (*self.alone.values(), *self.drawers.values()):
            one.setCheckable(True)
        self.switch = act("Switch between chart and map", self._switch, "V")

    def _top_bar(self) -> QWidget:
        drawers = (w.tool_button(self.drawers[one], text=True) for one in (RESULTS, FLIGHTS))
        apart = w.menu_button("Windows", "own-window", self.arrangement.menu, "Move a panel to a second screen")
        apart.setText("")
        parts = (w.switch(self.subjects.values()), self.line, *drawers, self.finder, apart)
        layout = w.row(*parts, spacing=4, grow=self.line)
        layout.setContentsMargins(6, 1, 4, 1)
        return w.panel(layout, "bar")

    def make_menu(self, *first: QAction | QMenu | None) -> None:
        """Make the Day menu, with these items after Find, and give each key to the panels that it works in."""
        gantt, arrangement = self.gantt, self.arrangement
        layout = [*self.subjects.values(), self.switch, *self.alone.values(), None, *self.drawers.values(), None]
        self.menu = w.menu_of(
            self,
            "&Day",
            [
                w.action(self, "Find…", self._find, "Ctrl+F"),
                *first,
                None,
                *gantt.commands.actions(),
                None,
                w.menu_of(self, "Playback", [self.transport.play, *self.transport.steps]),
                w.menu_of(self, "Layout", [*layout, arrangement.menu]),
                gantt.menu,
                self.map_panel.menu,
            ],
        )
        lists = (gantt.tray, self.board.view, self.inspector.lines, self.summary.topic.lines)
        for view in (gantt.chart, self.map, self.transport.scrubber, self.transport.speed, *lists):
            self.give_keys_to(view)
        arrangement.shared += self.actions()

    def give_keys_to(self, view: QWidget) -> None:
        view.addActions(self._view_keys.actions())

    def panels(self) -> list[QWidget]:
        """The subject and the small view, the drawer, the side tabs and the tray."""
        subjects = [self.gantt.chart, self.map][:: 1 if self.arrangement.subject == CHART else -1]
        tabs = (one.tabBar() for one in (self.arrangement.drawer, self.arrangement.side_tabs))
        return [*subjects, *tabs, self.gantt.tray, self.transport.scrubber]

    def _find(self) -> None:
        self.window().activateWindow()
        self.finder.setFocus()

    def _switch(self) -> None:
        self.arrangement.choose(MAP if self.arrangement.subject == CHART else CHART, is_alone=self.arrangement.is_alone)

    def _fill_window(self, subject: str) -> None:
        self.arrangement.choose(subject, is_alone=self.alone[subject].isChecked())

    @Slot()
    def _show_arrangement(self) -> None:
        arrangement = self.arrangement
        self.subjects[arrangement.subject].setChecked(True)
        for subject, one in self.alone.items():
            one.setChecked(arrangement.is_alone and subject == arrangement.subject)
        for title, one in self.drawers.items():
            one.setChecked(arrangement.is_open(title))
        self.drawers[FLIGHTS].setEnabled(bool(self.document.day.flights))
        here = [one for one in (arrangement.subject, CHART, MAP) if one not in arrangement.windows]
        self.inspector.key.show_for(is_map=here[:1] == [MAP])
        self.setFocusProxy(arrangement.panels[here[0]] if here else self.finder)

    @Slot(object)
    def _open_results(self, concern: Topic | None) -> None:
        self.arrangement.bring_forward(RESULTS)
        self.summary.open_concern(concern)
        self.arrangement.focus(RESULTS)

    @Slot(object)
    def _begin_move(self, grabs: list[Grab]) -> None:
        is_on_map = not self.gantt.chart.isVisible() or (self.map.hasFocus() and not self.map.is_small)
        (self.map_panel if is_on_map else self.gantt).gestures.begin(grabs)

    @Slot()
    def _show_details(self) -> None:
        if any(self.session.selection.subject):
            self.arrangement.bring_forward(DETAILS)

    @Slot(str)
    def _say(self, words: str) -> None:
        status = self.arrangement.status
        status.setText(words)
        status.setToolTip(w.tip_text(words))
        status.setVisible(bool(words))
        self._fading.start()
