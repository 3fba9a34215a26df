"""A study's page: its settings at the side, and its findings as they come. The project keeps the last."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QFrame, QLineEdit, QPushButton, QSpinBox, QWidget

from planner.model.day import Day
from planner.solvers.methods import UnsuitableMethod
from planner.studies.cluster import NoCluster
from planner.studies.findings import Choices, Finding, SavedAnswer, digest_of
from planner.studies.generated_day import NoGates
from planner.studies.pricing import priced
from planner.studies.runners import ProcessDied, Runner, Stopped
from planner.studies.setting import Setting
from ui.common import dialogs
from ui.common import widgets as w
from ui.common.background import Background, Reporter
from ui.common.session import Session
from ui.studies.finding_view import FindingView

Study = Callable[[Runner], Iterator[Finding]]
# For each kind of field: the property that holds its value, and the signal that it has changed.
_VALUE_AND_SIGNAL: dict[type[QWidget], tuple[str, str]] = {
    QCheckBox: ("checked", "toggled"),
    QComboBox: ("currentText", "currentIndexChanged"),
    QSpinBox: ("value", "valueChanged"),
    QLineEdit: ("text", "textChanged"),
}


class _Inputs(NamedTuple):
    """What a finding was made from. The day is None if it was saved for other lists than those that were opened."""

    day: Day | None
    setting: Setting
    choices: Choices


class StudyPage(QFrame):
    """Runs one study at a time in the background. Subclasses make the settings and call `lay_out`."""

    found = Signal()
    # What the project keeps its answer under. With none, the study is not about the day, and holds for any.
    key = ""

    def __init__(self, session: Session, advice: str) -> None:
        super().__init__()
        self.session, self.document = session, session.document
        self.view = FindingView(session, advice)
        self.runner = Background(self, (Stopped, UnsuitableMethod, NoCluster, NoGates, ProcessDied))
        self.progress, self.doing = w.progress_bar("Progress"), w.label(role="muted", wrap=True)
        self.stop = w.button("Stop", self.runner.stop, tip="Stop, and keep what has been found")
        self.starters: list[QPushButton] = []
        self._choices: dict[str, tuple[QWidget, str]] = {}
        # The finding on show, before it is priced, and what it was made from; None if it is not a study's.
        self._finding: Finding | None = None
        self._made_from: _Inputs | None = None
        # The answer that was on show when the study under way began, and the project's answer as last seen.
        self._earlier: tuple[Finding, _Inputs] | None = None
        self._saved: SavedAnswer | None = None
        self._prices = self.document.day.rules.prices
        self.runner.progressed.connect(self.show_finding)
        self.runner.busy_changed.connect(self._show_state)
        self.runner.finished.connect(self._keep)
        self.runner.failed.connect(self._failed)
        self.document.changed.connect(self._follow_project)
        self.document.opened.connect(self._reopen)

    def lay_out(
        self, form: QFormLayout, own: Sequence[QWidget], starter: QPushButton, below: Sequence[QWidget] = ()
    ) -> None:
        """Put a form at the side, over the button that starts a study and any widgets `below`.

        The page's `own` fields are saved with its answer. The form's others are the project's.
        """
        self.starters = [starter]
        running = w.column(self.doing, w.row(self.progress, self.stop, w.STRETCH))
        side = w.scrolling(w.panel(w.column(form, margin=12)))
        left = w.panel(w.column(side, w.column(starter, *below, running, margin=12), spacing=0, grow=side))
        left.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 46)
        for box in left.findChildren(QComboBox):
            w.narrow(box, 12)
        for field in own:
            value, signal = _VALUE_AND_SIGNAL[type(field)]
            self._choices[f"{field.accessibleName()}, {value}"] = field, value
            getattr(field, signal).connect(self._show_state)
        self.setLayout(w.column(w.splitter(Qt.Orientation.Horizontal, (left, 375, 0), (self.view, 1000, 1))))
        self._reopen()

    def chosen(self) -> Choices:
        """Everything besides the day and the assumptions that a study of this page depends on."""
        return {name: field.property(value) for name, (field, value) in self._choices.items()}

    def choose(self, choices: Choices) -> None:
        """Put the choices of a saved answer back."""
        for name in choices.keys() & self._choices.keys():
            field, value = self._choices[name]
            field.setProperty(value, choices[name])

    def assumed(self) -> Setting:
        """Those of the project's assumptions that the page's study depends on."""
        return replace(self.document.project.assumptions, knows_of_walk_ups=False)

    @property
    def day_studied(self) -> Day | None:
        """The day that the finding on show is about, if that is still known."""
        return self._made_from.day if self._made_from else self.document.day

    @property
    def day_has_changed(self) -> bool:
        """Whether the finding on show is about another day than the open one."""
        return self.day_studied is None or not self.is_like(self.day_studied)

    def is_like(self, day: Day) -> bool:
        """Whether a day is the open one but for its prices, which change no run."""
        return replace(day, rules=replace(day.rules, prices=self.document.day.rules.prices)) == self.document.day

    def why_out_of_date(self) -> str:
        """Blank while the finding's inputs are as they were, or are so again."""
        if self._made_from is None or not self.key:
            return ""
        if self.day_has_changed:
            return "Out of date: the day has changed since this was found."
        if self._made_from.setting != self.assumed():
            return "Out of date: the assumptions have changed since this was found."
        if self._made_from.choices != self.chosen():
            return "Out of date: the settings have changed since this was found."
        return ""

    def start(self, study: Study) -> None:
        """Clear the page and begin a study, in place of any under way."""
        shown = self._finding
        self._earlier = (shown, self._made_from) if shown and shown.has_answer and self._made_from else None
        self._made_from = _Inputs(self.document.day, self.assumed(), self.chosen())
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
        self._finding, self._prices = finding, self.document.day.rules.prices
        self.view.show_finding(finding and priced(finding, self._prices))
        self.doing.setText(finding.doing if finding else "")
        self.progress.setValue(round(finding.fraction * self.progress.maximum()) if finding else 0)
        self.found.emit()

    @Slot()
    def _show_state(self) -> None:
        day, busy = self.document.day, self.runner.busy
        for widget in (self.doing, self.progress, self.stop):
            widget.setVisible(busy)
        for starter in self.starters:
            starter.setEnabled(not busy and (bool(day.passengers or day.tasks) or not self.key))
        if why := self.why_out_of_date():
            self.view.notice.say(why, [] if busy else [("Run again", "", self.starters[0].click)])
        else:
            self.view.notice.hide()
        self.found.emit()

    @Slot()
    def _follow_project(self) -> None:
        if self.document.project.answers.get(self.key) is not self._saved:
            self._reopen()
        elif self._finding and self._prices != self.document.day.rules.prices:
            self.show_finding(self._finding)
        self._show_state()

    @Slot()
    def _reopen(self) -> None:
        """Show what the project has kept, in the place of any study of another project or date."""
        if self.key:
            self.runner.abandon()
            self._saved, self._made_from, day = self.document.project.answers.get(self.key), None, self.document.day
            if saved := self._saved:
                self.choose(saved.choices)
                self._made_from = _Inputs(day if digest_of(day) == saved.day else None, saved.setting, self.chosen())
            self.show_finding(saved.finding if saved else None)
        self._show_state()

    @Slot()
    def _keep(self) -> None:
        finding, inputs = self._finding, self._made_from
        if self.key and finding and inputs and inputs.day:
            self._saved = SavedAnswer.of(inputs.day, inputs.setting, inputs.choices, finding)
            self.document.keep_answer(self.key, self._saved)

    @Slot(object)
    def _failed(self, error: Exception) -> None:
        finding = self._finding
        if self._earlier and self._is_worth_more(*self._earlier):
            finding, self._made_from = self._earlier
            self.show_finding(finding)
            self.session.said.emit("The study did not finish, so the earlier answer is kept.")
        elif finding is None:
            self._made_from = None
            self.show_finding(None)
        else:
            self.show_finding(replace(finding, sentence=f"Stopped. {finding.sentence}"))
            self._keep()
        self._show_state()
        if not isinstance(error, Stopped):
            dialogs.tell(self, "That cannot be run", str(error))

    def _is_worth_more(self, earlier: Finding, inputs: _Inputs) -> bool:
        """Whether the study that was cut short has no answer, or had only got less far with the same question."""
        finding = self._finding
        if finding is None or not finding.has_answer:
            return True
        return inputs == self._made_from and earlier.fraction > finding.fraction


def _report_findings(study: Study, reporter: Reporter) -> None:
    with Runner(stop=reporter.stop, apart=True) as runner:
        for finding in study(runner):
            reporter.report(finding)
