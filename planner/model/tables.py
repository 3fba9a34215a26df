"""A table of results, as the window, the terminal, workbooks and PDFs all take it."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from planner.model.wording import amount

Value = str | int | float | datetime


class ReportTable(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Value]]

    def texts(self) -> list[list[str]]:
        return [[_text(value) for value in row] for row in self.rows]


def _text(value: Value) -> str:
    return value if isinstance(value, str) else f"{value:%H:%M}" if isinstance(value, datetime) else amount(value)
