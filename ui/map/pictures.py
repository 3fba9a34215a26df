"""Floor plans as pictures: PNG, JPEG, SVG or a page of a PDF."""

from dataclasses import dataclass
from functools import lru_cache

from msgspec.structs import replace
from PySide6.QtCore import QBuffer, QByteArray, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QImageReader, QPainter, QTransform
from PySide6.QtPdf import QPdfDocument
from PySide6.QtSvg import QSvgRenderer

from planner.airport.drawing.geometry import bounds
from planner.model.airport import Backdrop, Drawing
from planner.storage.problems import InputError, refuse

MOST_PIXELS = 250_000_000
_LONGEST_SIDE_KEPT = 6000
_LONGEST_SIDE_DRAWN = 4500
_UNITS_PER_PDF_POINT = 2.0


@dataclass(frozen=True)
class Picture:
    """`size` is in drawing units. `copies` halve in size, so that drawing never shrinks by much."""

    size: QSizeF
    copies: tuple[QImage, ...]

    def transform(self, backdrop: Backdrop) -> QTransform:
        """From the picture's frame to the drawing. A backdrop turns about its middle."""
        half = self.size / 2
        placed = QTransform().translate(backdrop.x, backdrop.y).scale(backdrop.size, backdrop.size)
        return (
            placed.translate(half.width(), half.height())
            .rotate(backdrop.rotation)
            .translate(-half.width(), -half.height())
        )

    def frame(self) -> QRectF:
        """The picture's box, before it is placed."""
        return QRectF(0, 0, self.size.width(), self.size.height())

    def paint(self, painter: QPainter, backdrop: Backdrop, pixels_per_unit: float) -> None:
        """Paint the smallest copy that is sharp enough, where the backdrop says."""
        wanted = self.size.width() * backdrop.size * pixels_per_unit
        copy = next((copy for copy in reversed(self.copies) if copy.width() >= wanted), self.copies[0])
        painter.save()
        painter.setTransform(self.transform(backdrop), combine=True)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.setOpacity(painter.opacity() * backdrop.opacity)
        painter.drawImage(self.frame(), copy)
        painter.restore()


def _buffer(content: bytes) -> QBuffer:
    buffer = QBuffer()
    buffer.setData(QByteArray(content))
    buffer.open(QBuffer.OpenModeFlag.ReadOnly)
    return buffer


def page_count(content: bytes) -> int:
    """The number of pages of a PDF; 1 for any other file."""
    if b"%PDF" not in content[:1024]:
        return 1
    buffer, document = _buffer(content), QPdfDocument()
    document.load(buffer)
    pages = document.pageCount()
    document.close()
    return pages


@lru_cache(maxsize=6)
def picture_of(name: str, content: bytes, page: int) -> Picture:
    """A file's page as a picture. Raises `InputError` for a file that is no picture, or too large a one."""
    if b"%PDF" in content[:1024]:
        size, image = _pdf_page(name, content, page)
    elif b"<svg" in content[:4096]:
        size, image = _svg(name, content)
    else:
        size, image = _raster(name, content)
    paper = QImage(image.size(), QImage.Format.Format_RGB32)
    paper.fill(Qt.GlobalColor.white)
    with QPainter(paper) as painter:
        painter.drawImage(0, 0, image)
    copies = [paper]
    while min(copies[-1].width(), copies[-1].height()) > 200:
        copies.append(_shrunk(copies[-1], copies[-1].size() / 2))
    return Picture(size, tuple(copies))


def usable_picture(backdrop: Backdrop | None) -> Picture | None:
    """A backdrop's picture, or None if there is none or it cannot be shown. The drawing works without."""
    try:
        return picture_of(backdrop.name, backdrop.content, backdrop.page) if backdrop else None
    except InputError:
        return None


def _shrunk(image: QImage, size: QSize) -> QImage:
    return image.scaled(size, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation)


def _drawn_size(size: QSizeF) -> QSize:
    fitted = size.scaled(_LONGEST_SIDE_DRAWN, _LONGEST_SIDE_DRAWN, Qt.AspectRatioMode.KeepAspectRatio)
    return fitted.toSize().expandedTo(QSize(1, 1))


def _pdf_page(name: str, content: bytes, page: int) -> tuple[QSizeF, QImage]:
    buffer, document = _buffer(content), QPdfDocument()
    document.load(buffer)
    if not 0 <= page < document.pageCount():
        raise refuse(name, "is a PDF that is damaged, needs a password, or has no such page")
    size = document.pagePointSize(page) * _UNITS_PER_PDF_POINT
    image = document.render(page, _drawn_size(size))
    document.close()
    return size, image


def _svg(name: str, content: bytes) -> tuple[QSizeF, QImage]:
    renderer = QSvgRenderer(QByteArray(content))
    if not renderer.isValid() or renderer.defaultSize().isEmpty():
        raise refuse(name, "is an SVG file that cannot be drawn")
    size = QSizeF(renderer.defaultSize())
    image = QImage(_drawn_size(size), QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        renderer.render(painter)
    return size, image


def _raster(name: str, content: bytes) -> tuple[QSizeF, QImage]:
    buffer = _buffer(content)
    reader = QImageReader(buffer)
    reader.setAutoTransform(True)
    stated = reader.size()
    if stated.width() * stated.height() > MOST_PIXELS:
        raise refuse(name, f"is {stated.width():,} by {stated.height():,} pixels; the limit is {MOST_PIXELS:,} in all")
    # Qt's own limit is lower than a large scan, and the size has been checked above.
    QImageReader.setAllocationLimit(MOST_PIXELS * 8 // 2**20)
    image = reader.read()
    if image.isNull():
        raise refuse(name, "is not a picture that can be read; use PNG, JPEG, SVG or PDF")
    size, kept = QSizeF(image.size()), QSize(_LONGEST_SIDE_KEPT, _LONGEST_SIDE_KEPT)
    return size, _shrunk(image, kept) if max(image.width(), image.height()) > _LONGEST_SIDE_KEPT else image


def first_placing(backdrop: Backdrop, drawing: Drawing, level: str) -> Backdrop:
    """A new floor plan lies as one of the same size does, which is most often right; else over any map."""
    size = picture_of(backdrop.name, backdrop.content, backdrop.page).size
    for other in sorted(drawing.levels, key=lambda one: one.name != level):
        if other.backdrop and (picture := usable_picture(other.backdrop)) and picture.size == size:
            return replace(other.backdrop, name=backdrop.name, content=backdrop.content, page=backdrop.page)
    if drawing.origin is None or (box := bounds(drawing)) is None:
        return backdrop
    (left, top), (right, bottom) = box
    share = max((right - left) / size.width(), (bottom - top) / size.height()) or 1.0
    return replace(backdrop, x=left, y=top, size=share)
