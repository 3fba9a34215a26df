"""What is wrong with an input, and where."""

from collections.abc import Iterable

from msgspec import Struct

_LONGEST_VALUE = 60
_MOST_SHOWN = 30


class Problem(Struct, frozen=True, gc=False):
    """A fatal problem makes the input unusable; any other is a warning. Rows count from 1, as in Excel."""

    source: str
    message: str
    row: int | None = None
    column: str = ""
    value: str | None = None
    fatal: bool = True
    # The position of the cell in its row, and values that would mend it.
    cell: int | None = None
    offers: tuple[str, ...] = ()

    def __str__(self) -> str:
        where = [self.source, f"row {self.row}" if self.row else "", f"column {self.column}" if self.column else ""]
        value = ""
        if self.value is not None:
            shown = self.value if len(self.value) <= _LONGEST_VALUE else self.value[:_LONGEST_VALUE] + "…"
            value = f"“{shown}”: " if shown else "empty: "
        return f"{', '.join(filter(None, where))}: {value}{self.message}"


class InputError(ValueError):
    """Input that cannot be used. `problems` holds every cause that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(describe(problems))
        self.problems = problems


def describe(problems: Iterable[Problem]) -> str:
    lines = [str(problem) for problem in problems]
    more = [f"and {len(lines) - _MOST_SHOWN:,} more"] if len(lines) > _MOST_SHOWN else []
    return "\n".join(lines[:_MOST_SHOWN] + more)


def refuse(source: object, message: str) -> InputError:
    return InputError(Problem(str(source), message))


def raise_if_fatal(problems: Iterable[Problem]) -> None:
    if fatal := [problem for problem in problems if problem.fatal]:
        raise InputError(*fatal)
