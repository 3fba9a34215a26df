"""Wires the Staffing workspace together."""

from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import Slot
from PySide6.QtWidgets import QPushButton, QWidget

from planner.model.nameless import aliases, name_hider
from planner.reports.report_tables import day_title
from planner.storage import atomic
from planner.studies.findings import Finding
from ui.common import dialogs
from ui.common import widgets as w
from ui.common.session import Session
from ui.common.workspace import Workspace
from ui.reports.exports import workbook_with_charts
from ui.studies.pages import HeadCountPage, PapersPage
from ui.studies.roster_pages import RosterPage, SparePage
from ui.studies.study_page import StudyPage
from ui.studies.what_if_page import WhatIfPage


class StaffingWorkspace(Workspace):
    """A tab for each study, and the exports of what the one in view has found."""

    title, icon, purpose = "Staffing", "people", "Learn how many people you need, when, and the cost"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.roster, self.spare, self.head_count = RosterPage(session), SparePage(session), HeadCountPage(session)
        self.what_if, self.papers = WhatIfPage(session), PapersPage(session)
        self.pages: dict[str, StudyPage] = {
            "Roster": self.roster,
            "Spare shifts": self.spare,
            "Head count": self.head_count,
            "What if": self.what_if,
            "Published experiments": self.papers,
        }
        self.tabs = w.tab_widget("Studies")
        for title, page in self.pages.items():
            self.tabs.addTab(page, title)
            page.found.connect(self._share)
        self.exports = [
            w.action(self, "Save as workbook…", partial(self._export, ".xlsx"), icon="workbook"),
            w.action(self, "Save as PDF…", partial(self._export, ".pdf"), icon="document"),
        ]
        starts = [
            w.action(self, start.accessibleName(), partial(self._start, page, start))
            for page in self.pages.values()
            for start in page.starters
        ]
        stop = w.action(self, "Stop the study", lambda: self._page().runner.stop(), "Esc")
        self.menu = w.menu_of(self, "&Staffing", [*starts, stop, None, *self.exports])
        self.tabs.setCornerWidget(w.panel(w.row(*(w.tool_button(one, text=True) for one in self.exports), margin=2)))
        self.tabs.currentChanged.connect(self._share)
        self.setLayout(w.column(w.panel(w.column(self.tabs))))
        self.setFocusProxy(self.tabs)
        self._share()

    def panels(self) -> list[QWidget]:
        """The tabs, and the first button and table of the page in view."""
        return [self.tabs.tabBar(), *self._page().starters[:1], *self._page().view.tables[:1]]

    def _page(self) -> StudyPage:
        return list(self.pages.values())[self.tabs.currentIndex()]

    def _start(self, page: StudyPage, starter: QPushButton) -> None:
        self.tabs.setCurrentWidget(page)
        starter.click()

    @Slot()
    def _share(self) -> None:
        """The day's own workbook and report take in what has been found about it, and is not out of date."""
        about_the_day = (page for page in self.pages.values() if page.key and not page.why_out_of_date())
        self.session.findings = [page.view.finding for page in about_the_day if page.view.finding]
        for one in self.exports:
            one.setEnabled(self._page().view.finding is not None)

    def _export(self, suffix: str) -> None:
        page, name = self._page(), self.tabs.tabText(self.tabs.currentIndex()).lower().replace(" ", "-")
        if (finding := page.view.finding) is None:
            return
        if why := page.why_out_of_date():
            finding = replace(finding, sentence=f"{why} {finding.sentence}")
        day = page.day_studied
        if self.session.hides_names and day is None:
            dialogs.tell(
                self, "Names cannot be left out", "This answer is for lists that have since changed. Run it again."
            )
        elif path := dialogs.ask_save(self, "Save the findings", name + suffix):
            hidden = finding.reworded(name_hider(day, aliases(day))) if day and self.session.hides_names else finding
            subject = day_title(self.session.document.work, self.session.document.name) if page.key else "Gateside"
            try:
                _write(path, subject, hidden)
                self.session.said.emit(f"Wrote {path}")
            except OSError as error:
                dialogs.tell_failure(self, "The export failed", error)


def _write(path: Path, subject: str, finding: Finding) -> None:
    from ui.reports.pictures import with_pictures
    from ui.reports.study_paper import study_report

    study = with_pictures(finding)
    atomic.write_bytes(
        path, study_report(subject, study) if path.suffix == ".pdf" else workbook_with_charts((), [study])
    )
