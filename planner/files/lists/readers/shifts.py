"""Reads a roster."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import NamedTuple

from msgspec.structs import replace

from planner.files.lists.days import ShiftChoice
from planner.files.lists.readers.absences import warn_of_hints
from planner.files.lists.readers.context import Context, Picked
from planner.files.lists.readers.roster_cells import Span, spans_of
from planner.files.problems import Problem
from planner.files.tables.lines import Line
from planner.files.tables.roster_headers import DAY_COLUMNS
from planner.files.tables.roster_key import key_of
from planner.files.tables.row import Row
from planner.files.tables.rows import Rows
from planner.files.values.hours import hours_in, is_day_off, is_unfilled
from planner.files.values.words import plain
from planner.model.clock import MINUTES_PER_HOUR
from planner.model.lists import Shift
from planner.model.names import NameIndex
from planner.model.wording import count
from planner.work.work import ShiftFault, shift_area

# A break's window with no date may open this long before the shift does.
_BREAK_LEAD = 4 * MINUTES_PER_HOUR


class _Break(NamedTuple):
    minutes: int | None = None
    earliest: int | None = None
    latest: int | None = None


def read_shifts(sheets: Sequence[Rows], context: Context) -> Picked:
    """The shifts that start on the day or touch its work. Days off and leave are counted."""
    choice = ShiftChoice(context.day, context.date, [] if context.typed else [rows.dates for rows in sheets])
    roster = _Roster(choice)
    for rows in sheets:
        night_before: list[Problem] = []
        for row, shifts in _lines(rows, choice, context):
            if roster.add(rows, row, shifts):
                rows.keep(row)
            elif row.day and choice.has_date(row.day + timedelta(1)):
                night_before += row.problems
        _warn_of_the_night_before(rows, night_before)
    return Picked(roster.own, tuple(roster.nearby) if context.date else ())


class _Roster:
    """Sorts shifts into the day's and those of the days around."""

    def __init__(self, choice: ShiftChoice) -> None:
        self._choice = choice
        self.own: list[Shift] = []
        self.nearby: list[Shift] = []
        # Each worker's shifts so far, with their rows.
        self._by_worker: dict[str, list[tuple[int, Shift]]] = {}

    def add(self, rows: Rows, row: Row, shifts: list[Shift]) -> bool:
        """Adds a line's shifts, and says whether the line is the day's."""
        is_days = not shifts and self._choice.has_date(row.day)
        for shift in shifts:
            if row.day is None or self._choice.takes(shift):
                self._add_own(row, shift)
                is_days = True
            else:
                self.nearby.append(shift)
                rows.elsewhere += 1
        return is_days

    def _add_own(self, row: Row, shift: Shift) -> None:
        others = self._by_worker.setdefault(shift.worker, [])
        if clash := next((at for at, other in others if other.start < shift.end and shift.start < other.end), None):
            row.fail("worker", f"already has a shift at that time, in row {clash}; two people need two names")
        else:
            others.append((row.number, shift))
            self.own.append(shift)


def _lines(rows: Rows, choice: ShiftChoice, context: Context) -> Iterator[tuple[Row, list[Shift]]]:
    key, areas, days_off = key_of(rows.sheet, rows.layout), NameIndex(context.network.areas), 0
    rows.pass_over(key.rows)
    if key.rows:
        rows.say("skipped from here, as it is the roster's key", min(key.rows) + 1)

    def is_shift(line: Line) -> bool:
        texts = (rows.sheet.text(line[0], at) for name in ("hours", "start") for at in line[1].positions.get(name, ()))
        return not all(is_day_off(key.codes.get(plain(text), text)) for text in texts)

    # The worker of each row and date that has a shift.
    working: dict[tuple[int, object], str] = {}
    for row in rows.near(choice.dates, is_shift):
        rows.check_date(row)
        above = working.get((row.number - 1, row.day))
        warn_of_hints(row, is_under_a_shift=above is not None and row.text("worker") in ("", above))
        spans = spans_of(row, key.codes, may_be_off=not context.typed)
        if spans or row.unread:
            working[row.number, row.day] = row.text("worker")
            yield row, _shifts(row, spans, areas, context)
        elif choice.has_date(row.day):
            if not _is_heading(rows, row):
                days_off += 1
            yield row, []
    if days_off:
        rows.say(f"skipped {count(days_off, 'day')} off, on leave or with no hours")


def _is_heading(rows: Rows, row: Row) -> bool:
    """In a grid, a name with nothing under any date is that of a team."""
    daily = (text for name, text in zip(rows.layout.columns, row.texts, strict=False) if name in DAY_COLUMNS)
    return rows.layout.shape == "dates_across" and not any(daily)


def _warn_of_the_night_before(rows: Rows, problems: list[Problem]) -> None:
    asked = {one.value for one in rows.problems if one.asks == "shift_code"}
    message = "is on the day before and has no key, so if it is a night shift it is not counted"
    unknown = (one for one in problems if one.asks == "shift_code" and one.value not in asked)
    rows.problems += [replace(one, message=message, fatal=False) for one in unknown]


def _shifts(row: Row, spans: list[Span], areas: NameIndex, context: Context) -> list[Shift]:
    if row.conventions.is_plain:
        row.check_width()
    if is_unfilled(row.text("worker")) and not context.typed:
        row.warn("worker", "is a shift that nobody has yet, and is left out; give it a name to plan with it")
        return []
    worker = row.value("worker")
    # With no airport yet, as when lists are loaded first, places cannot be judged.
    drawn = bool(context.network.places)
    area = row.known("area", areas, "an area", fatal=drawn)
    base = row.known("base", context.places, "a place", fatal=drawn)
    capacity, skills = row.value("capacity"), row.value("skills") or ()
    breaks = _with_breaks(row, spans)
    if row.unread:
        return []
    shifts = [Shift(worker, *span, area, base, capacity, skills, *own) for span, own in breaks.items()]
    for shift in shifts:
        _check_workable(row, shift, areas, context)
    return [] if row.unread else shifts


def _names_are_known(shift: Shift, areas: NameIndex, places: NameIndex) -> bool:
    return (not shift.area or areas.has(shift.area)) and (not shift.base or places.has(shift.base))


def _with_breaks(row: Row, spans: list[Span]) -> dict[Span, _Break]:
    """Each span that is worked, with its break. Hours that lie inside others are the break."""
    if not spans:
        return {}
    inside = [span for span in spans[1:] if spans[0].start < span.start and span.end < spans[0].end]
    worked = [span for span in spans if span not in inside]
    rest = _fixed_break(*inside[0]) if inside else _break(row, spans[0].start)
    return dict.fromkeys(worked, _Break()) | {_span_with_break(worked, rest): rest}


def _span_with_break(spans: list[Span], rest: _Break) -> Span:
    """A split shift has its break in the part that holds it, or else in the longer one."""
    holding = [span for span in spans if rest.earliest and span.start <= rest.earliest < span.end]
    return max(holding or spans, key=lambda span: span.end - span.start)


def _fixed_break(start: int, end: int) -> _Break:
    return _Break(end - start, start, start)


def _break(row: Row, start: int) -> _Break:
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
    return _Break(minutes, earliest, latest)


def _break_between(row: Row, minutes: int | None, start: int, end: int) -> _Break:
    if end <= start:
        row.fail(next(filter(row.has, ("break end", "break_to", "break times"))), "is not after the break's start")
    return _Break(minutes, start, max(end - minutes, start)) if minutes else _fixed_break(start, end)


def _check_workable(row: Row, shift: Shift, areas: NameIndex, context: Context) -> None:
    if not _names_are_known(shift, areas, context.places):
        return
    try:
        shift_area(shift, context.network)
    except ShiftFault as fault:
        if fault.column in ("base", "area") and not context.network.places:
            return
        if fault.column == "base":
            row.warn(fault.column, f"{fault}, so the shift is not used")
        else:
            row.fail(fault.column, str(fault), tuple(context.network.areas) if fault.column == "area" else ())
