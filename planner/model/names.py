"""Names of flights and places: when two mean the same, their order, and the next free one."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import lru_cache
from itertools import count

from planner.model.gate_names import other_names

# After a code such as B6, zeros are padding only where a space or three digits say so: F100 is not F10.
_FLIGHT_NUMBER = re.compile(r"([A-Z]{2,3}|\d[A-Z]|[A-Z]\d(?=[\s-]|\d{3}))[\s-]*0*(\d{1,4})\s?([A-Z]?)")
_PLACE_PREFIX = re.compile(r"^(gate|stand)[\s.:#-]+")
_LEADING_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")
_SPACE_OUTSIDE_NUMBERS = re.compile(r"(?<!\d)[\s-]+|[\s-]+(?!\d)")
# A list full of unknown names has the wrong column or the wrong airport, and searching for each is slow.
_MOST_SEARCHES = 200


@lru_cache(maxsize=20_000)
def flight_key(number: str) -> str:
    """`XA0117`, `xa 117` and `XA117` are all `XA117`."""
    text = number.strip().upper()
    found = _FLIGHT_NUMBER.fullmatch(text)
    return "".join(found.groups()) if found else text


def is_flight_number(text: str) -> bool:
    """Whether the text is an airline's code and a number."""
    return _FLIGHT_NUMBER.fullmatch(text.strip().upper()) is not None or bool(re.fullmatch(r"[A-Z]\d{2,3}", text))


def airline_of(number: str) -> str:
    """The airline's code in a flight number; blank for a bare number."""
    found = re.match(r"[A-Z]{2,3}|\d[A-Z](?=\d)|[A-Z]\d", flight_key(number))
    return found[0] if found else ""


def natural_order(name: str) -> list[str | int]:
    """A sort key that puts A2 before A10."""
    return [int(piece) if index % 2 else piece for index, piece in enumerate(re.split(r"(\d+)", name.casefold()))]


def level_order(name: str) -> tuple[float, str]:
    """Numbered levels from the lowest up, then the others."""
    return float(name) if re.fullmatch(r"-?\d+(\.\d+)?", name) else float("inf"), name


def _loose(name: str) -> str:
    text = _PLACE_PREFIX.sub("", unicodedata.normalize("NFKC", name).casefold().strip())
    return _SPACE_OUTSIDE_NUMBERS.sub("", _LEADING_ZEROS.sub("", text))


class NameIndex:
    """Finds `A1` from `A01`, ` a1` or `Gate A1`, and `A1/A2` from `A2`, but never from a name that is merely near."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = dict.fromkeys(names)
        self._near: dict[str, list[str]] = {}
        self._spellings: dict[str, list[str]] = {}
        shared: dict[str, list[str]] = {}
        for name in self._names:
            self._spellings.setdefault(_loose(name), []).append(name)
            for other in set(map(_loose, other_names(name))):
                shared.setdefault(other, []).append(name)
        self._spellings = shared | self._spellings

    def __len__(self) -> int:
        return len(self._names)

    def has(self, name: str) -> bool:
        """Whether a name is there in exactly this spelling."""
        return name in self._names

    def find(self, text: str) -> str | None:
        """The name that a text stands for; None if there is none, or more than one."""
        if text in self._names:
            return text
        matches = self._spellings.get(_loose(text), [])
        return matches[0] if len(matches) == 1 else None

    def near(self, text: str) -> list[str]:
        """A few names that look like a text, to suggest in its place."""
        if text not in self._near and len(self._near) < _MOST_SEARCHES:
            keys = difflib.get_close_matches(_loose(text), self._spellings, n=3, cutoff=0.5)
            self._near[text] = sorted({name for key in keys for name in self._spellings[key]}, key=natural_order)
        return self._near.get(text, [])


def next_name(name: str, taken: Collection[str]) -> str:
    """The name itself if it is free; else B8 after B7, and Lounge 2 after Lounge."""
    while name in taken:
        found = re.fullmatch(r"(.*?)(\d+)", name)
        name = f"{found[1]}{int(found[2]) + 1:0{len(found[2])}}" if found else f"{name} 2"
    return name


def free_name(name: str, taken: Collection[str]) -> str:
    """The name itself, or with "(2)", "(3)" and so on if it is taken."""
    return name if name not in taken else next(new for n in count(2) if (new := f"{name} ({n})") not in taken)
