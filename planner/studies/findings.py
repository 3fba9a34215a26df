"""What a study has found so far, in a form that the window, the terminal, the exports and a project all hold."""

import hashlib
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import msgspec
import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from planner.model.airport import Drawing
from planner.model.day import Day
from planner.model.lists import Shift
from planner.model.plan import Plan
from planner.model.rules import Prices
from planner.model.tables import ReportTable
from planner.studies.estimates import Estimate
from planner.studies.setting import Setting

# The title of what every roster and case is compared with.
TODAY = "Today"
Cell = str | int | float


class StudyTable(ReportTable):
    """A table with no times, which a saved file could not tell from text."""

    rows: Sequence[Sequence[Cell]]


class Series(NamedTuple):
    """One line, or one set of bars, of a chart. With no `colour`, its place among the others gives it one."""

    name: str
    xs: Sequence[float]
    values: Sequence[Estimate]
    as_bars: bool = False
    colour: int | None = None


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


class Usage(NamedTuple):
    """What a day costs besides its wages and chairs."""

    unserved: float
    held_minutes: float
    overtime_minutes: float


class Bill(Struct, frozen=True):
    """What a roster uses, with no prices on it yet: its paid hours, its chairs, and the trouble of each of its days."""

    title: str
    shifts: int
    hours: float
    chairs: int
    days: Sequence[Usage]
    # For a changed day: how many fewer paid hours would give today's service.
    hours_saved: float = 0.0


class Layout(Struct, frozen=True):
    """An airport as a case changes it, with words to go under its map."""

    caption: str
    drawing: Drawing


class Finding(Struct, frozen=True):
    """A study's result so far. `fraction` is how much of the study is done. It has no money until it is `priced`."""

    title: str
    sentence: str
    # The first table and the first chart are the answer in short.
    tables: Sequence[StudyTable] = ()
    charts: Sequence[Chart] = ()
    fraction: float = 1.0
    # What `summary.json` gets, and shifts that the planner may adopt, with a plan for them.
    summary: dict[str, Any] = {}
    roster: tuple[Shift, ...] | None = None
    plan: Plan | None = None
    question: str = ""
    # What the answer rests on, as pairs of a topic and its words; and what to read after the sentence.
    assumptions: Sequence[tuple[str, str]] = ()
    notes: Sequence[str] = ()
    # Tables that only a workbook gets.
    sheets: Sequence[StudyTable] = ()
    layouts: Sequence[Layout] = ()
    # For each row of the first table, by its title. A head count also has one for each number of shifts.
    bills: Sequence[Bill] = ()
    sizes: Sequence[Bill] = ()
    # What the study is busy with, while it is not done.
    doing: str = ""
    # Whether there is an answer yet, even if only a first one; and whether days that it was not made for bore it out.
    has_answer: bool = False
    is_confirmed: bool = False

    def in_short(self) -> StudyTable:
        """What a workbook opens with: the question, the answer, and what it rests on."""
        rows = [("Question", self.question), ("Answer", self.sentence), *(("Note", note) for note in self.notes)]
        rows = [row for row in (*rows, *self.assumptions) if row[1]]
        return StudyTable(f"{self.title}, in short", ("Topic", "Finding"), rows)

    def reworded(self, change: Callable[[str], str]) -> "Finding":
        """With its sentence, its notes and the text in its tables changed."""

        def table(old: StudyTable) -> StudyTable:
            return old._replace(
                rows=[[change(one) if isinstance(one, str) else one for one in row] for row in old.rows]
            )

        tables, sheets = (list(map(table, own)) for own in (self.tables, self.sheets))
        notes = list(map(change, self.notes))
        return replace(self, sentence=change(self.sentence), notes=notes, tables=tables, sheets=sheets)


# The values of a study's own fields, by their names.
Choices = dict[str, str | int | bool]


class SavedAnswer(Struct, frozen=True):
    """A finding as a project keeps it, with what it was made from: the digest of a `day`, and the rest."""

    day: str
    setting: Setting
    choices: Choices
    finding: Finding

    @staticmethod
    def of(day: Day, setting: Setting, choices: Choices, finding: Finding) -> "SavedAnswer":
        """Exactly as it will be read back. Its plan is left out, as that is large and soon made again."""
        fields = {name: getattr(finding, name) for name in Finding.__struct_fields__ if name != "plan"}
        content = msgspec.json.encode(fields, enc_hook=lambda numbers: np.asarray(numbers).tolist())
        return SavedAnswer(digest_of(day), setting, choices, msgspec.json.decode(content, type=Finding))


def digest_of(day: Day) -> str:
    """The same for days that differ only in their prices, and for a day before and after it is saved."""
    content = msgspec.json.encode(replace(day, rules=replace(day.rules, prices=Prices())))
    as_opened = msgspec.json.decode(content, type=Day)
    return hashlib.sha256(msgspec.json.encode(as_opened, order="deterministic")).hexdigest()


def exactly(values: Sequence[float]) -> list[Estimate]:
    """Plain numbers as estimates with no margin."""
    return [Estimate(value, value, value) for value in map(float, values)]
