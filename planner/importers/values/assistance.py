"""Assistance codes, alone or among words."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from planner.importers.values.words import plain

_WORD = re.compile(r"[^\W_]+")
_ONLY_WORDS = re.compile(r"[\w\s,;/+&|-]+")
_SPACED_CODE = re.compile(r"\b(WCH)[- ]([RSC])\b")
# After a mere space, a longer number is more likely a seat's row or a weight.
_CODE_THEN_COUNT = re.compile(r"([a-z]{4})(?:\s?[:=/(x×*-]\s?|\s?(?=\d\b))(\d\d?)\b\)?[\s,;+&/]*")
_MOST_AFTER_A_CODE = 30
# 2R 1S, for WCHR and WCHS.
_COUNT_THEN_LETTER = re.compile(r"(\d)\s?x?\s?([rsc])\b[\s,;+&/]*")
_SEPARATORS = " ,;/+&|-–:.\n"
# Only offered: what a phrase means differs between contracts, so the planner says.
_LIKELY = {
    "WCHC": r"immobile|aisle chair|cabin|carry|lift on|to seat|paraly|cannot walk|full assist|^c$|charlie",
    "WCHS": r"steps|stairs|^s$|sierra",
    "UMNR": r"unaccompanied|minor|child|^um$",
    "BLND": r"blind|visual|sight|vision",
    "DEAF": r"deaf|hearing",
    "DPNA": r"dementia|autis|cognitive|intellectual|hidden",
    "SVAN": r"\bdog\b|animal",
    "OXYG": r"oxygen",
    "MAAS": r"meet|elderly|escort",
    "WCHR": r"wheel|chair|ramp|distance|rollstuhl|fauteuil|silla|^r$|romeo",
}


class Asked(NamedTuple):
    """The codes in a cell, and the words that are not codes."""

    codes: tuple[str, ...]
    words: str


@lru_cache(maxsize=2000)
def codes_in(text: str, known: frozenset[str]) -> Asked:
    """`WCHC(own chair)` is WCHC with a note. A word that only looks like a code is one if there are no others."""
    text = _SPACED_CODE.sub(r"\1\2", text)
    words = _WORD.findall(text)
    others = [word for word in words if word.upper() not in known]
    if _ONLY_WORDS.fullmatch(text) and all(_looks_like_a_code(word, alone=len(words) == 1) for word in others):
        return Asked(tuple(dict.fromkeys(word.upper() for word in words)), "")
    codes = tuple(dict.fromkeys(word.upper() for word in words if word.upper() in known))
    return Asked(codes, _without_codes(text, known) if others else "")


def _without_codes(text: str, known: frozenset[str]) -> str:
    rest = _WORD.sub(lambda word: "" if word[0].upper() in known else word[0], text).strip(_SEPARATORS)
    if re.fullmatch(r"\([^()]*\)", rest):
        rest = rest[1:-1]
    return " ".join(rest.split())


def is_denied(code: str, text: str) -> bool:
    """Whether a cell says `not WCHC`."""
    return re.search(rf"\b(?:not|no|non|nicht|kein|pas|niet)\W+{re.escape(code)}\b", text, re.IGNORECASE) is not None


def _looks_like_a_code(word: str, *, alone: bool) -> bool:
    return len(word) == 4 and word.isalpha() and (word.isupper() or (alone and word.islower()))


@lru_cache(maxsize=2000)
def counts_in(text: str, known: frozenset[str]) -> tuple[tuple[int, str], ...]:
    """Pairs of a number of passengers and their code, from `2 WCHR, 1 WCHS`, `WCHR (3)` or `2R 1S`. Else nothing."""
    words = plain(text)
    if not _CODE_THEN_COUNT.sub("", words):
        counts = [(int(number), code.upper()) for code, number in _CODE_THEN_COUNT.findall(words)]
        if any(number > _MOST_AFTER_A_CODE or code == "UMNR" for number, code in counts):
            return _counts_in_parts(text, known)  # an age, unless it has an x
    elif not _COUNT_THEN_LETTER.sub("", words) and re.search("[rs]", words):  # 2C alone is a seat
        counts = [(int(number), f"WCH{letter.upper()}") for number, letter in _COUNT_THEN_LETTER.findall(words)]
    else:
        return _counts_in_parts(text, known)
    return tuple(counts) if all(code in known for _, code in counts) else ()


def _counts_in_parts(text: str, known: frozenset[str]) -> tuple[tuple[int, str], ...]:
    """Some parts may have no number, as in `2 WCHR and BLND`."""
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


def code_of_heading(header: str, known: Collection[str]) -> str:
    """The code that a column of ticks or counts is for: `WCHR`, `Arr WCHR` or `Blind`."""
    last = _SPACED_CODE.sub(r"\1\2", header.upper()).split()[-1]
    return last if last in known else next(iter(likely_codes(header, known)), last)
