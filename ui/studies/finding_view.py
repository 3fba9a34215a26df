"""Shows what a study has found: its sentence, charts and tables."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QFrame, QGridLayout

from planner.studies.findings import Chart, Finding, StudyTable
from ui.common import widgets as w
from ui.common.session import Session
from ui.common.tables import TextTable
from ui.results.charts import draw_chart

if TYPE_CHECKING:
    from ui.results.plot import Plot

_MOST_CHARTS = 12
_LEAST_HEIGHT, _TALL_HEIGHT = 135, 210


class FindingView(QFrame):
    """Draws only while it is seen, and keeps its plots and tables for the next finding."""

    def __init__(self, session: Session, advice: str) -> None:
        super().__init__()
        self.finding: Finding | None = None
        self._advice = advice
        self.sentence = w.label(advice, "title", wrap=True)
        self._rest = w.label(role="heading", wrap=True)
        self._rest.hide()
        self.notes, self.notice = w.label(wrap=True), w.Notice()
        self.notes.hide()
        self._plots: list[Plot] = []
        self.tables: list[TextTable] = []
        self._grid, self._tabs = QGridLayout(), w.tab_widget("Tables")
        self._charts = w.scrolling(w.panel(self._grid))
        self.tables_only = w.named(QCheckBox("Tables only"), "Tables only")
        self.tables_only.toggled.connect(self._draw)
        self._tabs.setCornerWidget(self.tables_only)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._body = w.splitter(Qt.Orientation.Vertical, (self._charts, 300, 1), (self._tabs, 260, 1))
        self.setProperty("role", "panel")
        self.setLayout(
            w.column(
                self.notice, self.sentence, self._rest, self.notes, self._body, margin=12, spacing=8, grow=self._body
            )
        )
        session.restyled.connect(self._draw)

    def show_finding(self, finding: Finding | None) -> None:
        """Show a finding, or with None the advice on how to get one."""
        self.finding = finding
        texts = (
            *_lead_and_rest(finding.sentence if finding else self._advice),
            "\n".join(finding.notes if finding else ()),
        )
        for label, text in zip((self.sentence, self._rest, self.notes), texts, strict=True):
            label.setText(text)
            label.setVisible(bool(text))
        self._draw()

    @property
    def headline(self) -> str:
        """The finding's sentence as it is shown."""
        return f"{self.sentence.text()} {self._rest.text()}".strip()

    def showEvent(self, event: QShowEvent) -> None:
        self._draw()

    @Slot()
    def _draw(self) -> None:
        if not self.isVisible():
            return
        charts, tables = (self.finding.charts[:_MOST_CHARTS], self.finding.tables) if self.finding else ((), ())
        if self.finding and self.finding.assumptions:
            tables = [*tables, StudyTable("Method", ("Topic", "Taken as"), self.finding.assumptions)]
        self._draw_charts(charts)
        while len(self.tables) < len(tables):
            self.tables.append(TextTable("Results"))
            self._tabs.addTab(self.tables[-1], "")
        for index, view in enumerate(self.tables):
            self._tabs.setTabVisible(index, index < len(tables))
            if index < len(tables):
                self._tabs.setTabText(index, w.menu_text(tables[index].title))
                view.show_table(tables[index])
        self._charts.setVisible(bool(charts) and not (tables and self.tables_only.isChecked()))
        self._tabs.setVisible(bool(tables))

    def _draw_charts(self, charts: Sequence[Chart]) -> None:
        while len(self._plots) < len(charts):
            from ui.results.plot import Plot

            self._plots.append(Plot("Chart"))
        for index, plot in enumerate(self._plots):
            self._grid.removeWidget(plot)
            self._grid.setRowStretch(index, 0)
            plot.setVisible(False)
        place = 0
        for number, (plot, chart) in enumerate(zip(self._plots, charts, strict=False)):
            is_alone = place % 2 == 0 and number == len(charts) - 1 and len(charts) < 3
            span = 2 if chart.is_wide or is_alone else 1
            self._grid.addWidget(plot, place // 2, place % 2, 1, span)
            self._grid.setRowStretch(place // 2, 1)
            place += span
            plot.setMinimumHeight(_height_of(chart))
            plot.setAccessibleName(f"Chart: {chart.title}")
            plot.setVisible(True)
            draw_chart(plot, chart)


def _lead_and_rest(words: str) -> tuple[str, str]:
    """The first real sentence is set large, unless the words answer several questions alike, a line each."""
    if words.count("\n") > 1:
        return "", words
    lead, *rest = re.split(r"(?<=.{25}\.)\s", words, maxsplit=1)
    return lead, "".join(rest)


def _height_of(chart: Chart) -> int:
    if chart.is_sideways:
        return max(_LEAST_HEIGHT, 60 + 20 * len(chart.ticks))
    return _TALL_HEIGHT if chart.is_wide or chart.marks else _LEAST_HEIGHT
