"""A shift's break: from its row's columns, from hours within its hours, or from the roster's key."""

from typing import NamedTuple

from planner.importers.lists.readers.roster_cells import Span
from planner.importers.tables.columns import SHIFTS
from planner.importers.tables.notations import MOST_HOURS
from planner.importers.tables.row import Row
from planner.importers.values.hours import hours_in
from planner.importers.values.numerals import is_numeral
from planner.model.clock import MINUTES_PER_HOUR

# A break's window with no date may open this long before the shift does.
_BREAK_LEAD = 4 * MINUTES_PER_HOUR


class Break(NamedTuple):
    """Its length, and the window for its start."""

    minutes: int | None = None
    earliest: int | None = None
    latest: int | None = None


def with_breaks(row: Row, spans: list[Span], keyed_break: str) -> dict[Span, Break]:
    """Each span that is worked, with its break. Hours that lie inside others are the break."""
    if not spans:
        return {}
    inside = [span for span in spans[1:] if spans[0].start < span.start and span.end < spans[0].end]
    worked = [span for span in spans if span not in inside]
    rest = _fixed_break(*inside[0]) if inside else _break(row, spans[0].start)
    if rest == Break() and keyed_break:
        rest = _break_in_key(row, keyed_break)
    return dict.fromkeys(worked, Break()) | {_span_with_break(worked, rest): rest}


def _break_in_key(row: Row, text: str) -> Break:
    """A small bare number is hours, as in a column of breaks."""
    is_hours = is_numeral(text) and float(text.replace(",", ".")) <= MOST_HOURS["break_minutes"]
    try:
        return Break(SHIFTS.by_name["break_minutes"].parse(f"{text} h" if is_hours else text))
    except ValueError:
        row.warn("hours", f"has the break “{text}” in the key, which is not a length of time and is not read")
        return Break()


def _span_with_break(spans: list[Span], rest: Break) -> Span:
    """A split shift has its break in the part that holds it, or else in the longer one."""
    holding = [span for span in spans if rest.earliest and span.start <= rest.earliest < span.end]
    return max(holding or spans, key=lambda span: span.end - span.start)


def _fixed_break(start: int, end: int) -> Break:
    return Break(end - start, start, start)


def _break(row: Row, start: int) -> Break:
    """A length with a window for its start; or, with no length, a start and an end."""
    after = start - _BREAK_LEAD
    minutes, earliest, latest = row.value("break_minutes"), row.time("break_from", after), row.time("break_to", after)
    end = row.time("break end", after)
    if spans := hours_in(row.meant("break times")).spans:
        earliest, end = (row.time("break times", after, text) for text in spans[0])
    elif not row.has("break_minutes"):
        end, latest = end or latest, None
    if earliest and end:
        return _break_between(row, minutes, earliest, end)
    if (earliest or end) and not row.has("break_minutes"):
        row.note("break_from" if earliest else "break end", "has no length or no start, so no break is planned")
    return Break(minutes, earliest, latest)


def _break_between(row: Row, minutes: int | None, start: int, end: int) -> Break:
    if end <= start:
        row.fail(next(filter(row.has, ("break end", "break_to", "break times"))), "is not after the break's start")
    return Break(minutes, start, max(end - minutes, start)) if minutes else _fixed_break(start, end)
