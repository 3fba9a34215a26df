"""Moving a project on to another date, with the same airport, rules and ways of reading its files."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from msgspec import structs

from planner.airport.travel.network import Network
from planner.importers.lists.days import dates_words, main_date
from planner.importers.lists.list_load import LOADING_ORDER, Loading, When, loadings_from
from planner.importers.lists.list_reader import Listing
from planner.importers.lists.moved_times import retimed
from planner.importers.lists.parts import Part, saved_at
from planner.importers.lists.readers.seasons import is_season
from planner.importers.tables.columns import PASSENGERS, Table
from planner.importers.tables.time_context import Calendar
from planner.model.day import Day
from planner.model.sources import Sources
from planner.model.wording import listing
from planner.storage.paths import is_file
from planner.storage.problems import InputError
from planner.storage.project import Project


@dataclass(frozen=True)
class Supply:
    """Where one list of the next day can come from. With no `loading`, `words` say why it cannot."""

    table: Table
    words: str
    loading: Loading | None = None


def supplies_for(project: Project, network: Network, day: date, chosen: Mapping[Table, Sequence[Path]]) -> list[Supply]:
    """For each list, the files that the planner has `chosen`, or else its earlier ones if they have the date."""
    return [_supply(project, network, day, table, chosen.get(table, ())) for table in LOADING_ORDER]


def _supply(project: Project, network: Network, day: date, table: Table, chosen: Sequence[Path]) -> Supply:
    revisions = _revisions(project, table)
    earlier = sorted(revisions, key=revisions.__getitem__)
    paths = chosen or list(filter(is_file, earlier))
    if not paths:
        return Supply(table, f"{_names(earlier)} cannot be found" if earlier else "No file was loaded")
    try:
        (loading,) = loadings_from(paths, project, network, table)
    except InputError as error:
        return Supply(table, str(error))
    loading = replace(
        loading, parts=_as_used_before(loading, project, revisions), when=When(day, origin="the next day")
    )
    if chosen:
        return Supply(table, _names(paths), loading)
    return _from_earlier_files(loading, paths, Calendar(project.day.clock, day), day)


def _from_earlier_files(loading: Loading, paths: Sequence[Path], calendar: Calendar, day: date) -> Supply:
    table = loading.table
    if why_not := _why_not_for(Listing(table, loading.parts, calendar), day):
        return Supply(table, f"{_names(paths)}: {why_not}")
    each = {path: Listing(table, _parts_of(loading, path), calendar) for path in paths}
    having = [path for path in paths if not _why_not_for(each[path], day)] or paths
    # A file with no dates, such as one day's changes, held for its own day alone. A dated one may have later days.
    parts = tuple(part for path in paths if path in having or each[path].dates for part in _parts_of(loading, path))
    return Supply(table, _names(having), replace(loading, parts=parts, is_routine=True))


def _parts_of(loading: Loading, path: Path) -> list[Part]:
    return [part for part in loading.parts if part.sheet.file == path]


def _names(paths: Sequence[Path]) -> str:
    return listing([path.name for path in paths])


def _why_not_for(found: Listing, day: date) -> str:
    """Blank if the sheets have the day. A few rows past midnight on another day's list are not its list."""
    if any(is_season(rows.layout) for rows in found.sheets):
        return ""
    main = main_date(found.dates)
    dates = [main] if main else list(found.dates)
    if not dates and found.title:
        dates = [found.title[0]]
    if not dates:
        return "no dates to go by"
    return "" if day in dates else f"only for {dates_words(dates)}"


def _revisions(project: Project, table: Table) -> dict[Path, int]:
    """The order in which a list's files are merged: as before, but a file that has been saved over since is newer."""
    sources, following = project.sources.of(table.name), project.sources.next_revision(table.name)
    changed = {one.revision for one in sources if one.saved_at != saved_at(Path(one.path))}
    return {Path(one.path): one.revision + (following if one.revision in changed else 0) for one in sources}


def _as_used_before(loading: Loading, project: Project, revisions: Mapping[Path, int]) -> tuple[Part, ...]:
    before = {(one.path, one.sheet) for one in project.sources.sheets}
    parts = []
    for part in loading.parts:
        used = part.used or (str(part.sheet.file), part.sheet.name) in before
        parts.append(replace(part, used=used, revision=revisions.get(part.sheet.file or Path(), 0)))
    return tuple(parts)


def emptied(project: Project, day: date, repeated: Collection[Table] = ()) -> Project:
    """The project on another date, with no plan and no lists but those `repeated` from its own date."""
    old, days = project.day, (day - (project.date or day)).days
    lists = {}
    for table in set(repeated) - {PASSENGERS}:
        own = getattr(old, table.name)
        if project.sources.nearby_shifts:
            own = tuple(row for row in own if old.clock.date_of(row.start) == project.date)
        lists[table.name] = retimed(own, old.clock, old.clock, days)
    return Project(
        structs.replace(Day(old.airport, rules=old.rules), **lists),
        sources=Sources(day, sheets=project.sources.sheets),
        assumptions=project.assumptions,
    )
