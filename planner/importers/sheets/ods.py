"""What calamine does not tell of an OpenDocument workbook, and whether it is small enough to open."""

from itertools import product
from typing import IO
from xml.parsers import expat

from planner.importers.sheets.sheet import Address, Marks
from planner.storage import limits

_CELLS = ("table:table-cell", "table:covered-table-cell")


def ods_marks(source: str, part: IO[bytes]) -> dict[str, Marks]:
    """Each sheet's marks by its name, from `content.xml`. Raises `InputError` past the limits, repeats counted."""
    scan, parser = _Scan(source), expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = scan.start, scan.text
    parser.ParseFile(part)
    return scan.sheets


class _Scan:
    def __init__(self, source: str) -> None:
        self.sheets: dict[str, Marks] = {}
        self._source, self._marks = source, Marks()
        self._style, self._struck_styles = "", set[str]()
        self._column_styles: list[str] = []
        self._rows, self._column, self._hidden = range(0), 0, False
        self._earlier_rows = self._filled_rows = self._filled_columns = 0
        self._errors: list[Address] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self._cell(attributes)
        elif tag == "table:table-row":
            repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._rows, self._column = range(self._rows.stop, self._rows.stop + repeats), 0
            self._hidden = attributes.get("table:visibility", "visible") != "visible"
        elif tag == "table:table-column":
            self._columns(attributes)
        elif tag == "table:table":
            self._marks = self.sheets[attributes.get("table:name", "")] = Marks()
            self._earlier_rows, self._rows, self._column_styles = self._filled_rows, range(0), []
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif attributes.get("style:text-line-through-style", "none") != "none":
            self._struck_styles.add(self._style)

    def text(self, words: str) -> None:
        """An error's own name follows its tag."""
        if words.strip():
            self._marks.shown |= dict.fromkeys(self._errors, words if words.startswith("#") else "#VALUE!")
            self._errors = []

    def _columns(self, attributes: dict[str, str]) -> None:
        first = len(self._column_styles)
        last = min(first + int(attributes.get("table:number-columns-repeated", 1)), limits.MOST_COLUMNS)
        self._column_styles += [attributes.get("table:default-cell-style-name", "")] * (last - first)
        if attributes.get("table:visibility", "visible") != "visible":
            self._marks.hidden_columns.update(range(first, last))

    def _cell(self, attributes: dict[str, str]) -> None:
        first = self._column
        self._column += int(attributes.get("table:number-columns-repeated", 1))
        if "office:value-type" not in attributes:
            return
        self._filled_rows = self._earlier_rows + self._rows.stop
        self._filled_columns = max(self._filled_columns, self._column)
        limits.check_extent(self._source, self._filled_rows, self._filled_columns)
        if self._hidden:
            self._marks.hidden_rows.update(self._rows)
        style = attributes.get("table:style-name") or "".join(self._column_styles[first : first + 1])
        self._mark(range(first, self._column), style, is_error=attributes.get("calcext:value-type") == "error")
        down, across = (int(attributes.get(f"table:number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
        if down or across:
            self._marks.merged.append(((self._rows.start, first), (self._rows.start + down, first + across)))

    def _mark(self, columns: range, style: str, *, is_error: bool) -> None:
        if is_error:
            self._errors = list(product(self._rows, columns))
        if style in self._struck_styles:
            self._marks.struck.update(product(self._rows, columns))
