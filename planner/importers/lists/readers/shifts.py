"""Reads a roster."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from msgspec.structs import replace

from planner.importers.lists.days import ShiftChoice
from planner.importers.lists.readers.absences import warn_of_hints
from planner.importers.lists.readers.context import Context, Picked
from planner.importers.lists.readers.roster_cells import Span, spans_of
from planner.importers.lists.readers.shift_breaks import with_breaks
from planner.importers.tables.lines import Line
from planner.importers.tables.roster_headers import DAY_COLUMNS
from planner.importers.tables.roster_key import key_breaks, key_of
from planner.importers.tables.row import Row
from planner.importers.tables.rows import Rows
from planner.importers.values.hours import is_day_off, is_unfilled
from planner.importers.values.words import plain
from planner.model.lists import Shift
from planner.model.names import NameIndex
from planner.model.wording import count
from planner.storage.problems import Problem
from planner.work.work import ShiftFault, shift_area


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
    nearby = tuple(roster.nearby) if context.date else ()
    return Picked(roster.own, nearby, days_off=frozenset(roster.days_off))


class _Roster:
    """Sorts shifts into the day's and those of the days around."""

    def __init__(self, choice: ShiftChoice) -> None:
        self._choice = choice
        self.own: list[Shift] = []
        self.nearby: list[Shift] = []
        self.days_off: set[tuple[str, date | None]] = set()
        # Each worker's shifts so far, with their rows.
        self._by_worker: dict[str, list[tuple[int, Shift]]] = {}

    def add(self, rows: Rows, row: Row, shifts: list[Shift]) -> bool:
        """Adds a line's shifts, and says whether the line is the day's."""
        is_days = not shifts and self._choice.has_date(row.day)
        if not shifts and not row.unread and not _is_heading(rows, row):
            self.days_off.add((row.text("worker"), row.day))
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
    breaks = key_breaks(rows.sheet, rows.layout, key)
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
            yield row, _shifts(row, spans, breaks.get(plain(row.text("hours")), ""), areas, context)
        else:
            if choice.has_date(row.day) and not _is_heading(rows, row):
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


def _shifts(row: Row, spans: list[Span], keyed_break: str, areas: NameIndex, context: Context) -> list[Shift]:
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
    breaks = with_breaks(row, spans, keyed_break)
    if row.unread:
        return []
    shifts = [Shift(worker, *span, area, base, capacity, skills, *own) for span, own in breaks.items()]
    for shift in shifts:
        _check_workable(row, shift, areas, context)
    return [] if row.unread else shifts


def _names_are_known(shift: Shift, areas: NameIndex, places: NameIndex) -> bool:
    return (not shift.area or areas.has(shift.area)) and (not shift.base or places.has(shift.base))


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
