"""Shows what a study has found: its sentence, charts and tables."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QGridLayout

from planner.studies.findings import Chart, Finding
from ui.common import widgets as w
from ui.common.session import Session
from ui.common.tables import TextTable
from ui.results.charts import draw_chart

if TYPE_CHECKING:
    from ui.results.plot import Plot

_MOST_CHARTS = 12


class FindingView(QFrame):
    """Draws only while it is seen, and keeps its plots and tables for the next finding."""

    def __init__(self, session: Session, advice: str) -> None:
        super().__init__()
        self.finding: Finding | None = None
        self._advice = advice
        self.sentence = w.label(advice, "title", wrap=True)
        self._plots: list[Plot] = []
        self.tables: list[TextTable] = []
        self._grid, self._tabs = QGridLayout(), w.tab_widget("Tables")
        self._charts = w.scrolling(w.panel(self._grid))
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._body = w.splitter(Qt.Orientation.Vertical, (self._charts, 400, 2), (self._tabs, 170, 1))
        self.setProperty("role", "panel")
        self.setLayout(w.column(self.sentence, self._body, margin=12, spacing=10, grow=self._body))
        session.restyled.connect(self._draw)

    def show_finding(self, finding: Finding | None) -> None:
        """Show a finding, or with None the advice on how to get one."""
        self.finding = finding
        self.sentence.setText(finding.sentence if finding else self._advice)
        self._draw()

    def showEvent(self, event: QShowEvent) -> None:
        self._draw()

    @Slot()
    def _draw(self) -> None:
        if not self.isVisible():
            return
        charts, tables = (self.finding.charts[:_MOST_CHARTS], self.finding.tables) if self.finding else ((), ())
        self._draw_charts(charts)
        while len(self.tables) < len(tables):
            self.tables.append(TextTable("Results"))
            self._tabs.addTab(self.tables[-1], "")
        for index, view in enumerate(self.tables):
            self._tabs.setTabVisible(index, index < len(tables))
            if index < len(tables):
                self._tabs.setTabText(index, w.menu_text(tables[index].title))
                view.show_table(tables[index])
        self._charts.setVisible(bool(charts))
        self._tabs.setVisible(bool(tables))

    def _draw_charts(self, charts: Sequence[Chart]) -> None:
        while len(self._plots) < len(charts):
            from ui.results.plot import Plot

            self._plots.append(Plot("Chart"))
        for index, plot in enumerate(self._plots):
            self._grid.removeWidget(plot)
            self._grid.setRowStretch(index // 2, 1 if index // 2 * 2 < len(charts) else 0)
            plot.setVisible(False)
            if index < len(charts):
                self._grid.addWidget(plot, index // 2, index % 2, 1, 2 if len(charts) == 1 else 1)
                plot.setAccessibleName(f"Chart: {charts[index].title}")
                plot.setVisible(True)
                draw_chart(plot, charts[index])
