"""A study's page: its settings at the side, and its findings filling in as they come."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QFrame, QLineEdit, QPushButton, QWidget

from planner.model.day import Day
from planner.solvers.methods import UnsuitableMethod
from planner.studies.cluster import NoCluster
from planner.studies.findings import Finding
from planner.studies.generated_day import NoGates
from planner.studies.processes import ProcessDied
from planner.studies.runners import Runner, Stopped
from ui.common import dialogs
from ui.common import widgets as w
from ui.common.background import Background, Reporter
from ui.common.session import Session
from ui.studies.finding_view import FindingView
from ui.studies.settings import IN_THE_DAY

Study = Callable[[Runner], Iterator[Finding]]
Inputs = tuple[Day, list[object]]
# For each kind of field: the property that holds its value, and the signal that it has changed.
_VALUE_AND_SIGNAL: dict[type[QWidget], tuple[str, str]] = {
    QCheckBox: ("checked", "toggled"),
    QComboBox: ("currentIndex", "currentIndexChanged"),
    # A spin box has one of these inside.
    QLineEdit: ("text", "textChanged"),
}


def form_of(*fields: QWidget) -> QFormLayout:
    """A form of these fields."""
    form = QFormLayout()
    form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
    add_fields(form, *fields)
    return form


def add_fields(form: QFormLayout, *fields: QWidget) -> None:
    """Put each field beside its accessible name. Buttons and labels take a whole row."""
    for field in fields:
        if field.inherits("QAbstractButton") or field.inherits("QLabel"):
            form.addRow(field)
        else:
            form.addRow(w.label(field.accessibleName()), field)


class StudyPage(QFrame):
    """Runs one study at a time in the background. Subclasses make the settings and call `lay_out`."""

    found = Signal()

    def __init__(self, session: Session, advice: str) -> None:
        super().__init__()
        self.session, self.document = session, session.document
        self.view = FindingView(session, advice)
        self.runner = Background(self, (Stopped, UnsuitableMethod, NoCluster, NoGates, ProcessDied))
        self.progress, self.doing = w.progress_bar("Progress"), w.label(role="muted", wrap=True)
        self.stop = w.button("Stop", self.runner.stop, tip="Stop, and keep what has been found")
        self.starters: list[QPushButton] = []
        # Experiments hold for any day.
        self.is_about_the_day = True
        self._settings: list[tuple[QWidget, str]] = []
        # What the finding on show was made from; None if it is not a study's.
        self._made_from: Inputs | None = None
        # The answer that was on show when the study under way began.
        self._earlier: tuple[Finding, Inputs] | None = None
        self.runner.progressed.connect(self.show_finding)
        self.runner.busy_changed.connect(self._show_state)
        self.runner.failed.connect(self._failed)
        self.document.changed.connect(self._show_state)
        self.document.opened.connect(self._forget)

    def lay_out(self, settings: QFormLayout, starters: Sequence[QPushButton], below: Sequence[QWidget] = ()) -> None:
        """Put the settings at the side, over the buttons that start a study and any widgets `below`."""
        self.starters = list(starters)
        running = w.column(self.doing, w.row(self.progress, self.stop, w.STRETCH))
        side = w.scrolling(w.panel(w.column(settings, margin=12)))
        left = w.panel(w.column(side, w.column(*starters, *below, running, margin=12), spacing=0, grow=side))
        left.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 46)
        for box in left.findChildren(QComboBox):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(12)
        self._follow_fields(side)
        self.setLayout(w.column(w.splitter(Qt.Orientation.Horizontal, (left, 375, 0), (self.view, 1000, 1))))
        self._show_state()

    def _follow_fields(self, settings: QWidget) -> None:
        for kind, (value, signal) in _VALUE_AND_SIGNAL.items():
            for field in settings.findChildren(kind):
                if not any(one and one.property(IN_THE_DAY) for one in (field, field.parent())):
                    self._settings.append((field, value))
                    getattr(field, signal).connect(self._show_state)

    def chosen(self) -> list[object]:
        """Everything besides the day that a study of this page depends on."""
        return [field.property(value) for field, value in self._settings]

    @property
    def day_studied(self) -> Day:
        """The day that the finding on show is about."""
        return self._made_from[0] if self._made_from else self.document.day

    @property
    def day_has_changed(self) -> bool:
        """Whether the finding on show is about another day than the open one."""
        return self.day_studied != self.document.day

    def why_out_of_date(self) -> str:
        """Blank while the finding's inputs are as they were, or are so again."""
        if self._made_from is None or not self.is_about_the_day:
            return ""
        if self.day_has_changed:
            return "Out of date: the day or its prices have changed since this was found."
        if self._made_from[1] != self.chosen():
            return "Out of date: the settings have changed since this was found."
        return ""

    def start(self, study: Study) -> None:
        """Clear the page and begin a study, in place of any under way."""
        shown = self.view.finding
        self._earlier = (shown, self._made_from) if shown and shown.has_answer and self._made_from else None
        self._made_from = (self.document.day, self.chosen())
        self.show_finding(None)
        self.view.sentence.setText("Working…")
        self.runner.start(partial(_report_findings, study))

    @property
    def has_study(self) -> bool:
        """Whether a study is under way, or its finding is on show."""
        return self._made_from is not None

    @Slot(object)
    def show_finding(self, finding: Finding | None) -> None:
        """Show a finding and its progress, or with None clear the page."""
        self.view.show_finding(finding)
        self.doing.setText(finding.doing if finding else "")
        self.progress.setValue(round(finding.fraction * self.progress.maximum()) if finding else 0)
        self.found.emit()

    @Slot()
    def _show_state(self) -> None:
        day, busy = self.document.day, self.runner.busy
        for widget in (self.doing, self.progress, self.stop):
            widget.setVisible(busy)
        for starter in self.starters:
            starter.setEnabled(not busy and (bool(day.passengers or day.tasks) or not self.is_about_the_day))
        if why := self.why_out_of_date():
            self.view.notice.say(why, [] if busy else [("Run again", "", self.starters[0].click)])
        else:
            self.view.notice.hide()
        self.found.emit()

    @Slot()
    def _forget(self) -> None:
        if self.is_about_the_day:
            self._made_from = None
            self.runner.abandon()
            self.show_finding(None)
            self._show_state()

    @Slot(object)
    def _failed(self, error: Exception) -> None:
        finding = self.view.finding
        if self._earlier and self._is_worth_more(*self._earlier):
            finding, self._made_from = self._earlier
            self.session.said.emit("The study did not finish, so the earlier answer is kept.")
        elif finding is None:
            self._made_from = None
        elif isinstance(error, Stopped):
            finding = replace(finding, sentence=f"Stopped. {finding.sentence}")
        self.show_finding(finding)
        self._show_state()
        if not isinstance(error, Stopped):
            dialogs.tell(self, "That cannot be run", str(error))

    def _is_worth_more(self, earlier: Finding, inputs: Inputs) -> bool:
        """Whether the study that was cut short has no answer, or had only got less far with the same question."""
        finding = self.view.finding
        if finding is None or not finding.has_answer:
            return True
        return inputs == self._made_from and earlier.fraction > finding.fraction


def _report_findings(study: Study, reporter: Reporter) -> None:
    with Runner(stop=reporter.stop, apart=True) as runner:
        for finding in study(runner):
            reporter.report(finding)
