"""One list on its way into a day: the guesses, the planner's corrections, and the outcome."""

from dataclasses import dataclass, field, replace
from typing import Any

from msgspec import structs

from planner.files.lists.changes import Difference, difference, merged, with_known_ids, with_timezone
from planner.files.lists.dating import DateOrder, Dating, settle_dates
from planner.files.lists.layout import Layout, guess_layout, guess_list
from planner.files.lists.memory import Correction, recall, remember
from planner.files.lists.reading import Context, Reading, read_list
from planner.files.lists.rows import Rows
from planner.files.lists.tables import LISTS, PASSENGERS, TASKS, Table
from planner.files.project import Project
from planner.files.sheets import Cell, Sheet, cell_text
from planner.travel.network import Network


@dataclass(frozen=True)
class Outcome:
    # The project as it was, in the chosen time zone.
    project: Project
    table: Table
    reading: Reading
    dating: Dating
    difference: Difference

    def applied(self, *, merge: bool) -> Project:
        """The plan stays, pins and all, and is marked out of date."""
        day, plan = self.project.day, self.project.plan
        rows = merged(getattr(day, self.table.name), self.reading.rows) if merge else self.reading.rows
        if rows == getattr(day, self.table.name):
            return self.project
        return Project(structs.replace(day, **{self.table.name: rows}), plan, plan is not None)


@dataclass(frozen=True)
class Loading:
    sheet: Sheet
    table: Table
    layout: Layout
    date_order: DateOrder | None = None
    timezone: str | None = None
    join_codeshares: bool = False
    # Text typed over cells, by the index of row and column; and the indexes of rows left out.
    mends: dict[tuple[int, int], str] = field(default_factory=dict)
    left_out: frozenset[int] = frozenset()

    @staticmethod
    def guessed(sheet: Sheet, timezone: str | None, table: Table | None = None) -> "Loading":
        recalled = recall(sheet)
        if recalled and table in (None, LISTS[recalled[1].table]):
            layout, known = recalled
            return Loading(
                sheet, LISTS[known.table], layout, known.date_order, timezone or known.timezone, known.join_codeshares
            )
        table = table or guess_list(sheet)
        return Loading(sheet, table, guess_layout(sheet, table), timezone=timezone)

    def remember(self) -> None:
        correction = Correction(
            self.table.name, self.layout.columns, self.date_order, self.timezone, self.join_codeshares
        )
        if self.layout.header >= 0:
            remember(self.sheet, self.layout.header, correction)

    def text(self, row: int, column: int) -> str:
        cells = self.sheet.rows[row]
        return self.mends.get((row, column), cell_text(cells[column]) if column < len(cells) else "")

    def _mended_sheet(self) -> Sheet:
        rows: list[Any] = [() if index in self.left_out else row for index, row in enumerate(self.sheet.rows)]
        for (row, column), text in self.mends.items():
            if row not in self.left_out:
                cells: list[Cell] = [*rows[row], *[""] * (column + 1 - len(rows[row]))]
                cells[column] = text
                rows[row] = cells
        return replace(self.sheet, rows=rows)

    def outcome(self, project: Project, network: Network) -> Outcome:
        day, plan = with_timezone(project.day, project.plan, self.timezone)
        rows = Rows(self._mended_sheet(), self.layout, self.table)
        dating = settle_dates(rows.time_texts(), day.clock, self.date_order, known=day.date)
        reading = read_list(rows, Context(day, network, dating, self.join_codeshares))
        if self.table in (PASSENGERS, TASKS) and "id" not in self.layout.columns:
            reading = replace(reading, rows=with_known_ids(day, self.table, reading.rows))
        changes = difference(self.table, getattr(day, self.table.name), reading.rows, day.clock)
        return Outcome(Project(day, plan, project.out_of_date), self.table, reading, dating, changes)
