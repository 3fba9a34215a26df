"""Rules in a workbook: a `rules` sheet of keys and values, and a `targets` sheet."""

from collections.abc import Iterator, Mapping
from typing import Any

from planner.files.problems import InputError, Problem
from planner.files.rules_file import changed_rules, rules_from, target_from
from planner.files.sheets.sheet import Sheet
from planner.model.rules import Rules, Target
from planner.model.tables import ReportTable

RULES, TARGETS = "rules", "targets"
_HEADERS = {RULES: ("rule", "value"), TARGETS: Target.__struct_fields__}
_FLAGS = {"yes": True, "true": True, "no": False, "false": False}


def rule_sheet_name(sheet: Sheet) -> str:
    """Which of the two a sheet is, by its name and first header; blank if it is neither."""
    name = sheet.name.strip().lower()
    return name if name in _HEADERS and sheet.text(0, 0).strip().lower() == _HEADERS[name][0] else ""


def read_rule_sheets(sheets: Mapping[str, Sheet]) -> Rules:
    """The rules in these sheets, by their names. Raises `InputError`."""
    given: dict[str, Any] = {}
    places: dict[str, tuple[str, int | None]] = {}
    for number, cells in _rows(sheets.get(RULES)):
        if "value" in cells:
            key, *inner = cells.get("rule", "").split(".")
            _put(given, [key.lower(), *inner], _FLAGS.get(cells["value"].lower(), cells["value"]))
            places[key.lower()] = (sheets[RULES].source, number)
    if TARGETS in sheets:
        given[TARGETS], places[TARGETS] = _targets(sheets[TARGETS]), (sheets[TARGETS].source, None)
    return rules_from(given, places)


def _rows(sheet: Sheet | None) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row that is not blank, with its number and its filled cells by header."""
    header = [text.strip().lower() for text in sheet.texts(0)] if sheet else []
    for index in range(1, len(sheet.rows) if sheet else 0):
        assert sheet
        if cells := {
            name: text.strip() for name, text in zip(header, sheet.texts(index), strict=False) if name and text.strip()
        }:
            yield index + 1, cells


def _put(values: dict[str, Any], keys: list[str], value: Any) -> None:
    for key in keys[:-1]:
        if not isinstance(values.get(key), dict):
            values[key] = {}
        values = values[key]
    values[keys[-1]] = value


def _targets(sheet: Sheet) -> list[dict[str, str]]:
    problems, targets = [], []
    for number, cells in _rows(sheet):
        targets.append(cells | {"percent": cells.get("percent", "100").rstrip("% ")})
        try:
            target_from(targets[-1])
        except ValueError as error:
            problems.append(Problem(sheet.source, str(error), number))
    if problems:
        raise InputError(*problems)
    return targets


def rule_tables(rules: Rules) -> list[ReportTable]:
    """The two sheets, with what differs from the defaults. A key inside another follows a dot."""
    changed = changed_rules(rules)
    targets = [[str(one[key]).removesuffix(".0") for key in _HEADERS[TARGETS]] for one in changed.pop(TARGETS, ())]
    return [
        ReportTable(RULES, _HEADERS[RULES], list(_flat("", changed))),
        ReportTable(TARGETS, _HEADERS[TARGETS], targets),
    ]


def _flat(prefix: str, values: Mapping[str, Any]) -> Iterator[list[str]]:
    for key, value in values.items():
        if isinstance(value, dict):
            yield from _flat(f"{prefix}{key}.", value)
        else:
            yield [prefix + key, ("yes" if value else "no") if isinstance(value, bool) else str(value)]
