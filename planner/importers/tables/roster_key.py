"""The key of a roster, which says what its shift codes stand for. It may be anywhere, on any sheet."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from planner.importers.sheets.sheet import Sheet, cell_text
from planner.importers.tables.columns import SHIFTS
from planner.importers.tables.headers import names_outright
from planner.importers.tables.layout import Layout
from planner.importers.values.hours import OFF, hours_in, is_day_off, is_one_time
from planner.importers.values.words import plain

_LABEL = re.compile(r"(?:shift |duty )?(?:key|legend|legende|leyenda|codes?|code key|key to \w+|patterns?)\b:?\s*")
_CODE = re.compile(r"[^\W\d_][\w/+ ]{0,11}|\d[a-z]?")
_ENTRY = re.compile(r"([^\W_][\w/+]{0,11})\s*(?:=|:|\s[-–]\s|\s|\()\s*(.+)")
_BETWEEN_ENTRIES = re.compile(r"[,;|\n]|\s{2,}|\s(?=[^\W\d_][\w/]{0,7}\s?=)")
_MOST_ROWS = 3000


class Key(NamedTuple):
    """The hours, or `off`, for each code in plain form; and the indexes of the rows that hold nothing but the key."""

    codes: dict[str, str]
    rows: frozenset[int] = frozenset()


def is_key_name(name: str) -> bool:
    """Whether a sheet is named as a key is."""
    return _LABEL.fullmatch(plain(name)) is not None


def key_of(sheet: Sheet, layout: Layout) -> Key:
    """The meanings of the codes that a roster uses, from its own sheet or else from the file's others."""
    used = _codes_used(sheet, layout)
    if not used and layout.shape == "rows":
        return Key({})
    codes, rows = _own_key(sheet, layout, used)
    for other in sheet.siblings:
        texts_of_other = (other.texts(row) for row in range(min(len(other.rows), _MOST_ROWS)))
        codes = {code: hours for texts in texts_of_other for code, hours in _entries(texts)} | codes
    return Key({code: hours for code, hours in codes.items() if code in used}, rows)


def _own_key(sheet: Sheet, layout: Layout, used: Collection[str]) -> Key:
    """Entries above the grid, to its right or below it."""
    codes: dict[str, str] = {}
    rows: set[int] = set()
    last = _last_column(layout)
    for block in _blocks(sheet, layout.first_row):
        start = block.start if block.start < layout.first_row else _start_of_key(sheet, block, used, layout)
        for row in block:
            texts = sheet.texts(row)
            codes = dict(_entries(texts if row >= start else texts[last + 1 :])) | codes
        rows.update(range(max(start, layout.first_row), block.stop))
    return Key(codes, frozenset(rows))


def _last_column(layout: Layout) -> int:
    return max((at for at, name in enumerate(layout.columns) if name), default=0)


def key_breaks(sheet: Sheet, layout: Layout, key: Key) -> dict[str, str]:
    """The text for each code under a key's own Break column."""
    breaks: dict[str, str] = {}
    for one in (*sheet.siblings, sheet) if key.codes else ():
        column = None
        for row in range(min(len(one.rows), _MOST_ROWS)):
            texts = one.texts(row)
            first = 0 if one is not sheet or row in key.rows or row < layout.header else _last_column(layout) + 1
            column = next((at for at, text in enumerate(texts) if at >= first and _is_break_header(text)), column)
            if column is not None and (text := one.text(row, column)):
                breaks |= {code: text for code, _ in _entries(texts[first:]) if code in key.codes}
    return breaks


def _is_break_header(text: str) -> bool:
    return names_outright(text, SHIFTS, "break_minutes")


def _codes_used(sheet: Sheet, layout: Layout) -> set[str]:
    positions = layout.positions()
    columns = positions.get("hours") or positions.get("start", [])
    cells = {row[at] for at in columns for row in sheet.rows[layout.first_row :] if at < len(row)}
    texts = {plain(cell_text(cell)) for cell in cells}
    return {text for text in texts if _CODE.fullmatch(text) and not hours_in(text).spans}


def _start_of_key(sheet: Sheet, block: range, used: Collection[str], layout: Layout) -> int:
    """Where a block of rows turns into the key; its end if it never does.

    A row such as `E, 07:00-15:00` could be a worker named E. It is the key's if it stands under a label such as Key,
    or among entries that end the block and explain a code in use.
    """
    for row in block:
        if _is_label(sheet.texts(row)):
            return row
    start, explains = block.stop, block.stop
    while start > max(block.start, layout.first_row + 1) and (entries := _whole_row_entries(sheet.texts(start - 1))):
        start -= 1
        # A person's row may have the key to its right.
        entries = entries[:1] + list(_entries(sheet.texts(start)[: _last_column(layout) + 1]))
        if any(code in used and _is_shift_entry(code, hours) for code, hours in entries):
            explains = start
    return start if explains < block.stop and start == block.start else explains


def _is_label(texts: Sequence[str]) -> bool:
    first = plain(next(filter(None, texts), ""))
    label = _LABEL.match(first)
    return label is not None and (label.end() == len(first) or any(_entries(texts)))


def _is_shift_entry(code: str, hours: str) -> bool:
    """A number at the head of a row more likely numbers the people."""
    return hours != OFF and not is_day_off(code) and not code.isdecimal()


def _whole_row_entries(texts: Sequence[str]) -> list[tuple[str, str]]:
    entries, filled = list(_entries(texts)), [plain(text) for text in dict.fromkeys(texts) if text]
    is_whole = entries and filled[0].startswith(entries[0][0]) and len(filled) <= 4 * len(entries)
    return entries if is_whole else []


def _blocks(sheet: Sheet, first_row: int) -> Iterator[range]:
    """Runs of rows with no empty one among them. In a long list, only its two ends are searched."""
    rows = range(len(sheet.rows))
    for part in (rows[:first_row], rows[first_row:][:_MOST_ROWS], rows[first_row + _MOST_ROWS :][-100:]):
        start = part.start
        for row in part:
            if not any(cell != "" for cell in sheet.rows[row]):
                yield range(start, row)
                start = row + 1
        yield range(start, max(part.stop, start))


def _entries(texts: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Codes with their meanings, each in cells side by side or in one cell: `E = 07:00-15:00, L = 14:00-22:00`."""
    cells = [text for text, before in zip(texts, ["", *texts], strict=False) if text and text != before]
    cells = [
        text for cell in cells if (text := _LABEL.sub("", cell.casefold(), 1) if _LABEL.match(plain(cell)) else cell)
    ]
    at = 0
    while at < len(cells):
        meaning, taken = _meaning(cells[at + 1 : at + 4]) if _CODE.fullmatch(plain(cells[at])) else ("", 0)
        if meaning:
            yield plain(cells[at]), meaning
        else:
            yield from _entries_in(cells[at])
        at += 1 + taken


def _entries_in(cell: str) -> Iterator[tuple[str, str]]:
    for part in _BETWEEN_ENTRIES.split(cell):
        found = _ENTRY.fullmatch(plain(part))
        if found and not is_one_time(found[1]) and (meaning := _meaning([found[2]])[0]):
            yield found[1], meaning


def _meaning(cells: Sequence[str]) -> tuple[str, int]:
    """Hours or `off` from the cells after a code, and how many of them that took. A name may come first."""
    for at, text in enumerate(cells[:2]):
        following = "".join(cells[at + 1 : at + 2])
        if spans := hours_in(text).spans:
            return " / ".join("-".join(span) for span in spans), at + 1
        if is_one_time(text) and is_one_time(following):
            return f"{text}-{following}", at + 2
        if is_day_off(text) or (text[:1].isalpha() and any(map(is_day_off, re.findall(r"\w{3,}", text)))):
            return OFF, at + 1
    return "", 0
