"""CSV and its kin, in and out."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from planner.storage import limits
from planner.storage.problems import InputError, Problem

_DELIMITERS = ",;\t|"
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
# The two ways in which exports keep Excel from taking a cell for a number: ="0805" and '0805.
_KEPT_AS_TEXT = re.compile(r"""="([^"]*)"|'([A-Z]{0,3} ?\d[^']*)""")


def text_rows(source: str, text: str, delimiter: str | None = None) -> list[list[Any]]:
    """The rows of delimited text. The delimiter is worked out unless it is given."""
    stated = re.match(r'"?sep=(.)"?[\r\n]+', text)
    text = "\n" + text[stated.end() :] if stated else text
    delimiter = delimiter or (stated[1] if stated else _delimiter(text))
    limits.check_count(source, text.count(delimiter), limits.MOST_CELLS, "cells")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    try:
        rows.extend(islice(reader, limits.MOST_ROWS + limits.SPARE_ROWS + 1))
    except csv.Error as error:
        message = f"a quotation mark is not closed properly, or a cell is far too long ({error})"
        raise InputError(Problem(source, message, row=len(rows) + 1)) from error
    limits.check_extent(source, len(rows), max(map(len, rows), default=0))
    if "'" in text or '="' in text:
        return [[_unguarded(cell) if cell.startswith(("'", "=")) else cell for cell in row] for row in rows]
    return rows


def _unguarded(cell: str) -> str:
    if kept := _KEPT_AS_TEXT.fullmatch(cell):
        return kept[1] or kept[2] or ""
    return cell[1:] if cell[0] == "'" and _needs_guard(cell[1:]) else cell


def _needs_guard(cell: str) -> bool:
    return bool(_FORMULA.match(cell) or (cell[:1] == "'" and _KEPT_AS_TEXT.fullmatch("'" + cell.lstrip("'"))))


def _delimiter(text: str) -> str:
    """The one that cuts the most of the first lines into the same number of cells."""

    def evenness(delimiter: str) -> tuple[int, int]:
        reader = csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=delimiter)
        widths = Counter(len(row) for row in islice(reader, limits.SPARE_ROWS) if len(row) > 1)
        return max(((lines, width) for width, lines in widths.items()), default=(0, 0))

    return max(_DELIMITERS, key=evenness)


def delimited(rows: Iterable[Sequence[str]], delimiter: str) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe first, which reading takes off again."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(
        ["'" + cell if _needs_guard(cell) else cell for cell in row] for row in rows
    )
    return text.getvalue()


def csv_bytes(rows: Iterable[Sequence[str]]) -> bytes:
    """UTF-8 that Excel opens as such."""
    text = delimited(rows, ",")
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")
