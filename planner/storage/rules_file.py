"""`rules.toml`."""

import difflib
import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, get_args
from zoneinfo import ZoneInfo

import msgspec
import tomli_w

from planner.model.rules import WHEELCHAIR, DefaultGates, Group, Rules, Target, default_codes
from planner.model.wording import listing
from planner.storage import limits
from planner.storage.migrations import targets_of_service
from planner.storage.problems import InputError, Problem, refuse
from planner.storage.text import decode

_MOST_BYTES = limits.MEGABYTE
_GATES_LOOK = 'must be a table of airline codes and places, like XA = "A1" or "*" = ["B2", "B4"]'
_PLAIN_WORDS = {
    r"Expected `int( \| null)?`": "must be a whole number",
    r"Expected `bool`": "must be true or false",
    r"Expected `array` of length 3(, got \d+)?": "must have three steps; [[targets]] may have any number",
    r"Expected `float`": "must be a number",
    r"Expected `str( \| null)?`": "must be text in quotation marks",
    r"Invalid enum value .*": "must be lounge, stay or drop",
    r" >= ": " of at least ",
    r" <= ": " of at most ",
    r"(?<=\d)\.0\b": "",
    r", got `\w+`| - at `\$.*`": "",
}


def read_rules(path: Path) -> Rules:
    """Raises `InputError` with every rule that cannot be used, and its line."""
    text, _ = decode(path.name, limits.read_bytes(path, _MOST_BYTES))
    try:
        given = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise refuse(path.name, f"is not valid TOML: {error}") from error
    lines = {key: re.search(rf"^\W*{re.escape(key)}\b", text, re.MULTILINE) for key in given}
    rows = {key: text.count("\n", 0, line.end()) + 1 for key, line in lines.items() if line}
    return rules_from(given, {key: (path.name, rows.get(key)) for key in given})


def rules_from(given: Mapping[str, Any], places: Mapping[str, tuple[str, int | None]]) -> Rules:
    """Rules from values by key. Raises `InputError` with each that cannot be used, and its file and row in `places`."""
    problems = []
    values: dict[str, Any] = {}
    for key, value in given.items():
        try:
            if key == "service":
                values.setdefault("targets", _service_targets(value))
            else:
                values[key] = rule_value(key, value)
        except ValueError as error:
            source, row = places[key]
            shown = key if isinstance(value, list) else ", ".join(f"{one} = {text}" for one, text in flat({key: value}))
            problems.append(Problem(source, str(error), row, value=shown))
    if problems:
        raise InputError(*problems)
    return Rules(**values)


def flat(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each value with its key. A key inside another follows a dot."""
    for key, value in values.items():
        if isinstance(value, dict):
            yield from flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def rule_value(key: str, value: Any) -> Any:
    """The value as `Rules` holds it. Raises `ValueError` with the cause in plain words."""
    if key not in Rules.__struct_fields__:
        near = difflib.get_close_matches(key.lower(), Rules.__struct_fields__, n=1)
        raise ValueError("is not a rule" + (f"; near it: {near[0]}" if near else ""))
    if key == "targets":
        return _targets(value)
    value = _tidied(key, value)
    try:
        return getattr(msgspec.convert({key: value}, Rules, strict=False), key)
    except msgspec.ValidationError as error:
        raise ValueError(_plainly(error)) from None


def _service_targets(table: Any) -> tuple[Target, ...]:
    try:
        return msgspec.convert(targets_of_service(table), tuple[Target, ...])
    except msgspec.ValidationError as error:
        raise ValueError(_plainly(error)) from None


def _plainly(error: msgspec.ValidationError) -> str:
    message = str(error)
    for pattern, words in _PLAIN_WORDS.items():
        message = re.sub(pattern, words, message)
    return message


def _targets(given: Any) -> tuple[Target, ...]:
    if not isinstance(given, list) or not all(isinstance(one, dict) for one in given):
        raise ValueError("must be a list, with [[targets]] above each")
    targets: dict[tuple[str, int], Target] = {}
    for number, one in enumerate(given, 1):
        try:
            target = target_from(one)
        except ValueError as error:
            raise ValueError(f"number {number}: {error}") from None
        if targets.setdefault((target.group, target.minutes), target) is not target:
            raise ValueError(f"number {number}: {target.group} has a target of {target.minutes} minutes already")
    return tuple(targets.values())


def target_from(given: Mapping[str, Any]) -> Target:
    """One target from its values by key. Raises `ValueError`, which names the key and its value."""
    group = re.sub(r"\W+", "_", str(given.get("group", "")).strip().lower())
    group = re.sub(r"^(arriving|departing)_prebooked$", r"\1", group)  # as the window names them
    if group not in get_args(Group):
        raise ValueError(f"group “{given.get('group', '')}” must be {listing(get_args(Group), 'or')}")
    if "minutes" not in given:
        raise ValueError("minutes must be given")
    for key in given.keys() - {"group"}:
        if key not in Target.__struct_fields__:
            raise ValueError(f"{key} is not part of a target; use {listing(Target.__struct_fields__, 'or')}")
        try:
            msgspec.convert({"group": group, "minutes": 0, key: given[key]}, Target, strict=False)
        except msgspec.ValidationError as error:
            raise ValueError(f"{key} “{given[key]}” {_plainly(error)}") from None
    return msgspec.convert({**given, "group": group}, Target, strict=False)


def _tidied(key: str, value: Any) -> Any:
    if key == "default_gates":
        return _default_gates(value)
    if key == "codes" and isinstance(value, dict):
        return _codes(value)
    if not isinstance(value, str):
        return value
    text = value.strip()
    if text.lower() in ("", "none") and getattr(Rules(), key) is None:
        return None
    if key == "timezone":
        check_timezone(text)
    if key == "airport_code":
        return airport_code(text)
    return text.lower() if key == "care" else text


def airport_code(text: str) -> str:
    """In capitals. Raises `ValueError` unless it is three letters."""
    if not re.fullmatch(r"[A-Za-z]{3}", text):
        raise ValueError("must be the airport's three-letter IATA code, like AMS")
    return text.upper()


def check_timezone(name: str) -> None:
    """Raises `ValueError` unless the name is a time zone's."""
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError("is not a time zone; name one like Europe/London") from None


def _default_gates(given: Any) -> DefaultGates:
    def gate(place: Any) -> str:
        if type(place) not in (str, int):
            raise ValueError(_GATES_LOOK)
        return str(place).strip()

    if not isinstance(given, dict) or [] in given.values():
        raise ValueError(_GATES_LOOK)
    return {
        airline.strip().upper(): tuple(map(gate, entry)) if isinstance(entry, list) else gate(entry)
        for airline, entry in given.items()
    }


def _codes(given: dict[str, Any]) -> dict[str, Any]:
    """Listed codes add to the standard ones or change them, and `false` takes one away. A new one is a wheelchair."""
    codes: dict[str, Any] = msgspec.to_builtins(default_codes())
    for name, change in given.items():
        code = name.upper()
        usual = codes.get(code) or msgspec.to_builtins(WHEELCHAIR)
        codes[code] = usual | change if isinstance(change, dict) else change
    return {code: asks for code, asks in codes.items() if asks is not False}


def rules_bytes(rules: Rules) -> bytes:
    """The content of `rules.toml`, with every value."""
    values = stored_rules(rules)
    # The library would put short tables on one line, and no [[targets]] could then be added below.
    targets = values.pop("targets") if rules.targets else ()
    return "\n[[targets]]\n".join(map(tomli_w.dumps, (values, *targets))).encode()


def stored_rules(rules: Rules) -> dict[str, Any]:
    """Every value, so that a later change of the defaults leaves a stored day as it was."""
    values: dict[str, Any] = {
        key: "none" if value is None else value for key, value in msgspec.to_builtins(rules).items()
    }
    taken_away = {code: False for code in default_codes() if code not in rules.codes}
    return values | {"codes": values["codes"] | taken_away}
