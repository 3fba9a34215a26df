"""The hours that one line of a roster gives: a start and an end, a range, a code with a key, or a day off."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from planner.importers.lists.readers.absences import is_absence, is_away
from planner.importers.tables.fit import is_bare_date, is_time
from planner.importers.tables.row import Row
from planner.importers.values.hours import OFF, hours_in, is_day_off, is_one_time
from planner.importers.values.numerals import is_numeral
from planner.importers.values.words import UNKNOWNS, is_error, plain
from planner.model.clock import MINUTES_PER_DAY, MINUTES_PER_HOUR

# A bare end before its start means the next day, unless the shift would then be longer than this.
_LONGEST_NIGHT_SHIFT = 16 * MINUTES_PER_HOUR
_HALF_DAY = MINUTES_PER_DAY // 2
_SHORT_TIME = re.compile(r"(?:[1-9]|1[0-2])(?::\d\d)?")


class Span(NamedTuple):
    start: int
    end: int


class _Texts(NamedTuple):
    """A start and an end as written, each with the column that it is in."""

    start_column: str
    start: str
    end_column: str
    end: str


def spans_of(row: Row, key: Mapping[str, str], *, may_be_off: bool) -> list[Span]:
    """Empty for a day off, and for a line that cannot be read, which then has `unread` cells."""
    if may_be_off and _is_off(row, key):
        return []
    spans: list[Span] = []
    for texts in _written(row, key):
        if span := _span(row, texts, spans[-1].start if spans else None):
            spans.append(span)
    return [] if row.unread else spans


def _is_off(row: Row, key: Mapping[str, str]) -> bool:
    def says_off(text: str) -> bool:
        return is_day_off(key.get(plain(text), text))

    times, hours = [*row.cells("start"), *row.cells("end")], row.cells("hours")
    if is_away(row):
        return True
    if hours and all(map(says_off, hours)):
        # Beside times, a lone X or dash is only a mark.
        return not times or len(hours[0]) > 1
    return _are_zeros(times) or (not hours and all(map(says_off, times)))


def _are_zeros(times: list[str]) -> bool:
    return len(times) == 2 and not "".join(times).strip("0:.")


def _written(row: Row, key: Mapping[str, str]) -> list[_Texts]:
    starts, ends, hours = row.cells("start"), row.cells("end"), row.cells("hours")
    if starts or not hours:
        return _under_start_and_end(row, starts, ends, key)
    times = [*hours, *ends]
    if len(times) % 2 == 0 and all(map(is_one_time, times)):
        return [_Texts("hours", start, "hours", end) for start, end in zip(times[::2], times[1::2], strict=True)]
    return [texts for text in dict.fromkeys(hours) for texts in _from_words(row, "hours", text, key)]


def _under_start_and_end(row: Row, starts: list[str], ends: list[str], key: Mapping[str, str]) -> list[_Texts]:
    """There may be several pairs, or a range or a code in the place of one."""
    if len(starts) > 1 and len(starts) == len(ends):
        worked = (pair for pair in zip(starts, ends, strict=True) if not all(map(is_day_off, pair)))
        return [_Texts("start", start, "end", end) for start, end in worked]
    if starts and ends in ([], starts) and _stands_for_hours(starts[0], key):
        return _from_words(row, "start", starts[0], key)
    return [_Texts("start", row.meant("start"), "end", row.meant("end"))]


def _stands_for_hours(text: str, key: Mapping[str, str]) -> bool:
    return not is_time(text) and (plain(text) in key or bool(hours_in(text).spans))


def _from_words(row: Row, column: str, text: str, key: Mapping[str, str]) -> list[_Texts]:
    spans, rest = hours_in(key.get(plain(text), text))
    if is_absence(rest if spans else text.partition(" ")[2].strip("()- ")):
        row.warn(column, "gives a shift but says that it is not worked, so there is none")
        return []
    if not spans and is_bare_date(text):
        row.fail(column, "is a date, which is what a spreadsheet makes of 6-2; write the hours like 06:00-14:00")
    elif not spans:
        _say_not_hours(row, column, text)
    elif rest and rest not in key and "break" not in rest:
        row.warn(column, "has words beside the hours, which are passed over")
    return [_Texts(column, start, column, end) for start, end in spans]


def _say_not_hours(row: Row, column: str, text: str) -> None:
    if is_error(text):
        row.meant(column)
    elif text.casefold() in UNKNOWNS:
        row.warn(column, "is not known yet, so there is no shift")
    elif is_one_time(text) and not (text.isdecimal() and len(text) < 3):
        row.fail(column, "must give a start and an end, like 06:00-14:00")
    else:
        row.fail(column, "is not hours or a day off, and the roster has no key for it", (OFF,), "shift_code")


def _span(row: Row, texts: _Texts, after: int | None) -> Span | None:
    start = row.time(texts.start_column, after=after, text=texts.start)
    if start is None:
        _require(row, "hours" if row.has("hours") else "start")
        return None
    if not texts.end and (length := row.value("length")):
        return Span(start, start + length)
    clock = row.conventions.dating.calendar.clock
    end = row.time(texts.end_column, after=start, text=texts.end, on=clock.date_of(start))
    if end is None:
        _require(row, "length" if row.has("length") else "end")
        return None
    return _checked(row, texts, Span(start, end))


def _require(row: Row, column: str) -> None:
    if not row.unread:
        row.fail(column, "must be filled in")


def _checked(row: Row, texts: _Texts, span: Span) -> Span:
    """`8-4` ends in the afternoon. Any other end that is not after its start is an error."""
    is_too_long = span.end - span.start > _LONGEST_NIGHT_SHIFT and _rolled_over(row, texts, span)
    if is_too_long and _lacks_am_and_pm(texts):
        return _on_a_twelve_hour_clock(row, texts, span)
    if _is_late_shift(row, texts):
        row.warn("hours", "is taken as in the afternoon, as the roster keeps a twelve-hour clock")
        return Span(span.start + _HALF_DAY, span.end + _HALF_DAY)
    if span.end - span.start > _HALF_DAY and _SHORT_TIME.fullmatch(texts.start) and _says_pm_once(texts):
        return Span(span.start + _HALF_DAY, span.end)
    if span.end <= span.start or is_too_long:
        message = "is not after the start; for a long shift into the next day, give the date or add +1"
        row.fail(texts.end_column, message)
    return span


def _lacks_am_and_pm(texts: _Texts) -> bool:
    """`8-4` or `7:30-3:30`. Minutes in cells of their own are more likely a slip."""
    if is_numeral(texts.end) and max(len(texts.start), len(texts.end)) < 3:
        return True
    return texts.start_column == texts.end_column and all(map(_SHORT_TIME.fullmatch, (texts.start, texts.end)))


def _says_pm_once(texts: _Texts) -> bool:
    """In `1-9pm` it holds for both. From 5 on, it may be a long day."""
    return texts.start_column == texts.end_column and "p" in texts.end and int(texts.start.split(":")[0]) < 5


def _on_a_twelve_hour_clock(row: Row, texts: _Texts, span: Span) -> Span:
    if _is_night_shift(row, texts):
        row.warn(texts.end_column, "is taken as the night shift, as another shift ends when it starts")
        return Span(span.start + _HALF_DAY, span.end)
    row.note(texts.end_column, "ends before it starts, so the end is taken as in the afternoon")
    return Span(span.start, span.end - _HALF_DAY)


def _is_late_shift(row: Row, texts: _Texts) -> bool:
    """`2-10` on a twelve-hour clock."""
    is_shorthand = texts.start_column == "hours" and texts.start in ("1", "2", "3") and texts.end.isdecimal()
    notations = row.conventions.notations
    return is_shorthand and (notations.is_twelve_hour or texts.start in notations.afternoon_hours)


def _is_night_shift(row: Row, texts: _Texts) -> bool:
    """`10-6` on a twelve-hour clock, where it takes over from `2-10`."""
    notations = row.conventions.notations
    return notations.is_twelve_hour and any((start, texts.start) in notations.ranges for start in ("1", "2", "3"))


def _rolled_over(row: Row, texts: _Texts, span: Span) -> bool:
    """Whether the end is on the next day only because it is earlier on the clock."""
    written, clock = row.written(texts.end_column, texts.end), row.conventions.dating.calendar.clock
    is_bare = not written.dates and not row.text("end date") and (written.minutes or 0) < MINUTES_PER_DAY
    return is_bare and clock.hhmm(span.end) < clock.hhmm(span.start)
