"""Carries a place's new name into the lists and the plan."""

from typing import TypeVar

from msgspec import Struct
from msgspec.structs import replace

from planner.model.day import Day
from planner.model.plan import Plan

Row = TypeVar("Row", bound=Struct)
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
    lists = {name: _renamed(getattr(day, name), old, new) for name in ("flights", "passengers", "shifts", "tasks")}
    return replace(day, **lists), plan and replace(
        plan, legs=_renamed(plan.legs, old, new), whereabouts=_renamed(plan.whereabouts, old, new)
    )
