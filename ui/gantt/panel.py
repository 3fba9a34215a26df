"""The chart with its tools, which lie along its foot as a workbook's sheets do."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from planner.dispatch.editing.grabs import Grab
from ui.common import widgets as w
from ui.common.session import Session
from ui.common.settings import settings
from ui.gantt.chart import GanttChart
from ui.gantt.commands import PlanCommands
from ui.gantt.drag import Drag
from ui.gantt.gestures import Gestures
from ui.gantt.labels import ESCORT, LABELS
from ui.gantt.rows import ORDERS, VIEWS, WORKERS
from ui.gantt.tray import Tray, TrayPanel
from ui.gantt.view import EVERYONE, IN_VIEW, ON_DUTY_NOW, SHOWN, SMALL_PIXELS


class GanttPanel(QFrame):
    """Its keys work within `scope`. The `tray_panel` and the `notice` are for the workspace to place."""

    def __init__(self, session: Session, scope: QWidget) -> None:
        super().__init__()
        self._scope, self.drag = scope, Drag(session.document)
        self.chart, self.tray, self.notice = GanttChart(session, self.drag), Tray(session), w.Notice()
        self.tray_panel = TrayPanel(self.tray)
        self.gestures = Gestures(self.chart, self.tray_panel)
        self.commands = PlanCommands(scope, self.chart, self.notice)
        self.filter = w.line_edit("Filter the chart by name, flight, area or skill", hint="Filter")
        self.views = self._choices(VIEWS, lambda view: self._arrange(view=view))
        self.labels = self._choices(LABELS, self._choose_label)
        self.shown = self._choices(SHOWN, self._choose_shown)
        keys = {title: key for key, title in ORDERS.items()}
        self.orders = self._choices(keys, lambda title: self._arrange(order=keys[title]))
        self.shown[ON_DUTY_NOW].setShortcut("N")
        self.shown[EVERYONE].setShortcut("Shift+N")
        self.zooms = [
            w.action(scope, "Zoom chart out", lambda: self.chart.zoom_by(1 / 1.4), "Ctrl+-", "zoom-out"),
            w.action(scope, "Zoom chart in", lambda: self.chart.zoom_by(1.4), "Ctrl++ Ctrl+=", "zoom-in"),
            w.action(scope, "Whole day in chart, or back", self.chart.fit, "Ctrl+0", "whole-width"),
        ]
        next_view = w.action(scope, "Next view", self._next_view, "G", tip="By worker, by flight or by passenger")
        self._label_menu = w.menu_of(self, "Label the bars with", self.labels.values())
        self._show_menu = w.menu_of(self, "Show", [*self.shown.values(), None, *self.orders.values()])
        views = w.menu_of(self, "Rows for", [*self.views.values(), None, next_view])
        self.menu = w.menu_of(self, "Chart", [views, self._label_menu, self._show_menu, None, *self.zooms])
        self._build()
        self.filter.textChanged.connect(lambda search: self._arrange(search=search))
        self.gestures.workers_wanted.connect(
            lambda: None if self.chart.view == WORKERS else self._arrange(view=WORKERS)
        )
        self.tray.grabbed.connect(lambda job: self.gestures.begin([Grab(job)]))
        self.tray.pointed.connect(self.gestures.point_at)
        self.tray.released.connect(self.gestures.release)
        self.tray.activated.connect(self.commands.who.trigger)
        session.document.shown.connect(self._show_choices)
        for view in (self.chart, self.tray):
            view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            view.customContextMenuRequested.connect(lambda _: self.commands.show_menu())
        self._arrange()

    def _choices(self, titles: Iterable[str], choose: Callable[[str], None]) -> dict[str, QAction]:
        made = {title: w.action(self._scope, title, partial(choose, title)) for title in titles}
        w.one_of(self, made.values())
        return made

    def _build(self) -> None:
        self.filter.setFixedWidth(110)
        w.as_filter(self.filter, self.chart)
        self._label = w.menu_button("Label", "", self._label_menu, "What each bar is labelled with")
        show = w.menu_button("Show", "", self._show_menu, "Which rows are shown, and in what order")
        for one, words in ((self.commands.pin, "Pin"), (self.commands.swap, "Swap")):
            one.setIconText(words)
        for view, one in self.views.items():
            one.setToolTip(w.tip_text(f"See the plan by {view.lower().rstrip('s')} (G)"))
        edits = (self.commands.who, self.commands.swap, self.commands.pin)
        self._worded = [w.tool_button(one, text=True) for one in edits]
        left = (w.switch(self.views.values()), self._label, show, self.filter)
        self.bar = w.panel(
            w.row(*left, w.STRETCH, *self._worded, *map(w.tool_button, self.zooms), margin=2, spacing=4), "foot"
        )
        self.bar.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setProperty("role", "panel")
        self.setLayout(w.column(self.chart, self.bar, spacing=0, grow=self.chart))
        self.setFocusProxy(self.chart)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Short of room, buttons drop their words, and then the filter goes. The small chart has no tools."""
        self.bar.setVisible(self.width() >= SMALL_PIXELS)
        styles = Qt.ToolButtonStyle
        for button in self._worded:
            button.setToolButtonStyle(
                styles.ToolButtonTextBesideIcon if self._has_room(165) else styles.ToolButtonIconOnly
            )
        self.filter.setVisible(self._has_room(125) or bool(self.filter.text()))

    def _has_room(self, letters: int) -> bool:
        return self.width() >= letters * self.fontMetrics().averageCharWidth()

    def _arrange(self, **changes: str) -> None:
        chart = self.chart
        wanted = {"view": chart.view, "order": chart.order, "search": chart.search, "shown": chart.shown} | changes
        saved = str(settings().value(_label_setting(wanted["view"]), ""))
        chart.chosen_label = saved if saved in LABELS else ""
        chart.arrange(**wanted)
        self._show_choices()

    def _next_view(self) -> None:
        self._arrange(view=VIEWS[(VIEWS.index(self.chart.view) + 1) % len(VIEWS)])

    def _choose_shown(self, shown: str) -> None:
        """Choosing the same again goes back to the usual, so that its key is a switch."""
        self._arrange(shown=IN_VIEW if shown == self.chart.shown else shown)

    def _choose_label(self, label: str) -> None:
        settings().setValue(_label_setting(self.chart.view), label)
        self._arrange()

    @Slot()
    def _show_choices(self) -> None:
        chart = self.chart
        for one in (self.views[chart.view], self.labels[chart.label], self.shown[chart.shown]):
            one.setChecked(True)
        self.orders[ORDERS[chart.order]].setChecked(True)
        self.labels[ESCORT].setVisible(chart.view != WORKERS)
        for one in self.orders.values():
            one.setVisible(chart.view == WORKERS)
        self._label.setText(f"Label: {chart.label} ▾")


def _label_setting(view: str) -> str:
    return "chart/label" if view == WORKERS else "chart/passenger_label"
