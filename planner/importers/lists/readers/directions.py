"""Works out whether each flight of a sheet arrives or departs."""

from functools import cached_property

from planner.importers.tables.headers import side_of
from planner.importers.tables.row import Row
from planner.importers.tables.rows import Rows
from planner.importers.tables.turnarounds import Told, home_airport, sheet_direction
from planner.importers.values.parsers import FOREIGN_LETTERS
from planner.importers.values.words import says_nothing
from planner.model.lists import Direction
from planner.storage.problems import Problem

_QUESTION = "does not say whether its flights arrive or depart"


class Directions:
    """From a column, the shape, the planner's answer, the header of the time, the airports or the title."""

    def __init__(self, rows: Rows) -> None:
        self._rows = rows

    @cached_property
    def _told(self) -> Told | None:
        return sheet_direction(self._rows.sheet, self._rows.layout)

    @cached_property
    def _home(self) -> str:
        return home_airport(self._rows.sheet, self._rows.layout)

    def of(self, row: Row) -> Direction | None:
        """None, with a problem on the row, where nothing says."""
        if row.cut.direction and not (row.filled("direction") and self._rows.layout.shape == "rows"):
            return row.cut.direction
        if row.has("direction"):
            if not row.filled("direction") and len(row.cut.positions["scheduled"]) > 1:
                return self._by_time(row) or self._in_column(row)
            return self._in_column(row)
        direction = self._rows.answers.direction or self._by_time(row) or self._by_airports(row) or self._by_sheet(row)
        if direction is None:
            row.unread["direction"] = ""
            row.problems.append(Problem(self._rows.sheet.source, _QUESTION, asks="direction"))
        return direction

    def _in_column(self, row: Row) -> Direction | None:
        direction: Direction | None = row.value("direction")
        if row.text("direction").casefold() in FOREIGN_LETTERS:
            row.warn("direction", f"is read as {direction}")
        return direction

    def _by_time(self, row: Row) -> Direction | None:
        filled = [at for at in row.filled("scheduled") if not says_nothing(row.texts[at])]
        sides = {side_of(row.conventions.header_at(at)) for at in filled or row.cut.positions["scheduled"]}
        return sides.pop() if len(sides) == 1 else None

    def _by_airports(self, row: Row) -> Direction | None:
        if not row.has("origin") or not row.has("destination"):
            return None
        comes, goes = (
            row.text(name) != self._home and not says_nothing(row.text(name)) for name in ("origin", "destination")
        )
        if comes == goes:
            return None
        direction: Direction = "arrival" if comes else "departure"
        if self._home and not (self._told and self._told.direction == direction):
            self._note(row, f"is taken to be for {self._home}, which says whether each flight arrives or departs")
        return direction

    def _by_sheet(self, row: Row) -> Direction | None:
        if self._told is None:
            return None
        if self._told.by.startswith("the column"):
            self._note(row, f"is read as all {self._told.direction}s, going by {self._told.by}")
        return self._told.direction

    def _note(self, row: Row, message: str) -> None:
        row.problems.append(Problem(self._rows.sheet.source, message, fatal=False, asks="direction"))
