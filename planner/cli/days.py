"""Opening the day that a verb is given."""

from datetime import datetime
from pathlib import Path
from typing import Any

from planner.cli import terminal
from planner.files.day_folder import ReadOptions, open_day
from planner.files.plan_file import read_plan
from planner.files.problems import describe
from planner.model.plan import Plan
from planner.work.work import Work


class OpenDay:
    """Prints the warnings as it reads."""

    def __init__(
        self, path: Path, order: Any, date: datetime | None, zone: str | None, encoding: str | None, join: bool
    ) -> None:
        self._order = order and order.value
        opened = open_day(path, ReadOptions(self._order, date.date() if date else None, zone, encoding, join))
        terminal.warn(describe(opened.warnings))
        self.name = path.resolve().stem
        self.saved_plan = opened.project.plan
        self.work = Work(opened.project.day, opened.network)
        # A folder's shifts were judged as they were read.
        for shift, fault in () if opened.network else self.work.unusable_shifts:
            terminal.warn(f"The shift of {shift.worker} is not used: {fault}")

    def read_plan(self, path: Path) -> Plan:
        plan, warnings = read_plan(path, self.work.day, self._order)
        terminal.warn(describe(warnings))
        return plan
