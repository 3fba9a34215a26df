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


class Chart(NamedTuple):
    """`across` names the x axis. `marks` are labelled vertical lines, and `ticks` replace the axis's numbers."""

    title: str
    across: str
    series: Sequence[Series]
    marks: Sequence[tuple[float, str]] = ()
    ticks: Sequence[tuple[float, str]] = ()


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


def exactly(values: Sequence[float]) -> list[Estimate]:
    """Plain numbers as estimates with no margin."""
    return [Estimate(value, value, value) for value in map(float, values)]
