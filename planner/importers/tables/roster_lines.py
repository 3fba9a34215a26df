"""Reshapes a roster grid into lines, one for each person on each date."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import filterfalse, groupby

from planner.importers.sheets.sheet import Sheet
from planner.importers.tables.layout import Layout, headers, sample_rows
from planner.importers.tables.lines import Cut, Line
from planner.importers.tables.roster_dates import column_days, dates_of, period_of, words_around
from planner.importers.tables.roster_headers import (
    go_day_by_day,
    header_depth,
    is_date_row,
    is_plain_day,
    starts_header,
)
from planner.importers.tables.time_context import ORDER_QUESTION, Dating
from planner.importers.values.dates import Mention, day_heading
from planner.importers.values.hours import hours_in, is_day_off, is_one_time

_TOTAL = re.compile(r"(?i)\b(totals?|sum|count|on duty)\b")
_BETWEEN_NAMES = re.compile(r"\s*(?:[,;/&+\n]|\band\b)\s*")


class GridLines:
    """`notes` gathers what had to be assumed, and `doubts` what cannot be, each with the index of its row."""

    def __init__(self, sheet: Sheet, layout: Layout, dating: Dating) -> None:
        self._sheet, self._layout, self._dating = sheet, layout, dating
        self._body = range(layout.first_row, len(sheet.rows))
        self._names = layout.positions().get("worker", [])
        self.notes: list[tuple[int, str]] = []
        self.doubts: list[tuple[int, str]] = []

    def lines(self) -> list[Line]:
        """Every line, in the order of the sheet."""
        if self._layout.shape == "dates_down":
            return list(self._dates_down())
        lines = list(self._dates_across())
        if not self._has_hours_down_the_side():
            return lines
        self.notes.append((self._layout.header, "has hours down the side, so its cells are read as names"))
        return [named for line in lines for named in self._for_each_name(line)]

    def _dates_across(self) -> Iterator[Line]:
        """Further weeks may follow below, each under dates of its own."""
        sheet, index = self._sheet, self._body.start
        cuts = self._day_cuts(self._layout.header, self._dating.anchor)
        while index < len(sheet.rows):
            if self._is_new_header(index):
                cuts = self._day_cuts(index, max((cut.date for cut in cuts if cut.date), default=self._dating.anchor))
                index += header_depth(sheet, index)
            elif self._ends_below(index, cuts):
                yield from ((index, self._with_end_below(index, cut)) for cut in cuts)
                index += 2
            else:
                if any(sheet.texts(index)) and not self._is_title(index):
                    yield from ((index, cut) for cut in self._with_name_above(index, cuts))
                index += 1

    def _with_name_above(self, index: int, cuts: list[Cut]) -> list[Cut]:
        """Hours with no name, right under somebody's row, are the second part of their shift."""
        above = " ".join(self._sheet.text(index - 1, at) for at in self._names).strip()
        filled = {at: text for at, text in enumerate(self._sheet.texts(index)) if text}
        is_only_hours = all("".join(self._layout.columns[at : at + 1]) == "hours" for at in filled)
        if index == self._body.start or not (above and is_only_hours):
            return cuts
        if not any(hours_in(text).spans for text in filled.values()):
            return cuts
        self.notes.append((index, "has no name, so its hours are read as those of the row above"))
        return [replace(cut, given={"worker": above}) for cut in cuts]

    def _is_new_header(self, index: int) -> bool:
        """Beside what may be a name, only unmistakable dates will do, or everyone below would be lost."""
        texts = self._sheet.texts(index)
        if not starts_header(self._sheet, index) or _TOTAL.search(" ".join(texts[:3])):
            return False
        days = list(column_days(self._sheet, self._layout, index).values())
        beside = {self._sheet.text(index, at) for at in self._names}
        header = range(self._layout.header, self._body.start)
        if beside <= {"", *(self._sheet.text(row, at) for at in self._names for row in header)}:
            return bool(days)
        return all(map(is_plain_day, days)) and go_day_by_day(days)

    def _is_title(self, index: int) -> bool:
        """The date of the next week, above that week's header."""
        return is_date_row(self._sheet.texts(index)) and self._is_new_header(index + 1)

    def _ends_below(self, index: int, cuts: list[Cut]) -> bool:
        """Whether a person takes two rows, with the starts above and the ends below."""
        sheet = self._sheet
        if any(len(cut.positions.get("hours", ())) != 1 or "start" in cut.positions for cut in cuts):
            return False
        if any(sheet.text(index + 1, at) not in ("", sheet.text(index, at)) for at in self._names):
            return False
        columns = (cut.positions["hours"][0] for cut in cuts)
        return any(is_one_time(sheet.text(index, at)) and is_one_time(sheet.text(index + 1, at)) for at in columns)

    def _with_end_below(self, index: int, cut: Cut) -> Cut:
        end = self._sheet.text(index + 1, cut.positions["hours"][0])
        return replace(cut, given={"end": end}) if is_one_time(end) else cut

    def _has_hours_down_the_side(self) -> bool:
        """Some walls have a row for each shift, with the names under the dates."""
        rows = sample_rows(self._sheet, self._body.start, 40)
        side = list(filterfalse(is_day_off, (self._sheet.text(row, at) for row in rows for at in self._names[:1])))
        return 2 * sum(bool(hours_in(text).spans) for text in side) > len(side)

    def _for_each_name(self, line: Line) -> Iterator[Line]:
        """A blank at the side goes on with the hours above."""
        index, cut = line
        side = (self._sheet.text(row, self._names[0]) for row in range(index, self._body.start - 1, -1))
        hours = next(filter(None, side), "")
        for at in cut.positions.get("hours", ()):
            for name in _BETWEEN_NAMES.split(self._sheet.text(index, at)):
                if not is_day_off(name):
                    yield (
                        index,
                        Cut({"worker": [at], "hours": self._names[:1]}, {"worker": name, "hours": hours}, cut.date),
                    )

    def _day_cuts(self, header: int, anchor: date) -> list[Cut]:
        days = column_days(self._sheet, self._layout, header)
        words = words_around(self._sheet, self._layout, header, min(days, default=0))
        dates = self._dates(header, list(days.values()), words, anchor)
        personal = self._columns([at for at, name in enumerate(self._layout.columns) if name and at not in days])
        groups = groupby(zip(days, dates, strict=True), key=lambda pair: pair[1])
        return [Cut(personal | self._columns([at for at, _ in group]), date=day) for day, group in groups if day]

    def _columns(self, positions: list[int]) -> dict[str, list[int]]:
        columns: dict[str, list[int]] = {}
        for at in positions:
            columns.setdefault(self._layout.columns[at], []).append(at)
        return columns

    def _dates(self, row: int, days: list[Mention], words: list[str], anchor: date) -> list[date | None]:
        if self._dating.order is None and any(day.swappable for day in days):
            self.doubts.append((row, ORDER_QUESTION))
            return [None] * len(days)
        period = period_of(words, days, anchor, self._dating.order)
        dates = dates_of(days, period, anchor, self._dating.order)
        if not dates or None in dates:
            self.doubts.append((row, "has days that are not in the calendar, or no dates at all"))
        elif note := _what_is_assumed(days, period, list(filter(None, dates))):
            self.notes.append((row, note))
        return dates

    def _dates_down(self) -> Iterator[Line]:
        sheet, positions = self._sheet, self._layout.positions()
        days: dict[int, Mention] = {}
        for index in self._body:
            for part in filter(None, (day_heading(sheet.text(index, at)) for at in positions.get("date", ()))):
                days[index] = days.get(index, part).completed(part)
        words = words_around(sheet, self._layout, self._layout.header, 1)
        dates = self._dates(self._body.start, list(days.values()), words, self._dating.anchor)
        names = headers(sheet, self._layout)
        for index, day in zip(days, dates, strict=True):
            if day:
                yield from (
                    (index, Cut({"hours": [at]}, {"worker": names[at]}, day)) for at in positions.get("hours", ())
                )


def _what_is_assumed(days: list[Mention], period: Mention, dates: list[date]) -> str:
    if any(day.weekday not in (None, one.weekday()) for day, one in zip(days, dates, strict=True)):
        return f"has weekdays that do not fit its dates, read as {dates[0]} to {dates[-1]}"
    if not (days[0].month or period.month) or days[0].day is None:
        return f"does not say its dates in full, which are taken as {dates[0]} to {dates[-1]}"
    return ""
