"""Rosters as they hang on the wall: people down the side and dates across, or the other way round."""

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise

from planner.files import limits
from planner.files.sheets.sheet import Sheet
from planner.files.tables.columns import SHIFTS
from planner.files.tables.fit import Known
from planner.files.tables.headers import candidates
from planner.files.tables.layout import Layout, header_parts, names_of, sample_rows, titles
from planner.files.tables.matching import Matcher
from planner.files.values.dates import DateOrder, Mention, day_heading, mentions
from planner.files.values.hours import hours_in, is_day_off, is_one_time
from planner.files.values.words import plain

# The columns that a grid has for each date.
DAY_COLUMNS = ("hours", "start", "end", "break_minutes", "break_from", "break end", "break times")
_WEEKDAY_LETTERS = ("mtwtfss", "mdmdfss", "lmmjvsd", "lmxjvsd")
_WEEK = 7


def _days(texts: Sequence[str]) -> dict[int, Mention]:
    return {at: day for at, text in enumerate(texts) if (day := day_heading(text))}


def _is_run(days: Sequence[Mention]) -> bool:
    """Whether headings follow each other as days do. Bare numbers must count up, or they may be anything."""
    distinct = [day for day, before in zip(days, [None, *days], strict=False) if day != before]
    if all(day.month or day.weekday is not None for day in distinct):
        return len(distinct) > 1 or (len(distinct) == 1 and distinct[0].month is not None)
    numbers = [day.day or 0 for day in distinct]
    return len(numbers) > 1 and all(after == before + 1 or after == 1 for before, after in pairwise(numbers))


def is_date_row(texts: Sequence[str]) -> bool:
    """Whether a row heads its columns with days, and holds no shifts."""
    days = _days(texts)
    if len(days) > 1 and not any(day.month or day.weekday is not None for day in list(days.values())[1:]):
        # The first may be the month or the week's number.
        days = days if _is_run(list(days.values())) else dict(list(days.items())[1:])
    among = [text for at, text in enumerate(texts) if text and min(days, default=0) < at < max(days, default=0)]
    others = [text for text in among if not day_heading(text) and not candidates(text, SHIFTS)]
    return _is_run(list(days.values())) and len(others) <= len(days) // _WEEK


def _is_heading_row(texts: Sequence[str], first_day: int) -> bool:
    """Whether a row goes on with the header: weekdays, or Start and Finish."""
    cells = [text for text in texts[first_day:] if text]
    if is_date_row(texts) or _are_weekday_letters(cells):
        return True
    weekdays = [day for text in cells if (day := day_heading(text)) and day.day is None]
    names = [named[0].name for text in cells if not is_day_off(text) and (named := candidates(text, SHIFTS))]
    return bool(cells) and (len(weekdays) == len(cells) or (bool(names) and 2 * len(names) >= len(cells) > 0))


def _are_weekday_letters(cells: Sequence[str]) -> bool:
    letters = "".join(plain(text) for text in cells if len(text) == 1)
    return len(letters) >= _WEEK and any(letters[: 2 * _WEEK] in week * 3 for week in _WEEKDAY_LETTERS)


def header_depth(sheet: Sheet, header: int) -> int:
    """How many rows a grid's header takes from this one."""
    first_day = min(_days(sheet.texts(header)), default=0)
    return next((depth for depth in (1, 2, 3) if not _is_heading_row(sheet.texts(header + depth), first_day)), 3)


def find_grid(sheet: Sheet, known: Known) -> Layout | None:
    """The layout of a roster with dates across, if the sheet is one."""
    rows = range(min(len(sheet.rows), limits.SPARE_ROWS))
    for header in (row for row in rows if is_date_row(sheet.texts(row))):
        layout = grid_layout(sheet, known, header, header_depth(sheet, header))
        if "worker" in layout.columns and _holds_shifts(sheet, layout):
            return layout
    return None


def _holds_shifts(sheet: Sheet, layout: Layout) -> bool:
    """A title with a date in it also looks like a row of dates, but has a plain header under it."""
    daily = [at for at, name in enumerate(layout.columns) if name in DAY_COLUMNS]
    days = set(column_days(sheet, layout).values())
    cells = [text for row in sample_rows(sheet, layout.first_row, 40) for at in daily if (text := sheet.text(row, at))]
    if len(days) == 1:
        return layout.depth == 1 and len(daily) == 1 and any(hours_in(text).spans for text in cells[:1] + cells[-1:])
    return not cells or any(hours_in(text).spans or is_one_time(text) or len(text) <= 12 for text in cells)


def grid_layout(sheet: Sheet, known: Known, header: int, depth: int) -> Layout:
    """Columns under a date hold that day's shift. The others are about the person."""
    matcher = Matcher(sheet, SHIFTS, known, header, depth)
    plain_layout, parts = matcher.layout(), header_parts(sheet, header, depth)
    dated = [at for at, texts in enumerate(parts) if any(map(day_heading, texts))]
    if dated and dated[0] == 0 and sum(map(_is_name, matcher.values(0))) > 0.8 * len(matcher.values(0)):
        dated = dated[1:]
    span = range(dated[0], dated[-1] + _step(dated)) if dated else range(0)
    names = [
        name if name not in (*DAY_COLUMNS, "length", "date") or "break" in name else "" for name in plain_layout.columns
    ]
    for at in (at for at in span if at < len(names)):
        names[at] = _day_column(parts[at], matcher.values(at), is_dated=at in dated)
    if "worker" not in names:
        _find_names(names, matcher, range(span.start))
    guesses = tuple(guess for guess in plain_layout.guesses if guess.position not in span)
    return Layout(header, tuple(names), "dates_across", depth, guesses)


def _is_name(text: str) -> bool:
    return text[:1].isalpha() and not is_day_off(text) and not hours_in(text).spans and len(text) > 2


def _step(dated: Sequence[int]) -> int:
    """The columns that each date takes, where only its first one is headed."""
    return min((after - before for before, after in pairwise(dated)), default=1)


def _day_column(parts: Sequence[str], values: Sequence[str], *, is_dated: bool) -> str:
    words = [text for text in parts if not day_heading(text) and len(text) > 1 and not text.isdecimal()]
    if not words:
        return "hours" if is_dated or values else ""
    named = [one.name for one in candidates(words[-1], SHIFTS) if one.name in DAY_COLUMNS]
    if named[:1] == ["hours"] and all(is_one_time(text) or is_day_off(text) for text in values):
        return ""
    if not named and is_dated and any(hours_in(text).spans for text in values):
        return "hours"
    return named[0] if named else ""


def _find_names(names: list[str], matcher: Matcher, beside: range) -> None:
    """With no header for them, the names are in the column with the most different words."""
    variety = {at: len({text for text in matcher.values(at) if text[:1].isalpha()}) for at in beside if not names[at]}
    if variety:
        names[max(variety, key=lambda at: (variety[at], len(matcher.values(at))))] = "worker"


def column_days(sheet: Sheet, layout: Layout, header: int | None = None) -> dict[int, Mention]:
    """What the header at a row says of each daily column's date. A date holds until the next one."""
    header = layout.header if header is None else header
    depth = layout.depth if header == layout.header else header_depth(sheet, header)
    days: dict[int, Mention] = {}
    day: Mention | None = None
    for at, name in enumerate(layout.columns):
        said = [heading for row in range(header, header + depth) if (heading := day_heading(sheet.text(row, at)))]
        for part in said:
            day = part if part is said[0] or day is None else day.completed(part)
        if name in DAY_COLUMNS and day:
            days[at] = day
    return days


def period_of(sheet: Sheet, layout: Layout, header: int, first_day: int) -> Mention:
    """What the words around a grid's header say of its first date, or of its month and year."""
    above = [sheet.texts(row) for row in range(header, max(header - 4, -1), -1)]
    texts = [text for row in above for text in reversed(row[: first_day + 1]) if text]
    texts = [text for text in texts if text != sheet.text(header, first_day)]
    period = Mention()
    for text in (*texts, *reversed(titles(sheet, layout)), *names_of(sheet)):
        # A person may be named May or June, but a title with shifts beside it is none.
        if not any(text in row and any(hours_in(cell).spans for cell in row[first_day:]) for row in above):
            period = period.completed(next(iter(mentions(text)), Mention())._replace(weekday=None))
    return period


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


def _first_dates(days: Sequence[Mention], period: Mention, anchor: date) -> list[date]:
    first = days[0]
    if period.day and (begins := period.nearest(anchor)):
        return [found] if (found := first.nearest(begins + timedelta(3 if first.day is None else 0))) else []
    if first.day is None:
        week = first.nearest(anchor - timedelta(3))
        return [week] if week else []
    years = [period.year] if period.year else range(anchor.year - 2, anchor.year + 3)
    # A month's roster may begin with the last days of the month before.
    months = [first.month] if first.month else [period.month, period.month - 1] if period.month else range(1, 13)
    found_dates = (
        Mention(first.day, month or 12, year - (month == 0)).nearest(anchor) for year in years for month in months
    )
    return [one for one in found_dates if one]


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


def find_upright_grid(sheet: Sheet) -> Layout | None:
    """The layout of a roster with dates down the side and people across, if the sheet is one."""
    for first in range(1, min(len(sheet.rows), limits.SPARE_ROWS)):
        days = [day for row in range(first, first + 3) if (day := day_heading(sheet.text(row, 0)))]
        if len(set(days)) == len(days) > 1 and day_heading(sheet.text(first, 0)) and _is_run(days):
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
