"""Reads xlsx, xls and ods, after making sure that doing so will not exhaust memory."""

import io
import re
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from planner.importers.sheets.sheet import Marks, Sheet, as_shown
from planner.storage import limits
from planner.storage.problems import InputError, Problem, refuse

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# An archive lists its parts at its end.
_INDEX_BYTES = 100_000
_UNREAD_MARKS = "has formatting that could not be read, so struck-out rows and the like may go unnoticed"

# Gives a sheet's marks from its name.
MarkFinder = Callable[[str], Marks | None]


def is_workbook(content: bytes) -> bool:
    """Whether the bytes begin as a workbook's do."""
    return content.startswith((_ZIP, _OLE))


def workbook_sheets(path: Path, content: bytes) -> list[Sheet]:
    """Every worksheet, hidden ones too. Raises `InputError` if the file is damaged, locked or too large."""
    try:
        return _read(path, content)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the reader's Rust code is not an Exception
        locked = "password" in str(error).lower() or (content.startswith(_OLE) and path.name.endswith("x"))
        cause = "is protected by a password" if locked else "is damaged, or is not a workbook"
        raise refuse(path.name, f"{cause}; open it in Excel and save a plain copy") from error


def _read(path: Path, content: bytes) -> list[Sheet]:
    marks_of, whole = _open_archive(path.name, content) if content.startswith(_ZIP) else _open_xls(content)
    warnings: tuple[Problem, ...] = () if whole else (Problem(path.name, _UNREAD_MARKS, fatal=False),)
    if content.startswith(_ZIP) and re.search(rb"xl/(?:comments|threadedComments)[\w/]*\.xml", content[-_INDEX_BYTES:]):
        warnings += (Problem(path.name, "has comments on its cells, which are not read", fatal=False),)
    sheets, cells = [], 0
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
        for tab in (tab for tab in book.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet):
            values = book.get_sheet_by_name(tab.name)
            last_row, last_column = values.end or (0, 0)
            cells += limits.check_extent(path.name, last_row + 1, last_column + 1)
            limits.check_count(path.name, cells, limits.MOST_CELLS, "cells")
            marks = marks_of(tab.name) or Marks()
            marks.merged += values.merged_cell_ranges or ()
            rows: list[list[Any]] = as_shown(values.to_python(skip_empty_area=False), marks)
            hidden = tab.visible != SheetVisibleEnum.Visible
            sheets.append(Sheet(f"{path.name}, sheet {tab.name}", tab.name, rows, warnings, path, hidden, marks))
    return sheets


def _open_xls(content: bytes) -> tuple[MarkFinder, bool]:
    from planner.importers.sheets.xls import xls_marks  # each library is loaded only for its own kind of file

    try:
        return xls_marks(content).get, True
    except Exception:  # xlrd refuses, in many ways, files whose values calamine can read
        return lambda _: None, False


def _open_archive(source: str, content: bytes) -> tuple[MarkFinder, bool]:
    """How to find each sheet's marks, and whether all kinds of mark can be found."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    limits.check_unpacked(source, archive)
    from planner.importers.sheets.ods import ods_marks
    from planner.importers.sheets.xlsx import XlsxMarks, extent

    names = archive.namelist()
    for member in archive.infolist():
        # Reading every part to its end also proves that its stated size is true.
        with archive.open(member) as part:
            limits.check_extent(source, *extent(part.read(member.file_size + 1)))
    if "content.xml" in names:
        with archive.open("content.xml") as part:
            return ods_marks(source, part).get, True
    if "xl/workbook.xml" not in names:
        return lambda _: None, False
    finder = XlsxMarks(archive)
    return finder.of, not finder.styles_unread
