"""Bytes as text, whatever Windows or a spreadsheet made of them."""

import codecs
import re

from planner.storage.problems import Problem, refuse

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western names hold an accent here and there. Other scripts have them in runs.
_FOREIGN_RUN = re.compile(rb"[\x80-\xff]{4}")


def decode(source: str, content: bytes, encoding: str | None = None) -> tuple[str, list[Problem]]:
    """The text, and a warning if its encoding had to be guessed."""
    stated = _marked(content) or encoding
    try:
        text = content.decode(stated or "utf-8")
        warnings = []
    except LookupError as error:
        raise refuse(source, f"“{encoding}” is not the name of an encoding") from error
    except UnicodeError as error:
        if stated:
            raise refuse(source, f"is damaged, or is not {stated} text") from error
        text, warning = _best_reading(source, content)
        warnings = [Problem(source, warning, fatal=False, asks="encoding")]
    if "\0" in text:
        raise refuse(source, "is not a text file")
    return text.lstrip("\ufeff").rstrip("\x1a"), warnings


def _best_reading(source: str, content: bytes) -> tuple[str, str]:
    text = content.decode("utf-8", "replace")
    if 3 * text.count("\ufffd") <= len(text) - len(text.encode("ascii", "ignore")):
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        return text, f"is UTF-8 with damaged characters, shown as \ufffd; the first is on line {line}"
    guess = _guess(source, content)
    return content.decode(guess), f"is not UTF-8 and was read as {guess}"


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:200]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) // 3 > head[1 - offset :: 2].count(0):
            return encoding
    return None


def _guess(source: str, content: bytes) -> str:
    if not _FOREIGN_RUN.search(content) and not re.search(rb"[\x81\x8d\x8f\x90\x9d]", content):
        return "windows-1252"
    from charset_normalizer import from_bytes  # slow to load, and seldom needed

    best = from_bytes(content).best()
    if best is None:
        raise refuse(source, "is not text in any encoding that could be told; save it as CSV UTF-8")
    return best.encoding
