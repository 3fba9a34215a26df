"""Tables in a web page or in Excel's 2003 XML, which many systems export under the name of a workbook."""

import re
from html.parser import HTMLParser

from planner.importers.sheets.sheet import Cell, Marks, put_cells
from planner.storage import limits

_MARKUP = re.compile(r"\s*<(!doctype|\?xml|html|head|body|table|meta|style|div|!--)", re.IGNORECASE)
_HIDDEN = re.compile(r"display\s*:\s*none")
# A heading names the table after it.
_HEADINGS = ("h1", "h2", "h3", "h4")
_LONGEST_NAME = 80
_STRIKING = ("s", "strike", "del")


def is_markup(text: str) -> bool:
    """Whether a text file is really a web page or XML."""
    return _MARKUP.match(text) is not None


def markup_tables(source: str, text: str) -> list[tuple[str, list[list[Cell]], Marks]]:
    """The name, rows and marks of each table. Nothing that the page refers to is fetched."""
    parser = _Tables(source)
    parser.feed(text)
    parser.close()
    return [(table.name, table.rows, table.marks) for table in parser.tables if table.rows]


def _number(attributes: dict[str, str | None], name: str, default: int) -> int:
    text = attributes.get(name) or ""
    return int(text) if text.isdecimal() and len(text) < 10 else default


class _Table:
    """One table as it is filled, cell by cell."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.rows: list[list[Cell]] = []
        self.marks = Marks()
        self.row = self.column = -1
        # For each column, the last row that a merged block above covers.
        self.covered: dict[int, int] = {}
        self.words: list[str] | None = None

    def start_row(self, attributes: dict[str, str | None]) -> None:
        self.end_cell()
        self.row, self.column = max(_number(attributes, "ss:index", 0) - 1, self.row + 1), -1
        if (
            attributes.get("ss:hidden") == "1"
            or "hidden" in attributes
            or _HIDDEN.search(attributes.get("style") or "")
        ):
            self.marks.hidden_rows.add(self.row)

    def start_cell(self, attributes: dict[str, str | None]) -> None:
        self.end_cell()
        self.row, self.column = max(self.row, 0), max(_number(attributes, "ss:index", 0) - 1, self.column + 1)
        while self.covered.get(self.column, -1) >= self.row:
            self.column += 1
        down = max(_number(attributes, "rowspan", 1) - 1, _number(attributes, "ss:mergedown", 0))
        across = max(_number(attributes, "colspan", 1) - 1, _number(attributes, "ss:mergeacross", 0))
        if down or across:
            last = min(self.column + across, limits.MOST_COLUMNS)
            self.marks.merged.append(((self.row, self.column), (self.row + down, last)))
            self.covered |= dict.fromkeys(range(self.column, last + 1), self.row + down)
        if "line-through" in (attributes.get("style") or ""):
            self.marks.struck.add((self.row, self.column))
        self.words = []

    def end_cell(self) -> None:
        if self.words is not None:
            lines = (" ".join(line.split()) for line in "".join(self.words).split("\0"))
            put_cells(self.rows, {(self.row, self.column): "\n".join(filter(None, lines))})
        self.words = None


class _Tables(HTMLParser):
    def __init__(self, source: str) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._source, self._name, self._cells = source, "", 0
        self._open: list[_Table] = []
        self._in_heading = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, attributes = tag.removeprefix("ss:"), dict(attrs)
        if tag == "worksheet":
            self._name = attributes.get("ss:name") or ""
        elif tag in _HEADINGS and not self._open:
            self._name, self._in_heading = "", True
        elif tag == "table":
            self._open.append(_Table(" ".join(self._name.split())[:_LONGEST_NAME]))
            self._name, self._in_heading = "", False
            self.tables.append(self._open[-1])
        elif self._open:
            self._start_in(self._open[-1], tag, attributes)

    def _start_in(self, table: _Table, tag: str, attributes: dict[str, str | None]) -> None:
        if tag in ("tr", "row"):
            table.start_row(attributes)
        elif tag in ("td", "th", "cell"):
            before = table.column
            table.start_cell(attributes)
            self._cells += table.column - before
            limits.check_extent(self._source, table.row + 1, table.column + 1)
            limits.check_count(self._source, self._cells, limits.MOST_CELLS, "cells")
        elif tag in ("br", "p", "div") and table.words is not None:
            table.words.append("\0")
        elif tag in _STRIKING:
            table.marks.struck.add((table.row, table.column))

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        if tag in _HEADINGS:
            self._in_heading = False
        if self._open and tag in ("td", "th", "cell", "tr", "row", "table"):
            self._open[-1].end_cell()
            if tag == "table":
                self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._in_heading:
            self._name += data
        if self._open and (words := self._open[-1].words) is not None:
            words.append(data)

    def close(self) -> None:
        super().close()
        for table in self._open:
            table.end_cell()
