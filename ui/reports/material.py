"""What an export is made from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from planner.files.plan_file import OUT_OF_DATE
from planner.files.report_tables import day_title
from planner.model.log import Log
from planner.model.tables import ReportTable
from planner.model.wording import count
from planner.verdict.check import Verdict


@dataclass(frozen=True)
class Material:
    """The pictures are drawn beforehand, on the window's thread."""

    verdict: Verdict
    charts: Sequence[Any] = ()
    # Tables of studies, each with its charts.
    studies: Sequence[tuple[ReportTable, Sequence[Any]]] = ()
    log: Log = ()
    out_of_date: bool = False
    # Of the project or folder, for an airport that has no name of its own.
    name: str = ""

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
