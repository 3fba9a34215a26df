"""The text and the date of whatever holds messages: a paste, a text file, a saved e-mail or a folder of them."""

import email
import email.policy
import io
import os
import re
import struct
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta
from email.message import Message
from email.utils import parsedate_to_datetime
from html.parser import HTMLParser
from pathlib import Path
from typing import NamedTuple

from planner.importers.values.times import read_time
from planner.storage import limits
from planner.storage.paths import is_folder
from planner.storage.problems import InputError, Problem, refuse
from planner.storage.text import decode

MAIL_SUFFIXES = (".eml", ".msg")
MOST_FILES = 5_000
_FIRST_LINE = re.compile(r"^[\W_]*(PAL|CAL|PSM)\s+[>\s]*[A-Z\d]{3,8}/\d", re.MULTILINE | re.IGNORECASE)
_MAIL_HEADER = re.compile(
    rb"(?i)(from|received|return-path|date|subject|to|mime-version|message-id|delivered-to|x-[\w-]+):"
)
_HEAD_BYTES = 200_000
_NOT_MESSAGES = (".", "~$", "thumbs.db", "desktop.ini")
_OLE = b"\xd0\xcf\x11\xe0"
# In Outlook's file: the tags of the times of sending and of delivery, and the start of its clock.
_OUTLOOK_TIMES, _OUTLOOK_EPOCH = (0x00390040, 0x0E060040), datetime(1601, 1, 1, tzinfo=UTC)


class Text(NamedTuple):
    """`date` is an e-mail's. With no time zone, it is the airport's local time."""

    source: str
    text: str
    date: datetime | None = None


def has_messages(text: str) -> bool:
    """Whether some text has the first two lines of an airline message in it."""
    return _FIRST_LINE.search(text[:_HEAD_BYTES].replace("\r", "\n")) is not None


def holds_messages(path: Path) -> bool:
    """Whether a file is an e-mail or has messages, or a folder has such a file right in it."""
    try:
        if path.is_dir():
            return any(holds_messages(file) for file in sorted(path.iterdir())[:50] if file.is_file())
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
    except OSError:
        return False
    return path.suffix.lower() in MAIL_SUFFIXES or has_messages(
        head.replace(b"\0", b"").decode("latin-1").lstrip("ï»¿ÿþ")
    )


def texts_in(paths: Iterable[Path]) -> tuple[list[Text], list[Problem]]:
    """The texts in files and folders, by name. A file that cannot be read is a problem, and the rest are read."""
    texts: list[Text] = []
    problems: list[Problem] = []
    for file in _files(paths, problems):
        try:
            found = _texts(file.name, limits.read_bytes(file), problems)
            if not any(one.text.strip() for one in found):
                problems.append(Problem(file.name, "has no text", fatal=False))
            texts += found
        except InputError as error:
            problems += (Problem(one.source, f"{one.message}; it was not read", fatal=False) for one in error.problems)
    return texts, problems


def _files(paths: Iterable[Path], problems: list[Problem]) -> Iterator[Path]:
    for path in paths:
        if not is_folder(path):
            yield path
            continue
        files, refusals = [], list[OSError]()
        for folder, _, names in os.walk(path, onerror=refusals.append):
            files += [Path(folder, name) for name in names if not name.lower().startswith(_NOT_MESSAGES)]
            limits.check_count(path.name, len(files), MOST_FILES, "files")
        problems += (Problem(one.filename, f"cannot be read: {one.strerror}", fatal=False) for one in refusals)
        yield from sorted(files)


def _texts(source: str, content: bytes, problems: list[Problem]) -> list[Text]:
    if content.startswith(_OLE):
        return [_from_outlook(source, content)]
    head = content[:_HEAD_BYTES].lower()
    if source.lower().endswith(".eml") or (
        _MAIL_HEADER.match(content) and re.search(rb"\n(content-type|mime-version):", head)
    ):
        try:
            mail = email.message_from_bytes(content.removeprefix(b"\xef\xbb\xbf"), policy=email.policy.compat32)
            return list(_from_mail(source, mail, None, problems))
        except RecursionError as error:
            raise refuse(source, "is a damaged e-mail") from error
    if content.count(b"\0") < len(content) / 4 and has_messages(content.replace(b"\0", b"").decode("latin-1")):
        # A teletype pads with these; in UTF-16 they are every other byte.
        content = content.replace(b"\0", b"")
    return [Text(source, decode(source, content)[0])]


def mail_date(text: str) -> datetime | None:
    """The moment in a `Date:` or `Sent:` line; None if it cannot be read, or could be read two ways."""
    with suppress(ValueError, OverflowError):
        if re.search(r"\d:\d\d(:\d\d)?\s+([+-]\d{4}|GMT|UTC?)\b", text):
            moment = parsedate_to_datetime(text)
            return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
        written = read_time(re.sub(r"^\w+day,?\s*| at ", " ", text.strip()).strip())
        if len(set(written.dates)) == 1 and written.minutes is not None:
            return datetime.combine(written.dates[0], time()) + timedelta(minutes=written.minutes)
    return None


def _from_mail(source: str, part: Message, date: datetime | None, problems: list[Problem]) -> Iterator[Text]:
    """A forwarded e-mail has a date of its own. Of a body in several forms, only the plainest is read."""
    date = mail_date(str(part.get("Date", ""))) or date
    if part.is_multipart():
        inner = [one for one in part.get_payload() if isinstance(one, Message)]
        if part.get_content_subtype() == "alternative":
            inner = [one for one in inner if one.get_content_type() == "text/plain"][:1] or inner[-1:]
        for one in inner:
            yield from _from_mail(source, one, date, problems)
    elif part.get_content_maintype() != "image":
        name = str(part.get_filename() or "")
        where = f"{source}, attachment {name}" if name else source
        if (text := _text_of(where, part)) is not None:
            yield Text(where, text, date)
        else:
            problems.append(Problem(where, "is not text, and was not read", fatal=False))


def _text_of(source: str, part: Message) -> str | None:
    content = part.get_payload(decode=True)
    if not isinstance(content, bytes):
        return None
    for encoding in (part.get_content_charset(), None):
        with suppress(InputError, ValueError):
            text = decode(source, content, encoding)[0]
            is_text = part.get_content_maintype() == "text" or has_messages(text)
            return (_without_markup(text) if part.get_content_subtype() == "html" else text) if is_text else None
    return None


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._within = ""

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag in ("br", "p", "div", "tr", "pre"):
            self.pieces.append("\n")
        if tag in ("pre", "style", "script", "title"):
            self._within = tag

    def handle_endtag(self, tag: str) -> None:
        if tag in ("p", "div", "pre"):
            self.pieces.append("\n")
        if tag == self._within:
            self._within = ""

    def handle_data(self, data: str) -> None:
        if self._within in ("", "pre"):
            self.pieces.append(data if self._within else re.sub(r"[\r\n]+", " ", data))


def _without_markup(html: str) -> str:
    page = _Page()
    with suppress(AssertionError):  # the parser's way to refuse a malformed declaration
        page.feed(html)
        page.close()
    return "".join(page.pieces)


def _from_outlook(source: str, content: bytes) -> Text:
    from xlrd.compdoc import CompDoc  # an .msg file is laid out as an .xls one is

    try:
        document = CompDoc(content, logfile=io.StringIO())
        wide, narrow, facts = (
            document.get_named_stream(name)
            for name in ("__substg1.0_1000001F", "__substg1.0_1000001E", "__properties_version1.0")
        )
    except Exception as error:  # xlrd refuses a damaged file in many ways
        raise refuse(source, "is damaged, or is not an Outlook e-mail") from error
    if not (wide or narrow):
        raise refuse(source, "has no plain text; open it, and paste its text or drop its attachment")
    text = wide.decode("utf-16-le", "replace") if wide else narrow.decode("windows-1252", "replace")
    return Text(source, text.replace("\0", ""), _outlook_date((facts or b"")[32:]))


def _outlook_date(facts: bytes) -> datetime | None:
    values = {tag: value for tag, _, value in struct.iter_unpack("<IIQ", facts[: len(facts) // 16 * 16])}
    ticks = next((values[tag] for tag in _OUTLOOK_TIMES if values.get(tag)), None)
    with suppress(OverflowError):
        return _OUTLOOK_EPOCH + timedelta(microseconds=ticks // 10) if ticks else None
    return None
