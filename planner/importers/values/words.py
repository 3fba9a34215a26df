"""Text made comparable, and small vocabularies."""

import re
import unicodedata
from collections.abc import Mapping

from planner.model.wording import listing

# What people type for "nothing here", and for "not known yet".
_BLANKS = frozenset({"", "-", "--", "---", "--:--", "–", "—", "n/a", "null", "nil", "none"})
# As R and pandas write nothing. In any other case these are names, like Nat.
_EXPORTED_BLANKS = frozenset({"NA", "<NA>", "NaN", "nan", "NaT"})
UNKNOWNS = frozenset({"tba", "tbd", "tbc", "t.b.a.", "t.b.c.", "?", "??", "???", "unknown"})
DITTO_MARKS = frozenset({'"', "''", "“", "”", "„", "〃", '-"-', "ditto", "Ditto"})
_ERROR = re.compile(r"#(?:[^\W\d][\w./ ]*[!?]|N/[ADB]|NV|#+)|Err:\d{3}", re.IGNORECASE)


def plain(text: str) -> str:
    """In lower case, without accents, and with single spaces."""
    if not text.isascii():
        text = "".join(sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign))
    return " ".join(text.casefold().split())


def squeezed(text: str) -> str:
    """`plain`, with only letters and digits."""
    return re.sub(r"[\W_]", "", plain(text))


def is_error(text: str) -> bool:
    """Whether the text is a spreadsheet's error, such as #REF! or #N/A, in any language."""
    return text.startswith(("#", "Err:")) and _ERROR.fullmatch(text) is not None


def is_blank(text: str) -> bool:
    """Whether a cell is empty, or only says that there is nothing."""
    return text.casefold() in _BLANKS or text in _EXPORTED_BLANKS


def says_nothing(text: str) -> bool:
    """Whether a cell is blank, or only says that there is nothing or that it is not known."""
    return is_blank(text) or text.casefold() in UNKNOWNS


def vocabulary(words: Mapping[str, str]) -> dict[str, str]:
    """From each word with its other names, split by spaces, to the word for each name."""
    return {name: word for word, others in words.items() for name in (word, *others.split())}


class Choice:
    """One of a few words, under any of its other names."""

    def __init__(self, words: Mapping[str, str]) -> None:
        self.words = tuple(words)
        self._meanings = vocabulary(words)

    def find(self, text: str) -> str | None:
        """The word that the text stands for, if any."""
        return self._meanings.get(re.sub(r"[\s._-]", "", plain(text)))

    def __call__(self, text: str) -> str:
        if (meaning := self.find(text)) is None:
            raise ValueError(f"must be {listing(self.words, 'or')}")
        return meaning
