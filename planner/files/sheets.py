"""A grid of cells, from a text file, a workbook or the clipboard."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import islice
from pathlib import Path

from planner.files import limits
from planner.files.problems import InputError, Problem, refuse
from planner.files.text import decode
from planner.files.workbooks import is_workbook, workbook_rows

Cell = str | float | int | bool | datetime | date | time | timedelta

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_DELIMITERS = ",;\t|"
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff")) | dict.fromkeys(map(ord, "\xa0\u202f"), " ")


@dataclass(frozen=True)
class Sheet:
    """`source` names it in messages, and `name` is its file's stem or its tab."""

    source: str
    name: str
    rows: Sequence[Sequence[Cell]]
    warnings: tuple[Problem, ...] = ()


def read_sheets(path: Path, encoding: str | None = None) -> list[Sheet]:
    """Told apart by content, since exports often carry the wrong ending."""
    content = limits.read_bytes(path)
    if is_workbook(content):
        tabs = workbook_rows(path.name, content)
        return [Sheet(f"{path.name}, sheet {tab}", tab, rows) for tab, rows in tabs.items()]
    text, warnings = decode(path.name, content, encoding)
    return [Sheet(path.name, path.stem, _text_rows(path.name, text), tuple(warnings))]


def pasted_sheet(text: str) -> Sheet:
    source = "Pasted cells"
    limits.check_count(source, len(text), limits.MOST_BYTES, "characters")
    return Sheet(source, "", _text_rows(source, text, "\t" if "\t" in text or text.strip().count("\n") == 0 else None))


def _text_rows(source: str, text: str, delimiter: str | None = None) -> list[list[Cell]]:
    stated = re.match(r'"?sep=(.)"?[\r\n]+', text)
    text = "\n" + text[stated.end() :] if stated else text
    delimiter = delimiter or (stated[1] if stated else _delimiter(text))
    limits.check_count(source, text.count(delimiter), limits.MOST_CELLS, "cells")
    if '"' not in text:
        limits.check_count(source, text.count("\n") - limits.SPARE_ROWS, limits.MOST_ROWS, "rows")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[list[Cell]] = []
    try:
        for row in reader:
            rows.append([cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell for cell in row])
            limits.check_count(source, len(row), limits.MOST_COLUMNS, "columns")
            limits.check_count(source, len(rows) - limits.SPARE_ROWS, limits.MOST_ROWS, "rows")
    except csv.Error as error:
        message = f"a quotation mark is not closed properly, or a cell is far too long ({error})"
        raise InputError(Problem(source, message, row=len(rows) + 1)) from error
    return rows


def _delimiter(text: str) -> str:
    """The one that cuts the most of the first lines into the same number of cells."""

    def evenness(delimiter: str) -> tuple[int, int]:
        reader = csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=delimiter)
        widths = Counter(len(row) for row in islice(reader, limits.SPARE_ROWS) if len(row) > 1)
        return max(((lines, width) for width, lines in widths.items()), default=(0, 0))

    return max(_DELIMITERS, key=evenness)


def cell_text(cell: Cell) -> str:
    """A cell as the user would type it."""
    if isinstance(cell, str):
        return cell.strip() if cell.isascii() else unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).strip()
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, timedelta):
        hours, minutes = divmod(round(cell.total_seconds()) // 60, 60)
        return f"{hours:02}:{minutes:02}"
    if isinstance(cell, datetime):
        return (cell + timedelta(milliseconds=500)).isoformat(" ", "minutes")
    if isinstance(cell, time):
        return cell_text(datetime.combine(date.min, cell) - datetime.min)
    return str(cell)


def delimited(rows: Iterable[Sequence[str]], delimiter: str) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe first, which reading takes off again."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(
        ["'" + cell if _FORMULA.match(cell) else cell for cell in row] for row in rows
    )
    return text.getvalue()


def csv_bytes(rows: Iterable[Sequence[str]]) -> bytes:
    """UTF-8 that Excel opens as such."""
    text = delimited(rows, ",")
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def only_sheet(path: Path, encoding: str | None = None) -> Sheet:
    """The first sheet of a file that holds anything."""
    sheets = read_sheets(path, encoding)
    if not sheets:
        raise refuse(path.name, "has no sheets")
    return next((sheet for sheet in sheets if sheet.rows), sheets[0])
