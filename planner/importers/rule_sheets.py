"""Rules in a workbook: a `rules` sheet of keys and values, and a `targets` sheet."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from planner.importers.sheets.sheet import Sheet
from planner.model.rules import Rules, Target
from planner.model.tables import ReportTable
from planner.storage.problems import InputError, Problem
from planner.storage.rules_file import flat, rules_from, stored_rules, target_from

RULES, TARGETS = "rules", "targets"
_HEADERS = {RULES: ("rule", "value"), TARGETS: Target.__struct_fields__}
_FLAGS = {"yes": True, "y": True, "true": True, "no": False, "n": False, "false": False}


def rule_sheet_name(sheet: Sheet) -> str:
    """Which of the two a sheet is, by its name and first header; blank if it is neither."""
    name = sheet.name.strip().lower()
    return name if name in _HEADERS and sheet.text(0, 0).strip().lower() == _HEADERS[name][0] else ""


def read_rule_sheets(sheets: Mapping[str, Sheet]) -> Rules:
    """The rules in these sheets, by their names. Raises `InputError`."""
    given: dict[str, Any] = {}
    places: dict[str, tuple[str, int | None]] = {}
    seen: dict[str, str] = {}
    for number, cells in _rows(sheets.get(RULES)):
        if value := cells.get("value"):
            source, rule = sheets[RULES].source, cells.get("rule", "")
            if seen.setdefault(rule.lower(), value) != value:
                raise InputError(Problem(source, f"is given as {seen[rule.lower()]} above", number, "value", value))
            key, *inner = rule.split(".")
            _put(given, [key.lower(), *inner], _FLAGS.get(value.lower(), value))
            places[key.lower()] = (source, number)
    if targets := _targets(sheets.get(TARGETS)):
        given[TARGETS], places[TARGETS] = targets, (sheets[TARGETS].source, None)
    return rules_from(given, places)


def _rows(sheet: Sheet | None) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row that is not blank, with its number and its filled cells by header."""
    if sheet is None:
        return
    header = [text.strip().lower() for text in sheet.texts(0)]
    for index in range(1, len(sheet.rows)):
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


def _targets(sheet: Sheet | None) -> list[dict[str, str]]:
    if sheet is None:
        return []
    problems, targets = [], []
    for number, cells in _rows(sheet):
        try:
            targets.append(cells | {"percent": _percent(cells.get("percent", ""))})
            target_from(targets[-1])
        except ValueError as error:
            problems.append(Problem(sheet.source, str(error), number))
    if problems:
        raise InputError(*problems)
    return targets


def _percent(text: str) -> str:
    """Excel keeps a cell that shows 80% as 0.8, and 100% as 1."""
    if not text:
        raise ValueError("percent must be given")
    if re.fullmatch(r"0?\.\d+|1(\.0*)?", text):
        return f"{float(text) * 100:g}"
    return text.rstrip("% ")


def rule_tables(rules: Rules) -> list[ReportTable]:
    """The two sheets, with every value."""
    values = stored_rules(rules)
    targets = [[_cell(one[key]) for key in _HEADERS[TARGETS]] for one in values.pop(TARGETS)]
    return [
        ReportTable(RULES, _HEADERS[RULES], [[key, _cell(value)] for key, value in flat(values)]),
        ReportTable(TARGETS, _HEADERS[TARGETS], targets),
    ]


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return ", ".join(value)
    return str(value).removesuffix(".0")
