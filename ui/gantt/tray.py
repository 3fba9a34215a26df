"""The jobs that the plan leaves undone, and then the passengers who are not travelling, each with its reason."""

from typing import Any

from PySide6.QtCore import (
    QAbstractListModel,
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    QRect,
    QSize,
    Qt,
    Signal,
    Slot,
)
from PySide6.QtGui import QColor, QFont, QFontMetrics, QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QFrame, QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from ui.common import theme
from ui.common import widgets as w
from ui.common.session import Session
from ui.gantt.drag import DRAG_PIXELS
from ui.map import symbols

Index = QModelIndex | QPersistentModelIndex
_REASON_SIZE = 0.85
_APART = "Not travelling"


class _Undone(QAbstractListModel):
    """Triples of a job's id, its title and the reason."""

    def __init__(self, parent: QListView) -> None:
        super().__init__(parent)
        self.jobs: list[tuple[str, str, str]] = []

    @property
    def title(self) -> str:
        """How many there are of each kind."""
        apart = sum(reason.startswith(_APART) for *_, reason in self.jobs)
        counts = {"Left undone": len(self.jobs) - apart, _APART: apart}
        return " · ".join(f"{kind}: {number:,}" for kind, number in counts.items() if number) or "Left undone"

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.jobs)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        text = "\n".join(self.jobs[index.row()][1:])
        if role == Qt.ItemDataRole.DisplayRole:
            return text
        return w.tip_text(text) if role == Qt.ItemDataRole.ToolTipRole else None


class _Card(QStyledItemDelegate):
    @staticmethod
    def height_of(view: QWidget, width: int, reason: str) -> int:
        small = QFont(view.font())
        small.setPointSizeF(small.pointSizeF() * _REASON_SIZE)
        words = QFontMetrics(small).boundingRect(QRect(0, 0, max(width - 14, 1), 0), Qt.TextFlag.TextWordWrap, reason)
        return view.fontMetrics().height() + words.height() + 12

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        width = option.widget.viewport().width()  # type: ignore[attr-defined]
        return QSize(100, self.height_of(option.widget, width, index.data().rpartition("\n")[2]))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        colours, box, metrics = theme.current(), option.rect.adjusted(0, 1, 0, -1), option.fontMetrics
        title, _, reason = index.data().rpartition("\n")
        painter.save()
        painter.fillRect(
            box, QColor(colours.picked if option.state & QStyle.StateFlag.State_Selected else colours.stripe)
        )
        painter.fillRect(
            box.x(), box.y(), 3, box.height(), QColor(colours.muted if reason.startswith(_APART) else colours.bad)
        )
        painter.setPen(QColor(colours.text))
        painter.drawText(
            box.adjusted(9, 3, -4, 0), 0, metrics.elidedText(title, Qt.TextElideMode.ElideRight, box.width() - 14)
        )
        symbols.use_small_font(painter, _REASON_SIZE)
        painter.setPen(QColor(colours.muted))
        painter.drawText(box.adjusted(9, 4 + metrics.height(), -4, 0), Qt.TextFlag.TextWordWrap, reason)
        painter.restore()


class Tray(QListView):
    """A card for each job left undone, which can be dragged onto the chart."""

    # A job's id as it is grabbed; then where the pointer goes, and where it lets go, on the screen.
    grabbed = Signal(str)
    pointed = Signal(QPoint)
    released = Signal(QPoint)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.undone = _Undone(self)
        self._pressed: tuple[QPoint, str] | None = None
        self._dragging = False
        self.setModel(self.undone)
        self.setItemDelegate(_Card(self))
        self.setWordWrap(True)  # so that the cards are measured again when the width changes
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.setAccessibleName("Jobs left undone")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.selectionModel().currentChanged.connect(self._chosen)
        session.document.shown.connect(self._fill)
        session.selection.changed.connect(self._mark)

    @Slot()
    def _fill(self) -> None:
        scene = self._session.document.scene
        undone = scene.verdict.undone if scene.planned else {}
        jobs = [(job, scene.work.label(job), reason.sentence) for job, reason in undone.items()]
        apart = scene.verdict.not_travelling if scene.planned else {}
        jobs += [(job, scene.work.label(job), f"{_APART}. {reason.sentence}") for job, reason in apart.items()]
        if jobs != self.undone.jobs:
            scrolled = self.verticalScrollBar().value()
            self.undone.beginResetModel()
            self.undone.jobs = jobs
            self.undone.endResetModel()
            self.verticalScrollBar().setValue(scrolled)
            self._mark()
        self.viewport().update()

    @Slot()
    def _mark(self) -> None:
        job = self._session.selection.job
        row = next((row for row, one in enumerate(self.undone.jobs) if one[0] == job), -1)
        self.setCurrentIndex(self.undone.index(row))

    @Slot(QModelIndex)
    def _chosen(self, index: QModelIndex) -> None:
        if index.isValid() and self.undone.jobs[index.row()][0] != self._session.selection.job:
            self._session.selection.select(job=self.undone.jobs[index.row()][0])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        index, left = self.indexAt(event.position().toPoint()), event.button() == Qt.MouseButton.LeftButton
        self._pressed = (
            (event.position().toPoint(), self.undone.jobs[index.row()][0]) if index.isValid() and left else None
        )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = event.position().toPoint()
        if self._pressed and not self._dragging and (pixel - self._pressed[0]).manhattanLength() >= DRAG_PIXELS:
            self._dragging = True
            self.grabbed.emit(self._pressed[1])
        if self._dragging:
            self.pointed.emit(self.viewport().mapToGlobal(pixel))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        dragging, self._dragging, self._pressed = self._dragging, False, None
        if dragging:
            self.released.emit(self.viewport().mapToGlobal(event.position().toPoint()))


class TrayPanel(QFrame):
    """The tray under its title. While it is empty it is one line, on which a bar can still be dropped."""

    def __init__(self, tray: Tray) -> None:
        super().__init__()
        self._tray, self.title = tray, w.status_label("heading")
        self.setProperty("role", "foot")
        self.setLayout(w.column(w.row(self.title, margin=7), tray, spacing=0, grow=tray))
        self.setFocusProxy(tray)
        tray.undone.modelReset.connect(self._count)
        self._count()

    @Slot()
    def _count(self) -> None:
        jobs = self._tray.undone.jobs
        self.title.setText(self._tray.undone.title if jobs else "Drop a bar here to leave it undone")
        w.set_role(self.title, "heading" if jobs else "muted")
        self._tray.setVisible(bool(jobs))
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._fit()

    def _fit(self) -> None:
        """The first cards are whole. Those who are not travelling need no hand, and get the room of one."""
        tray = self._tray
        undone = sum(not reason.startswith(_APART) for *_, reason in tray.undone.jobs)
        heights = (
            _Card.height_of(tray, self.width() - 12, reason)
            for *_, reason in tray.undone.jobs[: min(max(undone, 1), 3)]
        )
        tray.setMinimumHeight(min(sum(heights) + 2, 12 * self.fontMetrics().height()))
