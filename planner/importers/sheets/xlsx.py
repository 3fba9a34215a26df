"""What calamine does not tell of an xlsx workbook: errors, hidden and struck-out things, and number formats.

openpyxl reads the styles and the rich text. It takes ten times as long as calamine over the cells themselves, so the
few cells that matter are found by searching the sheet's XML.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from html import unescape
from typing import Any

from openpyxl.cell.rich_text import CellRichText
from openpyxl.reader.strings import read_rich_text
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import Stylesheet
from openpyxl.utils import column_index_from_string
from openpyxl.xml.functions import fromstring

from planner.importers.sheets.formats import changes_text, formatted
from planner.importers.sheets.sheet import NO_RESULT, Address, Marks
from planner.storage import limits

# Some writers put a prefix on every tag.
_TAG = rb"(?:\w+:)?"
_ADDRESS = re.compile(rb"""\sr=["']([A-Z]{0,3})(\d{1,10})["']""")
_CELL = re.compile(rb"<%bc\b([^>]*?)(?:/>|>(.*?)</%bc>)" % (_TAG, _TAG), re.DOTALL)
_CELL_START = re.compile(rb"<%bc[\s>/]" % _TAG)
_ROW_START = re.compile(rb"<%brow[\s>/]" % _TAG)
_VALUE = re.compile(rb"<%bv>([^<]*)<" % _TAG)
_ERROR = re.compile(rb"""t=["']e["']""")
_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)["']""")
_NO_RESULT = re.compile(rb"f>\s*(?:<%bv\s*/>|<%bv></%bv>)?\s*</%bc>" % (_TAG, _TAG, _TAG, _TAG))
_FILLED_CELL = re.compile(rb"""c [^>]*?\br=["']([A-Z]{1,3})(\d{1,10})["'][^>]*(?<!/)>""")
# Any address to the right of Z, or below row 999,999.
_FAR_ADDRESS = re.compile(rb"""r=["'][A-Z](?:[A-Z]|\d{7})""")
_CHUNK = 4 * limits.MEGABYTE


def extent(xml: bytes) -> tuple[int, int]:
    """The last filled row and column, or zeros if the sheet is sure to be small enough to open.

    calamine holds the whole rectangle, however few cells are filled.
    """
    rows = columns = 0
    if not _FAR_ADDRESS.search(xml):
        return rows, columns
    for start in range(0, len(xml), _CHUNK):
        if found := _FILLED_CELL.findall(xml, start, start + _CHUNK + 200):
            rows = max(rows, *map(int, {row for _, row in found}))
            columns = max(columns, *(column_index_from_string(one.decode()) for one in {name for name, _ in found}))
    return rows, columns


class XlsxMarks:
    """Finds the marks of each sheet of one workbook."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._names = {name.lower(): name for name in archive.namelist()}
        self._parts = self._sheet_parts()
        self._struck_styles: set[bytes] = set()
        self._formats: dict[bytes, str] = {}
        self.styles_unread = False
        try:
            self._read_styles()
        except (TypeError, ValueError, LookupError):  # openpyxl refuses styles that Excel lets pass
            self.styles_unread = True
        strings = self._read("xl/sharedStrings.xml")
        self._rich = read_rich_text(io.BytesIO(strings)) if b"strike" in strings else []

    def _read(self, name: str) -> bytes:
        return self._archive.read(self._names[name.lower()]) if name.lower() in self._names else b""

    def _sheet_parts(self) -> dict[str, str]:
        links = fromstring(self._read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
        return {
            sheet.get("name"): posixpath.normpath(targets.get(link, ""))[1:]
            for sheet in fromstring(self._read("xl/workbook.xml")).iterfind(".//{*}sheet")
            for attribute, link in sheet.items()
            if attribute.endswith("}id")
        }

    def _read_styles(self) -> None:
        if not (xml := self._read("xl/styles.xml")):
            return
        styles = Stylesheet.from_tree(fromstring(xml))
        for number, style in enumerate(styles.cell_styles):
            if styles.fonts and styles.fonts[style.fontId].strike:
                self._struck_styles.add(b"%d" % number)
            custom = style.numFmtId - BUILTIN_FORMATS_MAX_SIZE
            code = styles.number_formats[custom] if custom >= 0 else BUILTIN_FORMATS.get(style.numFmtId, "")
            if changes_text(code):
                self._formats[b"%d" % number] = code

    def of(self, tab: str) -> Marks:
        """The marks of the sheet with this name."""
        xml, marks = self._read(self._parts.get(tab, "")), Marks()
        _find_hidden(xml, marks)
        for address, _, content in _cells(xml, _ERROR):
            marks.shown[address] = _value(content) or "#VALUE!"
        for address, attributes, _ in _cells(xml, _NO_RESULT):
            if _attribute(attributes, b"t") != b"str":
                marks.shown[address] = NO_RESULT
        self._find_styled(xml, marks)
        self._find_struck_words(xml, marks)
        return marks

    def _find_styled(self, xml: bytes, marks: Marks) -> None:
        if not (styles := self._struck_styles | self._formats.keys()):
            return
        for address, attributes, content in _cells(xml, re.compile(rb""" s=["'](?:%b)["']""" % b"|".join(styles))):
            style, value = _attribute(attributes, b"s"), _value(content)
            if content and style in self._struck_styles:
                marks.struck.add(address)
            is_number = value and _attribute(attributes, b"t") in (b"", b"n")
            if is_number and style in self._formats and (text := formatted(float(value), self._formats[style])):
                marks.shown[address] = text

    def _partly_struck(self, xml: bytes) -> dict[Address, Any]:
        shared = {b"%d" % number: text for number, text in enumerate(self._rich) if _is_partly_struck(text)}
        texts: dict[Address, Any] = {}
        if shared:
            for address, attributes, content in _cells(xml, re.compile(rb"v>(?:%b)<" % b"|".join(shared))):
                if _attribute(attributes, b"t") == b"s":
                    texts[address] = shared[_value(content).encode()]
        for address, _, content in _cells(xml, re.compile(rb"<strike")):
            texts[address] = CellRichText.from_tree(fromstring(content))
        return texts

    def _find_struck_words(self, xml: bytes, marks: Marks) -> None:
        """Words struck out inside a cell, as where a gate or a time has been corrected."""
        for address, text in self._partly_struck(xml).items():
            if kept := "".join(str(run) for run in text if not _is_struck(run)).strip():
                marks.shown[address] = kept
                marks.corrected.add(address)
                marks.struck.discard(address)
            else:
                marks.struck.add(address)


def _is_struck(run: Any) -> bool:
    return not isinstance(run, str) and bool(run.font.strike)


def _is_partly_struck(text: Any) -> bool:
    return not isinstance(text, str) and any(map(_is_struck, text))


def _attribute(tag: bytes, name: bytes) -> bytes:
    found = re.search(rb"""\s%b=["']([^"']*)""" % name, tag)
    return found[1] if found else b""


def _value(content: bytes) -> str:
    found = _VALUE.search(content)
    return unescape(found[1].decode()) if found else ""


def _find_hidden(xml: bytes, marks: Marks) -> None:
    for found in _HIDDEN.finditer(xml):
        start = xml.rfind(b"<", 0, found.start())
        tag = xml[start : xml.find(b">", start)]
        if _ROW_START.match(tag):
            marks.hidden_rows.add(_row_at(xml, start))
        elif first := _attribute(tag, b"min"):
            last = min(int(_attribute(tag, b"max") or first), limits.MOST_COLUMNS)
            marks.hidden_columns.update(range(int(first) - 1, last))


def _row_at(xml: bytes, start: int) -> int:
    """The index of the row whose tag starts here. A row need not state its number."""
    stated = _ADDRESS.search(xml, start, xml.find(b">", start))
    return int(stated[2]) - 1 if stated else len(_ROW_START.findall(xml, 0, start))


def _cells(xml: bytes, sign: re.Pattern[bytes]) -> Iterator[tuple[Address, bytes, bytes]]:
    """The address, attributes and content of each cell in whose XML the sign stands."""
    for found in sign.finditer(xml):
        start = xml.rfind(b"<", 0, found.start() + 1)
        while start > 0 and not _CELL_START.match(xml, start) and not _ROW_START.match(xml, start):
            start = xml.rfind(b"<", 0, start)
        cell = _CELL.match(xml, max(start, 0))
        if cell and cell.end() > found.start():
            yield _address_at(xml, start, cell[1]), cell[1], cell[2] or b""


def _address_at(xml: bytes, start: int, attributes: bytes) -> Address:
    if (stated := _ADDRESS.search(attributes)) and stated[1]:
        return int(stated[2]) - 1, column_index_from_string(stated[1].decode()) - 1
    row = xml.rfind(b"<", 0, start)
    while row > 0 and not _ROW_START.match(xml, row):
        row = xml.rfind(b"<", 0, row)
    return _row_at(xml, row), len(_CELL_START.findall(xml, row, start))
