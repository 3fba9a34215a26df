"""Number formats that change what a cell says: `0000` and `00":"00` for times, or `"B"0` for gates."""

import re

_PIECE = re.compile(r'"([^"]*)"|\\(.)|([0#])|([:h\- ])')
_WHOLE_NUMBER = re.compile(f"(?:{_PIECE.pattern})+")
_DOTTED = re.compile(r"00\.00")


def changes_text(code: str) -> bool:
    """Whether a format pads with zeros or adds words. Others only round or group, and the value is truer."""
    if _DOTTED.fullmatch(code):
        return True
    return _WHOLE_NUMBER.fullmatch(code) is not None and "0" in code and code.strip("# ") != "0"


def formatted(value: float, code: str) -> str | None:
    """A number in a format that `changes_text`. None where that would round it."""
    if _DOTTED.fullmatch(code):
        return f"{value:05.2f}" if value >= 0 and round(value, 2) == round(value, 9) else None
    if value < 0 or not float(value).is_integer():
        return None
    return _in_places(int(value), _PIECE.findall(code))


def _in_places(number: int, pieces: list[tuple[str, str, str, str]]) -> str:
    """Deals a number's digits into a format's places, from the right."""
    digits, left = list(str(number)), sum(bool(piece[2]) for piece in pieces)
    shown = []
    for quoted, escaped, place, sign in reversed(pieces):
        if not place:
            shown.append(quoted or escaped or sign)
            continue
        left -= 1
        if not digits:
            shown.append("0" if place == "0" else "")
        else:
            # The leftmost place takes every digit that remains.
            shown.append(digits.pop() if left else "".join(digits))
    return "".join(reversed(shown))
