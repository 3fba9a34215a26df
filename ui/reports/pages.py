"""Lays text, tables and pictures out on A4 pages. All text is drawn as plain text."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPageLayout, QPageSize, QPainter, QPdfWriter

from planner.airport.drawing.geometry import LevelGeometry
from planner.airport.travel.joints import Joint
from planner.model.airport import Drawing
from planner.model.tables import ReportTable
from planner.verdict.attention import AT_RISK, MET, MISSED
from ui.common.theme import LIGHT
from ui.map.camera import Camera
from ui.map.painting import AirportPainter, extent

_DOTS_PER_INCH = 96
_WRAP = int(Qt.TextFlag.TextWordWrap)
_PADDING = 4
# A header with fewer letters is not wrapped.
_SHORT_TITLE = 10
_FOOT, _BAND = 22, 24
_MARK_INKS = {MET: LIGHT.good, MISSED: LIGHT.bad, AT_RISK: LIGHT.warn}
# The room that must be left below a heading, or a table's header, for it to stay on its page.
_BELOW_HEADING, _BELOW_HEADER = 70, 20


class _Line(NamedTuple):
    """A line of a cell, with its height once wrapped."""

    text: str
    is_bold: bool
    height: float


def _font(points: float, bold: bool) -> QFont:
    font = QFont()
    font.setPointSizeF(points)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


class Pages:
    """Fills pages from the top down. `top` is how much of the present page is used."""

    def __init__(self, writer: QPdfWriter, painter: QPainter, footer: str, caution: str) -> None:
        self._writer, self.painter, self._footer, self._caution = writer, painter, footer, caution
        self.width, self.height = float(writer.width()), float(writer.height() - _FOOT)
        self._blank_top = self.top = _BAND + 8.0 if caution else 0.0
        self._number = 1
        self._sign()

    def use_font(self, points: float, *, bold: bool = False, ink: str = LIGHT.text) -> QFontMetricsF:
        """Set the painter's font and pen, and give the font's metrics."""
        self.painter.setFont(_font(points, bold))
        self.painter.setPen(QColor(ink))
        return self._metrics(points, bold)

    def _metrics(self, points: float, bold: bool) -> QFontMetricsF:
        return QFontMetricsF(_font(points, bold), self._writer)

    def _sign(self) -> None:
        if self._caution:
            band = QRectF(0, 0, self.width, _BAND)
            self.painter.fillRect(band, QColor(LIGHT.bad))
            self.use_font(9, bold=True, ink=LIGHT.panel)
            self.painter.drawText(band, Qt.AlignmentFlag.AlignCenter, self._caution)
        self.use_font(7, ink=LIGHT.muted)
        foot = QRectF(0, self.height, self.width, _FOOT)
        self.painter.drawText(foot, Qt.AlignmentFlag.AlignBottom, self._footer)
        self.painter.drawText(
            foot, Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignRight, f"Gateside · {self._number}"
        )

    def new_page(self) -> None:
        """Go on to the next page, unless this one is blank."""
        if self.top > self._blank_top:
            self._writer.newPage()
            self.top, self._number = self._blank_top, self._number + 1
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

    def pictures(self, images: Sequence[QImage], across: int = 2) -> None:
        """Add pictures, so many side by side."""
        width = self.width / across
        for first in range(0, len(images), across):
            line = self.take(width * images[first].height() / images[first].width() + 10)
            for place, image in enumerate(images[first : first + across]):
                self.painter.drawImage(QRectF(place * width, line.top(), width - 6, line.height() - 10), image)

    @contextmanager
    def map(
        self, frame: QRectF, drawing: Drawing, levels: list[LevelGeometry], joints: Sequence[Joint] = ()
    ) -> Iterator[Camera]:
        """Paint an airport in a frame. The block may paint over it."""
        camera, painter = Camera.fitting(extent(drawing), frame.adjusted(40, 20, -50, -30)), self.painter
        self.use_font(8)
        painter.save()
        painter.setClipRect(frame)
        painter.fillRect(frame, QColor(LIGHT.ground))
        airport = AirportPainter(painter, camera, frame.translated(1, 1), LIGHT)
        airport.paint(levels, [], joints=joints)
        yield camera
        painter.setOpacity(1.0)
        airport.scale_bar(drawing)
        painter.restore()

    def table(
        self, table: ReportTable, points: float = 8, bold_columns: Collection[int] = (), goes_on: str = ""
    ) -> None:
        """Add a table. Its header is repeated on each page that it runs on to, under the title `goes_on`.

        The first line of a cell in `bold_columns` is bold, and a line that begins with a mark takes its colour.
        """
        rows = table.texts()
        widths = self._widths(table.header, rows, points)
        right = [all(isinstance(row[at], int | float) for row in table.rows) for at in range(len(widths))]
        header = self._lay_out(table.header, widths, points, range(len(widths)))
        if table.title:
            self.words(table.title, 11, bold=True)
        self._row(header, widths, right, points, LIGHT.picked)
        for number, row in enumerate(rows):
            cells = self._lay_out(row, widths, points, bold_columns)
            if self.top + self._row_height(cells) > self.height:
                self.new_page()
                if goes_on:
                    self.words(f"{goes_on}, continued", 11, bold=True)
                self._row(header, widths, right, points, LIGHT.picked)
            self._row(cells, widths, right, points, LIGHT.window if number % 2 else LIGHT.panel)
        self.top += 14

    def _widths(self, header: Sequence[str], rows: list[list[str]], points: float) -> list[float]:
        metrics = self.use_font(points, bold=True)

        def width(title: str, column: list[str], share: float) -> float:
            """Enough for every word, and for a share of the lines to stay unwrapped."""
            lines = sorted((line for cell in column for line in cell.splitlines()), key=len) or [""]
            words = [title] if len(title) < _SHORT_TITLE else title.split()
            words.append(max((word for line in lines for word in line.split()), key=len, default=""))
            return (
                max(map(metrics.horizontalAdvance, [lines[round(share * (len(lines) - 1))], *words])) + 2 * _PADDING + 2
            )

        columns = [(title, [row[at] for row in rows]) for at, title in enumerate(header)]
        wanted = [width(title, column, 1) for title, column in columns]
        if sum(wanted) > self.width:
            wanted = [width(title, column, 0.9) for title, column in columns]
        # The widest columns give way first, and wrap.
        limit = max(wanted)
        while sum(min(width, limit) for width in wanted) > self.width:
            limit *= 0.97
        capped = [min(width, limit) for width in wanted]
        return [width * self.width / sum(capped) for width in capped]

    def _lay_out(
        self, row: Sequence[str], widths: list[float], points: float, bold: Collection[int]
    ) -> list[list[_Line]]:
        metrics = {is_bold: self._metrics(points, is_bold) for is_bold in (False, True)}

        def line(text: str, room: float, is_bold: bool) -> _Line:
            if metrics[is_bold].horizontalAdvance(text) <= room:
                return _Line(text, is_bold, metrics[is_bold].height())
            return _Line(text, is_bold, metrics[is_bold].boundingRect(QRectF(0, 0, room, 1e4), _WRAP, text).height())

        return [
            [
                line(text, width - 2 * _PADDING, at in bold and not number)
                for number, text in enumerate(cell.split("\n"))
            ]
            for at, (cell, width) in enumerate(zip(row, widths, strict=True))
        ]

    def _row_height(self, cells: list[list[_Line]]) -> float:
        return min(max(sum(line.height for line in cell) for cell in cells), self.height * 0.7) + 1.5 * _PADDING

    def _row(self, cells: list[list[_Line]], widths: list[float], right: list[bool], points: float, fill: str) -> None:
        box = self.take(self._row_height(cells), then=_BELOW_HEADER if fill == LIGHT.picked else 0)
        self.painter.fillRect(box, QColor(fill))
        x = 0.0
        for cell, width, flush_right in zip(cells, widths, right, strict=True):
            side, y = Qt.AlignmentFlag.AlignRight if flush_right else Qt.AlignmentFlag.AlignLeft, box.top() + 3
            for line in (one for one in cell if one.text):
                self.use_font(points, bold=line.is_bold, ink=_MARK_INKS.get(line.text[0], LIGHT.text))
                room = QRectF(x + _PADDING, y, width - 2 * _PADDING + 1, max(box.bottom() - y, 0))
                self.painter.drawText(room, _WRAP | int(side), line.text)
                y += line.height
            x += width


@contextmanager
def pdf_pages(content: QBuffer, title: str, caution: str = "", *, landscape: bool = False) -> Iterator[Pages]:
    """A4 pages with the title at their foot and any caution at their head. `content` is whole after the block."""
    content.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(content)
    writer.setResolution(_DOTS_PER_INCH)
    writer.setTitle(title)
    writer.setCreator("Gateside")
    turned = QPageLayout.Orientation.Landscape if landscape else QPageLayout.Orientation.Portrait
    writer.setPageLayout(QPageLayout(QPageSize(QPageSize.PageSizeId.A4), turned, QMarginsF(36, 36, 36, 28)))
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        yield Pages(writer, painter, title, caution)
