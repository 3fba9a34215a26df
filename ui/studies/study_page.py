"""A study's page: its settings at the side, and its findings filling in as they come."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QPushButton, QWidget

from planner.solvers.methods import UnsuitableMethod
from planner.studies.findings import Finding
from planner.studies.generated_day import NoGates
from planner.studies.runners import NoCluster, Runner, Stopped
from ui.common import dialogs
from ui.common import widgets as w
from ui.common.background import Background, Reporter
from ui.common.session import Session
from ui.studies.finding_view import FindingView

Study = Callable[[Runner], Iterator[Finding]]


def form_of(*fields: QWidget) -> QFormLayout:
    """A form with each field beside its accessible name. Buttons and labels take a whole row."""
    form = QFormLayout()
    form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
    for field in fields:
        if field.inherits("QAbstractButton") or field.inherits("QLabel"):
            form.addRow(field)
        else:
            form.addRow(w.label(field.accessibleName()), field)
    return form


class StudyPage(QFrame):
    """Runs one study at a time in the background. Subclasses make the settings and call `lay_out`."""

    found = Signal()

    def __init__(self, session: Session, advice: str) -> None:
        super().__init__()
        self.session, self.document = session, session.document
        self.view = FindingView(session, advice)
        self.runner = Background(self, (Stopped, UnsuitableMethod, NoCluster, NoGates))
        self.progress = w.progress_bar("Progress")
        self.stop = w.button("Stop", self.runner.stop, tip="Stop, and keep what has been found")
        self.starters: list[QPushButton] = []
        # Findings hold for one day, and are thrown away when it changes. Experiments hold for any.
        self.is_about_the_day = True
        self._day = self.document.day
        self.runner.progressed.connect(self.show_finding)
        self.runner.busy_changed.connect(self._show_state)
        self.runner.failed.connect(self._failed)
        self.document.changed.connect(self._follow_day)

    def lay_out(self, settings: QFormLayout, starters: Sequence[QPushButton], below: Sequence[QWidget] = ()) -> None:
        """Put the settings at the side, over the buttons that start a study and any widgets `below`."""
        self.starters = list(starters)
        running = w.row(self.progress, self.stop, w.STRETCH)
        side = w.scrolling(w.panel(w.column(settings, margin=12)))
        left = w.panel(w.column(side, w.column(*starters, *below, running, margin=12), spacing=0, grow=side))
        left.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 46)
        for box in left.findChildren(QComboBox):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(12)
        self.setLayout(w.column(w.splitter(Qt.Orientation.Horizontal, (left, 375, 0), (self.view, 1000, 1))))
        self._show_state()

    def start(self, study: Study) -> None:
        """Clear the page and begin a study, in place of any under way."""
        self.show_finding(None)
        self.view.sentence.setText("Working…")
        self.runner.start(partial(_report_findings, study))

    @Slot(object)
    def show_finding(self, finding: Finding | None) -> None:
        """Show a finding and its progress, or with None clear the page."""
        self.view.show_finding(finding)
        self.progress.setValue(round(finding.fraction * self.progress.maximum()) if finding else 0)
        self.found.emit()

    @Slot()
    def _show_state(self) -> None:
        day = self.document.day
        for widget in (self.progress, self.stop):
            widget.setVisible(self.runner.busy)
        for starter in self.starters:
            starter.setEnabled(
                not self.runner.busy and (bool(day.passengers or day.tasks) or not self.is_about_the_day)
            )

    @Slot()
    def _follow_day(self) -> None:
        if self.is_about_the_day and self.document.day is not self._day:
            self._day = self.document.day
            self.runner.abandon()
            self.show_finding(None)
            self._show_state()

    @Slot(object)
    def _failed(self, error: Exception) -> None:
        finding = self.view.finding
        self.view.show_finding(finding)
        if not isinstance(error, Stopped):
            dialogs.tell(self, "That cannot be run", str(error))
        elif finding:
            self.view.sentence.setText(f"Stopped. {finding.sentence}")


def _report_findings(study: Study, reporter: Reporter) -> None:
    with Runner(stop=reporter.stop, apart=True) as runner:
        for finding in study(runner):
            reporter.report(finding)
