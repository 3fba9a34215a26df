"""The Staffing workspace's head count, roster and experiments."""

from collections.abc import Iterator

from PySide6.QtCore import Slot
from PySide6.QtGui import QShowEvent

from planner.files.ready_drawn import all_ready_drawn
from planner.files.values.parsers import number
from planner.studies.findings import Finding
from planner.studies.generated_day import days_like
from planner.studies.head_count import HeadCount
from planner.studies.need_charts import need_finding
from planner.studies.papers.presets import PRESETS
from planner.studies.roster import Patterns, propose
from planner.studies.runners import Runner
from planner.studies.spare_shifts import spare_shifts
from planner.studies.trials import LEVEL_MEANINGS, LEVELS
from ui.common import dialogs
from ui.common import widgets as w
from ui.common.session import Session
from ui.studies.settings import PriceSettings, TrialSettings
from ui.studies.study_page import StudyPage, form_of

_MEANINGS = "\n".join(f"{LEVELS[level]}: {words}." for level, words in LEVEL_MEANINGS.items())


class HeadCountPage(StudyPage):
    """How many shifts each level of service takes, and what they cost."""

    def __init__(self, session: Session) -> None:
        super().__init__(
            session, "How many shifts does the day need? Press Count heads to try fewer and more on the same pattern."
        )
        self.trials, self.prices = TrialSettings(), PriceSettings(self, self.document)
        self.days = w.combo("Days tried", [("This day", False), ("Generated days like it", True)])
        self.count = w.button("Count heads", self._count, "primary")
        fields = (self.days, *self.trials.fields, *self.prices.fields, w.label(_MEANINGS, "muted", wrap=True))
        self.lay_out(form_of(*fields), [self.count])

    def _count(self) -> None:
        day, setting, generated = self.document.day, self.trials.setting(), self.days.currentData()
        self.start(
            lambda runner: HeadCount(days_like(day, setting.runs) if generated else [day], setting, runner).study()
        )


class RosterPage(StudyPage):
    """Need against staff, a proposed roster, and the shifts that can go."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Load passengers or tasks to see the need for staff through the day.")
        self.level = w.combo("Service to reach", [(title, level) for level, title in LEVELS.items()])
        self.level.setCurrentIndex(1)
        self.hours = w.line_edit("Shift lengths, hours", "8, 6, 4")
        self.every = w.combo("Shifts start", [("On the hour", 60), ("Every half hour", 30), ("Every two hours", 120)])
        self.propose = w.button("Propose a roster", self._propose, "primary")
        self.spare = w.button("Find shifts that can go", self._find_spare)
        self.apply = w.button(
            "Use this roster", self._apply, tip="Put it in place of the listed shifts. Undo brings those back."
        )
        fields = (self.level, self.hours, self.every, w.label(_MEANINGS, "muted", wrap=True))
        self.lay_out(form_of(*fields), [self.propose, self.spare], [self.apply])
        for signal in (self.found, self.runner.busy_changed):
            signal.connect(self._offer)
        self.document.shown.connect(self._show_need)
        self._offer()

    def showEvent(self, event: QShowEvent) -> None:
        self._show_need()

    @Slot()
    def _show_need(self) -> None:
        work = self.document.own_scene.work
        if (
            self.isVisible()
            and self.view.finding is None
            and not self.runner.busy
            and work.jobs
            and self.document.settled
        ):
            self.show_finding(need_finding(work, self.document.own_scene.timeline.need))

    def _propose(self) -> None:
        try:
            hours = [number(1, 16)(entry.strip()) for entry in self.hours.text().replace(";", ",").split(",")]
        except ValueError as error:
            dialogs.tell(self, "Shift lengths", f"Each length {error}, with commas between them: 8, 7.5, 4")
            return
        day, level, patterns = self.document.day, self.level.currentData(), Patterns(hours, self.every.currentData())
        self.start(lambda runner: propose(day, level, patterns, runner))

    def _find_spare(self) -> None:
        day = self.document.day
        self.start(lambda runner: spare_shifts(day, runner))

    @Slot()
    def _offer(self) -> None:
        self.apply.setEnabled(bool(self.view.finding and self.view.finding.proposal) and not self.runner.busy)

    def _apply(self) -> None:
        if self.view.finding and (proposal := self.view.finding.proposal):
            if (project := self.document.project).now is not None:
                self.document.edit(
                    "Use the proposed roster", project.with_day(proposal, project.plan, out_of_date=True)
                )
                self.session.said.emit("The day is under way, so its plan stays until you re-plan for these shifts.")
                return
            # The old plan names workers who may be gone, so the one that proved the roster takes its place.
            self.document.edit(
                "Use the proposed roster", self.document.project.with_day(proposal, self.view.finding.plan)
            )
            self.session.said.emit(
                f"The day now has {len(proposal.shifts)} shifts, and a plan for them. Undo brings back yours."
            )


class PapersPage(StudyPage):
    """The published experiments, which do not depend on the open day."""

    def __init__(self, session: Session) -> None:
        super().__init__(
            session, "Repeat a published experiment on the ready-drawn airports, beside its printed result."
        )
        self.is_about_the_day = False
        self.preset = w.sentence_list("Experiment")
        self.preset.addItems([title for title, _ in PRESETS.values()])
        self.preset.setCurrentRow(0)
        self.preset.setMinimumHeight(340)
        self.run = w.button("Run the experiment", self._run, "primary")
        form = form_of()
        form.addRow(self.preset)
        self.lay_out(form, [self.run])

    def _run(self) -> None:
        _, experiment = list(PRESETS.values())[self.preset.currentRow()]

        def study(runner: Runner) -> Iterator[Finding]:
            return experiment(all_ready_drawn(), runner)

        self.start(study)
