"""A passenger's assistance codes, from their own cell or else from the notes."""

from itertools import filterfalse

from planner.importers.lists.readers.context import Context
from planner.importers.lists.readers.requests import MOBILITY
from planner.importers.tables.row import Row
from planner.importers.values.assistance import codes_in, counts_in, is_denied, likely_codes
from planner.model.wording import listing


def codes_of(row: Row, context: Context) -> tuple[tuple[str, ...], str]:
    """The codes, and the words among them, which go to the notes."""
    known, text = context.codes, row.meant("codes")
    if not text:
        return _codes_in_notes(row, context), ""
    if counts_in(text, known) and not context.typed:
        return (), ""
    codes, words = codes_in(text, known)
    if words:
        codes, words = _without_denied(row, codes, words)
    for code in filterfalse(known.__contains__, codes):
        row.warn("codes", f"{code} is not a known assistance code, and is planned as a wheelchair")
    if MOBILITY.intersection(_noted_codes(row, known)).difference(codes):
        row.warn("notes", "names another assistance code than the passenger is planned with")
    if not codes:
        message = "is not an assistance code, so it is planned as a wheelchair"
        row.warn("codes", message, likely_codes(text, known), asks="phrase")
    return codes, words


def _noted_codes(row: Row, known: frozenset[str]) -> tuple[str, ...]:
    """The codes that stand in capitals among a row's notes."""
    notes = row.text("notes")
    if not notes:
        return ()
    named = (code for code in codes_in(notes, known).codes if code in known and code in notes)
    return tuple(code for code in named if not is_denied(code, notes))


def _codes_in_notes(row: Row, context: Context) -> tuple[str, ...]:
    codes = () if context.typed or row.has("code count") else _noted_codes(row, context.codes)
    if codes:
        row.note("notes", "gives the assistance code, as no other cell does")
    return codes


def _without_denied(row: Row, codes: tuple[str, ...], words: str) -> tuple[tuple[str, ...], str]:
    """A cell such as `not WCHC, WCHR only` goes to the notes whole."""
    denied = [code for code in codes if is_denied(code, row.text("codes"))]
    if not denied:
        return codes, words
    row.warn("codes", f"is read as not asking for {listing(denied, 'or')}")
    return tuple(code for code in codes if code not in denied), row.text("codes")
