"""Lays text, tables and pictures out on A4 pages. All text is drawn as plain text."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPageLayout, QPageSize, QPainter, QPdfWriter

from planner.model.tables import ReportTable
from ui.common.theme import LIGHT

_DOTS_PER_INCH = 96
_WRAP = int(Qt.TextFlag.TextWordWrap)
_PADDING = 4
_FOOT = 22
# The room that must be left below a heading, or a table's header, for it to stay on its page.
_BELOW_HEADING, _BELOW_HEADER = 70, 20


class Pages:
    """Fills pages from the top down. `top` is how much of the present page is used."""

    def __init__(self, writer: QPdfWriter, painter: QPainter, footer: str) -> None:
        self._writer, self.painter, self._footer = writer, painter, footer
        self.width, self.height = float(writer.width()), float(writer.height() - _FOOT)
        self.top = 0.0
        self._number = 1
        self._sign()

    def use_font(self, points: float, *, bold: bool = False, ink: str = LIGHT.text) -> QFontMetricsF:
        """Set the painter's font and pen, and give the font's metrics."""
        font = QFont()
        font.setPointSizeF(points)
        font.setBold(bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        self.painter.setFont(font)
        self.painter.setPen(QColor(ink))
        return QFontMetricsF(font, self._writer)

    def _sign(self) -> None:
        self.use_font(7, ink=LIGHT.muted)
        foot = QRectF(0, self.height, self.width, _FOOT)
        self.painter.drawText(foot, Qt.AlignmentFlag.AlignBottom, self._footer)
        self.painter.drawText(
            foot, Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignRight, f"Gateside · {self._number}"
        )

    def new_page(self) -> None:
        """Go on to the next page, unless this one is blank."""
        if self.top:
            self._writer.newPage()
            self.top, self._number = 0.0, self._number + 1
            self._sign()

    def take(self, height: float, then: float = 0) -> QRectF:
        """Room on this page, or on the next if `then` more would not fit below it."""
        if self.top + height + then > self.height:
            self.new_page()
        self.top += height
        return QRectF(0, self.top - height, self.width, height)

    def words(self, text: str, points: float = 9, *, bold: bool = False, ink: str = LIGHT.text) -> None:
        """Add a paragraph. A bold one is a heading, and is never last on its page."""
        height = self.use_font(points, bold=bold).boundingRect(QRectF(0, 0, self.width, 1e4), _WRAP, text).height()
        box = self.take(height + 6, then=_BELOW_HEADING if bold else 0)
        self.use_font(points, bold=bold, ink=ink)
        self.painter.drawText(box, _WRAP, text)

    def pictures(self, images: Sequence[QImage]) -> None:
        """Add pictures, two side by side."""
        width = self.width / 2
        for first in range(0, len(images), 2):
            line = self.take(width * images[first].height() / images[first].width() + 10)
            for place, image in enumerate(images[first : first + 2]):
                self.painter.drawImage(QRectF(place * width, line.top(), width - 6, line.height() - 10), image)

    def table(self, table: ReportTable, points: float = 8) -> None:
        """Add a table. Its header is repeated on each page that it runs on to."""
        rows = table.texts()
        widths = self._widths(table.header, rows, points)
        right = [all(isinstance(row[at], int | float) for row in table.rows) for at in range(len(widths))]
        if table.title:
            self.words(table.title, 11, bold=True)
        self._row(table.header, widths, right, points, LIGHT.picked)
        for number, row in enumerate(rows):
            if self.top + self._row_height(row, widths, points, False) > self.height:
                self.new_page()
                self._row(table.header, widths, right, points, LIGHT.picked)
            self._row(row, widths, right, points, LIGHT.window if number % 2 else LIGHT.panel)
        self.top += 14

    def _widths(self, header: Sequence[str], rows: list[list[str]], points: float) -> list[float]:
        metrics = self.use_font(points, bold=True)
        wanted = [
            max(
                metrics.horizontalAdvance(max((row[at] for row in rows), key=len, default="")),
                *map(metrics.horizontalAdvance, title.split() or [""]),
            )
            + 2 * _PADDING
            + 2
            for at, title in enumerate(header)
        ]
        # The widest columns give way first, and wrap.
        limit = max(wanted)
        while sum(min(width, limit) for width in wanted) > self.width:
            limit *= 0.97
        capped = [min(width, limit) for width in wanted]
        return [width * self.width / sum(capped) for width in capped]

    def _row_height(self, cells: Sequence[str], widths: list[float], points: float, bold: bool) -> float:
        metrics = self.use_font(points, bold=bold)
        long = ((text, width - 2 * _PADDING) for text, width in zip(cells, widths, strict=True))
        wrapped = [
            metrics.boundingRect(QRectF(0, 0, room, 1e4), _WRAP, text).height()
            for text, room in long
            if metrics.horizontalAdvance(text) > room or "\n" in text
        ]
        return min(max(wrapped, default=metrics.height()), self.height / 3) + 1.5 * _PADDING

    def _row(self, cells: Sequence[str], widths: list[float], right: list[bool], points: float, fill: str) -> None:
        bold = fill == LIGHT.picked
        line = self.take(self._row_height(cells, widths, points, bold), then=_BELOW_HEADER if bold else 0)
        self.painter.fillRect(line, QColor(fill))
        self.use_font(points, bold=bold)
        x = 0.0
        for text, width, flush_right in zip(cells, widths, right, strict=True):
            side = Qt.AlignmentFlag.AlignRight if flush_right else Qt.AlignmentFlag.AlignLeft
            self.painter.drawText(
                QRectF(x + _PADDING, line.top() + 3, width - 2 * _PADDING + 1, line.height() - 3),
                _WRAP | int(side),
                text,
            )
            x += width


@contextmanager
def pdf_pages(content: QBuffer, title: str, *, landscape: bool = False) -> Iterator[Pages]:
    """A4 pages with the title at their foot. The PDF is whole in `content` once the block is left."""
    content.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(content)
    writer.setResolution(_DOTS_PER_INCH)
    writer.setTitle(title)
    writer.setCreator("Gateside")
    turned = QPageLayout.Orientation.Landscape if landscape else QPageLayout.Orientation.Portrait
    writer.setPageLayout(QPageLayout(QPageSize(QPageSize.PageSizeId.A4), turned, QMarginsF(36, 36, 36, 28)))
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        yield Pages(writer, painter, title)
