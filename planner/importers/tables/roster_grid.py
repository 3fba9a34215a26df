"""Rosters as they hang on the wall: people down the side and dates across, or the other way round."""

from collections.abc import Sequence
from itertools import pairwise

from planner.importers.sheets.sheet import Sheet
from planner.importers.tables.column_match import Matcher
from planner.importers.tables.columns import SHIFTS
from planner.importers.tables.fit import Known
from planner.importers.tables.headers import candidates
from planner.importers.tables.layout import Layout, sample_rows
from planner.importers.tables.roster_dates import column_days
from planner.importers.tables.roster_headers import (
    DAY_COLUMNS,
    header_depth,
    is_run,
    starts_header,
    with_weekdays_spelt_out,
)
from planner.importers.tables.sample import Sample
from planner.importers.values.dates import day_heading
from planner.importers.values.hours import hours_in, is_day_off, is_one_time, says_absent
from planner.importers.values.words import plain
from planner.storage import limits

_NOT_PERSONAL = ("hours", "start", "end", "length", "date")


def find_grid(sheet: Sheet, known: Known) -> Layout | None:
    """The layout of a roster with dates across, if the sheet is one."""
    rows = range(min(len(sheet.rows), limits.SPARE_ROWS))
    for header in (row for row in rows if starts_header(sheet, row)):
        layout = grid_layout(sheet, known, header, header_depth(sheet, header))
        if "worker" in layout.columns and _holds_shifts(sheet, layout):
            return layout
    return None


def _holds_shifts(sheet: Sheet, layout: Layout) -> bool:
    """A title with a date in it also looks like a row of dates, but has a plain header under it."""
    daily = [at for at, name in enumerate(layout.columns) if name in DAY_COLUMNS]
    rows = sample_rows(sheet, layout.first_row, 40)
    cells = list(filter(None, (sheet.text(row, at) for row in rows for at in daily)))
    if len(set(column_days(sheet, layout).values())) == 1:
        return layout.depth == len(daily) == 1 and any(
            _is_range(one) or says_absent(one) for one in cells[:1] + cells[-1:]
        )
    return not cells or any(map(_could_be_a_shift, cells))


def _is_range(text: str) -> bool:
    return bool(hours_in(text).spans)


def _could_be_a_shift(text: str) -> bool:
    """Hours, a time, or a code or a short name."""
    return _is_range(text) or is_one_time(text) or len(text) <= 24


def grid_layout(sheet: Sheet, known: Known, header: int, depth: int) -> Layout:
    """Columns under a date hold that day's shift. The others are about the person."""
    matcher = Matcher(sheet, SHIFTS, known, header, depth)
    as_rows, sample = matcher.layout(), matcher.sample
    dated = _dated_columns(sample)
    span = range(dated[0], min(dated[-1] + _step(dated), len(sample.parts))) if dated else range(0)
    names = ["" if name in _NOT_PERSONAL else name for name in as_rows.columns]
    for at in span:
        names[at] = _day_column(sample.parts[at], sample.values(at), is_dated=at in dated)
    if "worker" not in names:
        _find_names(names, sample, range(span.start))
    guesses = tuple(guess for guess in as_rows.guesses if guess.position not in span)
    return Layout(header, tuple(names), "dates_across", depth, guesses)


def _dated_columns(sample: Sample) -> list[int]:
    """The corner above the names may hold the week's date."""
    titles = with_weekdays_spelt_out(sample.titles)
    dated = [at for at, texts in enumerate(sample.parts) if any(map(day_heading, (*texts, titles[at])))]
    if dated[:1] == [0] and sum(map(_is_name, sample.values(0))) > 0.8 * len(sample.values(0)):
        return dated[1:]
    return dated


def _is_name(text: str) -> bool:
    return text[:1].isalpha() and not is_day_off(text) and not hours_in(text).spans and len(text) > 2


def _step(dated: Sequence[int]) -> int:
    """The columns that each date takes, where only its first one is headed."""
    return min((after - before for before, after in pairwise(dated)), default=1)


def _day_column(parts: Sequence[str], values: Sequence[str], *, is_dated: bool) -> str:
    """What a column under the dates holds, going by any subheading."""
    words = list(filter(_is_subheading, parts))
    if not words:
        return "hours" if is_dated or values else ""
    name = _daily_name(words[-1])
    if name == "hours" and all(map(_is_total, values)):
        return ""
    if not name and is_dated and any(map(_is_range, values)):
        return "hours"
    return name


def _is_subheading(text: str) -> bool:
    return not day_heading(text) and len(text) > 1 and not text.isdecimal()


def _daily_name(subheading: str) -> str:
    return next((one.name for one in candidates(subheading, SHIFTS) if one.name in DAY_COLUMNS), "")


def _is_total(text: str) -> bool:
    return is_one_time(text) or is_day_off(text)


def _find_names(names: list[str], sample: Sample, beside: range) -> None:
    """With no header for them, the names are in the column with the most different words."""

    def variety(at: int) -> tuple[int, int]:
        return len({text for text in sample.values(at) if text[:1].isalpha()}), len(sample.values(at))

    if free := [at for at in beside if not names[at]]:
        names[max(free, key=variety)] = "worker"


def find_upright_grid(sheet: Sheet) -> Layout | None:
    """The layout of a roster with dates down the side and people across, if the sheet is one."""
    for first in range(1, min(len(sheet.rows), limits.SPARE_ROWS)):
        days = [day for row in range(first, first + 3) if (day := day_heading(sheet.text(row, 0)))]
        if len(set(days)) == len(days) > 1 and day_heading(sheet.text(first, 0)) and is_run(days):
            layout = upright_layout(sheet, first - 1)
            return layout if "hours" in layout.columns else None
    return None


def upright_layout(sheet: Sheet, header: int) -> Layout:
    """Each column that is neither the date nor the weekday is a person's."""
    names = []
    for at, title in enumerate(sheet.texts(header)):
        if at == 0 or day_heading(sheet.text(header + 1, at)):
            names.append("date")
        else:
            names.append("hours" if title and not candidates(title, SHIFTS) and "total" not in plain(title) else "")
    return Layout(header, tuple(names), "dates_down")
