"""`plan.csv`."""

from pathlib import Path

from planner.importers.sheets.delimited import csv_bytes
from planner.importers.sheets.sheet_file import only_sheet
from planner.importers.tables.columns import PLAN
from planner.importers.tables.layout_guess import guess_layout
from planner.importers.tables.row import Row
from planner.importers.tables.rows import Rows
from planner.importers.tables.time_context import Calendar
from planner.model.clock import Clock
from planner.model.day import Day
from planner.model.names import NameIndex
from planner.model.plan import Leg, Plan, Whereabouts, in_order
from planner.model.sources import Answers, DateOrder
from planner.storage import atomic, limits
from planner.storage.problems import Problem, raise_if_fatal

OUT_OF_DATE = "OUT OF DATE"


def read_plan(path: Path, day: Day, date_order: DateOrder | None = None) -> tuple[Plan, list[Problem]]:
    """Whether its jobs, workers and places exist is for the checker to say."""
    sheet = only_sheet(path)
    rows = Rows(sheet, guess_layout(sheet, PLAN), PLAN, Calendar(day.clock, day.date), Answers(date_order))
    places = NameIndex(place.name for place in day.airport.places)
    legs: list[Leg] = []
    whereabouts: list[Whereabouts] = []
    skipped, locked, past = set(), set(), None
    for row in rows:
        row.check_width()
        kind = row.value("kind")
        if kind == "skip":
            skipped.add(_needed(row, "job"))
        elif kind == "lock":
            locked.add(_needed(row, "worker"))
        elif kind == "past":
            # Earlier releases wrote it under `end` alone.
            column = "end" if row.text("end") and not row.text("start") else "start"
            past = row.time(column, text=_needed(row, column))
        elif kind == "free":
            whereabouts += _whereabouts(row, places)
        elif kind and (leg := _leg(row, places)):
            legs.append(leg)
    if not sheet.rows:
        rows.problems.append(Problem(sheet.source, "is empty"))
    raise_if_fatal(rows.problems)
    return Plan(in_order(legs), frozenset(skipped), frozenset(locked), past, tuple(whereabouts)), rows.problems


def _needed(row: Row, name: str) -> str:
    if not row.text(name):
        row.fail(name, f"must be filled in for a {row.text('kind')} row")
    return row.text(name)


def _whereabouts(row: Row, places: NameIndex) -> list[Whereabouts]:
    worker, start = _needed(row, "worker"), row.time("start", text=_needed(row, "start"))
    return [] if start is None else [Whereabouts(worker, start, places.find(row.text("from")) or row.text("from"))]


def _leg(row: Row, places: NameIndex) -> Leg | None:
    kind = row.value("kind")
    job = "" if kind == "break" else _needed(row, "job")
    origin, destination = (places.find(_needed(row, name)) or row.text(name) for name in ("from", "to"))
    start = row.time("start", text=_needed(row, "start"))
    end = row.time("end", after=start, text=_needed(row, "end"))
    pinned = bool(row.value("pinned"))
    if row.unread or start is None or end is None:
        return None
    return Leg(job, kind, origin, destination, start, end, row.text("worker"), pinned)


def plan_cells(plan: Plan, clock: Clock, caution: str = "") -> list[list[str]]:
    """Each job's legs stand together, in order of pickup. A `caution` adds a last column, which is never read."""
    first: dict[str, int] = {}
    for position, leg in enumerate(plan.legs):
        first.setdefault(leg.job, position if leg.job else len(plan.legs))
    rows = [list(PLAN.by_name)]
    for leg in sorted(plan.legs, key=lambda leg: first[leg.job]):
        times = (clock.stamp(leg.start), clock.stamp(leg.end))
        rows.append([leg.job, leg.kind, leg.origin, leg.destination, *times, leg.worker, "yes" if leg.pinned else ""])
    rows += [[job, "skip", "", "", "", "", "", "yes"] for job in sorted(plan.skipped)]
    rows += [["", "lock", "", "", "", "", worker, "yes"] for worker in sorted(plan.locked)]
    rows += [["", "free", one.place, one.place, clock.stamp(one.start), "", one.worker, ""] for one in plan.whereabouts]
    if plan.past is not None:
        rows.append(["", "past", "", "", clock.stamp(plan.past), clock.stamp(plan.past), "", ""])
    if caution:
        return [[*rows[0], "note"], *([*row, caution] for row in rows[1:])]
    return rows


def plan_bytes(plan: Plan, day: Day, caution: str = "") -> bytes:
    """The content of `plan.csv`."""
    return csv_bytes(plan_cells(plan, day.clock, caution))


def write_plan(path: Path, plan: Plan, day: Day) -> None:
    atomic.write_bytes(path, plan_bytes(plan, day))


def is_marked_out_of_date(path: Path) -> bool:
    """Whether a plan's file bears the mark that an export of an out-of-date plan has."""
    return OUT_OF_DATE.encode() in limits.read_bytes(path)
