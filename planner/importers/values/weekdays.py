"""The days of the week on which a season's flight operates."""

import re

from planner.importers.values.dates import WEEKDAYS
from planner.importers.values.words import plain

_WHOLE_WEEK = frozenset(range(7))


def weekdays_in(text: str) -> frozenset[int]:
    """With Monday as 0, from `1.3.5..`, `X67`, `M-W-F--`, `Mon-Fri` or `Daily`."""
    words = plain(text)
    if words in ("daily", "d", "taglich", "quotidien", "diario"):
        return _WHOLE_WEEK
    if digits := re.fullmatch(r"(x)?[-._ ,/0]*[1-7][-._ ,/0-7]*", words):
        listed = frozenset(int(digit) - 1 for digit in re.findall("[1-7]", re.sub(r"^(\d)-(\d)$", _spelt_out, words)))
        return _WHOLE_WEEK - listed if digits[1] else listed
    if re.fullmatch(r"[-._m][-._t][-._w][-._t][-._f][-._s][-._s]", words):
        return frozenset(day for day, sign in enumerate(words) if sign.isalpha())
    return _named_weekdays(words)


def _spelt_out(span: re.Match[str]) -> str:
    return "".join(map(str, range(int(span[1]), int(span[2]) + 1)))


def _named_weekdays(words: str) -> frozenset[int]:
    names = re.findall(r"\w+", words)
    if not names or not WEEKDAYS.keys() >= set(names):
        raise ValueError("must be days of the week, like 1.3.5.. or Mon-Fri")
    days = {WEEKDAYS[name] for name in names}
    for first, last in re.findall(r"(\w+) ?[-–] ?(\w+)", words):
        days.update((WEEKDAYS[first] + step) % 7 for step in range((WEEKDAYS[last] - WEEKDAYS[first]) % 7))
    return frozenset(days)
