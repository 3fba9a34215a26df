"""The hours that one line of a roster gives: a start and an end, a range, a code with a key, or a day off."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from planner.files.tables.row import Row
from planner.files.values.hours import OFF, hours_in, is_day_off, is_one_time
from planner.files.values.numerals import is_numeral
from planner.files.values.words import UNKNOWNS, is_error, plain
from planner.model.clock import MINUTES_PER_DAY, MINUTES_PER_HOUR

# A bare end before its start means the next day, unless the shift would then be longer than this.
_LONGEST_NIGHT_SHIFT = 16 * MINUTES_PER_HOUR
_HALF_DAY = MINUTES_PER_DAY // 2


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
    times, hours = [*row.cells("start"), *row.cells("end")], row.cells("hours")
    if any(is_day_off(text) and len(text) > 2 for text in row.cells("absence")):
        return True
    says_off = [key.get(plain(text)) == OFF or (plain(text) not in key and is_day_off(text)) for text in hours]
    if hours and all(says_off) and (not times or len(hours[0]) > 1):
        return True
    if len(times) == 2 and times[0] == times[1] and not times[0].strip("0:."):
        return True
    return not hours and all(key.get(plain(text), OFF if is_day_off(text) else "") == OFF for text in times)


def _written(row: Row, key: Mapping[str, str]) -> list[_Texts]:
    starts, ends, hours = row.cells("start"), row.cells("end"), row.cells("hours")
    if len(starts) > 1 and len(starts) == len(ends):
        pairs = zip(starts, ends, strict=True)
        return [
            _Texts("start", start, "end", end) for start, end in pairs if not (is_day_off(start) and is_day_off(end))
        ]
    if starts and (
        plain(starts[0]) in key or (ends in ([], starts) and hours_in(starts[0]).spans and " " not in starts[0][:11])
    ):
        return _from_words(row, "start", starts[0], key)
    if starts or not hours:
        return [_Texts("start", row.meant("start"), "end", row.meant("end"))]
    times = [*hours, *ends]
    if len(times) % 2 == 0 and all(map(is_one_time, times)):
        return [_Texts("hours", start, "hours", end) for start, end in list(pairwise(times))[::2]]
    return [texts for text in dict.fromkeys(hours) for texts in _from_words(row, "hours", text, key)]


def _from_words(row: Row, column: str, text: str, key: Mapping[str, str]) -> list[_Texts]:
    spans, rest = hours_in(key.get(plain(text), text))
    if not spans:
        _say_not_hours(row, column, text)
    elif rest and is_day_off(rest) and len(rest) > 2:
        row.warn(column, "has hours but says that they are not worked, so there is no shift")
        return []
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
        if not row.unread:
            row.fail("hours" if row.has("hours") else "start", "must be filled in")
        return None
    if not texts.end and (length := row.value("length")):
        return Span(start, start + length)
    clock = row.conventions.dating.calendar.clock
    end = row.time(texts.end_column, after=start, text=texts.end, on=clock.date_of(start))
    if end is None:
        if not row.unread:
            row.fail("length" if row.has("length") else "end", "must be filled in")
        return None
    written = row.written(texts.end_column, texts.end)
    is_bare = not written.dates and not row.text("end date") and (written.minutes or 0) < MINUTES_PER_DAY
    is_too_long = is_bare and clock.hhmm(end) < clock.hhmm(start) and end - start > _LONGEST_NIGHT_SHIFT
    if is_too_long and is_numeral(texts.end) and len(texts.end) < 3 and len(texts.start) < 3:
        row.note(texts.end_column, "ends before it starts, so the end is taken as in the afternoon")
        return Span(start, end - _HALF_DAY)
    if end <= start or is_too_long:
        row.fail(
            texts.end_column, "is not after the start; for a long shift into the next day, give the date or add +1"
        )
    return Span(start, end)
