"""The Staffing workspace's head count and experiments."""

from collections.abc import Iterator

from planner.storage.ready_drawn import all_ready_drawn
from planner.studies.findings import Finding
from planner.studies.generated_day import days_like
from planner.studies.papers.presets import PRESETS
from planner.studies.runners import Runner
from planner.studies.staffing.head_count import HeadCount
from ui.common import widgets as w
from ui.common.session import Session
from ui.studies.assumptions import setting_for_staffing
from ui.studies.settings import LevelMeanings, PriceSettings, TrialSettings
from ui.studies.study_page import StudyPage

# Enough generated days to judge nine in ten.
_DAYS_PER_RUN = 3


class HeadCountPage(StudyPage):
    """How many shifts each level of service takes, and what they cost."""

    key = "head count"

    def __init__(self, session: Session) -> None:
        super().__init__(
            session, "How many shifts on today's pattern does each level of service take? Press Count heads."
        )
        self.trials, self.prices = TrialSettings(self, self.document), PriceSettings(self, self.document)
        self.days = w.combo("Days tried", [("This day", False), ("Generated days like it", True)])
        self.count = w.button("Count heads", self._count, "primary")
        fields = (self.days, LevelMeanings(self.document), self.trials.days, *self.prices.fields, *self.trials.fields)
        self.lay_out(w.form_of(*fields), [self.days], self.count)

    def _count(self) -> None:
        if (setting := setting_for_staffing(self, self.session)) is None:
            return
        day, generated = self.document.day, self.days.currentData()
        self.start(
            lambda runner: HeadCount(
                days_like(day, _DAYS_PER_RUN * setting.runs) if generated else [day], setting, runner
            ).study()
        )


class PapersPage(StudyPage):
    """The published experiments, which do not depend on the open day."""

    def __init__(self, session: Session) -> None:
        super().__init__(
            session, "Repeat a published experiment on the ready-drawn airports, beside its printed result."
        )
        self.preset = w.sentence_list("Experiment")
        self.preset.addItems([title for title, _ in PRESETS.values()])
        self.preset.setCurrentRow(0)
        self.preset.setMinimumHeight(340)
        self.run = w.button("Run the experiment", self._run, "primary")
        self.lay_out(w.form_of(self.preset), (), self.run)

    def _run(self) -> None:
        _, experiment = list(PRESETS.values())[self.preset.currentRow()]

        def study(runner: Runner) -> Iterator[Finding]:
            return experiment(all_ready_drawn(), runner)

        self.start(study)
