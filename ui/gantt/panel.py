"""The chart with its filter, legend, notice and tray."""

from PySide6.QtCore import QRectF, Qt, Slot
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from planner.dispatch.editing.grabs import Grab
from ui.common import theme
from ui.common import widgets as w
from ui.common.document import Document
from ui.common.session import Session
from ui.gantt.chart import GanttChart
from ui.gantt.commands import PlanCommands
from ui.gantt.drag import Drag
from ui.gantt.gestures import Gestures
from ui.gantt.painting import paint_legend
from ui.gantt.rows import ORDERS
from ui.gantt.tray import Tray
from ui.map import symbols

_NARROWEST = 540


class _Legend(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        document.shown.connect(self.update)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            symbols.use_small_font(painter, 0.8)
            is_under_way = self._document.scene.verdict.plan.past is not None
            paint_legend(painter, QRectF(self.rect()).adjusted(8, 0, 0, 0), theme.current(), is_under_way=is_under_way)


class GanttPanel(QFrame):
    """The chart under its toolbar. `tray_panel` is for the workspace to place."""

    def __init__(self, session: Session, scope: QWidget) -> None:
        super().__init__()
        self.drag = Drag(session.document)
        self.chart, self.tray, self.notice = GanttChart(session, self.drag), Tray(session), w.Notice()
        self._tray_title = w.label("Left undone", "heading")
        self.tray_panel = w.panel(w.column(w.row(self._tray_title, margin=8), self.tray, spacing=0))
        self.gestures = Gestures(self.chart, self.tray_panel)
        self.commands = PlanCommands(scope, self.chart, self.gestures, self.notice)
        self.filter = w.line_edit("Filter workers by name, area, skill or job", hint="Filter workers")
        self.filter.setFixedWidth(124)
        self.filter.setClearButtonEnabled(True)
        self.order = w.combo("Order of workers", [(title, key) for key, title in ORDERS.items()])
        self.zooms = [
            w.action(scope, "Zoom chart out", lambda: self.chart.zoom_by(1 / 1.4), "Ctrl+-", "zoom-out"),
            w.action(scope, "Zoom chart in", lambda: self.chart.zoom_by(1.4), "Ctrl++ Ctrl+=", "zoom-in"),
            w.action(scope, "Whole day in chart", self.chart.fit, "Ctrl+0", "whole-width"),
        ]
        legend = w.named(_Legend(session.document), "Legend")
        legend.setFixedHeight(20)
        self.on_duty = w.action(scope, "On duty now", self._arrange, "N", "on-duty", "Show only those on duty now")
        self.on_duty.setCheckable(True)
        self.commands.pin.setIconText("Pin")
        self.commands.swap.setIconText("Swap")
        self._worded = [
            w.tool_button(one, text=True)
            for one in (self.on_duty, self.commands.who, self.commands.swap, self.commands.pin)
        ]
        left = (self.filter, self.order, self._worded[0], *map(w.tool_button, self.zooms))
        self.bar_row = w.row(*left, w.STRETCH, *self._worded[1:], margin=3, spacing=2)
        self.bar = w.panel(self.bar_row, "bar")
        self.bar.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMinimumWidth(_NARROWEST)
        self.setProperty("role", "panel")
        self.setLayout(w.column(self.bar, self.chart, self.notice, legend, spacing=0, grow=self.chart))
        self.filter.textChanged.connect(self._arrange)
        self.order.currentIndexChanged.connect(self._arrange)
        self.tray.grabbed.connect(lambda job: self.gestures.begin(Grab(job)))
        self.tray.pointed.connect(self.gestures.point_at)
        self.tray.released.connect(self.gestures.release)
        self.tray.activated.connect(self.commands.who.trigger)
        self.tray.undone.modelReset.connect(self._count_undone)
        for view in (self.chart, self.tray):
            view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            view.customContextMenuRequested.connect(lambda _: self.commands.show_menu())

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Where the toolbar is short of room, its buttons drop their words."""
        styles = Qt.ToolButtonStyle
        for style in (styles.ToolButtonTextBesideIcon, styles.ToolButtonIconOnly):
            for button in self._worded:
                button.setToolButtonStyle(style)
            self.bar_row.invalidate()
            if self.bar_row.sizeHint().width() <= self.width():
                break

    @Slot()
    def _arrange(self) -> None:
        self.chart.arrange(self.order.currentData(), self.filter.text(), self.on_duty.isChecked())

    @Slot()
    def _count_undone(self) -> None:
        self._tray_title.setText(self.tray.undone.title)
