"""Small pieces of the sentences that users read."""

from collections.abc import Sequence


def count(number: float, noun: str, plural: str | None = None) -> str:
    return f"{amount(number)} {noun if number == 1 else plural or noun + 's'}"


def amount(number: float) -> str:
    return f"{number:,.2f}".rstrip("0").rstrip(".")


def listing(words: Sequence[str], joiner: str = "and") -> str:
    return f"{', '.join(words[:-1])} {joiner} {words[-1]}" if len(words) > 1 else "".join(words)
