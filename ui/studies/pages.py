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
from ui.studies.settings import LevelMeanings, PriceSettings, TrialSettings
from ui.studies.study_page import StudyPage, form_of

# Enough generated days to judge nine in ten.
_DAYS_PER_RUN = 3


class HeadCountPage(StudyPage):
    """How many shifts each level of service takes, and what they cost."""

    def __init__(self, session: Session) -> None:
        super().__init__(
            session, "How many shifts on today's pattern does each level of service take? Press Count heads."
        )
        self.trials, self.prices = TrialSettings(), PriceSettings(self, self.document)
        self.days = w.combo("Days tried", [("This day", False), ("Generated days like it", True)])
        self.count = w.button("Count heads", self._count, "primary")
        fields = (self.days, LevelMeanings(self.trials), *self.trials.fields, *self.prices.fields)
        self.lay_out(form_of(*fields), [self.count])

    def _count(self) -> None:
        day, setting, generated = self.document.day, self.trials.setting(), self.days.currentData()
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
