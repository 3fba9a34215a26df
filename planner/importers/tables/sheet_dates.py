"""The dates that a sheet holds, found quickly enough for a year of flights."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta
from weakref import WeakKeyDictionary

from planner.importers.sheets.sheet import Cell, Sheet, cell_text
from planner.importers.tables.columns import Table
from planner.importers.tables.layout import Layout, headers, names_of, titles
from planner.importers.tables.roster_dates import column_days, dates_of
from planner.importers.tables.time_context import Calendar, Dating, likely_order, shown_order
from planner.importers.values.dates import Mention, day_heading, mentions
from planner.importers.values.numerals import is_numeral
from planner.importers.values.times import Written, read_time
from planner.importers.values.words import plain
from planner.model.sources import Answers, DateOrder

_MINUTES = re.compile(r":[0-5]\d(?::[0-5]\d(?:\.\d+)?)?|(?<=[ T]\d\d)[0-5]\d$(?<!(?:19|20)\d\d)")
_NOT_THE_DAY = re.compile(r"\b(week|wk|w/[ceb]|woche|semaine|printed|generated|created|exported|updated|issued|run)\b")
_PERIOD = re.compile(r"\d\s?(?:[–—]|\bto\b)\s?\d|\b\d\d?-\d\d? [a-z]")
_ROWS_FOR_ORDER = 2000
_KEYS: WeakKeyDictionary[Sheet, dict[int, list[str]]] = WeakKeyDictionary()


def _hour_key(cell: Cell) -> str:
    """A time without its minutes, which still tells its date. A year has few enough hours to read each once."""
    if isinstance(cell, datetime) and cell.year > 1900:
        return cell_text(cell)[:13] + ":00"
    text = cell_text(cell)
    if len(text) in (10, 13) and text.isdecimal():
        return str(int(text[:10]) // 900 * 900)
    if len(text) > 10:
        return _MINUTES.sub(lambda found: ":00" if found[0][0] == ":" else "00", text, 1)
    return text


def hour_keys(sheet: Sheet, position: int) -> list[str]:
    """For each row, a text with the same date as its cell in a column."""
    columns = _KEYS.setdefault(sheet, {})
    if position not in columns:
        cells = [row[position] if position < len(row) else "" for row in sheet.rows]
        keys = {cell: _hour_key(cell) for cell in set(cells)}
        columns[position] = [keys[cell] for cell in cells]
    return columns[position]


def written_date(text: str) -> Written | None:
    """The date in a cell, even where its time of day cannot be read."""
    for attempt in (text, text.rpartition(" ")[0]):
        with suppress(ValueError):
            written = read_time(attempt)
            return written if written.dates else None
    return None


def _as_written(day: Mention) -> Written | None:
    if not day.day or not day.month:
        return None
    text = f"{day.day}/{day.month}" if day.swappable else f"{day.day}.{day.month}."
    return written_date(text + (f"{'/' if day.swappable else ''}{day.year}" if day.year else ""))


def dates_written(sheet: Sheet, layout: Layout, table: Table) -> Counter[Written]:
    """Every date in a sheet's columns of dates and times, or in a grid's header, with how often it stands there."""
    texts: Counter[str] = Counter()
    for position, name in enumerate(layout.columns):
        if name and table.by_name[name].holds in ("time", "date"):
            texts.update(_texts_with_dates(sheet, layout, table, position))
    is_grid = layout.shape == "dates_across"
    if is_grid:
        texts.update(_texts_in_grid(sheet, layout))
    seen: Counter[Written] = Counter()
    for text, times in texts.items():
        if written := written_date(text):
            seen[written] += times
    if is_grid and not seen:
        seen.update(filter(None, map(_as_written, column_days(sheet, layout).values())))
    return seen


def _texts_with_dates(sheet: Sheet, layout: Layout, table: Table, position: int) -> Iterable[str]:
    """All of a column that dates its rows. The others need only show the order of day and month."""
    name, first = layout.columns[position], layout.first_row
    if name in ("date", *table.dated_by):
        return hour_keys(sheet, position)[first:]
    if name.startswith("notified"):
        return {sheet.text(first, position): 0}
    return {sheet.text(row, position) for row in range(first, min(first + _ROWS_FOR_ORDER, len(sheet.rows)))}


def _texts_in_grid(sheet: Sheet, layout: Layout) -> list[str]:
    cells = {cell for row in sheet.rows[layout.header :] for cell in row}
    return [text for text in map(cell_text, cells) if len(text) > 2]


def _order_in_header(texts: Iterable[str]) -> DateOrder | None:
    words = plain(" ".join(texts))
    if re.search(r"mm?\W?dd?\W?yy", words):
        return "mdy"
    return "dmy" if re.search(r"dd?\W?mm?\W?yy", words) else None


def dating_of(sheet: Sheet, layout: Layout, table: Table, answers: Answers, calendar: Calendar) -> Dating:
    """Files from different systems differ, so what a sheet proves of itself comes before anything else."""
    seen = dates_written(sheet, layout, table)
    order = shown_order(seen) or answers.date_order or _order_in_header(headers(sheet, layout))
    return Dating(calendar, order or likely_order(seen, calendar.day) or calendar.order, answers.local_times)


def date_reader(dating: Dating) -> Callable[[str], date | None]:
    """A function from a cell to its date, which reads each text once. It gives None where there is none to read."""
    read: dict[str, date | None] = {"": None}

    def date_in(text: str) -> date | None:
        if text not in read:
            read[text] = _date_of_cell(text, dating)
        return read[text]

    return date_in


def _date_of_cell(text: str, dating: Dating) -> date | None:
    if written := written_date(text):
        with suppress(ValueError):
            return dating.local_date(written)
        return None
    heading = None if is_numeral(text) else day_heading(text)
    return heading.nearest(dating.anchor) if heading else None


def day_in(text: str, dating: Dating) -> date | None:
    """The one day that a title or a name gives. A period, or the day of printing, is none."""
    found = {mention for mention in mentions(text) if mention.day}
    if len(found) != 1 or _NOT_THE_DAY.search(plain(text)) or _PERIOD.search(plain(text)):
        return None
    (mention,) = found
    if mention.swappable and not dating.order:
        return _in_the_order_that_fits(mention, dating)
    return mention.in_order(dating.order).nearest(dating.anchor)


def _in_the_order_that_fits(mention: Mention, dating: Dating) -> date | None:
    """The reading that has the weekday named, or is the day in hand."""
    readings = [day for order in ("dmy", "mdy") if (day := mention.in_order(order).nearest(dating.anchor))]
    fitting = [day for day in readings if day.weekday() == mention.weekday or day == dating.calendar.day]
    return fitting[0] if len(fitting) == 1 else None


def title_date(sheet: Sheet, layout: Layout, dating: Dating) -> tuple[date, str] | None:
    """The day that the sheet's title, its name or its file's name gives, and those words."""
    for text in (*titles(sheet, layout)[:10], *names_of(sheet)):
        if day := day_in(text, dating):
            return day, text
    return None


def tab_date(sheet: Sheet, dating: Dating) -> date | None:
    """The day of a sheet named just `18`, `Tue` or `18.05`, in a workbook with one for each day."""
    heading, period = day_heading(sheet.name), [one for name in names_of(sheet)[1:] for one in mentions(name)]
    if heading is None:
        return None
    # A weekday alone is looked for in the week that begins on the day in hand.
    anchor = dating.anchor + timedelta(3) if heading.day is None else dating.anchor
    (day,) = dates_of([heading], period[0] if period else Mention(), anchor, dating.order)
    return day
