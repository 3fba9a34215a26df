"""The lists as the facts have them. `DayState.take` joins this to what the facts do to the plan."""

from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any

from msgspec.structs import replace

from planner.airport.drawing import edits
from planner.model import facts as kinds
from planner.model.airport import Drawing
from planner.model.day import Day
from planner.model.facts import Fact, RosterFact, RowFact, standing
from planner.model.lists import Flight, Passenger, Shift, Task, job_label
from planner.model.plan import Leg, Plan, in_order

Row = Flight | Passenger | Task
_LISTS: dict[type, str] = {Flight: "flights", Passenger: "passengers", Task: "tasks"}
_KEYS = {Flight: attrgetter("flight", "direction", "scheduled"), Passenger: attrgetter("id"), Task: attrgetter("id")}


def row_key(row: Row) -> object:
    """What a flight, a passenger or a task is known by, whatever else changes."""
    return _KEYS[type(row)](row)


class Lists:
    """A day whose rows can be found and changed one at a time."""

    def __init__(self, day: Day) -> None:
        self._day = day
        self._opened: dict[type, tuple[list[Any], dict[object, int]]] = {}
        self._changed: set[type] = set()
        # Each row that the last facts have changed, before and after. A new one was None.
        self.written: list[tuple[Any, Any]] = []

    def _open(self, row: Row) -> tuple[list[Any], dict[object, int]]:
        if type(row) not in self._opened:
            rows = list(getattr(self._day, _LISTS[type(row)]))
            self._opened[type(row)] = rows, dict(zip(map(_KEYS[type(row)], rows), range(len(rows)), strict=True))
        return self._opened[type(row)]

    def find(self, like: Row) -> Any:
        """The row for the same flight, passenger or task; None if there is none."""
        rows, positions = self._open(like)
        return rows[positions[row_key(like)]] if row_key(like) in positions else None

    def put(self, row: Row) -> None:
        rows, positions = self._open(row)
        position = positions.setdefault(row_key(row), len(rows))
        old = rows[position] if position < len(rows) else None
        if row != old:
            rows[position : position + 1] = [row]
            self._changed.add(type(row))
            self.written.append((old, row))

    def remove(self, row: Row) -> None:
        rows, positions = self._open(row)
        if row_key(row) in positions:
            del rows[positions[row_key(row)]], self._opened[type(row)]
            self._day = replace(self._day, **{_LISTS[type(row)]: tuple(rows)})
            self._changed.discard(type(row))

    def shifts_of(self, worker: str) -> tuple[Shift, ...]:
        return tuple(shift for shift in self._day.shifts if shift.worker == worker)

    def set_shifts(self, worker: str, shifts: Sequence[Shift]) -> None:
        """They take the place of the worker's old ones in the list."""
        old = self._day.shifts
        at = next((at for at, shift in enumerate(old) if shift.worker == worker), len(old))
        self._day = replace(self._day, shifts=(*old[:at], *shifts, *(one for one in old[at:] if one.worker != worker)))

    def set_corridors(self, ids: Iterable[int], *, shut: bool, until: int | None = None) -> None:
        self._day = with_corridors(self._day, ids, shut=shut, until=until)

    def day(self) -> Day:
        if self._changed:
            self._day = replace(self._day, **{_LISTS[kind]: tuple(self._opened[kind][0]) for kind in self._changed})
            self._changed.clear()
        return self._day

    def take(self, facts: Iterable[Fact]) -> Day:
        """Write in each of these facts, in order, and return the day as it then is."""
        self.written = []
        for fact in facts:
            if isinstance(fact, kinds.TakenBack):
                _take_back(self, fact.fact)
            else:
                _write(self, fact)
        return self.day()


def with_corridors(day: Day, ids: Iterable[int], *, shut: bool, until: int | None = None) -> Day:
    """The day with these corridors of its drawing open, or else shut: for good, or `until` a time."""
    if not isinstance(day.airport, Drawing):
        return day
    return replace(day, airport=edits.change(day.airport, set(ids), closed=shut and until is None, closed_until=until))


def _write(lists: Lists, fact: Fact) -> None:
    if isinstance(fact, RowFact):
        lists.put(replace(lists.find(fact.row) or fact.row, **fact.cells))
    elif isinstance(fact, RosterFact):
        lists.set_shifts(fact.worker, fact.shifts)
    elif isinstance(fact, kinds.CorridorsShut):
        lists.set_corridors(fact.corridors, shut=True, until=fact.until)
    elif isinstance(fact, kinds.CorridorsOpen):
        lists.set_corridors(fact.corridors, shut=False)


def _take_back(lists: Lists, fact: Fact) -> None:
    """What later news has changed again stays as it is."""
    if isinstance(fact, kinds.Asked):
        lists.remove(fact.row)
    elif isinstance(fact, RowFact) and (row := lists.find(fact.row)):
        if all(getattr(row, name) == value for name, value in fact.cells.items()):
            lists.put(replace(row, **{name: getattr(fact.row, name) for name in fact.cells}))
    elif isinstance(fact, RosterFact) and lists.shifts_of(fact.worker) == fact.shifts:
        lists.set_shifts(fact.worker, fact.had)
    elif isinstance(fact, kinds.CorridorsShut | kinds.CorridorsOpen):
        lists.set_corridors(fact.corridors, shut=isinstance(fact, kinds.CorridorsOpen))


def keeping_facts(before: Day, after: Day, facts: Iterable[Fact]) -> Day:
    """The day `after` its lists were loaded or typed in, with each fact that this would have lost written in again.

    A list that says something new of the same matter is later news, and stands.
    """
    old, new, lists = Lists(before), Lists(after), Lists(after)
    for fact in standing(facts):
        if isinstance(fact, RowFact) and (was := old.find(fact.row)) != new.find(fact.row):
            if (row := lists.find(fact.row)) is None:
                lists.put(was or fact.row)
            else:
                lists.put(replace(row, **_unknown_to(row, fact)))
        elif isinstance(fact, RosterFact) and old.shifts_of(fact.worker) != new.shifts_of(fact.worker):
            listed = lists.shifts_of(fact.worker)
            if _hours(listed) == _hours(fact.had):
                _write(lists, fact)
    kept = lists.day()
    return after if kept == after else kept


def _unknown_to(row: Row, fact: RowFact) -> dict[str, Any]:
    """Those of a fact's cells that a row has blank, or as they were before the fact."""
    cells = fact.cells.items()
    return {name: value for name, value in cells if getattr(row, name) in (None, "", getattr(fact.row, name))}


def _hours(shifts: Iterable[Shift]) -> set[tuple[int, int]]:
    return {(shift.start, shift.end) for shift in shifts}


def listed_facts(day: Day, facts: Iterable[Fact], now: int) -> list[Fact]:
    """The pickups, finishes and no-shows that the request list holds, and that are not yet among the `facts`."""
    latest = {(type(one), one.row.id): one for one in standing(facts) if isinstance(one, _OF_THE_RECORD)}
    found: list[Fact] = []
    for fact in (fact for row in day.passengers for fact in _facts_of(row, day, now)):
        known = latest.get((type(fact), fact.row.id))
        if known is None or known.cells != fact.cells:
            found.append(replace(fact, row=replace(fact.row, **known.cells)) if known else fact)
    return found


_OF_THE_RECORD = (kinds.Met, kinds.Done, kinds.NeverCame)


def _facts_of(row: Passenger, day: Day, now: int) -> Iterator[kinds.Met | kinds.Done | kinds.NeverCame]:
    if row.picked_up is None and row.finished is None and row.status != "no-show":
        return
    who, hhmm, listed = job_label(row), day.clock.hhmm, dict[str, Any](known=now, source=kinds.LIST)
    if (time := row.picked_up) is not None:
        words = f"{who} was picked up at {hhmm(time)}"
        yield kinds.Met(replace(row, picked_up=None), due=time, time=time, words=words, **listed)
    if (time := row.finished) is not None:
        yield kinds.Done(replace(row, finished=None), time=time, words=f"{who} finished at {hhmm(time)}", **listed)
    if row.status == "no-show":
        yield kinds.NeverCame(replace(row, status=""), time=now, words=f"{who} has not shown up", **listed)


def with_record(plan: Plan, present: Plan) -> Plan:
    """Another plan for the day, at the `present` one's now and with its record."""

    def matter(leg: Leg) -> tuple[str, str]:
        return leg.job, "" if leg.job else leg.worker

    # A job keeps the present plan's legs whole, as its other ones need not follow on from what was done.
    kept = {matter(leg) for leg in {*plan.legs} ^ {*present.legs} if present.has_begun(leg)}
    legs = [
        *(leg for leg in plan.legs if matter(leg) not in kept),
        *(leg for leg in present.legs if matter(leg) in kept),
    ]
    return replace(plan, legs=in_order(legs), past=present.past, whereabouts=present.whereabouts)
