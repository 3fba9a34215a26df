"""Keeps the names in the lists and the plan in step with those on the drawing."""

from typing import TypeVar

from msgspec import Struct
from msgspec.structs import replace

from planner.model.day import Day
from planner.model.flights import gates_in, respelt_gates
from planner.model.names import NameIndex
from planner.model.plan import Plan

Row = TypeVar("Row", bound=Struct)
_LISTS = ("flights", "passengers", "shifts", "tasks")
_PLACE_FIELDS = ("gate", "stand", "origin", "destination", "base", "place")


def _renamed(rows: tuple[Row, ...], old: str, new: str) -> tuple[Row, ...]:
    def one(row: Row) -> Row:
        changes: dict[str, object] = {name: new for name in _PLACE_FIELDS if getattr(row, name, None) == old}
        if old in (via := getattr(row, "via", ())):
            changes["via"] = tuple(new if place == old else place for place in via)
        return replace(row, **changes) if changes else row

    return tuple(map(one, rows))


def follow_rename(day: Day, plan: Plan | None, old: str, new: str) -> tuple[Day, Plan | None]:
    """The day and the plan with every mention of the place `old` changed to `new`."""
    lists = {name: _renamed(getattr(day, name), old, new) for name in _LISTS}
    gates = respelt_gates(day.rules.default_gates, lambda gate: new if gate == old else gate)
    return replace(day, rules=replace(day.rules, default_gates=gates), **lists), plan and replace(
        plan, legs=_renamed(plan.legs, old, new), whereabouts=_renamed(plan.whereabouts, old, new)
    )


def respelled(day: Day) -> Day:
    """Lists that came before the drawing, with their places as it spells them: `B24/B26` for `B26`, `A1` for `A01`."""
    places = NameIndex(place.name for place in day.airport.places)
    rows = [row for name in _LISTS for row in getattr(day, name)]
    written = {getattr(row, field, "") for row in rows for field in _PLACE_FIELDS}
    written.update(*map(gates_in, day.rules.default_gates.values()), *(row.via for row in day.passengers))
    for old in sorted(filter(None, written)):
        if (new := places.find(old)) not in (None, old):
            day = follow_rename(day, None, old, str(new))[0]
    return day
