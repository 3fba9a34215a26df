"""Reshapes a sheet into lines, each of which is one flight, passenger, shift or travel time."""

import datetime
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import Any

from planner.files.sheets.sheet import Sheet
from planner.files.tables import roster_grid
from planner.files.tables.columns import LISTS, Table
from planner.files.tables.dating import ORDER_QUESTION, Dating
from planner.files.tables.fit import Known
from planner.files.tables.headers import is_side_name
from planner.files.tables.headers import side_of as side_in
from planner.files.tables.layout import Layout, headers
from planner.files.tables.matching import Matcher
from planner.files.tables.sheet_dates import day_in
from planner.files.tables.turnarounds import column_sides, is_side_by_side
from planner.files.values.dates import Mention, day_heading
from planner.files.values.hours import is_one_time
from planner.files.values.words import says_nothing
from planner.model.lists import DIRECTIONS, Direction

_TOTAL = re.compile(r"(?i)\b(totals?|sum|count|on duty)\b")


@dataclass(frozen=True, eq=False)
class Cut:
    """Which cells of a row make a line, and what the shape says of it besides."""

    positions: Mapping[str, Sequence[int]]
    # Text for columns that the line has no cell for.
    given: Mapping[str, str] = field(default_factory=dict)
    date: datetime.date | None = None
    direction: Direction | None = None
    # For the departure of a turnaround: the column that says when its aircraft arrives.
    arrives: int | None = None
    # Whether the two flights of a turnaround have one cell for their numbers.
    shares_number: bool = False

    @cached_property
    def columns(self) -> list[tuple[int, str]]:
        """Each position that is read, with the table's name for it."""
        return [(at, name) for name, group in self.positions.items() for at in group]


# The index of a row, and a cut of it.
Line = tuple[int, Cut]


class Reshaper:
    """`notes` gathers what had to be assumed, and `doubts` what cannot be, each with the index of its row."""

    def __init__(self, sheet: Sheet, layout: Layout, table: Table, dating: Dating) -> None:
        self._sheet, self._layout, self._table, self._dating = sheet, layout, table, dating
        self._body = range(layout.first_row, len(sheet.rows))
        self.notes: list[tuple[int, str]] = []
        self.doubts: list[tuple[int, str]] = []

    def lines(self) -> list[Line]:
        """Every line, in the order of the sheet."""
        shapes = {"dates_across": self._dates_across, "dates_down": self._dates_down, "square": self._square}
        return list(shapes.get(self._layout.shape, self._rows)())

    def _rows(self) -> Iterator[Line]:
        """A heading between the rows, such as Departures or Tuesday 18 May, holds for those under it."""
        is_paired = self._layout.shape == "turnarounds"
        cuts = self._turnaround_cuts() if is_paired else [Cut(self._layout.positions())]
        may_have_headings = self._table.name in LISTS and len(self._layout.columns) > 1
        rows, after_heading = self._sheet.rows, False
        if may_have_headings:
            cuts = self._under_titles(cuts)
        for index in self._body:
            if may_have_headings and len(set(rows[index])) <= 2 and (said := self._heading(index)):
                cuts, after_heading = [replace(cut, **said) for cut in cuts], not is_paired
            elif after_heading and (positions := self._own_header(index)):
                cuts, after_heading = [replace(cut, positions=positions) for cut in cuts], False
            else:
                after_heading = after_heading and not any(rows[index])
                for cut in cuts:
                    if not is_paired or self._has_flight(index, cut):
                        yield index, cut

    def _under_titles(self, cuts: list[Cut]) -> list[Cut]:
        """Above the header a heading is only a title, which says less, unless others like it follow."""
        for index in range(self._body.start):
            said = self._heading(index)
            if said and self._has_headings(*said):
                cuts = [replace(cut, **said) for cut in cuts]
        return cuts

    def _own_header(self, index: int) -> Mapping[str, Sequence[int]]:
        """The columns under a heading, where it is followed by another header than the first."""
        if self._sheet.texts(index) == self._sheet.texts(self._layout.header):
            return self._layout.positions()
        matcher = Matcher(self._sheet, self._table, Known(), index)
        is_header = matcher.recognised() > 1 and not any(sign.isdigit() for sign in "".join(self._sheet.texts(index)))
        return matcher.layout().positions() if is_header else {}

    def _heading(self, index: int) -> dict[str, Any]:
        texts = set(self._sheet.texts(index)) - {""}
        if len(texts) != 1:
            return {}
        text = texts.pop()
        if is_side_name(text) and self._layout.shape == "rows":
            return {"direction": side_in(text)}
        heading = day_heading(text)
        day = day_in(text, self._dating) if heading or index < self._body.start else None
        return {"date": day} if day else {}

    def _has_headings(self, kind: str) -> bool:
        rows = self._sheet.rows
        return any(len(set(rows[index])) <= 2 and kind in self._heading(index) for index in self._body)

    def _turnaround_cuts(self) -> list[Cut]:
        sides, positions = column_sides(self._sheet, self._layout), self._layout.positions()
        arrives = next((at for at in positions.get("scheduled", ()) if sides.get(at) == "arrival"), None)
        cuts = []
        for direction in DIRECTIONS:
            own = {
                name: [at for at in group if sides.get(at, direction) == direction] for name, group in positions.items()
            }
            if "date" in positions and not own["date"]:
                own["date"] = positions["date"]
            follows = direction == "departure" and not is_side_by_side(self._sheet, self._layout)
            has_own_date = any(at in sides for at in own.get("date", ()) if sides.get(at) == direction)
            kept = {name: group for name, group in own.items() if group}
            after = arrives if follows and not has_own_date else None
            cuts.append(
                Cut(kept, direction=direction, arrives=after, shares_number=len(positions.get("flight", ())) == 1)
            )
        return cuts

    def _has_flight(self, index: int, cut: Cut) -> bool:
        """An aircraft that only arrives, or only leaves, has the other half of its row empty."""
        everyones = self._layout.positions()
        own = [
            at
            for name in ("flight", "scheduled")
            if len(everyones.get(name, ())) > 1
            for at in cut.positions.get(name, ())
        ]
        if any(self._sheet.text(index, at).casefold() not in ("", "-", "--", "–", "n/a") for at in own):
            return True
        # A row with neither flight still has to be reported.
        both = [at for name in ("flight", "scheduled") if len(everyones.get(name, ())) > 1 for at in everyones[name]]
        return cut.direction == "arrival" and all(says_nothing(self._sheet.text(index, at)) for at in both)

    def _square(self) -> Iterator[Line]:
        titles, positions = headers(self._sheet, self._layout), self._layout.positions()
        cuts = [Cut({"from": positions["from"], "minutes": [at]}, {"to": titles[at]}) for at in positions["minutes"]]
        for index in self._body:
            for cut in cuts:
                is_diagonal = self._sheet.text(index, positions["from"][0]) == cut.given["to"]
                if not is_diagonal and not says_nothing(self._sheet.text(index, cut.positions["minutes"][0])):
                    yield index, cut

    def _dates_across(self) -> Iterator[Line]:
        """Further weeks may follow below, each under dates of its own."""
        sheet, index = self._sheet, self._body.start
        cuts = self._day_cuts(self._layout.header, self._dating.anchor)
        while index < len(sheet.rows):
            texts = sheet.texts(index)
            if roster_grid.is_date_row(texts) and not _TOTAL.search(" ".join(texts[:3])) and self._is_new_header(index):
                last = max((cut.date for cut in cuts if cut.date), default=None)
                cuts = self._day_cuts(index, last or self._dating.anchor)
                index += roster_grid.header_depth(sheet, index)
                continue
            ends_below = self._ends_below(index, cuts)
            for cut in cuts if any(texts) else ():
                end = sheet.text(index + 1, cut.positions["hours"][0]) if ends_below else ""
                yield index, replace(cut, given={"end": end}) if is_one_time(end) else cut
            index += 2 if ends_below else 1

    def _is_new_header(self, index: int) -> bool:
        """Numbers that count up beside a name are more likely hours than dates."""
        days = roster_grid.column_days(self._sheet, self._layout, index).values()
        names = self._layout.positions().get("worker", ())
        beside = {self._sheet.text(index, at) for at in names}
        above = {self._sheet.text(row, at) for at in names for row in range(self._layout.header, self._body.start)}
        return bool(days) and (beside <= {"", *above} or all(day.month or day.weekday is not None for day in days))

    def _ends_below(self, index: int, cuts: list[Cut]) -> bool:
        """Whether a person takes two rows, with the starts above and the ends below."""
        sheet, names = self._sheet, self._layout.positions().get("worker", ())
        if any(len(cut.positions.get("hours", ())) != 1 or "start" in cut.positions for cut in cuts):
            return False
        if any(sheet.text(index + 1, at) not in ("", sheet.text(index, at)) for at in names):
            return False
        columns = (cut.positions["hours"][0] for cut in cuts)
        return any(is_one_time(sheet.text(index, at)) and is_one_time(sheet.text(index + 1, at)) for at in columns)

    def _day_cuts(self, header: int, anchor: datetime.date) -> list[Cut]:
        days = roster_grid.column_days(self._sheet, self._layout, header)
        period = roster_grid.period_of(self._sheet, self._layout, header, min(days, default=0))
        dates = self._dates(header, list(days.values()), period, anchor)
        personal = {
            name: own
            for name, group in self._layout.positions().items()
            if (own := [at for at in group if at not in days])
        }
        cuts = []
        for day, group in groupby(zip(days, dates, strict=True), key=lambda pair: pair[1]):
            daily: dict[str, list[int]] = {}
            for at, _ in group:
                daily.setdefault(self._layout.columns[at], []).append(at)
            if day:
                cuts.append(Cut(personal | daily, date=day))
        return cuts

    def _dates(
        self, row: int, days: list[Mention], period: Mention, anchor: datetime.date
    ) -> list[datetime.date | None]:
        if self._dating.order is None and any(day.swappable for day in days):
            self.doubts.append((row, ORDER_QUESTION))
            return [None] * len(days)
        dates = roster_grid.dates_of(days, period, anchor, self._dating.order)
        found = [day for day in dates if day]
        if not found or None in dates:
            self.doubts.append((row, "has days that are not in the calendar, or no dates at all"))
        elif any(day.weekday not in (None, one.weekday()) for day, one in zip(days, found, strict=True)):
            self.notes.append((row, f"has weekdays that do not fit its dates, read as {found[0]} to {found[-1]}"))
        elif not (days[0].month or period.month) or (days[0].day is None and period.day is None):
            self.notes.append((row, f"does not say its dates in full, which are taken as {found[0]} to {found[-1]}"))
        return dates

    def _dates_down(self) -> Iterator[Line]:
        sheet, positions = self._sheet, self._layout.positions()
        days: dict[int, Mention] = {}
        for index in self._body:
            for part in filter(None, (day_heading(sheet.text(index, at)) for at in positions.get("date", ()))):
                days[index] = days.get(index, part).completed(part)
        period = roster_grid.period_of(sheet, self._layout, self._layout.header, 1)
        dates = self._dates(self._body.start, list(days.values()), period, self._dating.anchor)
        names = headers(sheet, self._layout)
        for index, day in zip(days, dates, strict=True):
            for at in positions.get("hours", ()) if day else ():
                yield index, Cut({"hours": [at]}, {"worker": names[at]}, day)
