"""Rows under the header that are no data: totals, notes, headings and the header again."""

import re
from itertools import compress

from planner.importers.tables.fit import is_flight, is_time
from planner.importers.tables.layout import Layout
from planner.importers.tables.roster_headers import DAY_COLUMNS
from planner.importers.tables.row import Row
from planner.importers.values.hours import hours_in, is_one_time, says_absent
from planner.importers.values.numerals import is_numeral
from planner.model.rules import default_codes

_TOTALS = re.compile(
    r"((grand|sub)[ -]?)?(totals?|sum|summe|count)\b(:|$| (of|for|on\b|staff|pax|prm|\d|\w+s\b))", re.IGNORECASE
)
_HEAD_COUNT = re.compile(
    r"\b(totals?|sum|on duty|on shift|cover|required|needed|head ?count|staff|hours|earl(y|ies)|lates?|nights?)\b",
    re.IGNORECASE,
)
_PLANNED = re.compile(r"(?i)plan(ned)?|rostered|scheduled|soll")
_WORKED = re.compile(r"(?i)actual|worked|ist")
_NOT_A_PERSON = re.compile(
    r"(?i)(\w+ hours|opening times|peak( hours| times?| periods?)?|(staff )?(required|needed)|"
    r"min(imum)?( staff| cover)?|(first|last) (flight|arrival|departure)|flights|pax|passengers|prms?|notes?|events?):?"
)
# Such a row has a name under each date.
_WHO_IS_IN_CHARGE = re.compile(r"(?i)(duty (manager|supervisor|officer)|on call|first aider):?")
_LABEL_COLUMNS = 6


def why_skipped(row: Row, layout: Layout, header: list[list[str]]) -> str:
    """Blank for a row of data. `header` holds the header's rows."""
    filled = list(filter(None, row.texts))
    if _is_total(row, layout, filled[0]):
        return "as it looks like a total"
    if layout.shape == "dates_across" and (why := _why_not_a_shift(row)):
        return why
    if len(filled) > 1 and row.texts in header:
        return "as it repeats the header"
    if len(filled) > 2 and len(set(filled)) == 1:
        return "as it looks like a heading"
    if not any(compress(row.texts, layout.columns)) or (len(filled) == 1 and _is_prose(row, layout)):
        return "as it looks like a note"
    return ""


def names_a_flight(words: str) -> bool:
    """Whether a note may be a request or a change that belongs in a row."""
    return re.search(r"\b(?:[A-Z]{2,3}|[A-Z]\d|\d[A-Z])\d{2,4}\b", words) is not None


def _why_not_a_shift(row: Row) -> str:
    if _records_hours_worked(row):
        return "as it has the hours that were worked, under those that were planned"
    label, cell = row.text("worker"), row.text("hours")
    holds_a_name = len(cell) > 2 and not any(map(str.isdigit, cell))
    if _NOT_A_PERSON.fullmatch(label) or (holds_a_name and _WHO_IS_IN_CHARGE.fullmatch(label)):
        return "as it is not a person's row"
    return ""


def _records_hours_worked(row: Row) -> bool:
    """A person's second row, labelled Actual under Planned. Sick in it is still heard."""
    labelled = (at for at, text in enumerate(row.texts[:_LABEL_COLUMNS]) if _WORKED.fullmatch(text))
    is_pair = any(_PLANNED.fullmatch(row.conventions.sheet.text(row.number - 2, at)) for at in labelled)
    return is_pair and not says_absent(row.text("hours"))


def _is_prose(row: Row, layout: Layout) -> bool:
    return len(layout.positions()) > 2 and len(row.texts[0].split()) > 2


def _is_total(row: Row, layout: Layout, first: str) -> bool:
    if layout.shape == "dates_across":
        return _counts_heads(row, layout)
    return _TOTALS.match(first) is not None and not _holds_data(row)


def _counts_heads(row: Row, layout: Layout) -> bool:
    """Under a grid there are often rows such as On duty, with a number for each date."""
    daily = [text for name, text in zip(layout.columns, row.texts, strict=False) if name in DAY_COLUMNS and text]
    words = " ".join(text for text in row.texts if not is_numeral(text))
    are_figures = all(is_numeral(text) or is_one_time(text) for text in daily) and not _holds_data(row)
    return are_figures and _HEAD_COUNT.search(words) is not None


def _holds_data(row: Row) -> bool:
    """Sum is also a surname."""
    has_flight = any(is_flight(row.text(name)) for name in ("flight", "inbound", "outbound") if row.text(name))
    has_times = all(row.text(name) and is_time(row.text(name)) for name in ("start", "end"))
    has_code = row.text("codes")[:4].upper() in default_codes()
    has_hours = bool(hours_in(row.text("hours")).spans) or row.text("hours")[:1].isalpha()
    return has_flight or has_times or has_code or has_hours or bool(row.text("ready"))
