"""What is wrong with an input, and where."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

from msgspec import Struct

_LONGEST_VALUE = 60
_MOST_SHOWN = 60
_MOST_IN_A_COLUMN = 10
_MOST_NAMED = 6

# What a problem leaves for the planner to say.
Question = Literal[
    "", "date", "day", "date_order", "direction", "hours", "local_times", "timezone", "encoding", "hidden", "columns",
    "shift_code", "phrase", "default_gate", "flight_time", "one_day", "note", "sheet", "revision", "map",
]  # fmt: skip
# How each is answered on the command line. The window has its own words.
OPTIONS: Mapping[Question, str] = {
    "date": "give --date, like 2026-03-14",
    "day": "give --date",
    "one_day": "--date picks one",
    "note": "if it is a request or a change, give it a row with its columns filled in",
    "date_order": "give --date-order dmy or mdy, or write it like 2026-03-14",
    "direction": "give --direction arrival or --direction departure to say which",
    "hours": "--hours clock or --hours decimal says which",
    "local_times": "if it is local already, give --local-times",
    "timezone": "set timezone in the rules",
    "encoding": "if names look wrong, save it as CSV UTF-8 or give --encoding",
    "hidden": "--leave-out-hidden leaves it out",
    "columns": "say which it is, as in --column {field}=HEADER",
    "shift_code": 'say what it is, as in --means "E=07:00-15:00" or --means "E=off"',
    "phrase": 'say which code it is, as in --means "PHRASE=WCHR"',
    "flight_time": "give its time under flight_time",
    "map": "gateside map --trace draws corridors through outlines",
}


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
    # What the cell was read as. Blank where other text in the cell is not the way to mend it.
    field: str = ""
    asks: Question = ""

    def __str__(self) -> str:
        return self.words(OPTIONS)

    @property
    def needs_a_look(self) -> bool:
        """Whether there is something to mend or to answer, as against a note of how the input was read."""
        return bool(self.fatal or self.field or self.asks)

    def words(self, advice: Mapping[Question, str]) -> str:
        """Where it is and what is wrong, then the advice for what it asks."""
        cure = "; " + advice[self.asks].format(field=self.field) if self.asks in advice else ""
        where = [self.source, f"row {self.row}" if self.row else "", f"column {self.column}" if self.column else ""]
        value = "" if self.value is None else f"{_quoted(self.value)}: "
        return f"{', '.join(filter(None, where))}: {value}{self.message}{cure}"


def _quoted(value: str) -> str:
    shown = " ".join(value.split())
    shown = shown if len(shown) <= _LONGEST_VALUE else shown[:_LONGEST_VALUE] + "…"
    return f"“{shown}”" if shown else "empty"


class InputError(ValueError):
    """Input that cannot be used. `problems` holds every cause that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(describe(problems))
        self.problems = problems


def grouped(problems: Iterable[Problem]) -> list[list[Problem]]:
    """Problems that say the same of one column, together."""
    groups: dict[object, list[Problem]] = {}
    for problem in dict.fromkeys(problems):
        groups.setdefault((problem.source, problem.field or problem.column, problem.message), []).append(problem)
    return list(groups.values())


def sentence(group: Sequence[Problem], advice: Mapping[Question, str]) -> str:
    """One line for problems that say the same: the first in full, then other values, or else other rows."""
    first, others = group[0], group[1:]
    if not others:
        return first.words(advice)
    values = {one.value: one for one in reversed(others) if one.value and one.value != first.value}
    if values:
        named = sorted(values.values(), key=lambda one: one.row or 0)[:_MOST_NAMED]
        also = ", ".join(f"row {one.row} {_quoted(one.value or '')}" for one in named)
    else:
        named = list(others[:_MOST_NAMED])
        also = ", ".join(dict.fromkeys(f"row {one.row}" for one in named))
    more = f" and {len(others) - len(named):,} more" if len(others) > len(named) else ""
    return f"{first.words(advice)} (also {also}{more})"


def sentences(problems: Iterable[Problem], advice: Mapping[Question, str] = OPTIONS) -> list[str]:
    """Each thing once. A column with many different problems has only its first few, so that it hides no others."""
    columns: dict[object, list[list[Problem]]] = {}
    for group in grouped(problems):
        first = group[0]
        columns.setdefault((first.source, first.column or first.message), []).append(group)
    lines = []
    for groups in columns.values():
        lines += [sentence(group, advice) for group in groups[:_MOST_IN_A_COLUMN]]
        if rest := sum(map(len, groups[_MOST_IN_A_COLUMN:])):
            lines.append(f"{groups[0][0].source}, column {groups[0][0].column}: and {rest:,} more")
    return lines


def describe(problems: Iterable[Problem], advice: Mapping[Question, str] = OPTIONS) -> str:
    """The `sentences`, a line each."""
    lines = sentences(problems, advice)
    more = [f"and {len(lines) - _MOST_SHOWN:,} more"] if len(lines) > _MOST_SHOWN else []
    return "\n".join(lines[:_MOST_SHOWN] + more)


def refuse(source: object, message: str) -> InputError:
    """An error about a whole file or option, to raise."""
    return InputError(Problem(str(source), message))


def raise_if_fatal(problems: Iterable[Problem]) -> None:
    """Raises `InputError` with the fatal problems, if there are any."""
    if fatal := [problem for problem in problems if problem.fatal]:
        raise InputError(*fatal)
