"""What has happened in a rehearsal so far, and how the dispatcher answered."""

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtGui import QColor, QShowEvent
from PySide6.QtWidgets import QFrame, QListWidgetItem

from planner.simulation.bulletin import Line, News
from ui.common import theme
from ui.common import widgets as w
from ui.common.session import Session
from ui.common.timed_list import timed_list
from ui.rehearsal.director import Director

# A longer list takes too long to lay out again for each minute.
_MOST_LINES = 150


class NewsFeed(QFrame):
    """The latest minute first. A click on a line selects its passenger, or else moves the clock there."""

    chosen = Signal()

    def __init__(self, session: Session, director: Director) -> None:
        super().__init__()
        self._session, self._director = session, director
        self._shown: list[News] = []
        self.list, self._empty = timed_list("News"), w.label("No news yet.", "muted")
        self.basis = w.label(role="muted", wrap=True)
        for one in (self._empty, self.basis):
            one.setMargin(8)
        self.setProperty("role", "panel")
        self.setLayout(w.column(self._empty, self.list, self.basis, spacing=0))
        self.setFocusProxy(self.list)
        for signal in (self.list.itemClicked, self.list.itemActivated):
            signal.connect(self._go_to)
        director.changed.connect(self._fill)
        session.restyled.connect(self._fill_afresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._fill()

    @Slot()
    def _fill_afresh(self) -> None:
        self._shown = []
        self._fill()

    @Slot()
    def _fill(self) -> None:
        news, known = self._director.news, len(self._shown)
        if not self.isVisible() or news == self._shown:
            return
        if not known or news[:known] != self._shown:
            self.list.clear()
            known = 0
        for one in news[known:][-_MOST_LINES // 2 :]:
            for line in reversed(one.answers):
                self.list.insertItem(0, self._item(one, line, is_answer=True))
            for line in reversed(one.headlines):
                self.list.insertItem(0, self._item(one, line, is_answer=False))
        while self.list.count() > _MOST_LINES:
            self.list.takeItem(_MOST_LINES)
        if any(one.is_planners for one in news[known:]):
            self.list.scrollToTop()
        self._shown = news
        self._empty.setVisible(not news)

    def _item(self, news: News, line: Line, *, is_answer: bool) -> QListWidgetItem:
        colours, time = theme.current(), self._session.document.day.clock.hhmm(news.minute)
        if is_answer:
            text, ink = (
                f"     ↳\t{'⚠ ' * line.is_warning}{line.words}",
                colours.bad if line.is_warning else colours.muted,
            )
        else:
            text, ink = (
                f"{time}\t{'You: ' * news.is_planners}{line.words}",
                colours.accent if news.is_planners else colours.text,
            )
        item = QListWidgetItem(text)
        item.setData(Qt.ItemDataRole.UserRole, [news.minute, line.job])
        item.setForeground(QColor(ink))
        return item

    @Slot(QListWidgetItem)
    def _go_to(self, item: QListWidgetItem) -> None:
        minute, job = item.data(Qt.ItemDataRole.UserRole)
        self._session.playback.set_playing(False)
        self._session.selection.select(job=job) if job else self._session.playback.seek(minute)
        self.chosen.emit()
