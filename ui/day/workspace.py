"""Wires the Day workspace together: map above, Gantt chart below, results beside."""

from functools import partial

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QComboBox, QStackedWidget, QWidget

from planner.model.log import LogEntry, still_to_tell
from planner.model.wording import count, listing
from planner.verdict.check import Verdict
from ui.common import widgets as w
from ui.common.scene import Scene
from ui.common.session import Session
from ui.common.workspace import Workspace
from ui.day.events import Events
from ui.day.feed import Feed
from ui.day.finder import Finder
from ui.day.flight_board import FlightBoard
from ui.day.inspector import Inspector
from ui.day.live_map import LiveMap
from ui.day.log import LogPanel
from ui.day.now_bar import NowBar
from ui.day.overlays import OVERLAYS
from ui.day.replan_dialog import ChangesDialog
from ui.day.replanner import Replanner
from ui.day.transport import Transport
from ui.gantt.panel import GanttPanel
from ui.map.view import ZOOM_STEP
from ui.results.charts import PlanCharts
from ui.results.summary import Summary

_SIMULATED = "A simulated run, as it happened. The thin line above each row is what had been planned."
_OUT_OF_DATE = "The airport or the lists have changed since this plan was made."
_NO_LISTS_PAGE, _DAY_PAGE, _NO_AIRPORT_PAGE = range(3)


def _faults_text(verdict: Verdict) -> str:
    faults = []
    if verdict.violations:
        faults.append(f"breaks {count(len(verdict.violations), 'rule')}")
    if verdict.totals.unserved:
        faults.append(f"leaves {verdict.totals.unserved:,} unserved")
    return f"It now {listing(faults)}." if faults else "It still keeps every rule."


class DayWorkspace(Workspace):
    """The day's views, or a page that says what is missing before it can be planned."""

    title, icon, purpose = "Day", "gantt", "Plan the day, watch it and change it"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        # Keys such as Space and Delete belong to the views, not to the buttons and lists around them.
        self.views = QWidget()
        self.map = LiveMap(session)
        self.gantt = GanttPanel(session, self.views)
        self.board = FlightBoard(session)
        self.transport = Transport(session, self.views, self.map)
        self.finder, self.summary, self.inspector = Finder(session), Summary(session), Inspector(session)
        self.level = w.combo("Level shown")
        self.level.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.overlay = w.combo("Overlay on the map", [(title, key) for key, title in OVERLAYS.items()])
        self.notice = w.Notice()
        self.replanner, self.now = Replanner(self, session), NowBar(session, self, self._is_busy)
        self.events = Events(self, session, self.now, self.replanner)
        self.feed, self.log = Feed(session), LogPanel(session)
        self.log.taken_back.connect(self.replanner.record)
        self._entries = 0
        self.tabs = w.tab_widget("Results and details")
        self._pages = QStackedWidget()
        self._build()
        self.level.activated.connect(lambda _: self.map.show_level(self.level.currentData()))
        self.overlay.currentIndexChanged.connect(self._show_overlay)
        session.selection.changed.connect(self._show_details)
        session.planning.replaced.connect(self._say_what_changed)
        self.document.changed.connect(self._follow_log)
        self.document.shown.connect(self._follow)
        self._follow()

    def _is_busy(self) -> bool:
        return bool(self.gantt.drag.mover) or self.session.planning.runner.busy or self.replanner.runner.busy

    def _build(self) -> None:
        scope, gantt = self.views, self.gantt
        self.follow = w.action(
            scope, "Follow", self._toggle_follow, "L", "crosshairs", "Keep the selection in view on the map"
        )
        self.follow.setCheckable(True)
        fit = w.action(scope, "Fit map", self.map.fit, "F", "fit")
        self.show_board = w.action(
            scope, "Flight board", self._lay_out, "B", "aircraft", "Show the flight board beside the chart"
        )
        self.only_map = w.action(self, "Map fills the window", partial(self._fill_window, True), "F11", "expand")
        self.only_chart = w.action(
            self, "Chart fills the window", partial(self._fill_window, False), "Shift+F11", "expand"
        )
        for toggle in (self.show_board, self.only_map, self.only_chart):
            toggle.setCheckable(True)
        self.show_board.setChecked(True)
        for one in (self.show_board, self.only_chart):
            gantt.bar_row.addWidget(w.tool_button(one))
        view = [
            self.only_map,
            self.only_chart,
            self.show_board,
            gantt.on_duty,
            None,
            self.follow,
            fit,
            w.action(scope, "Zoom map in", lambda: self.map.zoom(ZOOM_STEP), "+ ="),
            w.action(scope, "Zoom map out", lambda: self.map.zoom(1 / ZOOM_STEP), "-"),
            w.action(scope, "Next overlay", self._next_overlay, "O"),
            None,
            *gantt.zooms,
        ]
        self.menu = w.menu_of(
            self,
            "&Day",
            [
                w.action(self, "Find…", self.finder.setFocus, "Ctrl+F"),
                None,
                *gantt.commands.actions(),
                None,
                w.menu_of(self, "Playback", [self.transport.play, *self.transport.steps]),
                w.menu_of(self, "Map and chart", view),
            ],
        )
        for menu in (self.events.menu, self.now.menu):
            self.menu.insertMenu(self.menu.actions()[1], menu)
        happened = w.menu_button(
            "It happened",
            "alert",
            self.events.menu,
            "Re-plan for a delay, a new passenger or the like",
        )
        gantt.tray.addActions([one for one in gantt.commands.actions() if one])
        self.finder.found.connect(gantt.chart.setFocus)
        self.map_bar = w.row(
            self.finder,
            self.level,
            self.overlay,
            w.tool_button(self.follow),
            w.tool_button(fit),
            w.tool_button(self.only_map),
            w.STRETCH,
            self.now,
            happened,
            margin=4,
            spacing=4,
        )
        self._above = w.panel(w.column(self.map, self.transport, spacing=0, grow=self.map))
        self._below = w.splitter(Qt.Orientation.Horizontal, (gantt, 590, 3), (self.board, 450, 1))
        both = w.splitter(Qt.Orientation.Vertical, (self._above, 335, 1), (self._below, 300, 1))
        scope.setLayout(w.column(w.panel(self.map_bar, "bar"), self.notice, both, spacing=0, grow=both))
        self.tabs.addTab(self.summary, "Results")
        self.tabs.addTab(self.inspector, "Details")
        self.tabs.addTab(PlanCharts(self.session), "Charts")
        self.tabs.setUsesScrollButtons(False)
        self.tabs.addTab(self.log, "Log")
        self.tabs.addTab(self.feed, "Events")
        side = self._side = w.splitter(
            Qt.Orientation.Vertical, (w.panel(w.column(self.tabs)), 520, 3), (gantt.tray_panel, 150, 1)
        )
        side.setMinimumWidth(310)
        lists = w.button("Go to Lists", lambda: self.session.wanted.emit("Lists"), "primary")
        self._pages.addWidget(
            w.empty_state(
                "Nothing to plan yet", "Load or type the day's passengers and shifts, then press Plan.", lists
            )
        )
        self._pages.addWidget(w.splitter(Qt.Orientation.Horizontal, (scope, 1000, 1), (side, 330, 0)))
        draw = w.button("Go to Airport", lambda: self.session.wanted.emit("Airport"), "primary")
        advice = (
            "The lists are loaded. Draw or import the airport with its gates, an entrance and an exit, "
            "or take a ready-drawn one from the Airport menu. Then press Plan."
        )
        self._pages.addWidget(w.empty_state("No airport yet", advice, draw))
        self.setLayout(w.column(self._pages))
        self.setFocusProxy(self.map)

    def panels(self) -> list[QWidget]:
        """The map, the chart, the board, the tray and the side tabs."""
        return [self.map, self.gantt.chart, self.board, self.gantt.tray, self.tabs.tabBar()]

    def _fill_window(self, by_map: bool) -> None:
        (self.only_chart if by_map else self.only_map).setChecked(False)
        self._lay_out()
        (self.map if by_map else self.gantt.chart).setFocus()

    @Slot()
    def _lay_out(self) -> None:
        """A day with no flight list has no board."""
        only_map, only_chart = self.only_map.isChecked(), self.only_chart.isChecked()
        self._above.setVisible(not only_chart)
        self._below.setVisible(not only_map)
        self._side.setVisible(not only_map and not only_chart)
        has_flights = bool(self.document.day.flights)
        self.show_board.setEnabled(has_flights)
        self.board.setVisible(self.show_board.isChecked() and has_flights)
        self.setFocusProxy(self.gantt.chart if only_chart else self.map)

    def _next_overlay(self) -> None:
        self.overlay.setCurrentIndex((self.overlay.currentIndex() + 1) % len(OVERLAYS))

    def _toggle_follow(self) -> None:
        self.map.following = self.follow.isChecked()
        self.map.refresh()

    @Slot()
    def _show_overlay(self) -> None:
        self.map.overlay = self.overlay.currentData()
        self.map.update()

    @Slot()
    def _show_details(self) -> None:
        selection = self.session.selection
        if selection.job or selection.worker or selection.flight:
            self.tabs.setCurrentWidget(self.inspector)
        elif self.tabs.currentWidget() is self.inspector:
            self.tabs.setCurrentIndex(0)

    @Slot()
    def _follow(self) -> None:
        scene = self.document.scene
        if not scene.work.rows and not scene.work.day.shifts:
            self._pages.setCurrentIndex(_NO_LISTS_PAGE)
        else:
            self._pages.setCurrentIndex(_DAY_PAGE if scene.work.network.places else _NO_AIRPORT_PAGE)
        levels = scene.work.network.drawing.levels
        w.fill(self.level, [("All levels", None), *((f"Level {one.name}", one.name) for one in levels)])
        self.level.setVisible(len(levels) > 1)
        self.map.show_level(self.level.currentData())
        events = self.tabs.indexOf(self.feed)
        if self.tabs.isTabVisible(events) != (scene.intended is not None):
            self.tabs.setTabVisible(events, scene.intended is not None)
            self.tabs.setTabVisible(self.tabs.indexOf(self.log), scene.intended is None)
            self.tabs.setCurrentIndex(events if scene.intended else 0)
        self._show_notice(scene)
        self._lay_out()

    @Slot()
    def _follow_log(self) -> None:
        """The tab counts the messages still to tell, and comes forward with a new event that has any."""
        log, tab = self.document.project.log, self.tabs.indexOf(self.log)
        waiting = len(still_to_tell(log, self.document.project.plan))
        self.tabs.setTabText(tab, f"Log ({waiting})" if waiting else "Log")
        if len(log) > self._entries and log[-1].messages and waiting:
            self.tabs.setCurrentIndex(tab)
        self._entries = len(log)

    @Slot(object)
    def _say_what_changed(self, entry: LogEntry) -> None:
        jobs, workers = ({getattr(one, part) for one in entry.messages} - {""} for part in ("job", "worker"))
        if not entry.messages:
            is_under_way = self.document.project.now is not None
            self.gantt.notice.say(
                "Nobody's orders change." if is_under_way else "Nobody's work changes: no other plan is clearly better."
            )
            return
        worse = f" ⚠ {entry.harms[0]}{' (and more)' if entry.harms[1:] else ''}." if entry.harms else ""
        offer = ("What changed…", "List every change", lambda: ChangesDialog(self, entry, self.document.day.clock))
        self.gantt.notice.say(
            f"The new plan changes {count(len(jobs), 'job')} of {count(len(workers), 'worker')}.{worse}", [offer]
        )

    def _show_notice(self, scene: Scene) -> None:
        if scene.intended:
            self.notice.say(_SIMULATED, [("Back to the plan", "", lambda: self.document.preview(None))])
        elif self.document.project.out_of_date and not self.document.previewing:
            offers = [("Plan again", "", self.session.plan), ("Re-plan from now", "", self.events.replan.trigger)]
            self.notice.say(
                f"{_OUT_OF_DATE} {_faults_text(scene.verdict)}",
                offers if self.document.project.now is None else offers[::-1],
            )
        else:
            self.notice.hide()
