"""A list of lines that each have a time, which stands in a column of its own."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter
from PySide6.QtWidgets import QListWidget, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from ui.common import theme
from ui.common.widgets import sentence_list

Index = QModelIndex | QPersistentModelIndex
_PADDING = 3


class _TwoColumns(QStyledItemDelegate):
    def _parts(self, option: QStyleOptionViewItem, index: Index) -> tuple[str, str, int]:
        time, _, words = index.data().partition("\t")
        return time, words, option.fontMetrics.horizontalAdvance("00:00") + 4 * _PADDING

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        _, words, indent = self._parts(option, index)
        room = QRect(0, 0, max(option.widget.viewport().width() - indent - _PADDING, 1), 0)  # type: ignore[attr-defined]
        metrics = QFontMetrics(index.data(Qt.ItemDataRole.FontRole) or option.font)
        return QSize(room.width(), metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, words).height() + 2 * _PADDING)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        (time, words, indent), colours = self._parts(option, index), theme.current()
        box, ink = option.rect.adjusted(_PADDING, _PADDING, 0, 0), index.data(Qt.ItemDataRole.ForegroundRole)
        painter.save()
        if option.state & (QStyle.StateFlag.State_Selected | QStyle.StateFlag.State_HasFocus):
            painter.fillRect(option.rect, QColor(colours.picked))
        painter.setPen(QColor(colours.muted))
        painter.drawText(box, 0, time)
        painter.setPen(ink.color() if ink else QColor(colours.text))
        painter.setFont(index.data(Qt.ItemDataRole.FontRole) or option.font)
        painter.drawText(box.adjusted(indent - _PADDING, 0, -_PADDING, 0), Qt.TextFlag.TextWordWrap, words)
        painter.restore()


def timed_list(name: str) -> QListWidget:
    """An item's text is its time, a tab, and its words."""
    made = sentence_list(name)
    made.setAlternatingRowColors(False)
    made.setResizeMode(QListWidget.ResizeMode.Adjust)
    made.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
    made.setItemDelegate(_TwoColumns(made))
    return made
