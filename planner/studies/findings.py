"""What a study has found so far, in a form that the window, the terminal and the exports all show."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from planner.model.day import Day
from planner.model.plan import Plan
from planner.model.tables import ReportTable
from planner.studies.measures import Estimate
from planner.studies.stress.runs import StressTest


class Series(NamedTuple):
    """One line, or one set of bars, of a chart."""

    name: str
    xs: Sequence[float]
    values: Sequence[Estimate]
    as_bars: bool = False


class Point(NamedTuple):
    """One marked result on a chart, in the colour of the series with this number."""

    name: str
    x: float
    value: Estimate
    colour: int


class Chart(NamedTuple):
    """`across` names the x axis. `marks` are labelled vertical lines, and `ticks` replace the axis's numbers."""

    title: str
    across: str
    series: Sequence[Series]
    marks: Sequence[tuple[float, str]] = ()
    ticks: Sequence[tuple[float, str]] = ()
    points: Sequence[Point] = ()
    # A labelled level line.
    aim: tuple[float, str] | None = None
    # Whether heights go by the logarithm, so that 0, 1 and 100 can all be read.
    is_log_scale: bool = False
    # Whether the bars lie on their side, which leaves room for long ticks.
    is_sideways: bool = False
    # Whether it takes a whole row.
    is_wide: bool = False


@dataclass(frozen=True)
class Finding:
    """A study's result so far. `fraction` is how much of the study is done."""

    title: str
    sentence: str
    tables: Sequence[ReportTable] = ()
    charts: Sequence[Chart] = ()
    fraction: float = 1.0
    # What `summary.json` gets, and a changed day that the planner may adopt, with the plan that proves it.
    summary: dict[str, Any] = field(default_factory=dict)
    proposal: Day | None = None
    plan: Plan | None = None
    # For watching one of its runs.
    test: StressTest | None = None
    # What the answer rests on, as pairs of a topic and its words; and what to read after the sentence.
    assumptions: Sequence[tuple[str, str]] = ()
    notes: Sequence[str] = ()
    # Tables that only a workbook gets.
    sheets: Sequence[ReportTable] = ()
    # What the study is busy with, while it is not done.
    doing: str = ""
    # Whether there is an answer yet, even if only a first one; and whether days that it was not made for bore it out.
    has_answer: bool = False
    is_confirmed: bool = False

    def in_short(self) -> ReportTable:
        """What a workbook or a report opens with: the answer, and what it rests on."""
        rows = [("Answer", self.sentence), *(("Note", note) for note in self.notes), *self.assumptions]
        return ReportTable(f"{self.title}, in short", ("Topic", "Finding"), rows)


def exactly(values: Sequence[float]) -> list[Estimate]:
    """Plain numbers as estimates with no margin."""
    return [Estimate(value, value, value) for value in map(float, values)]
