"""Brings the passenger list up to date with the airlines' requests, leaving alone what the planner has typed."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from msgspec.structs import replace

from planner.importers.lists.merge import changes_text, fresh_ids, row_title
from planner.importers.tables.columns import PASSENGERS
from planner.importers.values import names
from planner.model.airline_messages import Request
from planner.model.flights import FlightIndex
from planner.model.lists import Direction, Passenger
from planner.storage.project import Project

_FIELDS = ("codes", "inbound", "outbound", "seat", "notified", "prebooked", "flight_time")
_BLANK = (None, "", ())
# The cells that stand in for a flight, and so must be cleared when it changes.
_OUTDATED_BY: dict[str, dict[str, Any]] = {
    "inbound": {"type": None, "origin": "", "ready": None},
    "outbound": {"type": None, "destination": "", "deadline": None},
}


class Clash(NamedTuple):
    """What a message would do to something that the planner put there. `key` is for saying that it should."""

    key: str
    words: str


@dataclass
class Merged:
    """The new list and requests, and a line for each passenger who is added, changed or removed."""

    passengers: list[Passenger] = field(default_factory=list)
    requests: list[Request] = field(default_factory=list)
    added: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    clashes: list[Clash] = field(default_factory=list)


def merge(project: Project, requests: Sequence[Request], allowed: Collection[str], named: Collection[str]) -> Merged:
    """Only what the messages have changed since they were last read is applied. `allowed` holds clashes' keys.

    A clash that was left before is asked about again if its surname is `named` in the messages just read.
    """
    merger = _Merger(project, allowed, named)
    earlier = _earlier(project.sources.requests, requests)
    typed = merger.typed_rows([one for at, one in enumerate(requests) if at not in earlier])
    for position, request in enumerate(requests):
        merger.take(request, earlier.get(position), None if position in earlier else next(typed))
    for gone in (one for one in project.sources.requests if all(one is not kept for kept in earlier.values())):
        # Such as the second flight of a transfer, which was a row of its own until the two were joined.
        merger.drop(gone)
    merger.merged.passengers = list(merger.rows.values())
    return merger.merged


def _earlier(old: Sequence[Request], new: Sequence[Request]) -> dict[int, Request]:
    """For each new request's position, its old self: on the same flights, or else on one of them."""
    waiting: dict[str, list[Request]] = defaultdict(list)
    for request in old:
        waiting[request.surname].append(request)
    found: dict[int, Request] = {}
    for least in (2, 1):
        for position, request in enumerate(new):
            same = (one for one in waiting[request.surname] if _sameness(one, request) >= least)
            if position not in found and (one := next(same, None)):
                waiting[request.surname].remove(one)
                found[position] = one
    return found


def _sameness(old: Request, new: Request) -> int:
    flights = [(one.row.inbound, one.row.outbound) for one in (old, new)]
    if (old.given, flights[0]) == (new.given, flights[1]):
        return 2
    shares_one = any(before and before == after for before, after in zip(*flights, strict=True))
    return int(shares_one and names.are_alike((old.surname, old.given), (new.surname, new.given)))


class _Merger:
    def __init__(self, project: Project, allowed: Collection[str], named: Collection[str]) -> None:
        self._named = named
        self._project, self._allowed, self._clock = project, allowed, project.day.clock
        self._flights = FlightIndex(project.day.flights)
        self.rows = {one.id: one for one in project.day.passengers}
        self._known = {one.row.id for one in project.sources.requests if self._row_of(one)}
        self._ids = fresh_ids(project.day, PASSENGERS, [one.row.id for one in project.sources.requests])
        self.merged = Merged()

    def _row_of(self, request: Request) -> Passenger | None:
        """Unless the planner has deleted it, even if its id has since gone to somebody else."""
        row = self.rows.get(request.row.id)
        if row is None or names.likeness(row.name, request.surname, request.given):
            return row
        return row if self._numbers(row) & self._numbers(request.row) else None

    def _number(self, number: str, direction: Direction) -> str:
        """A codeshare is the flight that it stands for."""
        return next((one.flight for one in self._flights.numbered(number, direction)), number)

    def _numbers(self, row: Passenger) -> set[tuple[str, str]]:
        ways: dict[Direction, str] = {"arrival": row.inbound, "departure": row.outbound}
        return {(way, self._number(number, way)) for way, number in ways.items() if number}

    def typed_rows(self, requests: list[Request]) -> Iterator[Passenger | None]:
        """For each request, the planner's own row for that passenger: by the whole name, or by a part that fits one."""
        on_flight: dict[tuple[str, str], list[Passenger]] = defaultdict(list)
        for row in (one for one in self.rows.values() if one.name and one.id not in self._known):
            for number in self._numbers(row):
                on_flight[number].append(row)
        found: dict[int, Passenger] = {}
        for least in (2, 1):
            for position, request in enumerate(requests):
                rows = {one.id: one for number in sorted(self._numbers(request.row)) for one in on_flight[number]}
                fitting = _fitting(request, [one for one in rows.values() if one not in found.values()], least)
                if position not in found and fitting:
                    found[position] = fitting
        return (found.get(position) for position in range(len(requests)))

    def _title(self, row: Passenger) -> str:
        return row_title(row, self._clock)

    def _may(self, key: str, words: str) -> bool:
        self.merged.clashes.append(Clash(key, words))
        return key in self._allowed

    def take(self, new: Request, old: Request | None, typed: Passenger | None) -> None:
        row = self._row_of(old) if old else typed
        if row is None:
            self._add(new, old)
            return
        # Of a row that the planner made, the airlines have so far said nothing.
        old = old or replace(new, row=Passenger(row.id), is_own=False)
        self.merged.requests.append(replace(new, row=replace(new.row, id=row.id), is_own=old.is_own))
        if not new.row.status:
            self._update(row, old, new.row)
        elif not row.status and (not old.row.status or new.surname in self._named):
            self._remove(row, old)

    def _add(self, new: Request, old: Request | None) -> None:
        row = replace(new.row, id=old.row.id if old and old.row.id not in self.rows else next(self._ids))
        self.merged.requests.append(replace(new, row=row))
        if row.status:
            return
        words = f"{self._title(row)} was deleted from the list here; the airline still has them"
        if old is None or old.row.status or (new.surname in self._named and self._may(f"{row.id} add", words)):
            self.rows[row.id] = row
            self.merged.added.append(_described(row, self._title(row)))

    def drop(self, old: Request) -> None:
        if (row := self._row_of(old)) and old.is_own and not row.status:
            self._remove(row, old)

    def _remove(self, row: Passenger, old: Request) -> None:
        """A row that holds anything of the planner's, or of the day's record, stays as cancelled."""
        is_untouched = old.is_own and row == old.row
        words = f"{self._title(row)} is no longer on the airline's list: mark as cancelled"
        if is_untouched and self._project.now is None:
            del self.rows[row.id]
        elif is_untouched or self._may(f"{row.id} status", words):
            self.rows[row.id] = replace(row, status="cancelled")
        else:
            return
        self.merged.removed.append(self._title(row))

    def _update(self, row: Passenger, old: Request, new: Passenger) -> None:
        values: dict[str, Any] = {"notes": _notes(row.notes, old.row.notes, new.notes)}
        if old.row.status and row.status == old.row.status:
            values["status"] = ""
        for name in _FIELDS:
            theirs = getattr(new, name)
            if self._is_news(name, row, old, theirs) and (
                _is_free(name, row, old) or self._may_overwrite(name, row, theirs)
            ):
                values |= {name: theirs, **_OUTDATED_BY.get(name, {})}
        updated = self.rows[row.id] = replace(row, **values)
        if updated != row:
            self.merged.changed.append(f"{self._title(row)}: {changes_text(PASSENGERS, row, updated, self._clock)}")

    def _is_news(self, name: str, row: Passenger, old: Request, theirs: Any) -> bool:
        ours = getattr(row, name)
        is_asked_again = old.surname in self._named and theirs not in _BLANK and name != "notified"
        if theirs == ours or (theirs == getattr(old.row, name) and not is_asked_again):
            return False
        if name == "notified" and not (old.is_own and ours == old.row.notified):
            # The earliest notice holds, and none is the earliest of all.
            return ours is not None and theirs is not None and theirs < ours
        if name == "prebooked":
            return ours is None and row.notified is not None and bool(row.inbound)
        if name in ("inbound", "outbound"):
            return bool(self._number(ours, "arrival" if name == "inbound" else "departure") != theirs)
        return name != "codes" or set(ours) != set(theirs)

    def _may_overwrite(self, name: str, row: Passenger, theirs: Any) -> bool:
        change = changes_text(
            PASSENGERS, row, replace(row, **{name: theirs}, **_OUTDATED_BY.get(name, {})), self._clock
        )
        return self._may(f"{row.id} {name}", f"{self._title(row)}: {change}")


def _fitting(request: Request, rows: list[Passenger], least: int) -> Passenger | None:
    fitting = [one for one in rows if names.likeness(one.name, request.surname, request.given) >= least]
    return fitting[0] if len(fitting) == 1 or (fitting and least == 2) else None


def _is_free(name: str, row: Passenger, old: Request) -> bool:
    """Whether a cell holds only what the airline last said, or nothing."""
    ours, before = getattr(row, name), getattr(old.row, name)
    if any(getattr(row, cell) not in _BLANK for cell in _OUTDATED_BY.get(name, ())):
        return False
    return (
        (ours in _BLANK and before in _BLANK) or (old.is_own and ours == before) or (ours == before and name == "seat")
    )


def _notes(ours: str, before: str, theirs: str) -> str:
    """The planner's own notes stay, with the airline's latest after them."""
    if theirs == before:
        return ours
    outdated = set(before.split("; ")) - set(theirs.split("; "))
    kept = [note for note in ours.split("; ") if note not in outdated]
    return "; ".join(filter(None, dict.fromkeys([*kept, *theirs.split("; ")])))


def _described(row: Passenger, title: str) -> str:
    return ", ".join(filter(None, [title, " ".join(row.codes), row.seat and f"seat {row.seat}", row.notes]))
