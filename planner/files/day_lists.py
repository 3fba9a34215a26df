"""Reads all the lists of a day together, for one date or whole."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from planner.files.lists.applying import context_of, with_list
from planner.files.lists.days import dates_words, main_date
from planner.files.lists.parts import Part
from planner.files.lists.reading import Listing, Reading, calendar_for
from planner.files.problems import Problem
from planner.files.project import Project
from planner.files.sources import Sources
from planner.files.tables.columns import FLIGHTS, LISTS, PASSENGERS, SHIFTS, TASKS, Table
from planner.files.tables.dating import Calendar, Dating, shown_order
from planner.files.tables.sheet_dates import dates_written, day_in
from planner.model.day import Day
from planner.model.wording import count, listing
from planner.travel.network import Network

Lists = Mapping[Table, Sequence[Part]]
# The roster says when the day's hours are, and then the work says which of its shifts are the day's.
_ORDER = (SHIFTS, FLIGHTS, PASSENGERS, TASKS, SHIFTS)


def read_lists(
    day: Day, network: Network, lists: Lists, picked: date | None, name: str
) -> tuple[Project, list[Problem]]:
    """A day that has its airport and rules gets its lists. `name` is its folder's, which may hold its date."""
    calendar = _calendar(day, lists, picked, name)
    project, readings, dates = Project(day, sources=Sources(picked)), dict[Table, Reading](), Counter[date]()
    for table in (table for table in _ORDER if lists.get(table)):
        if table in readings and _took_all(readings[table]):
            continue
        context = context_of(project, network, picks=picked is not None)
        if table is SHIFTS and table not in readings and picked is None:
            context = replace(context, date=calendar.day)
        found = Listing(table, lists[table], calendar_for(context, table, calendar))
        readings[table] = found.read(context)
        project = with_list(project, readings[table], readings[table].rows, lists[table], adds=False)
        dates.update(found.dates if table is not SHIFTS else ())
    problems = [
        problem for table in (SHIFTS, *_ORDER[1:-1]) if table in readings for problem in readings[table].problems
    ]
    # A passenger on a flight with no gate is told why they are unserved, and other such flights do not matter.
    problems = [problem for problem in problems if problem.asks != "default_gate"]
    return project, [*problems, *_other_days(project, readings, dates, picked)]


def _took_all(reading: Reading) -> bool:
    """Whether a first reading of the roster left nothing out, and so needs no second."""
    return not reading.elsewhere and all(len(rows.kept) == len(rows.lines) for rows in reading.sheets)


def _calendar(day: Day, lists: Lists, picked: date | None, name: str) -> Calendar:
    """Where no date is picked, times without one are on that of the other rows, a title, or the folder's name."""
    parts = [part for table in LISTS.values() for part in lists.get(table, ())]
    order = shown_order([one for part in parts for one in dates_written(part.sheet, part.layout, part.table)])
    calendar = Calendar(day.clock, picked, order=order)
    if picked:
        return calendar
    named = day_in(name, Dating(calendar, order))
    found = [
        Listing(table, lists[table], replace(calendar, day=named))
        for table in (FLIGHTS, PASSENGERS, TASKS, SHIFTS)
        if lists.get(table)
    ]
    titles = [one.title[0] for one in found if one.title and not one.dates]
    dates = next((one.dates for one in found if one.dates), Counter[date]())
    if main_date(dates) or len(dates) == 2 or (dates and not titles and not named):
        doubt = "and the other lists have many" if len(dates) > 2 and not main_date(dates) else ""
        return replace(calendar, day=max(sorted(dates), key=dates.__getitem__), doubt=doubt)
    return replace(calendar, day=titles[0] if titles else named)


def _other_days(
    project: Project, readings: Mapping[Table, Reading], dates: Counter[date], picked: date | None
) -> list[Problem]:
    """One line that counts what is left out. It is an error if that is all the work there is."""
    day, counts = project.day, []
    for table in (table for table in LISTS.values() if table in readings):
        added = len(getattr(day, table.name)) - len(readings[table].rows)
        if (left := readings[table].elsewhere - added) > 0:
            counts.append(count(left, table.name[:-1]))
    has_nothing = not (day.flights or day.tasks or any(one.ready or one.deadline for one in day.passengers))
    if picked and dates and picked not in dates and has_nothing:
        message = f"has no flights, passengers or tasks; the lists are for {dates_words(dates)}"
        return [Problem(f"--date {picked}", message)]
    if not counts:
        return []
    return [
        Problem(str(picked) if picked else "The lists", f"left out, as on other days: {listing(counts)}", fatal=False)
    ]
