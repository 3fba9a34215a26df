"""Reads all the lists of a day together, for one date or whole."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from planner.airport.travel.network import Network
from planner.importers.lists.days import dates_words, days_spanned, main_date
from planner.importers.lists.list_reader import Listing, Reading, calendar_for
from planner.importers.lists.parts import Part
from planner.importers.lists.project_lists import context_of, with_list
from planner.importers.tables.columns import FLIGHTS, LISTS, PASSENGERS, SHIFTS, TASKS, Table
from planner.importers.tables.sheet_dates import dates_written, day_in
from planner.importers.tables.time_context import Calendar, Dating, shown_order
from planner.model.day import Day
from planner.model.sources import Sources
from planner.model.wording import count, listing
from planner.storage.problems import Problem
from planner.storage.project import Project

Lists = Mapping[Table, Sequence[Part]]
_WORK = (FLIGHTS, PASSENGERS, TASKS)


def read_lists(
    day: Day, network: Network, lists: Lists, picked: date | None, name: str
) -> tuple[Project, list[Problem]]:
    """A day that has its airport and rules gets its lists. `name` is its folder's, which may hold its date."""
    reader = _Reader(Project(day, sources=Sources(picked)), network, lists, _calendar(day, lists, picked, name))
    # The roster says when the day's hours are, and then the work says which of its shifts are the day's.
    reader.read(SHIFTS, picked or reader.calendar.day)
    for table in _WORK:
        reader.read(table, picked)
    if SHIFTS in reader.readings and not _took_all(reader.readings[SHIFTS]):
        reader.read(SHIFTS, picked)
    # A passenger on a flight with no gate is told why they are unserved, and other such flights do not matter.
    problems = [one for reading in reader.readings.values() for one in reading.problems if one.asks != "default_gate"]
    return reader.project, [*problems, *_other_days(reader, picked)]


@dataclass
class _Reader:
    """Reads one list after another into a project."""

    project: Project
    network: Network
    lists: Lists
    calendar: Calendar
    readings: dict[Table, Reading] = field(default_factory=dict)
    # The dates that have flights, passengers or tasks.
    dates: set[date] = field(default_factory=set)

    def read(self, table: Table, day: date | None) -> None:
        if not (parts := self.lists.get(table)):
            return
        context = replace(context_of(self.project, self.network, picks=day is not None), date=day)
        found = Listing(table, parts, calendar_for(context, table, self.calendar))
        reading = self.readings[table] = found.read(context)
        self.project = with_list(self.project, reading, reading.rows, parts, adds=False)
        if table in _WORK:
            self.dates.update(found.dates)


def _took_all(reading: Reading) -> bool:
    """Whether a first reading of the roster left nothing out, and so needs no second."""
    return not reading.elsewhere and all(len(rows.kept) == len(rows.lines) for rows in reading.sheets)


def _calendar(day: Day, lists: Lists, picked: date | None, name: str) -> Calendar:
    """Where no date is picked, times without one are on that of the other rows, a title, or the folder's name."""
    parts = [part for parts in lists.values() for part in parts]
    order = shown_order([one for part in parts for one in dates_written(part.sheet, part.layout, part.table)])
    calendar = Calendar(day.clock, picked, order=order)
    if picked:
        return calendar
    calendar = replace(calendar, day=day_in(name, Dating(calendar, order)))
    found = [Listing(table, lists[table], calendar) for table in (*_WORK, SHIFTS) if lists.get(table)]
    return _with_likeliest_day(calendar, found)


def _with_likeliest_day(calendar: Calendar, found: Sequence[Listing]) -> Calendar:
    """The rows of one day say most, then a title or a name, and the rows of many days least."""
    dates = next((one.dates for one in found if one.dates), Counter[date]())
    named = next((one.title[0] for one in found if one.title and not one.dates), calendar.day)
    commonest = max(sorted(dates), key=dates.__getitem__, default=None)
    if main_date(dates) or len(dates) == 2:
        return replace(calendar, day=commonest)
    if named or not dates:
        return replace(calendar, day=named)
    return replace(calendar, day=commonest, doubt="and the other lists have many")


def _other_days(reader: _Reader, picked: date | None) -> list[Problem]:
    """One line that counts what is left out. It is an error if that is all the work there is."""
    day = reader.project.day
    if picked and reader.dates and not _has_work(day) and picked not in reader.dates:
        message = f"has no flights, passengers or tasks; the lists are for {dates_words(reader.dates)}"
        return [Problem(f"--date {picked}", message)]
    problems = _count_left_out(day, reader.readings, str(picked or "The lists"))
    problems += _lists_of_other_days(reader.readings, picked)
    if not picked and (dates := days_spanned(day)):
        problems.append(
            Problem("The lists", f"are for {dates_words(dates)}, all in one plan", fatal=False, asks="one_day")
        )
    return problems


def _lists_of_other_days(readings: Mapping[Table, Reading], picked: date | None) -> Iterator[Problem]:
    """Such as last month's roster."""
    for table, reading in readings.items():
        dates = {day for rows in reading.sheets for day in rows.dates}
        if picked and dates and picked not in dates and not reading.rows:
            message = f"has no {table.name} for {picked}, only for {dates_words(dates)}"
            yield Problem(reading.sheets[0].sheet.source, message, fatal=False)


def _has_work(day: Day) -> bool:
    return bool(day.flights or day.tasks) or any(one.ready or one.deadline for one in day.passengers)


def _count_left_out(day: Day, readings: Mapping[Table, Reading], source: str) -> list[Problem]:
    counts = []
    for table in filter(readings.__contains__, LISTS.values()):
        # Some that the reading left out may have been added since, for a connection.
        added = len(getattr(day, table.name)) - len(readings[table].rows)
        if (left := readings[table].elsewhere - added) > 0:
            counts.append(count(left, table.name[:-1]))
    return [Problem(source, f"left out, as on other days: {listing(counts)}", fatal=False)] if counts else []
