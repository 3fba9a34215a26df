"""What a cell of a roster says: hours, a day off, or a code."""

import re
from typing import NamedTuple

from planner.importers.values.words import is_blank, plain, squeezed

_TIME = r"(?:\d{3,4}|\d{1,2}(?:[:.h]\d{1,2}(?::\d\d)?|h)?)(?:\s?[ap]\.?m?\.?(?![a-z]))?|noon|midnight"
_TO = r"\s*(?:h|hrs|uhr)?\s*(?:[-–—−~>→]+|to|till?|until|bis|tot|a)\s*"
_SPAN = re.compile(
    rf"(?<![\w:.])({_TIME}){_TO}((?:{_TIME})(?:\s?\(?\+1\)?(?![\d:.]))?)(?:\s?(?:h|hrs|uhr)\b)?(?![\d:])"
)
_CLOCK = r"\d{1,2}[:.h]\d\d(?:\s?[ap]m)?|\d{4}"
_PAIR = re.compile(rf"(?<![\w:.])({_CLOCK})\s?[/ ]\s?({_CLOCK})(?![\d:])")
_DATED = re.compile(r"(\d\S{5,} \S+) (?:[-–—]|to) (\S+(?: \S+)?)")
_DATE = re.compile(r"\d{4}-\d\d-\d\d(?: 00:00)?|\d\d?-\d\d?-(?:\d\d){1,2}")
_ONE_TIME = re.compile(rf"{_TIME}|\d*\.\d+")
_DAYS_OFF = frozenset(
    """off dayoff o x xx 0 rd rdo do rest restday free notworking nw unavailable na absent abs
    al annualleave leave onleave hol hols holiday holidays vac vacation pto ph bh publicholiday bankholiday toil lieu
    sick sickness sickleave offsick sl ill ml mat maternity maternityleave paternity paternityleave unpaid unpaidleave
    training trg trn course frei urlaub krank repos conge conges maladie rtt cp libre descanso vacaciones baja
    vrij verlof ziek riposo ferie malattia folga ferias""".split()  # noqa: SIM905 (reads better than a list)
)
OFF = "off"
# Words that mean absence in any column. Holiday, Training or Unpaid may be about pay, a skill or a break.
_AWAY = (
    r"sick(?:ness)?|absent|no[- ]?show|awol|vacation|vac|pto|fmla|jury (?:duty|service)|bereavement|maternity|"
    r"paternity|suspended|leavers?|resigned|day off|rest day|krank|urlaub|maladie|conges?|vacaciones|ziek|verlof|"
    r"malattia"
)
_ABSENT = re.compile(rf"(?:(?:off|on|(?:called|phoned|rang) in|long[- ]term) )?(?:{_AWAY}|(?:\w+ )?leave)")
_HINT_OF_ABSENCE = re.compile(rf"\b(?:{_AWAY}|leave|holiday)\b")
_UNFILLED = re.compile(
    r"(?:open ?shifts?|open|unallocated|unassigned|unfilled|vacan(?:t|cy)|empty shift|(?:agency |temp )?tb[acd])\W*\d*"
)


class Hours(NamedTuple):
    """The texts of each start and end in a cell, and the words that stand beside them."""

    spans: list[tuple[str, str]]
    rest: str


def hours_in(text: str) -> Hours:
    """Finds `0700-1500`, `7am to 3pm` or both halves of `07:00-10:00 / 14:00-18:00`."""
    words = plain(text)
    if re.match(r"\d+[-/.]\w+[-/.]\d+ ", words) and (dated := _DATED.fullmatch(words)):
        return Hours([(dated[1], dated[2])], "")
    if _DATE.fullmatch(words):
        return Hours([], words)
    pattern = _SPAN if _SPAN.search(words) else _PAIR
    rest = re.sub(r"\band\b|[\s/&,;+|()]+", " ", pattern.sub(" ", words))
    return Hours(pattern.findall(words), " ".join(rest.split()))


def is_one_time(text: str) -> bool:
    """Whether a cell holds a time of day and nothing else."""
    return _ONE_TIME.fullmatch(plain(text)) is not None


def is_day_off(text: str) -> bool:
    """Whether a cell is blank, or names a rest day, leave or sickness."""
    return is_blank(text) or squeezed(text) in _DAYS_OFF or text in ("/", ".") or says_absent(text)


def says_absent(text: str) -> bool:
    """Whether a cell plainly says that somebody is away, whatever its column."""
    return _ABSENT.fullmatch(plain(text).strip("().!")) is not None


def hints_at_absence(text: str) -> bool:
    """Whether a cell has a word for being away among others, as in `covering sick leave`."""
    return _HINT_OF_ABSENCE.search(plain(text)) is not None


def is_unfilled(name: str) -> bool:
    """Whether a name is what a rostering system writes for a shift that nobody has."""
    return _UNFILLED.fullmatch(plain(name)) is not None
