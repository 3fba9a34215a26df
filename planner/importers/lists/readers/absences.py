"""Signs in a roster that somebody with hours is away. A plain one drops the shift, and a doubtful one warns."""

from planner.importers.tables.columns import SHIFTS
from planner.importers.tables.headers import names_outright
from planner.importers.tables.row import Row
from planner.importers.values.hours import hints_at_absence, is_day_off, says_absent
from planner.importers.values.parsers import yes_or_no
from planner.importers.values.words import says_nothing, squeezed

# Beside hours, these are more likely about pay.
_WORKED_HOLIDAYS = ("bankholiday", "publicholiday")
_STILL_PLANNED = "may mean that somebody is away, but every shift with hours is planned"


def is_absence(text: str) -> bool:
    """A word such as Sick, and not a mere mark."""
    return len(text) > 2 and is_day_off(text) and not says_nothing(text) and squeezed(text) not in _WORKED_HOLIDAYS


def is_away(row: Row) -> bool:
    """Under Absence, a code or a tick will do. Under Status or Notes it takes a word."""
    for position in row.filled("absence"):
        text = row.cell("absence", position)
        is_own_column = names_outright(row.conventions.header_at(position), SHIFTS, "absence")
        if is_absence(text) or (is_own_column and _is_marked_absent(text)):
            if row.text("start") or row.text("hours"):
                row.note("absence", "is read as absence, so the shift is not worked")
            return True
        if hints_at_absence(text) or (is_own_column and not says_nothing(text) and not yes_or_no.find(text)):
            row.warn("absence", _STILL_PLANNED, ("leave",), text)
    return False


def _is_marked_absent(text: str) -> bool:
    tick = yes_or_no.find(text)
    return tick == "yes" if tick else is_day_off(text) and not says_nothing(text)


def warn_of_hints(row: Row, *, is_under_a_shift: bool) -> None:
    """For a name or a heading such as `Di (maternity)`, and for Sick in a person's second row."""
    if hints_at_absence(row.text("worker")):
        row.warn("worker", _STILL_PLANNED)
    if is_under_a_shift and says_absent(row.text("hours")):
        row.warn("hours", _STILL_PLANNED)
