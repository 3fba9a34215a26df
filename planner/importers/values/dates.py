"""Dates in words and in part, as titles, file names and the heads of rosters give them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from planner.importers.values.words import plain
from planner.model.clock import FIRST_YEAR, LAST_YEAR
from planner.model.sources import DateOrder

_MONTH_NAMES = (
    "january januar janvier enero januari gennaio janeiro",
    "february februar fevrier febrero februari febbraio fevereiro",
    "march marz mars marzo maart marco mrz mrt",
    "april avril abril aprile",
    "may mai mayo mei maggio maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_WEEKDAY_NAMES = (
    "monday mon mo montag lundi lun lunes maandag ma lunedi",
    "tuesday tues tue tu dienstag di mardi martes dinsdag martedi",
    "wednesday weds wed we mittwoch mi mercredi mer miercoles mie woensdag wo mercoledi",
    "thursday thurs thur thu th donnerstag do jeudi jeu jueves jue donderdag giovedi",
    "friday fri fr freitag vendredi ven viernes vie vrijdag vr venerdi",
    "saturday sat sa samstag samedi sam sabado sab zaterdag za sabato",
    "sunday sun su sonntag so dimanche dim domingo dom zondag zo domenica",
)
MONTHS = {
    short: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for short in (name[:3], name[:4], name)
    if short not in ("jui", "set", "out", "gen", "mag", "marc")
}
WEEKDAYS = {name: weekday for weekday, names in enumerate(_WEEKDAY_NAMES) for name in names.split()}

_MONTH = "(?<![a-z])(?P<name>" + "|".join(sorted(MONTHS, key=len, reverse=True)) + r")(?![a-z])\.?"
_DAY = r"(?<![\d:])(?P<day>\d{1,2})(?:st|nd|rd|th|er|\.)?"
_YEAR = r"(?:[-/,\s']*(?P<year>(?:19|20)\d\d|(?<![,\s])\d\d|\d\d$)(?![\d:]))?"
_DATES = [
    re.compile(pattern)
    for pattern in (
        r"(?<!\d)(?P<year>(?:19|20)\d\d)[-/. ]?(?P<month>\d\d)[-/. ]?(?P<day>\d\d)(?!\d)",
        r"(?<!\d)(?P<year>(?:19|20)\d\d)[-/.](?P<month>\d{1,2})[-/.](?P<day>\d{1,2})(?!\d)",
        r"(?<![\d.])(?P<day>\d{1,2})\.\s?(?P<month>\d{1,2})\.(?:\s?(?P<year>\d{4}|\d\d)(?![\d:]))?",
        r"(?<![\d/])(?P<first>\d{1,2})[-/ ](?P<second>\d{1,2})[-/ ](?P<year>(?:19|20)\d\d)(?!\d)",
        r"(?<![\d/])(?P<first>\d{1,2})[-/](?P<second>\d{1,2})[-/](?P<year>\d\d)(?![\d:])",
        _DAY + r"[-/\s]?(?:of |de )?" + _MONTH + r"(?: de)?" + _YEAR,
        _MONTH + r"[-\s]?" + _DAY + r"(?![\d:])" + _YEAR,
        r"(?<![\d/])(?P<first>\d{1,2})/(?P<second>\d{1,2})(?![\d/])",
        r"(?<!\d)(?P<day>\d\d)(?P<month>\d\d)(?P<year>20\d\d)(?!\d)",
    )
]
_MONTH_AND_YEAR = re.compile(_MONTH + r"|(?<!\d)(?:19|20)\d\d[-/](?P<month>\d\d)(?!\d)")
_LONE_YEAR = re.compile(r"(?<![\d:])(?:19|20)\d\d(?![\d:])")
_MAR = re.compile(r"^mar\.?,? (?=\d\d?(?:[-/.]\d\d?\b(?!:)| (?:de )?" + _MONTH + "))")
_HEAD = re.compile(r"(?P<day>\d{1,2})(?:st|nd|rd|th|er|\.)?(?:(?<=\.)(?P<month>\d\d)|-(?P<second>\d\d))?")
# Within this many days of the planned date, a date is the one meant even if its weekday is wrong.
_NEAR_DAYS = 45


class Mention(NamedTuple):
    """What some words say of a date. Any part may be missing."""

    day: int | None = None
    month: int | None = None
    year: int | None = None
    weekday: int | None = None
    # Whether day and month may be the other way round, as in 03/04.
    swappable: bool = False

    def completed(self, other: "Mention") -> "Mention":
        """With the parts that it lacks taken from another."""
        parts = (theirs if mine is None else mine for mine, theirs in zip(self[:4], other[:4], strict=True))
        day, month, year, weekday = parts
        return Mention(day, month, year, weekday, self.swappable or (self.day is None and other.swappable))

    def in_order(self, order: DateOrder | None) -> "Mention":
        """With day and month settled by an order."""
        if self.swappable and order == "mdy":
            return self._replace(day=self.month, month=self.day, swappable=False)
        return self._replace(swappable=False)

    def nearest(self, anchor: date) -> date | None:
        """The date that fits and is closest to the anchor. None if there is no such date, or no day is said."""
        fitting = sorted(self._dates(anchor), key=lambda one: abs(one - anchor))
        if fitting and self.month and abs(fitting[0] - anchor).days <= _NEAR_DAYS:
            return fitting[0]
        return next((one for one in fitting if one.weekday() == self.weekday), fitting[0] if fitting else None)

    def _dates(self, anchor: date) -> Iterator[date]:
        if self.day is None:
            if self.weekday is not None:
                yield from (anchor + timedelta(days) for days in range(-3, 4))
            return
        for year in [self.year] if self.year else range(anchor.year - 5, anchor.year + 6):
            for month in [self.month] if self.month else range(1, 13):
                with suppress(ValueError):
                    yield date(year, month, self.day)


def _mention(parts: dict[str, str | None]) -> Mention:
    numbers = {name: int(text) for name, text in parts.items() if text and name != "name"}
    year = numbers.get("year")
    if year is not None and year < 100:
        year += 2000
    if "first" in numbers:
        return _in_either_order(numbers["first"], numbers["second"], year)
    return Mention(numbers["day"], MONTHS.get(parts.get("name") or "") or numbers["month"], year)


def _in_either_order(first: int, second: int, year: int | None) -> Mention:
    if second > 12:
        return Mention(second, first, year)
    return Mention(first, second, year, swappable=first <= 12 and first != second)


def without_mar(words: str) -> str:
    """Before a date, `mar.` is the French or Spanish Tuesday, and not March."""
    return _MAR.sub("tue ", words)


def _is_a_date(found: Mention) -> bool:
    return (
        0 < (found.day or 0) <= 31 and 0 < (found.month or 0) <= 12 and FIRST_YEAR <= (found.year or 2000) < LAST_YEAR
    )


def _take_dates(text: str) -> tuple[list[Mention], str]:
    """The dates with a day and a month in a text, from left to right, and the text without them."""
    rest, found = plain(text).replace("_", " "), []
    for pattern in _DATES:
        for match in list(pattern.finditer(rest)):
            if _is_a_date(mention := _mention(match.groupdict())):
                found.append((match.start(), mention))
                rest = rest[: match.start()] + "|" * len(match[0]) + rest[match.end() :]
    return [mention for _, mention in sorted(found, key=lambda pair: pair[0])], rest.replace("|", " ")


def _weekday_in(text: str, shortest: int) -> int | None:
    words = [word for word in re.findall(r"[a-z]+", text) if len(word) >= shortest]
    return next((WEEKDAYS[word] for word in words if word in WEEKDAYS), None)


@lru_cache(maxsize=2000)
def mentions(text: str) -> tuple[Mention, ...]:
    """Each date in a title or a name. With none, whatever it says of a month, a year or a weekday."""
    found, rest = _take_dates(text[:300])
    month, year = _MONTH_AND_YEAR.search(rest), _LONE_YEAR.search(rest)
    around = Mention(
        month=(MONTHS.get(month["name"] or "") or int(month["month"])) if month else None,
        year=int(year[0]) if year else None,
        weekday=_weekday_in(rest, 3) if len(found) < 2 else None,
    )
    if found:
        return tuple(one.completed(around) for one in found)
    return (around,) if around != Mention() else ()


@lru_cache(maxsize=5000)
def day_heading(text: str) -> Mention | None:
    """The day that a cell names, if it holds nothing else: `18/05/2027`, `Tue 18 May`, `18th` or `Tuesday`."""
    if not 0 < len(text) <= 40:
        return None
    found, rest = _take_dates(without_mar(plain(re.sub(r"[ T]00:00(:00)?$", "", text))))
    weekday = _weekday_in(re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", rest), 2)
    others = [word for word in re.findall(r"[^\s,()]+", rest) if word.strip(".-") not in ("", *WEEKDAYS)]
    if len(found) + len(others) > 1:
        return None
    if found:
        return found[0]._replace(weekday=weekday)
    if others:
        return _day_of_month(others[0], weekday)
    return None if weekday is None else Mention(weekday=weekday)


def _day_of_month(word: str, weekday: int | None) -> Mention | None:
    head = _HEAD.fullmatch(word)
    if head is None:
        return None
    day, month = int(head["day"]), int(head["month"] or head["second"] or 0)
    return Mention(day, month or None, weekday=weekday) if 0 < day <= 31 and month <= 12 else None
