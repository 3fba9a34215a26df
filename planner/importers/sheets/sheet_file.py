"""The sheets of a text file, a web page, a workbook or the clipboard."""

from pathlib import Path

from planner.importers.sheets.delimited import text_rows
from planner.importers.sheets.markup import is_markup, markup_tables
from planner.importers.sheets.sheet import Sheet, as_shown
from planner.importers.sheets.workbooks import is_workbook, workbook_sheets
from planner.storage import limits
from planner.storage.problems import refuse
from planner.storage.text import decode

TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".htm", ".html")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")


def read_sheets(path: Path, encoding: str | None = None) -> list[Sheet]:
    """A file's sheets, visible ones first. Its kind is told by content, since exports often carry the wrong ending."""
    content = limits.read_bytes(path)
    if is_workbook(content):
        return sorted(workbook_sheets(path, content), key=lambda sheet: sheet.hidden)
    text, warnings = decode(path.name, content, encoding)
    if not is_markup(text):
        return [Sheet(path.name, path.stem, text_rows(path.name, text), tuple(warnings), path, is_text=True)]
    tables = markup_tables(path.name, text)
    if not tables:
        raise refuse(path.name, "is a web page with no table in it; open it in Excel and save it as a workbook")
    sheets = []
    for number, (name, rows, marks) in enumerate(tables, 1):
        source = f"{path.name}, table {name or number}" if len(tables) > 1 else path.name
        shown = as_shown(rows, marks)
        sheets.append(Sheet(source, name or path.stem, shown, tuple(warnings), path, marks=marks, is_text=True))
    return sheets


def pasted_sheet(text: str) -> Sheet:
    """Cells from the clipboard."""
    source = "Pasted cells"
    limits.check_count(source, len(text), limits.MOST_BYTES, "characters")
    return Sheet(source, "", text_rows(source, text, "\t" if "\t" in text or "\n" not in text.strip() else None))


def only_sheet(path: Path, encoding: str | None = None) -> Sheet:
    """The first sheet of a file that holds anything."""
    sheets = read_sheets(path, encoding)
    if not sheets:
        raise refuse(path.name, "has no sheets")
    return next((sheet for sheet in sheets if sheet.rows), sheets[0])
