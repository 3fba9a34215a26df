"""The events of a simulated run, in step with the clock."""

from bisect import bisect_right

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QFrame, QListWidgetItem

from ui.common.session import Session
from ui.common.widgets import column, sentence_list


class Feed(QFrame):
    """A list of events that keeps up with the clock. A click on one moves the clock there."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._events: tuple[tuple[int, str], ...] = ()
        self.list = sentence_list("Events")
        self.setLayout(column(self.list))
        self.list.itemClicked.connect(self._go_to)
        self.list.itemActivated.connect(self._go_to)
        session.document.shown.connect(self._fill)
        session.playback.moved.connect(self._keep_up)

    @Slot()
    def _fill(self) -> None:
        scene = self._session.document.scene
        if scene.events is not self._events:
            self._events = scene.events
            self.list.clear()
            self.list.addItems([f"{scene.work.clock.hhmm(time)}   {words}" for time, words in scene.events])
            self._keep_up()

    @Slot()
    def _keep_up(self) -> None:
        time, row = self._session.playback.time, self.list.currentRow()
        if self._events and not (row >= 0 and self._events[row][0] == int(time)):
            self.list.setCurrentRow(bisect_right(self._events, time, key=lambda event: event[0]) - 1)

    @Slot(QListWidgetItem)
    def _go_to(self, item: QListWidgetItem) -> None:
        self._session.playback.seek(self._events[self.list.row(item)][0])
