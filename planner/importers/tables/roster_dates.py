"""The dates of a roster grid, from headings that may give no month, no year or only a weekday."""

import math
import re
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import groupby

from planner.importers.sheets.sheet import Sheet
from planner.importers.tables.layout import Layout, names_of, titles
from planner.importers.tables.roster_headers import DAY_COLUMNS, header_depth, with_weekdays_spelt_out
from planner.importers.values.dates import Mention, day_heading, mentions
from planner.importers.values.hours import hours_in
from planner.importers.values.words import plain
from planner.model.sources import DateOrder

_MARCH, _TUESDAY = 3, 1
_ENDING = re.compile(r"\b(?:ending|ended|w[/.]e|we ?\d)")
_WEEK_NUMBER = re.compile(r"\b(?:week|wk|kw|woche|semaine|semana)\W?(\d\d?)\b(?![-/.]\d)")
_NEAR_WEEKS = range(-6, 7)


def column_days(sheet: Sheet, layout: Layout, header: int | None = None) -> dict[int, Mention]:
    """What the header at a row says of each daily column's date. A date holds until the next one."""
    header = layout.header if header is None else header
    depth = layout.depth if header == layout.header else header_depth(sheet, header)
    days: dict[int, Mention] = {}
    day: Mention | None = None
    rows = [with_weekdays_spelt_out(sheet.texts(row)) for row in range(header, header + depth)]
    for at, name in enumerate(layout.columns):
        day = _day_in_cells([row[at] for row in rows if at < len(row)]) or day
        if name in DAY_COLUMNS and day:
            days[at] = day
    return _with_mar_as_tuesday(days)


def _day_in_cells(texts: Sequence[str]) -> Mention | None:
    day = None
    for part in filter(None, map(day_heading, texts)):
        day = day.completed(part) if day else part
    return day


def _with_mar_as_tuesday(days: dict[int, Mention]) -> dict[int, Mention]:
    """Between `lun 17` and `mer 19`, `mar 18` is not in March."""
    others = [day for day in days.values() if day.month != _MARCH]
    if not others or any(day.month or day.weekday in (None, _TUESDAY) for day in others):
        return days
    return {at: Mention(day.day, weekday=_TUESDAY) if day.month == _MARCH else day for at, day in days.items()}


def words_around(sheet: Sheet, layout: Layout, header: int, first_day: int) -> list[str]:
    """The texts that may say which period a grid's header is for, the nearest first."""
    above = [sheet.texts(row) for row in range(header, max(header - 4, -1), -1)]
    beside = [text for row in above for text in reversed(row[: first_day + 1]) if text != sheet.text(header, first_day)]
    # A person may be named May or June, but a title with shifts beside it is none.
    people = {text for row in above if _has_shifts(row[first_day:]) for text in row}
    texts = (*beside, *reversed(titles(sheet, layout)), *names_of(sheet))
    return [text for text in texts if text and text not in people]


def period_of(words: Sequence[str], days: Sequence[Mention], anchor: date, order: DateOrder | None) -> Mention:
    """What the words around a grid say of its first date, or of its month and year."""
    period = Mention()
    for text in words:
        period = period.completed(next(iter(mentions(text)), Mention())._replace(weekday=None))
    if period.day is None:
        first = _start_of_numbered_week(words, anchor) if days and days[0].day is None else None
    else:
        first = _start_from_last_day(words, period.in_order(order).nearest(anchor), len(list(groupby(days))))
    return Mention(first.day, first.month, first.year) if first else period


def _start_from_last_day(words: Sequence[str], last: date | None, days: int) -> date | None:
    """Where the date is that of `Week ending` or `W/E`, which may stand in the cell before it."""
    at = next(at for at, text in enumerate(words) if any(one.day for one in mentions(text)[:1]))
    if last is None or not _ENDING.search(plain(" ".join(words[at : at + 2]))) or len(mentions(words[at])) > 1:
        return None
    return last - timedelta(weeks=math.ceil(days / 7), days=-1)


def _start_of_numbered_week(words: Sequence[str], anchor: date) -> date | None:
    """Week 20 is the calendar's, if that is near. Week 1 and Week 2 of a rotation seldom are."""
    number = next((int(found[1]) for text in words if (found := _WEEK_NUMBER.search(plain(text)))), None)
    mondays = (anchor + timedelta(days=-anchor.weekday(), weeks=weeks) for weeks in _NEAR_WEEKS)
    return next((monday for monday in mondays if monday.isocalendar().week == number), None)


def _has_shifts(texts: Sequence[str]) -> bool:
    return any(hours_in(text).spans for text in texts)


def dates_of(days: Sequence[Mention], period: Mention, anchor: date, order: DateOrder | None) -> list[date | None]:
    """The date of each heading in a run. What the first lacks comes from the period, and else from the anchor."""
    days, period = [day.in_order(order) for day in days], period.in_order(order)
    if not days or days[0].year:
        return [day.nearest(anchor) for day in days]
    runs = [_run_from(days, start) for start in _first_dates(days, period, anchor)]

    def misfit(run: list[date | None]) -> tuple[int, int]:
        dates = [(one, day) for one, day in zip(run, days, strict=True) if one]
        wrong = sum(day.weekday not in (None, one.weekday()) for one, day in dates)
        if period.month and not period.day:
            wrong += sum(one.month != period.month for one, _ in dates) > len(dates) / 2
        return wrong, min((abs(one - anchor).days for one, _ in dates), default=0)

    return min(runs, key=misfit, default=[None] * len(days))


def _run_from(days: Sequence[Mention], start: date) -> list[date | None]:
    """Each heading is the first date after the one before that fits it."""
    run: list[date | None] = []
    last = start - timedelta(1)
    for day, before in zip(days, [None, *days], strict=False):
        if day == before:
            run.append(run[-1])
            continue
        following = (last + timedelta(ahead) for ahead in range(1, 63))
        found = next((one for one in following if _fits(day, one)), None)
        run.append(found)
        last = found or last
    return run


def _fits(day: Mention, one: date) -> bool:
    if day.day is None:
        return one.weekday() == day.weekday
    return one.day == day.day and day.month in (None, one.month)


def _first_dates(days: Sequence[Mention], period: Mention, anchor: date) -> list[date]:
    """Every date that the first heading could be."""
    first = days[0]
    begins = period.nearest(anchor) if period.day else None
    if begins:
        found = [first.nearest(begins + timedelta(3) if first.day is None else begins)]
    elif first.day is None:
        found = [first.nearest(anchor - timedelta(3))]
    else:
        found = [Mention(first.day, month, year).nearest(anchor) for year, month in _months(first, period, anchor)]
    return list(filter(None, found))


def _months(first: Mention, period: Mention, anchor: date) -> list[tuple[int, int]]:
    """Pairs of a year and a month. A month's roster may begin with the last days of the month before."""
    pairs = []
    for year in [period.year] if period.year else range(anchor.year - 2, anchor.year + 3):
        if first.month:
            pairs.append((year, first.month))
        elif period.month:
            pairs += [(year, period.month), (year, period.month - 1) if period.month > 1 else (year - 1, 12)]
        else:
            pairs += [(year, month) for month in range(1, 13)]
    return pairs
