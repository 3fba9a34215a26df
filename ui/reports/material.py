"""What an export is made from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from planner.importers.plan_file import OUT_OF_DATE
from planner.model import nameless
from planner.model.log import Log
from planner.model.wording import count
from planner.reports.report_tables import day_title
from planner.studies.findings import Finding
from planner.verdict.check import Verdict, check
from planner.work.work import Work


class Study(NamedTuple):
    """A finding, with a picture of each of its charts."""

    finding: Finding
    charts: Sequence[Any]


@dataclass(frozen=True)
class Material:
    """The pictures are drawn beforehand, on the window's thread."""

    verdict: Verdict
    charts: Sequence[Any] = ()
    studies: Sequence[Study] = ()
    log: Log = ()
    out_of_date: bool = False
    # Of the project or folder, for an airport that has no name of its own.
    name: str = ""

    def without_names(self) -> "Material":
        """The same plan, log and studies, with nothing that could name a passenger."""
        work, plan = self.verdict.work, self.verdict.plan
        logged = {message.job for entry in self.log for message in entry.messages}
        ids = nameless.aliases(work.day, nameless.job_ids(plan) | logged)
        verdict = check(Work(nameless.without_names(work.day, ids), work.network), nameless.renamed(plan, ids, {}))
        hide, log = nameless.name_hider(work.day, ids), nameless.log_without_names(self.log, work.day, ids)
        studies = [Study(one.finding.reworded(hide), one.charts) for one in self.studies]
        return replace(self, verdict=verdict, studies=studies, log=log)

    @property
    def title(self) -> str:
        """The airport and the date."""
        return day_title(self.verdict.work, self.name)

    @property
    def caution(self) -> str:
        """Why the plan is not to be worked from, for every page and sheet to bear; blank if it is sound."""
        broken = f"breaks {count(len(self.verdict.violations), 'rule')}" if self.verdict.violations else ""
        if self.out_of_date:
            return f"{OUT_OF_DATE}: the day has changed since this plan was made{broken and f', and it now {broken}'}."
        return broken and f"CHECK BEFORE USE: this plan {broken}."
