"""Airlines write `BERG/ANNAMRS` where a planner writes Anna Berg."""

import re

from planner.importers.values.words import plain, squeezed

# Run together with a given name, DR would cut ALEKSANDR short.
_TITLE = re.compile(r"(?:\s*(?:MRS|MR|MSTR|MISS|MS|CHD)|(?:^|\s+)(?:DR|PROF|SIR|REV|MX))+$")
_TYPED_TITLE = re.compile(r"(?i)\b(mrs?|ms|miss|mstr|dr|prof|sir|rev|mx|mme|herr|frau|sra?)\b\.?")
# Reservation systems spell these either way.
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe", "æ": "ae", "ł": "l", "đ": "d"})
_SIMPLIFIED = str.maketrans({"ø": "o", "æ": "ae", "ł": "l", "đ": "d"})


def without_title(given: str) -> str:
    return _TITLE.sub("", given.strip()).strip()


def shown(surname: str, given: str) -> str:
    """As a planner would write it."""
    return f"{given} {surname}".strip().title()


def are_alike(one: tuple[str, str], other: tuple[str, str]) -> bool:
    """Of two surnames with given names: whether they agree, though one given name may be cut short or left out."""
    first, second = squeezed(one[1]), squeezed(other[1])
    return squeezed(one[0]) == squeezed(other[0]) and (first.startswith(second) or second.startswith(first))


def _bare(typed: str) -> str:
    before, slash, after = typed.partition("/")
    return _TYPED_TITLE.sub("", f"{before} {without_title(after.upper())}" if slash else typed).casefold()


def name_key(typed: str) -> tuple[str, ...]:
    """The same however a name is ordered or titled. A surname alone keeps its title, as a couple shares the rest."""
    words = re.findall(r"\w+", plain(_bare(typed)))
    return tuple(sorted(words if len(words) > 1 else re.findall(r"\w+", plain(typed))))


def likeness(typed: str, surname: str, given: str) -> int:
    """2 if a name in the list is this one, 1 if it has the surname and less or more of the given name, else 0."""
    last, first, bare = squeezed(surname), squeezed(given), _bare(typed)
    best = 0
    for letters in {squeezed(bare.translate(table)) for table in (_SPELLED_OUT, _SIMPLIFIED)}:
        for rest in {letters.removeprefix(last), letters.removesuffix(last)} - {letters}:
            best = max(best, 2 if rest == first else int(first.startswith(rest) or rest.startswith(first)))
    return best
