"""The key to the chart's or the map's marks."""

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ui.common import theme
from ui.common.document import Document
from ui.gantt.marks import key_sign, key_titles
from ui.live_map.marks import KEY
from ui.map import symbols

_LINE, _SIGN = 25, 38


class Key(QWidget):
    """Two columns of samples, each with its words."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._is_map = document, False
        self.setAccessibleName("Key")
        self.setFixedHeight(5 * _LINE)

    def show_for(self, *, is_map: bool) -> None:
        self._is_map = is_map
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, is_under_way = theme.current(), self._document.project.now is not None
        titles = {title: title for title in KEY} if self._is_map else key_titles(is_under_way=is_under_way)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            symbols.use_small_font(painter, 0.85)
            for number, (name, title) in enumerate(titles.items()):
                at = QPointF(number // 5 * min(self.width() * 0.53, 170), (number % 5 + 0.5) * _LINE)
                painter.setPen(QColor(colours.muted))
                painter.drawText(
                    at + QPointF(_SIGN if self._is_map else 26, painter.fontMetrics().capHeight() / 2), title
                )
                painter.save()
                if self._is_map:
                    painter.translate(at + QPointF(10 if number < 5 else 18, 0))
                    symbols.use_small_font(painter, 0.85)
                    KEY[name][0](painter, colours, *KEY[name][1:])
                else:
                    painter.translate(at + QPointF(10, 0))
                    key_sign(painter, colours, name)
                painter.restore()
