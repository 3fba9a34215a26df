"""A time as it was written, before anything around it is taken into account."""

import re
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache

from msgspec import Struct

from planner.importers.values.dates import MONTHS, WEEKDAYS, without_mar
from planner.importers.values.words import plain
from planner.model.clock import FIRST_YEAR, LAST_YEAR, MINUTES_PER_DAY

_EXCEL_EPOCH = datetime(1899, 12, 30)
_HELP = "is not a time; write it like 2026-03-14 08:05, or 08:05"
# Dates with no year are held in this one, which has a 29 February.
_ANY_YEAR = 2000
_WEEKDAY_NAME = "|".join(sorted(WEEKDAYS, key=len, reverse=True))
_WEEKDAY = re.compile(rf"^(?:{_WEEKDAY_NAME})\.?,?\s+|,?\s\(?(?:{_WEEKDAY_NAME})\)?(?=$|\s)")
# Databases and spreadsheets put a time of day on the first day that they know.
_DAY_ZERO = re.compile(r"(?:1899-12-3[01]|1900-01-00|(?:30/12|12/30|30\.12)[/.]1899|(?:0?0/0?1|0?1/0?0)/1900)[ t]")
_TIME_FIRST = re.compile(r"(\d{1,2}:\d\d(?:\s?[ap]m)?),? \(?(\d{1,4}[-/. ]\w{1,9}(?:[-/. ]\d{1,4})?)\)?")
_YEAR = r"(?P<year>(?:19|2\d)\d\d|\d{2})"
_DATES = [
    re.compile(pattern + r"(?:$|\s*[t,]\s*|\s+(?:at\s+|-\s+)?)")
    for pattern in (
        r"(?P<year>\d{4})[-/.](?P<month>\d{1,2})[-/.](?P<day>\d{1,2})",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<day>\d{1,2})\.\s?(?P<month>\d{1,2})\.\s?" + _YEAR,
        r"(?P<first>\d{1,2})[-/](?P<second>\d{1,2})[-/]" + _YEAR,
        r"(?P<day>\d{1,2})(?:st|nd|rd|th|\.)?[-/\s]?(?P<name>[a-z]{3,9})\.?[-/,\s]*" + _YEAR,
        r"(?P<name>[a-z]{3,9})\.?\s(?P<day>\d{1,2})(?:st|nd|rd|th)?,?\s" + _YEAR,
        r"(?P<day>\d{1,2})(?:st|nd|rd|th|\.)?[-/\s]?(?P<name>[a-z]{3,9})\.?",
        r"(?P<name>[a-z]{3,9})\.?\s(?P<day>\d{1,2})(?:st|nd|rd|th)?",
        r"(?P<day>\d{1,2})\.(?P<month>\d{1,2})\.",
        r"(?P<first>\d{1,2})/(?P<second>\d{1,2})",
    )
]
_CLOCK = re.compile(
    r"(?:(?P<hour>\d{1,2})\s?[:h.]\s?(?P<minute>\d\d)(?:[:.]\d\d(?:[.,]\d+)?)?"
    r"|(?P<packed>\d{3,4})(?:(?<=\d{4})[0-5]\d)?"
    r"|(?P<whole>\d{1,2})(?=\s?(?:h|[ap](?:\.?m|$))))"
    r"\s?(?:(?P<half>[ap])\.?m?\.?|h|hrs|uhr|lt?)?"
    r"\s?(?:(?P<utc>z|utc|gmt)|(?:utc|gmt)?(?P<sign>[+-])(?P<ahead>\d\d)(?::?(?P<part>\d\d))?"
    r"|\(?(?P<days>[+-]\d)d?\)?)?",
    re.ASCII,
)


class Written(Struct, frozen=True, gc=False):
    """`dates` is empty for a bare time, and holds day-first then month-first for 03/04/2026."""

    dates: tuple[date, ...]
    # After midnight, and past a day for 25:10 or 01:10+1. None for a bare date.
    minutes: int | None
    # Minutes ahead of UTC, where that was written.
    offset: int | None = None
    # For a date such as 14/03/2026: whether it shows that the day comes first.
    shows_day_first: bool | None = None
    has_year: bool = True


@lru_cache(maxsize=50_000)
def read_time(text: str) -> Written:
    """Raises `ValueError`, with words that say what would do."""
    words = _DAY_ZERO.sub("", _WEEKDAY.sub("", without_mar(plain(text))))
    # In an airline's 18MAY 2030, the last four digits are the time.
    words = re.sub(r"^(\d\d?[a-z]{3} \d\d)(\d\d)$", r"\1:\2", words)
    if swapped := _TIME_FIRST.fullmatch(words):
        words = f"{swapped[2]} {swapped[1]}"
    if re.fullmatch(r"\d+([.,]\d+)?", words, re.ASCII) and (written := _from_number(words.replace(",", "."))):
        return written
    for pattern in _DATES:
        found = pattern.match(words)
        parts = found.groupdict() if found else {}
        if found and parts.get("name", "may") in MONTHS:
            dates, shows_day_first = _dates(parts)
            rest = words[found.end() :]
            minutes, offset = _clock(rest) if rest else (None, None)
            return Written(dates, minutes, offset, shows_day_first, "year" in parts)
    if re.fullmatch(r"[\d:.]{3,5} ?- ?[\d:]{4,5}", words):
        raise ValueError("is two times, where one is wanted")
    return Written((), *_clock(words))


def _from_number(text: str) -> Written | None:
    """Epoch seconds, a spreadsheet's count of days, or digits run together."""
    value = float(text)
    if len(text) in (12, 14) and text.isdigit():
        return read_time(f"{text[:8]} {text[8:]}")
    for seconds in (value, value / 1000):
        if 6e8 < seconds < 4.2e9:
            return _at(datetime.fromtimestamp(seconds, UTC), offset=0)
    if 32_874 <= value < 73_051 and text[0] != "0":
        return _at(_EXCEL_EPOCH + timedelta(seconds=round(value * 86_400)), offset=None)
    return _part_of_a_day(text, value)


def _part_of_a_day(text: str, value: float) -> Written | None:
    if value == 0 or (value < 2 and len(text) > 4) or text == "0.5":
        return Written((), round(value * 86_400) // 60)
    if value < 1:
        raise ValueError("may be part of a day or hours and minutes; write it like 06:00")
    return None


def _at(moment: datetime, offset: int | None) -> Written:
    return Written((moment.date(),), moment.hour * 60 + moment.minute, offset)


def _dates(parts: dict[str, str]) -> tuple[tuple[date, ...], bool | None]:
    year = int(parts.get("year", _ANY_YEAR))
    year += 2000 if year < 100 else 0
    if not FIRST_YEAR <= year < LAST_YEAR:
        raise ValueError(f"must be in a year from {FIRST_YEAR} to {LAST_YEAR - 1}")
    try:
        if "first" not in parts:
            month = MONTHS[parts["name"]] if "name" in parts else int(parts["month"])
            return (date(year, month, int(parts["day"])),), None
        first, second = int(parts["first"]), int(parts["second"])
        if max(first, second) > 12:
            return (date(year, min(first, second), max(first, second)),), first > 12
        return tuple(dict.fromkeys((date(year, second, first), date(year, first, second)))), None
    except ValueError:
        raise ValueError("is not a date in the calendar") from None


def _clock(text: str) -> tuple[int, int | None]:
    """The minutes after midnight, and those ahead of UTC if a zone is written."""
    found = _CLOCK.fullmatch({"noon": "12:00", "midnight": "24:00"}.get(text, text))
    if found is None:
        raise ValueError(_HELP)
    hour, minute = _hour_and_minute(found)
    return hour * 60 + minute + int(found["days"] or 0) * MINUTES_PER_DAY, _offset(found)


def _hour_and_minute(found: re.Match[str]) -> tuple[int, int]:
    if found["packed"]:
        hour, minute = divmod(int(found["packed"]), 100)
    else:
        hour, minute = int(found["hour"] or found["whole"]), int(found["minute"] or 0)
    if minute > 59 or hour > (12 if found["half"] else 47):
        raise ValueError(_HELP)
    if found["half"]:
        hour = hour % 12 + (12 if found["half"] == "p" else 0)
    return hour, minute


def _offset(found: re.Match[str]) -> int | None:
    if not found["sign"]:
        return 0 if found["utc"] else None
    minutes = int(found["ahead"]) * 60 + int(found["part"] or 0)
    if minutes > 14 * 60:
        raise ValueError(_HELP)
    return -minutes if found["sign"] == "-" else minutes
