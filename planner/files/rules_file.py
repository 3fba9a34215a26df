"""`rules.toml`."""

import difflib
import re
import tomllib
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import msgspec
import tomli_w

from planner.files import limits
from planner.files.problems import InputError, Problem, refuse
from planner.files.text import decode
from planner.model.rules import WHEELCHAIR, Assistance, Rules, default_codes

_MOST_BYTES = limits.MEGABYTE
_PLAIN_WORDS = {
    r"Expected `int( \| null)?`": "must be a whole number",
    r"Expected `float`": "must be a number",
    r"Expected `str( \| null)?`": "must be text in quotation marks",
    r"Invalid enum value .*": "must be lounge, stay or drop",
    r" >= ": " of at least ",
    r" <= ": " of at most ",
    r", got `\w+`| - at `\$.*`": "",
}


def read_rules(path: Path) -> Rules:
    """Raises `InputError` with every rule that cannot be used, and its line."""
    text, _ = decode(path.name, limits.read_bytes(path, _MOST_BYTES))
    try:
        given = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise refuse(path.name, f"is not valid TOML: {error}") from error
    problems = []
    values = {}
    for key, value in given.items():
        try:
            values[key] = rule_value(key, value)
        except ValueError as error:
            line = re.search(rf"^\W*{re.escape(key)}\b", text, re.MULTILINE)
            row = text.count("\n", 0, line.end()) + 1 if line else None
            problems.append(Problem(path.name, str(error), row, value=f"{key} = {value}"))
    if problems:
        raise InputError(*problems)
    return Rules(**values)


def rule_value(key: str, value: Any) -> Any:
    """The value as `Rules` holds it. Raises `ValueError` with the cause in plain words."""
    if key not in Rules.__struct_fields__:
        near = difflib.get_close_matches(key.lower(), Rules.__struct_fields__, n=1)
        raise ValueError("is not a rule" + (f"; near it: {near[0]}" if near else ""))
    value = _tidied(key, value)
    try:
        return getattr(msgspec.convert({key: value}, Rules, strict=False), key)
    except msgspec.ValidationError as error:
        message = str(error)
        for pattern, words in _PLAIN_WORDS.items():
            message = re.sub(pattern, words, message)
        raise ValueError(message) from None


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
    return text.lower() if key == "care" else text


def check_timezone(name: str) -> None:
    """Raises `ValueError` unless the name is a time zone's."""
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError("is not a time zone; name one like Europe/London") from None


def _default_gates(given: Any) -> dict[str, str]:
    if not isinstance(given, dict) or not all(type(place) in (str, int) for place in given.values()):
        raise ValueError('must be a table of airline codes and places, like XA = "A1" or "*" = "B2"')
    return {airline.strip().upper(): str(place).strip() for airline, place in given.items()}


def _codes(given: dict[str, Any]) -> dict[str, Any]:
    """Listed codes add to the standard ones or change them, and `false` takes one away."""
    codes: dict[str, Any] = msgspec.to_builtins(default_codes())
    for name, change in given.items():
        code = name.upper()
        usual = codes.get(code) or msgspec.to_builtins(WHEELCHAIR if code.startswith("WC") else Assistance())
        codes[code] = usual | change if isinstance(change, dict) else change
    return {code: asks for code, asks in codes.items() if asks is not False}


def rules_bytes(rules: Rules) -> bytes:
    """Only what differs from the defaults."""
    usual, given = msgspec.to_builtins(Rules()), msgspec.to_builtins(rules)
    codes = dict.fromkeys(usual["codes"], False) | given.pop("codes")
    changed = {key: value for key, value in given.items() if value != usual[key]}
    if other_codes := {code: asks for code, asks in codes.items() if asks != usual["codes"].get(code)}:
        changed["codes"] = other_codes
    return tomli_w.dumps(changed).encode()
