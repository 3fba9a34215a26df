"""What calamine does not tell of an old xls workbook, read with xlrd."""

import io
from typing import Any

import xlrd

from planner.importers.sheets.formats import changes_text, formatted
from planner.importers.sheets.sheet import Marks


def xls_marks(content: bytes) -> dict[str, Marks]:
    """Each sheet's marks by its name."""
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    struck = {style.xf_index for style in book.xf_list if book.font_list[style.font_index].struck_out}
    codes = {style.xf_index: book.format_map[style.format_key].format_str for style in book.xf_list}
    formats = {style: code for style, code in codes.items() if code and changes_text(code)}
    return {sheet.name: _marks(sheet, struck, formats) for sheet in book.sheets()}


def _marks(sheet: Any, struck: set[int], formats: dict[int, str]) -> Marks:
    marks = Marks(
        hidden_rows={row for row, about in sheet.rowinfo_map.items() if about.hidden},
        hidden_columns={column for column, about in sheet.colinfo_map.items() if about.hidden},
    )
    for row in range(sheet.nrows):
        if struck or formats or xlrd.XL_CELL_ERROR in sheet.row_types(row):
            _mark_row(marks, row, sheet.row(row), struck, formats)
    return marks


def _mark_row(marks: Marks, row: int, cells: list[Any], struck: set[int], formats: dict[int, str]) -> None:
    for column, cell in enumerate(cells):
        if cell.xf_index in struck and cell.value != "":
            marks.struck.add((row, column))
        if text := _shown(cell, formats):
            marks.shown[row, column] = text


def _shown(cell: Any, formats: dict[int, str]) -> str | None:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
    if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in formats:
        return formatted(cell.value, formats[cell.xf_index])
    return None
