"""What the load dialog says of an outcome."""

from collections.abc import Sequence

from planner.importers.lists.days import date_words, dates_words
from planner.importers.lists.list_load import Loading, LoadOutcome
from planner.importers.tables.columns import LISTS, Table
from planner.model.wording import count, listing
from planner.storage.problems import Problem

_MOST_LINES = 500


def title(loading: Loading) -> str:
    """The dialog's title."""
    names = dict.fromkeys(
        part.sheet.file.name if part.sheet.file else part.sheet.source.lower() for part in loading.parts
    )
    return f"Load {listing(list(names))}"


def date_origin(outcome: LoadOutcome) -> str:
    """Beside the date: where it came from, or what the file has to choose from."""
    spread = f"The file has {dates_words(outcome.dates)}." if len(outcome.dates) > 1 else ""
    origin = outcome.when.origin
    return f"{origin[0].upper()}{origin[1:]}. {spread}" if origin else spread


def problems_title(groups: Sequence[Sequence[Problem]]) -> str:
    """The title of the tab that lists them: those that stop the loading, and the rest."""
    fatal = sum(group[0].fatal for group in groups)
    counts = [count(number, word) for number, word in ((fatal, "problem"), (len(groups) - fatal, "note")) if number]
    return ", ".join(counts) or "No problems"


def change_lines(outcome: LoadOutcome) -> list[str]:
    """What Merge does, and what Replace does besides."""
    if outcome.if_merged is None or outcome.if_replaced is None:
        return []
    merged = {*outcome.if_merged.changed, *outcome.if_merged.missing}
    kinds = {
        "Changed": outcome.if_merged.changed,
        "Taken off this day": outcome.if_merged.missing,
        "New": outcome.if_merged.added,
        "Replace would change": [line for line in outcome.if_replaced.changed if line not in merged],
        "Replace would drop": [line for line in outcome.if_replaced.missing if line not in merged],
    }
    return [f"{kind}: {line}" for kind, lines in kinds.items() for line in lines[:_MOST_LINES]]


def _found(outcome: LoadOutcome, table: Table) -> str:
    when, reading = outcome.when, outcome.reading
    words = count(len(outcome.rows), table.name[:-1])
    words += f" for {date_words(when.date)}" if when.date and not when.is_all_by_choice else ""
    return words + (f"; {reading.elsewhere:,} of other days left out." if reading and reading.elsewhere else ".")


def summary(outcome: LoadOutcome, table: Table) -> str:
    """Beside the buttons: what would be loaded, or what stands in the way."""
    if obstacle := _obstacle(outcome):
        return f"✗ {obstacle}"
    words, day, own = _found(outcome, table), outcome.before.day, outcome.before.date
    if outcome.is_another_day and own and any(getattr(day, name) for name in LISTS if name != table.name):
        return f"{words} ⚠ The other lists are for {date_words(own)}: replace them too, or use Next day."
    return words + _changes(outcome) if getattr(day, table.name) else words


def _obstacle(outcome: LoadOutcome) -> str:
    fatal = [problem for problem in outcome.problems if problem.fatal]
    if outcome.needs_date and not any(problem.asks in ("columns", "date_order") for problem in fatal):
        why = "This list is for several days." if outcome.dates else "Nothing in this file says which day it is for."
        return f"{why} Choose the date above."
    return f"{count(len(problem_groups(fatal)), 'problem')} to mend before this can be loaded." if fatal else ""


def _changes(outcome: LoadOutcome) -> str:
    if not outcome.if_merged or not outcome.if_replaced:
        return ""
    taken_off = len(outcome.if_merged.missing)
    words = f" {len(outcome.if_merged.added):,} new, {len(outcome.if_merged.changed):,} changed"
    words += f", {taken_off:,} taken off." if taken_off else "."
    if (dropped := len(outcome.if_replaced.missing) - taken_off) > 0:
        words += f" Replace drops {dropped:,} not in this file."
    return words


def problem_groups(problems: Sequence[Problem]) -> list[list[Problem]]:
    """Problems that one answer would settle, together. Those that stop the loading come first."""
    groups: dict[object, list[Problem]] = {}
    for one in sorted(problems, key=lambda one: (not one.fatal, not one.asks, not one.field)):
        groups.setdefault((one.source, one.field, one.value if one.field else None, one.message), []).append(one)
    return list(groups.values())


def loaded(outcome: LoadOutcome, table: Table, *, merge: bool) -> str:
    """For the status bar, with any rows that the other lists have gained from the days around."""
    after = outcome.merged if merge else outcome.replaced
    words = f"{'Merged' if merge else 'Loaded'} {_found(outcome, table)}"
    if after is None:
        return words
    for name in ("flights", "shifts"):
        gained = len(getattr(after.day, name)) - len(getattr(outcome.before.day, name))
        if name != table.name and gained > 0:
            words += f" Added {count(gained, name[:-1])} from the day before or after, which its work needs."
    return words
