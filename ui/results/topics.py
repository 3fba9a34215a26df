"""What needs attention, and the passengers behind any figure."""

from PySide6.QtCore import QSize, Qt, Signal, Slot
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from planner.model.lists import flights_text
from planner.verdict.attention import MISSED
from planner.verdict.check import Verdict
from planner.verdict.topics import Topic
from ui.common import theme
from ui.common import widgets as w
from ui.common.session import Session

_PADDING = 6


class Concerns(QListWidget):
    """A line for each, which names its passenger if there is just one. It is as tall as its lines."""

    opened = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Needs attention")
        self.setWordWrap(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setSpacing(2)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setToolTip("Click to see who")
        for set_policy in (self.setVerticalScrollBarPolicy, self.setHorizontalScrollBarPolicy):
            set_policy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for signal in (self.itemClicked, self.itemActivated):
            signal.connect(lambda item: self.opened.emit(self.row(item)))

    def show_topics(self, topics: list[Topic], verdict: Verdict) -> None:
        self.clear()
        colours = theme.current()
        for topic in topics:
            who = "".join(
                f": {verdict.work.label(job)}. {topic.about(job)}" for job in topic.jobs[:1] if not topic.jobs[1:]
            )
            item = QListWidgetItem(f"{topic.value} {topic.title}{who}\N{NO-BREAK SPACE}›", self)
            item.setForeground(QColor(colours.bad if topic.value == MISSED else colours.warn))
        self._fit()
        self.setVisible(bool(topics))

    def _fit(self) -> None:
        width, height = max(self.width() - 4 * _PADDING, 1), 0
        for row in range(self.count()):
            box = self.fontMetrics().boundingRect(0, 0, width, 0, Qt.TextFlag.TextWordWrap, self.item(row).text())
            self.item(row).setSizeHint(QSize(width, box.height() + _PADDING))
            height += box.height() + _PADDING + 2 * self.spacing()
        self.setFixedHeight(height + 2)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()


class TopicView(QFrame):
    """One topic's passengers. A click on one selects it, and moves the clock to it."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._jobs: list[str] = []
        self.back = w.button("‹ All that needs a hand", lambda: None, "link")
        self.title, self._meaning = w.label(role="heading", wrap=True), w.label(role="muted", wrap=True)
        self.lines = w.sentence_list("Passengers")
        self.lines.setSpacing(3)
        self.setProperty("role", "panel")
        self.setLayout(w.column(self.back, self.title, self._meaning, self.lines, margin=6, spacing=3, grow=self.lines))
        for signal in (self.lines.itemClicked, self.lines.itemActivated):
            signal.connect(self._select)

    def show_topic(self, topic: Topic, verdict: Verdict) -> None:
        self._jobs = list(topic.jobs)
        self.title.setText(f"{topic.title}: {topic.value}" if topic.value[:1].isdigit() else topic.title)
        self._meaning.setText(topic.meaning or ("" if topic.jobs else "Nobody."))
        self._meaning.setVisible(bool(self._meaning.text()))
        scrolled = self.lines.verticalScrollBar().value()
        self.lines.clear()
        for job in topic.jobs:
            who = " · ".join(filter(None, [verdict.work.label(job), flights_text(verdict.work.rows.get(job))]))
            self.lines.addItem("\n".join(filter(None, [who, topic.about(job)])))
        self.lines.verticalScrollBar().setValue(scrolled)

    @Slot(QListWidgetItem)
    def _select(self, item: QListWidgetItem) -> None:
        job = self._jobs[self.lines.row(item)]
        if judged := self._session.document.scene.verdict.jobs.get(job):
            self._session.playback.seek(judged.legs[0].start)
        self._session.selection.select(job=job)
