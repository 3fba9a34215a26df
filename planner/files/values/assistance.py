"""Assistance codes, alone or among words."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from planner.files.values.words import plain

_WORD = re.compile(r"[^\W_]+")
_ONLY_WORDS = re.compile(r"[\w\s,;/+&|-]+")
_SEPARATORS = " ,;/+&|-–:.\n"
# Only offered: what a phrase means differs between contracts, so the planner says.
_LIKELY = {
    "WCHC": r"immobile|aisle chair|cabin|carry|lift on|to seat|paraly|cannot walk|full assist",
    "WCHS": r"steps|stairs",
    "UMNR": r"unaccompanied|minor|child|^um$",
    "BLND": r"blind|visual|sight|vision",
    "DEAF": r"deaf|hearing",
    "DPNA": r"dementia|autis|cognitive|intellectual|hidden",
    "SVAN": r"\bdog\b|animal",
    "OXYG": r"oxygen",
    "MAAS": r"meet|elderly|escort",
    "WCHR": r"wheel|chair|ramp|distance|rollstuhl|fauteuil|silla",
}


class Asked(NamedTuple):
    """The codes in a cell, and the words that are not codes."""

    codes: tuple[str, ...]
    words: str


@lru_cache(maxsize=2000)
def codes_in(text: str, known: frozenset[str]) -> Asked:
    """`WCHC(own chair)` is WCHC with a note. A word that only looks like a code is one if there are no others."""
    words = _WORD.findall(text)
    others = [word for word in words if word.upper() not in known]
    if _ONLY_WORDS.fullmatch(text) and all(_looks_like_a_code(word, alone=len(words) == 1) for word in others):
        return Asked(tuple(dict.fromkeys(word.upper() for word in words)), "")
    codes = tuple(dict.fromkeys(word.upper() for word in words if word.upper() in known))
    rest = _WORD.sub(lambda word: "" if word[0].upper() in known else word[0], text).strip(_SEPARATORS)
    if re.fullmatch(r"\([^()]*\)", rest):
        rest = rest[1:-1]
    return Asked(codes, " ".join(rest.split()) if others else "")


def _looks_like_a_code(word: str, *, alone: bool) -> bool:
    return len(word) == 4 and word.isalpha() and (word.isupper() or (alone and word.islower()))


@lru_cache(maxsize=2000)
def counts_in(text: str, known: frozenset[str]) -> tuple[tuple[int, str], ...]:
    """Pairs of a number of passengers and their code, from `2 WCHR, 1 WCHS` or `WCHR x3`. Else nothing."""
    counts = []
    for part in re.split(r"[,;+&/\n]|\band\b|(?<=[A-Z]{4}) (?=\d)", text):
        found = re.fullmatch(r"(?:(\d{1,3})\s?[x×*]?\s?)?([a-z]{4})(?:\s?[x×*]\s?(\d{1,3}))?", plain(part))
        if found is None or found[2].upper() not in known:
            return ()
        counts.append((int(found[1] or found[3] or 1), found[2].upper()))
    return tuple(counts) if re.search(r"\d", text) else ()


def likely_codes(phrase: str, known: Collection[str]) -> tuple[str, ...]:
    """The codes that a phrase may stand for, likeliest first."""
    return tuple(code for code, signs in _LIKELY.items() if code in known and re.search(signs, plain(phrase)))
