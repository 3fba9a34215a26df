"""The plan in figures, with its service levels and anything that it breaks."""

from collections.abc import Iterable
from itertools import zip_longest

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QFrame, QListWidgetItem

from planner.model.wording import count
from planner.studies.stress.finding import beside_paper
from planner.verdict.figures import achieved_text, aim_text, figures, foresight, headline
from planner.verdict.service import ServiceLevel
from ui.common.session import Session
from ui.common.tables import MET, MISSED, TextTable
from ui.common.widgets import STRETCH, button, column, label, sentence_list
from ui.results.remedies import Remedies

_MOST_VIOLATIONS = 200


def service_rows(levels: Iterable[ServiceLevel]) -> list[list[str]]:
    """The group, the aim and what was achieved, for each threshold of each group that has passengers."""
    rows = []
    for level in levels:
        if level.passengers and level.thresholds:
            # The group's name takes two lines, as the panel is narrow.
            for words, one in zip_longest(level.title.replace(", ", ",\n").splitlines(), level.thresholds):
                figures = [aim_text(one), f"{MET if one.met else MISSED} {achieved_text(one)}"] if one else ["", ""]
                rows.append([words or "", *figures])
    return rows


class Summary(QFrame):
    """The Results tab. Before there is a plan, it counts the lists and offers to make one."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.headline, self.standing = label(role="title", wrap=True), label(role="muted", wrap=True)
        self._plan = button("Plan this day", session.plan, "primary")
        self._broken = label(role="bad", wrap=True)
        self.violations = sentence_list("Broken rules")
        self.violations.setFixedHeight(130)
        self.figures, self.service = TextTable("Figures", whole=True), TextTable("Service levels", whole=True)
        self.remedies = Remedies(session)
        self.foresight, self.tested_as = label(role="muted", wrap=True), label(role="muted", wrap=True)
        self.on_the_day = TextTable("On paper and in the stress test", whole=True)
        self.so_far = TextTable("Service levels so far, from recorded pickups", whole=True)
        widgets = (
            self.headline,
            self.standing,
            self.foresight,
            self._plan,
            self._broken,
            self.violations,
            self.remedies,
            self.tested_as,
            self.on_the_day,
            self.so_far,
            self.service,
            self.figures,
        )
        self.setProperty("role", "panel")
        self.setLayout(column(*widgets, STRETCH, margin=10))
        self.violations.itemClicked.connect(self._go_to_violation)
        self.violations.itemActivated.connect(self._go_to_violation)
        for signal in (session.document.shown, session.restyled, session.stress_tested):
            signal.connect(self._fill)
        self._fill()

    @Slot()
    def _fill(self) -> None:
        scene = self._session.document.scene
        verdict, day, planned = scene.verdict, scene.work.day, scene.planned
        violations = verdict.violations if planned and scene.intended is None else ()
        self._plan.setVisible(not planned)
        self.figures.setVisible(planned)
        self.service.setVisible(planned and bool(day.passengers))
        self.so_far.setVisible(bool(verdict.recorded_waits) and scene.intended is None)
        for one in (self._broken, self.violations):
            one.setVisible(bool(violations))
        self._fill_on_the_day()
        if not planned:
            self.headline.setText("No plan yet")
            lists = {"passenger": scene.work.passengers, "task": day.tasks, "shift": day.shifts}
            self.standing.setText(", ".join(count(len(rows), noun) for noun, rows in lists.items() if rows))
            return
        self.headline.setText(headline(verdict))
        self.standing.setText(self._standing())
        self.standing.setVisible(bool(self.standing.text()))
        self._broken.setText(f"⚠ The plan breaks {count(len(violations), 'rule')}")
        self.violations.clear()
        self.violations.addItems([violation.sentence for violation in violations[:_MOST_VIOLATIONS]])
        self.figures.show_rows((), figures(verdict))
        self.service.show_rows(("Picked up", "Aim", "Achieved"), service_rows(verdict.service))
        self.so_far.show_rows(("Recorded", "Aim", "So far"), service_rows(verdict.service_so_far))

    def _fill_on_the_day(self) -> None:
        """What the paper figures leave out. A stress test is shown only beside the plan that it tested."""
        document, test = self._session.document, self._session.stress_test
        verdict, is_on_paper = document.scene.verdict, document.scene.planned and not document.previewing
        is_tested = (
            is_on_paper and test is not None and test.work.day is document.day and test.start == document.project.plan
        )
        self.foresight.setText(foresight(verdict) if is_on_paper else "")
        self.foresight.setVisible(bool(self.foresight.text()))
        for one in (self.on_the_day, self.tested_as):
            one.setVisible(is_tested)
        if is_tested and test:
            self.on_the_day.show_rows(("", "On paper", "Stress test"), beside_paper(test, verdict))
            runs = count(len(test.values("unserved")), "run")
            self.tested_as.setText(
                f"Stress test: the mean of {runs}, re-planned as news comes. {test.passed_over()}".rstrip()
            )

    def _standing(self) -> str:
        document, solution = self._session.document, self._session.planning.solution
        if document.previewing:
            return "One simulated run, as it happened." if document.scene.intended else "The best so far."
        if solution is None or not document.scene.work.duties:
            return ""
        why = f", as {solution.why}" if solution.why else ""
        self.standing.setToolTip(f"Planned by {solution.method}{why}")
        return f"{solution.standing}."

    @Slot(QListWidgetItem)
    def _go_to_violation(self, item: QListWidgetItem) -> None:
        violation = self._session.document.scene.verdict.violations[self.violations.row(item)]
        self._session.selection.select(
            job="".join(violation.jobs[-1:]), worker="" if violation.jobs else violation.worker
        )
        if violation.time:
            self._session.playback.seek(violation.time)
