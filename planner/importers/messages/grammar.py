"""Cuts a text into messages. Every line that is not blank is either understood or listed."""

import calendar
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from planner.importers.messages.body import Body
from planner.importers.messages.mail import Text, mail_date
from planner.model.airline_messages import AirlineMessage
from planner.model.names import flight_key
from planner.storage.problems import Problem

NOT_UNDERSTOOD = "is not understood"
MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_LONGEST_LINE = 400
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ufeff\u200b]")
_QUOTED = re.compile(r"^(> ?)+")
_ADDRESSES = re.compile(r"Q[A-Z]( +[A-Z\d]{7,8})+")
_MORE_ADDRESSES = re.compile(r"[A-Z\d]{7,8}( +[A-Z\d]{7,8})*")
_SENDER = re.compile(r"\.[A-Z\d]{7,8}(?: +(?:[A-Z\d]{2,3}/ ?)?(\d\d)([01]\d|2[0-3])([0-5]\d)\b.*)?")
_FRAME = re.compile(r"(ZCZC|NNNN|PDM)\b.*|[-=_*]+")
_MAIL_HEADER = re.compile(r"(FROM|TO|CC|SUBJECT|SENT|DATE): *(.*)")
_START = re.compile(r"(PAL|CAL|PSM)(?: +(\S+/\d.*))?")
_FLIGHT = re.compile(
    rf"((?:[A-Z]{{2,3}}|[A-Z]\d|\d[A-Z]) ?\d{{1,4}}[A-Z]?)/(\d\d?)({'|'.join(MONTHS)})(?:\d\d)?"
    r" +([A-Z]{3})(?: +PART ?([1-9]\d?))?"
)
_END = re.compile(r"END ?(?:(PAL|CAL|PSM)|PART ?\d\d?)")

# The day of the month, the hour and the minute, in UTC.
Stamp = tuple[int, int, int]


@dataclass
class Found:
    """A message, where it begins, and the times that came with it."""

    message: AirlineMessage
    source: str
    line: int
    stamp: Stamp | None
    date: datetime | None


@dataclass
class Parsed:
    """`unread` has each line that is not understood, and `notes` what else there is to know."""

    found: list[Found] = field(default_factory=list)
    unread: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)


def parse(texts: Collection[Text], codes: Collection[str]) -> Parsed:
    """The messages in some texts. `codes` are the assistance codes that the rules know."""
    parsed = Parsed()
    for text in texts:
        reader = _Reader(text, codes, parsed)
        for number, line in _lines(text.text):
            reader.read(number, line)
        reader.close()
    return parsed


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line that holds anything, without a teletype's control characters or an e-mail's quoting."""
    for number, raw in enumerate(re.split(r"\r*\n|\r", text), 1):
        line = _QUOTED.sub("", _CONTROL.sub("", raw)).replace("\xa0", " ").expandtabs(4).rstrip()
        if line:
            yield number, line.encode(errors="replace").decode()


class _Reader:
    def __init__(self, text: Text, codes: Collection[str], parsed: Parsed) -> None:
        self._source, self._codes, self._parsed = text.source, codes, parsed
        self._date = text.date
        self._stamp: Stamp | None = None
        self._after_addresses = False
        # A message's first line, until its flight line has come.
        self._opening: tuple[int, str] | None = None
        self._open: tuple[Found, Body] | None = None

    def read(self, number: int, line: str) -> None:
        words = line.strip().upper()
        words = words.rstrip("= ") or words
        is_understood = len(words) <= _LONGEST_LINE and (
            self._start(number, words) or self._envelope(words) or self._within(number, line.rstrip("= "), words)
        )
        if not is_understood:
            self._not_understood(number, line)
            if self._open:
                self._open[1].lose_track(line)

    def _not_understood(self, number: int, line: str) -> None:
        self._parsed.unread.append(Problem(f"{self._source}, line {number}", NOT_UNDERSTOOD, value=line, fatal=False))

    def _note(self, number: int, message: str, value: str | None = None) -> None:
        self._parsed.notes.append(Problem(f"{self._source}, line {number}", message, value=value, fatal=False))

    def _start(self, number: int, words: str) -> bool:
        if found := _START.fullmatch(words):
            self.close()
            self._opening = (number, found[1])
            words = found[2]
            if not words:
                return True
        if self._opening is None:
            return False
        (first, kind), self._opening = self._opening, None
        if message := _headed(kind, words):
            body = Body(message.kind, self._codes, self._note)
            self._open, self._stamp = (Found(message, self._source, first, self._stamp, self._date), body), None
        elif first != number:
            self._not_understood(first, kind)
        return message is not None

    def _envelope(self, words: str) -> bool:
        """An envelope also ends a message that was cut short."""
        after_addresses, self._after_addresses = self._after_addresses, False
        if _ADDRESSES.fullmatch(words) or (after_addresses and _MORE_ADDRESSES.fullmatch(words)):
            self._after_addresses = True
        elif (sender := _SENDER.fullmatch(words)) and (sender[1] or after_addresses):
            self._stamp = (int(sender[1]), int(sender[2]), int(sender[3])) if sender[1] else None
        elif header := _MAIL_HEADER.fullmatch(words):
            return self._open is None and self._mail_header(header[1], header[2])
        else:
            return _FRAME.fullmatch(words) is not None
        self.close()
        return True

    def _mail_header(self, name: str, value: str) -> bool:
        """As in an e-mail that was saved as text, or forwarded."""
        if name not in ("SENT", "DATE"):
            return True
        date = mail_date(value.title() if "+" not in value and "GMT" not in value else value)
        self._date = date or self._date
        return date is not None

    def _within(self, number: int, line: str, words: str) -> bool:
        if self._open is None:
            return False
        if end := _END.fullmatch(words):
            self.close(has_end=True, is_last=bool(end[1]))
            return True
        return self._open[1].read(number, line)

    def close(self, *, has_end: bool = False, is_last: bool = False) -> None:
        """End the message under way, if there is one."""
        if self._opening:
            self._not_understood(*self._opening)
        if self._open:
            found, body = self._open
            found.message = body.completing(found.message, has_end, is_last)
            self._parsed.found.append(found)
            if not has_end:
                self._note(found.line, f"the {found.message.title} has no last line, and may be cut short")
        self._opening = self._open = None


def _headed(kind: Any, words: str) -> AirlineMessage | None:
    """An empty message, from its flight line."""
    found = _FLIGHT.fullmatch(words)
    if found is None:
        return None
    day, month = int(found[2]), MONTHS.index(found[3]) + 1
    if not 1 <= day <= calendar.monthrange(2000, month)[1]:
        return None
    return AirlineMessage(kind, flight_key(found[1]), day, month, found[4], int(found[5] or 1))
