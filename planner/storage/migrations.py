"""Brings what an earlier release stored up to today's format.

The values here are those of the formats that they belong to. They never follow the defaults in `Rules`.
"""

from collections.abc import Callable
from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct

from planner.model.rules import Minutes
from planner.model.wording import listing

FORMAT_VERSION = 5
Table = dict[str, Any]

_Percent = Annotated[int, Meta(ge=1, le=100)]
_Steps = tuple[Minutes, Minutes, Minutes]
# Until format 5, a code that the table lacked was planned as this.
_UNKNOWN_CODE = {"size": 1.5, "step_free": True}
_SAFETY_RULES = {
    "never_alone": (("UMNR",), "{} passengers are never left alone"),
    "lift": (("WCHS", "WCHC", "STCR"), "{} passengers need a vehicle with the skill “lift” at a remote stand"),
}


class _ServiceTable(Struct, forbid_unknown_fields=True):
    """`[service]`: for each group, the minutes within which each share of it is to be picked up."""

    percent: tuple[_Percent, _Percent, _Percent] = (80, 90, 100)
    arriving: _Steps = (5, 10, 20)
    departing: _Steps = (10, 20, 30)
    not_prebooked: _Steps = (25, 35, 45)


def targets_of_service(table: object) -> list[Table]:
    """A `[service]` table as the targets that it stood for, which had no cost. Raises `msgspec.ValidationError`."""
    service = msgspec.convert(table, _ServiceTable, strict=False)
    groups = {
        "arriving": service.arriving,
        "departing": service.departing,
        "arriving_not_prebooked": service.not_prebooked,
        "departing_not_prebooked": service.not_prebooked,
    }
    # Of two steps with the same minutes, the larger share says all that both do.
    return [
        {"group": group, "minutes": minutes, "percent": percent, "cost": 0}
        for group, steps in groups.items()
        for minutes, percent in dict(sorted(zip(steps, service.percent, strict=True))).items()
    ]


def _to_format_3(rules: Table) -> list[str]:
    """Earlier plans were made with one passenger boarding at a time, and nobody alone at a gate."""
    for key, value in {"boards_at_once": 1, "gate_wait_minutes": 0, "prebooked_hours": 36, "walk_up_share": 0}.items():
        rules.setdefault(key, value)
    return []


def _to_format_5(rules: Table) -> list[str]:
    """`[service]` becomes targets, and the two safety rules are switched on."""
    service = rules.pop("service", {})
    if rules.get("targets") is None:
        rules["targets"] = targets_of_service(service)
    codes, notices = msgspec.convert(rules.get("codes"), dict[str, Table]), []
    for rule, (own, words) in _SAFETY_RULES.items():
        if lacking := [code for code in own if not codes.get(code, {}).get(rule)]:
            codes |= {code: codes.get(code, _UNKNOWN_CODE) | {rule: True} for code in lacking}
            notices.append(f"a safety rule has been switched on: {words.format(listing(lacking))}")
    rules["codes"] = codes
    return notices


# Each changes a project's rules in place, and gives its notices. The other formats only added fields.
_MIGRATIONS: dict[int, Callable[[Table], list[str]]] = {3: _to_format_3, 5: _to_format_5}


def migrate(content: bytes, version: int) -> tuple[bytes, list[str]]:
    """A project file in today's format, and what its user must be told. Raises `ValueError` if it is damaged."""
    if version == FORMAT_VERSION:
        return content, []
    document = part = msgspec.json.decode(content, type=Table)
    for key in ("project", "day", "rules"):
        if not isinstance(part := part.get(key), dict):  # type: ignore[assignment]
            raise ValueError(f"it has no {key}")
    notices = [notice for target, step in _MIGRATIONS.items() if version < target for notice in step(part)]
    return msgspec.json.encode(document), notices
