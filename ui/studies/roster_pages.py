"""The pages whose answer is a roster that can be adopted: a new one, or the listed one with fewer shifts."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import Slot
from PySide6.QtGui import QShowEvent

from planner.importers.values.shift_lengths import shift_lengths
from planner.model.wording import amount, count
from planner.studies.staffing.levels import LEVELS
from planner.studies.staffing.need_charts import need_finding
from planner.studies.staffing.patterns import AS_LISTED, Patterns
from planner.studies.staffing.roster import propose
from planner.studies.staffing.spare_shifts import spare_shifts
from ui.common import dialogs
from ui.common import widgets as w
from ui.common.session import Session
from ui.studies.assumptions import setting_for_staffing
from ui.studies.settings import LevelMeanings, PriceSettings, TrialSettings
from ui.studies.study_page import StudyPage

_STARTS = [
    ("As often as today", None),
    ("Only at today's times", AS_LISTED),
    ("Every half hour", 30),
    ("On the hour", 60),
    ("Every two hours", 120),
]


class _AdoptingPage(StudyPage):
    """Has a level of service to choose, and a button that adopts the roster found."""

    def __init__(self, session: Session, advice: str, level_name: str) -> None:
        super().__init__(session, advice)
        self.trials, self.prices = TrialSettings(self, self.document), PriceSettings(self, self.document)
        self.shared = (self.trials.days, *self.prices.fields, *self.trials.fields)
        self.level = w.combo(level_name, [(title, level) for level, title in LEVELS.items()])
        self.meaning = LevelMeanings(self.document, self.level)
        self.apply = w.button(
            "Use this roster", self._apply, tip="Put it in place of the listed shifts. Undo brings those back."
        )
        self.found.connect(self._offer)

    @property
    def _is_in_use(self) -> bool:
        return self.view.finding is not None and self.view.finding.roster == self.document.day.shifts

    def why_out_of_date(self) -> str:
        day = self.day_studied
        is_otherwise_same = day is None or self.is_like(replace(day, shifts=self.document.day.shifts))
        if self._is_in_use and self.day_has_changed and is_otherwise_same:
            return "This roster is now in use. “Today” below means the one that it replaced."
        return super().why_out_of_date()

    @Slot()
    def _offer(self) -> None:
        has_proposal = bool(self.view.finding and self.view.finding.roster) and not self._is_in_use
        self.apply.setEnabled(has_proposal and not self.runner.busy and not self.day_has_changed)

    def _apply(self) -> None:
        finding, project = self.view.finding, self.document.project
        if finding is None or finding.roster is None:
            return
        day, shifts = replace(project.day, shifts=finding.roster), count(len(finding.roster), "shift")
        if project.now is not None:
            project = project.with_day(day, project.plan, out_of_date=True)
            said = "The day is under way, so its plan stays until you re-plan for these shifts."
        else:
            # The old plan names workers who may be gone.
            project = project.with_day(day, finding.plan)
            plan = ", and a plan for them" if finding.plan else ", to be planned"
            said = f"The day now has {shifts}{plan}. Undo brings back yours."
        self.document.edit("Use the proposed roster", project)
        self.session.said.emit(said)


class RosterPage(_AdoptingPage):
    """Which shifts the day needs. Until that is asked, it shows need against staff."""

    key = "roster"

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Load passengers or tasks to learn which shifts you need.", "Service to reach")
        self.hours, self.every = w.line_edit("Shift lengths, hours"), w.combo("Shifts start", _STARTS)
        self.propose = w.button("Find the shifts I need", self._propose, "primary")
        fields = (self.level, self.meaning, self.hours, self.every, *self.shared)
        self.lay_out(w.form_of(*fields), (self.level, self.hours, self.every), self.propose, [self.apply])
        self.document.shown.connect(self._show_need)

    def showEvent(self, event: QShowEvent) -> None:
        self._show_need()

    @Slot()
    def _show_need(self) -> None:
        if not self.isVisible():
            return
        self.hours.setPlaceholderText(", ".join(map(amount, Patterns.like(self.document.day).hours)))
        scene = self.document.own_scene
        if not self.has_study and self.document.settled:
            self.show_finding(need_finding(scene.work, scene.timeline.need) if scene.work.jobs else None)

    def _propose(self) -> None:
        usual, every = Patterns.like(self.document.day), self.every.currentData()
        try:
            hours = shift_lengths(self.hours.text()) if self.hours.text().strip() else usual.hours
            patterns = Patterns(hours, usual.start_every_minutes if every is None else every)
            patterns.check(self.document.day.rules)
        except ValueError as error:
            dialogs.tell(self, "Shift lengths", str(error))
            return
        if setting := setting_for_staffing(self, self.session):
            self.start(partial(propose, self.document.day, self.level.currentData(), patterns, setting))


class SparePage(_AdoptingPage):
    """Which of the listed shifts can go."""

    key = "spare shifts"

    def __init__(self, session: Session) -> None:
        advice = "Which of today's shifts could go, with the others left as they are? Press Find shifts that can go."
        super().__init__(session, advice, "Service to keep")
        self.thin = w.button("Find shifts that can go", self._find, "primary")
        self.lay_out(w.form_of(self.level, self.meaning, *self.shared), [self.level], self.thin, [self.apply])

    def _find(self) -> None:
        if setting := setting_for_staffing(self, self.session):
            self.start(partial(spare_shifts, self.document.day, self.level.currentData(), setting))
