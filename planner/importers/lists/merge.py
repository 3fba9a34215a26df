"""Loading a newer list over an older one: which rows are the same, what changes, and what a merge keeps."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, zip_longest
from typing import Any

from msgspec.structs import asdict, replace

from planner.importers.lists.cell_texts import cells_of
from planner.importers.tables.columns import Table
from planner.importers.values.names import name_key
from planner.importers.values.statuses import passenger_status
from planner.importers.values.words import plain
from planner.model.clock import Clock
from planner.model.day import Day
from planner.model.lists import Flight, Passenger, Shift, Task, flights_text, job_label
from planner.work.jobs import journey_type

_BLANK = (None, "", ())
# What a helper column says, where a file has one.
_FEEDS = {
    "flight": ("inbound", "outbound"),
    "return flight": ("inbound", "outbound"),
    "code count": ("codes",),
    "cancelled": ("status",),
    "diverted": ("status",),
    "not travelling": ("status",),
    "break end": ("break_minutes", "break_from", "break_to"),
    "break times": ("break_minutes", "break_from", "break_to"),
}


def _key(row: Any, clock: Clock) -> Hashable:
    """A worker's shifts go together, as do the flights of one number on one date."""
    if isinstance(row, Flight):
        return row.flight, row.direction, clock.date_of(row.scheduled)
    return row.worker if isinstance(row, Shift) else row.id


def row_title(row: Any, clock: Clock) -> str:
    """A row as a planner would name it."""
    if isinstance(row, Flight):
        return f"{row.flight} {row.direction} {clock.hhmm(row.scheduled)}"
    if isinstance(row, Shift):
        return f"{row.worker} {clock.span(row.start, row.end)}"
    title = job_label(row)
    flights = flights_text(row)
    return f"{title} on {flights}" if flights else title


def grouped(rows: Iterable[Any], clock: Clock) -> dict[Hashable, list[Any]]:
    """Rows by what makes one of a newer list the same as one of the old."""
    groups: dict[Hashable, list[Any]] = defaultdict(list)
    for row in rows:
        groups[_key(row, clock)].append(row)
    return groups


def fields_in(table: Table, columns: Iterable[str]) -> set[str]:
    """The fields of a row that a file with these columns speaks of, even where it leaves them blank."""
    names = {fed for name in columns for fed in (name, *_FEEDS.get(name, ()))}
    fields = {column.attribute for column in table.written if column.name in names}
    return fields | {"flight_time"} if {"inbound", "outbound"} & fields else fields


def _updated(old: Any, new: Any, fields: Collection[str]) -> Any:
    """The new row, with the old one's values for whatever its file has no column for."""
    outdated = {*fields, *_outdated(old, new, fields)}
    kept = {name: getattr(old, name) for name, value in asdict(new).items() if name not in outdated and value in _BLANK}
    if "unread" in kept:
        kept["unread"] = tuple(pair for pair in old.unread if pair[0] not in (*fields, "flight"))
    return replace(new, **kept)


def _was_cancelled_by_a_note(passenger: Passenger) -> bool:
    return passenger.status in map(passenger_status, passenger.notes.split("; "))


def _outdated(old: Any, new: Any, fields: Collection[str]) -> tuple[str, ...]:
    """The old row's fields that the new one makes wrong: a status, a break's window or an actual time."""
    if isinstance(old, Passenger) and "notes" in fields and _was_cancelled_by_a_note(old):
        return ("status",)
    if isinstance(new, Shift) and (old.start, old.end) != (new.start, new.end):
        return "break_from", "break_to"
    return ("actual",) if isinstance(new, Flight) and new.estimated not in (None, old.estimated) else ()


def merged(old: Sequence[Any], new: Sequence[Any], fields: Collection[str], clock: Clock) -> tuple[Any, ...]:
    """New rows update their old selves, and other old rows stay."""
    groups = grouped(old, clock)
    for key, rows in grouped(new, clock).items():
        earlier = groups.get(key, [])
        if isinstance(rows[0], Flight) and len(earlier) > len(rows):
            groups[key] = _merged_by_time(earlier, rows, fields)
        else:
            pairs = zip(rows, [*earlier, *earlier[-1:] * len(rows)], strict=False)
            groups[key] = [_updated(before, row, fields) for row, before in pairs] if earlier else rows
    return tuple(row for rows in groups.values() for row in rows)


def _merged_by_time(earlier: list[Flight], rows: list[Flight], fields: Collection[str]) -> list[Flight]:
    """Of several flights with one number on a date, each new row updates the nearest."""
    flights = list(earlier)
    for row in rows:
        at = min(range(len(flights)), key=lambda at: abs(flights[at].scheduled - row.scheduled))
        flights[at] = _updated(flights[at], row, fields)
    return flights


@dataclass(frozen=True)
class Difference:
    """A line for each row."""

    added: list[str]
    changed: list[str]
    missing: list[str]
    same: int


def difference(table: Table, old: Sequence[Any], new: Sequence[Any], clock: Clock) -> Difference:
    """What putting one list in place of another does."""
    before, after = grouped(old, clock), grouped(new, clock)
    added, changed, missing = [], [], []
    for key in after | before:
        for was, now in zip_longest(before.get(key, ()), after.get(key, ())):
            if was is None:
                added.append(row_title(now, clock))
            elif now is None:
                missing.append(row_title(was, clock))
            elif was != now:
                changed.append(f"{row_title(was, clock)}: {changes_text(table, was, now, clock)}")
    return Difference(added, changed, missing, len(new) - len(added) - len(changed))


def changes_text(table: Table, was: Any, now: Any, clock: Clock) -> str:
    """Each cell that differs between two rows, in words."""
    cells = zip(table.written, cells_of(was, table, clock), cells_of(now, table, clock), strict=True)
    changes = [
        f"{column.title.lower()} {old or 'blank'} → {new or 'blank'}" for column, old, new in cells if old != new
    ]
    return ", ".join(changes) or "flight"


def _likeness(row: Passenger | Task) -> Hashable:
    if isinstance(row, Task):
        return row.name, row.place, row.start
    anonymous = () if row.name else (row.codes, row.origin, row.destination, row.ready)
    return plain(row.name), row.inbound, row.outbound, *anonymous


def _comes_again(old: Passenger, new: Passenger) -> bool:
    """A no-show stays on record. On another flight, they are a new request."""
    return old.status == "no-show" and new.first_flight not in ("", old.first_flight)


def _is_rebooking(old: Any, new: Any) -> bool:
    """The same name on the way out and on the way back is two journeys, not one that has changed."""
    if isinstance(new, Task):
        return bool(old.place == new.place)
    if _comes_again(old, new):
        return False
    same_flight = (old.inbound and old.inbound == new.inbound) or (old.outbound and old.outbound == new.outbound)
    kinds = {journey_type(old), journey_type(new)}
    return bool(same_flight) or len(kinds - {None}) < 2


def _rebooked(old: Sequence[Any], new: Sequence[Any]) -> dict[str, str]:
    """The old id for each new row whose name only one old row and no other new one has."""
    olds, news = (Counter(plain(row.name) for row in rows) for rows in (old, new))
    by_name = {name: row for row in old if (name := plain(row.name)) and olds[name] == news[name] == 1}
    pairs = ((by_name.get(plain(row.name)), row) for row in new)
    return {row.id: before.id for before, row in pairs if before and _is_rebooking(before, row)}


def with_known_ids(day: Day, table: Table, new: Sequence[Any], unnamed: Collection[str]) -> tuple[Any, ...]:
    """A row with no id takes that of the job that the day has already, even on another flight, and so its pins."""
    given = {row.id for row in new}.difference(unnamed)
    old = [row for row in getattr(day, table.name) if row.id not in given]
    ids, fresh = _matched_ids(old, [row for row in new if row.id in unnamed]), fresh_ids(day, table, given)
    return tuple(replace(row, id=ids.get(row.id) or next(fresh)) if row.id in unnamed else row for row in new)


def _same_ids(old: Sequence[Any], new: Sequence[Any]) -> dict[str, str]:
    """The old id for each new row that is the same job, on the same flights."""
    known: dict[Hashable, list[Any]] = defaultdict(list)
    for row in reversed(old):
        known[_likeness(row)].append(row)
    return {row.id: same.pop().id for row in new if (same := known[_likeness(row)])}


def _matched_ids(old: Sequence[Any], new: Sequence[Any]) -> dict[str, str]:
    """The same, and for each that has been rebooked."""
    ids = _same_ids(old, new)
    taken = set(ids.values())
    return ids | _rebooked([row for row in old if row.id not in taken], [row for row in new if row.id not in ids])


def apart_from_strangers(old: Sequence[Passenger], new: Sequence[Passenger]) -> list[Passenger]:
    """A list may number its rows afresh. Whoever is known keeps their id, and nobody gets that of somebody else."""
    holders, names = {one.id: one for one in old}, [{plain(one.name) for one in rows} for rows in (old, new)]
    clashing = {one.id: one for one in new if one.id in holders and _are_strangers(holders[one.id], one, *names)}
    claimed = {one.id for one in new} - clashing.keys()
    ids = _matched_ids([one for one in old if one.id not in claimed], list(clashing.values()))
    displaced = [holders[job] for job in clashing if job not in ids.values()]
    ids |= _matched_ids(displaced, [one for one in new if one.id not in holders])
    ids |= _renumbered(old, new, claimed.union(ids.values()), holders.keys() | ids.keys())
    ids |= {job: _numbered(job, holders.keys() | claimed) for job in clashing.keys() - ids.keys()}
    return [replace(one, id=ids[one.id]) if one.id in ids else one for one in new]


def _renumbered(old: Sequence[Passenger], new: Sequence[Passenger], taken: set[str], known: set[str]) -> dict[str, str]:
    """The old id of each who has only a new one. On another first flight, the same name is a namesake's."""
    old, new = [one for one in old if one.name and one.id not in taken], [one for one in new if one.id not in known]
    ids = _same_ids(old, new)
    matched = set(ids.values())
    olds = _each_alone([one for one in old if one.id not in matched])
    news = _each_alone([one for one in new if one.id not in ids])
    return ids | {job: olds[person] for person, job in news.items() if person in olds}


def _each_alone(rows: Sequence[Passenger]) -> dict[Hashable, str]:
    """Ids by name and first flight, but for those whom these do not tell apart."""
    people = [(name_key(one.name), one.inbound, one.first_flight) for one in rows]
    times = Counter(people)
    return {person: one.id for person, one in zip(people, rows, strict=True) if times[person] == 1 and person[-1]}


def _numbered(job: str, taken: Collection[str]) -> str:
    return next(name for number in count(2) if (name := f"{job} ({number})") not in taken)


def _are_strangers(old: Passenger, new: Passenger, old_names: set[str], new_names: set[str]) -> bool:
    """A name may be corrected, or a flight changed, but hardly both at once. Nor is it corrected to a neighbour's."""
    if _comes_again(old, new):
        return True
    if not old.name or not new.name or plain(old.name) == plain(new.name):
        return False
    has_same_flight = bool({old.inbound, old.outbound} & {new.inbound, new.outbound} - {""})
    return not has_same_flight or plain(old.name) in new_names or plain(new.name) in old_names


def fresh_ids(day: Day, table: Table, also_taken: Collection[str] = ()) -> Iterator[str]:
    """Ids that no job of the day has."""
    taken = {row.id for row in day.passengers} | {row.id for row in day.tasks} | set(also_taken)
    return (name for number in count(1) if (name := f"{table.name[0].upper()}{number}") not in taken)
