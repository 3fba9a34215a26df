"""Small pieces of the sentences that users read."""

from collections.abc import Sequence


def count(number: float, noun: str, plural: str | None = None) -> str:
    """A number with its noun, such as "1 task" or "3 tasks"."""
    return f"{amount(number)} {noun if number == 1 else plural or noun + 's'}"


def amount(number: float) -> str:
    """A number with thousands marked and at most two decimals, such as "1,200.5"."""
    return f"{number:,.2f}".rstrip("0").rstrip(".")


def listing(words: Sequence[str], joiner: str = "and") -> str:
    """Words joined as in a sentence: "A, B and C". Semicolons part those that have commas, as "Smith, J" does."""
    mark = "; " if any(", " in word for word in words) else ", "
    return f"{mark.join(words[:-1])} {joiner} {words[-1]}" if len(words) > 1 else "".join(words)


def some_of(names: Sequence[str], shown: int = 3) -> str:
    """The first few names: "A, B, C and 7 more"."""
    return listing([*names[:shown], f"{len(names) - shown:,} more"] if len(names) > shown + 1 else names)
