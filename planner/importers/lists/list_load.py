"""One list on its way into a project: the guesses, the planner's corrections, the date, and the outcome."""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from msgspec import structs

from planner.airport.travel.network import Network
from planner.importers.lists import memory
from planner.importers.lists.days import is_for_another_date, main_date
from planner.importers.lists.list_reader import Listing, Reading, calendar_for
from planner.importers.lists.merge import Difference, apart_from_strangers, difference, with_known_ids
from planner.importers.lists.moved_times import with_timezone
from planner.importers.lists.parts import Part, with_sheets_chosen, with_siblings
from planner.importers.lists.project_lists import context_of, with_list
from planner.importers.lists.revisions import revised
from planner.importers.rule_sheets import rule_sheet_name
from planner.importers.sheets.sheet import Sheet
from planner.importers.sheets.sheet_file import read_sheets
from planner.importers.tables.by_values import ValueGuesser
from planner.importers.tables.columns import AIRPORT_TABLES, FLIGHTS, PASSENGERS, SHIFTS, TASKS, Table
from planner.importers.tables.fit import Known
from planner.importers.tables.headers import is_named
from planner.importers.tables.roster_key import is_key_name
from planner.importers.tables.sample import Sample
from planner.importers.tables.time_context import Calendar
from planner.model.flights import ANY_AIRLINE
from planner.model.sources import DateOrder
from planner.storage.problems import Problem, refuse
from planner.storage.project import Project

# Passengers are read against flights, and their languages against the roster.
LOADING_ORDER = (FLIGHTS, SHIFTS, PASSENGERS, TASKS)
_FROM_ROWS, _FROM_OTHERS = "from the rows", "as for the other lists"


class When(NamedTuple):
    """The date that a list is read for, and where that came from. With `all_dates`, no row is left out for its date."""

    date: datetime.date | None = None
    all_dates: bool = False
    origin: str = ""

    @property
    def is_all_by_choice(self) -> bool:
        """Whether the planner wants many days, as against one day's list that runs past midnight."""
        return self.all_dates and self.origin != _FROM_ROWS


@dataclass(frozen=True)
class LoadOutcome:
    """What loading would do. `reading` is None until a date has been picked from a list of many days."""

    before: Project
    when: When
    listing: Listing
    reading: Reading | None = None
    # The day's rows, with the ids that they will have.
    rows: tuple[Any, ...] = ()
    # The project after each way of loading, and what that changes.
    replaced: Project | None = None
    merged: Project | None = None
    if_replaced: Difference | None = None
    if_merged: Difference | None = None

    @property
    def dates(self) -> Counter[datetime.date]:
        """How many lines each date of the file has."""
        return self.listing.dates

    @property
    def order(self) -> DateOrder | None:
        """The order in which day and month are read."""
        return next((rows.dating.order for rows in self.listing.sheets), None)

    @cached_property
    def problems(self) -> tuple[Problem, ...]:
        """Without those that only a date would settle, since the dialog asks for that itself."""
        found = (
            self.reading.problems if self.reading else [one for rows in self.listing.sheets for one in rows.problems]
        )
        return tuple(problem for problem in found if problem.asks != "date")

    @cached_property
    def needs_date(self) -> bool:
        """Whether the planner has yet to say which day this is."""
        return self.reading is None or any(problem.asks == "date" for problem in self.reading.problems)

    @property
    def can_load(self) -> bool:
        """Whether there is a date, something to load, and nothing fatal."""
        changes_something = bool(self.rows or (self.if_merged and self.if_merged.missing))
        return not self.needs_date and changes_something and not any(problem.fatal for problem in self.problems)

    @property
    def is_another_day(self) -> bool:
        """Whether the project's lists so far are for another date."""
        return (
            not self.when.is_all_by_choice
            and None not in (self.before.date, self.when.date)
            and self.before.date != self.when.date
        )

    @property
    def supersedes(self) -> bool:
        """Whether the list so far is another day's, such as a generated one, so that merging would make no sense."""
        if self.is_another_day:
            return True
        name = self.listing.table.name
        was_loaded = bool(self.before.sources.of(name))
        if self.when.date is None or self.when.is_all_by_choice or (name == PASSENGERS.name and was_loaded):
            return False
        return is_for_another_date(self.before.day, name, self.when.date)

    def kept(self, source: str) -> tuple[set[int], set[int]] | None:
        """The indexes of a sheet's rows and columns that are the day's. None before anything has been read."""
        own = (rows for rows in self.listing.sheets if rows.sheet.source == source and self.reading)
        return next(((rows.kept, rows.kept_columns) for rows in own), None)


@dataclass(frozen=True)
class Loading:
    parts: tuple[Part, ...]
    # Until the planner picks a date, the one that the files suggest is taken.
    when: When | None = None
    timezone: str | None = None
    default_gate: str | None = None
    # Read with no dialog if nothing needs an answer, as on the next day from the same files.
    is_routine: bool = field(default=False, compare=False)

    @property
    def table(self) -> Table:
        return self.parts[0].table

    def with_part(self, index: int, part: Part) -> "Loading":
        """With one sheet's part changed."""
        return replace(self, parts=(*self.parts[:index], part, *self.parts[index + 1 :]))

    def remember(self, guess: "Loading") -> None:
        """Keep what the planner has corrected since the first guess, for other files like these."""
        guessed = {part.sheet.source: part for part in guess.parts}
        for part in (part for part in self.parts if part.used):
            first = guessed.get(part.sheet.source, part)
            part = part.answered(timezone=self.timezone) if self.timezone != guess.timezone else part
            if (part.table, part.layout, part.answers) != (first.table, first.layout, first.answers):
                part.remember()
                memory.remember_words(part.table, part.answers.meanings)

    def outcome(self, project: Project, network: Network) -> LoadOutcome:
        """Reads the list against the project as it is. Slow for a long list."""
        project = self._with_rules(project)
        when = self.when or self._suggested(project)
        dated = structs.replace(project, sources=structs.replace(project.sources, date=when.date))
        context = context_of(dated, network, picks=not when.all_dates and when.date is not None)
        calendar = calendar_for(context, self.table, Calendar(project.day.clock, when.date))
        listing = Listing(self.table, self.parts, calendar)
        if when.date is None and not when.all_dates and listing.dates:
            return LoadOutcome(project, when, listing)
        reading = listing.read(context)
        return self._applied(project, when, listing, reading)

    def _with_rules(self, project: Project) -> Project:
        project = with_timezone(project, self.timezone)
        if self.default_gate is None:
            return project
        gates = project.day.rules.default_gates | {ANY_AIRLINE: self.default_gate}
        rules = structs.replace(project.day.rules, default_gates={key: gate for key, gate in gates.items() if gate})
        is_stale = project.out_of_date or (project.plan is not None and rules != project.day.rules)
        return project.with_day(structs.replace(project.day, rules=rules), project.plan, out_of_date=is_stale)

    def _suggested(self, project: Project) -> When:
        """From the rows, else the title or the file's name, else the other lists. Never today."""
        listing = Listing(self.table, self.parts, Calendar(project.day.clock, project.date))
        own = When(project.date, origin=_FROM_OTHERS)
        title = When(listing.title[0], origin=f"from “{listing.title[1][:40]}”") if listing.title else When()
        if not listing.dates:
            return next((when for when in (title, own) if when.date), When())
        if project.sources.all_dates and (own.date in listing.dates or self.table is not FLIGHTS):
            return own._replace(all_dates=True)
        return self._among(listing.dates, own, title)

    def _among(self, dates: Counter[datetime.date], *hints: When) -> When:
        if day := main_date(dates):
            # One day's flights may run past midnight, and all of them are meant.
            return When(day, self.table in (FLIGHTS, TASKS) and len(dates) > 1, _FROM_ROWS)
        return next((when for when in hints if when.date in dates), When())

    def _applied(self, project: Project, when: When, listing: Listing, reading: Reading) -> LoadOutcome:
        """The plan stays, pins and all, and is marked out of date."""
        table, day, rows = self.table, project.day, reading.rows
        old: tuple[Any, ...] = getattr(day, table.name)
        if table in (PASSENGERS, TASKS):
            rows = with_known_ids(day, table, rows, reading.picked.unnamed)
        if table is PASSENGERS and project.now is not None:
            rows = tuple(apart_from_strangers(old, rows))  # the facts and the record must stay with their people
        sets_date = project.date is None or table is FLIGHTS or not day.flights
        replaced = with_list(self._dated(project, when, sets_date), reading, rows, self.parts, adds=False)
        if_replaced = self._difference(project, replaced)
        if not old:
            return LoadOutcome(project, when, listing, reading, rows, replaced, replaced, if_replaced, if_replaced)
        together = revised(table, old, reading.picked._replace(rows=list(rows)), listing.sheets, day.clock)
        dated = self._dated(project, when, project.date is None)
        joined = with_list(dated, reading, together, self._as_next_revision(project), adds=True)
        if_merged = self._difference(project, joined)
        return LoadOutcome(project, when, listing, reading, rows, replaced, joined, if_replaced, if_merged)

    def _difference(self, before: Project, after: Project) -> Difference:
        """What a fact keeps as it is does not change."""
        old, new = (getattr(one.day, self.table.name) for one in (before, after.after(before)))
        return difference(self.table, old, new, before.day.clock)

    def _as_next_revision(self, project: Project) -> list[Part]:
        following = project.sources.next_revision(self.table.name)
        return [replace(part, revision=following + part.revision) for part in self.parts]

    def _dated(self, project: Project, when: When, takes_date: bool) -> Project:
        if not takes_date or when.date is None:
            return structs.replace(project, sources=structs.replace(project.sources, date=project.date))
        return structs.replace(
            project, sources=structs.replace(project.sources, date=when.date, all_dates=when.is_all_by_choice)
        )


def loading_of(parts: Sequence[Part], project: Project) -> Loading:
    """The sheets of one list, in the project's zone or else the one remembered for them."""
    zones = (project.day.rules.timezone, *(part.answers.timezone for part in parts))
    return Loading(tuple(parts), timezone=next(filter(None, zones), None))


def guessed_part(sheet: Sheet, project: Project, known: Known, table: Table | None = None) -> Part:
    """With bolder guesses than the command line makes, since the planner sees them."""
    part = Part.guessed(sheet, known, table, project.sources.sheets)
    if part.fits or part.layout.shape != "rows":
        return part
    sample = Sample(sheet, part.table, known, part.layout.header, part.layout.depth)
    return replace(part, layout=ValueGuesser(sample, part.layout).bold())


def loadings_from(
    paths: Sequence[Path], project: Project, network: Network, table: Table | None = None
) -> list[Loading]:
    """One for each list that some files hold, in the order in which to load them. `table` asks for just that list."""
    known, lists = Known.of(network, project.day.rules), dict[Table, list[Part]]()
    for path in paths:
        for own, parts in _parts_by_list(_list_sheets(path, project), project, known, table).items():
            lists.setdefault(own, []).extend(with_sheets_chosen(parts))
    if not lists:
        raise refuse(paths[0].name, "holds no flights, passengers, shifts or tasks")
    return [loading_of(lists[one], project) for one in LOADING_ORDER if one in lists]


def _list_sheets(path: Path, project: Project) -> list[Sheet]:
    """A file's sheets that could be lists, in the encoding that was chosen for it before."""
    encoding = next((one.answers.encoding for one in project.sources.sheets if one.path == str(path)), None)
    sheets = with_siblings(
        [sheet for sheet in read_sheets(path, encoding) if not sheet.is_empty and not rule_sheet_name(sheet)]
    )
    return [sheet for sheet in sheets if not _is_other_table(sheet.name, alone=len(sheets) == 1)]


def _is_other_table(name: str, *, alone: bool) -> bool:
    return any(is_named(name, table) for table in AIRPORT_TABLES) or (is_key_name(name) and not alone)


def _parts_by_list(sheets: list[Sheet], project: Project, known: Known, table: Table | None) -> dict[Table, list[Part]]:
    """A sheet that is no list, or is hidden, goes along with one that is, so that the planner can still choose it."""
    lists: dict[Table, list[Part]] = {}
    others = []
    for part in (guessed_part(sheet, project, known) for sheet in sheets):
        if not part.fits or part.sheet.hidden:
            others.append(part)
        elif table in (None, part.table):
            lists.setdefault(part.table, []).append(part)
    if sheets and not lists:
        own = table or others[0].table
        return {own: [guessed_part(sheet, project, known, own) for sheet in sheets]}
    for part in others:
        own = part.table if part.table in lists else next(iter(lists))
        lists[own].append(guessed_part(part.sheet, project, known, own))
    return lists
