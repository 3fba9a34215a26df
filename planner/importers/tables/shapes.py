"""Reshapes a sheet into lines: rows under headings, turnarounds, and square tables."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from planner.importers.sheets.sheet import Sheet
from planner.importers.tables.column_match import Matcher
from planner.importers.tables.columns import LISTS, PASSENGERS, Table
from planner.importers.tables.fit import Known
from planner.importers.tables.headers import is_side_name, side_of, without_period
from planner.importers.tables.layout import Layout, headers
from planner.importers.tables.lines import Cut, Line
from planner.importers.tables.sheet_dates import day_in
from planner.importers.tables.time_context import Dating
from planner.importers.tables.turnarounds import column_sides, is_side_by_side
from planner.importers.tables.two_journeys import has_passenger, on_two_dates, side_by_side_cuts
from planner.importers.values.dates import day_heading
from planner.importers.values.statuses import status_of_heading
from planner.importers.values.words import is_blank, says_nothing, squeezed
from planner.model.lists import DIRECTIONS, Direction
from planner.model.names import NameIndex, is_flight_number

# What stands in the place of a turnaround's other flight.
_STAYS_ON_THE_GROUND = frozenset(
    {"nightstop", "nstop", "ns", "ron", "overnight", "tow", "hangar", "exhangar", "parked"}
)


def square_lines(sheet: Sheet, layout: Layout) -> Iterator[Line]:
    """A line for each filled cell but those from a place to itself."""
    titles, positions = headers(sheet, layout), layout.positions()
    cuts = [Cut({"from": positions["from"], "minutes": [at]}, {"to": titles[at]}) for at in positions["minutes"]]
    across = NameIndex(cut.given["to"] for cut in cuts)
    for index in range(layout.first_row, len(sheet.rows)):
        itself = across.find(sheet.text(index, positions["from"][0]))
        for cut in cuts:
            if cut.given["to"] != itself and not says_nothing(sheet.text(index, cut.positions["minutes"][0])):
                yield index, cut


class RowLines:
    """A heading between the rows, such as Departures, Tuesday 18 May or Cancelled, holds for those under it."""

    def __init__(self, sheet: Sheet, layout: Layout, table: Table, dating: Dating) -> None:
        self._sheet, self._layout, self._table, self._dating = sheet, layout, table, dating
        self._body = range(layout.first_row, len(sheet.rows))
        self._is_paired = layout.shape == "turnarounds"
        # What had to be assumed, each with the index of its row.
        self.notes: list[tuple[int, str]] = []

    def lines(self) -> list[Line]:
        """Every line, in the order of the sheet."""
        if self._table.name not in LISTS or len(self._layout.columns) < 2:
            cut = Cut(self._layout.positions())
            return [(index, cut) for index in self._body]
        if self._is_paired:
            return self._paired_lines()
        lines = self._under_headings(self._under_titles([Cut(self._layout.positions())]))
        return list(on_two_dates(self._sheet, self._layout, lines) if "second date" in self._layout.columns else lines)

    def _paired_lines(self) -> list[Line]:
        sheet, layout = self._sheet, self._layout
        if self._table is PASSENGERS:
            lines = self._under_headings(self._under_titles(side_by_side_cuts(sheet, layout)))
            return [line for line in lines if has_passenger(sheet, line)]
        return list(filter(self._has_flight, self._under_headings(self._under_titles(_turnaround_cuts(sheet, layout)))))

    def _under_headings(self, cuts: list[Cut]) -> Iterator[Line]:
        rows, after_heading = self._sheet.rows, False
        for index in self._body:
            if len(set(rows[index])) <= 2 and (said := self._heading_between(index, cuts[0])):
                cuts, after_heading = _changed(cuts, said), True
            elif after_heading and (positions := self._own_header(index)):
                cuts, after_heading = _changed(cuts, {"positions": positions}), False
            else:
                after_heading = after_heading and not any(rows[index])
                for cut in cuts:
                    yield index, cut

    def _under_titles(self, cuts: list[Cut]) -> list[Cut]:
        """Above the header a heading is only a title, which says less, unless others like it follow."""
        for index in range(self._body.start):
            said = self._heading(index)
            cuts = _changed(cuts, {kind: value for kind, value in said.items() if self._has_headings(kind)})
        return cuts

    def _own_header(self, index: int) -> Mapping[str, Sequence[int]]:
        """The columns under a heading, where it is followed by another header than the first."""
        texts = self._sheet.texts(index)
        if self._is_paired:
            return {}
        if texts == self._sheet.texts(self._layout.header):
            return self._layout.positions()
        matcher = Matcher(self._sheet, self._table, Known(), index)
        is_header = matcher.recognised() > 1 and not any(map(str.isdigit, "".join(texts)))
        return matcher.layout().positions() if is_header else {}

    def _lone_text(self, index: int) -> str:
        texts = set(self._sheet.texts(index)) - {""}
        return texts.pop() if len(texts) == 1 else ""

    def _heading_between(self, index: int, before: Cut) -> dict[str, Any]:
        """A status holds up to the next row with only a heading, whatever that says."""
        text, given = self._lone_text(index), dict(before.given)
        if not text:
            return {}
        if "status" in self._table.by_name and (status := status_of_heading(text)):
            self.notes.append((index, f"is a heading, so the rows under it are read as {status}"))
            return {"given": given | {"status": status}}
        if status := given.pop("status", ""):
            self.notes.append((index, f"is a heading, so the rows under it are no longer {status}"))
        if flight := self._flight_in_heading(text):
            return {"given": {"flight": flight}}
        return self._heading(index) | ({"given": given} if status else {})

    def _flight_in_heading(self, text: str) -> str:
        """A request list with no column for flights may have a heading for each."""
        if self._table is not PASSENGERS or {"flight", "inbound", "outbound"} & set(self._layout.columns):
            return ""
        found = re.match(r"(?:(?i:flight|flt)\W+)?(\w{2,3} ?\d{1,4}[A-Z]?)\b(?!:)", text)
        return found[1] if found and is_flight_number(found[1]) and found[1].isupper() else ""

    def _heading(self, index: int) -> dict[str, Any]:
        """The direction and the date that a row says, if it holds nothing else."""
        text = self._lone_text(index)
        is_side = not self._is_paired and is_side_name(without_period(text))
        said: dict[str, Any] = {"direction": side_of(text) if is_side else None}
        if is_side or day_heading(text) or index < self._body.start:
            said["date"] = day_in(text, self._dating)
        return {kind: value for kind, value in said.items() if value}

    def _has_headings(self, kind: str) -> bool:
        rows = self._sheet.rows
        return any(len(set(rows[index])) <= 2 and kind in self._heading(index) for index in self._body)

    def _has_flight(self, line: Line) -> bool:
        """An aircraft that only arrives, or only leaves, has the other half of its row empty."""
        index, cut = line
        names = [name for name in ("flight", "scheduled") if self._layout.columns.count(name) > 1]
        if any(_is_filled(self._sheet.text(index, at)) for at, name in cut.columns if name in names):
            return True
        # A row with neither flight still has to be reported.
        both = [at for at, name in enumerate(self._layout.columns) if name in names]
        return cut.direction == "arrival" and all(says_nothing(self._sheet.text(index, at)) for at in both)


def _is_filled(text: str) -> bool:
    return not is_blank(text) and squeezed(text) not in _STAYS_ON_THE_GROUND


def _changed(cuts: list[Cut], changes: Mapping[str, Any]) -> list[Cut]:
    return [replace(cut, **changes) for cut in cuts]


def _turnaround_cuts(sheet: Sheet, layout: Layout) -> list[Cut]:
    """The arrival, and the departure that follows it unless it has a date of its own."""
    sides, positions = column_sides(sheet, layout), layout.positions()
    shares_number = layout.columns.count("flight") == 1
    arrival, departure = (
        Cut(_own_columns(positions, sides, way), direction=way, shares_number=shares_number) for way in DIRECTIONS
    )
    has_own_date = any(sides.get(at) == "departure" for at in positions.get("date", ()))
    if has_own_date or is_side_by_side(sheet, layout):
        return [arrival, departure]
    arrives = next((at for at in positions.get("scheduled", ()) if sides.get(at) == "arrival"), None)
    return [arrival, replace(departure, arrives=arrives)]


def _own_columns(
    positions: Mapping[str, list[int]], sides: Mapping[int, Direction], direction: Direction
) -> dict[str, list[int]]:
    """Those of one side and those of neither. A date does for both."""
    own = {}
    for name, group in positions.items():
        if kept := [at for at in group if sides.get(at, direction) == direction]:
            own[name] = kept
        elif name == "date":
            own[name] = group
    return own
