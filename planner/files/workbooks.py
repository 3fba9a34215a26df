"""Reads xlsx, xls and ods, after making sure that doing so will not exhaust memory."""

import io
import re
import zipfile
from typing import IO, Any
from xml.parsers import expat

from python_calamine import CalamineWorkbook, SheetTypeEnum

from planner.files import limits
from planner.files.problems import InputError, refuse

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CELL_ADDRESS = re.compile(rb"""c [^>]*?\br=["']([A-Z]{1,3})(\d{1,10})["'][^>]*(?<!/)>""")
_CHUNK = 4 * limits.MEGABYTE


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def workbook_rows(source: str, content: bytes) -> dict[str, list[list[Any]]]:
    """Each sheet's rows by its name."""
    try:
        if content.startswith(_ZIP):
            _check_unpacked(source, content)
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            tabs = [tab.name for tab in book.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
            return {tab: book.get_sheet_by_name(tab).to_python(skip_empty_area=False) for tab in tabs}
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the reader's Rust code is not an Exception
        locked = "password" in str(error).lower() or (content.startswith(_OLE) and source.endswith("x"))
        cause = "is protected by a password" if locked else "is damaged, or is not a workbook"
        raise refuse(source, f"{cause}; open it in Excel and save a plain copy") from error


def _check_unpacked(source: str, content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > limits.MOST_UNPACKED_BYTES:
            most = limits.MOST_UNPACKED_BYTES // limits.MEGABYTE
            raise refuse(source, f"unpacks to {unpacked // limits.MEGABYTE:,} MB; the limit is {most} MB")
        cells = 0
        for name in archive.namelist():
            # Reading every part to its end also proves that its stated size is true.
            with archive.open(name) as part:
                rows, columns = _ods_extent(source, part) if name == "content.xml" else _xlsx_extent(part)
            _check_extent(source, rows, columns)
            cells += rows * columns
        limits.check_count(source, cells, limits.MOST_CELLS, "cells")


def _check_extent(source: str, rows: int, columns: int) -> None:
    limits.check_count(source, rows - limits.SPARE_ROWS, limits.MOST_ROWS, "rows")
    limits.check_count(source, columns, limits.MOST_COLUMNS, "columns")


def _xlsx_extent(part: IO[bytes]) -> tuple[int, int]:
    """The last filled row and column. The reader holds the whole rectangle, however few cells are filled."""
    rows, letters, tail = 0, b"", b""
    while chunk := part.read(_CHUNK):
        if found := _CELL_ADDRESS.findall(tail + chunk):
            rows = max(rows, *map(int, {row for _, row in found}))
            letters = max(letters, *{column for column, _ in found}, key=lambda column: (len(column), column))
        tail = chunk[-200:]
        if rows > limits.MOST_ROWS + limits.SPARE_ROWS:
            break
    return rows, sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _ods_extent(source: str, part: IO[bytes]) -> tuple[int, int]:
    """The filled rows of all sheets together and the last filled column, with repeats counted."""
    filled_rows = columns = earlier_sheets = row = column = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal filled_rows, columns, earlier_sheets, row, column
        if tag == "table:table":
            earlier_sheets, row = filled_rows, 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                filled_rows, columns = earlier_sheets + row, max(columns, column)
                _check_extent(source, filled_rows, columns)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.ParseFile(part)
    return filled_rows, columns
