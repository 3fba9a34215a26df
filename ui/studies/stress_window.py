"""The stress test. It stays open beside the main window."""

from collections.abc import Iterator

from PySide6.QtCore import QSize, Qt, Slot
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from planner.simulation.run import IGNORING_SLACK, QUICK
from planner.studies.findings import Finding
from planner.studies.runners import Runner
from planner.studies.setting import Setting
from planner.studies.stress.finding import StressFinding, stress_finding
from planner.studies.stress.runs import StressTest, method_title, stress_test
from planner.work.work import Work
from ui.common import widgets as w
from ui.common.session import Session
from ui.studies.assumptions import AssumptionsSummary, settle_walk_ups
from ui.studies.settings import method_box
from ui.studies.study_page import StudyPage


class StressWindow(StudyPage):
    """Simulates the day many times, and offers any one run to rehearse."""

    key = "stress test"

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(session, "See how the plan holds when flights are late and requests come at short notice.")
        self.setParent(parent, Qt.WindowType.Dialog)
        self.setWindowTitle("Stress test")
        self.runs, self.method = w.spin("Runs", 1, 1000, 10), method_box("Run the day by")
        self.against = method_box("Compare with", ("Nothing", None))
        self.against.addItem(method_title(IGNORING_SLACK), IGNORING_SLACK)
        self.quick = w.named(QCheckBox("Quick runs, with less searching"), "Quick runs")
        self.days = AssumptionsSummary(self.document)
        self.begin = w.button("Run the stress test", self._begin, "primary")
        self.which = w.combo("Run to rehearse")
        self.rehearse = w.button("Rehearse", self._rehearse, tip="Live through this run on the chart and the map")
        own, rehearsing = (
            (self.runs, self.method, self.against, self.quick),
            w.row(self.which, self.rehearse, grow=self.which),
        )
        self.lay_out(w.form_of(*own, self.days), own, self.begin, [w.panel(rehearsing)])
        w.action(self, "Close", self.close, "Esc")
        self.resize(self.screen().availableSize().boundedTo(QSize(1320, 800)) - QSize(60, 70))
        self.found.connect(self._list_runs)
        self._list_runs()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self.runner.busy:
            self.begin.click()
        else:
            super().keyPressEvent(event)

    def assumed(self) -> Setting:
        return Setting(disturbances=self.document.project.assumptions.disturbances)

    def _begin(self) -> None:
        if not settle_walk_ups(self, self.document):
            return
        day, plan, network = self.document.day, self.document.project.plan, self.document.network
        methods = [self.method.currentData(), *filter(None, [self.against.currentData()])]
        settings, runs = self.assumed().disturbances, self.runs.value()
        effort = QUICK if self.quick.isChecked() else 1.0

        def study(runner: Runner) -> Iterator[Finding]:
            for test in stress_test(Work(day, network), methods, settings, runs, 0, runner, plan, effort):
                yield stress_finding(test, runs)

        self.start(study)

    def _test(self) -> StressTest | None:
        return self.view.finding.test if isinstance(self.view.finding, StressFinding) else None

    @Slot()
    def _list_runs(self) -> None:
        test = self._test()
        pairs = zip(test.values("unserved"), test.values("mean_wait"), strict=True) if test else ()
        w.fill(
            self.which,
            [(f"Run {n + 1}: {missed:.0f} missed, wait {wait:.1f} min", n) for n, (missed, wait) in enumerate(pairs)],
        )
        for widget in (self.which, self.rehearse):
            widget.setEnabled(test is not None)
        self.session.stress_test = test
        self.session.stress_tested.emit()

    def _rehearse(self) -> None:
        if test := self._test():
            self.hide()
            self.session.rehearsal_wanted.emit(test.setup(self.which.currentData()))
