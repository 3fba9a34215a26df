"""A table of results, as the window, the terminal, workbooks and PDFs all take it."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from planner.model.wording import amount

Value = str | int | float | datetime


class ReportTable(NamedTuple):
    """A titled table whose cells keep their types, so that a workbook gets numbers and times."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Value]]

    def texts(self) -> list[list[str]]:
        """The rows with every cell as it is shown."""
        return [[_text(value) for value in row] for row in self.rows]


def _text(value: Value) -> str:
    if isinstance(value, str):
        return value
    return f"{value:%H:%M}" if isinstance(value, datetime) else amount(value)
