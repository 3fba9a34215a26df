"""Tells a roster grid's rows of dates from its rows of shifts."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise

from planner.importers.sheets.sheet import Sheet
from planner.importers.tables.columns import SHIFTS
from planner.importers.tables.headers import candidates
from planner.importers.values.dates import Mention, day_heading
from planner.importers.values.hours import is_day_off
from planner.importers.values.words import plain

# The columns that a grid has for each date.
DAY_COLUMNS = ("hours", "start", "end", "break_minutes", "break_from", "break end", "break times")
_WEEKDAY_LETTERS = ("mtwtfss", "mdmdfss", "lmmjvsd", "lmxjvsd")
_WEEKDAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_WEEK = 7
# 22-06 is a night shift and 6.10 a start, as well as dates.
_COULD_BE_HOURS = re.compile(r"\d\d?[-./]\d\d?")
# From Friday to Monday, on a roster without weekends.
_LONGEST_STEP = 3


def _days(texts: Sequence[str]) -> dict[int, Mention]:
    return {at: day for at, text in enumerate(with_weekdays_spelt_out(texts)) if (day := day_heading(text))}


def with_weekdays_spelt_out(texts: Sequence[str]) -> Sequence[str]:
    """A row's M, T, W, T, F, S, S as names. One letter alone does not say which day it is."""
    letters = {at: plain(text) for at, text in enumerate(texts) if len(text) == 1}
    first = _first_weekday("".join(letters.values()))
    if first is None:
        return texts
    names = {at: _WEEKDAY_NAMES[(first + number) % _WEEK] for number, at in enumerate(letters)}
    return [names.get(at, text) for at, text in enumerate(texts)]


def _first_weekday(letters: str) -> int | None:
    starts = ((week * 3).find(letters[: 2 * _WEEK]) for week in _WEEKDAY_LETTERS if len(letters) >= _WEEK)
    return next((start for start in starts if start >= 0), None)


def is_plain_day(day: Mention) -> bool:
    """Whether a heading is more than a bare number."""
    return day.month is not None or day.weekday is not None


def is_run(days: Sequence[Mention]) -> bool:
    """Whether headings follow each other as days do. Bare numbers must count up, or they may be anything."""
    distinct = [day for day, _ in groupby(days)]
    if len(distinct) < 2:
        return bool(distinct) and distinct[0].month is not None
    if all(map(is_plain_day, distinct)):
        return True
    return all(after in (before + 1, 1) for before, after in pairwise(day.day or 0 for day in distinct))


def go_day_by_day(days: Sequence[Mention]) -> bool:
    """Whether there are several, and each is a day or so after the one before, in either order of day and month."""
    distinct = [day for day, _ in groupby(days)]
    readings = ([day.in_order(order) for day in distinct] for order in ("dmy", "mdy"))
    return len(distinct) > 1 and any(all(_follows(*pair) for pair in pairwise(one)) for one in readings)


def _follows(before: Mention, after: Mention) -> bool:
    if before.day is None or after.day is None:
        return True
    if before.month == after.month and 0 < after.day - before.day <= _LONGEST_STEP:
        return True
    return before.day > 25 and after.day <= _LONGEST_STEP


def is_date_row(texts: Sequence[str]) -> bool:
    """Whether a row heads its columns with days, and holds no shifts."""
    days = _without_leading_number(_days(texts))
    headings = list(days.values())
    if not is_run(headings):
        return False
    if _are_shifts(texts, days):
        return False
    among = filter(None, with_weekdays_spelt_out(texts)[min(days) : max(days)])
    others = [text for text in among if not day_heading(text) and not candidates(text, SHIFTS)]
    return len(others) <= len(days) // _WEEK


def _are_shifts(texts: Sequence[str], days: dict[int, Mention]) -> bool:
    """Hours such as 2-10 look like dates, and before them a name such as Sam or Dom looks like a weekday."""
    first, *later = days
    cells = later if later and days[first].day is None else [first, *later]
    return all(_COULD_BE_HOURS.fullmatch(texts[at]) for at in cells) and not go_day_by_day([days[at] for at in cells])


def _without_leading_number(days: dict[int, Mention]) -> dict[int, Mention]:
    """Before bare numbers, the first may be the month or the week's number."""
    later = dict(list(days.items())[1:])
    if later and not any(map(is_plain_day, later.values())) and not is_run(list(days.values())):
        return later
    return days


def starts_header(sheet: Sheet, row: int) -> bool:
    """Whether a grid's header begins in a row. One date above many days is only the week's."""
    if not is_date_row(sheet.texts(row)):
        return False
    own, below = (set(_days(sheet.texts(at)).values()) for at in (row, row + 1))
    return len(own) > 1 or len(below) < 2 or not is_date_row(sheet.texts(row + 1))


def header_depth(sheet: Sheet, header: int) -> int:
    """How many rows a grid's header takes from this one."""
    first_day = min(_days(sheet.texts(header)), default=0)
    return next((depth for depth in (1, 2, 3) if not _is_heading_row(sheet.texts(header + depth), first_day)), 3)


def _is_heading_row(texts: Sequence[str], first_day: int) -> bool:
    """Whether a row goes on with the header: weekdays, or Start and Finish."""
    cells = list(filter(None, texts[first_day:]))
    if _are_weekday_letters(cells) or (is_date_row(texts) and go_day_by_day(list(_days(cells).values()))):
        return True
    names = [text for text in cells if not is_day_off(text) and candidates(text, SHIFTS)]
    return bool(cells) and (all(map(_is_weekday, cells)) or 2 * len(names) >= len(cells))


def _is_weekday(text: str) -> bool:
    day = day_heading(text)
    return plain(text).rstrip(".") == "mar" if day is None else day.day is None


def _are_weekday_letters(cells: Sequence[str]) -> bool:
    return _first_weekday("".join(plain(text) for text in cells if len(text) == 1)) is not None
